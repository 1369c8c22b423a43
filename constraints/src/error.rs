//! What can go wrong between a board's description and its FPGA.

use std::io;
use std::path::PathBuf;

use crate::Board;

/// Why a board could not be described, built or loaded. Each message gives the cause, and then the
/// way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is documented by its message")]
pub enum Error {
    #[error(transparent)]
    Generate(#[from] warpline_hw::Error),

    #[error(
        "there is no board called `{0}`\n  \
         help: use {names}, or the path of a .toml description (docs/hardware/boards.md)",
        names = Board::names().collect::<Vec<_>>().join(", ")
    )]
    UnknownBoard(String),

    #[error(
        "cannot use the board in {}: {cause}\n  \
         help: docs/hardware/boards.md describes the file, under \"Your own board\"",
        path.display()
    )]
    Description { path: PathBuf, cause: String },

    #[error(
        "the {part}'s PLL cannot make {clock_mhz} MHz from {oscillator_mhz} MHz\n  \
         help: give --clock-mhz a multiple of the oscillator's frequency"
    )]
    Clock { part: String, oscillator_mhz: f64, clock_mhz: f64 },

    #[error(
        "the {part}'s PLL cannot {what} of {mhz} MHz\n  help: use {least_mhz} to {most_mhz} MHz"
    )]
    PllRange { part: String, what: &'static str, mhz: f64, least_mhz: f64, most_mhz: f64 },

    #[error(
        "the board `{0}` has no deep build, which is for a part with large single-port RAM\n  \
         help: leave out --deep, or use `icebreaker`; --depth sets the memory of any board"
    )]
    NoDeepBuild(String),

    #[error(
        "the board `{board}` cannot listen by itself: {cause}\n  \
         help: docs/hardware/standalone.md lists the boards that can, and how to add one"
    )]
    NotStandalone { board: String, cause: String },

    #[error("cannot write {}: {source}\n  help: give -o a folder that you can write to", path.display())]
    Write { path: PathBuf, source: io::Error },

    #[error("this needs {needed}, and it is not on the PATH\n  help: install it with {install}")]
    MissingTool { needed: &'static str, install: &'static str },

    #[error("`{program}` failed:\n{output}\n  help: its whole output is in {}", log.display())]
    Failed { program: String, output: String, log: PathBuf },

    #[error(
        "the design needs {used} {resource}; the {part} has {available}\n  help: lower {lower}"
    )]
    DoesNotFit {
        resource: String,
        used: usize,
        available: usize,
        part: String,
        lower: &'static str,
    },

    #[error(
        "the routed design runs at {fmax_mhz} MHz, and its clock is {clock_mhz} MHz\n  \
         help: lower --clock-mhz or --cells, or try another --seed; the slowest path is in {}",
        log.display()
    )]
    TooSlow { fmax_mhz: f64, clock_mhz: f64, log: PathBuf },

    #[error(
        "the routed design has hold violations, so it may fail at any clock\n  \
         help: try another --seed; the paths are in {}",
        log.display()
    )]
    Hold { log: PathBuf },

    #[error(
        "the design fills the {part} so nearly that nextpnr finds no placement\n  \
         help: lower --cells, --lanes or --feature-bits; the log is {}",
        log.display()
    )]
    Crowded { part: String, log: PathBuf },

    #[error(
        "cannot read the bitstream {}: {source}\n  \
         help: leave out --bitstream, and one is built",
        path.display()
    )]
    Bitstream { path: PathBuf, source: io::Error },

    #[error(
        "`{call}` did not load the board: {cause}\n  \
         help: check the USB cable, and that openFPGALoader's udev rules let you use it"
    )]
    Load { call: String, cause: String },

    #[error(
        "`{call}` wrote the board, but the FPGA did not start: its CDONE pin stayed low\n  \
         help: check that the bitstream was built for this board, and that its jumpers choose the flash"
    )]
    NotStarted { call: String },
}
