//! Finding 0xFF bytes.

use crate::dsp::x86::*;

use bytemuck::cast;
use fearless_simd::kernel;

kernel!(
    #[inline]
    pub(in crate::dsp) fn copy_groups(_proof: Avx2, source: &[u8], target: &mut [u8]) -> usize {
        let mut copied = 0;
        for (group, target) in source.as_chunks::<32>().0.iter().zip(target.as_chunks_mut().0) {
            *target = *group;
            let found = _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(*group), _mm256_set1_epi8(-1)));
            if found != 0 {
                return copied + found.trailing_zeros() as usize;
            }
            copied += 32;
        }
        copied
    }
);
