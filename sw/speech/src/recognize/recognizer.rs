//! A vocabulary, an engine and options: from a recording to its words.

use serde::Serialize;
use warpline_dp::one_pass::one_pass;
use warpline_dp::phrase::{self, Phrase, Task};
use warpline_dp::{Engine, Frames, Work, myers};

use crate::classes::{Candidate, Dictionary};
use crate::front_end::LANES;
use crate::grammar::Compiled;
use crate::matcher::{Input, Matcher};
use crate::{Algorithm, Audio, Error, Listener, Options, Vocabulary, audio};

/// `word-by-word` seeks each word this long before the end of the last.
const LEAD_MS: usize = 40;

/// One recognised word.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Word {
    /// The word, as it was enrolled.
    pub word: String,
    /// Seconds from the start of the audio.
    pub start: f64,
    /// Seconds from the start of the audio.
    pub end: f64,
    /// Its time-normalised distance from the template. Lower is better.
    pub score: f64,
    /// From 0 to 1: how likely it is that this word was said, and not something else.
    pub confidence: f64,
}

/// What was said in one recording.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Recognition {
    /// The words, joined by spaces. Empty for silence.
    pub text: String,
    /// The words and their times.
    pub words: Vec<Word>,
    /// The tags of the grammar, if there is one.
    pub tags: Vec<String>,
    /// The distance of the whole explanation, pauses included. For `isolated` it is
    /// time-normalised, and for `segments` it is that of the strings, from 0 to 100.
    pub score: f64,
    /// The words that pre-matching kept, the best first. Empty without it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<Candidate>,
    /// How it was found.
    pub stats: Stats,
}

/// The work behind one result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The engine's name.
    pub engine: String,
    /// The step's name.
    pub step: String,
    /// The adjustment window, in frames.
    pub window: Option<usize>,
    /// Points (i, j) visited, inside the window or not.
    pub cell_updates: u64,
    /// The array's cells. `None` for software.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cells: Option<usize>,
    /// The array's clocks, stalls included. `None` for software.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<u64>,
}

impl Stats {
    /// The engine's work since `before`.
    pub fn of(engine: &dyn Engine, before: Work, window: Option<usize>) -> Stats {
        let (Work { cell_updates, cycles }, config) =
            (engine.work().since(before), engine.config());
        let (engine, step) = (engine.name().into(), config.step.to_string());
        Stats {
            engine,
            step,
            window,
            cell_updates,
            cells: cycles.map(|_| config.all_cells()),
            cycles,
        }
    }
}

/// Recognises recordings with one vocabulary, engine and set of options.
pub struct Recognizer {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) options: Options,
    pub(crate) engine: Box<dyn Engine>,
    /// For the rate of the last input.
    pub(crate) matcher: Matcher,
    /// The matcher's templates as strings and patterns, if the options need them.
    pub(crate) dictionary: Option<Dictionary>,
    grammar: Option<Compiled>,
}

/// Words, tags and a score.
type Found = (Vec<Word>, Vec<String>, f64);

impl Recognizer {
    /// A recogniser on the CPU engine, with the algorithm's default step.
    pub fn new(vocabulary: &Vocabulary, options: Options) -> Result<Recognizer, Error> {
        let engine = vocabulary.cpu_engine(options.algorithm.default_step())?;
        Recognizer::with_engine(vocabulary, options, engine)
    }

    /// A recogniser on any engine, with that engine's step.
    pub fn with_engine(
        vocabulary: &Vocabulary,
        options: Options,
        mut engine: Box<dyn Engine>,
    ) -> Result<Recognizer, Error> {
        vocabulary.check_engine(engine.config())?;
        options.check(engine.config().step, engine.work().cycles.is_some())?;
        let matcher = Matcher::new(vocabulary, vocabulary.highest_rate_hz(), options.wildcard());
        match options.uses_classes() {
            true => matcher.load_each(engine.as_mut())?,
            false => matcher.load(engine.as_mut())?,
        }
        let dictionary = options.uses_classes().then(|| Dictionary::new(vocabulary, &matcher));
        let grammar =
            options.grammar.as_ref().map(|grammar| grammar.compile(vocabulary)).transpose()?;
        if let Some((compiled, source)) = grammar.as_ref().zip(options.grammar.as_ref()) {
            let needed = compiled
                .syntax
                .uses()
                .into_iter()
                .map(|template| matcher.templates[template].len())
                .sum();
            let capacity = engine.config().column_depth;
            if needed > capacity {
                let error = Error::from(warpline_dp::Error::ScoresDoNotFit { needed, capacity });
                return Err(
                    error.about(format_args!("{} is too large for this array", source.name()))
                );
            }
        }
        Ok(Recognizer {
            vocabulary: vocabulary.clone(),
            options,
            engine,
            matcher,
            dictionary,
            grammar,
        })
    }

    pub(crate) fn expect_rate(&mut self, rate_hz: u32) {
        if self.matcher.rate_hz != rate_hz {
            self.matcher = Matcher::new(&self.vocabulary, rate_hz, self.options.wildcard());
            if let Some(dictionary) = &mut self.dictionary {
                *dictionary = Dictionary::new(&self.vocabulary, &self.matcher);
            }
        }
    }

    /// Starts on a stream of mono audio at this rate. It uses the one-pass algorithm.
    pub fn listen(&mut self, rate_hz: u32) -> Result<Listener<'_>, Error> {
        audio::check_rate(rate_hz)?;
        if self.options.algorithm != Algorithm::OnePass || !self.options.word_counts.is_empty() {
            return Err(Error::new(
                "a stream is matched by `one-pass`, with no word counts",
                "use a grammar to limit what is said",
            ));
        }
        self.expect_rate(rate_hz);
        let grammar = self.grammar.as_ref().map(|grammar| (&grammar.syntax, &grammar.tags[..]));
        Listener::new(self.engine.as_mut(), &self.matcher, grammar, &self.options)
    }

    /// The words in a recording. Silence and steady noise give none.
    pub fn recognize(&mut self, audio: &Audio) -> Result<Recognition, Error> {
        self.expect_rate(audio.rate_hz());
        let (before, mut host_updates) = (self.engine.work(), 0);
        let (inputs, speech) = self.matcher.recording(audio);
        let mut candidates = Vec::new();
        let found = match speech {
            None => Found::default(),
            Some(span) if self.options.algorithm.finds_one_word() => {
                let choice = self.one_word(audio, &inputs, span)?;
                (candidates, host_updates) = (choice.candidates, choice.host_updates);
                choice.word.map(|(word, score)| (vec![word], Vec::new(), score)).unwrap_or_default()
            }
            Some(_) => self.connected(&inputs, &mut host_updates)?,
        };
        let (words, tags, score) = self.judged(found, &inputs);
        let mut stats = Stats::of(self.engine.as_ref(), before, self.options.window_frames());
        stats.cell_updates += host_updates;
        let text = words.iter().map(|word| word.word.as_str()).collect::<Vec<_>>().join(" ");
        Ok(Recognition { text, words, tags, score, candidates, stats })
    }

    pub(crate) fn search<T>(
        &mut self,
        inputs: &[Input],
        algorithm: impl FnOnce(
            &mut dyn Engine,
            &Task,
            Option<&Compiled>,
        ) -> Result<T, warpline_dp::Error>,
    ) -> Result<T, warpline_dp::Error> {
        let input = Frames::new(LANES, inputs.iter().flat_map(|input| input.lanes).collect());
        let pause: Vec<u64> = inputs.iter().map(|input| input.gap.cost).collect();
        let mut task = Task::new(&self.matcher.templates, &input, &pause);
        (task.window, task.penalties) = (self.options.window_frames(), self.options.penalties);
        (task.word_cost, task.counts) =
            (self.matcher.word_cost(), self.options.word_counts.clone());
        algorithm(self.engine.as_mut(), &task, self.grammar.as_ref())
    }

    /// Rates the words, and rejects the doubtful. If a grammar or a count binds them, they
    /// stand or fall together.
    fn judged(&self, (words, tags, score): Found, inputs: &[Input]) -> Found {
        let (mut words, least) =
            (self.matcher.judge.rate(words, inputs), self.options.least_confidence());
        let found = words.len();
        words.retain(|word| word.confidence >= least);
        match words.len() < found && (self.options.binds_words() || words.is_empty()) {
            true => Found::default(),
            false => (words, tags, score),
        }
    }

    fn connected(&mut self, inputs: &[Input], host_updates: &mut u64) -> Result<Found, Error> {
        let Options { algorithm, beam, band, tries, .. } = self.options;
        let lead = LEAD_MS / self.matcher.hop.ms();
        let found = self.search(inputs, |engine, task, grammar| match algorithm {
            Algorithm::TwoLevel => phrase::two_level(engine, task),
            Algorithm::TwoLevelRealtime => phrase::two_level_realtime(engine, task),
            Algorithm::LevelBuilding => phrase::level_building(engine, task),
            Algorithm::WordByWord => {
                myers::word_by_word(engine, task, band, tries, lead).map(|(phrase, updates)| {
                    *host_updates = updates;
                    phrase
                })
            }
            _ => one_pass(engine, task, grammar.map(|grammar| &grammar.syntax), beam),
        });
        let Phrase { words, tags, score, .. } = match found {
            Err(warpline_dp::Error::NoSentence { .. }) if self.options.reject => {
                return Ok(Found::default());
            }
            found => found?,
        };
        let scale = self.engine.config().step.scale();
        let score = score as f64 / scale as f64;
        let names = self.grammar.as_ref().map_or(&[][..], |grammar| &grammar.tags);
        let words = words.iter().map(|word| self.matcher.phrase_word(word, scale)).collect();
        Ok((words, tags.into_iter().map(|tag| names[tag].clone()).collect(), score))
    }
}
