//! Vectors of keys, and memory that is aligned for them.

use std::ops::{Deref, DerefMut};

use pulp::Simd;
use pulp::bytemuck::{self, Pod};

use super::key::Key;

/// Bytes in the widest vector. Every vector's number of lanes divides it.
pub const BLOCK: usize = 64;

/// A SIMD vector of keys. Arithmetic wraps. Comparisons are right for values within [`Key::BITS`].
pub trait Vector: Copy {
    type Key: Key;
    type Simd: Simd;
    /// A vector as it lies in memory.
    type Stored: Pod;
    const LANES: usize;

    fn splat(simd: Self::Simd, key: Self::Key) -> Self;
    fn of(simd: Self::Simd, stored: Self::Stored) -> Self;
    fn stored(self) -> Self::Stored;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, factor: u64) -> Self;
    fn shifted(self, bits: usize) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn inverse(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `yes` in the lanes where this is less than `other`, and `no` in the rest.
    fn if_below(self, other: Self, yes: Self, no: Self) -> Self;

    /// The first `count` vectors of `keys`. A loop over these needs no more bounds checks.
    #[inline(always)]
    fn view(keys: &[Self::Key], count: usize) -> &[Self::Stored] {
        &bytemuck::cast_slice(&keys[..count * Self::LANES])[..count]
    }

    #[inline(always)]
    fn view_mut(keys: &mut [Self::Key], count: usize) -> &mut [Self::Stored] {
        &mut bytemuck::cast_slice_mut(&mut keys[..count * Self::LANES])[..count]
    }

    /// From the start of `keys`.
    #[inline(always)]
    fn load(simd: Self::Simd, keys: &[Self::Key]) -> Self {
        Self::of(simd, Self::view(keys, 1)[0])
    }

    /// To the start of `keys`.
    #[inline(always)]
    fn store(self, keys: &mut [Self::Key]) {
        Self::view_mut(keys, 1)[0] = self.stored();
    }

    /// From the start of some narrower numbers.
    #[inline(always)]
    fn widen<D: Copy + Into<Self::Key>>(simd: Self::Simd, values: &[D]) -> Self {
        let mut keys = [Self::Key::of(0); BLOCK / 4];
        let values = &values[..Self::LANES];
        for lane in 0..Self::LANES {
            keys[lane] = values[lane].into();
        }
        Self::load(simd, &keys)
    }

    /// This path, or `rival` where its score is less.
    #[inline(always)]
    fn or_better(self, rival: Self, tie_bit: Self) -> Self {
        self.min(rival.or(tie_bit)).without(tie_bit)
    }

    #[inline(always)]
    fn without(self, bits: Self) -> Self {
        self.and(bits.inverse())
    }

    /// The lanes, at the start of an array that is long enough for any vector.
    #[inline(always)]
    fn lanes(self) -> [Self::Key; BLOCK / 4] {
        let mut keys = [Self::Key::of(0); BLOCK / 4];
        self.store(&mut keys);
        keys
    }
}

macro_rules! vector {
    (
        $name:ident($type:ident of $key:ty, $lanes:ident), $splat:ident, $mul:ident, $less:ident,
        $select:ident, $($method:ident = $op:ident),*; $($others:item)*
    ) => {
        #[derive(Clone, Copy)]
        pub struct $name<V: Simd>(V, V::$type);

        impl<V: Simd> Vector for $name<V> {
            type Key = $key;
            type Simd = V;
            type Stored = V::$type;
            const LANES: usize = V::$lanes;

            #[inline(always)]
            fn splat(simd: V, key: $key) -> Self {
                $name(simd, simd.$splat(key))
            }
            #[inline(always)]
            fn of(simd: V, stored: V::$type) -> Self {
                $name(simd, stored)
            }
            #[inline(always)]
            fn stored(self) -> V::$type {
                self.1
            }
            #[inline(always)]
            fn times(self, factor: u64) -> Self {
                $name(self.0, self.0.$mul(self.1, self.0.$splat(factor as $key)))
            }
            #[inline(always)]
            fn inverse(self) -> Self {
                Self::splat(self.0, <$key>::MAX).minus(self)
            }
            #[inline(always)]
            fn if_below(self, other: Self, yes: Self, no: Self) -> Self {
                let below = self.0.$less(bytemuck::cast(self.1), bytemuck::cast(other.1));
                $name(self.0, self.0.$select(below, yes.1, no.1))
            }
            $(
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    $name(self.0, self.0.$op(self.1, other.1))
                }
            )*
            $(#[inline(always)] $others)*
        }
    };
}

vector! {
    U32s(u32s of u32, U32_LANES), splat_u32s, mul_u32s, less_than_u32s, select_u32s,
    plus = add_u32s, minus = sub_u32s, and = and_u32s, or = or_u32s, min = min_u32s, max = max_u32s;
    fn shifted(self, bits: usize) -> Self {
        U32s(self.0, self.0.wrapping_dyn_shl_u32s(self.1, self.0.splat_u32s(bits as u32)))
    }
}

// The comparison is signed, because AVX2 has no other for 64 bits.
vector! {
    U64s(u64s of u64, U64_LANES), splat_u64s, mul_u64s, less_than_i64s, select_u64s,
    plus = add_u64s, minus = sub_u64s, and = and_u64s, or = or_u64s;
    fn shifted(self, bits: usize) -> Self {
        self.times(1 << bits)
    }
    fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }
    fn max(self, other: Self) -> Self {
        self.if_below(other, other, self)
    }
}

/// A slice that starts on a cache line.
pub struct Aligned<T> {
    items: Vec<T>,
    skipped: usize,
}

impl<T: Pod> Aligned<T> {
    pub fn new(item: T, length: usize) -> Aligned<T> {
        let mut items = vec![item; length + BLOCK];
        let skipped = items.as_ptr().addr().wrapping_neg() % BLOCK / size_of::<T>();
        items.truncate(skipped + length);
        Aligned { items, skipped }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.skipped..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.skipped..]
    }
}
