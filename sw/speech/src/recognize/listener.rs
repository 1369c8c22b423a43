//! From live audio to words and sentences, each as soon as it is final.

use serde::Serialize;
use warpline_dp::Engine;
use warpline_dp::one_pass::{self, Deadline, Decide, OnePass, Sentences, Settings, Syntax};

use crate::gate::Gate;
use crate::matcher::{InputStream, Matcher};
use crate::{Error, Options, Word, audio};

/// Silence after a word that makes it final at once.
const QUIET_MS: usize = 300;
/// A pause that ends a sentence which is complete but could go on.
const CLOSING_MS: usize = 600;
/// A pause after which half a sentence is forgotten.
const WAITING_MS: usize = 3000;
/// The distance added for leaving a sentence half said, at a 10 ms hop.
const ABANDON_COST: u64 = 300;
/// The audio is taken in steps of this length, however it arrives.
const STEP_MS: usize = 5;

/// Something that was said.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Event {
    /// One word.
    #[non_exhaustive]
    Word {
        /// The word and its times.
        #[serde(flatten)]
        word: Word,
        /// The seconds of audio that had been heard when it became final.
        decided: f64,
    },
    /// A sentence of the grammar. It follows its words.
    #[non_exhaustive]
    Sentence {
        /// Its words, joined by spaces.
        text: String,
        /// The grammar's tags, in order.
        tags: Vec<String>,
        /// The seconds of audio that had been heard when it became final.
        decided: f64,
    },
}

/// One stream of audio being recognised; see [`Recognizer::listen`](crate::Recognizer::listen).
///
/// It can run for ever in bounded memory. The events, and their times, are the same however
/// the audio is cut into pushes.
pub struct Listener<'a> {
    engine: &'a mut dyn Engine,
    matcher: &'a Matcher,
    tags: &'a [String],
    stream: InputStream,
    search: OnePass,
    gate: Gate<'a>,
    /// Less than a step.
    waiting: Vec<f32>,
    samples_heard: u64,
}

impl<'a> Listener<'a> {
    /// `grammar` is a syntax with the text of its tags.
    pub(crate) fn new(
        engine: &'a mut dyn Engine,
        matcher: &'a Matcher,
        grammar: Option<(&Syntax, &'a [String])>,
        options: &Options,
    ) -> Result<Listener<'a>, Error> {
        let frames = |ms: usize| ms / matcher.hop.ms();
        let mut settings = Settings::default();
        (settings.penalties, settings.word_cost, settings.beam) =
            (options.penalties, matcher.word_cost(), options.beam);
        settings.decide = options.delay_ms.map_or(Decide::WhenCertain, |ms| {
            Decide::By(Deadline { frames: frames(ms), quiet_frames: frames(QUIET_MS.min(ms)) })
        });
        settings.sentences = grammar.map(|_| Sentences {
            closing_frames: frames(CLOSING_MS),
            waiting_frames: frames(WAITING_MS),
            abandon_cost: ABANDON_COST / matcher.hop.stride() as u64,
        });
        let any_words = Syntax::any_words(matcher.templates.len());
        let (syntax, tags) = grammar.unwrap_or((&any_words, &[]));
        let search = OnePass::new(engine, &matcher.templates, syntax, settings)?;
        Ok(Listener {
            engine,
            matcher,
            tags,
            stream: matcher.stream(),
            search,
            gate: Gate::new(matcher, options),
            waiting: Vec::new(),
            samples_heard: 0,
        })
    }

    /// Takes more mono samples, with full scale at ±1, and returns what has become final.
    pub fn push(&mut self, mut samples: &[f32]) -> Result<Vec<Event>, Error> {
        audio::check_samples(samples)?;
        let step = self.matcher.rate_hz as usize * STEP_MS / 1000;
        let mut events = Vec::new();
        while let Some(rest_of_step) = samples.split_off(..step - self.waiting.len()) {
            self.waiting.extend(rest_of_step);
            self.hear(false, &mut events)?;
        }
        self.waiting.extend(samples);
        Ok(events)
    }

    /// Ends the audio, and returns what was still undecided.
    pub fn finish(mut self) -> Result<Vec<Event>, Error> {
        let mut events = Vec::new();
        self.hear(true, &mut events)?;
        let teller = self.teller();
        let found = self.search.finish(self.engine)?.0;
        events.extend(found.into_iter().flat_map(|event| teller(&mut self.gate, event)));
        Ok(events)
    }

    fn hear(&mut self, last: bool, events: &mut Vec<Event>) -> Result<(), Error> {
        let mut inputs = self.matcher.inputs(&mut self.stream, Some(&self.waiting));
        if last {
            inputs.extend(self.matcher.inputs(&mut self.stream, None));
        }
        self.samples_heard += self.waiting.drain(..).len() as u64;
        for input in inputs {
            self.gate.hear(input);
            let (found, teller) =
                (self.search.push(self.engine, &input.lanes, input.gap)?, self.teller());
            events.extend(found.into_iter().flat_map(|event| teller(&mut self.gate, event)));
        }
        Ok(())
    }

    /// Gives the search's events their words and the present time, if they pass the gate.
    fn teller(&self) -> impl Fn(&mut Gate, one_pass::Event) -> Vec<Event> + use<'a> {
        let (matcher, names, scale) = (self.matcher, self.tags, self.engine.config().step.scale());
        let decided = self.samples_heard as f64 / f64::from(matcher.rate_hz);
        move |gate, event| match event {
            one_pass::Event::Word(word) => {
                let passed = gate.word(matcher.phrase_word(&word, scale));
                passed.into_iter().map(|word| Event::Word { word, decided }).collect()
            }
            one_pass::Event::Sentence { words, tags } => {
                if !gate.sentence(words.first().map_or(0, |word| word.frames.start)) {
                    return Vec::new();
                }
                let words: Vec<_> =
                    words.iter().map(|word| matcher.phrase_word(word, scale).word).collect();
                vec![Event::Sentence {
                    text: words.join(" "),
                    tags: tags.iter().map(|&tag| names[tag].clone()).collect(),
                    decided,
                }]
            }
        }
    }
}
