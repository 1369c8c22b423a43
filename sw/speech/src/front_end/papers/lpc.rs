//! Myers's features: linear prediction, stored as reflection coefficients.

use std::f64::consts::PI;

use super::PowerSpectrum;
use crate::front_end::compact::LANES;

/// Myers's speech was sampled at 6.67 kHz, and analysed to the eighth order.
const LPC_TOP_HZ: f64 = 3335.0;
const LPC_ORDER: usize = 8;
const LPC_EMPHASIS: f64 = 0.95;

/// Each lane holds (k + 1) × 32768 for one reflection coefficient k.
///
/// The autocorrelation of the band below `top_hz` is that of audio sampled at twice that
/// rate, so no resampler is needed. Durbin's recursion follows. Unused lanes mean k = 0.
pub fn reflections(spectrum: PowerSpectrum, top_hz: f64) -> [u16; LANES] {
    let top_hz = top_hz.min(LPC_TOP_HZ);
    let mut r = [0.0; LPC_ORDER + 1];
    for (hz, power) in spectrum.take_while(|&(hz, _)| hz <= top_hz) {
        let angle = PI * hz / top_hz;
        let emphasised = power * (1.0 + LPC_EMPHASIS * (LPC_EMPHASIS - 2.0 * angle.cos()));
        r.iter_mut().enumerate().for_each(|(lag, r)| *r += emphasised * (lag as f64 * angle).cos());
    }
    // A trace of white noise keeps a pure tone from making the recursion singular.
    let (mut a, mut energy, mut lanes) = (vec![1.0], r[0] * 1.0001, [1 << 15; LANES]);
    for order in 1..=LPC_ORDER {
        let k = -a.iter().zip(r[1..=order].iter().rev()).map(|(a, r)| a * r).sum::<f64>() / energy;
        a.push(0.0);
        a = a
            .iter()
            .zip(a.iter().rev())
            .map(|(forward, backward)| forward + k * backward)
            .collect();
        energy *= 1.0 - k * k;
        lanes[order - 1] = ((k + 1.0) * 32768.0) as u16;
    }
    lanes
}
