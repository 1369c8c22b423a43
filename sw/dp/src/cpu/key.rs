//! A path packed into one integer, its *key*, so that one vector minimum picks the better path.
//! From the top bit down it holds the score, a *tie bit*, and the word link: the low bits of
//! the frame at which the word began.
//!
//! The tie bit is clear in a stored key. Set in a rival, it makes that one lose to an equal
//! score whatever their links, so the better of two paths is just the lesser integer.
//!
//! With F the range of the score's field:
//!
//! | Field | Path |
//! |---|---|
//! | 0 to `max_score`, which is under F/2 | exact |
//! | above that, and under 3F/4 | saturated |
//! | from 3F/4 | none |
//!
//! Scores only grow within a sweep, so a saturated path stays saturated with no check, and so
//! does a missing one.
//! It is enough to *clamp* both kinds back to their least value before they have grown by F/4.

use std::fmt::Debug;

use pulp::Simd;
use pulp::bytemuck::Pod;
use warpline_spec::Config;

use super::vector::{U32s, U64s, Vector};

/// An integer that can hold a packed path: `u32` or `u64`.
pub trait Key: Pod + Debug + Ord + From<u8> + From<u32> + Into<u64> {
    /// The bits that may be used.
    const BITS: usize;
    type Vector<V: Simd>: Vector<Key = Self, Simd = V>;
    fn of(value: u64) -> Self;
}

impl Key for u32 {
    const BITS: usize = 32;
    type Vector<V: Simd> = U32s<V>;
    #[inline(always)]
    fn of(value: u64) -> u32 {
        value as u32
    }
}

impl Key for u64 {
    const BITS: usize = 63;
    type Vector<V: Simd> = U64s<V>;
    #[inline(always)]
    fn of(value: u64) -> u64 {
        value
    }
}

/// How one configuration's paths are packed.
#[derive(Clone, Copy)]
pub struct Packing<K> {
    pub link_bits: usize,
    /// The link's bits, all set.
    pub link_mask: K,
    pub tie_bit: K,
    /// The bits below the score.
    pub shift: usize,
    /// The least key of a saturated path.
    pub saturated: K,
    /// The least key that stands for no path.
    pub no_path: K,
    /// Columns that may be computed after a clamp, before the next is needed.
    pub drift_frames: u64,
}

impl<K: Key> Packing<K> {
    /// Whether `K` is wide enough. `u64` always is: F/4 is then 2⁴⁰ or more, and a strip
    /// adds under 2³⁹.
    pub fn fits(config: &Config) -> bool {
        config.score_bits + config.link_bits + 2 <= K::BITS
            && Packing::<K>::new(config).drift_frames >= config.cells as u64
    }

    pub fn new(config: &Config) -> Packing<K> {
        let (link_bits, quarter) = (config.link_bits, 1u64 << (K::BITS - 3 - config.link_bits));
        let shift = link_bits + 1;
        let moves = config.step.moves().iter();
        let columns = moves.flat_map(|m| m.terms.chunk_by(|a, b| a.back_i == b.back_i));
        let weights = columns.map(|terms| terms.iter().map(|term| term.weight).sum::<u64>());
        let heaviest = weights.max().unwrap_or(0);
        // A penalty is a byte or a distance. A climb may follow another move in its column.
        let growth = 2 * ((heaviest + 1) * config.max_distance() + u64::from(u8::MAX));
        Packing {
            link_bits,
            link_mask: K::of((1 << link_bits) - 1),
            tie_bit: K::of(1 << link_bits),
            shift,
            saturated: K::of((config.max_score() + 1) << shift),
            no_path: K::of((3 * quarter) << shift),
            // The margin under a column's first row has drifted a little already.
            drift_frames: (quarter / growth).saturating_sub(2),
        }
    }

    /// The number to add to a key so that its score grows by `score`.
    #[inline(always)]
    pub fn amount(&self, score: u64) -> K {
        K::of(score << self.shift)
    }

    #[inline(always)]
    pub fn path(&self, score: u64, start: u64) -> K {
        K::of(score << self.shift | start & self.link_mask.into())
    }

    #[inline(always)]
    pub fn score(&self, key: K) -> u64 {
        key.into() >> self.shift
    }

    /// The start of an exact path at frame `i`. It would have expired before its link wrapped.
    #[inline(always)]
    pub fn start(&self, key: K, i: u64) -> Option<u64> {
        (self.link_bits > 0).then(|| i - (i.wrapping_sub(key.into()) & self.link_mask.into()))
    }
}

#[cfg(test)]
mod tests {
    use warpline_spec::Step;

    use super::*;

    #[test]
    fn the_default_array_fits_32_bits_and_the_largest_64() {
        for &step in Step::ALL {
            let mut config = Config::new(step);
            assert!(Packing::<u32>::fits(&config), "{step}");
            (config.score_bits, config.link_bits) = (Config::MAX_SCORE_BITS, Config::MAX_LINK_BITS);
            (config.cells, config.lanes, config.feature_bits) = (128, 4096, 16);
            assert!(!Packing::<u32>::fits(&config) && Packing::<u64>::fits(&config), "{step}");
        }
    }
}
