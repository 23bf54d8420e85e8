//! Blocks as masks, on a processor without vectors.
//!
//! A 64-bit word holds four coefficients, and serves as a small vector. Adding 0x7FFF to the low 15
//! bits of a lane carries into its top bit unless they are all zero, which tests four lanes at once.
//! One product then brings the four top bits together. Most words are zero, and are passed over.

use crate::dsp::Block;

const ONES: u64 = 0x0001_0001_0001_0001;
const SIGNS: u64 = ONES << 15;

/// Four coefficients, in the order of the processor's bytes.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Four(u64);

/// A flag in the top bit of each of four lanes.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Flags(u64);

impl Four {
    #[inline(always)]
    pub(in crate::dsp) fn nonzero(self) -> Flags {
        Flags((((self.0 & !SIGNS) + !SIGNS) | self.0) & SIGNS)
    }

    #[inline(always)]
    pub(in crate::dsp) fn negative(self) -> Flags {
        Flags(self.0 & SIGNS)
    }

    /// Which magnitudes have any of `bits`. None is above 2^15, so no lane carries into the next.
    #[inline(always)]
    pub(in crate::dsp) fn having(self, bits: u16) -> Flags {
        let negative = self.0 >> 15 & ONES;
        let magnitudes = (self.0 ^ (negative * 0xFFFF)) + negative;
        Flags(((magnitudes & (u64::from(bits) * ONES)) + !SIGNS) & SIGNS)
    }
}

/// The masks of `test`, which must be false of a zero. The first coefficient is in the lowest bit, or
/// with `FROM_TOP` in the highest.
#[inline(always)]
pub(in crate::dsp) fn masks_where<const FROM_TOP: bool, const COUNT: usize>(
    block: &Block,
    test: impl Fn(Four) -> [Flags; COUNT],
) -> [u64; COUNT] {
    // Each term of the factor moves one flag to its place among bits 60 to 63, and the other flags
    // out of the way. In order, the flag at 16 i + 15 goes to 60 + i, which is 45 - 15 i higher. In
    // reverse it starts 3 lower, so that no move is downwards, and goes to 63 - i: 51 - 17 i higher.
    let gather: u64 = match FROM_TOP == cfg!(target_endian = "big") {
        true => 1 << 45 | 1 << 30 | 1 << 15 | 1,
        false => 1 << 51 | 1 << 34 | 1 << 17 | 1,
    };
    let down = if FROM_TOP == cfg!(target_endian = "big") { 0 } else { 3 };
    let mut masks = [0; COUNT];
    for (index, &four) in block.as_chunks::<4>().0.iter().enumerate() {
        let word: u64 = bytemuck::cast(four);
        if word != 0 {
            let place = if FROM_TOP { 60 - 4 * index } else { 4 * index };
            for (mask, Flags(flags)) in masks.iter_mut().zip(test(Four(word))) {
                *mask |= (flags >> down).wrapping_mul(gather) >> 60 << place;
            }
        }
    }
    masks
}
