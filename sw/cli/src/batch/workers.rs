//! Spreads independent jobs over the cores, and hands their results on in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;

use crate::output::Failure;

/// A pool of workers, such as recognisers. Each is made on the thread that uses it, because an
/// engine need not be `Send`.
pub struct Workers<'a, W> {
    first: W,
    open: Box<dyn Fn() -> Result<W, Failure> + Sync + 'a>,
    threads: usize,
}

impl<'a, W> Workers<'a, W> {
    /// Opens one worker now, so that a fault in the options is reported once, and at once.
    pub fn new(
        in_parallel: bool,
        open: impl Fn() -> Result<W, Failure> + Sync + 'a,
    ) -> Result<Workers<'a, W>, Failure> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Workers {
            first: open()?,
            open: Box::new(open),
            threads: if in_parallel { cores } else { 1 },
        })
    }

    /// Does `work` on each job, and gives `take` each result in the jobs' order until it breaks.
    pub fn run<J: Sync, T: Send>(
        self,
        jobs: &[J],
        work: impl Fn(&mut W, &J) -> T + Sync,
        mut take: impl FnMut(&J, T) -> ControlFlow<Failure>,
    ) -> Result<(), Failure> {
        let Workers { mut first, open, threads } = self;
        let threads = threads.min(jobs.len());
        let (next, (sender, results)) = (AtomicUsize::new(threads), channel());
        // Worker n starts with job n, so the jobs that load an engine are always the same.
        let turns = |first: usize| {
            let later = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            [first].into_iter().chain(later).map_while(|index| Some((index, jobs.get(index)?)))
        };
        std::thread::scope(|scope| {
            for (number, sender) in (1..).zip(vec![sender; threads.saturating_sub(1)]) {
                let (open, work, mut turns) = (&open, &work, turns(number));
                scope.spawn(move || {
                    let worker = &mut open().map_err(Failure::report).ok()?;
                    turns.try_for_each(|(index, job)| sender.send((index, work(worker, job))).ok())
                });
            }
            let mut own = turns(0).map(|(index, job)| (index, work(&mut first, job))).fuse();
            let mut ready = BTreeMap::new();
            for (index, job) in jobs.iter().enumerate() {
                let result = loop {
                    ready.extend(results.try_iter());
                    if let Some(result) = ready.remove(&index) {
                        break result;
                    }
                    // With no result to come, a worker has failed, and has said so.
                    let done = own.next().or_else(|| results.recv().ok());
                    ready.extend([done.ok_or(Failure::Reported)?]);
                };
                if let ControlFlow::Break(failure) = take(job, result) {
                    next.store(jobs.len(), Ordering::Relaxed);
                    return Err(failure);
                }
            }
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn results_come_in_order_from_several_threads_until_a_break() {
        let workers = Workers { first: (), open: Box::new(|| Ok(())), threads: 4 };
        let work = |(): &mut (), &job: &u64| {
            std::thread::sleep(Duration::from_millis(job % 3 * 5));
            (job, std::thread::current().id())
        };
        let (mut order, mut threads) = (Vec::new(), std::collections::HashSet::new());
        let outcome = workers.run(&Vec::from_iter(0..1000), work, |_, (job, thread)| {
            order.push(job);
            threads.insert(thread);
            if job == 39 { ControlFlow::Break(Failure::Closed) } else { ControlFlow::Continue(()) }
        });
        assert!(matches!(outcome, Err(Failure::Closed)) && threads.len() > 1);
        assert_eq!(order, Vec::from_iter(0..40));
    }
}
