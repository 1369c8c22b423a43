//! The bits that stand for the best path to a point.
//!
//! ```text
//! | no path | saturated | score | link |
//! ```
//!
//! The bits above the link, read as one unsigned number, rank paths: exact, then
//! saturated, then none. Both flags are sticky, so an adder needs no clamp after it.
//! Under either flag the lower bits mean nothing, and the outbox clears them.

use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;
use warpline_spec::command::Field;

use crate::parts::Param;

#[derive(Clone, Copy)]
pub struct PathLayout {
    pub score_at: Param,
    pub saturated_at: Param,
    pub no_path_at: Param,
    /// Bits in a path.
    pub bits: usize,
    /// Bits that rank it.
    pub rank_bits: usize,
    /// Bits in one row of a column: a path for each state of the step, g lowest.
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
