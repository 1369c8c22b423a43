//! Keeps the best word end for each input frame, over the templates of one group.
//!
//! A *word end* is the path that reaches a template's last row. The cells give theirs on
//! consecutive clocks, so one comparator serves them all: it reads the frame's best so far from a
//! small RAM, compares, and writes the winner back. The earlier template wins a tie.
//!
//! The RAM has two banks. Groups fill them in turn, and the outbox empties one while the next group
//! fills the other. Each bank has a *record* for each cell, highest bit first:
//!
//! ```text
//! | more | last | member | path |
//! ```
//!
//! `member` numbers the winning template within its group. `last` marks the chain's last input
//! frame. `more`, present only with several chains, says that the next chain has records too.

use rust_hdl::prelude::*;
use warpline_spec::Config;

use crate::array::path::PathLayout;
use crate::parts::{Bus, Delay, DualPortRam, LessThan, Param, Reg, Title, comment};

/// The running minimum over a group's templates, for each cell of one chain.
#[derive(LogicBlock)]
pub struct Reducer {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// The last cell of this chain that holds an input frame.
    pub last_cell: Bus<In>,
    /// The next chain holds input frames too.
    pub more: Bus<In, Bit>,
    /// A template is ending: cell k's `word_end` arrives [`Reducer::LATENCY`] + k clocks later.
    pub ending: Signal<In, Bit>,
    /// With `ending`: this template is its group's last.
    pub closes: Signal<In, Bit>,
    pub word_end: Bus<In>,
    /// High for one clock as a group's last record is written. Its bank is then complete.
    pub filled: Signal<Out, Bit>,
    /// The outbox's read port: a bank, and below it a cell. It is heeded only while `idle`.
    pub address: Bus<In>,
    /// The reducer is not using the RAM's read port in this clock.
    pub idle: Signal<Out, Bit>,
    /// The record that `address` named two clocks before.
    pub word: Bus<Out>,

    reading: DFF<Bit>,
    /// The cell whose record is being read.
    slot: Reg,
    bank: DFF<Bit>,
    /// A group has begun, and its last template has not come yet.
    open: DFF<Bit>,
    member: Reg,
    own_address: Bus<Local>,
    is_last: Signal<Local, Bit>,
    ram: DualPortRam,
    held: Reg,
    better: LessThan,
    /// The template is its group's first, so it replaces whatever the bank held.
    is_first: Delay<Bit>,
    /// The bits of a record above the path.
    label: Delay,
    winner: Reg,
    write: Delay<Bit>,
    write_address: Delay,
    completes: Delay<Bit>,
    bank_at: Param,
    member_bits: Param,
    more_at: Param,
    member_at: Param,
    score_at: Param,
}

impl Reducer {
    /// Clocks from `ending` until cell 0's best so far has been read, ready to be compared.
    pub const LATENCY: usize = 3;

    fn label_bits(config: &Config) -> usize {
        usize::from(config.chains > 1) + 1 + config.place_bits()
    }

    /// The position of `last` in a record. `more` is the bit above it.
    pub fn last_at(config: &Config) -> usize {
        PathLayout::of(config).bits + config.place_bits()
    }

    /// The width of a record.
    pub fn record_bits(config: &Config) -> usize {
        Reducer::label_bits(config) + PathLayout::of(config).bits
    }

    pub fn new(config: &Config) -> Reducer {
        let layout = PathLayout::of(config);
        let (record_bits, address_bits) = (Reducer::record_bits(config), config.cell_bits() + 1);
        Reducer {
            title: Title::new("reducer", "The best word end of a group, for each input frame."),
            clock: Signal::default(),
            clear: Signal::default(),
            last_cell: Bus::new(config.cell_bits()),
            more: Bus::new((config.chains > 1).into()),
            ending: Signal::default(),
            closes: Signal::default(),
            word_end: Bus::new(layout.bits),
            filled: Signal::default(),
            address: Bus::new(address_bits),
            idle: Signal::default(),
            word: Bus::new(record_bits),
            reading: DFF::default(),
            slot: Reg::new(config.cell_bits()),
            bank: DFF::default(),
            open: DFF::default(),
            member: Reg::new(config.place_bits()),
            own_address: Bus::new(address_bits),
            is_last: Signal::default(),
            ram: DualPortRam::new("ends_ram", record_bits, 1 << address_bits),
            held: Reg::new(record_bits),
            better: LessThan::new(layout.rank_bits),
            is_first: Delay::flag(2),
            label: Delay::new(Reducer::label_bits(config), 2),
            winner: Reg::new(record_bits),
            write: Delay::flag(3),
            write_address: Delay::new(address_bits, 3),
            completes: Delay::flag(3),
            bank_at: Param::new(config.cell_bits()),
            member_bits: Param::new(config.place_bits()),
            more_at: Param::new(config.place_bits() + 1),
            member_at: Param::new(layout.bits),
            score_at: layout.score_at,
        }
    }
}

impl Logic for Reducer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, slot, bank, open, member, held, winner);
        clock!(self, clock, ram, is_first, label, write, write_address, completes);

        comment!("Read what each frame of the strip holds so far.");
        self.is_last.next = self.slot.q.val() == self.last_cell.val();
        self.slot.d.next = self.slot.q.val() + 1;
        if self.ending.val() {
            self.reading.d.next = true;
            self.slot.d.next = 0.into();
            self.open.d.next = !self.closes.val();
            if self.open.q.val() {
                self.member.d.next = self.member.q.val() + 1;
            } else {
                self.member.d.next = 0.into();
                self.bank.d.next = !self.bank.q.val();
            }
        } else if self.is_last.val() {
            self.reading.d.next = false;
        }
        if self.clear.val() {
            self.reading.d.next = false;
            self.open.d.next = false;
            self.bank.d.next = false;
        }
        self.own_address.next = (self.bank.q.val() << self.bank_at) | self.slot.q.val();
        self.idle.next = !self.reading.q.val();
        self.ram.read_address.next = self.address.val();
        if self.reading.q.val() {
            self.ram.read_address.next = self.own_address.val();
        }
        self.held.d.next = self.ram.read_data.val();
        self.word.next = self.held.q.val();

        comment!("Compare. The earlier template wins a tie.");
        self.better.a.next = self.word_end.val() >> self.score_at.val();
        self.better.b.next = self.held.q.val() >> self.score_at.val();
        self.is_first.now.next = !self.member.q.val().any();
        self.label.now.next = (self.more.val() << self.more_at)
            | (self.is_last.val() << self.member_bits)
            | self.member.q.val();
        self.winner.d.next = self.held.q.val();
        if self.is_first.later.val() || self.better.holds.val() {
            self.winner.d.next =
                (self.label.later.val() << self.member_at.val()) | self.word_end.val();
        }

        self.write.now.next = self.reading.q.val();
        self.write_address.now.next = self.own_address.val();
        self.completes.now.next = self.reading.q.val() && self.is_last.val() && !self.open.q.val();
        self.ram.write.next = self.write.later.val();
        self.ram.write_address.next = self.write_address.later.val();
        self.ram.write_data.next = self.winner.q.val();
        self.filled.next = self.completes.later.val();
    }
}
