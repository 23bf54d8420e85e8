//! Decoding the AC coefficients of a block, two symbols to a table lookup.
//!
//! Where a Huffman code starts is known only when the one before has been decoded. So each lookup
//! waits for the last, and that chain sets the speed of a JPEG decoder. Most codes are short, so the
//! next ten bits often hold two whole symbols. The entry for those bits has all that both will do: how
//! many bits to take, where the two coefficients go, and their values. An entry of one symbol writes
//! the same place twice, so the loop never asks which kind it has.
//!
//! The loop has one kind of branch, on whether the position has passed the band's end. An end of block
//! advances by 128, and an entry that cannot be used by 64, so both leave by that branch, and the
//! position tells them apart afterwards. Three entries fit in the bits of one refill.

use super::codes::{Codes, cold};
use super::pair_table::{END_OF_BLOCK, Entries, Entry, INDEX_BITS, PairTable};
use super::window::Bits;
use crate::dsp::{Block, ZIGZAG};

macro_rules! places {
    ($($name:ident)+) => {
        /// An index into a block. As the compiler knows its range, it needs no check.
        #[derive(Clone, Copy)]
        enum Place { $($name),+ }
        const IN_ROW_ORDER: [Place; 64] = [$(Place::$name),+];
    };
}

places!(
    A0 A1 A2 A3 A4 A5 A6 A7
    B0 B1 B2 B3 B4 B5 B6 B7
    C0 C1 C2 C3 C4 C5 C6 C7
    D0 D1 D2 D3 D4 D5 D6 D7
    E0 E1 E2 E3 E4 E5 E6 E7
    F0 F1 F2 F3 F4 F5 F6 F7
    G0 G1 G2 G3 G4 G5 G6 G7
    H0 H1 H2 H3 H4 H5 H6 H7
);

/// By zigzag index. Damaged data runs past the last coefficient, and then libjpeg writes to that one.
/// No position plus a byte reaches 512, so no index needs a check.
static PLACES: [Place; 512] = {
    let (mut places, mut k) = ([Place::H7; _], 0);
    while k < 64 {
        places[k] = IN_ROW_ORDER[ZIGZAG[k] as usize];
        k += 1;
    }
    places
};

impl Entry<'_> {
    #[inline(always)]
    fn apply(self, bits: &mut Bits, block: &mut Block, k: usize, shift: u32) {
        let consumed = bits.take_some(self.bits());
        block[PLACES[k + self.first()] as usize] = self.value() << shift;
        block[PLACES[k + self.second()] as usize] =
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
        let (entries, codes) = table.0.parts();
        Self { entries, codes }
    }

    /// Decodes the AC coefficients of a block that has none yet. It needs the bits that are left
    /// when a refill has been followed by one entry's worth.
    ///
    /// The branch that ends a block is mispredicted more often than not, and what comes after it
    /// cannot start early. So each entry is applied *before* it is tested. If it turns out to be
    /// unusable, or to reach past the block, it has spoilt only the last coefficient and is taken back.
    #[inline(always)]
    pub(super) fn read_blank(&self, bits: &mut Bits, block: &mut Block) {
        const LAST: usize = 63;
        let look_up = |bits: &Bits| Entry(&self.entries[(bits.word >> (64 - INDEX_BITS)) as usize]);
        let mut k = 0;
        loop {
            let mut entry = look_up(bits);
            let word = 'entries: loop {
                macro_rules! apply {
                    () => {
                        let (word, consumed) = (bits.word, bits.take_some(entry.bits()));
                        block[PLACES[k + entry.first()] as usize] = entry.value();
                        k += entry.advance();
                        block[PLACES[k] as usize] = (consumed as i16).wrapping_add(entry.bias());
                        if k >= LAST {
                            break 'entries word;
                        }
                        entry = look_up(bits);
                    };
                }
                apply!();
                apply!();
                bits.refill();
                apply!();
            };
            if k.wrapping_sub(END_OF_BLOCK.into()) < LAST {
                return;
            }
            cold();
            if k == LAST {
                return;
            }
            bits.give_back(word, entry.bits());
            (k, block[LAST]) = ((k - entry.advance()) % 64, 0);
            let symbol = self.codes.peek(bits);
            let value = symbol.take_value(bits);
            if symbol.size() == 0 && symbol.run() != 15 {
                return;
            }
            k += symbol.run() as usize + 1;
            block[PLACES[k] as usize] = value;
            if k >= LAST {
                return;
            }
            bits.refill();
        }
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
                block[PLACES[k] as usize] = value << shift;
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
