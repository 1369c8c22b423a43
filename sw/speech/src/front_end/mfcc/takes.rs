//! Measures whole takes: where their speech is, how loud it is, and its feature vectors.

use std::ops::Range;

use super::cepstrum::{FeatureVector, Slopes};
use super::end_points::{self, Loudness};
use super::quantiser::Quantiser;
use super::tracker::{Observation, Tracker};
use crate::audio::Clip;
use crate::front_end::compact::CompactTemplate;
use crate::front_end::spectrum::{self, MelAnalyser, MelBands};

/// The speech in some takes, before anything is averaged.
pub(super) struct Analysis {
    /// The top of the band that all the takes and the input hold.
    pub top_hz: f32,
    /// The spectrum of every frame of speech, in dB.
    pub spectra: Vec<MelBands>,
    /// For each take, a vector for each frame of its speech. None of the lists is empty.
    pub vectors: Vec<Vec<FeatureVector>>,
    /// Fitted to all the vectors.
    pub quantiser: Quantiser,
}

impl Analysis {
    pub fn new(takes: &[Clip], input_rate_hz: u32) -> Analysis {
        let rates = takes.iter().map(|take| take.rate_hz);
        let top_hz = spectrum::top_hz(rates.fold(input_rate_hz, u32::min));

        let (mut spectra, mut vectors) = (Vec::new(), Vec::new());
        for &take in takes {
            let mut observations = observe(take, top_hz);
            if observations.is_empty() {
                observations.push(Observation::silent());
            }
            let span = end_points::find(&loudness(&observations)).unwrap_or(0..observations.len());
            spectra.extend(observations[span.clone()].iter().map(|o| o.bands_db));
            vectors.push(feature_vectors(&observations)[span].to_vec());
        }
        Analysis { top_hz, spectra, quantiser: Quantiser::fit(&vectors.concat()), vectors }
    }

    pub fn quantise(&self, vectors: &[FeatureVector]) -> CompactTemplate {
        vectors.iter().map(|vector| self.quantiser.lanes(vector)).collect()
    }

    /// Each take's frames as it was said.
    pub fn separate_templates(&self) -> Vec<CompactTemplate> {
        self.vectors.iter().map(|take| self.quantise(take)).collect()
    }
}

/// The 10 ms frames of each stretch of speech. There are none in digital silence, steady
/// noise or tones, or sounds under about 60 ms.
pub(super) fn speech_stretches(clip: Clip) -> Vec<Range<usize>> {
    end_points::stretches(&loudness(&observe(clip, spectrum::top_hz(clip.rate_hz))))
}

/// How the loudest frame of a take compares with what surrounds it.
pub struct Levels {
    /// How far it stands above the noise.
    pub over_noise_db: f32,
    /// The louder of the take's first and last frames, relative to it.
    pub edge_db: f32,
}

/// Measures how well a take was recorded, which does not depend on the vocabulary's front end.
pub fn levels(take: Clip) -> Levels {
    let frames = loudness(&observe(take, spectrum::top_hz(take.rate_hz)));
    let greatest = |frames: &[Loudness], of: fn(&Loudness) -> f32| {
        frames.iter().map(of).fold(f32::MIN, f32::max)
    };
    let edges: Vec<_> = frames.first().into_iter().chain(frames.last()).copied().collect();
    Levels {
        over_noise_db: greatest(&frames, |frame| frame.over_noise_db),
        edge_db: greatest(&edges, |edge| edge.power_db) - greatest(&frames, |frame| frame.power_db),
    }
}

fn loudness(observations: &[Observation]) -> Vec<Loudness> {
    observations.iter().map(|observation| observation.loudness).collect()
}

fn observe(clip: Clip, top_hz: f32) -> Vec<Observation> {
    let mut tracker = Tracker::default();
    let mut observations = Vec::new();
    MelAnalyser::new(clip.rate_hz, top_hz).push(clip.samples, |spectrum| {
        observations.extend(tracker.push(spectrum));
    });
    observations.extend(std::iter::from_fn(|| tracker.pop()));
    observations
}

fn feature_vectors(observations: &[Observation]) -> Vec<FeatureVector> {
    let mut slopes = Slopes::default();
    let mut frames = Vec::new();
    for observation in observations {
        frames.extend(slopes.push(&observation.bands_db, ()));
    }
    frames.extend(std::iter::from_fn(|| slopes.pop()));
    frames.into_iter().map(|(vector, ())| vector).collect()
}
