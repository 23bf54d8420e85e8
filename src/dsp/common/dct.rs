//! Steps that several versions of the DCTs take.

use crate::dsp::{Block, Sample};

/// Division to the nearest: `|x| * reciprocal >> 16`, and then `* scale >> 15` with rounding.
/// It is exact for divisors from 3 up, while `|x|` is at most 2^14.
///
/// The accurate method's coefficients are at most 2^13 and its divisors are even, so its
/// reciprocals can do with 15 bits. They are always a little too large, which moves a half away
/// from zero on either side. So there the same two steps divide `x` itself, with its sign.
#[derive(Clone)]
pub(in crate::dsp) struct Reciprocals {
    pub(in crate::dsp) reciprocal: [u16; 64],
    pub(in crate::dsp) scale: [i16; 64],
}

impl Reciprocals {
    #[inline(always)]
    pub(in crate::dsp) fn new(divisors: &[f32; 64], signed: bool) -> Option<Self> {
        if divisors.iter().fold(false, |small, &divisor| small | (divisor < 3.0)) {
            return None;
        }
        // No coefficient reaches 2^14, so any larger divisor gives 0 as well.
        let divisors = divisors.map(|divisor| divisor.min(32767.0));
        // The bits that a divisor less one has.
        // An f32 has its exponent, plus 127, from bit 23 on. A number has one bit more than its exponent.
        let bits = divisors.map(|divisor| ((divisor - 1.0).to_bits() >> 23) - 126);
        let bits = bits.map(|bits| bits - u32::from(signed));
        // It makes the rounding below go up, and if `signed` even from a whole number.
        let nudge = if signed { 0.500_01 } else { 0.499_99 };
        let reciprocal = std::array::from_fn(|k| {
            // Adding this rounds to an integer, which the low bits of the sum then hold.
            const ROUNDER: f64 = (1_u64 << 52) as f64;
            // 2^(15 + bits), which puts the quotient between 2^15 and 2^16, or if `signed` half as high.
            let power = f64::from(f32::from_bits((127 + 15 + bits[k]) << 23));
            (power / f64::from(divisors[k]) + nudge + ROUNDER).to_bits() as u16
        });
        Some(Self { reciprocal, scale: bits.map(|bits| (0x10000 >> bits) as i16) })
    }
}

/// The 8-bit sample that fills a block without AC coefficients. Both passes together round to an
/// eighth, and their saturation clamps no sooner.
#[inline(always)]
pub(in crate::dsp) fn flat_sample(block: &Block, steps: &Block) -> u8 {
    u8::saturate(((i32::from(block[0].wrapping_mul(steps[0])) + 4) >> 3) + u8::DCT_CENTER)
}

/// Adds `factor` times each of `terms` to `sums`.
#[inline(always)]
pub(in crate::dsp) fn accumulate<const LANES: usize>(
    sums: &mut [i32; LANES],
    terms: &[i32],
    factor: i32,
) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.wrapping_add(term.wrapping_mul(factor));
    }
}
