//! `warpline flash` loads a bitstream into a board.

use std::path::PathBuf;

use warpline_boards::Tool;

use super::synth;
use crate::options::{DesignArgs, boards};
use crate::output::{Failure, Output, note};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "B", help = boards())]
    board: String,
    /// Load this file, which `synth` made, and build nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["output", "seed", "DesignArgs"])]
    bitstream: Option<PathBuf>,
    /// The folder to build in [default: one in warpline's cache]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Chooses the placement
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u16,
    /// More options for openFPGALoader, such as --write-flash
    #[arg(last = true, value_name = "OPTION")]
    loader: Vec<String>,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let design = args.design.design(&args.board)?;
    let board = design.board();
    // If the loader is missing, say so now and not after minutes of building.
    Tool::OpenFpgaLoader.find()?;
    let bitstream = match args.bitstream {
        Some(bitstream) => bitstream,
        None => {
            let cached = warpline_sim::cache_dir().join("boards").join(&board.name);
            synth::build(&design, &args.output.unwrap_or(cached), args.seed, output)?
        }
    };
    warpline_boards::flash(board, &bitstream, &args.loader)?;
    note("Loaded. Check it with `warpline demo --engine serial:PORT`.");
    Ok(())
}
