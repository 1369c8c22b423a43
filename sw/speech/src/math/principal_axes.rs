//! Principal component analysis, by Jacobi's method.

use std::array::from_fn;

/// Convergence is quadratic; a few dozen dimensions reach f32's precision in this many.
const SWEEPS: usize = 8;

/// Orthonormal axes for points of zero mean, by falling variance along them.
pub fn principal_axes<const N: usize>(points: &[[f32; N]]) -> [[f32; N]; N] {
    let mut scatter = [[0.0; N]; N];
    for point in points {
        for (row, x) in scatter.iter_mut().zip(point) {
            *row = from_fn(|k| row[k] + x * point[k]);
        }
    }

    let mut axes: [[f32; N]; N] = from_fn(|i| from_fn(|j| f32::from(i == j)));
    for _ in 0..SWEEPS {
        for (p, q) in (0..N).flat_map(|p| (p + 1..N).map(move |q| (p, q))) {
            // The rotation of axes p and q that makes them uncorrelated.
            let angle = 0.5 * (2.0 * scatter[p][q]).atan2(scatter[p][p] - scatter[q][q]);
            let (sin, cos) = angle.sin_cos();
            let rotate = |x: f32, y: f32| (cos * x + sin * y, cos * y - sin * x);
            for k in 0..N {
                (axes[p][k], axes[q][k]) = rotate(axes[p][k], axes[q][k]);
                (scatter[p][k], scatter[q][k]) = rotate(scatter[p][k], scatter[q][k]);
            }
            for row in &mut scatter {
                (row[p], row[q]) = rotate(row[p], row[q]);
            }
        }
    }

    let mut order: [usize; N] = from_fn(|k| k);
    order.sort_by(|&a, &b| scatter[b][b].total_cmp(&scatter[a][a]));
    order.map(|k| axes[k])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::dot;

    #[test]
    fn finds_slanted_axes_in_order() {
        let axes = [[1.0, 2.0, 2.0], [2.0, 1.0, -2.0], [2.0, -2.0, 1.0]];
        let scaled = |k: usize, by: f32| axes[k].map(|x: f32| x * by);
        let found = principal_axes(&[scaled(2, 1.0), scaled(0, 5.0), scaled(1, -3.0)]);
        for (found, axis) in found.iter().zip(&axes) {
            assert!((dot(found, axis).abs() - 3.0).abs() < 1e-4, "{found:?}");
        }
    }
}
