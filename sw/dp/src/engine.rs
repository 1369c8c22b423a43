//! The interface between the algorithms and whatever does their arithmetic.
//!
//! An [`Engine`] fills in the DTW plane: for each input frame i and template frame j, the least
//! total distance of any path that reaches (i, j). It reports only where whole words end.
//!
//! A *run* matches one stretch of input against one [`Plan`]. It is made of one or more
//! [`Sweep`]s, each taking up where the last left off. A *strip* is as many input frames as
//! the array has cells, which is what the array can take in one pass over the templates.

use std::ops::Range;

use warpline_spec::{Config, Penalties};

use crate::{Error, Frames};

/// Computes how well templates match input frames, in software or on the hardware array.
///
/// Give it templates with [`load`](Engine::load), and then input with
/// [`sweep`](Engine::sweep). With the same [`Config`], every engine gives the same outcomes,
/// bit for bit, so an algorithm is written once for all of them.
pub trait Engine {
    /// A short name for messages and statistics, such as `cpu` or `sim`.
    fn name(&self) -> &str;

    /// The step, metric, widths and memory of the array that this engine is, or behaves as.
    fn config(&self) -> &Config;

    /// What it can do beyond the sweeps that every engine offers.
    ///
    /// An engine that does not say is taken for an array if its [`Work`] counts clocks.
    fn capabilities(&self) -> Capabilities {
        match self.work().cycles {
            Some(_) => Capabilities::ARRAY,
            None => Capabilities::SOFTWARE,
        }
    }

    /// Replaces the templates. Loading the same ones again costs nothing.
    ///
    /// # Errors
    ///
    /// If the templates do not fit the configuration: there are too many frames, one template
    /// is too long, or the lanes are too many or too wide.
    fn load(&mut self, templates: &[Frames]) -> Result<(), Error>;

    /// Does the sweeps in order, and returns an outcome for each. A device is sent them all at
    /// once, so one call with many sweeps is faster than many calls.
    ///
    /// # Errors
    ///
    /// If a sweep breaks a rule that [`Sweep`] states, needs more memory than there is or a
    /// capability that the engine lacks, or if a device fails.
    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error>;

    /// All the work that it has done since it was made.
    fn work(&self) -> Work;
}

/// A boxed engine is an engine, so generic code can take one that was chosen at run time.
macro_rules! forward_engine {
    ($boxed:ty) => {
        impl Engine for $boxed {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn config(&self) -> &Config {
                (**self).config()
            }

            fn capabilities(&self) -> Capabilities {
                (**self).capabilities()
            }

            fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
                (**self).load(templates)
            }

            fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
                (**self).sweep(input, sweeps)
            }

            fn work(&self) -> Work {
                (**self).work()
            }
        }
    };
}

forward_engine!(Box<dyn Engine>);
forward_engine!(Box<dyn Engine + Send>);

/// The things that only some engines can do. Start from one of the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// It can drop paths that fall too far behind the best; see [`Sweep::beam`].
    pub beam: bool,
    /// It can serve the local-minimum methods, which visit only a band of points that moves
    /// with the best path.
    pub moving_band: bool,
}

impl Capabilities {
    /// Software, which can visit any points that it likes.
    pub const SOFTWARE: Capabilities = Capabilities { beam: true, moving_band: true };
    /// The hardware array, which visits every point on a fixed schedule.
    pub const ARRAY: Capabilities = Capabilities { beam: false, moving_band: false };
}

/// What stays the same throughout a run: which templates compete, and the limits on paths.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The templates of each *group*, by index. The templates of a group compete: they may
    /// all begin at the same [`Entry`]s, and at each frame only the best of their [`End`]s is
    /// reported. The one listed first wins a tie. A template may be in several groups, and
    /// has separate scores in each.
    pub groups: Vec<Vec<usize>>,
    /// Keeps paths to |i − j| ≤ `window`, with i counted from the start of the run.
    pub window: Option<usize>,
    /// Moves the window this many input frames later, up to its own size. Myers's fixed
    /// range needs that, to centre it on a region of starts.
    pub window_delay: usize,
    /// Used by steps that have penalties.
    pub penalties: Penalties,
}

impl Plan {
    /// How far j may fall below i, and how far it may rise above. `None` without a window.
    pub fn window_edges(&self) -> Option<(u64, u64)> {
        let (r, delay) = (self.window? as u64, self.window_delay as u64);
        Some((r.saturating_add(delay), r.saturating_sub(delay)))
    }
}

/// A place where a word may begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The group whose templates may begin here, as an index of [`Plan::groups`].
    pub group: usize,
    /// The input frame, counted from the start of the sweep.
    pub frame: usize,
    /// The score that a path starts with, which is that of whatever came before the word.
    pub score: u64,
}

/// What becomes of the run after a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// The run ends, and its scores are dropped.
    Close,
    /// The scores are kept, so that the next sweep can continue the run. This sweep must be a
    /// whole number of strips.
    Keep,
    /// The ends are reported, but the run is left as it was before this sweep, which must be at
    /// most one strip.
    Trial,
}

/// One request to an engine: match these input frames against every template of a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep<'a> {
    /// The run's plan.
    pub plan: &'a Plan,
    /// Which frames of the input.
    pub frames: Range<usize>,
    /// Takes those frames last first.
    pub backwards: bool,
    /// How many frames earlier sweeps of the run have kept. 0 begins a new run.
    pub position: u64,
    /// Subtracted from every kept score before the sweep, so that the scores of a long run stay
    /// within their width.
    pub offset: u64,
    /// After that, kept paths that score more than this are dropped, saturated ones too. It
    /// needs [`Capabilities::beam`].
    pub beam: Option<u64>,
    /// Where words may begin, in order of group and then frame.
    pub entries: Vec<Entry>,
    /// What becomes of the run.
    pub finish: Finish,
    /// Reports the ends at the last frame alone.
    pub last_frame_only: bool,
    /// Reports no ends at all, which spares a device the replies.
    pub quiet: bool,
}

impl<'a> Sweep<'a> {
    /// A whole run in one sweep, with no entries yet.
    pub fn new(plan: &'a Plan, frames: Range<usize>) -> Sweep<'a> {
        Sweep {
            plan,
            frames,
            backwards: false,
            position: 0,
            offset: 0,
            beam: None,
            entries: Vec::new(),
            finish: Finish::Close,
            last_frame_only: false,
            quiet: false,
        }
    }

    /// A whole run in which every group begins at the first frame, with score 0.
    pub fn anchored(plan: &'a Plan, frames: Range<usize>) -> Sweep<'a> {
        let entry = |group| Entry { group, frame: 0, score: 0 };
        Sweep { entries: (0..plan.groups.len()).map(entry).collect(), ..Sweep::new(plan, frames) }
    }

    /// The index in the input of this sweep's frame `frame`.
    pub fn input_index(&self, frame: usize) -> usize {
        if self.backwards { self.frames.end - 1 - frame } else { self.frames.start + frame }
    }

    /// The score with which a word of `group` may begin at `frame`.
    pub fn entry(&self, group: usize, frame: usize) -> Option<u64> {
        let found = self.entries.binary_search_by_key(&(group, frame), |e| (e.group, e.frame));
        found.ok().map(|index| self.entries[index].score)
    }

    /// The first frame whose ends are reported.
    pub fn first_reported(&self) -> usize {
        match (self.quiet, self.last_frame_only) {
            (true, _) => self.frames.len(),
            (false, true) => self.frames.len() - 1,
            (false, false) => 0,
        }
    }
}

/// The best way for a word of one group to end at one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// A path with an exact score.
    Exact {
        /// The entry's score plus the word's distance, less the offsets since the entry.
        score: u64,
        /// The template's index.
        template: usize,
        /// The frame of the run at which the word began. `None` without word links.
        start: Option<u64>,
    },
    /// Only paths whose scores no longer fit; see [`Config::max_score`].
    Saturated,
    /// No path.
    NoPath,
}

impl End {
    /// Sorts exact ends by score, then saturated ones, then none.
    pub(crate) fn rank(self) -> u64 {
        match self {
            End::Exact { score, .. } => score,
            End::Saturated => u64::MAX - 1,
            End::NoPath => u64::MAX,
        }
    }
}

/// Sums up the paths with exact scores that could continue after a sweep. That includes those
/// that are part of the way through a move of several frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The least score. The next sweep may take this much as its offset.
    pub best: u64,
    /// The earliest frame at which any of their words began. `None` without word links.
    pub oldest_start: Option<u64>,
}

impl Summary {
    /// Sums up paths given as (score, start).
    pub(crate) fn of(config: &Config, paths: impl Iterator<Item = (u64, u64)>) -> Option<Summary> {
        let (best, oldest) = paths.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)))?;
        Some(Summary { best, oldest_start: (config.link_bits > 0).then_some(oldest) })
    }
}

/// What a sweep found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// For each group, the end at each reported frame.
    pub ends: Vec<Vec<End>>,
    /// Present after [`Finish::Keep`], if any exact path is alive.
    pub summary: Option<Summary>,
}

impl Outcome {
    /// An outcome of the right shape for `sweep`, with no path anywhere.
    pub fn empty(sweep: &Sweep) -> Outcome {
        let reported = sweep.frames.len() - sweep.first_reported();
        Outcome { ends: vec![vec![End::NoPath; reported]; sweep.plan.groups.len()], summary: None }
    }
}

/// Work counted by an engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Points (i, j) visited, inside the window or not.
    pub cell_updates: u64,
    /// Clocks of the array, stalls included. `None` for software.
    pub cycles: Option<u64>,
}

impl Work {
    /// The work done since `earlier`.
    pub fn since(self, earlier: Work) -> Work {
        Work {
            cell_updates: self.cell_updates - earlier.cell_updates,
            cycles: self.cycles.map(|cycles| cycles - earlier.cycles.unwrap_or(0)),
        }
    }
}
