//! Tells speech from pauses by loudness.
//!
//! Each frame gets a silence cost, which leaves the choice to the search. A whole recording also
//! gets end points: the frames at which its speech starts and stops.

use std::ops::Range;

/// A frame this far under the level of the speech has a silence cost of `PAUSE_COST`.
const PAUSE_UNDER_LEVEL_DB: f32 = 31.0;
/// So has a frame this far over the noise. Of the two costs, the lesser counts.
const PAUSE_OVER_NOISE_DB: f32 = 2.0;
/// About the distance between two takes of one sound, so that a word and a pause tie.
const PAUSE_COST: f32 = 25.0;
const COST_PER_DB_OF_LEVEL: f32 = 0.7;
const COST_PER_DB_OVER_NOISE: f32 = 1.5;
const LEAST_COST: f32 = 8.0;
const GREATEST_COST: f32 = 60.0;

/// A word reaches as far as its frames are this near its peak and this clear of noise.
const EDGE_UNDER_PEAK_DB: f32 = 32.0;
const EDGE_OVER_NOISE_DB: f32 = 5.0;
/// A stretch of speech may have gaps this long, which exceeds the closure of a `t` or a `k`.
const LONGEST_GAP_FRAMES: usize = 15;
/// A stretch of sound is speech if it has `CORE_FRAMES` frames this near the peak.
const CORE_UNDER_PEAK_DB: f32 = 22.0;
/// The number of windows that overlap 60 ms of sound.
const CORE_FRAMES: usize = 7;

/// How loud one frame is, and how that compares with the speech and the noise around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Loudness {
    pub power_db: f32,
    /// The running peak of `power_db`.
    pub level_db: f32,
    /// Minus infinity where the sound is steady, however loud.
    pub over_noise_db: f32,
}

impl Loudness {
    pub const SILENT: Self =
        Self { power_db: 0.0, level_db: 0.0, over_noise_db: f32::NEG_INFINITY };

    /// The cost of calling the frame a pause. Zero in steady sound, so no word can win.
    pub fn silence_cost(self) -> u16 {
        if self.over_noise_db == f32::NEG_INFINITY {
            return 0;
        }
        let by_level = self.power_db - self.level_db + PAUSE_UNDER_LEVEL_DB;
        let by_noise = self.over_noise_db - PAUSE_OVER_NOISE_DB;
        let excess = (COST_PER_DB_OF_LEVEL * by_level).min(COST_PER_DB_OVER_NOISE * by_noise);
        (PAUSE_COST + excess).clamp(LEAST_COST, GREATEST_COST).round() as u16
    }

    /// Whether the frame is clear of the noise and within `range_db` of `peak_db`.
    fn is_within(self, range_db: f32, peak_db: f32) -> bool {
        self.over_noise_db > EDGE_OVER_NOISE_DB && self.power_db > peak_db - range_db
    }
}

/// From the first stretch of speech to the last. Clicks and breaths that stand apart
/// are left out.
pub(super) fn find(frames: &[Loudness]) -> Option<Range<usize>> {
    stretches(frames).into_iter().reduce(|first, last| first.start..last.end)
}

/// Each stretch of speech, in order.
pub(super) fn stretches(frames: &[Loudness]) -> Vec<Range<usize>> {
    let clear = frames.iter().filter(|f| f.over_noise_db > EDGE_OVER_NOISE_DB);
    let mut powers: Vec<f32> = clear.map(|frame| frame.power_db).collect();
    powers.sort_by(|a, b| b.total_cmp(a));
    // Not the very loudest frame, which may be a click.
    let Some(&peak_db) = powers.get(CORE_FRAMES / 2) else { return Vec::new() };

    let audible: Vec<usize> =
        (0..frames.len()).filter(|&k| frames[k].is_within(EDGE_UNDER_PEAK_DB, peak_db)).collect();
    let is_core = |k: &&usize| frames[**k].is_within(CORE_UNDER_PEAK_DB, peak_db);
    audible
        .chunk_by(|a, b| b - a <= LONGEST_GAP_FRAMES)
        .filter(|stretch| stretch.iter().filter(is_core).count() >= CORE_FRAMES)
        .map(|stretch| stretch[0]..stretch[stretch.len() - 1] + 1)
        .collect()
}
