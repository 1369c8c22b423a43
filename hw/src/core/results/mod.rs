//! Turns what leaves the cells into replies.
//!
//! The [`reducer`] keeps each input frame's best word end, and the [`outbox`] sends those to the
//! host. The [`summary`] watches the last column for its best score and oldest link.

pub mod outbox;
pub mod reducer;
pub mod summary;
