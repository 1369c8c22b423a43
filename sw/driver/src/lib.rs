//! An [`Engine`] whose scores come from warpline's array, simulated or on a board.
//!
//! The driver does no matching. It cuts the input into as many frames as the array has cells, tells
//! the array which template frames to stream past them, and reads back the word ends.
//!
//! | Layer | Carries |
//! |---|---|
//! | [`Driver`] | Sweeps, as commands and replies |
//! | [`Transport`] | Those bytes, reliably. Implement it to reach the array over another bus |
//! | [`SerialSession`] | The transport for a board: packets, checks and retries |
//! | [`SerialLine`] | Raw bytes, such as those of a serial [`Port`] |
//!
//! ```no_run
//! use warpline_driver::{Driver, Port, SerialSession};
//!
//! let engine = Driver::connect(SerialSession::open(Port::open("/dev/ttyUSB1")?)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod line;
mod mirror;
mod program;
mod session;

use warpline_dp::{Capabilities, Contract, Engine, Error, Frames, Outcome, Sweep, Work};
use warpline_spec::Config;
use warpline_spec::command::Op;
use warpline_spec::reply::{IDENTITY_BYTES, parse_identity};

pub use crate::error::{Fault, SerialError};
pub use crate::line::{Port, SerialLine};
use crate::mirror::Mirror;
use crate::program::Program;
pub use crate::session::{SerialSession, Traffic};

// The names that version 0.1 gave to these three.
pub use self::{SerialError as LinkError, SerialLine as Line, SerialSession as Link};

/// A way to a device's two byte streams that loses, changes and reorders nothing.
pub trait Transport {
    /// The engine's name in results, such as `sim` or `serial`.
    fn name(&self) -> &str;

    /// Sends all of `commands` and returns the next `reply_bytes` bytes. The device stops taking
    /// commands while replies wait, so both directions must move together.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the device cannot be reached, stops answering or was reset. The driver
    /// then assumes nothing about what the device holds.
    fn exchange(&mut self, commands: &[u8], reply_bytes: usize) -> Result<Vec<u8>, Error>;

    /// The clocks that the device has run so far, stalls included.
    fn cycles(&self) -> u64;
}

/// The [`Engine`] for an array behind a [`Transport`].
pub struct Driver<T> {
    transport: T,
    contract: Contract,
    mirror: Mirror,
    cell_updates: u64,
}

impl<T: Transport> Driver<T> {
    /// Asks the device for its configuration, and takes every size from the answer.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the transport fails, or the device is not a warpline array of this
    /// protocol version.
    pub fn connect(mut transport: T) -> Result<Driver<T>, Error> {
        let identity = transport.exchange(&[Op::Identify as u8], IDENTITY_BYTES)?;
        let config = parse_identity(&identity).map_err(|error| Error::Device(error.into()))?;
        Ok(Driver {
            transport,
            contract: Contract::new(config)?,
            mirror: Mirror::new(&config, &[]),
            cell_updates: 0,
        })
    }

    /// The transport, to read its counts or change its settings.
    pub fn transport(&mut self) -> &mut T {
        &mut self.transport
    }
}

impl<T: Transport> Engine for Driver<T> {
    fn name(&self) -> &str {
        self.transport.name()
    }

    fn config(&self) -> &Config {
        self.contract.config()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::ARRAY
    }

    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        if self.contract.load(templates)? {
            self.mirror = Mirror::new(self.contract.config(), templates);
        }
        Ok(())
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        self.contract.admit(input, sweeps)?;
        let mut program = Program::new(&self.contract, &mut self.mirror, input, sweeps);
        let replies = self.transport.exchange(&program.take_commands(), program.reply_bytes());
        self.cell_updates += program.cell_updates();
        let outcomes = replies.and_then(|replies| program.read(&replies));
        if outcomes.is_err() {
            // What the device holds is no longer known: send it all again, and resume nothing.
            let templates = self.contract.templates().to_vec();
            self.mirror = Mirror::new(self.contract.config(), &templates);
            self.contract.load(&templates)?;
        }
        outcomes
    }

    fn work(&self) -> Work {
        Work { cell_updates: self.cell_updates, cycles: Some(self.transport.cycles()) }
    }
}
