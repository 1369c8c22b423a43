//! Isolated words: each template's best match to one utterance, ranked.
//!
//! An engine reports only the best template of a group, so here each template is a group of its
//! own. If a template whose score saturated could have come first, that is an error.

use std::ops::Range;

use warpline_spec::{Config, Normalization};

use super::Task;
use super::level::level;
use crate::align::paper_units;
use crate::{End, Engine, Error, Frames, Plan, Sweep};

/// How well one template explains the input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The template's index.
    pub template: usize,
    /// The input frames that it covers.
    pub frames: Range<usize>,
    /// The word's time-normalised distance g / N, in the paper's units.
    pub normalized: f64,
    /// The same over the whole input, pauses included. Matches are ranked by this.
    pub overall: f64,
}

fn plan(task: &Task) -> Result<Plan, Error> {
    let all = 0..task.templates.len();
    let listed = task.shortlist.map_or_else(|| all.clone().collect(), <[usize]>::to_vec);
    if !listed.iter().all(|template| all.contains(template)) {
        return Err(Error::Misuse("the shortlist names a template that is not there"));
    }
    let groups = listed.into_iter().map(|template| vec![template]).collect();
    Ok(Plan { groups, window: task.window, window_delay: 0, penalties: task.penalties })
}

/// Turns a word end into a match. The word covers `frames`, and the pauses around it cost
/// `pauses`. The flag says whether its score is exact, and not just a lower bound.
fn measure(
    config: &Config,
    task: &Task,
    template: usize,
    frames: Range<usize>,
    end: End,
    pauses: u64,
) -> Option<(Match, bool)> {
    let score = match end {
        End::Exact { score, .. } => score,
        End::Saturated => config.max_score() + 1,
        End::NoPath => return None,
    };
    let per_frame = |score: u64, frames: usize| {
        let rows = task.templates[template].len();
        let (g, n) =
            (paper_units(config, score, frames), config.step.normalizer(frames, rows) as f64);
        match config.step.normalization() {
            // A similarity from 0 to 1, turned back into a distance.
            Normalization::Similarity => (1.0 - g / n) * config.max_distance() as f64,
            _ => g / n,
        }
    };
    let (normalized, overall) =
        (per_frame(score, frames.len()), per_frame(score + pauses, task.input.len()));
    Some((Match { template, frames, normalized, overall }, end != End::Saturated))
}

fn ranked(config: &Config, mut matches: Vec<(Match, bool)>) -> Result<Vec<Match>, Error> {
    matches.sort_by(|a, b| a.0.overall.total_cmp(&b.0.overall));
    match matches.first() {
        Some((_, false)) => Err(Error::Saturated { score_bits: config.score_bits }),
        _ => Ok(matches.into_iter().filter_map(|(found, exact)| exact.then_some(found)).collect()),
    }
}

/// The whole input against each whole template (Sakoe and Chiba, 1978), with any step
/// and window. Returns the templates that have a path, best first.
///
/// # Errors
///
/// [`Error::Misuse`] if the shortlist names a missing template, [`Error::Saturated`] if the best
/// match may have overflowed, and any error of [`Engine::load`] or [`Engine::sweep`].
pub fn isolated(engine: &mut dyn Engine, task: &Task) -> Result<Vec<Match>, Error> {
    let (config, plan, frames) = (*engine.config(), plan(task)?, 0..task.input.len());
    engine.load(task.templates)?;
    if frames.is_empty() {
        return Ok(Vec::new());
    }
    let ends: Vec<End> = if config.step.normalization() == Normalization::Stretched {
        // Each template needs the input at its own length, so each is a run of its own.
        let plans: Vec<_> = plan
            .groups
            .iter()
            .map(|group| Plan { groups: vec![group.clone()], ..plan.clone() })
            .collect();
        let (mut values, mut sweeps) = (Vec::new(), Vec::new());
        for plan in &plans {
            let template = &task.templates[plan.groups[0][0]];
            let first = values.len() / config.lanes;
            values.extend(task.input.stretched(template.len()).values());
            sweeps.push(Sweep {
                last_frame_only: true,
                ..Sweep::anchored(plan, first..first + template.len())
            });
        }
        engine
            .sweep(&Frames::new(task.input.lanes(), values), &sweeps)?
            .iter()
            .map(|outcome| outcome.ends[0][0])
            .collect()
    } else {
        let sweep = Sweep { last_frame_only: true, ..Sweep::anchored(&plan, frames.clone()) };
        engine.sweep(task.input, &[sweep])?[0].ends.concat()
    };
    let matches = ends
        .into_iter()
        .zip(plan.groups.concat())
        .filter_map(|(end, template)| measure(&config, task, template, frames.clone(), end, 0));
    ranked(&config, matches.collect())
}

/// Ranks the templates as [`isolated()`] does, but allows a pause of any length on either side,
/// so that each template finds its own end points.
///
/// # Errors
///
/// Those of [`isolated()`]; [`Error::NoWindow`] if the task has a window; and
/// [`Error::NeedsLinks`] or [`Error::StepCannotSplit`] if the engine cannot find word boundaries.
pub fn isolated_between_pauses(engine: &mut dyn Engine, task: &Task) -> Result<Vec<Match>, Error> {
    let config = *engine.config();
    task.plan(&config)?;
    engine.load(task.templates)?;
    let mut paused = vec![0];
    for cost in task.pause {
        paused.push(paused[paused.len() - 1] + cost * config.step.scale());
    }
    let before: Vec<_> = paused.iter().copied().map(Some).collect();
    let (plan, mut matches) = (plan(task)?, Vec::new());
    for (words, template) in
        level(engine, task, &plan, &before)?.into_iter().zip(plan.groups.concat())
    {
        let candidates = (1..).zip(words).filter_map(|(m, (from, end))| {
            let pauses = paused[from] + paused[task.input.len()] - paused[m];
            measure(&config, task, template, from..m, end, pauses)
        });
        matches.extend(candidates.min_by(|a, b| a.0.overall.total_cmp(&b.0.overall)));
    }
    ranked(&config, matches)
}
