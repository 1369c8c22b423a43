//! Nakagawa and Sakai's sound classes, pre-matching and learning.
//!
//! [`Algorithm::Segments`](crate::Algorithm::Segments) and
//! [`Options::pre_match`](crate::Options::pre_match) choose the first two, and [`adapt`]
//! does the learning. Classes, strings and patterns are made from a vocabulary's recordings
//! at each start, as its templates are.

mod dictionary;
mod energy;
mod hearing;
mod learning;
mod one_word;
mod pattern;
mod pre_match;
mod regression;
mod segments;
mod sounds;
mod strings;
mod voice;

pub(crate) use dictionary::Dictionary;
pub use learning::{Adaptation, Refusal, adapt};
pub use one_word::Candidate;
pub(crate) use voice::Voice;
