//! Decoding the AC coefficients of a block, two symbols to a table lookup.
//!
//! Each lookup must wait for the one before, and that chain sets the speed of a JPEG decoder. So an
//! entry covers two symbols where it can, and the loop has a single branch: an entry that ends the
//! block, or that cannot be used, advances past the band's end.

use super::codes::{Alphabet, Codes, by_sign, starting_with};
use super::window::Bits;
use crate::buffer::{self, OutOfMemory};
use crate::dsp::{Block, ZIGZAG, table};
use crate::jpeg::tables::{Code, HuffmanSpec};

const INDEX_BITS: u32 = 10;
/// Three entries, and the index of a fourth, fit between two refills.
const MOST_BITS: u32 = (64 - INDEX_BITS) / 3;
const PAST_THE_END: u8 = 64;

/// Damaged data runs past the last coefficient, and then libjpeg writes to that one.
static PLACES: [u8; 512] = table!([u8; 512], |k| if k < 64 { ZIGZAG[k] } else { 63 });

/// One symbol or two. A run of zeros and an end of block count as storing a zero.
///
/// The bytes are: the bits to consume; how far ahead the first and the second coefficient lie; how
/// far to advance; the first value; and a bias. The bits consumed plus the bias give the second
/// value, so only its code and its sign need be part of the index.
#[derive(Clone, Copy)]
struct Entry<'a>(&'a [u8; 8]);

impl Entry<'_> {
    const UNUSABLE: [u8; 8] = [0, 2 * PAST_THE_END, 2 * PAST_THE_END, 2 * PAST_THE_END, 0, 0, 0, 0];

    fn pack(bits: u32, [first, second, advance]: [u8; 3], value: u32, bias: u32) -> [u8; 8] {
        let ([v0, v1], [b0, b1]) = ((value as u16).to_le_bytes(), (bias as u16).to_le_bytes());
        [bits as u8, first, second, advance, v0, v1, b0, b1]
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0[0].into()
    }

    #[inline(always)]
    fn first(self) -> usize {
        self.0[1].into()
    }

    #[inline(always)]
    fn second(self) -> usize {
        self.0[2].into()
    }

    #[inline(always)]
    fn advance(self) -> usize {
        self.0[3].into()
    }

    #[inline(always)]
    fn value(self) -> i16 {
        i16::from_le_bytes([self.0[4], self.0[5]])
    }

    #[inline(always)]
    fn bias(self) -> i16 {
        i16::from_le_bytes([self.0[6], self.0[7]])
    }

    #[inline(always)]
    fn apply(self, bits: &mut Bits, block: &mut Block, k: usize, shift: u32) {
        let consumed = bits.take_some(self.bits());
        block[usize::from(PLACES[k + self.first()] % 64)] = self.value() << shift;
        block[usize::from(PLACES[k + self.second()] % 64)] =
            (consumed as i16).wrapping_add(self.bias()) << shift;
    }
}

/// How much of a table to fill.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// Entries store zeros, so they cannot serve blocks that may have coefficients in the band.
    None,
    /// For a small picture, pairs would take longer to place than they save.
    Singles,
    Pairs,
}

pub(super) struct Pairs {
    entries: Box<[[u8; 8]; 1 << INDEX_BITS]>,
    codes: Codes,
}

impl Pairs {
    pub(super) fn new(
        spec: &HuffmanSpec,
        alphabet: Alphabet,
        effort: Effort,
    ) -> Result<Self, OutOfMemory> {
        let mut entries = buffer::filled_box(Entry::UNUSABLE)?;
        if effort >= Effort::Singles {
            spec.for_each_code(INDEX_BITS, |code| place_single(code, alphabet, &mut entries));
        }
        if effort >= Effort::Pairs {
            let singles = *entries;
            spec.for_each_code(INDEX_BITS - 1, |code| place_pairs(code, &singles, &mut entries));
        }
        Ok(Self { entries, codes: Codes::new(spec, alphabet) })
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

type Entries = [[u8; 8]; 1 << INDEX_BITS];

/// A single symbol's first store is overwritten, so its value instead holds how many bits of the
/// index the entry depends on.
fn place_single(code: Code, alphabet: Alphabet, entries: &mut Entries) {
    let (run, size) = (code.symbol >> 4, u32::from(code.symbol & 15));
    let (total, bias) = (code.length + size, (code.bits << size).wrapping_neg());
    if size == 0 {
        let distances = match run {
            15 => [16; 3],
            1.. if alphabet == Alphabet::FirstBand => return,
            _ => [1, 1, PAST_THE_END],
        };
        starting_with(entries, code.bits, code.length).fill(Entry::pack(
            total,
            distances,
            code.length,
            bias,
        ));
    } else if code.length < INDEX_BITS && total <= MOST_BITS {
        for (prefix, bias) in by_sign(code, size) {
            let entry = Entry::pack(total, [run + 1; 3], code.length + 1, bias);
            starting_with(entries, prefix, code.length + 1).fill(entry);
        }
    }
}

fn place_pairs(code: Code, singles: &Entries, entries: &mut Entries) {
    let (run, size) = (code.symbol >> 4, u32::from(code.symbol & 15));
    let length = code.length + size;
    if length >= INDEX_BITS || size == 0 && run != 15 {
        return;
    }
    for prefix in code.bits << size..(code.bits + 1) << size {
        let value =
            prefix.wrapping_add(
                Entry(&singles[(prefix << (INDEX_BITS - length)) as usize]).bias() as u32
            );
        let seconds = singles.iter().step_by(1 << length).map(Entry);
        for (entry, second) in starting_with(entries, prefix, length).iter_mut().zip(seconds) {
            let usable = (second.value() as u32).wrapping_sub(1) < INDEX_BITS - length;
            if usable && length + second.bits() <= MOST_BITS {
                let distances = [0, second.second() as u8, second.advance() as u8]
                    .map(|distance| run + 1 + distance);
                let bias = (second.bias() as u32).wrapping_sub(prefix << second.bits());
                *entry = Entry::pack(length + second.bits(), distances, value, bias);
            }
        }
    }
}
