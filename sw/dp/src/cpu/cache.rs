//! A cache of the distances d(i, j) of recent input frames.
//!
//! Two-level matching visits a frame once for each start, and one-pass visits it in a trial and
//! again in the kept sweep. So each distance is computed when it is first needed, and kept.

use std::ops::Range;

use pulp::Simd;
use warpline_spec::Config;

use super::bundle::Bundle;
use super::distances::{Distance, FRAMES_AT_ONCE};
use super::vector::{Aligned, BLOCK};
use crate::{Frames, Sweep};

/// The most input frames in the cache: more than a spoken word lasts.
const MOST_SLOTS: usize = 256;
/// With many templates the cache has fewer slots, so that it holds at most this many distances.
const MOST_CACHED_DISTANCES: usize = 1 << 22;

/// The slot that holds an input frame's distances, and a serial number that tells whether the
/// slot has since gone to another frame. Any `FRAMES_AT_ONCE` consecutive frames of a sweep
/// have different slots.
#[derive(Clone, Copy)]
pub struct FrameHandle {
    /// The frame's index in the input.
    index: usize,
    slot: usize,
    serial: u64,
}

/// Which input frame is in each slot. Frames are compared by their features, so a poor choice
/// of slot costs time and never gives a wrong distance.
pub struct FrameCache {
    frames: Vec<u16>,
    serials: Vec<u64>,
    issued: u64,
    strip_slots: usize,
}

impl FrameCache {
    pub fn new(config: &Config, bundles: &[Bundle]) -> FrameCache {
        let elements = config.lanes + bundles.iter().map(Bundle::size).sum::<usize>();
        let slots =
            1 << (MOST_CACHED_DISTANCES / elements).clamp(FRAMES_AT_ONCE, MOST_SLOTS).ilog2();
        FrameCache {
            frames: vec![0; slots * config.lanes],
            serials: vec![0; slots],
            issued: 0,
            strip_slots: config.cells.next_power_of_two().clamp(FRAMES_AT_ONCE, slots),
        }
    }

    /// The handle for frame `frame` of a sweep.
    #[inline(always)]
    pub fn handle(&mut self, input: &Frames, sweep: &Sweep, frame: usize) -> FrameHandle {
        let (index, slots) = (sweep.input_index(frame), self.serials.len());
        let slot = match sweep.position {
            // So long a sweep would evict its own frames. A few slots then do as well as all,
            // and stay in the processor's fastest cache.
            _ if sweep.frames.len() > slots => frame % FRAMES_AT_ONCE,
            0 => index & (slots - 1),
            position => (position + frame as u64) as usize & (self.strip_slots - 1),
        };
        let (a, known) = (input.frame(index), &mut self.frames[slot * input.lanes()..]);
        if known[..a.len()] != *a {
            known[..a.len()].copy_from_slice(a);
            self.issued += 1;
            self.serials[slot] = self.issued;
        }
        FrameHandle { index, slot, serial: self.serials[slot] }
    }
}

/// One bundle's distances: a column of them in each slot.
pub struct DistanceCache<D: Distance> {
    features: D::Features,
    size: usize,
    d: Aligned<D>,
    /// For each slot, the serial of its frame and the whole blocks that have been measured.
    known: Vec<(u64, Range<usize>)>,
}

impl<D: Distance> DistanceCache<D> {
    pub fn new(
        config: &Config,
        bundle: &Bundle,
        templates: &[Frames],
        frame_cache: &FrameCache,
    ) -> Self {
        let (size, slots) = (bundle.size(), frame_cache.serials.len());
        let (d, known) = (Aligned::new(D::zeroed(), slots * size), vec![(0, 0..0); slots]);
        DistanceCache {
            features: D::features(config, size, bundle.frames(templates)),
            size,
            d,
            known,
        }
    }

    /// The column of distances for the first of `handles`. Only `elements` are sure to be filled
    /// in. The other handles are the sweep's later frames, some of which may be filled in with it.
    #[inline(always)]
    pub fn at<V: Simd>(
        &mut self,
        simd: V,
        input: &Frames,
        handles: &[FrameHandle],
        elements: Range<usize>,
    ) -> &[D] {
        let handle = handles[0];
        loop {
            let known = self.known(handle, &elements);
            let missing = match (elements.start < known.start, known.end < elements.end) {
                (true, _) => elements.start & !(BLOCK - 1)..known.start,
                (_, true) => known.end..elements.end.next_multiple_of(BLOCK),
                _ => return &self.d[handle.slot * self.size..][..self.size],
            };
            let whole = known.start.min(missing.start)..known.end.max(missing.end);
            let alike = |next: &&[FrameHandle; FRAMES_AT_ONCE]| {
                next[1..].iter().all(|&handle| self.known(handle, &elements) == known)
            };
            if const { D::SHARES_LOADS }
                && let Some(&handles) = handles.first_chunk().filter(alike)
            {
                self.measure(simd, input, handles, missing, whole);
            } else {
                self.measure(simd, input, [handle], missing, whole);
            }
        }
    }

    /// The blocks that are measured and touch `elements`. If none, where those would begin.
    #[inline(always)]
    fn known(&self, handle: FrameHandle, elements: &Range<usize>) -> Range<usize> {
        let ((serial, known), low) = (&self.known[handle.slot], elements.start & !(BLOCK - 1));
        match *serial == handle.serial && low <= known.end && known.start < elements.end + BLOCK {
            true => known.clone(),
            false => low..low,
        }
    }

    #[inline(always)]
    fn measure<V: Simd, const N: usize>(
        &mut self,
        simd: V,
        input: &Frames,
        handles: [FrameHandle; N],
        missing: Range<usize>,
        whole: Range<usize>,
    ) {
        let mut columns = [(&[][..], 0); N];
        for (column, handle) in columns.iter_mut().zip(&handles) {
            *column = (input.frame(handle.index), handle.slot * self.size);
            self.known[handle.slot] = (handle.serial, whole.clone());
        }
        D::measure(simd, &self.features, columns, missing, &mut self.d);
    }
}
