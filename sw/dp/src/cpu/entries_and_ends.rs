//! Where words begin and end in a sweep.
//!
//! An *entry* is the score with which a word may begin at a frame: it goes into row 0 of a
//! column. An *end* is the best path that reaches a template's last row at a frame.

use std::ops::Range;

use pulp::Simd;

use super::bundle::{Bundle, MOST_MEMBERS};
use super::key::{Key, Packing};
#[cfg(target_arch = "x86_64")]
use super::vector::U32s;
use super::vector::{BLOCK, Vector};
use crate::{End, Sweep};

/// Room for a row of entries that ends at `MOST_MEMBERS`, and for a vector that overshoots it.
pub type EntryRow<K> = [K; MOST_MEMBERS + BLOCK / 4];

/// The best end so far, and its member's position in the plan.
#[derive(Clone, Copy)]
struct Best<K> {
    key: K,
    order: u32,
}

impl<K: Key> Best<K> {
    /// Takes this end if its score is less, or is the same and its member is earlier.
    #[inline(always)]
    fn challenge(&mut self, packing: &Packing<K>, key: K, order: usize) {
        let rank = |key: K, order: u32| (key.into() | packing.link_mask.into(), order);
        let ((new, order), (held, held_order)) =
            (rank(key, order as u32), rank(self.key, self.order));
        // Scores differ above the tie bit, so adding 1 settles only a tie.
        let wins = new < held + u64::from(order < held_order);
        self.key = std::hint::select_unpredictable(wins, key, self.key);
        self.order = std::hint::select_unpredictable(wins, order, self.order);
    }
}

/// The entries and ends of one sweep. Both tables are indexed by group, then by frame.
pub struct EntriesAndEnds<K> {
    groups: usize,
    /// Only as many frames as reach the last entry.
    entries: Vec<K>,
    entry_frames: usize,
    /// Only the frames that are reported, which may be none.
    ends: Vec<Best<K>>,
    reported: Range<usize>,
}

impl<K: Key> EntriesAndEnds<K> {
    pub fn new() -> EntriesAndEnds<K> {
        EntriesAndEnds {
            groups: 0,
            entries: Vec::new(),
            entry_frames: 0,
            ends: Vec::new(),
            reported: 0..0,
        }
    }

    /// Takes a sweep's entries, and forgets all ends.
    #[inline(always)]
    pub fn begin(&mut self, packing: &Packing<K>, sweep: &Sweep) {
        self.groups = sweep.plan.groups.len();
        self.entry_frames = sweep.entries.iter().map(|entry| entry.frame + 1).max().unwrap_or(0);
        self.entries.clear();
        self.entries.resize(self.groups * self.entry_frames, packing.no_path);
        for entry in &sweep.entries {
            self.entries[entry.group * self.entry_frames + entry.frame] =
                packing.path(entry.score, sweep.position + entry.frame as u64);
        }
        self.reported = sweep.first_reported()..sweep.frames.len();
        self.ends.clear();
        self.ends
            .resize(self.groups * self.reported.len(), Best { key: packing.no_path, order: 0 });
    }

    /// One more than the last frame that has an entry.
    pub fn entry_frames(&self) -> usize {
        self.entry_frames
    }

    /// Writes each member's entry at `frame` to the end of `row`. Returns whether any has one.
    #[inline(always)]
    pub fn write_entries<V: Simd>(
        &self,
        simd: V,
        packing: &Packing<K>,
        bundle: &Bundle,
        frame: usize,
        row: &mut EntryRow<K>,
    ) -> bool {
        if frame >= self.entry_frames {
            return false;
        }
        let (row, mut any) = (&mut row[MOST_MEMBERS - bundle.width()..], false);
        for (group, members) in &bundle.groups {
            let entry = self.entries[group * self.entry_frames + frame];
            any |= entry < packing.no_path;
            let mut at = members.start;
            while at < members.end {
                K::Vector::splat(simd, entry).store(&mut row[at..]);
                at += K::Vector::<V>::LANES;
            }
        }
        any
    }

    /// Keeps each group's best path among the last rows that lie in `rows`. `g` is the column
    /// of `frame`.
    #[inline(always)]
    pub fn collect_ends(
        &mut self,
        packing: &Packing<K>,
        bundle: &Bundle,
        frame: usize,
        rows: &Range<usize>,
        g: &[K],
    ) {
        if frame < self.reported.start || rows.end < bundle.shortest {
            return;
        }
        let (elements, link_mask) = (bundle.elements(rows), packing.link_mask.into());
        let (g, rank) = (&g[elements.clone()], |key: K| key.into() | link_mask);
        for (group, members) in &bundle.groups {
            let (mut key, mut winner) = (packing.no_path, members.start);
            for (w, element) in members.clone().zip(&bundle.last_elements[members.clone()]) {
                if let Some(&end) = g.get(element.wrapping_sub(elements.start)) {
                    let wins = rank(end) < key.into();
                    key = std::hint::select_unpredictable(wins, end, key);
                    winner = std::hint::select_unpredictable(wins, w, winner);
                }
            }
            let best = &mut self.ends[group * self.reported.len() + frame - self.reported.start];
            best.challenge(packing, key, bundle.members[winner].order);
        }
    }

    /// The sweep's ends. `templates` is the plan's groups, one after another.
    pub fn finish(
        &self,
        packing: &Packing<K>,
        templates: &[usize],
        position: u64,
    ) -> Vec<Vec<End>> {
        let first = position + self.reported.start as u64;
        let end = |(n, &Best { key, order }): (usize, &Best<K>)| match key {
            _ if key >= packing.no_path => End::NoPath,
            _ if key >= packing.saturated => End::Saturated,
            _ => End::Exact {
                score: packing.score(key),
                template: templates[order as usize],
                start: packing.start(key, first + n as u64),
            },
        };
        let frames = self.reported.len();
        let group =
            |group: usize| self.ends[group * frames..][..frames].iter().enumerate().map(end);
        (0..self.groups).map(|index| group(index).collect()).collect()
    }
}

/// The same for a sheaf, whose entries and ends at one frame are each one vector.
#[cfg(target_arch = "x86_64")]
impl EntriesAndEnds<u32> {
    /// Whether every group has the same entries.
    pub fn enter_alike(&self) -> bool {
        self.entries[self.entry_frames..] == self.entries[..self.entries.len() - self.entry_frames]
    }

    /// Writes each member's entry at each frame from `first`. The last of a bundle's `groups` that
    /// is given stands for the rest.
    #[inline(always)]
    pub fn write_entry_vectors<V: Simd>(
        &self,
        simd: V,
        packing: &Packing<u32>,
        groups: &[(usize, Range<usize>)],
        first: usize,
        vectors: &mut [V::u32s],
    ) {
        let open = self.entry_frames.saturating_sub(first).min(vectors.len());
        let (open, closed) = vectors.split_at_mut(open);
        closed.fill(simd.splat_u32s(packing.no_path));
        let numbers: [u32; BLOCK / 4] = std::array::from_fn(|lane| lane as u32);
        let lanes = U32s::of(simd, simd.partial_load_u32s(&numbers));
        for (group, members) in groups.iter().filter(|_| first < self.entry_frames) {
            // Each group takes all the lanes from its first, and the next takes some back.
            let from = U32s::splat(simd, members.start as u32);
            let entries = &self.entries[group * self.entry_frames + first..];
            for (vector, &entry) in open.iter_mut().zip(entries) {
                let (earlier, entry) = (U32s::of(simd, *vector), U32s::splat(simd, entry));
                *vector = lanes.if_below(from, earlier, entry).stored();
            }
        }
    }

    /// Keeps each group's best path, given each member's end at each frame from `first`.
    #[inline(always)]
    pub fn collect_end_vectors<V: Simd>(
        &mut self,
        packing: &Packing<u32>,
        bundle: &Bundle,
        first: usize,
        vectors: &[V::u32s],
    ) {
        let keys: &[u32] = pulp::bytemuck::cast_slice(vectors);
        let any_under =
            |ends: &[u32], limit: u32| ends.iter().fold(false, |any, &end| any | (end < limit));
        // Nothing ends until a path has had time to climb the shortest member.
        let mut skipped = self.reported.start.saturating_sub(first).min(vectors.len());
        while keys
            .get(skipped * V::U32_LANES..(skipped + 1) * V::U32_LANES)
            .is_some_and(|ends| !any_under(ends, packing.no_path))
        {
            skipped += 1;
        }
        let keys @ [_, ..] = &keys[skipped * V::U32_LANES..] else { return };
        let (first, frames) = (first + skipped - self.reported.start, self.reported.len());
        if let [(group, _)] = bundle.groups[..]
            && bundle.members.len() == V::U32_LANES
        {
            let bests = &mut self.ends[group * frames + first..];
            for (best, ends) in bests.iter_mut().zip(keys.chunks_exact(V::U32_LANES)) {
                // In a large group, few sheaves have an end that is as good as the best so far.
                if any_under(ends, (best.key | packing.link_mask) + 1) {
                    // Members are in the plan's order, so the first of the least wins.
                    let rank = |end: &u32| end | packing.link_mask;
                    let least = ends.iter().map(rank).fold(u32::MAX, u32::min);
                    let lanes = ends
                        .iter()
                        .enumerate()
                        .map(|(lane, end)| if rank(end) == least { lane as u32 } else { u32::MAX });
                    let lane = lanes.fold(u32::MAX, u32::min) as usize;
                    best.challenge(packing, ends[lane], bundle.members[lane].order);
                }
            }
            return;
        }
        for (lane, member) in bundle.members.iter().enumerate().take(V::U32_LANES) {
            let bests = &mut self.ends[member.group * frames + first..];
            for (best, ends) in bests.iter_mut().zip(keys.chunks_exact(V::U32_LANES)) {
                best.challenge(packing, ends[lane], member.order);
            }
        }
    }
}
