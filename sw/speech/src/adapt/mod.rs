//! Adapts a vocabulary to a new speaker, from recordings with no transcript.
//!
//! `spoken_words` cuts the recordings into words and guesses what each is. This module decides
//! which guesses are safe to learn from, and stores those in the vocabulary as *examples*. The
//! model moves its templates towards them whenever it is fitted.

mod spoken_words;

use std::collections::BTreeSet;
use std::fmt;

use self::spoken_words::{Labeller, Ranking, SpokenWord};
use crate::audio::Audio;
use crate::error::Error;
use crate::front_end::Scale;
use crate::vocabulary::Vocabulary;

/// The words are labelled this many times, each time with the templates that the last gave.
const ROUNDS: usize = 3;
/// Nakagawa and Sakai's δ: a spoken word becomes an example only if the best word leads the
/// next by this share of its distance.
const LEAD: f64 = 0.03;
/// The recordings are other talk if most examples are no nearer than this to any other example
/// of their word, as a share of their usual distance. `PEERS` other examples are tried.
const ALIKE: f32 = 0.7;
const PEERS: usize = 4;

const LEAST_EXAMPLES: usize = 8;
/// Sounds that are never heard cannot be learned, and their words then lose to the others.
/// So the examples must cover this share of the words, or else this many.
const LEAST_COVER: (f64, usize) = (0.75, 12);

/// A word's *handicap* is a share of the distance that is added to it, if it wins too often.
const MOST_HANDICAP: f64 = 0.2;
/// A lead of this much makes one word e times as likely as another.
const SOFTNESS: f64 = 0.05;
/// A word can always win this many different spoken words before it gets a handicap.
const LEAST_CLAIM: f64 = 1.0;
const BALANCING_ROUNDS: usize = 30;

/// What [`adapt()`] made of some recordings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adaptation {
    /// The new vocabulary. It equals the old if nothing was learned.
    pub vocabulary: Vocabulary,
    /// The spoken words that were found, doubtful ones included.
    pub heard: usize,
    /// How many of them were learned from.
    pub learned: usize,
    /// Why nothing was learned, if so.
    pub refusal: Option<Refusal>,
}

/// Why nothing was learned. It prints as the cause and, on a second line, the cure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The recordings hold no speech.
    NoSpeech,
    /// Too few words, or too few different ones, were recognised with confidence.
    TooLittle {
        /// How many spoken words are needed.
        examples: usize,
        /// How many of them must differ.
        words: usize,
    },
    /// Most of the sound is none of the vocabulary's words.
    OtherSound,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::NoSpeech => write!(f, "the recordings hold no speech"),
            Refusal::TooLittle { examples, words } => write!(
                f,
                "too little was recognised with confidence; it takes {examples} spoken words, {words} of them different"
            ),
            Refusal::OtherSound => write!(f, "most of the sound is none of the vocabulary's words"),
        }?;
        write!(f, "\n  help: record the speaker saying each word two or three times, in any order")
    }
}

/// Tunes a vocabulary to the voice in `recordings`, each of which holds any of its words.
///
/// ```no_run
/// use warpline_speech::{Audio, Vocabulary, adapt};
///
/// let adapted = adapt(&Vocabulary::open("theirs.vocab")?, &[Audio::open("me.wav")?])?;
/// println!("learned from {} of {} words", adapted.learned, adapted.heard);
/// # Ok::<(), warpline_speech::Error>(())
/// ```
///
/// # Errors
///
/// If the vocabulary is empty. Recordings that teach nothing are no error: the result then has a
/// [`Refusal`].
pub fn adapt(vocabulary: &Vocabulary, recordings: &[Audio]) -> Result<Adaptation, Error> {
    let mut labeller = Labeller::new(vocabulary)?;
    let spoken = labeller.spoken_words(recordings)?;
    let (heard, scale) = (spoken.len(), labeller.scale());
    let refused = |why| {
        Ok(Adaptation { vocabulary: vocabulary.clone(), heard, learned: 0, refusal: Some(why) })
    };
    let words = Vec::from_iter(BTreeSet::from_iter(vocabulary.labels()));
    let cover = LEAST_COVER.1.min((LEAST_COVER.0 * words.len() as f64).ceil() as usize);
    let too_little = Refusal::TooLittle { examples: LEAST_EXAMPLES.max(cover), words: cover };
    if spoken.is_empty() {
        return refused(Refusal::NoSpeech);
    } else if heard < LEAST_EXAMPLES || different(&spoken).round() < cover as f64 {
        return refused(too_little);
    }

    let (mut adapted, mut examples, mut usual) = (vocabulary.clone(), Vec::new(), 0);
    for round in 1..=ROUNDS {
        if round > 1 {
            labeller = Labeller::new(&adapted)?;
        }
        let rankings = spoken.iter().map(|spoken| labeller.rank(&spoken.audio, &words));
        let rankings = rankings.collect::<Result<Vec<_>, _>>()?;
        let handicaps = handicaps(&rankings, &spoken, words.len());
        // Until the templates have moved, a strange voice has no confidence to speak of.
        let least = if round < ROUNDS { 0.0 } else { scale.adaptation.least_confidence };
        examples = (rankings.iter().zip(&spoken))
            .filter(|(ranking, _)| ranking.confidence >= least)
            .filter_map(|(ranking, spoken)| Some((words[leader(ranking, &handicaps)?], spoken)))
            .collect();
        usual = rankings
            .iter()
            .filter(|ranking| ranking.confidence >= scale.adaptation.usual_confidence)
            .count();
        let audio = examples.iter().map(|&(word, spoken)| (word, &spoken.audio));
        adapted = vocabulary.with_examples(&Vec::from_iter(audio));
    }
    let covered = BTreeSet::from_iter(examples.iter().map(|&(word, _)| word)).len();
    if 2 * usual < heard || !are_consistent(&examples, scale) {
        refused(Refusal::OtherSound)
    } else if examples.len() < LEAST_EXAMPLES || covered < cover {
        refused(too_little)
    } else {
        Ok(Adaptation { vocabulary: adapted, heard, learned: examples.len(), refusal: None })
    }
}

/// Whether examples that were given one word are, for the most part, alike. Different words
/// that only have the same nearest template are not.
fn are_consistent(examples: &[(&str, &SpokenWord)], scale: &Scale) -> bool {
    let nearest_peer = |(k, (word, spoken)): (usize, &(&str, &SpokenWord))| {
        let others = examples[k + 1..].iter().chain(&examples[..k]);
        let peers = others.filter(|(other, _)| other == word).take(PEERS);
        peers.map(|(_, peer)| spoken.unlikeness(peer, scale)).reduce(f32::min)
    };
    let apart = examples.iter().enumerate().filter_map(nearest_peer);
    2 * apart.filter(|&apart| apart > ALIKE).count() <= examples.len()
}

/// About how many different words were spoken.
fn different(spoken: &[SpokenWord]) -> f64 {
    spoken.iter().map(|spoken| 1.0 / spoken.repeats).sum()
}

/// The best word, if it has a clear lead.
fn leader(ranking: &Ranking, handicaps: &[f64]) -> Option<usize> {
    let mut order: Vec<_> =
        ranking.behind.iter().zip(handicaps).map(|(a, b)| a + b).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let lead = order.get(1).map_or(f64::INFINITY, |second| second.0) - order[0].0;
    (lead >= LEAD).then_some(order[0].1)
}

/// Each word's handicap.
///
/// Some templates happen to be near everything that a strange voice says. So a word that wins
/// more than its share of the *different* spoken words is handicapped until it no longer does.
/// Repeats count once, so a word that is merely said often gets no handicap.
fn handicaps(rankings: &[Ranking], spoken: &[SpokenWord], words: usize) -> Vec<f64> {
    let fair = (different(spoken) / words as f64).max(LEAST_CLAIM);
    let mut handicaps = vec![0.0; words];
    for _ in 0..BALANCING_ROUNDS {
        let mut claims = vec![0.0; words];
        for (ranking, spoken) in rankings.iter().zip(spoken) {
            let behind = ranking.behind.iter().zip(&handicaps);
            let odds = behind.map(|(a, b): (_, &f64)| (-(a + b) / SOFTNESS).exp());
            let total = odds.clone().sum::<f64>().max(f64::MIN_POSITIVE) * spoken.repeats;
            claims.iter_mut().zip(odds).for_each(|(claim, odds)| *claim += odds / total);
        }
        for (handicap, claim) in handicaps.iter_mut().zip(claims) {
            *handicap = (*handicap + SOFTNESS * (claim / fair).ln()).clamp(0.0, MOST_HANDICAP);
        }
    }
    handicaps
}
