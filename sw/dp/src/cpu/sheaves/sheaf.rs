//! One sheaf's templates and kept column, and how they go through a sweep.

use std::ops::Range;

use pulp::{Simd, bytemuck};
use warpline_spec::Config;

use super::kernel::{Advance, Constants, Edges, REACH, Templates};
use super::rows::{Halves, Row, SumsDifferences, halves};
use crate::cpu::bundle::Bundle;
use crate::cpu::column::{Column, StripStart, padding_mask};
use crate::cpu::entries_and_ends::EntriesAndEnds;
use crate::cpu::key::Packing;
use crate::cpu::vector::{Aligned, U32s, Vector};
use crate::{Finish, Frames, Sweep};

/// The least score and the earliest start of some exact paths.
pub type Alive = (u64, u64);

pub struct Sheaf<V: Simd> {
    layout: Layout<V>,
    /// Every row holds a key. Those above the live rows stand for no path.
    kept: Column<u32>,
    /// Present if every row of `kept` holds an exact path, as is usual in a long run.
    all_exact: Option<Alive>,
}

struct Layout<V: Simd> {
    bundle: Bundle,
    templates: Templates<V>,
    padding_mask: Aligned<u32>,
}

/// What the sheaves share in one sweep.
pub struct Shared<'a, V: Simd> {
    pub simd: V,
    pub config: &'a Config,
    pub packing: &'a Packing<u32>,
    pub constants: Constants,
    pub sweep: &'a Sweep<'a>,
    pub inputs: &'a [Halves],
    pub entries_and_ends: &'a mut EntriesAndEnds<u32>,
    /// Whether every group has the same entries.
    pub enter_alike: bool,
    /// Room for one sheaf's entries and ends at each frame.
    pub entries: &'a mut [V::u32s],
    pub ends: &'a mut [V::u32s],
    pub updates: &'a mut u64,
}

impl<V: SumsDifferences> Sheaf<V> {
    pub fn new(simd: V, packing: &Packing<u32>, bundle: Bundle, templates: &[Frames]) -> Sheaf<V> {
        // A lane that has no member has no rows: it is padding throughout.
        let mut lengths = vec![0; V::U32_LANES];
        for (length, member) in lengths.iter_mut().zip(&bundle.members) {
            *length = member.length as u32;
        }
        let row = |row: usize| {
            let members = bundle.members.iter();
            Row::new(members.map(|m| halves(templates[m.template].frame(row.min(m.length - 1)))))
        };
        let layout = Layout {
            templates: Templates {
                rows: (0..bundle.longest).map(row).collect(),
                lengths: simd.partial_load_u32s(&lengths),
                shortest: bundle.shortest,
            },
            padding_mask: padding_mask(packing, &bundle, templates),
            bundle,
        };
        Sheaf { kept: Column::new(packing, &layout.bundle, 1), layout, all_exact: None }
    }

    /// Drops every path.
    pub fn clear(&mut self, packing: &Packing<u32>) {
        self.kept.keys.fill(packing.no_path);
        (self.kept.live, self.all_exact) = (0..0, None);
    }

    /// A trial works in `scratch`. A kept sweep returns what is alive after it.
    #[inline(always)]
    pub fn sweep(&mut self, shared: &mut Shared<V>, scratch: &mut Column<u32>) -> Option<Alive> {
        let Sheaf { layout, kept, all_exact } = self;
        let Shared { simd, config, packing, sweep, .. } = *shared;
        let (bundle, count) = (&layout.bundle, shared.inputs.len());
        let column = if sweep.finish == Finish::Trial {
            let lowest = layout.bottom(sweep, 0).max(0).cast_unsigned().saturating_sub(REACH);
            let rows = lowest..bundle.longest;
            layout.keys(scratch, &rows).copy_from_slice(layout.keys(kept, &rows));
            scratch.live = lowest.min(kept.live.end)..kept.live.end;
            scratch
        } else {
            kept
        };

        let mut frame = 0;
        while frame < count {
            let start = StripStart::at(config, sweep, frame);
            let stays_exact =
                |(best, oldest)| start.offset <= best && !config.link_expired(oldest, start.i);
            let live = column.live.clone();
            let mut offset = 0;
            if frame == 0 && sweep.beam.is_none() && all_exact.is_some_and(stays_exact) {
                offset = packing.amount(start.offset);
            } else {
                column.enter_strip(simd, packing, bundle, start);
            }
            if let (0, Some(beam)) = (frame, sweep.beam) {
                column.prune(simd, packing, (bundle, &layout.padding_mask), beam);
                column.live = live;
            }
            let frames = frame..count.min(frame.saturating_add(start.safe_frames(packing)));
            frame = frames.end;
            layout.advance(shared, frames, offset, column);
        }
        if sweep.finish != Finish::Keep {
            return None;
        }
        let i = sweep.position + count as u64 - 1;
        *all_exact = layout.alive_if_all_exact(simd, packing, column, i);
        match *all_exact {
            None => column.summarize(simd, packing, (bundle, &layout.padding_mask), i),
            alive => alive,
        }
    }
}

impl<V: SumsDifferences> Layout<V> {
    /// Some rows of a column.
    #[inline(always)]
    fn keys<'a>(&self, column: &'a mut Column<u32>, rows: &Range<usize>) -> &'a mut [V::u32s] {
        bytemuck::cast_slice_mut(&mut column.keys[self.bundle.elements(rows)])
    }

    /// The lowest row from which a path at `frame` can still matter.
    #[inline(always)]
    fn bottom(&self, sweep: &Sweep, frame: usize) -> isize {
        let climb = REACH * (sweep.frames.len() - 1 - frame);
        match sweep.finish {
            Finish::Keep => isize::MIN,
            _ => (self.bundle.shortest - 1).cast_signed() - climb.cast_signed(),
        }
    }

    /// Takes `column` through some frames of the sweep, between which it needs no clamping.
    /// `offset` is still to be subtracted from its keys.
    #[inline(always)]
    fn advance(
        &self,
        shared: &mut Shared<V>,
        frames: Range<usize>,
        offset: u32,
        column: &mut Column<u32>,
    ) {
        let Shared { simd, packing, constants, sweep, entries_and_ends, .. } = shared;
        let (simd, bundle, count) = (*simd, &self.bundle, frames.len());
        let edges = Edges {
            bottom: self.bottom(sweep, frames.start),
            top: if column.live.end == 0 { 1 } else { column.live.end + REACH },
            longest: bundle.longest,
        };
        let (entries, ends) = (&mut shared.entries[..count], &mut shared.ends[..count]);
        if edges.rows(0).start < REACH {
            let groups = if shared.enter_alike { &bundle.groups[..1] } else { &bundle.groups };
            entries_and_ends.write_entry_vectors(simd, packing, groups, frames.start, entries);
        }
        let (templates, inputs) = (&self.templates, &shared.inputs[frames.clone()]);
        let all = self.keys(column, &(0..bundle.longest));
        Advance { simd, constants, templates, edges, offset, inputs, entries, column: all, ends }
            .run();
        entries_and_ends.collect_end_vectors::<V>(packing, bundle, frames.start, ends);

        column.live = edges.rows(count - 1);
        *shared.updates += match column.live == edges.rows(0) {
            true => bundle.points(&column.live) * count as u64,
            false => (0..count).map(|frame| bundle.points(&edges.rows(frame))).sum(),
        };
    }

    /// What is alive in column `i`, if every row holds an exact path.
    #[inline(always)]
    fn alive_if_all_exact(
        &self,
        simd: V,
        packing: &Packing<u32>,
        column: &mut Column<u32>,
        i: u64,
    ) -> Option<Alive> {
        let (now, links) = (U32s::splat(simd, i as u32), U32s::splat(simd, packing.link_mask));
        let keys = self.keys(column, &(0..self.bundle.longest));
        let is_full = self.bundle.members.len() == V::U32_LANES;
        let whole_rows = if is_full { self.bundle.shortest } else { 0 };
        // A real key stands in for the padding.
        let stand_in = U32s::splat(simd, U32s::of(simd, keys[0]).lanes()[0]);
        let (mut least, mut greatest, mut age) = (stand_in, stand_in, U32s::splat(simd, 0));
        for (row, &key) in keys.iter().enumerate() {
            let mut key = U32s::of(simd, key);
            if row >= whole_rows {
                key = self.templates.unless_padding(simd, row, key, stand_in);
            }
            (least, greatest) = (least.min(key), greatest.max(key));
            age = age.max(now.minus(key).and(links));
        }
        let least = least.lanes().into_iter().take(V::U32_LANES).fold(u32::MAX, u32::min);
        let greatest = greatest.lanes().into_iter().fold(0, u32::max);
        let age = age.lanes().into_iter().fold(0, u32::max);
        (greatest < packing.saturated).then(|| (packing.score(least), i - u64::from(age)))
    }
}
