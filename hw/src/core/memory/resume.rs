//! Adjusts a path as it goes from one strip to the next.
//!
//! The host's offset is subtracted from the score, which keeps an endless input within a fixed
//! width. And since a link counts frames up to the end of the current strip, it grows by one
//! strip's length. Neither may wrap: a score that would go below 0 saturates, and an exact path
//! whose link would overflow *expires*, and becomes no path.

use rust_hdl::prelude::*;
use warpline_spec::Config;

use crate::array::path::PathLayout;
use crate::parts::{Bus, Param, Reg, Title, comment};

/// The adjustment of one path.
#[derive(LogicBlock)]
pub struct Resume {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// `stored` is a real path. If not, the result is no path.
    pub resumed: Signal<In, Bit>,
    pub offset: Bus<In>,
    pub stored: Bus<In>,
    /// Follows the three inputs by one clock.
    pub path: Bus<Out>,
    old_score: Bus<Local>,
    old_link: Bus<Local>,
    // Each is one bit wider than its field, to catch the borrow or the carry.
    lowered: Bus<Local>,
    aged: Bus<Local>,
    score: Bus<Local>,
    link: Bus<Local>,
    was_saturated: Signal<Local, Bit>,
    saturated: Signal<Local, Bit>,
    no_path: Signal<Local, Bit>,
    result: Reg,
    cells: Param,
    score_bits: Param,
    score_at: Param,
    saturated_at: Param,
    no_path_at: Param,
}

impl Resume {
    pub fn new(config: &Config) -> Resume {
        let layout = PathLayout::of(config);
        Resume {
            title: Title::new("resume", "Takes the offset from a stored path, and ages its link."),
            clock: Signal::default(),
            resumed: Signal::default(),
            offset: Bus::new(config.score_bits),
            stored: Bus::new(layout.bits),
            path: Bus::new(layout.bits),
            old_score: Bus::new(config.score_bits),
            old_link: Bus::new(config.link_bits),
            lowered: Bus::new(config.score_bits + 1),
            aged: Bus::new(if config.link_bits == 0 { 0 } else { config.link_bits + 1 }),
            score: Bus::new(config.score_bits),
            link: Bus::new(config.link_bits),
            was_saturated: Signal::default(),
            saturated: Signal::default(),
            no_path: Signal::default(),
            result: Reg::new(layout.bits),
            cells: Param::new(config.cells),
            score_bits: Param::new(config.score_bits),
            score_at: layout.score_at,
            saturated_at: layout.saturated_at,
            no_path_at: layout.no_path_at,
        }
    }
}

impl Logic for Resume {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, result);
        self.old_link.next = self.stored.val();
        self.old_score.next = self.stored.val() >> self.score_at.val();
        self.was_saturated.next = self.stored.val().get_bit(self.saturated_at.index());
        self.lowered.next = self.old_score.val() - self.offset.val();
        self.aged.next = self.old_link.val() + self.cells.val();
        self.score.next = self.lowered.val();
        self.link.next = self.aged.val();
        comment!("A borrow saturates the path. A carry out of an exact path's link expires it.");
        self.saturated.next =
            self.was_saturated.val() || self.lowered.val().get_bit(self.score_bits.index());
        self.no_path.next = self.stored.val().get_bit(self.no_path_at.index())
            || (!self.was_saturated.val() && self.aged.val().get_bit(self.score_at.index()));
        if self.resumed.val() {
            self.result.d.next = (self.no_path.val() << self.no_path_at)
                | (self.saturated.val() << self.saturated_at)
                | (self.score.val() << self.score_at.val())
                | self.link.val();
        } else {
            self.result.d.next = true << self.no_path_at;
        }
        self.path.next = self.result.q.val();
    }
}
