//! Estimates the noise behind the speech, from the last second or two of spectra.
//!
//! Speech comes and goes and noise does not, so the quietest moments show the noise.

use std::array::from_fn;

use crate::front_end::spectrum::{BANDS, LEAST_POWER, MelBands, Spectrum, power};
use crate::math::{RunningMinima, lesser};

/// Peaks and minima are taken of the power averaged over this many frames, which is a
/// whole number of cycles of 60 Hz hum.
pub(super) const SMOOTHING_FRAMES: usize = 5;

/// Bands are pooled into groups so wide that steady noise hardly swings in them.
const GROUPS: usize = 4;
/// This share of the total power is added to each group. Otherwise a steady tone's faint,
/// wavering leakage into other groups would look like speech.
const GROUP_FLOOR: f32 = 1e-3;
/// In speech, the power of some group rises at least this far above its minimum.
const SPEECH_SWING_DB: f32 = 7.5;
/// A frame is quiet if every group is this near its minimum.
const QUIET_DB: f32 = 6.0;

/// How far the mean of a noise is taken to lie above a band's minimum.
const MINIMUM_BIAS_DB: f32 = 2.0;
/// In the mean of the quiet frames, the minima count as this many frames more.
const MINIMUM_WEIGHT: f32 = 10.0;

/// Audio may start in the middle of a word, and its minima are then speech. So a band's
/// noise is held this far under the level at first. The cap rises slowly with each
/// frame heard, and fast once there are more quiet frames than speech would give.
const CAP_DB: f32 = -38.0;
const CAP_DB_PER_FRAME: f32 = 0.1;
const CAP_DB_PER_QUIET_FRAME: f32 = 1.0;
const QUIET_FRAMES_IN_SPEECH: f32 = 10.0;

type Groups = [f32; GROUPS];

/// Power averaged over `SMOOTHING_FRAMES` frames.
pub(super) struct Smoothed {
    bands: MelBands,
    groups: Groups,
}

impl Smoothed {
    pub fn new<'a>(spectra: impl Iterator<Item = &'a Spectrum>) -> Self {
        let bands = spectra.fold([0.0; BANDS], |sum: MelBands, spectrum| {
            from_fn(|b| sum[b] + spectrum.power[b] / SMOOTHING_FRAMES as f32)
        });
        let floor = GROUP_FLOOR * bands.iter().sum::<f32>();
        let width = BANDS / GROUPS;
        let groups = from_fn(|g| floor + bands[g * width..][..width].iter().sum::<f32>());
        Self { bands, groups }
    }

    pub fn total(&self) -> f32 {
        self.bands.iter().sum()
    }

    #[inline(always)]
    fn is_near(&self, least: &Groups, ratio: f32) -> bool {
        (0..GROUPS).fold(true, |all, g| all & (self.groups[g] < least[g] * ratio))
    }
}

/// The least power of each band and each group, among the frames that have come and not yet gone.
#[derive(Default)]
pub(super) struct Minima {
    bands: RunningMinima<BANDS>,
    groups: RunningMinima<GROUPS>,
}

impl Minima {
    pub fn push(&mut self, frame: &Smoothed) {
        self.bands.push(frame.bands);
        self.groups.push(frame.groups);
    }

    pub fn pop(&mut self) {
        self.bands.pop();
        self.groups.pop();
    }
}

/// Whether nothing in these frames swings as speech does. True if there are none.
pub(super) fn is_steady<'a>(mut frames: impl Iterator<Item = &'a Smoothed> + Clone) -> bool {
    let lower = |least: Groups, frame: &Smoothed| from_fn(|g| lesser(least[g], frame.groups[g]));
    let least = frames.clone().fold([f32::INFINITY; GROUPS], lower);
    let swing = power(SPEECH_SWING_DB);
    frames.all(|frame| frame.is_near(&least, swing))
}

/// The power of the noise: the mean of the quiet frames where there is a pause, and
/// each band's minimum in unbroken speech.
#[inline(always)]
pub(super) fn noise<'a>(
    frames: impl Iterator<Item = &'a Smoothed>,
    minima: &Minima,
    level: f32,
) -> MelBands {
    let (least_groups, least_bands) = (minima.groups.minima(), minima.bands.minima());
    let (bias, quiet_ratio) = (power(MINIMUM_BIAS_DB), power(QUIET_DB));

    let mut sum = least_bands.map(|least| least * bias * MINIMUM_WEIGHT);
    let (mut heard, mut quiet) = (0u16, 0u16);
    for frame in frames {
        heard += 1;
        if frame.is_near(&least_groups, quiet_ratio) {
            sum.iter_mut().zip(&frame.bands).for_each(|(sum, band)| *sum += band);
            quiet += 1;
        }
    }

    let (heard, quiet) = (f32::from(heard), f32::from(quiet));
    let pause = (quiet - QUIET_FRAMES_IN_SPEECH).max(0.0);
    let cap = level * power(CAP_DB + CAP_DB_PER_FRAME * heard + CAP_DB_PER_QUIET_FRAME * pause);
    sum.map(|sum| (sum / (MINIMUM_WEIGHT + quiet)).min(cap).max(LEAST_POWER))
}
