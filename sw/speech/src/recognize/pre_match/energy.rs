//! How loud a word is from moment to moment.

use std::f32::consts::TAU;
use std::ops::Range;

use crate::audio::Audio;
use crate::front_end::{BASE_HOP_MS, samples_under};

/// Hum and rumble below this count for little.
const HIGH_PASS_HZ: f32 = 300.0;

/// An amplitude for each 10 ms frame of a word. Never empty.
pub struct Energy(Vec<f32>);

impl Energy {
    /// Measures the part of `audio` within `ms`, which may not be empty.
    pub fn new(audio: &Audio, ms: Range<usize>) -> Energy {
        let pole = (-TAU * HIGH_PASS_HZ / audio.rate_hz() as f32).exp();
        let high_pass = |out: &mut f32, pair: &[f32]| {
            *out = pole * *out + pair[1] - pair[0];
            Some(*out * *out)
        };
        let window = |start: usize| samples_under(audio, start..start + BASE_HOP_MS).windows(2);
        Energy(
            ms.step_by(BASE_HOP_MS)
                .map(|start| window(start).scan(0.0, high_pass).sum::<f32>().sqrt())
                .collect(),
        )
    }

    fn peak(&self) -> f32 {
        self.0.iter().copied().fold(0.0, f32::max)
    }

    /// From the first frame within `range_db` of the peak to the last, less a `share` of
    /// the energy above that level at each end. Never empty.
    pub fn loud_part(&self, range_db: f32, share: f32) -> Range<usize> {
        let floor = self.peak() * 10f32.powf(-range_db / 20.0);
        let over: Vec<_> = self.0.iter().map(|energy| (energy - floor).max(0.0)).collect();
        let limit = share * over.iter().sum::<f32>();
        let passes_limit = || {
            let mut sum = 0.0;
            move |energy: &f32| {
                sum += energy;
                sum > limit
            }
        };
        let first = over.iter().position(passes_limit()).unwrap_or(0);
        first..over.iter().rposition(passes_limit()).unwrap_or(0) + 1
    }

    /// The same `part` of the word, if the whole has `frames` frames. Never empty.
    pub fn rescaled(&self, part: Range<usize>, frames: usize) -> Range<usize> {
        let frame = |at: usize| at * frames / self.0.len();
        frame(part.start)..frame(part.end - 1) + 1
    }

    /// For each of so many equal `intervals` of `part`: whether the energy rises, and
    /// whether it is over half the peak. The slope takes in the interval on either side.
    pub fn contour(&self, part: Range<usize>, intervals: usize) -> impl Iterator<Item = bool> {
        let (part, halves, peak) = (&self.0[part], 2 * intervals, self.peak());
        let level = move |from: usize, to: usize| {
            let at = |half: usize| half.min(halves) * part.len() / halves;
            let frames = &part[at(from)..at(to).max(at(from) + 1)];
            frames.iter().sum::<f32>() / frames.len() as f32
        };
        (0..halves).step_by(2).flat_map(move |k| {
            [level(k + 1, k + 4) > level(k.saturating_sub(2), k + 1), level(k, k + 2) > peak / 2.0]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hill_rises_and_falls_and_its_foot_is_trimmed() {
        let hill = Energy(vec![0.01, 1.0, 2.0, 6.0, 9.0, 9.0, 6.0, 2.0, 1.0, 0.01]);
        assert_eq!(hill.loud_part(20.0, 0.0), 1..9);
        assert_eq!(hill.loud_part(20.0, 0.02), 2..8);
        assert_eq!(hill.rescaled(2..8, 5), 1..4);
        let bits: Vec<_> = hill.contour(1..9, 4).map(u8::from).collect();
        assert_eq!(bits, [1, 0, 1, 1, 0, 1, 0, 0]);
    }

    #[test]
    fn one_silent_frame_has_a_part_and_a_contour() {
        let silent = Energy(vec![0.0]);
        assert_eq!(silent.loud_part(20.0, 0.02), 0..1);
        assert_eq!(Vec::from_iter(silent.contour(0..1, 14)), [false; 28]);
    }
}
