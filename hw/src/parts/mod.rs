//! Building blocks that know nothing of DTW.
//!
//! A rust-hdl *block* is a struct of signals and other blocks. Its logic is the function `update`,
//! called a *kernel*, which describes one clock: `x.val()` reads a signal, `x.next = ...` drives
//! it, and the last assignment wins. A register has an input `d` and an output `q`. `dff_setup!`
//! wires registers to the clock and makes them hold by default, and `clock!` only wires the clock.

mod bank;
mod comments;
mod delay;
mod fifo;
mod less_than;
mod ram;
mod shared_ram;
mod sign_extend;
mod timer;
mod tree;
mod wires;

pub use bank::{BANK_DEPTH, UpperBank};
pub(crate) use comments::comment;
pub use delay::Delay;
pub use fifo::Fifo;
pub use less_than::LessThan;
pub use ram::{DualPortRam, SinglePortRam};
pub use shared_ram::{AlternatingRam, HalvedRam};
pub use sign_extend::SignExtend;
pub use timer::Timer;
pub use tree::Tree;
pub use wires::{Bus, Param, Reg, Title};
