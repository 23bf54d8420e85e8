//! From blocks to Huffman symbols, without a branch for each coefficient.
//!
//! First the coefficients to be coded are copied, with their positions, into one flat list. Then
//! vectors turn that list into tokens: a symbol, and the bits that follow its code. The masks of
//! this file have zigzag coefficient 0 in their lowest bit.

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
struct Portable;

impl Compactor for Portable {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        let flags = block.map(|value| u8::from(value.unsigned_abs() >> shift != 0));
        let pack =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |mask, flags| mask << 8 | pack(flags))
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

/// [`Compactor::compact`] for an instruction set that can `shuffle` the 16 bytes of a `V`.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) fn compact_by_eights<V: bytemuck::Pod>(
    block: &Block,
    mask: u64,
    tag: u8,
    values: &mut Block,
    tags: &mut [u8; 64],
    shuffle: impl Fn(V, V) -> V,
) {
    use super::vector::{load, store};
    /// For each mask of eight coefficients, the positions of its set bits.
    const POSITIONS: [[u8; 8]; 256] = table!([[u8; 8]; 256], |mask| {
        let mut rest = mask as u8;
        table!([u8; 8], |_rank| {
            let position = rest.trailing_zeros() as u8 % 8;
            rest &= rest.wrapping_sub(1);
            position
        })
    });
    /// Sixteen bytes for each mask: the shuffles that pack the coefficients, then their positions.
    /// After those come eight bytes for each group of each slot, to add to the positions.
    static TABLES: [[u8; 4096]; 3] = [
        table!([u8; 4096], |at| 2 * POSITIONS[at / 16][at / 2 % 8] + at as u8 % 2),
        table!([u8; 4096], |at| POSITIONS[at / 16][at % 8]),
        table!([u8; 4096], |at| at as u8 & !7),
    ];
    let [shuffles, positions, starts] = &TABLES;
    let mut count = 0;
    macro_rules! take {
        ($($group:literal)+) => {$(
            let at = (mask.rotate_right((8 * $group + 60) % 64) & 0xFF0) as usize;
            let start: u64 = load(starts, usize::from(tag) + 8 * $group);
            store(tags, count, load::<u64, _>(positions, at) + start);
            store(values, count, shuffle(load(block, 8 * $group), load(shuffles, at)));
            count += at.count_ones() as usize;
        )+};
    }
    take!(0 1 2 3);
    if mask >> 32 != 0 {
        take!(4 5 6 7);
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
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        #[inline(always)]
        fn run_on<T: CompactTask>(
            proof: impl fearless_simd::Simd + Compactor,
            task: T,
        ) -> T::Output {
            proof.vectorize(
                #[inline(always)]
                || task.run(proof),
            )
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => run_on(proof, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(proof) => run_on(proof, task),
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
            let (size, bits) = size_and_bits(magnitude, value < 0);
            (symbols[index], extras[index]) =
                (u16::from(tag >> 6) << SLOT_SHIFT | kind | size, bits);
        }
    });
}
