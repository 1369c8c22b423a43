//! Memories for logic that steps in every second clock, in which `enable` is high.
//!
//! Each uses a single-port RAM twice in a step, and so does what the iCE40's SPRAM could not do in
//! one clock. To that logic they are a [`SinglePortRam`] and a
//! [`DualPortRam`](super::DualPortRam). Their inputs must be steady through both clocks of a step.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use super::comments::comment;
use super::ram::SinglePortRam;
use super::wires::{Bus, Param, Reg, Title};

/// A single-port memory whose words are stored in halves, so that its RAM is half as wide.
#[derive(LogicBlock)]
pub struct HalvedRam {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub address: Bus<In>,
    pub write: Signal<In, Bit>,
    pub write_data: Bus<In>,
    pub read_data: Bus<Out>,
    ram: SinglePortRam,
    low: Reg,
    high: Reg,
    high_at: Param,
}

impl HalvedRam {
    /// `depth` words of an even `width`, in a module named `warpline_{name}`.
    pub fn new(name: &str, width: usize, depth: usize) -> HalvedRam {
        HalvedRam {
            title: Title::new(name, "Single-port memory, which takes half a word a clock."),
            clock: Signal::default(),
            enable: Signal::default(),
            address: Bus::new(bits_to_count(depth as u64 - 1)),
            write: Signal::default(),
            write_data: Bus::new(width),
            read_data: Bus::new(width),
            ram: SinglePortRam::new("shared_ram", width / 2, 2 * depth),
            low: Reg::new(width / 2),
            high: Reg::new(width / 2),
            high_at: Param::new(width / 2),
        }
    }
}

impl Logic for HalvedRam {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, high);
        clock!(self, clock, ram);
        self.ram.write.next = self.write.val();
        comment!("While one half is being asked for, the other is arriving.");
        if self.enable.val() {
            self.low.d.next = self.ram.read_data.val();
            self.ram.address.next = (self.address.val() << 1) | 1;
            self.ram.write_data.next = self.write_data.val() >> self.high_at.val();
        } else {
            self.high.d.next = self.ram.read_data.val();
            self.ram.address.next = self.address.val() << 1;
            self.ram.write_data.next = self.write_data.val();
        }
        self.read_data.next = (self.high.q.val() << self.high_at.val()) | self.low.q.val();
    }
}

/// A memory that reads in a step's first clock, and writes in its second.
#[derive(LogicBlock)]
pub struct AlternatingRam {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_address: Bus<In>,
    pub read_data: Bus<Out>,
    ram: SinglePortRam,
    word: Reg,
}

impl AlternatingRam {
    /// `depth` words of `width` bits, in a module named `warpline_{name}`.
    pub fn new(name: &str, width: usize, depth: usize) -> AlternatingRam {
        let address_bits = bits_to_count(depth as u64 - 1);
        AlternatingRam {
            title: Title::new(name, "Memory that reads and writes in turn, through one port."),
            clock: Signal::default(),
            enable: Signal::default(),
            write: Signal::default(),
            write_address: Bus::new(address_bits),
            write_data: Bus::new(width),
            read_address: Bus::new(address_bits),
            read_data: Bus::new(width),
            ram: SinglePortRam::new("shared_ram", width, depth),
            word: Reg::new(width),
        }
    }
}

impl Logic for AlternatingRam {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word);
        clock!(self, clock, ram);
        self.ram.write.next = self.enable.val() && self.write.val();
        self.ram.write_data.next = self.write_data.val();
        self.ram.address.next = self.read_address.val();
        if self.enable.val() {
            self.word.d.next = self.ram.read_data.val();
            self.ram.address.next = self.write_address.val();
        }
        self.read_data.next = self.word.q.val();
    }
}
