//! Cuts recordings with no transcript into spoken words, and matches each with every word.

use std::ops::Range;

use warpline_dp::one_pass::one_pass;
use warpline_dp::phrase;

use crate::audio::{Audio, Clip};
use crate::error::Error;
use crate::front_end::{CompactTemplate, Scale, TakeAlignment, samples_under};
use crate::recognize::{Options, Recognizer};
use crate::vocabulary::Vocabulary;

/// The pause that is kept on each side of a word, if there is so much.
const PAUSE_MS: usize = 300;
/// A longer word is passed over, as it could not be a take.
const LONGEST_MS: usize = 5000;
/// Repeats are counted among about this many of the spoken words, which bounds the time.
const COMPARED: usize = 200;
/// A spoken word's repeats are at most this many times as far as the nearest.
const REPEAT_RATIO: f32 = 1.2;

/// One word that was cut out of a recording. Which word it is, is not yet known.
pub struct SpokenWord {
    pub audio: Audio,
    /// About how many of the spoken words are the same word, this one included.
    pub repeats: f64,
    frames: CompactTemplate,
    /// Its distance from the template that it was first taken for.
    distance: f32,
    /// Its mean distance from the other spoken words.
    usual_distance: f32,
}

impl SpokenWord {
    /// Its distance from `other`, as a share of its usual distance.
    pub fn unlikeness(&self, other: &SpokenWord, scale: &Scale) -> f32 {
        TakeAlignment::new(&self.frames, &other.frames, scale).distance / self.usual_distance
    }
}

/// How a spoken word matches the vocabulary.
pub struct Ranking {
    /// For each word, how much greater its distance is than the best, as a share of that.
    pub behind: Vec<f64>,
    /// The confidence in the best word.
    pub confidence: f64,
}

/// Finds spoken words and guesses which they are. It uses the most accurate front end and hop,
/// whatever the vocabulary's own are.
pub struct Labeller {
    recognizer: Recognizer,
}

impl Labeller {
    pub fn new(vocabulary: &Vocabulary) -> Result<Labeller, Error> {
        let recognizer = Recognizer::new(&vocabulary.for_analysis(), Options::default())?;
        Ok(Labeller { recognizer })
    }

    /// The scale of the distances and confidences that it gives.
    pub fn scale(&self) -> &'static Scale {
        self.recognizer.model.scale
    }

    /// The words in `recordings`. One that is there twice, sample for sample, counts once.
    pub fn spoken_words(&mut self, recordings: &[Audio]) -> Result<Vec<SpokenWord>, Error> {
        // Each change of rate fits the front end again.
        let mut recordings = Vec::from_iter(recordings);
        recordings.sort_by_key(|recording| recording.rate_hz());
        let mut all: Vec<SpokenWord> = Vec::new();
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
                .map(|other| {
                    TakeAlignment::new(&all[k].frames, &all[other].frames, self.scale()).distance
                })
                .collect();
            all[k].usual_distance = apart.iter().sum::<f32>() / apart.len().max(1) as f32;
            // A repeat in the same voice is also nearer than a template in another.
            let limit = apart.iter().map(|d| d * REPEAT_RATIO).fold(all[k].distance, f32::min);
            all[k].repeats += (stride * apart.iter().filter(|&&d| d < limit).count()) as f64;
        }
        Ok(all)
    }

    fn cut(&mut self, recording: &Audio) -> Result<Vec<SpokenWord>, Error> {
        self.recognizer.expect_rate(recording.rate_hz());
        let (inputs, Some(speech)) = self.recognizer.model.recording(recording) else {
            return Ok(Vec::new());
        };
        let (hop, scale) = (self.recognizer.model.hop, self.scale());
        let front_end = self.recognizer.vocabulary.front_end();
        let phrase = self.recognizer.search(&inputs, |engine, task, _| {
            let mut task = task.clone();
            task.word_cost = hop.path_cost(scale.adaptation.word_cost);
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
            let pause = PAUSE_MS / hop.ms();
            let room = from.max(span.start.saturating_sub(pause))..to.min(span.end + pause);
            let samples = samples_under(recording, hop.range_ms(room));
            let take = Clip { samples, rate_hz: recording.rate_hz() };
            if span.len() * hop.ms() <= LONGEST_MS && front_end.speech_ms(take).is_some() {
                let frames: CompactTemplate =
                    inputs[span.clone()].iter().map(|input| input.compact).collect();
                let templates = &self.recognizer.model.compact_templates;
                let alignment = template.map(|t| TakeAlignment::new(&frames, &templates[t], scale));
                spoken.push(SpokenWord {
                    audio: Audio::new(take.samples.to_vec(), take.rate_hz)?,
                    repeats: 1.0,
                    usual_distance: 0.0,
                    frames,
                    distance: alignment.map_or(f32::MAX, |alignment| alignment.distance),
                });
            }
        }
        Ok(spoken)
    }

    /// Matches one spoken word with every word of the vocabulary. `words` lists those, sorted.
    pub fn rank(&mut self, audio: &Audio, words: &[&str]) -> Result<Ranking, Error> {
        self.recognizer.expect_rate(audio.rate_hz());
        let (inputs, _) = self.recognizer.model.recording(audio);
        let matches = self
            .recognizer
            .search(&inputs, |engine, task, _| phrase::isolated_between_pauses(engine, task))?;
        let (model, mut behind) = (&self.recognizer.model, vec![f64::INFINITY; words.len()]);
        let Some(best) = matches.first() else { return Ok(Ranking { behind, confidence: 0.0 }) };
        let distance = (best.normalized * best.frames.len() as f64).max(1.0);
        for found in matches.iter().rev() {
            if let Ok(word) = words.binary_search(&model.label(found.template)) {
                behind[word] = (found.overall - best.overall) * inputs.len() as f64 / distance;
            }
        }
        let word = model.word(best.template, best.frames.clone(), best.normalized);
        Ok(Ranking {
            behind,
            confidence: model.confidence.rate_all(vec![word], &inputs)[0].confidence,
        })
    }
}
