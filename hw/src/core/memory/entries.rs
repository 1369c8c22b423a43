//! The entries: for each cell, the score with which a word may begin at its input frame.
//!
//! A template's first row reaches cell k at k clocks after cell 0, so only one cell needs its entry
//! in any clock. The entries therefore live in a small RAM, and are read out in order onto one bus
//! that all the cells share.

use rust_hdl::prelude::*;
use warpline_spec::Config;

use crate::array::path::PathLayout;
use crate::parts::{Bus, Delay, DualPortRam, Param, Reg, Title, comment};

/// The entries of one chain. Each keeps its value until it is written again.
#[derive(LogicBlock)]
pub struct Entries {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Set the entry of `write_cell`.
    pub write: Signal<In, Bit>,
    pub write_cell: Bus<In>,
    /// A word may begin at that cell. If not, its entry is no path.
    pub write_open: Signal<In, Bit>,
    pub write_score: Bus<In>,
    /// Starts a read-out: cell k's entry is on `entry` [`Entries::LATENCY`] + k clocks later.
    pub play: Signal<In, Bit>,
    /// The entry bus. It carries a whole path, whose link says that the word begins at that cell.
    pub entry: Bus<Out>,
    /// The scores and the open flags have a RAM each, so that 16-bit scores fit one block RAM.
    scores: DualPortRam,
    opens: DualPortRam,
    next_cell: Reg,
    played: Delay<Bit>,
    /// The link of cell k's entry: the chain's last cell less k.
    link: Reg,
    bus: Reg,
    last_cell: Param,
    flag_at: Param,
    score_at: Param,
    no_path_at: Param,
}

impl Entries {
    /// Clocks from `play` to cell 0's entry: the address counter, the RAM and the bus register.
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
