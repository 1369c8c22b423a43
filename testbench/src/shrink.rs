//! Makes a failing case as small and plain as it will go.

use warpline_dp::{Finish, Frames};
use warpline_sim::Stalls;
use warpline_spec::Penalties;

use crate::Case;

/// Each try runs the case on the engine. This bounds the time that takes on a slow board.
const MOST_TRIES: usize = 5000;

/// Changes the nth thing of one kind. `None` if there is no nth. It may leave the case as it
/// was, or make one that the golden model refuses.
type Edit = fn(&mut Case, usize) -> Option<()>;

/// The edits that take most away come first.
const EDITS: &[Edit] = &[
    drop_stalls_or_reset,
    drop_sweep,
    drop_use,
    drop_group,
    drop_template,
    halve_sweep,
    trim_sweep,
    simplify_sweep,
    simplify_plan,
    trim_template,
    drop_entry,
    zero_entry,
    zero_frame,
];

/// Keeps each edit after which the case still `fails`, until none is left.
pub fn shrink(mut case: Case, mut fails: impl FnMut(&Case) -> bool) -> Case {
    let (mut tries, mut text) = (0, case.to_string());
    loop {
        let at_start = text.clone();
        for edit in EDITS {
            let mut n = 0;
            while tries < MOST_TRIES {
                let mut smaller = case.clone();
                if edit(&mut smaller, n).is_none() {
                    break;
                }
                // An edit that does not show is no gain.
                let new_text = smaller.to_string();
                tries += usize::from(new_text != text);
                match new_text != text && fails(&smaller) {
                    true => (case, text) = (smaller, new_text),
                    false => n += 1,
                }
            }
        }
        if text == at_start {
            return case;
        }
    }
}

fn drop_stalls_or_reset(case: &mut Case, n: usize) -> Option<()> {
    match n {
        0 => case.reset_percent = None,
        1 => case.stalls = Stalls::default(),
        _ => return None,
    }
    Some(())
}

/// Counts from the last sweep, on which no other depends.
fn drop_sweep(case: &mut Case, n: usize) -> Option<()> {
    case.owned_sweeps.remove(case.owned_sweeps.len().checked_sub(n + 1)?);
    Some(())
}

fn drop_use(case: &mut Case, mut n: usize) -> Option<()> {
    for group in case.plans.iter_mut().flat_map(|plan| &mut plan.groups) {
        if n < group.len() {
            group.remove(n);
            return Some(());
        }
        n -= group.len();
    }
    None
}

fn drop_group(case: &mut Case, n: usize) -> Option<()> {
    let plans = case.plans.iter().enumerate();
    let mut groups =
        plans.flat_map(|(index, plan)| (0..plan.groups.len()).map(move |g| (index, g)));
    let (plan, group) = groups.nth(n)?;
    case.plans[plan].groups.remove(group);
    for owned in case.owned_sweeps.iter_mut().filter(|owned| owned.plan == plan) {
        owned.entries.retain(|entry| entry.group != group);
        owned.entries.iter_mut().for_each(|entry| entry.group -= usize::from(entry.group > group));
    }
    Some(())
}

fn drop_template(case: &mut Case, n: usize) -> Option<()> {
    (n < case.templates.len()).then(|| case.templates.remove(n))?;
    for group in case.plans.iter_mut().flat_map(|plan| &mut plan.groups) {
        group.retain(|&template| template != n);
        group.iter_mut().for_each(|template| *template -= usize::from(*template > n));
    }
    Some(())
}

fn halve_sweep(case: &mut Case, n: usize) -> Option<()> {
    let frames = case.owned_sweeps.get(n / 2)?.frames.len();
    cut_sweep(case, n, frames / 2)
}

fn trim_sweep(case: &mut Case, n: usize) -> Option<()> {
    cut_sweep(case, n, 1)
}

/// Takes frames from the end of sweep n / 2 if n is even, and from its start if not.
fn cut_sweep(case: &mut Case, n: usize, frames: usize) -> Option<()> {
    let (owned, from_start) = (case.owned_sweeps.get_mut(n / 2)?, n % 2 == 1);
    let frames = frames.min(owned.frames.len() - 1);
    match from_start != owned.backwards {
        true => owned.frames.start += frames,
        false => owned.frames.end -= frames,
    }
    let skipped = if from_start { frames } else { 0 };
    let kept = skipped..skipped + owned.frames.len();
    owned.entries.retain(|entry| kept.contains(&entry.frame));
    owned.entries.iter_mut().for_each(|entry| entry.frame -= skipped);
    Some(())
}

fn simplify_sweep(case: &mut Case, n: usize) -> Option<()> {
    let owned = case.owned_sweeps.get_mut(n / 4)?;
    match n % 4 {
        0 => owned.offset = 0,
        1 => owned.beam = None,
        2 => (owned.last_frame_only, owned.quiet) = (false, false),
        _ => owned.finish = Finish::Close,
    }
    Some(())
}

fn simplify_plan(case: &mut Case, n: usize) -> Option<()> {
    let plan = case.plans.get_mut(n / 2)?;
    match n % 2 {
        0 => (plan.window, plan.window_delay) = (None, 0),
        _ => plan.penalties = Penalties::default(),
    }
    Some(())
}

fn trim_template(case: &mut Case, n: usize) -> Option<()> {
    let template = case.templates.get_mut(n / 2)?;
    let kept = template.iter().skip(n % 2).take(template.len().saturating_sub(1));
    *template = Frames::new(template.lanes(), kept.flatten().copied().collect());
    Some(())
}

fn drop_entry(case: &mut Case, mut n: usize) -> Option<()> {
    for owned in &mut case.owned_sweeps {
        if n < owned.entries.len() {
            owned.entries.remove(n);
            return Some(());
        }
        n -= owned.entries.len();
    }
    None
}

fn zero_entry(case: &mut Case, n: usize) -> Option<()> {
    case.owned_sweeps.iter_mut().flat_map(|owned| &mut owned.entries).nth(n)?.score = 0;
    Some(())
}

fn zero_frame(case: &mut Case, mut n: usize) -> Option<()> {
    for frames in case.templates.iter_mut().chain([&mut case.input]) {
        if n < frames.len() {
            let mut values: Vec<_> = frames.iter().flatten().copied().collect();
            values[n * frames.lanes()..][..frames.lanes()].fill(0);
            *frames = Frames::new(frames.lanes(), values);
            return Some(());
        }
        n -= frames.len();
    }
    None
}
