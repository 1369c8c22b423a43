//! Turns each spectrum into a feature vector: its first cepstra, and then the slope of each.
//!
//! Cepstrum k is the kth coefficient of the cosine transform of the spectrum in dB. The first few
//! give the spectrum's broad shape, which tells sounds apart, and leave out the ripple of the
//! voice's pitch. A slope, or delta, is how fast a cepstrum is changing.

use std::array::from_fn;
use std::collections::VecDeque;
use std::f32::consts::PI;

use crate::front_end::spectrum::{BANDS, MelBands};
use crate::math::dots;

const CEPSTRA: usize = 13;
pub(super) const FEATURES: usize = 2 * CEPSTRA;
pub(super) type FeatureVector = [f32; FEATURES];

/// Slopes are fitted over this many frames on each side.
const REACH_FRAMES: usize = 3;
/// A slope is given as the change over this many frames.
const SLOPE_FRAMES: f32 = 8.0;
/// The weight of cepstrum 0, the loudness.
const ENERGY_WEIGHT: f32 = 0.4;
/// Cepstrum k is weighted by k to this power, so that spectral tilt does not dominate.
const LIFTER: f32 = 0.3;

/// Computes feature vectors. A slope needs later frames, so each frame is delayed, together
/// with a `Tag` of the caller's.
pub(super) struct Slopes<Tag> {
    /// A column for each cepstrum.
    cosines: [[f32; CEPSTRA]; BANDS],
    /// Oldest first. The last `tags.len()` have not been given out yet.
    cepstra: VecDeque<[f32; CEPSTRA]>,
    tags: VecDeque<Tag>,
}

impl<Tag> Default for Slopes<Tag> {
    fn default() -> Self {
        let columns: [_; CEPSTRA] = from_fn(weighted_cosine);
        Self {
            cosines: from_fn(|b| columns.map(|column| column[b])),
            cepstra: VecDeque::new(),
            tags: VecDeque::new(),
        }
    }
}

impl<Tag> Slopes<Tag> {
    /// Takes a frame, and gives out the one whose slopes are now known.
    pub fn push(&mut self, bands_db: &MelBands, tag: Tag) -> Option<(FeatureVector, Tag)> {
        if self.cepstra.len() > 2 * REACH_FRAMES {
            self.cepstra.pop_front();
        }
        self.cepstra.push_back(dots(&self.cosines, bands_db));
        self.tags.push_back(tag);
        if self.tags.len() > REACH_FRAMES { self.pop() } else { None }
    }

    /// Gives out the oldest waiting frame. At either end of the audio, the end frame stands
    /// in for those that are missing.
    pub fn pop(&mut self) -> Option<(FeatureVector, Tag)> {
        let now = self.cepstra.len() - self.tags.len();
        let tag = self.tags.pop_front()?;
        let mut features = [0.0; FEATURES];
        let (cepstra, slopes) = features.split_at_mut(CEPSTRA);
        cepstra.copy_from_slice(&self.cepstra[now]);

        let squares: usize = (1..=REACH_FRAMES).map(|reach| 2 * reach * reach).sum();
        for reach in 1..=REACH_FRAMES {
            let before = &self.cepstra[now.saturating_sub(reach)];
            let after = &self.cepstra[(now + reach).min(self.cepstra.len() - 1)];
            let weight = SLOPE_FRAMES * reach as f32 / squares as f32;
            for (k, slope) in slopes.iter_mut().enumerate() {
                *slope += weight * (after[k] - before[k]);
            }
        }
        Some((features, tag))
    }
}

#[inline(always)]
fn weighted_cosine(k: usize) -> MelBands {
    let weight = match k {
        0 => ENERGY_WEIGHT,
        _ => (k as f32).powf(LIFTER),
    };
    let bands = BANDS as f32;
    // Where the compiler knows an angle it takes the cosine itself, and two of these then differ
    // in the last bit. That is enough to flip an axis of the quantiser, and so change every score.
    let angle = |b: usize| std::hint::black_box(PI * k as f32 * (b as f32 + 0.5) / bands);
    from_fn(|b| weight * angle(b).cos() / bands)
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn the_cosines_are_the_same_where_the_compiler_knows_their_angles() {
        let unknown = black_box(weighted_cosine as fn(usize) -> MelBands);
        assert_eq!([weighted_cosine(10), weighted_cosine(11)], [10, 11].map(unknown));
    }
}
