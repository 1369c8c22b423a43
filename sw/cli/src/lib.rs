//! A speech recogniser that you teach in a minute, in any language.
//!
//! 1. **Enrol**: [`add`](Vocabulary::add) one to three takes of each word to a
//!    [`Vocabulary`]. [`Vocabulary::update`] and [`Vocabulary::open`] keep it in a file.
//! 2. **Recognise**: a [`Recognizer`] turns a recording into words. Its [`Options`] may
//!    hold a [`Grammar`].
//! 3. **Stream**: [`Recognizer::listen`] gives a [`Listener`], which takes samples as they
//!    come and returns an [`Event`] for each word and sentence.
//!
//! ```
//! use warpline::{Audio, Features, Options, Recognizer, Vocabulary};
//!
//! let mut vocabulary = Vocabulary::with_features(Features::Learned);
//! for word in ["fan", "on", "off"] {
//!     vocabulary.add(word, Audio::open(format!("demo/words/{word}/1.wav"))?)?;
//! }
//! let mut recognizer = Recognizer::new(&vocabulary, Options::default())?;
//! assert_eq!(recognizer.recognize(&Audio::open("demo/fan-off.wav")?)?.text, "fan off");
//! # Ok::<(), warpline::Error>(())
//! ```
//!
//! `examples/commands.rs` does all three.
//!
//! This library is the `warpline-speech` crate under a shorter name. Its package also holds
//! the `warpline` binary, and so brings in an argument parser, the hardware generator and the
//! simulator. A program that only recognises speech can do without them:
//!
//! ```toml
//! [dependencies]
//! warpline = { package = "warpline-speech", version = "0.1" }
//! ```
//!
//! If you do depend on this package, use `default-features = false`. The library does not
//! need the `microphone` feature.

pub use warpline_speech::*;
