//! The column RAM: keeps the last column of one pass for the next.
//!
//! To the first cell it looks like a left neighbour. Each row has a *place*, an address that the
//! host chooses, which holds a path for each state of the step. A row is read as it enters the
//! first cell, and overwritten as it leaves the last.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;

use crate::array::path::PathLayout;
use crate::core::memory::resume::Resume;
use crate::core::schedule::bank_registers;
use crate::parts::{Bus, Delay, DualPortRam, Param, Reg, Title, UpperBank};

/// The RAM, and a [`Resume`] for each state on its output.
#[derive(LogicBlock)]
pub struct Column {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Store `write_row` at `write_place`.
    pub write: Signal<In, Bit>,
    pub write_place: Bus<In>,
    pub write_row: Bus<In>,
    /// `row` follows it by [`Column::latency`] clocks.
    pub read_place: Bus<In>,
    /// The place holds a row of the pass before; if not, `row` is no path. Due a clock before
    /// `row`.
    pub resumed: Signal<In, Bit>,
    /// Subtracted from every score that is read. Steady during a pass.
    pub offset: Bus<In>,
    pub row: Bus<Out>,
    ram: DualPortRam,
    write_due: Delay<Bit>,
    write_place_due: Delay,
    write_row_due: Delay,
    read_place_due: Delay,
    stored: Delay,
    /// The second bank, if the memory is deep enough to have one.
    upper: Vec<UpperBank>,
    /// The row from the bank that holds it. A memory of one bank has no such register.
    chosen: Vec<Reg>,
    states: Vec<Resume>,
    state_at: Vec<Param>,
}

impl Column {
    /// Clocks from `read_place` to `row`: the RAM, a register, the [`Resume`], and two more with
    /// two banks.
    pub fn latency(config: &Config) -> usize {
        3 + 2 * bank_registers(config.column_depth)
    }

    pub fn new(config: &Config) -> Column {
        let layout = PathLayout::of(config);
        let states = 0..ColumnForm::of(config.step).states();
        let stages = bank_registers(config.column_depth);
        Column {
            title: Title::new(
                "column",
                "Carries the last column's scores from one pass to the next.",
            ),
            clock: Signal::default(),
            write: Signal::default(),
            write_place: Bus::new(config.place_bits()),
            write_row: Bus::new(layout.row_bits),
            read_place: Bus::new(config.place_bits()),
            resumed: Signal::default(),
            offset: Bus::new(config.score_bits),
            row: Bus::new(layout.row_bits),
            ram: DualPortRam::new(
                "column_ram",
                layout.row_bits,
                UpperBank::below(config.column_depth),
            ),
            write_due: Delay::flag(stages),
            write_place_due: Delay::new(config.place_bits(), stages),
            write_row_due: Delay::new(layout.row_bits, stages),
            read_place_due: Delay::new(config.place_bits(), stages),
            stored: Delay::new(layout.row_bits, 1),
            chosen: (0..stages).map(|_| Reg::new(layout.row_bits)).collect(),
            upper: UpperBank::of("column", layout.row_bits, config.column_depth),
            states: states.clone().map(|_| Resume::new(config)).collect(),
            state_at: states.map(|n| Param::new(n * layout.bits)).collect(),
        }
    }
}

impl Logic for Column {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram, write_due, write_place_due, write_row_due, read_place_due, stored);
        self.write_due.now.next = self.write.val();
        self.write_place_due.now.next = self.write_place.val();
        self.write_row_due.now.next = self.write_row.val();
        self.read_place_due.now.next = self.read_place.val();
        self.ram.write.next = self.write_due.later.val();
        self.ram.write_address.next = self.write_place_due.later.val();
        self.ram.write_data.next = self.write_row_due.later.val();
        self.ram.read_address.next = self.read_place_due.later.val();
        self.stored.now.next = self.ram.read_data.val();
        for n in 0..self.upper.len() {
            self.upper[n].clock.next = self.clock.val();
            self.upper[n].write.next = self.write_due.later.val();
            self.upper[n].write_address.next = self.write_place_due.later.val();
            self.upper[n].write_data.next = self.write_row_due.later.val();
            self.upper[n].read_address.next = self.read_place_due.later.val();
            if self.upper[n].claimed.val() {
                self.ram.write.next = false;
            }
            self.chosen[n].clock.next = self.clock.val();
            self.chosen[n].d.next = self.stored.later.val();
            if self.upper[n].chosen.val() {
                self.chosen[n].d.next = self.upper[n].read_data.val();
            }
        }
        self.row.next = 0.into();
        for n in 0..self.states.len() {
            self.states[n].clock.next = self.clock.val();
            self.states[n].resumed.next = self.resumed.val();
            self.states[n].offset.next = self.offset.val();
            self.states[n].stored.next = self.stored.later.val() >> self.state_at[n].val();
            for k in 0..self.chosen.len() {
                self.states[n].stored.next = self.chosen[k].q.val() >> self.state_at[n].val();
            }
            self.row.next = self.row.val() | (self.states[n].path.val() << self.state_at[n].val());
        }
    }
}
