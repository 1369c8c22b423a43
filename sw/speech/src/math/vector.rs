//! Sums over vectors.

use std::array::from_fn;

/// Does `work` with the widest vector instructions that the processor has, as far as it is inlined.
/// The compiler neither reorders nor fuses operations on floats, so the results are the same.
#[inline(always)]
pub fn in_vectors<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The scalar product.
#[inline(always)]
pub fn dot<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The scalar product of `vector` with each column of a matrix, summed as [`dot`] sums.
pub fn dots<const N: usize, const M: usize>(rows: &[[f32; M]; N], vector: &[f32; N]) -> [f32; M] {
    let mut sums = [-0.0; M];
    for (row, value) in rows.iter().zip(vector) {
        sums.iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight * value);
    }
    sums
}

/// The square of the Euclidean distance. `N` must be a multiple of 8.
#[inline(always)]
pub fn squared_distance<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    squared_distance_parts(a, b).iter().sum()
}

/// Eight sums that add up to that, because the compiler may not reorder one to vectorise it.
#[inline(always)]
pub fn squared_distance_parts<const N: usize>(a: &[f32; N], b: &[f32; N]) -> [f32; 8] {
    const { assert!(N.is_multiple_of(8)) };
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        for k in 0..8 {
            sums[k] += (a[k] - b[k]) * (a[k] - b[k]);
        }
    }
    sums
}

/// The greater of two numbers, neither of them NaN. That takes one instruction, and `f32::max` three.
#[inline(always)]
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The lesser, in the same way.
#[inline(always)]
pub fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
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
