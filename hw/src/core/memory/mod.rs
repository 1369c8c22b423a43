//! What the chains read: frames, the scores of the pass before, and entry scores.
//!
//! | Module | Holds |
//! |---|---|
//! | [`frames`] | The templates and the input |
//! | [`column`](mod@column) | The last column of the pass before, adjusted by [`resume`] |
//! | [`entries`] | For each cell, the score with which a word may begin there |

pub mod column;
pub mod entries;
pub mod frames;
pub mod resume;
