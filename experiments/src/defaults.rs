//! Accuracy with the default settings.

use anyhow::Result;
use rayon::prelude::*;
use warpline_speech::{Algorithm, Evaluation, Options};

use crate::corpus::{COMMANDS, Corpus, DIGITS, changed, enrol, joined, low_pass, noisy};
use crate::measure::{accuracy, listen, mean, percent_true, with_algorithm, word_accuracy};
use crate::page::{Table, one_decimal};

/// Strings of digits, with and without phrases in the enrolment.
pub fn connected(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Enrolled from", "`strings/test`", "`strings/dev` (tuning)"]);
    let lists = [corpus.list("strings/test")?, corpus.list("strings/dev")?];
    for (label, list) in [
        ("Three takes of each digit", "strings/enroll"),
        ("The same and six phrases", "strings/enroll-phrases"),
    ] {
        let vocabulary = corpus.vocabulary(list)?;
        let cell =
            |rows: &Vec<_>| accuracy(&vocabulary, &Options::default(), rows).map(one_decimal);
        table.row(label, lists.par_iter().map(cell).collect::<Result<Vec<_>>>()?);
    }
    Ok(table)
}

/// Single words, for each speaker, with one take and with three.
pub fn isolated(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Words", "Takes", "Mean", "Tuning speakers", "Other speakers"]);
    for (label, speakers) in [("`digits`", DIGITS), ("`commands`", COMMANDS)] {
        for takes in [1, 3] {
            let each = corpus.each_speaker(&speakers, takes, |enrolment, test| {
                accuracy(&enrol(enrolment)?, &with_algorithm(Algorithm::Isolated), test)
            })?;
            let pairs = each.chunks(2).map(|pair| format!("{:.1}, {:.1}", pair[0], pair[1]));
            let cells = [takes.to_string(), one_decimal(mean(each.iter().copied()))];
            table.row(label, cells.into_iter().chain(pairs));
        }
    }
    Ok(table)
}

type Change = fn(&[f32]) -> Vec<f32>;

const CONDITIONS: &[(&str, Change)] = &[
    ("As recorded", <[f32]>::to_vec),
    ("A twentieth of the level", |audio| audio.iter().map(|sample| sample / 20.0).collect()),
    ("White noise 20 dB down", |audio| noisy(audio, 0.0, 20.0)),
    ("White noise 10 dB down", |audio| noisy(audio, 0.0, 10.0)),
    ("Rumble 10 dB down", |audio| noisy(audio, 0.98, 10.0)),
    ("A thin microphone", |audio| audio.windows(2).map(|x| x[1] - 0.9 * x[0]).collect()),
    ("A dull microphone", |audio| low_pass(audio, 0.8)),
];

/// The digit strings at another level, in noise, and through other microphones.
pub fn conditions(corpus: &Corpus) -> Result<Table> {
    let headings = ["Audio", "`recognize`", "`listen --no-reject`", "`listen`"];
    let mut table = Table::new(&headings);
    let (vocabulary, test) = (corpus.vocabulary("strings/enroll")?, corpus.list("strings/test")?);
    let cells = |&(_, change): &(&str, Change)| {
        let rows = changed(&test, change)?;
        let mut cells = vec![one_decimal(accuracy(&vocabulary, &Options::default(), &rows)?)];
        let stream = joined(&rows)?;
        for reject in [false, true] {
            let heard = listen(&vocabulary, reject, &stream.audio)?;
            let words: Vec<_> = heard.iter().map(|(word, _)| word.word.as_str()).collect();
            let mut errors = Evaluation::default();
            errors.add(&stream.words.join(" "), &words.join(" "));
            let prompt = percent_true(heard.iter().map(|&(_, seconds)| seconds <= 1.0));
            cells.push(format!("{:.1} ({prompt:.0}%)", word_accuracy(&errors)));
        }
        Ok(cells)
    };
    let rows = CONDITIONS.par_iter().map(cells).collect::<Result<Vec<_>>>()?;
    CONDITIONS.iter().zip(rows).for_each(|((label, _), cells)| table.row(*label, cells));
    Ok(table)
}
