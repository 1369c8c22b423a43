//! The CPU engine: DTW in SIMD instructions, with the same results as the array.
//!
//! A *column* is g(i, j) for one input frame i and every template frame j. Each step can be
//! rewritten so that a column depends only on the column before it, as
//! [`warpline_spec::column_form`] explains. So a whole column is computed in vectors, for every step
//! and window alike. The code is written once against `pulp`'s generic vectors, and compiled
//! for each instruction set.
//!
//! To fill the vectors, templates of similar length are interleaved into a *bundle*. A bundle's
//! column is one array, and each *element* of it belongs to one frame of one template.
//!
//! Read the files in this order:
//!
//! | File | Holds |
//! |---|---|
//! | `instruction_set` | The instruction sets, and the choice between them |
//! | `key`, `vector` | A path packed into one integer, and vectors of those |
//! | `bundle` | Which element of a column belongs to which template frame |
//! | `distances`, `cache` | d(i, j) for a column, and a cache of recent columns |
//! | `column` | The paths of a column, and what happens to them between strips |
//! | `recurrence`, `fused` | One column from the last: for any step, and faster for common ones |
//! | `entries_and_ends` | Where words begin and end |
//! | `run` | The loop over a sweep's frames |
//! | `sheaves` | A faster run for the `bridle` step, on x86-64 alone |
//! | `nearest` | The same distance code, used for [`Nearest`](crate::Nearest) |

mod bundle;
mod cache;
mod column;
mod distances;
mod entries_and_ends;
mod fused;
mod instruction_set;
mod key;
mod nearest;
mod recurrence;
mod run;
#[cfg(target_arch = "x86_64")]
mod sheaves;
mod vector;

use warpline_spec::Config;

pub(crate) use self::instruction_set::InstructionSet;
use self::key::Packing;
pub(crate) use self::nearest::NearestBytes;
use self::run::Run;
use crate::{Capabilities, Contract, Engine, Error, Frames, Outcome, Sweep, Work};

/// The engine for everyday use: fast, and in need of no simulator or board.
///
/// ```
/// use warpline_dp::Cpu;
/// use warpline_spec::{Config, Step};
///
/// let config = Config::new(Step::Bridle);
/// assert_eq!(Cpu::new(config)?.level(), Cpu::levels()[0]);
/// assert_eq!(Cpu::at_level(config, "portable")?.level(), "portable");
/// # Ok::<(), warpline_dp::Error>(())
/// ```
pub struct Cpu {
    contract: Contract,
    level: InstructionSet,
    runs: Runs,
    cell_updates: u64,
}

/// The ways to do a run with the templates that are loaded.
struct Runs {
    general: AnyRun,
    #[cfg(target_arch = "x86_64")]
    sheaves: Option<sheaves::Sheaves>,
}

impl Runs {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn new(config: &Config, level: InstructionSet) -> Runs {
        Runs {
            general: AnyRun::new(config),
            #[cfg(target_arch = "x86_64")]
            sheaves: sheaves::Sheaves::new(config, level),
        }
    }
}

/// Paths and distances are held in the narrowest integers that they fit, which are fastest.
enum AnyRun {
    Bytes(Run<u32, u8>),
    Narrow(Run<u32, u32>),
    Wide(Run<u64, u32>),
}

impl AnyRun {
    fn new(config: &Config) -> AnyRun {
        match (Packing::<u32>::fits(config), distances::fit_bytes(config)) {
            (true, true) => AnyRun::Bytes(Run::new(config)),
            (true, false) => AnyRun::Narrow(Run::new(config)),
            (false, _) => AnyRun::Wide(Run::new(config)),
        }
    }
}

impl Cpu {
    /// An engine that gives the results of the array `config`, with the widest SIMD instructions
    /// that this processor has.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if a size in `config` is out of range.
    pub fn new(config: Config) -> Result<Cpu, Error> {
        Cpu::with(config, InstructionSet::best())
    }

    /// An engine that uses only the instructions that every processor of the target has.
    ///
    /// # Errors
    ///
    /// As [`Cpu::new`].
    pub fn portable(config: Config) -> Result<Cpu, Error> {
        Cpu::with(config, InstructionSet::PORTABLE)
    }

    /// The SIMD levels that this processor can run, widest first. They are among `avx512`,
    /// `avx2`, `neon` and `simd128`, and the last is always `portable`.
    pub fn levels() -> Vec<&'static str> {
        InstructionSet::all().into_iter().map(InstructionSet::name).collect()
    }

    /// An engine at one of [`Cpu::levels`]. Every level gives the same outcomes.
    ///
    /// # Errors
    ///
    /// [`Error::Misuse`] if this processor cannot run `level`, and otherwise as [`Cpu::new`].
    pub fn at_level(config: Config, level: &str) -> Result<Cpu, Error> {
        let found = InstructionSet::all().into_iter().find(|known| known.name() == level);
        Cpu::with(config, found.ok_or(Error::Misuse("this processor has no such SIMD level"))?)
    }

    /// The SIMD level that this engine runs at.
    pub fn level(&self) -> &'static str {
        self.level.name()
    }

    fn with(config: Config, level: InstructionSet) -> Result<Cpu, Error> {
        let contract = Contract::new(config)?.with_beam();
        Ok(Cpu { contract, level, runs: Runs::new(&config, level), cell_updates: 0 })
    }
}

impl Engine for Cpu {
    fn name(&self) -> &str {
        "cpu"
    }

    fn config(&self) -> &Config {
        self.contract.config()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::SOFTWARE
    }

    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        if self.contract.load(templates)? {
            self.runs = Runs::new(self.contract.config(), self.level);
        }
        Ok(())
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        self.contract.admit(input, sweeps)?;
        let (templates, updates) = (self.contract.templates(), &mut self.cell_updates);
        let outcomes = sweeps.iter().map(|sweep| {
            #[cfg(target_arch = "x86_64")]
            if let Some(sheaves) = &mut self.runs.sheaves
                && let Some(outcome) = sheaves.sweep(templates, input, sweep, updates)
            {
                return outcome;
            }
            match &mut self.runs.general {
                AnyRun::Bytes(run) => run.sweep(self.level, templates, input, sweep, updates),
                AnyRun::Narrow(run) => run.sweep(self.level, templates, input, sweep, updates),
                AnyRun::Wide(run) => run.sweep(self.level, templates, input, sweep, updates),
            }
        });
        Ok(outcomes.collect())
    }

    fn work(&self) -> Work {
        Work { cell_updates: self.cell_updates, cycles: None }
    }
}
