//! Sound classes: clusters of a vocabulary's frames.
//!
//! Nakagawa and Sakai describe words by phonemes. Clusters stand in for those here, so that
//! nothing need be known about the language.

use std::array::from_fn;

use crate::front_end::scale::ClassScale;
use crate::front_end::{CompactFrame, CompactTemplate, LANES};
use crate::math::{k_means, mean, squared_distance};

/// Rounds of k-means after each split.
const ROUNDS: usize = 5;
/// Larger vocabularies are thinned to this many frames, which bounds the time to learn.
const MOST_FRAMES: usize = 8192;
/// A class has no share of a frame if it is less likely than this, relative to the nearest.
const LEAST_ODDS: f32 = 0.01;

/// A frame, or a mean of frames.
pub type Point = [f32; LANES];

pub fn point(frame: &CompactFrame) -> Point {
    frame.map(f32::from)
}

/// The classes of one vocabulary. A class is known by its index.
pub struct SoundClasses {
    /// The mean frame of each class. There is at least one.
    pub centres: Vec<Point>,
    pub scale: ClassScale,
}

impl SoundClasses {
    /// At most `count` classes, by k-means. The most scattered classes are split until there
    /// are enough, so nothing depends on a seed. There must be at least one frame.
    pub fn learn(templates: &[CompactTemplate], count: usize, scale: ClassScale) -> SoundClasses {
        let stride = templates.iter().map(Vec::len).sum::<usize>().div_ceil(MOST_FRAMES);
        let points: Vec<_> = templates.iter().flatten().step_by(stride).map(point).collect();
        let mut classes = SoundClasses { centres: vec![mean(points.iter().copied())], scale };
        loop {
            let before = classes.centres.len();
            classes.split(&points, (count - before).min(before.div_ceil(2)));
            classes.centres = k_means::refine(&points, classes.centres, ROUNDS);
            if classes.centres.len() == count || classes.centres.len() <= before {
                return classes;
            }
        }
    }

    /// Gives each of the `count` most scattered classes a twin, a little towards its
    /// farthest member.
    fn split(&mut self, points: &[Point], count: usize) {
        let mut twins = Vec::new();
        for (centre, members) in self.centres.iter().zip(k_means::clusters(points, &self.centres)) {
            let apart = |member: &Point| squared_distance(member, centre);
            if let Some(far) = members.iter().max_by(|a, b| apart(a).total_cmp(&apart(b))) {
                let twin: Point = from_fn(|k| centre[k] + 0.1 * (far[k] - centre[k]));
                twins.push((members.iter().map(apart).sum::<f32>(), twin));
            }
        }
        twins.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.centres.extend(twins.into_iter().take(count).map(|(_, twin)| twin));
    }

    /// The squared distance from a point to the centre of each class.
    pub fn squared_distances(&self, point: &Point) -> impl Iterator<Item = f32> {
        self.centres.iter().map(move |centre| squared_distance(centre, point))
    }

    /// The classes that a point is near, each with its share. The shares add up to 1.
    pub fn shares(&self, point: &Point) -> Vec<(usize, f32)> {
        let distances: Vec<_> = self.squared_distances(point).collect();
        let nearest = distances.iter().copied().fold(f32::MAX, f32::min);
        let odds = distances
            .iter()
            .map(|distance| ((nearest - distance) / self.scale.share_falloff).exp());
        let near: Vec<_> = odds.enumerate().filter(|&(_, odds)| odds > LEAST_ODDS).collect();
        let total: f32 = near.iter().map(|&(_, odds)| odds).sum();
        near.into_iter().map(|(class, odds)| (class, odds / total)).collect()
    }

    /// The paper's S(I, J): 1 for a class and itself, falling with distance to 0.
    pub fn similarities(&self) -> Vec<Vec<f32>> {
        let similarity = |squared: f32| (1.0 - squared.sqrt() / self.scale.unrelated).max(0.0);
        let row = |centre| self.squared_distances(centre).map(similarity).collect();
        self.centres.iter().map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front_end::Features;

    #[test]
    fn each_distinct_sound_becomes_a_class_and_near_ones_are_similar() {
        let template: CompactTemplate =
            [2, 3, 12].repeat(10).into_iter().map(|v| [v; LANES]).collect();
        let mut classes =
            SoundClasses::learn(&[template], 20, Features::Mfcc.front_end().scale().classes);
        classes.centres.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(classes.centres, [2.0, 3.0, 12.0].map(|value| [value; LANES]));
        assert_eq!(classes.similarities()[0], [1.0, 0.75, 0.0]);
        assert_eq!(classes.shares(&[2.5; LANES]), [(0, 0.5), (1, 0.5)]);
    }
}
