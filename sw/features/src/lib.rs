//! warpline's learned front end: a small neural network that describes each 20 ms of sound by 16
//! lanes of 4 bits, which change little with the room, the noise and the microphone.
//!
//! ```
//! use warpline_features::{HOP, Stream};
//!
//! let (mut stream, mut frames) = (Stream::default(), Vec::new());
//! stream.push(&[0; 50 * HOP], &mut frames);
//! stream.finish(&mut frames);
//! assert_eq!(frames.len(), 50);
//! assert!(frames.iter().all(|frame| frame.speech < 0));
//! ```
//!
//! Every step from the samples on is in integers, so each platform gives the same bits, and so
//! can a chip. The weights are built in, and nothing is fitted to the user's words.
//!
//! ```text
//! any rate -> resample -> spectrum    -> level          -> network -> frames
//!             to 16 kHz   31 mel bands   takes out gain
//! ```

mod arithmetic;
#[doc(hidden)]
pub mod chip;
mod fft;
mod level;
mod matrix;
mod network;
mod resample;
mod spectrum;
mod stream;
mod weights;

pub use resample::Resampler;
pub use stream::Stream;

/// The sample rate that a [`Stream`] takes, in hertz.
pub const RATE: u32 = 16_000;
/// The samples from one frame to the next: 20 ms.
pub const HOP: usize = 320;
/// Samples have 18 bits, because a microphone across a room uses only the lowest few of 16.
pub const FULL_SCALE: i32 = 1 << 17;
/// The number of features in a frame.
pub const LANES: usize = 16;

/// What the network makes of 20 ms of sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The features, from 0 to 15. Two frames are compared by the sum of their lanes' differences.
    pub lanes: [u8; LANES],
    /// The natural logarithm of the odds that the nearest talker is speaking, in 16ths.
    pub speech: i8,
    /// How far the network expects noise and reverberation to have moved the lanes, as a distance
    /// from 0 to 63.
    pub doubt: u8,
    /// The power of the loudest band below 3.6 kHz, in steps of 0.376 dB. Digital silence is 0.
    pub loudness: i16,
}
