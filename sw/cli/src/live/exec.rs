//! Runs the program of `--exec` for each spoken command, in order, without holding up the audio.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use crate::output::{Failure, note};

pub struct ProgramRunner {
    program: PathBuf,
    worker: Option<(Sender<Command>, JoinHandle<()>)>,
}

impl ProgramRunner {
    /// Checks now that the program can be run, and not when the first command is spoken.
    pub fn new(program: PathBuf) -> Result<ProgramRunner, Failure> {
        let program = which::which(&program).map_err(|_| {
            let help = "give its path, as in ./act.sh, with no arguments, and make it executable with `chmod +x`";
            Failure::new(format!("{}: there is no such program", program.display()), help)
        })?;
        let (sender, commands) = channel::<Command>();
        let worker = std::thread::spawn(move || {
            for mut command in commands {
                let name = command.get_program().to_string_lossy().into_owned();
                match command.status() {
                    Ok(status) if status.success() => {}
                    Ok(status) => note(format_args!("warning: {name} ended with {status}")),
                    Err(cause) => note(format_args!("warning: {name} could not be run: {cause}")),
                }
            }
        });
        Ok(ProgramRunner { program, worker: Some((sender, worker)) })
    }

    /// The arguments are the tags, or the words if there are none. No shell sees them.
    /// What the program prints goes to standard error, to keep it out of the results.
    pub fn run(&self, text: &str, tags: &[String]) {
        let mut command = Command::new(&self.program);
        if tags.is_empty() {
            command.args(text.split(' '))
        } else {
            command.args(tags)
        };
        command.env("WARPLINE_TEXT", text).stdin(Stdio::null()).stdout(io::stderr());
        if let Some((sender, _)) = &self.worker {
            sender.send(command).ok();
        }
    }
}

impl Drop for ProgramRunner {
    /// Waits for the commands that were heard.
    fn drop(&mut self) {
        if let Some((sender, worker)) = self.worker.take() {
            drop(sender);
            worker.join().ok();
        }
    }
}
