//! |a − b| for one feature (a *lane*), and the sum or the largest of four (a *quad*).
//!
//! A lane has one adder. With a inverted, !a + b is b − a − 1, and it carries when b > a:
//!
//! | Carry | \|a − b\| is |
//! |---|---|
//! | 0 | the sum, inverted |
//! | 1 | the sum plus 1 |
//!
//! Adding that 1 would take a second adder in every lane. So for the L1 metric a lane leaves it
//! out, and reports its carry as a *carry correction*, on the port `owed`. The corrections are
//! counted, and added once for the whole frame.

use rust_hdl::prelude::*;
use warpline_spec::{Config, Metric, bits_to_count};

use crate::parts::{Bus, Param, Reg, Title, Tree, comment};

/// |a − b| for one feature, less its carry correction.
#[derive(LogicBlock)]
struct Lane {
    title: Title,
    clock: Signal<In, Clock>,
    /// The input frame's feature, inverted.
    not_a: Bus<In>,
    /// The template frame's feature.
    b: Bus<In>,
    /// The carry correction, in the same clock as the inputs: 1 if `distance` will be 1 too small.
    owed: Bus<Out>,
    /// Follows the inputs by one clock.
    distance: Bus<Out>,
    sum: Bus<Local>,
    carry: Bus<Local>,
    result: Reg,
    carry_at: Param,
    /// The lane adds its own correction. Chebyshev needs that, since it compares the lanes.
    corrects_itself: Constant<Bit>,
}

impl Lane {
    fn new(config: &Config) -> Lane {
        let (bits, is_l1) = (config.feature_bits, config.metric == Metric::L1);
        Lane {
            title: Title::new("lane", "|a - b| for one feature, less the carry correction `owed`."),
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

/// Up to four lanes. Four, because each bit of the count of their corrections then fits one
/// four-input lookup table.
#[derive(LogicBlock)]
pub struct Quad {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub not_a: Bus<In>,
    pub b: Bus<In>,
    /// The sum of the lanes' carry corrections, one clock after the inputs.
    pub owed: Bus<Out>,
    /// The lanes' sum (L1) or their largest (Chebyshev), [`Quad::latency`] clocks after the inputs.
    pub distance: Bus<Out>,
    lanes: Vec<Lane>,
    lane_at: Vec<Param>,
    tree: Tree,
    // Two half adders count the corrections: `one` is each lane's, `odd` and `both` are each pair's
    // sum and carry, and `twos` is bit 1 of the total.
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
        // A short last quad is padded, so that it has the same latency as the others.
        leaves.resize(config.lanes.min(4), 0);
        let [max_distance, max_correction] = Quad::maxima(config, lanes);
        let correction_bits = if is_l1 { bits_to_count(max_correction) } else { 0 };
        let bit_if = |present: bool| Bus::new((is_l1 && present).into());
        Quad {
            title: Title::new(
                "quad",
                "The distance over up to four lanes, less the correction `owed`.",
            ),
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

    /// The largest values of `distance` and of `owed`, in a quad of so many lanes.
    pub fn maxima(config: &Config, lanes: usize) -> [u64; 2] {
        match config.metric {
            Metric::L1 => [config.max_feature() * lanes as u64, lanes as u64],
            _ => [config.max_feature(), 0],
        }
    }

    /// Clocks from the inputs to `distance`: one in the lanes, and then the tree.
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

        comment!("Count the corrections in gates: synthesis would put a `+` on the carry chain.");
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
