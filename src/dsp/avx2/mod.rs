//! Kernels for AVX2. The transforms keep one block in each 128-bit half of a vector.

use crate::dsp::x86::*;

use bytemuck::cast;
use fearless_simd::{Avx2, kernel};

use super::fast_dct::Lanes;
use super::vector::{load, store};
use super::{Block, ZIGZAG};

pub(super) mod bits;
pub(super) mod blocks;
pub(super) mod color;
pub(super) mod fdct;
pub(super) mod idct;
pub(super) mod lanes;
pub(super) mod sampling;
pub(super) mod spread;
pub(super) mod stuffing;
pub(super) mod tokens;

/// Row `y` of two blocks, for each `y`.
type Rows = [__m256i; 8];

/// A shuffle index that gives zero.
const NONE: u8 = 0x80;

/// Two 16-bit factors as the 32 bits that `madd` takes.
pub(super) const fn pair(low: i32, high: i32) -> i32 {
    assert!(low as i16 as i32 == low && high as i16 as i32 == high);
    high << 16 | low & 0xFFFF
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_halves<T: bytemuck::Pod>(half: T) -> __m256i {
    _mm256_broadcastsi128_si256(cast(half))
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_rows(first: &Block, second: &Block) -> Rows {
    let mut rows = [_mm256_setzero_si256(); 8];
    for (y, row) in rows.iter_mut().enumerate() {
        *row = _mm256_set_m128i(load(second, 8 * y), load(first, 8 * y));
    }
    rows
}

/// Writes one block or two.
#[inline]
#[target_feature(enable = "avx2")]
fn store_rows(rows: Rows, blocks: &mut [Block]) {
    for (y, row) in rows.into_iter().enumerate() {
        store(&mut blocks[0], 8 * y, _mm256_castsi256_si128(row));
    }
    if let Some(second) = blocks.get_mut(1) {
        for (y, row) in rows.into_iter().enumerate() {
            store(second, 8 * y, _mm256_extracti128_si256::<1>(row));
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose(mut rows: Rows) -> Rows {
    // Three perfect shuffles of the rows exchange the three bits of x with those of y.
    for _ in 0..3 {
        let before = rows;
        for y in 0..4 {
            rows[2 * y] = _mm256_unpacklo_epi16(before[y], before[y + 4]);
            rows[2 * y + 1] = _mm256_unpackhi_epi16(before[y], before[y + 4]);
        }
    }
    rows
}

#[inline]
#[target_feature(enable = "avx2")]
fn zigzag(rows: Rows) -> Rows {
    /// For each row of the result, the shuffle that takes its share of each row of the block.
    const SHARES: [[[u8; 32]; 8]; 8] = table!([[[u8; 32]; 8]; 8], |to| {
        table!([[u8; 32]; 8], |from| {
            table!([u8; 32], |byte| {
                let source = ZIGZAG[8 * to + byte % 16 / 2];
                if source as usize / 8 == from { source % 8 * 2 + byte as u8 % 2 } else { NONE }
            })
        })
    });
    macro_rules! gather {
        ($($to:literal: $($from:literal)+),+) => {
            [$({
                let mut row = _mm256_setzero_si256();
                $(row = _mm256_or_si256(row, _mm256_shuffle_epi8(rows[$from], cast(SHARES[$to][$from])));)+
                row
            }),+]
        };
    }
    // Each row of the result, and the rows of the block that the zigzag passes through there.
    gather!(0: 0 1 2, 1: 0 1 2 3 4, 2: 1 2 3 4 5 6, 3: 0 1 2 3, 4: 4 5 6 7, 5: 1 2 3 4 5 6, 6: 3 4 5 6 7, 7: 5 6 7)
}

/// Sixteen 16-bit lanes for the fast transforms.
#[derive(Clone, Copy)]
struct Words(Avx2, __m256i);

kernel!(
    #[inline]
    fn add_words(proof: Avx2, a: __m256i, b: __m256i) -> Words {
        Words(proof, _mm256_add_epi16(a, b))
    }
);

kernel!(
    #[inline]
    fn sub_words(proof: Avx2, a: __m256i, b: __m256i) -> Words {
        Words(proof, _mm256_sub_epi16(a, b))
    }
);

kernel!(
    #[inline]
    fn scale_words(proof: Avx2, a: __m256i, factor: i16) -> Words {
        // The factor has 8 fractional bits. With 2 + 6 more, the high word is the product.
        Words(proof, _mm256_mulhi_epi16(_mm256_slli_epi16::<2>(a), _mm256_set1_epi16(factor << 6)))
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
    #[inline(always)]
    fn wrap(proof: Avx2, rows: Rows) -> [Self; 8] {
        std::array::from_fn(|y| Self(proof, rows[y]))
    }

    #[inline(always)]
    fn unwrap(rows: [Self; 8]) -> Rows {
        std::array::from_fn(|y| rows[y].1)
    }
}
