//! Decoding one Huffman symbol at a time (T.81 F.2.2.3).

use super::window::{Bits, top_bits};
use crate::buffer::{Boxed, OutOfMemory, Recycle, Spare, Spares, recycle};
use crate::jpeg::tables::{Code, HuffmanSpec, STANDARD_DC};

const LOOKUP_BITS: u32 = 9;
/// The most bits that one entry of a table may take in a sequential scan. Three entries, and the ten
/// bits that index a fourth, fit between two refills.
pub(super) const MOST_BITS: u32 = 18;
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

/// Decodes any code without a lookup table. It backs up the tables, which hold only short codes.
pub(super) struct Codes {
    /// For each length, its first unused code followed by zeros to 16 bits, and the count so far.
    limits: [u16; 16],
    totals: [u16; 16],
    symbols: [u8; 256],
    alphabet: Alphabet,
}

recycle!(Codes);

impl Codes {
    /// `spec` must have passed its check.
    #[inline]
    pub(super) const fn new(spec: &HuffmanSpec, alphabet: Alphabet) -> Self {
        let (mut limits, mut totals, mut sums, mut shorter) = ([0; 16], [0; 16], (0, 0), 0);
        while shorter < 16 {
            let count = spec.counts[shorter] as u16;
            sums = (sums.0 + (count << (15 - shorter)), sums.1 + count);
            (limits[shorter], totals[shorter]) = sums;
            shorter += 1;
        }
        Self { limits, totals, symbols: spec.symbols, alphabet }
    }

    /// The next symbol, which is not consumed. It refills.
    #[inline(always)]
    pub(super) fn peek(&self, bits: &mut Bits) -> Symbol {
        bits.refill();
        let head = (bits.word >> 48) as u16;
        // Counting costs less than a search whose end cannot be predicted.
        let shorter =
            usize::from(self.limits.iter().map(|&limit| u16::from(head >= limit)).sum::<u16>());
        if shorter >= 16 {
            bits.note_bad_code(BAD_CODE_LENGTH.into());
            return Symbol::new(0, BAD_CODE_LENGTH, self.alphabet);
        }
        let index =
            self.totals[shorter] - 1 - ((self.limits[shorter] - 1 - head) >> (15 - shorter));
        Symbol::new(self.symbols[usize::from(index as u8)], shorter as u8 + 1, self.alphabet)
    }
}

/// A lookup table, and the codes that back it up. Most files have the standard tables, so the
/// compiler builds those.
pub(super) enum Table<Lookup: 'static> {
    Standard(&'static (Lookup, Codes)),
    Own(Box<Lookup>, Boxed<Codes>),
}

impl<Lookup> Table<Lookup> {
    /// The one of `tables` that was built from `spec`, if that is one of `specs`.
    pub(super) fn standard(
        spec: &HuffmanSpec,
        specs: &[HuffmanSpec],
        tables: &'static [(Lookup, Codes)],
    ) -> Option<Self> {
        specs.iter().position(|standard| standard == spec).map(|at| Self::Standard(&tables[at]))
    }

    pub(super) fn own(
        lookup: Box<Lookup>,
        spec: &HuffmanSpec,
        alphabet: Alphabet,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        Ok(Self::Own(lookup, Boxed::within(spares.room(), || Codes::new(spec, alphabet))?))
    }

    #[inline(always)]
    pub(super) fn parts(&self) -> (&Lookup, &Codes) {
        match self {
            Self::Standard((lookup, codes)) => (lookup, codes),
            Self::Own(lookup, codes) => (lookup, codes),
        }
    }
}

impl<Lookup: Spare + Copy> Recycle for Table<Lookup> {
    fn return_to(self, spares: &mut Spares) {
        if let Self::Own(lookup, codes) = self {
            lookup.return_to(spares);
            codes.return_to(spares);
        }
    }
}

/// The entries of a table, indexed by the next bits, that start with `prefix`.
#[inline(always)]
pub(super) const fn starting_with<T, const LEN: usize>(
    entries: &mut [T; LEN],
    prefix: u32,
    length: u32,
) -> &mut [T] {
    let spare = LEN.ilog2() - length;
    entries.split_at_mut((prefix << spare) as usize).1.split_at_mut(1 << spare).0
}

#[inline(always)]
pub(super) const fn fill<T: Copy>(mut entries: &mut [T], entry: T) {
    while let [first, rest @ ..] = entries {
        (*first, entries) = (entry, rest);
    }
}

/// For each sign of a value of `size` bits: the bits up to that sign, and the bias that turns all
/// the bits of the code and the value into the value.
#[inline(always)]
pub(super) const fn by_sign(code: Code, size: u32) -> [(u32, u32); 2] {
    let bias = (code.bits << size).wrapping_neg();
    [(2 * code.bits, bias.wrapping_sub((1 << size) - 1)), (2 * code.bits + 1, bias)]
}

/// By the next bits. Zero where the code is longer.
type Lookup<T> = [T; 1 << LOOKUP_BITS];

/// A table of whole symbols.
pub(super) struct Symbols {
    lookup: Box<Lookup<[u8; 4]>>,
    codes: Codes,
}

recycle!(Symbols: lookup);

impl Symbols {
    pub(super) fn new(
        spec: &HuffmanSpec,
        alphabet: Alphabet,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let mut lookup: Box<Lookup<_>> = spares.zeroed_box()?;
        spec.codes(LOOKUP_BITS).for_each(|code| {
            starting_with(&mut lookup, code.bits, code.length)
                .fill(Symbol::new(code.symbol, code.length as u8, alphabet).0);
        });
        Ok(Self { lookup, codes: Codes::new(spec, alphabet) })
    }

    /// The next symbol, which is not consumed. It needs nine valid bits, and refills.
    #[inline(always)]
    pub(super) fn peek(&self, bits: &mut Bits) -> Symbol {
        let symbol = Symbol(self.lookup[(bits.word >> (64 - LOOKUP_BITS)) as usize]);
        bits.refill();
        if symbol.total_bits() == 0 {
            cold();
            return self.codes.peek(bits);
        }
        symbol
    }
}

/// A table of DC or lossless differences: how many bits each takes, and the bias to add to those.
pub(super) struct Differences(Table<Lookup<[u16; 2]>>);

recycle!(Differences: 0);

static STANDARD: [(Lookup<[u16; 2]>, Codes); 2] = {
    const fn build(spec: &HuffmanSpec) -> (Lookup<[u16; 2]>, Codes) {
        let mut lookup = [[0; 2]; _];
        place_differences(spec, MOST_BITS, &mut lookup);
        (lookup, Codes::new(spec, Alphabet::Sizes))
    }
    [build(&STANDARD_DC[0]), build(&STANDARD_DC[1])]
};

impl Differences {
    /// A difference of more than `most_bits`, with its code, takes the slow way.
    pub(super) fn new(
        spec: &HuffmanSpec,
        most_bits: u32,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        if let Some(table) = Table::standard(spec, &STANDARD_DC, &STANDARD) {
            return Ok(Self(table));
        }
        let mut lookup = spares.zeroed_box()?;
        place_differences(spec, most_bits, &mut lookup);
        Table::own(lookup, spec, Alphabet::Sizes, spares).map(Self)
    }

    pub(super) fn codes(&self) -> &Codes {
        self.0.parts().1
    }

    #[inline(always)]
    pub(super) fn reader(&self) -> DifferenceReader<'_> {
        let (lookup, codes) = self.0.parts();
        DifferenceReader { lookup, codes }
    }
}

const fn place_differences(spec: &HuffmanSpec, most_bits: u32, lookup: &mut Lookup<[u16; 2]>) {
    let mut codes = spec.codes(LOOKUP_BITS - 1);
    while let Some(code @ Code { symbol, bits, length }) = codes.take_next() {
        let size = symbol as u32;
        if size == 0 {
            fill(starting_with(lookup, bits, length), [length as u16, bits.wrapping_neg() as u16]);
        } else if size < 16 && length + size <= most_bits {
            let mut signs: &[_] = &by_sign(code, size);
            while let [(prefix, bias), rest @ ..] = signs {
                let entry = [(length + size) as u16, *bias as u16];
                fill(starting_with(lookup, *prefix, length + 1), entry);
                signs = rest;
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct DifferenceReader<'a> {
    lookup: &'a Lookup<[u16; 2]>,
    codes: &'a Codes,
}

impl DifferenceReader<'_> {
    /// It needs nine valid bits, and takes at most the table's `most_bits` after a refill.
    #[inline(always)]
    pub(super) fn read(&self, bits: &mut Bits) -> i16 {
        let [length, bias] = &self.lookup[(bits.word >> (64 - LOOKUP_BITS)) as usize];
        bits.refill();
        if *length == 0 {
            cold();
            let symbol = self.codes.peek(bits);
            let value = symbol.take_value(bits);
            bits.refill();
            // Size 16 has a run of 1, and stands for 32768 (H.1.2.2).
            return value | (symbol.run() << 15) as i16;
        }
        (bits.take_some((*length).into()) as u16).wrapping_add(*bias) as i16
    }
}

/// Tells the compiler that its caller's path is rare.
#[cold]
#[inline]
pub(super) fn cold() {}
