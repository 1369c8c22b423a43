//! Counts what the random cases reached, so that a run can show what it tested.

use warpline_dp::{End, Finish, Golden, Outcome};
use warpline_spec::Config;

use crate::Case;

macro_rules! corners {
    ($($(#[$doc:meta])* $corner:ident = $name:literal,)*) => {
        /// A rare condition in which an engine is likely to go wrong: a corner case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Corner {
            $($(#[$doc])* $corner,)*
        }

        impl Corner {
            /// Every corner.
            pub const ALL: &[Corner] = &[$(Corner::$corner),*];

            /// Its name in the output of `warpline verify`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Corner::$corner => $name,)*
                }
            }
        }
    };
}

corners! {
    /// A word ended with a saturated score.
    Saturation = "saturation",
    /// Two paths from different starts met with the same exact score.
    Tie = "ties",
    /// No word ended at some frame.
    NoPath = "no_path",
    /// A word that began in one strip ended in another.
    StripEdge = "strip_edges",
    /// A sweep ended in mid-strip.
    PartStrip = "part_strips",
    /// A template of one frame won.
    OneFrameTemplate = "one_frame_templates",
    /// The templates filled the frame RAM.
    FullMemory = "full_memory",
    /// An exact path was dropped because its link ran out.
    LinkExpiry = "link_expiry",
    /// A word ended inside a window.
    Window = "windows",
    /// A kept run was resumed for a trial.
    Trial = "trials",
    /// An offset was taken from a kept run.
    Offset = "offsets",
    /// A summary found a live path.
    Summary = "summaries",
    /// The sweeps were those of a search under a grammar.
    Grammar = "grammars",
    /// The ports stalled. Only the simulator can do this.
    Stall = "stalls",
    /// The array was reset in mid-sweep. Only the simulator can do this.
    Reset = "reset_in_mid_sweep",
}

/// Counts of the cases that were run, the results compared and the corners reached.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// Cases that were run.
    pub cases: u64,
    /// Word ends and summaries that were compared.
    pub scores: u64,
    reached: [u64; Corner::ALL.len()],
}

impl Tally {
    /// How many of the cases reached this corner.
    pub fn reached(&self, corner: Corner) -> u64 {
        self.reached[corner as usize]
    }

    pub(crate) fn add(&mut self, other: &Tally) {
        (self.cases, self.scores) = (self.cases + other.cases, self.scores + other.scores);
        self.reached.iter_mut().zip(other.reached).for_each(|(sum, count)| *sum += count);
    }

    pub(crate) fn note(&mut self, corner: Corner, met: bool) {
        self.reached[corner as usize] |= u64::from(met);
    }

    /// The tally of one case, which `golden` has run.
    pub(crate) fn of(config: &Config, case: &Case, golden: &Golden, outcomes: &[Outcome]) -> Tally {
        let mut tally = Tally { cases: 1, ..Tally::default() };
        let stored: usize = case.templates.iter().map(|template| template.len()).sum();
        tally.note(Corner::FullMemory, stored == config.template_frames());
        tally.note(Corner::Grammar, case.has_grammar);
        tally.note(Corner::Tie, golden.ties() > 0);
        tally.note(Corner::LinkExpiry, golden.expiries() > 0);
        let cells = config.cells as u64;
        for (sweep, outcome) in case.sweeps().iter().zip(outcomes) {
            tally.note(Corner::PartStrip, !sweep.frames.len().is_multiple_of(config.cells));
            tally.note(Corner::Trial, sweep.position > 0 && sweep.finish == Finish::Trial);
            tally.note(Corner::Offset, sweep.position > 0 && sweep.offset > 0);
            tally.note(Corner::Summary, outcome.summary.is_some());
            let frames = sweep.position + sweep.first_reported() as u64..;
            for (frame, end) in outcome.ends.iter().flat_map(|ends| frames.clone().zip(ends)) {
                tally.note(Corner::Saturation, *end == End::Saturated);
                tally.note(Corner::NoPath, *end == End::NoPath);
                if let End::Exact { template, start, .. } = *end {
                    let crosses = start.is_some_and(|start| start / cells < frame / cells);
                    tally.note(Corner::StripEdge, crosses);
                    tally.note(Corner::OneFrameTemplate, case.templates[template].len() == 1);
                    tally.note(Corner::Window, sweep.plan.window.is_some());
                }
            }
        }
        tally
    }
}
