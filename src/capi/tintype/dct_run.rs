//! What both DCT filters do to run an image in pieces.

use super::enums::*;
use super::failure::{Failure, Result};
use super::pointers::Out;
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

impl<F> Run<F> {
    /// Does what cannot be done in the middle of an image. If that succeeds, the last image is
    /// dropped, so that the next starts with the settings as they now are.
    pub(super) fn between_images(&mut self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        if self.busy {
            return Err(Failure::State("an image is under way: finish it, or reset the object"));
        }
        work().inspect(|()| self.filter = None)
    }

    /// Each buffer comes with the place for how much of it was used.
    pub(super) fn process(
        &mut self,
        (input, consumed): (Result<&[u8]>, Out<usize>),
        (output, produced): (Result<&mut [u8]>, Out<usize>),
        start: impl FnOnce() -> std::result::Result<F, Error>,
        process: impl FnOnce(&mut F, &mut &[u8], &mut &mut [u8]) -> std::result::Result<Status, Error>,
    ) -> Result<tintype_status> {
        consumed.store(0);
        produced.store(0);
        let (mut input, mut output) = (input?, output?);
        let (input_size, output_size) = (input.len(), output.len());
        let filter = match &mut self.filter {
            Some(filter) => filter,
            none => none.insert(start()?),
        };
        let outcome = process(filter, &mut input, &mut output);
        self.busy = matches!(outcome, Ok(Status::NeedInput | Status::NeedOutput));
        consumed.store(input_size - input.len());
        produced.store(output_size - output.len());
        Ok(match outcome? {
            Status::Done => TINTYPE_OK,
            Status::NeedInput => TINTYPE_NEED_INPUT,
            Status::NeedOutput => TINTYPE_NEED_OUTPUT,
        })
    }
}
