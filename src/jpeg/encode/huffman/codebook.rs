//! The bits of each token of a scan.

use super::alphabet::{Alphabet, Meaning};
use crate::buffer::{self, Spares, recycle};
use crate::dsp::packing::{self, Codes, Entry, Page};
use crate::dsp::{Tier, table};
use crate::jpeg::Error;
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{AC, DC, HuffmanSpec, STANDARD_AC};

/// Lengths that no code has. They make a group too long, so the common path need not look for them.
/// The low byte has the size or the symbol at fault.
const IS_RESTART: u32 = 0x100;
const IS_TOO_LARGE: u32 = 0x200;
const IS_MISSING: u32 = 0x300;

pub(in crate::jpeg::encode) struct Codebook {
    entries: Vec<Entry>,
    pages: Vec<Page>,
}

recycle!(Codebook: entries, pages);

impl Codebook {
    pub(in crate::jpeg::encode) fn new(spares: &mut Spares) -> Self {
        Self { entries: spares.latest(), pages: spares.latest() }
    }

    pub(in crate::jpeg::encode) fn start_scan(
        &mut self,
        tier: Tier,
        plan: &Plan,
        scan: &ScanSpec,
        alphabet: &Alphabet,
    ) -> Result<(), Error> {
        build(&mut self.entries, plan, scan, alphabet)?;
        let count = packing::page_count(tier, self.entries.len());
        self.pages.clear();
        buffer::reserve(&mut self.pages, count)?;
        self.pages.resize(count, [[0; _]; _]);
        packing::paginate(tier, &self.entries, &mut self.pages);
        Ok(())
    }

    pub(super) fn codes(&self) -> Codes<'_> {
        Codes { entries: &self.entries, pages: &self.pages }
    }

    /// What is wrong with a token that has no code, unless it is a restart marker.
    pub(super) fn expect_restart(&self, token: u16) -> Result<(), Error> {
        let [_, length] = self.entries[usize::from(token) & (self.entries.len() - 1)];
        match length & !0xFF {
            IS_TOO_LARGE => Err(Error::CoefficientSize(length as u8)),
            IS_MISSING => Err(Error::MissingHuffmanCode(length as u8)),
            _ => Ok(()),
        }
    }
}

fn build(
    codebook: &mut Vec<Entry>,
    plan: &Plan,
    scan: &ScanSpec,
    alphabet: &Alphabet,
) -> Result<(), Error> {
    codebook.clear();
    buffer::reserve(codebook, alphabet.size())?;
    codebook.resize(alphabet.size(), [0, IS_RESTART]);
    alphabet.for_each(|token, meaning| match meaning {
        Meaning::Bare { extra_bits } => codebook[usize::from(token)] = [0, extra_bits],
        Meaning::TooLarge(size) => {
            codebook[usize::from(token)] = [0, IS_TOO_LARGE | u32::from(size)]
        }
        Meaning::Coded { .. } => {}
    });
    let mut done = [[false; 4]; 2];
    for table @ (class, number) in plan.tables_of(scan) {
        let spec = plan.tables.huffman(class, number)?;
        if std::mem::replace(&mut done[class][usize::from(number)], true) {
            continue;
        }
        spec.check(if class == DC { 15 + u8::from(plan.frame.is_lossless()) } else { u8::MAX })?;
        for (first, _) in alphabet.plain_ac_slots().filter(|&(_, own)| (AC, own) == table) {
            place_plain(
                &mut codebook[first..][..256],
                spec,
                alphabet.largest_ac().into(),
                plan.strict,
            )?;
        }
        // A sequential scan has no other use for its AC tables.
        if class == DC || scan.band.start > 0 {
            place_others(codebook, spec, table, alphabet, plan.strict)?;
        }
    }
    Ok(())
}

/// libjpeg leaves out a code that is missing, and writes the rest.
const fn missing(symbol: u8, extra_bits: u32, strict: bool) -> Entry {
    [0, if strict { IS_MISSING | symbol as u32 } else { extra_bits }]
}

/// The entry of each symbol of an AC table, or the symbol that it has twice. `largest` is the
/// largest size of a coefficient.
const fn plain_entries(spec: &HuffmanSpec, largest: u32, strict: bool) -> Result<[Entry; 256], u8> {
    let mut entries = table!([Entry; 256], |symbol| match symbol as u32 % 16 {
        size if size > largest => [0, IS_TOO_LARGE | size],
        size => missing(symbol as u8, size, strict),
    });
    let (mut seen, mut codes) = ([false; 256], spec.codes(16));
    while let Some(code) = codes.take_next() {
        let (symbol, size) = (code.symbol as usize, code.symbol as u32 % 16);
        if std::mem::replace(&mut seen[symbol], true) {
            return Err(code.symbol);
        }
        if size <= largest {
            entries[symbol] = [code.bits << size, code.length + size];
        }
    }
    Ok(entries)
}

/// Fills `entries`, which are the symbols of `spec` in order.
fn place_plain(
    entries: &mut [Entry],
    spec: &HuffmanSpec,
    largest: u32,
    strict: bool,
) -> Result<(), Error> {
    const LARGEST_AT_8_BITS: u32 = 10;
    /// Built by the compiler, to spare small images the work.
    static STANDARD: [Result<[Entry; 256], u8>; 2] = [
        plain_entries(&STANDARD_AC[0], LARGEST_AT_8_BITS, false),
        plain_entries(&STANDARD_AC[1], LARGEST_AT_8_BITS, false),
    ];
    let made = match STANDARD_AC.iter().position(|standard| standard == spec) {
        // At that precision they lack no symbol, so `strict` changes nothing.
        Some(number) if largest == LARGEST_AT_8_BITS => &STANDARD[number],
        _ => &plain_entries(spec, largest, strict),
    };
    entries.copy_from_slice(made.as_ref().map_err(|&symbol| Error::HuffmanSymbol(symbol))?);
    Ok(())
}

fn place_others(
    codebook: &mut [Entry],
    spec: &HuffmanSpec,
    wanted: (usize, u8),
    alphabet: &Alphabet,
    strict: bool,
) -> Result<(), Error> {
    let mut codes = [[0; 2]; 256];
    for code in spec.codes(16) {
        if std::mem::replace(
            &mut codes[usize::from(code.symbol)],
            [code.bits as u16, code.length as u16],
        ) != [0; 2]
        {
            return Err(Error::HuffmanSymbol(code.symbol));
        }
    }
    alphabet.for_each(|token, meaning| {
        if let Meaning::Coded { table, symbol, extra_bits, marked } = meaning
            && table == wanted
        {
            let [bits, length] = match codes[usize::from(symbol)].map(u32::from) {
                [_, 0] => missing(symbol, extra_bits, strict),
                [bits, length] => [bits << extra_bits, length + extra_bits],
            };
            codebook[usize::from(token)] = [bits ^ u32::from(marked) << extra_bits, length];
        }
    });
    Ok(())
}
