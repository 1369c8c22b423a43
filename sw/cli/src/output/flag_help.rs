//! Gives the libraries' errors help that names this binary's commands and flags.
//!
//! The libraries know nothing of a command line, so their help says "leave out the window".
//! Here that becomes "leave out --window".

use warpline::{Error, ErrorKind, Step};
use warpline_dp::Error as SearchError;

/// The same error, with help for the command line where there is any. Apply it only once.
pub fn with_flag_help(error: Error) -> Error {
    match error.search_error().map_or_else(|| for_kind(&error), for_search) {
        Some(help) => error.with_help(help),
        None => error,
    }
}

fn for_kind(error: &Error) -> Option<String> {
    let extended = |more: &str| error.help().map(|help| format!("{help}{more}"));
    let help = match error.kind() {
        ErrorKind::UnknownWord => return extended("; `warpline words` lists them all"),
        ErrorKind::EmptyVocabulary | ErrorKind::VocabularyNotFound => {
            return extended(" with `warpline enroll`");
        }
        ErrorKind::NotAVocabulary => {
            "name the vocabulary first on the command line; `warpline enroll` makes a new one"
        }
        ErrorKind::VocabularyFull => {
            "remove words with `warpline words --remove`, or use several vocabularies"
        }
        ErrorKind::NotAFolder => {
            "use `--list FILE` for a list, or `--word WORD FILE` for a recording"
        }
        ErrorKind::AudioTooLong => {
            "cut it into parts, or use `spot` or `listen --input FILE`, which take any length"
        }
        ErrorKind::PreMatchNeedsOneWord => {
            "add `--algorithm isolated` or `--algorithm segments`, or leave out --pre-match"
        }
        ErrorKind::WordByWordTakesNoLimits => {
            "use --epsilon, and leave out --words and --window; or use `--algorithm two-level`"
        }
        ErrorKind::NeedsOnePass => "use `--algorithm one-pass`",
        ErrorKind::GrammarWithWordCounts => "leave out --words",
        ErrorKind::WordCountsExcludeOne => {
            "leave out --words, or use an algorithm for connected words"
        }
        ErrorKind::WrongEngine => {
            "use `--engine cpu`, or build the array with those --metric, --lanes and --feature-bits"
        }
        _ => return None,
    };
    Some(help.into())
}

fn for_search(error: &SearchError) -> Option<String> {
    let use_step = |names: &str| Some(format!("use --step with one of {names}"));
    let help = match error {
        SearchError::StepCannotSplit { .. } => {
            let usable = Step::ALL.iter().filter(|step| step.splits_phrases());
            return use_step(&usable.map(|step| step.name()).collect::<Vec<_>>().join(", "));
        }
        SearchError::StepUnsuited { usable, .. } => return use_step(usable),
        SearchError::FramesDoNotFit { .. } => {
            "remove a take (`warpline words`), or use a larger board or --depth"
        }
        SearchError::TemplateTooLong { .. } => "record a shorter take, or use more --link-bits",
        SearchError::NeedsLinks => "use --link-bits 10, or `--algorithm two-level`",
        SearchError::NeedsSoftware => "use `--engine cpu` or `--engine golden`",
        SearchError::PlaneTooLarge { .. } => "give a --window, or a narrower one",
        SearchError::NoWindow => "leave out --window, or use `--algorithm two-level`",
        SearchError::NoBeam => "leave out --beam, or use `--engine cpu`",
        SearchError::Saturated { .. } => "use more --score-bits",
        SearchError::WordCount { .. } => "give --words a smaller count, or leave it out",
        SearchError::NoSentence { pruned: true, .. } => "use a wider --beam",
        _ => return None,
    };
    Some(help.into())
}
