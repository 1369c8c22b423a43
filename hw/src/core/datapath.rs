//! The memories and the sections, and the delays that bring each row's parts together.
//!
//! The sequencer issues a row's address and flags in one clock, but they are needed at different
//! times: the frame must go through the RAM and the distance before the cell wants the flags and
//! the stored scores. So each flag waits in a delay, named `*_due`, whose length comes from the
//! [`Schedule`]. Nothing here stalls, except the stream of word ends on its way out.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::Field;

use crate::array::path::{PathLayout, penalty_bits};
use crate::core::bridge::Bridge;
use crate::core::memory::column::Column;
use crate::core::memory::entries::Entries;
use crate::core::memory::frames::FrameMemory;
use crate::core::relay::Relay;
use crate::core::results::reducer::Reducer;
use crate::core::schedule::Schedule;
use crate::core::section::Section;
use crate::parts::{Bus, Delay, Param, Reg, Title, comment};

/// Everything that a row passes through.
#[derive(LogicBlock)]
pub struct Datapath {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,

    // The command being taken. Each `take_*` is high for one clock, and the fields are valid then.
    pub take_write: Signal<In, Bit>,
    pub take_penalties: Signal<In, Bit>,
    pub take_strip: Signal<In, Bit>,
    pub take_entry: Signal<In, Bit>,
    pub frame: Bus<In>,
    pub repeat_penalty: Bus<In>,
    pub skip_penalty: Bus<In>,
    pub offset: Bus<In>,
    pub reach: Bus<In>,
    pub last_cell: Bus<In>,
    pub entry_cell: Bus<In>,
    pub entry_open: Signal<In, Bit>,
    pub entry_score: Bus<In>,

    // The row being issued: the sequencer's outputs of the same names.
    pub running: Signal<In, Bit>,
    pub row_address: Bus<In>,
    pub first_place: Bus<In>,
    pub is_template: Signal<In, Bit>,
    pub load: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub enter: Signal<In, Bit>,
    pub ending: Signal<In, Bit>,
    pub closes: Signal<In, Bit>,
    pub keep: Signal<In, Bit>,
    pub was_resumed: Signal<In, Bit>,
    pub was_under_top: Signal<In, Bit>,

    // The word ends of all sections in input order, as a valid/ready stream of reducer records.
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub record: Bus<Out>,
    // The last column of the pass, a row a clock, for the summary.
    pub tail_valid: Signal<Out, Bit>,
    pub tail_row: Bus<Out>,

    // The settings of the last `Penalties` and `Strip` commands.
    held_repeat: Reg,
    held_skip: Reg,
    held_offset: Reg,
    held_reach: Reg,
    held_last_cell: Reg,
    frames: FrameMemory,
    load_due: Delay<Bit>,
    read_due: Delay<Bit>,
    start_due: Delay<Bit>,
    play_due: Delay<Bit>,
    template_due: Delay<Bit>,
    ending_due: Delay<Bit>,
    closes_due: Delay<Bit>,
    window_due: Delay<Bit>,
    resumed_due: Delay<Bit>,
    /// The place in the column RAM of the row whose stored scores are being fetched.
    read_place: Reg,
    column: Column,
    relays: Vec<Relay>,
    sections: Vec<Section>,
    bridges: Vec<Bridge>,
    cells: Param,
    /// 1 if there is any bridge, else 0. A loop up to it stands for an `if`.
    _first_bridges: usize,
}

impl Datapath {
    pub fn new(config: &Config) -> Datapath {
        let layout = PathLayout::of(config);
        let Schedule { frame, early, .. } = Schedule::of(config);
        // Cell 0 takes its flags a clock before `early`. The column stands in for a
        // cell before it, whose scores would be out at `early` + 1.
        let flags = early - 1;
        let read = early + 1 - Column::latency(config);
        Datapath {
            title: Title::new("datapath", "The memories and the chains. No row ever stalls."),
            clock: Signal::default(),
            clear: Signal::default(),
            take_write: Signal::default(),
            take_penalties: Signal::default(),
            take_strip: Signal::default(),
            take_entry: Signal::default(),
            frame: Bus::new(config.frame_bits()),
            repeat_penalty: Bus::new(penalty_bits(config)),
            skip_penalty: Bus::new(penalty_bits(config)),
            offset: Bus::new(config.score_bits),
            reach: Bus::new(Field::Reach.bits(config)),
            last_cell: Bus::new(Field::LastCell.bits(config)),
            entry_cell: Bus::new(Field::Cell.bits(config)),
            entry_open: Signal::default(),
            entry_score: Bus::new(config.score_bits),
            running: Signal::default(),
            row_address: Bus::new(config.address_bits()),
            first_place: Bus::new(config.place_bits()),
            is_template: Signal::default(),
            load: Signal::default(),
            start: Signal::default(),
            enter: Signal::default(),
            ending: Signal::default(),
            closes: Signal::default(),
            keep: Signal::default(),
            was_resumed: Signal::default(),
            was_under_top: Signal::default(),
            valid: Signal::default(),
            ready: Signal::default(),
            record: Bus::new(Reducer::record_bits(config)),
            tail_valid: Signal::default(),
            tail_row: Bus::new(layout.row_bits),
            held_repeat: Reg::new(penalty_bits(config)),
            held_skip: Reg::new(penalty_bits(config)),
            held_offset: Reg::new(config.score_bits),
            held_reach: Reg::new(Field::Reach.bits(config)),
            held_last_cell: Reg::new(Field::LastCell.bits(config)),
            frames: FrameMemory::new(config),
            load_due: Delay::flag(frame),
            read_due: Delay::flag(read - 1),
            start_due: Delay::flag(flags - (read - 1)),
            play_due: Delay::flag(early - Entries::LATENCY),
            template_due: Delay::flag(flags),
            ending_due: Delay::flag(flags),
            closes_due: Delay::flag(flags),
            // The sequencer gives this a clock late. That suits cell 0, which with row j
            // wants to know about row j − 1.
            window_due: Delay::flag(flags),
            resumed_due: Delay::flag(early - 1),
            read_place: Reg::new(config.place_bits()),
            column: Column::new(config),
            relays: (0..config.chains).map(|chain| Relay::new(config, chain)).collect(),
            sections: (0..config.chains).map(|_| Section::new(config)).collect(),
            bridges: (1..config.chains).map(|_| Bridge::new(config)).collect(),
            cells: Param::new(config.cells),
            _first_bridges: usize::from(config.chains > 1),
        }
    }
}

impl Logic for Datapath {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_repeat, held_skip, held_offset, held_reach, held_last_cell);
        clock!(self, clock, frames, column, load_due, read_due, start_due, play_due, template_due);
        clock!(self, clock, ending_due, closes_due, window_due, resumed_due, read_place);

        comment!("Settings change only while the chains are empty.");
        if self.take_penalties.val() {
            self.held_repeat.d.next = self.repeat_penalty.val();
            self.held_skip.d.next = self.skip_penalty.val();
        }
        if self.take_strip.val() {
            self.held_offset.d.next = self.offset.val();
            self.held_reach.d.next = self.reach.val();
            self.held_last_cell.d.next = self.last_cell.val();
        }

        self.frames.address.next = self.row_address.val();
        self.frames.write.next = self.take_write.val();
        self.frames.write_frame.next = self.frame.val();
        self.frames.read.next = self.running.val();
        self.load_due.now.next = self.load.val();
        self.read_due.now.next = self.start.val();
        self.start_due.now.next = self.read_due.later.val();
        self.play_due.now.next = self.enter.val();
        self.template_due.now.next = self.is_template.val();
        self.ending_due.now.next = self.ending.val();
        self.closes_due.now.next = self.closes.val();
        self.window_due.now.next = self.was_under_top.val();
        self.resumed_due.now.next = self.was_resumed.val();
        self.read_place.d.next = self.read_place.q.val() + 1;
        if self.read_due.later.val() {
            self.read_place.d.next = self.first_place.val();
        }
        self.column.read_place.next = self.read_place.q.val();
        self.column.resumed.next = self.resumed_due.later.val();
        self.column.offset.next = self.held_offset.q.val();

        // The first section is fed from here, and each of the others from the one before.
        self.relays[0].clear.now.next = self.clear.val();
        self.relays[0].repeat_penalty.now.next = self.held_repeat.q.val();
        self.relays[0].skip_penalty.now.next = self.held_skip.q.val();
        self.relays[0].reach.now.next = self.held_reach.q.val();
        self.relays[0].last_cell.now.next = self.held_last_cell.q.val();
        self.relays[0].take_entry.now.next = self.take_entry.val();
        self.relays[0].entry_cell.now.next = self.entry_cell.val();
        self.relays[0].entry_open.now.next = self.entry_open.val();
        self.relays[0].entry_score.now.next = self.entry_score.val();
        self.relays[0].frame.now.next = self.frames.frame.val();
        self.relays[0].load.now.next = self.load_due.later.val();
        self.relays[0].window.now.next = self.window_due.later.val();
        self.relays[0].play.now.next = self.play_due.later.val();
        self.relays[0].ending.now.next = self.ending_due.later.val();
        self.relays[0].closes.now.next = self.closes_due.later.val();
        self.relays[0].unused.now.next = false;
        self.sections[0].start.next = self.start_due.later.val();
        self.sections[0].is_template.next = self.template_due.later.val();
        self.sections[0].first_place.next = self.first_place.val();
        self.sections[0].row_in.next = self.column.row.val();
        for k in 1..self.sections.len() {
            self.relays[k].clear.now.next = self.relays[k - 1].clear.later.val();
            self.relays[k].repeat_penalty.now.next = self.relays[k - 1].repeat_penalty.later.val();
            self.relays[k].skip_penalty.now.next = self.relays[k - 1].skip_penalty.later.val();
            self.relays[k].entry_open.now.next = self.relays[k - 1].entry_open.later.val();
            self.relays[k].entry_score.now.next = self.relays[k - 1].entry_score.later.val();
            self.relays[k].play.now.next = self.relays[k - 1].play.later.val();
            self.relays[k].ending.now.next = self.relays[k - 1].ending.later.val();
            self.relays[k].closes.now.next = self.relays[k - 1].closes.later.val();
            self.relays[k].frame.now.next = self.sections[k - 1].frame_out.val();
            self.relays[k].load.now.next = self.sections[k - 1].load_out.val();
            self.relays[k].window.now.next = self.sections[k - 1].window_out.val();
            self.sections[k].start.next = self.sections[k - 1].start_out.val();
            self.sections[k].is_template.next = self.sections[k - 1].is_template_out.val();
            self.sections[k].first_place.next = self.sections[k - 1].first_place_out.val();
            self.sections[k].row_in.next = self.bridges[k - 1].next_row.val();

            comment!("Each chain counts cells from its own first.");
            self.relays[k].last_cell.now.next =
                self.relays[k - 1].last_cell.later.val() - self.cells.val();
            self.relays[k].unused.now.next =
                self.relays[k - 1].unused.later.val() || !self.sections[k - 1].more.val();
            self.relays[k].entry_cell.now.next =
                self.relays[k - 1].entry_cell.later.val() - self.cells.val();
            self.relays[k].take_entry.now.next = self.relays[k - 1].take_entry.later.val()
                && self.relays[k - 1].entry_cell.later.val() >= self.cells.val();
            self.relays[k].reach.now.next = 0.into();
            if self.relays[k - 1].reach.later.val() >= self.cells.val() {
                self.relays[k].reach.now.next =
                    self.relays[k - 1].reach.later.val() - self.cells.val();
            }
        }
        for k in 0..self.sections.len() {
            self.relays[k].clock.next = self.clock.val();
            self.sections[k].clock.next = self.clock.val();
            self.sections[k].clear.next = self.relays[k].clear.later.val();
            self.sections[k].repeat_penalty.next = self.relays[k].repeat_penalty.later.val();
            self.sections[k].skip_penalty.next = self.relays[k].skip_penalty.later.val();
            self.sections[k].reach.next = self.relays[k].reach.later.val();
            self.sections[k].last_cell.next = self.relays[k].last_cell.later.val();
            self.sections[k].unused.next = self.relays[k].unused.later.val();
            self.sections[k].take_entry.next = self.relays[k].take_entry.later.val();
            self.sections[k].entry_cell.next = self.relays[k].entry_cell.later.val();
            self.sections[k].entry_open.next = self.relays[k].entry_open.later.val();
            self.sections[k].entry_score.next = self.relays[k].entry_score.later.val();
            self.sections[k].frame.next = self.relays[k].frame.later.val();
            self.sections[k].load.next = self.relays[k].load.later.val();
            self.sections[k].window.next = self.relays[k].window.later.val();
            self.sections[k].play.next = self.relays[k].play.later.val();
            self.sections[k].ending.next = self.relays[k].ending.later.val();
            self.sections[k].closes.next = self.relays[k].closes.later.val();
        }

        comment!("Results come from the first bridge, or from the section if there is only one.");
        self.sections[0].ready.next = self.ready.val();
        self.valid.next = self.sections[0].valid.val();
        self.record.next = self.sections[0].record.val();
        self.tail_valid.next = self.sections[0].tail_valid.val();
        self.tail_row.next = self.sections[0].tail_row.val();
        self.column.write_place.next = self.sections[0].tail_place.val();
        for k in 0..self.bridges.len() {
            self.bridges[k].clock.next = self.clock.val();
            self.bridges[k].clear.next = self.relays[k].clear.later.val();
            self.bridges[k].more.next = self.sections[k].more.val();
            self.bridges[k].own_tail_valid.next = self.sections[k].tail_valid.val();
            self.bridges[k].own_tail_place.next = self.sections[k].tail_place.val();
            self.bridges[k].own_tail_row.next = self.sections[k].tail_row.val();
            self.bridges[k].own_valid.next = self.sections[k].valid.val();
            self.bridges[k].own_record.next = self.sections[k].record.val();
            self.bridges[k].rest_tail_valid.next = self.sections[k + 1].tail_valid.val();
            self.bridges[k].rest_tail_place.next = self.sections[k + 1].tail_place.val();
            self.bridges[k].rest_tail_row.next = self.sections[k + 1].tail_row.val();
            self.bridges[k].rest_valid.next = self.sections[k + 1].valid.val();
            self.bridges[k].rest_record.next = self.sections[k + 1].record.val();
            self.sections[k].ready.next = self.bridges[k].own_ready.val();
            self.sections[k + 1].ready.next = self.bridges[k].rest_ready.val();
        }
        // Later assignments win: a bridge takes its section's place as the source of results.
        for k in 0..self._first_bridges {
            self.bridges[k].ready.next = self.ready.val();
            self.valid.next = self.bridges[k].valid.val();
            self.record.next = self.bridges[k].record.val();
            self.tail_valid.next = self.bridges[k].tail_valid.val();
            self.tail_row.next = self.bridges[k].tail_row.val();
            self.column.write_place.next = self.bridges[k].tail_place.val();
        }
        for k in 1..self.bridges.len() {
            self.bridges[k - 1].rest_tail_valid.next = self.bridges[k].tail_valid.val();
            self.bridges[k - 1].rest_tail_place.next = self.bridges[k].tail_place.val();
            self.bridges[k - 1].rest_tail_row.next = self.bridges[k].tail_row.val();
            self.bridges[k - 1].rest_valid.next = self.bridges[k].valid.val();
            self.bridges[k - 1].rest_record.next = self.bridges[k].record.val();
            self.bridges[k].ready.next = self.bridges[k - 1].rest_ready.val();
        }
        self.column.write.next = self.tail_valid.val() && self.keep.val();
        self.column.write_row.next = self.tail_row.val();
    }
}
