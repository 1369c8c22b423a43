//! Holds the `mfcc` front end to its accuracy on the shared recordings of real speakers, because
//! older vocabularies keep it. `learned.rs` does the same for the default front end.

use std::path::{Path, PathBuf};

use warpline::{Audio, Recording, read_list};

use crate::common::{User, joined, raw, shared, word_errors, words};

pub const DIGITS: [&str; 4] = ["digits/george", "digits/jackson", "digits/lucas", "digits/nicolas"];
pub const COMMANDS: [&str; 4] = ["commands/s01", "commands/s05", "commands/s09", "commands/s13"];
pub const LISTEN: [&str; 6] = ["listen", "v", "--input", "-", "--rate", "16000"];

/// Finds lists by name, if the recordings are there.
pub fn lists() -> Option<impl Fn(&str) -> PathBuf> {
    shared().map(|shared| move |name: &str| shared.join(format!("data/{name}.tsv")))
}

pub fn eval(user: &User, list: &Path, options: &[&str]) -> f64 {
    let arguments = [&["eval", "v", list.to_str().unwrap()], options].concat();
    user.json(arguments)[0]["word_accuracy"].as_f64().unwrap()
}

fn write_list<'a>(user: &User, rows: impl IntoIterator<Item = &'a Recording>) -> PathBuf {
    let line = |row: &Recording| format!("{}\t{}\n", row.path.display(), row.words.join(" "));
    user.write("list.tsv", rows.into_iter().map(line).collect::<String>());
    user.path("list.tsv")
}

/// A user who has enrolled only those words of a list that `keep` chooses by place and name.
fn with_some(list: &Path, keep: impl Fn(usize, &str) -> bool) -> (User, Vec<String>) {
    let (user, rows) = (User::new(), read_list(list).unwrap());
    let takes = rows.chunk_by(|a, b| a.words == b.words).enumerate();
    let kept = takes.filter(|(place, takes)| keep(*place, &takes[0].words[0]));
    write_list(&user, kept.flat_map(|(_, takes)| takes));
    user.json(["enroll", "v", "--front-end", "mfcc", "--list", "list.tsv"]);
    let enrolled = words(&user.json(["words", "v"]).into());
    (user, enrolled)
}

fn white_noise(length: usize, rms: f32) -> impl Iterator<Item = f32> {
    let mut random = fastrand::Rng::with_seed(length as u64);
    (0..length).map(move |_| rms * (0..12).map(|_| random.f32() - 0.5).sum::<f32>())
}

/// A copy of a list at a quarter of the level, with white noise 20 dB under it.
pub fn in_noise(user: &User, list: &Path) -> PathBuf {
    let mut rows = read_list(list).unwrap();
    for (index, row) in rows.iter_mut().enumerate() {
        let audio = Audio::open(&row.path).unwrap();
        let speech = audio.samples();
        let rms = (speech.iter().map(|x| x * x).sum::<f32>() / speech.len() as f32).sqrt();
        let mixed = speech.iter().zip(white_noise(speech.len(), rms / 10.0));
        let name = format!("{index}.wav");
        user.write_wav(
            &name,
            &mixed.map(|(x, noise)| (x + noise) / 4.0).collect::<Vec<_>>(),
            16_000,
        );
        row.path = user.path(&name);
    }
    write_list(user, &rows)
}

#[track_caller]
pub fn assert_at_least(measured: f64, least: f64) {
    assert!(measured >= least, "{measured} is under {least}");
}

#[test]
fn connected_digits_from_isolated_takes() {
    let Some(list) = lists() else { return };
    let user = User::with_mfcc_list(&list("strings/enroll"));
    assert_at_least(eval(&user, &list("strings/test"), &[]), 96.9);
    assert_at_least(eval(&user, &list("strings/dev"), &[]), 90.0);
    assert_at_least(eval(&user, &in_noise(&user, &list("strings/test")), &[]), 92.0);
}

#[test]
fn connected_digits_from_phrases() {
    let Some(list) = lists() else { return };
    let user = User::with_mfcc_list(&list("strings/enroll-phrases"));
    assert_at_least(eval(&user, &list("strings/test"), &[]), 98.2);
}

#[test]
fn isolated_words_from_one_take_and_from_three() {
    let Some(list) = lists() else { return };
    for (speakers, takes, least) in
        [(DIGITS, 1, 97.0), (DIGITS, 3, 99.0), (COMMANDS, 1, 96.0), (COMMANDS, 3, 99.6)]
    {
        let accuracies = speakers.map(|speaker| {
            let user = User::with_mfcc_list(&list(&format!("{speaker}-enroll-{takes}")));
            eval(&user, &list(&format!("{speaker}-test")), &["--algorithm", "isolated"])
        });
        assert!(accuracies.iter().sum::<f64>() / 4.0 >= least, "{takes} takes: {accuracies:?}");
    }
}

#[test]
fn other_words_are_rejected_by_twenty_commands_and_by_two() {
    let Some(list) = lists() else { return };
    for stride in [2, 20] {
        // For other words and for enrolled ones: how many got a word or the right one, of how many.
        let mut counts = [(0.0, 0.0); 2];
        for speaker in COMMANDS {
            let (user, enrolled) =
                with_some(&list(&format!("{speaker}-enroll-3")), |place, _| place % stride == 0);
            let test = list(&format!("{speaker}-test"));
            let (_, results) = user.accuracy(&test, &["--algorithm", "isolated", "--reject"]);
            for (row, result) in read_list(&test).unwrap().iter().zip(results) {
                let known = enrolled.contains(&row.words[0]);
                let hit = if known { result["text"] == row.words[0] } else { result["text"] != "" };
                let (hits, all) = &mut counts[usize::from(known)];
                (*hits, *all) = (*hits + f64::from(hit), *all + 1.0);
            }
        }
        let [accepted, recognised] = counts.map(|(hits, all)| 100.0 * hits / all);
        // `mfcc` is in floating point, and one build differs from another by a word or two.
        assert!(
            recognised >= 95.5 && accepted <= 4.0,
            "one word in {stride}: {recognised} recognised, {accepted} accepted"
        );
    }
}

#[test]
fn listening_with_rejection_stays_within_two_points_of_recognising() {
    let Some(list) = lists() else { return };
    let user = User::with_mfcc_list(&list("strings/enroll"));
    for test in [list("strings/test"), in_noise(&user, &list("strings/test"))] {
        let (samples, said) = joined(&test);
        let errors = word_errors(&said, &words(&user.piped(LISTEN, &raw(&samples)).into()));
        let accuracy = 100.0 * (1.0 - errors as f64 / said.len() as f64);
        assert_at_least(accuracy, eval(&user, &test, &[]) - 2.0);
    }
}

#[test]
fn noise_alone_gives_no_word() {
    let Some(list) = lists() else { return };
    let noise = [0.001, 0.1, 0.01].into_iter().flat_map(|rms| white_noise(40 * 16_000, rms));
    let user = User::with_mfcc_list(&list("strings/enroll"));
    assert_eq!(words(&user.piped(LISTEN, &raw(&noise.collect::<Vec<_>>())).into()), [""; 0]);
}

#[test]
fn other_talk_gives_five_commands_under_a_word_a_minute() {
    let Some(list) = lists() else { return };
    let (talk, _) = joined(&list("background/all"));
    let heard = COMMANDS.map(|speaker| {
        let (user, enrolled) = with_some(&list(&format!("{speaker}-enroll-3")), |_, word| {
            ["backward", "cancel", "options", "record", "rotate"].contains(&word)
        });
        assert_eq!(enrolled.len(), 5);
        user.piped(LISTEN, &raw(&talk)).len()
    });
    let minutes = COMMANDS.len() * talk.len() / (60 * 16_000);
    assert!(heard.iter().sum::<usize>() < minutes, "{heard:?} in {minutes} minutes");
}
