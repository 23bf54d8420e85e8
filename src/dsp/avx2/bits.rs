//! `pdep` and `pext`.

use fearless_simd::{Avx2, kernel};

use crate::dsp::mover::BitMover;
use crate::dsp::x86::*;

/// AMD's processors, which alone have SSE4a, run both in microcode before Zen 3, the first with VAES.
pub(in crate::dsp) fn is_fast() -> bool {
    !is_x86_feature_detected!("sse4a") || is_x86_feature_detected!("vaes")
}

kernel!(
    #[inline]
    fn deposit(_proof: Avx2, bits: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        return _pdep_u64(bits, mask);
        #[cfg(target_arch = "x86")]
        {
            let high = _pdep_u32((bits >> (mask as u32).count_ones()) as u32, (mask >> 32) as u32);
            u64::from(high) << 32 | u64::from(_pdep_u32(bits as u32, mask as u32))
        }
    }
);

kernel!(
    #[inline]
    fn extract(_proof: Avx2, bits: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        return _pext_u64(bits, mask);
        #[cfg(target_arch = "x86")]
        {
            let high = u64::from(_pext_u32((bits >> 32) as u32, (mask >> 32) as u32));
            high << (mask as u32).count_ones() | u64::from(_pext_u32(bits as u32, mask as u32))
        }
    }
);

impl BitMover for Avx2 {
    #[inline(always)]
    fn deposit(self, bits: u64, mask: u64) -> u64 {
        deposit(self, bits, mask)
    }

    #[inline(always)]
    fn extract(self, bits: u64, mask: u64) -> u64 {
        extract(self, bits, mask)
    }

    #[inline(always)]
    fn select_from_top(self, mask: u64, count: u32, rank: u32) -> u64 {
        deposit(self, 1_u64.wrapping_shl(count) >> 1 >> rank, mask)
    }
}
