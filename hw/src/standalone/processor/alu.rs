//! Sums, logic, comparisons and shifts.
//!
//! A shift, and the lesser or greater of two numbers, take two clocks, so that neither adds to the
//! longest path: a register's value, through an adder, to the register file.

use rust_hdl::prelude::*;
use warpline_processor::instruction::Op::*;

use super::decoded::{Decoded, NEXT_OP_BITS, one_of};
use crate::parts::{Bus, Param, Reg, Title, comment};

/// `result` is 0 for an instruction that is not the ALU's.
#[derive(LogicBlock)]
pub struct Alu {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub next_op: Bus<In>,
    pub a: Bus<In>,
    pub b: Bus<In>,
    pub result: Bus<Out>,
    /// The instruction is a conditional branch, and its condition holds.
    pub branches: Signal<Out, Bit>,

    adds: Decoded,
    subtracts: Decoded,
    /// Bitwise, an OR is an AND together with an XOR.
    keeps_common: Decoded,
    keeps_different: Decoded,
    chooses: Decoded,
    shifts_left: Decoded,
    shifts_right: Decoded,
    tests_equal: Decoded,
    tests_less: Decoded,
    inverts: Decoded,

    /// With their signs inverted, signed numbers compare as unsigned ones.
    not_biased_a: Bus<Local>,
    biased_b: Bus<Local>,
    not_difference: Bus<Local>,
    chooses_a: DFF<Bit>,
    sign: Bus<Local>,
    /// Stage n + 1 is stage n, shifted by `distance[n]` if bit n of b is set.
    left: Vec<Bus<Local>>,
    right: Vec<Bus<Local>>,
    distance: Vec<Param>,
    vacated_at: Vec<Param>,
    shifted: Reg,
    early: Bus<Local>,
    sign_bit: Param,
}

impl Alu {
    pub fn new() -> Alu {
        let stages = || (0..6).map(|_| Bus::new(32)).collect();
        Alu {
            title: Title::new("alu", "Sums, logic, comparisons and shifts."),
            clock: Signal::default(),
            next_op: Bus::new(NEXT_OP_BITS),
            a: Bus::new(32),
            b: Bus::new(32),
            result: Bus::new(32),
            branches: Signal::default(),
            adds: one_of(&[Add]),
            subtracts: one_of(&[Subtract]),
            keeps_common: one_of(&[And, Or]),
            keeps_different: one_of(&[Or, Xor]),
            chooses: one_of(&[Min, Max]),
            shifts_left: one_of(&[ShiftLeft]),
            shifts_right: one_of(&[ShiftRight]),
            tests_equal: one_of(&[IfEqual, IfUnequal]),
            tests_less: one_of(&[IfLess, IfNotLess]),
            inverts: one_of(&[IfUnequal, IfNotLess, Max]),
            not_biased_a: Bus::new(32),
            biased_b: Bus::new(32),
            not_difference: Bus::new(33),
            chooses_a: DFF::default(),
            sign: Bus::new(1),
            left: stages(),
            right: stages(),
            distance: (0..5).map(|n| Param::new(1 << n)).collect(),
            vacated_at: (0..5).map(|n| Param::new(32 - (1 << n))).collect(),
            shifted: Reg::new(32),
            early: Bus::new(32),
            sign_bit: Param::new(1 << 31),
        }
    }
}

impl Logic for Alu {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, adds, subtracts, keeps_common, keeps_different, chooses, chooses_a);
        clock!(self, clock, shifts_left, shifts_right, tests_equal, tests_less, inverts, shifted);
        self.adds.next_op.next = self.next_op.val();
        self.subtracts.next_op.next = self.next_op.val();
        self.keeps_common.next_op.next = self.next_op.val();
        self.keeps_different.next_op.next = self.next_op.val();
        self.chooses.next_op.next = self.next_op.val();
        self.shifts_left.next_op.next = self.next_op.val();
        self.shifts_right.next_op.next = self.next_op.val();
        self.tests_equal.next_op.next = self.next_op.val();
        self.tests_less.next_op.next = self.next_op.val();
        self.inverts.next_op.next = self.next_op.val();

        comment!(
            "!a + b is a - b inverted, and carries if a < b. So b, which is later, waits less."
        );
        self.not_biased_a.next = !self.a.val() ^ self.sign_bit.val();
        self.biased_b.next = self.b.val() ^ self.sign_bit.val();
        self.not_difference.next = self.not_biased_a.val() + self.biased_b.val();
        self.chooses_a.d.next = self.not_difference.val().get_bit(32) ^ self.inverts.holds.val();
        if self.tests_less.holds.val() {
            self.branches.next = self.not_difference.val().get_bit(32) ^ self.inverts.holds.val();
        } else {
            self.branches.next = self.tests_equal.holds.val()
                && ((self.a.val() == self.b.val()) ^ self.inverts.holds.val());
        }

        comment!("Two barrel shifters.");
        self.sign.next = self.a.val() >> 31;
        self.left[0].next = self.a.val();
        self.right[0].next = self.a.val();
        for n in 0..5 {
            if self.b.val().get_bit(n) {
                self.left[n + 1].next = self.left[n].val() << self.distance[n].val();
                self.right[n + 1].next = ((0 - self.sign.val()) << self.vacated_at[n].val())
                    | (self.right[n].val() >> self.distance[n].val());
            } else {
                self.left[n + 1].next = self.left[n].val();
                self.right[n + 1].next = self.right[n].val();
            }
        }
        self.shifted.d.next = self.right[5].val();
        if self.shifts_left.holds.val() {
            self.shifted.d.next = self.left[5].val();
        }

        comment!("Whatever needs no carry is chosen first.");
        self.early.next = 0.into();
        if self.keeps_common.holds.val() {
            self.early.next = self.a.val() & self.b.val();
        }
        if self.keeps_different.holds.val() {
            self.early.next = self.early.val() | (self.a.val() ^ self.b.val());
        }
        if self.chooses.holds.val() && self.chooses_a.q.val() {
            self.early.next = self.a.val();
        } else if self.chooses.holds.val() {
            self.early.next = self.b.val();
        } else if self.shifts_left.holds.val() || self.shifts_right.holds.val() {
            self.early.next = self.shifted.q.val();
        }
        if self.adds.holds.val() {
            self.result.next = self.a.val() + self.b.val();
        } else if self.subtracts.holds.val() {
            self.result.next = !self.not_difference.val();
        } else {
            self.result.next = self.early.val();
        }
    }
}
