//! The ways to turn a block, and what a refinement scan does to one.
//!
//! The masks of this file have zigzag coefficient 0 in their top bit, so that their bits run in the
//! order of the coded data.

use crate::dsp::{Block, UNZIGZAG, ZIGZAG};

/// The row-order index of each bit of a mask.
pub(in crate::dsp) const FROM_THE_END: [u8; 64] = table!([u8; 64], |bit| ZIGZAG[63 - bit]);

#[inline(never)]
pub(in crate::dsp) fn store_in_zigzag(natural: &Block, out: &mut Block) {
    for (out, index) in out.iter_mut().zip(ZIGZAG) {
        *out = natural[usize::from(index % 64)];
    }
}

/// The mask in this file's order, from one with a bit for each coefficient in row order, the first
/// one lowest.
#[inline(always)]
pub(in crate::dsp) fn mask_in_zigzag(natural: u64) -> u64 {
    /// For each four coefficients, and each value of their bits.
    static MASKS: [[u64; 16]; 16] = table!([[u64; 16]; 16], |group| {
        table!([u64; 16], |bits| {
            let [a, b, c, d] =
                table!([u64; 4], |at| (bits as u64 >> at) << 63 >> UNZIGZAG[4 * group + at]);
            a | b | c | d
        })
    });
    (0..16).fold(0, |mask, group| mask | MASKS[group][(natural >> (4 * group)) as usize % 16])
}

/// A transposition, perhaps, and then flips of x and of y.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) transposes: bool,
    pub(crate) flips: [bool; 2],
}

/// For each of the four pairs of flips, the factor of each coefficient in row order. Mirroring a
/// cosine of odd frequency negates it, and leaves the others as they are.
const SIGNS: [Block; 4] = table!([Block; 4], |flips| {
    table!([i16; 64], |index| if (flips & index ^ flips >> 1 & index >> 3) & 1 == 0 {
        1
    } else {
        -1
    })
});

impl Turn {
    /// The factor of each coefficient of the transposed block, in row order.
    #[inline(always)]
    pub(in crate::dsp) fn signs(self) -> &'static Block {
        &SIGNS[usize::from(self.flips[0]) + 2 * usize::from(self.flips[1])]
    }

    /// The same in zigzag order.
    pub(crate) fn zigzag_signs(self) -> &'static Block {
        const IN_ZIGZAG: [Block; 4] = table!([Block; 4], |flips| {
            table!([i16; 64], |index| SIGNS[flips][ZIGZAG[index] as usize])
        });
        &IN_ZIGZAG[usize::from(self.flips[0]) + 2 * usize::from(self.flips[1])]
    }

    /// The coefficients of the turned samples. Both blocks are in row order.
    #[inline(always)]
    pub(crate) fn apply(self, block: &Block) -> Block {
        let moved: Block = match self.transposes {
            true => std::array::from_fn(|index| block[index % 8 * 8 + index / 8]),
            false => *block,
        };
        std::array::from_fn(|index| moved[index].wrapping_mul(self.signs()[index]))
    }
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

impl Refinement {
    #[inline(always)]
    pub(in crate::dsp) fn from_masks(history: u64, has_bit: u64, negative: u64) -> Self {
        Self {
            history,
            corrected: has_bit & history,
            fresh: has_bit & !history,
            positive: !negative,
        }
    }
}

pub(in crate::dsp) fn refine_portable(blocks: &mut [Block], refinements: &[Refinement], step: i16) {
    for (block, refinement) in blocks.iter_mut().zip(refinements) {
        // Two loops, because a branch on the kind of each change would be a guess.
        let mut visit = |mut mask: u64, change: &dyn Fn(i16, u32) -> i16| {
            while mask != 0 {
                let bit = mask.trailing_zeros();
                let value = &mut block[usize::from(FROM_THE_END[bit as usize] % 64)];
                *value = change(*value, bit);
                mask &= mask - 1;
            }
        };
        visit(refinement.corrected, &|value, _| {
            value.wrapping_add(value.signum() * (step & !value))
        });
        visit(refinement.fresh, &|_, bit| {
            if refinement.positive >> bit & 1 != 0 { step } else { -step }
        });
    }
}
