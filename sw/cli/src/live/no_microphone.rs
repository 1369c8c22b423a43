//! Stands in for `microphone.rs` in a build without the `microphone` feature.

use super::audio::LiveAudio;
use crate::output::Failure;

fn left_out() -> Failure {
    let help = "build it with its default features, or pipe audio in: `arecord -r 16000 -f S16_LE | warpline listen VOCAB --input -`";
    Failure::new("this warpline was built without the microphone", help)
}

pub fn names() -> Result<String, Failure> {
    Err(left_out())
}

pub fn open(_name: Option<&str>) -> Result<LiveAudio, Failure> {
    Err(left_out())
}
