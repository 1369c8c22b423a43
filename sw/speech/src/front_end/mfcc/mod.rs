//! The acoustic front end: audio in, one frame of 16 four-bit lanes out every 10 ms.
//!
//! ```text
//! samples -> filter_bank -> tracker -> compensator -> cepstrum -> quantiser -> frames
//!            mel bands      level,     undoes noise   cepstra     16 lanes
//!                           background and channel    and slopes  of 4 bits
//! ```
//!
//! Every stage runs frame by frame on bounded state, so files and live audio take the
//! same path. Templates skip the compensator: they define the conditions it restores.
//! They are averaged with their fellow takes before they are quantised.

mod averaging;
mod background;
mod cepstrum;
mod codebook;
mod compensator;
mod end_points;
mod filter_bank;
pub(crate) mod papers;
mod principal_axes;
mod quantiser;
mod stream;
#[cfg(test)]
mod tests;
mod tracker;
mod warp;

use std::ops::Range;

pub(crate) use averaging::fellows;
use cepstrum::{Features, Slopes};
use codebook::Codebook;
use end_points::Loudness;
pub(crate) use filter_bank::WINDOW_MS;
use filter_bank::{Bands, FilterBank};
use quantiser::Quantiser;
pub(crate) use stream::Stream;
use tracker::{Observation, Tracker};
pub(crate) use warp::{NearestFrame, Warp};

/// Lanes in a frame. Each holds 0..=15, and frames are compared by L1 distance.
pub(crate) const LANES: usize = 16;
/// Frame k stands for the audio from `k * HOP_MS`.
pub(crate) const HOP_MS: u32 = 10;

/// One recording of a word: mono, full scale 1.0.
pub(crate) struct Take<'a> {
    pub samples: &'a [f32],
    pub rate_hz: u32,
}

/// One frame of input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub lanes: [u8; LANES],
    /// The cost of calling this frame a pause, in units of the L1 distance.
    pub silence: u16,
    loudness: Loudness,
}

/// The front end, fitted to a vocabulary's takes.
#[derive(Clone)]
pub(crate) struct FrontEnd {
    input_rate_hz: u32,
    top_hz: f32,
    codebook: Codebook,
    quantiser: Quantiser,
    /// Each take's distance from the nearest takes of its word, if there are any.
    pub spreads: Vec<Option<f32>>,
}

/// The speech of some takes, before anything is averaged.
struct Analysis {
    top_hz: f32,
    spectra: Vec<Bands>,
    features: Vec<Vec<Features>>,
    quantiser: Quantiser,
}

impl Analysis {
    fn new(takes: &[Take], input_rate_hz: u32) -> Analysis {
        let rates = takes.iter().map(|take| take.rate_hz);
        let top_hz = filter_bank::top_hz(rates.fold(input_rate_hz, u32::min));

        let (mut spectra, mut features) = (Vec::new(), Vec::new());
        for take in takes {
            let mut observations = observe(take, top_hz);
            if observations.is_empty() {
                observations.push(Observation::silent());
            }
            let span = span_of(&observations).unwrap_or(0..observations.len());
            spectra.extend(observations[span.clone()].iter().map(|o| o.bands_db));
            features.push(features_of(&observations)[span].to_vec());
        }
        Analysis { top_hz, spectra, quantiser: Quantiser::fit(&features.concat()), features }
    }

    fn quantise(&self, features: &[Features]) -> Vec<[u8; LANES]> {
        features.iter().map(|frame| self.quantiser.lanes(frame)).collect()
    }

    fn plain_templates(&self) -> Vec<Vec<[u8; LANES]>> {
        self.features.iter().map(|take| self.quantise(take)).collect()
    }
}

impl FrontEnd {
    /// Fits the front end to takes of these words, and returns with it one trimmed, never
    /// empty template a take.
    pub(crate) fn fit(
        takes: &[Take],
        words: &[&str],
        input_rate_hz: u32,
    ) -> (FrontEnd, Vec<Vec<[u8; LANES]>>) {
        let analysis = Analysis::new(takes, input_rate_hz);
        let plain = analysis.plain_templates();
        let averaged = |take| {
            let fellows = fellows(take, words, &plain);
            let apart: f32 = fellows.iter().map(|(_, warp)| warp.distance).sum();
            let features = averaging::average(take, &fellows, &analysis.features, &plain);
            let spread = (!fellows.is_empty()).then(|| apart / fellows.len() as f32);
            (analysis.quantise(&features), spread)
        };
        let (templates, spreads) = (0..takes.len()).map(averaged).unzip();
        let Analysis { top_hz, spectra, quantiser, .. } = analysis;
        let codebook = Codebook::fit(&spectra);
        (FrontEnd { input_rate_hz, top_hz, codebook, quantiser, spreads }, templates)
    }

    /// The templates as they would be with no averaging: each take as it was said.
    pub(crate) fn plain_templates(takes: &[Take], input_rate_hz: u32) -> Vec<Vec<[u8; LANES]>> {
        Analysis::new(takes, input_rate_hz).plain_templates()
    }

    /// Starts a stream of audio at the input rate given to [`FrontEnd::fit`].
    pub(crate) fn stream(&self) -> Stream {
        Stream::new(self)
    }
}

/// The frames of a take that hold speech. There are none in digital silence, steady noise
/// or tones, and sounds under about 60 ms.
pub(crate) fn take_span(take: &Take) -> Option<Range<usize>> {
    span_of(&observe(take, filter_bank::top_hz(take.rate_hz)))
}

/// The frames of each run of speech that has at least `pause_frames` between it and the next.
pub(crate) fn utterances(take: &Take, pause_frames: usize) -> Vec<Range<usize>> {
    let observations = observe(take, filter_bank::top_hz(take.rate_hz));
    let loudness: Vec<_> = observations.iter().map(|o| o.loudness).collect();
    end_points::stretches(&loudness)
        .chunk_by(|a, b| b.start - a.end < pause_frames)
        .map(|run| run[0].start..run[run.len() - 1].end)
        .collect()
}

/// How a take's loudest frame compares with what surrounds it.
pub(crate) struct Levels {
    /// How far it stands above the noise.
    pub over_noise_db: f32,
    /// The louder of the first and last frames, relative to it.
    pub edge_db: f32,
}

pub(crate) fn take_levels(take: &Take) -> Levels {
    let frames = observe(take, filter_bank::top_hz(take.rate_hz));
    let greatest = |frames: &[Observation], of: fn(Loudness) -> f32| {
        frames.iter().map(|frame| of(frame.loudness)).fold(f32::MIN, f32::max)
    };
    let edges: Vec<_> = frames.first().into_iter().chain(frames.last()).copied().collect();
    Levels {
        over_noise_db: greatest(&frames, |frame| frame.over_noise_db),
        edge_db: greatest(&edges, |edge| edge.power_db) - greatest(&frames, |frame| frame.power_db),
    }
}

/// The end points of the speech in a whole recording, if it has any.
pub(crate) fn speech_span(frames: &[Frame]) -> Option<Range<usize>> {
    let loudness: Vec<_> = frames.iter().map(|frame| frame.loudness).collect();
    end_points::find(&loudness)
}

fn span_of(observations: &[Observation]) -> Option<Range<usize>> {
    let loudness: Vec<_> = observations.iter().map(|o| o.loudness).collect();
    end_points::find(&loudness)
}

fn observe(take: &Take, top_hz: f32) -> Vec<Observation> {
    let mut tracker = Tracker::default();
    let mut observations = Vec::new();
    FilterBank::new(take.rate_hz, top_hz).push(take.samples, |spectrum| {
        observations.extend(tracker.push(spectrum));
    });
    observations.extend(std::iter::from_fn(|| tracker.pop()));
    observations
}

fn features_of(observations: &[Observation]) -> Vec<Features> {
    let mut slopes = Slopes::default();
    let mut frames = Vec::new();
    for observation in observations {
        frames.extend(slopes.push(&observation.bands_db, ()));
    }
    frames.extend(std::iter::from_fn(|| slopes.pop()));
    frames.into_iter().map(|(features, ())| features).collect()
}
