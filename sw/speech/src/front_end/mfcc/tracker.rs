//! Follows the level of the speech and the spectrum of the noise, looking a little ahead.
//!
//! The level is a decaying peak, and all else is measured against it, so the input's
//! gain does not matter.

use std::collections::VecDeque;
use std::iter::once;

use super::background::{self, Minima, SMOOTHING_FRAMES, Smoothed};
use super::end_points::Loudness;
use crate::front_end::spectrum::{BANDS, MelBands, Spectrum, decibels, power};
use crate::math::in_vectors;

/// The look-ahead, which is enough to see a word's vowel from its first consonant. With the
/// window and the slopes, the whole front end looks 295 ms ahead.
const AHEAD_FRAMES: usize = 24;
const LEVEL_DECAY_DB_PER_FRAME: f32 = 0.06;
/// Detail further under the level than this is covered by a constant floor.
const FLOOR_DB: f32 = -50.0;

/// How far back the noise is sought: enough to hold a gap in fluent speech.
const NOISE_FRAMES: usize = 150;
/// How far back a sound must have been steady to be taken for noise outright.
const STEADY_FRAMES: usize = 30;

/// One frame, with what is known of its surroundings.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    /// Relative to the level, and with the floor added.
    pub bands_db: MelBands,
    /// Relative to the level.
    pub noise_db: MelBands,
    pub loudness: Loudness,
}

impl Observation {
    pub fn silent() -> Self {
        Self {
            bands_db: [FLOOR_DB; BANDS],
            noise_db: [FLOOR_DB; BANDS],
            loudness: Loudness::SILENT,
        }
    }
}

/// A frame in the history.
struct PastFrame {
    spectrum: Spectrum,
    /// Absent at the start and next to digital silence.
    smoothed: Option<Smoothed>,
}

#[derive(Default)]
pub(super) struct Tracker {
    /// Oldest first. The last `waiting` frames have not been given out yet.
    history: VecDeque<PastFrame>,
    waiting: usize,
    /// Of the history's smoothed frames.
    minima: Minima,
    level: f32,
}

impl Tracker {
    /// Takes a frame, and gives out the one that has now had its look-ahead.
    pub fn push(&mut self, spectrum: Spectrum) -> Option<Observation> {
        let earlier = self.history.iter().rev().map(|frame| &frame.spectrum);
        let recent = once(&spectrum).chain(earlier).take(SMOOTHING_FRAMES);
        let usable = recent.clone().filter(|s| !s.padded).count() == SMOOTHING_FRAMES;
        let smoothed = Smoothed::new(recent);
        let decayed = self.level * power(-LEVEL_DECAY_DB_PER_FRAME);
        self.level = smoothed.total().max(decayed);

        let smoothed = usable.then_some(smoothed);
        if self.history.len() == NOISE_FRAMES + AHEAD_FRAMES {
            let oldest = self.history.pop_front().and_then(|frame| frame.smoothed);
            oldest.inspect(|_| self.minima.pop());
        }
        smoothed.as_ref().inspect(|frame| self.minima.push(frame));
        self.history.push_back(PastFrame { spectrum, smoothed });
        self.waiting += 1;
        if self.waiting > AHEAD_FRAMES { self.pop() } else { None }
    }

    /// Gives out the oldest waiting frame with what look-ahead there is.
    pub fn pop(&mut self) -> Option<Observation> {
        let now = self.history.len() - self.waiting;
        let bands = self.history.get(now)?.spectrum.power;
        self.waiting -= 1;

        let (all, nearby) =
            (self.smoothed_from(0), self.smoothed_from(now.saturating_sub(STEADY_FRAMES)));
        let noise = in_vectors(
            #[inline(always)]
            || background::noise(all, &self.minima, self.level),
        );
        let total: f32 = bands.iter().sum();
        let over_noise_db = if background::is_steady(nearby) {
            f32::NEG_INFINITY
        } else {
            let ratios = bands.iter().zip(noise).map(|(band, noise)| band / noise);
            decibels(ratios.sum::<f32>() / BANDS as f32)
        };
        let floor = power(FLOOR_DB);
        Some(Observation {
            bands_db: bands.map(|band| decibels(band / self.level + floor)),
            noise_db: noise.map(|band| decibels(band / self.level)),
            loudness: Loudness {
                power_db: decibels(total),
                level_db: decibels(self.level),
                over_noise_db,
            },
        })
    }

    fn smoothed_from(&self, first: usize) -> impl Iterator<Item = &Smoothed> + Clone {
        let frames = self.history.range(first..);
        frames.filter_map(|frame| frame.smoothed.as_ref())
    }
}
