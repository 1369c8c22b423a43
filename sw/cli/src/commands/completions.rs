//! `warpline completions` prints a shell's completion script.

use clap_complete::Shell;

use crate::output::{Failure, Output};

#[derive(clap::Args)]
pub struct Args {
    /// The shell to complete in
    shell: Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<(), Failure> {
    // The generator panics if its writer fails, as a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "warpline", &mut script);
    Output { json: false }.text(String::from_utf8_lossy(&script).trim_end())
}
