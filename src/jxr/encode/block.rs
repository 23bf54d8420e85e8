//! Encoding the coefficients of one block: the inverse of `decode::block`.

use fearless_simd::prelude::*;
use fearless_simd::u8x16;

use crate::jxr::bits::Writer;
use crate::jxr::entropy::BlockCodes;
use crate::jxr::entropy::adaptive::{AdaptiveCode, Scan};
use crate::jxr::entropy::codes::{self, LEVEL_RANGES};
use crate::jxr::lanes::{self, LANES, unrolled};
use crate::jxr::layout::Block;

/// No block takes more: each coefficient has a run, an index, a sign, a level and low bits.
pub(super) const MOST_BYTES: usize = 16 * (7 + 8 + 1 + 44 + 16) / 8;

/// By the position that a run starts at, and its length: its word, and the length of that.
static RUN_WORDS: [[(u8, u8); 16]; 16] = {
    let mut table = [[(0, 0); 16]; 16];
    let mut entry = 0;
    while entry < 16 * 16 {
        let (position, run) = (entry / 16, entry % 16);
        if run > 0 {
            let (word, length) = codes::run_word(15 - position, run);
            table[position][run] = (word as u8, length as u8);
        }
        entry += 1;
    }
    table
};

/// ABS_LEVEL_INDEX for the levels that need no escape.
const LEVEL_INDEXES: [u8; 18] = [0, 0, 0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5];

/// Bits that are gathered for one write.
#[derive(Clone, Copy, Default)]
struct Word(u64, u32);

impl Word {
    #[inline(always)]
    fn then(self, (value, length): (u32, u32)) -> Self {
        Self(self.0 << length | u64::from(value), self.1 + length)
    }

    #[inline(always)]
    fn then_run(self, start: usize, position: usize) -> Self {
        let (word, length) = RUN_WORDS[start % 16][(position - start) % 16];
        self.then((word.into(), length.into()))
    }

    /// Adds a level of 2 or more. For an escape it writes, and starts a new word.
    #[inline(always)]
    fn then_level(self, bits: &mut Writer, code: &mut AdaptiveCode, level: u32) -> Self {
        if let Some(&index) = LEVEL_INDEXES.get(level as usize) {
            let (least, extra_bits) = LEVEL_RANGES[usize::from(index) % LEVEL_RANGES.len()];
            return self.then(code.word(index.into())).then((level - least, extra_bits));
        }
        let extra_bits = (level - 2).ilog2();
        let escape = self.then(code.word(LEVEL_RANGES.len())).then(match extra_bits {
            ..19 => (extra_bits - 4, 4),
            19..22 => (0b11_1100 | (extra_bits - 19), 6),
            _ => (0b1_1111_1000 | (extra_bits - 22), 9),
        });
        escape.put(bits);
        Self::default().then((level - 2 - (1 << extra_bits), extra_bits))
    }

    /// Adds the sign of a coefficient, and its level if that is above 1.
    #[inline(always)]
    fn then_signed(
        self,
        bits: &mut Writer,
        code: &mut AdaptiveCode,
        value: i32,
        level: u32,
    ) -> Self {
        let signed = self.then(((value < 0).into(), 1));
        if level > 1 { signed.then_level(bits, code, level) } else { signed }
    }

    #[inline(always)]
    fn put(self, bits: &mut Writer) {
        bits.put(self.0, self.1);
    }
}

#[inline(always)]
pub(super) fn dc(bits: &mut Writer, code: &mut AdaptiveCode, value: i32, low_bits: u32) {
    let (magnitude, mut word) = (value.unsigned_abs(), Word::default());
    if magnitude >> low_bits != 0 {
        word = word.then_level(bits, code, (magnitude >> low_bits) + 1);
    }
    let sign = ((value < 0).into(), (value != 0).into());
    word.then((magnitude % (1 << low_bits), low_bits)).then(sign).put(bits);
}

/// Whether any coefficient has a part above its `low_bits`.
#[inline(always)]
pub(super) fn has_levels<S: Simd>(simd: S, block: &Block, low_bits: u32) -> bool {
    let [first, second] = lanes::halves(simd, block);
    (first.abs() | second.abs()).simd_gt((1 << low_bits) - 1).any_true()
}

/// Writes the parts of coefficients above their `low_bits`, and counts them. There is at least
/// one, and the block's first entry is 0.
///
/// One shuffle puts the sixteen magnitudes in the order of the scan, and a comparison makes a mask of
/// those to send. The loop then visits only its set bits, and writes all of a coefficient at once.
#[inline(always)]
pub(super) fn levels<S: Simd>(
    simd: S,
    bits: &mut Writer,
    (codes, class): (&mut BlockCodes, usize),
    (scan, first_position): (&mut Scan, usize),
    block: &Block,
    low_bits: u32,
) -> u32 {
    // A visit moves only positions that have been passed, so this order holds for the whole block.
    let [first, second] = lanes::halves(simd, block);
    let (first, second) = ((first.abs() >> low_bits).split(), (second.abs() >> low_bits).split());
    let bytes = (first.0.saturating_narrow(first.1))
        .saturating_narrow(second.0.saturating_narrow(second.1));
    let in_order = bytes.swizzle_dyn_within_blocks(u8x16::from_slice(simd, &scan.order));
    let mut remaining = in_order.simd_gt(0).to_bitmask() as u32;
    let count = remaining.count_ones();

    let (mut position, mut next) = pop(&mut remaining);
    let value = block[scan.visit(position)];
    let (level, adjacent) =
        (value.unsigned_abs() >> low_bits, usize::from(position == first_position));
    let mut unbroken = adjacent & next;
    let index = next << 2 | usize::from(level > 1) << 1 | adjacent;
    (Word::default().then(codes.first_index[class].word(index)))
        .then_signed(bits, &mut codes.level[unbroken], value, level)
        .then_run(first_position, position)
        .put(bits);
    while next != 0 {
        let start = position + 1;
        (position, next) = pop(&mut remaining);
        let value = block[scan.visit(position)];
        let level = value.unsigned_abs() >> low_bits;
        let index = next << 1 | usize::from(level > 1);
        let index_word = match position {
            ..14 => codes.index[class][unbroken].word(index),
            _ => codes::LAST_INDEXES[position % 2].word(index),
        };
        unbroken &= next;
        (Word::default().then_run(start, position).then(index_word))
            .then_signed(bits, &mut codes.level[unbroken & 1], value, level)
            .put(bits);
    }
    count
}

/// Takes the lowest position out of a set. Also gives 0 if it was the last, 1 if the next is
/// adjacent, and 2 if a run comes first.
#[inline(always)]
fn pop(positions: &mut u32) -> (usize, usize) {
    let position = positions.trailing_zeros() % 16;
    *positions &= positions.wrapping_sub(1);
    let adjacent = *positions >> position >> 1 & 1;
    (position as usize, (2 * u32::from(*positions != 0) - adjacent) as usize)
}

/// Writes the `count` low bits, from 1 to 15, of some coefficients; and the signs of those that
/// have nothing above.
#[inline(always)]
pub(super) fn low_bits<S: Simd>(
    simd: S,
    bits: &mut Writer,
    count: u32,
    block: &Block,
    span: std::ops::Range<usize>,
) {
    let (mut fields, mut lengths) = ([0; 16], [0; 16]);
    for half in [0, LANES] {
        let value = lanes::load(simd, block, half);
        let low = value.abs() & ((1 << count) - 1);
        let has_sign = low.simd_eq(value.abs()) & low.simd_gt(0);
        lanes::store(has_sign.select(low + low - (value >> 31), low), &mut fields, half);
        lanes::store(-has_sign.to_vector() + count as i32, &mut lengths, half);
    }
    let mut word = Word::default();
    unrolled!(index < 16 => if index > 0 && span.contains(&index) {
        word = word.then((fields[index] as u32, lengths[index] as u32));
        // A write has room for three fields, or for all if they are short.
        if index.is_multiple_of(3) && index < 15 && count > 2 {
            std::mem::take(&mut word).put(bits);
        }
    });
    word.put(bits);
}
