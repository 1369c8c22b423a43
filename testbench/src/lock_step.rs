//! Runs one case on an engine and on the golden model, and compares their results.

use warpline_dp::{Checked, Cpu, Engine, Error, Finish, Golden, Outcome};
use warpline_driver::{Driver, SerialError, SerialLine, SerialSession};
use warpline_sim::{Simulator, Stalls};

use crate::{Case, Corner, Tally};

/// An engine under test.
pub trait Subject: Engine {
    /// Its simulator, if it has one. Cases then stall its ports, and reset it.
    fn simulator(&mut self) -> Option<&mut Simulator> {
        None
    }
}

impl Subject for Cpu {}

/// For an engine of any other kind.
impl Subject for Checked {}

impl<L: SerialLine> Subject for Driver<SerialSession<L>> {}

impl Subject for Driver<Simulator> {
    fn simulator(&mut self) -> Option<&mut Simulator> {
        Some(self.transport())
    }
}

/// Runs a case on `subject` and on the golden model, and adds it to the tally. Returns a
/// description of the first difference, or `None` if they agree.
///
/// # Errors
///
/// If the golden model refuses the case, or the serial line to a board fails. Any other error of
/// the subject counts as a difference.
pub fn lock_step(
    subject: &mut dyn Subject,
    case: &Case,
    tally: &mut Tally,
) -> Result<Option<String>, Error> {
    let (config, case) = (*subject.config(), &case.restricted_to(subject));
    let mut golden = Golden::new(config)?;
    let expected = case.run(&mut golden)?;
    let mut this = Tally::of(&config, case, &golden, &expected);
    this.note(Corner::Stall, case.stalls.in_percent + case.stalls.out_percent > 0);
    if let Some(simulator) = subject.simulator() {
        simulator.set_stalls(case.stalls);
    }

    let before = subject.work();
    let mut found = difference(case, case.run(subject), &expected, &mut this.scores)?;
    let clocks = subject.work().since(before).cycles;
    if let (None, Some(percent), Some(clocks)) = (&found, case.reset_percent, clocks) {
        let reset_after = |subject: &mut dyn Subject, clocks| {
            subject.simulator().is_some_and(|simulator| simulator.reset_after(clocks))
        };
        reset_after(subject, Some(clocks * u64::from(percent) / 100));
        let stopped = case.run(subject).is_err();
        this.note(Corner::Reset, !reset_after(subject, None) && stopped);
        found = difference(case, case.run(subject), &expected, &mut this.scores)?
            .map(|what| format!("after a reset, {what}"));
    }
    tally.add(&this);
    Ok(found)
}

impl Case {
    /// A copy of the case without what this subject cannot do: stalls, resets or pruning.
    pub(crate) fn restricted_to(&self, subject: &mut dyn Subject) -> Case {
        let mut case = self.clone();
        if subject.simulator().is_none() {
            (case.stalls, case.reset_percent) = (Stalls::default(), None);
        }
        if !subject.capabilities().beam {
            case.owned_sweeps.iter_mut().for_each(|owned| owned.beam = None);
        }
        case
    }
}

fn difference(
    case: &Case,
    got: Result<Vec<Outcome>, Error>,
    expected: &[Outcome],
    scores: &mut u64,
) -> Result<Option<String>, Error> {
    let got = match got {
        Ok(got) => got,
        Err(Error::Device(cause)) if cause.is::<SerialError>() => return Err(Error::Device(cause)),
        Err(error) => return Ok(error.to_string().lines().next().map(String::from)),
    };
    for (index, (sweep, (got, expected))) in
        case.sweeps().iter().zip(got.iter().zip(expected)).enumerate()
    {
        for (group, (got, expected)) in got.ends.iter().zip(&expected.ends).enumerate() {
            for (frame, (got, expected)) in (sweep.first_reported()..).zip(got.iter().zip(expected))
            {
                *scores += 1;
                if got != expected {
                    let place = format!("sweep {index}, group {group}, frame {frame}");
                    return Ok(Some(format!("{place}: got {got:?}, expected {expected:?}")));
                }
            }
        }
        *scores += u64::from(sweep.finish == Finish::Keep);
        let (got, expected) = (got.summary, expected.summary);
        if got != expected {
            return Ok(Some(format!("sweep {index}, summary: got {got:?}, expected {expected:?}")));
        }
    }
    Ok((got != expected).then(|| "the number of outcomes or ends differs".into()))
}
