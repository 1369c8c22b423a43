//! Enrolment: getting good takes for a vocabulary.
//!
//! A take can be found in live audio (`take_finder`), cut from a recording of one word said
//! several times (`pauses`), or cut from a spoken phrase (`phrase_cutter`). Afterwards, `advice`
//! finds the takes and words that will recognise badly.

mod advice;
mod pauses;
mod phrase_cutter;
mod take_finder;

pub use advice::{Advice, Fault};
pub use phrase_cutter::PhraseCutter;
pub use take_finder::TakeFinder;
