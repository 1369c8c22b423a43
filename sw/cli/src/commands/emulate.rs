//! `warpline emulate` simulates a board behind a pseudo-terminal.

use serde_json::json;
use warpline_sim::{Emulator, Noise, Terminal};

use crate::options::{DesignArgs, boards};
use crate::output::{Failure, Output, note};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "B", help = boards())]
    board: String,
    /// Flip, drop or repeat one byte in N, in both directions
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    damage: Option<u32>,
    /// Chooses the damaged bytes
    #[arg(long, value_name = "N", default_value_t = 1, requires = "damage")]
    seed: u64,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let design = args.design.design(&args.board)?;
    let mut emulator = Emulator::new(&design, || note("Building the board with Verilator, once"))?;
    emulator.set_noise(Noise { seed: args.seed, one_in: args.damage.unwrap_or(0) });
    let terminal = Terminal::open()?;
    let port = terminal.path();
    output.result(&json!({ "port": port }), port)?;
    note(format_args!("Emulating {}: {}", design.board().name, design.config()));
    note(format_args!("Use it with `--engine serial:{port}`. Ctrl-C stops it."));
    match terminal.serve(&mut emulator)? {}
}
