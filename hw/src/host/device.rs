//! The core behind two byte streams. This is what the driver talks to.
//!
//! ```text
//! in_data -> unpacker -> core -> packer -> out_data
//! ```
//!
//! The bytes are the commands of `warpline_spec::command` and the replies of
//! `warpline_spec::reply`. Any interface that can carry bytes both ways can be built around it.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::Field;

use crate::core::Core;
use crate::host::packer::Packer;
use crate::host::unpacker::Unpacker;
use crate::parts::{Bus, Param, Title};

/// The top of `warpline_device`. Both streams keep the core's valid/ready rules.
#[derive(LogicBlock)]
pub struct Device {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Synchronous. It also drops a command or a reply that is part-way through its bytes.
    pub reset: Signal<In, Bit>,
    // Command bytes.
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub in_data: Bus<In>,
    // Reply bytes. They must be taken, or the command bytes stop too.
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub out_data: Bus<Out>,
    unpacker: Unpacker,
    core: Core,
    packer: Packer,
    // Where each field lies in the unpacker's operands.
    address_at: Param,
    frame_at: Param,
    repeat_at: Param,
    skip_at: Param,
    last_cell_at: Param,
    offset_at: Param,
    resumed_at: Param,
    reach_at: Param,
    rise_at: Param,
    cell_at: Param,
    score_at: Param,
    place_at: Param,
    last_row_at: Param,
}

impl Device {
    pub fn new(config: &Config) -> Device {
        let at = |field: Field| Param::new(field.shift(config));
        Device {
            title: Title::new("device", "The core behind two byte streams."),
            clock: Signal::default(),
            reset: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            in_data: Bus::new(8),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            out_data: Bus::new(8),
            unpacker: Unpacker::new(config),
            core: Core::new(config),
            packer: Packer::new(config),
            address_at: at(Field::Address),
            frame_at: at(Field::Frame),
            repeat_at: at(Field::Repeat),
            skip_at: at(Field::Skip),
            last_cell_at: at(Field::LastCell),
            offset_at: at(Field::Offset),
            resumed_at: at(Field::Resumed),
            reach_at: at(Field::Reach),
            rise_at: at(Field::Rise),
            cell_at: at(Field::Cell),
            score_at: at(Field::Score),
            place_at: at(Field::Place),
            last_row_at: at(Field::LastRow),
        }
    }
}

impl Logic for Device {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, unpacker, core, packer);
        self.unpacker.reset.next = self.reset.val();
        self.unpacker.in_valid.next = self.in_valid.val();
        self.unpacker.in_data.next = self.in_data.val();
        self.unpacker.ready.next = self.core.command_ready.val();
        self.in_ready.next = self.unpacker.in_ready.val();

        self.core.reset.next = self.reset.val();
        self.core.command_valid.next = self.unpacker.valid.val();
        self.core.command_op.next = self.unpacker.op.val();
        self.core.command_flags.next = self.unpacker.flags.val();
        self.core.command_address.next = self.unpacker.operands.val() >> self.address_at.val();
        self.core.command_frame.next = self.unpacker.operands.val() >> self.frame_at.val();
        self.core.command_repeat.next = self.unpacker.operands.val() >> self.repeat_at.val();
        self.core.command_skip.next = self.unpacker.operands.val() >> self.skip_at.val();
        self.core.command_last_cell.next = self.unpacker.operands.val() >> self.last_cell_at.val();
        self.core.command_offset.next = self.unpacker.operands.val() >> self.offset_at.val();
        self.core.command_resumed.next = self.unpacker.operands.val() >> self.resumed_at.val();
        self.core.command_reach.next = self.unpacker.operands.val() >> self.reach_at.val();
        self.core.command_rise.next = self.unpacker.operands.val() >> self.rise_at.val();
        self.core.command_cell.next = self.unpacker.operands.val() >> self.cell_at.val();
        self.core.command_score.next = self.unpacker.operands.val() >> self.score_at.val();
        self.core.command_place.next = self.unpacker.operands.val() >> self.place_at.val();
        self.core.command_last_row.next = self.unpacker.operands.val() >> self.last_row_at.val();
        self.core.reply_ready.next = self.packer.ready.val();

        self.packer.reset.next = self.reset.val();
        self.packer.valid.next = self.core.reply_valid.val();
        self.packer.kind.next = self.core.reply_kind.val();
        self.packer.score.next = self.core.reply_score.val();
        self.packer.link.next = self.core.reply_link.val();
        self.packer.member.next = self.core.reply_member.val();
        self.packer.out_ready.next = self.out_ready.val();
        self.out_valid.next = self.packer.out_valid.val();
        self.out_data.next = self.packer.out_data.val();
    }
}
