//! Looking up and joining the codes of 64 tokens at a time.
//!
//! A gather is slow, but a byte permute looks up 64 tokens in a page of 128 entries at once. So each
//! page is tried in turn, on the tokens that belong to it. Funnel shifts then join the tokens in
//! pairs, and the pairs in groups. Only writing the groups is left to scalar code.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::Halves;
use crate::dsp::common::packing::{Codes, Packed, Packer, Page};

/// The lengths and the left-aligned codes of 64 tokens, as words.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(pages: &[Page], [first, second]: Halves) -> [Halves; 2] {
    let low_byte = |symbols| _mm512_and_si512(symbols, _mm512_set1_epi16(0xFF));
    let places = _mm512_packus_epi16(low_byte(first), low_byte(second));
    let numbers =
        _mm512_packus_epi16(_mm512_srli_epi16::<7>(first), _mm512_srli_epi16::<7>(second));
    // Each byte holds its place until the turn of its page comes.
    let (mut bytes, mut found) = ([places; 3], 0);
    for (slot, pages) in (0_i8..).zip(pages.as_chunks::<4>().0) {
        for (number, page) in (0..3).zip(pages) {
            let own = _mm512_cmpeq_epi8_mask(numbers, _mm512_set1_epi8(4 * slot + number));
            for (bytes, table) in bytes.iter_mut().zip(page) {
                let [low, high]: Halves = cast(*table);
                *bytes = _mm512_mask2_permutex2var_epi8(low, *bytes, own, high);
            }
            found |= own;
        }
    }
    let lengths = _mm512_mask_blend_epi8(found, _mm512_set1_epi8(-1), bytes[0]);
    let words = |low, high| [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)];
    [words(lengths, _mm512_setzero_si512()), words(bytes[2], bytes[1])]
}

/// The bits and the lengths of eight groups. A pair of over 32 bits makes its group too long.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2")]
fn join(lengths: __m512i, codes: __m512i, extras: __m512i) -> Halves {
    let (low, zero) = (_mm512_set1_epi32(0xFFFF), _mm512_setzero_si512());
    let first = _mm512_shldv_epi32(zero, _mm512_slli_epi32::<16>(codes), lengths);
    let first = _mm512_xor_si512(first, _mm512_and_si512(extras, low));
    let pairs = _mm512_shldv_epi32(
        first,
        _mm512_andnot_si512(low, codes),
        _mm512_srli_epi32::<16>(lengths),
    );
    let pairs = _mm512_xor_si512(pairs, _mm512_srli_epi32::<16>(extras));

    let lengths = _mm512_madd_epi16(lengths, _mm512_set1_epi16(1));
    let too_long = _mm512_cmpgt_epu32_mask(lengths, _mm512_set1_epi32(32));
    let lengths = _mm512_mask_mov_epi32(lengths, too_long, low);
    let later = _mm512_srli_epi64::<32>(lengths);
    let earlier = _mm512_sllv_epi64(_mm512_maskz_mov_epi32(0x5555, pairs), later);
    [_mm512_or_si512(earlier, _mm512_srli_epi64::<32>(pairs)), _mm512_add_epi32(lengths, later)]
}

/// Tells the compiler that a branch is seldom taken.
#[cold]
#[inline(always)]
fn rarely() {}

kernel!(
    /// It leaves the tokens after the last whole 64 to its caller.
    pub(in crate::dsp) fn pack(
        _proof: Avx512,
        codes: Codes,
        symbols: &[u16],
        extras: &[u16],
        packer: &mut Packer,
        packed: &mut Packed,
    ) -> usize {
        let (mut own, mut done) = (*packer, 0);
        let mut joined = [[[0_u64; 16]; 2]; 2];
        let mut batches = symbols.as_chunks::<64>().0.iter().zip(extras.as_chunks::<64>().0);
        let mut join_next = |joined: &mut [[u64; 16]; 2]| {
            let Some((symbols, extras)) = batches.next() else { return false };
            let ([lengths, codes], extras): (_, Halves) =
                (look_up(codes.pages, cast(*symbols)), cast(*extras));
            let (a, b) =
                (join(lengths[0], codes[0], extras[0]), join(lengths[1], codes[1], extras[1]));
            *joined = cast([a[0], b[0], a[1], b[1]]);
            true
        };
        // The vectors work one batch ahead, so that the writes never wait for them.
        let (mut has_batch, mut turn) = (false, 0);
        'batches: loop {
            let has_next = join_next(&mut joined[turn % 2]);
            turn += 1;
            if has_batch {
                let [bits, lengths] = &joined[turn % 2];
                for index in 0..16 {
                    if !own.put_group(packed, bits[index], lengths[index] as u32) {
                        rarely();
                        let at = done + 4 * index;
                        let (symbols, extras) = (&symbols[at..][..4], &extras[at..][..4]);
                        let count = own.put_each(packed, codes.entries, symbols, extras);
                        if count < 4 {
                            done = at + count;
                            break 'batches;
                        }
                    }
                }
                done += 64;
            }
            has_batch = has_next;
            if !has_batch {
                break;
            }
        }
        *packer = own;
        done
    }
);
