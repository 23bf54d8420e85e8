//! Finding 0xFF bytes.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::kernel;

kernel!(
    #[inline]
    pub(in crate::dsp) fn copy_groups(_proof: Neon, source: &[u8], target: &mut [u8]) -> usize {
        let mut copied = 0;
        for (group, target) in source.as_chunks::<16>().0.iter().zip(target.as_chunks_mut().0) {
            *target = *group;
            // Narrowing leaves four bits for each byte.
            let found: u64 = cast(vshrn_n_u16::<4>(vreinterpretq_u16_u8(vceqq_u8(
                cast(*group),
                vdupq_n_u8(0xFF),
            ))));
            if found != 0 {
                return copied + found.trailing_zeros() as usize / 4;
            }
            copied += 16;
        }
        copied
    }
);
