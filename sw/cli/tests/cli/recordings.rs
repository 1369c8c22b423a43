//! The figures in the docs, on the shared recordings of real speakers.

use std::io::Write;
use std::path::PathBuf;
use std::process::Stdio;

use serde_json::Value;

use crate::common::{User, joined, raw, shared, succeeded, word_errors, words};

const LISTEN: [&str; 7] = ["listen", "v", "--input", "-", "--rate", "16000", "--no-reject"];

/// A user who has enrolled the digits, and the list of test strings.
fn strings() -> Option<(User, PathBuf)> {
    let folder = shared()?.join("data/strings");
    Some((User::with_list(&folder.join("enroll.tsv")), folder.join("test.tsv")))
}

fn total(results: &[Value], field: &str) -> f64 {
    results.iter().map(|result| result["stats"][field].as_f64().unwrap()).sum()
}

#[test]
fn two_level_is_accurate_on_a_busy_array_that_matches_the_golden_model() {
    let Some((user, test)) = strings() else { return };
    // A strip of the array is better filled by frames every 10 ms.
    user.json(["enroll", "v", "--front-end", "mfcc"]);
    let (accuracy, results) =
        user.accuracy(&test, &["--algorithm", "two-level", "--engine", "sim", "--check"]);
    assert!(accuracy >= 92.0, "{accuracy}");
    assert_eq!(results[0]["stats"]["cells"], 8);
    let utilisation = total(&results, "cell_updates") / (8.0 * total(&results, "cycles"));
    assert!((0.8..=1.0).contains(&utilisation), "{utilisation}");
}

#[test]
fn one_pass_and_level_building_do_as_well_on_the_array() {
    let Some((user, test)) = strings() else { return };
    let (two_level, _) = user.accuracy(&test, &["--algorithm", "two-level"]);
    for algorithm in ["one-pass", "level-building"] {
        let (accuracy, results) =
            user.accuracy(&test, &["--algorithm", algorithm, "--engine", "sim", "--check"]);
        if algorithm == "one-pass" {
            let words = user.json(["words", "v"]);
            let rows: f64 = words.iter().map(|word| word["frames"].as_f64().unwrap()).sum();
            let frames = joined(&test).0.len() as f64 / 160.0;
            let clocks = total(&results, "cycles") / (frames * rows / 8.0);
            assert!((1.0..1.85).contains(&clocks), "{clocks} times the clocks of one plane");
        }
        assert!(
            accuracy >= 92.0 && accuracy >= two_level - 3.0,
            "{algorithm}: {accuracy} against {two_level}"
        );
    }
}

/// Only some files go through the array, since each takes as long as in two-level.
#[test]
fn the_real_time_form_does_as_well_and_gives_the_same_on_the_array() {
    let Some((user, test)) = strings() else { return };
    let (two_level, _) = user.accuracy(&test, &["--algorithm", "two-level"]);
    let algorithm = ["--algorithm", "two-level-realtime"];
    let (accuracy, results) = user.accuracy(&test, &algorithm);
    assert!(accuracy >= 92.0 && accuracy >= two_level - 3.0, "{accuracy} against {two_level}");
    for on_cpu in results.iter().step_by(7) {
        let file = on_cpu["file"].as_str().unwrap();
        let command = ["recognize", "v", file, "--engine", "sim", "--check"];
        assert_eq!(user.json(command.iter().chain(&algorithm))[0]["words"], on_cpu["words"]);
    }
}

#[test]
fn isolated_digits_reach_96_percent_with_three_takes() {
    let Some(folder) = shared().map(|shared| shared.join("data/digits")) else { return };
    let accuracies = ["george", "jackson", "lucas", "nicolas"].map(|speaker| {
        let user = User::with_list(&folder.join(format!("{speaker}-enroll-3.tsv")));
        user.accuracy(&folder.join(format!("{speaker}-test.tsv")), &["--algorithm", "isolated"]).0
    });
    assert!(accuracies.iter().sum::<f64>() / 4.0 >= 96.0, "{accuracies:?}");
}

#[test]
fn a_stream_is_as_accurate_as_its_files_and_final_within_a_second() {
    let Some((user, test)) = strings() else { return };
    let (samples, said) = joined(&test);
    let events = user.piped(LISTEN, &raw(&samples));
    let accuracy = 100.0
        * (1.0 - word_errors(&said, &words(&events.clone().into())) as f64 / said.len() as f64);
    assert!(accuracy >= user.accuracy(&test, &[]).0 - 2.0, "{accuracy}");
    let prompt = events
        .iter()
        .filter(|word| word["decided"].as_f64().unwrap() - word["end"].as_f64().unwrap() <= 1.0);
    assert!(prompt.count() * 100 >= events.len() * 95);
}

#[cfg(target_os = "linux")]
#[test]
fn an_hour_takes_no_more_memory_and_ends_as_well_as_it_began() {
    let Some((user, test)) = strings() else { return };
    let (samples, said) = joined(&test);
    let (audio, seconds) = (raw(&samples), samples.len() as f64 / 16_000.0);
    let rounds = (3600.0 / seconds).ceil() as usize;
    let mut child = user.command(LISTEN).arg("--json").stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, status) = (child.stdin.take().unwrap(), format!("/proc/{}/status", child.id()));
    let feeder = std::thread::spawn(move || {
        let peak_kib = |_| {
            input.write_all(&audio).unwrap();
            let status = std::fs::read_to_string(&status).unwrap();
            status
                .split("VmHWM:")
                .nth(1)
                .unwrap()
                .split_whitespace()
                .next()
                .unwrap()
                .parse::<usize>()
                .unwrap()
        };
        (0..rounds).map(peak_kib).collect::<Vec<_>>()
    });
    let (events, peaks) = (succeeded(child.wait_with_output().unwrap()), feeder.join().unwrap());
    // Linux counts resident pages only roughly, so a later peak can read lower than an earlier.
    assert!(peaks[rounds - 1] <= peaks[0] + 10 * 1024, "{peaks:?}");
    let errors = |round: usize| {
        let heard = events
            .iter()
            .filter(|word| (word["start"].as_f64().unwrap() / seconds) as usize == round);
        word_errors(&said, &words(&heard.cloned().collect()))
    };
    // The frames fall differently in each round, which moves a word or two.
    assert!(
        errors(rounds - 1) <= errors(0) + 3,
        "{} errors, after {}",
        errors(rounds - 1),
        errors(0)
    );
}

#[test]
fn every_wav_header_variant_is_read() {
    let Some(folder) = shared().map(|shared| shared.join("data/wav-formats")) else { return };
    let files = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some());
    let read =
        files.map(|path| warpline::Audio::open(path).unwrap_or_else(|error| panic!("{error}")));
    assert_eq!(read.filter(|audio| audio.seconds() > 0.0).count(), 16);
}
