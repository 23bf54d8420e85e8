//! Decoding the coefficients of one block (8.7.12, 8.7.13, 8.7.16.2, 8.7.18.5, 8.7.19).

use fearless_simd::prelude::*;

use crate::jxr::bits::Reader;
use crate::jxr::entropy::BlockCodes;
use crate::jxr::entropy::adaptive::{AdaptiveCode, Scan};
use crate::jxr::entropy::codes::{self, LONGEST_RUN_WORD};
use crate::jxr::error::{Error, Result};
use crate::jxr::lanes::{self, LANES, unrolled};
use crate::jxr::layout::Block;

/// By the position that a run starts at, and the next bits: the run times 8, plus the length of its
/// word. Position 0 stands for no run. From position 15, every run is too long.
static RUNS: [[u8; 1 << LONGEST_RUN_WORD]; 16] = {
    let mut table = [[1 << 3; 1 << LONGEST_RUN_WORD]; 16];
    table[0] = [0; 1 << LONGEST_RUN_WORD];
    let mut position = 1;
    while position < 14 {
        let mut run = 1;
        while let (word, length @ 1..) = codes::run_word(15 - position, run) {
            let spare = LONGEST_RUN_WORD - length;
            let mut next_bits = word << spare;
            while next_bits >> spare == word {
                table[position][next_bits as usize] = (run as u8) << 3 | length as u8;
                next_bits += 1;
            }
            run += 1;
        }
        position += 1;
    }
    table
};

/// Gives the position after a run from `position`, if `present` is 1, without a branch.
#[inline(always)]
fn after_run(bits: &mut Reader, position: usize, present: usize) -> usize {
    let entry = RUNS[(position & present.wrapping_neg()) % 16][bits.peek(LONGEST_RUN_WORD)];
    bits.skip(u32::from(entry & 7));
    position + usize::from(entry >> 3)
}

/// DECODE_ABS_LEVEL: a level of 2 or more. It needs 8 bits available, and leaves 16.
#[inline(always)]
fn level(bits: &mut Reader, code: &mut AdaptiveCode) -> i32 {
    if let Some(&(least, extra_bits)) = codes::LEVEL_RANGES.get(code.take(bits)) {
        return (least + bits.take(extra_bits)) as i32;
    }
    let mut extra_bits = bits.read(4) + 4;
    if extra_bits == 19 {
        extra_bits += bits.take(2);
        if extra_bits == 22 {
            extra_bits += bits.take(3);
        }
    }
    (2 + (1 << extra_bits) + bits.take(extra_bits)) as i32
}

#[inline(always)]
fn with_sign(magnitude: i32, negative: u32) -> i32 {
    (magnitude ^ -(negative as i32)).wrapping_add(negative as i32)
}

/// A sign and a level, which is 1 unless `large`.
#[inline(always)]
fn signed_level(bits: &mut Reader, code: &mut AdaptiveCode, large: bool) -> i32 {
    let negative = bits.take(1);
    with_sign(if large { level(bits, code) } else { 1 }, negative)
}

/// DECODE_DC. `code` is given if the coefficient has a coded part.
#[inline(always)]
pub(super) fn dc(bits: &mut Reader, code: Option<&mut AdaptiveCode>, low_bits: u32) -> i32 {
    bits.refill();
    let high = match code {
        Some(code) => level(bits, code) - 1,
        None => 0,
    };
    let magnitude = high << low_bits | bits.take(low_bits) as i32;
    with_sign(magnitude, bits.take(u32::from(magnitude != 0)))
}

/// DECODE_BLOCK: puts the coded parts of coefficients into a zeroed block, and counts them.
///
/// Each coefficient has an *index* that says whether it is larger than 1, and what comes next. Those
/// answers are as good as random, so they are used as numbers and not as branches: "no run" is a
/// lookup that takes no bits, and `unbroken`, which is 1 until the first run, picks the code tables.
#[inline(always)]
pub(super) fn levels(
    bits: &mut Reader,
    codes: &mut BlockCodes,
    class: usize,
    (scan, first_position): (&mut Scan, usize),
    block: &mut Block,
) -> Result<u32> {
    bits.refill();
    let index = codes.first_index[class].take(bits);
    // 0 ends the block, 1 announces a coefficient, and 2 a run before it.
    let mut next = index >> 2;
    let mut unbroken = index & next & 1;
    let value = signed_level(bits, &mut codes.level[unbroken], index & 2 != 0);
    let mut position = after_run(bits, first_position, !index & 1);
    if position > 15 {
        return Err(past_the_block(position));
    }
    block[scan.visit(position)] = value;
    let mut count = 1;
    while next != 0 {
        bits.refill();
        position = after_run(bits, position + 1, next >> 1);
        let index = match position {
            ..14 => codes.index[class][unbroken].take(bits),
            14 | 15 => codes::LAST_INDEXES[position - 14].take(bits),
            _ => return Err(past_the_block(position)),
        };
        next = index >> 1;
        unbroken &= next;
        let value = signed_level(bits, &mut codes.level[unbroken & 1], index & 1 != 0);
        block[scan.visit(position)] = value;
        count += 1;
    }
    Ok(count)
}

#[cold]
fn past_the_block(position: usize) -> Error {
    Error::field("a coefficient's position after DECODE_RUN", position, "below 16")
}

/// Reads `count` low bits, from 1 to 15, for each coefficient in `span`; and a
/// sign for those that had none. Each field gets the next 32 bits from its start.
#[inline(always)]
pub(super) fn low_bits(
    bits: &mut Reader,
    count: u32,
    levels: &Block,
    span: std::ops::Range<usize>,
    fields: &mut Block,
) {
    let largest_zero = u64::MAX >> count;
    unrolled!(index < 16 => if index > 0 && index < span.end {
        // A refill has room for three fields, or for all if they are short.
        if index == 1 || index % 3 == 1 && count > 2 {
            bits.refill();
        }
        if index >= span.start {
            let window = bits.window();
            fields[index] = (window >> 32) as i32;
            // No window is above this, if the coefficient has its sign already.
            let unsigned = largest_zero | u64::from(levels[index] as u32).wrapping_neg();
            bits.skip(count + u32::from(window > unsigned));
        }
    });
}

/// How the parts of a macroblock's coefficients come together.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    /// The bits below the coded part.
    pub(super) model_bits: u32,
    /// How many of those were read, from the top.
    pub(super) low_bits: u32,
    pub(super) step: i32,
}

impl Scaling {
    /// Joins a block's levels with the `fields` from [`low_bits`], and dequantises them.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(self, simd: S, block: &mut Block, fields: &Block) {
        for half in [0, LANES] {
            let level = lanes::load(simd, block, half);
            let mut value = level << self.model_bits;
            if self.low_bits > 0 {
                let field = lanes::load(simd, fields, half);
                let low = (field >> (32 - self.low_bits)) & ((1 << self.low_bits) - 1);
                let sign = level.simd_eq(0).select(field << self.low_bits, level) >> 31;
                value += lanes::with_sign(low << (self.model_bits - self.low_bits), sign);
            }
            lanes::store(value * self.step, block, half);
        }
    }
}
