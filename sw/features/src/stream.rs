//! Joins the stages: samples go in, and frames come out.

use std::sync::LazyLock;

use crate::fft::FFT;
use crate::level::{self, Level};
use crate::network::{self, Network};
use crate::spectrum::{LEAD, LogPower, SPAN, log_bands};
use crate::weights::{self, Weights};
use crate::{FULL_SCALE, Frame, HOP, LANES};

/// How many frames lie between the newest whole spectrum and the frame that comes out.
const DELAY_FRAMES: usize = level::AHEAD + network::AHEAD;

/// Turns 16 kHz audio of any length into frames, in fixed memory.
///
/// Frame `t` describes samples `320 t` to `320 (t + 1)`, and comes out 228 ms after them. The frames do not depend on how the audio
/// is divided among calls.
#[derive(Clone)]
pub struct Stream {
    /// Differences of successive samples, of which `filled` have come.
    differences: [i32; SPAN],
    filled: usize,
    last_sample: Option<i32>,
    /// How many bins of the spectrum it hears.
    bins: usize,
    level: Level,
    network: Network,
    /// The loudness of the frames that are inside the network, oldest first.
    loudness: [LogPower; network::AHEAD + 1],
    /// Frames still to come out that lie before the start of the audio.
    before_start: usize,
    /// Samples that have gone in and whose frames have not come out.
    owed_samples: usize,
}

/// Audio begins as if this many frames of silence had gone before it, which is more than the
/// network remembers.
pub const SILENT_FRAMES: usize = 50;

static AFTER_SILENCE: LazyLock<Stream> = LazyLock::new(|| after_silence(weights::FILE, FFT / 2));

/// A stream with these weights, which hears only the first `bins` of the spectrum.
pub fn after_silence(weights: &[u8; weights::BYTES], bins: usize) -> Stream {
    let mut stream = Stream {
        differences: [0; SPAN],
        // The windows of the frame before the first reach into the audio.
        filled: LEAD + HOP,
        last_sample: None,
        bins,
        level: Level::new(),
        network: Network::new(Weights::read(weights)),
        loudness: [0; network::AHEAD + 1],
        before_start: DELAY_FRAMES + 1,
        owed_samples: 0,
    };
    for _ in 0..SILENT_FRAMES {
        stream.next_frame();
    }
    stream
}

impl Default for Stream {
    fn default() -> Self {
        AFTER_SILENCE.clone()
    }
}

impl Stream {
    /// Takes the next samples, and adds to `frames` those that are now complete. Samples beyond
    /// [`FULL_SCALE`] are clipped.
    pub fn push(&mut self, mut samples: &[i32], frames: &mut Vec<Frame>) {
        while let Some(&first) = samples.first() {
            let room = &mut self.differences[self.filled..];
            let part = samples.len().min(room.len());
            let before = self.last_sample.replace(samples[part - 1]).unwrap_or(first);
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || write_differences(before, samples, room),
            );
            samples = &samples[part..];
            self.filled += part;
            self.owed_samples += part;
            self.emit_if_full(frames);
        }
    }

    /// Ends the audio as if silence followed, and adds the frames that remain. A last part of a
    /// frame counts as a whole one.
    pub fn finish(mut self, frames: &mut Vec<Frame>) {
        while self.owed_samples > 0 {
            self.differences[self.filled..].fill(0);
            self.filled = SPAN;
            self.emit_if_full(frames);
        }
    }

    fn emit_if_full(&mut self, frames: &mut Vec<Frame>) {
        if self.filled < SPAN {
            return;
        }
        let frame = self.next_frame();
        self.differences.copy_within(HOP.., 0);
        self.filled -= HOP;
        if self.before_start > 0 {
            self.before_start -= 1;
        } else {
            self.owed_samples = self.owed_samples.saturating_sub(HOP);
            frames.push(frame);
        }
    }

    /// Runs with the widest vector instructions that the processor has. The stages are inlined so
    /// that they are compiled for those too.
    fn next_frame(&mut self) -> Frame {
        pulp::Arch::new().dispatch(Step(self))
    }
}

/// Writes each sample less the one before it, once both are clipped.
#[inline(always)]
fn write_differences(before: i32, samples: &[i32], differences: &mut [i32]) {
    let clipped = |sample: i32| sample.clamp(-FULL_SCALE, FULL_SCALE - 1);
    let mut before = clipped(before);
    for (difference, &sample) in differences.iter_mut().zip(samples) {
        *difference = clipped(sample) - before;
        before = clipped(sample);
    }
}

struct Step<'a>(&'a mut Stream);

impl pulp::WithSimd for Step<'_> {
    type Output = Frame;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> Frame {
        let Step(stream) = self;
        let (inputs, loudness) = stream.level.push(log_bands(&stream.differences, stream.bins));
        stream.loudness.rotate_left(1);
        stream.loudness[network::AHEAD] = loudness;
        let outputs = stream.network.push(simd, inputs);
        Frame {
            lanes: std::array::from_fn(|lane| ((outputs[lane] + 128) >> 4).clamp(0, 15) as u8),
            speech: outputs[LANES].clamp(-127, 127) as i8,
            doubt: ((outputs[LANES + 1] + 96) >> 2).clamp(0, 63) as u8,
            loudness: stream.loudness[0],
        }
    }
}
