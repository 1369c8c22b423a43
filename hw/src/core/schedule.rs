//! When each part sees a row, in clocks after the sequencer issues it.
//!
//! Nothing between the sequencer and the reducer can stall, so these are constants of the
//! configuration. They are for cell 0 of the first chain. Cell k sees everything k clocks later,
//! and each chain [`Schedule::chain_delay`] clocks after the chain before.

use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;

use crate::array::distance::Distance;
use crate::array::plan::CellPlan;
use crate::parts::BANK_DEPTH;

/// The times from which the datapath's delays and the dispatcher's waits are worked out.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// The frame reaches cell 0's distance: one clock in the RAM, one in a register, and two more
    /// if the RAM has two banks.
    pub frame: usize,
    /// Cell 0's early taps add and compare. Its late taps do so a clock later, and its scores are
    /// out a clock after that.
    pub early: usize,
    /// From a chain's first cell to the next chain's: a clock for each cell, and one for the
    /// bridge.
    pub chain_delay: usize,
    /// The row has had all its effects: the column RAM, the summary and the reducer are up to date.
    pub drained: usize,
    /// The least time between two rows that end templates. The cells take turns on the end bus, and
    /// the reducer's read, compare and write take four clocks.
    pub end_spacing: usize,
    /// The least time between two segments' first rows. The cells take turns on the entry bus, and
    /// the register that holds a segment's place must pass it on before the next overwrites it.
    pub start_spacing: usize,
}

impl Schedule {
    pub fn of(config: &Config) -> Schedule {
        let frame = 2 + bank_registers(config.depth) * 2;
        let early = frame + Distance::latency(config) + CellPlan::of(config.step).distance_lead;
        let chain_delay = config.cells + 1;
        // The last chain's scores are out, and have come back through one bridge a clock.
        let tail = early + chain_delay + (config.chains - 1) * (chain_delay + 1);
        // The summary needs two clocks for each state, and the column RAM has a write to finish.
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

/// The extra registers on each side of a memory of this depth: 1 if it has two banks, else 0. Such
/// a memory is many block RAMs, far apart, and the wires to them take most of a clock.
pub fn bank_registers(depth: usize) -> usize {
    usize::from(depth > BANK_DEPTH)
}
