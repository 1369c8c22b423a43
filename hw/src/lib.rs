//! Generates warpline's dynamic time warping (DTW) processor as Verilog, from rust-hdl. It knows
//! nothing of boards or speech.
//!
//! Each function here returns one complete Verilog-2005 file for a [`Config`]:
//!
//! ```
//! use warpline_spec::{Config, Step};
//!
//! let verilog = warpline_hw::device_verilog(&Config::new(Step::Bridle))?;
//! assert!(verilog.contains("module warpline_device"));
//! # Ok::<(), warpline_hw::Error>(())
//! ```
//!
//! # The source
//!
//! | Folder | Holds |
//! |---|---|
//! | `standalone` | A whole recogniser: a small processor, one cell, and ports for a microphone and a flash |
//! | `host` | Interfaces around the core: two byte streams, a UART with packets, AXI and Wishbone |
//! | `core` | The processor: control, memories and results, around the array |
//! | `array` | The arithmetic: a chain of cells, each with its distance |
//! | `verilog` | The printer that turns any block into Verilog |
//! | `parts` | Registers, memories and signals whose widths are chosen at run time |
//!
//! A folder imports only from those below it in this table; `tests/imports.rs` checks that.
//! `docs/hardware/tour.md` draws the modules and explains one cell in full. Begin there, or at
//! `array/mod.rs`.

// rust-hdl accepts no loop but `for n in 0..v.len()`, and no `a |= b`.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern)]

mod array;
mod core;
mod error;
mod host;
mod parts;
mod standalone;
mod verilog;

use warpline_processor::port::BAUD;
use warpline_processor::{Chip, Program};
use warpline_spec::bus::{BusConfig, BusKind};
use warpline_spec::serial::Buffers;
use warpline_spec::{Config, Metric};

pub use crate::error::Error;
use crate::host::serial::SerialInterface;
pub use crate::host::serial::Uart;
use crate::parts::{AlternatingRam, HalvedRam, UpperBank};
use crate::verilog::Style;

/// Refuses a configuration that is invalid, or that only software can run.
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

/// The core alone, to put in your own design: a stream of commands in, with one port for each
/// field, and a stream of replies out. Top module `warpline_core`.
///
/// # Errors
///
/// - [`Error::Config`] if [`Config::validate`] refuses the configuration.
/// - [`Error::Metric`] if its metric is not one of [`Metric::ON_ARRAY`].
/// - [`Error::FrameBits`] if a frame is wider than [`Config::MAX_FRAME_BITS`].
/// - [`Error::Design`] only through a bug in the generator.
pub fn core_verilog(config: &Config) -> Result<String, Error> {
    prefixed_core_verilog(config, Style::default().prefix)
}

/// The same with `prefix` in place of `warpline` in each module's name. This is no part of the
/// stable interface.
///
/// # Errors
///
/// Those of [`core_verilog`].
#[doc(hidden)]
pub fn prefixed_core_verilog(config: &Config, prefix: &str) -> Result<String, Error> {
    check(config)?;
    let style = Style { prefix, is_reset_enough: true, ..Style::default() };
    verilog::generate(core::Core::new(config), style, &config.to_string()).map_err(Error::Design)
}

/// The core behind two byte streams, which carry the commands and replies of `warpline_spec`. Top
/// module `warpline_device`.
///
/// # Errors
///
/// Those of [`core_verilog`].
pub fn device_verilog(config: &Config) -> Result<String, Error> {
    check(config)?;
    let style = Style { is_reset_enough: true, ..Style::default() };
    verilog::generate(host::device::Device::new(config), style, &config.to_string())
        .map_err(Error::Design)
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
    let style = Style { external: Some("core"), is_reset_enough: true, ..Style::default() };
    verilog::generate(device, style, &config.to_string()).map_err(Error::Design)
}

/// The device behind two UART pins, speaking the packets of [`warpline_spec::serial`]. A board adds
/// only a clock and a reset. Top module `warpline_link`.
///
/// # Errors
///
/// Those of [`core_verilog`]; [`Error::Baud`] if the clock cannot make the baud rate; and
/// [`Error::Buffers`] unless [`Buffers::are_valid`].
pub fn serial_verilog(config: &Config, uart: Uart, buffers: Buffers) -> Result<String, Error> {
    let header = check_serial(config, uart, buffers)?;
    let link = SerialInterface::new(config, uart, buffers, false);
    verilog::generate(link, Style::default(), &header).map_err(Error::Design)
}

/// The same with an array that takes two clocks a row, so that its frames and its column can both
/// be in single-port RAM. This is no part of the stable interface.
///
/// # Errors
///
/// Those of [`serial_verilog`].
#[doc(hidden)]
pub fn deep_serial_verilog(config: &Config, uart: Uart, buffers: Buffers) -> Result<String, Error> {
    let header = check_serial(config, uart, buffers)? + "; two clocks a row";
    let [frames, places] = [config.depth, config.column_depth].map(UpperBank::below);
    let generate = || {
        let memories = [
            verilog::module_of(HalvedRam::new("frame_ram", config.frame_bits(), frames))?,
            verilog::module_of(AlternatingRam::new("column_ram", column_bits(config), places))?,
        ];
        let mut link = verilog::module_of(SerialInterface::new(config, uart, buffers, true))?;
        link.slow_down("device", &memories);
        verilog::file_of(&link, Style::default(), &header)
    };
    generate().map_err(Error::Design)
}

/// Refuses a serial interface that cannot be built. Returns the header for one that can.
fn check_serial(config: &Config, uart: Uart, buffers: Buffers) -> Result<String, Error> {
    check(config)?;
    uart.validate()?;
    if !buffers.are_valid() {
        return Err(Error::Buffers(buffers));
    }
    Ok(format!("{config}; {} baud from {} Hz", uart.baud, uart.clock_hz))
}

// The name that version 0.1 gave it.
pub use self::serial_verilog as link_verilog;

/// The core on a bus. The top module is `prefix`, an underscore and [`BusKind::module`]. This is no
/// part of the stable interface.
///
/// # Errors
///
/// Those of [`core_verilog`]; [`Error::BusScoreBits`] if a score does not fit a word; and
/// [`Error::FifoWords`].
#[doc(hidden)]
pub fn bus_verilog(kind: BusKind, config: &BusConfig, prefix: &str) -> Result<String, Error> {
    let (BusConfig { array, fifo_words }, [least, most]) = (*config, BusConfig::FIFO_WORDS);
    check(&array)?;
    if array.score_bits > BusConfig::MAX_SCORE_BITS {
        return Err(Error::BusScoreBits(array.score_bits));
    }
    if !fifo_words.is_power_of_two() || !(least..=most).contains(&fifo_words) {
        return Err(Error::FifoWords(fifo_words));
    }
    let style = Style { prefix, is_reset_enough: true, has_waiver_file: true, external: None };
    let header = format!("{array}; FIFOs of {fifo_words} words");
    match kind {
        BusKind::AxiStream => verilog::generate(host::bus::AxiStream::new(config), style, &header),
        BusKind::AxiLite => verilog::generate(host::bus::AxiLite::new(config), style, &header),
        BusKind::Wishbone => verilog::generate(host::bus::Wishbone::new(config), style, &header),
    }
    .map_err(Error::Design)
}

/// A whole recogniser that runs `program`. Top module `warpline_standalone`. A `traced` one has
/// one more port, for a simulator. This is no part of the stable interface.
///
/// # Errors
///
/// [`Error::Baud`] if the clock cannot make the baud rate.
#[doc(hidden)]
pub fn standalone_verilog(chip: &Chip, program: &Program, traced: bool) -> Result<String, Error> {
    Uart { clock_hz: chip.clock_hz, baud: BAUD }.validate()?;
    let design = standalone::Standalone::new(chip, program, traced);
    verilog::generate(design, Style::default(), &chip.to_string()).map_err(Error::Design)
}

/// The width of the column RAM in bits, from which to work out how deep it can be in a given FPGA.
/// It grows with the score, the link and the number of the step's states.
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
