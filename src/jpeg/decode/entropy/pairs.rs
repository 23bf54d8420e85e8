//! Decoding the AC coefficients of a block, two symbols to a table lookup.
//!
//! Each lookup must wait for the one before, and that chain sets the speed of a JPEG decoder. So an
//! entry covers two symbols where it can, and the loop has a single branch: an entry that ends the
//! block, or that cannot be used, advances past the band's end.

use super::codes::Codes;
use super::pair_table::{Entries, Entry, INDEX_BITS, PairTable};
use super::window::Bits;
use crate::dsp::{Block, ZIGZAG, table};

/// Damaged data runs past the last coefficient, and then libjpeg writes to that one.
static PLACES: [u8; 512] = table!([u8; 512], |k| if k < 64 { ZIGZAG[k] } else { 63 });

impl Entry<'_> {
    #[inline(always)]
    fn apply(self, bits: &mut Bits, block: &mut Block, k: usize, shift: u32) {
        let consumed = bits.take_some(self.bits());
        block[usize::from(PLACES[k + self.first()] % 64)] = self.value() << shift;
        block[usize::from(PLACES[k + self.second()] % 64)] =
            (consumed as i16).wrapping_add(self.bias()) << shift;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pairs<'a> {
    entries: &'a Entries,
    codes: &'a Codes,
}

impl<'a> Pairs<'a> {
    #[inline(always)]
    pub(super) fn of(table: &'a PairTable) -> Self {
        Self { entries: table.entries(), codes: &table.codes }
    }

    /// Decodes the coefficients after `last_done` up to `end`, shifted left by `shift`.
    #[inline(always)]
    pub(super) fn read_band(
        &self,
        bits: &mut Bits,
        block: &mut Block,
        last_done: u8,
        end: u8,
        shift: u32,
    ) -> BandEnd {
        let (mut k, end) = (usize::from(last_done % 64), usize::from(end % 64));
        let look_up = |bits: &Bits| Entry(&self.entries[(bits.word >> (64 - INDEX_BITS)) as usize]);
        loop {
            let mut entry = look_up(bits);
            bits.refill();
            macro_rules! apply_unless_last {
                ($exit:lifetime) => {
                    if k + entry.advance() >= end {
                        break $exit;
                    }
                    entry.apply(bits, block, k, shift);
                    k += entry.advance();
                    entry = look_up(bits);
                };
            }
            'entries: loop {
                apply_unless_last!('entries);
                apply_unless_last!('entries);
                apply_unless_last!('entries);
                bits.refill();
            }
            // A first symbol that fills the band makes the second one part of the next block.
            if k + entry.first() < end && k + entry.second() <= end {
                entry.apply(bits, block, k, shift);
                return BandEnd::default();
            }
            let symbol = self.codes.peek(bits);
            if symbol.size() == 0 && symbol.run() != 15 {
                let more = symbol.total_bits() > symbol.code_bits();
                let count = symbol.take_band_count(bits);
                return BandEnd { empty_after: if more { count - 1 } else { 0 }, strayed: false };
            }
            k += symbol.run() as usize + 1;
            let value = symbol.take_value(bits);
            if value != 0 {
                block[usize::from(PLACES[k] % 64)] = value << shift;
            }
            if k >= end {
                return BandEnd { empty_after: 0, strayed: k > end };
            }
        }
    }
}

#[derive(Default)]
pub(super) struct BandEnd {
    /// How many of the following blocks have nothing in this band.
    pub(super) empty_after: u32,
    /// Damage may have put a coefficient outside the band.
    pub(super) strayed: bool,
}
