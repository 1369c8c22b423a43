//! Estimates how each frame would have sounded in the conditions of the enrolment.
//!
//! The *channel* is the microphone's and the room's effect on the spectrum.
//! In dB, a clean spectrum x is heard as y = (x + channel) ⊕ noise, where ⊕ adds powers.
//! Each codeword is put through that model and weighted by how near it comes to y, and
//! the weighted change is taken back out of y. Bands under the noise are so filled in
//! from the enrolled sounds that agree with the bands above it.
//!
//! The channel is the running mean of what the codewords leave unexplained. Unlike a
//! cepstral mean, it hardly depends on which words were said.

use std::array::from_fn;
use std::f32::consts::PI;

use super::codebook::Codebook;
use super::tracker::Observation;
use crate::front_end::spectrum::{BANDS, MelBands};
use crate::math::{dot, greater, in_vectors, lesser, squared_distance_parts};

/// The variance of a band about its codeword, in dB². It is set wide because
/// neighbouring bands are far from independent.
const VARIANCE: f32 = 70.0;
/// The channel is assumed to be the enrolment's, with the weight of this many frames.
const PRIOR_FRAMES: f32 = 50.0;
/// The same for the channel's overall tilt. Every band is evidence for that one number, so it
/// can be trusted far sooner.
const TILT_PRIOR_FRAMES: f32 = 2.0;
/// The channel's memory, in frames of speech. It is short, so that the assumption above
/// always keeps some weight. Without that, the estimate drifts in noise.
const MEMORY_FRAMES: f32 = 80.0;
/// Only frames this near the level and this clear of the noise update the channel.
const SPEECH_UNDER_LEVEL_DB: f32 = 25.0;
const SPEECH_OVER_NOISE_DB: f32 = 8.0;
/// Two powers further apart than this add up to the greater.
const KNEE_DB: f32 = 13.0;

pub(super) struct Compensator {
    codebook: Codebook,
    /// For each band, the decaying sum of the offsets seen, and of their weights.
    offsets_db: MelBands,
    evidence: MelBands,
    /// The shape of a tilt: half a cosine.
    tilt: MelBands,
    heard: Vec<Heard>,
}

/// A codeword as it would be heard now.
#[derive(Clone, Default)]
struct Heard {
    bands: MelBands,
    /// Its squared distance to the frame, in parts and whole.
    parts: [f32; 8],
    distance: f32,
}

impl Compensator {
    pub fn new(codebook: Codebook) -> Self {
        let tilt = from_fn(|b| (PI * (b as f32 + 0.5) / BANDS as f32).cos());
        Self { codebook, offsets_db: [0.0; BANDS], evidence: [0.0; BANDS], tilt, heard: Vec::new() }
    }

    /// The frame's spectrum in dB, without the noise and the channel. Also updates the channel.
    pub fn restore(&mut self, observation: &Observation) -> MelBands {
        let Observation { bands_db, noise_db, loudness } = observation;
        let channel = self.channel();
        let (clean, heard) = in_vectors(
            #[inline(always)]
            || self.explain(bands_db, &channel, noise_db),
        );

        if loudness.over_noise_db > SPEECH_OVER_NOISE_DB
            && loudness.power_db > loudness.level_db - SPEECH_UNDER_LEVEL_DB
        {
            let keep = 1.0 - 1.0 / MEMORY_FRAMES;
            for b in 0..BANDS {
                // A band under the noise says nothing about the channel.
                let over_noise_db = clean[b] + channel[b] - noise_db[b];
                let weight = (0.5 + over_noise_db / KNEE_DB).clamp(0.0, 1.0);
                let offset = channel[b] + bands_db[b] - heard[b];
                self.offsets_db[b] = keep * self.offsets_db[b] + weight * offset;
                self.evidence[b] = keep * self.evidence[b] + weight;
            }
        }
        from_fn(|b| bands_db[b] + clean[b] - heard[b])
    }

    /// The channel's gain in each band, in dB. Its detail comes from a slow estimate, and its
    /// tilt from a quick one.
    fn channel(&self) -> MelBands {
        let estimate = |prior: f32| from_fn(|b| self.offsets_db[b] / (self.evidence[b] + prior));
        let (slow, quick): (MelBands, MelBands) =
            (estimate(PRIOR_FRAMES), estimate(TILT_PRIOR_FRAMES));
        let more = (dot(&self.tilt, &quick) - dot(&self.tilt, &slow)) / dot(&self.tilt, &self.tilt);
        from_fn(|b| slow[b] + more * self.tilt[b])
    }

    /// The blend of codewords that best explains the frame: clean, and as it is heard.
    #[inline(always)]
    fn explain(
        &mut self,
        bands: &MelBands,
        channel: &MelBands,
        noise: &MelBands,
    ) -> (MelBands, MelBands) {
        let codewords = &self.codebook.codewords_db;
        let (bands, channel, noise) = (*bands, *channel, *noise);
        self.heard.resize(codewords.len(), Heard::default());
        for (heard, codeword) in self.heard.iter_mut().zip(codewords) {
            let mut heard_db = *codeword;
            for b in 0..BANDS {
                heard_db[b] = add_powers(heard_db[b] + channel[b], noise[b]);
            }
            (heard.bands, heard.parts) = (heard_db, squared_distance_parts(&heard_db, &bands));
        }
        let mut least = f32::INFINITY;
        for heard in &mut self.heard {
            heard.distance = heard.parts.iter().sum();
            least = lesser(least, heard.distance);
        }

        let (mut clean_sum, mut heard_sum, mut total) = ([0.0; BANDS], [0.0; BANDS], 0.0);
        for (codeword, Heard { bands: heard, distance, .. }) in codewords.iter().zip(&self.heard) {
            let log_weight = (least - distance) / (2.0 * VARIANCE);
            // Smaller weights change nothing, and subnormal ones are slow.
            if log_weight > -10.0 {
                let weight = log_weight.exp();
                for b in 0..BANDS {
                    clean_sum[b] += weight * codeword[b];
                    heard_sum[b] += weight * heard[b];
                }
                total += weight;
            }
        }
        (clean_sum.map(|s| s / total), heard_sum.map(|s| s / total))
    }
}

/// The sum of two powers in dB, by a parabola that is within 0.3 dB of the truth.
#[inline(always)]
fn add_powers(a_db: f32, b_db: f32) -> f32 {
    let nearness = greater(1.0 - (a_db - b_db).abs() / KNEE_DB, 0.0);
    greater(a_db, b_db) + 3.0 * nearness * nearness
}

#[cfg(test)]
mod tests {
    use super::super::end_points::Loudness;
    use super::*;
    use crate::front_end::spectrum::{decibels, power};

    fn speech(bands_db: MelBands, noise_db: f32) -> Observation {
        Observation {
            bands_db,
            noise_db: [noise_db; BANDS],
            loudness: Loudness { power_db: 0.0, level_db: 0.0, over_noise_db: 20.0 },
        }
    }

    fn worst_error_db(a: &MelBands, b: &MelBands) -> f32 {
        let errors = a.iter().zip(b).map(|(a, b)| (a - b).abs());
        errors.fold(0.0, f32::max)
    }

    #[test]
    fn powers_add_within_the_stated_error() {
        for gap_db in (0..300).map(|tenths| tenths as f32 / 10.0) {
            let exact = decibels(1.0 + power(-gap_db));
            assert!((add_powers(0.0, -gap_db) - exact).abs() < 0.3, "{gap_db}");
        }
    }

    #[test]
    fn bands_under_the_noise_are_filled_in() {
        let clean: MelBands = from_fn(|b| -2.0 * b as f32);
        let mut compensator = Compensator::new(Codebook::fit(&[clean]));
        let heard = clean.map(|band| decibels(power(band) + power(-25.0)));
        let restored = compensator.restore(&speech(heard, -25.0));
        assert!(worst_error_db(&restored, &clean) < 1.0);
    }

    #[test]
    fn most_of_a_tilt_is_learned_within_one_word() {
        let clean = [-15.0; BANDS];
        let mut compensator = Compensator::new(Codebook::fit(&[clean]));
        let tilted = speech(from_fn(|b| clean[b] + b as f32 / 2.0 - 6.0), -80.0);
        for _ in 0..30 {
            compensator.restore(&tilted);
        }
        assert!(worst_error_db(&compensator.restore(&tilted), &clean) < 2.0);
    }
}
