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

mod bridge;
mod cell;
mod chain;
mod column;
mod core;
mod datapath;
mod device;
mod dispatcher;
mod distance;
mod entries;
mod frames;
mod lane;
mod lines;
mod link;
mod outbox;
mod packer;
mod parts;
mod path;
mod reducer;
mod relay;
mod resume;
mod schedule;
mod section;
mod sequencer;
mod summary;
mod tap;
mod unpacker;
mod verilog;

use warpline_spec::link::Buffers;
use warpline_spec::{Config, ConfigError, Metric};

pub use link::Uart;

/// Why no Verilog was generated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The configuration cannot be built.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// Only software has this metric.
    #[error(
        "the array cannot compute the `{0}` distance\n  help: use `--engine cpu`, or the l1 or chebyshev metric"
    )]
    Metric(Metric),
    /// The frame has this many bits, which is too many.
    #[error("a frame of {0} bits is wider than the array's {max}\n  help: use fewer or narrower features, or `--engine cpu`", max = Config::MAX_FRAME_BITS)]
    FrameBits(usize),
    /// The clock cannot time the UART's bits.
    #[error(
        "a clock of {clock_hz} Hz cannot make {baud} baud\n  \
         help: use a clock within 1% of a multiple of the baud rate, and at least 8 times it"
    )]
    #[expect(missing_docs, reason = "the message names each field")]
    Baud { clock_hz: u32, baud: u32 },
    /// The link's buffers cannot be built.
    #[error(
        "the link cannot have buffers of {} and {} bytes\n  help: use powers of two from {} to {}",
        .0.request_bytes, .0.reply_bytes, Buffers::LIMITS[0], Buffers::LIMITS[1]
    )]
    Buffers(Buffers),
    /// A kernel breaks a rule of the Verilog printer.
    #[error(
        "the generator made a faulty design: {0}\n  help: this is a bug in warpline; please report it"
    )]
    Design(String),
}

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
    verilog::generate(device::Device::new(config), &config.to_string()).map_err(Error::Design)
}

/// The device behind a UART and the packet protocol. Top module `warpline_link`.
pub fn link_verilog(config: &Config, uart: Uart, buffers: Buffers) -> Result<String, Error> {
    check(config)?;
    uart.validate()?;
    if !buffers.are_valid() {
        return Err(Error::Buffers(buffers));
    }
    let header = format!("{config}; {} baud from {} Hz", uart.baud, uart.clock_hz);
    verilog::generate(link::Link::new(config, uart, buffers), &header).map_err(Error::Design)
}

/// The bits in one place of the column RAM.
pub fn column_bits(config: &Config) -> usize {
    path::PathLayout::of(config).row_bits
}
