//! d(i, j) for the elements of a column, a block at a time.

use std::ops::Range;

use pulp::Simd;
use pulp::bytemuck::{self, Pod};
use warpline_spec::{Config, Metric};

use super::vector::{Aligned, BLOCK};
use crate::itakura::{Predictor, Signal};

/// Input frames that share one reading of the templates, which may not fit the processor's cache.
pub const FRAMES_AT_ONCE: usize = 4;

/// Template frames, each with the index of its element in the column.
pub trait IndexedFrames<'a>: Iterator<Item = (usize, &'a [u16])> + Clone {}
impl<'a, T: Iterator<Item = (usize, &'a [u16])> + Clone> IndexedFrames<'a> for T {}

/// Whether this configuration's distances can be measured as `u8`.
pub fn fit_bytes(config: &Config) -> bool {
    config.metric == Metric::L1 && config.max_distance() <= u8::MAX.into()
}

/// An integer that holds any distance of the configurations that use it.
pub trait Distance: Pod {
    /// The template frames, in the form that is quickest.
    type Features;
    /// Whether several columns are measured faster together than in turn.
    const SHARES_LOADS: bool;
    /// Lays out the template frames of a column that has `size` elements.
    fn features<'a>(config: &Config, size: usize, frames: impl IndexedFrames<'a>)
    -> Self::Features;
    /// Fills `elements`, which are whole blocks, of some columns in `d`. Each is given as its
    /// input frame and where it begins.
    fn measure<V: Simd, const N: usize>(
        simd: V,
        features: &Self::Features,
        columns: [(&[u16], usize); N],
        elements: Range<usize>,
        d: &mut [Self],
    );
}

/// Features by block, then feature, then element. Each block has `rows` features.
fn transposed<'a, T: Pod>(
    size: usize,
    frames: impl IndexedFrames<'a>,
    rows: usize,
    convert: impl Fn(u16) -> T,
) -> Aligned<T> {
    let mut features = Aligned::new(T::zeroed(), size * rows);
    for (element, frame) in frames {
        let block = features[element / BLOCK * BLOCK * rows..].chunks_exact_mut(BLOCK);
        block.zip(frame).for_each(|(row, &value)| row[element % BLOCK] = convert(value));
    }
    features
}

/// For L1 where it fits a byte, as Σa + Σb − 2Σmin(a, b). The sums may wrap on the way.
impl Distance for u8 {
    /// Σb follows each block's features.
    type Features = Aligned<u8>;
    const SHARES_LOADS: bool = true;

    fn features<'a>(config: &Config, size: usize, frames: impl IndexedFrames<'a>) -> Aligned<u8> {
        let rows = config.lanes + 1;
        let mut features = transposed(size, frames.clone(), rows, |value| value as u8);
        for (element, frame) in frames {
            features[(element / BLOCK * rows + config.lanes) * BLOCK + element % BLOCK] =
                sum(frame);
        }
        features
    }

    #[inline(always)]
    fn measure<V: Simd, const N: usize>(
        simd: V,
        features: &Aligned<u8>,
        columns: [(&[u16], usize); N],
        elements: Range<usize>,
        d: &mut [u8],
    ) {
        let mut frames = [columns[0].0; N];
        frames.iter_mut().zip(columns).for_each(|(frame, column)| *frame = column.0);
        let d = V::as_mut_simd_u8s(d).0;
        measure_bytes(
            simd,
            features,
            frames,
            elements,
            #[inline(always)]
            |n, at, distances| {
                d[columns[n].1 / V::U8_LANES + at] = distances;
            },
        );
    }
}

/// Calls `take` with the number of each frame, that of each vector of `elements`, and the distances
/// there. The elements are whole blocks.
#[inline(always)]
pub fn measure_bytes<V: Simd, const N: usize>(
    simd: V,
    features: &Aligned<u8>,
    frames: [&[u16]; N],
    elements: Range<usize>,
    mut take: impl FnMut(usize, usize, V::u8s),
) {
    let lanes = frames[0].len().min(MOST_BYTE_LANES);
    let mut a = [Broadcast { features: [0; _], sum: 0 }; N];
    for (a, frame) in a.iter_mut().zip(frames) {
        // The same, but with the usual number of lanes known to the compiler.
        match frame.first_chunk::<16>().filter(|_| lanes == 16) {
            Some(frame) => a.set(frame),
            None => a.set(frame),
        }
    }
    let b = V::as_simd_u8s(features).0;
    let (mut at, end) = (elements.start / V::U8_LANES, elements.end / V::U8_LANES);
    while at + 1 < end {
        match lanes {
            16 => byte_tile::<V, N, 2>(simd, &a, 16, b, at, &mut take),
            _ => byte_tile::<V, N, 2>(simd, &a, lanes, b, at, &mut take),
        }
        at += 2;
    }
    if V::U8_LANES == BLOCK && at < end {
        byte_tile::<V, N, 1>(simd, &a, lanes, b, at, &mut take);
    }
}

/// 17 lanes of 4 bits make a distance of at most 255.
const MOST_BYTE_LANES: usize = 17;

/// An input frame with each byte repeated four times. On x86, 32 bits are the least that a
/// plain load can copy into every lane of a vector.
#[derive(Clone, Copy)]
struct Broadcast {
    features: [u32; MOST_BYTE_LANES],
    sum: u32,
}

impl Broadcast {
    #[inline(always)]
    fn set(&mut self, frame: &[u16]) {
        let word = |byte: u8| u32::from(byte).wrapping_mul(0x0101_0101);
        for (feature, &value) in self.features.iter_mut().zip(frame) {
            *feature = word(value as u8);
        }
        self.sum = word(sum(frame));
    }
}

#[inline(always)]
fn broadcast<V: Simd>(simd: V, word: u32) -> V::u8s {
    match V::U8_LANES {
        ..=16 => simd.splat_u8s(word as u8),
        _ => bytemuck::cast(simd.splat_u32s(word)),
    }
}

/// The distances of `N` frames at `M` vectors of elements from `at`, all summed in registers.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "the loops index several arrays; Rust 1.89 objects")]
fn byte_tile<V: Simd, const N: usize, const M: usize>(
    simd: V,
    a: &[Broadcast; N],
    lanes: usize,
    b: &[V::u8s],
    at: usize,
    take: &mut impl FnMut(usize, usize, V::u8s),
) {
    let parts = BLOCK / V::U8_LANES;
    let mut rows = [b; M];
    for (m, rows) in rows.iter_mut().enumerate() {
        let (block, part) = ((at + m) / parts, (at + m) % parts);
        *rows = &b[block * (lanes + 1) * parts + part..][..lanes * parts + 1];
    }
    let mut shared = [[simd.splat_u8s(0); M]; N];
    for lane in 0..lanes {
        for n in 0..N {
            let a = broadcast(simd, a[n].features[lane]);
            for m in 0..M {
                shared[n][m] = simd.add_u8s(shared[n][m], simd.min_u8s(a, rows[m][lane * parts]));
            }
        }
    }
    for n in 0..N {
        let sum = broadcast(simd, a[n].sum);
        for m in 0..M {
            let twice = simd.add_u8s(shared[n][m], shared[n][m]);
            take(n, at + m, simd.sub_u8s(simd.add_u8s(sum, rows[m][lanes * parts]), twice));
        }
    }
}

#[inline(always)]
fn sum(frame: &[u16]) -> u8 {
    frame.iter().fold(0u16, |sum, &value| sum.wrapping_add(value)) as u8
}

/// The template frames for distances that need more than a byte, by metric.
pub enum WideFeatures {
    L1(Aligned<u16>),
    Chebyshev(Aligned<u16>),
    Itakura(Config, Vec<Option<Predictor>>),
}

/// For every metric and size.
impl Distance for u32 {
    type Features = WideFeatures;
    const SHARES_LOADS: bool = false;

    fn features<'a>(config: &Config, size: usize, frames: impl IndexedFrames<'a>) -> WideFeatures {
        let features = || transposed(size, frames.clone(), config.lanes, |value| value);
        match config.metric {
            Metric::L1 => WideFeatures::L1(features()),
            Metric::Chebyshev => WideFeatures::Chebyshev(features()),
            _ => {
                let mut predictors: Vec<_> = (0..size).map(|_| None).collect();
                for (element, frame) in frames {
                    predictors[element] = Some(Predictor::of(config, frame));
                }
                WideFeatures::Itakura(*config, predictors)
            }
        }
    }

    #[inline(always)]
    fn measure<V: Simd, const N: usize>(
        _: V,
        features: &WideFeatures,
        columns: [(&[u16], usize); N],
        elements: Range<usize>,
        d: &mut [u32],
    ) {
        for &(a, column) in &columns {
            let (first, d) = (elements.start, &mut d[column..][elements.clone()]);
            match features {
                WideFeatures::L1(b) => fold_differences(b, a, first, d, u32::wrapping_add),
                WideFeatures::Chebyshev(b) => fold_differences(b, a, first, d, u32::max),
                WideFeatures::Itakura(config, predictors) => {
                    let signal = Signal::of(config, a);
                    for (d, predictor) in d.iter_mut().zip(&predictors[first..]) {
                        *d = predictor.as_ref().map_or(0, |b| signal.distance(b) as u32);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn fold_differences(
    b: &[u16],
    a: &[u16],
    first: usize,
    d: &mut [u32],
    fold: impl Fn(u32, u32) -> u32,
) {
    let blocks = b[first * a.len()..].chunks_exact(BLOCK * a.len());
    for (b, d) in blocks.zip(d.chunks_exact_mut(BLOCK)) {
        let mut totals = [0; BLOCK];
        for (b, a) in b.chunks_exact(BLOCK).zip(a) {
            for (total, b) in totals.iter_mut().zip(b) {
                *total = fold(*total, a.abs_diff(*b).into());
            }
        }
        d.copy_from_slice(&totals);
    }
}
