//! Computes one column from the column before, for any step.
//!
//! g(i, j) is the least of a few sums, which [`warpline_spec::column_form`] calls *taps*. Each tap
//! is one pass over the column, which replaces a path wherever the tap's is better.

use std::ops::Range;

use pulp::Simd;
use warpline_spec::column_form::{ColumnForm, Tap};
use warpline_spec::{Config, Penalties};

use super::bundle::Bundle;
use super::fused::Fused;
use super::key::{Key, Packing};
use super::vector::Vector;

/// What a column is computed from. Slices are whole columns.
pub struct Sources<'a, K, D> {
    pub packing: &'a Packing<K>,
    pub bundle: &'a Bundle,
    /// The keys of the column before, which has `size` elements for each state.
    pub left: &'a [K],
    pub size: usize,
    pub d: &'a [D],
    /// Whether two paths can differ in their links, so that it matters which wins a tie.
    pub ties: bool,
}

/// A tap, and the state that it feeds.
struct Pass<K> {
    tap: Tap,
    state: usize,
    penalty: K,
    /// It is the first to write that state.
    opens: bool,
    /// It may not follow itself; see [`ColumnForm::bars_repeats`].
    bars: bool,
}

/// A step's taps, with their penalties, in the order in which they are applied.
pub struct Recurrence<K> {
    pub states: usize,
    /// The most rows between a point and one that it reads.
    pub reach: usize,
    first_weight: u64,
    /// The passes that can bring a path to row 0, after the entries.
    first_row: Vec<Pass<K>>,
    other_rows: Vec<Pass<K>>,
    fused: Option<Fused<K>>,
}

impl<K: Key> Recurrence<K> {
    pub fn new(config: &Config, packing: &Packing<K>, penalties: Penalties) -> Recurrence<K> {
        let form = ColumnForm::of(config.step);
        let penalty = |tap: &Tap| packing.amount(penalties.of(tap.penalty, config.max_distance()));
        let choices = form.choices.len();
        let passes = || {
            form.choices.iter().chain(&form.carried).enumerate().map(|(n, tap)| Pass {
                tap: tap.clone(),
                state: (n + 1).saturating_sub(choices),
                penalty: penalty(tap),
                opens: n == 0 || n >= choices,
                bars: form.bars_repeats && n + 1 == choices,
            })
        };
        let first_row = passes().filter(|pass| reaches_first_row(&form, &pass.tap));
        Recurrence {
            states: form.states(),
            reach: config.step.moves().iter().map(|m| m.back_j).max().unwrap_or(1),
            first_weight: config.step.first_weight(),
            first_row: first_row.map(|pass| Pass { opens: pass.state > 0, ..pass }).collect(),
            other_rows: passes().collect(),
            fused: Fused::of(&form, penalty),
        }
    }

    /// Writes `rows` of `next`, and whatever else shares their vectors. `entered` ends with
    /// the path that enters each member, and has no path before those.
    #[inline(always)]
    pub fn apply<V: Simd, D: Copy + Into<K>>(
        &self,
        simd: V,
        from: &Sources<K, D>,
        entered: &[K],
        rows: &Range<usize>,
        next: &mut [K],
    ) {
        let lanes = K::Vector::<V>::LANES;
        if rows.start == 0 {
            let elements = from.bundle.vectors(&(0..1), lanes);
            let (entered, g) =
                (&entered[entered.len() - elements.len()..], &mut next[elements.clone()]);
            let d = &from.d[elements.clone()];
            for n in 0..elements.len() / lanes {
                let cost = K::Vector::widen(simd, &d[n * lanes..]).times(self.first_weight);
                let entry = K::Vector::load(simd, &entered[n * lanes..]);
                entry.plus(cost.shifted(from.packing.shift)).store(&mut g[n * lanes..]);
            }
            for pass in &self.first_row {
                pass.relax(simd, from, elements.clone(), next);
            }
        }
        let elements = from.bundle.vectors(&(rows.start.max(1)..rows.end), lanes);
        if let Some(fused) = &self.fused {
            return fused.apply(simd, from, elements, next);
        }
        for pass in &self.other_rows {
            match pass.tap.own_column {
                true => pass.relax_upwards(from, rows, next),
                false => pass.relax(simd, from, elements.clone(), next),
            }
        }
    }
}

/// Whether a tap can bring a path to row 0. If no tap of a state can, that row is never written,
/// and keeps the no-path key that it was made with.
fn reaches_first_row(form: &ColumnForm, tap: &Tap) -> bool {
    let carried = tap.state.checked_sub(1).and_then(|n| form.carried.get(n));
    tap.lowest_j == 0 && carried.is_none_or(|before| reaches_first_row(form, before))
}

impl<K: Key> Pass<K> {
    /// Applies a tap that reads the column before: each of `elements` takes the tap's path if that
    /// is better than the one it holds.
    #[inline(always)]
    fn relax<V: Simd, D: Copy + Into<K>>(
        &self,
        simd: V,
        from: &Sources<K, D>,
        elements: Range<usize>,
        next: &mut [K],
    ) {
        let (packing, size, width) = (from.packing, from.size, from.bundle.width());
        let (lanes, penalty) = (K::Vector::<V>::LANES, K::Vector::splat(simd, self.penalty));
        let tie_bit = K::Vector::splat(simd, packing.tie_bit);
        let (target, later) = next[self.state * size..].split_at_mut(size);
        let source = &from.left[self.tap.state * size + elements.start - self.tap.back_j * width..];
        let count = elements.len() / lanes;
        let source = K::Vector::<V>::view(source, count);
        let target = K::Vector::<V>::view_mut(&mut target[elements.start..], count);
        for n in 0..count {
            let at = elements.start + n * lanes;
            let mut cost = K::Vector::splat(simd, K::of(0));
            for (back, &weight) in self.tap.weights.iter().enumerate() {
                cost =
                    cost.plus(K::Vector::widen(simd, &from.d[at - back * width..]).times(weight));
            }
            let path = K::Vector::of(simd, source[n]).plus(cost.shifted(packing.shift));
            let (path, held) = (path.plus(penalty), K::Vector::of(simd, target[n]));
            let best = if self.opens { path } else { held.or_better(path, tie_bit) };
            target[n] = best.stored();
            if self.bars {
                let exact = held.min(K::Vector::splat(simd, packing.saturated));
                let none = K::Vector::splat(simd, packing.no_path);
                path.or(tie_bit).if_below(exact, none, best).store(&mut later[at..]);
            }
        }
    }

    /// The same for a tap within the column. Each row waits for the one below, so it goes a
    /// element at a time. Only exact paths pay, or a long climb could overflow between two clamps.
    #[inline(always)]
    fn relax_upwards<D: Copy + Into<K>>(
        &self,
        from: &Sources<K, D>,
        rows: &Range<usize>,
        g: &mut [K],
    ) {
        let (packing, width) = (from.packing, from.bundle.width());
        let (unit, penalty) = (self.tap.weights[0] << packing.shift, self.penalty.into());
        let elements = from.bundle.elements(rows);
        let (g, d) = (&mut g[elements.clone()], &from.d[elements]);
        for at in width..g.len() {
            let (below, d): (K, K) = (g[at - width], d[at].into());
            let cost = unit.wrapping_mul(d.into()).wrapping_add(penalty);
            let path = below.into().wrapping_add(if below < packing.saturated { cost } else { 0 });
            let is_better = path | packing.tie_bit.into() < g[at].into();
            g[at] = std::hint::select_unpredictable(is_better, K::of(path), g[at]);
        }
    }
}
