//! A vocabulary and a grammar as plain numbers, from which `warpline-standalone` makes a board's
//! image. It is no part of the stable interface.

use warpline_dp::one_pass::Syntax;
pub use warpline_dp::one_pass::{CompiledSyntax, Route};
use warpline_features::{Frame, LANES, RATE};

use crate::audio::Audio;
use crate::error::Error;
use crate::front_end::{Drift, Features, Hop, drifted, shared_band_hz, silence_cost};
use crate::model::{Model, Word};
use crate::recognize::{Event, Options};
use crate::vocabulary::Vocabulary;

/// The numbers of the learned front end's confidence.
pub mod weighing {
    pub use crate::model::learned_confidence::{
        BELIEVABLE, FAR, GREATEST_ALLOWANCE, HOPELESS, NAMED_WEIGHTS, RUN_HANDICAP,
    };
}

/// One take, fitted for a microphone at 16 kHz.
#[derive(Clone)]
pub struct Take {
    pub word: String,
    pub frames: Vec<[u8; LANES]>,
    /// For each frame, what a room and a noise would make of it.
    pub harmed: Vec<[[u8; LANES]; 2]>,
    /// Its mean distance from the word's nearest other takes, if there are any.
    pub spread: Option<f32>,
    /// The network's mean doubt of its frames.
    pub doubt: u8,
    /// How near its noise is to its speech, in steps of 0.376 dB. It is 0 in quiet.
    pub noisiness: u8,
    /// That of the options, times its word's own.
    pub sensitivity: f64,
}

/// All that a listener's search is given. Costs are for frames of 20 ms.
pub struct Export {
    pub takes: Vec<Take>,
    /// Its templates are numbered as `takes` are.
    pub syntax: CompiledSyntax,
    pub tags: Vec<String>,
    /// The top of the band that every take holds.
    pub band_hz: u32,
    /// The cost of calling a frame a pause, for each value of [`Frame::speech`] from the least.
    pub silence_costs: Vec<u16>,
    pub quiet_cost: u16,
    pub word_cost: u64,
    pub abandon_cost: u64,
    pub wildcard_margin: u32,
    pub wildcard_limit: u32,
}

impl Export {
    /// Fits the vocabulary with the learned front end, whichever it has. It may be empty.
    pub fn new(vocabulary: &Vocabulary, options: &Options) -> Result<Export, Error> {
        options.check(options.algorithm.default_step(), false)?;
        let mut vocabulary = vocabulary.clone();
        vocabulary.set_features(Features::Learned);
        let grammar = options.grammar.as_ref().map(|grammar| grammar.compile(&vocabulary));
        let (takes, costs) = (takes(&vocabulary, options), vocabulary.scale().search);
        let (syntax, tags, wildcard) = match grammar.transpose()? {
            Some(grammar) => (grammar.syntax.compile(true), grammar.tags, costs.sentence_wildcard),
            None => {
                (Syntax::any_words(takes.len()).compile(false), Vec::new(), costs.word_wildcard)
            }
        };
        let cost_of_silence = |speech| {
            let mut frame = Frame::default();
            frame.speech = speech;
            silence_cost(&frame)
        };
        Ok(Export {
            takes,
            syntax,
            tags,
            band_hz: shared_band_hz(
                &Vec::from_iter(vocabulary.take_audio().map(Audio::clip)),
                RATE,
            ),
            silence_costs: (i8::MIN..=i8::MAX).map(cost_of_silence).collect(),
            quiet_cost: costs.quiet_cost,
            word_cost: Hop::Ms20.path_cost(costs.word_cost),
            abandon_cost: Hop::Ms20.path_cost(costs.abandon_cost),
            wildcard_margin: wildcard.margin,
            wildcard_limit: wildcard.limit,
        })
    }
}

fn harmed(frames: &[[u8; LANES]], drifts: &[Drift]) -> Vec<[[u8; LANES]; 2]> {
    let [in_room, in_noise] = [0, 1].map(|harm| drifted(frames, &drifts[harm]));
    in_room.into_iter().zip(in_noise).map(<[_; 2]>::from).collect()
}

fn takes(vocabulary: &Vocabulary, options: &Options) -> Vec<Take> {
    if vocabulary.is_empty() {
        return Vec::new();
    }
    let model = Model::new(vocabulary, RATE, None);
    let take = |(number, frames): (usize, &Vec<_>)| Take {
        word: model.label(number).into(),
        frames: frames.clone(),
        harmed: harmed(frames, &model.qualities[number].drifts),
        spread: model.qualities[number].spread,
        doubt: model.qualities[number].doubt,
        noisiness: model.qualities[number].noisiness,
        sensitivity: options.sensitivity * vocabulary.sensitivity(model.label(number)),
    };
    model.compact_templates.iter().enumerate().map(take).collect()
}

/// The event for a word that was said from one time to another, in seconds.
pub fn word_event(
    word: String,
    [start, end, decided]: [f64; 3],
    score: f64,
    confidence: f64,
) -> Event {
    Event::Word { word: Word { word, start, end, score, confidence }, decided }
}

/// The event for a sentence.
pub fn sentence_event(text: String, tags: Vec<String>, decided: f64) -> Event {
    Event::Sentence { text, tags, decided }
}
