//! The paths in one column of a bundle's plane, and what happens to them between strips.

use std::ops::Range;

use pulp::Simd;
use warpline_spec::Config;

use super::bundle::Bundle;
use super::key::{Key, Packing};
use super::vector::{Aligned, Vector};
use crate::{Frames, Sweep};

/// The best path to each element at one input frame.
pub struct Column<K> {
    /// One whole column for each state: g first, then the paths in mid-move. The lower margin
    /// holds no path.
    pub keys: Aligned<K>,
    /// Elements in each state.
    pub size: usize,
    /// The rows that may hold a path. The others hold stale values, and stand for no path.
    pub live: Range<usize>,
}

/// What is needed to carry a column from one strip into the next.
#[derive(Clone, Copy)]
pub struct StripStart {
    /// The strip's first frame.
    pub i: u64,
    /// The frames in a strip.
    pub cells: u64,
    /// Subtracted from every exact score.
    pub offset: u64,
}

impl StripStart {
    /// For the strip that begins at this frame of a sweep.
    #[inline(always)]
    pub fn at(config: &Config, sweep: &Sweep, frame: usize) -> StripStart {
        let offset = if frame == 0 { sweep.offset } else { 0 };
        StripStart { i: sweep.position + frame as u64, cells: config.cells as u64, offset }
    }

    /// How many frames, a whole number of strips, may pass before [`Column::enter_strip`] is
    /// needed again.
    #[inline(always)]
    pub fn safe_frames<K>(&self, packing: &Packing<K>) -> usize {
        // Nothing expires until the run itself is longer than a link can count.
        let unexpired = match packing.link_bits {
            0 => u64::MAX,
            bits => (1u64 << bits).saturating_sub(self.i),
        };
        let (frames, cells) = (unexpired.min(packing.drift_frames), self.cells as u32);
        (u32::try_from(frames).unwrap_or(u32::MAX) / cells).max(1) as usize * cells as usize
    }
}

/// For each element, 0 if it is a template frame and the key for no path if it is padding.
/// The maximum of this and a column hides whatever the padding holds.
pub fn padding_mask<K: Key>(
    packing: &Packing<K>,
    bundle: &Bundle,
    templates: &[Frames],
) -> Aligned<K> {
    let mut padding_mask = Aligned::new(packing.no_path, bundle.size());
    bundle.frames(templates).for_each(|(element, _)| padding_mask[element] = K::of(0));
    padding_mask
}

impl<K: Key> Column<K> {
    pub fn new(packing: &Packing<K>, bundle: &Bundle, states: usize) -> Column<K> {
        let size = bundle.size();
        Column { keys: Aligned::new(packing.no_path, states * size), size, live: 0..0 }
    }

    /// Where each state begins in `keys`.
    #[inline(always)]
    fn states(&self) -> impl Iterator<Item = usize> + use<K> {
        let (size, end) = (self.size, self.keys.len());
        std::iter::successors(Some(0), move |at| Some(at + size).filter(|&next| next < end))
    }

    /// Copies the live rows of `other`, from row `lowest` up.
    #[inline(always)]
    pub fn copy(&mut self, other: &Column<K>, bundle: &Bundle, lowest: usize) {
        self.live = other.live.start.max(lowest).min(other.live.end)..other.live.end;
        let elements = bundle.elements(&self.live);
        for state in self.states() {
            let elements = state + elements.start..state + elements.end;
            self.keys[elements.clone()].copy_from_slice(&other.keys[elements]);
        }
    }

    /// Writes no path to those of `rows` that are not live, so that all can be read.
    #[inline(always)]
    pub fn clear_around<V: Simd>(
        &mut self,
        simd: V,
        packing: &Packing<K>,
        bundle: &Bundle,
        rows: Range<usize>,
    ) {
        if self.live.start <= rows.start && rows.end <= self.live.end {
            return;
        }
        let (none, lanes) = (K::Vector::splat(simd, packing.no_path), K::Vector::<V>::LANES);
        let (wanted, live) = (bundle.elements(&rows), bundle.elements(&self.live));
        // Each loop works away from the live rows, and may overshoot.
        for state in self.states() {
            let keys = &mut self.keys[state..];
            let mut at = live.start.min(wanted.end);
            while at > wanted.start {
                at -= lanes;
                none.store(&mut keys[at..]);
            }
            at = live.end.max(wanted.start);
            while at < wanted.end {
                none.store(&mut keys[at..]);
                at += lanes;
            }
        }
    }

    /// Does what the array does between strips: drops expired paths and subtracts the offset.
    /// It also clamps the keys that are not exact, as `key.rs` explains.
    #[inline(always)]
    pub fn enter_strip<V: Simd>(
        &mut self,
        simd: V,
        packing: &Packing<K>,
        bundle: &Bundle,
        StripStart { i, cells, offset }: StripStart,
    ) {
        let saturated = K::Vector::splat(simd, packing.saturated);
        let none = K::Vector::splat(simd, packing.no_path);
        let link_mask = K::Vector::splat(simd, packing.link_mask);
        let offset = K::Vector::splat(simd, packing.amount(offset));
        // Ages are taken a frame earlier, when every exact path's still fitted its link.
        let before = K::Vector::splat(simd, K::of(i.wrapping_sub(1)));
        let too_old = if packing.link_bits > 0 { (1 << packing.link_bits) - cells } else { 1 };
        let too_old = K::Vector::splat(simd, K::of(too_old));
        let elements = bundle.vectors(&self.live, K::Vector::<V>::LANES);
        for state in self.states() {
            for keys in self.keys[state..][elements.clone()].chunks_exact_mut(K::Vector::<V>::LANES)
            {
                let key = K::Vector::load(simd, keys);
                let lowered = key.if_below(offset, saturated, key.minus(offset));
                let exact = before.minus(key).and(link_mask).if_below(too_old, lowered, none);
                key.if_below(saturated, exact, key.if_below(none, saturated, none)).store(keys);
            }
        }
    }

    /// Drops every path but the exact ones within `beam`, and narrows `live` to the rest.
    #[inline(always)]
    pub fn prune<V: Simd>(
        &mut self,
        simd: V,
        packing: &Packing<K>,
        (bundle, padding_mask): (&Bundle, &[K]),
        beam: u64,
    ) {
        let lanes = K::Vector::<V>::LANES;
        let limit = packing.amount(beam.saturating_add(1).min(packing.score(packing.saturated)));
        let (beyond, none) =
            (K::Vector::splat(simd, limit), K::Vector::splat(simd, packing.no_path));
        let (vectors, elements) = (bundle.vectors(&self.live, lanes), bundle.elements(&self.live));
        let (mut low, mut high) = (self.live.end, 0);
        for state in self.states() {
            for n in 0..vectors.len() / lanes {
                let at = vectors.start + n * lanes;
                let keys = &mut self.keys[state + at..];
                let key =
                    K::Vector::load(simd, keys).max(K::Vector::load(simd, &padding_mask[at..]));
                key.if_below(beyond, key, none).store(keys);
            }
            let keys = &self.keys[state..][elements.clone()];
            if let Some(first) = keys.iter().position(|&key| key < limit) {
                let last = keys.iter().rposition(|&key| key < limit).unwrap_or(first);
                low = low.min(bundle.row(elements.start + first));
                high = high.max(bundle.row(elements.start + last) + 1);
            }
        }
        self.live = low.min(high)..high;
    }

    /// The least exact score and the earliest start of an exact path. This is column `i`.
    #[inline(always)]
    pub fn summarize<V: Simd>(
        &mut self,
        simd: V,
        packing: &Packing<K>,
        (bundle, padding_mask): (&Bundle, &[K]),
        i: u64,
    ) -> Option<(u64, u64)> {
        let lanes = K::Vector::<V>::LANES;
        let elements = bundle.vectors(&self.live, lanes);
        let touched = bundle.row(elements.start)..bundle.longest.min(bundle.row(elements.end) + 1);
        self.clear_around(simd, packing, bundle, touched);
        let saturated = K::Vector::splat(simd, packing.saturated);
        let (now, zero) = (K::Vector::splat(simd, K::of(i)), K::Vector::splat(simd, K::of(0)));
        let link_mask = K::Vector::splat(simd, packing.link_mask);
        let (mut best, mut age) = (saturated, zero);
        for state in self.states() {
            let count = elements.len() / lanes;
            let keys = K::Vector::<V>::view(&self.keys[state + elements.start..], count);
            let padding_mask = K::Vector::<V>::view(&padding_mask[elements.start..], count);
            for n in 0..count {
                let key = K::Vector::of(simd, keys[n]).max(K::Vector::of(simd, padding_mask[n]));
                best = best.min(key);
                age = age.max(key.if_below(saturated, now.minus(key).and(link_mask), zero));
            }
        }
        let best = best.lanes().into_iter().take(lanes).fold(packing.saturated, K::min);
        let age = age.lanes().into_iter().fold(K::of(0), K::max);
        (best < packing.saturated).then(|| (packing.score(best), i - age.into()))
    }
}
