//! The lookup table for AC coefficients, whose entries cover two symbols where they can.

pub(super) use super::codes::MOST_BITS;
use super::codes::{Alphabet, Codes, Table, by_sign, fill, starting_with};
use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::jpeg::tables::{Code, HuffmanSpec, STANDARD_AC};

pub(super) const INDEX_BITS: u32 = 10;
const _: () = assert!(3 * MOST_BITS + INDEX_BITS <= 64);
/// What an end of block adds to the position. No run of zeros, damaged or not, gets as far.
pub(super) const END_OF_BLOCK: u8 = 128;

pub(super) type Entries = [[u8; 8]; 1 << INDEX_BITS];

/// One symbol or two. A run of zeros and an end of block count as storing a zero.
///
/// The bytes are: the bits to consume; how far ahead the first and the second coefficient lie; how
/// far to advance; the first value; and a bias. The bits consumed plus the bias give the second
/// value, so only its code and its sign need be part of the index.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a>(pub(super) &'a [u8; 8]);

impl Entry<'_> {
    const UNUSABLE: [u8; 8] = Self::pack(0, [64; 3], 0, 0);

    const fn pack(bits: u32, [first, second, advance]: [u8; 3], value: u32, bias: u32) -> [u8; 8] {
        let ([v0, v1], [b0, b1]) = ((value as u16).to_le_bytes(), (bias as u16).to_le_bytes());
        [bits as u8, first, second, advance, v0, v1, b0, b1]
    }

    #[inline(always)]
    pub(super) const fn bits(self) -> u32 {
        self.0[0] as u32
    }

    #[inline(always)]
    pub(super) const fn first(self) -> usize {
        self.0[1] as usize
    }

    #[inline(always)]
    pub(super) const fn second(self) -> usize {
        self.0[2] as usize
    }

    #[inline(always)]
    pub(super) const fn advance(self) -> usize {
        self.0[3] as usize
    }

    #[inline(always)]
    pub(super) const fn value(self) -> i16 {
        i16::from_le_bytes([self.0[4], self.0[5]])
    }

    #[inline(always)]
    pub(super) const fn bias(self) -> i16 {
        i16::from_le_bytes([self.0[6], self.0[7]])
    }
}

/// How much of a table to fill.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Entries store zeros, so they cannot serve blocks that may have coefficients in the band.
    None,
    /// For a small picture, pairs would take longer to place than they save.
    Singles,
    Pairs,
}

static STANDARD: [(Entries, Codes); 2] = {
    const fn build(spec: &HuffmanSpec) -> (Entries, Codes) {
        let mut entries = [Entry::UNUSABLE; _];
        place_singles(spec, Alphabet::Sizes, &mut entries);
        place_pairs(spec, &mut entries);
        (entries, Codes::new(spec, Alphabet::Sizes))
    }
    [build(&STANDARD_AC[0]), build(&STANDARD_AC[1])]
};

pub(super) struct PairTable(pub(super) Table<Entries>);

recycle!(PairTable: 0);

impl PairTable {
    pub(super) fn new(
        spec: &HuffmanSpec,
        alphabet: Alphabet,
        effort: Effort,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        // They have no symbol for a run of empty bands, so they mean the same in every alphabet.
        if let Some(table) = Table::standard(spec, &STANDARD_AC, &STANDARD)
            && effort != Effort::None
        {
            return Ok(Self(table));
        }
        let mut entries = spares.filled_box(Entry::UNUSABLE)?;
        if effort != Effort::None {
            place_singles(spec, alphabet, &mut entries);
        }
        if effort == Effort::Pairs {
            place_pairs(spec, &mut entries);
        }
        Table::own(entries, spec, alphabet, spares).map(Self)
    }
}

/// A single symbol's first store is overwritten, so its value instead holds how many bits of the
/// index the entry depends on. For a symbol without a value that is all its bits, and is left at 0.
const fn place_singles(spec: &HuffmanSpec, alphabet: Alphabet, entries: &mut Entries) {
    let mut codes = spec.codes(INDEX_BITS);
    while let Some(code @ Code { symbol, bits, length }) = codes.take_next() {
        let (run, size) = (symbol >> 4, symbol as u32 & 15);
        if size == 0 {
            let distances = match (run, alphabet) {
                (15, _) => [16; 3],
                (1.., Alphabet::FirstBand) => continue,
                _ => [1, 1, END_OF_BLOCK],
            };
            fill(
                starting_with(entries, bits, length),
                Entry::pack(length, distances, 0, bits.wrapping_neg()),
            );
        } else if length < INDEX_BITS && length + size <= MOST_BITS {
            let (mut signs, total): (&[_], _) = (&by_sign(code, size), length + size);
            while let [(prefix, bias), rest @ ..] = signs {
                fill(
                    starting_with(entries, *prefix, length + 1),
                    Entry::pack(total, [run + 1; 3], length + 1, *bias),
                );
                signs = rest;
            }
        }
    }
}

const fn place_pairs(spec: &HuffmanSpec, entries: &mut Entries) {
    let (singles, mut codes) = (*entries, spec.codes(INDEX_BITS - 1));
    while let Some(Code { symbol, bits, length }) = codes.take_next() {
        let (run, size) = (symbol >> 4, symbol as u32 & 15);
        let (mut prefix, length) = (bits << size, length + size);
        while length < INDEX_BITS && (size > 0 || run == 15) && prefix < (bits + 1) << size {
            place_seconds(
                &singles,
                prefix,
                length,
                run + 1,
                starting_with(entries, prefix, length),
            );
            prefix += 1;
        }
    }
}

/// Adds a second symbol to `entries`, whose first is the `length` bits of `prefix`.
#[inline(always)]
const fn place_seconds(
    singles: &Entries,
    prefix: u32,
    length: u32,
    first: u8,
    entries: &mut [[u8; 8]],
) {
    let (value, mut rest) = (prefix.wrapping_add(Entry(&entries[0]).bias() as u32), 0);
    while rest < entries.len() {
        let second = Entry(&singles[(rest << length) % singles.len()]);
        let known = if second.value() == 0 { second.bits() } else { second.value() as u32 };
        let is_known = known.wrapping_sub(1) < INDEX_BITS - length;
        if is_known && length + second.bits() <= MOST_BITS {
            let distances = [first, first + second.second() as u8, first + second.advance() as u8];
            let bias = (second.bias() as u32).wrapping_sub(prefix << second.bits());
            entries[rest] = Entry::pack(length + second.bits(), distances, value, bias);
        }
        rest += 1;
    }
}
