//! Writes the second half of `docs/guide/steps.md` from the table, or checks that it is current.

use std::fmt::Write;

use warpline_spec::{Move, Normalization, Penalty, Step};

const MARK: &str =
    "<!-- Generated from the table. To update: WARPLINE_BLESS=1 cargo test -p warpline-spec -->\n";

fn point(back_i: usize, back_j: usize) -> String {
    let axis = |name: &str, back| if back == 0 { name.into() } else { format!("{name}-{back}") };
    format!("({},{})", axis("i", back_i), axis("j", back_j))
}

/// A weight in the paper's units, as it goes before a d.
fn weight(step: Step, scaled: u64) -> String {
    let common = (1..=scaled)
        .rev()
        .find(|n| scaled.is_multiple_of(*n) && step.scale().is_multiple_of(*n))
        .unwrap_or(1);
    match (scaled / common, step.scale() / common) {
        (1, 1) => String::new(),
        (whole, 1) => format!("{whole}"),
        (above, below) => format!("{above}/{below} "),
    }
}

fn line(step: Step, m: &Move) -> String {
    let terms = m.terms.iter().filter(|term| term.weight > 0);
    let terms: String = terms
        .map(|term| format!(" + {}d{}", weight(step, term.weight), point(term.back_i, term.back_j)))
        .collect();
    let penalty = m.penalty.map_or("", |penalty| match penalty {
        Penalty::Repeat => " + P(0)",
        Penalty::Skip => " + P(2)",
        Penalty::Unmatched => " + D",
    });
    let first = if m.on_first_frame { "" } else { ", not on the first template frame" };
    let again = if m.repeats { "" } else { ", unless this move won there" };
    format!("g{}{terms}{penalty}{first}{again}", point(m.back_i, m.back_j))
}

/// Row `back_j` of the picture: each move's letter at its origin.
fn picture(step: Step, back_j: usize) -> String {
    let mark = |back_i: usize| {
        let origin =
            step.moves().iter().zip('a'..).find(|(m, _)| (m.back_i, m.back_j) == (back_i, back_j));
        let passed = step
            .moves()
            .iter()
            .flat_map(|m| m.terms)
            .any(|t| t.weight > 0 && (t.back_i, t.back_j) == (back_i, back_j));
        match origin {
            _ if (back_i, back_j) == (0, 0) => '@',
            Some((_, letter)) => letter,
            None if passed => 'o',
            None => '.',
        }
    };
    (0..4).rev().map(|back_i| format!("{} ", mark(back_i))).collect()
}

fn section(step: Step) -> String {
    let n = match step.normalization() {
        Normalization::Input => "I",
        Normalization::Both => "I + J",
        Normalization::Similarity => "max(I, J)",
        _ => "J",
    };
    let connected = if step.splits_phrases() {
        "It can split a phrase into words."
    } else {
        "It cannot split a phrase."
    };
    let mut text = format!(
        "\n### `{step}`\n\ng(1,1) = {}d(1,1), and N = {n}. {connected}\n\n```\n",
        weight(step, step.first_weight())
    );
    let mut lines =
        step.moves().iter().zip('a'..).map(|(m, letter)| format!("{letter}: {}", line(step, m)));
    for row in 0..step.moves().iter().map(|m| m.back_j + 1).fold(step.moves().len(), usize::max) {
        let picture = if row < 4 { picture(step, row) } else { String::new() };
        writeln!(
            text,
            "{}",
            format!("{picture:11}{}", lines.next().unwrap_or_default()).trim_end()
        )
        .unwrap();
    }
    text + "```\n"
}

#[test]
fn the_page_shows_the_table() {
    let path = "../../docs/guide/steps.md";
    let page = std::fs::read_to_string(path).unwrap();
    let sections: String = Step::ALL.iter().map(|&step| section(step)).collect();
    let current = format!("{}{MARK}{sections}", page.split_once(MARK).unwrap().0);
    if std::env::var_os("WARPLINE_BLESS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert_eq!(page, current);
    }
}
