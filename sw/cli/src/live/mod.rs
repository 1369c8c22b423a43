//! What `listen` and `enroll --record` need in order to work while someone speaks: audio from
//! a microphone or a pipe, and a way to act on what was heard.

mod audio;
mod exec;
#[cfg_attr(not(feature = "microphone"), path = "no_microphone.rs")]
pub mod microphone;

pub use audio::{LiveAudio, end_on_interrupt};
pub use exec::ProgramRunner;
