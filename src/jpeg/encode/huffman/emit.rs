//! From tokens to bytes.

use super::Tokens;
use super::alphabet::{self, Alphabet, Meaning, RESTART};
use crate::buffer::{self, OutOfMemory};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::encode::sink::Sink;
use crate::jpeg::marker::RST0;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::DC;

/// Tokens are packed this many at a time, before their bytes are stuffed.
const PACKED_TOKENS: usize = 1024;
/// A power of two with room for those, so that a mask takes the place of a bounds check.
const PACKED_BYTES: usize = 4 * PACKED_TOKENS;
/// The most bits that fit beside a partial byte.
const MOST_BITS: u32 = 56;

/// Lengths that no code has. They make a group too long, so the common path need not look for them.
const IS_RESTART: u32 = 64;
const IS_TOO_LARGE: u32 = 65;
const IS_MISSING: u32 = 66;

/// For each token, its code shifted past its further bits, and the length of both.
type Codebook = [[u32; 2]; alphabet::SIZE];
type Packed = [u8; PACKED_BYTES + 8];

pub(in crate::jpeg::encode) struct Emitter {
    codebook: Box<Codebook>,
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
            codebook: buffer::zeroed_box()?,
            packed: buffer::zeroed_box()?,
            packer: Packer::default(),
            restarts: 0,
        })
    }

    pub(in crate::jpeg::encode) fn start_scan(
        &mut self,
        plan: &Plan,
        scan: &ScanSpec,
        alphabet: &Alphabet,
    ) -> Result<(), Error> {
        // For each table and symbol, `code << 8 | length`.
        let (mut codes, mut done) = ([[[0; 256]; 4]; 2], [[false; 4]; 2]);
        for (class, number) in plan.tables_of(scan) {
            let (spec, number) = (plan.tables.huffman(class, number)?, usize::from(number));
            if std::mem::replace(&mut done[class][number], true) {
                continue;
            }
            spec.check(if class == DC {
                15 + u8::from(plan.frame.is_lossless())
            } else {
                u8::MAX
            })?;
            let mut repeated = None;
            spec.for_each_code(16, |code| {
                if std::mem::replace(
                    &mut codes[class][number][usize::from(code.symbol)],
                    code.bits << 8 | code.length,
                ) != 0
                {
                    repeated = Some(code.symbol);
                }
            });
            repeated.map_or(Ok(()), |symbol| Err(Error::HuffmanSymbol(symbol)))?;
        }
        alphabet.for_each(|token, meaning| {
            self.codebook[usize::from(token) % alphabet::SIZE] = match meaning {
                Meaning::Coded { table: (class, number), symbol, extra_bits, marked } => {
                    match codes[class % 2][usize::from(number % 4)][usize::from(symbol)] {
                        0 if plan.strict => [symbol.into(), IS_MISSING],
                        code => [
                            (code >> 8 ^ u32::from(marked)) << extra_bits,
                            (code & 0xFF) + extra_bits,
                        ],
                    }
                }
                Meaning::Bare { extra_bits } => [0, extra_bits],
                Meaning::TooLarge(size) => [size.into(), IS_TOO_LARGE],
            };
        });
        self.codebook[usize::from(RESTART)] = [0, IS_RESTART];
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
        let (codebook, packed) = (&*self.codebook, &mut *self.packed);
        let (mut packer, mut done) = (self.packer, 0);
        for (symbols, extras) in symbols.as_chunks::<4>().0.iter().zip(extras.as_chunks::<4>().0) {
            let token = |index: usize| {
                let [code, length] = codebook[usize::from(symbols[index]) % alphabet::SIZE];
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
        match self.codebook[usize::from(symbol) % alphabet::SIZE] {
            [_, IS_RESTART] => {
                self.finish(tier, out);
                out.marker(RST0 + self.restarts);
                self.restarts = (self.restarts + 1) % 8;
            }
            [size, IS_TOO_LARGE] => return Err(Error::CoefficientSize(size as u8)),
            [symbol, IS_MISSING] => return Err(Error::MissingHuffmanCode(symbol as u8)),
            [code, length] => {
                self.packer.put(&mut self.packed, (code ^ u32::from(extra)).into(), length)
            }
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
