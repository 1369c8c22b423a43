//! Finds keywords among other speech, in recordings of any length and in bounded memory.
//!
//! The *filler* stands for all other speech. Its distance is the mean, over a match's frames,
//! of the distance to the nearest frame of any keyword. A keyword's *spread* is the usual
//! distance between two of its takes. With two constants from the front end's scale:
//!
//! ```text
//! score = (distance - filler_share × filler) / spread / threshold
//! ```
//!
//! A match is a hit if its score is below the sensitivity. Dividing by the spread gives each
//! keyword its own threshold.

use std::ops::Range;

use serde::Serialize;
use warpline_dp::myers::{self, Method};
use warpline_dp::phrase::{self, Task};
use warpline_dp::{Cpu, Engine, Frames, Nearest};
use warpline_spec::{Penalties, Step};

use super::options::Options;
use super::results::Stats;
use crate::audio::AudioStream;
use crate::error::Error;
use crate::model::{InputFrame, Model, Word, lanes_of, least_confidence};
use crate::vocabulary::Vocabulary;

/// In a word's spread, the front end's usual spread counts as this many pairs of takes.
const USUAL_SPREAD_WEIGHT: f64 = 2.0;
/// A match is put to the confidence rule if its score is within this many times the threshold.
const CANDIDATE_RATIO: f64 = 4.0;
/// That rule expects a search in which a word may lose to a pause or to the wildcard. Here every
/// match reaches it, so it is given this many times less sensitivity.
const CAUTION: f64 = 1.8;
/// The input is matched in blocks of this many frames.
const BLOCK_FRAMES: usize = 4096;

/// What a [`Spotter`] looks for, and how.
///
/// Start from [`SpotOptions::default`] and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpotOptions {
    /// The keywords. If empty, every enrolled word.
    pub words: Vec<String>,
    /// How to search.
    pub method: Method,
    /// Multiplies every keyword's threshold. More finds more, false alarms included.
    pub sensitivity: f64,
    /// What the `bridle` step pays to repeat a template frame, and to skip one.
    pub penalties: Penalties,
}

impl Default for SpotOptions {
    fn default() -> SpotOptions {
        SpotOptions {
            words: Vec::new(),
            method: Method::Exact,
            sensitivity: 1.0,
            penalties: Options::default().penalties,
        }
    }
}

/// The keywords in one recording.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spotting {
    /// In order, and none overlapping. A score is relative: 1 is the default threshold.
    pub hits: Vec<Word>,
    /// How they were found.
    pub stats: Stats,
}

/// Finds keywords among other speech, with one vocabulary, engine and set of options.
///
/// `E` is the engine, as for a [`Recognizer`](crate::Recognizer).
pub struct Spotter<E = Box<dyn Engine>> {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) options: SpotOptions,
    pub(crate) engine: E,
    /// For the rate of the last input.
    keywords: Keywords,
}

/// The templates that are sought, fitted for one sample rate.
struct Keywords {
    model: Model,
    /// The model's index of each template that is sought, with its word's spread.
    sought: Vec<(usize, f64)>,
    templates: Vec<Frames>,
    nearest: Nearest,
}

struct Hit {
    template: usize,
    frames: Range<usize>,
    score: f64,
}

impl Keywords {
    fn new(vocabulary: &Vocabulary, words: &[String], rate_hz: u32) -> Result<Keywords, Error> {
        let model = Model::new(vocabulary, rate_hz, None);
        let wanted =
            words.iter().map(|word| vocabulary.find(word)).collect::<Result<Vec<_>, _>>()?;
        let labels: Vec<_> = vocabulary.labels().collect();
        let (mut engine, mut sought) = (vocabulary.cpu_engine(Step::SymmetricP1)?, Vec::new());
        let usual_spread = model.scale.spotting.usual_spread;
        for (index, word) in
            labels.iter().enumerate().filter(|(_, word)| wanted.is_empty() || wanted.contains(word))
        {
            let takes = model.templates.iter().zip(&labels).filter(|(_, label)| *label == word);
            let takes: Vec<_> = takes.map(|(template, _)| template.clone()).collect();
            let known = sought
                .iter()
                .find(|&&(other, _)| labels[other] == *word)
                .map(|&(_, spread)| Ok(spread));
            sought
                .push((index, known.unwrap_or_else(|| spread(&mut engine, &takes, usual_spread))?));
        }
        let templates: Vec<_> =
            sought.iter().map(|&(index, _)| model.templates[index].clone()).collect();
        Ok(Keywords {
            nearest: Nearest::new(engine.config(), &templates),
            model,
            sought,
            templates,
        })
    }
}

/// The mean distance from a take to the nearest other take of its word.
fn spread(engine: &mut Cpu, takes: &[Frames], usual: f64) -> Result<f64, Error> {
    let (mut sum, mut count) = (usual * USUAL_SPREAD_WEIGHT, USUAL_SPREAD_WEIGHT);
    for (index, take) in takes.iter().enumerate() {
        let matches = phrase::isolated(engine, &Task::new(takes, take, &[]))?;
        if let Some(other) = matches.iter().find(|found| found.template != index) {
            (sum, count) = (sum + other.normalized, count + 1.0);
        }
    }
    Ok(sum / count)
}

impl Spotter {
    /// The step that suits spotting best.
    pub const DEFAULT_STEP: Step = Step::MyersEq10Transposed;

    /// A spotter on the CPU engine, with [`Spotter::DEFAULT_STEP`].
    ///
    /// # Errors
    ///
    /// As for [`Spotter::on`].
    pub fn new(vocabulary: &Vocabulary, options: SpotOptions) -> Result<Spotter, Error> {
        let engine = vocabulary.cpu_engine(Spotter::DEFAULT_STEP)?;
        Spotter::with_engine(vocabulary, options, Box::new(engine))
    }

    /// A spotter on an engine that is chosen at run time. It uses that engine's step.
    ///
    /// # Errors
    ///
    /// As for [`Spotter::on`].
    pub fn with_engine(
        vocabulary: &Vocabulary,
        options: SpotOptions,
        engine: Box<dyn Engine>,
    ) -> Result<Spotter, Error> {
        Spotter::on(vocabulary, options, engine)
    }
}

impl Spotter<Cpu> {
    /// The same as [`Spotter::new`], except that the result is [`Send`].
    ///
    /// # Errors
    ///
    /// As for [`Spotter::on`].
    pub fn on_cpu(vocabulary: &Vocabulary, options: SpotOptions) -> Result<Spotter<Cpu>, Error> {
        Spotter::on(vocabulary, options, vocabulary.cpu_engine(Spotter::DEFAULT_STEP)?)
    }
}

impl<E: Engine> Spotter<E> {
    /// A spotter on an engine of a known type. It uses that engine's step.
    ///
    /// # Errors
    ///
    /// If the vocabulary is empty or lacks a keyword, the method does not suit the engine or
    /// its step, or the engine has the wrong metric or too little memory.
    pub fn on(vocabulary: &Vocabulary, options: SpotOptions, mut engine: E) -> Result<Self, Error> {
        vocabulary.check_engine(engine.config())?;
        options.method.check(engine.config().step, !engine.capabilities().moving_band)?;
        let keywords = Keywords::new(vocabulary, &options.words, vocabulary.highest_rate_hz())?;
        engine.load(&keywords.templates)?;
        Ok(Spotter { vocabulary: vocabulary.clone(), options, engine, keywords })
    }

    /// The model for the sample rate of the last input.
    pub(crate) fn model(&self) -> &Model {
        &self.keywords.model
    }

    /// The keywords in some audio, which is read as it is needed.
    ///
    /// # Errors
    ///
    /// If the audio is damaged, the engine has no word links to say where a match began, or
    /// the engine fails.
    pub fn spot(&mut self, mut audio: AudioStream) -> Result<Spotting, Error> {
        if self.keywords.model.rate_hz != audio.rate_hz() {
            self.keywords = Keywords::new(&self.vocabulary, &self.options.words, audio.rate_hz())?;
        }
        // Each block starts again this far back, so that no match is cut by its edge.
        let overlap = 3 * self.keywords.templates.iter().map(Frames::len).max().unwrap_or(0);
        let (before, mut host_updates) = (self.engine.work(), 0);
        let (mut stream, mut inputs, mut first, mut hits) =
            (self.keywords.model.stream(), Vec::new(), 0, Vec::new());
        loop {
            let samples = audio.next_block()?;
            let ended = samples.is_none();
            inputs.extend(self.keywords.model.push(stream.as_mut(), samples));
            while inputs.len() >= BLOCK_FRAMES + overlap {
                host_updates +=
                    self.block(&inputs[..BLOCK_FRAMES + overlap], first, overlap, &mut hits)?;
                inputs.drain(..BLOCK_FRAMES);
                first += BLOCK_FRAMES;
            }
            if ended {
                host_updates += self.block(&inputs, first, overlap, &mut hits)?;
                break;
            }
        }
        let word = |hit: Hit| {
            let template = self.keywords.sought[hit.template].0;
            let word = self.keywords.model.word(template, hit.frames, hit.score);
            // The sensitivity that would just let it pass is its score.
            Word { confidence: least_confidence(hit.score.max(0.0)), ..word }
        };
        let mut stats = Stats::of(&self.engine, before, None);
        stats.cell_updates += host_updates;
        if let Method::FixedRange { range } = self.options.method {
            stats.window = Some(range);
        }
        Ok(Spotting { hits: merged(hits).into_iter().map(word).collect(), stats })
    }

    /// Adds the hits in frames from `first` on, less those that the block before has seen.
    /// Returns the points that were visited outside the engine.
    fn block(
        &mut self,
        inputs: &[InputFrame],
        first: usize,
        overlap: usize,
        hits: &mut Vec<Hit>,
    ) -> Result<u64, Error> {
        let Keywords { model, templates, nearest, sought } = &self.keywords;
        let scale = model.scale.spotting;
        let input = lanes_of(inputs);
        let filler: Vec<u64> =
            nearest.distances(&input).into_iter().map(|d| d.min(scale.filler_limit)).collect();
        let search = myers::Spotter {
            templates,
            method: self.options.method,
            penalties: self.options.penalties,
        };
        let (candidates, host_updates) = search.candidates(&mut self.engine, &input, &filler)?;
        let mut filled = vec![0];
        filler.iter().for_each(|cost| filled.push(filled[filled.len() - 1] + cost));
        let limit =
            self.options.sensitivity * if scale.by_confidence { CANDIDATE_RATIO } else { 1.0 };
        let mut found = Vec::new();
        for myers::Candidate { template, frames, normalized, .. } in candidates {
            let filler = (filled[frames.end] - filled[frames.start]) as f64 / frames.len() as f64;
            let score =
                (normalized - scale.filler_share * filler) / sought[template].1 / scale.threshold;
            let limit = limit * model.sensitivity(model.label(sought[template].0));
            if score < limit && (first == 0 || frames.end > overlap) {
                found.push(Hit {
                    template,
                    frames: first + frames.start..first + frames.end,
                    score,
                });
            }
        }
        let mut found = merged(found);
        if scale.by_confidence {
            for hit in &mut found {
                let word = model.word(sought[hit.template].0, hit.frames.clone(), hit.score);
                let needed = model.confidence.least_sensitivity(word, inputs, first);
                hit.score = hit.score.min(CAUTION * needed);
            }
        }
        found.retain(|hit| {
            let word = model.word(sought[hit.template].0, hit.frames.clone(), hit.score);
            hit.score < self.options.sensitivity * model.sensitivity(&word.word)
                && !model.is_non_command(&word, inputs, first)
        });
        hits.extend(found);
        Ok(host_updates)
    }
}

/// Of hits that share more than a quarter of the shorter, the best stays. Lesser overlaps,
/// as between words run together, are cut from the later hit.
fn merged(mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by(|a, b| a.score.total_cmp(&b.score));
    let mut kept: Vec<Hit> = Vec::new();
    for hit in hits {
        let place = kept.partition_point(|other| other.frames.start < hit.frames.start);
        let clashes = |other: &Hit| {
            let shared = other
                .frames
                .end
                .min(hit.frames.end)
                .saturating_sub(other.frames.start.max(hit.frames.start));
            4 * shared > other.frames.len().min(hit.frames.len())
        };
        if !kept[place.saturating_sub(1)..].iter().take(3).any(clashes) {
            kept.insert(place, hit);
        }
    }
    for n in 1..kept.len() {
        kept[n].frames.start = kept[n].frames.start.max(kept[n - 1].frames.end);
    }
    kept
}
