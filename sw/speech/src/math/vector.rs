//! Sums over vectors.

use std::array::from_fn;

/// The scalar product.
pub fn dot<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The square of the Euclidean distance. `N` must be a multiple of 8.
pub fn squared_distance<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    const { assert!(N.is_multiple_of(8)) };
    // Eight separate sums, because the compiler may not reorder a single one to vectorise it.
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        sums = from_fn(|k| sums[k] + (a[k] - b[k]) * (a[k] - b[k]));
    }
    sums.iter().sum()
}

/// The mean of some vectors. There must be at least one.
pub fn mean<const N: usize>(points: impl Iterator<Item = [f32; N]>) -> [f32; N] {
    let (sum, count) = points.fold(([0.0; N], 0.0), |(sum, count): ([f32; N], f32), point| {
        (from_fn(|k| sum[k] + point[k]), count + 1.0)
    });
    sum.map(|sum| sum / count)
}

/// The index of the least value. Ties go to the first.
pub fn index_of_least(values: impl Iterator<Item = f32>) -> usize {
    let lower = |best: (usize, f32), next: (usize, f32)| if next.1 < best.1 { next } else { best };
    values.enumerate().fold((0, f32::INFINITY), lower).0
}
