//! Runs the binary as a user does, on the demo's speech or on the shared recordings.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use warpline::{Audio, read_list};

/// How long a test waits for another process before it calls it hung. No test measures speed,
/// so this is far more than the slowest, busiest computer needs.
pub const HANG_LIMIT: Duration = Duration::from_secs(600);

/// The folder of shared recordings. Without it, says that the calling test is skipped.
pub fn shared() -> Option<PathBuf> {
    let folder =
        std::env::var_os("WARPLINE_SHARED").filter(|path| !path.is_empty()).map(PathBuf::from);
    match &folder {
        Some(folder) => assert!(folder.join("data").is_dir(), "WARPLINE_SHARED has no data folder"),
        None => say_skipped("WARPLINE_SHARED is not set"),
    }
    folder
}

/// Writes to standard error directly, because the harness hides what a passing test prints.
pub fn say_skipped(why: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_string();
    std::io::stderr().write_all(format!("SKIPPED {test}: {why}\n").as_bytes()).unwrap();
}

/// A file of the demo's synthetic speech.
pub fn demo(name: &str) -> String {
    format!("{}/demo/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A scratch folder to run in. Its vocabulary is called `v`.
pub struct User {
    folder: TempDir,
}

impl User {
    pub fn new() -> User {
        User { folder: tempfile::tempdir().unwrap() }
    }

    pub fn with_demo_words() -> User {
        let user = User::new();
        user.json(["enroll", "v", &demo("words")]);
        user
    }

    pub fn with_list(list: &Path) -> User {
        let user = User::new();
        user.json(["enroll", "v", "--list", list.to_str().unwrap()]);
        user
    }

    /// As a vocabulary of the first release has them.
    pub fn with_mfcc_list(list: &Path) -> User {
        let user = User::new();
        user.json(["enroll", "v", "--front-end", "mfcc", "--list", list.to_str().unwrap()]);
        user
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Writes an executable shell script. A shell does the writing: a file that this process
    /// has open may be held by another test's child, and Linux would then refuse to run it.
    pub fn write_script(&self, name: &str, script: &str) {
        let write = "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$2\" && chmod +x \"$2\"";
        assert!(self.shell(write).args([script, name]).status().unwrap().success());
    }

    pub fn write_wav(&self, name: &str, samples: &[f32], rate_hz: u32) {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: rate_hz,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        samples.iter().for_each(|&sample| writer.write_sample(sample).unwrap());
    }

    pub fn command(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_warpline"));
        command.args(arguments).current_dir(self.folder.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A line for `sh`, in which `$0` is warpline.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_warpline")]);
        command.current_dir(self.folder.path()).stdin(Stdio::null());
        command
    }

    /// Runs with `--json`, expects success, and returns the lines.
    pub fn json(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Vec<Value> {
        succeeded(self.command(arguments).arg("--json").output().unwrap())
    }

    /// The same with `input` on standard input.
    pub fn piped(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: &[u8],
    ) -> Vec<Value> {
        let mut child =
            self.command(arguments).arg("--json").stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            succeeded(child.wait_with_output().unwrap())
        })
    }

    /// Expects this exit status, and an error with all of `parts`.
    pub fn fails(&self, arguments: &[&str], status: i32, parts: &[&str]) {
        assert_failed(&self.command(arguments).output().unwrap(), status, parts);
    }

    /// Recognises a list's files. Returns the word accuracy in percent, and the results.
    pub fn accuracy(&self, list: &Path, options: &[&str]) -> (f64, Vec<Value>) {
        let rows = read_list(list).unwrap();
        let files = rows.iter().map(|row| row.path.to_str().unwrap());
        let results =
            self.json(["recognize", "v"].into_iter().chain(options.iter().copied()).chain(files));
        assert_eq!(results.len(), rows.len());
        let errors: usize = rows
            .iter()
            .zip(&results)
            .map(|(row, result)| word_errors(&row.words, &words(&result["words"])))
            .sum();
        let said: usize = rows.iter().map(|row| row.words.len()).sum();
        (100.0 * (1.0 - errors as f64 / said as f64), results)
    }
}

pub fn lines(output: &Output) -> Vec<Value> {
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn succeeded(output: Output) -> Vec<Value> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    lines(&output)
}

/// Every failure that clap does not explain must offer a way out.
pub fn assert_failed(output: &Output, status: i32, parts: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains("\n  help: ") || message.contains("try '--help'"), "{message}");
    parts.iter().for_each(|part| assert!(message.contains(part), "no `{part}` in: {message}"));
}

/// The `word` of each item that has one.
pub fn words(items: &Value) -> Vec<String> {
    items
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|item| Some(item["word"].as_str()?.into()))
        .collect()
}

/// Substitutions, insertions and deletions.
pub fn word_errors(said: &Vec<String>, heard: &Vec<String>) -> usize {
    strsim::generic_levenshtein(said, heard)
}

/// A list's recordings end to end, and their words.
pub fn joined(list: &Path) -> (Vec<f32>, Vec<String>) {
    let rows = read_list(list).unwrap();
    let samples = rows.iter().flat_map(|row| Audio::open(&row.path).unwrap().samples().to_vec());
    (samples.collect(), rows.iter().flat_map(|row| row.words.clone()).collect())
}

/// Signed 16-bit little-endian.
pub fn raw(samples: &[f32]) -> Vec<u8> {
    samples.iter().flat_map(|sample| ((sample * 32768.0) as i16).to_le_bytes()).collect()
}

/// The demo's recordings, at 8 kHz, each followed by `pause` seconds of silence.
pub fn demo_samples(names: &[&str], pause: f64) -> Vec<f32> {
    let silence = vec![0.0; (pause * 8000.0) as usize];
    names
        .iter()
        .flat_map(|name| [Audio::open(demo(name)).unwrap().samples(), &silence].concat())
        .collect()
}
