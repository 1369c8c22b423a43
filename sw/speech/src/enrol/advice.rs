//! Finds the takes and words that will recognise badly, while they are easy to redo.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::audio::Audio;
use crate::front_end::{self, CompactTemplate, Scale, TakeAlignment, nearest_takes};
use crate::vocabulary::Vocabulary;

/// A take is clipped if its waveform is flat at its peak for this long in all.
const CLIPPED_MS: f64 = 1.5;
/// A peak below this, -40 dB, leaves 16-bit samples too coarse for a word's weak sounds.
const QUIET_PEAK: f32 = 0.01;
const LEAST_OVER_NOISE_DB: f32 = 15.0;
/// A word is cut off if its first or last frame is this near its peak.
const CUT_OFF_DB: f32 = 6.0;
/// A take is odd if its distance from the nearest other take of its word is this many times
/// the vocabulary's median, and is also beyond the front end's own limit.
const ODD_RATIO: f32 = 1.5;
/// Two words will be confused if they are less than this many times as far apart as the takes
/// of each are.
const CONFUSED_RATIO: f32 = 1.15;
/// Words are compared by this many takes each, which bounds the time.
const COMPARED_TAKES: usize = 3;

/// What is wrong with a take or a word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fault", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fault {
    /// The take overloaded the recorder.
    Clipped,
    /// The take is faint, or hardly louder than the noise.
    Quiet,
    /// The recording starts or stops in the middle of the word.
    CutOff,
    /// The take is unlike the word's other takes.
    Unlike,
    /// The word sounds like another.
    Confusable {
        /// The other word.
        with: String,
    },
}

/// A warning about what was enrolled. It prints as the cause and, on a second line, the cure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The word.
    pub word: String,
    /// The take's number, as [`Vocabulary::advice`] counts. `None` if it is about the word.
    #[serde(skip)]
    pub take: Option<usize>,
    /// What is wrong.
    #[serde(flatten)]
    pub fault: Fault,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = &self.word;
        let (cause, cure) = match &self.fault {
            Fault::Clipped => ("is clipped", "lower the gain or move back, and record it again"),
            Fault::Quiet => {
                ("is too quiet", "move closer or find a quieter place, and record it again")
            }
            Fault::CutOff => ("is cut off", "record it again, with a pause before and after"),
            Fault::Unlike => {
                ("is unlike its other takes", "check that it holds that word and nothing else")
            }
            Fault::Confusable { with } => {
                let cure = "choose a longer or more distinct word for one of them";
                return write!(
                    f,
                    "`{word}` and `{with}` sound alike, and may be confused\n  help: {cure}"
                );
            }
        };
        write!(f, "this take of `{word}` {cause}\n  help: {cure}")
    }
}

impl Vocabulary {
    /// Advice on the takes from number `first` on, and on their words. Takes are numbered
    /// from 0 as they were added, so an earlier [`take_count`](Self::take_count) selects
    /// what is new.
    pub fn advice(&self, first: usize) -> Vec<Advice> {
        if first >= self.take_count() {
            return Vec::new();
        }
        let front_end = self.features().for_analysis().front_end();
        let takes: Vec<_> = self.take_audio().map(Audio::clip).collect();
        let frames = front_end.separate_templates(&takes, self.highest_rate_hz());
        let (labels, scale): (Vec<_>, _) = (self.labels().collect(), front_end.scale());
        let distance_to_nearest = |take| {
            let nearest = nearest_takes(take, &labels, &frames, scale);
            nearest.first().map(|(_, alignment)| alignment.distance)
        };
        let apart: Vec<_> = (0..takes.len()).map(distance_to_nearest).collect();
        let mut sorted: Vec<_> = apart.iter().flatten().copied().collect();
        sorted.sort_by(f32::total_cmp);
        let usual = sorted.get(sorted.len() / 2).copied().unwrap_or(scale.takes.usual);
        // With under three, the median may be the odd take's own distance.
        let usual = if sorted.len() < 3 { scale.takes.usual } else { usual };

        let mut advice = Vec::new();
        for (number, take) in self.take_audio().enumerate().skip(first) {
            let is_odd = apart[number].is_some_and(|d| d > scale.takes.odd.max(ODD_RATIO * usual));
            let faults = recording_faults(take).chain(is_odd.then_some(Fault::Unlike));
            let about = |fault| Advice { word: labels[number].into(), take: Some(number), fault };
            advice.extend(faults.map(about));
        }
        advice.extend(confusable(&labels, &frames, &apart, first, scale));
        advice
    }
}

fn recording_faults(take: &Audio) -> impl Iterator<Item = Fault> {
    let samples = take.samples();
    let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    // A wave that only touches its peak does not stay there.
    let flat = samples.windows(2).filter(|pair| pair[0] == pair[1] && pair[0].abs() > 0.99 * peak);
    let flat_ms = 1000.0 * flat.count() as f64 / f64::from(take.rate_hz());
    let levels = front_end::levels(take.clip());
    let faults = [
        (flat_ms >= CLIPPED_MS && peak >= QUIET_PEAK, Fault::Clipped),
        (peak < QUIET_PEAK || levels.over_noise_db < LEAST_OVER_NOISE_DB, Fault::Quiet),
        (levels.edge_db > -CUT_OFF_DB, Fault::CutOff),
    ];
    faults.into_iter().filter_map(|(found, fault)| found.then_some(fault))
}

/// Each word with a take from `first` on that is too near another, with the nearest such.
/// `apart` is each take's distance from the nearest other take of its word.
fn confusable(
    labels: &[&str],
    frames: &[CompactTemplate],
    apart: &[Option<f32>],
    first: usize,
    scale: &Scale,
) -> Vec<Advice> {
    let mut by_word: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (take, word) in labels.iter().enumerate().rev() {
        let takes = by_word.entry(word).or_default();
        takes.extend((takes.len() < COMPARED_TAKES).then_some(take));
    }
    // In the order of their latest takes, so that each pair comes up once.
    let mut words: Vec<_> = by_word.into_values().collect();
    words.sort();

    // How far two words' takes are from the other word, relative to how far they are from their
    // own.
    let ratio = |a: &[usize], b: &[usize]| {
        let row = |&a: &usize| {
            b.iter().map(move |&b| TakeAlignment::new(&frames[a], &frames[b], scale).distance)
        };
        let across: Vec<Vec<_>> = a.iter().map(|a| row(a).collect()).collect();
        let from_a = across.iter().map(|row| row.iter().copied().fold(f32::MAX, f32::min));
        let from_b = (0..b.len()).map(|k| across.iter().map(|row| row[k]).fold(f32::MAX, f32::min));
        let own =
            a.iter().chain(b).map(|&take| apart[take].unwrap_or(f32::MAX).min(scale.takes.usual));
        from_a.chain(from_b).sum::<f32>() / own.sum::<f32>().max(1.0)
    };
    let new_words = words.iter().enumerate().filter(|(_, takes)| takes[0] >= first);
    let advise = |(index, takes): (usize, &Vec<usize>)| {
        let rivals = words[..index].iter().map(|other| (ratio(takes, other), labels[other[0]]));
        let (ratio, with) = rivals.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let fault = Fault::Confusable { with: with.into() };
        (ratio < CONFUSED_RATIO).then(|| Advice {
            word: labels[takes[0]].into(),
            take: None,
            fault,
        })
    };
    new_words.filter_map(advise).collect()
}
