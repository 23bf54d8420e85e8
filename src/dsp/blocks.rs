//! Whole blocks of coefficients as 64-bit masks, and back.
//!
//! The masks of this file have zigzag coefficient 0 in their top bit, so that their bits run in the
//! order of the coded data.

pub(crate) use super::common::blocks::{Refinement, Turn};
use super::common::blocks::{mask_in_zigzag, refine_portable, store_in_zigzag};
use super::common::masks::masks_where;
use super::{Block, Tier};

/// The mask of zigzag coefficients `start..=end`.
pub(crate) fn band_mask(start: u8, end: u8) -> u64 {
    (u64::MAX >> start) & (u64::MAX << (63 - end))
}

/// Reorders blocks from row order.
#[cfg(any(feature = "capi", test))]
pub(crate) fn to_zigzag(tier: Tier, natural: &[Block], out: &mut [Block]) {
    dispatch!(tier, blocks::to_zigzag(natural, out), {
        for (natural, out) in natural.iter().zip(out) {
            store_in_zigzag(natural, out);
        }
    });
}

/// Fills `out` with the blocks at `places` of `natural`, turned and in zigzag order.
pub(crate) fn fetch_turned(
    tier: Tier,
    natural: &[Block],
    places: &[u32],
    turn: Turn,
    out: &mut [Block],
) {
    dispatch!(tier, blocks::fetch_turned(natural, places, turn, out), {
        for (&place, out) in places.iter().zip(out) {
            store_in_zigzag(&turn.apply(&natural[place as usize]), out);
        }
    });
}

/// Sets the history of blocks in row order.
pub(crate) fn find_history(tier: Tier, blocks: &[Block], out: &mut [Refinement]) {
    dispatch!(tier, blocks::find_history(blocks, out), {
        for (block, out) in blocks.iter().zip(out) {
            let [natural] = masks_where::<false, 1>(block, |four| [four.nonzero()]);
            out.history = mask_in_zigzag(natural);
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

/// Finds the refinements of the bit `step` in blocks in zigzag order.
pub(crate) fn find_refinements(tier: Tier, blocks: &[Block], step: u16, out: &mut [Refinement]) {
    dispatch!(tier, blocks::find_refinements(blocks, step, out), {
        for (block, out) in blocks.iter().zip(out) {
            let [history, has_bit, negative] = masks_where::<true, 3>(block, |four| {
                [four.having((2 * step).wrapping_neg()), four.having(step), four.negative()]
            });
            *out = Refinement::from_masks(history, has_bit, negative);
        }
    });
}
