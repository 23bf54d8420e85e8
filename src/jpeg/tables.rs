//! Quantisation and Huffman tables, and the standard ones of T.81 Annex K.

use super::Error;

/// Quantisation steps in row order.
pub(crate) type QuantTable = [u16; 64];

/// A Huffman table as a DHT segment gives it (B.2.4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HuffmanSpec {
    /// How many codes there are of each length, from 1 to 16 bits.
    pub(crate) counts: [u8; 16],
    /// The symbols, in the order of their codes.
    pub(crate) symbols: [u8; 256],
}

impl HuffmanSpec {
    pub(crate) const fn from_parts(counts: [u8; 16], used: &[u8]) -> Self {
        let mut symbols = [0; 256];
        symbols.split_at_mut(used.len()).0.copy_from_slice(used);
        Self { counts, symbols }
    }

    /// The symbols that have a code.
    pub(crate) fn used(&self) -> &[u8] {
        &self.symbols[..self.counts.iter().map(|&count| usize::from(count)).sum::<usize>().min(256)]
    }

    /// Refuses counts that leave no room for the reserved code of all ones (Annex C), and symbols
    /// above `largest`.
    pub(crate) fn check(&self, largest: u8) -> Result<(), Error> {
        let (mut next, mut total) = (0, 0);
        for (length, &count) in (1..).zip(&self.counts) {
            next = 2 * next + u32::from(count);
            total += u32::from(count);
            if total > 256 || next >= 1 << length {
                return Err(Error::HuffmanCounts(length));
            }
        }
        match self.used().iter().fold(0, |most, &symbol| symbol.max(most)) {
            symbol if symbol > largest => Err(Error::HuffmanSymbol(symbol)),
            _ => Ok(()),
        }
    }

    /// The codes of up to `longest` bits of a table that passed [`HuffmanSpec::check`], from the shortest.
    #[inline(always)]
    pub(crate) const fn codes(&self, longest: u32) -> Codes<'_> {
        Codes { spec: self, longest, length: 0, left: 0, bits: 0, index: 0 }
    }
}

pub(crate) struct Codes<'a> {
    spec: &'a HuffmanSpec,
    longest: u32,
    length: u32,
    /// How many more have this length.
    left: u8,
    bits: u32,
    index: usize,
}

impl Codes<'_> {
    /// `next`, for the compiler too.
    #[inline(always)]
    pub(crate) const fn take_next(&mut self) -> Option<Code> {
        while self.left == 0 {
            if self.length >= self.longest {
                return None;
            }
            (self.left, self.length, self.bits) =
                (self.spec.counts[self.length as usize % 16], self.length + 1, self.bits << 1);
        }
        let code = Code {
            symbol: self.spec.symbols[self.index % 256],
            bits: self.bits,
            length: self.length,
        };
        (self.left, self.bits, self.index) = (self.left - 1, self.bits + 1, self.index + 1);
        Some(code)
    }
}

impl Iterator for Codes<'_> {
    type Item = Code;

    #[inline(always)]
    fn next(&mut self) -> Option<Code> {
        self.take_next()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Code {
    pub(crate) symbol: u8,
    pub(crate) bits: u32,
    pub(crate) length: u32,
}

/// The index of the DC tables among the Huffman tables, as Tc in a DHT segment.
pub(crate) const DC: usize = 0;
pub(crate) const AC: usize = 1;

/// The bounds L and U of a DC table, and Kx of an AC table, for arithmetic coding (B.2.4.3).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditioning {
    pub(crate) lower: [u8; 16],
    pub(crate) upper: [u8; 16],
    pub(crate) split: [u8; 16],
}

impl Default for Conditioning {
    fn default() -> Self {
        Self { lower: [0; 16], upper: [1; 16], split: [5; 16] }
    }
}

/// Every table that a frame can refer to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub(crate) quant: [Option<QuantTable>; 4],
    /// By class, then by number.
    pub(crate) huffman: [[Option<HuffmanSpec>; 4]; 2],
    pub(crate) conditioning: Conditioning,
}

impl Tables {
    pub(crate) fn quant(&self, number: u8) -> Result<&QuantTable, Error> {
        self.quant
            .get(usize::from(number))
            .and_then(Option::as_ref)
            .ok_or(Error::MissingQuantTable(number))
    }

    pub(crate) fn huffman(&self, class: usize, number: u8) -> Result<&HuffmanSpec, Error> {
        let table = self.huffman[class].get(usize::from(number));
        table.and_then(Option::as_ref).ok_or(Error::MissingHuffmanTable(number))
    }

    /// Whether there are Huffman tables, and not just the standard ones, which lack the codes that
    /// 12-bit samples need.
    pub(crate) fn has_own_huffman(&self) -> bool {
        let standard = [&STANDARD_DC, &STANDARD_AC]
            .map(|&[first, second]| [Some(first), Some(second), None, None]);
        self.huffman != standard && self.huffman != [[None; 4]; 2]
    }

    /// Motion JPEG frames leave the standard tables out.
    pub(crate) fn assume_standard_huffman(&mut self) {
        for (slots, standard) in self.huffman.iter_mut().zip([&STANDARD_DC, &STANDARD_AC]) {
            for (slot, table) in slots.iter_mut().zip(standard) {
                slot.get_or_insert(*table);
            }
        }
    }
}

/// The standard DC tables, for luminance and chrominance.
pub(crate) static STANDARD_DC: [HuffmanSpec; 2] = [LUMINANCE_DC, CHROMINANCE_DC];
/// The standard AC tables, for luminance and chrominance.
pub(crate) static STANDARD_AC: [HuffmanSpec; 2] = [LUMINANCE_AC, CHROMINANCE_AC];

/// The percentage by which libjpeg scales the standard tables for a quality of 1 to 100.
pub(crate) fn quality_percentage(quality: i32) -> i32 {
    match quality.clamp(1, 100) {
        low @ ..50 => 5000 / low,
        high => 200 - 2 * high,
    }
}

/// One quantisation step scaled by a percentage, within what 8 bits or 15 bits hold.
pub(crate) fn scale_step(step: u32, percentage: i32, baseline: bool) -> u16 {
    let scaled = (i64::from(step) * i64::from(percentage) + 50) / 100;
    scaled.clamp(1, if baseline { 255 } else { 32767 }) as u16
}

/// [`scale_step`] for a table of steps from 1 to 255.
pub(crate) fn scale_standard(steps: &QuantTable, percentage: i32, baseline: bool) -> QuantTable {
    let most = if baseline { 255 } else { i16::MAX };
    match u8::try_from(percentage) {
        // From quality 20 up, 16 bits hold the product, and any processor's vectors divide it.
        Ok(percentage) => steps
            .map(|step| (((step * u16::from(percentage) + 50) / 100) as i16).clamp(1, most) as u16),
        Err(_) => steps.map(|step| scale_step(step.into(), percentage, baseline)),
    }
}

/// Tables K.1 and K.2, for luminance and chrominance, in row order.
#[rustfmt::skip]
pub(crate) const STANDARD_QUANT: [QuantTable; 2] = [
    [
         16,  11,  10,  16,  24,  40,  51,  61,
         12,  12,  14,  19,  26,  58,  60,  55,
         14,  13,  16,  24,  40,  57,  69,  56,
         14,  17,  22,  29,  51,  87,  80,  62,
         18,  22,  37,  56,  68, 109, 103,  77,
         24,  35,  55,  64,  81, 104, 113,  92,
         49,  64,  78,  87, 103, 121, 120, 101,
         72,  92,  95,  98, 112, 100, 103,  99,
    ],
    [
         17,  18,  24,  47,  99,  99,  99,  99,
         18,  21,  26,  66,  99,  99,  99,  99,
         24,  26,  56,  99,  99,  99,  99,  99,
         47,  66,  99,  99,  99,  99,  99,  99,
         99,  99,  99,  99,  99,  99,  99,  99,
         99,  99,  99,  99,  99,  99,  99,  99,
         99,  99,  99,  99,  99,  99,  99,  99,
         99,  99,  99,  99,  99,  99,  99,  99,
    ],
];

/// Table K.3.
const LUMINANCE_DC: HuffmanSpec = HuffmanSpec::from_parts(
    [0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0],
    &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
);

/// Table K.4.
const CHROMINANCE_DC: HuffmanSpec = HuffmanSpec::from_parts(
    [0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0],
    &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
);

/// Table K.5.
const LUMINANCE_AC: HuffmanSpec = HuffmanSpec::from_parts(
    [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
    &[
        0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61,
        0x07, 0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xA1, 0x08, 0x23, 0x42, 0xB1, 0xC1, 0x15, 0x52,
        0xD1, 0xF0, 0x24, 0x33, 0x62, 0x72, 0x82, 0x09, 0x0A, 0x16, 0x17, 0x18, 0x19, 0x1A, 0x25,
        0x26, 0x27, 0x28, 0x29, 0x2A, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0x3A, 0x43, 0x44, 0x45,
        0x46, 0x47, 0x48, 0x49, 0x4A, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x63, 0x64,
        0x65, 0x66, 0x67, 0x68, 0x69, 0x6A, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0x83,
        0x84, 0x85, 0x86, 0x87, 0x88, 0x89, 0x8A, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97, 0x98, 0x99,
        0x9A, 0xA2, 0xA3, 0xA4, 0xA5, 0xA6, 0xA7, 0xA8, 0xA9, 0xAA, 0xB2, 0xB3, 0xB4, 0xB5, 0xB6,
        0xB7, 0xB8, 0xB9, 0xBA, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0xCA, 0xD2, 0xD3,
        0xD4, 0xD5, 0xD6, 0xD7, 0xD8, 0xD9, 0xDA, 0xE1, 0xE2, 0xE3, 0xE4, 0xE5, 0xE6, 0xE7, 0xE8,
        0xE9, 0xEA, 0xF1, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF8, 0xF9, 0xFA,
    ],
);

/// Table K.6.
const CHROMINANCE_AC: HuffmanSpec = HuffmanSpec::from_parts(
    [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119],
    &[
        0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61,
        0x71, 0x13, 0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xA1, 0xB1, 0xC1, 0x09, 0x23, 0x33,
        0x52, 0xF0, 0x15, 0x62, 0x72, 0xD1, 0x0A, 0x16, 0x24, 0x34, 0xE1, 0x25, 0xF1, 0x17, 0x18,
        0x19, 0x1A, 0x26, 0x27, 0x28, 0x29, 0x2A, 0x35, 0x36, 0x37, 0x38, 0x39, 0x3A, 0x43, 0x44,
        0x45, 0x46, 0x47, 0x48, 0x49, 0x4A, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x63,
        0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0x6A, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A,
        0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88, 0x89, 0x8A, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97,
        0x98, 0x99, 0x9A, 0xA2, 0xA3, 0xA4, 0xA5, 0xA6, 0xA7, 0xA8, 0xA9, 0xAA, 0xB2, 0xB3, 0xB4,
        0xB5, 0xB6, 0xB7, 0xB8, 0xB9, 0xBA, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0xCA,
        0xD2, 0xD3, 0xD4, 0xD5, 0xD6, 0xD7, 0xD8, 0xD9, 0xDA, 0xE2, 0xE3, 0xE4, 0xE5, 0xE6, 0xE7,
        0xE8, 0xE9, 0xEA, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF8, 0xF9, 0xFA,
    ],
);
