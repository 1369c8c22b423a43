//! `spot` and `word-by-word`.

use std::path::Path;

use warpline::read_list;

use crate::common::{User, demo, demo_samples, joined, shared, words};

const METHODS: [&str; 3] = ["exact", "fixed-range", "local-minimum"];
const KEYWORDS: [&str; 5] = ["backward", "cancel", "options", "record", "rotate"];

#[test]
fn every_method_finds_each_keyword_once_across_block_edges() {
    let user = User::with_demo_words();
    let round =
        demo_samples(&["words/kitchen/1.wav", "words/off/2.wav", "words/lights/2.wav"], 0.137);
    user.write_wav("long.wav", &round.repeat(40), 8000);
    for method in METHODS {
        let hits = &user.json([
            "spot", "v", "long.wav", "--word", "lights", "--word", "Kitchen", "--method", method,
        ])[0]["hits"];
        assert_eq!(words(hits), ["kitchen", "lights"].repeat(40), "{method}");
    }
    let few = user.json(["spot", "v", &demo("kitchen-lights-on.wav"), "--sensitivity", "0.01"]);
    assert!(words(&few[0]["hits"]).is_empty());
}

#[test]
fn the_array_spots_as_software_does_with_either_kind_of_step() {
    let user = User::with_demo_words();
    user.write_wav("in.wav", &demo_samples(&["words/fan/1.wav", "words/lights/2.wav"], 0.2), 8000);
    for (method, step) in
        [("exact", "myers-eq10"), ("fixed-range", "myers-eq10"), ("exact", "bridle")]
    {
        let hits = |engine| {
            user.json([
                "spot", "v", "in.wav", "--method", method, "--step", step, "--engine", engine,
                "--check",
            ])[0]["hits"]
                .clone()
        };
        assert_eq!(words(&hits("sim")), ["fan", "lights"]);
        assert_eq!(hits("sim"), hits("cpu"));
    }
}

#[test]
fn what_cannot_be_done_says_what_can() {
    let (user, file) = (User::with_demo_words(), demo("fan-off.wav"));
    user.fails(
        &["spot", "v", &file, "--word", "light"],
        1,
        &["`light` is not enrolled", "`lights`"],
    );
    user.fails(
        &["spot", "v", &file, "--step", "symmetric-p1"],
        2,
        &["cannot use `symmetric-p1`", "bridle"],
    );
    user.fails(
        &["spot", "v", &file, "--method", "local-minimum", "--step", "bridle"],
        2,
        &["myers-eq10"],
    );
    user.fails(
        &["spot", "v", &file, "--method", "local-minimum", "--engine", "sim"],
        2,
        &["--engine cpu"],
    );
    user.fails(
        &["recognize", "v", &file, "--algorithm", "word-by-word", "--engine", "sim"],
        2,
        &["--engine cpu"],
    );
    user.fails(&["spot", "v", "absent.wav", &file], 1, &["absent.wav"]);
}

/// A user who has enrolled the keywords, with the speaker's test words joined in `test.wav`.
fn speaker(data: &Path, name: &str) -> (User, Vec<String>) {
    let user = User::new();
    let takes = read_list(data.join(format!("commands/{name}-enroll-3.tsv"))).unwrap();
    let wanted = takes.iter().filter(|take| KEYWORDS.contains(&take.words[0].as_str()));
    user.write(
        "list",
        wanted
            .map(|take| format!("{}\t{}\n", take.path.display(), take.words[0]))
            .collect::<String>(),
    );
    user.json(["enroll", "v", "--list", "list"]);
    let (samples, said) = joined(&data.join(format!("commands/{name}-test.tsv")));
    user.write_wav("test.wav", &samples, 16_000);
    (user, said)
}

#[test]
fn keywords_are_found_with_few_false_alarms() {
    let Some(data) = shared().map(|shared| shared.join("data")) else { return };
    let speakers = ["s01", "s05", "s09", "s13"].map(|name| speaker(&data, name));
    speakers[0].0.write_wav("background.wav", &joined(&data.join("background/all.tsv")).0, 16_000);
    let background = speakers[0].0.path("background.wav");
    for method in METHODS {
        let (mut found, mut alarms, mut in_background, mut updates) = (0.0, 0.0, 0, 0.0);
        for (user, said) in &speakers {
            let results = user.json([
                "spot",
                "v",
                "test.wav",
                background.to_str().unwrap(),
                "--method",
                method,
            ]);
            let keywords =
                said.iter().filter(|word| KEYWORDS.contains(&word.as_str())).count() as f64;
            for hit in results[0]["hits"].as_array().unwrap() {
                // Each test word is one second long.
                let middle = (hit["start"].as_f64().unwrap() + hit["end"].as_f64().unwrap()) / 2.0;
                match hit["word"] == said[middle as usize] {
                    true => found += 25.0 / keywords,
                    false => alarms += 25.0 / (said.len() as f64 - keywords),
                }
            }
            in_background += words(&results[1]["hits"]).len();
            updates += results[0]["stats"]["cell_updates"].as_f64().unwrap() / 1e6;
        }
        println!("| `{method}` | {found:.1}% | {alarms:.1}% | {in_background} | {updates:.0} M |");
        assert!(
            found >= if method == "exact" { 90.0 } else { 80.0 }
                && alarms <= 2.0
                && in_background <= 2,
            "{method}"
        );
    }
}

#[test]
fn word_by_word_reads_most_digits() {
    let Some(strings) = shared().map(|shared| shared.join("data/strings")) else { return };
    let user = User::with_list(&strings.join("enroll.tsv"));
    let (accuracy, _) = user.accuracy(&strings.join("test.tsv"), &["--algorithm", "word-by-word"]);
    assert!(accuracy >= 75.0, "{accuracy}");
}
