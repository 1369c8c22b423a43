//! The whole processor: a stream of commands in, a stream of replies out.
//!
//! ```text
//! commands -> dispatcher -> sequencer -> datapath -+-> word ends -+-> replies
//!                                                  '-> summary ---'
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | [`control`] | Takes each command when it is safe, and issues its rows |
//! | [`datapath`] | Wires the memories to the sections, with the delays of the [`schedule`] |
//! | [`memory`] | The frames, the stored column and the entries |
//! | [`section`] | One chain of cells, with its own entries and results |
//! | [`relay`], [`bridge`] | Join one section to the next |
//! | [`results`] | The best word ends, and the summary |
//!
//! A *pass* is one `Strip` command, which loads input frames into the cells, and the `Segment`
//! commands after it, which stream template frames past them.
//!
//! Both ports are valid/ready streams. A transfer happens in a clock in which both are high, and a
//! sender holds its data from `valid` until then. Either side may wait for ever.

mod bridge;
mod control;
mod datapath;
mod memory;
mod relay;
mod results;
mod schedule;
mod section;

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::{Field, OPEN, Op};
use warpline_spec::reply::Kind;

use crate::array::path::{PathLayout, penalty_bits};
use crate::core::control::dispatcher::Dispatcher;
use crate::core::control::sequencer::Sequencer;
use crate::core::datapath::Datapath;
use crate::core::results::reducer::Reducer;
use crate::core::results::summary::Summary;
use crate::parts::{Bus, Param, Title, comment};

/// The `reply_kind` that answers `Identify`. The packer sends the identity in its place.
pub const IDENTITY_KIND: usize = 3;

/// The top of `warpline_core`. Its ports are a public interface: see `docs/hardware/core.md`.
#[derive(LogicBlock)]
pub struct Core {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Synchronous. It drops all work in progress, and keeps the memories.
    pub reset: Signal<In, Bit>,

    // One port for each `Field` of `warpline_spec::command`. An op ignores those of other ops.
    pub command_valid: Signal<In, Bit>,
    pub command_ready: Signal<Out, Bit>,
    pub command_op: Bus<In>,
    pub command_flags: Bus<In>,
    pub command_address: Bus<In>,
    pub command_frame: Bus<In>,
    pub command_repeat: Bus<In>,
    pub command_skip: Bus<In>,
    pub command_last_cell: Bus<In>,
    pub command_offset: Bus<In>,
    pub command_resumed: Bus<In>,
    pub command_reach: Bus<In>,
    pub command_rise: Bus<In>,
    pub command_cell: Bus<In>,
    pub command_score: Bus<In>,
    pub command_place: Bus<In>,
    pub command_last_row: Bus<In>,

    // The fields of a `Record` of `warpline_spec::reply`.
    pub reply_valid: Signal<Out, Bit>,
    pub reply_ready: Signal<In, Bit>,
    pub reply_kind: Bus<Out>,
    pub reply_score: Bus<Out>,
    pub reply_link: Bus<Out>,
    pub reply_member: Bus<Out>,

    dispatcher: Dispatcher,
    sequencer: Sequencer,
    datapath: Datapath,
    summary: Summary,
    /// The last record of a group was taken in the clock before, which frees its reducer bank.
    group_sent: DFF<Bit>,
    /// The command on offer is `Identify`.
    identifying: DFF<Bit>,
    // Bit positions in the flags and in a reducer's record, and the values of `reply_kind`.
    open_at: Param,
    op_identify: Param,
    score_at: Param,
    saturated_at: Param,
    no_path_at: Param,
    member_at: Param,
    last_at: Param,
    more_at: Param,
    exact: Param,
    saturated: Param,
    no_path: Param,
    identity: Param,
}

impl Core {
    pub fn new(config: &Config) -> Core {
        let port = |field: Field| Bus::new(field.bits(config));
        let layout = PathLayout::of(config);
        Core {
            title: Title::new("core", "The processor: commands in, word ends out."),
            clock: Signal::default(),
            reset: Signal::default(),
            command_valid: Signal::default(),
            command_ready: Signal::default(),
            command_op: Bus::new(4),
            command_flags: Bus::new(4),
            command_address: port(Field::Address),
            command_frame: port(Field::Frame),
            command_repeat: Bus::new(penalty_bits(config)),
            command_skip: Bus::new(penalty_bits(config)),
            command_last_cell: port(Field::LastCell),
            command_offset: port(Field::Offset),
            command_resumed: port(Field::Resumed),
            command_reach: port(Field::Reach),
            command_rise: port(Field::Rise),
            command_cell: port(Field::Cell),
            command_score: port(Field::Score),
            command_place: port(Field::Place),
            command_last_row: port(Field::LastRow),
            reply_valid: Signal::default(),
            reply_ready: Signal::default(),
            reply_kind: Bus::new(2),
            reply_score: Bus::new(config.score_bits),
            reply_link: Bus::new(config.link_bits),
            reply_member: Bus::new(config.place_bits()),
            dispatcher: Dispatcher::new(config),
            sequencer: Sequencer::new(config),
            datapath: Datapath::new(config),
            summary: Summary::new(config),
            group_sent: DFF::default(),
            identifying: DFF::default(),
            open_at: Param::bit_of(OPEN),
            op_identify: Param::new(Op::Identify as usize),
            exact: Param::new(Kind::Exact as usize),
            saturated: Param::new(Kind::Saturated as usize),
            score_at: layout.score_at,
            saturated_at: layout.saturated_at,
            no_path_at: layout.no_path_at,
            member_at: Param::new(layout.bits),
            last_at: Param::new(Reducer::last_at(config)),
            more_at: Param::new(Reducer::last_at(config) + 1),
            no_path: Param::new(Kind::NoPath as usize),
            identity: Param::new(IDENTITY_KIND),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, group_sent, identifying);
        clock!(self, clock, dispatcher, sequencer, datapath, summary);

        self.dispatcher.reset.next = self.reset.val();
        self.dispatcher.valid.next = self.command_valid.val();
        self.dispatcher.op.next = self.command_op.val();
        self.dispatcher.flags.next = self.command_flags.val();
        self.dispatcher.last_row.next = self.command_last_row.val();
        self.dispatcher.running.next = self.sequencer.running.val();
        self.dispatcher.rows_to_come.next = self.sequencer.rows_to_come.val();
        self.dispatcher.will_end.next = self.sequencer.will_end.val();
        self.dispatcher.emptied.next = self.group_sent.q.val();
        self.dispatcher.report_taken.next = self.reply_ready.val();
        self.command_ready.next = self.dispatcher.ready.val();

        self.sequencer.clear.next = self.dispatcher.clear.val();
        self.sequencer.take_strip.next = self.dispatcher.strip.val();
        self.sequencer.take_segment.next = self.dispatcher.segment.val();
        self.sequencer.flags.next = self.command_flags.val();
        self.sequencer.address.next = self.command_address.val();
        self.sequencer.last_cell.next = self.command_last_cell.val();
        self.sequencer.resumed.next = self.command_resumed.val();
        self.sequencer.rise.next = self.command_rise.val();
        self.sequencer.place.next = self.command_place.val();
        self.sequencer.last_row.next = self.command_last_row.val();

        self.datapath.clear.next = self.dispatcher.clear.val();
        self.datapath.last_cell.next = self.command_last_cell.val();
        self.datapath.take_write.next = self.dispatcher.write.val();
        self.datapath.take_penalties.next = self.dispatcher.penalties.val();
        self.datapath.take_strip.next = self.dispatcher.strip.val();
        self.datapath.take_entry.next = self.dispatcher.entry.val();
        self.datapath.frame.next = self.command_frame.val();
        self.datapath.repeat_penalty.next = self.command_repeat.val();
        self.datapath.skip_penalty.next = self.command_skip.val();
        self.datapath.offset.next = self.command_offset.val();
        self.datapath.reach.next = self.command_reach.val();
        self.datapath.entry_cell.next = self.command_cell.val();
        self.datapath.entry_open.next = self.command_flags.val().get_bit(self.open_at.index());
        self.datapath.entry_score.next = self.command_score.val();
        self.datapath.running.next = self.sequencer.running.val();
        self.datapath.row_address.next = self.sequencer.row_address.val();
        self.datapath.first_place.next = self.sequencer.first_place.val();
        self.datapath.is_template.next = self.sequencer.is_template.val();
        self.datapath.load.next = self.sequencer.load.val();
        self.datapath.start.next = self.sequencer.start.val();
        self.datapath.enter.next = self.sequencer.enter.val();
        self.datapath.ending.next = self.sequencer.ending.val();
        self.datapath.closes.next = self.sequencer.closes.val();
        self.datapath.keep.next = self.sequencer.keep.val();
        self.datapath.was_resumed.next = self.sequencer.was_resumed.val();
        self.datapath.was_under_top.next = self.sequencer.was_under_top.val();

        self.datapath.ready.next = self.reply_ready.val();
        self.group_sent.d.next = self.datapath.valid.val()
            && self.reply_ready.val()
            && self.datapath.record.val().get_bit(self.last_at.index())
            && !self.datapath.record.val().get_bit(self.more_at.index());
        self.summary.clear.next = self.dispatcher.clear.val() || self.dispatcher.strip.val();
        self.summary.valid.next = self.datapath.tail_valid.val();
        self.summary.row.next = self.datapath.tail_row.val();

        comment!(
            "Summary and Identify reply only when no word end is waiting, so the two never clash."
        );
        self.reply_valid.next = self.datapath.valid.val() || self.dispatcher.reporting.val();
        self.identifying.d.next = self.command_op.val() == self.op_identify.val();
        if self.datapath.record.val().get_bit(self.no_path_at.index()) {
            self.reply_kind.next = self.no_path.val().into();
        } else if self.datapath.record.val().get_bit(self.saturated_at.index()) {
            self.reply_kind.next = self.saturated.val().into();
        } else {
            self.reply_kind.next = self.exact.val().into();
        }
        self.reply_score.next = self.datapath.record.val() >> self.score_at.val();
        self.reply_link.next = self.datapath.record.val();
        self.reply_member.next = self.datapath.record.val() >> self.member_at.val();
        if self.dispatcher.reporting.val() {
            self.reply_score.next = self.summary.best.val();
            self.reply_link.next = self.summary.oldest.val();
            self.reply_member.next = 0.into();
            if self.identifying.q.val() {
                self.reply_kind.next = self.identity.val().into();
            } else if self.summary.found.val() {
                self.reply_kind.next = self.exact.val().into();
            } else {
                self.reply_kind.next = self.no_path.val().into();
            }
        }
    }
}
