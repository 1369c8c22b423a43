//! The configurations that a campaign goes through.

use fastrand::Rng;
use warpline_spec::{Config, Metric, Step, bits_to_count};

/// Each row is cells, chains, lanes, feature bits, score bits, link bits, depth and column depth.
const CHOSEN: [(Step, Metric, [usize; 8]); 9] = [
    (Step::Bridle, Metric::L1, [4, 1, 4, 4, 7, 3, 64, 100]),
    (Step::Bridle, Metric::L1, [8, 1, 16, 4, 20, 10, 16384, 16384]),
    (Step::AsymmetricP1, Metric::L1, [3, 3, 2, 4, 6, 4, 60, 50]),
    (Step::SymmetricP1, Metric::L1, [5, 2, 3, 8, 9, 0, 100, 128]),
    (Step::AsymmetricP1, Metric::L1, [8, 1, 16, 4, 20, 10, 16384, 16384]),
    (Step::AsymmetricP1, Metric::Chebyshev, [1, 1, 1, 16, 38, 20, 40, 64]),
    (Step::SymmetricP1, Metric::Chebyshev, [2, 1, 5, 4, 4, 3, 32, 32]),
    (Step::Bridle, Metric::L1, [1, 4, 1, 4, 5, 2, 9, 8]),
    (Step::Bridle, Metric::L1, [11, 2, 9, 8, 16, 6, 16700, 16800]),
];
const STEPS_CHOSEN: usize = 3;

/// How many of [`arrays`] are the same for every seed. Between them they have every step.
pub const FIXED_ARRAYS: usize = CHOSEN.len() + Step::ALL.len() - STEPS_CHOSEN;

fn config((step, metric, sizes): (Step, Metric, [usize; 8])) -> Config {
    let mut c = Config::new(step);
    c.metric = metric;
    [
        c.cells,
        c.chains,
        c.lanes,
        c.feature_bits,
        c.score_bits,
        c.link_bits,
        c.depth,
        c.column_depth,
    ] = sizes;
    c
}

/// The 64 configurations that `warpline verify` tests: [`FIXED_ARRAYS`] that are always the same,
/// and then random ones from `seed`. Most are tiny, so that overflows and full memories are common.
pub fn arrays(seed: u64) -> Vec<Config> {
    let others = Step::ALL.iter().filter(|&&step| CHOSEN.iter().all(|row| row.0 != step));
    let others = others.enumerate().map(|(n, &step)| {
        let (feature_bits, score_bits) = [(4, 7), (8, 12), (16, 19)][n % 3];
        (
            step,
            Metric::ON_ARRAY[n % 2],
            [2 + n % 3, 1 + n % 4 / 3, 2, feature_bits, score_bits, 4, 48, 64],
        )
    });
    let mut rng = Rng::with_seed(seed);
    let random = std::iter::repeat_with(|| {
        let (cells, feature_bits) = (rng.usize(1..=10), [4, 4, 8, 16][rng.usize(..4)]);
        let chains = [1, 1, 2, 3][rng.usize(..4)];
        let least_link = bits_to_count(cells as u64);
        let sizes = [
            cells,
            chains,
            rng.usize(1..=12),
            feature_bits,
            feature_bits + rng.usize(..12),
            if rng.u8(..6) == 0 { 0 } else { least_link + rng.usize(..5) },
            cells * chains + rng.usize(1..220),
            rng.usize(2..300),
        ];
        (Step::ALL[rng.usize(..Step::ALL.len())], Metric::ON_ARRAY[rng.usize(..2)], sizes)
    });
    CHOSEN.into_iter().chain(others).chain(random).take(64).map(config).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fixed_arrays_have_every_step_and_all_can_be_built() {
        let (fixed, other) = (&arrays(1)[..FIXED_ARRAYS], arrays(2));
        assert!(Step::ALL.iter().all(|&step| fixed.iter().any(|config| config.step == step)));
        assert_eq!(fixed, &other[..FIXED_ARRAYS]);
        assert_ne!(arrays(1)[FIXED_ARRAYS], other[FIXED_ARRAYS]);
        (0..100).flat_map(arrays).for_each(|config| config.validate().unwrap());
    }
}
