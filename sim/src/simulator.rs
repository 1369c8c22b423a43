//! The simulated device as a [`Transport`].

use std::ffi::CString;
use std::fs::File;
use std::path::PathBuf;

use warpline_driver::Transport;

use crate::library::{DONE, INTERRUPTED, Instance, STUCK};
use crate::{Error, Model};

/// A request to record the design's signals as a waveform.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The VCD file. It is complete once the simulator is dropped.
    pub path: PathBuf,
    /// How many clocks to record, from the first.
    pub cycles: u64,
}

/// Random waits on the device's two byte streams, to test its handshakes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stalls {
    /// Seeds the choice of clocks, so that a run can be repeated.
    pub seed: u64,
    /// The chance in each clock that a command byte is held back. Under 100.
    pub in_percent: u8,
    /// The chance in each clock that a reply byte is refused. Under 100.
    pub out_percent: u8,
}

/// A running model of `warpline_device`. Give it to a [`warpline_driver::Driver`] to make an
/// engine.
///
/// An exchange fails if the device hangs or breaks its handshake. The device is then reset.
pub struct Simulator {
    instance: Instance,
    /// No healthy device goes this many clocks without moving a byte.
    max_idle_clocks: u64,
    /// The clock at which it is to be reset.
    reset_at: Option<u64>,
}

impl Simulator {
    /// Builds the model if need be, powers it up and resets it.
    ///
    /// # Errors
    ///
    /// - [`Error::Trace`] if there is a `trace` and the model is not traced, or its file cannot be
    ///   made.
    /// - [`Error::MissingTool`], [`Error::Build`] or [`Error::Cache`] if the model cannot be built.
    /// - [`Error::Load`] if its library cannot be loaded.
    pub fn new(model: &Model, trace: Option<&Trace>) -> Result<Simulator, Error> {
        let (mut path, mut cycles) = (CString::default(), 0);
        if let Some(trace) = trace {
            let refuse = |source| Error::Trace { path: trace.path.clone(), source };
            if !model.is_traced() {
                return Err(refuse(std::io::Error::other("the model was built without tracing")));
            }
            // Verilator says nothing when it cannot open the file.
            File::create(&trace.path).map_err(refuse)?;
            path = CString::new(trace.path.as_os_str().as_encoded_bytes())
                .map_err(|nul| refuse(nul.into()))?;
            cycles = trace.cycles;
        }
        let instance = Instance::new(&model.build()?, &path, cycles)?;
        let mut simulator = Simulator {
            instance,
            max_idle_clocks: 4 * model.config().column_depth as u64 + 100_000,
            reset_at: None,
        };
        simulator.reset();
        Ok(simulator)
    }

    /// Sets how the ports stall from now on.
    pub fn set_stalls(&mut self, stalls: Stalls) {
        self.instance.stall(stalls.seed, stalls.in_percent, stalls.out_percent);
    }

    /// Schedules a reset after this many more clocks, which fails the exchange that is then under
    /// way. `None` cancels it. Returns whether an earlier one was still scheduled.
    pub fn reset_after(&mut self, clocks: Option<u64>) -> bool {
        let due = clocks.map(|clocks| self.cycles() + clocks);
        std::mem::replace(&mut self.reset_at, due).is_some()
    }

    /// Holds `reset` high for one clock.
    pub fn reset(&mut self) {
        self.instance.reset();
    }
}

impl Transport for Simulator {
    fn name(&self) -> &str {
        "sim"
    }

    fn exchange(
        &mut self,
        commands: &[u8],
        reply_bytes: usize,
    ) -> Result<Vec<u8>, warpline_dp::Error> {
        let mut replies = vec![0; reply_bytes];
        let deadline = self.reset_at.unwrap_or(u64::MAX);
        let fault =
            match self.instance.exchange(commands, &mut replies, self.max_idle_clocks, deadline) {
                DONE => return Ok(replies),
                INTERRUPTED => {
                    self.reset_at = None;
                    "was reset"
                }
                STUCK => "stopped answering",
                _ => "changed a reply before it was taken",
            };
        let error = Error::Fault(fault, self.cycles());
        self.reset();
        Err(error.into())
    }

    fn cycles(&self) -> u64 {
        self.instance.cycles()
    }
}
