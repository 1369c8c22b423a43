//! The state of one stream of audio that is being recognised.
//!
//! ```text
//! samples -> front end -> one-pass search -> rejection filter -> events
//! ```
//!
//! It borrows nothing, so a listener can either borrow its recogniser or own it.

use warpline_dp::Engine;
use warpline_dp::one_pass::{self, Deadline, Decide, OnePass, Sentences, Settings, Syntax};

use super::options::{Algorithm, Options};
use super::rejection::RejectionFilter;
use super::results::Event;
use crate::audio;
use crate::error::{Error, ErrorKind};
use crate::front_end::FrameStream;
use crate::grammar::CompiledGrammar;
use crate::model::Model;

/// This much silence after a word makes it final at once.
const QUIET_MS: usize = 300;
/// A pause this long ends a sentence that is complete but could go on.
const CLOSING_MS: usize = 600;
/// After a pause this long, a sentence that is not complete is forgotten.
const WAITING_MS: usize = 3000;
/// The audio is processed in blocks of this length, however it arrives, so that the time at
/// which a word is decided does not depend on the caller's buffers.
const BLOCK_MS: usize = 5;

/// The parts of a recogniser that a live search works with. They must be the same at each call.
pub struct Context<'a> {
    pub engine: &'a mut dyn Engine,
    pub model: &'a Model,
    pub grammar: Option<&'a CompiledGrammar>,
}

pub struct LiveSearch {
    front_end: Box<dyn FrameStream>,
    search: OnePass,
    filter: RejectionFilter,
    /// The start of the next block.
    pending: Vec<f32>,
    samples_done: u64,
}

impl LiveSearch {
    /// Checks that the options suit a stream.
    pub fn check(options: &Options) -> Result<(), Error> {
        if options.algorithm != Algorithm::OnePass || !options.word_counts.is_empty() {
            return Err(Error::new(
                ErrorKind::CannotStream,
                "a stream is matched by `one-pass`, with no word counts",
                "use a grammar to limit what is said",
            ));
        }
        Ok(())
    }

    pub fn new(context: &mut Context, options: &Options) -> Result<LiveSearch, Error> {
        let model = context.model;
        let frames = |ms: usize| ms / model.hop.ms();
        let mut settings = Settings::default();
        (settings.penalties, settings.word_cost, settings.beam) =
            (options.penalties, model.word_cost(), options.beam);
        settings.decide = options.delay_ms.map_or(Decide::WhenCertain, |ms| {
            Decide::By(Deadline { frames: frames(ms), quiet_frames: frames(QUIET_MS.min(ms)) })
        });
        settings.sentences = context.grammar.map(|_| Sentences {
            closing_frames: frames(CLOSING_MS),
            waiting_frames: frames(WAITING_MS),
            abandon_cost: model.hop.path_cost(model.scale.search.abandon_cost),
        });
        let any_words = Syntax::any_words(model.templates.len());
        let syntax = context.grammar.map_or(&any_words, |grammar| &grammar.syntax);
        Ok(LiveSearch {
            front_end: model.stream(),
            search: OnePass::new(context.engine, &model.templates, syntax, settings)?,
            filter: RejectionFilter::new(model.hop, options),
            pending: Vec::new(),
            samples_done: 0,
        })
    }

    /// Takes more samples, and returns what has become final.
    pub fn push(
        &mut self,
        context: &mut Context,
        mut samples: &[f32],
    ) -> Result<Vec<Event>, Error> {
        audio::check_samples(samples)?;
        let block = context.model.rate_hz as usize * BLOCK_MS / 1000;
        let mut events = Vec::new();
        while let Some(rest_of_block) = samples.split_off(..block - self.pending.len()) {
            self.pending.extend(rest_of_block);
            self.process_pending(context, false, &mut events)?;
        }
        self.pending.extend(samples);
        Ok(events)
    }

    /// Ends the audio, and returns what was still undecided.
    pub fn finish(mut self, context: &mut Context) -> Result<Vec<Event>, Error> {
        let mut events = Vec::new();
        self.process_pending(context, true, &mut events)?;
        for found in self.search.finish(context.engine)?.0 {
            events.extend(accepted(found, &mut self.filter, context, self.samples_done));
        }
        Ok(events)
    }

    fn process_pending(
        &mut self,
        context: &mut Context,
        is_last: bool,
        events: &mut Vec<Event>,
    ) -> Result<(), Error> {
        let mut inputs = context.model.push(self.front_end.as_mut(), Some(&self.pending));
        if is_last {
            inputs.extend(context.model.push(self.front_end.as_mut(), None));
        }
        self.samples_done += self.pending.drain(..).len() as u64;
        for input in inputs {
            self.filter.push_frame(input);
            for found in self.search.push(context.engine, &input.lanes, input.gap)? {
                events.extend(accepted(found, &mut self.filter, context, self.samples_done));
            }
        }
        Ok(())
    }
}

/// Passes what the search found through the filter, and returns the events for the caller.
fn accepted(
    found: one_pass::Event,
    filter: &mut RejectionFilter,
    context: &Context,
    samples_done: u64,
) -> Vec<Event> {
    let model = context.model;
    let decided = samples_done as f64 / f64::from(model.rate_hz);
    match found {
        one_pass::Event::Word(word) => {
            let word = model.phrase_word(&word, context.engine.config().step.scale());
            let words = filter.push_word(model, word);
            words.into_iter().map(|word| Event::Word { word, decided }).collect()
        }
        one_pass::Event::Sentence { words, tags } => {
            if !filter.accepts_sentence(model, words.first().map_or(0, |word| word.frames.start)) {
                return Vec::new();
            }
            let words: Vec<_> = words.iter().map(|word| model.label(word.template)).collect();
            let names = context.grammar.map_or(&[][..], |grammar| &grammar.tags);
            let tags = tags.iter().map(|&tag| names[tag].clone()).collect();
            vec![Event::Sentence { text: words.join(" "), tags, decided }]
        }
    }
}
