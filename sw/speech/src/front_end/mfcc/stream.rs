//! The stages joined into one running front end.

use super::cepstrum::{Features, Slopes};
use super::compensator::Compensator;
use super::end_points::Loudness;
use super::filter_bank::FilterBank;
use super::quantiser::Quantiser;
use super::tracker::{Observation, Tracker};
use super::{Frame, FrontEnd};

/// Turns audio into frames, which do not depend on how the audio is cut into chunks.
pub(crate) struct Stream {
    filter_bank: FilterBank,
    tracker: Tracker,
    encoder: Encoder,
}

impl Stream {
    pub(super) fn new(front_end: &FrontEnd) -> Self {
        Self {
            filter_bank: FilterBank::new(front_end.input_rate_hz, front_end.top_hz),
            tracker: Tracker::default(),
            encoder: Encoder {
                compensator: Compensator::new(front_end.codebook.clone()),
                slopes: Slopes::default(),
                quantiser: front_end.quantiser.clone(),
            },
        }
    }

    /// Appends the frames that are ready: those that began at least 295 ms ago.
    pub(crate) fn push(&mut self, samples: &[f32], out: &mut Vec<Frame>) {
        self.filter_bank.push(samples, |spectrum| {
            if let Some(observation) = self.tracker.push(spectrum) {
                out.extend(self.encoder.push(&observation));
            }
        });
    }

    /// Appends the frames still waiting for their look-ahead. The last frame is the
    /// last whose 25 ms window lies wholly in the audio.
    pub(crate) fn finish(&mut self, out: &mut Vec<Frame>) {
        while let Some(observation) = self.tracker.pop() {
            out.extend(self.encoder.push(&observation));
        }
        out.extend(std::iter::from_fn(|| self.encoder.pop()));
    }
}

struct Encoder {
    compensator: Compensator,
    slopes: Slopes<Loudness>,
    quantiser: Quantiser,
}

impl Encoder {
    fn push(&mut self, observation: &Observation) -> Option<Frame> {
        let bands_db = self.compensator.restore(observation);
        let ready = self.slopes.push(&bands_db, observation.loudness)?;
        Some(self.frame(ready))
    }

    fn pop(&mut self) -> Option<Frame> {
        let ready = self.slopes.pop()?;
        Some(self.frame(ready))
    }

    fn frame(&self, (features, loudness): (Features, Loudness)) -> Frame {
        Frame { lanes: self.quantiser.lanes(&features), silence: loudness.silence_cost(), loudness }
    }
}
