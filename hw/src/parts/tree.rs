//! The sum or the largest of some values, with a register at every node.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use super::delay::Delay;
use super::wires::Bus;

/// A pipelined binary tree. `root` follows the leaves by [`Tree::latency`] clocks.
///
/// Nodes are numbered as in a heap: node n combines 2n and 2n + 1, and the leaves come last. The
/// leaves are padded to a power of two with signals of no bits, so all are equally far from the
/// root.
#[derive(LogicBlock)]
pub struct Tree {
    pub clock: Signal<In, Clock>,
    pub leaf: Vec<Bus<In>>,
    pub root: Bus<Out>,
    node: Vec<Delay>,
    sums: Constant<Bit>,
    _first_leaf: usize,
    _second_leaf: usize,
}

impl Tree {
    /// `leaves` gives each leaf's largest value, from which every node gets just enough bits. The
    /// tree adds if `sums`, and otherwise takes the largest.
    pub fn new(leaves: &[u64], sums: bool) -> Tree {
        let slots = leaves.len().next_power_of_two();
        let mut max = [&vec![0; slots], leaves, &vec![0; slots - leaves.len()]].concat();
        for n in (1..slots).rev() {
            let (left, right) = (max[2 * n], max[2 * n + 1]);
            max[n] = if sums { left + right } else { left.max(right) };
        }
        let bits = |&max: &u64| if max == 0 { 0 } else { bits_to_count(max) };
        Tree {
            clock: Signal::default(),
            leaf: max[slots..].iter().map(bits).map(Bus::new).collect(),
            root: Bus::new(bits(&max[1])),
            node: (0..2 * slots).map(|n| Delay::new(bits(&max[n]), (n < slots).into())).collect(),
            _first_leaf: slots,
            sums: Constant::new(sums),
            _second_leaf: slots + 1,
        }
    }

    /// The clocks from the leaves to the root.
    pub fn latency(leaves: usize) -> usize {
        leaves.next_power_of_two().ilog2() as usize
    }
}

impl Logic for Tree {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..self.node.len() {
            self.node[n].clock.next = self.clock.val();
            self.node[n].now.next = 0.into();
        }
        // In rust-hdl an index can use only loop variables, so a loop that runs once is the way
        // to add the constant `slots` to one.
        for slots in self._first_leaf..self._second_leaf {
            for n in 0..self.leaf.len() {
                self.node[slots + n].now.next = self.leaf[n].val();
            }
        }
        for n in 1..self._first_leaf {
            if self.sums.val() {
                self.node[n].now.next =
                    self.node[n + n].later.val() + self.node[n + n + 1].later.val();
            } else if self.node[n + n].later.val() < self.node[n + n + 1].later.val() {
                self.node[n].now.next = self.node[n + n + 1].later.val();
            } else {
                self.node[n].now.next = self.node[n + n].later.val();
            }
        }
        self.root.next = self.node[1].later.val();
    }
}
