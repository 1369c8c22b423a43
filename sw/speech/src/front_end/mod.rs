//! Front ends, which turn audio into the frames that are matched.
//!
//! A *frame* describes 10 or 20 ms of sound by 16 small integers, its *lanes*. A *take* is
//! one recording of a word, and the frames of its speech are a *template*.
//!
//! | File | Content |
//! |---|---|
//! | `interface` | [`FrontEnd`], the one trait that the rest of the crate sees |
//! | `scale` | [`Scale`]: the costs and thresholds that suit one front end's distances |
//! | `features` | [`Features`]: the table of front ends |
//! | `learned/` | A small neural network, which holds up in rooms and noise |
//! | `mfcc/` | Mel-frequency cepstra, with compensation for noise and channel |
//! | `papers/` | Sakoe's filter bank and Myers's linear prediction |
//! | `cache` | Keeps a large vocabulary's templates on disk |
//! | `compact`, `hop`, `spectrum` | Parts that front ends share |
//!
//! To add a front end, implement [`FrontEnd`] in a folder of its own, give it a [`Scale`],
//! and add a variant and a row to [`Features`]. No search or matcher changes.

mod cache;
mod compact;
mod features;
mod hop;
mod interface;
mod learned;
mod mfcc;
mod papers;
pub(crate) mod scale;
mod spectrum;

pub(crate) use cache::Fitting;
pub use cache::keep_templates_in;
pub(crate) use compact::{
    CompactFrame, CompactTemplate, LANES, NearestFrame, TakeAlignment, distance, nearest_takes,
    widen,
};
pub use features::Features;
pub(crate) use hop::BASE_HOP_MS;
pub use hop::Hop;
pub(crate) use interface::{
    Cues, Drift, Encoder, Fit, Frame, FrameStream, FrontEnd, TakeQuality, drifted,
};
pub(crate) use learned::{peak_loudness, shared_band_hz, silence_cost};
pub(crate) use mfcc::levels;
pub(crate) use scale::Scale;
pub(crate) use spectrum::{WINDOW_MS, samples_under};
