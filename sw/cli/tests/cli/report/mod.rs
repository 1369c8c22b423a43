//! `--report`, as a browser shows it.

#![cfg(unix)]

mod browser;

use approx::assert_relative_eq;
use browser::Browser;
use serde_json::{Value, json};

use crate::common::{User, assert_failed, demo, lines, words};

const PLANE: &str = "document.querySelector('.plane canvas').toDataURL()";
const FOCUS: &str = "document.querySelector('input[type=range]').focus()";

/// The JSON inside the page.
fn sections(user: &User) -> Value {
    let page = std::fs::read_to_string(user.path("r.html")).unwrap();
    let (_, rest) = page.split_once("id=\"sections\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_pages_work_in_chromium_and_keep_to_themselves() {
    let mut browser = Browser::start();
    recognition_with_markup_for_names(&mut browser);
    alignment_clock_by_clock(&mut browser);

    let user = User::with_demo_words();
    let (speech, take) = (demo("lights-off-fan-on.wav"), demo("words/fan/1.wav"));
    let hits = user.json(["spot", "v", &speech, "--word", "off", "--report", "r.html"]);
    browser.open(&user.path("r.html"));
    assert_eq!(words(&hits[0]["hits"]), ["off"]);
    assert_eq!(browser.texts(".labels button:not(.rejected)"), ["off"]);
    assert_eq!(browser.complaints(), [""; 0]);

    user.json(["align", &speech, &take, "--report", "a.html"]);
    browser.open(&user.path("a.html"));
    assert_eq!(browser.texts("audio").len(), 2);
    assert!(browser.texts(".summary")[0].starts_with("There is no path"));
    assert_eq!(browser.complaints(), [""; 0]);

    // The watch itself must be able to fail.
    browser
        .run("console.error('x'); document.body.append(Object.assign(new Image, {src: 'x.png'}))");
    let complaints = browser.complaints().join("\n");
    assert!(
        complaints.contains("consoleAPICalled") && complaints.contains("x.png"),
        "{complaints}"
    );
}

fn recognition_with_markup_for_names(browser: &mut Browser) {
    let user = User::new();
    let (off, file) = ("</script><!--<img/src=x>", "<b onclick=\"alert(1)\">&amp;.wav");
    for (word, take) in [("<script>", "fan"), (off, "off"), ("/* page.js */", "on")] {
        user.json(["enroll", "v", "--word", word, &demo(&format!("words/{take}/1.wav"))]);
    }
    std::fs::copy(demo("fan-off.wav"), user.path(file)).unwrap();
    user.write_wav("silent.wav", &[0.0; 10], 8000);
    let arguments = ["recognize", "v", file, "silent.wav", "<i>", "--report", "r.html"];
    assert_failed(&user.command(arguments).output().unwrap(), 1, &["<i>: there is no such file"]);

    browser.open(&user.path("r.html"));
    assert_eq!(browser.texts("h2"), [file, "silent.wav", "<i>"]);
    assert_eq!(browser.texts(".summary"), [&format!("<script> {off}"), "No words", "Failed"]);
    assert_eq!(browser.texts(".labels button"), ["<script>", off]);
    assert_eq!(browser.texts("main :is(script, img, b, i)"), [""; 0]);
    let seconds = browser.run(
        "new Promise(done => {
            const audio = document.querySelector('audio');
            audio.onloadedmetadata = audio.onerror = () => done(audio.duration);
            audio.load();
        })",
    );
    let expected = warpline::Audio::open(user.path(file)).unwrap().seconds();
    assert_relative_eq!(seconds.as_f64().unwrap(), expected, epsilon = 0.01);

    let mut pictures = vec![browser.run(PLANE)];
    browser.run(FOCUS);
    browser.press("ArrowRight", 39);
    pictures.push(browser.run(PLANE));
    browser.run("document.querySelectorAll('.labels button')[1].click()");
    pictures.push(browser.run(PLANE));
    assert_eq!(browser.texts(".matches button"), [off, "/* page.js */", "<script>"]);
    browser.run("document.querySelectorAll('.matches button')[2].click()");
    pictures.push(browser.run(PLANE));
    assert!(browser.texts(".plane h3")[0].ends_with("take 1 of <script>"));
    assert!(pictures.windows(2).all(|pair| pair[0] != pair[1]), "each step redraws the plane");
    assert_eq!(browser.complaints(), [""; 0]);
}

fn alignment_clock_by_clock(browser: &mut Browser) {
    let user = User::new();
    user.write("a", "0\n2\n9\n");
    user.write("b", "1\n7\n");
    user.json(["align", "a", "b", "--cells", "2", "--report", "r.html"]);
    browser.open(&user.path("r.html"));
    browser.run(FOCUS);
    browser.press("Home", 36);
    let idle = "idle\n ";
    for (clock, cells) in [
        ("clock 0, strip 1 of 2", ["0,0\nd=1", idle]),
        ("clock 1, strip 1 of 2", ["0,1\nd=7", "1,0\nd=1"]),
        ("clock 2, strip 1 of 2", [idle, "1,1\nd=5"]),
        ("clock 3, strip 2 of 2", ["2,0\nd=8", idle]),
        ("clock 4, strip 2 of 2", ["2,1\nd=2", idle]),
        ("clock 4, strip 2 of 2", ["2,1\nd=2", idle]),
    ] {
        assert_eq!(browser.texts("output"), [clock]);
        assert_eq!(browser.texts(".cells div"), cells);
        browser.press("ArrowRight", 39);
    }
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
fn each_word_s_path_is_the_one_that_gave_its_score() {
    let (user, speech) = (User::with_demo_words(), demo("lights-off-fan-on.wav"));
    for algorithm in ["one-pass", "two-level", "level-building"] {
        let arguments = ["recognize", "v", &speech, "--algorithm", algorithm];
        let plain = user.json(arguments);
        assert_eq!(user.json([&arguments[..], &["--report", "r.html"]].concat()), plain);
        let shown = sections(&user)[0]["words"].take();
        assert_eq!(words(&shown), ["lights", "off", "fan", "on"]);
        for word in shown.as_array().unwrap() {
            let (own, number) = (&word["matches"][0], |value: &Value| value.as_f64().unwrap());
            assert_relative_eq!(number(&own["distance"]), number(&word["score"]), epsilon = 1e-9);
            assert!(number(&word["matches"][1]["distance"]) > number(&own["distance"]));
            let corner =
                ["input_frames", "template_frames"].map(|n| own["plane"][n].as_u64().unwrap() - 1);
            assert_eq!(own["plane"]["path"].as_array().unwrap().last(), Some(&json!(corner)));
        }
    }
}

#[test]
fn a_rejected_word_is_shown_as_rejected() {
    let user = User::with_demo_words();
    let arguments = ["recognize", "v", &demo("fan-off.wav"), "--report", "r.html"];
    assert_eq!(user.json([&arguments[..], &["--sensitivity", "1e-9"]].concat())[0]["text"], "");
    let shown = sections(&user)[0]["words"].take();
    assert_eq!(words(&shown), ["fan", "off"]);
    assert_eq!([&shown[0]["kept"], &shown[1]["kept"]], [false, false]);
}

#[test]
fn a_report_overwrites_no_recording_and_its_failure_loses_no_result() {
    let (user, speech) = (User::with_demo_words(), demo("fan-off.wav"));
    user.fails(&["recognize", "v", "--report", "a.wav", &speech], 2, &["ends in .html"]);
    user.fails(&["spot", "v", &speech, "--report", "no/r.html"], 1, &["no such folder"]);
    std::fs::create_dir(user.path("r.html")).unwrap();
    let output = user.command(["recognize", "v", &speech, "--json", "--report", "r.html"]).output();
    assert_failed(output.as_ref().unwrap(), 1, &["r.html: cannot write the report"]);
    assert_eq!(lines(&output.unwrap())[0]["text"], "fan off");
}
