//! The learned front end: the neural network of `warpline-features`, joined to the recogniser.
//!
//! The network is the same for every vocabulary, so fitting only makes templates. Everything here
//! is in integers, as the network is.

mod averaging;
mod end_points;
mod scale;
mod stream;

use std::ops::Range;

use warpline_features::{Frame, RATE};

pub(crate) use self::end_points::peak_loudness;
use self::scale::SCALE;
use self::stream::LearnedEncoder;
use super::compact::{CompactTemplate, nearest_takes, spread};
use super::hop::Hop;
use super::interface::{Fit, FrontEnd, TakeQuality};
use super::scale::Scale;
use crate::audio::Clip;

pub struct Learned;

/// The top of the band that all the takes and the input hold. Takes and input are both cut to it,
/// so that a fricative is the same in each.
fn shared_band_hz(takes: &[Clip], input_rate_hz: u32) -> u32 {
    takes.iter().map(|take| take.rate_hz).fold(input_rate_hz.min(RATE), u32::min) / 2
}

fn frames_of(clip: Clip, band_hz: u32) -> Vec<Frame> {
    LearnedEncoder { input_rate_hz: clip.rate_hz, band_hz }.frames(clip.samples)
}

/// The frames of a take's word. There is always at least one.
fn speech_in(take: Clip, band_hz: u32) -> Vec<Frame> {
    let mut frames = frames_of(take, band_hz);
    frames.resize(frames.len().max(1), Frame::default());
    // A take that another front end accepted may hold nothing that this one calls speech.
    let speech = end_points::word(&frames).unwrap_or(0..frames.len());
    frames[speech].to_vec()
}

fn lanes_of(frames: &[Frame]) -> CompactTemplate {
    frames.iter().map(|frame| frame.lanes).collect()
}

impl FrontEnd for Learned {
    fn scale(&self) -> &'static Scale {
        &SCALE
    }

    fn shortest_hop(&self) -> Hop {
        Hop::Ms20
    }

    fn speech_stretches_ms(&self, clip: Clip) -> Vec<Range<usize>> {
        let stretches = end_points::stretches(&frames_of(clip, RATE / 2));
        stretches.into_iter().map(|frames| Hop::Ms20.range_ms(frames)).collect()
    }

    fn speech_ms(&self, clip: Clip) -> Option<Range<usize>> {
        end_points::word(&frames_of(clip, RATE / 2)).map(|frames| Hop::Ms20.range_ms(frames))
    }

    fn fit(&self, takes: &[Clip], words: &[&str], input_rate_hz: u32, _: Hop) -> Fit {
        let band_hz = shared_band_hz(takes, input_rate_hz);
        let speech: Vec<_> = takes.iter().map(|&take| speech_in(take, band_hz)).collect();
        let separate: Vec<_> = speech.iter().map(|frames| lanes_of(frames)).collect();
        let template_and_quality = |take: usize| {
            let similar = nearest_takes(take, words, &separate, &SCALE);
            let doubts: usize = speech[take].iter().map(|frame| usize::from(frame.doubt)).sum();
            let doubt = (doubts / speech[take].len()) as u8;
            let quality = TakeQuality { spread: spread(&similar), doubt };
            (averaging::average(take, &similar, &separate), quality)
        };
        let (templates, qualities) = (0..takes.len()).map(template_and_quality).unzip();
        let encoder = Box::new(LearnedEncoder { input_rate_hz, band_hz });
        Fit { templates, engine_templates: None, qualities, encoder }
    }

    fn separate_templates(&self, takes: &[Clip], input_rate_hz: u32) -> Vec<CompactTemplate> {
        let band_hz = shared_band_hz(takes, input_rate_hz);
        takes.iter().map(|&take| lanes_of(&speech_in(take, band_hz))).collect()
    }
}
