//! Level building (Myers and Rabiner): one pass over the input for each word of the
//! phrase, entered with the totals of the level before.

use super::lattice::Lattice;
use super::level::level;
use super::{Phrase, Task};
use crate::{Engine, Error};

/// Finds the best string of words. Its score is that of [`two_level`](super::two_level()) with no
/// window, and it takes less work.
///
/// # Errors
///
/// Those of [`two_level`](super::two_level()); [`Error::NoWindow`] if the task has a window; and
/// [`Error::NeedsLinks`] if the engine cannot say where a word began.
pub fn level_building(engine: &mut dyn Engine, task: &Task) -> Result<Phrase, Error> {
    let config = *engine.config();
    let plan = task.plan(&config)?;
    engine.load(task.templates)?;
    let mut lattice = Lattice::new(task, &config);
    let totals = |lattice: &Lattice, x| {
        (0..=task.input.len()).map(|m| lattice.total(x, m)).collect::<Vec<_>>()
    };
    let mut before = totals(&lattice, 0);
    let mut best = before.clone();
    for x in 1..=lattice.most_words() {
        lattice.add_row();
        for (m, (from, end)) in (1..).zip(level(engine, task, &plan, &before)?.remove(0)) {
            lattice.offer_as(x, from, m, end);
            lattice.pause(x, m);
        }
        before = totals(&lattice, x);
        if task.counts.is_empty() {
            // A path that fewer words beat at the same frame can never lead to the best
            // phrase. When no other is left, neither can any later level.
            for (total, best) in before.iter_mut().zip(&mut best) {
                *total = total.filter(|&total| best.is_none_or(|best| total < best));
                *best = total.or(*best);
            }
        }
        if before.iter().all(Option::is_none) {
            break;
        }
    }
    lattice.best()
}
