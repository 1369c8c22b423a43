//! `enroll`, `words`, `recognize`, `doctor` and `demo`, on synthetic speech.

use serde_json::json;

use crate::common::{User, assert_failed, demo, demo_samples, lines, succeeded, words};

const CONNECTED: [&str; 4] = ["one-pass", "two-level", "two-level-realtime", "level-building"];

#[test]
fn the_demo_runs_on_the_simulator() {
    let results = User::new().json(["demo", "--engine", "sim"]);
    assert_eq!(results[0]["text"], "kitchen lights on");
    assert!(results.iter().all(|result| result["stats"]["cycles"].as_u64() > Some(10_000)));
}

#[test]
fn every_algorithm_gives_the_same_bits_on_every_engine() {
    let user = User::with_demo_words();
    let phrases =
        CONNECTED.map(|algorithm| (algorithm, "lights-off-fan-on.wav", "lights off fan on"));
    for (algorithm, file, text) in
        phrases.into_iter().chain([("isolated", "words/off/1.wav", "off")])
    {
        let results = ["golden", "cpu", "sim"].map(|engine| {
            let mut result = user
                .json(["recognize", "v", &demo(file), "--algorithm", algorithm, "--engine", engine])
                .remove(0);
            let stats = result["stats"].take();
            assert_eq!(
                (&stats["engine"], stats["cycles"].is_u64()),
                (&json!(engine), engine == "sim")
            );
            result
        });
        assert_eq!(results[0]["text"], text, "{algorithm}");
        assert!(results.iter().all(|result| *result == results[0]), "{algorithm}: {results:#?}");
    }
}

#[test]
fn over_the_same_paths_three_algorithms_score_alike() {
    let (user, file) = (User::with_demo_words(), demo("kitchen-lights-on.wav"));
    for step in ["bridle", "asymmetric-p1"] {
        let scores = ["one-pass", "two-level", "level-building"].map(|algorithm| {
            user.json([
                "recognize",
                "v",
                &file,
                "--algorithm",
                algorithm,
                "--step",
                step,
                "--window",
                "none",
            ])[0]["score"]
                .as_f64()
                .unwrap()
        });
        assert_eq!(scores, [scores[0]; 3], "{step}");
    }
}

#[test]
fn word_counts_are_obeyed_or_refused() {
    let (user, file) = (User::with_demo_words(), demo("kitchen-lights-on.wav"));
    for algorithm in CONNECTED {
        let count = |counts| {
            words(
                &user.json(["recognize", "v", &file, "--algorithm", algorithm, "--words", counts])
                    [0]["words"],
            )
            .len()
        };
        assert_eq!((count("1"), count("2,3,999"), count("5")), (1, 3, 5), "{algorithm}");
        user.fails(
            &["recognize", "v", &file, "--algorithm", algorithm, "--words", "4000000000"],
            1,
            &[&file, "4000000000 words", "at most"],
        );
    }
    user.fails(&["recognize", "v", &file, "--words", "0"], 2, &["from 1 up"]);
}

#[test]
fn pauses_need_no_help_and_silence_is_no_words() {
    let user = User::with_demo_words();
    user.write_wav(
        "slow.wav",
        &[vec![0.0; 16_000], demo_samples(&["words/fan/1.wav", "words/on/2.wav"], 1.5)].concat(),
        8000,
    );
    user.write_wav("zeros.wav", &[0.0; 16_000], 16_000);
    user.write_wav("tiny.wav", &[0.5], 8000);
    let rng = &mut fastrand::Rng::with_seed(1);
    user.write_wav(
        "hiss.wav",
        &(0..40_000).map(|_| (rng.f32() - 0.5) * 0.01).collect::<Vec<_>>(),
        16_000,
    );
    for algorithm in CONNECTED {
        let result = &user.json(["recognize", "v", "slow.wav", "--algorithm", algorithm])[0];
        assert_eq!(result["text"], "fan on");
        approx::assert_abs_diff_eq!(
            result["words"][0]["start"].as_f64().unwrap(),
            2.1,
            epsilon = 0.15
        );
    }
    for algorithm in CONNECTED.into_iter().chain(["isolated"]) {
        let results = user.json([
            "recognize",
            "v",
            "zeros.wav",
            "tiny.wav",
            "hiss.wav",
            "--algorithm",
            algorithm,
        ]);
        assert!(results.iter().all(|result| result["text"] == "" && result["words"] == json!([])));
    }
}

#[test]
fn isolated_guesses_even_where_the_slopes_leave_no_path() {
    let user = User::with_demo_words();
    let arguments = [
        "recognize",
        "v",
        &demo("lights-off-fan-on.wav"),
        "--algorithm",
        "isolated",
        "--step",
        "symmetric-p1",
    ];
    assert_eq!(words(&user.json(arguments)[0]["words"]).len(), 1);
}

#[test]
fn a_grammar_limits_the_words_and_gives_its_tags() {
    let (user, file) = (User::with_demo_words(), demo("kitchen-lights-on.wav"));
    user.write("g", "public <c> = [kitchen {room 2}] (lights | fan) (on {1} | off {0});");
    let result =
        &user.json(["recognize", "v", &file, "--grammar", "g", "--engine", "sim", "--check"])[0];
    assert_eq!(
        (&result["text"], &result["tags"]),
        (&json!("kitchen lights on"), &json!(["room 2", "1"]))
    );
    user.write("other", "public <c> = fan off;");
    assert_eq!(user.json(["recognize", "v", &file, "--grammar", "other"])[0]["text"], "fan off");
    assert_eq!(
        user.json(["recognize", "v", &file, "--grammar", "other", "--reject"])[0]["text"],
        ""
    );

    user.write("long", format!("public <c> = {};", "kitchen lights ".repeat(10)));
    user.fails(
        &["recognize", "v", &file, "--grammar", "long"],
        1,
        &["no sentence of the grammar fits"],
    );
    user.fails(
        &["recognize", "v", &file, "--grammar", "long", "--depth", "600"],
        1,
        &["long is too large", "holds 600"],
    );
    user.fails(
        &["recognize", "v", &file, "--grammar", "g", "--algorithm", "two-level"],
        2,
        &["one-pass"],
    );
    user.fails(&["recognize", "v", &file, "--grammar", "absent"], 1, &["absent", "no such file"]);
}

#[test]
fn unreadable_files_are_reported_and_the_rest_go_on() {
    let user = User::with_demo_words();
    user.write("empty.wav", "");
    user.write("text.wav", "this is not audio at all");
    let files = ["absent.wav", "empty.wav", "text.wav", ".", &demo("fan-off.wav")];
    let output = user.command(["recognize", "v", "--json"]).args(files).output().unwrap();
    assert_failed(
        &output,
        1,
        &[
            "absent.wav: there is no such file",
            "empty.wav: it is empty",
            "text.wav: it is not WAV",
            "folder",
        ],
    );
    let results = lines(&output);
    assert!(results.iter().zip(files).all(|(result, file)| result["file"] == file));
    assert!(results[..4].iter().all(|result| result["error"].is_string()));
    assert_eq!(results[4]["text"], "fan off");
}

#[test]
fn a_failed_enrolment_leaves_the_vocabulary_as_it_was() {
    let (user, good) = (User::with_demo_words(), demo("fan-off.wav"));
    let before = std::fs::read(user.path("v")).unwrap();
    user.write_wav("silent.wav", &[0.0; 8000], 8000);
    user.write_wav("long.wav", &demo_samples(&["lights-off-fan-on.wav"; 8], 0.0), 8000);
    user.write("list", format!("{good}\tnew\nabsent.wav\tnew\n"));
    user.fails(
        &["enroll", "v", "--word", "new", &good, "silent.wav"],
        1,
        &["silent.wav", "no speech"],
    );
    user.fails(&["enroll", "v", "--word", "new", &good, "long.wav"], 1, &["long.wav", "too long"]);
    user.fails(&["enroll", "v", "--list", "list"], 1, &["list, line 2", "absent.wav"]);
    user.fails(&["enroll", "v", "--word", " ", &good], 1, &["cannot be a word"]);
    user.fails(&["enroll", "v", &good], 1, &["not a folder", "--word"]);
    user.fails(&["words", "v", "--remove", "light"], 1, &["`light` is not enrolled", "`lights`"]);
    assert_eq!(std::fs::read(user.path("v")).unwrap(), before);
    user.fails(&["enroll", "fresh", "--list", "list"], 1, &["absent.wav"]);
    assert_eq!(user.path("").read_dir().unwrap().count(), 4, "nothing else may be left behind");
}

#[test]
fn words_are_added_listed_and_removed() {
    let user = User::with_demo_words();
    assert_eq!(user.json(["enroll", "v", &demo("words")])[0]["added"], 0);
    user.json(["enroll", "v", "--word", "FAN", &demo("fan-off.wav")]);
    let listed = user.json(["words", "v", "--remove", "Kitchen"]);
    let takes: Vec<_> = listed
        .iter()
        .map(|word| (word["word"].as_str().unwrap(), word["templates"].as_u64().unwrap()))
        .collect();
    assert_eq!(takes, [("fan", 3), ("lights", 2), ("off", 2), ("on", 2)]);
}

#[test]
fn a_longer_hop_halves_the_frames_and_keeps_the_times() {
    let (user, file) = (User::with_demo_words(), demo("kitchen-lights-on.wav"));
    user.json(["enroll", "v", "--front-end", "mfcc"]);
    let measure = || {
        let frames: f64 =
            user.json(["words", "v"]).iter().map(|word| word["frames"].as_f64().unwrap()).sum();
        let result = user.json(["recognize", "v", &file]).remove(0);
        assert_eq!(result["text"], "kitchen lights on");
        (frames, result["words"][2]["start"].as_f64().unwrap())
    };
    let (frames, start) = measure();
    user.json(["enroll", "v", "--hop", "20"]);
    let (half, same_start) = measure();
    approx::assert_relative_eq!(half, frames / 2.0, max_relative = 0.03);
    approx::assert_abs_diff_eq!(same_start, start, epsilon = 0.05);
}

#[test]
fn enrolments_at_once_lose_no_word() {
    let user = User::new();
    let enrol = |n| {
        user.command(["enroll", "v", "--json", "--word", &format!("w{n}"), &demo("fan-off.wav")])
            .spawn()
            .unwrap()
    };
    let children: Vec<_> = (0..6).map(enrol).collect();
    children.into_iter().for_each(|child| drop(succeeded(child.wait_with_output().unwrap())));
    assert_eq!(user.json(["words", "v"]).len(), 6);
}

#[test]
fn a_damaged_vocabulary_is_refused_and_left_alone() {
    let (user, file) = (User::with_demo_words(), demo("fan-off.wav"));
    let mut bytes = std::fs::read(user.path("v")).unwrap();
    bytes[5000] ^= 1;
    user.write("v", &bytes);
    user.fails(&["recognize", "v", &file], 1, &["v: the vocabulary is damaged", "checksum"]);
    user.fails(&["enroll", "v", "--word", "x", &file], 1, &["damaged"]);
    assert_eq!(std::fs::read(user.path("v")).unwrap(), bytes);
    user.fails(&["recognize", &file, "v"], 1, &["not a warpline vocabulary"]);
    user.fails(&["words", "absent"], 1, &["no such vocabulary", "enroll"]);
}

#[test]
fn an_array_that_cannot_do_the_job_says_what_to_change() {
    let (user, file) = (User::with_demo_words(), demo("fan-off.wav"));
    let fails = |options: &[&str], status, parts: &[&str]| {
        user.fails(&[&["recognize", "v", &file], options].concat(), status, parts)
    };
    fails(&["--link-bits", "5"], 1, &["the word `lights`", "25", "--link-bits"]);
    fails(&["--depth", "100"], 1, &["holds 92", "--depth"]);
    fails(&["--score-bits", "6", "--algorithm", "two-level"], 1, &["--score-bits"]);
    fails(&["--cells", "0"], 2, &["1 to 128"]);
    fails(&["--step", "symmetric-p1"], 2, &["cannot split a phrase", "asymmetric-p1"]);
    fails(&["--window", "9"], 2, &["no window"]);
    fails(&["--beam", "300", "--engine", "sim"], 2, &["no beam"]);
    fails(&["--trace", "x.vcd"], 2, &["--engine sim"]);
}

#[test]
fn without_verilator_only_the_simulator_is_missing() {
    let (user, file) = (User::with_demo_words(), demo("fan-off.wav"));
    let bare = |arguments: &[&str]| {
        user.command(arguments)
            .arg("--json")
            .env("PATH", "")
            .env_remove("VERILATOR")
            .output()
            .unwrap()
    };
    assert_failed(
        &bare(&["recognize", "v", &file, "--engine", "sim"]),
        1,
        &["Verilator", "apt install verilator", "--engine cpu"],
    );
    assert_eq!(succeeded(bare(&["demo"]))[1]["stats"]["engine"], "cpu");
    let findings = succeeded(bare(&["doctor"]));
    assert!(
        findings.iter().any(|finding| finding["check"] == "verilator" && finding["ok"] == false)
    );
}

#[test]
fn a_trace_shows_the_cells_at_work() {
    let user = User::with_demo_words();
    user.json([
        "recognize",
        "v",
        &demo("fan-off.wav"),
        "--engine",
        "sim",
        "--cells",
        "2",
        "--trace",
        "a b.vcd",
        "--trace-cycles",
        "9000",
    ]);
    let waveform = std::fs::read_to_string(user.path("a b.vcd")).unwrap();
    assert!(
        waveform.contains("$scope module cells_1 ")
            && waveform.contains("\n#89995\n")
            && !waveform.contains("\n#90000\n")
    );
}
