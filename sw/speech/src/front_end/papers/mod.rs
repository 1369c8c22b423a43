//! The papers' own features, for comparison with the default ones.
//!
//! They share the default front end's windows, end points and cost of silence, and replace
//! only the lanes. Both are scaled so that two takes of a sound are about as far apart as
//! with the default features, which lets every other setting stay.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::fmt;

use warpline_spec::{Config, Metric, Step};

use super::filter_bank::{self, FilterBank};
use super::{HOP_MS, LANES, Take, take_span};

/// Sakoe's analyser reached 5.9 kHz. His channels' edges are not given; these are mel-spaced.
const BANK_HZ: (f64, f64) = (200.0, 5900.0);
/// What a channel that held the whole frame would read.
const BANK_FULL_SCALE: f64 = 200.0;
/// Myers's speech was sampled at 6.67 kHz, and analysed to the eighth order.
const LPC_TOP_HZ: f64 = 3335.0;
const LPC_ORDER: usize = 8;
const LPC_EMPHASIS: f64 = 0.95;

/// What a frame's lanes hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Features {
    /// Cepstra and their slopes, compared by L1 distance. The most accurate.
    #[default]
    Mfcc,
    /// Sakoe's 16 channels, each divided by their sum, compared by Chebyshev distance.
    FilterBank,
    /// Myers's linear prediction, compared by Itakura's distance. Software engines only.
    Lpc,
}

impl Features {
    /// Every front end.
    pub const ALL: &[Features] = &[Features::Mfcc, Features::FilterBank, Features::Lpc];

    /// The default array for these features and this step.
    pub fn config(self, step: Step) -> Config {
        let mut config = Config::new(step);
        (config.metric, config.feature_bits) = match self {
            Features::Mfcc => (Metric::L1, 4),
            Features::FilterBank => (Metric::Chebyshev, 8),
            Features::Lpc => (Metric::Itakura, 16),
        };
        config
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Features::Mfcc => "mfcc",
            Features::FilterBank => "filter-bank",
            Features::Lpc => "lpc",
        })
    }
}

/// Gives one of the papers' frames for each window of the audio.
#[derive(Clone)]
pub(crate) struct Analyser {
    features: Features,
    windows: FilterBank,
    rate_hz: u32,
    top_hz: f64,
    pub frames: VecDeque<[u16; LANES]>,
}

impl Analyser {
    /// `None` for the default features. `lowest_rate_hz` is that of all the audio compared.
    pub fn new(features: Features, rate_hz: u32, lowest_rate_hz: u32) -> Option<Analyser> {
        let top_hz = filter_bank::top_hz(lowest_rate_hz);
        let windows = (features != Features::Mfcc).then(|| FilterBank::new(rate_hz, top_hz))?;
        Some(Analyser {
            features,
            windows,
            rate_hz,
            top_hz: top_hz.into(),
            frames: VecDeque::new(),
        })
    }

    /// The frames of a take's speech.
    pub fn template(mut self, take: &Take) -> Vec<[u16; LANES]> {
        self.push(take.samples);
        let span = take_span(take).unwrap_or(0..self.frames.len());
        self.frames.drain(span).collect()
    }

    pub fn push(&mut self, samples: &[f32]) {
        // Less than a hop at a time, so that each piece completes at most one window.
        for piece in samples.chunks((self.rate_hz * HOP_MS / 2000) as usize) {
            let mut completed = false;
            self.windows.push(piece, |_| completed = true);
            if completed {
                let bins = self.windows.bins();
                let bin_hz = f64::from(self.rate_hz) / (2 * (bins.len() - 1)) as f64;
                let spectrum = bins
                    .iter()
                    .enumerate()
                    .map(|(n, bin)| (n as f64 * bin_hz, f64::from(bin.norm_sqr()) + 1e-20));
                self.frames.push_back(match self.features {
                    Features::Lpc => reflections(spectrum, self.top_hz.min(LPC_TOP_HZ)),
                    _ => channels(spectrum, self.top_hz.min(BANK_HZ.1)),
                });
            }
        }
    }
}

/// `spectrum` is (frequency, power). Dividing by the sum is the papers' gain control.
fn channels(spectrum: impl Iterator<Item = (f64, f64)>, top_hz: f64) -> [u16; LANES] {
    let mel = |hz: f64| (hz / 700.0).ln_1p();
    let mut power = [0.0; LANES];
    for (hz, bin) in spectrum.filter(|(hz, _)| (BANK_HZ.0..top_hz).contains(hz)) {
        let place = (mel(hz) - mel(BANK_HZ.0)) / (mel(top_hz) - mel(BANK_HZ.0));
        power[((place * LANES as f64) as usize).min(LANES - 1)] +=
            bin * (1.0 + (hz / 500.0).powi(2));
    }
    let sum: f64 = power.iter().map(|power| power.sqrt()).sum();
    power.map(|power| (BANK_FULL_SCALE * power.sqrt() / sum).round().min(255.0) as u16)
}

/// The autocorrelation of the band below `top_hz` is that of audio sampled at twice that
/// rate, so no resampler is needed. Durbin's recursion follows. Unused lanes mean k = 0.
fn reflections(spectrum: impl Iterator<Item = (f64, f64)>, top_hz: f64) -> [u16; LANES] {
    let mut r = [0.0; LPC_ORDER + 1];
    for (hz, power) in spectrum.take_while(|&(hz, _)| hz <= top_hz) {
        let angle = PI * hz / top_hz;
        let emphasised = power * (1.0 + LPC_EMPHASIS * (LPC_EMPHASIS - 2.0 * angle.cos()));
        r.iter_mut().enumerate().for_each(|(lag, r)| *r += emphasised * (lag as f64 * angle).cos());
    }
    // A trace of white noise keeps a pure tone from making the recursion singular.
    let (mut a, mut energy, mut lanes) = (vec![1.0], r[0] * 1.0001, [1 << 15; LANES]);
    for order in 1..=LPC_ORDER {
        let k = -a.iter().zip(r[1..=order].iter().rev()).map(|(a, r)| a * r).sum::<f64>() / energy;
        a.push(0.0);
        a = a
            .iter()
            .zip(a.iter().rev())
            .map(|(forward, backward)| forward + k * backward)
            .collect();
        energy *= 1.0 - k * k;
        lanes[order - 1] = ((k + 1.0) * 32768.0) as u16;
    }
    lanes
}
