//! The front ends of the original papers, for comparison with the default one.
//!
//! Each is the MFCC front end with other lanes for the engine. The windows, end points, silence
//! cost and compact frames stay. The lanes are scaled so that two takes of a sound are about as
//! far apart as with MFCCs, which lets the MFCC scale serve too.

mod filter_bank;
mod lpc;

use std::collections::VecDeque;
use std::ops::Range;

use warpline_dp::Frames;
use warpline_spec::Metric;

use super::compact::LANES;
use super::hop::{BASE_HOP_MS, Hop};
use super::interface::{Encoder, Fit, Frame, FrameStream, FrontEnd};
use super::mfcc::Mfcc;
use super::scale::Scale;
use super::spectrum::{self, MelAnalyser};
use crate::audio::Clip;

/// The bins of one window's Fourier transform, as (frequency in Hz, power), the lowest first.
type PowerSpectrum<'a> = &'a mut dyn Iterator<Item = (f64, f64)>;
/// Gives the lanes for one window, from the part of its spectrum below a frequency in Hz.
type ToLanes = fn(PowerSpectrum, f64) -> [u16; LANES];

pub const FILTER_BANK: PaperFrontEnd =
    PaperFrontEnd { to_lanes: filter_bank::channels, metric: Metric::Chebyshev, bits: 8 };
pub const LPC: PaperFrontEnd =
    PaperFrontEnd { to_lanes: lpc::reflections, metric: Metric::Itakura, bits: 16 };

pub struct PaperFrontEnd {
    to_lanes: ToLanes,
    metric: Metric,
    bits: usize,
}

impl FrontEnd for PaperFrontEnd {
    fn scale(&self) -> &'static Scale {
        Mfcc.scale()
    }

    fn metric_and_bits(&self) -> (Metric, usize) {
        (self.metric, self.bits)
    }

    fn speech_stretches_ms(&self, clip: Clip) -> Vec<Range<usize>> {
        Mfcc.speech_stretches_ms(clip)
    }

    fn fit(&self, takes: &[Clip], words: &[&str], input_rate_hz: u32, hop: Hop) -> Fit {
        let rates = takes.iter().map(|take| take.rate_hz);
        let top_hz = spectrum::top_hz(rates.fold(input_rate_hz, u32::min));
        let analyser = |rate_hz| LaneAnalyser {
            to_lanes: self.to_lanes,
            windows: MelAnalyser::new(rate_hz, top_hz),
            rate_hz,
            top_hz: top_hz.into(),
            ready: VecDeque::new(),
        };
        let template = |&take: &Clip| {
            let mut analyser = analyser(take.rate_hz);
            analyser.push(take.samples);
            let ms = self.speech_ms(take).unwrap_or(0..analyser.ready.len() * BASE_HOP_MS);
            let speech = analyser.ready.drain(ms.start / BASE_HOP_MS..ms.end / BASE_HOP_MS);
            Frames::new(LANES, speech.step_by(hop.stride()).flatten().collect())
        };
        let fit = Mfcc.fit(takes, words, input_rate_hz, hop);
        let encoder = PaperEncoder { mfcc: fit.encoder, analyser: analyser(input_rate_hz), hop };
        let engine_templates = Some(takes.iter().map(template).collect());
        Fit { engine_templates, encoder: Box::new(encoder), ..fit }
    }
}

struct PaperEncoder {
    mfcc: Box<dyn Encoder>,
    /// Never fed: each stream starts from a copy.
    analyser: LaneAnalyser,
    hop: Hop,
}

impl PaperEncoder {
    fn replacer(&self) -> LaneReplacer {
        LaneReplacer { analyser: self.analyser.clone(), stride: self.hop.stride(), to_skip: 0 }
    }
}

impl Encoder for PaperEncoder {
    fn stream(&self) -> Box<dyn FrameStream> {
        Box::new(PaperStream { mfcc: self.mfcc.stream(), replacer: self.replacer() })
    }

    fn recording(&self, samples: &[f32]) -> (Vec<Frame>, Option<Range<usize>>) {
        let (mut frames, speech) = self.mfcc.recording(samples);
        self.replacer().push(samples, &mut frames);
        (frames, speech)
    }
}

struct PaperStream {
    mfcc: Box<dyn FrameStream>,
    replacer: LaneReplacer,
}

impl FrameStream for PaperStream {
    fn push(&mut self, samples: &[f32], frames: &mut Vec<Frame>) {
        let first_new = frames.len();
        self.mfcc.push(samples, frames);
        self.replacer.push(samples, &mut frames[first_new..]);
    }

    fn finish(&mut self, frames: &mut Vec<Frame>) {
        let first_new = frames.len();
        self.mfcc.finish(frames);
        self.replacer.push(&[], &mut frames[first_new..]);
    }
}

/// Puts a paper's lanes into MFCC frames.
struct LaneReplacer {
    analyser: LaneAnalyser,
    stride: usize,
    /// The windows to pass over before the next frame's.
    to_skip: usize,
}

impl LaneReplacer {
    /// `frames` are those that `samples` completed. The analyser does not look ahead, so it
    /// always has their lanes ready.
    fn push(&mut self, samples: &[f32], frames: &mut [Frame]) {
        self.analyser.push(samples);
        for frame in frames {
            let mut ready = std::iter::from_fn(|| self.analyser.ready.pop_front());
            frame.lanes = ready.nth(self.to_skip).unwrap_or(frame.lanes);
            self.to_skip = self.stride - 1;
        }
    }
}

/// Gives a paper's lanes for each 10 ms window of the audio.
#[derive(Clone)]
struct LaneAnalyser {
    to_lanes: ToLanes,
    windows: MelAnalyser,
    rate_hz: u32,
    top_hz: f64,
    ready: VecDeque<[u16; LANES]>,
}

impl LaneAnalyser {
    fn push(&mut self, samples: &[f32]) {
        // Less than a hop at a time, so that each piece completes at most one window.
        for piece in samples.chunks(self.rate_hz as usize * BASE_HOP_MS / 2000) {
            let mut completed = false;
            self.windows.push(piece, |_| completed = true);
            if completed {
                let bins = self.windows.bins();
                let bin_hz = f64::from(self.rate_hz) / (2 * (bins.len() - 1)) as f64;
                let mut spectrum = (bins.iter().enumerate())
                    .map(|(n, bin)| (n as f64 * bin_hz, f64::from(bin.norm_sqr()) + 1e-20));
                self.ready.push_back((self.to_lanes)(&mut spectrum, self.top_hz));
            }
        }
    }
}
