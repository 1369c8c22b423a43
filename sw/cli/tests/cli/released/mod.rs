//! The commands, flags and JSON fields of the last release still work.
//!
//! The two text files beside this one were taken from the binary of commit 8c64379. A later
//! release adds lines to them, and removes none. `released/`, at the top of the repository,
//! does the same for the Rust API.

#![cfg(unix)]

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{User, demo_samples, lines};
use crate::fpga_flow::synth_result;

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Whether the command line parses. With `--help` at its end, the command itself is not run.
fn parses(user: &User, arguments: &[&str]) -> bool {
    user.command(arguments).arg("--help").output().unwrap().status.success()
}

#[test]
fn every_released_flag_and_value_is_accepted() {
    let (user, mut refused) = (User::new(), Vec::new());
    // `--help` must not excuse what stands before it, or this test could not fail.
    for wrong in ["recognise", "recognize --gramar g", "recognize --algorithm none", "spot -o x"] {
        assert!(!parses(&user, &Vec::from_iter(wrong.split(' '))), "{wrong}");
    }
    for line in without_comments(include_str!("flags.txt")) {
        let (start, values) = line.rsplit_once(' ').unwrap();
        for value in values.split('|') {
            let arguments = Vec::from_iter(start.split(' ').chain([value]));
            if !parses(&user, &arguments) {
                refused.push(arguments.join(" "));
            }
        }
    }
    assert!(refused.is_empty(), "these were released, and are now refused: {refused:#?}");
}

/// Adds `path: type` for each number, string, boolean and null in `value`.
fn add_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(object) => {
            return object
                .iter()
                .for_each(|(key, v)| add_fields(v, &format!("{path}.{key}"), fields));
        }
        Value::Array(items) => {
            return items.iter().for_each(|item| add_fields(item, &format!("{path}[]"), fields));
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    fields.insert(format!("{path}: {kind}"));
}

#[test]
fn every_released_json_field_is_printed_with_its_type() {
    let user = User::new();
    user.write("g", "public <c> = (lights {lamp} | fan {fan}) (on {1} | off {0});");
    user.write("wrong.tsv", "try/fan-off.wav\tfan on\n");
    user.write("short.csv", "0.5\n2\n");
    user.write("long.csv", "1\n2\n3\n4\n5\n6\n");
    let loud = demo_samples(&["words/fan/1.wav"], 0.0).into_iter().map(|sample| sample * 30.0);
    user.write_wav("clipped.wav", &Vec::from_iter(loud.map(|s| s.clamp(-1.0, 1.0))), 8000);

    let (mut command, mut printed, mut missing) = ("", BTreeSet::new(), Vec::new());
    for line in without_comments(include_str!("fields.txt")) {
        if let Some(arguments) = line.strip_prefix("$ ") {
            let results = match arguments {
                "synth" => vec![synth_result()],
                _ => lines(&user.command(arguments.split(' ')).arg("--json").output().unwrap()),
            };
            (command, printed) = (arguments, BTreeSet::new());
            results.iter().for_each(|result| add_fields(result, "", &mut printed));
        } else if !printed.contains(line) {
            missing.push(format!("{command} has no {line}"));
        }
    }
    assert!(missing.is_empty(), "these fields were released: {missing:#?}");
}
