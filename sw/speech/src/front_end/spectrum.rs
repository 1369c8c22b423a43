//! Cuts audio into overlapping windows, and measures the power of each in mel bands.
//!
//! The mel scale spaces the bands as the ear does: closely at low frequencies, widely at high.
//! Windows are set in ms, and bands and pre-emphasis in Hz. So every sample rate gives the same
//! spectrum up to a gain, and no resampler is needed.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

use super::hop::BASE_HOP_MS;
use crate::audio::Audio;
use crate::math::in_vectors;

pub(super) const BANDS: usize = 24;
/// One number for each band, the lowest first.
pub(super) type MelBands = [f32; BANDS];

/// The length of a window. A new one starts every [`BASE_HOP_MS`].
pub(crate) const WINDOW_MS: usize = 25;
const BOTTOM_HZ: f32 = 150.0;
const HIGHEST_TOP_HZ: f32 = 6000.0;
/// Pre-emphasis offsets the fall of the speech spectrum. It rises by 6 dB an octave above this.
const EMPHASIS_HZ: f32 = 1000.0;
/// Far under any recording's noise; it keeps logarithms finite.
pub(super) const LEAST_POWER: f32 = 1e-20;
/// Samples are clamped to this, so that no power overflows.
const LARGEST_SAMPLE: f32 = 1e5;

/// The top of the band that audio at this rate holds, clear of its anti-alias filter.
pub(super) fn top_hz(rate_hz: u32) -> f32 {
    (0.47 * rate_hz as f32).clamp(2.0 * BOTTOM_HZ, HIGHEST_TOP_HZ)
}

/// The samples under the windows of the frames that start within `ms`, as far as the audio
/// goes. The range may not be empty.
pub fn samples_under(audio: &Audio, ms: Range<usize>) -> &[f32] {
    audio.between_ms(ms.start..ms.end + WINDOW_MS - BASE_HOP_MS)
}

pub(super) fn decibels(power: f32) -> f32 {
    10.0 * power.log10()
}

pub(super) fn power(decibels: f32) -> f32 {
    10f32.powf(decibels / 10.0)
}

/// The power in each band of one window.
#[derive(Clone, Copy)]
pub(super) struct Spectrum {
    pub power: MelBands,
    /// Part of the window is digital silence, so it says nothing about the room's noise.
    pub padded: bool,
}

/// One band's weights for a run of the Fourier transform's bins.
#[derive(Clone)]
struct Filter {
    first_bin: usize,
    weights: Vec<f32>,
}

/// Turns a stream of samples into a [`Spectrum`] for each window.
#[derive(Clone)]
pub(super) struct MelAnalyser {
    rate_hz: u64,
    taper: Vec<f32>,
    filters: [Filter; BANDS],
    fft: Arc<dyn RealToComplex<f32>>,
    fft_input: Vec<f32>,
    fft_scratch: Vec<Complex<f32>>,
    bins: Vec<Complex<f32>>,
    /// The samples of the next window that have arrived.
    pending: Vec<f32>,
    frame: u64,
}

impl MelAnalyser {
    pub fn new(rate_hz: u32, top_hz: f32) -> Self {
        // A hop must be at least one sample, or the stream would never advance.
        let rate_hz = rate_hz.max(1000 / BASE_HOP_MS as u32);
        let window = rate_hz as usize * WINDOW_MS / 1000;
        let fft = RealFftPlanner::new().plan_fft_forward(window.next_power_of_two());
        let bins = fft.make_output_vec();
        let bin_hz = rate_hz as f32 / fft.len() as f32;
        // Hann's side lobes fall fast, which keeps hum out of the upper bands.
        let hann = |n| (PI * (n as f32 + 0.5) / window as f32).sin().powi(2) / window as f32;
        Self {
            rate_hz: rate_hz.into(),
            taper: (0..window).map(hann).collect(),
            filters: std::array::from_fn(|band| mel_filter(band, top_hz, bin_hz, bins.len())),
            fft_input: fft.make_input_vec(),
            fft_scratch: fft.make_scratch_vec(),
            fft,
            bins,
            pending: Vec::with_capacity(window),
            frame: 0,
        }
    }

    /// Calls `emit` for each window that these samples complete.
    pub fn push(&mut self, mut samples: &[f32], mut emit: impl FnMut(Spectrum)) {
        loop {
            let missing = self.taper.len() - self.pending.len();
            let (head, rest) = samples.split_at(missing.min(samples.len()));
            self.pending.extend(head.iter().copied().map(sanitise));
            if head.len() < missing {
                return;
            }
            samples = rest;
            emit(self.analyse());
            let hop = self.start_of(self.frame + 1) - self.start_of(self.frame);
            self.pending.drain(..hop as usize);
            self.frame += 1;
        }
    }

    /// The Fourier transform of the last window.
    pub fn bins(&self) -> &[Complex<f32>] {
        &self.bins
    }

    /// Rounding each start, not the hop, keeps time exact at rates such as 22,050 Hz.
    fn start_of(&self, frame: u64) -> u64 {
        frame * self.rate_hz * BASE_HOP_MS as u64 / 1000
    }

    fn analyse(&mut self) -> Spectrum {
        let window = &self.pending;
        in_vectors(
            #[inline(always)]
            || {
                let offset = (sum(window) / window.len() as f64) as f32;
                let (inputs, rest) = self.fft_input.split_at_mut(window.len());
                for ((input, sample), taper) in inputs.iter_mut().zip(window).zip(&self.taper) {
                    *input = (sample - offset) * taper;
                }
                rest.fill(0.0);
            },
        );
        self.fft
            .process_with_scratch(&mut self.fft_input, &mut self.bins, &mut self.fft_scratch)
            .expect("the plan made these buffers");
        // The transform has spoilt its input, so that is free to hold the bins' powers.
        let powers = &mut self.fft_input;
        powers.iter_mut().zip(&self.bins).for_each(|(power, bin)| *power = bin.norm_sqr());
        let power = self.filters.each_ref().map(|filter| {
            let bins = powers[filter.first_bin..].iter().zip(&filter.weights);
            LEAST_POWER + bins.map(|(power, w)| power * w).sum::<f32>()
        });
        Spectrum { power, padded: has_flat_quarter(window) }
    }
}

/// In f64, so that a constant window less its mean is exactly zero.
#[inline(always)]
fn sum(window: &[f32]) -> f64 {
    // Samples of up to 24 bits add up exactly, and so in any order. Adding 1 shows finer ones.
    let is_coarse =
        |sample: f32| (sample.abs() <= 1.0) & (sample.abs() + 1.0 - 1.0 == sample.abs());
    if !window.iter().fold(true, |all, &sample| all & is_coarse(sample)) {
        return window.iter().copied().map(f64::from).sum();
    }
    let (mut sums, (chunks, rest)) = ([0.0; 16], window.as_chunks::<16>());
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, &sample)| *sum += f64::from(sample));
    }
    rest.iter().copied().map(f64::from).chain(sums).sum()
}

/// Whether one sample is repeated through more than a quarter of the window.
fn has_flat_quarter(window: &[f32]) -> bool {
    // Such a run covers a whole eighth, and in real sound each eighth soon shows that it does not.
    let is_flat = |eighth: &[f32]| eighth.iter().all(|&sample| sample == eighth[0]);
    window.chunks((window.len() / 8).max(1)).any(is_flat)
        && window.chunk_by(|a, b| a == b).any(|run| 4 * run.len() > window.len())
}

fn sanitise(sample: f32) -> f32 {
    if sample.is_finite() { sample.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE) } else { 0.0 }
}

/// A triangle on the mel scale, with the pre-emphasis folded in.
fn mel_filter(band: usize, top_hz: f32, bin_hz: f32, bins: usize) -> Filter {
    let mel = |hz: f32| (hz / 700.0).ln_1p();
    let spacing = (mel(top_hz) - mel(BOTTOM_HZ)) / (BANDS + 1) as f32;
    let centre = mel(BOTTOM_HZ) + spacing * (band + 1) as f32;
    let weight = |bin: usize| {
        let hz = bin as f32 * bin_hz;
        (1.0 - (mel(hz) - centre).abs() / spacing) * (1.0 + (hz / EMPHASIS_HZ).powi(2))
    };
    let first_bin = (0..bins).find(|&bin| weight(bin) > 0.0).unwrap_or(0);
    let weights = (first_bin..bins).map(weight).take_while(|&w| w > 0.0);
    Filter { first_bin, weights: weights.collect() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_windows_sum_is_that_of_its_samples_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let coarse = Vec::from_iter((0..403).map(|_| f32::from(rng.i16(..)) / 32768.0));
        let fine = Vec::from_iter((0..403).map(|_| rng.f32().powi(20)));
        for window in [coarse, fine] {
            assert_eq!(super::sum(&window), window.iter().copied().map(f64::from).sum::<f64>());
        }
    }
}
