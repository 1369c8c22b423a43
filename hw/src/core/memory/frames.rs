//! The frame RAM, which holds the templates and the input frames.
//!
//! It has one port for both reading and writing, so that it fits the iCE40's large single-port RAM.
//! The dispatcher keeps a write and a read out of the same clock.

use rust_hdl::prelude::*;
use warpline_spec::Config;

use crate::core::schedule::{Schedule, bank_registers};
use crate::parts::{Bus, Delay, Reg, SinglePortRam, UpperBank, comment};

/// The RAM, and a register that holds the last frame read.
#[derive(LogicBlock)]
pub struct FrameMemory {
    pub clock: Signal<In, Clock>,
    /// For `write` or `read`, in the same clock.
    pub address: Bus<In>,
    pub write: Signal<In, Bit>,
    pub write_frame: Bus<In>,
    pub read: Signal<In, Bit>,
    /// Follows `read` by [`Schedule::frame`] clocks, and holds until the next read's frame.
    pub frame: Bus<Out>,
    address_due: Delay,
    write_due: Delay<Bit>,
    frame_due: Delay,
    ram: SinglePortRam,
    stored: Delay,
    /// The second bank, if the memory is deep enough to have one.
    upper: Vec<UpperBank>,
    /// `read`, delayed until its frame is ready for `head`.
    fetched: Delay<Bit>,
    head: Reg,
}

impl FrameMemory {
    pub fn new(config: &Config) -> FrameMemory {
        let (bits, stages) = (config.frame_bits(), bank_registers(config.depth));
        FrameMemory {
            clock: Signal::default(),
            address: Bus::new(config.address_bits()),
            write: Signal::default(),
            write_frame: Bus::new(bits),
            read: Signal::default(),
            frame: Bus::new(bits),
            address_due: Delay::new(config.address_bits(), stages),
            write_due: Delay::flag(stages),
            frame_due: Delay::new(bits, stages),
            ram: SinglePortRam::new("frame_ram", bits, UpperBank::below(config.depth)),
            stored: Delay::new(bits, stages),
            upper: UpperBank::of("frame", bits, config.depth),
            fetched: Delay::flag(Schedule::of(config).frame - 1),
            head: Reg::new(bits),
        }
    }
}

impl Logic for FrameMemory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head);
        clock!(self, clock, address_due, write_due, frame_due, ram, stored, fetched);
        self.address_due.now.next = self.address.val();
        self.write_due.now.next = self.write.val();
        self.frame_due.now.next = self.write_frame.val();
        self.ram.address.next = self.address_due.later.val();
        self.ram.write.next = self.write_due.later.val();
        self.ram.write_data.next = self.frame_due.later.val();
        self.stored.now.next = self.ram.read_data.val();
        self.fetched.now.next = self.read.val();
        comment!("Between rows the frame holds, so nothing unwritten ever enters a chain.");
        if self.fetched.later.val() {
            self.head.d.next = self.stored.later.val();
        }
        for n in 0..self.upper.len() {
            self.upper[n].clock.next = self.clock.val();
            self.upper[n].write.next = self.write_due.later.val();
            self.upper[n].write_address.next = self.address_due.later.val();
            self.upper[n].write_data.next = self.frame_due.later.val();
            self.upper[n].read_address.next = self.address_due.later.val();
            if self.upper[n].claimed.val() {
                self.ram.write.next = false;
            }
            if self.fetched.later.val() && self.upper[n].chosen.val() {
                self.head.d.next = self.upper[n].read_data.val();
            }
        }
        self.frame.next = self.head.q.val();
    }
}
