//! Smooths a take into a template, so that its chance details count for less.
//!
//! Each frame is averaged with the frames that line up with it in the most similar takes of the
//! same word, and then with its neighbours in time. A take keeps its own timing, so each take
//! still makes one template.

use std::array::from_fn;

use super::cepstrum::FeatureVector;
use crate::front_end::compact::{CompactTemplate, TakeAlignment, distance};

/// Another take's frame counts for less as it differs more, and for nothing at this distance.
/// So a spoilt take does not spoil the others.
const UNRELATED_DISTANCE: f32 = 55.0;
/// The weight of each of the two frames that lie `NEIGHBOUR_FRAMES` away.
const NEIGHBOUR_WEIGHT: f32 = 0.2;
const NEIGHBOUR_FRAMES: usize = 2;

/// The feature vectors of the template for `take`. `similar` holds the takes to average it
/// with. `features` has every take's vectors, and `lanes` has the same once quantised.
pub(super) fn average(
    take: usize,
    similar: &[(usize, TakeAlignment)],
    features: &[Vec<FeatureVector>],
    lanes: &[CompactTemplate],
) -> Vec<FeatureVector> {
    let mut sums: Vec<_> = features[take].iter().map(|&frame| (frame, 1.0)).collect();
    for (other, alignment) in similar {
        for pairs in alignment.pairs.chunk_by(|a, b| a.0 == b.0) {
            for &(i, j) in pairs {
                let apart = distance(&lanes[take][i], &lanes[*other][j]) as f32;
                let weight = (1.0 - apart / UNRELATED_DISTANCE).max(0.0) / pairs.len() as f32;
                let (sum, total) = sums[i];
                sums[i] = (from_fn(|k| sum[k] + weight * features[*other][j][k]), total + weight);
            }
        }
    }
    let means: Vec<_> = sums.into_iter().map(|(sum, total)| sum.map(|s| s / total)).collect();
    let smoothed = |(i, own): (usize, &FeatureVector)| {
        let before = &means[i.saturating_sub(NEIGHBOUR_FRAMES)];
        let after = &means[(i + NEIGHBOUR_FRAMES).min(means.len() - 1)];
        from_fn(|k| own[k] + NEIGHBOUR_WEIGHT * (before[k] + after[k] - 2.0 * own[k]))
    };
    means.iter().enumerate().map(smoothed).collect()
}

#[cfg(test)]
mod tests {
    use super::super::cepstrum::FEATURES;
    use super::super::scale::SCALE;
    use super::*;
    use crate::front_end::compact::{LANES, nearest_takes};

    /// The first feature of the first take's template, for takes that are constant.
    fn averaged(words: &[&str], values: &[u8]) -> f32 {
        let lanes: Vec<_> = values.iter().map(|&value| vec![[value; LANES]; 5]).collect();
        let features: Vec<_> = values.iter().map(|&v| vec![[f32::from(v); FEATURES]; 5]).collect();
        average(0, &nearest_takes(0, words, &lanes, &SCALE), &features, &lanes)[2][0]
    }

    #[test]
    fn a_template_moves_towards_like_takes_of_its_own_word_only() {
        assert!((4.3..4.5).contains(&averaged(&["on", "on"], &[4, 5])));
        assert_eq!(averaged(&["on", "off"], &[4, 5]), 4.0);
        assert_eq!(averaged(&["on", "on"], &[4, 12]), 4.0);
    }
}
