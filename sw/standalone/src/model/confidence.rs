//! A word's log odds. These are the computer's terms, with each division rounded down.

use super::path::{self, Path, mean, weighted_mean};
use super::search::{Heard, distance, moves};
use crate::contents::{Contents, Setting, TERM_NAMES, Template};
use crate::rules::CONTEXT;
use crate::rules::terms::*;

/// A word that has been weighed without regard to its neighbours.
pub struct Weighed {
    /// All but the last of the terms.
    pub terms: Vec<i32>,
    pub distance: i32,
    /// In 4,096ths.
    alone: i32,
    length: i32,
    peak: i32,
    /// The log odds, in 4,096ths, that a neighbour allows it, but for its stray speech.
    allowance: i32,
    /// From 0 to 16: how far it is believed, when it is the next word.
    belief: i32,
    /// The same when it is the word before, which depends on the run of words that led to it.
    belief_in_run: i32,
    /// How much each frame beside it is speech, going outwards.
    before: Vec<i32>,
    after: Vec<i32>,
}

/// A word's stray speech on one side, and in 256ths how surely it runs into a neighbour there.
#[derive(Clone, Copy)]
pub struct Side(i32, i32);

/// In 16ths, by straight lines between the powers of two.
fn log2(value: usize) -> i32 {
    let whole = value.max(1).ilog2();
    (16 * whole as usize + ((16 * value.max(1)) >> whole) - 16) as i32
}

/// From 0 to 16: how surely a frame is speech that is no fainter than `least`.
fn speech_above(heard: &Heard, least: i32) -> i32 {
    let too_faint = (least - i32::from(heard.frame.loudness)).max(0);
    (i32::from(heard.frame.speech).min(48) + 16 - 2 * too_faint).clamp(0, 64) / 4
}

/// The least cost of the frames as a pause, the template and a pause.
fn best_total(contents: &Contents, template: &Template, frames: &[Heard]) -> i32 {
    let (mut before, mut after) = (0, NO_PATH);
    let mut column = vec![NO_PATH; template.frames.len()];
    for heard in frames {
        for (row, frame) in template.frames.iter().enumerate().rev() {
            let from = moves(contents, row).map(|(from, penalty)| column[from] + penalty).min();
            column[row] = from.unwrap_or(before) + distance(&heard.frame.lanes, frame);
        }
        before += heard.silence_cost;
        after = (after + heard.silence_cost).min(column[column.len() - 1]);
    }
    after.min(FARTHEST / 16 * frames.len() as i32)
}

fn weighted_sum<'a>(terms: &[i32], weights: impl IntoIterator<Item = &'a i16>) -> i32 {
    let products =
        terms.iter().zip(weights).map(|(term, &weight)| term.wrapping_mul(weight.into()));
    products.fold(0, i32::wrapping_add)
}

/// From 0 to 16, for log odds in 4,096ths.
fn belief(contents: &Contents, log_odds: i32) -> i32 {
    let hope = (log_odds >> 8) - contents.setting(Setting::Hopeless);
    (hope.wrapping_mul(contents.setting(Setting::BeliefSlope)) >> 12).clamp(0, 16)
}

/// Weighs the word `word`, which was heard in `inside`.
pub fn weigh(contents: &Contents, word: usize, [before, inside, after]: [&[Heard]; 3]) -> Weighed {
    let (own, others): (Vec<_>, Vec<_>) =
        contents.templates_by_word().partition(|some| some[0].word == word);
    let total = |template: &Template| best_total(contents, template, inside);
    let mean_distance =
        |takes: &[Template]| 16 * takes.iter().map(total).min().unwrap_or(0) / inside.len() as i32;
    let distance = mean_distance(own[0]);
    let mut takes = Vec::from_iter(own[0]);
    takes.sort_by_cached_key(|take| total(take));
    let paths = takes.iter().take(PATHS).filter_map(|take| Path::through(contents, take, inside));
    let margin = |other: &&[Template]| mean_distance(other) - distance;
    let mut margins: Vec<_> = others.iter().map(margin).chain([WIDEST_MARGIN; 3]).collect();
    margins.sort_unstable();

    let loudness = |heard: &Heard| i32::from(heard.frame.loudness);
    let mut by_loudness: Vec<_> = inside.iter().map(loudness).collect();
    by_loudness.sort_unstable();
    let peak = by_loudness[inside.len() - 3];
    let doubt_if_loud = |heard: &Heard| {
        (16 * i32::from(heard.frame.doubt), 1 + speech_above(heard, peak - LOUD_RANGE))
    };
    let change = |three: &[Heard]| self::distance(&three[0].frame.lanes, &three[2].frame.lanes);
    let doubt = weighted_mean(inside.iter().map(doubt_if_loud));
    let mut terms = vec![
        distance.min(contents.setting(Setting::Far)),
        mean(margins.into_iter().take(3)),
        doubt,
        (i32::from(contents.words[word].doubt) - doubt).max(0),
        mean(inside.iter().map(|heard| 16 * heard.nearest.min(FARTHEST_SOUND))),
        mean(inside.iter().map(|heard| i32::from(heard.frame.speech).clamp(-48, 48))),
        (peak - mean(before.iter().chain(after).map(loudness))).clamp(0, 100),
        log2(inside.len().min(50)),
        mean(inside.windows(3).map(|three| 16 * change(three).min(FASTEST_MOVEMENT))),
    ];
    terms.extend(path::terms(paths.min_by_key(|path| path.total)));

    let prior = 16 * i32::from(contents.words[word].prior);
    let alone = weighted_sum(&terms, &contents.term_weights).wrapping_add(prior);
    let allowance = weighted_sum(&terms, &contents.allowance_weights);
    let stray = |heard: &Heard| speech_above(heard, peak - STRAY_RANGE);
    Weighed {
        terms,
        distance,
        alone,
        length: inside.len() as i32,
        peak,
        allowance: allowance.wrapping_add(16 * i32::from(contents.words[word].allowance)),
        belief: belief(contents, alone),
        belief_in_run: 0,
        before: before.iter().rev().map(stray).collect(),
        after: after.iter().map(stray).collect(),
    }
}

impl Weighed {
    /// `neighbour` is the belief in the word on that side, its peak, and the frames between the two.
    fn side(&self, speech: &[i32], neighbour: Option<(i32, i32, u64)>) -> Side {
        let near = neighbour.filter(|&(.., gap)| gap < CONTEXT as u64);
        let (belief, louder, gap) =
            near.map_or((0, 0, 0), |(belief, peak, gap)| (belief, peak - self.peak, gap));
        let share = |away: u64| if away < gap { 16 } else { 16 - belief };
        let unexplained: i32 = (0..).zip(speech).map(|(away, speech)| share(away) * speech).sum();
        Side(unexplained / self.length, belief * (OTHER_TALKER - louder).clamp(0, 16))
    }

    /// Takes note of the word before, and returns that side.
    pub fn follow(&mut self, contents: &Contents, previous: Option<(&Weighed, u64)>) -> Side {
        let neighbour = previous.map(|(other, gap)| (other.belief_in_run, other.peak, gap));
        let side = self.side(&self.before, neighbour);
        let allowance = self.allowance.clamp(0, contents.setting(Setting::GreatestAllowance));
        let gained = allowance * side.1 / 128 - 256 * RUN_HANDICAP;
        self.belief_in_run = belief(contents, self.alone.wrapping_add(gained));
        side
    }

    /// Its stray speech and how many allowances it gets in 256ths, and its whole log odds.
    pub fn in_context(
        &self,
        contents: &Contents,
        before: Side,
        next: Option<(&Weighed, u64)>,
    ) -> ([i32; 2], i32) {
        let after = self.side(&self.after, next.map(|(next, gap)| (next.belief, next.peak, gap)));
        let joined = before.1 + after.1 + 2 * before.1.min(after.1);
        let stray = (before.0 + after.0) / 4;
        let with_stray = |sum: i32, weights: &[i16; TERM_NAMES.len()]| {
            sum.wrapping_add(weighted_sum(&[stray], weights.last()))
        };
        let allowance = with_stray(self.allowance, &contents.allowance_weights);
        let allowed =
            allowance.clamp(0, contents.setting(Setting::GreatestAllowance)) * joined / 256;
        ([stray, joined], with_stray(self.alone, &contents.term_weights).wrapping_add(allowed))
    }
}
