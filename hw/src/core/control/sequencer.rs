//! Issues one row a clock, as an address in the frame RAM and some flags.
//!
//! For a `Segment` the rows are template frames. For a `Strip` they are the input frames, which
//! reach the cells by the same way. The first row is issued in the clock after the command is
//! taken.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::{CLOSES, ENDS, ENTERS, Field, KEEP};

use crate::parts::{Bus, Param, Reg, Title, comment};

/// The counters that walk through a strip or a segment.
#[derive(LogicBlock)]
pub struct Sequencer {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,

    // The command on offer. A `take_*` is high in the clock in which it is taken.
    pub take_strip: Signal<In, Bit>,
    pub take_segment: Signal<In, Bit>,
    pub flags: Bus<In>,
    pub address: Bus<In>,
    pub last_cell: Bus<In>,
    pub resumed: Bus<In>,
    pub rise: Bus<In>,
    pub place: Bus<In>,
    pub last_row: Bus<In>,

    // The row of this clock.
    /// A row is being issued.
    pub running: Signal<Out, Bit>,
    /// At least two more rows follow it, so it is too soon to decide on the next segment.
    pub rows_to_come: Signal<Out, Bit>,
    /// The segment has the flag `ENDS`. High on all its rows.
    pub will_end: Signal<Out, Bit>,
    pub row_address: Bus<Out>,
    /// Where the segment starts in the column RAM.
    pub first_place: Bus<Out>,
    /// The row is a template frame, and not an input frame.
    pub is_template: Signal<Out, Bit>,
    /// It is the first input frame of a `Strip`.
    pub load: Signal<Out, Bit>,
    /// It is the first row of its command.
    pub start: Signal<Out, Bit>,
    /// It is a template's first row.
    pub enter: Signal<Out, Bit>,
    /// It is a template's last row.
    pub ending: Signal<Out, Bit>,
    /// With `ending`: the template is the last of its group.
    pub closes: Signal<Out, Bit>,
    /// This pass stores its last column.
    pub keep: Signal<Out, Bit>,
    // The row of the clock before, since these comparisons are registered.
    /// It has a score in the column RAM from the pass before.
    pub was_resumed: Signal<Out, Bit>,
    /// The row after it is not above the window's top edge in the first cell's column.
    pub was_under_top: Signal<Out, Bit>,

    active: DFF<Bit>,
    first: DFF<Bit>,
    loading: DFF<Bit>,
    segment_flags: Reg,
    keeping: DFF<Bit>,
    next_address: Reg,
    segment_place: Reg,
    /// The row's number in its segment, from 0.
    row: Reg,
    rows_left: Reg,
    /// Whether `rows_left` is above 0, and above 1. They are worked out a clock ahead.
    one_left: DFF<Bit>,
    two_left: DFF<Bit>,
    is_last: Signal<Local, Bit>,
    // `last_cell` and `last_row` halved: not 0 if at least two rows follow the first.
    cell_pairs: Bus<Local>,
    row_pairs: Bus<Local>,
    resumed_rows: Reg,
    rise_rows: Reg,
    in_resumed: DFF<Bit>,
    under_top: DFF<Bit>,
    keep_at: Param,
    enters_at: Param,
    ends_at: Param,
    closes_at: Param,
}

impl Sequencer {
    pub fn new(config: &Config) -> Sequencer {
        let row_bits = config.place_bits().max(Field::LastCell.bits(config));
        let bits = |field: Field| field.bits(config);
        Sequencer {
            title: Title::new("sequencer", "Issues one frame a clock, with its flags."),
            clock: Signal::default(),
            clear: Signal::default(),
            take_strip: Signal::default(),
            take_segment: Signal::default(),
            flags: Bus::new(4),
            address: Bus::new(bits(Field::Address)),
            last_cell: Bus::new(bits(Field::LastCell)),
            resumed: Bus::new(bits(Field::Resumed)),
            rise: Bus::new(bits(Field::Rise)),
            place: Bus::new(bits(Field::Place)),
            last_row: Bus::new(bits(Field::LastRow)),
            running: Signal::default(),
            rows_to_come: Signal::default(),
            will_end: Signal::default(),
            row_address: Bus::new(bits(Field::Address)),
            first_place: Bus::new(bits(Field::Place)),
            is_template: Signal::default(),
            load: Signal::default(),
            start: Signal::default(),
            enter: Signal::default(),
            ending: Signal::default(),
            closes: Signal::default(),
            keep: Signal::default(),
            was_resumed: Signal::default(),
            was_under_top: Signal::default(),
            active: DFF::default(),
            first: DFF::default(),
            loading: DFF::default(),
            segment_flags: Reg::new(3),
            keeping: DFF::default(),
            next_address: Reg::new(bits(Field::Address)),
            segment_place: Reg::new(bits(Field::Place)),
            row: Reg::new(config.place_bits()),
            rows_left: Reg::new(row_bits),
            is_last: Signal::default(),
            one_left: DFF::default(),
            two_left: DFF::default(),
            cell_pairs: Bus::new(bits(Field::LastCell) - 1),
            row_pairs: Bus::new(bits(Field::LastRow) - 1),
            resumed_rows: Reg::new(bits(Field::Resumed)),
            rise_rows: Reg::new(bits(Field::Rise)),
            in_resumed: DFF::default(),
            under_top: DFF::default(),
            keep_at: Param::bit_of(KEEP),
            enters_at: Param::bit_of(ENTERS),
            ends_at: Param::bit_of(ENDS),
            closes_at: Param::bit_of(CLOSES),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            active,
            first,
            loading,
            segment_flags,
            keeping,
            next_address,
            segment_place
        );
        dff_setup!(self, clock, row, rows_left, resumed_rows, rise_rows, in_resumed, under_top);
        dff_setup!(self, clock, one_left, two_left);

        self.is_last.next = !self.one_left.q.val();
        self.cell_pairs.next = self.last_cell.val() >> 1;
        self.row_pairs.next = self.last_row.val() >> 1;
        self.first.d.next = self.take_strip.val() || self.take_segment.val();
        comment!(
            "When no row follows, the address tracks the command on offer, so Write can use it."
        );
        if self.active.q.val() && !self.is_last.val() {
            self.next_address.d.next = self.next_address.q.val() + 1;
            self.row.d.next = self.row.q.val() + 1;
            self.rows_left.d.next = self.rows_left.q.val() - 1;
            self.one_left.d.next = self.two_left.q.val();
            self.two_left.d.next = self.two_left.q.val() && self.rows_left.q.val() != 2;
        } else {
            self.next_address.d.next = self.address.val();
            self.row.d.next = 0.into();
            self.active.d.next = self.take_strip.val() || self.take_segment.val();
            self.loading.d.next = self.take_strip.val();
            self.rows_left.d.next = self.last_cell.val();
            self.one_left.d.next = self.last_cell.val().any();
            self.two_left.d.next = self.cell_pairs.val().any();
            self.segment_flags.d.next = 0.into();
            if self.take_segment.val() {
                self.rows_left.d.next = self.last_row.val();
                self.one_left.d.next = self.last_row.val().any();
                self.two_left.d.next = self.row_pairs.val().any();
                self.segment_flags.d.next = self.flags.val();
            }
        }
        if self.clear.val() {
            self.active.d.next = false;
        }

        if self.take_segment.val() {
            self.segment_place.d.next = self.place.val();
        }

        comment!("These hold until the next Strip.");
        if self.take_strip.val() {
            self.resumed_rows.d.next = self.resumed.val();
            self.rise_rows.d.next = self.rise.val();
            self.keeping.d.next = self.flags.val().get_bit(self.keep_at.index());
        }
        self.is_template.next = self.active.q.val() && !self.loading.q.val();
        self.in_resumed.d.next =
            self.is_template.val() && self.row.q.val() < self.resumed_rows.q.val();
        self.under_top.d.next = self.row.q.val() < self.rise_rows.q.val();

        self.running.next = self.active.q.val();
        self.rows_to_come.next = self.active.q.val() && self.two_left.q.val();
        self.will_end.next = self.segment_flags.q.val().get_bit(self.ends_at.index());
        self.row_address.next = self.next_address.q.val();
        self.first_place.next = self.segment_place.q.val();
        self.load.next = self.first.q.val() && self.loading.q.val();
        self.start.next = self.first.q.val();
        self.enter.next =
            self.first.q.val() && self.segment_flags.q.val().get_bit(self.enters_at.index());
        self.ending.next = self.is_last.val() && self.will_end.val();
        self.closes.next = self.segment_flags.q.val().get_bit(self.closes_at.index());
        self.keep.next = self.keeping.q.val();
        self.was_resumed.next = self.in_resumed.q.val();
        self.was_under_top.next = self.under_top.q.val();
    }
}
