//! What both DCT filters do to run an image in pieces.

use super::arguments::{slice, slice_mut, store};
use super::enums::*;
use super::failure::{Failure, Result};
use crate::dct_filter::{Error, Status};

/// The filter of the current image, if there is one.
pub(super) struct Run<F> {
    pub(super) filter: Option<F>,
    /// It has started, and has neither finished nor failed.
    busy: bool,
}

impl<F> Default for Run<F> {
    fn default() -> Self {
        Self { filter: None, busy: false }
    }
}

/// A buffer, its size, and where to say how much of it was used.
pub(super) type Buffer<Pointer> = (Pointer, usize, *mut usize);

impl<F> Run<F> {
    /// Drops the last image, so that the settings may change for the next.
    pub(super) fn require_idle(&mut self) -> Result<()> {
        if self.busy {
            return Err(Failure::State("an image is under way: finish it, or reset the object"));
        }
        self.filter = None;
        Ok(())
    }

    /// # Safety
    /// Each buffer holds its size, they do not overlap, and each count is null or writable.
    pub(super) unsafe fn process(
        &mut self,
        (input, input_size, consumed): Buffer<*const u8>,
        (output, output_size, produced): Buffer<*mut u8>,
        start: impl FnOnce() -> std::result::Result<F, Error>,
        process: impl FnOnce(&mut F, &mut &[u8], &mut &mut [u8]) -> std::result::Result<Status, Error>,
    ) -> Result<tintype_status> {
        // SAFETY: the caller's promise.
        let (mut input, mut output) = unsafe {
            store(consumed, 0);
            store(produced, 0);
            (slice("input", input, input_size)?, slice_mut("output", output, output_size)?)
        };
        let filter = match &mut self.filter {
            Some(filter) => filter,
            none => none.insert(start()?),
        };
        let outcome = process(filter, &mut input, &mut output);
        self.busy = matches!(outcome, Ok(Status::NeedInput | Status::NeedOutput));
        // SAFETY: the caller's promise.
        unsafe {
            store(consumed, input_size - input.len());
            store(produced, output_size - output.len());
        }
        Ok(match outcome? {
            Status::Done => TINTYPE_OK,
            Status::NeedInput => TINTYPE_NEED_INPUT,
            Status::NeedOutput => TINTYPE_NEED_OUTPUT,
        })
    }
}
