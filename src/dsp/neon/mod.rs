//! Kernels for NEON. A block is eight vectors, one for each row.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::{Neon, kernel};

use super::fast_dct::Lanes;
use super::{Block, ZIGZAG};

pub(super) mod blocks;
pub(super) mod color;
pub(super) mod fdct;
pub(super) mod idct;
pub(super) mod sampling;
pub(super) mod stuffing;
pub(super) mod tokens;

type Rows = [int16x8_t; 8];

#[inline]
#[target_feature(enable = "neon")]
fn transpose(mut rows: Rows) -> Rows {
    // Three perfect shuffles of the rows exchange the three bits of x with those of y.
    for _ in 0..3 {
        let before = rows;
        for y in 0..4 {
            rows[2 * y] = vzip1q_s16(before[y], before[y + 4]);
            rows[2 * y + 1] = vzip2q_s16(before[y], before[y + 4]);
        }
    }
    rows
}

/// Up to 64 bytes as the table of a lookup.
#[inline(always)]
fn lookup_table([a, b, c, d]: [uint8x16_t; 4]) -> uint8x16x4_t {
    uint8x16x4_t(a, b, c, d)
}

#[inline]
#[target_feature(enable = "neon")]
fn zigzag(natural: Rows) -> Rows {
    const SOURCES: [u8; 128] = table!([u8; 128], |byte| 2 * ZIGZAG[byte / 2] + byte as u8 % 2);
    let [upper, lower] = cast::<_, [[uint8x16_t; 4]; 2]>(natural).map(lookup_table);
    let mut rows: [uint8x16_t; 8] = cast(SOURCES);
    for row in &mut rows {
        // An index past a table gives zero in the first lookup, and changes nothing in the second.
        *row = vqtbx4q_u8(vqtbl4q_u8(upper, *row), lower, vsubq_u8(*row, vdupq_n_u8(64)));
    }
    cast(rows)
}

/// Adds `factor` times a row to its eight 32-bit sums.
#[inline]
#[target_feature(enable = "neon")]
fn accumulate([low, high]: [int32x4_t; 2], row: int16x8_t, factor: i32) -> [int32x4_t; 2] {
    match i16::try_from(factor) {
        Ok(0) => [low, high],
        Ok(factor) => {
            [vmlal_n_s16(low, vget_low_s16(row), factor), vmlal_high_n_s16(high, row, factor)]
        }
        // 32768 fits only when negated.
        Err(_) => [
            vmlsl_n_s16(low, vget_low_s16(row), -factor as i16),
            vmlsl_high_n_s16(high, row, -factor as i16),
        ],
    }
}

/// Shifts eight sums right, and narrows them with saturation.
#[inline]
#[target_feature(enable = "neon")]
fn descale([low, high]: [int32x4_t; 2], shift: u32) -> int16x8_t {
    let shift = vdupq_n_s32(-(shift as i32));
    vqmovn_high_s32(vqmovn_s32(vshlq_s32(low, shift)), vshlq_s32(high, shift))
}

/// Eight 16-bit lanes for the fast transforms.
#[derive(Clone, Copy)]
struct Words(Neon, int16x8_t);

kernel!(
    #[inline]
    fn add_words(proof: Neon, a: int16x8_t, b: int16x8_t) -> Words {
        Words(proof, vaddq_s16(a, b))
    }
);

kernel!(
    #[inline]
    fn sub_words(proof: Neon, a: int16x8_t, b: int16x8_t) -> Words {
        Words(proof, vsubq_s16(a, b))
    }
);

kernel!(
    #[inline]
    fn scale_words(proof: Neon, a: int16x8_t, factor: i16) -> Words {
        // This multiplication doubles its product.
        Words(proof, vqdmulhq_n_s16(vshlq_n_s16::<2>(a), factor << 5))
    }
);

impl Lanes for Words {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        add_words(self.0, self.1, other.1)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        sub_words(self.0, self.1, other.1)
    }

    #[inline(always)]
    fn scale(self, factor: i16) -> Self {
        scale_words(self.0, self.1, factor)
    }
}

impl Words {
    /// Runs one pass of a fast transform down the columns.
    #[inline(always)]
    fn pass(proof: Neon, rows: Rows, transform: impl Fn([Self; 8]) -> [Self; 8]) -> Rows {
        transform(rows.map(|row| Self(proof, row))).map(|words| words.1)
    }
}

#[inline(always)]
fn rows_of(block: &Block) -> Rows {
    cast(*block)
}
