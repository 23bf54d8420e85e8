//! From tokens to bytes.

use super::Tokens;
use super::alphabet::{Alphabet, Meaning};
use crate::buffer::{self, OutOfMemory};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::encode::sink::Sink;
use crate::jpeg::marker::RST0;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{AC, DC, HuffmanSpec};

/// Tokens are packed this many at a time, before their bytes are stuffed.
const PACKED_TOKENS: usize = 1024;
/// A power of two with room for those, so that a mask takes the place of a bounds check.
const PACKED_BYTES: usize = 4 * PACKED_TOKENS;
/// The most bits that fit beside a partial byte.
const MOST_BITS: u32 = 56;

/// Lengths that no code has. They make a group too long, so the common path need not look for them.
/// The low byte has the size or the symbol at fault.
const IS_RESTART: u32 = 0x100;
const IS_TOO_LARGE: u32 = 0x200;
const IS_MISSING: u32 = 0x300;

type Packed = [u8; PACKED_BYTES + 8];

pub(in crate::jpeg::encode) struct Emitter {
    /// For each token, its code shifted past its further bits, and the length of both.
    codebook: Vec<[u32; 2]>,
    packed: Box<Packed>,
    packer: Packer,
    restarts: u8,
}

/// The low `count` bits of `word` belong at byte `at`.
#[derive(Clone, Copy, Default)]
struct Packer {
    word: u64,
    count: u32,
    at: usize,
}

impl Packer {
    #[inline(always)]
    fn put(&mut self, packed: &mut Packed, bits: u64, length: u32) {
        (self.word, self.count) = (self.word.wrapping_shl(length) | bits, self.count + length);
        let bytes = self.word.wrapping_shl(self.count.wrapping_neg()).to_be_bytes();
        packed[self.at % PACKED_BYTES..][..8].copy_from_slice(&bytes);
        (self.at, self.count) = (self.at + self.count as usize / 8, self.count % 8);
    }
}

impl Emitter {
    pub(in crate::jpeg::encode) fn new() -> Result<Self, OutOfMemory> {
        Ok(Self {
            codebook: Vec::new(),
            packed: buffer::zeroed_box()?,
            packer: Packer::default(),
            restarts: 0,
        })
    }

    pub(in crate::jpeg::encode) fn start_scan(
        &mut self,
        tier: Tier,
        plan: &Plan,
        scan: &ScanSpec,
        alphabet: &Alphabet,
    ) -> Result<(), Error> {
        self.codebook.clear();
        buffer::reserve(&mut self.codebook, alphabet.size())?;
        self.codebook.resize(alphabet.size(), [0, IS_RESTART]);
        // libjpeg leaves out a code that is missing, and writes the rest.
        let entry = |symbol: u8, code: u32, extra_bits: u32| match code {
            0 if plan.strict => [0, IS_MISSING | u32::from(symbol)],
            _ => [code >> 8 << extra_bits, (code & 0xFF) + extra_bits],
        };
        let mut done = [[false; 4]; 2];
        for (class, number) in plan.tables_of(scan) {
            let spec = plan.tables.huffman(class, number)?;
            if std::mem::replace(&mut done[class][usize::from(number)], true) {
                continue;
            }
            let codes = codes_by_symbol(
                spec,
                if class == DC { 15 + u8::from(plan.frame.is_lossless()) } else { u8::MAX },
            )?;
            for (first, _) in
                alphabet.plain_ac_slots().filter(|&(_, own)| (AC, own) == (class, number))
            {
                let (entries, largest) =
                    (&mut self.codebook[first..][..256], alphabet.largest_ac().into());
                tier.compile_for(
                    #[inline(always)]
                    || {
                        for (symbol, (slot, code)) in
                            (0..256_u32).zip(entries.iter_mut().zip(codes))
                        {
                            let size = symbol % 16;
                            *slot = if size > largest {
                                [0, IS_TOO_LARGE | size]
                            } else {
                                entry(symbol as u8, code, size)
                            };
                        }
                    },
                );
            }
            alphabet.for_each(|token, meaning| {
                if let Meaning::Coded { table, symbol, extra_bits, marked } = meaning
                    && table == (class, number)
                {
                    let [code, length] = entry(symbol, codes[usize::from(symbol)], extra_bits);
                    self.codebook[usize::from(token)] =
                        [code ^ u32::from(marked) << extra_bits, length];
                }
            });
        }
        alphabet.for_each(|token, meaning| match meaning {
            Meaning::Bare { extra_bits } => self.codebook[usize::from(token)] = [0, extra_bits],
            Meaning::TooLarge(size) => {
                self.codebook[usize::from(token)] = [0, IS_TOO_LARGE | u32::from(size)]
            }
            Meaning::Coded { .. } => {}
        });
        self.restarts = 0;
        Ok(())
    }

    pub(in crate::jpeg::encode) fn emit(
        &mut self,
        tier: Tier,
        tokens: Tokens,
        out: &mut Sink,
    ) -> Result<(), Error> {
        for (symbols, extras) in
            tokens.symbols.chunks(PACKED_TOKENS).zip(tokens.extras.chunks(PACKED_TOKENS))
        {
            let mut next = 0;
            while next < symbols.len() {
                next += tier.compile_for(
                    #[inline(always)]
                    || self.pack_groups(&symbols[next..], &extras[next..]),
                );
                let single = next..symbols.len().min(next + 4);
                for (&symbol, &extra) in symbols[single.clone()].iter().zip(&extras[single.clone()])
                {
                    self.pack_one(tier, symbol, extra, out)?;
                }
                next = single.end;
            }
            self.flush(tier, out);
        }
        Ok(())
    }

    /// Packs four tokens at a time while they fit in a word, and counts them.
    #[inline(always)]
    fn pack_groups(&mut self, symbols: &[u16], extras: &[u16]) -> usize {
        let (codebook, packed) = (&self.codebook[..], &mut *self.packed);
        let Some(mask) = codebook.len().checked_sub(1) else { return 0 };
        let (mut packer, mut done) = (self.packer, 0);
        for (symbols, extras) in symbols.as_chunks::<4>().0.iter().zip(extras.as_chunks::<4>().0) {
            let token = |index: usize| {
                let [code, length] = codebook[usize::from(symbols[index]) & mask];
                (u64::from(code ^ u32::from(extras[index])), length)
            };
            let join = |(first, before): (u64, u32), (second, length): (u64, u32)| {
                (first.wrapping_shl(length) | second, before + length)
            };
            let (bits, length) = join(join(token(0), token(1)), join(token(2), token(3)));
            if length > MOST_BITS {
                break;
            }
            packer.put(packed, bits, length);
            done += 4;
        }
        self.packer = packer;
        done
    }

    fn pack_one(
        &mut self,
        tier: Tier,
        symbol: u16,
        extra: u16,
        out: &mut Sink,
    ) -> Result<(), Error> {
        let [code, length] = self.codebook[usize::from(symbol) & (self.codebook.len() - 1)];
        match length & !0xFF {
            IS_RESTART => {
                self.finish(tier, out);
                out.marker(RST0 + self.restarts);
                self.restarts = (self.restarts + 1) % 8;
            }
            IS_TOO_LARGE => return Err(Error::CoefficientSize(length as u8)),
            IS_MISSING => return Err(Error::MissingHuffmanCode(length as u8)),
            _ => self.packer.put(&mut self.packed, (code ^ u32::from(extra)).into(), length),
        }
        Ok(())
    }

    fn flush(&mut self, tier: Tier, out: &mut Sink) {
        out.put_stuffed(tier, &self.packed[..std::mem::take(&mut self.packer.at)]);
    }

    /// Fills the last byte of a segment with ones (B.1.1.5).
    pub(in crate::jpeg::encode) fn finish(&mut self, tier: Tier, out: &mut Sink) {
        self.packer.put(&mut self.packed, 0x7F, 7);
        self.packer.count = 0;
        self.flush(tier, out);
    }
}

/// For each symbol of a table whose symbols go up to `largest`, `code << 8 | length`, or 0.
fn codes_by_symbol(spec: &HuffmanSpec, largest: u8) -> Result<[u32; 256], Error> {
    spec.check(largest)?;
    let (mut codes, mut repeated) = ([0; 256], None);
    spec.codes(16).for_each(|code| {
        if std::mem::replace(&mut codes[usize::from(code.symbol)], code.bits << 8 | code.length)
            != 0
        {
            repeated = Some(code.symbol);
        }
    });
    repeated.map_or(Ok(codes), |symbol| Err(Error::HuffmanSymbol(symbol)))
}
