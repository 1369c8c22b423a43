//! A UART: each byte is a low start bit, eight data bits from the lowest, and a high stop bit.
//!
//! Registers power up as 0 and the wire idles high, so both halves hold its level inverted.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use crate::error::Error;
use crate::parts::{Bus, Delay, Param, Reg, Title, comment};

/// The timing of a UART. The clock must be at least 8 times the baud rate, and within 1% of a
/// multiple of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uart {
    /// The frequency of the design's clock.
    pub clock_hz: u32,
    /// Bits a second.
    pub baud: u32,
}

impl Uart {
    fn clocks_per_bit(self) -> usize {
        (f64::from(self.clock_hz) / f64::from(self.baud)).round() as usize
    }

    /// Checks that the stop bit is still sampled inside itself. Finding the start bit's edge costs
    /// up to an eighth of a bit, and a rate that is 1% off a tenth more by the stop bit. That
    /// leaves the other end room to be 2% off.
    pub(crate) fn validate(self) -> Result<(), Error> {
        let Uart { clock_hz, baud } = self;
        let error = self.clocks_per_bit() as f64 * f64::from(baud) / f64::from(clock_hz) - 1.0;
        match self.clocks_per_bit() >= 8 && error.abs() <= 0.01 {
            true => Ok(()),
            false => Err(Error::Baud { clock_hz, baud }),
        }
    }

    /// A register wide enough to count down the clocks of one bit.
    fn phase_counter(self) -> Reg {
        Reg::new(bits_to_count(self.clocks_per_bit() as u64 - 1))
    }
}

/// The receiver. It drops a byte whose start bit is a glitch, or whose stop bit is low.
#[derive(LogicBlock)]
pub struct UartIn {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub rx: Signal<In, Bit>,
    /// High for one clock, in the middle of the stop bit.
    pub valid: Signal<Out, Bit>,
    /// The byte, valid with `valid`.
    pub data: Bus<Out>,
    /// A byte is arriving.
    pub busy: Signal<Out, Bit>,
    low: Delay<Bit>,
    phase: Reg,
    /// Bits still to sample, from 10 at the start bit. 0 is idle.
    bits_left: Reg,
    shifted: Reg,
    received: DFF<Bit>,
    half_bit: Param,
    whole_bit: Param,
    top_at: Param,
}

impl UartIn {
    pub fn new(uart: Uart) -> UartIn {
        UartIn {
            title: Title::new("uart_in", "Samples each bit in its middle."),
            clock: Signal::default(),
            rx: Signal::default(),
            valid: Signal::default(),
            data: Bus::new(8),
            busy: Signal::default(),
            low: Delay::flag(2),
            phase: uart.phase_counter(),
            bits_left: Reg::new(4),
            shifted: Reg::new(8),
            received: DFF::default(),
            // The start bit is seen up to a clock late, and the count begins a clock later.
            half_bit: Param::new((uart.clocks_per_bit() - 3) / 2),
            whole_bit: Param::new(uart.clocks_per_bit() - 1),
            top_at: Param::new(7),
        }
    }
}

impl Logic for UartIn {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, bits_left, shifted, received);
        clock!(self, clock, low);
        comment!("Two registers bring the pin into this clock.");
        self.low.now.next = !self.rx.val();
        self.received.d.next = false;
        if !self.bits_left.q.val().any() {
            self.phase.d.next = self.half_bit.val().into();
            if self.low.later.val() {
                self.bits_left.d.next = 10.into();
            }
        } else if self.phase.q.val().any() {
            self.phase.d.next = self.phase.q.val() - 1;
        } else {
            self.phase.d.next = self.whole_bit.val().into();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            if self.bits_left.q.val() == 1 {
                self.received.d.next = !self.low.later.val();
            } else if self.bits_left.q.val() == 10 && !self.low.later.val() {
                self.bits_left.d.next = 0.into();
            } else {
                self.shifted.d.next =
                    (!self.low.later.val() << self.top_at) | (self.shifted.q.val() >> 1);
            }
        }
        self.valid.next = self.received.q.val();
        self.data.next = self.shifted.q.val();
        self.busy.next = self.bits_left.q.val().any();
    }
}

/// The sender. It takes `data` in a clock in which `valid` and `ready` are both high.
#[derive(LogicBlock)]
pub struct UartOut {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub data: Bus<In>,
    pub tx: Signal<Out, Bit>,
    sending: DFF<Bit>,
    phase: Reg,
    bits_left: Reg,
    /// The start bit and the data, inverted. The zeros that shift in make the stop bit.
    low: Reg,
    whole_bit: Param,
}

impl UartOut {
    pub fn new(uart: Uart) -> UartOut {
        UartOut {
            title: Title::new("uart_out", "Sends a byte bit by bit."),
            clock: Signal::default(),
            valid: Signal::default(),
            ready: Signal::default(),
            data: Bus::new(8),
            tx: Signal::default(),
            sending: DFF::default(),
            phase: uart.phase_counter(),
            bits_left: Reg::new(4),
            low: Reg::new(9),
            whole_bit: Param::new(uart.clocks_per_bit() - 1),
        }
    }
}

impl Logic for UartOut {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sending, phase, bits_left, low);
        self.phase.d.next = self.whole_bit.val().into();
        if !self.sending.q.val() {
            self.sending.d.next = self.valid.val();
            self.bits_left.d.next = 9.into();
            if self.valid.val() {
                self.low.d.next = !(self.data.val() << 1);
            }
        } else if self.phase.q.val().any() {
            self.phase.d.next = self.phase.q.val() - 1;
        } else {
            self.sending.d.next = self.bits_left.q.val().any();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.low.d.next = self.low.q.val() >> 1;
        }
        self.ready.next = !self.sending.q.val();
        self.tx.next = !self.low.q.val().get_bit(0);
    }
}
