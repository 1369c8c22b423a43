//! The network, a frame at a time.
//!
//! A first layer spreads the inputs over 112 channels. Each of eight blocks filters every channel
//! over three frames, mixes the channels, and adds the result to its input. A last layer gives the
//! outputs. Between layers a channel is a byte, in 32nds, and clipping to that byte is the only
//! thing that is not linear. Nothing feeds back, so a frame depends on 0.8 s behind it and no more.

use std::sync::Arc;

use pulp::Simd;

use crate::LANES;
use crate::spectrum::BANDS;
use crate::weights::{Block, Weights};

/// Both windows' bands, the loudest band, and the level's rise.
pub const INPUTS: usize = 2 * BANDS + 2;
/// The width of every layer but the last.
pub const CHANNELS: usize = 112;
/// After the lanes come the odds of speech and the expected distance.
pub const OUTPUTS: usize = LANES + 2;
/// For each block: the frames between its taps, and how far ahead the newest tap is.
pub const BLOCKS: [(usize, usize); 8] =
    [(1, 1), (1, 1), (2, 2), (3, 3), (5, 0), (8, 0), (2, 0), (1, 1)];
/// How many frames the outputs are behind the inputs: the sum of the blocks' looking ahead.
pub const AHEAD: usize = 8;

type Channels = [u8; CHANNELS];

#[inline(always)]
fn clipped_sum(channels: &Channels, added: &[i32; CHANNELS]) -> Channels {
    let mut sums = *channels;
    for (sum, added) in sums.iter_mut().zip(added) {
        *sum = (i32::from(*sum) + added).clamp(0, 255) as u8;
    }
    sums
}

/// The inputs of one block, as far back as its oldest tap.
#[derive(Clone)]
struct DelayLine {
    frames: Vec<Channels>,
    newest: usize,
}

impl DelayLine {
    #[inline(always)]
    fn back(&self, frames: usize) -> &Channels {
        &self.frames[(self.newest + self.frames.len() - frames) % self.frames.len()]
    }

    #[inline(always)]
    fn through(
        &mut self,
        simd: impl Simd,
        input: Channels,
        block: &Block,
        (spacing, ahead): (usize, usize),
    ) -> Channels {
        self.newest = (self.newest + 1) % self.frames.len();
        self.frames[self.newest] = input;
        let (old, middle, new) = (self.back(2 * spacing), self.back(spacing), self.back(0));
        let mut filtered = [0; CHANNELS];
        for (k, filtered) in filtered.iter_mut().enumerate() {
            let product =
                |tap: usize, frame: &Channels| i32::from(block.taps[tap][k]) * i32::from(frame[k]);
            // From 2,048ths to 128ths.
            *filtered = ((product(0, old) + product(1, middle) + product(2, new) + 8) >> 4) as i16;
        }
        clipped_sum(self.back(ahead), &block.mix.apply(simd, &filtered))
    }
}

/// The network's memory: 54 frames of 112 bytes.
#[derive(Clone)]
pub(crate) struct Network {
    weights: Arc<Weights>,
    lines: [DelayLine; BLOCKS.len()],
}

impl Network {
    pub(crate) fn new(weights: Weights) -> Self {
        let line =
            |(spacing, _)| DelayLine { frames: vec![[0; CHANNELS]; 2 * spacing + 1], newest: 0 };
        Self { weights: Arc::new(weights), lines: BLOCKS.map(line) }
    }

    /// Takes a frame's inputs, and gives the outputs of the frame `AHEAD` before it, both in 32nds.
    #[inline(always)]
    pub(crate) fn push(&mut self, simd: impl Simd, inputs: [i16; INPUTS]) -> [i32; OUTPUTS] {
        let weights = &*self.weights;
        let inputs = inputs.map(|input| 4 * input);
        let mut channels = clipped_sum(&[0; CHANNELS], &weights.first.apply(simd, &inputs));
        for ((line, block), shape) in self.lines.iter_mut().zip(&weights.blocks).zip(BLOCKS) {
            channels = line.through(simd, channels, block, shape);
        }
        let channels = channels.map(|channel| 4 * i16::from(channel));
        weights.last.apply(simd, &channels)
    }
}
