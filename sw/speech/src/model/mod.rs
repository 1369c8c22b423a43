//! What is fitted to a vocabulary before any input is heard.
//!
//! A vocabulary stores only audio. A [`Model`] is everything that is computed from it at each
//! start: the templates, an encoder for the input, the wildcard and the confidence rule.
//! Sound classes are learned from the same templates, for pre-matching and for moving
//! templates to a new voice.

mod confidence;
mod input;
mod non_commands;
mod regression;
mod sound_classes;
mod voice;
mod wildcard;
mod word;

use std::collections::BTreeMap;
use std::ops::Range;

use warpline_dp::one_pass::Gap;
use warpline_dp::{Engine, Frames, phrase};

pub(crate) use self::confidence::learned as learned_confidence;
pub(crate) use self::confidence::{CONTEXT_MS, Confidence, MeasuredWord, least_confidence};
pub(crate) use self::input::{InputFrame, gap_costs, lanes_of};
use self::non_commands::NonCommands;
pub(crate) use self::sound_classes::{SoundClasses, point};
use self::voice::Voice;
use self::wildcard::Wildcard;
pub use self::word::Word;
use crate::audio::Audio;
use crate::error::Error;
use crate::front_end::scale::WildcardCost;
use crate::front_end::{
    CompactTemplate, Encoder, Fit, Frame, FrameStream, Hop, Scale, TakeQuality, widen,
};
use crate::vocabulary::Vocabulary;

/// A vocabulary made ready for input at one sample rate. A template's index is its take's.
pub struct Model {
    /// The sample rate of the input.
    pub rate_hz: u32,
    pub hop: Hop,
    /// The costs and thresholds of the vocabulary's front end.
    pub scale: &'static Scale,
    /// What the engine is given.
    pub templates: Vec<Frames>,
    /// The same templates as compact frames, for the host's own use.
    pub compact_templates: Vec<CompactTemplate>,
    /// How well each take was said and recorded.
    pub qualities: Vec<TakeQuality>,
    /// The frames of each example of a learned voice.
    pub examples: Vec<CompactTemplate>,
    pub confidence: Confidence,
    encoder: Box<dyn Encoder>,
    wildcard: Option<Wildcard>,
    /// The word of each template.
    labels: Vec<String>,
    non_commands: NonCommands,
    /// Of the words whose own sensitivity is not 1.
    sensitivities: BTreeMap<String, f64>,
}

fn narrow(frames: &Frames) -> CompactTemplate {
    frames.iter().map(|frame| std::array::from_fn(|lane| frame[lane] as u8)).collect()
}

impl Model {
    /// With a `wildcard`, a frame outside any word may be put down to other sound as well as
    /// to silence, so the search is not forced to explain such sound by a word.
    pub fn new(vocabulary: &Vocabulary, rate_hz: u32, wildcard: Option<WildcardCost>) -> Model {
        let Fit { templates: mut compact, mut engine_templates, mut qualities, encoder } =
            vocabulary.fit(rate_hz);
        let widen_all = |all: &[CompactTemplate]| Vec::from_iter(all.iter().map(|t| widen(t)));
        if let Some(voice) = Voice::new(vocabulary, &compact) {
            let mut moved = widen_all(&compact);
            engine_templates.iter_mut().chain([&mut moved]).for_each(|all| voice.apply(all));
            compact = moved.iter().map(narrow).collect();
        }
        // The examples have now done their work, and are no templates.
        let labels: Vec<_> = vocabulary.labels().map(String::from).collect();
        let examples = compact.split_off(labels.len());
        let mut templates = engine_templates.unwrap_or_else(|| widen_all(&compact));
        templates.truncate(labels.len());
        qualities.truncate(labels.len());

        let (hop, scale) = (vocabulary.hop(), vocabulary.scale());
        Model {
            rate_hz,
            hop,
            scale,
            templates,
            examples,
            confidence: Confidence::new(scale.confidence, &labels, &compact, &qualities, hop),
            non_commands: NonCommands::new(vocabulary, encoder.as_ref(), rate_hz),
            sensitivities: vocabulary.sensitivities().clone(),
            encoder,
            wildcard: wildcard.map(|cost| Wildcard::new(&compact, cost)),
            labels,
            qualities,
            compact_templates: compact,
        }
    }

    /// The word of a template.
    pub fn label(&self, template: usize) -> &str {
        &self.labels[template]
    }

    /// A word's own sensitivity, which multiplies that of the options.
    pub fn sensitivity(&self, word: &str) -> f64 {
        self.sensitivities.get(word).copied().unwrap_or(1.0)
    }

    /// The confidence that a word needs, given the sensitivity of the options.
    pub fn least_confidence(&self, word: &str, sensitivity: f64) -> f64 {
        least_confidence(sensitivity * self.sensitivity(word))
    }

    /// The cost that the search adds for each word, at this model's hop.
    pub fn word_cost(&self) -> u64 {
        self.hop.path_cost(self.scale.search.word_cost)
    }

    /// Gives the engine all the templates. If one is too long, the error names its word.
    pub fn load(&self, engine: &mut dyn Engine) -> Result<(), Error> {
        engine.load(&self.templates).map_err(|error| match error {
            warpline_dp::Error::TemplateTooLong { template, .. } => {
                Error::from(error).about(format_args!("the word `{}`", self.labels[template]))
            }
            _ => error.into(),
        })
    }

    /// Checks that each template fits the engine alone, for searches that load a few at a time.
    pub fn check_each_fits(&self, engine: &mut dyn Engine) -> Result<(), Error> {
        self.templates.chunks(1).zip(&self.labels).try_for_each(|(template, word)| {
            engine
                .load(template)
                .map_err(|error| Error::from(error).about(format_args!("the word `{word}`")))
        })
    }

    /// Starts the front end on a new stream of audio, for [`Model::push`].
    pub fn stream(&self) -> Box<dyn FrameStream> {
        self.encoder.stream()
    }

    /// Gives the stream more samples, and returns the frames that they complete. `None` ends
    /// the audio.
    pub fn push(&self, stream: &mut dyn FrameStream, samples: Option<&[f32]>) -> Vec<InputFrame> {
        let mut frames = Vec::new();
        match samples {
            Some(samples) => stream.push(samples, &mut frames),
            None => stream.finish(&mut frames),
        }
        self.with_gaps(frames)
    }

    /// The frames of a whole recording, and the range of them that holds its speech, if any.
    pub fn recording(&self, audio: &Audio) -> (Vec<InputFrame>, Option<Range<usize>>) {
        let (frames, speech) = self.encoder.recording(audio.samples());
        (self.with_gaps(frames), speech)
    }

    fn with_gaps(&self, frames: Vec<Frame>) -> Vec<InputFrame> {
        let wildcard_costs = match &self.wildcard {
            Some(wildcard) => wildcard.costs(&frames),
            None => vec![u16::MAX; frames.len()],
        };
        let input = |(Frame { lanes, compact, silence_cost, cues }, wildcard_cost)| {
            let gap = Gap {
                cost: silence_cost.min(wildcard_cost).into(),
                quiet: silence_cost <= self.scale.search.quiet_cost,
            };
            InputFrame { lanes, compact, silence_cost, cues, gap }
        };
        frames.into_iter().zip(wildcard_costs).map(input).collect()
    }

    /// The word for a template that matched some frames. Its confidence is 0 until
    /// [`Confidence`] sets it.
    pub fn word(&self, template: usize, frames: Range<usize>, score: f64) -> Word {
        let (start, end) = (self.hop.seconds(frames.start), self.hop.seconds(frames.end));
        Word { word: self.labels[template].clone(), start, end, score, confidence: 0.0 }
    }

    /// The same for a word that a search found in a phrase. `step_scale` is the factor by
    /// which the engine's step multiplies distances to keep its weights whole.
    pub fn phrase_word(&self, word: &phrase::Word, step_scale: u64) -> Word {
        let score = word.score as f64 / (step_scale * word.frames.len() as u64) as f64;
        self.word(word.template, word.frames.clone(), score)
    }
}
