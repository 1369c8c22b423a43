//! Sound classes: clusters of the enrolled frames, which stand for the paper's phonemes.

use std::array::from_fn;

use crate::front_end::LANES;
use crate::vocabulary::Template;

const ROUNDS: usize = 5;
/// Larger vocabularies are thinned to this, which bounds the time to learn.
const MOST_FRAMES: usize = 8192;
/// Classes this far apart have no similarity. The front end gives every vocabulary one
/// scale, on which two frames taken at random are about so far apart.
const UNRELATED_DISTANCE: f32 = 16.0;
/// A class's share of a frame falls by e with each so much of squared distance...
const SHARING: f32 = 15.0;
/// ...and is nothing under this fraction of the nearest class's.
const LEAST_ODDS: f32 = 0.01;

pub type Point = [f32; LANES];

pub fn point(frame: &[u8; LANES]) -> Point {
    frame.map(f32::from)
}

pub fn squared_distance(a: &Point, b: &Point) -> f32 {
    // Separate sums, because the compiler may not reorder one to vectorise it.
    let square = |k: usize| (a[k] - b[k]) * (a[k] - b[k]);
    let sums: [f32; LANES / 2] = from_fn(|k| square(k) + square(k + LANES / 2));
    sums.iter().sum()
}

/// There must be at least one.
pub fn mean(points: impl Iterator<Item = Point>) -> Point {
    let add = |(sum, count): (Point, f32), p: Point| (from_fn(|k| sum[k] + p[k]), count + 1.0);
    let (sum, count) = points.fold(([0.0; LANES], 0.0), add);
    sum.map(|sum| sum / count)
}

pub struct Classes {
    /// Never empty.
    pub centres: Vec<Point>,
}

impl Classes {
    /// At most `count` classes, by k-means. The most scattered classes are split until there
    /// are enough, so nothing depends on a seed. There must be at least one frame.
    pub fn learn(templates: &[Template], count: usize) -> Classes {
        let stride = templates.iter().map(Vec::len).sum::<usize>().div_ceil(MOST_FRAMES);
        let points: Vec<_> = templates.iter().flatten().step_by(stride).map(point).collect();
        let mut classes = Classes { centres: vec![mean(points.iter().copied())] };
        loop {
            let before = classes.centres.len();
            classes.split(&points, (count - before).min(before.div_ceil(2)));
            for _ in 0..ROUNDS {
                let members = classes.members(&points).into_iter().filter(|m| !m.is_empty());
                classes.centres = members.map(|members| mean(members.into_iter())).collect();
            }
            if classes.centres.len() == count || classes.centres.len() <= before {
                return classes;
            }
        }
    }

    /// Gives each of the `count` most scattered classes a twin, a little towards its
    /// farthest member.
    fn split(&mut self, points: &[Point], count: usize) {
        let mut twins = Vec::new();
        for (centre, members) in self.centres.iter().zip(self.members(points)) {
            let apart = |member: &Point| squared_distance(member, centre);
            if let Some(far) = members.iter().max_by(|a, b| apart(a).total_cmp(&apart(b))) {
                let twin: Point = from_fn(|k| centre[k] + 0.1 * (far[k] - centre[k]));
                twins.push((members.iter().map(apart).sum::<f32>(), twin));
            }
        }
        twins.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.centres.extend(twins.into_iter().take(count).map(|(_, twin)| twin));
    }

    fn members(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let mut members = vec![Vec::new(); self.centres.len()];
        points.iter().for_each(|point| members[least(self.squared_distances(point))].push(*point));
        members
    }

    /// From a point to each class.
    pub fn squared_distances(&self, point: &Point) -> impl Iterator<Item = f32> {
        self.centres.iter().map(move |centre| squared_distance(centre, point))
    }

    /// The classes that a point is near, each with its share. The shares add up to 1.
    pub fn shares(&self, point: &Point) -> Vec<(usize, f32)> {
        let distances: Vec<_> = self.squared_distances(point).collect();
        let nearest = distances.iter().copied().fold(f32::MAX, f32::min);
        let odds = distances.iter().map(|distance| ((nearest - distance) / SHARING).exp());
        let near: Vec<_> = odds.enumerate().filter(|&(_, odds)| odds > LEAST_ODDS).collect();
        let total: f32 = near.iter().map(|&(_, odds)| odds).sum();
        near.into_iter().map(|(class, odds)| (class, odds / total)).collect()
    }

    /// The paper's S(I, J): 1 for a class and itself, falling with distance to 0.
    pub fn similarities(&self) -> Vec<Vec<f32>> {
        let similarity = |squared: f32| (1.0 - squared.sqrt() / UNRELATED_DISTANCE).max(0.0);
        let row = |centre| self.squared_distances(centre).map(similarity).collect();
        self.centres.iter().map(row).collect()
    }
}

/// The index of the least value, and of the first if they tie.
pub fn least(values: impl Iterator<Item = f32>) -> usize {
    let lower = |best: (usize, f32), next: (usize, f32)| if next.1 < best.1 { next } else { best };
    values.enumerate().fold((0, f32::INFINITY), lower).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_distinct_sound_becomes_a_class_and_near_ones_are_similar() {
        let template: Template = [2, 3, 12].repeat(10).into_iter().map(|v| [v; LANES]).collect();
        let mut classes = Classes::learn(&[template], 20);
        classes.centres.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(classes.centres, [2.0, 3.0, 12.0].map(|value| [value; LANES]));
        assert_eq!(classes.similarities()[0], [1.0, 0.75, 0.0]);
        assert_eq!(classes.shares(&[2.5; LANES]), [(0, 0.5), (1, 0.5)]);
    }
}
