//! Distances on the host: between frames, and between two takes that are to be compared or
//! averaged. Input is never warped here; that is the engine's work.

use warpline_dp::{Frames, Nearest};
use warpline_spec::{Config, Step};

use super::LANES;

/// Paid for each frame that is not paired one to one.
const STRETCH_COST: u32 = 4;

/// The L1 distance between two frames.
pub(super) fn distance(a: &[u8; LANES], b: &[u8; LANES]) -> u32 {
    a.iter().zip(b).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
}

/// Finds a frame's distance to the nearest of some others.
pub(crate) struct NearestFrame(Nearest);

impl NearestFrame {
    pub fn new(frames: impl IntoIterator<Item = [u8; LANES]>) -> NearestFrame {
        let frames = Frames::new(LANES, frames.into_iter().flatten().map(u16::from).collect());
        NearestFrame(Nearest::new(&Config::new(Step::Bridle), &[frames]))
    }

    pub fn distance(&self, frame: &[u8; LANES]) -> u32 {
        self.0.distance(&frame.map(u16::from)) as u32
    }
}

/// The best way to pair the frames of two takes.
pub(crate) struct Warp {
    /// Time-normalised.
    pub distance: f32,
    /// Every frame of both takes is in at least one pair.
    pub pairs: Vec<(usize, usize)>,
}

impl Warp {
    /// The symmetric form with no slope limit, so any two takes have a path. Neither may
    /// be empty.
    pub fn new(a: &[[u8; LANES]], b: &[[u8; LANES]]) -> Warp {
        let width = b.len() + 1;
        let mut g = vec![u32::MAX / 2; (a.len() + 1) * width];
        g[0] = 0;
        // The totals by the diagonal, from the row above, and from the left.
        let totals = |g: &[u32], i: usize, j: usize| {
            let (at, d) = (i * width + j, distance(&a[i], &b[j]));
            [g[at] + 2 * d, g[at + 1] + d + STRETCH_COST, g[at + width] + d + STRETCH_COST]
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
        Warp { distance, pairs: pairs.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_frame_is_paired_twice_and_costs_only_its_stretch() {
        let frames = |values: &[u8]| values.iter().map(|&v| [v; LANES]).collect::<Vec<_>>();
        let warp = Warp::new(&frames(&[1, 9, 4]), &frames(&[1, 9, 9, 4]));
        assert_eq!(warp.pairs, [(2, 3), (1, 2), (1, 1), (0, 0)]);
        assert_eq!(warp.distance, STRETCH_COST as f32 / 7.0);
    }
}
