//! From tokens to bits.
//!
//! Each write to the stream depends on the one before, and costs as much as looking up a token. So
//! four tokens are first joined into one *group*, which depends on nothing, and written together.
//! A write stores a whole word and advances by the whole bytes in it, so it needs no branch.

#![cfg_attr(
    not(target_arch = "x86_64"),
    allow(dead_code, unused_variables, clippy::match_single_binding)
)]

use super::Tier;
pub(crate) use super::common::packing::{
    Codes, Entry, PACKED_BYTES, PACKED_TOKENS, Packed, Packer, Page,
};

/// How many pages `tier` wants for so many entries.
pub(crate) fn page_count(tier: Tier, entries: usize) -> usize {
    match tier {
        #[cfg(target_arch = "x86_64")]
        Tier::Avx512(_) => entries / 128,
        _ => 0,
    }
}

/// An entry's byte in each table of its page. One that has no such form gets the length 255.
#[inline(always)]
pub(crate) const fn page_bytes([code, length]: Entry) -> [u8; 3] {
    let left = code.wrapping_shl(length.wrapping_neg());
    let fits = (length < 32) & (code.wrapping_shr(length) | left << 16 == 0);
    [if fits { length as u8 } else { u8::MAX }, (left >> 24) as u8, (left >> 16) as u8]
}

/// Rewrites `entries` for a tier that looks them up in registers. Every fourth page has no tokens,
/// and is left alone.
pub(crate) fn paginate(tier: Tier, entries: &[Entry], pages: &mut [Page]) {
    tier.compile_for(
        #[inline(always)]
        || {
            let both = pages.iter_mut().zip(entries.as_chunks::<128>().0).enumerate();
            for (_, ([lengths, highs, lows], entries)) in both.filter(|(index, _)| index % 4 < 3) {
                for (index, &entry) in entries.iter().enumerate() {
                    [lengths[index], highs[index], lows[index]] = page_bytes(entry);
                }
            }
        },
    );
}

/// Packs tokens until one has a length above 56, and counts them. Such a length marks a token that
/// has no code: a real one is at most 32.
pub(crate) fn pack(
    tier: Tier,
    codes: Codes,
    [symbols, extras]: [&[u16]; 2],
    packer: &mut Packer,
    packed: &mut Packed,
) -> usize {
    let mut done = match tier {
        #[cfg(target_arch = "x86_64")]
        Tier::Avx512(proof) => {
            super::avx512::packing::pack(proof, codes, symbols, extras, packer, packed)
        }
        _ => 0,
    };
    // The rare cases stay out of the loop that is compiled for the tier, and leave it its registers.
    while done < symbols.len() {
        let (packer, packed) = (&mut *packer, &mut *packed);
        let rest = (&symbols[done..], &extras[done..]);
        done += tier.compile_for(
            #[inline(always)]
            || {
                let mut own = *packer;
                let count = own.put_short_groups(packed, codes.entries, rest.0, rest.1);
                *packer = own;
                count
            },
        );
        let end = symbols.len().min(done + 4);
        done += packer.put_each(packed, codes.entries, &symbols[done..end], &extras[done..end]);
        if done < end {
            break;
        }
    }
    done
}
