//! A program that uses the whole public API of the last release, commit 8c64379.
//!
//! It calls every function with its released argument and result types, names every field,
//! variant, constant and re-export, asks each type for the traits that it had, and implements
//! each trait. So it stops compiling when a change would break a user's code.
//! `make check-released` type-checks it. Nothing in it is ever run.
//!
//! `generate.py` writes the files in `api` from a release's rustdoc.

/// Stands for a user's own type, which implements each of the released traits.
pub struct UserType;

#[rustfmt::skip]
#[allow(deprecated, unused, clippy::all, reason = "generated, and only type-checked")]
mod api {
    include!("api/warpline.rs");
    include!("api/warpline_boards.rs");
    include!("api/warpline_dp.rs");
    include!("api/warpline_driver.rs");
    include!("api/warpline_hw.rs");
    include!("api/warpline_sim.rs");
    include!("api/warpline_spec.rs");
    include!("api/warpline_speech.rs");
    include!("api/warpline_testbench.rs");
}
