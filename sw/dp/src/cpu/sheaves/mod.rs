//! A faster run for the commonest work: the `bridle` step with no window, on AVX2 or AVX-512.
//!
//! A *sheaf* is a bundle with one template in each lane, so each of its rows is one vector of keys.
//! Its distances are computed as they are needed and never stored, and it goes through a whole
//! sweep while it is in the processor's fastest cache. `run.rs` does everything else, with the
//! same results.
//!
//! | File | Holds |
//! |---|---|
//! | `rows` | The templates' frames, and their distances |
//! | `kernel` | The recurrence |
//! | `sheaf` | One sheaf's way through a sweep |

mod kernel;
mod rows;
mod sheaf;

use pulp::x86::{V3, V4};
use pulp::{Arch, Simd, WithSimd};
use warpline_spec::{Config, Metric, Step};

use self::kernel::{Constants, REACH};
use self::rows::{FEATURES, Halves, SumsDifferences, halves};
use self::sheaf::{Alive, Shared, Sheaf};
use super::bundle::{Bundle, OVERHEAD_ELEMENTS};
use super::column::Column;
use super::entries_and_ends::EntriesAndEnds;
use super::instruction_set::InstructionSet;
use super::key::Packing;
use crate::{Finish, Frames, Outcome, Summary, Sweep};

/// A run in sheaves, at an instruction set that can do one.
pub enum Sheaves {
    Avx2(SheafRun<V3>),
    Avx512(SheafRun<V4>),
}

impl Sheaves {
    /// `None` if the processor or the array is of another kind.
    pub fn new(config: &Config, level: InstructionSet) -> Option<Sheaves> {
        let suits = (config.step, config.metric) == (Step::Bridle, Metric::L1)
            && config.lanes <= FEATURES
            && config.max_feature() <= u8::MAX.into()
            && Packing::<u32>::fits(config);
        match level.arch() {
            Arch::V3(simd) if suits => Some(Sheaves::Avx2(SheafRun::new(simd, config))),
            Arch::V4(simd) if suits => Some(Sheaves::Avx512(SheafRun::new(simd, config))),
            _ => None,
        }
    }

    /// `None` for every sweep of a run that it leaves to `run.rs`.
    pub fn sweep(
        &mut self,
        templates: &[Frames],
        input: &Frames,
        sweep: &Sweep,
        updates: &mut u64,
    ) -> Option<Outcome> {
        match self {
            Sheaves::Avx2(run) => run.sweep(templates, input, sweep, updates),
            Sheaves::Avx512(run) => run.sweep(templates, input, sweep, updates),
        }
    }
}

/// One run, in sheaves.
pub struct SheafRun<V: Simd> {
    simd: V,
    config: Config,
    packing: Packing<u32>,
    has_the_run: bool,
    /// The groups that the sheaves were made for, and the same one after another.
    groups: Vec<Vec<usize>>,
    templates: Vec<usize>,
    /// Empty if they would be mostly padding.
    sheaves: Vec<Sheaf<V>>,
    /// A trial's copy of one sheaf's column.
    scratch: Option<Column<u32>>,
    /// The rest is about the present sweep.
    entries_and_ends: EntriesAndEnds<u32>,
    inputs: Vec<Halves>,
    room: Vec<V::u32s>,
}

impl<V: SumsDifferences> SheafRun<V> {
    fn new(simd: V, config: &Config) -> SheafRun<V> {
        SheafRun {
            simd,
            config: *config,
            packing: Packing::new(config),
            has_the_run: false,
            groups: Vec::new(),
            templates: Vec::new(),
            sheaves: Vec::new(),
            scratch: None,
            entries_and_ends: EntriesAndEnds::new(),
            inputs: Vec::new(),
            room: Vec::new(),
        }
    }

    /// Makes ready for the run that `sweep` begins, or returns false if `run.rs` would be faster.
    /// That one visits only the rows that a window or a beam leaves, and its cache of distances
    /// serves the many short runs that enter only at their first frame.
    fn begin(&mut self, templates: &[Frames], sweep: &Sweep) -> bool {
        let is_anchored =
            sweep.finish == Finish::Close && sweep.entries.iter().all(|entry| entry.frame == 0);
        if is_anchored || sweep.plan.window.is_some() || sweep.beam.is_some() {
            return false;
        }
        if self.groups != sweep.plan.groups {
            self.groups.clone_from(&sweep.plan.groups);
            self.templates = self.groups.concat();
            let mut bundles = Bundle::all_of_width(sweep.plan, templates, REACH, V::U32_LANES);
            let elements: usize = bundles.iter().map(|b| b.width() * b.longest).sum();
            let frames: usize = self.templates.iter().map(|&index| templates[index].len()).sum();
            if elements > 2 * frames + OVERHEAD_ELEMENTS {
                bundles.clear();
            }
            let longest = bundles.iter().max_by_key(|bundle| bundle.longest);
            self.scratch = longest.map(|bundle| Column::new(&self.packing, bundle, 1));
            let sheaf = |bundle| Sheaf::new(self.simd, &self.packing, bundle, templates);
            self.sheaves = bundles.into_iter().map(sheaf).collect();
        }
        self.sheaves.iter_mut().for_each(|sheaf| sheaf.clear(&self.packing));
        !self.sheaves.is_empty()
    }

    fn sweep(
        &mut self,
        templates: &[Frames],
        input: &Frames,
        sweep: &Sweep,
        updates: &mut u64,
    ) -> Option<Outcome> {
        if sweep.position == 0 {
            self.has_the_run = self.begin(templates, sweep);
        }
        let (simd, constants) = (self.simd, self.constants(sweep));
        let scratch = self.scratch.as_mut().filter(|_| self.has_the_run)?;
        self.entries_and_ends.begin(&self.packing, sweep);
        self.inputs.clear();
        let frames = (0..sweep.frames.len()).map(|frame| input.frame(sweep.input_index(frame)));
        self.inputs.extend(frames.map(halves));
        self.room.resize(2 * self.inputs.len(), simd.splat_u32s(0));
        let (entries, ends) = self.room.split_at_mut(self.inputs.len());
        let shared = Shared {
            simd,
            config: &self.config,
            packing: &self.packing,
            constants,
            sweep,
            inputs: &self.inputs,
            enter_alike: self.entries_and_ends.enter_alike(),
            entries_and_ends: &mut self.entries_and_ends,
            entries,
            ends,
            updates,
        };
        let alive = simd.vectorize(Job { sheaves: &mut self.sheaves, shared, scratch });
        Some(Outcome {
            ends: self.entries_and_ends.finish(&self.packing, &self.templates, sweep.position),
            summary: Summary::of(&self.config, alive.into_iter()),
        })
    }

    fn constants(&self, sweep: &Sweep) -> Constants {
        let (packing, penalties) = (&self.packing, sweep.plan.penalties);
        Constants {
            shift: packing.shift,
            tie_bit: if packing.link_bits > 0 { packing.tie_bit } else { 0 },
            no_path: packing.no_path,
            skip_penalty: packing.amount(penalties.skip.into()),
            repeat_penalty: packing.amount(penalties.repeat.into()),
        }
    }
}

/// Takes every sheaf through a sweep. A job for each sheaf would be slower.
struct Job<'a, V: Simd> {
    sheaves: &'a mut [Sheaf<V>],
    shared: Shared<'a, V>,
    scratch: &'a mut Column<u32>,
}

impl<V: SumsDifferences> WithSimd for Job<'_, V> {
    type Output = Option<Alive>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) -> Option<Alive> {
        let mut alive: Option<Alive> = None;
        for sheaf in self.sheaves {
            if let Some((best, oldest)) = sheaf.sweep(&mut self.shared, self.scratch) {
                let so_far = alive.unwrap_or((best, oldest));
                alive = Some((so_far.0.min(best), so_far.1.min(oldest)));
            }
        }
        alive
    }
}
