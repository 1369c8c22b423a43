//! The `warpline` command. It parses arguments and prints results; the libraries do the work.
//!
//! Each module imports only from those above it in this table.
//!
//! | Module | Its job |
//! |---|---|
//! | `output` | Prints results, notes, progress and errors |
//! | `options` | Groups of flags that several commands share |
//! | `input` | Opens a recording that is named, or is `-` for standard input |
//! | `batch` | Runs a command over many files, on all the cores |
//! | `live` | Audio from a microphone or a pipe, and the program of `--exec` |
//! | `standalone` | Images, and the simulated board that listens by itself |
//! | `commands` | One file for each command |

mod batch;
mod commands;
mod input;
mod live;
mod options;
mod output;
mod standalone;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::output::{Failure, Output};

/// A speech recogniser that you teach in a minute, in any language.
#[derive(Parser)]
#[command(version, after_help = "Start with `warpline demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print each result as one line of JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Teach words: make a vocabulary, or add to one
    Enroll(commands::enroll::Args),
    /// List a vocabulary's words, remove one, or set its sensitivity
    Words(commands::words::Args),
    /// Print the words that are spoken in recordings
    Recognize(commands::recognize::Args),
    /// Find keywords in long recordings
    Spot(commands::spot::Args),
    /// Warp one recording or matrix onto another: the distance and the path
    Align(commands::align::Args),
    /// Print each word as it is spoken, from the microphone or a pipe
    Listen(commands::listen::Args),
    /// Measure accuracy on a list of recordings whose words are known
    Eval(commands::eval::Args),
    /// Tune a vocabulary to a new voice, from recordings with no transcript
    Adapt(commands::adapt::Args),
    /// Put a vocabulary and a grammar into an image, for a board that listens by itself
    Pack(commands::pack::Args),
    /// Write the array as Verilog: the bare core, or a board's whole design
    Verilog(commands::verilog::Args),
    /// Build a board's bitstream, and report its size and clock
    Synth(commands::synth::Args),
    /// Build a board's bitstream, and load it into the board
    Flash(commands::flash::Args),
    /// Simulate a board behind a pseudo-terminal, for `--engine serial:PORT`, or one that listens by itself
    #[cfg(unix)]
    Emulate(commands::emulate::Args),
    /// Hold an engine to the golden model on seeded random cases
    Verify(commands::verify::Args),
    /// Time each engine and algorithm, and list the boards' rates
    Bench(commands::bench::Args),
    /// Check which engines and FPGA tools this computer can run
    Doctor,
    /// Enrol and recognise some built-in synthetic speech
    Demo(commands::demo::Args),
    /// Print a script that completes warpline's commands and options in a shell
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let output = Output { json: cli.json };
    warpline::keep_templates_in(&warpline_sim::cache_dir().join("templates"));
    let result = match cli.command {
        Command::Enroll(args) => commands::enroll::run(args, output),
        Command::Words(args) => commands::words::run(args, output),
        Command::Recognize(args) => commands::recognize::run(args, output),
        Command::Spot(args) => commands::spot::run(args, output),
        Command::Align(args) => commands::align::run(args, output),
        Command::Listen(args) => commands::listen::run(args, output),
        Command::Eval(args) => commands::eval::run(args, output),
        Command::Adapt(args) => commands::adapt::run(args, output),
        Command::Pack(args) => commands::pack::run(args, output),
        Command::Verilog(args) => commands::verilog::run(args, output),
        Command::Synth(args) => commands::synth::run(args, output),
        Command::Flash(args) => commands::flash::run(args, output),
        #[cfg(unix)]
        Command::Emulate(args) => commands::emulate::run(args, output),
        Command::Verify(args) => commands::verify::run(args, output),
        Command::Bench(args) => commands::bench::run(args, output),
        Command::Doctor => commands::doctor::run(output),
        Command::Demo(args) => commands::demo::run(args, output),
        Command::Completions(args) => commands::completions::run(args, Cli::command()),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
