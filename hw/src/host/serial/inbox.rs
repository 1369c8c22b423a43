//! Finds each request in the received bytes, checks its CRC, and keeps its commands.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;
use warpline_spec::serial::{Buffers, CRC_BYTES, CRC_OF_INTACT, ESCAPE, FLAG, FLIP, Request};

use super::crc::Crc;
use crate::parts::{Bus, DualPortRam, Param, Reg, Title, comment};

/// The receiving half of the packet layer. It needs no reset: every `FLAG` byte starts it afresh.
#[derive(LogicBlock)]
pub struct Inbox {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// High for one clock with each byte from the UART.
    pub valid: Signal<In, Bit>,
    pub data: Bus<In>,
    /// The commands in the buffer are being run, and must not change.
    pub locked: Signal<In, Bit>,

    /// High for one clock when a packet ends. The other outputs then describe it, and
    /// hold for some clocks more.
    pub arrived: Signal<Out, Bit>,
    /// It has a whole header, and its CRC is right.
    pub intact: Signal<Out, Bit>,
    /// All its commands are in the buffer: it was not too long, nor came while `locked`.
    pub stored: Signal<Out, Bit>,
    // The header: what is asked for, the sequence number, and the reply bytes to wait for.
    pub ask: Bus<Out>,
    pub number: Bus<Out>,
    pub wanted: Bus<Out>,
    /// The number of command bytes.
    pub length: Bus<Out>,

    /// The runner's read port. `command` follows it by a clock.
    pub address: Bus<In>,
    pub command: Bus<Out>,

    /// A `FLAG` came in the clock before.
    ended: DFF<Bit>,
    /// The last byte was `ESCAPE`.
    escaped: DFF<Bit>,
    /// `octet` is a new byte of the packet, with any escape undone.
    fresh: DFF<Bit>,
    octet: Reg,
    header: Reg,
    header_count: Reg,
    /// Bytes in the buffer, the CRC's included. Its top bit says that the buffer is full.
    count: Reg,
    in_body: Signal<Local, Bit>,
    writable: Signal<Local, Bit>,
    /// A byte of this packet could not be stored.
    missed: DFF<Bit>,
    checks: DFF<Bit>,
    commands: Reg,
    crc: Crc,
    ram: DualPortRam,
    flag: Param,
    escape: Param,
    flip: Param,
    header_bytes: Param,
    crc_bytes: Param,
    crc_of_intact: Param,
    full_at: Param,
}

impl Inbox {
    pub fn new(buffers: Buffers) -> Inbox {
        let bits = bits_to_count(buffers.request_bytes as u64);
        Inbox {
            title: Title::new("inbox", "Checks a request, and keeps its commands."),
            clock: Signal::default(),
            valid: Signal::default(),
            data: Bus::new(8),
            locked: Signal::default(),
            arrived: Signal::default(),
            intact: Signal::default(),
            stored: Signal::default(),
            ask: Bus::new(8),
            number: Bus::new(8),
            wanted: Bus::new(bits_to_count(buffers.reply_bytes as u64)),
            length: Bus::new(bits),
            address: Bus::new(bits - 1),
            command: Bus::new(8),
            ended: DFF::default(),
            escaped: DFF::default(),
            fresh: DFF::default(),
            octet: Reg::new(8),
            header: Reg::new(8 * Request::HEADER_BYTES),
            header_count: Reg::new(bits_to_count(Request::HEADER_BYTES as u64)),
            count: Reg::new(bits),
            in_body: Signal::default(),
            writable: Signal::default(),
            missed: DFF::default(),
            checks: DFF::default(),
            commands: Reg::new(bits),
            crc: Crc::new(),
            ram: DualPortRam::new("request_ram", 8, buffers.request_bytes),
            flag: Param::new(FLAG.into()),
            escape: Param::new(ESCAPE.into()),
            flip: Param::new(FLIP.into()),
            header_bytes: Param::new(Request::HEADER_BYTES),
            crc_bytes: Param::new(CRC_BYTES),
            crc_of_intact: Param::new(CRC_OF_INTACT as usize),
            full_at: Param::new(bits - 1),
        }
    }
}

impl Logic for Inbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ended, escaped, fresh, octet, header, header_count, count);
        dff_setup!(self, clock, missed, checks, commands);
        clock!(self, clock, crc, ram);

        comment!("Undo the escapes.");
        self.ended.d.next = self.valid.val() && self.data.val() == self.flag.val();
        self.fresh.d.next = self.valid.val()
            && self.data.val() != self.flag.val()
            && self.data.val() != self.escape.val();
        if self.valid.val() {
            self.escaped.d.next = self.data.val() == self.escape.val();
        }
        self.octet.d.next = self.data.val();
        if self.escaped.q.val() {
            self.octet.d.next = self.data.val() ^ self.flip.val();
        }
        self.crc.restart.next = self.ended.q.val();
        self.crc.take.next = self.fresh.q.val();
        self.crc.data.next = self.octet.q.val();

        comment!("The header goes to a register; the commands and the CRC go to the buffer.");
        self.in_body.next = self.header_count.q.val() == self.header_bytes.val();
        self.writable.next =
            !self.locked.val() && !self.count.q.val().get_bit(self.full_at.index());
        if self.ended.q.val() {
            self.header_count.d.next = 0.into();
            self.count.d.next = 0.into();
            self.missed.d.next = false;
        } else if self.fresh.q.val() && !self.in_body.val() {
            self.header.d.next = (self.header.q.val() << 8) | self.octet.q.val();
            self.header_count.d.next = self.header_count.q.val() + 1;
        } else if self.fresh.q.val() && self.writable.val() {
            self.count.d.next = self.count.q.val() + 1;
        } else if self.fresh.q.val() {
            self.missed.d.next = true;
        }
        self.ram.write.next = self.fresh.q.val() && self.in_body.val() && self.writable.val();
        self.ram.write_address.next = self.count.q.val();
        self.ram.write_data.next = self.octet.q.val();
        self.ram.read_address.next = self.address.val();
        self.command.next = self.ram.read_data.val();

        comment!("A borrow means that the packet is too short to have a CRC.");
        if self.header_count.q.val().any() {
            self.commands.d.next = self.count.q.val() - self.crc_bytes.val();
        }
        self.checks.d.next = self.crc.value.val() == self.crc_of_intact.val();
        self.arrived.next = self.ended.q.val() && self.header_count.q.val().any();
        self.intact.next = self.checks.q.val() && self.in_body.val();
        self.stored.next =
            !self.missed.q.val() && !self.commands.q.val().get_bit(self.full_at.index());
        self.ask.next = self.header.q.val() >> 24;
        self.number.next = self.header.q.val() >> 16;
        self.wanted.next = self.header.q.val();
        self.length.next = self.commands.q.val();
    }
}
