//! Other recognisers on the same digit strings. They need no enrolment.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use warpline_speech::Evaluation;

use crate::corpus::{Corpus, Recording};
use crate::measure::word_accuracy;
use crate::page::{Table, one_decimal};

/// PocketSphinx's word insertion penalties. The first is the one that it ships with.
const PENALTIES: [&str; 7] = ["0.65", "1e-2", "1e-4", "1e-6", "1e-9", "1e-12", "1e-16"];

/// Runs a Python script with `argument` and the recordings' paths. Returns the lines that it
/// prints. `target` is the make target that installs what the script imports.
fn python(script: &str, argument: &str, rows: &[Recording], target: &str) -> Result<Vec<String>> {
    let help = format!("help: run `make {target}`, which installs what this needs");
    let output = Command::new("python3")
        .args(["-c", script, argument])
        .args(rows.iter().map(|row| &row.path))
        .output()
        .with_context(|| format!("python3 did not start\n  {help}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "the script failed: {}\n  {help}", complaint.trim());
    Ok(String::from_utf8(output.stdout)?.lines().map(String::from).collect())
}

/// The word accuracy of `heard`, which has one transcript for each recording.
fn score(rows: &[Recording], heard: &[String]) -> Result<f64> {
    ensure!(heard.len() == rows.len(), "{} transcripts for {} files", heard.len(), rows.len());
    let mut errors = Evaluation::default();
    for (row, heard) in rows.iter().zip(heard) {
        errors.add(&row.words.join(" "), heard);
    }
    Ok(word_accuracy(&errors))
}

fn sphinx_accuracy(penalty: &str, rows: &[Recording]) -> Result<f64> {
    score(rows, &python(include_str!("../sphinx_digits.py"), penalty, rows, "experiments")?)
}

/// PocketSphinx as it is shipped, and with the penalty that does best on the tuning strings.
pub fn pocketsphinx(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Insertion penalty", "`strings/test`", "`strings/dev` (tuning)"]);
    let (dev, test) = (corpus.list("strings/dev")?, corpus.list("strings/test")?);
    let tuning = PENALTIES.par_iter().map(|penalty| sphinx_accuracy(penalty, &dev));
    let tuning = tuning.collect::<Result<Vec<_>>>()?;
    let best = (0..tuning.len()).fold(0, |best, k| if tuning[k] > tuning[best] { k } else { best });
    let range = format!("the best of {} down to {}", tuning.len(), PENALTIES[tuning.len() - 1]);
    for (k, which) in [(0, "as shipped"), (best, &range)] {
        let cells = [sphinx_accuracy(PENALTIES[k], &test)?, tuning[k]];
        table.row(format!("{}, {which}", PENALTIES[k]), cells.map(one_decimal));
    }
    Ok(table)
}

/// Whisper's two smallest models, with no tuning.
pub fn whisper(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Model", "`strings/test`", "× real time, on one core"]);
    let test = corpus.list("strings/test")?;
    let audio_seconds: f64 = test.iter().map(|row| row.audio.seconds()).sum();
    for model in ["openai/whisper-tiny", "openai/whisper-base"] {
        let mut lines = python(include_str!("../whisper_digits.py"), model, &test, "whisper")?;
        let seconds: f64 = lines.pop().context("the script printed nothing")?.parse()?;
        table.row(model, [score(&test, &lines)?, audio_seconds / seconds].map(one_decimal));
    }
    Ok(table)
}
