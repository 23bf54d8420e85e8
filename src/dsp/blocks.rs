//! Whole blocks of coefficients as 64-bit masks, and back.
//!
//! The masks of this file have zigzag coefficient 0 in their top bit, so that their bits run in the
//! order of the coded data.

use super::{Block, Tier, ZIGZAG};

/// The mask of zigzag coefficients `start..=end`.
pub(crate) fn band_mask(start: u8, end: u8) -> u64 {
    (u64::MAX >> start) & (u64::MAX << (63 - end))
}

/// Reorders blocks from row order.
pub(crate) fn to_zigzag(tier: Tier, natural: &[Block], out: &mut [Block]) {
    dispatch!(tier, blocks::to_zigzag(natural, out), {
        for (natural, out) in natural.iter().zip(out) {
            *out = ZIGZAG.map(|index| natural[usize::from(index)]);
        }
    });
}

/// What a refinement scan says of one block (T.81 G.1.2.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Refinement {
    /// The coefficients that earlier scans made nonzero.
    pub(crate) history: u64,
    /// Those among them whose magnitude has this scan's bit.
    pub(crate) corrected: u64,
    /// The coefficients that become nonzero.
    pub(crate) fresh: u64,
    /// Among the fresh ones, those that are positive. Other bits mean nothing.
    pub(crate) positive: u64,
}

/// Sets the history of blocks in row order.
pub(crate) fn find_history(tier: Tier, blocks: &[Block], out: &mut [Refinement]) {
    dispatch!(tier, blocks::find_history(blocks, out), {
        for (block, out) in blocks.iter().zip(out) {
            out.history =
                mask_where(&ZIGZAG.map(|index| block[usize::from(index)]), |value| value != 0);
        }
    });
}

/// Applies refinements of the bit `step` to blocks in row order.
pub(crate) fn refine(tier: Tier, blocks: &mut [Block], refinements: &[Refinement], step: i16) {
    dispatch!(
        tier,
        blocks::refine(blocks, refinements, step),
        refine_portable(blocks, refinements, step)
    );
}

pub(super) fn refine_portable(blocks: &mut [Block], refinements: &[Refinement], step: i16) {
    for (block, refinement) in blocks.iter_mut().zip(refinements) {
        let mut changed = refinement.corrected | refinement.fresh;
        while changed != 0 {
            let bit = changed & changed.wrapping_neg();
            changed ^= bit;
            let value = &mut block[usize::from(ZIGZAG[bit.leading_zeros() as usize])];
            if refinement.fresh & bit != 0 {
                *value = if refinement.positive & bit != 0 { step } else { -step };
            } else if *value & step == 0 {
                *value = value.wrapping_add(value.signum() * step);
            }
        }
    }
}

/// Finds the refinements of the bit `step` in blocks in zigzag order.
pub(crate) fn find_refinements(tier: Tier, blocks: &[Block], step: u16, out: &mut [Refinement]) {
    dispatch!(tier, blocks::find_refinements(blocks, step, out), {
        for (block, out) in blocks.iter().zip(out) {
            *out = Refinement::from_masks(
                mask_where(block, |value| value.unsigned_abs() >= 2 * step),
                mask_where(block, |value| value.unsigned_abs() & step != 0),
                mask_where(block, |value| value < 0),
            );
        }
    });
}

impl Refinement {
    #[inline(always)]
    pub(super) fn from_masks(history: u64, has_bit: u64, negative: u64) -> Self {
        Self {
            history,
            corrected: has_bit & history,
            fresh: has_bit & !history,
            positive: !negative,
        }
    }
}

#[inline(always)]
fn mask_where(block: &Block, test: impl Fn(i16) -> bool) -> u64 {
    let flags = block.map(|value| u8::from(test(value)));
    // The product brings the low bits of eight bytes together in its top byte.
    let pack =
        |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x8040_2010_0804_0201) >> 56;
    flags.as_chunks().0.iter().fold(0, |mask, flags| mask << 8 | pack(flags))
}
