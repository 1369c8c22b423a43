//! The comparisons of Sakoe and Chiba (1978) and Sakoe (1979), and the papers' front ends.

use anyhow::Result;
use rayon::prelude::*;
use warpline_spec::Step;
use warpline_speech::{Algorithm, Features, Options, Window};

use crate::corpus::{COMMANDS, Corpus, DIGITS, enrol_with};
use crate::measure::{Measured, accuracy, mean, recognize, with_algorithm, word_accuracy};
use crate::page::{Table, one_decimal};

/// Wider than any word. It makes every step match whole words between the same end points.
const WIDE: usize = 200;

/// Each step with its error rates in Table IV of the 1978 paper: digits, then place names.
const STEPS: &[(&str, &str, &str)] = &[
    ("symmetric-p0", "", ""),
    ("symmetric-p05", "", ""),
    ("symmetric-p1", "0.2", "0.8"),
    ("symmetric-p2", "", ""),
    ("asymmetric-p0", "", ""),
    ("asymmetric-p05", "", ""),
    ("asymmetric-p1", "0.3", "1.3"),
    ("asymmetric-p2", "", ""),
    ("sakoe-chiba-1973", "0.3", "1.5"),
    ("velichko-zagoruyko", "2.0", "2.7"),
    ("white-neely", "0.33", "1.3"),
    ("itakura", "0.4", "1.3"),
    ("linear", "0.87", "5.9"),
    ("bridle", "", ""),
];

/// The mean error rates on `digits` and on `commands`, with one take of each word.
fn error_rates(
    corpus: &Corpus,
    features: Features,
    step: Option<Step>,
    window: Window,
) -> Result<Vec<String>> {
    let mut options = with_algorithm(Algorithm::Isolated);
    options.window = window;
    let each = corpus.each_speaker(&[DIGITS, COMMANDS].concat(), 1, |enrolment, test| {
        let vocabulary = enrol_with(features, enrolment)?;
        Ok(100.0 - word_accuracy(&recognize(&vocabulary, &options, step, test)?.errors))
    })?;
    Ok(each.chunks(DIGITS.len()).map(|rates| one_decimal(mean(rates.iter().copied()))).collect())
}

/// Each step on isolated words, beside the paper's figures.
pub fn steps(corpus: &Corpus) -> Result<Table> {
    let headings = ["`--step`", "`digits`", "`commands`", "Paper: digits", "Paper: 50 names"];
    let mut table = Table::new(&headings);
    for &(name, digits, names) in STEPS {
        let rates = error_rates(corpus, Features::Mfcc, Some(name.parse()?), Window::Frames(WIDE))?;
        table.row(format!("`{name}`"), rates.into_iter().chain([digits.into(), names.into()]));
    }
    Ok(table)
}

/// The effect of the adjustment window's width.
pub fn windows(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["`--window`", "`digits`", "`commands`", "`strings/test`"]);
    let vocabulary = enrol_with(Features::Mfcc, &corpus.list("strings/enroll")?)?;
    let test = corpus.list("strings/test")?;
    for frames in [6, 14, 24, 48] {
        let mut options = with_algorithm(Algorithm::TwoLevel);
        options.window = Window::Frames(frames);
        let (isolated, connected) = rayon::join(
            || error_rates(corpus, Features::Mfcc, Some(Step::SymmetricP1), options.window),
            || accuracy(&vocabulary, &options, &test),
        );
        table.row(
            frames.to_string(),
            isolated?.into_iter().chain([one_decimal(100.0 - connected?)]),
        );
    }
    Ok(table)
}

/// Each algorithm for connected words, and the work that it does.
pub fn algorithms(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&[
        "`--algorithm`",
        "`--step`",
        "Words",
        "Strings",
        "Substituted, inserted, deleted",
        "Cell updates, millions",
    ]);
    let (vocabulary, test) = (corpus.vocabulary("strings/enroll")?, corpus.list("strings/test")?);
    let connected = Algorithm::ALL.iter().filter(|algorithm| !algorithm.finds_one_word());
    let mut cases: Vec<_> = connected.map(|&one| (one, one.default_step())).collect();
    cases.insert(1, (Algorithm::OnePass, Step::AsymmetricP1));
    let run = |&(algorithm, step): &_| {
        recognize(&vocabulary, &with_algorithm(algorithm), Some(step), &test)
    };
    let results = cases.par_iter().map(run).collect::<Result<Vec<_>>>()?;
    for ((algorithm, step), Measured { errors, cell_updates }) in cases.iter().zip(results) {
        let cells = [
            format!("`{step}`"),
            one_decimal(word_accuracy(&errors)),
            one_decimal(errors.string_accuracy().unwrap_or(f64::NAN)),
            format!("{}, {}, {}", errors.substitutions, errors.insertions, errors.deletions),
            one_decimal(cell_updates as f64 / 1e6),
        ];
        table.row(format!("`{algorithm}`"), cells);
    }
    Ok(table)
}

/// Each front end, with the default steps.
pub fn front_ends(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["`--front-end`", "`digits`", "`commands`", "`strings/test`"]);
    let (mut vocabulary, test) =
        (corpus.vocabulary("strings/enroll")?, corpus.list("strings/test")?);
    for &features in Features::ALL {
        vocabulary.set_features(features);
        let connected = one_decimal(100.0 - accuracy(&vocabulary, &Options::default(), &test)?);
        let isolated = error_rates(corpus, features, None, Window::Default)?;
        table.row(format!("`{features}`"), isolated.into_iter().chain([connected]));
    }
    Ok(table)
}
