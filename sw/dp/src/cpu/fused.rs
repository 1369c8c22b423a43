//! A faster recurrence for the common steps: one pass over the column, with constant weights.
//!
//! `recurrence.rs` makes a pass for each *tap*, which is one of the sums that g(i, j) is the
//! least of. Here all three taps are fused into one pass, if the step has one of the
//! [`SHAPES`]. Which states and rows the taps read still comes from the step's table. A step of
//! any other shape gives the same results, more slowly.

use std::ops::Range;

use pulp::Simd;
use warpline_spec::column_form::{ColumnForm, Tap};

use super::key::Key;
use super::recurrence::Sources;
use super::vector::Vector;

/// A column form with three choices, each from the column before.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    /// Each choice's weights of d(i, j) and d(i, j − 1).
    weights: [[u64; 2]; 3],
    /// Whether the second and third choices add penalties.
    penalties: bool,
    /// If a state is carried: it is the first choice's source, plus this weight of d(i, j).
    carried: Option<u64>,
}

const SHAPES: [Shape; 4] = [
    Shape { weights: [[1, 0], [1, 0], [1, 0]], penalties: true, carried: None },
    Shape { weights: [[2, 0], [1, 1], [2, 0]], penalties: false, carried: Some(2) },
    Shape { weights: [[2, 0], [1, 2], [1, 0]], penalties: false, carried: Some(2) },
    Shape { weights: [[1, 0], [2, 0], [1, 0]], penalties: false, carried: Some(0) },
];

pub struct Fused<K> {
    /// Which of the [`SHAPES`].
    shape: usize,
    /// The state that each choice reads, and how many rows down.
    reads: [(usize, usize); 3],
    penalties: [K; 3],
}

impl<K: Key> Fused<K> {
    pub fn of(form: &ColumnForm, penalty: impl Fn(&Tap) -> K) -> Option<Fused<K>> {
        let taps: &[Tap; 3] = form.choices.as_slice().try_into().ok()?;
        let plain = taps.iter().all(|tap| !tap.own_column && tap.weights.len() <= 2);
        if !plain || form.bars_repeats || taps[0].penalty.is_some() {
            return None;
        }
        let reads = taps.each_ref().map(|tap| (tap.state, tap.back_j));
        let carried = match &form.carried[..] {
            [] => None,
            [tap] if (tap.state, tap.back_j) == reads[0] && tap.weights.len() == 1 => {
                Some(tap.weights[0])
            }
            _ => return None,
        };
        let weights = taps.each_ref().map(|tap| [0, 1].map(|n| *tap.weights.get(n).unwrap_or(&0)));
        let free = taps.iter().all(|tap| tap.penalty.is_none());
        let suits = |shape: &Shape| {
            (shape.weights, shape.carried) == (weights, carried) && (shape.penalties || free)
        };
        let shape = SHAPES.iter().position(suits)?;
        Some(Fused { shape, reads, penalties: taps.each_ref().map(penalty) })
    }

    /// Writes every state at `elements`, which are whole vectors above row 0.
    #[inline(always)]
    pub fn apply<V: Simd, D: Copy + Into<K>>(
        &self,
        simd: V,
        from: &Sources<K, D>,
        elements: Range<usize>,
        next: &mut [K],
    ) {
        // Wider distances take so long that a second copy of the passes would gain little.
        if const { size_of::<D>() == 1 } && !from.ties {
            self.shaped::<K::Vector<V>, D, false>(simd, from, elements, next)
        } else {
            self.shaped::<K::Vector<V>, D, true>(simd, from, elements, next)
        }
    }

    #[inline(always)]
    fn shaped<X: Vector<Key = K>, D: Copy + Into<K>, const TIES: bool>(
        &self,
        simd: X::Simd,
        from: &Sources<K, D>,
        elements: Range<usize>,
        next: &mut [K],
    ) {
        match self.shape {
            0 => self.pass::<X, D, 0, TIES>(simd, from, elements, next),
            1 => self.pass::<X, D, 1, TIES>(simd, from, elements, next),
            2 => self.pass::<X, D, 2, TIES>(simd, from, elements, next),
            _ => self.pass::<X, D, 3, TIES>(simd, from, elements, next),
        }
    }

    #[inline(always)]
    fn pass<X: Vector<Key = K>, D: Copy + Into<K>, const SHAPE: usize, const TIES: bool>(
        &self,
        simd: X::Simd,
        from: &Sources<K, D>,
        elements: Range<usize>,
        next: &mut [K],
    ) {
        let Shape { weights: [a, b, c], penalties, carried } = const { SHAPES[SHAPE] };
        // What all three choices would add is added once, after the choice.
        let common = if a[0] == b[0] && b[0] == c[0] { a[0] } else { 0 };
        let tie_bit = X::splat(simd, if TIES { from.packing.tie_bit } else { K::of(0) });
        let penalty = |n: usize| if penalties { self.penalties[n] } else { K::of(0) };
        let second_extra = X::splat(simd, penalty(1));
        let third_extra = X::splat(simd, penalty(2)).or(tie_bit);

        let (at, count, width) = (elements.start, elements.len() / X::LANES, from.bundle.width());
        let source = |n: usize| at + self.reads[n].0 * from.size - self.reads[n].1 * width;
        let first = X::view(&from.left[source(0)..], count);
        let second = X::view(&from.left[source(1)..], count);
        let third = X::view(&from.left[source(2)..], count);
        let (g, h) = next.split_at_mut(from.size);
        let g = X::view_mut(&mut g[at..], count);
        let h = if carried.is_some() { X::view_mut(&mut h[at..], count) } else { &mut [] };
        let back = if a[1] + b[1] + c[1] > 0 { width } else { 0 };
        let mut here = from.d[at..][..count * X::LANES].chunks_exact(X::LANES);
        let mut below = from.d[at - back..][..count * X::LANES].chunks_exact(X::LANES);

        let shift = from.packing.shift;
        for n in 0..count {
            let (Some(here), Some(below)) = (here.next(), below.next()) else { break };
            let d = [X::widen(simd, here).shifted(shift), X::widen(simd, below).shifted(shift)];
            let diagonal = X::of(simd, first[n]);
            let first = add_weighted(diagonal, d, [a[0] - common, a[1]]);
            let second = add_weighted(X::of(simd, second[n]), d, [b[0] - common, b[1]]);
            let third = add_weighted(X::of(simd, third[n]), d, [c[0] - common, c[1]]);
            let rival = second.plus(second_extra).min(third.plus(third_extra));
            g[n] = add_weighted(first.or_better(rival, tie_bit), d, [common, 0]).stored();
            if let Some(weight) = carried {
                h[n] = add_weighted(diagonal, d, [weight, 0]).stored();
            }
        }
    }
}

#[inline(always)]
fn add_weighted<X: Vector>(path: X, d: [X; 2], weights: [u64; 2]) -> X {
    path.plus(d[0].times(weights[0]).plus(d[1].times(weights[1])))
}

#[cfg(test)]
mod tests {
    use warpline_spec::Step;

    use super::*;

    #[test]
    fn each_shape_is_that_of_a_common_step() {
        let steps =
            [Step::Bridle, Step::AsymmetricP1, Step::SymmetricP1, Step::MyersEq10Transposed];
        let shape = |step| Fused::of(&ColumnForm::of(step), |_| 0u32).map(|fused| fused.shape);
        assert_eq!(steps.map(shape), [0, 1, 2, 3].map(Some));
    }
}
