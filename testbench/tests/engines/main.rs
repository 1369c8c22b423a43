//! The engines, the link and the built hardware. These are one program, so that the rest run
//! while one core places and routes.

mod core_on_hx8k;
mod cpu_levels;
mod equivalence;
mod icarus;
mod icebreaker;
mod listen_budget;
mod power_on;
mod serial_protocol;
mod streams;
