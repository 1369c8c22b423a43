//! `warpline eval` measures accuracy on recordings whose words are known.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::PathBuf;

use serde::Serialize;
use warpline::{Audio, Confusion, Evaluation, Recognizer, Recording, Vocabulary, read_list};

use crate::batch::Workers;
use crate::options::RecognitionArgs;
use crate::output::{Failure, Output, Progress, note, plural, with_flag_help};

/// A person is shown this many of the confusions, and of the files.
const SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// The vocabulary file
    vocab: PathBuf,
    /// A list with one recording a line: its path, a tab, and the words that are said
    list: PathBuf,
    #[command(flatten)]
    recognition: RecognitionArgs,
}

#[derive(Serialize)]
struct CountedConfusion<'a> {
    #[serde(flatten)]
    confusion: &'a Confusion,
    count: usize,
}

#[derive(Serialize)]
struct Misheard {
    file: String,
    said: String,
    heard: String,
    errors: usize,
}

#[derive(Serialize)]
struct Summary<'a> {
    word_accuracy: Option<f64>,
    string_accuracy: Option<f64>,
    #[serde(flatten)]
    counts: &'a Evaluation,
    /// Files that gave an error. They are in none of the other figures.
    failed: usize,
    confusions: Vec<CountedConfusion<'a>>,
    misheard: Vec<Misheard>,
}

impl Summary<'_> {
    fn text(&self) -> String {
        let percent = |value: Option<f64>| value.map_or("n/a".into(), |v| format!("{v:.1}%"));
        let counts = self.counts;
        let mut text = format!(
            "Word accuracy    {} of {}: {}, {}, {}\nString accuracy  {} of {}",
            percent(self.word_accuracy),
            plural(counts.words, "word"),
            plural(counts.substitutions, "substitution"),
            plural(counts.insertions, "insertion"),
            plural(counts.deletions, "deletion"),
            percent(self.string_accuracy),
            plural(counts.strings, "file"),
        );
        if self.failed > 0 {
            text += &format!(", leaving out {} that failed", self.failed);
        }
        if self.misheard.is_empty() {
            return text;
        }
        text += "\n\nWorst confusions";
        for CountedConfusion { confusion, count } in self.confusions.iter().take(SHOWN) {
            let what = match (&confusion.said, &confusion.heard) {
                (Some(said), Some(heard)) => format!("{said} heard as {heard}"),
                (Some(said), None) => format!("{said} missed"),
                (None, heard) => format!("{} inserted", heard.as_deref().unwrap_or_default()),
            };
            text += &format!("\n{count:5}  {what}");
        }
        text += "\n\nWorst files";
        for Misheard { file, said, heard, errors } in self.misheard.iter().take(SHOWN) {
            text += &format!("\n{errors:5}  {file}\n       said   {said}\n       heard  {heard}");
        }
        if self.misheard.len() > SHOWN {
            text += &format!("\nand {} more, which --json lists", self.misheard.len() - SHOWN);
        }
        text
    }
}

fn warn_of_unknown_words(vocabulary: &Vocabulary, rows: &[Recording]) {
    let said: BTreeSet<_> = rows.iter().flat_map(|row| &row.words).map(String::as_str).collect();
    let unknown: Vec<_> = said.into_iter().filter(|word| !vocabulary.can_say(word)).collect();
    if !unknown.is_empty() {
        let more = if unknown.len() > SHOWN { ", ..." } else { "" };
        note(format_args!(
            "warning: the vocabulary lacks {} of the list: {}{more}\n  help: each counts as an error; to test rejection, give such a row no words",
            plural(unknown.len(), "word"),
            unknown[..unknown.len().min(SHOWN)].join(", "),
        ));
    }
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let progress = Progress::start("Preparing the vocabulary".into());
    let vocabulary = Vocabulary::open(&args.vocab)?;
    let open = || args.recognition.recognizer(&vocabulary, &args.vocab);
    let workers = Workers::new(args.recognition.engine.can_run_in_parallel(), open)?;
    let rows = read_list(&args.list)?;
    warn_of_unknown_words(&vocabulary, &rows);

    let (mut counts, mut misheard, mut failed) = (Evaluation::default(), Vec::new(), 0);
    let recognize = |recognizer: &mut Recognizer, row: &Recording| {
        recognizer
            .recognize(&Audio::open(&row.path)?)
            .map_err(|error| error.about(row.path.display()))
    };
    let show = |done: usize| {
        let (file, files) = ((done + 1).min(rows.len()), rows.len());
        progress.set(format_args!("Recognising file {file} of {files}"));
    };
    show(0);
    workers.run(&rows, recognize, |row, result| {
        let file = row.path.display().to_string();
        match result {
            Ok(recognition) => {
                let (said, heard) = (row.words.join(" "), recognition.text);
                let errors = counts.add(&said, &heard);
                misheard.extend((errors > 0).then_some(Misheard { file, said, heard, errors }));
            }
            Err(error) if error.is_engine_fault() => return ControlFlow::Break(error.into()),
            Err(error) => {
                let (line, error) = (row.line.unwrap_or_default(), with_flag_help(error));
                note(format_args!("error: {}, line {line}: {error}", args.list.display()));
                failed += 1;
            }
        }
        show(counts.strings + failed);
        ControlFlow::Continue(())
    })?;
    drop(progress);
    misheard.sort_by_key(|file| Reverse(file.errors));
    let counted = |(confusion, count)| CountedConfusion { confusion, count };
    let summary = Summary {
        word_accuracy: counts.word_accuracy(),
        string_accuracy: counts.string_accuracy(),
        counts: &counts,
        failed,
        confusions: counts.confusions().into_iter().map(counted).collect(),
        misheard,
    };
    output.result(&summary, summary.text())?;
    if failed > 0 {
        return Err(Failure::Reported);
    }
    if args.recognition.engine.check {
        note("Every score matched the golden model.");
    }
    Ok(())
}
