//! Building blocks that know nothing of DP.

mod bank;
mod delay;
mod less_than;
mod ram;
mod timer;
mod tree;
mod wires;

pub use bank::{BANK_DEPTH, UpperBank};
pub use delay::Delay;
pub use less_than::LessThan;
pub use ram::{DualPortRam, SinglePortRam};
pub use timer::Timer;
pub use tree::Tree;
pub use wires::{Bus, Param, Reg, Title};

/// Puts a comment into the Verilog, ahead of the next assignment.
macro_rules! comment {
    ($text:literal) => {};
}
pub(crate) use comment;
