//! Tests any engine against the golden model, on seeded random cases.
//!
//! A [`Case`] is some templates, an input and some sweeps. [`lock_step()`] runs one on both
//! engines and compares every result. A [`Campaign`] runs many, on arrays of many sizes, and
//! shrinks the first that fails to a small example; that is `warpline verify`. A [`Tally`] counts
//! the rare conditions that the cases reached.
//!
//! ```
//! use warpline_dp::Cpu;
//! use warpline_testbench::{Campaign, arrays};
//!
//! let campaign = Campaign { seed: 1, cases: 0..100, arrays: arrays(1) };
//! let report = campaign.run(1, &|config| Ok(Box::new(Cpu::new(*config)?)), &|_| {})?;
//! assert!(report.failure.is_none() && report.tally.scores > 0);
//! # Ok::<(), warpline_dp::Error>(())
//! ```

mod arrays;
mod campaign;
mod case;
mod grammar_cases;
mod lock_step;
mod random;
mod shrink;
mod tally;

pub use arrays::{FIXED_ARRAYS, arrays};
pub use campaign::{CASES_IN_A_BLOCK, Campaign, Failure, Open, Report};
pub use case::Case;
pub use lock_step::{Subject, lock_step};
pub use tally::{Corner, Tally};
