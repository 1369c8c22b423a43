//! From samples to the logarithm of the power in each mel band, every 10 ms.
//!
//! Two windows are taken at a time, as the real and the imaginary part of one complex FFT, so
//! there is one transform for each 20 ms frame.

use std::sync::LazyLock;

use crate::HOP;
use crate::arithmetic::{cosine, q15, shift_rounded, sine};
use crate::fft::{FFT, Points, transform};

/// The mel bands of one window.
pub const BANDS: usize = 31;
/// The samples of one window.
pub const WINDOW: usize = 400;
/// The samples that a frame's two windows cover together.
pub const SPAN: usize = WINDOW + HOP / 2;
/// How many of those come before the frame's own first sample.
pub const LEAD: usize = (SPAN - HOP) / 2;

/// Band `b` rises from edge `b` to edge `b + 1`, and falls to edge `b + 2`. The edges are evenly
/// spaced in mels.
const EDGES_HZ: [i32; BANDS + 2] = [
    80, 140, 204, 274, 348, 429, 515, 608, 709, 817, 933, 1058, 1193, 1338, 1495, 1663, 1844, 2040,
    2250, 2476, 2719, 2982, 3264, 3568, 3895, 4248, 4627, 5036, 5476, 5950, 6460, 7009, 7600,
];

/// A logarithm of power, in eighths of a doubling: 0.376 dB.
pub type LogPower = i16;

pub struct Band {
    pub first_bin: usize,
    /// Each bin's weight, in 16ths.
    pub weights: Vec<u64>,
    /// The logarithm of the weights' sum, which makes the band's sum a mean.
    pub log_area: LogPower,
}

pub struct Tables {
    pub hann: [i32; WINDOW],
    /// The cosines and the negative sines for each stage of the FFT in turn. The stage that joins
    /// halves of `n` points has its own from `n` on.
    pub twiddles: Points,
    pub bands: [Band; BANDS],
}

/// The window, the twiddles and the bands.
pub static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    hann: std::array::from_fn(|n| q15(0.5 - 0.5 * cosine((n as f64 + 0.5) / WINDOW as f64))),
    twiddles: [cosine, |turns| -sine(turns)].map(|part: fn(f64) -> f64| {
        std::array::from_fn(|k| {
            let half = 1 << k.max(1).ilog2();
            q15(part((k % half) as f64 / (2 * half) as f64))
        })
    }),
    bands: std::array::from_fn(band),
});

fn band(number: usize) -> Band {
    // In quarters of a hertz, a bin is 125 wide.
    let [low, centre, high] = [0, 1, 2].map(|edge| 4 * EDGES_HZ[number + edge]);
    let bins = low / 125 + 1..=high / 125;
    let first_bin = *bins.start() as usize;
    let weight = |at: i32| {
        let (inside, side) =
            if at < centre { (at - low, centre - low) } else { (high - at, high - centre) };
        ((16 * inside + side / 2) / side) as u64
    };
    let weights: Vec<u64> = bins.map(|bin| weight(125 * bin)).collect();
    Band { first_bin, log_area: logarithm(weights.iter().sum()), weights }
}

/// What the four bits after a number's leading one add to its logarithm.
pub const EIGHTHS: [LogPower; 16] = [0, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 7, 8];

/// From the position of the leading one, and the four bits after it.
#[inline(always)]
fn logarithm(power: u64) -> LogPower {
    let zeros = (power | 1).leading_zeros();
    8 * (63 - zeros) as LogPower + EIGHTHS[(power << zeros >> 59) as usize & 15]
}

/// The bands of a frame's two windows, the earlier first. `differences` holds each sample less the
/// one before it, which removes a microphone's offset and flattens the spectrum of speech. Only
/// the first `bins` of the spectrum count.
#[inline(always)]
pub(crate) fn log_bands(differences: &[i32; SPAN], bins: usize) -> [[LogPower; BANDS]; 2] {
    let tables = &*TABLES;
    let mut windows = [[0; FFT]; 2];
    for (window, first) in windows.iter_mut().zip([0, HOP / 2]) {
        for ((point, &sample), &hann) in
            window.iter_mut().zip(&differences[first..]).zip(&tables.hann)
        {
            *point = shift_rounded(i64::from(sample) * i64::from(hann), 12) as i32;
        }
    }
    let points = transform(&mut windows, &tables.twiddles);

    // A real signal's spectrum mirrors itself, which is what tells the two windows apart.
    let mut powers = [[0; FFT / 2]; 2];
    let square = |value: i32| u64::from(value.unsigned_abs()).pow(2);
    for bin in 1..bins.min(FFT / 2) {
        let (re, mirror_re) = (points[0][bin], points[0][FFT - bin]);
        let (im, mirror_im) = (points[1][bin], points[1][FFT - bin]);
        powers[0][bin] = square(re + mirror_re) + square(im - mirror_im);
        powers[1][bin] = square(im + mirror_im) + square(re - mirror_re);
    }
    // By Parseval's theorem all the bins sum to under 2^60, which leaves room for the weights.
    let mut logs = [[0; BANDS]; 2];
    for (number, band) in tables.bands.iter().enumerate() {
        for (logs, powers) in logs.iter_mut().zip(&powers) {
            let weighted = band.weights.iter().zip(&powers[band.first_bin..]);
            logs[number] =
                logarithm(weighted.map(|(weight, power)| weight * power).sum()) - band.log_area;
        }
    }
    logs
}
