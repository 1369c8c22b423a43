//! Everything that an engine is asked in one case, as plain data that can be shrunk.

use std::fmt;
use std::ops::Range;

use warpline_dp::{Engine, Entry, Error, Finish, Frames, Outcome, Plan, Sweep};
use warpline_sim::Stalls;

/// Templates, input, and some sweeps over them. [`Case::random`] makes one.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) templates: Vec<Frames>,
    pub(crate) input: Frames,
    pub(crate) plans: Vec<Plan>,
    pub(crate) owned_sweeps: Vec<OwnedSweep>,
    /// The sweeps are those of a one-pass search under a grammar.
    pub(crate) has_grammar: bool,
    pub(crate) stalls: Stalls,
    /// The case is run, run again until a reset this far through it, and run a third time.
    pub(crate) reset_percent: Option<u8>,
}

/// A [`Sweep`] that owns its parts. Its position follows from the sweeps before it.
#[derive(Clone, Debug)]
pub(crate) struct OwnedSweep {
    pub plan: usize,
    pub resumes: bool,
    pub frames: Range<usize>,
    pub backwards: bool,
    pub offset: u64,
    pub beam: Option<u64>,
    pub entries: Vec<Entry>,
    pub finish: Finish,
    pub last_frame_only: bool,
    pub quiet: bool,
    /// The engine gets the sweeps up to this one at once.
    pub ends_batch: bool,
}

impl Case {
    pub(crate) fn sweeps(&self) -> Vec<Sweep<'_>> {
        let mut kept = 0;
        let sweep = |owned: &OwnedSweep| {
            let mut sweep = Sweep::new(&self.plans[owned.plan], owned.frames.clone());
            sweep.position = if owned.resumes { kept } else { 0 };
            (sweep.backwards, sweep.offset, sweep.beam) =
                (owned.backwards, owned.offset, owned.beam);
            (sweep.finish, sweep.last_frame_only) = (owned.finish, owned.last_frame_only);
            (sweep.entries, sweep.quiet) = (owned.entries.clone(), owned.quiet);
            kept = match owned.finish {
                Finish::Close => 0,
                Finish::Trial => sweep.position,
                Finish::Keep => sweep.position + owned.frames.len() as u64,
            };
            sweep
        };
        self.owned_sweeps.iter().map(sweep).collect()
    }

    /// Loads the templates into `engine`, and returns the outcome of each sweep.
    ///
    /// # Errors
    ///
    /// Any error of [`Engine::load`] or [`Engine::sweep`].
    pub fn run(&self, engine: &mut dyn Engine) -> Result<Vec<Outcome>, Error> {
        engine.load(&self.templates)?;
        let (sweeps, mut outcomes, mut start) = (self.sweeps(), Vec::new(), 0);
        for batch in self.owned_sweeps.split_inclusive(|owned| owned.ends_batch) {
            outcomes.extend(engine.sweep(&self.input, &sweeps[start..][..batch.len()])?);
            start += batch.len();
        }
        Ok(outcomes)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, template) in self.templates.iter().enumerate() {
            writeln!(f, "template {index}: {:?}", template.iter().collect::<Vec<_>>())?;
        }
        for (index, sweep) in self.sweeps().iter().enumerate() {
            let frame = |frame| self.input.frame(sweep.input_index(frame));
            let frames: Vec<_> = (0..sweep.frames.len()).map(frame).collect();
            let entries = sweep.entries.iter().map(|entry| (entry.group, entry.frame, entry.score));
            writeln!(f, "sweep {index}: {frames:?}")?;
            writeln!(f, "  {:?}", sweep.plan)?;
            writeln!(f, "  entries (group, frame, score): {:?}", entries.collect::<Vec<_>>())?;
            write!(
                f,
                "  position {}, offset {}, {:?}",
                sweep.position, sweep.offset, sweep.finish
            )?;
            sweep.beam.map_or(Ok(()), |beam| write!(f, ", beam {beam}"))?;
            write!(f, "{}", if sweep.quiet { ", quiet" } else { "" })?;
            writeln!(f, "{}", if sweep.last_frame_only { ", last frame only" } else { "" })?;
        }
        let Stalls { in_percent, out_percent, .. } = self.stalls;
        if in_percent + out_percent > 0 {
            writeln!(f, "stalls: {in_percent}% in, {out_percent}% out")?;
        }
        self.reset_percent.map_or(Ok(()), |percent| writeln!(f, "reset: {percent}% of the way"))
    }
}
