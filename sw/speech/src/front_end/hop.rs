//! The time from one frame to the next.

use std::ops::Range;
use std::str::FromStr;

/// The shortest hop, of which every other is a multiple.
pub const BASE_HOP_MS: usize = 10;

/// The time from one frame to the next, which sets how finely words are described.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hop {
    /// A frame every 10 ms.
    #[default]
    Ms10,
    /// A frame every 20 ms. A board holds twice the words, for a little accuracy.
    Ms20,
}

impl Hop {
    /// The hop in milliseconds.
    pub fn ms(self) -> usize {
        self.stride() * BASE_HOP_MS
    }

    /// The hop as a multiple of [`BASE_HOP_MS`].
    pub(crate) fn stride(self) -> usize {
        match self {
            Hop::Ms10 => 1,
            Hop::Ms20 => 2,
        }
    }

    /// Converts a cost that is compared with sums of frame distances at a 10 ms hop. A longer
    /// hop has fewer frames, and so smaller sums.
    pub(crate) fn path_cost(self, cost_at_10_ms: u64) -> u64 {
        cost_at_10_ms / self.stride() as u64
    }

    /// The milliseconds that some frames stand for.
    pub(crate) fn range_ms(self, frames: Range<usize>) -> Range<usize> {
        frames.start * self.ms()..frames.end * self.ms()
    }

    /// The time at which a frame starts.
    pub(crate) fn seconds(self, frame: usize) -> f64 {
        frame as f64 * self.ms() as f64 / 1000.0
    }

    /// The frame that starts at this time.
    pub(crate) fn frame(self, seconds: f64) -> usize {
        (seconds * 1000.0 / self.ms() as f64).round() as usize
    }
}

impl FromStr for Hop {
    type Err = &'static str;

    /// From a number of milliseconds.
    fn from_str(ms: &str) -> Result<Hop, Self::Err> {
        [Hop::Ms10, Hop::Ms20]
            .into_iter()
            .find(|hop| hop.ms().to_string() == ms)
            .ok_or("use 10 or 20")
    }
}
