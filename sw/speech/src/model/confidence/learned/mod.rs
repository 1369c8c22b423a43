//! Confidence for the learned front end, in integers.
//!
//! The log odds are a weighted sum of terms. A room or a noise raises every distance, so the
//! word's own distance is set against what the network expected of the conditions, and against
//! the other words' distances. A word in a phrase is further from its takes than one said alone, so
//! it gets an allowance for each neighbour, which is another weighted sum of the same terms.
//! A word is believed as the next one's neighbour by its log odds with that allowance. So belief is
//! handed along a phrase from its first word, while talk seldom gives it a start.
//! `make train` fits both sets of weights.

mod matcher;
mod path;
mod terms;
mod weights;

use self::terms::Evidence;
pub use self::terms::{FAR, TERM_NAMES};
pub use self::weights::NAMED_WEIGHTS;
use super::{CONTEXT_MS, Heard, MeasuredWord, Measures, Rule};
use crate::front_end::{CompactTemplate, Hop, TakeQuality, peak_loudness};
use crate::model::input::InputFrame;
use crate::model::word::Word;

/// Terms count 16ths, and weights 256ths, so their products count 4,096ths of a natural log.
const UNITS: i32 = 4096;
/// A neighbour is not believed at all at the first of these log odds, in 16ths, and fully at the
/// second.
pub const HOPELESS: i32 = -128;
/// The second of those.
pub const BELIEVABLE: i32 = -32;
/// The word before needs this much more, as its log odds include an allowance.
pub const RUN_HANDICAP: i32 = 32;
/// A word that is this many steps of loudness under its neighbour, 15 dB, is someone else's.
const OTHER_TALKER: i32 = 40;
/// No neighbour adds more to the log odds.
pub const GREATEST_ALLOWANCE: i32 = 6 * UNITS;
/// Speech beside a word is stray if it is within about this many steps of the word's loudness,
/// which is 10 dB. Anything fainter is someone else's.
const STRAY_RANGE: i32 = 27;

/// A weight for each term, in 256ths.
#[derive(Clone, Copy)]
pub struct Weights {
    /// For the log odds of a word with no neighbour.
    pub alone: [i32; TERM_NAMES.len()],
    /// For the log odds that each neighbour adds.
    pub allowance: [i32; TERM_NAMES.len()],
}

impl Weights {
    fn fitted() -> Weights {
        Weights {
            alone: NAMED_WEIGHTS.map(|(_, alone, _)| alone),
            allowance: NAMED_WEIGHTS.map(|(.., allowance)| allowance),
        }
    }

    /// The natural log odds of a word with no neighbour. Terms left off the end count as 0.
    pub fn log_odds_alone(&self, terms: &[i32]) -> f32 {
        weighted_sum(terms, &self.alone) as f32 / UNITS as f32
    }

    fn allowance(&self, terms: &[i32]) -> i32 {
        weighted_sum(terms, &self.allowance).clamp(0, GREATEST_ALLOWANCE)
    }

    /// The natural log odds of a word after `previous`, if a word as believable will follow it.
    pub fn log_odds_in_run(&self, word: &MeasuredWord, previous: &MeasuredWord) -> f32 {
        let gained = 2 * self.allowance(&word.measures.terms) * before(word, Some(previous)).joined;
        word.measures.log_odds_alone + (gained / 256) as f32 / UNITS as f32
    }

    /// The natural log odds of a word in its context, in 4,096ths.
    pub fn log_odds(&self, word: &InContext) -> i32 {
        weighted_sum(&word.terms, &self.alone) + self.allowance(&word.terms) * word.joined / 256
    }
}

/// What is known of a word once its neighbours are.
pub struct InContext {
    /// A value for each of [`TERM_NAMES`].
    pub terms: Vec<i32>,
    /// How many allowances it gets, in 256ths: one for a believable neighbour, and four for two.
    pub joined: i32,
}

pub struct Learned(Evidence);

impl Learned {
    pub fn new(
        labels: &[String],
        templates: &[CompactTemplate],
        qualities: &[TakeQuality],
    ) -> Self {
        Learned(Evidence::new(labels, templates, qualities))
    }
}

/// From 0 to 16: how surely a frame is speech that is within `range` of the loudness `peak`.
fn speech_near(frame: &InputFrame, peak: i32, range: i32) -> u16 {
    let too_faint = (peak - i32::from(frame.cues.loudness) - range).max(0);
    ((i32::from(frame.cues.speech).min(48) + 16 - 2 * too_faint).clamp(0, 64) / 4) as u16
}

fn weighted_sum(terms: &[i32], weights: &[i32]) -> i32 {
    let sum: i64 = terms.iter().zip(weights).map(|(&t, &w)| i64::from(t) * i64::from(w)).sum();
    // Beyond this nothing is more certain, and an `f32` holds the result exactly.
    sum.clamp((-40 * UNITS).into(), (40 * UNITS).into()) as i32
}

/// What lies on one side of a word.
struct Side {
    /// The speech that no neighbour explains.
    stray: i32,
    /// In 256ths: how surely the word runs into another.
    joined: i32,
}

/// A word beside another.
struct Neighbour {
    /// The frames between the two.
    gap: usize,
    /// In 16ths.
    log_odds: i32,
    loudness: i32,
}

fn side(word: &MeasuredWord, speech: &[u16], neighbour: Option<Neighbour>) -> Side {
    let near = neighbour.filter(|neighbour| neighbour.gap < CONTEXT_MS / Hop::Ms20.ms());
    let (belief, same_talker, gap) = near.map_or((0, 0, 0), |neighbour| {
        let fainter = neighbour.loudness - word.measures.loudness;
        let belief = 16 * (neighbour.log_odds - HOPELESS) / (BELIEVABLE - HOPELESS);
        (belief.clamp(0, 16), (OTHER_TALKER - fainter).clamp(0, 16), neighbour.gap)
    });
    let share = |at: usize| if at < gap { 16 } else { 16 - belief };
    let unexplained: i32 = speech.iter().enumerate().map(|(at, &s)| share(at) * i32::from(s)).sum();
    Side { stray: unexplained / word.frames.len().max(1) as i32, joined: belief * same_talker }
}

fn before(word: &MeasuredWord, previous: Option<&MeasuredWord>) -> Side {
    let neighbour = |previous: &MeasuredWord| Neighbour {
        gap: word.frames.start.saturating_sub(previous.frames.end),
        log_odds: (previous.measures.log_odds_in_run * 16.0) as i32 - RUN_HANDICAP,
        loudness: previous.measures.loudness,
    };
    side(word, &word.measures.before, previous.map(neighbour))
}

fn after(word: &MeasuredWord, next: Option<&MeasuredWord>) -> Side {
    let neighbour = |next: &MeasuredWord| Neighbour {
        gap: next.frames.start.saturating_sub(word.frames.end),
        log_odds: (next.measures.log_odds_alone * 16.0) as i32,
        loudness: next.measures.loudness,
    };
    side(word, &word.measures.after, next.map(neighbour))
}

/// Adds what depends on a word's neighbours to its own terms.
pub fn terms_in_context(
    word: &MeasuredWord,
    previous: Option<&MeasuredWord>,
    next: Option<&MeasuredWord>,
) -> InContext {
    let (before, after) = (before(word, previous), after(word, next));
    // Noise that is taken for a word seldom has a believable word on both sides.
    let joined = before.joined + after.joined + 2 * before.joined.min(after.joined);
    let stray = (before.stray + after.stray) / 4;
    InContext { terms: [&word.measures.terms[..], &[stray]].concat(), joined }
}

/// 1 / (1 + e^-x), by multiplying alone, because `exp` differs between platforms in its last bit.
fn probability(log_odds: i32) -> f64 {
    const E_TO_A_16TH: f64 = 1.064_494_458_917_859_3;
    let sixteenths = log_odds / (UNITS / 16);
    let odds = (0..sixteenths.abs()).fold(1.0, |odds, _| odds * E_TO_A_16TH);
    if sixteenths < 0 { 1.0 / (1.0 + odds) } else { odds / (1.0 + odds) }
}

impl Rule for Learned {
    fn measure(&self, word: &Word, heard: &Heard) -> Measures {
        let peak = peak_loudness(heard.inside.iter().map(|frame| frame.cues.loudness)).unwrap_or(0);
        let stray = |frame: &InputFrame| speech_near(frame, peak, STRAY_RANGE);
        let terms = self.0.terms(&word.word, heard, peak);
        let log_odds_alone = Weights::fitted().log_odds_alone(&terms);
        Measures {
            log_odds_alone,
            log_odds_in_run: log_odds_alone,
            before: heard.before.iter().rev().map(stray).collect(),
            after: heard.after.iter().map(stray).collect(),
            loudness: peak,
            terms,
        }
    }

    fn log_odds_in_run(&self, word: &MeasuredWord, previous: &MeasuredWord) -> f32 {
        Weights::fitted().log_odds_in_run(word, previous)
    }

    fn in_context(
        &self,
        word: &MeasuredWord,
        previous: Option<&MeasuredWord>,
        next: Option<&MeasuredWord>,
    ) -> f64 {
        probability(Weights::fitted().log_odds(&terms_in_context(word, previous, next)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probability_is_the_logistic_function() {
        for log_odds in [-40, -3, 0, 1, 7] {
            let expected = 1.0 / (1.0 + f64::from(-log_odds).exp());
            approx::assert_relative_eq!(
                probability(log_odds * UNITS),
                expected,
                max_relative = 1e-9
            );
        }
    }

    #[test]
    fn the_weights_were_fitted_to_these_terms() {
        assert_eq!(NAMED_WEIGHTS.map(|(name, ..)| name), TERM_NAMES);
    }

    #[test]
    fn knowing_of_a_neighbour_cannot_lower_the_confidence() {
        let [.., (_, stray_alone, stray_in_allowance)] = NAMED_WEIGHTS;
        assert!(stray_alone <= 0 && stray_in_allowance <= 0);
    }
}
