//! How often words that were not enrolled are accepted, and how many enrolled words are
//! rejected in return.

use anyhow::Result;
use warpline_speech::{Algorithm, Audio, Recognizer};

use crate::corpus::{COMMANDS, Corpus, KEYWORDS, Recording, enrol, joined, noise, only_words};
use crate::measure::{listen, mean, percent_true, with_algorithm};
use crate::page::Table;

/// The percentages of enrolled words that are recognised, and of others that are accepted,
/// when every `stride`th word of the enrolment is enrolled.
fn rates(
    enrolment: &[Recording],
    test: &[Recording],
    stride: usize,
    sensitivity: f64,
) -> Result<(f64, f64)> {
    let mut words: Vec<_> = enrolment.iter().map(|row| row.words[0].as_str()).collect();
    words.dedup();
    let words: Vec<_> = words.into_iter().step_by(stride).collect();
    let mut options = with_algorithm(Algorithm::Isolated);
    (options.reject, options.sensitivity) = (true, sensitivity);
    let mut recognizer = Recognizer::new(&enrol(&only_words(enrolment, &words))?, options)?;
    let (mut recognised, mut accepted) = (Vec::new(), Vec::new());
    for row in test {
        let text = recognizer.recognize(&row.audio)?.text;
        match words.contains(&row.words[0].as_str()) {
            true => recognised.push(text == row.words[0]),
            false => accepted.push(!text.is_empty()),
        }
    }
    Ok((percent_true(recognised), percent_true(accepted)))
}

/// Enrols some of the commands, and says all of them.
pub fn other_words(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&[
        "Enrolled",
        "Takes",
        "`--sensitivity`",
        "Enrolled words recognised",
        "Other words accepted",
    ]);
    for (label, stride, takes, sensitivity) in [
        ("Every other command (20)", 2, 3, 1.0),
        ("The same", 2, 3, 0.8),
        ("The same", 2, 3, 1.3),
        ("The same", 2, 1, 1.0),
        ("Every 14th command (3)", 14, 3, 1.0),
        ("Every 20th command (2)", 20, 3, 1.0),
    ] {
        let each = corpus.each_speaker(&COMMANDS, takes, |enrolment, test| {
            rates(enrolment, test, stride, sensitivity)
        })?;
        let (recognised, accepted): (Vec<_>, Vec<_>) = each.into_iter().unzip();
        let cells = [recognised, accepted].map(|rates| {
            format!("{:.1} ({:.1})", mean(rates.iter().copied()), mean(rates[2..].iter().copied()))
        });
        table.row(label, [takes.to_string(), sensitivity.to_string()].into_iter().chain(cells));
    }
    Ok(table)
}

/// Counts what `listen` prints in noise and in other people's talk.
pub fn false_words(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Enrolled", "Audio", "Minutes", "Words", "A minute"]);
    let mut row = |enrolled: &str, audio: &str, seconds: f64, words: usize| {
        let minutes = seconds / 60.0;
        let rate = format!("{:.2}", words as f64 / minutes);
        table.row(enrolled, [audio.into(), format!("{minutes:.0}"), words.to_string(), rate]);
    };
    let digits = corpus.vocabulary("strings/enroll")?;
    let background = joined(&corpus.list("background/all")?)?;
    for (label, pole) in [("White noise", 0.0), ("Rumble", 0.98)] {
        let samples = [0.001, 0.01, 0.1].map(|level| noise(60 * 16_000, pole, level)).concat();
        let stream = Recording { audio: Audio::new(samples, 16_000)?, ..background.clone() };
        row(
            "Ten digits",
            label,
            stream.audio.seconds(),
            listen(&digits, true, &stream.audio)?.len(),
        );
    }
    let each = corpus.each_speaker(&COMMANDS, 3, |enrolment, _| {
        Ok(listen(&enrol(&only_words(enrolment, &KEYWORDS))?, true, &background.audio)?.len())
    })?;
    let seconds = background.audio.seconds();
    let all_seconds = seconds * each.len() as f64;
    row("Five commands, for each of four speakers", "`background`", all_seconds, each.iter().sum());
    row("The worst of those four", "`background`", seconds, each.into_iter().max().unwrap_or(0));
    row("Ten digits", "`background`", seconds, listen(&digits, true, &background.audio)?.len());
    Ok(table)
}
