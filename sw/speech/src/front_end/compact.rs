//! Compact frames, and the host's own comparisons of them.
//!
//! Every front end describes each frame by 16 lanes of 4 bits, compared by L1 distance. Most
//! give the engine those same lanes. All work outside the engine uses them, so that it need
//! not know the engine's metric.

use warpline_dp::{Frames, Nearest};
use warpline_spec::{Config, Step};

use super::scale::Scale;

/// The number of features in a frame.
pub const LANES: usize = 16;
/// Each lane is from 0 to 15.
pub type CompactFrame = [u8; LANES];
/// The frames of one take's speech.
pub type CompactTemplate = Vec<CompactFrame>;

/// How many takes [`nearest_takes`] returns. A template that was averaged with more would be
/// drawn to its word's mean, and the word would lose its variants.
const NEAREST_TAKES: usize = 2;
/// They are sought among this many, the closest in the order of enrolment. That keeps the time
/// to fit a vocabulary linear in its takes.
const COMPARED_TAKES: usize = 12;

/// The same frames in the form that an engine takes.
pub fn widen(frames: &[CompactFrame]) -> Frames {
    Frames::new(LANES, frames.iter().flatten().map(|&lane| lane.into()).collect())
}

/// The L1 distance between two frames.
#[inline]
pub fn distance(a: &CompactFrame, b: &CompactFrame) -> u32 {
    // In this form the compiler finds the one instruction that does it all.
    a.iter().zip(b).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
}

/// Finds each frame's distance to the nearest of some others.
pub struct NearestFrame(Nearest);

impl NearestFrame {
    pub fn new(frames: impl IntoIterator<Item = CompactFrame>) -> NearestFrame {
        let frames = Frames::new(LANES, frames.into_iter().flatten().map(u16::from).collect());
        NearestFrame(Nearest::new(&Config::new(Step::Bridle), &[frames]))
    }

    /// One for each of `frames`, which are compact frames that have been [widened](widen).
    pub fn distances(&self, frames: &Frames) -> Vec<u64> {
        self.0.distances(frames)
    }
}

/// The other takes of the same word that are most like `take`, the nearest first. `words` and
/// `templates` have an item for each take.
pub fn nearest_takes(
    take: usize,
    words: &[&str],
    templates: &[CompactTemplate],
    scale: &Scale,
) -> Vec<(usize, TakeAlignment)> {
    let is_same_word = |&other: &usize| other != take && words[other] == words[take];
    let mut others: Vec<_> = (0..templates.len()).filter(is_same_word).collect();
    others.sort_by_key(|other| other.abs_diff(take));
    let align =
        |&other: &usize| (other, TakeAlignment::new(&templates[take], &templates[other], scale));
    let mut nearest: Vec<_> = others.iter().take(COMPARED_TAKES).map(align).collect();
    nearest.sort_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
    nearest.truncate(NEAREST_TAKES);
    nearest
}

/// The mean distance to some [`nearest_takes`], if there are any.
pub fn spread(nearest: &[(usize, TakeAlignment)]) -> Option<f32> {
    let total: f32 = nearest.iter().map(|(_, alignment)| alignment.distance).sum();
    (!nearest.is_empty()).then(|| total / nearest.len() as f32)
}

/// The best way to pair the frames of two takes, in order.
///
/// This is dynamic time warping with a step that no engine has. With d the distance between
/// frame i of one take and frame j of the other, and s the scale's stretch cost:
///
/// ```text
/// g(i, j) = min(g(i-1, j-1) + 2d, g(i-1, j) + d + s, g(i, j-1) + d + s)
/// ```
///
/// It has no slope limit, so any two takes have a path. Ties go to the earlier term.
pub struct TakeAlignment {
    /// The path's total, divided by the sum of the two lengths.
    pub distance: f32,
    /// Each (i, j) on the path, the last first. Every frame is in at least one pair.
    pub pairs: Vec<(usize, usize)>,
}

impl TakeAlignment {
    /// Neither take may be empty.
    pub fn new(a: &[CompactFrame], b: &[CompactFrame], scale: &Scale) -> TakeAlignment {
        let stretch = scale.takes.stretch_cost;
        let width = b.len() + 1;
        let mut g = vec![u32::MAX / 2; (a.len() + 1) * width];
        g[0] = 0;
        // The totals by the diagonal, from the row above, and from the left.
        let totals = |g: &[u32], i: usize, j: usize| {
            let (at, d) = (i * width + j, distance(&a[i], &b[j]));
            [g[at] + 2 * d, g[at + 1] + d + stretch, g[at + width] + d + stretch]
        };
        for i in 0..a.len() {
            for j in 0..b.len() {
                let [diagonal, above, left] = totals(&g, i, j);
                g[(i + 1) * width + j + 1] = diagonal.min(above).min(left);
            }
        }
        let pairs = std::iter::successors(Some((a.len() - 1, b.len() - 1)), |&(i, j)| {
            let [diagonal, above, left] = totals(&g, i, j);
            match diagonal.min(above).min(left) {
                least if least == diagonal => i.checked_sub(1).zip(j.checked_sub(1)),
                least if least == above => Some((i - 1, j)),
                _ => Some((i, j - 1)),
            }
        });
        let distance = g[g.len() - 1] as f32 / (a.len() + b.len()) as f32;
        TakeAlignment { distance, pairs: pairs.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_frame_is_paired_twice_and_costs_only_its_stretch() {
        let frames = |values: &[u8]| values.iter().map(|&v| [v; LANES]).collect::<Vec<_>>();
        let scale = crate::front_end::Features::Mfcc.front_end().scale();
        let alignment = TakeAlignment::new(&frames(&[1, 9, 4]), &frames(&[1, 9, 9, 4]), scale);
        assert_eq!(alignment.pairs, [(2, 3), (1, 2), (1, 1), (0, 0)]);
        assert_eq!(alignment.distance, scale.takes.stretch_cost as f32 / 7.0);
    }
}
