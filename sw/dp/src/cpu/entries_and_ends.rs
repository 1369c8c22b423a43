//! Where words begin and end in a sweep.
//!
//! An *entry* is the score with which a word may begin at a frame: it goes into row 0 of a
//! column. An *end* is the best path that reaches a template's last row at a frame.

use std::ops::Range;

use pulp::Simd;

use super::bundle::{Bundle, MOST_MEMBERS};
use super::key::{Key, Packing};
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
            let order = bundle.members[winner].order as u32;
            let wins =
                (rank(key) < rank(best.key)) | (rank(key) == rank(best.key)) & (order < best.order);
            best.key = std::hint::select_unpredictable(wins, key, best.key);
            best.order = std::hint::select_unpredictable(wins, order, best.order);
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
