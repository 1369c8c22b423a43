//! Takes the accidents of one utterance out of its template.
//!
//! Each frame is averaged with the frames that line up with it in the most similar takes of the
//! same word. A take keeps its own timing, so there is still one template a take.

use std::array::from_fn;

use crate::front_end::compact::{CompactFrame, CompactTemplate, LANES, TakeAlignment, distance};

/// Another take's frame counts for less as it differs more, and for nothing at this distance. So
/// a spoilt take does not spoil the others.
const UNRELATED_DISTANCE: u32 = 72;
/// The weight of a take's own frame, and the most that another's can have.
const FULL_WEIGHT: u32 = 56;

/// The template for `take`, given the alignments with its `similar` takes.
pub(super) fn average(
    take: usize,
    similar: &[(usize, TakeAlignment)],
    takes: &[CompactTemplate],
) -> CompactTemplate {
    let weighted = |frame: &CompactFrame, weight: u32| frame.map(|lane| u32::from(lane) * weight);
    let mut sums: Vec<([u32; LANES], u32)> =
        takes[take].iter().map(|frame| (weighted(frame, FULL_WEIGHT), FULL_WEIGHT)).collect();
    for (other, alignment) in similar {
        for pairs in alignment.pairs.chunk_by(|a, b| a.0 == b.0) {
            for &(i, j) in pairs {
                let frame = &takes[*other][j];
                let nearness = UNRELATED_DISTANCE.saturating_sub(distance(&takes[take][i], frame));
                let weight = nearness.min(FULL_WEIGHT) / pairs.len() as u32;
                let ((sum, total), added) = (sums[i], weighted(frame, weight));
                sums[i] = (from_fn(|lane| sum[lane] + added[lane]), total + weight);
            }
        }
    }
    sums.into_iter().map(|(sum, total)| sum.map(|sum| ((sum + total / 2) / total) as u8)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::SCALE;
    use super::*;
    use crate::front_end::compact::nearest_takes;

    /// A lane of the first take's template, for takes that are constant.
    fn averaged(words: &[&str], values: &[u8]) -> u8 {
        let takes: Vec<_> = values.iter().map(|&value| vec![[value; LANES]; 5]).collect();
        average(0, &nearest_takes(0, words, &takes, &SCALE), &takes)[2][0]
    }

    #[test]
    fn a_template_moves_towards_like_takes_of_its_own_word_only() {
        assert_eq!(averaged(&["on", "on"], &[4, 6]), 5);
        assert_eq!(averaged(&["on", "off"], &[4, 6]), 4);
        assert_eq!(averaged(&["on", "on"], &[4, 12]), 4);
    }
}
