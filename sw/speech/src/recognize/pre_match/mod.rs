//! Nakagawa and Sakai's coarse descriptions of a word, which are far cheaper to compare than
//! its frames.
//!
//! - A *string* is the word as a sequence of *segments*, each a run of frames of one sound
//!   class. `segments` makes it, and `strings` compares two.
//! - A *pattern* is the word in 96 bits. `pattern` makes it, with the contour from `energy`.
//!
//! *Pre-matching* (`shortlist`) uses both to discard most templates before the engine runs.
//! [`Algorithm::Segments`](super::Algorithm::Segments) chooses the word by its string alone.
//! The `dictionary` holds the string and the pattern of every template.

mod dictionary;
mod energy;
mod pattern;
mod segments;
mod shortlist;
mod strings;

pub(super) use dictionary::Dictionary;
pub(super) use energy::Energy;
pub(super) use shortlist::{Comparison, shortlist};
