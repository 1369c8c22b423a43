//! The experiments of Nakagawa and Sakai (1978): matching on sound classes, pre-matching, and
//! adaptation to a new speaker.

use anyhow::Result;
use rayon::prelude::*;
use warpline_speech::classes::adapt;
use warpline_speech::{Algorithm, Options, Recognizer, Vocabulary};

use crate::corpus::{COMMANDS, Corpus, DIGITS, Recording, enrol};
use crate::measure::{accuracy, mean, percent_true, recognize, with_algorithm, word_accuracy};
use crate::page::{Table, one_decimal};

fn pre_matched(algorithm: Algorithm, weight: Option<f64>) -> Options {
    let mut options = with_algorithm(algorithm);
    (options.pre_match, options.pre_match_weight) = (true, weight);
    options
}

/// A speaker who is recognised with other people's takes.
struct NewSpeaker {
    /// One take of each word from each of the others.
    vocabulary: Vocabulary,
    /// Three recordings of each word, one word after another.
    learning: Vec<Recording>,
    test: Vec<Recording>,
}

impl NewSpeaker {
    /// The vocabulary after `adapt` on `sets` recordings of each word, with no transcripts.
    fn adapted(&self, sets: usize) -> Result<Vocabulary> {
        let words = self.learning.chunk_by(|a, b| a.words == b.words);
        let heard = words.flat_map(|rows| rows.iter().take(sets)).map(|row| row.audio.clone());
        Ok(adapt(&self.vocabulary, &Vec::from_iter(heard))?.vocabulary)
    }
}

/// The figures that `measure` gives for each speaker.
fn each_new_speaker(
    corpus: &Corpus,
    speakers: &[&str],
    measure: impl Fn(&NewSpeaker) -> Result<Vec<f64>> + Sync,
) -> Result<Vec<Vec<f64>>> {
    let speaker = |name: &&str| {
        let others = speakers.iter().filter(|other| *other != name);
        let takes = others.map(|other| corpus.list(&format!("{other}-enroll-1")));
        measure(&NewSpeaker {
            vocabulary: enrol(&takes.collect::<Result<Vec<_>>>()?.concat())?,
            learning: corpus.list(&format!("{name}-enroll-3"))?,
            test: corpus.list(&format!("{name}-test"))?,
        })
    };
    speakers.par_iter().map(speaker).collect()
}

fn means(rows: &[Vec<f64>]) -> Vec<f64> {
    (0..rows[0].len()).map(|column| mean(rows.iter().map(|row| row[column]))).collect()
}

fn figures(values: &[f64]) -> impl Iterator<Item = String> {
    values.iter().copied().map(one_decimal)
}

/// For each algorithm: its accuracy, that with pre-matching, and the percentage of the work
/// that is left.
fn savings(vocabulary: &Vocabulary, test: &[Recording]) -> Result<Vec<f64>> {
    let mut figures = Vec::new();
    for algorithm in [Algorithm::Isolated, Algorithm::Segments] {
        let all = recognize(vocabulary, &with_algorithm(algorithm), None, test)?;
        let few = recognize(vocabulary, &pre_matched(algorithm, None), None, test)?;
        let work = 100.0 * few.cell_updates as f64 / all.cell_updates as f64;
        figures.extend([word_accuracy(&all.errors), word_accuracy(&few.errors), work]);
    }
    Ok(figures)
}

/// What pre-matching saves in work and costs in accuracy.
pub fn pre_matching(corpus: &Corpus) -> Result<Table> {
    let after = ["With `--pre-match`", "Work left"];
    let headings = [&["Words", "Takes", "`isolated`"], &after[..], &["`segments`"], &after];
    let mut table = Table::new(&headings.concat());
    for (label, speakers) in [("`commands`", COMMANDS), ("`digits`", DIGITS)] {
        let own = |takes| {
            corpus
                .each_speaker(&speakers, takes, |enrolment, test| savings(&enrol(enrolment)?, test))
        };
        let others =
            each_new_speaker(corpus, &speakers, |new| savings(&new.vocabulary, &new.test))?;
        for (takes, rows) in [("Own, 3", own(3)?), ("Own, 1", own(1)?), ("Others'", others)] {
            table.row(label, [takes.to_string()].into_iter().chain(figures(&means(&rows))));
        }
    }
    Ok(table)
}

/// The columns of the paper's Table 5 that one run with pre-matching gives, by its letters.
struct Selection {
    /// The accuracy of the pre-matching bits alone.
    b: f64,
    /// The accuracy of the bits and the DP together.
    d: f64,
    /// The same, if the second choice also counts as right.
    e: f64,
    /// The mean number of words that pre-matching keeps.
    f: f64,
    /// The percentage of inputs whose right word it discards.
    g: f64,
}

fn selection(
    vocabulary: &Vocabulary,
    algorithm: Algorithm,
    test: &[Recording],
) -> Result<Selection> {
    let mut recognizer = Recognizer::new(vocabulary, pre_matched(algorithm, None))?;
    let mut results = Vec::new();
    for row in test {
        results.push((&row.words[0], recognizer.recognize(&row.audio)?.candidates));
    }
    let within = |best: usize| {
        percent_true(
            results.iter().map(|(said, kept)| kept.iter().take(best).any(|c| c.word == **said)),
        )
    };
    // The candidates' order is the DP's, so a tie goes by the alphabet.
    let nearest = results.iter().map(|(said, kept)| {
        kept.iter().min_by_key(|c| (c.bits, &c.word)).is_some_and(|c| c.word == **said)
    });
    Ok(Selection {
        b: percent_true(nearest),
        d: within(1),
        e: within(2),
        f: mean(results.iter().map(|(_, kept)| kept.len() as f64)),
        g: 100.0 - within(usize::MAX),
    })
}

/// The paper's Table 5: the DP and the bits, apart and together.
pub fn table_5(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Speaker", "a", "b", "c", "d", "e", "f", "g"]);
    let columns = |algorithm| {
        each_new_speaker(corpus, &COMMANDS, |NewSpeaker { vocabulary, test, .. }| {
            let a = accuracy(vocabulary, &with_algorithm(algorithm), test)?;
            let c = accuracy(vocabulary, &pre_matched(algorithm, Some(0.0)), test)?;
            let Selection { b, d, e, f, g } = selection(vocabulary, algorithm, test)?;
            Ok(vec![a, b, c, d, e, f, g])
        })
    };
    let rows = columns(Algorithm::Segments)?;
    COMMANDS.iter().zip(&rows).for_each(|(name, row)| table.row(format!("`{name}`"), figures(row)));
    table.row("Mean", figures(&means(&rows)));
    table.row("Mean with `isolated`", figures(&means(&columns(Algorithm::Isolated)?)));
    table.row("Paper, 100 words", figures(&[70.4, 76.6, 79.0, 83.6, 89.0, 9.73, 6.6]));
    Ok(table)
}

/// The paper's Table 9: the gain from each further recording of the vocabulary.
pub fn table_9(corpus: &Corpus) -> Result<Table> {
    let paper = [[85.0, 9.8, 5.0], [87.5, 10.2, 4.0], [92.5, 13.4, 2.8], [93.3, 14.4, 1.8]];
    let mut table = Table::new(&["Sets learned from", "d", "f", "g", "Paper: d", "f", "g"]);
    for (sets, paper) in paper.iter().enumerate() {
        let rows = each_new_speaker(corpus, &COMMANDS, |new| {
            let found = selection(&new.adapted(sets)?, Algorithm::Segments, &new.test)?;
            Ok(vec![found.d, found.f, found.g])
        })?;
        table.row(sets.to_string(), figures(&means(&rows)).chain(figures(paper)));
    }
    Ok(table)
}

/// Accuracy with other people's takes, before and after `adapt`.
pub fn adaptation(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Speaker", "`one-pass`", "`isolated`", "`segments`"]);
    let before_and_after = |new: &NewSpeaker| {
        let (adapted, mut figures) = (new.adapted(3)?, Vec::new());
        for algorithm in [Algorithm::OnePass, Algorithm::Isolated, Algorithm::Segments] {
            for vocabulary in [&new.vocabulary, &adapted] {
                figures.push(accuracy(vocabulary, &with_algorithm(algorithm), &new.test)?);
            }
        }
        Ok(figures)
    };
    let change = |pair: &[f64]| format!("{:.1} → {:.1}", pair[0], pair[1]);
    let removed = |pair: &[f64]| format!("{:.0}%", 100.0 * (pair[1] - pair[0]) / (100.0 - pair[0]));
    for speakers in [COMMANDS, DIGITS] {
        let rows = each_new_speaker(corpus, &speakers, before_and_after)?;
        for (name, row) in speakers.iter().zip(&rows) {
            table.row(format!("`{name}`"), row.chunks(2).map(change));
        }
        table.row("Mean", means(&rows).chunks(2).map(change));
        table.row("Errors removed", means(&rows).chunks(2).map(removed));
    }
    Ok(table)
}
