//! A speech recogniser that is taught by example, with no command line and no hardware.
//!
//! Record each word once or a few times. Each recording, a *take*, becomes a *template*: a
//! sequence of *frames*, which describe its sound every 10 or 20 ms. Speech is recognised by
//! dynamic time warping (DTW), which finds the templates that match it best once they are
//! stretched and squeezed in time. An [`Engine`] does that arithmetic; the default is the
//! [`Cpu`].
//!
//! | To do this | Use |
//! |---|---|
//! | Teach words, and keep them in a file | [`Vocabulary`] |
//! | Find the words in a recording | [`Recognizer`] |
//! | Hear words as they are spoken | [`Listener`], or [`OwnedListener`] for another thread |
//! | Find keywords among other speech | [`Spotter`] |
//! | Limit what may be said | [`Grammar`] |
//! | Tune a vocabulary to a new voice | [`adapt()`] |
//!
//! ```no_run
//! use warpline_speech::{Audio, Features, Options, Recognizer, Vocabulary};
//!
//! let mut vocabulary = Vocabulary::with_features(Features::Learned);
//! vocabulary.add("lights", Audio::open("lights.wav")?)?;
//! vocabulary.add("on", Audio::open("on.wav")?)?;
//! let mut recognizer = Recognizer::new(&vocabulary, Options::default())?;
//! println!("{}", recognizer.recognize(&Audio::open("lights-on.wav")?)?.text);
//! # Ok::<(), warpline_speech::Error>(())
//! ```
//!
//! # Layout
//!
//! Each module imports only from those above it in this table.
//!
//! | Module | Its job |
//! |---|---|
//! | `error` | The one error type |
//! | `math` | k-means, principal axes and sums over vectors |
//! | `audio` | Decodes files and streams into samples |
//! | `text` | Reads encodings, spellings, lists of recordings and matrices |
//! | `front_end` | Turns samples into frames. A new front end goes here |
//! | `vocabulary` | Words and their recordings, and the file that holds them |
//! | `grammar` | Parses JSGF, and compiles it for a vocabulary |
//! | `model` | What is fitted to a vocabulary: templates, confidence, wildcard, sound classes |
//! | `recognize` | The searches: recogniser, listener and spotter |
//! | `enrol` | Finds and cuts takes, and gives advice on them |
//! | `adapt` | Learns a new voice from recordings with no transcript |
//! | `series` | Reads and aligns two recordings or matrices, and compares many |
//! | `evaluation` | Counts errors against transcripts |
//! | `report` | Shows results in an HTML page |
//! | `tuning` | What the fitting of the confidence weights needs |
//! | `export` | What the standalone board needs of a vocabulary and a grammar |
//! | `classes` | Re-exports only |

mod adapt;
mod audio;
pub mod classes;
mod enrol;
mod error;
mod evaluation;
#[doc(hidden)]
pub mod export;
mod front_end;
mod grammar;
mod math;
mod model;
mod recognize;
mod report;
mod series;
mod text;
#[doc(hidden)]
pub mod tuning;
mod vocabulary;

pub use adapt::{Adaptation, Refusal, adapt};
pub use audio::{Audio, AudioStream, ChannelPicker};
pub use enrol::{Advice, Fault, PhraseCutter, TakeFinder};
pub use error::{Error, ErrorKind};
pub use evaluation::{Confusion, Evaluation};
#[doc(hidden)]
pub use front_end::keep_templates_in;
pub use front_end::{Features, Hop};
pub use grammar::Grammar;
pub use model::Word;
pub use recognize::{
    Algorithm, Candidate, ClipCutter, Event, InputCheck, InputFault, Listener, Options,
    OwnedListener, Recognition, Recognizer, Rejection, SpotOptions, Spotter, Spotting, Stats,
    Window, WordClip,
};
pub use report::Report;
pub use series::{AlignOptions, Scaling, SeriesAlignment, SeriesPair, distance_matrix};
pub use text::{Recording, read_folder, read_list};
pub use vocabulary::{Vocabulary, WordInfo};
pub use warpline_dp::myers::{Band, Method};
pub use warpline_dp::{Capabilities, Cpu, Engine};
pub use warpline_spec::{Penalties, Step};
