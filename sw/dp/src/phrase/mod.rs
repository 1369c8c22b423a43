//! Finds which words an input holds, and where, from an engine's matches of single words.
//!
//! The papers call this the *phrase level*, and the engine's work the *word level*. Describe the
//! input in a [`Task`], and give it to [`isolated()`] for one word, or to [`two_level()`] or
//! [`level_building()`] for several.
//!
//! Any frames before, between and after the words may be a pause. Each costs its
//! [`Task::pause`]. That needs no template, so the host does it and not the engine.

mod isolated;
mod lattice;
pub(crate) mod level;
mod level_building;
mod two_level;

use std::collections::BTreeSet;
use std::ops::Range;

use warpline_spec::{Config, Penalties};

pub use isolated::{Match, isolated, isolated_between_pauses};
pub use level_building::level_building;
pub use two_level::{two_level, two_level_realtime};

use crate::{Error, Frames, Plan};

/// One stretch of input to be explained as words and pauses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    /// One template for each take of each word. Results name them by their index here.
    pub templates: &'a [Frames],
    /// The frames to be recognised.
    pub input: &'a Frames,
    /// For each input frame, its distance from silence.
    pub pause: &'a [u64],
    /// Sakoe's adjustment window r, if any: it keeps each word's path to |i − j| ≤ r.
    pub window: Option<usize>,
    /// Used by steps that have penalties.
    pub penalties: Penalties,
    /// A distance added for each word. A higher cost gives fewer inserted words.
    pub word_cost: u64,
    /// The numbers of words allowed: Sakoe's set K. If empty, any number, 0 included.
    pub counts: BTreeSet<usize>,
    /// For isolated words, the templates to match, if not all. The others stay loaded, and
    /// cost no work.
    pub shortlist: Option<&'a [usize]>,
}

impl<'a> Task<'a> {
    /// A task with no window, no penalties and any number of words.
    pub fn new(templates: &'a [Frames], input: &'a Frames, pause: &'a [u64]) -> Task<'a> {
        let (penalties, counts, shortlist) = Default::default();
        Task { templates, input, pause, window: None, penalties, word_cost: 0, counts, shortlist }
    }

    /// A plan with all the templates in one group, if the step suits connected words.
    pub(crate) fn plan(&self, config: &Config) -> Result<Plan, Error> {
        if !config.step.splits_phrases() {
            return Err(Error::StepCannotSplit { step: config.step });
        }
        if self.pause.len() != self.input.len() {
            return Err(Error::Misuse("there must be one pause cost for each frame"));
        }
        let groups = vec![(0..self.templates.len()).collect()];
        Ok(Plan { groups, window: self.window, window_delay: 0, penalties: self.penalties })
    }

    /// The most words that the input could hold.
    pub(crate) fn words_that_fit(&self, config: &Config) -> usize {
        let rows = self.templates.iter().map(Frames::len).min().unwrap_or(1).max(1);
        let by_window = self.window.map_or(0, |window| rows.saturating_sub(window));
        self.input.len() / config.step.fewest_frames(rows).max(by_window)
    }

    pub(crate) fn count_error(&self, config: &Config) -> Error {
        let counts = self.counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
        Error::WordCount { counts, frames: self.input.len(), most: self.words_that_fit(config) }
    }

    /// The most input frames that any word can take.
    fn longest_word(&self, config: &Config) -> usize {
        let rows = self.templates.iter().map(Frames::len).max().unwrap_or(1);
        let by_window = self.window.map_or(usize::MAX, |window| rows.saturating_add(window));
        let by_links = if config.link_bits == 0 { usize::MAX } else { 1 << config.link_bits };
        let limit = self.input.len().min(by_window).min(by_links) as u64;
        (0..limit).take_while(|&frames| config.step.least_rise(frames) < rows as u64).count()
    }
}

/// One word of a phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// The index of the template that matched.
    pub template: usize,
    /// The input frames that it covers.
    pub frames: Range<usize>,
    /// The score of this word alone, times the step's [`scale`](warpline_spec::Step::scale).
    pub score: u64,
}

/// The best explanation of the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The words, in order.
    pub words: Vec<Word>,
    /// The tags that a syntax put on its path, in order.
    pub tags: Vec<usize>,
    /// The words' scores and costs and the pauses' costs, times the step's scale.
    pub score: u64,
}
