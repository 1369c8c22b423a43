//! Runs the golden model in lock step with another engine.

use warpline_spec::Config;

use crate::{Capabilities, Engine, Error, Frames, Golden, Outcome, Sweep, Work};

/// Wraps an engine, repeats each of its sweeps on the golden model, and fails with
/// [`Error::Mismatch`] on the first outcome that differs.
pub struct Checked {
    engine: Box<dyn Engine>,
    golden: Golden,
}

impl Checked {
    /// Checks `engine` from now on. Its templates must be loaded again.
    ///
    /// # Errors
    ///
    /// If the engine's configuration is not a valid one.
    pub fn new(engine: Box<dyn Engine>) -> Result<Checked, Error> {
        Ok(Checked { golden: Golden::new(*engine.config())?, engine })
    }

    fn compare(&self, sweep: &Sweep, got: &Outcome, expected: &Outcome) -> Result<(), Error> {
        if got == expected {
            return Ok(());
        }
        let mut ends =
            got.ends.iter().zip(&expected.ends).enumerate().flat_map(|(group, (a, b))| {
                a.iter().zip(b).enumerate().map(move |(frame, pair)| (group, frame, pair))
            });
        let (what, got, expected) = match ends.find(|(_, _, (a, b))| a != b) {
            Some((group, frame, (a, b))) => {
                let index = sweep.input_index(sweep.first_reported() + frame);
                (
                    format!("the end of group {group} at frame {index}"),
                    format!("{a:?}"),
                    format!("{b:?}"),
                )
            }
            None => (
                "the summary".into(),
                format!("{:?}", got.summary),
                format!("{:?}", expected.summary),
            ),
        };
        let place = format!(
            "{what}, in the sweep of frames {:?} at position {}",
            sweep.frames, sweep.position
        );
        Err(Error::Mismatch { engine: self.name().into(), place, got, expected })
    }
}

impl Engine for Checked {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn config(&self) -> &Config {
        self.engine.config()
    }

    fn capabilities(&self) -> Capabilities {
        self.engine.capabilities()
    }

    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        self.engine.load(templates)?;
        self.golden.load(templates)
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        let golden = &mut self.golden;
        let (got, expected) = std::thread::scope(|scope| {
            let expected = scope.spawn(|| golden.sweep(input, sweeps));
            let got = self.engine.sweep(input, sweeps);
            (got, expected.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let (got, expected) = (got?, expected?);
        if got.len() != expected.len() {
            return Err(Error::Misuse("an engine left a sweep unanswered"));
        }
        for ((sweep, got), expected) in sweeps.iter().zip(&got).zip(&expected) {
            self.compare(sweep, got, expected)?;
        }
        Ok(got)
    }

    fn work(&self) -> Work {
        self.engine.work()
    }
}
