//! The stages joined into one running front end.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::cepstrum::{FeatureVector, Slopes};
use super::codebook::Codebook;
use super::compensator::Compensator;
use super::end_points::{self, Loudness};
use super::quantiser::Quantiser;
use super::tracker::{Observation, Tracker};
use crate::front_end::interface::{Encoder, Frame, FrameStream};
use crate::front_end::spectrum::MelAnalyser;

/// What was fitted to a vocabulary's takes, and is needed to encode input like them.
#[derive(Serialize, Deserialize)]
pub(super) struct MfccEncoder {
    pub input_rate_hz: u32,
    /// One frame in this many is kept.
    pub stride: usize,
    pub top_hz: f32,
    pub codebook: Codebook,
    pub quantiser: Quantiser,
}

impl MfccEncoder {
    fn start(&self, loudness: Option<Vec<Loudness>>) -> MfccStream {
        MfccStream {
            analyser: MelAnalyser::new(self.input_rate_hz, self.top_hz),
            tracker: Tracker::default(),
            later: LaterStages {
                compensator: Compensator::new(self.codebook.clone()),
                slopes: Slopes::default(),
                quantiser: self.quantiser.clone(),
                stride: self.stride,
                phase: 0,
                loudness,
            },
        }
    }
}

impl Encoder for MfccEncoder {
    fn stream(&self) -> Box<dyn FrameStream> {
        Box::new(self.start(None))
    }

    fn to_bytes(&self) -> Option<Vec<u8>> {
        postcard::to_allocvec(self).ok()
    }

    fn recording(&self, samples: &[f32]) -> (Vec<Frame>, Option<Range<usize>>) {
        let (mut stream, mut frames) = (self.start(Some(Vec::new())), Vec::new());
        stream.push(samples, &mut frames);
        stream.finish(&mut frames);
        let speech = end_points::find(&stream.later.loudness.unwrap_or_default());
        let stride = self.stride;
        (frames, speech.map(|span| span.start / stride..span.end.div_ceil(stride)))
    }
}

/// A frame is ready 295 ms after it begins. The last frame is the last whose 25 ms window
/// lies wholly in the audio.
struct MfccStream {
    analyser: MelAnalyser,
    tracker: Tracker,
    later: LaterStages,
}

impl FrameStream for MfccStream {
    fn push(&mut self, samples: &[f32], frames: &mut Vec<Frame>) {
        self.analyser.push(samples, |spectrum| {
            if let Some(observation) = self.tracker.push(spectrum) {
                self.later.push(&observation, frames);
            }
        });
    }

    fn finish(&mut self, frames: &mut Vec<Frame>) {
        while let Some(observation) = self.tracker.pop() {
            self.later.push(&observation, frames);
        }
        while let Some(ready) = self.later.slopes.pop() {
            self.later.emit(ready, frames);
        }
    }
}

/// The stages after the tracker.
struct LaterStages {
    compensator: Compensator,
    slopes: Slopes<Loudness>,
    quantiser: Quantiser,
    /// One 10 ms frame in `stride` is given out: the one that comes when `phase` is 0.
    stride: usize,
    phase: usize,
    /// Of every 10 ms frame so far. Kept only for a whole recording, to find its end points.
    loudness: Option<Vec<Loudness>>,
}

impl LaterStages {
    fn push(&mut self, observation: &Observation, frames: &mut Vec<Frame>) {
        let bands_db = self.compensator.restore(observation);
        if let Some(ready) = self.slopes.push(&bands_db, observation.loudness) {
            self.emit(ready, frames);
        }
    }

    fn emit(&mut self, (vector, loudness): (FeatureVector, Loudness), frames: &mut Vec<Frame>) {
        if let Some(kept) = &mut self.loudness {
            kept.push(loudness);
        }
        if self.phase == 0 {
            frames.push(Frame::new(self.quantiser.lanes(&vector), loudness.silence_cost()));
        }
        self.phase = (self.phase + 1) % self.stride;
    }
}
