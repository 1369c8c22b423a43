//! Feeds one request's commands to the device, and collects the replies.
//!
//! A run ends once every command byte is taken and the wanted number of reply bytes has come, or
//! once the reply buffer is full. The replies stay until the next run, so that a lost response can
//! be sent again without running anything twice.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;
use warpline_spec::serial::Buffers;

use crate::parts::{Bus, DualPortRam, Param, Reg, Title, comment};

/// Moves bytes from the inbox to the device, and from the device to the reply buffer.
#[derive(LogicBlock)]
pub struct Runner {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// Begin a run. `length` and `wanted` are read in this clock.
    pub start: Signal<In, Bit>,
    /// The command bytes in the inbox.
    pub length: Bus<In>,
    /// The reply bytes to wait for.
    pub wanted: Bus<In>,
    pub running: Signal<Out, Bit>,
    /// High in the last clock of a run.
    pub finished: Signal<Out, Bit>,

    /// The command bytes taken so far, which is also the inbox address of the next.
    pub taken: Bus<Out>,
    // The device's two streams. The command byte itself goes straight from the inbox.
    pub command_valid: Signal<Out, Bit>,
    pub command_ready: Signal<In, Bit>,
    pub reply_valid: Signal<In, Bit>,
    pub reply_ready: Signal<Out, Bit>,
    pub reply: Bus<In>,

    /// The number of reply bytes in the buffer.
    pub held: Bus<Out>,
    /// The responder's read port. `held_reply` follows it by a clock.
    pub address: Bus<In>,
    pub held_reply: Bus<Out>,

    active: DFF<Bit>,
    last_length: Reg,
    last_wanted: Reg,
    fed: Reg,
    /// Bytes in the reply buffer. Its top bit says that the buffer is full.
    filled: Reg,
    offering: DFF<Bit>,
    /// At least the wanted number of reply bytes is held.
    enough: DFF<Bit>,
    ending: DFF<Bit>,
    all_fed: Signal<Local, Bit>,
    has_room: Signal<Local, Bit>,
    storing: Signal<Local, Bit>,
    ram: DualPortRam,
    full_at: Param,
}

impl Runner {
    pub fn new(buffers: Buffers) -> Runner {
        let (commands, replies) = (
            bits_to_count(buffers.request_bytes as u64),
            bits_to_count(buffers.reply_bytes as u64),
        );
        Runner {
            title: Title::new("runner", "Feeds commands to the device, and keeps its replies."),
            clock: Signal::default(),
            clear: Signal::default(),
            start: Signal::default(),
            length: Bus::new(commands),
            wanted: Bus::new(replies),
            running: Signal::default(),
            finished: Signal::default(),
            taken: Bus::new(commands),
            command_valid: Signal::default(),
            command_ready: Signal::default(),
            reply_valid: Signal::default(),
            reply_ready: Signal::default(),
            reply: Bus::new(8),
            held: Bus::new(replies),
            address: Bus::new(replies - 1),
            held_reply: Bus::new(8),
            active: DFF::default(),
            last_length: Reg::new(commands),
            last_wanted: Reg::new(replies),
            fed: Reg::new(commands),
            filled: Reg::new(replies),
            offering: DFF::default(),
            enough: DFF::default(),
            ending: DFF::default(),
            all_fed: Signal::default(),
            has_room: Signal::default(),
            storing: Signal::default(),
            ram: DualPortRam::new("reply_ram", 8, buffers.reply_bytes),
            full_at: Param::new(replies - 1),
        }
    }
}

impl Logic for Runner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, last_length, last_wanted, fed, filled);
        dff_setup!(self, clock, offering, enough, ending);
        clock!(self, clock, ram);

        self.all_fed.next = self.fed.q.val() == self.last_length.q.val();
        self.has_room.next =
            self.active.q.val() && !self.filled.q.val().get_bit(self.full_at.index());
        comment!("The device stays ready until it takes a byte, so each offer lasts one clock.");
        self.offering.d.next = self.has_room.val()
            && self.command_ready.val()
            && !self.all_fed.val()
            && !self.offering.q.val();
        if self.offering.q.val() {
            self.fed.d.next = self.fed.q.val() + 1;
        }
        self.storing.next = self.reply_valid.val() && self.has_room.val();
        if self.storing.val() {
            self.filled.d.next = self.filled.q.val() + 1;
        }

        comment!("A full buffer ends the run early. The device keeps its other replies.");
        self.enough.d.next = self.active.q.val() && self.filled.q.val() >= self.last_wanted.q.val();
        self.ending.d.next = self.active.q.val()
            && !self.ending.q.val()
            && (!self.has_room.val() || (self.all_fed.val() && self.enough.q.val()));
        if self.ending.q.val() {
            self.active.d.next = false;
        }
        if self.start.val() || self.clear.val() {
            self.active.d.next = !self.clear.val();
            self.last_length.d.next = self.length.val();
            self.last_wanted.d.next = self.wanted.val();
            self.fed.d.next = 0.into();
            self.filled.d.next = 0.into();
            self.offering.d.next = false;
            self.ending.d.next = false;
        }

        self.ram.write.next = self.storing.val();
        self.ram.write_address.next = self.filled.q.val();
        self.ram.write_data.next = self.reply.val();
        self.ram.read_address.next = self.address.val();
        self.held_reply.next = self.ram.read_data.val();
        self.running.next = self.active.q.val();
        self.finished.next = self.ending.q.val() && !self.clear.val();
        self.taken.next = self.fed.q.val();
        self.held.next = self.filled.q.val();
        self.command_valid.next = self.offering.q.val();
        self.reply_ready.next = self.has_room.val();
    }
}
