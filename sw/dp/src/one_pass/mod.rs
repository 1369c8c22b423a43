//! The one-pass algorithm of Bridle, Brown and Chamberlain (1982).
//!
//! All words are matched at once as the frames arrive, under a finite-state [`Syntax`].
//! The engine does eq. 1 and carries the word links. The host does eq. 2 at the nodes,
//! keeps the word-link records, and runs the one-state loop that stands for silence and
//! the wildcard. It can run for ever, in bounded memory.

mod announcer;
mod nodes;
mod records;
mod strips;
mod syntax;

use std::collections::VecDeque;

use warpline_spec::Penalties;

use self::announcer::Announcer;
use self::nodes::{Arrival, Entered, Nodes, Rules};
use self::records::{Link, meeting, sentence, trace_back};
use self::strips::{Settled, Strips};
pub use self::syntax::Syntax;
use crate::phrase::{Phrase, Task, Word};
use crate::{End, Engine, Entry, Error, Frames, Plan};

/// How to search. Costs are distances, before the step's scale.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The time-distortion penalties P(a).
    pub penalties: Penalties,
    /// Added for each word.
    pub word_cost: u64,
    /// Drops paths that are this far behind the best: at nodes in every frame, and inside
    /// words at every strip. Software engines only.
    pub beam: Option<u64>,
    /// When words are given out.
    pub decide: Decide,
    /// Makes the input a series of sentences, and not just one.
    pub sentences: Option<Sentences>,
}

/// When a word is final.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decide {
    /// Never: [`OnePass::finish`] returns the whole phrase.
    #[default]
    AtEnd,
    /// When every live path passes through it: the paper's partial traceback. The words
    /// are those of the best path, but the wait has no bound.
    WhenCertain,
    /// When it is on the best path to a node and its time is up.
    By(Deadline),
}

/// How long a word waits for a rival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deadline {
    /// Frames after its end. It also waits until a longer word could have ended.
    pub frames: usize,
    /// Or this many quiet frames after it, whichever comes first.
    pub quiet_frames: usize,
}

/// How one sentence gives way to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sentences {
    /// A pause this long ends a sentence that is complete but could go on.
    pub closing_frames: usize,
    /// A pause this long ends one that is not complete.
    pub waiting_frames: usize,
    /// The cost of leaving a sentence incomplete.
    pub abandon_cost: u64,
}

/// What it means for a frame to be no part of any word.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// Its distance from silence or the wildcard's, whichever is less.
    pub cost: u64,
    /// Whether it is plainly silence.
    pub quiet: bool,
}

/// A final decision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A word.
    Word(Word),
    /// A whole sentence, after its words.
    Sentence {
        /// Its words.
        words: Vec<Word>,
        /// The tags on its path, in order.
        tags: Vec<usize>,
    },
}

/// A search in progress. Give every call the same engine, and use it for nothing else.
pub struct OnePass {
    rules: Rules,
    nodes: Nodes,
    strips: Strips,
    announcer: Announcer,
    /// For each recent frame, the path that entered each group. A word link leads here.
    entered: VecDeque<Entered>,
    /// Emptied ones, to save an allocation at every frame.
    spare: Vec<Entered>,
    /// The fewest frames that any word can take.
    shortest_word: usize,
    /// The strip that is being gathered.
    frames: Vec<u16>,
    gaps: Vec<Gap>,
}

impl OnePass {
    /// Loads the templates, and starts a search at the syntax's start.
    pub fn new(
        engine: &mut dyn Engine,
        templates: &[Frames],
        syntax: &Syntax,
        settings: Settings,
    ) -> Result<OnePass, Error> {
        let config = *engine.config();
        let (step, scale) = (config.step, config.step.scale());
        if !step.splits_phrases() {
            return Err(Error::StepCannotSplit { step });
        }
        if config.link_bits == 0 {
            return Err(Error::NeedsLinks);
        }
        // Scores are renormalised between strips, so they must at least span one.
        if config.max_score() < config.cells as u64 * config.max_distance() * scale {
            return Err(Error::Saturated { score_bits: config.score_bits });
        }
        engine.load(templates)?;
        let network = syntax.network(settings.sentences.is_some());
        let length = |&template: &usize| {
            templates
                .get(template)
                .map(Frames::len)
                .ok_or(Error::Misuse("a template is not loaded"))
        };
        let lengths = network.groups.iter().flatten().map(length).collect::<Result<Vec<_>, _>>()?;
        let (needed, capacity) = (lengths.iter().sum(), config.column_depth);
        if needed > capacity {
            return Err(Error::ScoresDoNotFit { needed, capacity });
        }
        let plan = Plan {
            groups: network.groups.clone(),
            window: None,
            window_delay: 0,
            penalties: settings.penalties,
        };
        let rules = Rules { network, settings, scale };
        Ok(OnePass {
            nodes: Nodes::new(&rules),
            strips: Strips::new(plan, settings.beam.map(|beam| beam.saturating_mul(scale))),
            announcer: Announcer::new(
                settings.sentences.is_some(),
                lengths.iter().copied().max().unwrap_or(0),
            ),
            entered: VecDeque::new(),
            spare: Vec::new(),
            shortest_word: step.fewest_frames(lengths.iter().copied().min().unwrap_or(1)),
            frames: Vec::new(),
            gaps: Vec::new(),
            rules,
        })
    }

    /// Takes one frame, and returns whatever has become final.
    pub fn push(
        &mut self,
        engine: &mut dyn Engine,
        frame: &[u16],
        gap: Gap,
    ) -> Result<Vec<Event>, Error> {
        if frame.len() != engine.config().lanes {
            return Err(Error::Misuse("frames have the wrong number of lanes"));
        }
        self.frames.extend(frame);
        self.gaps.push(gap);
        if self.gaps.len() == engine.config().cells {
            self.strip(engine)?;
            self.trace_back();
        }
        Ok(std::mem::take(&mut self.announcer.events))
    }

    /// Ends the input. Returns the last events and the best path's score, and with
    /// [`Decide::AtEnd`] its words and tags.
    pub fn finish(mut self, engine: &mut dyn Engine) -> Result<(Vec<Event>, Phrase), Error> {
        if !self.gaps.is_empty() {
            self.strip(engine)?;
        }
        let mut conclusion = self.nodes.conclusion(&self.rules);
        if self.rules.settings.decide != Decide::AtEnd {
            conclusion =
                conclusion.or(self.nodes.best().map(|token| (token.score, token.link.clone())));
        }
        let (score, link) = conclusion.ok_or(Error::NoSentence {
            frames: self.nodes.frame,
            pruned: self.rules.settings.beam.is_some(),
        })?;
        let mut phrase = Phrase { score, ..Phrase::default() };
        match self.rules.settings.decide {
            Decide::AtEnd => (phrase.words, phrase.tags) = sentence(&link),
            _ => self.announcer.announce(&link, |_| true),
        }
        Ok((self.announcer.events, phrase))
    }

    /// Word-link records that are still held. It stays small however long the input is.
    pub fn records_held(&self) -> usize {
        let records =
            self.live_links().flat_map(trace_back).map(|record| std::sync::Arc::as_ptr(&record));
        records.collect::<std::collections::HashSet<_>>().len()
    }

    /// Sweeps the gathered frames until their entries stop changing. Each round settles at
    /// least one more frame, and one is enough if no word is shorter than the strip.
    fn strip(&mut self, engine: &mut dyn Engine) -> Result<(), Error> {
        let (frames, gaps) =
            (take_leaving_room(&mut self.frames), take_leaving_room(&mut self.gaps));
        let before = self.entered.len();
        let first = self.nodes.entering(&self.rules, self.spare.pop().unwrap_or_default());
        let mut guess = entries(std::iter::once(&first), first.len());
        recycle(&mut self.spare, [first]);
        loop {
            let ends = self.strips.trial(engine, &frames, &guess)?;
            let (nodes, best_links) = self.advance(&ends, &gaps);
            let found = entries(self.entered.range(before..), ends.len());
            if gaps.len() <= self.shortest_word || found == guess {
                if let Decide::By(deadline) = self.rules.settings.decide {
                    for (now, (link, gap)) in
                        (self.nodes.frame + 1..).zip(best_links.iter().zip(&gaps))
                    {
                        self.announcer.announce_due(link, now, gap.quiet, deadline);
                    }
                }
                let best_node = nodes.best().map_or(0, |token| token.score);
                self.strips.settle(Settled { frames, entries: found, best_node });
                self.nodes = nodes;
                return Ok(());
            }
            recycle(&mut self.spare, self.entered.drain(before..));
            guess = found;
        }
    }

    /// The nodes after a strip with these ends, and under a deadline the best path at each frame.
    fn advance(&mut self, ends: &[Vec<End>], gaps: &[Gap]) -> (Nodes, Vec<Link>) {
        let (mut nodes, mut best_links) = (self.nodes.clone(), Vec::new());
        let first_entered = nodes.frame - self.entered.len();
        for (frame, gap) in gaps.iter().enumerate() {
            self.entered
                .push_back(nodes.entering(&self.rules, self.spare.pop().unwrap_or_default()));
            let arrivals = ends.iter().enumerate().filter_map(|(group, ends)| {
                let End::Exact { score, template, start: Some(start) } = ends[frame] else {
                    return None;
                };
                let start = start as usize;
                // In a round that is not the last, an end may come from a guess since withdrawn.
                let entering =
                    self.entered.get(start.checked_sub(first_entered)?)?[group].as_ref()?;
                (entering.score <= score).then_some(Arrival {
                    group,
                    entering,
                    template,
                    start,
                    score,
                })
            });
            nodes.advance(&self.rules, gap.cost, arrivals);
            if let Decide::By(_) = self.rules.settings.decide {
                best_links.push(nodes.best().and_then(|token| token.link.clone()));
            }
        }
        (nodes, best_links)
    }

    fn live_links(&self) -> impl Iterator<Item = &Link> {
        let in_words = self.entered.iter().flatten().flatten().map(|entering| &entering.link);
        self.nodes.tokens().map(|token| &token.link).chain(in_words)
    }

    /// Partial traceback: finds where all live paths meet, and frees what lies behind.
    fn trace_back(&mut self) {
        let needed = self.nodes.frame - self.strips.oldest_start();
        let unneeded = self.entered.len().saturating_sub(needed);
        recycle(&mut self.spare, self.entered.drain(..unneeded));
        let patience = match self.rules.settings.decide {
            Decide::AtEnd => return,
            Decide::WhenCertain => 0,
            Decide::By(deadline) => self.announcer.patience(deadline),
        };
        let certain = meeting(self.live_links());
        if self.rules.settings.decide == Decide::WhenCertain {
            self.announcer.announce(&certain, |_| true);
        }
        // A sentence is announced with its words, so they stay until the next one has been.
        let mut announced =
            trace_back(&certain).filter(|record| record.frame + patience <= self.nodes.frame);
        let last = match self.rules.settings.sentences {
            Some(_) => announced.find(|record| record.is_boundary()),
            None => announced.next(),
        };
        last.inspect(|record| record.forget_past());
    }
}

/// The entries of some frames, in the engine's order, as totals.
fn entries<'a>(
    frames: impl ExactSizeIterator<Item = &'a Entered> + Clone,
    groups: usize,
) -> Vec<Entry> {
    let mut entries = Vec::with_capacity(groups * frames.len());
    for group in 0..groups {
        entries.extend(frames.clone().enumerate().filter_map(|(frame, entered)| {
            Some(Entry { group, frame, score: entered[group].as_ref()?.score })
        }));
    }
    entries
}

/// Lets go of these frames' word links, and keeps their storage.
fn recycle(spare: &mut Vec<Entered>, frames: impl IntoIterator<Item = Entered>) {
    for mut entered in frames {
        entered.clear();
        spare.push(entered);
    }
}

fn take_leaving_room<T>(items: &mut Vec<T>) -> Vec<T> {
    std::mem::replace(items, Vec::with_capacity(items.len()))
}

/// The best sentence in a whole input. Without a syntax, the task's word counts make one.
pub fn one_pass(
    engine: &mut dyn Engine,
    task: &Task,
    syntax: Option<&Syntax>,
    beam: Option<u64>,
) -> Result<Phrase, Error> {
    let config = *engine.config();
    if task.plan(&config)?.window.is_some() {
        return Err(Error::NoWindow);
    }
    let counts = task.counts.range(..=task.words_that_fit(&config)).copied().collect();
    let counted = match task.counts.is_empty() {
        true => Syntax::any_words(task.templates.len()),
        false => Syntax::counted(task.templates.len(), &counts),
    };
    let settings = Settings {
        penalties: task.penalties,
        word_cost: task.word_cost,
        beam,
        ..Settings::default()
    };
    let mut search = OnePass::new(engine, task.templates, syntax.unwrap_or(&counted), settings)?;
    for (frame, &cost) in task.input.iter().zip(task.pause) {
        search.push(engine, frame, Gap { cost, quiet: false })?;
    }
    match search.finish(engine) {
        Err(Error::NoSentence { .. })
            if syntax.is_none() && (beam.is_none() || counts.is_empty()) =>
        {
            Err(task.count_error(&config))
        }
        result => result.map(|(_, phrase)| phrase),
    }
}
