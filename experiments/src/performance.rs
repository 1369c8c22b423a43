//! The tables of the performance page. They time the release build as a user runs it, pinned
//! to one core, so they need Linux's `taskset` and `/proc`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use warpline_speech::{Audio, Features, Vocabulary};

use crate::corpus::{Corpus, KEYWORDS, Recording, enrol_with, joined, only_words};
use crate::page::{Table, one_decimal};

const WARPLINE: &str = "target/release/warpline";
const SCRATCH: &str = "target/bench";
const HELP: &str = "help: run `make bench`, which builds and installs what this needs";

/// One run of a program: the JSON lines that it printed, its time and its peak memory.
struct Run {
    lines: Vec<Value>,
    seconds: f64,
    peak_mib: u64,
}

impl Run {
    fn or_faster(self, other: Run) -> Run {
        if other.seconds < self.seconds { other } else { self }
    }
}

fn scratch(name: &str) -> Result<PathBuf> {
    std::fs::create_dir_all(SCRATCH)?;
    Ok(Path::new(SCRATCH).join(name))
}

/// Runs a program on one core, and watches its memory until it ends.
fn run_once(program: &str, arguments: &[&str]) -> Result<Run> {
    let (path, start, mut peak_kib) = (scratch("output")?, Instant::now(), 0);
    let mut command = Command::new("taskset");
    command.args(["-c", "0", program]).args(arguments).env("WARPLINE_CACHE", scratch("cache")?);
    command.stdin(Stdio::null()).stdout(std::fs::File::create(&path)?);
    let mut child = command.spawn().context("taskset did not start")?;
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
        peak_kib = peak.and_then(|kib| kib.parse().ok()).unwrap_or(peak_kib);
        std::thread::sleep(Duration::from_millis(1));
    }
    let seconds = start.elapsed().as_secs_f64();
    ensure!(child.wait()?.success(), "{program} failed\n  {HELP}");
    let lines = std::fs::read_to_string(path)?
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<_, _>>()?;
    Ok(Run { lines, seconds, peak_mib: peak_kib / 1024 })
}

/// The fastest of the runs that fit in two seconds.
fn warpline(arguments: &[&str]) -> Result<Run> {
    let (arguments, start) = ([arguments, &["--json"]].concat(), Instant::now());
    let mut best = run_once(WARPLINE, &arguments)?;
    while start.elapsed() < Duration::from_secs(2) {
        best = best.or_faster(run_once(WARPLINE, &arguments)?);
    }
    Ok(best)
}

/// The figure at a JSON pointer. One that is missing must not reach a table as zero.
fn number(line: &Value, pointer: &str) -> Result<f64> {
    let figure = line.pointer(pointer).and_then(Value::as_f64);
    figure.with_context(|| format!("{line} has no number at {pointer}\n  {HELP}"))
}

/// The engines are timed with `mfcc`, whose 10 ms hop gives them the most work.
fn enrol(takes: &[Recording]) -> Result<Vocabulary> {
    enrol_with(Features::Mfcc, takes)
}

fn save_vocabulary(name: &str, vocabulary: Vocabulary) -> Result<String> {
    let path = scratch(name)?;
    std::fs::remove_file(&path).ok();
    Vocabulary::update(&path, |empty| Ok(std::mem::replace(empty, vocabulary)))?;
    Ok(path.display().to_string())
}

/// Writes `audio` to a scratch file, repeated or cut to `seconds`. Returns the file's path.
fn write_wav(name: &str, audio: &Audio, seconds: f64) -> Result<String> {
    let (path, sample_rate) = (scratch(name)?, audio.rate_hz());
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = hound::WavWriter::create(&path, spec)?;
    for sample in audio.samples().iter().cycle().take((seconds * f64::from(sample_rate)) as usize) {
        file.write_sample((sample * 32768.0) as i16)?;
    }
    file.finalize()?;
    Ok(path.display().to_string())
}

/// The results of `warpline bench` whose `type` is `kind`.
fn bench_rows(kind: &str) -> Result<Vec<Value>> {
    let rows = run_once(WARPLINE, &["bench", "--engine", "cpu", "--time", "1000", "--json"])?.lines;
    Ok(rows.into_iter().filter(|row| row["type"] == kind).collect())
}

/// dtaidistance's updates a second, on one core.
fn peer_rate() -> Result<f64> {
    let peer = run_once("python3", &["-c", include_str!("../dtaidistance_rate.py")])?;
    peer.lines.first().and_then(Value::as_f64).context(HELP)
}

/// The CPU engine's inner loop at each instruction set, beside dtaidistance's.
pub fn kernel(_: &Corpus) -> Result<Table> {
    let peer = peer_rate()?;
    let info = std::fs::read_to_string("/proc/cpuinfo")?;
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let heading = format!("One core: {}", name.unwrap_or("an unnamed processor"));
    let mut table = Table::new(&[&heading, "M updates/s", "× dtaidistance"]);
    let cells = |rate: f64| [format!("{:.0}", rate / 1e6), format!("{:.1}", rate / peer)];
    table.row("dtaidistance", cells(peer));
    for row in bench_rows("kernel")? {
        let level = row["level"].as_str().unwrap_or_default();
        table.row(format!("`cpu`, {level}"), cells(number(&row, "/updates_per_second")?));
    }
    Ok(table)
}

/// `align` and `distance_matrix`, called from Python, beside dtaidistance's.
pub fn floats(_: &Corpus) -> Result<Table> {
    let mut command = Command::new("python3");
    command.args(["-c", include_str!("../float_dtw.py")]).env("PYTHONPATH", scratch("python")?);
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "float_dtw.py failed\n  {HELP}");
    let cores = std::thread::available_parallelism()?;
    let jobs = [
        "`align` with its path, two series of 10,000, on one core".into(),
        format!("`distance_matrix`, 500 series of 500, on {cores} cores"),
    ];
    let mut table = Table::new(&["Work", "warpline", "dtaidistance", "Times faster"]);
    for (job, line) in jobs.into_iter().zip(String::from_utf8(output.stdout)?.lines()) {
        let line = serde_json::from_str(line)?;
        let (own, peer) = (number(&line, "/warpline")?, number(&line, "/dtaidistance")?);
        table.row(job, [format!("{own:.2} s"), format!("{peer:.2} s"), one_decimal(peer / own)]);
    }
    Ok(table)
}

/// Each board's peak rate, from its routed size and clock.
pub fn boards(_: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Board", "M updates/s"]);
    for row in bench_rows("board")? {
        let rate = format!("{:.0}", number(&row, "/updates_per_second")? / 1e6);
        table.row(format!("`{}`", row["board"].as_str().unwrap_or_default()), [rate]);
    }
    Ok(table)
}

/// The time from file to words, for each engine and algorithm.
pub fn engines(corpus: &Corpus) -> Result<Table> {
    let digits = enrol(&corpus.list("strings/enroll")?)?;
    let template_frames: usize = digits.words().iter().map(|word| word.frames).sum();
    let (digits, rows) = (save_vocabulary("digits.vocab", digits)?, corpus.list("strings/test")?);
    let audio: f64 = rows.iter().map(|row| row.audio.seconds()).sum();
    let files: Vec<_> = rows.iter().filter_map(|row| row.path.to_str()).collect();
    let headings = [
        "Engine",
        "Algorithm",
        "M updates/s",
        "Time ÷ audio",
        "× real time",
        "Cells busy",
        "Clocks ÷ one plane",
    ];
    let mut table = Table::new(&headings);
    let searches = ["one-pass", "level-building", "two-level", "two-level-realtime", "isolated"];
    for engine in ["cpu", "golden", "sim"] {
        for algorithm in searches.iter().chain(["word-by-word"].iter().filter(|_| engine != "sim"))
        {
            let command = ["recognize", &digits, "--engine", engine, "--algorithm", algorithm];
            // One file first, so that the model is built.
            run_once(WARPLINE, &[&command, &["--json", files[0]][..]].concat())?;
            let run = warpline(&[&command, &files[..]].concat())?;
            let total =
                |pointer| run.lines.iter().map(|line| number(line, pointer)).sum::<Result<f64>>();
            let updates = total("/stats/cell_updates")?;
            let slots = match engine {
                "sim" => total("/stats/cycles")? * number(&run.lines[0], "/stats/cells")?,
                _ => 0.0,
            };
            let on_array =
                |value: f64| if slots > 0.0 { format!("{value:.2}") } else { String::new() };
            let cells = [
                format!("`{algorithm}`"),
                format!("{:.0}", updates / run.seconds / 1e6),
                format!("{:.4}", run.seconds / audio),
                format!("{:.0}", audio / run.seconds),
                on_array(updates / slots),
                on_array(slots / (100.0 * audio * template_frames as f64)),
            ];
            table.row(format!("`{engine}`"), cells);
        }
    }
    Ok(table)
}

/// A large vocabulary: its start-up, and its whole process on a long recording.
pub fn large_vocabulary(corpus: &Corpus) -> Result<Table> {
    const ROUNDS: usize = 10;
    let lists =
        ["s01", "s05", "s09"].map(|speaker| corpus.list(&format!("commands/{speaker}-test")));
    let takes = lists.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let speech = joined(&takes)?.audio;
    let (long, short) =
        (write_wav("input.wav", &speech, speech.seconds())?, write_wav("word.wav", &speech, 1.0)?);
    let headings = [
        "`--front-end`",
        "First start",
        "Later starts",
        "14 minutes",
        "M updates/s",
        "× dtaidistance",
    ];
    let mut table = Table::new(&headings);
    for features in [Features::Mfcc, Features::Learned] {
        let vocabulary = save_vocabulary("large.vocab", enrol_with(features, &takes)?)?;
        std::fs::remove_dir_all(scratch("cache/templates")?).ok();
        let first = run_once(WARPLINE, &["recognize", &vocabulary, &short, "--json"])?;
        let later = warpline(&["recognize", &vocabulary, &short])?;
        // The two take turns, so that a change in the machine's load falls on both.
        let (mut run, mut peer) = (warpline(&["recognize", &vocabulary, &long])?, peer_rate()?);
        for _ in 1..ROUNDS {
            run = run.or_faster(warpline(&["recognize", &vocabulary, &long])?);
            peer = peer.max(peer_rate()?);
        }
        let rate = number(&run.lines[0], "/stats/cell_updates")? / run.seconds;
        let times = [first, later, run].map(|run| format!("{:.2} s", run.seconds));
        let rates = [format!("{:.0}", rate / 1e6), one_decimal(rate / peer)];
        table.row(format!("`{features}`"), times.into_iter().chain(rates));
    }
    Ok(table)
}

/// The same files, spread over all the cores.
pub fn cores(corpus: &Corpus) -> Result<Table> {
    let (digits, rows) = (
        save_vocabulary("digits.vocab", enrol(&corpus.list("strings/enroll")?)?)?,
        corpus.list("strings/test")?,
    );
    let audio: f64 = rows.iter().map(|row| row.audio.seconds()).sum();
    let heading = format!("On all {} cores", std::thread::available_parallelism()?);
    let mut table = Table::new(&[&heading, "Time ÷ audio"]);
    for (engine, algorithm) in [("cpu", "one-pass"), ("sim", "two-level")] {
        let (mut command, start) = (Command::new(WARPLINE), Instant::now());
        command.args(["recognize", &digits, "--engine", engine, "--algorithm", algorithm]);
        command.args(rows.iter().map(|row| &row.path)).env("WARPLINE_CACHE", scratch("cache")?);
        ensure!(command.output()?.status.success(), "{WARPLINE} failed\n  {HELP}");
        table.row(
            format!("`{algorithm}` on `{engine}`"),
            [format!("{:.4}", start.elapsed().as_secs_f64() / audio)],
        );
    }
    Ok(table)
}

/// How time and memory grow with the audio and the vocabulary.
pub fn scaling(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Work", "Takes", "Audio", "Time", "Peak memory"]);
    let (takes, speech) =
        (corpus.list("commands/s01-enroll-3")?, joined(&corpus.list("commands/s01-test")?)?);
    let words: Vec<_> = takes.iter().step_by(3).map(|row| row.words[0].as_str()).collect();
    let mut row = |work: &str, words: &[&str], audio: &Audio, seconds: f64| -> Result<()> {
        let takes = only_words(&takes, words);
        let run = warpline(&[
            work,
            &save_vocabulary("words.vocab", enrol(&takes)?)?,
            &write_wav("input.wav", audio, seconds)?,
        ])?;
        let cells = [
            takes.len().to_string(),
            format!("{seconds} s"),
            format!("{:.2} s", run.seconds),
            format!("{} MiB", run.peak_mib),
        ];
        table.row(format!("`{work}`"), cells);
        Ok(())
    };
    for (count, seconds) in [(4, 60.0), (4, 600.0), (40, 60.0)] {
        row("recognize", &words[..count], &speech.audio, seconds)?;
    }
    let background = joined(&corpus.list("background/all")?)?.audio;
    for seconds in [360.0, 3600.0] {
        row("spot", &KEYWORDS, &background, seconds)?;
    }
    Ok(table)
}

/// How long the first use of `sim` waits for Verilator.
pub fn first_build(_: &Corpus) -> Result<Table> {
    std::fs::remove_dir_all(scratch("cache")?).ok();
    let mut table = Table::new(&["`warpline demo --engine sim`", "Time"]);
    for cache in ["With an empty cache", "Again"] {
        let run = run_once(WARPLINE, &["demo", "--engine", "sim", "--json"])?;
        table.row(cache, [format!("{:.1} s", run.seconds)]);
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_figure_is_an_error() {
        let line = serde_json::json!({ "stats": { "cells": 8, "cycles": null } });
        assert_eq!(number(&line, "/stats/cells").unwrap(), 8.0);
        for pointer in ["/stats/cycles", "/logic_cells"] {
            assert!(number(&line, pointer).unwrap_err().to_string().contains(pointer));
        }
    }
}
