//! What can go wrong in building or running a model.

use std::io;
use std::path::PathBuf;

/// Why a model could not be built or run. Each message gives the cause, and then the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is documented by its message")]
pub enum Error {
    #[error(transparent)]
    Generate(#[from] warpline_hw::Error),

    #[error(
        "the simulator needs {name}, but `{program}` cannot be run: {cause}\n  \
         help: install it (`sudo apt install {package}` on Debian and Ubuntu), or use \
         `--engine cpu`, which gives the same results"
    )]
    MissingTool { name: &'static str, program: String, package: &'static str, cause: String },

    #[error(
        "the simulator needs Verilator 5 or later, and found {0}\n  \
         help: install a newer one, or use `--engine cpu`, which gives the same results"
    )]
    OldVerilator(String),

    #[error(
        "`{program}` failed to build the model:\n{output}\n  help: run `warpline doctor` to check the tools"
    )]
    Build { program: String, output: String },

    #[error(
        "cannot use {} for the simulator's models: {source}\n  \
         help: set WARPLINE_CACHE to a folder that you can write to",
        path.display()
    )]
    Cache { path: PathBuf, source: io::Error },

    #[error("cannot load the model {}: {cause}\n  help: delete it, and it will be built again", path.display())]
    Load { path: PathBuf, cause: String },

    #[error("cannot simulate {}: {cause}\n  help: give a file that `warpline verilog` wrote, and the same options", path.display())]
    Verilog { path: PathBuf, cause: String },

    #[error("cannot write the waveform {}: {source}\n  help: give --trace a path that you can write to", path.display())]
    Trace { path: PathBuf, source: io::Error },

    #[error(
        "cannot use a pseudo-terminal: {0}\n  help: check that /dev/pts is mounted, and that you may open /dev/ptmx"
    )]
    Terminal(io::Error),

    #[error(
        "the simulated array {0} at clock {1}\n  help: this is a bug in warpline; please report it, with the files"
    )]
    Fault(&'static str, u64),
}

impl From<Error> for warpline_dp::Error {
    fn from(error: Error) -> Self {
        warpline_dp::Error::Device(error.into())
    }
}
