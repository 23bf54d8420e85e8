//! From blocks to Huffman symbols, without a branch for each coefficient.
//!
//! First the coefficients to be coded are copied, with their positions, into one flat list. Then
//! vectors turn that list into tokens: a symbol, and the bits that follow its code. The masks of
//! this file have zigzag coefficient 0 in their lowest bit.

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u8x16};

use super::scalar::masks::masks_where;
use super::vector::{load, store};
use super::{Block, Tier};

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
pub(super) struct Portable;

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
#[inline(always)]
pub(super) fn compact_by_eights<S: Simd>(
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

/// Work that is compiled once for each [`Compactor`]. Its `run` must be `#[inline(always)]`.
pub(crate) trait CompactTask {
    type Output;

    fn run(self, compactor: impl Compactor) -> Self::Output;
}

impl Tier {
    #[inline]
    pub(crate) fn compact<T: CompactTask>(self, task: T) -> T::Output {
        #[inline(never)]
        fn run_on<T: CompactTask>(proof: impl Simd + Compactor, task: T) -> T::Output {
            proof.vectorize(
                #[inline(always)]
                || task.run(proof),
            )
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse4(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2(proof) => run_on(proof, task),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Self::Wasm(proof) => run_on(proof, task),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(proof) => run_on(proof, task),
            Self::Scalar => task.run(Portable),
        }
    }
}

/// The size of `magnitude` in bits, and those bits as T.81 F.1.2.1.1 appends them.
#[inline(always)]
pub(crate) fn size_and_bits(magnitude: u16, negative: bool) -> (u16, u16) {
    // A float's exponent counts the bits, and unlike a leading-zero count it vectorises everywhere.
    let size = ((f32::from(magnitude) + 0.5).to_bits() >> 23) - 126;
    let ones = ((1_u32 << size) - 1) as u16;
    (size as u16, if negative { magnitude ^ ones } else { magnitude })
}

/// Turns each entry of `list` into a symbol and its extra bits.
pub(crate) fn form(
    tier: Tier,
    list: &List,
    symbols: &mut [u16; LIST_ROOM],
    extras: &mut [u16; LIST_ROOM],
) {
    dispatch!(tier, tokens::form(list, symbols, extras), {
        for index in 0..list.len {
            let (value, tag, previous) =
                (list.values[index], list.tags[index + 1], list.tags[index]);
            let magnitude = value.unsigned_abs().min(0x7FFF);
            let (magnitude, kind) = match tag & 63 == list.head_position {
                true => (magnitude, HEAD),
                false => {
                    (magnitude >> list.shift, u16::from(tag.wrapping_add(!previous) & 15) << 4)
                }
            };
            let zeros = u32::from(magnitude).leading_zeros();
            let flips = u32::from((value >> 15) as u16) >> (zeros - 16);
            let (size, bits) = (32 - zeros as u16, magnitude ^ flips as u16);
            (symbols[index], extras[index]) =
                (u16::from(tag >> 6) << SLOT_SHIFT | kind | size, bits);
        }
    });
}
