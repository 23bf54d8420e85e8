//! The codes of tokens, and the stream of bits that they are appended to.

use crate::dsp::Tier;

/// A token's code shifted past its further bits, and the length of both.
pub(crate) type Entry = [u32; 2];

/// The longest that a token can be.
const LONGEST_TOKEN: u32 = 32;
/// The most bits that fit in a word beside a partial byte.
const LONGEST_GROUP: u32 = 56;

/// The most tokens that may be packed before the bytes are taken.
pub(crate) const PACKED_TOKENS: usize = 1024;
/// A power of two with room for those, so that a mask takes the place of a bounds check.
pub(crate) const PACKED_BYTES: usize = 4 * PACKED_TOKENS;

pub(crate) type Packed = [u8; PACKED_BYTES + 8];

/// For 128 tokens: their lengths, and the high and low bytes of their left-aligned codes.
pub(crate) type Page = [[u8; 128]; 3];

/// The codes of a scan's tokens.
#[derive(Clone, Copy)]
pub(crate) struct Codes<'a> {
    /// Their number is a power of two, and a token's higher bits are ignored.
    pub(crate) entries: &'a [Entry],
    /// The same as pages, for a tier that looks them up in registers.
    pub(crate) pages: &'a [Page],
}

/// A stream of `length` bits, whose last are the low bits of `word`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packer {
    word: u64,
    length: u32,
}

impl Packer {
    /// Appends `bits`, of which there are at most 56.
    #[inline(always)]
    pub(crate) fn put(&mut self, packed: &mut Packed, bits: u64, length: u32) {
        let start = self.length & (8 * PACKED_BYTES as u32 - 8);
        (self.word, self.length) = (self.word.wrapping_shl(length) | bits, self.length + length);
        let bytes = self.word.wrapping_shl(start.wrapping_sub(self.length)).to_be_bytes();
        packed[start as usize / 8..][..8].copy_from_slice(&bytes);
    }

    /// Appends up to [`PACKED_BYTES`] bytes to a stream whose own have been taken.
    pub(crate) fn put_bytes(&mut self, tier: Tier, packed: &mut Packed, bytes: &[u8]) {
        let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return };
        let shift = self.length % 8;
        let across =
            move |before: u8, byte: u8| (u16::from_be_bytes([before, byte]) >> shift) as u8;
        packed[0] = across(self.word as u8, first);
        tier.compile_for(
            #[inline(always)]
            move || {
                for ((out, &before), &byte) in packed[1..].iter_mut().zip(bytes).zip(&bytes[1..]) {
                    *out = across(before, byte);
                }
            },
        );
        (self.word, self.length) = (last.into(), shift + 8 * bytes.len() as u32);
    }

    /// Gives the whole bytes. The stream starts again with the bits after them.
    pub(crate) fn take_bytes<'a>(&mut self, packed: &'a Packed) -> &'a [u8] {
        let count = self.length as usize / 8;
        self.length %= 8;
        &packed[..count]
    }

    /// Gives the bits that [`Packer::take_bytes`] left, and their number.
    pub(crate) fn take_rest(&mut self) -> (u8, u8) {
        let count = std::mem::take(&mut self.length) % 8;
        (self.word as u8 & !(u8::MAX << count), count as u8)
    }

    /// Appends a group that was joined elsewhere. False if it is too long.
    #[inline(always)]
    pub(in crate::dsp) fn put_group(
        &mut self,
        packed: &mut Packed,
        bits: u64,
        length: u32,
    ) -> bool {
        let fits = length <= LONGEST_GROUP;
        if fits {
            self.put(packed, bits, length);
        }
        fits
    }

    /// Packs tokens one at a time, up to any that has no code, and counts them.
    #[inline(always)]
    pub(in crate::dsp) fn put_each(
        &mut self,
        packed: &mut Packed,
        entries: &[Entry],
        symbols: &[u16],
        extras: &[u16],
    ) -> usize {
        let Some(mask) = entries.len().checked_sub(1) else { return 0 };
        for (index, (&symbol, &extra)) in symbols.iter().zip(extras).enumerate() {
            let [code, length] = entries[usize::from(symbol) & mask];
            if length > LONGEST_TOKEN {
                return index;
            }
            self.put(packed, (code ^ u32::from(extra)).into(), length);
        }
        symbols.len()
    }

    /// Packs groups while they fit in a word, and counts their tokens.
    #[inline(always)]
    pub(in crate::dsp) fn put_short_groups(
        &mut self,
        packed: &mut Packed,
        entries: &[Entry],
        symbols: &[u16],
        extras: &[u16],
    ) -> usize {
        let Some(mask) = entries.len().checked_sub(1) else { return 0 };
        let mut done = 0;
        for (symbols, extras) in symbols.as_chunks::<4>().0.iter().zip(extras.as_chunks::<4>().0) {
            let token = |index: usize| {
                let [code, length] = entries[usize::from(symbols[index]) & mask];
                (u64::from(code ^ u32::from(extras[index])), length)
            };
            let join = |(first, before): (u64, u32), (second, length): (u64, u32)| {
                (first.wrapping_shl(length) | second, before + length)
            };
            let (bits, length) = join(join(join(token(0), token(1)), token(2)), token(3));
            if !self.put_group(packed, bits, length) {
                break;
            }
            done += 4;
        }
        done
    }
}
