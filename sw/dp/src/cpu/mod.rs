//! The engine that needs no other program.
//!
//! In a step's network a column depends only on the column before it, so a whole column
//! can be computed in vectors, for every step and window alike. The code is written once
//! against `pulp`'s generic vectors, which compiles it for each instruction set.
//!
//! | File | Holds |
//! |---|---|
//! | `level` | The instruction sets, and the choice between them |
//! | `key`, `vector` | A path in one integer, and vectors of those |
//! | `bundle` | Which template frame has which place in a column |
//! | `distances`, `memory` | d for a column, and the recent columns of it |
//! | `column` | The paths of a column, and what happens to them between strips |
//! | `recurrence`, `fused` | One column from the last: for any step, and for the common ones |
//! | `borders` | The entries and the ends |
//! | `run` | The sweep |
//! | `nearest` | The same distances, for [`Nearest`](crate::Nearest) |

mod borders;
mod bundle;
mod column;
mod distances;
mod fused;
mod key;
mod level;
mod memory;
mod nearest;
mod recurrence;
mod run;
mod vector;

use warpline_spec::Config;

use self::key::Packing;
use self::level::Level;
pub(crate) use self::nearest::NearestBytes;
use self::run::Run;
use crate::{Capabilities, Contract, Engine, Error, Frames, Outcome, Sweep, Work};

/// The software engine.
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
    level: Level,
    run: AnyRun,
    cell_updates: u64,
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
    /// A software engine that behaves as the array `config`, at this processor's best level.
    pub fn new(config: Config) -> Result<Cpu, Error> {
        Cpu::with(config, Level::best())
    }

    /// The same without run-time choice of instructions, as on a processor that has none.
    pub fn portable(config: Config) -> Result<Cpu, Error> {
        Cpu::with(config, Level::PORTABLE)
    }

    /// The SIMD levels that this processor can run, widest first. They are among `avx512`,
    /// `avx2`, `neon` and `simd128`, and the last is always `portable`.
    pub fn levels() -> Vec<&'static str> {
        Level::all().into_iter().map(Level::name).collect()
    }

    /// An engine at one of [`Cpu::levels`]. Every level gives the same outcomes.
    pub fn at_level(config: Config, level: &str) -> Result<Cpu, Error> {
        let found = Level::all().into_iter().find(|known| known.name() == level);
        Cpu::with(config, found.ok_or(Error::Misuse("this processor has no such SIMD level"))?)
    }

    /// The SIMD level that this engine runs at.
    pub fn level(&self) -> &'static str {
        self.level.name()
    }

    fn with(config: Config, level: Level) -> Result<Cpu, Error> {
        let contract = Contract::new(config)?.with_beam();
        Ok(Cpu { contract, level, run: AnyRun::new(&config), cell_updates: 0 })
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
            self.run = AnyRun::new(self.contract.config());
        }
        Ok(())
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        self.contract.admit(input, sweeps)?;
        let (templates, updates) = (self.contract.templates(), &mut self.cell_updates);
        let outcomes = sweeps.iter().map(|sweep| match &mut self.run {
            AnyRun::Bytes(run) => run.sweep(self.level, templates, input, sweep, updates),
            AnyRun::Narrow(run) => run.sweep(self.level, templates, input, sweep, updates),
            AnyRun::Wide(run) => run.sweep(self.level, templates, input, sweep, updates),
        });
        Ok(outcomes.collect())
    }

    fn work(&self) -> Work {
        Work { cell_updates: self.cell_updates, cycles: None }
    }
}
