//! The DP processor, in rust-hdl. It knows nothing of boards or speech.
//!
//! ```text
//! link        two UART pins: packets -> session -> device -> packets
//! device      byte streams:  unpacker -> core -> packer
//!   core      word streams:  dispatcher -> sequencer -> datapath, and the summary
//!     datapath  the frame RAM, the column, and one or more sections joined by bridges
//!       section   entries -> chain -> reducer -> outbox
//!         chain     N distances and N cells, on one anti-diagonal
//!           cell      one tap for each line of the recurrence
//! ```
//!
//! `schedule` says at which clock each part sees a row. `docs/internals/architecture.md` draws it.
//!
//! ```
//! use warpline_spec::{Config, Step};
//!
//! let verilog = warpline_hw::device_verilog(&Config::new(Step::Bridle))?;
//! assert!(verilog.contains("module warpline_device"));
//! # Ok::<(), warpline_hw::Error>(())
//! ```

// In a kernel, `for n in 0..v.len()` is the only loop, and `a = a | b` the only update.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern)]

mod array;
mod core;
mod error;
mod host;
mod parts;
mod verilog;

use warpline_spec::serial::Buffers;
use warpline_spec::{Config, Metric};

pub use crate::error::Error;
pub use crate::host::serial::Uart;

fn check(config: &Config) -> Result<(), Error> {
    config.validate()?;
    if !Metric::ON_ARRAY.contains(&config.metric) {
        return Err(Error::Metric(config.metric));
    }
    match config.frame_bits() {
        bits if bits > Config::MAX_FRAME_BITS => Err(Error::FrameBits(bits)),
        _ => Ok(()),
    }
}

/// The core alone, with one port for each field of a command. Top module `warpline_core`.
pub fn core_verilog(config: &Config) -> Result<String, Error> {
    check(config)?;
    verilog::generate(core::Core::new(config), &config.to_string()).map_err(Error::Design)
}

/// The core behind two byte streams. Top module `warpline_device`.
pub fn device_verilog(config: &Config) -> Result<String, Error> {
    check(config)?;
    verilog::generate(host::device::Device::new(config), &config.to_string()).map_err(Error::Design)
}

/// The modules that make a device of a `warpline_core` that is defined elsewhere, such as one
/// that has been edited or synthesised. Top module `warpline_device`.
///
/// # Errors
///
/// Those of [`core_verilog`].
pub fn device_wrapper_verilog(config: &Config) -> Result<String, Error> {
    check(config)?;
    let device = host::device::Device::new(config);
    verilog::generate_without(device, Some("core"), &config.to_string()).map_err(Error::Design)
}

/// The device behind a UART and the packet protocol. Top module `warpline_link`.
pub fn serial_verilog(config: &Config, uart: Uart, buffers: Buffers) -> Result<String, Error> {
    check(config)?;
    uart.validate()?;
    if !buffers.are_valid() {
        return Err(Error::Buffers(buffers));
    }
    let header = format!("{config}; {} baud from {} Hz", uart.baud, uart.clock_hz);
    verilog::generate(host::serial::SerialInterface::new(config, uart, buffers), &header)
        .map_err(Error::Design)
}

pub use self::serial_verilog as link_verilog;

/// The bits in one place of the column RAM.
pub fn column_bits(config: &Config) -> usize {
    array::path::PathLayout::of(config).row_bits
}

#[cfg(test)]
mod tests {
    use warpline_spec::Step;

    use super::*;

    #[test]
    fn a_core_and_its_wrapper_have_each_module_of_a_device_once() {
        let config = Config::new(Step::Bridle);
        let modules = |verilog: String| {
            let heads = verilog.lines().filter(|line| line.starts_with("module "));
            let mut heads: Vec<_> = heads.map(String::from).collect();
            heads.sort();
            heads
        };
        let parts = core_verilog(&config).unwrap() + &device_wrapper_verilog(&config).unwrap();
        assert_eq!(modules(parts), modules(device_verilog(&config).unwrap()));
    }
}
