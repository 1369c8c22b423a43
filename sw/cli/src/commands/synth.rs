//! `warpline synth` builds a board's bitstream.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;
use warpline_boards::{Design, Flow, Usage};

use crate::options::{DesignArgs, boards};
use crate::output::{Failure, Output, note};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "B", help = boards())]
    board: String,
    /// The folder for the bitstream, the sources and the logs
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Chooses the placement
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u16,
    #[command(flatten)]
    design: DesignArgs,
}

/// Builds the bitstream in `folder`, reports on it, and returns its path.
pub fn build(
    design: &Design,
    folder: &Path,
    seed: u16,
    output: Output,
) -> Result<PathBuf, Failure> {
    let (board, start) = (design.board(), Instant::now());
    note(format_args!("Building for {}, which takes minutes: {}", board.name, design.config()));
    let flow = Flow { seed: seed.into(), ..design.flow(folder) };
    let report =
        flow.build(&mut |stage| note(format_args!("{:4} s  {stage}", start.elapsed().as_secs())))?;

    let bitstream = flow.bitstream().display().to_string();
    let (cells, frames) = (design.config().all_cells(), design.template_frames());
    let share = |usage: Usage| format!("{} of {}", usage.used, usage.available);
    let mut lines = vec![
        format!("bitstream    {bitstream}"),
        format!("array        {cells} cells, {frames} template frames"),
        format!(
            "clock        {} MHz; routed for up to {} MHz",
            design.clock_mhz(),
            report.fmax_mhz
        ),
        format!("logic cells  {}", share(report.logic)),
        format!("block RAMs   {}", share(report.block_ram)),
    ];
    lines.extend(
        (report.spram.available > 0).then(|| format!("SPRAMs       {}", share(report.spram))),
    );
    let result = json!({
        "board": board.name,
        "part": board.part.name(),
        "bitstream": bitstream,
        "cells": cells,
        "chains": design.config().chains,
        "template_frames": frames,
        "baud": board.baud,
        "clock_mhz": design.clock_mhz(),
        "fmax_mhz": report.fmax_mhz,
        "logic_cells": report.logic.used,
        "logic_cells_available": report.logic.available,
        "block_rams": report.block_ram.used,
        "block_rams_available": report.block_ram.available,
        "sprams": report.spram.used,
        "sprams_available": report.spram.available,
    });
    output.result(&result, lines.join("\n"))?;
    Ok(flow.bitstream())
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    build(&args.design.design(&args.board)?, &args.output, args.seed, output).map(drop)
}
