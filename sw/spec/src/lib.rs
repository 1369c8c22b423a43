//! What warpline's hardware and its host agree on.
//!
//! - [`Step`]: the table of DP recurrences.
//! - [`network`]: a step rewritten so that each column needs only the one before it.
//! - [`Config`]: the sizes of one array, and the rules for saturation and link expiry.
//! - [`command`] and [`reply`]: the bytes that go to a device and come back.
//! - [`link`]: the packets that carry those bytes over a serial line.

pub mod column_form;
pub mod command;
mod config;
pub mod reply;
pub mod serial;
mod step;
mod table;

pub use config::{Config, ConfigError, Metric, bits_to_count};
pub use step::{Move, Normalization, Penalties, Penalty, Term, UnknownName};
pub use table::Step;

/// The name that version 0.1 gave to [`serial`].
pub mod link {
    pub use crate::serial::{PacketDecoder as Unwrapper, encode_packet as wrap, *};
}

/// The name that version 0.1 gave to [`column_form`].
pub mod network {
    pub use crate::column_form::{ColumnForm as Network, Tap};
}
