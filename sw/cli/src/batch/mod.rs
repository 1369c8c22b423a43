//! Runs a command over many files, on all the cores, and keeps the results in order.

mod files;
mod workers;

pub use files::{FileResult, each_file};
pub use workers::Workers;
