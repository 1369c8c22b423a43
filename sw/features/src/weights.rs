//! Reads the trained weights, which are built into the program.
//!
//! `weights.bin` is the layers in order, with nothing between them. A block begins with its three
//! rows of taps, a signed byte each. Then every layer has, for each output: the row of weights,
//! the row's step (an unsigned byte), and the bias (16 bits, little-endian). A weight is a signed
//! byte in the first and the last layer. In a block it is 4 bits, the low half of a byte first.

use pulp::Simd;

use crate::arithmetic::shift_rounded;
use crate::matrix::Matrix;
use crate::network::{BLOCKS, CHANNELS, INPUTS, OUTPUTS};

const BLOCK_BYTES: usize = CHANNELS * (3 + CHANNELS / 2 + 3);
/// The size of the file.
pub const BYTES: usize =
    CHANNELS * (INPUTS + 3) + BLOCKS.len() * BLOCK_BYTES + OUTPUTS * (CHANNELS + 3);

/// A file of another size does not compile.
pub static FILE: &[u8; BYTES] = include_bytes!("../weights.bin");

/// A matrix from `N` inputs to `M` outputs.
pub(crate) struct Layer<const N: usize, const M: usize> {
    matrix: Matrix<N, M>,
    /// What a weight of 1 stands for in each row, in 1,024ths.
    steps: [u8; M],
    /// In 512ths.
    biases: [i16; M],
}

impl<const N: usize, const M: usize> Layer<N, M> {
    /// The outputs in 32nds, for inputs in 128ths.
    #[inline(always)]
    pub(crate) fn apply(&self, simd: impl Simd, inputs: &[i16; N]) -> [i32; M] {
        let mut outputs = self.matrix.times(simd, inputs);
        for ((output, &step), &bias) in outputs.iter_mut().zip(&self.steps).zip(&self.biases) {
            let scaled = i64::from(*output) * i64::from(step) + (i64::from(bias) << 8);
            *output = shift_rounded(scaled, 12) as i32;
        }
        outputs
    }
}

pub(crate) struct Block {
    /// In 64ths, the oldest frame's first.
    pub(crate) taps: [[i16; CHANNELS]; 3],
    pub(crate) mix: Layer<CHANNELS, CHANNELS>,
}

pub(crate) struct Weights {
    pub(crate) first: Layer<INPUTS, CHANNELS>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) last: Layer<CHANNELS, OUTPUTS>,
}

impl Weights {
    pub(crate) fn read(file: &[u8; BYTES]) -> Weights {
        let mut file = Reader(file);
        let first = file.layer(Reader::bytes);
        let mut block = |_| Block {
            taps: [(); 3].map(|()| file.bytes().map(i16::from)),
            mix: file.layer(Reader::nibbles),
        };
        let blocks = BLOCKS.iter().map(&mut block).collect();
        Weights { first, blocks, last: file.layer(Reader::bytes) }
    }
}

/// The part of the file that has not been read.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(count);
        taken
    }

    fn bytes<const N: usize>(&mut self) -> [i8; N] {
        let bytes = self.take(N);
        std::array::from_fn(|k| bytes[k] as i8)
    }

    fn nibbles<const N: usize>(&mut self) -> [i8; N] {
        let bytes = self.take(N / 2);
        std::array::from_fn(|k| (bytes[k / 2] << (4 - k % 2 * 4)) as i8 >> 4)
    }

    fn layer<const N: usize, const M: usize>(
        &mut self,
        read: fn(&mut Self) -> [i8; N],
    ) -> Layer<N, M> {
        let (mut rows, mut steps, mut biases) = ([[0; N]; M], [0; M], [0; M]);
        for output in 0..M {
            rows[output] = read(self);
            let rest = self.take(3);
            steps[output] = rest[0];
            biases[output] = i16::from_le_bytes([rest[1], rest[2]]);
        }
        Layer { matrix: Matrix::new(&rows), steps, biases }
    }
}
