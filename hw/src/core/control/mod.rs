//! Turns commands into a stream of rows.
//!
//! The [`dispatcher`] decides when a command may be taken. The [`sequencer`] then issues its rows,
//! one a clock.

pub mod dispatcher;
pub mod sequencer;
