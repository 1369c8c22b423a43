//! A word in 96 bits, so that two words can be compared by counting the bits that differ.
//!
//! | Part | Bits | Each bit says |
//! |---|---|---|
//! | Head | 32 | Whether a lane is above its middle, in one half of the word's first 160 ms |
//! | Tail | 16 | The same for the last 120 ms |
//! | Classes | 20 | Whether a broad sound class occurs in the word |
//! | Contour | 28 | Whether the energy rises, or is high, in one fourteenth of the word |

use std::array::from_fn;

use super::energy::Energy;
use super::segments::Segment;
use crate::front_end::{CompactFrame, Hop, LANES};
use crate::math::mean;
use crate::model::point;

const HEAD_MS: usize = 160;
const TAIL_MS: usize = 120;
pub const BROAD_CLASSES: usize = 20;
const INTERVALS: usize = 14;
/// The number of bits in each part.
pub const PARTS: [usize; 4] = [2 * LANES, LANES, BROAD_CLASSES, 2 * INTERVALS];
const _: () = assert!(PARTS[0] + PARTS[1] + PARTS[2] + PARTS[3] == 96);

/// The share of the energy that is left out at each end, so that a click is no head or tail.
const END_SHARE: f32 = 0.02;

/// The head, the tail, the classes and the contour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern(pub [u32; 4]);

fn bits(bits: impl IntoIterator<Item = bool>) -> u32 {
    bits.into_iter().fold(0, |word, bit| word << 1 | u32::from(bit))
}

impl Pattern {
    /// The word is taken to reach as far as it is within `range_db` of its peak. `broad` is
    /// its string of broad classes.
    pub fn new(
        frames: &[CompactFrame],
        energy: &Energy,
        broad: &[Segment],
        range_db: f32,
        hop: Hop,
        lane_middle: f32,
    ) -> Pattern {
        let part = energy.loud_part(range_db, END_SHARE);
        let frames = &frames[energy.rescaled(part.clone(), frames.len())];
        let head = &frames[..frames.len().min(HEAD_MS / hop.ms())];
        let (front, back) = (&head[..head.len().div_ceil(2)], &head[head.len() / 2..]);
        let signs =
            |frames: &[CompactFrame]| mean(frames.iter().map(point)).map(|lane| lane > lane_middle);
        Pattern([
            bits(signs(front).into_iter().chain(signs(back))),
            bits(signs(&frames[frames.len().saturating_sub(TAIL_MS / hop.ms())..])),
            broad.iter().fold(0, |present, segment| present | 1 << segment.first),
            bits(energy.contour(part, INTERVALS)),
        ])
    }

    /// The paper's α, β, γ and δ: each part's Hamming distance from the nearest of `others`.
    pub fn distances(&self, others: &[Pattern]) -> [u32; 4] {
        from_fn(|part| {
            let apart = others.iter().map(|other| (self.0[part] ^ other.0[part]).count_ones());
            apart.fold(PARTS[part] as u32, u32::min)
        })
    }

    /// Updates a template's pattern from the examples of a new voice. For each example in turn,
    /// each bit becomes the majority of itself, that example's bit and the previous example's.
    /// So one example alone never changes it.
    pub fn learned(self, examples: impl Iterator<Item = Pattern>) -> Pattern {
        let vote = |(Pattern(a), Pattern(b)): (Pattern, Pattern), Pattern(c): Pattern| {
            (Pattern(from_fn(|k| a[k] & b[k] | c[k] & (a[k] | b[k]))), Pattern(c))
        };
        examples.fold((self, self), vote).0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bit_changes_when_two_examples_in_a_row_disagree_with_it() {
        let learned = |examples: &[u32]| {
            Pattern([0b1100; 4]).learned(examples.iter().map(|&bits| Pattern([bits; 4]))).0[0]
        };
        assert_eq!(learned(&[0b0011]), 0b1100);
        assert_eq!(learned(&[0b0011, 0b1010]), 0b1010);
        assert_eq!(learned(&[0b0011, 0b1100, 0b0011]), 0b1100);
    }

    #[test]
    fn each_part_is_measured_against_its_nearest() {
        let others = [Pattern([0b111, 0, 0b1, 0b11]), Pattern([0b1, 0b11, 0b1, 0b1111])];
        assert_eq!(Pattern([0; 4]).distances(&others), [1, 0, 1, 2]);
    }
}
