//! The unit of every result.

use serde::Serialize;

/// One recognised word: what it is, when it was said and how well it matched.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Word {
    /// The word, spelt as it was enrolled.
    pub word: String,
    /// When it began, in seconds from the start of the audio.
    pub start: f64,
    /// When it ended, in seconds from the start of the audio.
    pub end: f64,
    /// Its distance from the template, as a mean for each frame. Lower is better.
    pub score: f64,
    /// From 0 to 1: how likely it is that this word was said, and not something else.
    pub confidence: f64,
}
