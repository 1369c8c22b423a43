//! A board's whole design, driven through its UART pins.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use fastrand::Rng;
use warpline_boards::Design;
use warpline_driver::SerialLine;

use crate::library::BoardInstance;
use crate::{Error, Model};

/// Damage to the bytes on the serial line, in both directions, to test the protocol.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    /// Seeds the choice of bytes, so that a run can be repeated.
    pub seed: u64,
    /// One byte in this many has a bit flipped, is dropped or is repeated. 0 is none.
    pub one_in: u32,
}

/// A simulated board with its USB serial bridge. Its clock stands still while it has nothing to do.
///
/// As a [`SerialLine`] it lets a host in the same process talk to it, with no real waiting: `send`
/// runs the board until it falls quiet, and `receive` returns what it said meanwhile.
pub struct Emulator {
    library: PathBuf,
    instance: BoardInstance,
    clock_hz: f64,
    baud: u32,
    one_in: u32,
    random: Rng,
    /// Bytes from the board that the host has yet to read.
    received: Vec<u8>,
}

impl Emulator {
    /// Powers the board up. If its model is not in the cache, `on_build` is called first, so that
    /// the caller can explain the wait.
    ///
    /// # Errors
    ///
    /// [`Error::MissingTool`], [`Error::OldVerilator`], [`Error::Build`] or [`Error::Cache`] if the
    /// model cannot be built, and [`Error::Load`] if its library cannot be loaded.
    pub fn new(design: &Design, on_build: impl FnOnce()) -> Result<Emulator, Error> {
        let model = Model::of_board(design)?;
        if !model.is_built() {
            on_build();
        }
        let library = model.build()?;
        Ok(Emulator {
            instance: BoardInstance::new(&library)?,
            library,
            clock_hz: design.clock_mhz() * 1e6,
            baud: design.board().baud,
            one_in: 0,
            random: Rng::with_seed(0),
            received: Vec::new(),
        })
    }

    /// Sets the line's damage from now on.
    pub fn set_noise(&mut self, noise: Noise) {
        (self.one_in, self.random) = (noise.one_in, Rng::with_seed(noise.seed));
    }

    /// Switches the board off and on. Its memories and the bytes on their way are lost.
    ///
    /// # Errors
    ///
    /// [`Error::Load`] if the model's library can no longer be loaded.
    pub fn power_cycle(&mut self) -> Result<(), Error> {
        self.instance = BoardInstance::new(&self.library)?;
        Ok(())
    }

    fn damage(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut damaged = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            let hit = self.one_in != 0 && self.random.u32(..self.one_in) == 0;
            match hit.then(|| self.random.u8(..3)) {
                None => damaged.push(byte),
                Some(0) => damaged.push(byte ^ 1 << self.random.u8(..8)),
                Some(1) => damaged.extend([byte, byte]),
                Some(_) => {}
            }
        }
        damaged
    }

    /// Sets the bridge's rate. The board's own is fixed, so any other garbles the bytes.
    pub(crate) fn set_bridge_baud(&mut self, baud: u32) {
        self.baud = baud.max(1);
    }

    /// Queues bytes for the rx pin.
    pub(crate) fn queue(&mut self, bytes: &[u8]) {
        let bytes = self.damage(bytes);
        self.instance.send(&bytes);
    }

    /// Runs for a short while, and returns the bytes from the tx pin.
    pub(crate) fn step(&mut self) -> Vec<u8> {
        let mut bytes = [0; 256];
        let count = self.instance.run(self.clock_hz / f64::from(self.baud), 20_000, &mut bytes);
        self.damage(&bytes[..count])
    }

    /// Whether the board has been idle for long enough that it has nothing more to send.
    pub(crate) fn is_quiet(&self) -> bool {
        self.instance.is_quiet()
    }
}

/// A request that wants replies which never come keeps the board busy for ever. After
/// this many steps with no byte from it, the host's wait is over.
const MAX_SILENT_STEPS: usize = 500;

impl SerialLine for Emulator {
    fn name(&self) -> &str {
        "the emulator"
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.set_bridge_baud(baud);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.queue(bytes);
        let mut silent_steps = 0;
        while !self.is_quiet() && silent_steps < MAX_SILENT_STEPS {
            let bytes = self.step();
            silent_steps = if bytes.is_empty() { silent_steps + 1 } else { 0 };
            self.received.extend(bytes);
        }
        Ok(())
    }

    fn receive(&mut self, _timeout: Duration) -> io::Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.received))
    }
}
