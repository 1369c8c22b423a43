//! `warpline verilog` writes the array as Verilog.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use warpline_spec::Config;

use crate::options::{DesignArgs, boards};
use crate::output::{Failure, Output};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "B", help = boards() + " [default: the bare core]")]
    board: Option<String>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    design: DesignArgs,
}

fn write_core(config: &Config, folder: &Path) -> Result<PathBuf, Failure> {
    let (verilog, path) = (warpline_hw::core_verilog(config)?, folder.join("warpline_core.v"));
    match fs::create_dir_all(folder).and_then(|()| fs::write(&path, verilog)) {
        Ok(()) => Ok(path),
        Err(source) => Err(warpline_boards::Error::Write { path, source }.into()),
    }
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let paths = match &args.board {
        Some(board) => args.design.design(board)?.flow(&args.output).write_sources()?,
        None => vec![write_core(&args.design.config()?, &args.output)?],
    };
    let files: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
    output.result(&json!({ "files": files }), files.join("\n"))
}
