//! From tokens to bytes.

use super::batch::Tokens;
use super::codebook::Codebook;
use crate::buffer::{self, OutOfMemory, Spares, recycle};
use crate::dsp::Tier;
use crate::dsp::packing::{self, PACKED_TOKENS, Packed, Packer};
use crate::jpeg::Error;
use crate::jpeg::encode::sink::Sink;
use crate::jpeg::marker::RST0;
use crate::workers;

pub(in crate::jpeg::encode) struct Emitter {
    packed: Box<Packed>,
    packer: Packer,
    restarts: u8,
}

recycle!(Emitter: packed);

impl Emitter {
    pub(in crate::jpeg::encode) fn new(spares: &mut Spares) -> Result<Self, OutOfMemory> {
        Ok(Self { packed: spares.zeroed_box()?, packer: Packer::default(), restarts: 0 })
    }

    pub(in crate::jpeg::encode) fn emit(
        &mut self,
        tier: Tier,
        codebook: &Codebook,
        tokens: Tokens,
        out: &mut Sink,
    ) -> Result<(), Error> {
        self.pack(tier, codebook, tokens, |emitter, restarts| {
            emitter.flush(tier, out);
            if restarts {
                emitter.restart(tier, out);
            }
            Ok(())
        })
    }

    /// Packs a few tokens at a time. `take` then takes the bytes, and learns whether a restart marker
    /// follows.
    #[inline]
    fn pack(
        &mut self,
        tier: Tier,
        codebook: &Codebook,
        Tokens { mut symbols, mut extras }: Tokens,
        mut take: impl FnMut(&mut Self, bool) -> Result<(), OutOfMemory>,
    ) -> Result<(), Error> {
        while !symbols.is_empty() {
            let count = symbols.len().min(PACKED_TOKENS);
            let tokens = [&symbols[..count], &extras[..count]];
            let done =
                packing::pack(tier, codebook.codes(), tokens, &mut self.packer, &mut self.packed);
            let restarts = tokens[0].get(done).map(|&token| codebook.expect_restart(token));
            take(self, matches!(restarts, Some(Ok(()))))?;
            let next = done + usize::from(restarts.transpose()?.is_some());
            (symbols, extras) = (&symbols[next..], &extras[next..]);
        }
        Ok(())
    }

    /// Does what [`Emitter::emit`] would have done with the tokens of `draft`, and empties that.
    pub(in crate::jpeg::encode) fn splice(
        &mut self,
        tier: Tier,
        draft: &mut Draft,
        out: &mut Sink,
    ) {
        workers::take_over(&mut draft.bytes);
        let (last, mut start) = ((draft.bytes.len(), draft.emitter.packer.take_rest()), 0);
        for (index, &(end, (bits, count))) in draft.restarts.iter().chain([&last]).enumerate() {
            if index > 0 {
                self.restart(tier, out);
            }
            for bytes in draft.bytes[start..end].chunks(packing::PACKED_BYTES) {
                self.packer.put_bytes(tier, &mut self.packed, bytes);
                self.flush(tier, out);
            }
            self.packer.put(&mut self.packed, bits.into(), count.into());
            self.flush(tier, out);
            start = end;
        }
        draft.bytes.clear();
        draft.restarts.clear();
    }

    fn flush(&mut self, tier: Tier, out: &mut Sink) {
        out.put_stuffed(tier, self.packer.take_bytes(&self.packed));
    }

    fn restart(&mut self, tier: Tier, out: &mut Sink) {
        let number = self.restarts;
        self.finish(tier, out);
        out.marker(RST0 + number);
        self.restarts = (number + 1) % 8;
    }

    /// Fills the last byte of a scan with ones (B.1.1.5).
    pub(in crate::jpeg::encode) fn finish(&mut self, tier: Tier, out: &mut Sink) {
        if let (bits, count @ 1..) = self.packer.take_rest() {
            out.put_stuffed(tier, &[bits << (8 - count) | u8::MAX >> count]);
        }
        self.restarts = 0;
    }
}

/// The bits of tokens whose place in a byte is not yet known, so they are not stuffed.
pub(in crate::jpeg::encode) struct Draft {
    codebook: Codebook,
    emitter: Emitter,
    bytes: Vec<u8>,
    /// Before each restart marker: where the whole bytes end, and the bits after them.
    restarts: Vec<(usize, (u8, u8))>,
}

impl Draft {
    pub(in crate::jpeg::encode) fn new() -> Result<Self, OutOfMemory> {
        let spares = &mut Spares::default();
        let (codebook, emitter) = (Codebook::new(spares), Emitter::new(spares)?);
        Ok(Self { codebook, emitter, bytes: Vec::new(), restarts: Vec::new() })
    }

    pub(in crate::jpeg::encode) fn use_codes(
        &mut self,
        codebook: &Codebook,
    ) -> Result<(), OutOfMemory> {
        self.codebook.copy_from(codebook)
    }

    pub(in crate::jpeg::encode) fn add(&mut self, tier: Tier, tokens: Tokens) -> Result<(), Error> {
        self.emitter.pack(tier, &self.codebook, tokens, |emitter, restarts| {
            buffer::extend(&mut self.bytes, emitter.packer.take_bytes(&emitter.packed))?;
            if restarts {
                buffer::push(&mut self.restarts, (self.bytes.len(), emitter.packer.take_rest()))?;
            }
            Ok(())
        })
    }
}
