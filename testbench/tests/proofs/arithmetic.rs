//! Proofs of the arithmetic: the distance, the recurrence, and what happens to a path between
//! strips.

use warpline_hw::core_verilog;
use warpline_spec::column_form::ColumnForm;
use warpline_spec::command::Field;
use warpline_spec::{Config, Metric, Move, Penalty, Step, bits_to_count};

use crate::solver::{Method, Proof};

/// Proves the distance one lane at a time, as `distance.sv` explains.
fn distance(metric: Metric, lanes: usize, feature_bits: usize) {
    let mut config = Config::new(Step::Bridle);
    (config.metric, config.lanes, config.feature_bits, config.cells) =
        (metric, lanes, feature_bits, 1);
    let (design, latency) =
        (core_verilog(&config).unwrap(), 2 + lanes.next_power_of_two().ilog2() as usize);
    for lane in 0..lanes {
        let name = format!("{metric} over {lanes} lanes of {feature_bits} bits, lane {lane}");
        let proof = Proof::new(
            name,
            design.clone(),
            include_str!("distance.sv"),
            Method::Window(latency + 1),
        )
        .define("LANES", lanes)
        .define("LANE", lane)
        .define("BITS", feature_bits)
        .define("DISTANCE_BITS", bits_to_count(config.max_distance()))
        .define("LATENCY", latency)
        .define("SUMS", u8::from(metric == Metric::L1));
        proof.prove();
        if lane + 1 == lanes {
            let carry = format!("assign carry = sum[{feature_bits}]");
            proof.refute("a lane takes the wrong sign", &carry, &carry.replace("= ", "= !"));
            proof.refute("the input frame is not held", "if (load) not_input", "not_input");
        }
    }
}

#[test]
fn a_small_distance_equals_its_definition() {
    distance(Metric::L1, 5, 4);
    distance(Metric::Chebyshev, 3, 8);
}

#[test]
#[ignore = "slow: `make prove` runs it"]
fn the_speech_distance_equals_its_definition() {
    distance(Metric::L1, 16, 4);
    distance(Metric::Chebyshev, 16, 4);
}

#[test]
#[ignore = "slow: `make prove` runs it"]
fn wide_distances_equal_their_definition() {
    for (lanes, feature_bits) in [(8, 8), (1, 16), (3, 16)] {
        Metric::ON_ARRAY.iter().for_each(|&metric| distance(metric, lanes, feature_bits));
    }
}

/// Tells a harness the widths of a path and its parts.
fn with_paths(proof: Proof, config: &Config) -> Proof {
    proof
        .define("SCORE_BITS", config.score_bits)
        .define("LINK_BITS", config.link_bits)
        .define("PATH_BITS", config.score_bits + config.link_bits + 2)
}

/// One move of the step, as a call of the task `consider` in `cell.sv`.
fn consider(config: &Config, m: &Move) -> String {
    // The window is convex, so a move is inside it if its last point in each column is.
    let columns = m.terms.chunk_by(|a, b| a.back_i == b.back_i).map(|terms| terms[terms.len() - 1]);
    let inside = columns.map(|term| format!("`INSIDE({}, {})", term.back_i, term.back_j));
    let rows_before = m.back_j.max(usize::from(!m.on_first_frame));
    let allowed: Vec<_> =
        inside.chain((0..rows_before).map(|back| format!("!`STARTS({back})"))).collect();
    let terms = m.terms.iter().map(|t| format!("{} * `D({}, {})", t.weight, t.back_i, t.back_j));
    let penalty = m.penalty.map(|penalty| match penalty {
        Penalty::Repeat => "repeat_penalty".into(),
        Penalty::Skip => "skip_penalty".into(),
        Penalty::Unmatched => config.max_distance().to_string(),
    });
    let (allowed, cost) =
        (allowed.join(" && "), terms.chain(penalty).collect::<Vec<_>>().join(" + "));
    format!(
        "consider({allowed}, `STATE({}, {}, {}), {cost});\n",
        m.back_i,
        m.back_j,
        u8::from(!m.repeats)
    )
}

/// Proves that a cell computes the step's moves, taken straight from the table.
fn cell(step: Step, lanes: usize, score_bits: usize) {
    let mut config = Config::new(step);
    (config.lanes, config.score_bits, config.cells) = (lanes, score_bits, 1);
    let (moves, form) = (step.moves(), ColumnForm::of(step));
    let cells = moves.iter().map(|m| m.back_i).max().unwrap();
    let reach = moves.iter().map(|m| m.back_j).max().unwrap();
    let design = core_verilog(&config).unwrap();
    // Where d is added after the early moves are compared, it comes a clock later.
    let lead = u8::from(!design.contains("the best of the taps before"));
    let entry = format!(
        "consider(`ENTERS && `INSIDE(0, 0), $past(entry, 2), {} * `D(0, 0));\n",
        step.first_weight()
    );
    let calls = moves.iter().map(|m| consider(&config, m));

    let name = format!("{step} with {score_bits}-bit scores");
    let proof =
        Proof::new(name, design, include_str!("cell.sv"), Method::Window(cells + reach + 4));
    let mut proof = with_paths(proof, &config)
        .define("CELLS", cells)
        .define("ROW_BITS", warpline_hw::column_bits(&config))
        .define("DISTANCE_BITS", bits_to_count(config.max_distance()))
        .define("PENALTY_BITS", Field::Repeat.bits(&config))
        .define("LEAD", lead)
        .define_if("PENALTIES", step.takes_penalties())
        .define_if("BARS_REPEATS", form.bars_repeats);
    proof.includes.push(("moves.svh", entry + &calls.collect::<String>()));
    proof.prove().refute("a score wraps", "|| (|overflow)", "");
    if moves.len() > 1 {
        proof.refute(
            "a tie goes the other way",
            "better_difference = ",
            "better_difference = -1 + ",
        );
    }
}

#[test]
fn small_cells_equal_their_recurrences() {
    cell(Step::Bridle, 1, 8);
    cell(Step::AsymmetricP1, 1, 8);
}

#[test]
#[ignore = "slow: `make prove` runs it"]
fn cells_of_the_default_widths_equal_their_recurrences() {
    Step::ALL.iter().step_by(2).for_each(|&step| cell(step, 16, 20));
}

#[test]
#[ignore = "slow: `make prove` runs it"]
fn the_other_cells_of_the_default_widths_do() {
    Step::ALL.iter().skip(1).step_by(2).for_each(|&step| cell(step, 16, 20));
    cell(Step::Bridle, 16, 16);
}

#[test]
fn nothing_wraps_between_strips() {
    let config = Config::new(Step::Bridle);
    let design = core_verilog(&config).unwrap();
    with_paths(Proof::new("resume", design, include_str!("resume.sv"), Method::Window(2)), &config)
        .define("CELLS", config.cells)
        .prove()
        .refute("a borrow is ignored", "|| lowered[20]", "")
        .refute("a link wraps", "aged[10]", "1'b0");
}
