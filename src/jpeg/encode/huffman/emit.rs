//! From tokens to bytes.

use super::Tokens;
use super::alphabet::Alphabet;
use super::codebook::{self, Entry, IS_MISSING, IS_RESTART, IS_TOO_LARGE};
use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::encode::sink::Sink;
use crate::jpeg::marker::RST0;
use crate::jpeg::script::ScanSpec;

/// Tokens are packed this many at a time, before their bytes are stuffed.
const PACKED_TOKENS: usize = 512;
/// A power of two with room for those, so that a mask takes the place of a bounds check.
const PACKED_BYTES: usize = 4 * PACKED_TOKENS;
/// The most bits that fit beside a partial byte.
const MOST_BITS: u32 = 56;

type Packed = [u8; PACKED_BYTES + 8];

pub(in crate::jpeg::encode) struct Emitter {
    codebook: Vec<Entry>,
    packed: Box<Packed>,
    packer: Packer,
    restarts: u8,
}

recycle!(Emitter: codebook, packed);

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
    pub(in crate::jpeg::encode) fn new(spares: &mut Spares) -> Result<Self, OutOfMemory> {
        Ok(Self {
            codebook: spares.oldest(),
            packed: spares.zeroed_box()?,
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
        self.restarts = 0;
        codebook::build(&mut self.codebook, plan, scan, alphabet)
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
