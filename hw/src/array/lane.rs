//! |a − b| for one feature, and for four.
//!
//! !a + b is b − a − 1. If that carries, b is the larger and the sum is one short of the
//! answer; if not, its inverse is the answer. So a lane is one adder and no second one:
//! the ones that are owed are counted, and added once for the whole frame.

use rust_hdl::prelude::*;
use warpline_spec::{Config, Metric, bits_to_count};

use crate::parts::{Bus, Param, Reg, Title, Tree, comment};

#[derive(LogicBlock)]
struct Lane {
    title: Title,
    clock: Signal<In, Clock>,
    not_a: Bus<In>,
    b: Bus<In>,
    /// 1 if the next clock's `distance` will be one short.
    owed: Bus<Out>,
    distance: Bus<Out>,
    sum: Bus<Local>,
    carry: Bus<Local>,
    result: Reg,
    carry_at: Param,
    /// The largest lane has to be exact before it is compared.
    corrects_itself: Constant<Bit>,
}

impl Lane {
    fn new(config: &Config) -> Lane {
        let (bits, is_l1) = (config.feature_bits, config.metric == Metric::L1);
        Lane {
            title: Title::new("lane", "|a - b| for one feature, less what is owed."),
            clock: Signal::default(),
            not_a: Bus::new(bits),
            b: Bus::new(bits),
            owed: Bus::new(is_l1.into()),
            distance: Bus::new(bits),
            sum: Bus::new(bits + 1),
            carry: Bus::new(1),
            result: Reg::new(bits),
            carry_at: Param::new(bits),
            corrects_itself: Constant::new(!is_l1),
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, result);
        self.sum.next = self.not_a.val() + self.b.val();
        self.carry.next = self.sum.val() >> self.carry_at.val();
        self.owed.next = self.carry.val();
        if self.corrects_itself.val() {
            self.result.d.next = (!self.sum.val() ^ (0 - self.carry.val())) + self.carry.val();
        } else {
            self.result.d.next = !self.sum.val() ^ (0 - self.carry.val());
        }
        self.distance.next = self.result.q.val();
    }
}

/// Up to four lanes. Each bit of a count of four is one lookup table.
#[derive(LogicBlock)]
pub struct Quad {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub not_a: Bus<In>,
    pub b: Bus<In>,
    /// What `distance` lacks. It takes one clock.
    pub owed: Bus<Out>,
    /// It takes [`Quad::latency`] clocks.
    pub distance: Bus<Out>,
    lanes: Vec<Lane>,
    lane_at: Vec<Param>,
    tree: Tree,
    one: [Bus<Local>; 4],
    odd: [Bus<Local>; 2],
    both: [Bus<Local>; 2],
    twos: Bus<Local>,
    count: Reg,
}

impl Quad {
    pub fn new(config: &Config, lanes: usize) -> Quad {
        let is_l1 = config.metric == Metric::L1;
        let mut leaves = vec![config.max_feature(); lanes];
        leaves.resize(config.lanes.min(4), 0);
        let [max_distance, max_correction] = Quad::maxima(config, lanes);
        let correction_bits = if is_l1 { bits_to_count(max_correction) } else { 0 };
        let bit_if = |present: bool| Bus::new((is_l1 && present).into());
        Quad {
            title: Title::new("quad", "The distance over up to four lanes, and what it lacks."),
            clock: Signal::default(),
            not_a: Bus::new(lanes * config.feature_bits),
            b: Bus::new(lanes * config.feature_bits),
            owed: Bus::new(correction_bits),
            distance: Bus::new(bits_to_count(max_distance)),
            lanes: (0..lanes).map(|_| Lane::new(config)).collect(),
            lane_at: (0..lanes).map(|n| Param::new(n * config.feature_bits)).collect(),
            tree: Tree::new(&leaves, is_l1),
            one: [0, 1, 2, 3].map(|n| bit_if(n < lanes)),
            odd: [0, 2].map(|n| bit_if(n < lanes)),
            both: [1, 3].map(|n| bit_if(n < lanes)),
            twos: bit_if(lanes > 1),
            count: Reg::new(correction_bits),
        }
    }

    /// The largest `distance` and `owed` of so many lanes.
    pub fn maxima(config: &Config, lanes: usize) -> [u64; 2] {
        match config.metric {
            Metric::L1 => [config.max_feature() * lanes as u64, lanes as u64],
            _ => [config.max_feature(), 0],
        }
    }

    pub fn latency(config: &Config) -> usize {
        1 + Tree::latency(config.lanes.min(4))
    }
}

impl Logic for Quad {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tree, count);
        for n in 0..4 {
            self.one[n].next = 0.into();
        }
        for n in 0..self.tree.leaf.len() {
            self.tree.leaf[n].next = 0.into();
        }
        for n in 0..self.lanes.len() {
            self.lanes[n].clock.next = self.clock.val();
            self.lanes[n].not_a.next = self.not_a.val() >> self.lane_at[n].val();
            self.lanes[n].b.next = self.b.val() >> self.lane_at[n].val();
            self.tree.leaf[n].next = self.lanes[n].distance.val();
            self.one[n].next = self.lanes[n].owed.val();
        }
        self.distance.next = self.tree.root.val();

        comment!("Count in gates: a sum would be put on the carry chain.");
        for n in 0..2 {
            self.odd[n].next = self.one[n + n].val() ^ self.one[n + n + 1].val();
            self.both[n].next = self.one[n + n].val() & self.one[n + n + 1].val();
        }
        self.twos.next =
            self.both[0].val() ^ self.both[1].val() ^ (self.odd[0].val() & self.odd[1].val());
        self.count.d.next = ((self.both[0].val() & self.both[1].val()) << 2)
            | (self.twos.val() << 1)
            | (self.odd[0].val() ^ self.odd[1].val());
        self.owed.next = self.count.q.val();
    }
}
