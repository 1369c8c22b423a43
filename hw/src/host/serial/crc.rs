//! The CRC-32 of Ethernet and zip, one bit a clock. That is fast enough for a UART, and small.

use rust_hdl::prelude::*;
use warpline_spec::serial::CRC_POLYNOMIAL;

use crate::parts::{Bus, Param, Reg, Title};

/// The usual algorithm starts from all ones and inverts its result. This register holds that
/// inverse throughout, so it starts from 0 and is the CRC itself.
#[derive(LogicBlock)]
pub struct Crc {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Begin a new packet. It overrides `take`.
    pub restart: Signal<In, Bit>,
    /// Add `data`, which is read in this clock. `value` includes it nine clocks later, and no other
    /// byte may come before then.
    pub take: Signal<In, Bit>,
    pub data: Bus<In>,
    pub value: Bus<Out>,
    state: Reg,
    bits_left: Reg,
    /// `state` shifted down, with a 1 coming in because it is inverted.
    halved: Bus<Local>,
    polynomial: Param,
    top_bit: Param,
}

impl Crc {
    pub fn new() -> Crc {
        Crc {
            title: Title::new("crc", "CRC-32, one bit a clock."),
            clock: Signal::default(),
            restart: Signal::default(),
            take: Signal::default(),
            data: Bus::new(8),
            value: Bus::new(32),
            state: Reg::new(32),
            bits_left: Reg::new(4),
            halved: Bus::new(32),
            polynomial: Param::new(CRC_POLYNOMIAL as usize),
            top_bit: Param::new(1 << 31),
        }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, bits_left);
        self.halved.next = (self.state.q.val() >> 1) | self.top_bit.val();
        if self.restart.val() {
            self.state.d.next = 0.into();
            self.bits_left.d.next = 0.into();
        } else if self.take.val() {
            self.state.d.next = self.state.q.val() ^ self.data.val();
            self.bits_left.d.next = 8.into();
        } else if self.bits_left.q.val().any() {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.state.d.next = self.halved.val();
            if !self.state.q.val().get_bit(0) {
                self.state.d.next = self.halved.val() ^ self.polynomial.val();
            }
        }
        self.value.next = self.state.q.val();
    }
}
