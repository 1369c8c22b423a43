//! Sakoe's two-level DP-matching (1979), Algorithms I and II.
//!
//! The first level finds D̂(l, m), the score of the best single word on frames l to m, for every
//! such stretch. The second, in `lattice.rs`, finds the cheapest way to join those stretches.
//!
//! Algorithm I matches forwards from each start, and Algorithm II backwards from each end. The
//! window and the weight of the first point then apply at opposite ends of a word, so their
//! scores differ in general.

use super::lattice::Lattice;
use super::{Phrase, Task};
use crate::{Engine, Error, Frames, Sweep};

/// Sweeps sent to the engine at once. It bounds both the round trips and the memory.
const BATCH: usize = 64;

/// Finds the best string of words by Algorithm I: one sweep from each start l gives the best
/// word for every end m. It needs no word links.
///
/// # Errors
///
/// - [`Error::StepCannotSplit`] if the engine's step cannot compare strings of words.
/// - [`Error::WordCount`] if no allowed number of words fits the input.
/// - [`Error::Saturated`] if the best string may hold a word whose score overflowed.
/// - [`Error::Misuse`] if the task lacks a pause cost for each frame.
/// - Any error of [`Engine::load`] or [`Engine::sweep`].
pub fn two_level(engine: &mut dyn Engine, task: &Task) -> Result<Phrase, Error> {
    let config = *engine.config();
    let plan = task.plan(&config)?;
    engine.load(task.templates)?;
    let mut lattice = Lattice::for_counts(task, &config);
    if lattice.most_words() == 0 {
        return lattice.best();
    }
    let (frames, span) = (task.input.len(), task.longest_word(&config));
    for first in (0..frames).step_by(BATCH) {
        let starts = first..frames.min(first + BATCH);
        let sweeps: Vec<_> =
            starts.clone().map(|l| Sweep::anchored(&plan, l..frames.min(l + span))).collect();
        for (l, outcome) in starts.zip(engine.sweep(task.input, &sweeps)?) {
            for (m, &end) in (l + 1..).zip(&outcome.ends[0]) {
                lattice.offer(l, m, end);
            }
            lattice.pause_in_every_row(l + 1);
        }
    }
    lattice.best()
}

/// Finds the best string of words by Algorithm II: one sweep backwards from each end m gives the
/// best word for every start l. It looks at no frame after m, so it can keep up with speech.
///
/// # Errors
///
/// As [`two_level()`].
pub fn two_level_realtime(engine: &mut dyn Engine, task: &Task) -> Result<Phrase, Error> {
    let config = *engine.config();
    let plan = task.plan(&config)?;
    engine.load(&task.templates.iter().map(Frames::reversed).collect::<Vec<_>>())?;
    let mut lattice = Lattice::for_counts(task, &config);
    if lattice.most_words() == 0 {
        return lattice.best();
    }
    let (frames, span) = (task.input.len(), task.longest_word(&config));
    let backwards =
        |m: usize| Sweep { backwards: true, ..Sweep::anchored(&plan, m.saturating_sub(span)..m) };
    for first in (1..=frames).step_by(BATCH) {
        let ends = first..(frames + 1).min(first + BATCH);
        let sweeps: Vec<_> = ends.clone().map(backwards).collect();
        for (m, outcome) in ends.zip(engine.sweep(task.input, &sweeps)?) {
            for (back, &end) in outcome.ends[0].iter().enumerate().rev() {
                lattice.offer(m - 1 - back, m, end);
            }
            lattice.pause_in_every_row(m);
        }
    }
    lattice.best()
}
