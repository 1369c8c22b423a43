//! Word spotting and word-by-word recognition, after Myers, Rabiner and Rosenberg (1981).
//!
//! To *spot* a keyword is to find it anywhere in an input, with no account of the rest. A *warp*
//! is one DTW match of one template. The weights of the paper's step add up to the template's
//! length, whatever stretch of input a path covers. So matches of different lengths can be
//! compared, and one warp can try a whole region of starts at once.

use std::ops::Range;

use warpline_spec::{Config, Normalization, Penalties, Step};

use crate::error::step_names;
use crate::phrase::level::each_word;
use crate::phrase::{Phrase, Task, Word};
use crate::{End, Engine, Entry, Error, Frames, Plan, Sweep, distance};

/// How to search for a keyword's start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every start at once, with no limit but the step's slopes.
    Exact,
    /// One warp for each region of 2R + 1 starts, kept within R of the diagonal (eq. 13).
    FixedRange {
        /// The paper's R.
        range: usize,
    },
    /// One warp for each region of starts, kept near its own best path (eq. 14).
    LocalMinimum(SearchRegion),
}

/// How wide each local-minimum warp searches, and how far apart the warps start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchRegion {
    /// ε: a warp looks this far to each side of its last minimum.
    pub epsilon: usize,
    /// δ: the frames between the centres of two warps. Up to 2ε + 1, no start is missed.
    pub spacing: usize,
}

/// The first name of [`SearchRegion`]. It has nothing to do with [`crate::Band`].
pub use SearchRegion as Band;

/// A stretch of the input that one template matches.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The template's index.
    pub template: usize,
    /// The input frames.
    pub frames: Range<usize>,
    /// The match's score divided by the step's N, so that matches of any length can be compared.
    pub normalized: f64,
}

fn normalises_by_template(step: Step) -> bool {
    step.normalization() == Normalization::Template
}

impl Method {
    /// Checks that the method can run with this step, on an array or not.
    ///
    /// # Errors
    ///
    /// [`Error::NeedsSoftware`] for the local minimum on an array. [`Error::StepUnsuited`] if the
    /// step's scores cannot be compared between matches of different lengths.
    pub fn check(self, step: Step, on_array: bool) -> Result<(), Error> {
        let refuse = |method, why, usable: fn(Step) -> bool| match usable(step) {
            true => Ok(()),
            false => Err(Error::StepUnsuited { method, step, why, usable: step_names(usable) }),
        };
        match self {
            Method::LocalMinimum(_) if on_array => Err(Error::NeedsSoftware),
            Method::LocalMinimum(_) => refuse(
                "the local-minimum method",
                "its weights must add up to the template's length",
                normalises_by_template,
            ),
            _ => {
                let why = step.why_it_cannot_split().unwrap_or_default();
                refuse("spotting", why, |step| {
                    step.splits_phrases() || normalises_by_template(step)
                })
            }
        }
    }
}

/// Finds matches of templates anywhere in an input. The caller decides which are good enough.
pub struct Spotter<'a> {
    /// The templates of the keywords.
    pub templates: &'a [Frames],
    /// How to search for their starts.
    pub method: Method,
    /// Used by steps that have penalties.
    pub penalties: Penalties,
}

impl Spotter<'_> {
    /// Returns the best match of each template that ends at each frame, where the method finds one.
    /// Also returns how many points (i, j) the host visited, beyond those that the engine counts.
    ///
    /// `filler` has a cost for each input frame: that of explaining it as anything but a keyword.
    /// With a step whose weights add up to the input's length, a short match would beat every
    /// longer one. So each frame before a match's start is charged its filler, and starts compete
    /// fairly.
    ///
    /// # Errors
    ///
    /// Those of [`Method::check`]; [`Error::NeedsLinks`] if the engine cannot say where a match
    /// began; [`Error::Saturated`] if the filler overflows its scores; and any error of
    /// [`Engine::load`] or [`Engine::sweep`].
    pub fn candidates(
        &self,
        engine: &mut dyn Engine,
        input: &Frames,
        filler: &[u64],
    ) -> Result<(Vec<Candidate>, u64), Error> {
        let config = *engine.config();
        self.method.check(config.step, !engine.capabilities().moving_band)?;
        if config.link_bits == 0 {
            return Err(Error::NeedsLinks);
        }
        engine.load(self.templates)?;
        let charged = |frame: usize| {
            if normalises_by_template(config.step) {
                0
            } else {
                filler[frame] * config.step.scale()
            }
        };
        let mut before = vec![0];
        (0..input.len()).for_each(|frame| before.push(before[frame] + charged(frame)));
        let mut plan = Plan {
            groups: (0..self.templates.len()).map(|template| vec![template]).collect(),
            penalties: self.penalties,
            ..Plan::default()
        };
        let candidate = |Word { template, frames, score }| {
            let weight = config.step.normalizer(frames.len(), self.templates[template].len())
                as u64
                * config.step.scale();
            Candidate { template, frames, normalized: score as f64 / weight as f64 }
        };
        let (mut words, mut host_updates) = (Vec::new(), 0);
        match self.method {
            Method::Exact => {
                // Nearly every template ends at every frame, so these are made once, in place.
                let none = Candidate { template: 0, frames: 0..0, normalized: 0.0 };
                let mut all = vec![none; self.templates.len() * input.len()];
                let before: Vec<_> = before.into_iter().map(Some).collect();
                let task = Task::new(self.templates, input, filler);
                each_word(engine, &task, &plan, &before, |_, last, (from, end)| {
                    if let End::Exact { score, template, .. } = end {
                        let word = Word { template, frames: from..last + 1, score };
                        all[template * input.len() + last] = candidate(word);
                    }
                })?;
                all.retain(|candidate| !candidate.frames.is_empty());
                return Ok((all, 0));
            }
            Method::FixedRange { range } => {
                (plan.window, plan.window_delay) = (Some(range), range);
                words = self.fixed_range(engine, input, &plan, &before)?;
            }
            Method::LocalMinimum(SearchRegion { epsilon, spacing }) => {
                for centre in (epsilon.min(input.len().saturating_sub(1))..input.len() + epsilon)
                    .step_by(spacing.max(1))
                {
                    let warp = |template| {
                        local_minimum(
                            &config,
                            input,
                            self.templates,
                            template,
                            centre,
                            epsilon,
                            &mut host_updates,
                        )
                    };
                    words.extend((0..self.templates.len()).filter_map(warp));
                }
            }
        }
        Ok((words.into_iter().map(candidate).collect(), host_updates))
    }

    fn fixed_range(
        &self,
        engine: &mut dyn Engine,
        input: &Frames,
        plan: &Plan,
        before: &[u64],
    ) -> Result<Vec<Word>, Error> {
        let (starts, most) = (2 * plan.window_delay + 1, engine.config().max_score());
        let span = self.templates.iter().map(Frames::len).max().unwrap_or(0) + starts;
        let region = |first: usize| {
            let mut sweep = Sweep::new(plan, first..input.len().min(first + span));
            for group in 0..plan.groups.len() {
                let entry = |frame| Entry {
                    group,
                    frame,
                    score: (before[first + frame] - before[first]).min(most),
                };
                sweep.entries.extend((0..starts.min(sweep.frames.len())).map(entry));
            }
            sweep
        };
        let sweeps: Vec<_> = (0..input.len()).step_by(starts).map(region).collect();
        let mut words = Vec::new();
        for (sweep, outcome) in sweeps.iter().zip(engine.sweep(input, &sweeps)?) {
            for (group, ends) in outcome.ends.into_iter().enumerate() {
                for (to, end) in (sweep.frames.start + 1..).zip(ends) {
                    if let End::Exact { score, template, start: Some(start) } = end {
                        let score = score - sweep.entry(group, start as usize).unwrap_or(0);
                        words.push(Word {
                            template,
                            frames: sweep.frames.start + start as usize..to,
                            score,
                        });
                    }
                }
            }
        }
        Ok(words)
    }
}

/// A score, and the input frame at which its path began.
type Path = Option<(u64, usize)>;

/// One warp, a template frame at a time. Each looks at the input within `epsilon` of where
/// the frame before matched best; the first, of `centre`.
fn local_minimum(
    config: &Config,
    input: &Frames,
    templates: &[Frames],
    template: usize,
    mut centre: usize,
    epsilon: usize,
    updates: &mut u64,
) -> Option<Word> {
    // For the last few template frames, newest first: the first input frame looked at, and
    // the path to each.
    let mut rows: [(usize, Vec<Path>); 3] = Default::default();
    let mut best = None;
    for (j, b) in templates[template].iter().enumerate() {
        rows.rotate_right(1);
        let ([(first, row)], earlier) = rows.split_first_chunk_mut()?;
        *first = centre.saturating_sub(epsilon);
        row.clear();
        row.extend((*first..input.len().min(centre + epsilon + 1)).map(|i| {
            let d = distance(config, input.frame(i), b);
            // Such a step counts only the last point of each move.
            let moves = config.step.moves().iter().filter_map(|m| {
                let (first, row) = earlier.get(m.back_j.checked_sub(1)?)?;
                let (score, start) = (*row.get(i.checked_sub(m.back_i + first)?)?)?;
                Some((score + m.terms.last()?.weight * d, start))
            });
            if j == 0 {
                Some((config.step.first_weight() * d, i))
            } else {
                moves.min_by_key(|&(score, _)| score)
            }
        }));
        *updates += row.len() as u64;
        best = row
            .iter()
            .zip(*first..)
            .filter_map(|(path, i)| path.map(|(score, start)| (score, i, start)))
            .min();
        centre = best.map_or(centre, |(_, i, _)| i);
    }
    best.map(|(score, end, start)| Word { template, frames: start..end + 1, score })
}

/// Connected words, one after another: each is sought around the end of the one before,
/// by `tries` local-minimum warps (the paper's NTRY) of every template. They are centred
/// `lead` frames before that end, since isolated takes tend to overshoot it.
///
/// Where no word explains the frames better than a pause does, the search moves on. Words
/// may overlap a little, and are reported cut at the end of the one before. Also returns
/// the points visited.
///
/// # Errors
///
/// Those of [`Method::check`] for the local minimum, and of [`Engine::load`].
pub fn word_by_word(
    engine: &mut dyn Engine,
    task: &Task,
    band: SearchRegion,
    tries: usize,
    lead: usize,
) -> Result<(Phrase, u64), Error> {
    let config = *engine.config();
    Method::LocalMinimum(band).check(config.step, !engine.capabilities().moving_band)?;
    engine.load(task.templates)?;
    let pause = |frames: Range<usize>| task.pause[frames].iter().sum::<u64>() * config.step.scale();
    let (mut phrase, mut updates, mut at, mut end) = (Phrase::default(), 0, 0, 0);
    while at < task.input.len() {
        let centres = (0..tries)
            .map(|n| (at + n * band.spacing).saturating_sub(lead + (tries - 1) * band.spacing / 2));
        let warps = centres
            .flat_map(|centre| (0..task.templates.len()).map(move |template| (centre, template)));
        let found = warps.filter_map(|(centre, template)| {
            let word = local_minimum(
                &config,
                task.input,
                task.templates,
                template,
                centre,
                band.epsilon,
                &mut updates,
            )?;
            let frames = word.frames.start.max(end)..word.frames.end;
            // From here on the score is spread over the input frames that the word is given.
            let mean = word.score as f64 / task.templates[template].len() as f64;
            let score = (mean * frames.len() as f64).round() as u64;
            let cost = score + task.word_cost * config.step.scale();
            (frames.end > at && !frames.is_empty() && cost < pause(frames.clone())).then_some((
                mean,
                Word { template, frames, score },
                cost,
            ))
        });
        match found.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, word, cost)) => {
                phrase.score += pause(end..word.frames.start) + cost;
                (at, end) = (word.frames.end, word.frames.end);
                phrase.words.push(word);
            }
            None => at += band.epsilon.max(1),
        }
    }
    phrase.score += pause(end..task.input.len());
    Ok((phrase, updates))
}
