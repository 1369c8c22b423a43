//! Cells side by side, each wired to its left neighbour and fed by its own distance. Together they
//! hold one *strip* of consecutive input frames.
//!
//! Cell k works k clocks after cell 0, so it needs each distance k clocks later. That delay can be
//! put on the template frame, which takes a frame-wide register for each cell, or on the distance,
//! which is far narrower but needs a longer delay for each further cell. So the first cells delay
//! the frame, and the last few share one frame and delay their distances.
//!
//! Input frames come down the same registers as template frames, on consecutive clocks, with `load`
//! beside the first. `load` falls one clock further behind at each cell, so it meets the k-th input
//! frame at cell k.

use rust_hdl::prelude::*;
use warpline_spec::Config;
use warpline_spec::command::Field;

use crate::array::cell::Cell;
use crate::array::distance::Distance;
use crate::array::path::{PathLayout, penalty_bits};
use crate::parts::{Bus, Delay, Param, Reg, Title, comment};

/// The inputs are timed for cell 0; [`Cell`] says what each flag means and when it is due.
#[derive(LogicBlock)]
pub struct Chain {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub repeat_penalty: Bus<In>,
    pub skip_penalty: Bus<In>,
    /// A segment's first row is inside the window for this many cells.
    pub reach: Bus<In>,
    /// The entry bus: the entries of cells 0, 1, 2... on consecutive clocks.
    pub entry: Bus<In>,
    /// A template frame, ahead of the row's flags by the distance's latency; or an input frame.
    pub frame: Bus<In>,
    /// `frame` is the first input frame of the strip.
    pub load: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub enter: Signal<In, Bit>,
    pub ending: Signal<In, Bit>,
    pub window: Signal<In, Bit>,
    pub row_in: Bus<In>,
    // These five are timed by the last cell. Those that only a next chain needs have 0 bits in an
    // array of one chain.
    pub frame_out: Bus<Out>,
    pub load_out: Bus<Out, Bit>,
    pub start_out: Signal<Out, Bit>,
    pub window_out: Bus<Out, Bit>,
    pub row_out: Bus<Out>,
    /// The end bus: the word ends of cells 0, 1, 2... on consecutive clocks, each a clock after it
    /// leaves its cell.
    pub word_end: Bus<Out>,
    frames: Vec<Delay>,
    loads: Vec<Delay<Bit>>,
    distances: Vec<Distance>,
    /// The delay on each cell's distance. It is 0 for a cell that has its own frame register.
    skews: Vec<Delay>,
    cells: Vec<Cell>,
    cell_index: Vec<Param>,
    any_end: Bus<Local>,
    end_bus: Reg,
}

impl Chain {
    pub fn new(config: &Config) -> Chain {
        let layout = PathLayout::of(config);
        // A chain that passes its frames to another must delay them all the way, so none share.
        let (has_next_chain, cells) = (usize::from(config.chains > 1), 0..config.cells);
        // Beyond this many, one more cell's distance delay has more bits than a frame register.
        let sharing_cells = config.frame_bits().div_ceil(Distance::bits(config));
        let last_frame_register =
            config.cells - if has_next_chain == 1 { 1 } else { sharing_cells.min(config.cells) };
        let frame_delay = |k| usize::from((1..=last_frame_register).contains(&k));
        Chain {
            title: Title::new("chain", "The cells. Cell k works k clocks after cell 0."),
            clock: Signal::default(),
            repeat_penalty: Bus::new(penalty_bits(config)),
            skip_penalty: Bus::new(penalty_bits(config)),
            reach: Bus::new(Field::Reach.bits(config)),
            entry: Bus::new(layout.bits),
            frame: Bus::new(config.frame_bits()),
            load: Signal::default(),
            start: Signal::default(),
            enter: Signal::default(),
            ending: Signal::default(),
            window: Signal::default(),
            row_in: Bus::new(layout.row_bits),
            frame_out: Bus::new(has_next_chain * config.frame_bits()),
            load_out: Bus::new(has_next_chain),
            start_out: Signal::default(),
            window_out: Bus::new(has_next_chain),
            frames: cells
                .clone()
                .map(|k| Delay::new(config.frame_bits(), frame_delay(k)))
                .collect(),
            loads: cells.clone().map(|k| Delay::flag(k.min(1) + frame_delay(k))).collect(),
            distances: cells.clone().map(|_| Distance::new(config)).collect(),
            skews: cells
                .map(|k| Delay::new(Distance::bits(config), k.saturating_sub(last_frame_register)))
                .collect(),
            row_out: Bus::new(layout.row_bits),
            word_end: Bus::new(layout.bits),
            cells: (0..config.cells).map(|_| Cell::new(config)).collect(),
            cell_index: (0..config.cells).map(Param::new).collect(),
            any_end: Bus::new(layout.bits),
            end_bus: Reg::new(layout.bits),
        }
    }
}

impl Logic for Chain {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, end_bus);
        self.frames[0].now.next = self.frame.val();
        self.loads[0].now.next = self.load.val();
        self.cells[0].start_in.next = self.start.val();
        self.cells[0].enter_in.next = self.enter.val();
        self.cells[0].end_in.next = self.ending.val();
        self.cells[0].window_in.next = self.window.val();
        self.cells[0].row_in.next = self.row_in.val();
        for k in 1..self.cells.len() {
            self.frames[k].now.next = self.frames[k - 1].later.val();
            self.loads[k].now.next = self.loads[k - 1].later.val();
            self.cells[k].start_in.next = self.cells[k - 1].start_out.val();
            self.cells[k].enter_in.next = self.cells[k - 1].enter_out.val();
            self.cells[k].end_in.next = self.cells[k - 1].end_out.val();
            self.cells[k].window_in.next = self.cells[k - 1].window_out.val();
            self.cells[k].row_in.next = self.cells[k - 1].row_out.val();
        }
        for k in 0..self.cells.len() {
            self.frames[k].clock.next = self.clock.val();
            self.loads[k].clock.next = self.clock.val();
            self.distances[k].clock.next = self.clock.val();
            self.skews[k].clock.next = self.clock.val();
            self.distances[k].frame.next = self.frames[k].later.val();
            self.distances[k].load.next = self.loads[k].later.val();
            self.skews[k].now.next = self.distances[k].distance.val();
            self.cells[k].distance.next = self.skews[k].later.val();
            // The last assignment wins, so these come from the last cell.
            self.frame_out.next = self.frames[k].later.val();
            self.load_out.next = self.loads[k].later.val();
            self.start_out.next = self.cells[k].start_out.val();
            self.window_out.next = self.cells[k].window_out.val();
        }
        comment!("The dispatcher spaces ending rows, so at most one cell has a word end.");
        self.any_end.next = 0.into();
        for k in 0..self.cells.len() {
            self.cells[k].clock.next = self.clock.val();
            self.cells[k].repeat_penalty.next = self.repeat_penalty.val();
            self.cells[k].skip_penalty.next = self.skip_penalty.val();
            self.cells[k].in_reach.next = self.reach.val() > self.cell_index[k].val();
            self.cells[k].entry.next = self.entry.val();
            self.any_end.next = self.any_end.val() | self.cells[k].word_end.val();
            self.row_out.next = self.cells[k].row_out.val();
        }
        self.end_bus.d.next = self.any_end.val();
        self.word_end.next = self.end_bus.q.val();
    }
}
