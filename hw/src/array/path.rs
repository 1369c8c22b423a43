//! The bits that stand for the best path to a point, highest first:
//!
//! ```text
//! | no path | saturated | score | link |
//! ```
//!
//! - `no path`: no allowed sequence of moves reaches the point.
//! - `saturated`: the score has left its range, here or earlier on the path.
//! - `score`: the sum of the path's distances and penalties.
//! - `link`: a backpointer, which counts the input frames from the one at which the path's word
//!   began to the last of the current strip.
//!
//! The bits above the link, read as one unsigned number, rank paths: exact ones by score, then
//! saturated ones, then none. So one comparison chooses between any two.
//!
//! A flag that is set stays set as the path grows, so an adder needs no clamp after it. Under
//! either flag the score and the link are garbage; the outbox clears them before the host sees
//! them.

use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;
use warpline_spec::command::Field;

use crate::parts::Param;

/// Where each part of a path lies. Throughout this crate, `x_at` is the lowest bit of `x`.
#[derive(Clone, Copy)]
pub struct PathLayout {
    pub score_at: Param,
    pub saturated_at: Param,
    pub no_path_at: Param,
    /// Bits in a path.
    pub bits: usize,
    /// Bits that are compared to rank it: the score and the two flags.
    pub rank_bits: usize,
    /// Bits that a column passes on for one row: a path for each state of the step, with g lowest.
    pub row_bits: usize,
}

impl PathLayout {
    pub fn of(config: &Config) -> PathLayout {
        let bits = config.link_bits + config.score_bits + 2;
        PathLayout {
            score_at: Param::new(config.link_bits),
            saturated_at: Param::new(bits - 2),
            no_path_at: Param::new(bits - 1),
            bits,
            rank_bits: config.score_bits + 2,
            row_bits: bits * ColumnForm::of(config.step).states(),
        }
    }
}

/// The width of a port that carries a penalty: the command's field, or 0 if the step has none.
pub fn penalty_bits(config: &Config) -> usize {
    if config.step.takes_penalties() { Field::Repeat.bits(config) } else { 0 }
}
