//! A frame's distance to the nearest of many, where distances fit a byte.

use pulp::{Simd, WithSimd};
use warpline_spec::Config;

use super::distances::{Distance, fit_bytes};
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

    /// `None` for a frame with the wrong number of lanes.
    pub fn distance(&self, frame: &[u16]) -> Option<u8> {
        (frame.len() == self.lanes).then(|| self.level.run(Job(self, frame)))
    }
}

struct Job<'a>(&'a NearestBytes, &'a [u16]);

impl WithSimd for Job<'_> {
    type Output = u8;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> u8 {
        let Job(NearestBytes { size, features, .. }, frame) = self;
        let mut d = vec![0; *size];
        u8::measure(simd, features, [(frame, 0)], 0..*size, &mut d);
        let mut least = u8::MAX;
        for &d in &d {
            least = least.min(d);
        }
        least
    }
}
