//! Makes random cases, biased so that ties, overflows and full memories are common.

use std::ops::Range;

use fastrand::Rng;
use warpline_dp::{Entry, Finish, Frames, Plan};
use warpline_sim::Stalls;
use warpline_spec::{Config, Penalties};

use crate::case::{Case, OwnedSweep};
use crate::grammar_cases;

impl Case {
    /// Makes a case that fits the array `config`. The same seed and configuration always give the
    /// same case.
    pub fn random(config: &Config, seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        // Few distinct values make ties; extreme ones make large distances.
        let (most, spread) = (config.max_feature() as u16, rng.u8(..4));
        let frames = |rng: &mut Rng, count: usize| {
            let feature = |_| match spread {
                0 => rng.u16(..2),
                1 => rng.u16(..4) / 3,
                2 => rng.u16(..2) * most,
                _ => rng.u16(..=most),
            };
            Frames::new(config.lanes, (0..count * config.lanes).map(feature).collect())
        };

        let fill_memory = config.depth <= 256 && rng.u8(..8) == 0;
        let longest = config.longest_word().unwrap_or(usize::MAX).min(config.column_depth);
        let mut room = config.template_frames();
        let mut templates = Vec::new();
        for _ in 0..if fill_memory { room } else { rng.usize(1..=6) } {
            // The last is for the counters' high bits.
            let usual = [1, 1, 3, 3, config.cells + 1, 4 * config.cells + 8, 64][rng.usize(..7)];
            let length = rng.usize(1..=usual).min(longest).min(room);
            if length > 0 {
                templates.push(frames(rng, length));
                room -= length;
            }
        }
        let input_frames = rng.usize(1..=8 * config.cells + 4 * config.all_cells() + 24);
        let (in_percent, out_percent) =
            [(0, 0), (0, 0), (50, 0), (0, 90), (80, 50)][rng.usize(..5)];
        let mut case = Case {
            templates,
            input: frames(rng, input_frames),
            plans: Vec::new(),
            owned_sweeps: Vec::new(),
            has_grammar: false,
            stalls: Stalls { seed: rng.u64(..), in_percent, out_percent },
            reset_percent: (rng.u8(..8) == 0).then(|| rng.u8(..100)),
        };
        if rng.u8(..4) > 0 || !grammar_cases::add_search(&mut case, config, rng) {
            (0..rng.usize(1..=3)).for_each(|_| add_run(&mut case, config, rng));
        }
        case
    }
}

/// A run of a new plan, cut at random into kept sweeps, trials and a last sweep.
fn add_run(case: &mut Case, config: &Config, rng: &mut Rng) {
    case.plans.push(plan(rng, config, &case.templates));
    let (cells, input) = (config.cells, case.input.len());
    let (entry_percent, pruned) = ([0, 5, 30, 100][rng.usize(..4)], rng.u8(..4) == 0);
    let mut resumes = false;
    loop {
        let finish = [Finish::Close, Finish::Trial, Finish::Keep, Finish::Keep][rng.usize(..4)];
        let count = match finish {
            Finish::Close => rng.usize(1..=input),
            Finish::Trial => rng.usize(1..=cells.min(input)),
            Finish::Keep if input < cells => continue,
            Finish::Keep => cells * rng.usize(1..=(input / cells).min(2 * config.chains + 1)),
        };
        let (start, plan) = (rng.usize(..=input - count), case.plans.len() - 1);
        let groups = 0..case.plans[plan].groups.len();
        case.owned_sweeps.push(OwnedSweep {
            plan,
            resumes,
            frames: start..start + count,
            backwards: rng.u8(..4) == 0,
            offset: if rng.bool() { score(rng, config) } else { 0 },
            beam: (pruned && rng.bool())
                .then(|| score(rng, config) + rng.u64(..=4 * config.max_distance())),
            entries: entries(rng, config, groups, count, !resumes, entry_percent),
            finish,
            last_frame_only: rng.u8(..6) == 0,
            quiet: rng.u8(..12) == 0,
            ends_batch: rng.u8(..4) == 0,
        });
        resumes |= finish == Finish::Keep;
        if finish == Finish::Close {
            return;
        }
    }
}

fn score(rng: &mut Rng, config: &Config) -> u64 {
    let most = config.max_score();
    match rng.u8(..8) {
        0 => most - rng.u64(..=most.min(config.max_distance())),
        1 => rng.u64(..=most),
        _ => rng.u64(..4),
    }
}

fn entries(
    rng: &mut Rng,
    config: &Config,
    groups: Range<usize>,
    frames: usize,
    fresh: bool,
    percent: u8,
) -> Vec<Entry> {
    let mut entries = Vec::new();
    for group in groups {
        for frame in 0..frames {
            if (fresh && frame == 0 && rng.u8(..8) > 0) || rng.u8(..100) < percent {
                entries.push(Entry { group, frame, score: score(rng, config) });
            }
        }
    }
    entries
}

fn plan(rng: &mut Rng, config: &Config, templates: &[Frames]) -> Plan {
    let mut groups = vec![Vec::new(); rng.usize(1..=4)];
    let mut room = config.column_depth;
    for _ in 0..rng.usize(1..=2 * templates.len()) {
        let (template, group) = (rng.usize(..templates.len()), rng.usize(..groups.len()));
        if let Some(left) = room.checked_sub(templates[template].len()) {
            groups[group].push(template);
            room = left;
        }
    }
    let window =
        [None, None, Some(rng.usize(..3)), Some(rng.usize(..3 * config.cells + 8))][rng.usize(..4)];
    Plan {
        groups,
        window,
        window_delay: window.filter(|_| rng.bool()).map_or(0, |window| rng.usize(..=window)),
        penalties: penalties(rng),
    }
}

pub fn penalties(rng: &mut Rng) -> Penalties {
    let mut penalty = || [0, 1, 2, u8::MAX, rng.u8(..)][rng.usize(..5)];
    Penalties { repeat: penalty(), skip: penalty() }
}
