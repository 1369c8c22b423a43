//! One *level* of a phrase: a single word that may begin at any frame, in one pass over the input.

use super::Task;
use crate::{End, Engine, Entry, Error, Finish, Plan, Sweep};

/// Frames between renormalisations, rounded up to whole strips.
const BLOCK_FRAMES: usize = 32;

/// Returns, for each group and frame, the best word that ends there: the frame at which it
/// began, and its end with the score of that word alone.
///
/// `before[l]` is the cost of all that precedes a word which begins at frame l, or `None` if
/// none may. Such totals grow with the input, and the engine's scores are narrow. So the engine
/// counts from a base, which follows the best total that is still in play.
pub fn level(
    engine: &mut dyn Engine,
    task: &Task,
    plan: &Plan,
    before: &[Option<u64>],
) -> Result<Vec<Vec<(usize, End)>>, Error> {
    let mut words = vec![vec![(0, End::NoPath); task.input.len()]; plan.groups.len()];
    each_word(engine, task, plan, before, |group, frame, word| words[group][frame] = word)?;
    Ok(words)
}

/// Gives `found` each group, frame and word of a [`level`] that has a path, and keeps none.
pub fn each_word(
    engine: &mut dyn Engine,
    task: &Task,
    plan: &Plan,
    before: &[Option<u64>],
    mut found: impl FnMut(usize, usize, (usize, End)),
) -> Result<(), Error> {
    let (config, frames) = (*engine.config(), task.input.len());
    if plan.window.is_some() {
        return Err(Error::NoWindow);
    }
    if config.link_bits == 0 {
        return Err(Error::NeedsLinks);
    }
    let block = BLOCK_FRAMES.next_multiple_of(config.cells);
    let first = before[..frames].iter().position(Option::is_some).unwrap_or(frames);
    let mut least_from = vec![u64::MAX; frames + 1];
    for l in (0..frames).rev() {
        least_from[l] = least_from[l + 1].min(before[l].unwrap_or(u64::MAX));
    }
    let (mut base, mut best_alive) = (0, None);
    for at in (first..frames).step_by(block) {
        let mut sweep = Sweep::new(plan, at..frames.min(at + block));
        let lowest = least_from[at].min(best_alive.map_or(u64::MAX, |best| base + best));
        if lowest == u64::MAX {
            break;
        }
        sweep.position = (at - first) as u64;
        sweep.offset = if best_alive.is_some() { lowest - base } else { 0 };
        base = lowest;
        sweep.finish = if sweep.frames.end < frames { Finish::Keep } else { Finish::Close };
        for group in 0..plan.groups.len() {
            let entry = |l: usize| Some(Entry { group, frame: l - at, score: before[l]? - base });
            sweep.entries.extend(sweep.frames.clone().filter_map(entry));
        }
        if sweep.entries.iter().any(|entry| entry.score > config.max_score()) {
            return Err(Error::Saturated { score_bits: config.score_bits });
        }
        let outcome = engine.sweep(task.input, &[sweep])?.remove(0);
        best_alive = outcome.summary.map(|summary| summary.best);
        for (group, ends) in outcome.ends.iter().enumerate() {
            for (frame, &end) in (at..).zip(ends) {
                let word = match end {
                    End::Exact { score, template, start: Some(start) } => {
                        let from = first + start as usize;
                        let score = base + score - before[from].unwrap_or(0);
                        (from, End::Exact { score, template, start: None })
                    }
                    // Its start is lost. The earliest gives the most cautious bound.
                    End::Saturated => (first, End::Saturated),
                    _ => continue,
                };
                found(group, frame, word);
            }
        }
    }
    Ok(())
}
