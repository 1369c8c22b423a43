//! The confidence rule for MFCC frames.
//!
//! The log odds are a weighted sum of a few distances. The weights come from a logistic
//! regression on enrolled words against other words and other people's talk, with
//! vocabularies of 2 to 20 words. No term needs a rival word, so two words are enough.

use std::collections::BTreeSet;

use super::{CONTEXT_MS, Heard, MeasuredWord, Measures, Rule};
use crate::front_end::{CompactTemplate, Hop, NearestFrame, TakeQuality};
use crate::model::input::{InputFrame, compact_of};
use crate::model::word::Word;

// The weights. Each comment says what its weight multiplies.
const BIAS: f32 = -1.45;
/// The word's score, less what it would be if its frames could come in any order.
const DISORDER: f32 = -1.44;
/// The distance from the loud frames of the input to the nearest frame of this word.
const OWN_SOUNDS: f32 = -0.88;
/// The same for the nearest frame of any word. Input that is far from every word is more
/// likely to be noisy than to be a wrong word.
const ANY_SOUNDS: f32 = 0.36;
/// The distance from every frame of the input to the nearest frame of another word.
const OTHER_SOUNDS: f32 = 0.18;
/// The logarithm of the length in hundredths of a second. Short words match by chance.
const LENGTH: f32 = 1.25;
/// The distance between the word's takes. A speaker whose takes vary is allowed to vary.
const SPREAD: f32 = 0.48;
/// The speech next to the word that is no part of any word.
const STRAY_SPEECH: f32 = -0.54;
/// The number of words that run into this one, and so change its sound.
const NEIGHBOUR: f32 = 10.0;

/// Other words count as no further than this, which is also their distance if there are none.
const FARTHEST_OTHERS: f32 = 33.0;
/// The spread is kept within these, since takes from one sitting may be far more alike than
/// later speech will be.
const LEAST_SPREAD: f32 = 17.0;
const GREATEST_SPREAD: f32 = 30.0;
/// The spread of a word that has only one take.
const ONE_TAKE_SPREAD: f32 = 26.0;

/// A frame's loudness is the amount by which its silence cost exceeds this.
const LOUD_COST: u16 = 20;
/// A frame counts as stray speech by the amount by which its silence cost exceeds this.
const STRAY_COST: u16 = 25;
/// A neighbour counts fully if its own log odds are 0 or more, and not at all from these down.
const HOPELESS_LOG_ODDS: f32 = -6.0;

/// What a vocabulary's words sound like, and how much they vary.
pub struct Logistic {
    hop: Hop,
    words: Vec<EnrolledWord>,
}

struct EnrolledWord {
    word: String,
    /// The frames of all its templates.
    frames: NearestFrame,
    spread: f32,
}

/// One frame of the input, compared with the vocabulary.
struct FrameDistances {
    /// To the nearest frame of the recognised word.
    own: f32,
    /// To the nearest frame of any other word.
    others: f32,
    loudness: f32,
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Logistic {
    pub fn new(
        labels: &[String],
        templates: &[CompactTemplate],
        qualities: &[TakeQuality],
        hop: Hop,
    ) -> Logistic {
        let usual =
            mean(qualities.iter().filter_map(|take| take.spread)).unwrap_or(ONE_TAKE_SPREAD);
        let enrolled = |word: &String| {
            let takes = (0..labels.len()).filter(|&take| labels[take] == *word);
            // A few takes are weak evidence, so the word's spread is averaged with the usual one.
            let own = mean(takes.clone().filter_map(|take| qualities[take].spread));
            let spread = own.map_or(ONE_TAKE_SPREAD, |own| (own + usual) / 2.0);
            EnrolledWord {
                word: word.clone(),
                frames: NearestFrame::new(takes.flat_map(|take| templates[take].iter().copied())),
                spread: spread.clamp(LEAST_SPREAD, GREATEST_SPREAD),
            }
        };
        let words: BTreeSet<_> = labels.iter().collect();
        Logistic { hop, words: words.into_iter().map(enrolled).collect() }
    }

    fn distances(&self, word: &Word, inputs: &[InputFrame]) -> Vec<FrameDistances> {
        let unmeasured = |input: &InputFrame| FrameDistances {
            own: u32::MAX as f32,
            others: u32::MAX as f32,
            loudness: input.silence_cost.saturating_sub(LOUD_COST).max(1).into(),
        };
        let (mut frames, compact) =
            (Vec::from_iter(inputs.iter().map(unmeasured)), compact_of(inputs));
        for enrolled in &self.words {
            let is_own = enrolled.word == word.word;
            for (frame, distance) in frames.iter_mut().zip(enrolled.frames.distances(&compact)) {
                let least = if is_own { &mut frame.own } else { &mut frame.others };
                *least = least.min(distance as f32);
            }
        }
        frames
    }

    fn log_odds_alone(&self, word: &Word, length: usize, inputs: &[InputFrame]) -> f32 {
        let frames = self.distances(word, inputs);
        let average = |of: fn(&FrameDistances) -> f32| mean(frames.iter().map(of)).unwrap_or(0.0);
        let loudness = average(|frame| frame.loudness).max(1.0);
        let enrolled = self.words.iter().find(|enrolled| enrolled.word == word.word);
        BIAS + DISORDER * (word.score as f32 - average(|frame| frame.own)).max(0.0)
            + OWN_SOUNDS * average(|frame| frame.loudness * frame.own) / loudness
            + ANY_SOUNDS * average(|frame| frame.loudness * frame.own.min(frame.others)) / loudness
            + OTHER_SOUNDS * average(|frame| frame.others).min(FARTHEST_OTHERS)
            + LENGTH * ((length * self.hop.stride()) as f32).ln()
            + SPREAD * enrolled.map_or(ONE_TAKE_SPREAD, |enrolled| enrolled.spread)
    }
}

impl Rule for Logistic {
    fn measure(&self, word: &Word, heard: &Heard) -> Measures {
        let silence_cost = |input: &InputFrame| input.silence_cost;
        let log_odds_alone = self.log_odds_alone(word, heard.length, heard.inside);
        Measures {
            log_odds_alone,
            log_odds_in_run: log_odds_alone,
            terms: Vec::new(),
            loudness: 0,
            before: heard.before.iter().rev().map(silence_cost).collect(),
            after: heard.after.iter().map(silence_cost).collect(),
        }
    }

    fn in_context(
        &self,
        word: &MeasuredWord,
        previous: Option<&MeasuredWord>,
        next: Option<&MeasuredWord>,
    ) -> f64 {
        // A neighbour is given as the frames between the two words, and its own log odds.
        let side = |silence_costs: &[u16], neighbour: Option<(usize, f32)>| {
            let (gap, log_odds) = neighbour.unwrap_or((usize::MAX, HOPELESS_LOG_ODDS));
            let speech = silence_costs.iter().take(gap).map(|cost| cost.saturating_sub(STRAY_COST));
            let stray = speech.map(u32::from).sum::<u32>() as f32;
            let joined = f32::from(gap < CONTEXT_MS / self.hop.ms());
            STRAY_SPEECH * stray / word.frames.len().max(1) as f32
                + NEIGHBOUR * joined * (1.0 - log_odds / HOPELESS_LOG_ODDS).clamp(0.0, 1.0)
        };
        let gap = |a: &MeasuredWord, b: &MeasuredWord| b.frames.start.saturating_sub(a.frames.end);
        let previous =
            previous.map(|previous| (gap(previous, word), previous.measures.log_odds_alone));
        let next = next.map(|next| (gap(word, next), next.measures.log_odds_alone));
        let log_odds = word.measures.log_odds_alone
            + side(&word.measures.before, previous)
            + side(&word.measures.after, next);
        1.0 / (1.0 + f64::from(-log_odds).exp())
    }
}
