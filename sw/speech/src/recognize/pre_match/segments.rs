//! Turns a word's frames into a string of segments, each of one sound class.

use std::ops::Range;

use crate::front_end::{CompactFrame, Hop};
use crate::math::index_of_least;
use crate::model::{SoundClasses, point};

/// A run of frames of one sound class: Nakagawa and Sakai's 4-tuple.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// The class that is nearest to its frames.
    pub first: usize,
    /// The next nearest.
    pub second: usize,
    /// The confidence in the first: from ½, where the two are equally near, to 1.
    pub confidence: f32,
    pub duration_ms: usize,
}

/// Labels the frames so that their distances from their classes, and a cost for each change
/// of class, add up to the least. That cost does the work of the paper's rewriting rules.
pub fn segments(classes: &SoundClasses, frames: &[CompactFrame], hop: Hop) -> Vec<Segment> {
    let distances: Vec<Vec<f32>> = frames
        .iter()
        .map(|frame| classes.squared_distances(&point(frame)).map(f32::sqrt).collect())
        .collect();
    let change = classes.scale.change_cost / hop.stride() as f32;
    // The least total that ends in each class, and where its last segment began.
    let mut paths = vec![(0.0, 0); classes.centres.len()];
    let mut best: Vec<(f32, usize)> = Vec::new();
    for (at, distances) in distances.iter().enumerate() {
        let changed = best.last().map_or(0.0, |best| best.0 + change);
        for (path, distance) in paths.iter_mut().zip(distances) {
            let (total, start) = if changed < path.0 { (changed, at) } else { *path };
            *path = (total + distance, start);
        }
        best.push(paths[index_of_least(paths.iter().map(|path| path.0))]);
    }
    let (mut string, mut end) = (Vec::new(), frames.len());
    while end > 0 {
        let start = best[end - 1].1;
        string.push(segment(&distances[start..end], hop, classes.scale.sure_lead));
        end = start;
    }
    string.reverse();
    string
}

/// `distances` has a row for each frame, and a column for each class.
fn segment(distances: &[Vec<f32>], hop: Hop, sure_lead: f32) -> Segment {
    let total = |class: usize| distances.iter().map(|row| row[class]).sum::<f32>();
    let classes = 0..distances[0].len();
    let first = index_of_least(classes.clone().map(total));
    let second = index_of_least(classes.map(|k| if k == first { f32::INFINITY } else { total(k) }));
    let lead = (total(second) - total(first)) / distances.len() as f32;
    let confidence = 1.0 / (1.0 + (-lead / sure_lead).exp());
    Segment { first, second, confidence, duration_ms: distances.len() * hop.ms() }
}

/// The segments that a stretch of time falls in.
pub fn overlapping(string: &[Segment], ms: Range<usize>) -> Range<usize> {
    let ends = string.iter().scan(0, |end, segment| {
        *end += segment.duration_ms;
        Some(*end)
    });
    ends.clone().filter(|&end| end <= ms.start).count()
        ..ends.filter(|&end| end < ms.end).count() + 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front_end::{Features, LANES};

    #[test]
    fn a_flicker_is_smoothed_over_and_a_change_is_not() {
        let classes = SoundClasses {
            centres: [4.0, 4.5, 12.0].map(|v| [v; LANES]).to_vec(),
            scale: Features::Mfcc.front_end().scale().classes,
        };
        let frames = [4, 4, 5, 4, 4, 12, 12].map(|value| [value; LANES]);
        let string = segments(&classes, &frames, Hop::Ms10);
        let found: Vec<_> = string.iter().map(|s| (s.first, s.second, s.duration_ms)).collect();
        assert_eq!(found, [(0, 1, 50), (2, 1, 20)]);
        assert!((0.5..0.7).contains(&string[0].confidence) && string[1].confidence > 0.99);
        assert_eq!([0..50, 40..60, 50..70].map(|ms| overlapping(&string, ms)), [0..1, 0..2, 1..2]);
    }
}
