//! The ways in which a host reaches the core. Nothing here knows how matching is done.
//!
//! | Module | Gives the host |
//! |---|---|
//! | [`device`] | Two byte streams, through the [`unpacker`] and the [`packer`] |
//! | [`serial`] | Two UART pins, with checked packets and retries, around a device |
//!
//! An interface to another bus belongs here, as one more block around a device.

pub mod device;
mod packer;
pub mod serial;
mod unpacker;
