//! What can go wrong between the host and a board.

use std::io;

use warpline_spec::reply::VERSION;

/// A failure to talk to a board: the fault, and the port on which it happened.
#[derive(Debug, thiserror::Error)]
#[error("{port}: {fault}")]
pub struct SerialError {
    /// The port's path, or whatever [`SerialLine::name`](crate::SerialLine::name) gives.
    pub port: String,
    /// What went wrong.
    pub fault: Fault,
}

/// What went wrong on a serial line. Each message gives the cause, and then the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The path is missing, or is not a serial port.
    #[error(
        "cannot open it as a serial port: {0}\n  \
         help: give the board's port, such as serial:/dev/ttyUSB1, or the path that \
         `warpline emulate` prints"
    )]
    NoPort(String),

    /// The user has no permission to open the port.
    #[error(
        "you may not open this port\n  \
         help: join the group that owns it (`sudo usermod -aG dialout $USER`), and log in again"
    )]
    Forbidden,

    /// Another program has the port locked.
    #[error("another program is using this port\n  help: stop that program, and try again")]
    Busy,

    /// A read or a write failed, as when the cable is pulled.
    #[error("the port failed: {0}\n  help: check that the board is still plugged in")]
    Io(#[from] io::Error),

    /// No byte came back, in several tries.
    #[error(
        "the device does not answer\n  \
         help: check that it is powered and loaded (`warpline flash`); if the board has two \
         ports, use the second"
    )]
    Silent,

    /// Bytes came back, but no intact response in this many tries.
    #[error(
        "bytes arrive, but no good answer did in {0} tries\n  \
         help: check the cable, and that the board holds a design that warpline built"
    )]
    Garbled(usize),

    /// The request itself came back.
    #[error("the port sends back what it is sent\n  help: check that it is the board's port")]
    Echo,

    /// The device speaks this other version of the protocol.
    #[error(
        "the device speaks protocol version {0}; this warpline speaks {VERSION}\n  \
         help: load it again with this warpline (`warpline flash`)"
    )]
    Version(u8),

    /// The device no longer has the session.
    #[error(
        "the device was reset, and has lost its work\n  \
         help: run the command again; if this recurs, check the board's power"
    )]
    Reset,

    /// An intact response held something impossible.
    #[error("the device broke the protocol\n  help: reset it, and try again")]
    Malformed,

    /// The session was used again after a fault.
    #[error("an earlier fault ended the session\n  help: connect again")]
    Ended,
}

impl From<SerialError> for warpline_dp::Error {
    fn from(error: SerialError) -> Self {
        warpline_dp::Error::Device(error.into())
    }
}
