//! How likely a recognised word is to have been said.
//!
//! The log odds are a weighted sum of a few distances. The weights come from a logistic
//! regression on enrolled words against other words and other people's talk, with
//! vocabularies of 2 to 20 words. No term needs a rival word, so two words are enough.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::front_end::{LANES, NearestFrame};
use crate::matcher::Input;
use crate::{Hop, Word};

const BIAS: f32 = -1.45;
/// For the score, less what it would be if the word's frames could come in any order.
const DISORDER: f32 = -1.44;
/// For the distance from the loud frames to the nearest frame of the word...
const OWN_SOUNDS: f32 = -0.88;
/// ...and of any word. What is far from everything is noise more than a wrong word.
const ANY_SOUNDS: f32 = 0.36;
/// For the distance from every frame to the nearest frame of another word.
const OTHER_SOUNDS: f32 = 0.18;
/// For the logarithm of the length in hundredths of a second: short words match by chance.
const LENGTH: f32 = 1.25;
/// For the distance between takes: a speaker who varies is allowed to.
const SPREAD: f32 = 0.48;
/// For speech next to the word that is no part of any word.
const STRAY_SPEECH: f32 = -0.54;
/// For each word that runs into this one, and so changes its sound.
const NEIGHBOUR: f32 = 10.0;

/// Other words count as no further than this, which is also their distance if there are none.
const FARTHEST_OTHERS: f32 = 33.0;
/// Takes from one sitting may be far more alike than later speech will be.
const LEAST_SPREAD: f32 = 17.0;
const GREATEST_SPREAD: f32 = 30.0;
/// Stands for the spread if no word has two takes.
const ONE_TAKE_SPREAD: f32 = 26.0;

/// A frame is loud by how far its cost as silence is above this...
const LOUD_COST: u16 = 20;
/// ...and is stray speech by how far it is above this.
const STRAY_COST: u16 = 25;
/// How far from a word stray speech counts, and another word is a neighbour.
pub const CONTEXT_MS: usize = 250;
/// A neighbour counts fully at even odds of its own, and not at all at these log odds.
const HOPELESS: f32 = -6.0;

/// What a vocabulary's words sound like, and how much they vary.
pub struct Judge {
    hop: Hop,
    words: Vec<Enrolled>,
}

struct Enrolled {
    word: String,
    /// Of all its templates.
    frames: NearestFrame,
    spread: f32,
}

/// One frame's distance to the nearest frame of a word, and of the other words.
struct Sounds {
    own: f32,
    others: f32,
    loudness: f32,
}

/// A recognised word, measured against the input around it.
pub struct Candidate {
    pub word: Word,
    pub frames: Range<usize>,
    /// Its log odds with nothing but silence around it.
    alone: f32,
    /// How much each frame is speech, going outwards from its start and from its end.
    before: Vec<u16>,
    after: Vec<u16>,
    context_frames: usize,
}

/// The confidence that a word needs at this sensitivity.
pub fn least_confidence(sensitivity: f64) -> f64 {
    1.0 / (1.0 + sensitivity.powi(4))
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Judge {
    /// Each template has a label, and its take's distance from its fellows if it has any.
    pub fn new(
        labels: &[String],
        templates: &[Vec<[u8; LANES]>],
        spreads: &[Option<f32>],
        hop: Hop,
    ) -> Judge {
        let usual = mean(spreads.iter().flatten().copied()).unwrap_or(ONE_TAKE_SPREAD);
        let enrolled = |word: &String| {
            let takes = (0..labels.len()).filter(|&take| labels[take] == *word);
            // A few takes say little, so the word's own spread has only half the say.
            let own = mean(takes.clone().filter_map(|take| spreads[take]));
            let spread = own.map_or(ONE_TAKE_SPREAD, |own| (own + usual) / 2.0);
            Enrolled {
                word: word.clone(),
                frames: NearestFrame::new(takes.flat_map(|take| templates[take].iter().copied())),
                spread: spread.clamp(LEAST_SPREAD, GREATEST_SPREAD),
            }
        };
        let words: BTreeSet<_> = labels.iter().collect();
        Judge { hop, words: words.into_iter().map(enrolled).collect() }
    }

    fn sounds(&self, word: &Word, input: &Input) -> Sounds {
        let nearest = |own: bool| {
            let words = self.words.iter().filter(|enrolled| (enrolled.word == word.word) == own);
            let least = words.map(|enrolled| enrolled.frames.distance(&input.mfcc)).min();
            least.unwrap_or(u32::MAX) as f32
        };
        let loudness = input.silence.saturating_sub(LOUD_COST).max(1).into();
        Sounds { own: nearest(true), others: nearest(false), loudness }
    }

    /// Measures `word`. `inputs` starts at frame `first`, and should reach `CONTEXT_MS`
    /// beyond the word on both sides.
    pub fn measure(&self, word: Word, inputs: &[Input], first: usize) -> Candidate {
        let frames = self.hop.frame(word.start)..self.hop.frame(word.end);
        let index = |frame: usize| frame.saturating_sub(first).min(inputs.len());
        let (start, end) = (index(frames.start), index(frames.end));

        let heard: Vec<_> =
            inputs[start..end].iter().map(|input| self.sounds(&word, input)).collect();
        let evenly = |of: fn(&Sounds) -> f32| mean(heard.iter().map(of)).unwrap_or(0.0);
        let loudness = evenly(|frame| frame.loudness).max(1.0);
        let enrolled = self.words.iter().find(|enrolled| enrolled.word == word.word);
        let alone = BIAS
            + DISORDER * (word.score as f32 - evenly(|frame| frame.own)).max(0.0)
            + OWN_SOUNDS * evenly(|frame| frame.loudness * frame.own) / loudness
            + ANY_SOUNDS * evenly(|frame| frame.loudness * frame.own.min(frame.others)) / loudness
            + OTHER_SOUNDS * evenly(|frame| frame.others).min(FARTHEST_OTHERS)
            + LENGTH * ((frames.len() * self.hop.stride()) as f32).ln()
            + SPREAD * enrolled.map_or(ONE_TAKE_SPREAD, |enrolled| enrolled.spread);

        let speech = |input: &Input| input.silence.saturating_sub(STRAY_COST);
        let context = CONTEXT_MS / self.hop.ms();
        Candidate {
            word,
            frames,
            alone,
            before: inputs[..start].iter().rev().take(context).map(speech).collect(),
            after: inputs[end..].iter().take(context).map(speech).collect(),
            context_frames: context,
        }
    }

    /// Gives each word of a whole recording its confidence.
    pub fn rate(&self, words: Vec<Word>, inputs: &[Input]) -> Vec<Word> {
        let all: Vec<_> = words.into_iter().map(|word| self.measure(word, inputs, 0)).collect();
        let rated = |k: usize| all[k].between(all[..k].last(), all.get(k + 1));
        (0..all.len()).map(rated).collect()
    }
}

impl Candidate {
    /// The word with its confidence, given the words before and after it. Knowing of a
    /// neighbour never lowers it.
    pub fn between(&self, previous: Option<&Candidate>, next: Option<&Candidate>) -> Word {
        let side = |speech: &[u16], neighbour: Option<(usize, f32)>| {
            let (gap, odds) = neighbour.unwrap_or((usize::MAX, HOPELESS));
            let stray = f32::from(speech.iter().take(gap).sum::<u16>());
            let joined = f32::from(gap < self.context_frames);
            STRAY_SPEECH * stray / self.frames.len().max(1) as f32
                + NEIGHBOUR * joined * (1.0 - odds / HOPELESS).clamp(0.0, 1.0)
        };
        let gap = |a: &Candidate, b: &Candidate| b.frames.start.saturating_sub(a.frames.end);
        let odds = self.alone
            + side(&self.before, previous.map(|previous| (gap(previous, self), previous.alone)))
            + side(&self.after, next.map(|next| (gap(self, next), next.alone)));
        let confidence = 1.0 / (1.0 + f64::from(-odds).exp());
        Word { confidence, ..self.word.clone() }
    }
}
