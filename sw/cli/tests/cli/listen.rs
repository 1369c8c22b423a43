//! `listen` and `enroll --record`, on synthetic speech.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use warpline::{Grammar, Options, Recognizer, Vocabulary};

use crate::common::{User, demo, demo_samples, raw, words};

const GRAMMAR: &str = "public <c> = [kitchen] (lights {lamp} | fan {fan}) (on {1} | off {0});";
const PHRASES: [&str; 3] = ["kitchen-lights-on.wav", "fan-off.wav", "lights-off-fan-on.wav"];
const RAW: [&str; 6] = ["listen", "v", "--input", "-", "--rate", "8000"];

fn sentences(events: &[Value]) -> Vec<&str> {
    events
        .iter()
        .filter(|event| event["type"] == "sentence")
        .map(|event| event["text"].as_str().unwrap())
        .collect()
}

fn interrupt(child: &Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn sentences_follow_their_words_and_run_a_program() {
    let user = User::with_demo_words();
    user.write("g", GRAMMAR);
    user.write_script("act", "echo \"$WARPLINE_TEXT: $1=$2\" >> done");
    let audio = raw(&demo_samples(&PHRASES, 1.0));
    let events = user.piped([&RAW[..], &["--grammar", "g", "--exec", "./act"]].concat(), &audio);
    assert_eq!(sentences(&events), ["kitchen lights on", "fan off", "lights off", "fan on"]);
    assert_eq!((&events[2]["word"], &events[3]["tags"]), (&json!("on"), &json!(["lamp", "1"])));
    let done = std::fs::read_to_string(user.path("done")).unwrap();
    assert_eq!(
        done,
        "kitchen lights on: lamp=1\nfan off: fan=0\nlights off: lamp=0\nfan on: fan=1\n"
    );
    assert_eq!(
        user.piped([&RAW[..], &["--grammar", "g", "--engine", "sim", "--check"]].concat(), &audio),
        events
    );
}

#[test]
fn a_pause_closes_an_open_sentence_and_half_a_sentence_is_forgotten() {
    let user = User::with_demo_words();
    user.write("open", "public <c> = (fan | off | lights | on)+;");
    let events = user.piped(
        [&RAW[..], &["--grammar", "open"]].concat(),
        &raw(&demo_samples(&PHRASES[1..], 1.0)),
    );
    assert_eq!(sentences(&events), ["fan off", "lights off fan on"]);

    user.write("g", GRAMMAR);
    let with_pause = |seconds| {
        let audio = raw(&demo_samples(&["words/fan/1.wav", "words/off/1.wav"], seconds));
        user.piped([&RAW[..], &["--grammar", "g"]].concat(), &audio)
    };
    assert_eq!(sentences(&with_pause(2.0)), ["fan off"]);
    assert!(sentences(&with_pause(5.0)).is_empty());
}

#[test]
fn other_words_are_passed_over_unless_told_not_to() {
    let user = User::with_demo_words();
    user.json(["words", "v", "--remove", "kitchen"]);
    let audio = raw(&demo_samples(&["words/kitchen/1.wav", "fan-off.wav"], 0.5));
    assert_eq!(words(&user.piped(RAW, &audio).into()), ["fan", "off"]);
    assert!(user.piped([&RAW[..], &["--no-reject"]].concat(), &audio).len() > 2);
}

#[test]
fn the_events_do_not_depend_on_the_chunks() {
    let mut options = Options::default();
    (options.grammar, options.reject) = (Some(Grammar::parse(GRAMMAR).unwrap()), true);
    let vocabulary = Vocabulary::open(User::with_demo_words().path("v")).unwrap();
    let (mut recognizer, samples) =
        (Recognizer::new(&vocabulary, options).unwrap(), demo_samples(&PHRASES, 0.7));
    let mut run = |chunk: usize| {
        let mut listener = recognizer.listen(8000).unwrap();
        let mut events: Vec<_> =
            samples.chunks(chunk).flat_map(|chunk| listener.push(chunk).unwrap()).collect();
        events.extend(listener.finish().unwrap());
        events
    };
    let whole = run(samples.len());
    assert_eq!(whole.len(), 13);
    for chunk in [1, 39, 40, 41, 997] {
        assert_eq!(run(chunk), whole, "chunks of {chunk}");
    }
}

#[test]
fn a_wav_stream_needs_no_rate_and_raw_samples_do() {
    let user = User::with_demo_words();
    let events = user.piped(&RAW[..4], &std::fs::read(demo("fan-off.wav")).unwrap());
    assert_eq!(words(&events.into()), ["fan", "off"]);
    user.write("raw", raw(&demo_samples(&PHRASES, 0.0)));
    user.fails(&["listen", "v", "--input", "raw"], 1, &["raw: it is not WAV", "--rate"]);
    user.fails(
        &["listen", "v", "--input", "raw", "--exec", "./absent"],
        1,
        &["./absent", "no such program"],
    );
}

/// A listener that has printed its first word, while its input stays open.
fn listening(user: &User) -> (Child, BufReader<std::process::ChildStdout>) {
    let mut child = user.command(RAW).stdin(Stdio::piped()).spawn().unwrap();
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(&raw(&demo_samples(&["words/fan/1.wav"], 1.0)))
        .unwrap();
    let (mut output, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut line).unwrap();
    assert_eq!(line, "fan\n");
    (child, output)
}

#[test]
fn ctrl_c_and_a_closed_pipe_end_it_cleanly() {
    let user = User::with_demo_words();
    for closes_pipe in [false, true] {
        let (mut child, output) = listening(&user);
        let mut input = child.stdin.take().unwrap();
        if closes_pipe {
            drop(output);
            input.write_all(&raw(&demo_samples(&["words/on/1.wav"], 1.0))).unwrap();
        } else {
            interrupt(&child);
        }
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
    }
}

/// The system's microphone is an ALSA device that plays the file `heard`.
#[cfg(all(target_os = "linux", feature = "microphone"))]
mod microphone {
    use super::*;
    use crate::common::assert_failed;

    const DEVICE: &str = r#"pcm.default { type file  slave.pcm { type null }  file "/dev/null"  infile "heard"  format "raw" }"#;

    /// The device gives 16 kHz, and the demo's speech is at 8.
    fn say(user: &User, names: &[&str]) {
        let samples = [vec![0.0; 4000], demo_samples(names, 3.0)].concat();
        let doubled: Vec<_> =
            samples.windows(2).flat_map(|pair| [pair[0], (pair[0] + pair[1]) / 2.0]).collect();
        user.write("next", raw(&doubled));
        std::fs::rename(user.path("next"), user.path("heard")).unwrap();
    }

    fn start(user: &User, configuration: &str, arguments: &[&str]) -> Child {
        user.write("alsa.conf", configuration);
        user.command(arguments)
            .env("ALSA_CONFIG_PATH", user.path("alsa.conf"))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap()
    }

    #[test]
    fn listen_hears_it() {
        let user = User::with_demo_words();
        say(&user, &["kitchen-lights-on.wav"]);
        let mut child = start(&user, DEVICE, &["listen", "v"]);
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
        let heard: Vec<_> = output.by_ref().take(3).map(Result::unwrap).collect();
        interrupt(&child);
        assert_eq!(heard, ["kitchen", "lights", "on"]);
        assert!(child.wait().unwrap().success());
    }

    /// Answers each question about a take, after making ready what is to be heard next.
    fn record(
        user: &User,
        words: &[&str],
        script: &[(&dyn Fn(), &str)],
    ) -> (std::process::ExitStatus, String) {
        let mut child =
            start(user, DEVICE, &[&["enroll", "v", "--takes", "1", "--record"], words].concat());
        let (mut script, mut told) = (script.iter(), String::new());
        for line in BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap) {
            if line.contains("Enter keeps it") {
                let (prepare, answer) = script.next().expect("one take too many");
                prepare();
                writeln!(child.stdin.as_ref().unwrap(), "{answer}").unwrap();
            }
            told += &(line + "\n");
        }
        (child.wait().unwrap(), told)
    }

    #[test]
    fn takes_are_found_and_one_can_be_redone() {
        let user = User::new();
        say(&user, &["words/kitchen/1.wav"]);
        let (fan, off) = (|| say(&user, &["words/fan/1.wav"]), || say(&user, &["words/off/1.wav"]));
        let (status, told) =
            record(&user, &["fan", "off"], &[(&fan, "r"), (&off, ""), (&|| (), "")]);
        assert!(status.success() && told.matches("Say \"fan\"").count() == 2, "{told}");
        let listed = user.json(["words", "v"]);
        assert!(
            listed.iter().all(|word| word["templates"] == 1 && word["frames"].as_u64() < Some(80)),
            "{listed:?}"
        );
        let heard = &user.json(["recognize", "v", &demo("words/fan/1.wav")])[0]["words"][0];
        assert!(heard["word"] == "fan" && heard["score"].as_f64() < Some(15.0), "{heard}");
    }

    #[test]
    fn unplugging_it_keeps_the_takes_so_far() {
        let user = User::new();
        say(&user, &["words/fan/1.wav"]);
        // A pipe that this test holds open and never writes to is a device that has hung.
        let held = std::cell::OnceCell::new();
        let unplug = || {
            std::fs::remove_file(user.path("heard")).unwrap();
            assert!(Command::new("mkfifo").arg(user.path("heard")).status().unwrap().success());
            held.set(
                std::fs::File::options().read(true).write(true).open(user.path("heard")).unwrap(),
            )
            .unwrap();
        };
        let (status, told) = record(&user, &["fan", "off"], &[(&unplug, "")]);
        assert!(
            status.code() == Some(1)
                && told.contains("the microphone stopped")
                && told.contains("1 new take kept"),
            "{told}"
        );
        assert_eq!(words(&user.json(["words", "v"]).into()), ["fan"]);
    }

    #[test]
    fn having_none_is_a_clear_error() {
        let user = User::with_demo_words();
        for arguments in [&["listen", "v"][..], &["enroll", "v", "--record", "yes"]] {
            assert_failed(
                &start(&user, "", arguments).wait_with_output().unwrap(),
                1,
                &["no microphone", "--device"],
            );
        }
    }
}
