//! A sheaf's template frames, laid out so that a row's distances come out in one vector.

use pulp::bytemuck::{self, Zeroable};
use pulp::x86::{V3, V4};
use pulp::{Simd, cast};

/// The most features in a frame. Each is a byte.
pub const FEATURES: usize = 16;

/// A frame's first eight features, and its last eight.
pub type Halves = [u64; 2];

pub fn halves(frame: &[u16]) -> Halves {
    let mut bytes = [0; FEATURES];
    bytes.iter_mut().zip(frame).for_each(|(byte, &feature)| *byte = feature as u8);
    cast(bytes)
}

/// An instruction set that sums eight absolute differences in one instruction.
pub trait SumsDifferences: Simd {
    /// Its vector registers.
    const REGISTERS: usize;

    /// Σ|a − b| over the bytes of each 64 bits.
    fn sum_differences(self, a: Self::u32s, b: Self::u32s) -> Self::u32s;

    /// Narrows those sums to 32 bits. Each 128 bits get two of `a`, and then two of `b`.
    fn interleave(self, a: Self::u32s, b: Self::u32s) -> Self::u32s;
}

impl SumsDifferences for V3 {
    const REGISTERS: usize = 16;

    #[inline(always)]
    fn sum_differences(self, a: Self::u32s, b: Self::u32s) -> Self::u32s {
        cast(self.avx2._mm256_sad_epu8(cast(a), cast(b)))
    }

    #[inline(always)]
    fn interleave(self, a: Self::u32s, b: Self::u32s) -> Self::u32s {
        cast(self.avx2._mm256_packus_epi32(cast(a), cast(b)))
    }
}

impl SumsDifferences for V4 {
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn sum_differences(self, a: Self::u32s, b: Self::u32s) -> Self::u32s {
        cast(self.avx512bw._mm512_sad_epu8(cast(a), cast(b)))
    }

    #[inline(always)]
    fn interleave(self, a: Self::u32s, b: Self::u32s) -> Self::u32s {
        cast(self.avx512bw._mm512_packus_epi32(cast(a), cast(b)))
    }
}

/// An input frame, with each half repeated across a vector.
#[derive(Clone, Copy)]
pub struct Input<V: Simd>([V::u32s; 2]);

impl<V: Simd> Input<V> {
    #[inline(always)]
    pub fn new(simd: V, [low, high]: Halves) -> Input<V> {
        Input([bytemuck::cast(simd.splat_u64s(low)), bytemuck::cast(simd.splat_u64s(high))])
    }
}

/// One frame of each member: the halves of the members that [`SumsDifferences::interleave`] takes
/// from `a`, and then of those that it takes from `b`.
#[derive(Clone, Copy)]
pub struct Row<V: Simd>([[V::u32s; 2]; 2]);

impl<V: SumsDifferences> Row<V> {
    /// `frames` has a frame for each lane.
    pub fn new(frames: impl Iterator<Item = Halves>) -> Row<V> {
        let mut row = [[V::u32s::zeroed(); 2]; 2];
        for (lane, halves) in frames.enumerate() {
            for (vector, half) in row[lane / 2 % 2].iter_mut().zip(halves) {
                bytemuck::cast_slice_mut(std::slice::from_mut(vector))[lane / 4 * 2 + lane % 2] =
                    half;
            }
        }
        Row(row)
    }

    /// Each member's L1 distance from `input`.
    #[inline(always)]
    pub fn distances(&self, simd: V, Input(input): Input<V>) -> V::u32s {
        let mut sums = input;
        for (sum, [low, high]) in sums.iter_mut().zip(self.0) {
            let low = simd.sum_differences(input[0], low);
            *sum = simd.add_u32s(low, simd.sum_differences(input[1], high));
        }
        simd.interleave(sums[0], sums[1])
    }
}
