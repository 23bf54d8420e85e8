//! The list of coefficients that wait to become tokens, and the ways to add a block to it.

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u8x16};

use super::masks::masks_where;
use crate::dsp::Block;
use crate::dsp::vector::{load, store};

/// How many entries a list holds before it must be emptied. An open run of a refinement scan, which
/// stays in the list, has at most 938.
pub(crate) const LIST_LEN: usize = 1024;
/// The most blocks that are listed at once.
pub(crate) const GROUP_BLOCKS: usize = 24;
/// Room for those, and for whole vectors past them.
pub(crate) const LIST_ROOM: usize = LIST_LEN + (GROUP_BLOCKS + 2) * 64;

/// Set in the symbol of a block's first entry, which holds a DC difference or a run of empty blocks.
pub(crate) const HEAD: u16 = 0x100;
/// A symbol is `slot << SLOT_SHIFT`, plus `run << 4` or [`HEAD`], plus the value's size in bits.
pub(crate) const SLOT_SHIFT: u32 = 9;

/// Coefficients that wait to become tokens.
pub(crate) struct List<'a> {
    pub(crate) values: &'a [i16; LIST_ROOM],
    /// `slot << 6 | position` for each value, one place later: each tag has one before it.
    pub(crate) tags: &'a [u8; LIST_ROOM],
    pub(crate) len: usize,
    /// The position that marks a block's first entry.
    pub(crate) head_position: u8,
    /// The point transform of every other entry.
    pub(crate) shift: u8,
}

/// The steps that run once for each block.
pub(crate) trait Compactor: Copy {
    /// The mask of coefficients whose magnitude is at least `1 << shift`.
    fn significant(self, block: &Block, shift: u8) -> u64;

    /// The same for a `shift` of 0. A kernel that branched on that would build its mask bit by bit.
    #[inline(always)]
    fn nonzero(self, block: &Block) -> u64 {
        self.significant(block, 0)
    }

    /// Writes the coefficients in `mask` to `values`, and `tag | position` for each to `tags`.
    fn compact(self, block: &Block, mask: u64, tag: u8, values: &mut Block, tags: &mut [u8; 64]);
}

#[derive(Clone, Copy)]
pub(in crate::dsp) struct Portable;

impl Compactor for Portable {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        masks_where::<false, 1>(block, |four| [four.having(u16::MAX << shift)])[0]
    }

    #[inline(always)]
    fn nonzero(self, block: &Block) -> u64 {
        masks_where::<false, 1>(block, |four| [four.nonzero()])[0]
    }

    #[inline(always)]
    fn compact(
        self,
        block: &Block,
        mut mask: u64,
        tag: u8,
        values: &mut Block,
        tags: &mut [u8; 64],
    ) {
        for (value, slot) in values.iter_mut().zip(tags) {
            if mask == 0 {
                break;
            }
            let position = mask.trailing_zeros();
            (*value, *slot) = (block[position as usize], tag | position as u8);
            mask &= mask - 1;
        }
    }
}

/// How to compact eight coefficients, for one mask.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Eight {
    shuffle: [u8; 16],
    positions: [u8; 8],
    count: Count,
}

/// As the compiler knows its range, a sum of these needs no bounds check.
#[derive(Clone, Copy)]
#[repr(usize)]
#[rustfmt::skip]
enum Count { Zero, One, Two, Three, Four, Five, Six, Seven, Eight }

static EIGHTS: [Eight; 256] = {
    use Count::*;
    let mut eights = [self::Eight { shuffle: [0; _], positions: [0; _], count: Zero }; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut rest = mask as u8;
        let positions = table!([u8; 8], |_rank| {
            let position = rest.trailing_zeros() as u8 % 8;
            rest &= rest.wrapping_sub(1);
            position
        });
        let shuffle = table!([u8; 16], |byte| 2 * positions[byte / 2] + byte as u8 % 2);
        let counts = [Zero, One, Two, Three, Four, Five, Six, Seven, Eight];
        eights[mask] =
            self::Eight { shuffle, positions, count: counts[mask.count_ones() as usize] };
        mask += 1;
    }
    eights
};

/// [`Compactor::compact`] for an instruction set that can shuffle bytes.
///
/// Each byte of the mask picks a shuffle from a table, which moves the wanted ones of eight
/// coefficients to the front. All eight are stored, and the next store overwrites those that were
/// not wanted. In a photograph the last 32 are usually all zero, so they are worth one branch.
#[inline(always)]
pub(in crate::dsp) fn compact_by_eights<S: Simd>(
    simd: S,
    block: &Block,
    mask: u64,
    tag: u8,
    values: &mut Block,
    tags: &mut [u8; 64],
) {
    /// For each slot, the tag that each group of eight starts with, eight times over.
    static STARTS: [[u8; 64]; 4] =
        table!([[u8; 64]; 4], |slot| table!([u8; 64], |at| (slot << 6 | at & !7) as u8));
    let (starts, mut count) = (&STARTS[usize::from(tag >> 6)], 0);
    macro_rules! take {
        ($($at:literal)+) => {$(
            let eight = &EIGHTS[usize::from((mask >> $at) as u8)];
            store(tags, count, u64::from_ne_bytes(eight.positions) | load::<u64, _>(starts, $at));
            let shuffle = u8x16::load_array_ref(simd, &eight.shuffle);
            let kept = i16x8::from_slice(simd, &block[$at..][..8]).swizzle_dyn(shuffle);
            kept.store_slice(&mut values[count..][..8]);
            count += eight.count as usize;
        )+};
    }
    take!(0 8 16 24);
    if mask >> 32 != 0 {
        take!(32 40 48 56);
    }
    debug_assert_eq!(count, mask.count_ones() as usize);
}
