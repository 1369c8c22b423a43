//! A vocabulary made ready for input at one sample rate.

use std::ops::Range;

use warpline_dp::one_pass::Gap;
use warpline_dp::{Engine, Frames, phrase};

use crate::classes::Voice;
use crate::confidence::Judge;
use crate::front_end::papers::Analyser;
use crate::front_end::{self, Frame, FrontEnd, LANES};
use crate::vocabulary::Template;
use crate::wildcard::{Price, Wildcard};
use crate::{Audio, Error, Hop, Vocabulary, Word};

/// A distance added for each word, at a 10 ms hop, so that a breath is not worth a short one.
const WORD_COST: u64 = 80;
/// A frame whose cost as silence is at most this is plainly not speech.
const QUIET_COST: u16 = 20;

pub struct Matcher {
    pub rate_hz: u32,
    pub hop: Hop,
    pub templates: Vec<Frames>,
    /// The templates from the default front end, whichever the engine is given.
    pub mfcc: Vec<Template>,
    /// Likewise the examples of a voice that has been learned.
    pub examples: Vec<Template>,
    pub judge: Judge,
    front_end: FrontEnd,
    /// Never fed: each stream starts from a copy.
    analyser: Option<Analyser>,
    wildcard: Option<Wildcard>,
    /// The word of each template.
    labels: Vec<String>,
}

/// One frame as the search takes it.
#[derive(Clone, Copy)]
pub struct Input {
    pub lanes: [u16; LANES],
    pub gap: Gap,
    /// What the judge goes by: the default front end's lanes, and the cost as silence.
    pub mfcc: [u8; LANES],
    pub silence: u16,
}

/// The running front end, at the vocabulary's hop.
pub struct InputStream {
    front_end: front_end::Stream,
    analyser: Option<Analyser>,
    frames: Vec<Frame>,
    frames_seen: usize,
}

fn widened(template: &Template) -> Frames {
    Frames::new(LANES, template.iter().flatten().map(|&lane| lane.into()).collect())
}

fn narrowed(frames: &Frames) -> Template {
    frames.iter().map(|frame| std::array::from_fn(|lane| frame[lane] as u8)).collect()
}

impl Matcher {
    /// If it has a price, the wildcard competes with silence for each frame.
    pub fn new(vocabulary: &Vocabulary, rate_hz: u32, wildcard: Option<Price>) -> Matcher {
        let (front_end, mut mfcc) = vocabulary.fit_with_examples(rate_hz);
        let labels: Vec<_> = vocabulary.labels().map(String::from).collect();
        let mut papers = vocabulary.papers_templates(rate_hz);
        if let Some(voice) = Voice::new(vocabulary, &mfcc) {
            let mut moved: Vec<_> = mfcc.iter().map(widened).collect();
            papers.iter_mut().chain([&mut moved]).for_each(|frames| voice.apply(frames));
            mfcc = moved.iter().map(narrowed).collect();
        }
        let examples = mfcc.split_off(labels.len());
        let mut templates = papers.unwrap_or_else(|| mfcc.iter().map(widened).collect());
        templates.truncate(labels.len());
        Matcher {
            rate_hz,
            hop: vocabulary.hop(),
            templates,
            analyser: vocabulary.analyser(rate_hz, rate_hz),
            judge: Judge::new(&labels, &mfcc, &front_end.spreads, vocabulary.hop()),
            front_end,
            wildcard: wildcard.map(|price| Wildcard::new(&mfcc, price)),
            labels,
            mfcc,
            examples,
        }
    }

    /// The word of a template.
    pub fn label(&self, template: usize) -> &str {
        &self.labels[template]
    }

    pub fn word_cost(&self) -> u64 {
        WORD_COST / self.hop.stride() as u64
    }

    /// Checks that the templates fit the engine, and names the word that does not.
    pub fn load(&self, engine: &mut dyn Engine) -> Result<(), Error> {
        engine.load(&self.templates).map_err(|error| match error {
            warpline_dp::Error::TemplateTooLong { template, .. } => {
                Error::from(error).about(format_args!("the word `{}`", self.labels[template]))
            }
            _ => error.into(),
        })
    }

    /// The same for an engine that need only hold one at a time.
    pub fn load_each(&self, engine: &mut dyn Engine) -> Result<(), Error> {
        self.templates.chunks(1).zip(&self.labels).try_for_each(|(template, word)| {
            engine
                .load(template)
                .map_err(|error| Error::from(error).about(format_args!("the word `{word}`")))
        })
    }

    pub fn stream(&self) -> InputStream {
        let analyser = self.analyser.clone();
        InputStream {
            front_end: self.front_end.stream(),
            analyser,
            frames: Vec::new(),
            frames_seen: 0,
        }
    }

    /// The frames that `samples` complete. `None` ends the stream.
    pub fn inputs(&self, stream: &mut InputStream, samples: Option<&[f32]>) -> Vec<Input> {
        stream.frames.clear();
        match samples {
            Some(samples) => {
                stream.front_end.push(samples, &mut stream.frames);
                stream.analyser.iter_mut().for_each(|analyser| analyser.push(samples));
            }
            None => stream.front_end.finish(&mut stream.frames),
        }
        let mut inputs = Vec::new();
        for frame in &stream.frames {
            // The analyser does not look ahead, so it always has this frame ready.
            let other = stream.analyser.as_mut().and_then(|analyser| analyser.frames.pop_front());
            if stream.frames_seen.is_multiple_of(self.hop.stride()) {
                let input = self.input(frame);
                inputs.push(Input { lanes: other.unwrap_or(input.lanes), ..input });
            }
            stream.frames_seen += 1;
        }
        inputs
    }

    /// A whole recording through the same front end, and where its speech is, if anywhere.
    pub fn recording(&self, audio: &Audio) -> (Vec<Input>, Option<Range<usize>>) {
        let (mut stream, stride) = (self.stream(), self.hop.stride());
        let (mut inputs, mut frames) = (Vec::new(), Vec::new());
        for samples in [Some(audio.samples()), None] {
            inputs.extend(self.inputs(&mut stream, samples));
            frames.append(&mut stream.frames);
        }
        (
            inputs,
            front_end::speech_span(&frames)
                .map(|span| span.start / stride..span.end.div_ceil(stride)),
        )
    }

    fn input(&self, frame: &Frame) -> Input {
        let wildcard =
            self.wildcard.as_ref().map_or(u16::MAX, |wildcard| wildcard.cost(&frame.lanes));
        let gap =
            Gap { cost: frame.silence.min(wildcard).into(), quiet: frame.silence <= QUIET_COST };
        Input { lanes: frame.lanes.map(u16::from), gap, mfcc: frame.lanes, silence: frame.silence }
    }

    /// The judge has yet to give it a confidence.
    pub fn word(&self, template: usize, frames: Range<usize>, score: f64) -> Word {
        let (start, end) = (self.hop.seconds(frames.start), self.hop.seconds(frames.end));
        Word { word: self.labels[template].clone(), start, end, score, confidence: 0.0 }
    }

    /// A word of a phrase, found with a step of this `scale`.
    pub fn phrase_word(&self, word: &phrase::Word, scale: u64) -> Word {
        let score = word.score as f64 / (scale * word.frames.len() as u64) as f64;
        self.word(word.template, word.frames.clone(), score)
    }
}
