//! Feeding the core from the source manager, and acting on why it stops.

use std::ffi::{c_int, c_long, c_uint};

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::jpeg::Error;
use crate::jpeg::decode::{Halt, Metadata, Policy, Progress, Step};

impl Handle {
    /// Repeats `step` until it succeeds, and delivers its notices. None if the source suspends.
    pub(super) fn drive<R: Copy>(
        self,
        mut step: impl FnMut(&mut View, &mut &[u8]) -> Step<R>,
    ) -> Outcome<Option<R>> {
        loop {
            // The result stays outside the closure's own, which is slow to pass through `catch_unwind`.
            let mut result = Err(Halt::Notices);
            self.with(|view| result = view.feed(&mut step))?;
            self.deliver_notices()?;
            let cinfo = self.cinfo;
            let resumed = match result {
                Ok(value) => return Ok(Some(value)),
                Err(Halt::Notices) => true,
                Err(Halt::NeedInput) => self.fill()?,
                Err(Halt::Skip(count)) => {
                    // SAFETY: the rule of the type.
                    unsafe { callback::skip_input_data(cinfo, count as c_long) }.map(|()| true)?
                }
                Err(Halt::Segment(marker)) => self.delegate(marker)?,
                Err(Halt::Resync(expected)) => {
                    // SAFETY: the rule of the type.
                    let recovered = unsafe { callback::resync_to_restart(cinfo, expected.into()) }?;
                    recovered
                        && self
                            .with(|view| view.decoder.stream.resume_after_resync())
                            .map(|()| true)?
                }
                Err(Halt::Failed(error @ Error::TooLarge { .. })) => {
                    self.refuse_size(error).map(|()| true)?
                }
                Err(Halt::Height) => return Err(self.fail(JERR_EMPTY_IMAGE, &[])),
                Err(Halt::Failed(error)) => return Err(self.report(error)),
            };
            if !resumed {
                return Ok(None);
            }
        }
    }

    pub(super) fn fill(self) -> Outcome<bool> {
        // SAFETY: the rule of the type. A manager that has just been called is still there or null.
        let empty = unsafe {
            if !callback::fill_input_buffer(self.cinfo)? {
                return Ok(false);
            }
            (*self.cinfo).src.as_ref().is_none_or(|source| {
                source.bytes_in_buffer == 0 || source.next_input_byte.is_null()
            })
        };
        // Asking again might never end.
        if empty { Err(self.fail(JERR_INPUT_EOF, &[])) } else { Ok(true) }
    }

    fn delegate(self, marker: u8) -> Outcome<bool> {
        let processor =
            self.with(|view| Metadata::index_of(marker).and_then(|index| view.processors[index]))?;
        // SAFETY: the rule of the type.
        let done = unsafe { callback::process_marker(self.cinfo, processor) }?;
        if done {
            self.with(|view| view.info.unread_marker = 0)?;
        }
        Ok(done)
    }

    /// poppler's `error_exit` corrects the size and returns, and expects decoding to go on.
    fn refuse_size(self, error: Error) -> Outcome<()> {
        let failed = self.report(error);
        // SAFETY: the struct is the client's, so it outlives even a `jpeg_destroy` in `error_exit`.
        let corrected = unsafe {
            let info = &*self.cinfo;
            !info.mem.is_null()
                && info.global_state == DSTATE_INHEADER
                && info.image_width.max(info.image_height) <= JPEG_MAX_DIMENSION
        };
        if corrected { self.with(|view| view.import_size()) } else { Err(failed) }
    }

    /// One step of input, as `jpeg_consume_input` reports it.
    pub(super) fn consume(self) -> Outcome<c_int> {
        Ok(match self.drive(|view, input| view.decoder.consume(input))? {
            None | Some(Progress::Waiting) => JPEG_SUSPENDED,
            Some(Progress::RowDone) => JPEG_ROW_COMPLETED,
            Some(Progress::ScanDone) => JPEG_SCAN_COMPLETED,
            Some(Progress::Finished) => JPEG_REACHED_EOI,
            Some(Progress::ScanStarted) => JPEG_REACHED_SOS,
        })
    }

    /// Reads while `wanted` says so, up to the end of the image. False if the source suspends.
    pub(super) fn consume_while(self, wanted: impl Fn(&View) -> bool) -> Outcome<bool> {
        while self.with(|view| !view.decoder.is_finished() && wanted(view))? {
            if self.consume()? == JPEG_SUSPENDED {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads every scan, and keeps the progress monitor informed. False if the source suspends.
    pub(super) fn consume_all(self) -> Outcome<bool> {
        loop {
            if let Some((counter, limit)) = self.with(|view| {
                view.monitor().map(|monitor| (monitor.pass_counter, monitor.pass_limit))
            })? {
                // SAFETY: the rule of the type.
                unsafe { callback::progress(self.cinfo, counter, limit) }?;
            }
            match self.consume()? {
                JPEG_SUSPENDED => return Ok(false),
                JPEG_REACHED_EOI => return Ok(true),
                JPEG_SCAN_COMPLETED => {}
                _ => self.with(|view| view.count_input_row())?,
            }
        }
    }

    fn set_policy(
        self,
        marker: c_int,
        policy: Policy,
        processor: jpeg_marker_parser_method,
    ) -> Outcome<()> {
        let Some((code, index)) =
            u8::try_from(marker).ok().and_then(|code| Some((code, Metadata::index_of(code)?)))
        else {
            return Err(self.fail(JERR_UNKNOWN_MARKER, &[marker]));
        };
        self.with(|view| {
            view.decoder.metadata().set_policy(code, policy);
            view.processors[index] = processor;
        })
    }
}

impl View<'_> {
    /// Runs `step` on the source's bytes, with the public fields that it shares kept in step.
    #[inline]
    fn feed<R>(&mut self, step: &mut impl FnMut(&mut View, &mut &[u8]) -> Step<R>) -> Step<R> {
        // SAFETY: a live object's source is null or valid, and has the bytes that it says.
        let mut source =
            unsafe { self.info.src.as_mut() }.filter(|source| !source.next_input_byte.is_null());
        let mut input = source.as_ref().map_or(&[][..], |source| {
            // SAFETY: as above. No buffer is longer than `isize::MAX`, though a client may say so.
            unsafe {
                std::slice::from_raw_parts(
                    source.next_input_byte,
                    source.bytes_in_buffer.min(isize::MAX as usize),
                )
            }
        });
        let before = input.len();
        self.decoder.stream.unread_marker = self.info.unread_marker as u8;
        let result = step(self, &mut input);
        if let Some(source) = &mut source {
            source.next_input_byte = source.next_input_byte.wrapping_add(before - input.len());
            source.bytes_in_buffer -= before - input.len();
        }
        self.info.unread_marker = self.decoder.stream.unread_marker.into();
        self.info.input_scan_number = self.decoder.scans as c_int;
        if let Some(image) = &self.decoder.image {
            self.info.input_iMCU_row = image.rows_read as JDIMENSION;
        }
        if let Some(output) = &self.picture.output {
            self.info.output_iMCU_row = output.rows_loaded() as JDIMENSION;
        }
        result
    }

    /// The number of scans is a guess, so the limit grows when it is reached.
    fn count_input_row(&mut self) {
        let rows = c_long::from(self.info.total_iMCU_rows as c_int);
        if let Some(monitor) = self.monitor() {
            monitor.pass_counter = monitor.pass_counter.saturating_add(1);
            if monitor.pass_counter >= monitor.pass_limit {
                monitor.pass_limit = monitor.pass_limit.saturating_add(rows);
            }
        }
    }
}

/// Saves up to `length_limit` bytes of each `marker_code` segment (`JPEG_COM` or `JPEG_APP0 + n`)
/// in `marker_list`. A limit of 0 goes back to skipping them.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_save_markers(
    cinfo: j_decompress_ptr,
    marker_code: c_int,
    length_limit: c_uint,
) {
    let policy = Policy::Save(length_limit.min(0xFFFF) as u16);
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.set_policy(marker_code, policy, None)) }
}

/// Has `routine` read each `marker_code` segment (`JPEG_COM` or `JPEG_APP0 + n`) from `src`, from
/// its length on. It returns TRUE when done, or FALSE to suspend.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_marker_processor(
    cinfo: j_decompress_ptr,
    marker_code: c_int,
    routine: jpeg_marker_parser_method,
) {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, (), |handle| handle.set_policy(marker_code, Policy::Delegate, routine))
    }
}

/// The usual `resync_to_restart` of a source manager: warns that `unread_marker` is not restart
/// marker `desired`, and finds where decoding can go on. FALSE if the source suspends.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_resync_to_restart(
    cinfo: j_decompress_ptr,
    desired: c_int,
) -> boolean {
    let resync = |handle: Handle| {
        handle.trace(
            -1,
            JWRN_MUST_RESYNC,
            &[handle.with(|view| view.info.unread_marker)?, desired],
        )?;
        Ok(handle
            .drive(|view, input| view.decoder.stream.resync(input, desired as u8))?
            .is_some()
            .into())
    };
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, FALSE, resync) }
}
