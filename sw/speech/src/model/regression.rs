//! The linear map that best takes one voice's frames to another's.

use std::array::from_fn;

use super::sound_classes::Point;
use crate::front_end::LANES;

/// The map's inputs: the lanes, and a constant 1.
const TERMS: usize = LANES + 1;
/// The slopes are drawn towards no change, with the weight of this many frames.
const SLOPE_PRIOR_FRAMES: f64 = 300.0;
/// The same for the constant. Every frame is evidence for it, so it needs less restraint.
const CONSTANT_PRIOR_FRAMES: f64 = 10.0;

/// What each term adds to each lane.
pub struct Regression([Point; TERMS]);

fn terms(point: &Point) -> [f32; TERMS] {
    from_fn(|k| point.get(k).copied().unwrap_or(1.0))
}

impl Regression {
    /// Ridge regression on (from, to, weight). Lanes should have a mean of about 0 and a
    /// variance of about 1.
    pub fn fit(pairs: impl Iterator<Item = (Point, Point, f32)>) -> Regression {
        // The normal equations, with a right-hand side for each lane's change.
        let mut rows = [[0.0; TERMS + LANES]; TERMS];
        for (k, row) in rows.iter_mut().enumerate() {
            row[k] = if k < LANES { SLOPE_PRIOR_FRAMES } else { CONSTANT_PRIOR_FRAMES };
        }
        for (from, to, weight) in pairs {
            let terms = terms(&from);
            let all: [f32; TERMS + LANES] =
                from_fn(|k| if k < TERMS { terms[k] } else { to[k - TERMS] - from[k - TERMS] });
            for (row, term) in rows.iter_mut().zip(terms) {
                *row = from_fn(|k| row[k] + f64::from(weight * term * all[k]));
            }
        }
        // The priors make the matrix positive definite, so no pivot is zero.
        for pivot in 0..TERMS {
            let unit = rows[pivot].map(|value| value / rows[pivot][pivot]);
            rows = rows.map(|row| from_fn(|k| row[k] - row[pivot] * unit[k]));
            rows[pivot] = unit;
        }
        Regression(rows.map(|row| from_fn(|k| row[TERMS + k] as f32)))
    }

    pub fn map(&self, point: &Point) -> Point {
        let add = |sum: Point, (term, row): (f32, &Point)| from_fn(|k| sum[k] + term * row[k]);
        terms(point).into_iter().zip(&self.0).fold(*point, add)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn much_evidence_finds_the_map_and_none_changes_nothing() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || -> Point { from_fn(|_| 3.4 * random.f32() - 1.7) };
        let truth = |p: &Point| -> Point { from_fn(|k| 0.5 * p[(k + 1) % LANES] + 0.25) };
        let pairs = (0..200).map(|_| point()).map(|from| (from, truth(&from), 1e4));
        let (found, other) = (Regression::fit(pairs), point());
        assert_abs_diff_eq!(found.map(&other)[..], truth(&other)[..], epsilon = 0.01);
        assert_eq!(Regression::fit(std::iter::empty()).map(&other), other);
    }
}
