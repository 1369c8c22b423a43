//! `warpline verify` compares an engine with the golden model on random cases.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde_json::{Map, Value, json};
use warpline_dp::{Cpu, Engine, Error};
use warpline_driver::{Driver, Port, SerialSession};
use warpline_sim::{Model, Simulator, Trace};
use warpline_spec::Config;
use warpline_testbench::{self as testbench, Campaign, Case, Corner, Report, Subject, Tally};

use crate::options::{DesignArgs, EngineKind, boards};
use crate::output::{Failure, Output, note, plural};

/// More than any case takes.
const TRACED_CYCLES: u64 = 1_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// Chooses the cases, and the random arrays
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many cases to run
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,
    /// The number of the first case
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u32,
    /// What to test: sim (the array, in Verilator), cpu or serial:PORT (a board)
    #[arg(long, value_name = "E", default_value = "cpu")]
    engine: EngineKind,
    /// Simulate the failing case, or else the first, and write its waveform
    #[arg(long, value_name = "FILE.vcd")]
    trace: Option<PathBuf>,
    /// Simulate this warpline_core.v, in place of the generated one; repeat its options
    #[arg(long, value_name = "FILE.v")]
    verilog: Option<PathBuf>,
    #[arg(long, value_name = "B", help = boards() + ": test its array alone")]
    board: Option<String>,
    #[command(flatten)]
    design: DesignArgs,
}

impl Args {
    /// One array if the options or the board fix it, and otherwise many.
    fn arrays(&self) -> Result<Vec<Config>, Failure> {
        let is_chosen = !self.design.options().is_empty() || self.board.is_some();
        let refuse = |message| Err(Failure::usage(message));
        Ok(match (&self.engine, &self.board) {
            (EngineKind::Golden, _) => {
                return refuse(
                    "the golden model is the judge\n  help: use `--engine sim` or `cpu`",
                );
            }
            (EngineKind::Cpu | EngineKind::Serial(_), _) if self.verilog.is_some() => {
                return refuse(
                    "only the simulator can run a Verilog file\n  help: add `--engine sim`",
                );
            }
            (EngineKind::Serial(_), _) if is_chosen => {
                return refuse(
                    "a board reports its own array\n  help: leave out the array's options",
                );
            }
            (EngineKind::Serial(port), _) => vec![*connect(port)?.config()],
            (_, Some(board)) => vec![*self.design.design(board)?.config()],
            _ if is_chosen || self.verilog.is_some() => vec![self.design.config()?],
            _ => testbench::arrays(self.seed),
        })
    }

    fn model(&self, config: &Config, traced: bool) -> Result<Model, warpline_sim::Error> {
        let model = match &self.verilog {
            Some(path) => Model::from_file(config, path, traced)?,
            None => Model::find(config, traced)?,
        };
        if !model.is_built() {
            note(format_args!("Building the array with Verilator, once: {config}"));
        }
        Ok(model)
    }

    fn write_waveform(&self, config: &Config, cases: &[Case]) -> Result<(), Failure> {
        let Some(path) = &self.trace else { return Ok(()) };
        let trace = Trace { path: path.clone(), cycles: TRACED_CYCLES };
        let mut sim = Driver::connect(Simulator::new(&self.model(config, true)?, Some(&trace))?)?;
        for case in cases {
            testbench::lock_step(&mut sim, case, &mut Tally::default())?;
        }
        note(format_args!("Wrote the waveform {}", path.display()));
        Ok(())
    }

    /// The command that finds the failure again, and writes its waveform.
    fn replay(&self, failure: &testbench::Failure) -> String {
        let (first, end) = (failure.numbers.start, failure.numbers.end);
        let mut words = vec![format!("warpline verify --engine {}", self.engine)];
        words.push(format!("--seed {} --first {first} --cases {}", self.seed, end - first));
        words.extend(
            self.verilog.iter().map(|path| format!("--verilog {}", quoted(path.display()))),
        );
        words.extend(self.board.iter().map(|board| format!("--board {}", quoted(board))));
        words.extend(self.design.options());
        words.push(format!("--trace case-{}.vcd", end - 1));
        words.join(" ")
    }
}

fn quoted(text: impl ToString) -> String {
    let text = text.to_string();
    match text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

fn connect(port: &str) -> Result<Driver<SerialSession<Port>>, Error> {
    Driver::connect(SerialSession::open(Port::open(port)?)?)
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let first = u64::from(args.first);
    let cases = first..first + u64::from(args.cases);
    let campaign = Campaign { seed: args.seed, cases, arrays: args.arrays()? };
    let models = Mutex::new(HashMap::new());
    let open = |config: &Config| -> Result<Box<dyn Subject>, Error> {
        Ok(match &args.engine {
            EngineKind::Serial(port) => Box::new(connect(port)?),
            EngineKind::Sim => {
                let mut models = models.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
                if !models.contains_key(config) {
                    models.insert(*config, Arc::new(args.model(config, false)?));
                }
                let model = models[config].clone();
                drop(models);
                Box::new(Driver::connect(Simulator::new(&model, None)?)?)
            }
            EngineKind::Cpu => Box::new(Cpu::new(*config)?),
            EngineKind::Golden => unreachable!("`arrays` refuses the golden model"),
        })
    };
    let threads = match args.engine {
        EngineKind::Serial(_) => 1,
        EngineKind::Sim | EngineKind::Cpu | EngineKind::Golden => {
            std::thread::available_parallelism().map_or(1, usize::from)
        }
    };
    let progress = |done| {
        if io::stderr().is_terminal() {
            write!(io::stderr(), "{done} of {} cases\r", args.cases).ok();
        }
    };
    let report = campaign.run(threads, &open, &progress)?;
    print(&args, &report, output)?;
    match &report.failure {
        Some(failure) => {
            note(format_args!("error: {}", explain(&args, failure)));
            args.write_waveform(&failure.config, &failure.cases)?;
            Err(Failure::Reported)
        }
        None => {
            let (config, case) = campaign.case(first);
            args.write_waveform(&config, &[case])
        }
    }
}

fn explain(args: &Args, failure: &testbench::Failure) -> String {
    let case = match &failure.cases[..] {
        [case] => format!("The case, shrunk:\n{case}"),
        _ => "It passes by itself, so it depends on the cases before it, or on chance.\n".into(),
    };
    format!(
        "{} differs from the golden model in case {}\n  array: {}\n  first difference: {}\n\
         {case}  help: replay it, with a waveform: {}",
        args.engine,
        failure.numbers.end - 1,
        failure.config,
        failure.difference,
        args.replay(failure)
    )
}

fn print(
    args: &Args,
    Report { tally, failure, .. }: &Report,
    output: Output,
) -> Result<(), Failure> {
    let corners = Corner::ALL.iter().map(|&corner| (corner.name(), tally.reached(corner)));
    let mut value = json!({
        "engine": args.engine.to_string(),
        "seed": args.seed,
        "cases": tally.cases,
        "scores_compared": tally.scores,
        "mismatches": u8::from(failure.is_some()),
        "corners": corners.clone().map(|(name, count)| (name.into(), count.into())).collect::<Map<_, Value>>(),
    });
    if let Some(failure) = failure {
        value["difference"] = failure.difference.clone().into();
        value["replay"] = args.replay(failure).into();
    }
    let mut text = format!(
        "{}: {}, {} scores compared with the golden model, {}\nCases that reached each corner:",
        args.engine,
        plural(tally.cases as usize, "case"),
        tally.scores,
        if failure.is_some() { "stopped at a mismatch" } else { "no mismatch" }
    );
    for (name, count) in corners {
        text += &format!("\n  {:<20} {count:>7}", name.replace('_', " "));
    }
    if args.engine == EngineKind::Cpu {
        text += "\nThat was the software engine. `--engine sim` tests the array's Verilog.";
    }
    output.result(&value, text)
}
