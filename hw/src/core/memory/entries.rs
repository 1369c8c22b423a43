//! The entry scores, one for each cell, played onto a shared bus as a template's first
//! row passes down the chain.

use rust_hdl::prelude::*;
use warpline_spec::Config;

use crate::array::path::PathLayout;
use crate::parts::{Bus, Delay, DualPortRam, Param, Reg, Title, comment};

#[derive(LogicBlock)]
pub struct Entries {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_cell: Bus<In>,
    pub write_open: Signal<In, Bit>,
    pub write_score: Bus<In>,
    /// Cell k's entry is on the bus [`Entries::LATENCY`] + k clocks after this.
    pub play: Signal<In, Bit>,
    pub entry: Bus<Out>,
    /// Apart, so that a 16-bit score needs only one block RAM.
    scores: DualPortRam,
    opens: DualPortRam,
    next_cell: Reg,
    played: Delay<Bit>,
    link: Reg,
    bus: Reg,
    last_cell: Param,
    flag_at: Param,
    score_at: Param,
    no_path_at: Param,
}

impl Entries {
    pub const LATENCY: usize = 3;

    pub fn new(config: &Config) -> Entries {
        let layout = PathLayout::of(config);
        Entries {
            title: Title::new(
                "entries",
                "The score with which a word may begin, for each cell in turn.",
            ),
            clock: Signal::default(),
            write: Signal::default(),
            write_cell: Bus::new(config.cell_bits()),
            write_open: Signal::default(),
            write_score: Bus::new(config.score_bits),
            play: Signal::default(),
            entry: Bus::new(layout.bits),
            scores: DualPortRam::new("entry_ram", config.score_bits, 1 << config.cell_bits()),
            opens: DualPortRam::new("open_ram", 1, 1 << config.cell_bits()),
            next_cell: Reg::new(config.cell_bits()),
            played: Delay::flag(1),
            link: Reg::new(config.cell_bits().min(config.link_bits)),
            bus: Reg::new(layout.bits),
            last_cell: Param::new(config.cells - 1),
            flag_at: Param::new(0),
            score_at: layout.score_at,
            no_path_at: layout.no_path_at,
        }
    }
}

impl Logic for Entries {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scores, opens, next_cell, played, link, bus);
        self.scores.write.next = self.write.val();
        self.scores.write_address.next = self.write_cell.val();
        self.scores.write_data.next = self.write_score.val();
        self.opens.write.next = self.write.val();
        self.opens.write_address.next = self.write_cell.val();
        self.opens.write_data.next = self.write_open.val() << self.flag_at;

        self.next_cell.d.next = self.next_cell.q.val() + 1;
        if self.play.val() {
            self.next_cell.d.next = 0.into();
        }
        self.scores.read_address.next = self.next_cell.q.val();
        self.opens.read_address.next = self.next_cell.q.val();
        self.played.now.next = self.play.val();

        comment!("A link counts the frames from the word's first to the strip's last.");
        self.link.d.next = self.link.q.val() - 1;
        if self.played.later.val() {
            self.link.d.next = self.last_cell.val().into();
        }
        self.bus.d.next = (!self.opens.read_data.val().any() << self.no_path_at)
            | (self.scores.read_data.val() << self.score_at.val())
            | self.link.q.val();
        self.entry.next = self.bus.q.val();
    }
}
