//! One chain of cells, with its own entries, reducer and outbox.
//!
//! ```text
//! entries -> chain -+-> word ends -> reducer -> outbox -> records
//!                   '-> the last cell's scores (the tail)
//! ```
//!
//! An array of several chains has a section for each, and they hold consecutive strips of the
//! input. The entry bus and the end bus span only one chain, so more chains do not slow the clock.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::Field;

use crate::array::chain::Chain;
use crate::array::path::{PathLayout, penalty_bits};
use crate::core::memory::entries::Entries;
use crate::core::results::outbox::Outbox;
use crate::core::results::reducer::Reducer;
use crate::core::schedule::Schedule;
use crate::parts::{Bus, Delay, Param, Reg, Title, comment};

/// A chain and what serves it. Signals that only several chains need have 0 bits with one.
#[derive(LogicBlock)]
pub struct Section {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,

    // Settings, steady during a pass. Cells are counted from this chain's first.
    pub repeat_penalty: Bus<In>,
    pub skip_penalty: Bus<In>,
    pub reach: Bus<In>,
    /// The last cell that holds an input frame. It may lie beyond this chain.
    pub last_cell: Bus<In>,
    /// The input frames ran out before this chain, so it reports no word ends.
    pub unused: Bus<In, Bit>,
    /// `last_cell` lies beyond this chain: the next chain holds input frames too.
    pub more: Bus<Out, Bit>,
    /// Store `entry_open` and `entry_score` for `entry_cell`, if that cell is in this chain.
    pub take_entry: Signal<In, Bit>,
    pub entry_cell: Bus<In>,
    pub entry_open: Signal<In, Bit>,
    pub entry_score: Bus<In>,

    // A row, as the sequencer describes it. `frame` and `load` come at `Schedule::frame`, `play` at
    // `Entries::LATENCY` before `Schedule::early`, and the other flags one clock before it.
    pub frame: Bus<In>,
    pub load: Signal<In, Bit>,
    /// The row is a template's first: read the entries out onto the entry bus.
    pub play: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub is_template: Signal<In, Bit>,
    pub ending: Signal<In, Bit>,
    pub closes: Signal<In, Bit>,
    pub window: Signal<In, Bit>,
    /// Where the segment's scores start in the column RAM. Read with `start`.
    pub first_place: Bus<In>,
    /// The column to the left of the first cell.
    pub row_in: Bus<In>,

    // For the next section, timed by this chain's last cell.
    pub frame_out: Bus<Out>,
    pub load_out: Bus<Out, Bit>,
    pub window_out: Bus<Out, Bit>,
    pub start_out: Bus<Out, Bit>,
    pub is_template_out: Bus<Out, Bit>,
    pub first_place_out: Bus<Out>,

    // The tail: the last cell's scores for one template row, and their place in the column RAM.
    pub tail_valid: Signal<Out, Bit>,
    pub tail_place: Bus<Out>,
    pub tail_row: Bus<Out>,

    // The outbox's stream of word ends.
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub record: Bus<Out>,

    /// `more`, registered.
    goes_on: Delay<Bit>,
    /// `last_cell`, limited to this chain.
    own_last_cell: Delay,
    /// The entry being set belongs to a later chain.
    is_for_later: Bus<Local, Bit>,
    enter_due: Delay<Bit>,
    /// Cell 0's word end reaches the reducer four clocks after its flag reaches the cell.
    ending_due: Delay<Bit>,
    closes_due: Delay<Bit>,
    /// A segment's first row will be at the tail in the next clock.
    started: DFF<Bit>,
    template_due: Delay<Bit>,
    tail_due: DFF<Bit>,
    segment_place: Reg,
    place: Reg,
    entries: Entries,
    chain: Chain,
    reducer: Reducer,
    outbox: Outbox,
    own_last: Param,
}

impl Section {
    pub fn new(config: &Config) -> Section {
        let (layout, several) = (PathLayout::of(config), usize::from(config.chains > 1));
        Section {
            title: Title::new("section", "A chain, and its entries, reducer and outbox."),
            clock: Signal::default(),
            clear: Signal::default(),
            repeat_penalty: Bus::new(penalty_bits(config)),
            skip_penalty: Bus::new(penalty_bits(config)),
            reach: Bus::new(Field::Reach.bits(config)),
            last_cell: Bus::new(Field::LastCell.bits(config)),
            unused: Bus::new(several),
            more: Bus::new(several),
            take_entry: Signal::default(),
            entry_cell: Bus::new(Field::Cell.bits(config)),
            entry_open: Signal::default(),
            entry_score: Bus::new(config.score_bits),
            frame: Bus::new(config.frame_bits()),
            load: Signal::default(),
            play: Signal::default(),
            start: Signal::default(),
            is_template: Signal::default(),
            ending: Signal::default(),
            closes: Signal::default(),
            window: Signal::default(),
            first_place: Bus::new(config.place_bits()),
            row_in: Bus::new(layout.row_bits),
            frame_out: Bus::new(several * config.frame_bits()),
            load_out: Bus::new(several),
            window_out: Bus::new(several),
            start_out: Bus::new(several),
            is_template_out: Bus::new(several),
            first_place_out: Bus::new(several * config.place_bits()),
            tail_valid: Signal::default(),
            tail_place: Bus::new(config.place_bits()),
            tail_row: Bus::new(layout.row_bits),
            valid: Signal::default(),
            ready: Signal::default(),
            record: Bus::new(Reducer::record_bits(config)),
            goes_on: Delay::new(several, several),
            own_last_cell: Delay::new(config.cell_bits(), several),
            is_for_later: Bus::new(several),
            enter_due: Delay::flag(Entries::LATENCY - 1),
            ending_due: Delay::flag(4 - Reducer::LATENCY),
            closes_due: Delay::flag(4 - Reducer::LATENCY),
            started: DFF::default(),
            template_due: Delay::flag(Schedule::of(config).chain_delay),
            tail_due: DFF::default(),
            segment_place: Reg::new(config.place_bits()),
            place: Reg::new(config.place_bits()),
            entries: Entries::new(config),
            chain: Chain::new(config),
            reducer: Reducer::new(config),
            outbox: Outbox::new(config),
            own_last: Param::new(config.cells - 1),
        }
    }
}

impl Logic for Section {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, tail_due, segment_place, place);
        clock!(self, clock, goes_on, own_last_cell, enter_due, ending_due, closes_due);
        clock!(self, clock, template_due, entries, chain, reducer, outbox);

        self.goes_on.now.next = self.last_cell.val() > self.own_last.val();
        self.more.next = self.goes_on.later.val();
        self.own_last_cell.now.next = self.last_cell.val();
        if self.goes_on.later.val() {
            self.own_last_cell.now.next = self.own_last.val().into();
        }

        self.is_for_later.next = self.entry_cell.val() > self.own_last.val();
        self.entries.write.next = self.take_entry.val() && !self.is_for_later.val();
        self.entries.write_cell.next = self.entry_cell.val();
        self.entries.write_open.next = self.entry_open.val();
        self.entries.write_score.next = self.entry_score.val();
        self.entries.play.next = self.play.val();
        self.enter_due.now.next = self.play.val();

        self.chain.repeat_penalty.next = self.repeat_penalty.val();
        self.chain.skip_penalty.next = self.skip_penalty.val();
        self.chain.reach.next = self.reach.val();
        self.chain.entry.next = self.entries.entry.val();
        self.chain.frame.next = self.frame.val();
        self.chain.load.next = self.load.val();
        self.chain.start.next = self.start.val();
        self.chain.enter.next = self.enter_due.later.val();
        self.chain.ending.next = self.ending.val();
        self.chain.window.next = self.window.val();
        self.chain.row_in.next = self.row_in.val();
        self.frame_out.next = self.chain.frame_out.val();
        self.load_out.next = self.chain.load_out.val();
        self.window_out.next = self.chain.window_out.val();

        comment!("A row's place does not travel with it. It is counted again at the tail.");
        if self.start.val() {
            self.segment_place.d.next = self.first_place.val();
        }
        self.started.d.next = self.chain.start_out.val();
        self.place.d.next = self.place.q.val() + 1;
        if self.started.q.val() {
            self.place.d.next = self.segment_place.q.val();
        }
        self.template_due.now.next = self.is_template.val();
        self.tail_due.d.next = self.template_due.later.val();
        self.start_out.next = self.started.q.val();
        self.is_template_out.next = self.template_due.later.val();
        self.first_place_out.next = self.segment_place.q.val();
        self.tail_valid.next = self.tail_due.q.val();
        self.tail_place.next = self.place.q.val();
        self.tail_row.next = self.chain.row_out.val();

        self.ending_due.now.next = self.ending.val() && !self.unused.val();
        self.closes_due.now.next = self.closes.val();
        self.reducer.clear.next = self.clear.val();
        self.reducer.last_cell.next = self.own_last_cell.later.val();
        self.reducer.more.next = self.goes_on.later.val();
        self.reducer.ending.next = self.ending_due.later.val();
        self.reducer.closes.next = self.closes_due.later.val();
        self.reducer.word_end.next = self.chain.word_end.val();
        self.reducer.address.next = self.outbox.address.val();
        self.outbox.clear.next = self.clear.val();
        self.outbox.filled.next = self.reducer.filled.val();
        self.outbox.idle.next = self.reducer.idle.val();
        self.outbox.word.next = self.reducer.word.val();
        self.outbox.ready.next = self.ready.val();
        self.valid.next = self.outbox.valid.val();
        self.record.next = self.outbox.record.val();
    }
}
