//! A frame's distance to the nearest of many, where distances fit a byte.

use pulp::bytemuck::bytes_of;
use pulp::{Simd, WithSimd};
use warpline_spec::Config;

use super::distances::{Distance, FRAMES_AT_ONCE, fit_bytes, measure_bytes};
use super::instruction_set::InstructionSet;
use super::vector::{Aligned, BLOCK};
use crate::Frames;

pub struct NearestBytes {
    level: InstructionSet,
    lanes: usize,
    /// Whole blocks. The frames repeat to fill the last.
    size: usize,
    features: Aligned<u8>,
}

impl NearestBytes {
    /// `None` if there are no frames, or the distances are of another kind.
    pub fn new(config: &Config, frames: &Frames) -> Option<NearestBytes> {
        let size = frames.len().next_multiple_of(BLOCK);
        (size > 0 && fit_bytes(config)).then(|| NearestBytes {
            level: InstructionSet::best(),
            lanes: config.lanes,
            size,
            features: u8::features(config, size, (0..size).zip(frames.iter().cycle())),
        })
    }

    /// `frames` has the features of each frame in turn. `None` if they have the wrong number of
    /// `lanes`.
    pub fn distances(&self, frames: &[u16], lanes: usize) -> Option<Vec<u8>> {
        (lanes == self.lanes).then(|| self.level.run(Job(self, frames)))
    }

    #[inline(always)]
    fn measure<V: Simd, const N: usize>(&self, simd: V, features: &[u16]) -> [u8; N] {
        let mut frames = [features; N];
        for (n, frame) in frames.iter_mut().enumerate() {
            *frame = &features[n * self.lanes..][..self.lanes];
        }
        let mut by_lane = [simd.splat_u8s(u8::MAX); N];
        measure_bytes(
            simd,
            &self.features,
            frames,
            0..self.size,
            #[inline(always)]
            |n, _, distances| {
                by_lane[n] = simd.min_u8s(by_lane[n], distances);
            },
        );
        let mut least = [u8::MAX; N];
        for (least, by_lane) in least.iter_mut().zip(&by_lane) {
            *least = bytes_of(by_lane).iter().fold(u8::MAX, |least, &d| least.min(d));
        }
        least
    }
}

struct Job<'a>(&'a NearestBytes, &'a [u16]);

impl WithSimd for Job<'_> {
    type Output = Vec<u8>;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> Vec<u8> {
        let Job(nearest, frames) = self;
        let count = frames.len() / nearest.lanes;
        let (mut least, mut batches) =
            (Vec::with_capacity(count), frames.chunks_exact(FRAMES_AT_ONCE * nearest.lanes));
        for batch in &mut batches {
            least.extend(nearest.measure::<V, FRAMES_AT_ONCE>(simd, batch));
        }
        for frame in batches.remainder().chunks_exact(nearest.lanes) {
            least.extend(nearest.measure::<V, 1>(simd, frame));
        }
        least
    }
}
