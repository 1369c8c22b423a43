//! The device behind two UART pins, speaking the packets of `warpline_spec::serial`.
//!
//! ```text
//! rx -> uart_in -> inbox -> runner -> device
//!                    |        |  ^______|
//!                 session     v
//!                    '-> responder -> uart_out -> tx
//! ```
//!
//! The [`inbox`] stores a request and checks it. The [`session`] decides whether to run it. The
//! [`runner`] feeds its commands to the device and stores the replies, and the [`responder`] sends
//! those back.
//!
//! A byte lasts at least 80 clocks on the wire. So the logic that handles one has settled long
//! before the next, and needs no handshake.

mod crc;
mod inbox;
mod responder;
mod runner;
mod session;
mod uart;

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::serial::Buffers;

use self::inbox::Inbox;
use self::responder::Responder;
use self::runner::Runner;
use self::session::Session;
use self::uart::UartIn;
pub use self::uart::{Uart, UartOut};
use crate::host::device::Device;
use crate::parts::{Bus, Delay, Param, Reg, Title, comment};

/// The top of `warpline_link`.
#[derive(LogicBlock)]
pub struct SerialInterface {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Active high, and may be asynchronous. It ends the session.
    pub reset: Signal<In, Bit>,
    /// From the host. It may be asynchronous.
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    /// For an LED: blinks about once a second.
    pub alive: Signal<Out, Bit>,
    /// For an LED: a byte is on either wire, or a request is being served.
    pub busy: Signal<Out, Bit>,
    /// Synchronises `reset`. It holds the inverse, so that the design powers up in reset.
    released: Delay<Bit>,
    resetting: DFF<Bit>,
    /// Clocks since the reset, wrapping. Each response reports it.
    clocks: Reg,
    working: DFF<Bit>,
    uart_in: UartIn,
    inbox: Inbox,
    session: Session,
    runner: Runner,
    device: Device,
    responder: Responder,
    uart_out: UartOut,
    /// High in the clocks in which a device at half speed takes a step. At full speed these three
    /// have no bits.
    enable: Bus<Local, Bit>,
    is_second_clock: Reg<Bit>,
    /// Stretches the device's reset over both clocks.
    was_cleared: Reg<Bit>,
    is_half_speed: Constant<Bit>,
    blink_at: Param,
}

impl SerialInterface {
    /// If it `is_half_speed`, the caller must give `device` the wire `enable` as its clock enable.
    pub fn new(config: &Config, uart: Uart, buffers: Buffers, is_half_speed: bool) -> Self {
        SerialInterface {
            title: Title::new("link", "The device behind two UART pins."),
            clock: Signal::default(),
            reset: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            alive: Signal::default(),
            busy: Signal::default(),
            released: Delay::flag(2),
            resetting: DFF::default(),
            clocks: Reg::new(32),
            working: DFF::default(),
            uart_in: UartIn::new(uart),
            inbox: Inbox::new(buffers),
            session: Session::new(),
            runner: Runner::new(buffers),
            device: Device::new(config),
            responder: Responder::new(buffers),
            uart_out: UartOut::new(uart),
            enable: Bus::new(is_half_speed.into()),
            is_second_clock: Reg::new(is_half_speed.into()),
            was_cleared: Reg::new(is_half_speed.into()),
            is_half_speed: Constant::new(is_half_speed),
            blink_at: Param::new(uart.clock_hz.ilog2() as usize - 1),
        }
    }
}

impl Logic for SerialInterface {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, resetting, clocks, working, is_second_clock, was_cleared);
        clock!(self, clock, released, uart_in, inbox, session, runner, device, responder, uart_out);

        self.released.now.next = !self.reset.val();
        self.resetting.d.next = !self.released.later.val();
        self.clocks.d.next = self.clocks.q.val() + 1;
        if self.resetting.q.val() {
            self.clocks.d.next = 0.into();
        }
        self.alive.next = self.clocks.q.val().get_bit(self.blink_at.index());
        self.working.d.next = self.uart_in.busy.val()
            || self.runner.running.val()
            || self.session.respond.val()
            || self.responder.busy.val()
            || !self.uart_out.ready.val();
        self.busy.next = self.working.q.val();

        self.uart_in.rx.next = self.rx.val();
        self.inbox.valid.next = self.uart_in.valid.val();
        self.inbox.data.next = self.uart_in.data.val();
        self.inbox.locked.next = self.runner.running.val();
        self.inbox.address.next = self.runner.taken.val();

        self.session.reset.next = self.resetting.q.val();
        self.session.arrived.next = self.inbox.arrived.val();
        self.session.intact.next = self.inbox.intact.val();
        self.session.stored.next = self.inbox.stored.val();
        self.session.ask.next = self.inbox.ask.val();
        self.session.offered.next = self.inbox.number.val();
        self.session.running.next = self.runner.running.val();
        self.session.finished.next = self.runner.finished.val();
        self.session.responding.next = self.responder.busy.val();

        self.runner.clear.next = self.session.clear.val();
        self.runner.start.next = self.session.start.val();
        self.runner.length.next = self.inbox.length.val();
        self.runner.wanted.next = self.inbox.wanted.val();
        self.runner.command_ready.next = self.device.in_ready.val();
        self.runner.reply_valid.next = self.device.out_valid.val();
        self.runner.reply.next = self.device.out_data.val();
        self.runner.address.next = self.responder.address.val();

        comment!("Commands reach the device only from a packet that has passed its check.");
        self.device.reset.next = self.session.clear.val();
        self.device.in_valid.next = self.runner.command_valid.val();
        self.device.in_data.next = self.inbox.command.val();
        self.device.out_ready.next = self.runner.reply_ready.val();
        self.enable.next = self.is_second_clock.q.val();
        if self.is_half_speed.val() {
            comment!("A byte moves only in the second clock. The runner offers one a clock late.");
            self.is_second_clock.d.next = !self.is_second_clock.q.val();
            self.was_cleared.d.next = self.session.clear.val();
            self.device.reset.next = self.session.clear.val() || self.was_cleared.q.val();
            self.runner.command_ready.next = self.device.in_ready.val() && !self.enable.val();
            self.runner.reply_valid.next = self.device.out_valid.val() && self.enable.val();
        }

        self.responder.reset.next = self.resetting.q.val();
        self.responder.start.next = self.session.respond.val();
        self.responder.status.next = self.session.status.val();
        self.responder.number.next = self.session.last.val();
        self.responder.taken.next = self.runner.taken.val();
        self.responder.clocks.next = self.clocks.q.val();
        self.responder.length.next = self.runner.held.val();
        self.responder.reply.next = self.runner.held_reply.val();
        self.responder.ready.next = self.uart_out.ready.val();
        self.uart_out.valid.next = self.responder.valid.val();
        self.uart_out.data.next = self.responder.data.val();
        self.tx.next = self.uart_out.tx.val();
    }
}
