//! The instruction sets that the engine is compiled for, and the choice between them.
//!
//! Only `sheaves` is written for some instruction sets alone. NEON runs the same source as the
//! others, with the same 128-bit vectors as `portable`.

use pulp::{Arch, Scalar128b, Simd, WithSimd};

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
pub struct InstructionSet(Arch);

impl InstructionSet {
    pub const PORTABLE: InstructionSet = InstructionSet(Arch::Scalar);

    pub fn best() -> InstructionSet {
        InstructionSet(Arch::new())
    }

    /// Widest first.
    pub fn all() -> Vec<InstructionSet> {
        let mut levels = vec![InstructionSet::best()];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        levels.extend(pulp::x86::V3::try_new().map(|simd| InstructionSet(Arch::V3(simd))));
        levels.push(InstructionSet::PORTABLE);
        levels.dedup_by_key(|level| level.name());
        levels
    }

    pub fn name(self) -> &'static str {
        struct VectorBytes;
        impl WithSimd for VectorBytes {
            type Output = usize;
            fn with_simd<V: Simd>(self, _: V) -> usize {
                V::U8_LANES
            }
        }
        match self.0.dispatch(VectorBytes) {
            64 => "avx512",
            32 => "avx2",
            16 if cfg!(target_arch = "aarch64") => "neon",
            16 => "simd128",
            _ => "portable",
        }
    }

    #[cfg(target_arch = "x86_64")]
    pub fn arch(self) -> Arch {
        self.0
    }

    /// Only what is inlined into `job` is compiled for this level's instructions.
    pub fn run<J: WithSimd>(self, job: J) -> J::Output {
        self.0.dispatch(InVectors(job))
    }
}

/// Gives the portable level short arrays in element of single numbers. The compiler turns
/// those into whatever vectors the target always has.
struct InVectors<J>(J);

impl<J: WithSimd> WithSimd for InVectors<J> {
    type Output = J::Output;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> J::Output {
        if const { V::U8_LANES == 1 } {
            self.0.with_simd(Scalar128b)
        } else {
            self.0.with_simd(simd)
        }
    }
}
