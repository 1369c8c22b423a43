//! The upper bank of a deep memory.
//!
//! An ECP5 block RAM is at most [`BANK_DEPTH`] words deep. A deeper memory must choose between
//! blocks that lie far apart, which is slow. So it is split in two at its top address bit, and each
//! bank's word is registered before the choice. The memory's owner keeps the lower bank, and makes
//! that choice.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use super::delay::Delay;
use super::ram::DualPortRam;
use super::wires::{Bus, Param, Title};

/// The most words in a memory of one bank.
pub const BANK_DEPTH: usize = 16384;

/// The words whose top address bit is set. A read takes two clocks.
#[derive(LogicBlock)]
pub struct UpperBank {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_address: Bus<In>,
    /// `write_address` is in this bank, so the lower bank must not write. In the same clock.
    pub claimed: Signal<Out, Bit>,
    /// The address of two clocks before was in this bank, so `read_data` is the word to use.
    pub chosen: Signal<Out, Bit>,
    pub read_data: Bus<Out>,
    ram: DualPortRam,
    stored: Delay,
    asked: Delay<Bit>,
    top_bit: Param,
}

impl UpperBank {
    /// How many of a memory's `depth` words are in the lower bank.
    pub fn below(depth: usize) -> usize {
        if depth > BANK_DEPTH { depth.next_power_of_two() / 2 } else { depth }
    }

    /// The upper bank of the memory called `name`, or none if it is not deep. A `Vec` is how
    /// rust-hdl holds a block that may be absent.
    pub fn of(name: &str, width: usize, depth: usize) -> Vec<UpperBank> {
        let (address_bits, words) = (bits_to_count(depth as u64 - 1), depth - Self::below(depth));
        let bank = || UpperBank {
            title: Title::new(&format!("{name}_bank"), "The upper bank of a deep memory."),
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Bus::new(address_bits),
            write_data: Bus::new(width),
            read_address: Bus::new(address_bits),
            claimed: Signal::default(),
            chosen: Signal::default(),
            read_data: Bus::new(width),
            ram: DualPortRam::new(&format!("{name}_bank_ram"), width, words.max(2)),
            stored: Delay::new(width, 1),
            asked: Delay::flag(2),
            top_bit: Param::new(address_bits - 1),
        };
        (words > 0).then(bank).into_iter().collect()
    }
}

impl Logic for UpperBank {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram, stored, asked);
        self.claimed.next = self.write_address.val().get_bit(self.top_bit.index());
        self.ram.write.next = self.write.val() && self.claimed.val();
        self.ram.write_address.next = self.write_address.val();
        self.ram.write_data.next = self.write_data.val();
        self.ram.read_address.next = self.read_address.val();
        self.stored.now.next = self.ram.read_data.val();
        self.asked.now.next = self.read_address.val().get_bit(self.top_bit.index());
        self.chosen.next = self.asked.later.val();
        self.read_data.next = self.stored.later.val();
    }
}
