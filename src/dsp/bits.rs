//! Choosing the fastest [`BitMover`] of a tier.

use super::Tier;
pub(crate) use super::mover::{BitMover, Portable};

/// Work that is compiled once for each [`BitMover`]. Its `run` must be `#[inline(always)]`.
pub(crate) trait BitTask {
    type Output;

    fn run(self, mover: impl BitMover) -> Self::Output;
}

impl Tier {
    /// Runs `task` with the fastest way that this tier has to move bits.
    #[inline]
    pub(crate) fn move_bits<T: BitTask>(self, task: T) -> T::Output {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(proof) = self.avx2().filter(|_| super::avx2::bits::is_fast()) {
            return fearless_simd::Simd::vectorize(
                proof,
                #[inline(always)]
                || task.run(proof),
            );
        }
        // These at least count bits in one instruction.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(proof) = self.sse4() {
            return fearless_simd::Simd::vectorize(
                proof,
                #[inline(always)]
                || task.run(Portable),
            );
        }
        task.run(Portable)
    }
}
