//! The bits of each token of a scan.

use super::alphabet::{Alphabet, Meaning};
use crate::buffer::{self, OutOfMemory, Spares, recycle};
use crate::dsp::packing::{self, Codes, Entry, Page};
use crate::dsp::tokens::{HEAD, SLOT_SHIFT};
use crate::dsp::{Tier, table};
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{AC, DC, HuffmanSpec, STANDARD_AC, STANDARD_DC};
use crate::jpeg::{Error, Process};

/// Lengths that no code has. They make a group too long, so the common path need not look for them.
/// The low byte has the size or the symbol at fault.
const IS_RESTART: u32 = 0x100;
const IS_TOO_LARGE: u32 = 0x200;
const IS_MISSING: u32 = 0x300;

pub(in crate::jpeg::encode) struct Codebook {
    entries: Vec<Entry>,
    pages: Vec<Page>,
    /// If not 0, the codes are instead so many of the standard ones.
    standard: usize,
}

recycle!(Codebook: entries, pages);

impl Codebook {
    pub(in crate::jpeg::encode) fn new(spares: &mut Spares) -> Self {
        Self { entries: spares.latest(), pages: spares.latest(), standard: 0 }
    }

    pub(in crate::jpeg::encode) fn start_scan(
        &mut self,
        tier: Tier,
        plan: &Plan,
        scan: &ScanSpec,
        alphabet: &Alphabet,
    ) -> Result<(), Error> {
        self.standard = if is_standard(plan, alphabet) { alphabet.size() } else { 0 };
        if self.standard > 0 {
            return Ok(());
        }
        build(&mut self.entries, plan, scan, alphabet)?;
        let count = packing::page_count(tier, self.entries.len());
        self.pages.clear();
        buffer::reserve(&mut self.pages, count)?;
        self.pages.resize(count, [[0; _]; _]);
        packing::paginate(tier, &self.entries, &mut self.pages);
        Ok(())
    }

    pub(super) fn copy_from(&mut self, other: &Self) -> Result<(), OutOfMemory> {
        self.entries.clear();
        self.pages.clear();
        self.standard = other.standard;
        buffer::extend(&mut self.entries, &other.entries)?;
        buffer::extend(&mut self.pages, &other.pages)
    }

    pub(super) fn codes(&self) -> Codes<'_> {
        match self.standard {
            0 => Codes { entries: &self.entries, pages: &self.pages },
            count => Codes { entries: &STANDARD[..count], pages: &STANDARD_PAGES[..count / 128] },
        }
    }

    /// What is wrong with a token that has no code, unless it is a restart marker.
    pub(super) fn expect_restart(&self, token: u16) -> Result<(), Error> {
        let entries = self.codes().entries;
        let [_, length] = entries[usize::from(token) & (entries.len() - 1)];
        match length & !0xFF {
            IS_TOO_LARGE => Err(Error::CoefficientSize(length as u8)),
            IS_MISSING => Err(Error::MissingHuffmanCode(length as u8)),
            _ => Ok(()),
        }
    }
}

/// The entries of an 8-bit sequential scan whose two slots have the standard tables. The compiler
/// builds them, to spare small images the work. They have a code for every token that can occur.
static STANDARD: [Entry; 2 << SLOT_SHIFT] = {
    const fn entries(spec: &HuffmanSpec, largest: u32) -> [Entry; 256] {
        match plain_entries(spec, largest, false) {
            Ok(entries) => entries,
            Err(_) => panic!("no standard table has a symbol twice"),
        }
    }
    let ac = table!([[Entry; 256]; 2], |slot| entries(&STANDARD_AC[slot], 10));
    let dc = table!([[Entry; 256]; 2], |slot| entries(&STANDARD_DC[slot], 11));
    table!([Entry; 2 << SLOT_SHIFT], |token| match (token as u16 & HEAD, token % 256) {
        (0, symbol) => ac[token >> SLOT_SHIFT][symbol],
        (_, size @ ..16) => dc[token >> SLOT_SHIFT][size],
        _ => [0, IS_RESTART],
    })
};

static STANDARD_PAGES: [Page; 8] = table!([Page; 8], |page| {
    table!([[u8; 128]; 3], |byte| {
        table!([u8; 128], |index| packing::page_bytes(STANDARD[128 * page + index])[byte])
    })
});

fn is_standard(plan: &Plan, alphabet: &Alphabet) -> bool {
    let has = |class, number, standard: &[HuffmanSpec; 2], slot| matches!(plan.tables.huffman(class, number), Ok(own) if Some(own) == standard.get(slot));
    plan.frame.process == Process::Sequential
        && plan.frame.precision == 8
        && (0..).zip(alphabet.slots()).all(|(slot, &(dc, ac))| {
            has(DC, dc, &STANDARD_DC, slot) && has(AC, ac, &STANDARD_AC, slot)
        })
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
            let entries = plain_entries(spec, alphabet.largest_ac().into(), plan.strict);
            codebook[first..][..256].copy_from_slice(&entries.map_err(Error::HuffmanSymbol)?);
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
