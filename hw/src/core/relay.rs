//! The delays that bring the settings and a row's flags to a section from the one before.
//!
//! Every signal between two sections passes a register, so no wire spans more than one. The scores
//! go through the bridge.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::Field;

use crate::array::path::penalty_bits;
use crate::core::schedule::Schedule;
use crate::parts::Delay;

/// Each delay's output drives the `Section` port of the same name.
#[derive(LogicBlock)]
pub struct Relay {
    pub clock: Signal<In, Clock>,
    // Settings take one clock for each chain, so they arrive well ahead of any row.
    pub clear: Delay<Bit>,
    pub repeat_penalty: Delay,
    pub skip_penalty: Delay,
    pub reach: Delay,
    pub last_cell: Delay,
    pub unused: Delay<Bit>,
    pub take_entry: Delay<Bit>,
    pub entry_cell: Delay,
    pub entry_open: Delay<Bit>,
    pub entry_score: Delay,
    // These are fed by the last cell of the chain before, and need only cross the bridge.
    pub frame: Delay,
    pub load: Delay<Bit>,
    pub window: Delay<Bit>,
    // These are fed by the first cell of the chain before, and wait for the whole of that chain.
    pub play: Delay<Bit>,
    pub ending: Delay<Bit>,
    pub closes: Delay<Bit>,
}

impl Relay {
    /// The relay in front of chain number `chain`. That of chain 0 has no delays: it is only wires.
    pub fn new(config: &Config, chain: usize) -> Relay {
        let (one_clock, chain_delay) =
            (chain.min(1), chain.min(1) * Schedule::of(config).chain_delay);
        Relay {
            clock: Signal::default(),
            clear: Delay::flag(one_clock),
            repeat_penalty: Delay::new(penalty_bits(config), one_clock),
            skip_penalty: Delay::new(penalty_bits(config), one_clock),
            reach: Delay::new(Field::Reach.bits(config), one_clock),
            last_cell: Delay::new(Field::LastCell.bits(config), one_clock),
            unused: Delay::new(one_clock, one_clock),
            take_entry: Delay::flag(one_clock),
            entry_cell: Delay::new(Field::Cell.bits(config), one_clock),
            entry_open: Delay::flag(one_clock),
            entry_score: Delay::new(config.score_bits, one_clock),
            frame: Delay::new(config.frame_bits(), 2 * one_clock),
            load: Delay::flag(3 * one_clock),
            window: Delay::flag(one_clock),
            play: Delay::flag(chain_delay),
            ending: Delay::flag(chain_delay),
            closes: Delay::flag(chain_delay),
        }
    }
}

impl Logic for Relay {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, clear, repeat_penalty, skip_penalty, reach, last_cell, unused);
        clock!(self, clock, take_entry, entry_cell, entry_open, entry_score);
        clock!(self, clock, frame, load, window, play, ending, closes);
    }
}
