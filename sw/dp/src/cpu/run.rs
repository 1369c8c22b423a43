//! The state that the CPU engine keeps between sweeps, and the loop over a sweep's frames.

use std::mem::swap;
use std::ops::Range;

use pulp::{Simd, WithSimd};
use warpline_spec::Config;

use super::bundle::{Bundle, MOST_MEMBERS};
use super::cache::{DistanceCache, FrameCache, FrameHandle};
use super::column::{Column, StripStart, padding_mask};
use super::distances::Distance;
use super::entries_and_ends::{EntriesAndEnds, EntryRow};
use super::instruction_set::InstructionSet;
use super::key::{Key, Packing};
use super::recurrence::{Recurrence, Sources};
use super::vector::Aligned;
use crate::{Band, Finish, Frames, Outcome, Plan, Summary, Sweep};

/// One run: its plan laid out in bundles, and each bundle's last kept column.
pub struct Run<K, D: Distance> {
    config: Config,
    packing: Packing<K>,
    /// The groups and penalties that the rest was made for.
    plan: Plan,
    /// Those groups, one after another.
    templates: Vec<usize>,
    recurrence: Recurrence<K>,
    planes: Vec<Plane<K, D>>,
    frame_cache: FrameCache,
    /// The rest is about the present sweep.
    entries_and_ends: EntriesAndEnds<K>,
    handles: Vec<FrameHandle>,
    bands: BandCache,
}

/// One bundle's part of the DP plane: its layout, its distances and its latest columns.
struct Plane<K, D: Distance> {
    bundle: Bundle,
    padding_mask: Aligned<K>,
    distances: DistanceCache<D>,
    kept: Column<K>,
    spare: [Column<K>; 2],
}

/// The band's rows at each frame of a sweep. They take several divisions each, and
/// two-level's sweeps all have the same.
#[derive(Default)]
struct BandCache {
    rows: Vec<Range<usize>>,
    /// The position, the window, and in a last sweep how far its entries go.
    made_for: (u64, Option<(u64, u64)>, Option<usize>),
}

impl BandCache {
    fn update(&mut self, config: &Config, sweep: &Sweep, entry_frames: usize) {
        let last = (sweep.finish == Finish::Close).then_some(entry_frames);
        let needed = (sweep.position, sweep.plan.window_edges(), last);
        if self.made_for != needed {
            self.made_for = needed;
            self.rows.clear();
        }
        let band = Band::of(config.step, sweep);
        let frames = self.rows.len()..sweep.frames.len();
        self.rows.extend(frames.map(|frame| band.rows(sweep.position + frame as u64)));
    }
}

impl<K: Key, D: Distance + Into<K>> Run<K, D> {
    pub fn new(config: &Config) -> Run<K, D> {
        let (packing, plan) = (Packing::new(config), Plan::default());
        Run {
            config: *config,
            packing,
            templates: Vec::new(),
            recurrence: Recurrence::new(config, &packing, plan.penalties),
            plan,
            planes: Vec::new(),
            frame_cache: FrameCache::new(config, &[]),
            entries_and_ends: EntriesAndEnds::new(),
            handles: Vec::new(),
            bands: BandCache::default(),
        }
    }

    pub fn sweep(
        &mut self,
        level: InstructionSet,
        templates: &[Frames],
        input: &Frames,
        sweep: &Sweep,
        updates: &mut u64,
    ) -> Outcome {
        // The contract sees to it that a resumed run has the plan that it began with.
        if sweep.position == 0 {
            self.set_plan(sweep.plan, templates);
        }
        self.entries_and_ends.begin(&self.packing, sweep);
        self.bands.update(&self.config, sweep, self.entries_and_ends.entry_frames());
        self.handles.clear();
        let handle = |frame| self.frame_cache.handle(input, sweep, frame);
        self.handles.extend((0..sweep.frames.len()).map(handle));
        let config = self.config;
        let alive = (0..self.planes.len())
            .filter_map(|plane| level.run(Job { run: self, plane, input, sweep, updates }));
        let summary = Summary::of(&config, alive);
        Outcome {
            ends: self.entries_and_ends.finish(&self.packing, &self.templates, sweep.position),
            summary,
        }
    }

    /// Makes ready for a new run. Only what differs from the last plan is built again.
    fn set_plan(&mut self, plan: &Plan, templates: &[Frames]) {
        let (config, packing) = (&self.config, &self.packing);
        if self.plan.penalties != plan.penalties {
            self.plan.penalties = plan.penalties;
            self.recurrence = Recurrence::new(config, packing, plan.penalties);
        }
        if self.plan.groups != plan.groups {
            self.plan.groups.clone_from(&plan.groups);
            self.templates = plan.groups.concat();
            let bundles = Bundle::all(plan, templates, self.recurrence.reach);
            self.frame_cache = FrameCache::new(config, &bundles);
            let plane = |bundle: Bundle| {
                let column = || Column::new(packing, &bundle, self.recurrence.states);
                Plane {
                    padding_mask: padding_mask(packing, &bundle, templates),
                    distances: DistanceCache::new(config, &bundle, templates, &self.frame_cache),
                    kept: column(),
                    spare: [column(), column()],
                    bundle,
                }
            };
            self.planes = bundles.into_iter().map(plane).collect();
        }
    }
}

/// Takes one bundle through a sweep.
struct Job<'a, K, D: Distance> {
    run: &'a mut Run<K, D>,
    plane: usize,
    input: &'a Frames,
    sweep: &'a Sweep<'a>,
    updates: &'a mut u64,
}

impl<K: Key, D: Distance + Into<K>> WithSimd for Job<'_, K, D> {
    /// If the sweep is kept: the least score and earliest start of the paths that are alive.
    type Output = Option<(u64, u64)>;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> Self::Output {
        let Job { run, plane, input, sweep, updates } = self;
        let Run { config, packing, recurrence, entries_and_ends, handles, bands, .. } = run;
        let Plane { bundle, padding_mask, distances, kept, spare: [left, next] } =
            &mut run.planes[plane];
        let (mut left, mut next, packing) = (left, next, &{ *packing });
        let (count, reach, climbs) = (handles.len(), recurrence.reach, config.step.climbs_freely());
        // The most rows that a path climbs from one column to the next.
        let stride = if climbs { bundle.longest } else { reach };
        // The lowest row from which a path can still matter.
        let useful = |frame: usize| match sweep.finish {
            Finish::Keep => 0,
            _ => (bundle.shortest - 1)
                .saturating_sub((count - frame - usize::from(!climbs)).saturating_mul(stride)),
        };

        match (sweep.position, sweep.finish) {
            (0, _) => left.live = 0..0,
            (_, Finish::Trial) => left.copy(kept, bundle, useful(0).saturating_sub(reach)),
            _ => swap(left, kept),
        }
        let ties =
            packing.link_bits > 0 && (sweep.position > 0 || entries_and_ends.entry_frames() > 1);
        let no_entries: EntryRow<K> = [packing.no_path; _];
        let (mut entries, mut next_strip) = (no_entries, 0);
        for (frame, band) in bands.rows[..count].iter().enumerate() {
            if frame == next_strip {
                let start = StripStart::at(config, sweep, frame);
                left.enter_strip(simd, packing, bundle, start);
                next_strip = next_strip.saturating_add(start.safe_frames(packing));
                if let (0, Some(beam)) = (frame, sweep.beam) {
                    left.prune(simd, packing, (bundle, padding_mask), beam);
                }
            }
            let enters = entries_and_ends.write_entries(simd, packing, bundle, frame, &mut entries);

            let mut rows =
                if left.live.is_empty() { 0..0 } else { left.live.start..left.live.end + stride };
            if enters {
                rows = 0..rows.end.max(if climbs { stride } else { 1 });
            }
            rows.end = rows.end.min(band.end).min(bundle.longest);
            rows.start = rows.start.max(band.start).max(useful(frame)).min(rows.end);

            if !rows.is_empty() {
                left.clear_around(
                    simd,
                    packing,
                    bundle,
                    rows.start.saturating_sub(reach)..rows.end,
                );
                // A move's earlier points in this column may lie just under the first row.
                let measured = bundle.elements(&(rows.start.saturating_sub(reach - 1)..rows.end));
                let d = distances.at(simd, input, &handles[frame..], measured);
                let from = Sources { packing, bundle, left: &left.keys, size: left.size, d, ties };
                let entered = &if enters { &entries } else { &no_entries }[..MOST_MEMBERS];
                recurrence.apply(simd, &from, entered, &rows, &mut next.keys);
                entries_and_ends.collect_ends(packing, bundle, frame, &rows, &next.keys);
                *updates += bundle.points(&rows);
            }
            next.live = rows;
            swap(&mut left, &mut next);
        }
        if sweep.finish != Finish::Keep {
            return None;
        }
        swap(left, kept);
        kept.summarize(simd, packing, (bundle, padding_mask), sweep.position + count as u64 - 1)
    }
}
