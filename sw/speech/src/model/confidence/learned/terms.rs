//! The evidence for and against a word, as terms that count 16ths.

use std::collections::BTreeSet;

use warpline_dp::phrase::{self, Task};
use warpline_dp::{Cpu, Frames};
use warpline_spec::{Config, Penalties, Step};

use super::speech_near;
use crate::front_end::{CompactTemplate, NearestFrame, TakeQuality, widen};
use crate::model::confidence::Heard;
use crate::model::input::{InputFrame, lanes_of};

/// The name of each term. The last two depend on the word's neighbours.
pub const TERM_NAMES: [&str; 19] = [
    "bias",
    // The mean distance from the word's best template.
    "distance",
    // How much further the three nearest other words are, and the logarithm of how many there are.
    "margin",
    "words",
    // The mean distance to the nearest frame of the word, in any order: of all the frames, and
    // of the loud ones. Then its worst 80 ms, which is where a word that rhymes differs.
    "own sounds",
    "own loud sounds",
    "worst sound",
    // The same to any word's frames. What is far from everything is noise more than a wrong word.
    "any sounds",
    // The network's doubt of the loud frames; how far that is beyond what speech usually has; and
    // their height over what is around the word.
    "doubt",
    "great doubt",
    "contrast",
    "speech",
    // The logarithm of the length, as short words match by chance, and of the change in length.
    "length",
    "stretch",
    // The distance between the word's takes, whether it has only one, and the doubt of them.
    "spread",
    "one take",
    "takes' doubt",
    // Speech beside the word that is no part of any word, and what its neighbours allow it.
    "stray speech",
    "neighbours",
];

/// No distance counts for more, which is also that of a template with no path.
const FARTHEST: i32 = 16 * 70;
/// No rival counts for more than this, nor does a missing one.
const WIDEST_MARGIN: i32 = 16 * 18;
const USUAL_SPREAD: i32 = 16 * 26;
const GREAT_DOUBT: i32 = 16 * 33;
/// In steps of loudness, 15 dB.
const LOUD_RANGE: i32 = 40;

/// A vocabulary, ready to be compared with a word that was heard.
pub struct Evidence {
    templates: Vec<Frames>,
    words: Vec<EnrolledWord>,
    all_frames: NearestFrame,
}

struct EnrolledWord {
    word: String,
    takes: Vec<usize>,
    frames: NearestFrame,
    spread: Option<i32>,
    doubt: i32,
}

/// The mean of some values, each with its weight.
fn weighted_mean(values: impl Iterator<Item = (i32, i32)>) -> Option<i32> {
    let add = |(sum, total), (value, weight)| {
        (sum + i64::from(value) * i64::from(weight), total + i64::from(weight))
    };
    let (sum, total) = values.fold((0, 0), add);
    sum.checked_div(total).map(|mean| mean as i32)
}

fn mean(values: impl IntoIterator<Item = i32>) -> Option<i32> {
    weighted_mean(values.into_iter().map(|value| (value, 1)))
}

/// In 16ths, by straight lines between the powers of two.
fn log2(value: usize) -> i32 {
    let whole = value.max(1).ilog2();
    (16 * whole as usize + ((16 * value.max(1)) >> whole) - 16) as i32
}

impl Evidence {
    pub fn new(labels: &[String], templates: &[CompactTemplate], takes: &[TakeQuality]) -> Self {
        let spread_of = |&take: &usize| takes[take].spread.map(|spread| (16.0 * spread) as i32);
        let all = Vec::from_iter(0..labels.len());
        let usual = mean(all.iter().filter_map(spread_of));
        let enrolled = |word: &String| {
            let own: Vec<_> = all.iter().copied().filter(|&take| labels[take] == *word).collect();
            let spread = mean(own.iter().filter_map(spread_of));
            EnrolledWord {
                word: word.clone(),
                frames: NearestFrame::new(own.iter().flat_map(|&take| templates[take].clone())),
                // A few takes are weak evidence, so the word's spread is averaged with the usual.
                spread: spread.zip(usual).map(|(spread, usual)| spread.midpoint(usual)),
                doubt: mean(own.iter().map(|&take| 16 * i32::from(takes[take].doubt))).unwrap_or(0),
                takes: own,
            }
        };
        Evidence {
            templates: templates.iter().map(|template| widen(template)).collect(),
            words: BTreeSet::from_iter(labels).into_iter().map(enrolled).collect(),
            all_frames: NearestFrame::new(templates.concat()),
        }
    }

    /// Each template's mean distance from the frames, with a pause allowed on either side. The
    /// step is always Bridle's, so that the weights hold whichever step found the word.
    fn distances(&self, frames: &[InputFrame]) -> Vec<i32> {
        let mut config = Config::new(Step::Bridle);
        (config.depth, config.column_depth) = (Config::MAX_DEPTH, Config::MAX_DEPTH);
        let pauses: Vec<_> = frames.iter().map(|frame| frame.silence_cost.into()).collect();
        let input = lanes_of(frames);
        let mut task = Task::new(&self.templates, &input, &pauses);
        task.penalties = Penalties { repeat: 6, skip: 6 };
        let matches = Cpu::new(config)
            .and_then(|mut engine| phrase::isolated_between_pauses(&mut engine, &task));
        // It fails only on a word so long that every score overflows, and then none is near.
        let mut distances = vec![FARTHEST; self.templates.len()];
        for found in matches.unwrap_or_default() {
            distances[found.template] = FARTHEST.min((16.0 * found.overall) as i32);
        }
        distances
    }

    /// All but the last two of [`TERM_NAMES`], for an enrolled word whose loudness is `peak`.
    pub fn terms(&self, word: &str, heard: &Heard, peak: i32) -> Vec<i32> {
        let (frames, distances) = (heard.inside, self.distances(heard.inside));
        let best = |word: &EnrolledWord| {
            let each = word.takes.iter().map(|&take| (distances[take], self.templates[take].len()));
            each.fold((FARTHEST, 0), std::cmp::min)
        };
        let (own, others): (Vec<_>, Vec<_>) = self.words.iter().partition(|one| one.word == word);
        let own = own[0];
        let (distance, template_length) = best(own);
        let mut margins: Vec<_> = others.iter().map(|other| best(other).0 - distance).collect();
        margins.sort_unstable();
        margins.resize(3, WIDEST_MARGIN);

        let each = |of: &dyn Fn(&InputFrame) -> i32| Vec::from_iter(frames.iter().map(of));
        let sounds = each(&|frame| 16 * own.frames.distance(&frame.compact) as i32);
        let doubts = each(&|frame| 16 * i32::from(frame.cues.doubt));
        let loudness = each(&|frame| 1 + i32::from(speech_near(frame, peak, LOUD_RANGE)));
        let of_loud = |values: &[i32]| weighted_mean(values.iter().copied().zip(loudness.clone()));
        let unexpected: Vec<_> =
            sounds.iter().zip(&doubts).map(|(sound, doubt)| sound - doubt).collect();
        let beside = heard.before.iter().chain(heard.after);
        // A trimmed recording has nothing around its word, and is taken to be clean.
        let around = mean(beside.map(|frame| frame.cues.loudness.into())).unwrap_or(0);
        let length = frames.len();
        [
            Some(16),
            Some(distance),
            mean(margins.into_iter().map(|margin| margin.min(WIDEST_MARGIN))),
            Some(log2(self.words.len().min(32))),
            mean(sounds.clone()),
            of_loud(&sounds),
            unexpected.windows(4).filter_map(|four| mean(four.to_vec())).max(),
            mean(each(&|frame| 16 * self.all_frames.distance(&frame.compact).min(26) as i32)),
            of_loud(&doubts),
            of_loud(&doubts).map(|doubt| (doubt - GREAT_DOUBT).max(0)),
            Some((peak - around).clamp(0, 100)),
            mean(each(&|frame| i32::from(frame.cues.speech).clamp(-48, 48))),
            Some(log2(length.min(50))),
            Some((log2(length) - log2(template_length)).abs()),
            Some(own.spread.unwrap_or(USUAL_SPREAD).clamp(16 * 16, 16 * 36)),
            Some(16 * i32::from(own.spread.is_none())),
            Some(own.doubt),
        ]
        .map(|term| term.unwrap_or(0))
        .into()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_exact_at_powers_of_two_and_straight_between() {
        assert_eq!([0, 1, 2, 3, 4, 24, 32].map(super::log2), [0, 0, 16, 24, 32, 72, 80]);
    }
}
