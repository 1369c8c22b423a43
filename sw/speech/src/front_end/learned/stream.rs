//! Runs the network on audio of any rate, and gives each frame its cost as silence.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use warpline_features::{self as features, FULL_SCALE, RATE, Resampler};

use super::end_points;
use crate::front_end::interface::{Cues, Encoder, Frame, FrameStream};

#[derive(Serialize, Deserialize)]
pub(super) struct LearnedEncoder {
    pub input_rate_hz: u32,
    /// Sound above this frequency is removed.
    pub band_hz: u32,
}

#[derive(Default)]
struct LearnedStream {
    /// `None` for audio that is already as the network takes it.
    resampler: Option<Resampler>,
    network: features::Stream,
}

impl LearnedEncoder {
    fn start(&self) -> LearnedStream {
        let is_ready = self.input_rate_hz == RATE && 2 * self.band_hz == RATE;
        let resampler = (!is_ready).then(|| Resampler::new(self.input_rate_hz, self.band_hz));
        LearnedStream { resampler, network: features::Stream::default() }
    }

    /// What the network makes of a whole recording.
    pub fn frames(&self, samples: &[f32]) -> Vec<features::Frame> {
        self.frames_of_pieces(samples.chunks(RATE as usize).map(integers))
    }

    /// The same for a recording that is given as pieces of [`integers`].
    pub fn frames_of_pieces(
        &self,
        pieces: impl IntoIterator<Item = Vec<i32>>,
    ) -> Vec<features::Frame> {
        let (mut stream, mut frames) = (self.start(), Vec::new());
        pieces.into_iter().for_each(|piece| stream.take(piece, &mut frames));
        stream.end(&mut frames);
        frames
    }
}

/// Samples as the network takes them. This is exact for audio of up to 18 bits.
pub(super) fn integers(samples: &[f32]) -> Vec<i32> {
    samples.iter().map(|sample| (sample.clamp(-1.0, 1.0) * FULL_SCALE as f32) as i32).collect()
}

impl LearnedStream {
    fn take(&mut self, mut samples: Vec<i32>, frames: &mut Vec<features::Frame>) {
        if let Some(resampler) = &mut self.resampler {
            resampler.push(&std::mem::take(&mut samples), &mut samples);
        }
        self.network.push(&samples, frames);
    }

    fn end(mut self, frames: &mut Vec<features::Frame>) {
        let mut samples = Vec::new();
        self.resampler.into_iter().for_each(|resampler| resampler.finish(&mut samples));
        self.network.push(&samples, frames);
        self.network.finish(frames);
    }
}

fn with_cost(frame: &features::Frame, silence_cost: u16) -> Frame {
    let cues = Cues { speech: frame.speech, doubt: frame.doubt, loudness: frame.loudness };
    Frame { cues, ..Frame::new(frame.lanes, silence_cost) }
}

fn live(frame: features::Frame) -> Frame {
    with_cost(&frame, end_points::silence_cost(&frame))
}

impl Encoder for LearnedEncoder {
    fn stream(&self) -> Box<dyn FrameStream> {
        Box::new(self.start())
    }

    fn to_bytes(&self) -> Option<Vec<u8>> {
        postcard::to_allocvec(self).ok()
    }

    fn recording(&self, samples: &[f32]) -> (Vec<Frame>, Option<Range<usize>>) {
        let frames = self.frames(samples);
        let costs = end_points::silence_costs_in_recording(&frames);
        let speech = end_points::extent(&frames);
        (frames.iter().zip(costs).map(|(frame, cost)| with_cost(frame, cost)).collect(), speech)
    }
}

impl FrameStream for LearnedStream {
    fn push(&mut self, samples: &[f32], frames: &mut Vec<Frame>) {
        let mut ready = Vec::new();
        self.take(integers(samples), &mut ready);
        frames.extend(ready.into_iter().map(live));
    }

    fn finish(&mut self, frames: &mut Vec<Frame>) {
        let mut ready = Vec::new();
        std::mem::take(self).end(&mut ready);
        frames.extend(ready.into_iter().map(live));
    }
}
