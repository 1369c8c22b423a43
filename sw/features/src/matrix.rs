//! A matrix times a vector, which is most of the network's work.
//!
//! A row is 112 products of 8 bits by 14 at most, so its sum cannot overflow.

use pulp::Simd;

use crate::network::CHANNELS;

/// The rows of a tile.
const ROWS: usize = 16;
/// The most tiles in a column.
const TILES: usize = CHANNELS.div_ceil(ROWS);

/// x86 multiplies faster than its cache gives wide weights. Elsewhere the widening costs more.
#[cfg(target_arch = "x86_64")]
type Weight = i8;
#[cfg(not(target_arch = "x86_64"))]
type Weight = i16;

/// The weights of two inputs in each of some rows.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Tile([Weight; 2 * ROWS]);

impl Tile {
    /// Where a row's weight for one input lies. x86 wants a row's two side by side, and other
    /// processors want each input's together.
    const fn place(row: usize, input: usize) -> usize {
        if cfg!(target_arch = "x86_64") { 2 * row + input } else { input * ROWS + row }
    }
}

/// `M` rows of `N` weights, where `N` is even. Each row's sum has a lane of its own in a vector, so
/// no lanes are ever added together.
pub(crate) struct Matrix<const N: usize, const M: usize> {
    /// Those of the first two inputs come first.
    tiles: Vec<Tile>,
}

impl<const N: usize, const M: usize> Matrix<N, M> {
    pub(crate) fn new(rows: &[[i8; N]; M]) -> Self {
        const { assert!(N.is_multiple_of(2) && M <= TILES * ROWS) };
        let tile = |rows: &[[i8; N]], pair: usize| {
            let mut tile = [0; 2 * ROWS];
            for (row, weights) in rows.iter().enumerate() {
                (0..2).for_each(|input| {
                    tile[Tile::place(row, input)] = Weight::from(weights[2 * pair + input])
                });
            }
            Tile(tile)
        };
        let column = |pair| rows.chunks(ROWS).map(move |rows| tile(rows, pair));
        Matrix { tiles: (0..N / 2).flat_map(column).collect() }
    }

    /// Each row's sum of products with the inputs. `S` is what the caller is compiled for.
    #[inline(always)]
    pub(crate) fn times<S: Simd>(&self, _: S, inputs: &[i16; N]) -> [i32; M] {
        #[cfg(target_arch = "x86_64")]
        match (S::I32_LANES, pulp::x86::V4::try_new(), pulp::x86::V3::try_new()) {
            (16, Some(simd), _) => return self.times_with(simd, inputs),
            (8, _, Some(simd)) => return self.times_with(simd, inputs),
            _ => {}
        }
        self.times_with(Portable, inputs)
    }

    #[inline(always)]
    fn times_with(&self, multiplier: impl Multiplier, inputs: &[i16; N]) -> [i32; M] {
        let mut sums = [[0; ROWS]; TILES];
        for (column, &pair) in self.tiles.chunks_exact(M.div_ceil(ROWS)).zip(inputs.as_chunks().0) {
            for (sums, tile) in sums.iter_mut().zip(column) {
                *sums = multiplier.add_products(*sums, tile, pair);
            }
        }
        let mut outputs = [0; M];
        outputs.copy_from_slice(&sums.as_flattened()[..M]);
        outputs
    }
}

/// On x86 the compiler does not find the instruction that multiplies and adds pairs.
trait Multiplier: Copy {
    fn add_products(self, sums: [i32; ROWS], tile: &Tile, pair: [i16; 2]) -> [i32; ROWS];
}

#[derive(Clone, Copy)]
struct Portable;

impl Multiplier for Portable {
    #[inline(always)]
    fn add_products(self, mut sums: [i32; ROWS], tile: &Tile, pair: [i16; 2]) -> [i32; ROWS] {
        for (row, sum) in sums.iter_mut().enumerate() {
            // Wrapping lets the loop be vectorised in a build that checks for overflow.
            let product =
                |k: usize| i32::from(tile.0[Tile::place(row, k)]).wrapping_mul(pair[k].into());
            *sum = sum.wrapping_add(product(0).wrapping_add(product(1)));
        }
        sums
    }
}

#[cfg(target_arch = "x86_64")]
impl Multiplier for pulp::x86::V3 {
    #[inline(always)]
    fn add_products(self, sums: [i32; ROWS], tile: &Tile, pair: [i16; 2]) -> [i32; ROWS] {
        use pulp::cast;
        let (mut sums, weights): ([[i32; 8]; 2], [[i8; 16]; 2]) = (cast(sums), cast(tile.0));
        for (sums, weights) in sums.iter_mut().zip(weights) {
            let products = self.avx2._mm256_madd_epi16(
                self.avx2._mm256_cvtepi8_epi16(cast(weights)),
                cast(self.splat_i32s(cast(pair))),
            );
            *sums = cast(self.avx2._mm256_add_epi32(cast(*sums), products));
        }
        cast(sums)
    }
}

#[cfg(target_arch = "x86_64")]
impl Multiplier for pulp::x86::V4 {
    #[inline(always)]
    fn add_products(self, sums: [i32; ROWS], tile: &Tile, pair: [i16; 2]) -> [i32; ROWS] {
        use pulp::cast;
        let products = self.avx512bw._mm512_madd_epi16(
            self.avx512bw._mm512_cvtepi8_epi16(cast(tile.0)),
            cast(self.splat_i32s(cast(pair))),
        );
        cast(self.avx512f._mm512_add_epi32(cast(sums), products))
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn every_processor_gives_the_same_sums() {
        let inputs: [i16; 32] = from_fn(|k| 500 * k as i16 - 8000);
        let mut rows: [[i8; 32]; 18] = from_fn(|row| from_fn(|k| (row * 37 + k * k) as i8));
        (rows[0], rows[1]) = ([-128; 32], from_fn(|k| (8 * k as i32 - 128) as i8));
        let product = |(&weight, input): (&i8, i16)| i32::from(weight) * i32::from(input);
        let expected = rows.map(|row| row.iter().zip(inputs).map(product).sum::<i32>());
        assert_eq!(expected[..2], [1_024_000, 10_944_000]);
        let matrix = Matrix::new(&rows);
        assert_eq!(matrix.times(pulp::Scalar::new(), &inputs), expected);
        #[cfg(target_arch = "x86_64")]
        {
            let avx2 = pulp::x86::V3::try_new().map(|simd| matrix.times(simd, &inputs));
            let avx512 = pulp::x86::V4::try_new().map(|simd| matrix.times(simd, &inputs));
            [avx2, avx512].into_iter().flatten().for_each(|sums| assert_eq!(sums, expected));
        }
    }
}
