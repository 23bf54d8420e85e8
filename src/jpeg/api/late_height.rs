//! Finding the DNL segment of a frame whose header lacks its height (T.81 B.2.5).
//!
//! Scanners write such files. The first scan is held until its end shows the height, and only then
//! decoded, so the rest of the decoder always knows the size.

use crate::buffer;
use crate::jpeg::Error;
use crate::jpeg::marker::{DNL, RST0, RST7};

#[derive(Default)]
pub(super) struct HeldScan {
    bytes: Vec<u8>,
    /// Where the scan's closing marker ends, once it has come.
    marker_end: Option<usize>,
    decoded: usize,
}

impl HeldScan {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        (self.marker_end, self.decoded) = (None, 0);
    }

    /// Holds input up to the end of the DNL segment. Gives its height, 0 if another marker ends
    /// the scan, or None if more input is needed.
    pub(super) fn find_height(
        &mut self,
        input: &mut &[u8],
        limit: u64,
    ) -> Result<Option<u16>, Error> {
        if self.marker_end.is_none() {
            let mut after_ff = self.bytes.last() == Some(&0xFF);
            let ends_scan = |&byte: &u8| {
                std::mem::replace(&mut after_ff, byte == 0xFF)
                    && !matches!(byte, 0 | 0xFF | RST0..=RST7)
            };
            let found = input.iter().position(ends_scan);
            self.hold(input, found.map_or(input.len(), |at| at + 1), limit)?;
            self.marker_end = found.map(|_| self.bytes.len());
        }
        let Some(end) = self.marker_end else { return Ok(None) };
        if self.bytes[end - 1] != DNL {
            return Ok(Some(0));
        }
        self.hold(input, input.len().min(end + 4 - self.bytes.len()), limit)?;
        Ok(self.bytes[end..]
            .first_chunk()
            .map(|&[_, _, high, low]| u16::from_be_bytes([high, low])))
    }

    fn hold(&mut self, input: &mut &[u8], count: usize, limit: u64) -> Result<(), Error> {
        let bytes = (self.bytes.len() + count) as u64;
        if bytes > limit {
            return Err(Error::MemoryLimit { bytes, limit });
        }
        buffer::extend(&mut self.bytes, &input[..count])?;
        *input = &input[count..];
        Ok(())
    }

    /// Runs `step` on what is held, or once that is used up on `input`. Also says whether `input`
    /// was the one.
    pub(super) fn feed<R>(
        &mut self,
        input: &mut &[u8],
        step: impl FnOnce(&mut &[u8]) -> R,
    ) -> (R, bool) {
        let mut held = &self.bytes[self.decoded..];
        if held.is_empty() {
            return (step(input), true);
        }
        let result = step(&mut held);
        self.decoded = self.bytes.len() - held.len();
        (result, false)
    }
}
