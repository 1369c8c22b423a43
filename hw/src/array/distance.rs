//! The local distance d(i, j): holds input frame i, and takes a template frame j each clock.
//!
//! d is the sum (L1) or the largest (Chebyshev) of the features' absolute differences. It is a
//! pipeline with a register after each addition: the lanes, a tree over each quad, a tree over the
//! quads, and last the lanes' carry corrections (see `lane.rs`). Each node is as wide as its
//! largest value needs, so nothing can overflow.

use rust_hdl::prelude::*;
use warpline_spec::{Config, Metric, bits_to_count};

use crate::array::lane::Quad;
use crate::parts::{Bus, Delay, Param, Reg, Title, Tree, comment};

/// The distance for one cell.
#[derive(LogicBlock)]
pub struct Distance {
    title: Title,
    pub clock: Signal<In, Clock>,
    /// `frame` is an input frame: hold it, and compare later frames with it.
    pub load: Signal<In, Bit>,
    /// A template frame, or with `load` the input frame. Lane 0 is lowest.
    pub frame: Bus<In>,
    /// Follows `frame` by [`Distance::latency`] clocks.
    pub distance: Bus<Out>,
    not_input: Reg,
    quads: Vec<Quad>,
    quad_at: Vec<Param>,
    /// Combines the quads' distances.
    lanes: Tree,
    /// Sums the quads' carry corrections.
    owed: Tree,
    /// Holds that sum back until the distance catches up.
    owed_due: Delay,
    result: Reg,
}

impl Distance {
    pub fn new(config: &Config) -> Distance {
        let firsts = (0..config.lanes).step_by(4);
        let sizes = firsts.clone().map(|first| (config.lanes - first).min(4));
        let maxima = |which: usize| -> Vec<_> {
            sizes.clone().map(|lanes| Quad::maxima(config, lanes)[which]).collect()
        };
        let is_l1 = config.metric == Metric::L1;
        let correction_bits = if is_l1 { bits_to_count(config.lanes as u64) } else { 0 };
        Distance {
            title: Title::new("distance", "From one input frame to each template frame."),
            clock: Signal::default(),
            load: Signal::default(),
            frame: Bus::new(config.frame_bits()),
            distance: Bus::new(Distance::bits(config)),
            not_input: Reg::new(config.frame_bits()),
            quads: sizes.clone().map(|lanes| Quad::new(config, lanes)).collect(),
            quad_at: firsts.map(|first| Param::new(first * config.feature_bits)).collect(),
            lanes: Tree::new(&maxima(0), is_l1),
            owed: Tree::new(&maxima(1), true),
            owed_due: Delay::new(correction_bits, Quad::latency(config) - 1),
            result: Reg::new(Distance::bits(config)),
        }
    }

    /// The width of the largest distance.
    pub fn bits(config: &Config) -> usize {
        bits_to_count(config.max_distance())
    }

    /// Clocks from `frame` to `distance`: the quads, the tree over them, and the correction.
    pub fn latency(config: &Config) -> usize {
        Quad::latency(config) + Tree::latency(config.lanes.div_ceil(4)) + 1
    }
}

impl Logic for Distance {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, not_input, result);
        clock!(self, clock, lanes, owed, owed_due);
        comment!("Held inverted, so that each lane's subtraction is an addition.");
        if self.load.val() {
            self.not_input.d.next = !self.frame.val();
        }
        for n in 0..self.lanes.leaf.len() {
            self.lanes.leaf[n].next = 0.into();
            self.owed.leaf[n].next = 0.into();
        }
        for n in 0..self.quads.len() {
            self.quads[n].clock.next = self.clock.val();
            self.quads[n].not_a.next = self.not_input.q.val() >> self.quad_at[n].val();
            self.quads[n].b.next = self.frame.val() >> self.quad_at[n].val();
            self.lanes.leaf[n].next = self.quads[n].distance.val();
            self.owed.leaf[n].next = self.quads[n].owed.val();
        }
        self.owed_due.now.next = self.owed.root.val();
        self.result.d.next = self.lanes.root.val() + self.owed_due.later.val();
        self.distance.next = self.result.q.val();
    }
}
