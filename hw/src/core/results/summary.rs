//! The best score and the oldest link among the exact paths in the last column of a pass.
//!
//! The host subtracts the first as the next pass's offset, so that scores stay in range. The second
//! tells it that no live path's word began earlier, so what lies before can be traced back and
//! freed. The two may come from different paths.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::column_form::ColumnForm;

use crate::array::path::PathLayout;
use crate::parts::{Bus, LessThan, Param, Reg, Title, comment};

/// Watches the lowest state of each row, and holds another `Summary` for the states above it. While
/// no row is arriving it merges in what that one has found, which takes two clocks for each state.
#[derive(LogicBlock)]
pub struct Summary {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// Forget everything, as a pass begins.
    pub clear: Signal<In, Bit>,
    /// `row` is a template row of the last column.
    pub valid: Signal<In, Bit>,
    pub row: Bus<In>,
    /// There was an exact path. The three outputs are final once the chains have drained.
    pub found: Signal<Out, Bit>,
    /// The least score, or 0 if none was found.
    pub best: Bus<Out>,
    /// The largest link, or 0 if none was found.
    pub oldest: Bus<Out>,
    above: Vec<Summary>,
    flags: Bus<Local>,
    /// `score` and `link` hold an exact path, to be compared in this clock.
    offered: DFF<Bit>,
    score: Reg,
    link: Reg,
    any: DFF<Bit>,
    least_score: Reg,
    most_link: Reg,
    better: LessThan,
    older: LessThan,
    score_at: Param,
    saturated_at: Param,
    path_bits: Param,
}

impl Summary {
    pub fn new(config: &Config) -> Summary {
        Summary::over(config, ColumnForm::of(config.step).states())
    }

    fn over(config: &Config, states: usize) -> Summary {
        let layout = PathLayout::of(config);
        Summary {
            title: Title::new("summary", "The best score and oldest link in the last column."),
            clock: Signal::default(),
            clear: Signal::default(),
            valid: Signal::default(),
            row: Bus::new(states * layout.bits),
            found: Signal::default(),
            best: Bus::new(config.score_bits),
            oldest: Bus::new(config.link_bits),
            above: (states > 1).then(|| Summary::over(config, states - 1)).into_iter().collect(),
            flags: Bus::new(2),
            offered: DFF::default(),
            score: Reg::new(config.score_bits),
            link: Reg::new(config.link_bits),
            any: DFF::default(),
            least_score: Reg::new(config.score_bits),
            most_link: Reg::new(config.link_bits),
            better: LessThan::new(config.score_bits),
            older: LessThan::new(config.link_bits),
            score_at: layout.score_at,
            saturated_at: layout.saturated_at,
            path_bits: Param::new(layout.bits),
        }
    }
}

impl Logic for Summary {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offered, score, link, any, least_score, most_link);
        self.flags.next = self.row.val() >> self.saturated_at.val();
        self.offered.d.next = self.valid.val() && !self.flags.val().any();
        self.score.d.next = self.row.val() >> self.score_at.val();
        self.link.d.next = self.row.val();
        for n in 0..self.above.len() {
            self.above[n].clock.next = self.clock.val();
            self.above[n].clear.next = self.clear.val();
            self.above[n].valid.next = self.valid.val();
            self.above[n].row.next = self.row.val() >> self.path_bits.val();
            if !self.valid.val() {
                self.offered.d.next = self.above[n].found.val();
                self.score.d.next = self.above[n].best.val();
                self.link.d.next = self.above[n].oldest.val();
            }
        }

        self.better.a.next = self.score.q.val();
        self.better.b.next = self.least_score.q.val();
        self.older.a.next = self.most_link.q.val();
        self.older.b.next = self.link.q.val();
        comment!("With nothing found, both read as 0.");
        if self.offered.q.val() {
            self.any.d.next = true;
            if !self.any.q.val() || self.better.holds.val() {
                self.least_score.d.next = self.score.q.val();
            }
            if self.older.holds.val() {
                self.most_link.d.next = self.link.q.val();
            }
        }
        if self.clear.val() {
            self.offered.d.next = false;
            self.any.d.next = false;
            self.least_score.d.next = 0.into();
            self.most_link.d.next = 0.into();
        }
        self.found.next = self.any.q.val();
        self.best.next = self.least_score.q.val();
        self.oldest.next = self.most_link.q.val();
    }
}
