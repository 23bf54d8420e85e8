//! Doubling and halving the width of a row.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use crate::dsp::vector::{load, store};

kernel!(
    pub(in crate::dsp) fn smooth<const BOTH: bool>(
        _proof: Neon,
        near: &[u8],
        far: &[u8],
        out: &mut [u8],
        width: usize,
    ) {
        for index in 0..width.div_ceil(16) {
            let (near, far) = (&near[8 * index..][..10], &far[8 * index..][..10]);
            let columns = |offset: usize| match BOTH {
                true => vmlal_u8(vmovl_u8(load(far, offset)), load(near, offset), vdup_n_u8(3)),
                false => vshll_n_u8::<2>(load(near, offset)),
            };
            let beside = |offset, bias| {
                vmlaq_n_u16(vaddq_u16(columns(offset), vdupq_n_u16(bias)), columns(1), 3)
            };
            let (even, odd) =
                if BOTH { (beside(0, 8), beside(2, 7)) } else { (beside(0, 4), beside(2, 8)) };
            store(out, 16 * index, vsliq_n_u16::<8>(vshrq_n_u16::<4>(even), vshrq_n_u16::<4>(odd)));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn halve<const BOTH: bool>(
        _proof: Neon,
        upper: &[u8],
        lower: &[u8],
        out: &mut [u8],
        count: usize,
    ) {
        for index in 0..count.div_ceil(8) {
            let add = |sums, row| vpadalq_u8(sums, load(row, 16 * index));
            let means = match BOTH {
                true => vshrn_n_u16::<2>(add(add(cast([[1_u16, 2]; 4]), upper), lower)),
                false => vshrn_n_u16::<1>(add(cast([[0_u16, 1]; 4]), upper)),
            };
            store(out, 8 * index, means);
        }
    }
);
