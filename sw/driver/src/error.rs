//! What can go wrong between the host and a board.

use std::io;

use warpline_spec::reply::VERSION;

/// A fault, and the port on which it happened.
#[derive(Debug, thiserror::Error)]
#[error("{port}: {fault}")]
pub struct SerialError {
    /// The line's name.
    pub port: String,
    /// What went wrong.
    pub fault: Fault,
}

/// Each message gives the cause, and then the way out on a line of its own.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is documented by its message")]
pub enum Fault {
    #[error(
        "cannot open it as a serial port: {0}\n  \
         help: give the board's port, such as serial:/dev/ttyUSB1, or the path that \
         `warpline emulate` prints"
    )]
    NoPort(String),

    #[error(
        "you may not open this port\n  \
         help: join the group that owns it (`sudo usermod -aG dialout $USER`), and log in again"
    )]
    Forbidden,

    #[error("another program is using this port\n  help: stop that program, and try again")]
    Busy,

    #[error("the port failed: {0}\n  help: check that the board is still plugged in")]
    Io(#[from] io::Error),

    #[error(
        "the device does not answer\n  \
         help: check that it is powered and loaded (`warpline flash`); if the board has two \
         ports, use the second"
    )]
    Silent,

    #[error(
        "bytes arrive, but no good answer did in {0} tries\n  \
         help: check the cable, and that the board holds a design that warpline built"
    )]
    Garbled(usize),

    #[error("the port sends back what it is sent\n  help: check that it is the board's port")]
    Echo,

    #[error(
        "the device speaks protocol version {0}; this warpline speaks {VERSION}\n  \
         help: load it again with this warpline (`warpline flash`)"
    )]
    Version(u8),

    #[error(
        "the device was reset, and has lost its work\n  \
         help: run the command again; if this recurs, check the board's power"
    )]
    Reset,

    #[error("the device broke the protocol\n  help: reset it, and try again")]
    Malformed,

    #[error("an earlier fault ended the session\n  help: connect again")]
    Ended,
}

impl From<SerialError> for warpline_dp::Error {
    fn from(error: SerialError) -> Self {
        warpline_dp::Error::Device(error.into())
    }
}
