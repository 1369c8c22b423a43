//! Moves a vocabulary's templates towards a new speaker's voice.
//!
//! An *example* is a recording of that speaker, with the word that it was taken for. Each is
//! aligned with the templates of its word. One linear map takes out what it can of the
//! differences, and each sound class then moves by the mean of what is left in it. All words
//! share the map and the classes, so an example with the wrong word is outweighed by the many
//! right ones that have the same sounds.

use std::array::from_fn;

use warpline_dp::Frames;

use super::regression::Regression;
use super::sound_classes::{Point, SoundClasses, point};
use crate::front_end::{CompactTemplate, LANES, TakeAlignment};
use crate::math::{mean, squared_distance};
use crate::vocabulary::Vocabulary;

const CLASSES: usize = 64;
/// Nakagawa and Sakai's α: a class's old place counts as this many frames.
const PRIOR_FRAMES: f32 = 20.0;
/// However many examples a word has, together they weigh as much as this many. Otherwise a word
/// that attracts errors would move towards them, and attract more.
const EXAMPLES_WORTH: f32 = 3.0;

/// The examples, aligned with the templates that are to move.
pub struct Voice {
    /// For each frame of each template that moves, its share in each class that it is near.
    shares: Vec<Vec<Vec<(usize, f32)>>>,
    /// The number of frames in each template, and then in each example.
    lengths: Vec<usize>,
    /// How many of those are templates.
    templates: usize,
    pairs: Vec<Pair>,
}

/// A frame of a template, and a frame of an example that lines up with it. Each is an index
/// of `lengths`, and a frame.
struct Pair {
    from: (usize, usize),
    to: (usize, usize),
    weight: f32,
}

impl Voice {
    /// `all` has the vocabulary's templates and then its examples. `None` if there is no
    /// voice to move to.
    pub fn new(vocabulary: &Vocabulary, all: &[CompactTemplate]) -> Option<Voice> {
        let (templates, moving) = (vocabulary.take_count(), vocabulary.adapted_takes());
        let mut pairs = Vec::new();
        for (example, (word, _)) in (templates..).zip(vocabulary.examples()) {
            let labels = vocabulary.labels().take(moving).enumerate();
            let own: Vec<_> = labels.filter(|(_, label)| *label == word).collect();
            let examples = vocabulary.examples().filter(|(other, _)| *other == word).count();
            let worth = EXAMPLES_WORTH * vocabulary.hop().stride() as f32;
            for &(template, _) in &own {
                let alignment =
                    TakeAlignment::new(&all[template], &all[example], vocabulary.scale());
                for run in alignment.pairs.chunk_by(|a, b| a.0 == b.0) {
                    let weight = worth / (examples * own.len() * run.len()) as f32;
                    let pair = |&(i, j)| Pair { from: (template, i), to: (example, j), weight };
                    pairs.extend(run.iter().map(pair));
                }
            }
        }
        if pairs.is_empty() {
            return None;
        }
        let classes = SoundClasses::learn(&all[..moving], CLASSES, vocabulary.scale().classes);
        let shares = |template: &CompactTemplate| {
            template.iter().map(|f| classes.shares(&point(f))).collect()
        };
        let shares = all[..moving].iter().map(shares).collect();
        Some(Voice { shares, lengths: all.iter().map(Vec::len).collect(), templates, pairs })
    }

    /// Moves the templates among `all`, which may come from any front end.
    pub fn apply(&self, all: &mut [Frames]) {
        let points = |frames: &Frames| -> Vec<Point> {
            frames.iter().map(|frame| from_fn(|k| frame[k].into())).collect()
        };
        let raw: Vec<_> = all.iter().map(points).collect();
        let standardiser = Standardiser::of(&raw[..self.templates].concat());
        let old: Vec<Vec<_>> = raw
            .iter()
            .map(|frames| frames.iter().map(|p| standardiser.standard(p)).collect())
            .collect();
        // Front ends may differ by a frame or two over where a word ends.
        let at =
            |(item, frame): (usize, usize)| old[item][frame * old[item].len() / self.lengths[item]];

        let line = Regression::fit(self.pairs.iter().map(|p| (at(p.from), at(p.to), p.weight)));
        let mut classes = [([0.0; LANES], PRIOR_FRAMES); CLASSES];
        for &Pair { from, to, weight } in &self.pairs {
            let (expected, heard) = (line.map(&at(from)), at(to));
            for &(class, share) in &self.shares[from.0][from.1] {
                let (sum, count) = &mut classes[class];
                *sum = from_fn(|k| sum[k] + weight * share * (heard[k] - expected[k]));
                *count += weight * share;
            }
        }

        for ((template, old), shares) in all.iter_mut().zip(&old).zip(&self.shares) {
            let moved = |(frame, before): (usize, &Point)| {
                let shift = |sum: Point, &(class, share): &(usize, f32)| {
                    from_fn(|k| sum[k] + share * classes[class].0[k] / classes[class].1)
                };
                let after =
                    shares[frame * shares.len() / old.len()].iter().fold(line.map(before), shift);
                // Each frame keeps its distance from the mean. Averaging would shrink that, and a
                // frame near the mean matches anything.
                let radius = |p| squared_distance(p, &[0.0; LANES]).sqrt().max(f32::EPSILON);
                standardiser.lanes(&after.map(|lane| lane * radius(before) / radius(&after)))
            };
            *template = Frames::new(LANES, old.iter().enumerate().flat_map(moved).collect());
        }
    }
}

/// Gives a front end's lanes a mean of 0 and a variance of 1, and takes that back.
struct Standardiser {
    mean: Point,
    deviation: f32,
    least: Point,
    most: Point,
}

impl Standardiser {
    fn of(points: &[Point]) -> Standardiser {
        let mean = mean(points.iter().copied());
        let squares: f32 = points.iter().map(|point| squared_distance(point, &mean)).sum();
        Standardiser {
            mean,
            deviation: (squares / (points.len() * LANES) as f32).sqrt().max(1.0),
            least: from_fn(|k| points.iter().map(|point| point[k]).fold(f32::MAX, f32::min)),
            most: from_fn(|k| points.iter().map(|point| point[k]).fold(0.0, f32::max)),
        }
    }

    fn standard(&self, point: &Point) -> Point {
        from_fn(|k| (point[k] - self.mean[k]) / self.deviation)
    }

    /// Within the range that each lane had, so that it fits the engine.
    fn lanes(&self, standard: &Point) -> [u16; LANES] {
        let lane = |k: usize| self.mean[k] + self.deviation * standard[k];
        from_fn(|k| lane(k).clamp(self.least[k], self.most[k]).round() as u16)
    }
}
