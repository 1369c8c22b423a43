//! The rules for calling an engine. They are checked here, so that every engine refuses the same
//! calls with the same errors.

use warpline_spec::Config;

use crate::{Error, Finish, Frames, Plan, Sweep};

/// Checks the calls to one engine, and remembers its templates and how far its run has got.
///
/// An [`Engine`](crate::Engine) holds one, and calls [`load`](Contract::load) and
/// [`admit`](Contract::admit) before it does any work.
#[derive(Clone, Debug)]
pub struct Contract {
    config: Config,
    templates: Vec<Frames>,
    /// The plan and position of the run that can be resumed.
    kept: Option<(Plan, u64)>,
    takes_beam: bool,
}

fn require(holds: bool, rule: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Misuse(rule)) }
}

impl Contract {
    /// The contract of a new engine, which has no templates yet.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if a size in `config` is out of range.
    pub fn new(config: Config) -> Result<Contract, Error> {
        config.validate()?;
        Ok(Contract { config, templates: Vec::new(), kept: None, takes_beam: false })
    }

    /// Also admits sweeps that have a [`beam`](Sweep::beam), for an engine that can prune.
    pub fn with_beam(self) -> Contract {
        Contract { takes_beam: true, ..self }
    }

    /// The engine's configuration.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The templates that are loaded.
    pub fn templates(&self) -> &[Frames] {
        &self.templates
    }

    /// Checks and keeps the templates, and ends any run. Returns whether they differ from the last
    /// ones, and so have to be sent to the engine's own memory.
    ///
    /// # Errors
    ///
    /// - [`Error::Misuse`] if a template is empty, has the wrong number of lanes, or has a feature
    ///   too large for the configuration.
    /// - [`Error::TemplateTooLong`] if one is longer than a word link can count.
    /// - [`Error::FramesDoNotFit`] if together they exceed the frame memory.
    pub fn load(&mut self, templates: &[Frames]) -> Result<bool, Error> {
        self.kept = None;
        if self.templates == templates {
            return Ok(false);
        }
        let longest = self.config.longest_word().unwrap_or(usize::MAX);
        for (template, frames) in templates.iter().enumerate() {
            require(!frames.is_empty(), "a template has no frames")?;
            self.check_frames(frames, frames.values())?;
            if frames.len() > longest {
                return Err(Error::TemplateTooLong { template, frames: frames.len(), longest });
            }
        }
        let (needed, capacity) =
            (templates.iter().map(Frames::len).sum(), self.config.template_frames());
        if needed > capacity {
            return Err(Error::FramesDoNotFit { needed, capacity });
        }
        self.templates = templates.to_vec();
        Ok(true)
    }

    /// Checks a batch of sweeps, and notes where they leave the run. If any is refused, the run
    /// stays as it was.
    ///
    /// # Errors
    ///
    /// - [`Error::Misuse`] if a sweep breaks a rule of [`Sweep`] or [`Finish`]. It names the rule.
    /// - [`Error::ScoresDoNotFit`] if a plan uses more template frames than there are scores for.
    /// - [`Error::NoBeam`] if a sweep has a beam, and the engine cannot prune.
    pub fn admit(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<(), Error> {
        let mut kept = self.kept.as_ref().map(|(plan, position)| (plan, *position));
        for sweep in sweeps {
            self.check_sweep(input, sweep)?;
            if sweep.beam.is_some() && !self.takes_beam {
                return Err(Error::NoBeam);
            }
            if sweep.position == 0 {
                self.check_plan(sweep.plan)?;
                kept = None;
            } else {
                require(
                    kept == Some((sweep.plan, sweep.position)),
                    "a sweep resumes a run that was not kept",
                )?;
            }
            match sweep.finish {
                Finish::Close => kept = None,
                Finish::Keep => {
                    kept = Some((sweep.plan, sweep.position + sweep.frames.len() as u64))
                }
                Finish::Trial => {}
            }
        }
        // A run that goes on keeps its copy of the plan.
        let held = self.kept.as_ref().map(|(plan, _)| plan);
        let kept =
            kept.map(|(plan, position)| ((held != Some(plan)).then(|| plan.clone()), position));
        let held = self.kept.take().map(|(plan, _)| plan);
        self.kept = kept.and_then(|(plan, position)| Some((plan.or(held)?, position)));
        Ok(())
    }

    fn check_frames(&self, frames: &Frames, values: &[u16]) -> Result<(), Error> {
        require(frames.lanes() == self.config.lanes, "frames have the wrong number of lanes")?;
        let bits = values.iter().fold(0, |bits, value| bits | value);
        require(u64::from(bits) <= self.config.max_feature(), "a feature is too large")
    }

    fn check_plan(&self, plan: &Plan) -> Result<(), Error> {
        require(
            plan.window_delay <= plan.window.unwrap_or(0),
            "the window is delayed past the first point",
        )?;
        let mut needed = 0;
        for &template in plan.groups.iter().flatten() {
            needed += self
                .templates
                .get(template)
                .ok_or(Error::Misuse("a template is not loaded"))?
                .len();
        }
        let capacity = self.config.column_depth;
        if needed > capacity { Err(Error::ScoresDoNotFit { needed, capacity }) } else { Ok(()) }
    }

    fn check_sweep(&self, input: &Frames, sweep: &Sweep) -> Result<(), Error> {
        let (count, cells, most) = (sweep.frames.len(), self.config.cells, self.config.max_score());
        require(
            count > 0 && sweep.frames.end <= input.len(),
            "a sweep's frames are not in the input",
        )?;
        self.check_frames(
            input,
            &input.values()[sweep.frames.start * input.lanes()..][..count * input.lanes()],
        )?;
        require(
            sweep.finish != Finish::Keep || count.is_multiple_of(cells),
            "a kept sweep ends in mid-strip",
        )?;
        require(sweep.finish != Finish::Trial || count <= cells, "a trial is longer than a strip")?;
        require(sweep.offset <= most, "the offset is wider than a score")?;
        let ordered = sweep.entries.is_sorted_by(|a, b| (a.group, a.frame) < (b.group, b.frame));
        require(ordered, "entries are out of order")?;
        let groups = sweep.plan.groups.len();
        let fit =
            sweep.entries.iter().all(|e| e.group < groups && e.frame < count && e.score <= most);
        require(fit, "an entry is out of range")
    }
}
