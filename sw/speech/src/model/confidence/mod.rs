//! How likely it is that a recognised word was really said.
//!
//! A search always finds some best word, so its score alone cannot reject other sound.
//! Confidence is found in two steps. A word is first measured alone, when it becomes final.
//! It is then rated in its context, which can be done again once the next word is known.
//!
//! The front end's scale names the [`Rule`] that does both. To add one, implement the trait in
//! a file here, and add a variant to [`ConfidenceRule`] and an arm to [`Confidence::new`].

mod logistic;

use std::ops::Range;

use self::logistic::Logistic;
use super::input::InputFrame;
use super::word::Word;
use crate::front_end::scale::ConfidenceRule;
use crate::front_end::{CompactTemplate, Hop};

/// How much of the input on each side of a word is its context.
pub const CONTEXT_MS: usize = 250;

/// The confidence that a word needs in order to be accepted at this sensitivity.
pub fn least_confidence(sensitivity: f64) -> f64 {
    1.0 / (1.0 + sensitivity.powi(4))
}

/// One way to compute confidence, fitted to a vocabulary.
trait Rule: Send + Sync {
    /// The log odds that `word` was said, if there is nothing but silence around it. It lasts
    /// `length` frames. `inputs` are those frames, or as many of them as are still known.
    fn log_odds_alone(&self, word: &Word, length: usize, inputs: &[InputFrame]) -> f32;

    /// The word's confidence, from 0 to 1, given the words before and after it. Knowing of the
    /// next word must never lower it, because a stream does not wait for that to accept a word.
    fn in_context(
        &self,
        word: &MeasuredWord,
        previous: Option<&MeasuredWord>,
        next: Option<&MeasuredWord>,
    ) -> f64;
}

/// A recognised word, with all that is needed to rate it once its input is gone.
pub struct MeasuredWord {
    word: Word,
    /// Its frames, counted from the start of the audio.
    pub frames: Range<usize>,
    log_odds_alone: f32,
    /// The silence cost of each frame of its context, going backwards from its start.
    silence_before: Vec<u16>,
    /// The same, going forwards from its end.
    silence_after: Vec<u16>,
}

/// Gives the words of one vocabulary their confidence.
pub struct Confidence {
    rule: Box<dyn Rule>,
    hop: Hop,
}

impl Confidence {
    /// `labels`, `templates` and `spreads` have an item for each take.
    pub fn new(
        rule: ConfidenceRule,
        labels: &[String],
        templates: &[CompactTemplate],
        spreads: &[Option<f32>],
        hop: Hop,
    ) -> Confidence {
        let rule: Box<dyn Rule> = match rule {
            ConfidenceRule::Logistic => Box::new(Logistic::new(labels, templates, spreads, hop)),
        };
        Confidence { rule, hop }
    }

    /// Measures a word against the input. `inputs` starts at frame `first` of the audio, and
    /// should reach [`CONTEXT_MS`] beyond the word on both sides.
    pub fn measure(&self, word: Word, inputs: &[InputFrame], first: usize) -> MeasuredWord {
        let frames = self.hop.frame(word.start)..self.hop.frame(word.end);
        let index = |frame: usize| frame.saturating_sub(first).min(inputs.len());
        let (start, end) = (index(frames.start), index(frames.end));
        let context = CONTEXT_MS / self.hop.ms();
        let silence = |input: &InputFrame| input.silence_cost;
        MeasuredWord {
            log_odds_alone: self.rule.log_odds_alone(&word, frames.len(), &inputs[start..end]),
            silence_before: inputs[..start].iter().rev().take(context).map(silence).collect(),
            silence_after: inputs[end..].iter().take(context).map(silence).collect(),
            word,
            frames,
        }
    }

    /// The word with its confidence, given the words before and after it.
    pub fn rate(
        &self,
        word: &MeasuredWord,
        previous: Option<&MeasuredWord>,
        next: Option<&MeasuredWord>,
    ) -> Word {
        Word { confidence: self.rule.in_context(word, previous, next), ..word.word.clone() }
    }

    /// Measures and rates every word of a whole recording.
    pub fn rate_all(&self, words: Vec<Word>, inputs: &[InputFrame]) -> Vec<Word> {
        let all: Vec<_> = words.into_iter().map(|word| self.measure(word, inputs, 0)).collect();
        (0..all.len()).map(|k| self.rate(&all[k], all[..k].last(), all.get(k + 1))).collect()
    }
}
