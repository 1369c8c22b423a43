//! The CPU engine against the golden model, at every SIMD level that this processor has.

use std::ops::Range;

use fastrand::Rng;
use warpline_dp::{Cpu, Engine, Entry, Finish, Frames, Golden, Plan, Sweep};
use warpline_spec::{Config, Metric, Penalties, Step};
use warpline_testbench::{CASES_IN_A_BLOCK, Campaign, Corner, arrays};

const COMMON_STEPS: [Step; 4] =
    [Step::Bridle, Step::AsymmetricP1, Step::SymmetricP1, Step::MyersEq10Transposed];

/// An array of 16 lanes of 4 bits.
fn array(step: Step, cells: usize, score_bits: usize, link_bits: usize) -> Config {
    let mut config = Config::new(step);
    (config.cells, config.score_bits, config.link_bits) = (cells, score_bits, link_bits);
    config
}

/// Runs `blocks` blocks on each array at each level, and wants every corner but `excused`.
fn campaign(arrays: Vec<Config>, blocks: u64, excused: &[Corner]) {
    let cases = 0..blocks * CASES_IN_A_BLOCK * arrays.len() as u64;
    let campaign = Campaign { seed: 2, cases: cases.clone(), arrays };
    for level in Cpu::levels() {
        let report = campaign
            .run(1, &|config| Ok(Box::new(Cpu::at_level(*config, level)?)), &|_| {})
            .unwrap();
        if let Some(failure) = report.failure {
            panic!(
                "{level}: case {:?} on {}: {}\n{}",
                failure.numbers, failure.config, failure.difference, failure.cases[0]
            );
        }
        assert_eq!(report.tally.cases, cases.end);
        let rare = Corner::ALL.iter().copied().filter(|&corner| report.tally.reached(corner) < 20);
        assert_eq!(rare.collect::<Vec<_>>(), excused, "{level}");
    }
}

fn frames(rng: &mut Rng, count: usize, features: Range<u16>) -> Frames {
    Frames::new(16, (0..16 * count).map(|_| rng.u16(features.clone())).collect())
}

fn entering_everywhere(plan: &Plan, frames: Range<usize>) -> Sweep<'_> {
    let (mut sweep, count) = (Sweep::new(plan, frames.clone()), frames.len());
    for group in 0..plan.groups.len() {
        sweep.entries.extend((0..count).map(|frame| Entry { group, frame, score: 0 }));
    }
    sweep
}

fn compare(config: Config, templates: &[Frames], input: &Frames, sweeps: &[Sweep]) {
    let outcomes = |engine: &mut dyn Engine| {
        engine.load(templates).unwrap();
        engine.sweep(input, sweeps).unwrap()
    };
    let expected = outcomes(&mut Golden::new(config).unwrap());
    for level in Cpu::levels() {
        let found = outcomes(&mut Cpu::at_level(config, level).unwrap());
        let wrong = (0..sweeps.len()).find(|&n| found[n] != expected[n]);
        assert_eq!(wrong, None, "a sweep differs at {level} on {config}");
    }
}

#[test]
fn levels_are_chosen_by_name() {
    let (config, levels) = (Config::new(Step::Bridle), Cpu::levels());
    println!("levels: {levels:?}");
    assert_eq!(Cpu::new(config).unwrap().level(), levels[0]);
    assert_eq!(Cpu::portable(config).unwrap().level(), levels[levels.len() - 1]);
    for &level in &levels {
        assert_eq!(Cpu::at_level(config, level).unwrap().level(), level);
    }
    assert!(Cpu::at_level(config, "mmx").is_err());
    #[cfg(target_arch = "x86_64")]
    assert_eq!(levels.contains(&"avx2"), is_x86_feature_detected!("avx2"));
    assert_eq!(levels.contains(&"neon"), cfg!(target_arch = "aarch64"));
}

#[test]
fn every_level_equals_golden_on_every_step_and_metric() {
    let mut lpc = Config::new(Step::MyersEq10);
    (lpc.metric, lpc.lanes, lpc.feature_bits, lpc.cells) = (Metric::Itakura, 2, 16, 2);
    campaign([arrays(2), vec![lpc]].concat(), 1, &[Corner::Stall, Corner::Reset]);
}

#[test]
fn every_level_equals_golden_on_speech_frames_with_narrow_scores_and_links() {
    // The last three fill 32 bits to the top, and pass them by one.
    let sizes =
        [(8, 9, 4), (3, 6, 3), (4, 11, 0), (2, 12, 5), (8, 20, 10), (2, 30, 0), (4, 21, 10)];
    let on_step = |step| sizes.map(|(cells, scores, links)| array(step, cells, scores, links));
    let excused = [Corner::FullMemory, Corner::Stall, Corner::Reset];
    campaign(COMMON_STEPS.map(on_step).concat(), 1, &excused);
}

/// Random cases have a few templates. These need several bundles, each wider than a vector.
#[test]
fn every_level_equals_golden_on_large_vocabularies() {
    let rng = &mut Rng::with_seed(3);
    for (n, &step) in Step::ALL.iter().chain(&COMMON_STEPS).enumerate() {
        let (features, score_bits) = [(0..2, 7), (0..16, 11), (0..2, 33)][n % 3].clone();
        let lengths: Vec<_> = (0..90).map(|n| rng.usize(1..=if n < 75 { 5 } else { 40 })).collect();
        let templates: Vec<_> =
            lengths.iter().map(|&length| frames(rng, length, features.clone())).collect();
        let mut groups = vec![Vec::new(); [1, 3, 50][n / 3 % 3]];
        for _ in 0..130 {
            rng.choice(&mut groups).unwrap().push(rng.usize(..templates.len()));
        }
        let penalties = Penalties { repeat: 1, skip: 2 };
        let plan = Plan { groups, penalties, ..Plan::default() };
        let windowed = Plan { window: Some(6), ..plan.clone() };

        let mut sweeps: Vec<_> = (0..4).map(|l| Sweep::anchored(&windowed, l..l + 40)).collect();
        for strip in 0..6 {
            for finish in [Finish::Trial, Finish::Keep] {
                let mut sweep = entering_everywhere(&plan, 8 * strip..8 * strip + 8);
                sweep.entries.retain(|_| rng.u8(..4) == 0);
                (sweep.position, sweep.finish) = (8 * strip as u64, finish);
                (sweep.offset, sweep.beam) = (rng.u64(..3), (strip == 4).then_some(60));
                sweeps.push(sweep);
            }
        }
        compare(array(step, 8, score_bits, 6), &templates, &frames(rng, 48, features), &sweeps);
    }
}

/// A long run of `bridle` has code of its own, with cases for equal penalties, for no links, and
/// for a column in which every path is exact. Here paths also expire, saturate and are pruned.
#[test]
fn every_level_equals_golden_on_long_runs() {
    let rng = &mut Rng::with_seed(6);
    for case in 0..36 {
        let (cells, link_bits) = ([8, 7, 3][case % 3], [0, 5, 10][case / 3 % 3]);
        let config = array(Step::Bridle, cells, [9, 16][case / 9 % 2], link_bits);
        let shortest = [1, 17][case / 18];
        let templates: Vec<_> =
            (0..25 + case).map(|n| frames(rng, shortest + n * 5 % 8, 0..3)).collect();
        let mut groups = vec![Vec::new(); [1, 1, 4][rng.usize(..3)]];
        (0..templates.len()).for_each(|n| rng.choice(&mut groups).unwrap().push(n));
        let penalties = Penalties { repeat: 2, skip: 2 + rng.u8(..2) };
        let plan = Plan { groups, penalties, ..Plan::default() };

        let (mut sweeps, mut position) = (Vec::new(), 0);
        for strip in 0..16 {
            let count = cells * [1, 1, 1, 3][strip % 4];
            let mut sweep = entering_everywhere(&plan, position..position + count);
            // Old paths survive while no new ones enter.
            sweep.entries.retain(|_| !(7..12).contains(&strip) || case % 2 == 0);
            sweep.entries.iter_mut().for_each(|entry| entry.score = rng.u64(20..60));
            (sweep.position, sweep.offset) = (position as u64, rng.u64(..[5, 5, 60][strip % 3]));
            (sweep.beam, sweep.quiet) = ((strip == 13).then_some(300), strip % 5 == 0);
            sweep.finish = Finish::Trial;
            sweeps.extend((count == cells).then(|| sweep.clone()));
            sweep.finish = Finish::Keep;
            sweeps.push(sweep);
            position += count;
        }
        compare(config, &templates, &frames(rng, position, 0..3), &sweeps);
    }
}

/// The engine lets a saturated score grow for a while, and must stop it in time.
#[test]
fn paths_stay_saturated_through_a_long_sweep() {
    let rng = &mut Rng::with_seed(4);
    let templates = [frames(rng, 2, 0..1), frames(rng, 30, 0..1)];
    let plan = Plan { groups: vec![vec![0], vec![1]], ..Plan::default() };
    let input = frames(rng, 1200, 15..16);
    for step in [Step::Bridle, Step::SymmetricP0, Step::Itakura, Step::AsymmetricP1] {
        let sweeps = [Sweep::anchored(&plan, 0..1200), entering_everywhere(&plan, 0..1200)];
        compare(array(step, 4, 12, 15), &templates, &input, &sweeps);
    }
}

#[test]
fn padding_is_not_counted_as_work() {
    let rng = &mut Rng::with_seed(5);
    let templates = [7, 19, 20, 33].map(|length| frames(rng, length, 0..16));
    let (plan, input) =
        (Plan { groups: vec![vec![0, 1, 2, 3]], ..Plan::default() }, frames(rng, 40, 0..16));
    let mut sweep = entering_everywhere(&plan, 0..40);
    sweep.finish = Finish::Keep;
    // A path climbs at most two rows a frame.
    let reached = |i: usize| templates.iter().map(move |frames| frames.len().min(2 * i + 1));
    for level in Cpu::levels() {
        let mut cpu = Cpu::at_level(Config::new(Step::Bridle), level).unwrap();
        cpu.load(&templates).unwrap();
        cpu.sweep(&input, &[sweep.clone()]).unwrap();
        assert_eq!(
            cpu.work().cell_updates as usize,
            (0..40).flat_map(reached).sum::<usize>(),
            "{level}"
        );
    }
}
