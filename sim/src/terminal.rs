//! A pseudo-terminal that makes an [`Emulator`] look like a serial port.

use std::convert::Infallible;
use std::os::fd::OwnedFd;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use crate::{Emulator, Error};

/// A pseudo-terminal. A host opens its [path](Terminal::path) as it would a board's serial port.
pub struct Terminal {
    path: String,
    board_end: OwnedFd,
    /// Held open, so that hosts may come and go.
    host_end: OwnedFd,
}

fn failed(errno: Errno) -> Error {
    Error::Terminal(errno.into())
}

impl Terminal {
    /// Makes a new one, which passes bytes unchanged.
    ///
    /// # Errors
    ///
    /// [`Error::Terminal`] if the system has none to give.
    pub fn open() -> Result<Terminal, Error> {
        let open = || {
            let board_end = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
            pty::grantpt(&board_end)?;
            pty::unlockpt(&board_end)?;
            rustix::fs::fcntl_setfl(&board_end, OFlags::NONBLOCK)?;
            let path = pty::ptsname(&board_end, Vec::new())?;
            let host_end = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
            let mut settings = termios::tcgetattr(&host_end)?;
            settings.make_raw();
            termios::tcsetattr(&host_end, OptionalActions::Now, &settings)?;
            Ok(Terminal { path: path.to_string_lossy().into(), board_end, host_end })
        };
        open().map_err(failed)
    }

    /// The path for a host to open, such as `/dev/pts/3`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Carries bytes between the host and the emulator, until the process is stopped.
    ///
    /// # Errors
    ///
    /// It returns only with [`Error::Terminal`], if the pseudo-terminal fails.
    pub fn serve(&self, emulator: &mut Emulator) -> Result<Infallible, Error> {
        loop {
            match self.poll_once(emulator) {
                Ok(()) | Err(Errno::INTR | Errno::AGAIN) => {}
                Err(errno) => return Err(failed(errno)),
            }
        }
    }

    /// Passes on what the host has sent, runs the board for a while, and passes back its bytes.
    fn poll_once(&self, emulator: &mut Emulator) -> Result<(), Errno> {
        // A host that is killed leaves the terminal in exclusive mode. A real port leaves that
        // mode at its last close, which never comes here, so clear it. A live host still keeps
        // others out with its file lock.
        termios::ioctl_tiocnxcl(&self.host_end)?;
        let wait =
            Timespec { tv_sec: 0, tv_nsec: if emulator.is_quiet() { 50_000_000 } else { 0 } };
        if poll(&mut [PollFd::new(&self.board_end, PollFlags::IN)], Some(&wait))? > 0 {
            let mut bytes = [0; 4096];
            let count = rustix::io::read(&self.board_end, &mut bytes)?;
            emulator.set_bridge_baud(termios::tcgetattr(&self.host_end)?.output_speed());
            emulator.queue(&bytes[..count]);
        }
        // What no host has room for is lost, as in a real bridge.
        rustix::io::write(&self.board_end, &emulator.step()).map(drop)
    }
}
