//! The time from one frame to the next.

use std::str::FromStr;

use crate::front_end::HOP_MS;

/// How finely a vocabulary's words are cut into frames.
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
    /// In milliseconds.
    pub fn ms(self) -> usize {
        self.stride() * HOP_MS as usize
    }

    /// One in this many of the front end's frames is used.
    pub(crate) fn stride(self) -> usize {
        match self {
            Hop::Ms10 => 1,
            Hop::Ms20 => 2,
        }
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
