//! A radix-2 FFT in integers. Only the products are rounded.
//!
//! Each stage joins pairs of transforms into transforms of twice the size. A vector needs points
//! that lie side by side and are treated alike. In the early stages those are the same point of
//! many small transforms, and in the late ones they are many points of one large transform.

use crate::arithmetic::shift_rounded;

/// The points of the transform.
pub const FFT: usize = 512;
/// The size of the transforms that the early stages make.
const SMALL: usize = 16;
/// How many of those there are.
const MANY: usize = FFT / SMALL;

/// The real parts of some complex numbers, and then the imaginary parts.
pub type Points = [[i32; FFT]; 2];

/// `number` with its bits in reverse order, as a number under `limit`.
const fn reversed(number: usize, limit: usize) -> usize {
    match limit {
        1 => 0,
        _ => number.reverse_bits() >> (usize::BITS - limit.ilog2()),
    }
}

/// Turns `high` by a twiddle, and gives `low` plus and less that. A window's 22-bit samples sum to
/// under 2^29, so nothing overflows.
#[inline(always)]
fn butterfly(low: [i32; 2], high: [i32; 2], twiddle: [i32; 2]) -> [[i32; 2]; 2] {
    let (x, y) = (i64::from(high[0]), i64::from(high[1]));
    let (cos, sin) = (i64::from(twiddle[0]), i64::from(twiddle[1]));
    let re = shift_rounded(x * cos - y * sin, 15) as i32;
    let im = shift_rounded(x * sin + y * cos, 15) as i32;
    [[low[0] + re, low[1] + im], [low[0] - re, low[1] - im]]
}

/// An early stage, which joins transforms of `HALF` points that lie `APART` apart. Each run of
/// `APART` holds one point of as many transforms, and the runs are in bit-reversed order.
#[inline(always)]
fn join_across<const HALF: usize, const APART: usize>(
    [real, imaginary]: &mut Points,
    [cosines, sines]: &Points,
) {
    let runs = real.chunks_exact_mut(2 * APART).zip(imaginary.chunks_exact_mut(2 * APART));
    for (run, (re, im)) in runs.enumerate() {
        let k = reversed(run, HALF);
        for n in 0..APART {
            let (low, high) = ([re[n], im[n]], [re[APART + n], im[APART + n]]);
            // Turning by whole quarters needs no product.
            [[re[n], im[n]], [re[APART + n], im[APART + n]]] = match (HALF, k) {
                (1 | 2, 0) => butterfly(low, high, [1 << 15, 0]),
                (2, _) => butterfly(low, high, [0, -1 << 15]),
                _ => butterfly(low, high, [cosines[HALF + k], sines[HALF + k]]),
            };
        }
    }
}

/// A late stage, which joins each two neighbouring transforms of `HALF` points.
#[inline(always)]
fn join_along<const HALF: usize>([real, imaginary]: &mut Points, [cosines, sines]: &Points) {
    let (cosines, sines) = (&cosines[HALF..2 * HALF], &sines[HALF..2 * HALF]);
    for (re, im) in real.chunks_exact_mut(2 * HALF).zip(imaginary.chunks_exact_mut(2 * HALF)) {
        for k in 0..HALF {
            [[re[k], im[k]], [re[HALF + k], im[HALF + k]]] =
                butterfly([re[k], im[k]], [re[HALF + k], im[HALF + k]], [cosines[k], sines[k]]);
        }
    }
}

/// Merges each two runs of `RUN` numbers, by taking from them in turn.
#[inline(always)]
fn interleave<const RUN: usize>(from: &[i32; FFT], to: &mut [i32; FFT]) {
    for (runs, merged) in from.chunks_exact(2 * RUN).zip(to.chunks_exact_mut(2 * RUN)) {
        for n in 0..RUN {
            (merged[2 * n], merged[2 * n + 1]) = (runs[n], runs[RUN + n]);
        }
    }
}

/// The transform of `input`, which is spoilt. The stage that joins halves of `n` points has its
/// `twiddles` from `n` on. Each stage is compiled for its own size.
#[inline(always)]
pub fn transform(input: &mut Points, twiddles: &Points) -> Points {
    join_across::<1, 256>(input, twiddles);
    join_across::<2, 128>(input, twiddles);
    join_across::<4, 64>(input, twiddles);
    join_across::<8, MANY>(input, twiddles);
    let mut points = [[0; FFT]; 2];
    for (points, input) in points.iter_mut().zip(input) {
        // This brings each small transform's points together, and into order.
        interleave::<MANY>(input, points);
        interleave::<64>(points, input);
        interleave::<128>(input, points);
        interleave::<256>(points, input);
        for (number, small) in points.as_chunks_mut::<SMALL>().0.iter_mut().enumerate() {
            *small = input.as_chunks().0[reversed(number, MANY)];
        }
    }
    join_along::<SMALL>(&mut points, twiddles);
    join_along::<32>(&mut points, twiddles);
    join_along::<64>(&mut points, twiddles);
    join_along::<128>(&mut points, twiddles);
    join_along::<256>(&mut points, twiddles);
    points
}
