//! Detects telephone audio that was saved at a higher rate.
//!
//! The front end compares the band that the sample rates allow. Where the top of that band
//! is empty, every fricative is far from its template.

use std::f32::consts::PI;
use std::ops::Range;

use realfft::RealFftPlanner;

pub const TELEPHONE_HZ: u32 = 8000;
/// Only this much of a recording is looked at.
pub const SURVEY_SECONDS: usize = 120;

const INSIDE_HZ: Range<usize> = 2400..3400;
const OUTSIDE_HZ: Range<usize> = 4500..6000;
/// From inside the band to outside, 2,000 microphone recordings fell by up to 43 dB, and
/// resampled telephone audio by 45 to 77 dB.
const FALL_DB: f64 = 45.0;

pub struct TelephoneDetector {
    rate_hz: usize,
    window: usize,
    /// Less than a window.
    pending: Vec<f32>,
    samples_left: usize,
    /// For each bin, summed over the windows.
    power: Vec<f64>,
    planner: RealFftPlanner<f32>,
}

impl TelephoneDetector {
    pub fn new(rate_hz: u32) -> TelephoneDetector {
        let rate_hz = rate_hz as usize;
        let window = (rate_hz / 40).next_power_of_two();
        let can_hold_more = rate_hz / 2 > OUTSIDE_HZ.start + 500;
        TelephoneDetector {
            rate_hz,
            window,
            pending: Vec::new(),
            samples_left: if can_hold_more { SURVEY_SECONDS * rate_hz } else { 0 },
            power: vec![0.0; window / 2 + 1],
            planner: RealFftPlanner::new(),
        }
    }

    pub fn wants_more(&self) -> bool {
        self.samples_left > 0
    }

    pub fn push(&mut self, samples: &[f32]) {
        let samples = &samples[..samples.len().min(self.samples_left)];
        self.samples_left -= samples.len();
        self.pending.extend(samples);
        let whole = self.pending.len() - self.pending.len() % self.window;
        if whole == 0 {
            return;
        }
        let fft = self.planner.plan_fft_forward(self.window);
        let hann = |n| (PI * (n as f32 + 0.5) / self.window as f32).sin().powi(2);
        let (taper, mut bins): (Vec<_>, _) =
            ((0..self.window).map(hann).collect(), fft.make_output_vec());
        for window in self.pending[..whole].chunks_exact_mut(self.window) {
            window.iter_mut().zip(&taper).for_each(|(sample, taper)| *sample *= taper);
            fft.process(window, &mut bins).expect("the plan made these sizes");
            for (sum, bin) in self.power.iter_mut().zip(&bins) {
                *sum += f64::from(bin.norm_sqr());
            }
        }
        self.pending.drain(..whole);
    }

    pub fn is_telephone(&self) -> bool {
        let mean = |hz: Range<usize>| {
            let bin = |hz: usize| (hz * self.window / self.rate_hz).min(self.power.len() - 1);
            let bins = &self.power[bin(hz.start)..=bin(hz.end)];
            bins.iter().sum::<f64>() / bins.len() as f64
        };
        mean(INSIDE_HZ) > mean(OUTSIDE_HZ) * 10f64.powf(FALL_DB / 10.0)
    }
}
