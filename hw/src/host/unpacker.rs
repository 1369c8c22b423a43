//! Gathers bytes into one command, and holds it until the core takes it.
//!
//! The header byte gives the op, and so the number of operand bytes. Those are shifted into one
//! register. An op with no meaning has none.

use rust_hdl::prelude::*;
use warpline_spec::command::Op;
use warpline_spec::{Config, bits_to_count};

use crate::parts::{Bus, Param, Reg, Title};

/// A stream of bytes in, and a stream of commands out.
#[derive(LogicBlock)]
pub struct Unpacker {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    // The byte stream. `in_ready` is low only while a whole command waits.
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub in_data: Bus<In>,
    // The command stream. `valid` rises in the clock after a command's last byte.
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub op: Bus<Out>,
    pub flags: Bus<Out>,
    /// The operand bytes as one number, the last byte lowest. Bits above them are left over from
    /// earlier commands.
    pub operands: Bus<Out>,
    // A table of each op's code and its number of operand bytes.
    code: Vec<Param>,
    length: Vec<Param>,
    new_op: Bus<Local>,
    new_length: Bus<Local>,
    header: Reg,
    shifted: Reg,
    bytes_left: Reg,
    /// The header has come, and some operand bytes have not.
    gathering: DFF<Bit>,
    complete: DFF<Bit>,
}

impl Unpacker {
    pub fn new(config: &Config) -> Unpacker {
        let lengths = Op::ALL.iter().map(|op| op.operand_bytes(config));
        let longest = lengths.clone().max().unwrap_or(0);
        Unpacker {
            title: Title::new("unpacker", "Gathers bytes into commands."),
            clock: Signal::default(),
            reset: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            in_data: Bus::new(8),
            valid: Signal::default(),
            ready: Signal::default(),
            op: Bus::new(4),
            flags: Bus::new(4),
            operands: Bus::new(8 * longest),
            code: Op::ALL.iter().map(|&op| Param::new(op as usize)).collect(),
            length: lengths.map(Param::new).collect(),
            new_op: Bus::new(4),
            new_length: Bus::new(bits_to_count(longest as u64)),
            header: Reg::new(8),
            shifted: Reg::new(8 * longest),
            bytes_left: Reg::new(bits_to_count(longest as u64)),
            gathering: DFF::default(),
            complete: DFF::default(),
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, header, shifted, bytes_left, gathering, complete);
        self.new_op.next = self.in_data.val();
        self.new_length.next = 0.into();
        for n in 0..self.code.len() {
            if self.new_op.val() == self.code[n].val() {
                self.new_length.next = self.length[n].val().into();
            }
        }
        if self.in_valid.val() && self.gathering.q.val() {
            self.shifted.d.next = (self.shifted.q.val() << 8) | self.in_data.val();
            self.bytes_left.d.next = self.bytes_left.q.val() - 1;
            self.gathering.d.next = self.bytes_left.q.val() != 1;
            self.complete.d.next = self.bytes_left.q.val() == 1;
        } else if self.in_valid.val() && !self.complete.q.val() {
            self.header.d.next = self.in_data.val();
            self.bytes_left.d.next = self.new_length.val();
            self.gathering.d.next = self.new_length.val().any();
            self.complete.d.next = !self.new_length.val().any();
        } else if self.ready.val() {
            self.complete.d.next = false;
        }
        if self.reset.val() {
            self.gathering.d.next = false;
            self.complete.d.next = false;
        }
        self.in_ready.next = !self.complete.q.val();
        self.valid.next = self.complete.q.val();
        self.op.next = self.header.q.val();
        self.flags.next = self.header.q.val() >> 4;
        self.operands.next = self.shifted.q.val();
    }
}
