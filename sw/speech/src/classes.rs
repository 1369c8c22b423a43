//! Another path to [`adapt()`] and to pre-matching's [`Candidate`], which both rest on Nakagawa
//! and Sakai's sound classes. The same items are at the root of the crate.

pub use crate::adapt::{Adaptation, Refusal, adapt};
pub use crate::recognize::Candidate;
