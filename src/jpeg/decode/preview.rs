//! A look at the bytes that will follow the input, for a source whose buffer is too small to divide.

#[cfg(feature = "capi")]
use crate::buffer;

/// It only feeds guesses, so nothing goes wrong if it is mistaken.
#[derive(Default)]
pub(crate) struct Preview {
    bytes: Vec<u8>,
    /// The bytes before this one have since come as input.
    start: usize,
    #[cfg(feature = "capi")]
    is_last: bool,
}

impl Preview {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// Says that `count` more bytes have come as input. Then, if fewer than `wanted` are left, has
    /// `read` fill a buffer with those that lie so far after the input, and count them.
    #[cfg(feature = "capi")]
    pub(crate) fn advance(
        &mut self,
        count: usize,
        wanted: usize,
        read: impl FnOnce(usize, &mut [u8]) -> usize,
    ) {
        self.start = self.bytes.len().min(self.start + count);
        let kept = self.bytes().len();
        if kept < wanted && !self.is_last {
            self.bytes.drain(..std::mem::take(&mut self.start));
            self.is_last = buffer::reserve(&mut self.bytes, 2 * wanted - kept).is_err() || {
                self.bytes.resize(2 * wanted, 0);
                let len = kept + read(kept, &mut self.bytes[kept..]);
                self.bytes.truncate(len);
                len < 2 * wanted
            };
        }
    }
}
