//! `--engine serial:` against `warpline emulate`: two processes and a pseudo-terminal.

#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::common::{User, demo, shared};

fn first_line(child: &mut Child) -> String {
    BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap()
}

struct Board<'a> {
    user: &'a User,
    process: Child,
    /// `serial:PORT`
    engine: String,
}

impl<'a> Board<'a> {
    fn emulate(user: &'a User, options: &[&str]) -> Board<'a> {
        let mut process =
            user.command(["emulate", "--board", "icebreaker"]).args(options).spawn().unwrap();
        Board { user, engine: format!("serial:{}", first_line(&mut process)), process }
    }

    /// Recognises here and on the golden model, and compares the words, times and scores.
    fn equals_golden(&self, arguments: &[&str]) {
        let results = |engine: &str| {
            let arguments = [&["recognize", "v", "--engine", engine], arguments].concat();
            let mut results = self.user.json(arguments);
            results.iter_mut().for_each(|result| result["stats"] = Value::Null);
            results
        };
        let expected = results("golden");
        assert!(!expected.is_empty() && expected.iter().all(|result| result["text"] != ""));
        assert_eq!(results(&self.engine), expected);
    }

    fn refuses(&self, options: &[&str], parts: &[&str]) {
        let arguments = ["recognize", "v", &demo("fan-off.wav"), "--engine", &self.engine];
        self.user.fails(&[&arguments, options].concat(), 1, parts);
    }
}

impl Drop for Board<'_> {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

#[test]
fn one_pass_equals_golden_on_digit_strings() {
    let Some(strings) = shared().map(|shared| shared.join("data/strings")) else { return };
    let user = User::with_list(&strings.join("enroll.tsv"));
    let [a, b, c] = [0, 2, 20].map(|n| format!("{}/test/{n:02}.wav", strings.display()));
    Board::emulate(&user, &[]).equals_golden(&[&a, &b, &c, "--algorithm", "one-pass"]);
}

/// It sends far more bytes than one-pass, so it gets one string and one take of each digit.
#[test]
fn two_level_equals_golden_on_a_digit_string() {
    let Some(strings) = shared().map(|shared| shared.join("data/strings")) else { return };
    let (user, list) = (User::new(), fs::read_to_string(strings.join("enroll.tsv")).unwrap());
    let rows = list.lines().step_by(3).map(|row| format!("{}/{row}\n", strings.display()));
    user.write("few.tsv", rows.collect::<String>());
    user.json(["enroll", "v", "--list", "few.tsv"]);
    let file = format!("{}/test/01.wav", strings.display());
    let board = Board::emulate(&user, &["--step", "asymmetric-p1"]);
    board.equals_golden(&[&file, "--algorithm", "two-level"]);
}

#[test]
fn listening_equals_golden() {
    let user = User::with_demo_words();
    let board = Board::emulate(&user, &[]);
    let audio = fs::read(demo("lights-off-fan-on.wav")).unwrap();
    // A word is decided at the end of a strip, so its time depends on the cells.
    let listen = |engine: &str| {
        user.piped(["listen", "v", "--input", "-", "--cells", "5", "--engine", engine], &audio)
    };
    let expected = listen("golden");
    assert_eq!(expected.len(), 4, "{expected:?}");
    assert_eq!(listen(&board.engine), expected);
}

#[test]
fn the_first_power_on_check_passes() {
    let user = User::new();
    let stats = &user.json(["demo", "--engine", &Board::emulate(&user, &[]).engine])[0]["stats"];
    assert_eq!((&stats["engine"], &stats["step"]), (&"serial".into(), &"bridle".into()));
    let count = |name: &str| stats[name].as_u64().unwrap();
    assert!(count("cells") * count("cycles") >= count("cell_updates"), "{stats}");
}

#[test]
fn a_damaged_line_gives_golden_results_or_none() {
    let user = User::with_demo_words();
    Board::emulate(&user, &["--damage", "5000"]).equals_golden(&[&demo("lights-off-fan-on.wav")]);
    Board::emulate(&user, &["--damage", "3"]).refuses(&[], &["no good answer"]);
}

#[test]
fn verify_holds_a_board_to_the_golden_model_over_a_damaged_line() {
    let user = User::new();
    let board = Board::emulate(&user, &["--damage", "5000"]);
    let result = &user.json(["verify", "--engine", &board.engine, "--cases", "8"])[0];
    assert_eq!((&result["cases"], &result["mismatches"]), (&8.into(), &0.into()));
}

#[test]
fn a_second_host_is_refused_until_the_first_is_killed() {
    let (user, file) = (User::with_demo_words(), demo("fan-off.wav"));
    let board = Board::emulate(&user, &[]);
    let mut first = user.command(["recognize", "v", "--engine", &board.engine]);
    // Its second recording never arrives, so it holds the port for as long as the test needs.
    let mut first = first.args([&file, "/dev/stdin"]).stdin(Stdio::piped()).spawn().unwrap();
    first_line(&mut first);
    board.refuses(&[], &["another program is using this port"]);
    first.kill().and_then(|()| first.wait()).unwrap();
    board.equals_golden(&[&file]);
}

#[test]
fn what_the_board_was_not_built_for_is_refused() {
    let user = User::with_demo_words();
    let board = Board::emulate(&user, &["--cells", "1", "--depth", "101"]);
    board.refuses(&["--step", "asymmetric-p1"], &["built with --step bridle, not asymmetric-p1"]);
    let words = user.json(["words", "v"]);
    let frames: u64 = words.iter().map(|word| word["frames"].as_u64().unwrap()).sum();
    board.refuses(&[], &[&format!("{frames} frames"), "holds 100"]);
}
