//! The options that choose an engine, and the making of it.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use warpline_dp::{Checked, Cpu, Engine, Golden};
use warpline_driver::{Driver, Port, SerialSession};
use warpline_sim::{Model, Simulator, Trace};
use warpline_spec::{Config, Step};

use super::values::one_of;
use crate::output::{Failure, note};

/// The value of `--engine`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    Golden,
    #[default]
    Cpu,
    Sim,
    /// A board, on this port.
    Serial(String),
}

impl FromStr for EngineKind {
    type Err = String;

    fn from_str(name: &str) -> Result<EngineKind, String> {
        match name {
            "golden" => Ok(EngineKind::Golden),
            "cpu" => Ok(EngineKind::Cpu),
            "sim" => Ok(EngineKind::Sim),
            _ => match name.strip_prefix("serial:") {
                Some(port) if !port.is_empty() => Ok(EngineKind::Serial(port.into())),
                _ => Err("use golden, cpu, sim or serial:PORT, as in serial:/dev/ttyUSB1".into()),
            },
        }
    }
}

impl Display for EngineKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            EngineKind::Golden => f.write_str("golden"),
            EngineKind::Cpu => f.write_str("cpu"),
            EngineKind::Sim => f.write_str("sim"),
            EngineKind::Serial(port) => write!(f, "serial:{port}"),
        }
    }
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Engine")]
pub struct EngineArgs {
    /// What does the matching: cpu, sim (the array, in Verilator), serial:PORT (a board) or
    /// golden (the reference)
    #[arg(long, value_name = "E", default_value = "cpu")]
    pub engine: EngineKind,
    /// The DP recurrence [default: the algorithm's own, or the board's]
    #[arg(long, value_name = "S", value_parser = one_of(Step::ALL))]
    pub step: Option<Step>,
    /// Also run the golden model, and fail on the first score that differs
    #[arg(long)]
    pub check: bool,
    /// Write a waveform of the simulated array
    #[arg(long, value_name = "FILE.vcd")]
    pub trace: Option<PathBuf>,
    /// Clocks to put in the waveform; each takes about 2 kB
    #[arg(long, value_name = "N", default_value_t = 50_000, requires = "trace")]
    pub trace_cycles: u64,
    /// Cells in the array [default: 8]
    #[arg(long, value_name = "N")]
    pub cells: Option<usize>,
    /// Frames in each of the array's memories [default: enough]
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Bits in a score [default: 20]
    #[arg(long, value_name = "N")]
    pub score_bits: Option<usize>,
    /// Bits in a word link, or 0 for none [default: 10]
    #[arg(long, value_name = "N")]
    pub link_bits: Option<usize>,
}

impl EngineArgs {
    /// The step asked for, or else `default`. Myers's step has two forms, which differ in the
    /// axis that the template is on. Asking for it gives the form that `default` has.
    pub fn step_for(&self, default: Step) -> Step {
        match (self.step, default) {
            (None, _) | (Some(Step::MyersEq10), Step::MyersEq10Transposed) => default,
            (Some(step), _) => step,
        }
    }

    /// Whether the engine is the hardware array, real or simulated.
    pub fn on_array(&self) -> bool {
        !matches!(self.engine, EngineKind::Cpu | EngineKind::Golden)
    }

    /// Whether several can run at once. There is one board, and one waveform.
    pub fn can_run_in_parallel(&self) -> bool {
        !matches!(self.engine, EngineKind::Serial(_)) && self.trace.is_none()
    }

    /// Makes the engine. The flags override what `config` says.
    /// `frames` says how many frames the work needs of either memory, if that matters.
    pub fn open(
        &self,
        mut config: Config,
        frames: impl FnOnce() -> Result<usize, Failure>,
    ) -> Result<Box<dyn Engine>, Failure> {
        if self.trace.is_some() && self.engine != EngineKind::Sim {
            return Err(Failure::usage(
                "only the simulator has a waveform to trace\n  help: add `--engine sim`",
            ));
        }
        config.step = self.step_for(config.step);
        config.cells = self.cells.unwrap_or(config.cells);
        config.score_bits = self.score_bits.unwrap_or(config.score_bits);
        config.link_bits = self.link_bits.unwrap_or(config.link_bits);
        config.depth = match (self.depth, &self.engine) {
            (Some(depth), _) => depth,
            // Powers of two keep the cached models few. The margin is for input frames.
            (None, EngineKind::Sim) => (frames()?.min(Config::MAX_DEPTH) + 1024)
                .next_power_of_two()
                .clamp(config.depth, Config::MAX_DEPTH),
            (None, _) => Config::MAX_DEPTH,
        };
        config.column_depth = config.depth;
        config.validate().map_err(Failure::usage)?;
        let engine: Box<dyn Engine> = match &self.engine {
            EngineKind::Golden => Box::new(Golden::new(config)?),
            EngineKind::Cpu => Box::new(Cpu::new(config)?),
            EngineKind::Sim => Box::new(Driver::connect(self.simulator(&config)?)?),
            EngineKind::Serial(port) => Box::new(self.board(port)?),
        };
        Ok(if self.check { Box::new(Checked::new(engine)?) } else { engine })
    }

    /// Connects to a board. Its array was fixed when it was built, so the flags must agree.
    fn board(&self, port: &str) -> Result<Driver<SerialSession<Port>>, Failure> {
        let board = Driver::connect(SerialSession::open(Port::open(port)?)?)?;
        let built = board.config();
        agree(port, "--step", self.step, built.step)?;
        agree(port, "--cells", self.cells, built.all_cells())?;
        agree(port, "--depth", self.depth, built.depth)?;
        agree(port, "--score-bits", self.score_bits, built.score_bits)?;
        agree(port, "--link-bits", self.link_bits, built.link_bits)?;
        Ok(board)
    }

    fn simulator(&self, config: &Config) -> Result<Simulator, Failure> {
        let trace = self.trace.clone().map(|path| Trace { path, cycles: self.trace_cycles });
        let model = Model::find(config, trace.is_some())?;
        if !model.is_built() {
            note(format_args!("Building the array with Verilator, once: {config}"));
        }
        let simulator = Simulator::new(&model, trace.as_ref())?;
        if let Some(Trace { path, cycles }) = trace {
            note(format_args!(
                "Tracing the first {cycles} clocks to {}; --trace-cycles changes that",
                path.display()
            ));
        }
        Ok(simulator)
    }
}

/// Checks that a flag, if it was given, has the value that the board was built with.
fn agree<T: Display + PartialEq>(
    port: &str,
    option: &str,
    asked: Option<T>,
    built: T,
) -> Result<(), Failure> {
    match asked {
        Some(asked) if asked != built => Err(Failure::new(
            format!("{port}: the board was built with {option} {built}, not {asked}"),
            format!(
                "leave out {option}, or load the board again: `warpline flash {option} {asked}`"
            ),
        )),
        _ => Ok(()),
    }
}
