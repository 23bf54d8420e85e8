//! Decoding one Huffman symbol at a time (T.81 F.2.2.3).

use super::window::{Bits, top_bits};
use crate::buffer::{self, OutOfMemory};
use crate::jpeg::tables::HuffmanSpec;

const LOOKUP_BITS: u32 = 9;
/// libjpeg reads one bit more than any code has before it gives up, and then takes symbol 0.
const BAD_CODE_LENGTH: u8 = 17;

/// What the symbols of a table mean, as far as the bits after their codes go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alphabet {
    /// The low four bits are a size. So lossless size 16 has no further bits, as it should.
    Sizes,
    /// The same, but a size of 0 starts a run of empty bands.
    FirstBand,
    /// A size stands for one sign bit.
    Refinement,
}

impl Alphabet {
    #[inline(always)]
    fn extra_bits(self, symbol: u8) -> u8 {
        match (self, symbol >> 4, symbol & 15) {
            (Self::FirstBand | Self::Refinement, run @ ..15, 0) => run,
            (Self::Refinement, _, 1..) => 1,
            (_, _, size) => size,
        }
    }
}

/// A symbol at the head of the data.
#[derive(Clone, Copy)]
pub(super) struct Symbol([u8; 4]);

impl Symbol {
    #[inline(always)]
    fn new(symbol: u8, length: u8, alphabet: Alphabet) -> Self {
        Self([length + alphabet.extra_bits(symbol), length, symbol >> 4, symbol & 15])
    }

    /// The bits of the code and of what follows it.
    #[inline(always)]
    pub(super) fn total_bits(self) -> u32 {
        self.0[0].into()
    }

    #[inline(always)]
    pub(super) fn code_bits(self) -> u32 {
        self.0[1].into()
    }

    #[inline(always)]
    pub(super) fn run(self) -> u32 {
        self.0[2].into()
    }

    #[inline(always)]
    pub(super) fn size(self) -> u32 {
        self.0[3].into()
    }

    /// Consumes the symbol, and gives the signed value that follows its code (F.2.2.1).
    #[inline(always)]
    pub(super) fn take_value(self, bits: &mut Bits) -> i16 {
        let rest = bits.word.wrapping_shl(self.code_bits());
        bits.skip(self.total_bits());
        let negative = !(rest as i64 >> 63) as u64;
        ((top_bits(rest ^ negative, self.size()) ^ negative).wrapping_sub(negative)) as i16
    }

    /// Consumes the symbol, and gives the number of bands that it says are empty (G.1.2.2).
    #[inline(always)]
    pub(super) fn take_band_count(self, bits: &mut Bits) -> u32 {
        let low = top_bits(bits.word.wrapping_shl(self.code_bits()), self.run());
        bits.skip(self.total_bits());
        1_u32.wrapping_shl(self.run()) + low as u32
    }
}

pub(super) struct Codes {
    /// By the next bits. Zero where the code is longer.
    lookup: Box<[[u8; 4]; 1 << LOOKUP_BITS]>,
    spec: HuffmanSpec,
    /// For each length, its first unused code followed by zeros to 16 bits, and the count so far.
    limits: [(u16, u16); 16],
    alphabet: Alphabet,
}

impl Codes {
    /// `spec` must have passed its check.
    pub(super) fn new(spec: &HuffmanSpec, alphabet: Alphabet) -> Result<Self, OutOfMemory> {
        let mut lookup = buffer::zeroed_box::<[_; _]>()?;
        spec.for_each_code(LOOKUP_BITS, |code| {
            let spare = LOOKUP_BITS - code.length;
            let symbol = Symbol::new(code.symbol, code.length as u8, alphabet);
            lookup[(code.bits << spare) as usize..][..1 << spare].fill(symbol.0);
        });
        let (mut limit, mut total) = (0, 0);
        let limits = std::array::from_fn(|shorter| {
            limit += u16::from(spec.counts[shorter]) << (15 - shorter);
            total += u16::from(spec.counts[shorter]);
            (limit, total)
        });
        Ok(Self { lookup, spec: *spec, limits, alphabet })
    }

    /// The next symbol, which is not consumed. It needs nine valid bits, and refills.
    #[inline(always)]
    pub(super) fn peek(&self, bits: &mut Bits) -> Symbol {
        let symbol = Symbol(self.lookup[(bits.word >> (64 - LOOKUP_BITS)) as usize]);
        bits.refill();
        if symbol.total_bits() != 0 {
            return symbol;
        }
        let symbol = self.long_code((bits.word >> 48) as u16);
        if symbol.code_bits() == BAD_CODE_LENGTH.into() {
            bits.note_bad_code(symbol.code_bits());
        }
        symbol
    }

    #[cold]
    fn long_code(&self, head: u16) -> Symbol {
        // Counting costs less than a search whose end cannot be predicted.
        let longer =
            self.limits[LOOKUP_BITS as usize..].iter().filter(|&&(limit, _)| head >= limit).count();
        let shorter = LOOKUP_BITS as usize + longer;
        let Some(&(limit, total)) = self.limits.get(shorter) else {
            return Symbol::new(0, BAD_CODE_LENGTH, self.alphabet);
        };
        let index = total - 1 - ((limit - 1 - head) >> (15 - shorter));
        Symbol::new(self.spec.symbols[usize::from(index)], shorter as u8 + 1, self.alphabet)
    }
}
