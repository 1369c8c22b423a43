//! Templates of similar length, interleaved so that they share one column.
//!
//! With W templates, or *members*, row j of member w is element `origin` + jW + w:
//!
//! ```text
//! margin | A0 B0 C0 | A1 B1 C1 | A2 B2 C2 | A3 -- C3 | margin
//! ```
//!
//! So any range of rows is one range of elements, the row below is W elements back, and a
//! vector is full whether there are thirty members or one. Elements past a member's last row
//! are padding: they are computed, and never counted or read out. The margins let a vector
//! overshoot at either end.

use std::ops::Range;

use super::vector::BLOCK;
use crate::{Frames, Plan};

/// The most members of a bundle.
pub const MOST_MEMBERS: usize = 64;
/// Starting on another bundle's column takes about as long as this many elements.
pub const OVERHEAD_ELEMENTS: usize = 200;

/// One use of a template in a plan.
#[derive(Clone, Copy)]
pub struct Member {
    pub group: usize,
    /// Its position in the whole plan, which breaks ties.
    pub order: usize,
    pub template: usize,
    pub length: usize,
}

impl Member {
    /// Shortest first.
    fn all(plan: &Plan, templates: &[Frames]) -> Vec<Member> {
        let mut members = Vec::new();
        for (group, list) in plan.groups.iter().enumerate() {
            for &template in list {
                let (order, length) = (members.len(), templates[template].len());
                members.push(Member { group, order, template, length });
            }
        }
        members.sort_by_key(|member| member.length);
        members
    }
}

/// The layout of one column. It holds no scores itself.
pub struct Bundle {
    /// In the plan's order.
    pub members: Vec<Member>,
    /// Each group that is here, and which of the members it has.
    pub groups: Vec<(usize, Range<usize>)>,
    /// The element of each member's last row.
    pub last_elements: Vec<usize>,
    pub shortest: usize,
    pub longest: usize,
    width: usize,
    /// Row 1 starts a block, so that row 0, where words begin, shares no vector with it.
    origin: usize,
    /// For each row, how many template frames lie in the rows below it, padding left out.
    frames_below: Vec<u64>,
}

impl Bundle {
    /// Divides the plan's templates into bundles, so that the padding and the number of bundles
    /// together cost least. `reach` is the most rows that one move of the step spans.
    pub fn all(plan: &Plan, templates: &[Frames], reach: usize) -> Vec<Bundle> {
        let mut members = Member::all(plan, templates);
        // The cheapest way to cut up the n shortest, and where its last bundle begins.
        let mut cuts = vec![(0, 0)];
        for (n, longest) in (1usize..).zip(&members) {
            let cost = |first: usize| cuts[first].0 + (n - first) * longest.length;
            let best = (n.saturating_sub(MOST_MEMBERS)..n).map(|first| (cost(first), first)).min();
            cuts.extend(best.map(|(cost, first)| (cost + OVERHEAD_ELEMENTS, first)));
        }
        let mut bundles = Vec::new();
        while !members.is_empty() {
            let members = members.split_off(cuts[members.len()].1);
            bundles.push(Bundle::new(members.len(), members, reach));
        }
        bundles
    }

    /// The same with `width` elements in every row. The shortest bundle may have fewer members.
    #[cfg(target_arch = "x86_64")]
    pub fn all_of_width(
        plan: &Plan,
        templates: &[Frames],
        reach: usize,
        width: usize,
    ) -> Vec<Self> {
        let members = Member::all(plan, templates);
        members.rchunks(width).map(|members| Bundle::new(width, members.to_vec(), reach)).collect()
    }

    /// `members` come shortest first.
    fn new(width: usize, mut members: Vec<Member>, reach: usize) -> Bundle {
        let (shortest, longest) = (members[0].length, members[members.len() - 1].length);
        let mut frames_below = vec![0];
        for row in 0..longest {
            let ended = members.partition_point(|member| member.length <= row);
            frames_below.push(frames_below[row] + (members.len() - ended) as u64);
        }
        members.sort_by_key(|member| member.order);
        let mut groups: Vec<(usize, Range<usize>)> = Vec::new();
        for list in members.chunk_by(|a, b| a.group == b.group) {
            let first = groups.last().map_or(0, |(_, before)| before.end);
            groups.push((list[0].group, first..first + list.len()));
        }
        let origin = ((reach + 1) * width + BLOCK / 4).next_multiple_of(BLOCK) - width;
        let last_element = |(w, member): (usize, &Member)| origin + (member.length - 1) * width + w;
        let last_elements = members.iter().enumerate().map(last_element).collect();
        Bundle { members, groups, last_elements, shortest, longest, width, origin, frames_below }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// Where a row begins.
    #[inline(always)]
    pub fn element(&self, row: usize) -> usize {
        self.origin + row * self.width()
    }

    #[inline(always)]
    pub fn elements(&self, rows: &Range<usize>) -> Range<usize> {
        self.element(rows.start)..self.element(rows.end)
    }

    /// The elements of `rows`, widened to whole aligned vectors. `lanes` is a power of two.
    #[inline(always)]
    pub fn vectors(&self, rows: &Range<usize>, lanes: usize) -> Range<usize> {
        self.element(rows.start) & !(lanes - 1)..(self.element(rows.end) + lanes - 1) & !(lanes - 1)
    }

    /// The row that an element is in, or 0 in the lower margin.
    pub fn row(&self, element: usize) -> usize {
        element.saturating_sub(self.origin) / self.width()
    }

    /// Elements in a column, margins included: a whole number of blocks.
    pub fn size(&self) -> usize {
        (self.element(self.longest) + BLOCK / 4).next_multiple_of(BLOCK)
    }

    /// How many template frames lie in `rows`, padding left out.
    #[inline(always)]
    pub fn points(&self, rows: &Range<usize>) -> u64 {
        self.frames_below[rows.end] - self.frames_below[rows.start]
    }

    /// Every template frame, and its element.
    pub fn frames<'a>(
        &self,
        templates: &'a [Frames],
    ) -> impl Iterator<Item = (usize, &'a [u16])> + Clone {
        self.members.iter().enumerate().flat_map(move |(w, member)| {
            let frames = templates[member.template].iter().enumerate();
            frames.map(move |(row, frame)| (self.element(row) + w, frame))
        })
    }
}
