//! Sakoe and Chiba's features: the output of 16 band-pass filters.

use super::PowerSpectrum;
use crate::front_end::compact::LANES;

/// Sakoe's analyser reached 5.9 kHz. His channels' edges are not given; these are mel-spaced.
const BANK_HZ: (f64, f64) = (200.0, 5900.0);
/// The value of a lane whose channel holds all of the frame's sound.
const BANK_FULL_SCALE: f64 = 200.0;

/// Each channel's amplitude, divided by the sum of them all. That is the papers' gain control.
pub fn channels(spectrum: PowerSpectrum, top_hz: f64) -> [u16; LANES] {
    let top_hz = top_hz.min(BANK_HZ.1);
    let mel = |hz: f64| (hz / 700.0).ln_1p();
    let mut power = [0.0; LANES];
    for (hz, bin) in spectrum.filter(|(hz, _)| (BANK_HZ.0..top_hz).contains(hz)) {
        let place = (mel(hz) - mel(BANK_HZ.0)) / (mel(top_hz) - mel(BANK_HZ.0));
        power[((place * LANES as f64) as usize).min(LANES - 1)] +=
            bin * (1.0 + (hz / 500.0).powi(2));
    }
    let sum: f64 = power.iter().map(|power| power.sqrt()).sum();
    power.map(|power| (BANK_FULL_SCALE * power.sqrt() / sum).round().min(255.0) as u16)
}
