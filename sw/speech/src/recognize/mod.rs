//! The searches, which turn audio into words with a model and an engine.
//!
//! | File | Content |
//! |---|---|
//! | `recognizer` | [`Recognizer`]: the words of a whole recording |
//! | `isolated` | The algorithms that take a recording for exactly one word |
//! | `pre_match/` | Cheap tests that spare those algorithms most of the templates |
//! | `listener` | [`Listener`] and [`OwnedListener`]: the words of live audio |
//! | `live_search`, `rejection` | The state behind a listener |
//! | `spotter` | [`Spotter`]: keywords among other speech |
//! | `options`, `results` | What a recogniser takes and returns |

mod isolated;
mod listener;
mod live_search;
mod options;
mod pre_match;
mod recognizer;
mod rejection;
mod results;
mod spotter;

pub use listener::{Listener, OwnedListener};
pub use options::{Algorithm, Options, Window};
pub use recognizer::Recognizer;
pub use results::{Candidate, Event, Recognition, Stats};
pub use spotter::{SpotOptions, Spotter, Spotting};
