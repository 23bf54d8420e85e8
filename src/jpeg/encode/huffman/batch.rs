//! Tokens on their way from a tokenizer to whatever counts or emits them.

use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::dsp::tokens::{LIST_LEN, LIST_ROOM};

#[derive(Clone, Copy)]
pub(in crate::jpeg::encode) struct Tokens<'a> {
    pub(in crate::jpeg::encode) symbols: &'a [u16],
    pub(in crate::jpeg::encode) extras: &'a [u16],
}

/// The batch of tokens being made. All scans share it.
pub(in crate::jpeg::encode) struct Batch {
    pub(super) values: Box<[i16; LIST_ROOM]>,
    pub(super) tags: Box<[u8; LIST_ROOM]>,
    pub(super) symbols: Box<[u16; LIST_ROOM]>,
    pub(super) extras: Box<[u16; LIST_ROOM]>,
    pub(super) len: usize,
}

recycle!(Batch: values, tags, symbols, extras);

impl Batch {
    pub(in crate::jpeg::encode) fn new(spares: &mut Spares) -> Result<Self, OutOfMemory> {
        Ok(Self {
            values: spares.zeroed_box()?,
            tags: spares.zeroed_box()?,
            symbols: spares.zeroed_box()?,
            extras: spares.zeroed_box()?,
            len: 0,
        })
    }

    pub(super) fn is_full(&self) -> bool {
        self.len >= LIST_LEN
    }

    #[inline(always)]
    pub(super) fn push(&mut self, symbol: u16, extra: u16) {
        (self.symbols[self.len], self.extras[self.len]) = (symbol, extra);
        self.len += 1;
    }
}
