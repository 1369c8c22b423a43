//! When each part sees a row, in clocks after the sequencer issues it.
//!
//! Nothing between the sequencer and the reducer can stall, so these are constants.
//! Cell k sees everything k clocks after cell 0, and each chain sees it [`Schedule::chain_delay`]
//! clocks after the chain before.

use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;

use crate::array::distance::Distance;
use crate::array::plan::CellPlan;
use crate::parts::BANK_DEPTH;

#[derive(Clone, Copy)]
pub struct Schedule {
    /// The frame is at cell 0's input: one clock in the RAM, one in a register.
    pub frame: usize,
    /// Cell 0's early taps add and compare. Its late taps do so a clock later, and
    /// its scores are out a clock after that.
    pub early: usize,
    /// From a chain's first cell to the next chain's.
    pub chain_delay: usize,
    /// The column RAM, the summary and the reducer are all up to date.
    pub drained: usize,
    /// The least time between two ending rows. The cells take turns on the end bus, and
    /// the reducer's read, compare and write take four clocks.
    pub end_spacing: usize,
    /// The least time between two segments' first rows. The cells take turns on the entry
    /// bus, and a segment's place is held only until it has been handed on.
    pub start_spacing: usize,
}

impl Schedule {
    pub fn of(config: &Config) -> Schedule {
        let frame = 2 + bank_registers(config.depth) * 2;
        let early = frame + Distance::latency(config) + CellPlan::of(config.step).distance_lead;
        let chain_delay = config.cells + 1;
        // The last chain's scores are out, and have come back a chain a clock.
        let tail = early + chain_delay + (config.chains - 1) * (chain_delay + 1);
        let settling =
            2 * ColumnForm::of(config.step).states() + 1 + bank_registers(config.column_depth);
        Schedule {
            frame,
            early,
            chain_delay,
            drained: tail + settling,
            end_spacing: config.cells.max(4),
            start_spacing: chain_delay.max(early),
        }
    }
}

/// Registers on each side of a memory. One this deep is many blocks, far apart.
pub fn bank_registers(depth: usize) -> usize {
    usize::from(depth > BANK_DEPTH)
}
