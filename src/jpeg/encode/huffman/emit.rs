//! From tokens to bytes.

use super::Tokens;
use super::codebook::Codebook;
use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::dsp::Tier;
use crate::dsp::packing::{self, PACKED_TOKENS, Packed, Packer};
use crate::jpeg::Error;
use crate::jpeg::encode::sink::Sink;
use crate::jpeg::marker::RST0;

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
        Tokens { mut symbols, mut extras }: Tokens,
        out: &mut Sink,
    ) -> Result<(), Error> {
        while !symbols.is_empty() {
            let count = symbols.len().min(PACKED_TOKENS);
            let tokens = [&symbols[..count], &extras[..count]];
            let mut done =
                packing::pack(tier, codebook.codes(), tokens, &mut self.packer, &mut self.packed);
            out.put_stuffed(tier, self.packer.take_bytes(&self.packed));
            if done < count {
                codebook.expect_restart(symbols[done])?;
                self.restart(tier, out);
                done += 1;
            }
            (symbols, extras) = (&symbols[done..], &extras[done..]);
        }
        Ok(())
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
