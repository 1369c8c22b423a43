//! What a front end must provide.
//!
//! ```text
//! FrontEnd --fit(takes, rate, hop)--> Fit { templates, Encoder }
//!                                     Encoder --stream()--> FrameStream --push--> Frame
//! ```

use std::ops::Range;

use serde::{Deserialize, Serialize};
use warpline_dp::Frames;
use warpline_spec::Metric;

use super::compact::{CompactFrame, CompactTemplate, LANES};
use super::hop::Hop;
use super::scale::Scale;
use crate::audio::Clip;

/// One way of turning audio into frames. It has no state; [`FrontEnd::fit`] makes that.
pub trait FrontEnd: Sync {
    /// The costs and thresholds that suit its distances, and its confidence rule.
    fn scale(&self) -> &'static Scale;

    /// The metric by which an engine compares its frames, and the bits in each lane.
    fn metric_and_bits(&self) -> (Metric, usize) {
        (Metric::L1, 4)
    }

    /// The shortest hop that it can give. [`FrontEnd::fit`] is never asked for a shorter one.
    fn shortest_hop(&self) -> Hop {
        Hop::Ms10
    }

    /// Each stretch of speech in a clip, in order, in milliseconds from its start. No stretch
    /// is empty. Silence, steady noise and clicks have none.
    fn speech_stretches_ms(&self, clip: Clip) -> Vec<Range<usize>>;

    /// The end points of a take: from the start of its first speech to the end of its last.
    fn speech_ms(&self, clip: Clip) -> Option<Range<usize>> {
        self.speech_stretches_ms(clip).into_iter().reduce(|first, last| first.start..last.end)
    }

    /// Makes a template of each take, and an encoder for input at `input_rate_hz`. Both have
    /// a frame every `hop`.
    ///
    /// `words` names the word of each take. Takes of one word may inform each other's
    /// templates. Takes may differ in sample rate, and there may be none.
    fn fit(&self, takes: &[Clip], words: &[&str], input_rate_hz: u32, hop: Hop) -> Fit;

    /// The frames of each take as it was said, uninfluenced by other takes of its word.
    /// Enrolment compares these to find odd takes and words that sound alike.
    fn separate_templates(&self, takes: &[Clip], input_rate_hz: u32) -> Vec<CompactTemplate> {
        let names: Vec<_> = (0..takes.len()).map(|take| take.to_string()).collect();
        let words: Vec<_> = names.iter().map(String::as_str).collect();
        self.fit(takes, &words, input_rate_hz, self.shortest_hop()).templates
    }

    /// The encoder that gave these bytes from [`Encoder::to_bytes`].
    fn encoder_from(&self, _bytes: &[u8]) -> Option<Box<dyn Encoder>> {
        None
    }
}

/// What a front end made of a vocabulary's takes. Each list has an item for each take.
pub struct Fit {
    /// Trimmed to the speech, and never empty.
    pub templates: Vec<CompactTemplate>,
    /// What the engine is given in place of `templates`, if its lanes are not the compact ones.
    pub engine_templates: Option<Vec<Frames>>,
    /// What the confidence rule may want to know of the take.
    pub qualities: Vec<TakeQuality>,
    /// Turns input into frames that can be compared with these templates.
    pub encoder: Box<dyn Encoder>,
}

/// How well a take was said and recorded.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TakeQuality {
    /// How far it is from the nearest other takes of its word, as a mean distance per frame.
    /// `None` if there are no others.
    pub spread: Option<f32>,
    /// The mean of its frames' [`Cues::doubt`].
    pub doubt: u8,
    /// How near its noise is to its speech, in the steps of [`Cues::loudness`]. It is 0 in quiet.
    pub noisiness: u8,
    /// What a room and a noise would do to its template, if the front end tries that.
    pub drifts: Vec<Drift>,
}

/// How much each lane of each frame of a template moves.
pub type Drift = Vec<[i8; LANES]>;

/// The template after it has drifted.
pub fn drifted(template: &[CompactFrame], drift: &Drift) -> CompactTemplate {
    let moved = |(frame, change): (&CompactFrame, &[i8; LANES])| {
        std::array::from_fn(|lane| frame[lane].saturating_add_signed(change[lane]).min(15))
    };
    template.iter().zip(drift).map(moved).collect()
}

/// A front end made ready for one vocabulary, input rate and hop.
pub trait Encoder: Send + Sync {
    /// Starts on audio that arrives a piece at a time.
    fn stream(&self) -> Box<dyn FrameStream>;

    /// The frames that a stream would give for a whole recording, and the range of them from
    /// its first speech to its last. The range is never empty; it is `None` without speech.
    /// Their silence costs may be lower than a stream's, where the whole recording shows that a
    /// sound is not the speaker's.
    fn recording(&self, samples: &[f32]) -> (Vec<Frame>, Option<Range<usize>>);

    /// All that it holds, for the cache. A fit whose encoder gives `None` is never cached, as one
    /// with [`Fit::engine_templates`] must not be.
    fn to_bytes(&self) -> Option<Vec<u8>> {
        None
    }
}

/// A running front end. Its memory is bounded, and its frames do not depend on how the audio
/// is cut into pieces. Frame k stands for the audio from k hops after the start.
pub trait FrameStream: Send {
    /// Takes mono samples, with full scale at ±1, and appends the frames that are now ready.
    fn push(&mut self, samples: &[f32], frames: &mut Vec<Frame>);

    /// Ends the audio, and appends the frames that were waiting for their look-ahead.
    fn finish(&mut self, frames: &mut Vec<Frame>);
}

/// One frame of input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// What the engine matches.
    pub lanes: [u16; LANES],
    /// What the host works on, for the wildcard, confidence and sound classes.
    pub compact: CompactFrame,
    /// The cost of calling this frame a pause, which competes with its distance from a
    /// template's frame. It is low in silence and high in speech.
    pub silence_cost: u16,
    pub cues: Cues,
}

/// What the learned front end says of a frame besides its lanes, for its confidence rule. The
/// fields are those of [`warpline_features::Frame`]. Other front ends leave them at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cues {
    pub speech: i8,
    pub doubt: u8,
    pub loudness: i16,
}

impl Frame {
    /// A frame for a front end that gives the engine and the host the same lanes.
    pub fn new(compact: CompactFrame, silence_cost: u16) -> Frame {
        Frame { lanes: compact.map(u16::from), compact, silence_cost, cues: Cues::default() }
    }
}
