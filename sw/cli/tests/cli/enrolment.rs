//! Phrases, advice, confidence and `eval`, on the demo's synthetic speech.

use serde_json::{Value, json};

use crate::common::{User, assert_failed, demo, demo_samples, lines, raw, words};

/// Rows of a demo file and its words.
fn list(rows: &[(&str, &str)]) -> String {
    rows.iter().map(|(file, words)| format!("{}\t{words}\n", demo(file))).collect()
}

#[test]
fn a_phrase_becomes_a_take_of_each_word_once() {
    let user = User::new();
    let rows = [("fan-off.wav", "Fan off"), ("words/fan/1.wav", "fan"), ("words/off/1.wav", "off")];
    user.write("list", list(&rows));
    let enroll = || user.json(["enroll", "v", "--list", "list"]).remove(0);
    assert_eq!((&enroll()["added"], &enroll()["added"]), (&json!(4), &json!(0)));
    for word in user.json(["words", "v"]) {
        assert_eq!(word["templates"], 2);
    }
    assert_eq!(user.json(["recognize", "v", &demo("fan-off.wav")])[0]["text"], "fan off");
}

#[test]
fn a_phrase_that_does_not_fit_is_refused_and_changes_nothing() {
    let user = User::with_demo_words();
    let before = std::fs::read(user.path("v")).unwrap();
    user.write_wav("silence.wav", &[0.0; 8000], 8000);
    let (phrase, long) = (demo("kitchen-lights-on.wav"), "kitchen ".repeat(20));
    for (file, said, cause) in [
        (&phrase[..], "kitchen lamp on", "`lamp` has no take"),
        (&phrase, "kitchen fan on", "sounds more like `kitchen lights on`"),
        (&phrase, "lights on", "does not fit"),
        (&phrase, "kitchen lights on off", "does not fit"),
        (&phrase, &long, "too short for 20 words"),
        (&phrase, "", "has no word"),
        ("silence.wav", "fan off", "no speech"),
    ] {
        user.write("list", list(&[("fan-off.wav", "fan off")]) + &format!("{file}\t{said}\n"));
        user.fails(&["enroll", "v", "--list", "list"], 1, &["list, line 2", cause]);
        assert!(std::fs::read(user.path("v")).unwrap() == before, "{said}");
    }
}

/// The faults that enrolling `samples` as `word` adds to the demo's words.
fn faults(word: &str, samples: &[f32]) -> Vec<Value> {
    let user = User::with_demo_words();
    user.write_wav("take.wav", samples, 8000);
    let arguments = ["enroll", "v", "--word", word, "take.wav", "--json"];
    let output = user.command(arguments).output().unwrap();
    let result = lines(&output).remove(0);
    assert_eq!(result["added"], 1, "advice never refuses a take");
    let advice = result["advice"].as_array().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    assert_eq!(printed.matches("\n  help: ").count(), advice.len(), "{printed}");
    advice.iter().map(|advice| advice["fault"].clone()).collect()
}

#[test]
fn each_fault_of_a_take_is_named() {
    assert_eq!(User::new().json(["enroll", "v", &demo("words")])[0]["advice"], json!([]));
    let fan = demo_samples(&["words/fan/1.wav"], 0.0);
    let scaled = |gain: f32| fan.iter().map(|x| (x * gain).clamp(-1.0, 1.0)).collect::<Vec<_>>();
    let loudest = (0..fan.len()).max_by(|&a, &b| fan[a].total_cmp(&fan[b])).unwrap();
    assert_eq!(faults("fan", &scaled(0.5)), [""; 0]);
    assert!(faults("fan", &scaled(6.0)).contains(&json!("clipped")));
    assert_eq!(faults("fan", &scaled(0.005)), ["quiet"]);
    assert!(faults("fan", &fan[..loudest + 800]).contains(&json!("cut-off")));
    assert!(faults("kitchen", &scaled(0.5)).contains(&json!("unlike")));
    assert_eq!(faults("van", &scaled(0.5)), ["confusable"]);
}

#[test]
fn two_words_reject_a_third_by_its_confidence() {
    let user = User::new();
    for word in ["fan", "lights"] {
        user.json(["enroll", "v", "--word", word, &demo(&format!("words/{word}/1.wav"))]);
    }
    let files = ["words/fan/2.wav", "words/on/1.wav", "words/lights/2.wav"];
    let heard = |file: &str, options: &[&str]| {
        let arguments = ["recognize", "v", file, "--algorithm", "isolated"];
        user.json([&arguments, options].concat()).remove(0)["words"].take()
    };
    for (file, enrolled) in files.map(demo).iter().zip([true, false, true]) {
        let confidence = heard(file, &[])[0]["confidence"].as_f64().unwrap();
        assert_eq!(confidence > 0.5, enrolled, "{file}: {confidence}");
        assert_eq!(words(&heard(file, &["--reject"])).len(), usize::from(enrolled));
        assert_eq!(heard(file, &["--sensitivity", "0.01"]), json!([]));
        assert_eq!(words(&heard(file, &["--sensitivity", "1e6"])).len(), 1);
    }
    let audio = raw(&demo_samples(&files, 0.8));
    let listen = ["listen", "v", "--input", "-", "--rate", "8000"];
    assert_eq!(words(&user.piped(listen, &audio).into()), ["fan", "lights"]);
    user.fails(&["recognize", "v", "x.wav", "--sensitivity", "-1"], 2, &["sensitivity is -1"]);
    user.fails(&["listen", "v", "--sensitivity", "2", "--no-reject"], 2, &["cannot be used"]);
}

#[test]
fn a_sentence_falls_with_any_of_its_words() {
    let user = User::with_demo_words();
    user.write("g", "#JSGF V1.0; grammar g; public <c> = fan off {stop};");
    let audio = raw(&demo_samples(&["fan-off.wav"], 1.0));
    let file = demo("fan-off.wav");
    let both = |sensitivity: &str| {
        let options = ["--grammar", "g", "--sensitivity", sensitivity];
        let listen = [&["listen", "v", "--input", "-", "--rate", "8000"], &options[..]].concat();
        let sentences = user.piped(listen, &audio).into_iter().filter(|e| e["type"] == "sentence");
        let recognition = user.json([&["recognize", "v", &file], &options[..]].concat()).remove(0);
        (sentences.count(), recognition["tags"].clone())
    };
    assert_eq!(both("1"), (1, json!(["stop"])));
    assert_eq!(both("1e-9"), (0, json!([])));
}

#[test]
fn eval_counts_each_kind_of_error_and_goes_on_past_a_bad_file() {
    let user = User::with_demo_words();
    let rows = [
        ("fan-off.wav", "FAN off"),
        ("fan-off.wav", "fan on"),
        ("kitchen-lights-on.wav", "lights on"),
        ("fan-off.wav", "kitchen fan off lamp"),
    ];
    user.write("list", list(&rows));
    let report = user.json(["eval", "v", "list"]).remove(0);
    let counts = ["words", "substitutions", "insertions", "deletions"].map(|name| &report[name]);
    assert_eq!(counts, [10, 1, 1, 2]);
    assert_eq!([&report["word_accuracy"], &report["string_accuracy"]], [60.0, 25.0]);
    assert_eq!(report["misheard"][0]["errors"], 2);

    user.write("list", list(&rows) + "missing.wav\tfan\n");
    let output = user.command(["eval", "v", "list"]).output().unwrap();
    assert_failed(&output, 1, &["list, line 5", "missing.wav", "lacks 1 word of the list: lamp"]);
    let text = String::from_utf8_lossy(&output.stdout);
    for part in ["60.0% of 10 words", "1 that failed", "on heard as off", "kitchen inserted"] {
        assert!(text.contains(part), "no `{part}` in: {text}");
    }
}
