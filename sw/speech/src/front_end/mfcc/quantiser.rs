//! Packs features into 16 lanes of four bits, on axes fitted to the enrolled speech.
//!
//! The lanes span the 16 principal axes, mixed by a Hadamard matrix. Mixing keeps
//! Euclidean distances and gives all lanes one variance, so one step suits them all and
//! the L1 distance favours no direction much.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::cepstrum::{FEATURES, FeatureVector};
use crate::front_end::compact::LANES;
use crate::math::{dot, dots, principal_axes};

/// The greatest value of a lane.
const TOP: f32 = 15.0;
/// A lane's standard deviation spans this many steps. That gives distances the same scale in
/// every vocabulary, so costs can be constants.
const STEPS_PER_DEVIATION: f32 = 2.9;
/// How far each frame's distance from the mean is evened out, from 0 (not at all) to 1.
/// Noise and hurried speech shrink that distance more than they turn its direction.
const EVENING: f32 = 0.6;
/// Keeps the scale finite when the takes are all one constant sound.
const LEAST_DEVIATION: f32 = 0.1;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Quantiser {
    mean: FeatureVector,
    /// A column for each lane.
    axes: [[f32; LANES]; FEATURES],
    /// Of one lane, over the enrolled frames.
    deviation: f32,
}

impl Quantiser {
    pub fn fit(frames: &[FeatureVector]) -> Self {
        let count = frames.len().max(1) as f32;
        let mean = from_fn(|k| frames.iter().map(|frame| frame[k]).sum::<f32>() / count);
        let centred: Vec<_> = frames.iter().map(|frame| minus(frame, &mean)).collect();
        let principal = principal_axes(&centred);
        let axes = from_fn(|k| {
            from_fn(|lane| (0..LANES).map(|i| hadamard(lane, i) * principal[i][k]).sum())
        });
        let squares = centred.iter().map(|c| mean_square(&dots(&axes, c)));
        let deviation = (squares.sum::<f32>() / count).sqrt().max(LEAST_DEVIATION);
        Self { mean, axes, deviation }
    }

    pub fn lanes(&self, features: &FeatureVector) -> [u8; LANES] {
        let lanes = dots(&self.axes, &minus(features, &self.mean));
        let radius = mean_square(&lanes).sqrt();
        let scale = STEPS_PER_DEVIATION / (self.deviation + EVENING * (radius - self.deviation));
        lanes.map(|lane| (TOP / 2.0 + lane * scale).clamp(0.0, TOP).round() as u8)
    }
}

/// An entry of Sylvester's orthonormal Hadamard matrix.
fn hadamard(row: usize, column: usize) -> f32 {
    (-1f32).powi((row & column).count_ones() as i32) / (LANES as f32).sqrt()
}

fn minus(a: &FeatureVector, b: &FeatureVector) -> FeatureVector {
    from_fn(|k| a[k] - b[k])
}

fn mean_square(lanes: &[f32; LANES]) -> f32 {
    dot(lanes, lanes) / LANES as f32
}
