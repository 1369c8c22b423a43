//! Shows that long work is going on. Short work prints nothing.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::notes::{note, status};

/// Nothing is shown for this long.
const QUIET: Duration = Duration::from_secs(1);
/// A terminal's one line is rewritten often. A log gets a new line seldom.
const ON_TERMINAL: Duration = Duration::from_millis(100);
const IN_LOG: Duration = Duration::from_secs(5);

/// Says what is being done, until it is dropped.
///
/// It prints from a thread of its own, so that one slow step does not look like a hang.
pub struct Progress {
    printer: Option<(Sender<String>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(mut doing: String) -> Progress {
        let ((sender, news), start) = (channel(), Instant::now());
        let (on_terminal, mut due) = (io::stderr().is_terminal(), start + QUIET);
        let printer = std::thread::spawn(move || {
            loop {
                match news.recv_timeout(due.saturating_duration_since(Instant::now())) {
                    Ok(next) => doing = next,
                    Err(RecvTimeoutError::Disconnected) => return status(""),
                    Err(RecvTimeoutError::Timeout) => {
                        let line = format!("{doing} ({} s)", start.elapsed().as_secs());
                        if on_terminal {
                            status(&line)
                        } else {
                            note(line)
                        }
                        due = Instant::now() + if on_terminal { ON_TERMINAL } else { IN_LOG };
                    }
                }
            }
        });
        Progress { printer: Some((sender, printer)) }
    }

    pub fn set(&self, doing: impl Display) {
        if let Some((sender, _)) = &self.printer {
            sender.send(doing.to_string()).ok();
        }
    }
}

impl Drop for Progress {
    /// Takes the line away, before any result is printed.
    fn drop(&mut self) {
        if let Some((sender, printer)) = self.printer.take() {
            drop(sender);
            printer.join().ok();
        }
    }
}
