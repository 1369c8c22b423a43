//! The options that `recognize` and `eval` share.

use std::path::Path;

use warpline::{Algorithm, Recognizer, Vocabulary, Window};

use super::engine::EngineArgs;
use super::matching::{LocalMinimumArgs, MatchingArgs, recognizer};
use super::values::one_of;
use crate::output::Failure;

#[derive(clap::Args)]
pub struct RecognitionArgs {
    /// How word matches become a result
    #[arg(long, value_name = "A", value_parser = one_of(Algorithm::ALL), default_value_t)]
    algorithm: Algorithm,
    /// Frames that a word may stray from its template's timing, or `none` [default: 24 for two-level]
    #[arg(long, value_name = "R")]
    window: Option<Window>,
    /// The numbers of words that a recording may hold, such as 2,4
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = word_count)]
    words: Vec<usize>,
    /// Pass over sound that is no enrolled word, instead of guessing
    #[arg(long)]
    reject: bool,
    /// isolated and segments: discard most templates by cheap tests before any matching
    #[arg(long)]
    pre_match: bool,
    /// The distance that each differing bit of the pre-match adds to the final decision
    /// [default: 0.05 for isolated, 0.3 for segments]
    #[arg(long, value_name = "W", requires = "pre_match", allow_negative_numbers = true)]
    pre_match_weight: Option<f64>,
    /// word-by-word: the warps that seek each word
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    ntry: u8,
    #[command(flatten)]
    band: LocalMinimumArgs,
    #[command(flatten)]
    matching: MatchingArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
}

impl RecognitionArgs {
    /// A recogniser for `vocabulary`, which errors call `name`.
    pub fn recognizer(&self, vocabulary: &Vocabulary, name: &Path) -> Result<Recognizer, Failure> {
        let mut options = self.matching.options()?;
        options.algorithm = self.algorithm;
        options.window = self.window.unwrap_or_default();
        options.word_counts = self.words.iter().copied().collect();
        options.reject |= self.reject;
        (options.pre_match, options.pre_match_weight) = (self.pre_match, self.pre_match_weight);
        (options.band, options.tries) = (self.band.band(), self.ntry.into());
        recognizer(vocabulary, name, options, &self.engine)
    }
}

fn word_count(text: &str) -> Result<usize, &'static str> {
    let count = text.trim().parse().ok().filter(|&count| count > 0);
    count.ok_or("a word count is a whole number from 1 up, as in `--words 2,4`")
}
