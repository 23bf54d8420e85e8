//! The lookup table for AC coefficients, whose entries cover two symbols where they can.

use super::codes::{Alphabet, Codes, by_sign};
use crate::buffer::{OutOfMemory, Recycle, Spares};
use crate::jpeg::tables::{Code, HuffmanSpec, STANDARD_AC};

pub(super) const INDEX_BITS: u32 = 10;
/// Three entries, and the index of a fourth, fit between two refills.
pub(super) const MOST_BITS: u32 = (64 - INDEX_BITS) / 3;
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

/// Most files have the standard tables, so the compiler builds those.
static STANDARD: [Entries; 2] = crate::dsp::table!([Entries; 2], |number| {
    let mut entries = [Entry::UNUSABLE; _];
    place_singles(&STANDARD_AC[number], Alphabet::Sizes, &mut entries);
    place_pairs(&STANDARD_AC[number], &mut entries);
    entries
});

enum Storage {
    Standard(usize),
    Own(Box<Entries>),
}

pub(super) struct PairTable {
    storage: Storage,
    pub(super) codes: Codes,
}

impl Recycle for PairTable {
    fn return_to(self, spares: &mut Spares) {
        if let Storage::Own(entries) = self.storage {
            entries.return_to(spares);
        }
    }
}

impl PairTable {
    pub(super) fn new(
        spec: &HuffmanSpec,
        alphabet: Alphabet,
        effort: Effort,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let codes = Codes::new(spec, alphabet);
        if let Some(number) = STANDARD_AC
            .iter()
            .position(|standard| standard == spec)
            .filter(|_| effort != Effort::None)
        {
            return Ok(Self { storage: Storage::Standard(number), codes });
        }
        let mut entries = spares.filled_box(Entry::UNUSABLE)?;
        if effort != Effort::None {
            place_singles(spec, alphabet, &mut entries);
        }
        if effort == Effort::Pairs {
            place_pairs(spec, &mut entries);
        }
        Ok(Self { storage: Storage::Own(entries), codes })
    }

    #[inline(always)]
    pub(super) fn entries(&self) -> &Entries {
        match &self.storage {
            Storage::Standard(number) => &STANDARD[*number],
            Storage::Own(entries) => entries,
        }
    }
}

/// The entries whose index starts with `prefix`.
#[inline(always)]
const fn starting_with(entries: &mut Entries, prefix: u32, length: u32) -> &mut [[u8; 8]] {
    let spare = INDEX_BITS - length;
    entries.split_at_mut((prefix << spare) as usize).1.split_at_mut(1 << spare).0
}

#[inline(always)]
const fn fill(mut entries: &mut [[u8; 8]], entry: [u8; 8]) {
    while let [first, rest @ ..] = entries {
        (*first, entries) = (entry, rest);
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
