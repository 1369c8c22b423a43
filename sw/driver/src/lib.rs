//! An [`Engine`] whose scores come from warpline's array, over any byte [`Transport`].
//!
//! The driver does no matching. It cuts sweeps into strips, tells the array which
//! template frames to stream, and reads back the word ends.
//!
//! To a board, the transport is a [`SerialSession`] over a serial [`Port`]:
//!
//! ```no_run
//! use warpline_driver::{Driver, SerialSession, Port};
//!
//! let engine = Driver::connect(SerialSession::open(Port::open("/dev/ttyUSB1")?)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod line;
mod mirror;
mod program;
mod session;

use warpline_dp::{Contract, Engine, Error, Frames, Outcome, Sweep, Work};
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

/// A reliable, ordered path to a device's byte ports.
pub trait Transport {
    /// The engine's name in results.
    fn name(&self) -> &str;

    /// Sends all of `commands` and returns the next `reply_bytes` bytes. The device stops
    /// taking commands while replies wait, so both directions must move together.
    fn exchange(&mut self, commands: &[u8], reply_bytes: usize) -> Result<Vec<u8>, Error>;

    /// Clocks that the device has run.
    fn cycles(&self) -> u64;
}

/// The array behind a transport.
pub struct Driver<T> {
    transport: T,
    contract: Contract,
    mirror: Mirror,
    cell_updates: u64,
}

impl<T: Transport> Driver<T> {
    /// Asks the device what it is. Nothing about it is assumed.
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

    /// The transport.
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
