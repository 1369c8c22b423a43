//! Cuts recordings with no transcript into spoken words, and matches each with every word.

use std::ops::Range;

use warpline_dp::one_pass::one_pass;
use warpline_dp::phrase;

use super::energy::samples_under;
use crate::front_end::{self, Warp};
use crate::vocabulary::Template;
use crate::{Audio, Error, Features, Hop, Options, Recognizer, Vocabulary};

/// Far above the usual cost of a word, since a strange voice is easily heard as two words.
const WORD_COST: u64 = 200;
/// The pause that is kept on each side of a word, if there is so much.
const PAUSE_FRAMES: usize = 30;
/// As long as the longest take.
const LONGEST_FRAMES: usize = 500;
/// Repeats are counted among about this many of the spoken words, which bounds the time.
const COMPARED: usize = 200;
/// A spoken word's repeats are at most this many times as far as the nearest.
const REPEAT_RATIO: f32 = 1.2;

/// One spoken word.
pub struct Spoken {
    pub audio: Audio,
    /// About how many of the spoken words are the same word, this one included.
    pub repeats: f64,
    frames: Template,
    /// From the template that it was first taken for.
    distance: f32,
    /// Its mean distance from the other spoken words.
    usual_distance: f32,
}

impl Spoken {
    /// Its distance from `other`, as a share of its usual distance.
    pub fn unlikeness(&self, other: &Spoken) -> f32 {
        Warp::new(&self.frames, &other.frames).distance / self.usual_distance
    }
}

/// How a spoken word matches the vocabulary.
pub struct Ranking {
    /// For each word, how much greater its distance is than the best, as a share of that.
    pub behind: Vec<f64>,
    /// In the best word.
    pub confidence: f64,
}

/// Listens with the most accurate settings, whatever the vocabulary's own are.
pub struct Ear(Recognizer);

impl Ear {
    pub fn new(vocabulary: &Vocabulary) -> Result<Ear, Error> {
        let mut vocabulary = vocabulary.clone();
        vocabulary.set_hop(Hop::Ms10);
        vocabulary.set_features(Features::Mfcc);
        Recognizer::new(&vocabulary, Options::default()).map(Ear)
    }

    /// The words in `recordings`. One that is there twice, sample for sample, counts once.
    pub fn spoken_words(&mut self, recordings: &[Audio]) -> Result<Vec<Spoken>, Error> {
        // Each change of rate fits the front end again.
        let mut recordings = Vec::from_iter(recordings);
        recordings.sort_by_key(|recording| recording.rate_hz());
        let mut all: Vec<Spoken> = Vec::new();
        for recording in recordings {
            for spoken in self.cut(recording)? {
                if all.iter().all(|other| other.audio != spoken.audio) {
                    all.push(spoken);
                }
            }
        }
        let stride = all.len().div_ceil(COMPARED).max(1);
        for k in 0..all.len() {
            let others = (0..all.len()).step_by(stride).filter(|&other| other != k);
            let apart: Vec<_> = others
                .map(|other| Warp::new(&all[k].frames, &all[other].frames).distance)
                .collect();
            all[k].usual_distance = apart.iter().sum::<f32>() / apart.len().max(1) as f32;
            // A repeat in the same voice is also nearer than a template in another.
            let limit = apart.iter().map(|d| d * REPEAT_RATIO).fold(all[k].distance, f32::min);
            all[k].repeats += (stride * apart.iter().filter(|&&d| d < limit).count()) as f64;
        }
        Ok(all)
    }

    fn cut(&mut self, recording: &Audio) -> Result<Vec<Spoken>, Error> {
        self.0.expect_rate(recording.rate_hz());
        let (inputs, Some(speech)) = self.0.matcher.recording(recording) else {
            return Ok(Vec::new());
        };
        let phrase = self.0.search(&inputs, |engine, task, _| {
            let mut task = task.clone();
            task.word_cost = WORD_COST;
            one_pass(engine, &task, None, None)
        })?;
        let mut words: Vec<(Range<usize>, _)> =
            phrase.words.into_iter().map(|word| (word.frames, Some(word.template))).collect();
        // A short word may not be worth that cost.
        words.extend(words.is_empty().then_some((speech, None)));
        let mut spoken = Vec::new();
        for (k, (span, template)) in words.iter().enumerate() {
            let from = words[..k].last().map_or(0, |before| before.0.end);
            let to = words.get(k + 1).map_or(inputs.len(), |after| after.0.start);
            let room =
                from.max(span.start.saturating_sub(PAUSE_FRAMES))..to.min(span.end + PAUSE_FRAMES);
            let take = front_end::Take {
                samples: samples_under(recording, room),
                rate_hz: recording.rate_hz(),
            };
            if span.len() <= LONGEST_FRAMES && front_end::take_span(&take).is_some() {
                let frames: Template =
                    inputs[span.clone()].iter().map(|input| input.mfcc).collect();
                let warp =
                    template.map(|template| Warp::new(&frames, &self.0.matcher.mfcc[template]));
                spoken.push(Spoken {
                    audio: Audio::new(take.samples.to_vec(), take.rate_hz)?,
                    repeats: 1.0,
                    usual_distance: 0.0,
                    frames,
                    distance: warp.map_or(f32::MAX, |warp| warp.distance),
                });
            }
        }
        Ok(spoken)
    }

    /// `words` are the vocabulary's, sorted.
    pub fn rank(&mut self, audio: &Audio, words: &[&str]) -> Result<Ranking, Error> {
        self.0.expect_rate(audio.rate_hz());
        let (inputs, _) = self.0.matcher.recording(audio);
        let matches = self
            .0
            .search(&inputs, |engine, task, _| phrase::isolated_between_pauses(engine, task))?;
        let (matcher, mut behind) = (&self.0.matcher, vec![f64::INFINITY; words.len()]);
        let Some(best) = matches.first() else { return Ok(Ranking { behind, confidence: 0.0 }) };
        let distance = (best.normalized * best.frames.len() as f64).max(1.0);
        for found in matches.iter().rev() {
            if let Ok(word) = words.binary_search(&matcher.label(found.template)) {
                behind[word] = (found.overall - best.overall) * inputs.len() as f64 / distance;
            }
        }
        let word = matcher.word(best.template, best.frames.clone(), best.normalized);
        Ok(Ranking { behind, confidence: matcher.judge.rate(vec![word], &inputs)[0].confidence })
    }
}
