//! Sends a response as one packet: `FLAG`, header, replies, CRC and `FLAG`, with the escapes.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;
use warpline_spec::reply::VERSION;
use warpline_spec::serial::{Buffers, CRC_BYTES, ESCAPE, FLAG, FLIP, Response, Status};

use super::crc::Crc;
use crate::parts::{Bus, Param, Reg, Title, comment};

/// The sending half of the packet layer.
#[derive(LogicBlock)]
pub struct Responder {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Begin a response. Any that is under way is abandoned.
    pub start: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,

    // The header's fields. All but `clocks` hold until the response is out.
    pub status: Bus<In>,
    pub number: Bus<In>,
    pub taken: Bus<In>,
    pub clocks: Bus<In>,

    /// The number of reply bytes. They are sent only with `Status::Done`.
    pub length: Bus<In>,
    /// Reads the runner's reply buffer. `reply` follows it by a clock.
    pub address: Bus<Out>,
    pub reply: Bus<In>,

    // To the UART. `data` settles while the byte before is still going out.
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub data: Bus<Out>,

    // The part being sent. At most one is high.
    opening: DFF<Bit>,
    in_header: DFF<Bit>,
    in_body: DFF<Bit>,
    in_crc: DFF<Bit>,
    closing: DFF<Bit>,
    in_packet: Signal<Local, Bit>,
    /// Bytes sent so far of the header, the body or the CRC.
    index: Reg,
    /// Version, status, sequence and buffers.
    first_fields: Bus<Local>,
    header: Reg,
    /// The next byte of the packet, before escaping.
    octet: Reg,
    /// `octet` needs an `ESCAPE` before it, which has not been sent yet.
    escaping: DFF<Bit>,
    /// That `ESCAPE` has been sent.
    escaped: DFF<Bit>,
    /// The UART took `octet` in the clock before.
    sent: DFF<Bit>,
    /// The header, the body or the CRC has had its last byte.
    part_sent: DFF<Bit>,
    crc: Crc,
    flag: Param,
    escape: Param,
    flip: Param,
    constants: Param,
    done: Param,
    header_bytes: Param,
    crc_bytes: Param,
}

impl Responder {
    pub fn new(buffers: Buffers) -> Responder {
        let replies = bits_to_count(buffers.reply_bytes as u64);
        let constants = u32::from_be_bytes([VERSION, 0, 0, buffers.code()]);
        Responder {
            title: Title::new("responder", "Sends a response as one packet."),
            clock: Signal::default(),
            reset: Signal::default(),
            start: Signal::default(),
            busy: Signal::default(),
            status: Bus::new(2),
            number: Bus::new(8),
            taken: Bus::new(bits_to_count(buffers.request_bytes as u64)),
            clocks: Bus::new(32),
            length: Bus::new(replies),
            address: Bus::new(replies - 1),
            reply: Bus::new(8),
            valid: Signal::default(),
            ready: Signal::default(),
            data: Bus::new(8),
            opening: DFF::default(),
            in_header: DFF::default(),
            in_body: DFF::default(),
            in_crc: DFF::default(),
            closing: DFF::default(),
            in_packet: Signal::default(),
            index: Reg::new(replies),
            first_fields: Bus::new(32),
            header: Reg::new(8 * Response::HEADER_BYTES),
            octet: Reg::new(8),
            escaping: DFF::default(),
            escaped: DFF::default(),
            sent: DFF::default(),
            part_sent: DFF::default(),
            crc: Crc::new(),
            flag: Param::new(FLAG.into()),
            escape: Param::new(ESCAPE.into()),
            flip: Param::new(FLIP.into()),
            constants: Param::new(constants as usize),
            done: Param::new(Status::Done as usize),
            header_bytes: Param::new(Response::HEADER_BYTES),
            crc_bytes: Param::new(CRC_BYTES),
        }
    }
}

impl Logic for Responder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, opening, in_header, in_body, in_crc, closing, index, header);
        dff_setup!(self, clock, octet, escaping, escaped, sent, part_sent);
        clock!(self, clock, crc);

        comment!("The next byte is made ready while the UART sends the one before.");
        if self.in_header.q.val() {
            self.octet.d.next = self.header.q.val() >> 72;
        } else if self.in_body.q.val() {
            self.octet.d.next = self.reply.val();
        } else {
            self.octet.d.next = self.crc.value.val();
        }
        self.escaping.d.next = !self.escaped.q.val()
            && (self.octet.q.val() == self.flag.val() || self.octet.q.val() == self.escape.val());
        self.in_packet.next = self.in_header.q.val() || self.in_body.q.val() || self.in_crc.q.val();
        if !self.in_packet.val() {
            self.data.next = self.flag.val().into();
        } else if self.escaping.q.val() {
            self.data.next = self.escape.val().into();
        } else if self.escaped.q.val() {
            self.data.next = self.octet.q.val() ^ self.flip.val();
        } else {
            self.data.next = self.octet.q.val();
        }
        self.valid.next = self.opening.q.val() || self.in_packet.val() || self.closing.q.val();
        self.busy.next = self.opening.q.val() || self.in_packet.val() || self.closing.q.val();
        self.sent.d.next = self.ready.val() && self.in_packet.val() && !self.escaping.q.val();
        if self.ready.val() {
            self.escaped.d.next = self.in_packet.val() && self.escaping.q.val();
        }

        comment!(
            "To send the CRC, feed it the inverse of its low byte: that shifts it down a byte."
        );
        self.crc.restart.next = self.opening.q.val();
        self.crc.take.next = self.sent.q.val();
        self.crc.data.next = self.octet.q.val();
        if self.in_crc.q.val() {
            self.crc.data.next = !self.octet.q.val();
        }

        self.first_fields.next =
            (self.status.val() << 16) | (self.number.val() << 8) | self.constants.val();
        self.part_sent.d.next = !self.part_sent.q.val()
            && ((self.in_header.q.val() && self.index.q.val() == self.header_bytes.val())
                || (self.in_body.q.val() && self.index.q.val() == self.length.val())
                || (self.in_crc.q.val() && self.index.q.val() == self.crc_bytes.val()));
        if self.opening.q.val() {
            self.header.d.next =
                (self.first_fields.val() << 48) | (self.taken.val() << 32) | self.clocks.val();
            self.index.d.next = 0.into();
            self.opening.d.next = !self.ready.val();
            self.in_header.d.next = self.ready.val();
        } else if self.sent.q.val() {
            self.header.d.next = self.header.q.val() << 8;
            self.index.d.next = self.index.q.val() + 1;
        } else if self.part_sent.q.val() {
            self.index.d.next = 0.into();
            self.in_header.d.next = false;
            self.in_body.d.next = self.in_header.q.val() && self.status.val() == self.done.val();
            self.in_crc.d.next = self.in_body.q.val()
                || (self.in_header.q.val() && self.status.val() != self.done.val());
            self.closing.d.next = self.in_crc.q.val();
        } else if self.ready.val() {
            self.closing.d.next = false;
        }
        if self.start.val() || self.reset.val() {
            self.opening.d.next = !self.reset.val();
            self.in_header.d.next = false;
            self.in_body.d.next = false;
            self.in_crc.d.next = false;
            self.closing.d.next = false;
        }
        self.address.next = self.index.q.val();
    }
}
