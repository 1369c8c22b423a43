//! The distance between two whole series, and the path that gives it: DTW as in a textbook.
//!
//! The engine computes the distance, but keeps no path. So the host runs the same step again to
//! find one, and the two distances must agree. The host keeps one byte for each point inside
//! the window, which says which move won there, and scores for only the last few columns.

use std::collections::VecDeque;
use std::ops::Range;

use warpline_spec::{Config, Move, Normalization, Penalties, Step};

use crate::{Band, End, Engine, Error, Frames, Plan, Sweep, distance};

/// The most points whose move is remembered, at a byte each.
const MOST_POINTS: u64 = 1 << 30;
const NO_PATH: u64 = u64::MAX;

/// The best way to warp one series onto another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alignment {
    /// The best path's total cost g(I, J), with the weights that the step's paper gives. For
    /// `velichko-zagoruyko` it is a similarity, so higher is better.
    pub distance: f64,
    /// That cost divided by the step's N, such as I + J, so that series of different lengths can
    /// be compared.
    pub normalized: f64,
    /// The points `[i, j]` of the path, from `[0, 0]`. A move that spans several points lists each
    /// one whose distance it counts.
    pub path: Vec<[usize; 2]>,
}

/// Converts an engine's integer score over `input_frames` to the units of the step's paper.
pub(crate) fn paper_units(config: &Config, score: u64, input_frames: usize) -> f64 {
    match config.step.normalization() {
        Normalization::Similarity => {
            input_frames as f64 - score as f64 / config.max_distance() as f64
        }
        _ => score as f64 / config.step.scale() as f64,
    }
}

/// Aligns input `a` with template `b`, under the engine's step. A `window` keeps the path to
/// |i − j| ≤ `window`.
///
/// That no path exists is an answer, not a failure. It is `Ok(Err(reason))`, and the reason says
/// what would allow one.
///
/// # Errors
///
/// - [`Error::Misuse`] if either series is empty, or does not suit the engine's configuration.
/// - [`Error::PlaneTooLarge`] if more than 2³⁰ points lie inside the window.
/// - [`Error::Saturated`] if the distance overflows the engine's scores.
/// - [`Error::Mismatch`] if the engine's distance is not that of the host's path.
/// - Any error of [`Engine::load`] or [`Engine::sweep`].
pub fn align(
    engine: &mut dyn Engine,
    a: &Frames,
    b: &Frames,
    window: Option<usize>,
    penalties: Penalties,
) -> Result<Result<Alignment, String>, Error> {
    let config = *engine.config();
    if a.is_empty() {
        return Err(Error::Misuse("the input has no frames"));
    }
    engine.load(std::slice::from_ref(b))?;
    let stretched =
        (config.step.normalization() == Normalization::Stretched).then(|| a.stretched(b.len()));
    let input = stretched.as_ref().unwrap_or(a);
    let plan = Plan { groups: vec![vec![0]], window, window_delay: 0, penalties };
    let sweep = Sweep { last_frame_only: true, ..Sweep::anchored(&plan, 0..input.len()) };
    let band = Band::of(config.step, &sweep);
    let rows: Vec<_> = (0..input.len() as u64)
        .map(|i| band.rows(i))
        .map(|rows| rows.start.min(b.len())..rows.end.min(b.len()))
        .collect();
    if !rows[input.len() - 1].contains(&(b.len() - 1)) {
        return Ok(Err(why_no_path(config.step, a.len(), b.len(), window)));
    }
    let points = rows.iter().map(|rows| rows.len() as u64).sum();
    if points > MOST_POINTS {
        return Err(Error::PlaneTooLarge { points, limit: MOST_POINTS });
    }

    let score = match engine.sweep(input, &[sweep])?[0].ends[0][0] {
        End::Exact { score, .. } => score,
        End::Saturated => return Err(Error::Saturated { score_bits: config.score_bits }),
        End::NoPath => return Ok(Err(why_no_path(config.step, a.len(), b.len(), window))),
    };
    let (own_score, winners) =
        Plane { config, penalties, recent: VecDeque::new() }.fill(input, b, &rows);
    if own_score != score {
        let (engine, place) = (engine.name().into(), "the distance of the best path".into());
        return Err(Error::Mismatch {
            engine,
            place,
            got: score.to_string(),
            expected: own_score.to_string(),
        });
    }
    let mut path = trace_back(config.step, &winners, &rows, b.len());
    if stretched.is_some() {
        path.iter_mut().for_each(|[i, _]| *i = a.stretched_index(*i, b.len()));
    }
    let distance = paper_units(&config, score, a.len());
    Ok(Ok(Alignment {
        distance,
        normalized: distance / config.step.normalizer(a.len(), b.len()) as f64,
        path,
    }))
}

#[derive(Clone, Copy)]
struct Point {
    d: u64,
    g: u64,
    repeatable: bool,
}

struct Plane {
    config: Config,
    penalties: Penalties,
    /// The newest column first, each with its lowest row.
    recent: VecDeque<(usize, Vec<Point>)>,
}

impl Plane {
    fn point(&self, back_i: usize, j: usize, back_j: usize) -> Option<Point> {
        let (lowest, points) = self.recent.get(back_i)?;
        points.get(j.checked_sub(back_j + lowest)?).copied()
    }

    /// The score of row `j` of the newest column by move `m`, if that move is allowed.
    fn score_by_move(&self, m: &Move, j: usize) -> Option<u64> {
        let origin = self.point(m.back_i, j, m.back_j).filter(|origin| origin.g != NO_PATH)?;
        if (j == 0 && !m.on_first_frame) || !(m.repeats || origin.repeatable) {
            return None;
        }
        let start = origin.g + self.penalties.of(m.penalty, self.config.max_distance());
        m.terms.iter().try_fold(start, |sum, term| {
            Some(sum + term.weight * self.point(term.back_i, j, term.back_j)?.d)
        })
    }

    /// Returns g(I, J), and for each column the move that won at each of its `rows`.
    fn fill(mut self, a: &Frames, b: &Frames, rows: &[Range<usize>]) -> (u64, Vec<Box<[u8]>>) {
        let (moves, mut winners) = (self.config.step.moves(), Vec::new());
        for (i, rows) in rows.iter().enumerate() {
            let point = |j| Point {
                d: distance(&self.config, a.frame(i), b.frame(j)),
                g: NO_PATH,
                repeatable: true,
            };
            self.recent.truncate(moves.iter().map(|m| m.back_i).max().unwrap_or(0));
            self.recent.push_front((rows.start, rows.clone().map(point).collect()));
            let column = rows.clone().map(|j| {
                let offers = moves
                    .iter()
                    .zip(0u8..)
                    .filter_map(|(m, index)| Some((self.score_by_move(m, j)?, index)));
                let (g, winner) = offers.min().unwrap_or((NO_PATH, 0));
                let point = &mut self.recent[0].1[j - rows.start];
                point.g =
                    if (i, j) == (0, 0) { self.config.step.first_weight() * point.d } else { g };
                point.repeatable = moves[usize::from(winner)].repeats;
                winner
            });
            winners.push(column.collect());
        }
        (self.point(0, b.len() - 1, 0).map_or(NO_PATH, |point| point.g), winners)
    }
}

fn trace_back(
    step: Step,
    winners: &[Box<[u8]>],
    rows: &[Range<usize>],
    template_frames: usize,
) -> Vec<[usize; 2]> {
    let (mut i, mut j, mut path) = (winners.len() - 1, template_frames - 1, Vec::new());
    while (i, j) != (0, 0) {
        let m = step.moves()[usize::from(winners[i][j - rows[i].start])];
        let passed = m.terms.iter().rev().skip(1).filter(|term| term.weight > 0);
        path.push([i, j]);
        path.extend(passed.map(|term| [i - term.back_i, j - term.back_j]));
        (i, j) = (i - m.back_i, j - m.back_j);
    }
    path.push([0, 0]);
    path.reverse();
    path
}

/// Explains to the user why `a` input frames cannot be aligned with `b` template frames.
fn why_no_path(step: Step, a: usize, b: usize, window: Option<usize>) -> String {
    let (across, mut causes) = (a - 1, Vec::new());
    let sloped = || step.moves().iter().filter(|m| m.back_i > 0);
    let mut least = 1 + sloped().map(|m| (across * m.back_j).div_ceil(m.back_i)).min().unwrap_or(0);
    if step.moves().iter().any(|m| !m.repeats) {
        least = 1 + across / 2;
    } else if step.moves().iter().any(|m| !m.on_first_frame) {
        least = least.max(a.min(2));
    }
    let most = 1 + sloped().map(|m| across * m.back_j / m.back_i).max().unwrap_or(0);
    let too_steep = !step.climbs_freely() && !(least..=most).contains(&b);
    if too_steep {
        causes.push(format!("the slope limit of {step} lets {a} frames match from {least} to {most}; --step symmetric-p0 has no such limit"));
    }
    if let Some(window) = window.filter(|&window| a.abs_diff(b) > window) {
        causes.push(format!("the window of {window} is less than their difference; use --window {} or more, or --window none", a.abs_diff(b)));
    }
    if causes.is_empty() {
        causes.push(format!(
            "the slope rule of {step} looks only at each point's best path, and none of those reaches the end; --step sakoe-chiba-1973 has no such rule"
        ));
    }
    format!("A has {a} frames and B has {b}, and {}", causes.join(". Also, "))
}
