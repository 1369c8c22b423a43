//! Takes the gain out of the bands, so that a word gives the same inputs from near and far.

use crate::network::INPUTS;
use crate::spectrum::{BANDS, LogPower};

/// The level is read from the bands that a telephone keeps, so that it is the same through one.
pub const LEVEL_BANDS: usize = 22;
/// The level is that of the loudest band from `BEHIND` frames back to `AHEAD` frames ahead.
pub const BEHIND: usize = 40;
/// How far the level looks ahead.
pub const AHEAD: usize = 3;
/// The level is never below this, which is the peak of speech at about -80 dBFS.
pub const LEAST_LEVEL: LogPower = 195;
/// An input is a band less the level, kept between these, less `MIDDLE`.
pub const LOWEST: LogPower = -160;
/// The upper of those limits.
pub const HIGHEST: LogPower = 31;
/// What is taken off each input.
pub const MIDDLE: LogPower = -80;

type Bands = [[LogPower; BANDS]; 2];

/// The last 0.9 s of loudness, and the frames that wait for what lies ahead of them.
#[derive(Clone)]
pub(crate) struct Level {
    /// Oldest first, as is `waiting`.
    loudest: [LogPower; BEHIND + 1 + AHEAD],
    waiting: [Bands; AHEAD + 1],
    last_level: LogPower,
}

impl Level {
    /// As it is after a long silence.
    pub(crate) fn new() -> Self {
        Self {
            loudest: [0; BEHIND + 1 + AHEAD],
            waiting: [[[0; BANDS]; 2]; AHEAD + 1],
            last_level: LEAST_LEVEL,
        }
    }

    /// Takes a frame, and gives the network's inputs and the loudest band of the frame `AHEAD`
    /// before it. The inputs are both windows' bands, the loudest band, and the level's rise.
    #[inline(always)]
    pub(crate) fn push(&mut self, bands: Bands) -> ([i16; INPUTS], LogPower) {
        let low_bands = bands.iter().flat_map(|window| &window[..LEVEL_BANDS]);
        self.loudest.rotate_left(1);
        self.loudest[BEHIND + AHEAD] = low_bands.copied().fold(0, LogPower::max);
        self.waiting.rotate_left(1);
        self.waiting[AHEAD] = bands;

        let level = self.loudest.into_iter().fold(LEAST_LEVEL, LogPower::max);
        let loudest = self.loudest[BEHIND];
        let mut inputs = [0; INPUTS];
        let logs = self.waiting[0].as_flattened().iter().chain([&loudest]);
        for (input, log) in inputs.iter_mut().zip(logs) {
            *input = (log - level).clamp(LOWEST, HIGHEST) - MIDDLE;
        }
        inputs[INPUTS - 1] = (level - self.last_level).clamp(-127, 127);
        self.last_level = level;
        (inputs, loudest)
    }
}
