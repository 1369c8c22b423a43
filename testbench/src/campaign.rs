//! Many cases over many arrays, and the first failure among them.
//!
//! Cases are numbered. Each block of them runs on one array, from power-on, so a failure
//! depends on nothing before its block, and any case can be found again by its number.

use std::ops::Range;
use std::sync::Mutex;

use fastrand::Rng;
use warpline_dp::Error;
use warpline_spec::Config;

use crate::shrink::shrink;
use crate::{Case, Subject, Tally, lock_step};

/// How many consecutive cases run on one array, with no power-on between them.
pub const CASES_IN_A_BLOCK: u64 = 40;

/// Makes a new engine of the given configuration, as it is at power-on.
pub type Open<'a> = dyn Fn(&Config) -> Result<Box<dyn Subject>, Error> + Sync + 'a;

/// Which cases to run.
#[derive(Clone, Debug)]
pub struct Campaign {
    /// The seed from which, with its own number, each case is made.
    pub seed: u64,
    /// The numbers of the cases to run.
    pub cases: Range<u64>,
    /// The configurations, which the blocks of cases use in turn. There must be at least one.
    pub arrays: Vec<Config>,
}

/// How a campaign went. It stops at a failure.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// How many cases ran, and what they reached.
    pub tally: Tally,
    /// The failure with the lowest number.
    pub failure: Option<Failure>,
}

/// An engine that differs from the golden model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The configuration of the array that failed.
    pub config: Config,
    /// The cases to run to see it again; the last is the one that failed. There are several
    /// only if it passes by itself.
    pub numbers: Range<u64>,
    /// Those cases. A single one has been shrunk.
    pub cases: Vec<Case>,
    /// Where the last of them first differs.
    pub difference: String,
}

impl Campaign {
    /// Makes the case that has this number, and returns it with its array's configuration.
    ///
    /// # Panics
    ///
    /// If the campaign has no arrays.
    pub fn case(&self, number: u64) -> (Config, Case) {
        let config = self.arrays[(number / CASES_IN_A_BLOCK % self.arrays.len() as u64) as usize];
        let seed = Rng::with_seed(self.seed).u64(..).wrapping_add(number);
        (config, Case::random(&config, seed))
    }

    /// Runs the cases on up to `threads` engines at once, and shrinks the first that fails.
    /// `progress` is told how many are done.
    ///
    /// # Errors
    ///
    /// Those of `open` and of [`lock_step()`]. A wrong result is no error: it is the report's
    /// [`failure`](Report::failure).
    pub fn run(
        &self,
        threads: usize,
        open: &Open,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Report, Error> {
        let mut report = self.search(threads, open, progress)?;
        report.failure = report.failure.map(|failure| shrink_failure(failure, open));
        Ok(report)
    }

    /// Runs the cases as [`run`](Campaign::run) does, but does not shrink a failure.
    ///
    /// # Errors
    ///
    /// As [`run`](Campaign::run).
    pub fn search(
        &self,
        threads: usize,
        open: &Open,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Report, Error> {
        let shared = Mutex::new((self.cases.clone(), Report::default()));
        let lock = || shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let next_block = || {
            let left = &mut lock().0;
            let end = (left.start / CASES_IN_A_BLOCK + 1).saturating_mul(CASES_IN_A_BLOCK);
            let block = std::mem::replace(&mut left.start, end)..end.min(left.end);
            (!block.is_empty()).then_some(block)
        };
        let work = || {
            while let Some(block) = next_block() {
                let (result, (left, all)) = (self.block(block, open), &mut *lock());
                if !result.as_ref().is_ok_and(|report| report.failure.is_none()) {
                    left.end = 0;
                }
                let Report { tally, failure } = result?;
                all.tally.add(&tally);
                let failures = all.failure.take().into_iter().chain(failure);
                all.failure = failures.min_by_key(|failure| failure.numbers.end);
                progress(all.tally.cases);
            }
            Ok::<(), Error>(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..threads.max(1)).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        Ok(std::mem::take(&mut lock().1))
    }

    fn block(&self, numbers: Range<u64>, open: &Open) -> Result<Report, Error> {
        let (mut tally, mut cases) = (Tally::default(), Vec::new());
        let mut subject = open(&self.case(numbers.start).0)?;
        for number in numbers.clone() {
            let (config, case) = self.case(number);
            let difference = lock_step(subject.as_mut(), &case, &mut tally)?;
            cases.push(case.restricted_to(subject.as_mut()));
            if let Some(difference) = difference {
                let numbers = numbers.start..number + 1;
                let failure = Some(Failure { config, numbers, cases, difference });
                return Ok(Report { tally, failure });
            }
        }
        Ok(Report { tally, failure: None })
    }
}

/// The failure as one small case, if its last case fails by itself.
fn shrink_failure(failure: Failure, open: &Open) -> Failure {
    let differs = |case: &Case| {
        lock_step(open(&failure.config).ok()?.as_mut(), case, &mut Tally::default()).ok()?
    };
    let alone = failure.cases.last().and_then(|case| Some((case.clone(), differs(case)?)));
    let Some((case, mut difference)) = alone else { return failure };
    let case = shrink(case, |case| differs(case).map(|found| difference = found).is_some());
    let numbers = failure.numbers.end - 1..failure.numbers.end;
    Failure { numbers, cases: vec![case], difference, ..failure }
}
