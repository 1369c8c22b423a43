//! The evidence for and against a word, as terms that count 16ths.

use std::collections::BTreeSet;

use super::matcher::{FARTHEST, Matcher};
use super::path::{Forms, Pair, Path};
use super::speech_near;
use crate::front_end::{CompactTemplate, LANES, NearestFrame, TakeQuality, distance, widen};
use crate::model::confidence::Heard;
use crate::model::input::{InputFrame, compact_of};

/// The name of each term. The last depends on the word's neighbours.
pub const TERM_NAMES: [&str; 22] = [
    "bias",
    // The mean distance from the word's best template; the network's doubt of the frames; and the
    // worst 80 ms of the path, less that doubt.
    "distance",
    "doubt",
    "worst sound",
    // How much further the three nearest other words are.
    "margin",
    // The mean distance to the nearest frame of any word. What is far from everything is noise
    // more than a wrong word.
    "any sounds",
    // The frames' odds of speech, and their height over what is around the word.
    "speech",
    "contrast",
    // The logarithm of the length, and how fast the lanes change. Short and steady sounds match by
    // chance.
    "length",
    "movement",
    // The distance between the word's takes, whether it has only one, the doubt of them, and
    // their noise. Takes from a noisy room are a little like every other word that is said there.
    "spread",
    "one take",
    "takes' doubt",
    "takes' noise",
    // How far the doubt of the frames is under that of the takes. Takes from a noisy room are far
    // from a word that is said in quiet, through no fault of the word's.
    "clearer",
    // These are of the `Path`. First its mean distances: of the frames that the network is sure
    // of, of those where the sound rises above its own echo, and of the nearer half.
    "sure frames",
    "onsets",
    "nearer half",
    // The mean distance from a frame of the take to the word's nearest, which shows a missing sound.
    "cover",
    // How far the path is from straight, and how alike the lanes' movements along it are.
    "warping",
    "correlation",
    // Speech beside the word that is no part of any word.
    "stray speech",
];

/// Beyond this, the distance says nothing that the path's terms do not.
pub const FAR: i32 = 16 * 34;
/// No rival counts for more than this, nor does a missing one.
const WIDEST_MARGIN: i32 = 16 * 18;
const USUAL_SPREAD: i32 = 16 * 26;
/// In steps of loudness, 15 dB.
const LOUD_RANGE: i32 = 40;
/// A path is sought through this many of the word's takes, the nearest.
const PATHS: usize = 3;

/// A vocabulary, ready to be compared with a word that was heard.
pub struct Evidence {
    /// Has a group for each word.
    matcher: Matcher,
    forms: Vec<Forms>,
    words: Vec<EnrolledWord>,
    all_frames: NearestFrame,
}

struct EnrolledWord {
    word: String,
    takes: Vec<usize>,
    /// Has a group for each of its takes.
    matcher: Matcher,
    spread: Option<i32>,
    doubt: i32,
    noisiness: i32,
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

/// The correlation of the lanes that were heard with those that were said, times 32.
fn correlation(pairs: &[Pair]) -> Option<i32> {
    let (count, [mut both, mut heard, mut said]) = (pairs.len() as i64, [0; 3]);
    for lane in 0..LANES {
        let sum = |of: fn(i64, i64) -> i64| -> i64 {
            pairs
                .iter()
                .map(|pair| of(pair.heard.compact[lane].into(), pair.said[lane].into()))
                .sum()
        };
        let (sum_x, sum_y) = (sum(|x, _| x), sum(|_, y| y));
        both += count * sum(|x, y| x * y) - sum_x * sum_y;
        heard += count * sum(|x, _| x * x) - sum_x * sum_x;
        said += count * sum(|_, y| y * y) - sum_y * sum_y;
    }
    (16 * 32 * both).checked_div(heard.isqrt() * said.isqrt()).map(|value| value as i32)
}

fn worst_sound(path: &Path) -> Option<i32> {
    let unexpected = |pair: &Pair| 16 * (pair.distance as i32 - i32::from(pair.heard.cues.doubt));
    path.pairs.windows(4).filter_map(|four| mean(four.iter().map(unexpected))).max()
}

/// The terms from "sure frames" to "correlation".
fn terms_of_path(path: Option<&Path>) -> [Option<i32>; 6] {
    let Some(Path { pairs, nearest, .. }) = path.filter(|path| path.pairs.len() > 1) else {
        return [FARTHEST, FARTHEST, FARTHEST, FARTHEST, 16 * 6, 0].map(Some);
    };
    let distance = |pair: &Pair| 16 * pair.distance as i32;
    let sureness = |pair: &Pair| (1 << 16) / (i32::from(pair.heard.cues.doubt) + 5).pow(2);
    let rise = |two: &[Pair]| i32::from(two[1].heard.cues.loudness - two[0].heard.cues.loudness);
    let mut sorted: Vec<_> = pairs.iter().map(distance).collect();
    sorted.sort_unstable();
    let is_bent = |two: &[Pair]| two[1].place != two[0].place + 1;
    [
        weighted_mean(pairs.iter().map(|pair| (distance(pair), sureness(pair)))),
        weighted_mean(pairs.windows(2).map(|two| (distance(&two[1]), (2 * rise(two) + 9).max(1)))),
        mean(sorted.into_iter().take(pairs.len() / 2)),
        mean(nearest.iter().map(|&distance| 16 * distance as i32)),
        mean(pairs.windows(2).map(|two| 16 * 6 * i32::from(is_bent(two)))),
        correlation(pairs),
    ]
}

impl Evidence {
    pub fn new(labels: &[String], templates: &[CompactTemplate], takes: &[TakeQuality]) -> Self {
        let spread_of = |&take: &usize| takes[take].spread.map(|spread| (16.0 * spread) as i32);
        let all = Vec::from_iter(0..labels.len());
        let usual = mean(all.iter().filter_map(spread_of));
        let enrolled = |word: &String| {
            let own: Vec<_> = all.iter().copied().filter(|&take| labels[take] == *word).collect();
            let spread = mean(own.iter().filter_map(spread_of));
            let frames: Vec<_> = own.iter().map(|&take| widen(&templates[take])).collect();
            EnrolledWord {
                word: word.clone(),
                matcher: Matcher::new(&frames, (0..own.len()).map(|take| vec![take]).collect()),
                // A few takes are weak evidence, so the word's spread is averaged with the usual.
                spread: spread.zip(usual).map(|(spread, usual)| spread.midpoint(usual)),
                doubt: mean(own.iter().map(|&take| 16 * i32::from(takes[take].doubt))).unwrap_or(0),
                noisiness: mean(own.iter().map(|&take| takes[take].noisiness.into())).unwrap_or(0),
                takes: own,
            }
        };
        let forms = |(template, take): (_, &TakeQuality)| Forms::new(template, &take.drifts);
        let words: Vec<_> = BTreeSet::from_iter(labels).into_iter().map(enrolled).collect();
        let frames: Vec<_> = templates.iter().map(|template| widen(template)).collect();
        Evidence {
            forms: templates.iter().zip(takes).map(forms).collect(),
            matcher: Matcher::new(&frames, words.iter().map(|word| word.takes.clone()).collect()),
            words,
            all_frames: NearestFrame::new(templates.concat()),
        }
    }

    /// All but the last of [`TERM_NAMES`], for an enrolled word whose loudness is `peak`.
    pub fn terms(&self, word: &str, heard: &Heard, peak: i32) -> Vec<i32> {
        let frames = heard.inside;
        let words = self.words.iter().zip(self.matcher.distances(frames));
        let (own, others): (Vec<_>, Vec<_>) = words.partition(|(one, _)| one.word == word);
        let (own, own_distance) = own[0];
        let mut margins: Vec<_> = others.iter().map(|(_, other)| other - own_distance).collect();
        margins.sort_unstable();
        margins.resize(3, WIDEST_MARGIN);
        let mut nearest_takes =
            Vec::from_iter(own.matcher.distances(frames).into_iter().zip(&own.takes));
        nearest_takes.sort_unstable();
        let paths = nearest_takes
            .iter()
            .take(PATHS)
            .filter_map(|&(_, &take)| self.forms[take].path(frames));
        let path = paths.min_by_key(|path| path.total);

        let nearest_frames = self.all_frames.distances(&compact_of(frames));
        let doubt_if_loud = |frame: &InputFrame| {
            (16 * i32::from(frame.cues.doubt), 1 + i32::from(speech_near(frame, peak, LOUD_RANGE)))
        };
        let doubt = weighted_mean(frames.iter().map(doubt_if_loud));
        let beside = heard.before.iter().chain(heard.after);
        // A trimmed recording has nothing around its word, and is taken to be clean.
        let around = mean(beside.map(|frame| frame.cues.loudness.into())).unwrap_or(0);
        let change = |three: &[InputFrame]| 16 * distance(&three[0].compact, &three[2].compact);
        let of_frames = [
            Some(16),
            Some(own_distance.min(FAR)),
            doubt,
            path.as_ref().and_then(worst_sound),
            mean(margins.into_iter().map(|margin| margin.min(WIDEST_MARGIN))),
            mean(nearest_frames.into_iter().map(|distance| 16 * distance.min(26) as i32)),
            mean(frames.iter().map(|frame| i32::from(frame.cues.speech).clamp(-48, 48))),
            Some((peak - around).clamp(0, 100)),
            Some(log2(frames.len().min(50))),
            mean(frames.windows(3).map(|three| change(three).min(16 * 70) as i32)),
            Some(own.spread.unwrap_or(USUAL_SPREAD).clamp(16 * 16, 16 * 36)),
            Some(16 * i32::from(own.spread.is_none())),
            Some(own.doubt),
            Some(own.noisiness),
            doubt.map(|doubt| (own.doubt - doubt).max(0)),
        ];
        let all = of_frames.into_iter().chain(terms_of_path(path.as_ref()));
        all.map(|term| term.unwrap_or(0)).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_exact_at_powers_of_two_and_straight_between() {
        assert_eq!([0, 1, 2, 3, 4, 24, 32].map(super::log2), [0, 0, 16, 24, 32, 72, 80]);
    }
}
