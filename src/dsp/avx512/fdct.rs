//! The forward DCT with quantising, sixteen blocks at a time.

use std::arch::x86_64::*;
// No sum can saturate, but the compiler splits the wrapping `dpwssd` into two instructions.
use std::arch::x86_64::{
    _mm512_add_epi16 as add_words, _mm512_broadcast_i64x4 as repeated,
    _mm512_dpwssds_epi32 as weigh, _mm512_maddubs_epi16 as fold, _mm512_set1_epi32 as splat,
    _mm512_sub_epi16 as sub_words,
};

use bytemuck::{cast, cast_mut};
use fearless_simd::{Avx512, kernel};

use super::{high_words, narrower};
use crate::dsp::Block;
use crate::dsp::avx2::{self, lanes};
use crate::dsp::common::dct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::vector::{load, store};

type Vector = __m512i;
pub(in crate::dsp) const LANES: usize = 16;
type Half = [Block; LANES / 2];

lanes::block_in_each_lane!("avx512f,avx512bw,avx512vnni,avx512vbmi");

/// The near and the far samples of a row.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn mirrored([left, right]: [Vector; 2]) -> [Vector; 2] {
    const SOURCES: [[u8; 64]; 2] = table!([[u8; 64]; 2], |far| {
        table!([u8; 64], |byte| byte as u8 / 4 * 8 + lanes::MIRRORED[far][byte % 4])
    });
    [
        _mm512_permutex2var_epi8(left, cast(SOURCES[0]), right),
        _mm512_permutex2var_epi8(left, cast(SOURCES[1]), right),
    ]
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn divide(values: Vector, reciprocal: Vector, scale: Vector) -> Vector {
    _mm512_mulhrs_epi16(_mm512_mulhi_epi16(values, reciprocal), scale)
}

/// Transposes sixteen coefficients of each block, and stores them from `at` on.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn store_quarter(
    mut pairs: [Vector; 8],
    blocks: &mut [&mut Half; 2],
    at: usize,
    quantize: impl Fn(Vector) -> Vector,
) {
    const SHUFFLES: [[u32; 16]; 2] = table!([[u32; 16]; 2], |half| {
        table!([u32; 16], |lane| (lane % 2 * 16 + 8 * half + lane / 2) as u32)
    });
    // Three perfect shuffles leave two blocks in each vector.
    for _ in 0..3 {
        let before = pairs;
        for (index, pair) in pairs.iter_mut().enumerate() {
            let (first, second) = (before[index / 2], before[index / 2 + 4]);
            *pair = _mm512_permutex2var_epi32(first, cast(SHUFFLES[index % 2]), second);
        }
    }
    for (index, two) in pairs.into_iter().enumerate() {
        let (two, blocks) = (quantize(two), &mut blocks[index / 4][index % 4 * 2..]);
        store(&mut blocks[0], at, _mm512_castsi512_si256(two));
        store(&mut blocks[1], at, _mm512_extracti64x4_epi64::<1>(two));
    }
}

kernel!(
    pub(in crate::dsp) fn accurate(
        proof: Avx512,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        let (groups, rest) = blocks.as_chunks_mut::<LANES>();
        for (x, blocks) in groups.iter_mut().enumerate() {
            let (plane, [a, b]): (_, &mut [Half; 2]) = (&plane[8 * LANES * x..], cast_mut(blocks));
            transform([plane, &plane[4 * LANES..]], stride, table, [a, b], ahead);
        }
        if !rest.is_empty() {
            let plane = &plane[8 * LANES * groups.len()..];
            avx2::fdct::accurate(narrower(proof), plane, stride, table, rest, ahead);
        }
    }
);

kernel!(
    /// The last few blocks of two lines, one line in each half of the lanes.
    pub(in crate::dsp) fn ends(
        _proof: Avx512,
        planes: [&[u8]; 2],
        stride: usize,
        table: &Reciprocals,
        blocks: [&mut [Block]; 2],
    ) {
        let ([a, b], ahead) = (blocks, &mut Prefetcher::default());
        if let (Some(a), Some(b)) = (a.first_chunk_mut(), b.first_chunk_mut()) {
            transform(planes, stride, table, [a, b], ahead);
        } else {
            // Idle lanes cost less than bringing a narrower kernel into the instruction cache.
            let mut staged: [Half; 2] = bytemuck::zeroed();
            transform(planes, stride, table, staged.each_mut(), ahead);
            a.copy_from_slice(&staged[0][..a.len()]);
            b.copy_from_slice(&staged[1][..b.len()]);
        }
    }
);

pub(in crate::dsp) fn fast(
    proof: Avx512,
    plane: &[u8],
    stride: usize,
    table: &Reciprocals,
    blocks: &mut [Block],
    ahead: &mut Prefetcher,
) {
    avx2::fdct::fast(narrower(proof), plane, stride, table, blocks, ahead);
}
