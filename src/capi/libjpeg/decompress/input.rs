//! Feeding the core from the source manager, and acting on why it stops.

use std::ffi::{c_int, c_long, c_uint};
use std::ptr::fn_addr_eq;

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Processor;
use crate::capi::libjpeg::error;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::jpeg::Error;
use crate::jpeg::decode::{Halt, Metadata, Policy, Progress, Step};

impl Decompressor {
    /// Repeats `step` until it succeeds, and delivers its notices. None if the source suspends.
    pub(super) fn drive<R: Copy>(
        &mut self,
        mut step: impl FnMut(&mut View, &mut &[u8]) -> Step<R>,
    ) -> Outcome<Option<R>> {
        loop {
            // The result is taken apart at once. To copy it whole would stall on its small stores.
            let (mut value, mut halt) = (None, None);
            self.with(|view| {
                view.feed(|view, input| match step(view, input) {
                    Ok(done) => value = Some(done),
                    Err(Halt::Notices) => {}
                    Err(other) => halt = Some(other),
                })
            })?;
            self.deliver_notices()?;
            match halt {
                None if value.is_some() => return Ok(value),
                Some(halt) if !self.answer(halt)? => return Ok(None),
                _ => {}
            }
        }
    }

    /// Does what the core has halted for. False if the source suspends.
    fn answer(&mut self, halt: Halt) -> Outcome<bool> {
        match halt {
            Halt::Notices => Ok(true),
            Halt::NeedInput => self.fill(),
            Halt::Skip(count) => self.skip_input_data(count as c_long).map(|()| true),
            Halt::Segment(marker) => self.delegate(marker),
            Halt::Resync { expected, alike } => self.resynchronize(expected, alike),
            Halt::Height => Err(self.fail(Message::plain(JERR_EMPTY_IMAGE))),
            Halt::Failed(error @ Error::TooLarge { .. }) => self.refuse_size(error).map(|()| true),
            Halt::Failed(error) => Err(self.fail(error)),
        }
    }

    /// False if the source suspends.
    pub(super) fn fill(&mut self) -> Outcome<bool> {
        if !self.fill_input_buffer()? {
            return Ok(false);
        }
        // Asking again might never end.
        self.attempt(|view| Message::plain(JERR_INPUT_EOF).unless(view.available() > 0))?;
        Ok(true)
    }

    /// A few bytes can leave out millions of restart markers. If no method of the client's would hear
    /// of those that are `alike`, they are only counted. False if the source suspends.
    fn resynchronize(&mut self, expected: u8, alike: u16) -> Outcome<bool> {
        let usual: unsafe extern "C-unwind" fn(_, _) -> _ = jpeg_resync_to_restart;
        let method = self.fields().and_then(|fields| fields.source()?.resync_to_restart);
        let is_unheard = method.is_some_and(|method| fn_addr_eq(method, usual))
            && self.common().errors().is_some_and(|err| error::count_quietly(err, alike));
        let passed = if is_unheard { alike } else { 0 };
        Ok(self.resync_to_restart(expected.into())?
            && self.with(|view| view.decoder.stream.resume_after_resync(passed)).map(|()| true)?)
    }

    fn delegate(&mut self, marker: u8) -> Outcome<bool> {
        let processor =
            self.with(|view| Metadata::index_of(marker).map(|index| view.processors[index]))?;
        let done = self.process_marker(processor.unwrap_or_default())?;
        if done {
            self.with(|view| view.info.unread_marker = 0)?;
        }
        Ok(done)
    }

    /// poppler's `error_exit` corrects the size and returns, and expects decoding to go on.
    fn refuse_size(&mut self, error: Error) -> Outcome<()> {
        let failed = self.fail(error);
        let corrected = self.try_parts(|info, state, private| {
            let mut view = View::new(info, state, private);
            view.require(&[Stage::InHeader])?;
            let side = view.info.image_width.max(view.info.image_height);
            Ok((side <= JPEG_MAX_DIMENSION).then(|| view.import_size()))
        });
        corrected.and_then(|result| result.ok()?).ok_or(failed)
    }

    /// One step of input, as `jpeg_consume_input` reports it.
    pub(super) fn consume(&mut self) -> Outcome<c_int> {
        Ok(match self.drive(|view, input| view.decoder.consume(input))? {
            None | Some(Progress::Waiting) => JPEG_SUSPENDED,
            Some(Progress::RowDone) => JPEG_ROW_COMPLETED,
            Some(Progress::ScanDone) => JPEG_SCAN_COMPLETED,
            Some(Progress::Finished) => JPEG_REACHED_EOI,
            Some(Progress::ScanStarted) => JPEG_REACHED_SOS,
        })
    }

    /// Reads while `wanted` says so, up to the end of the image. False if the source suspends.
    pub(super) fn consume_while(&mut self, wanted: impl Fn(&View) -> bool) -> Outcome<bool> {
        while self.with(|view| !view.decoder.is_finished() && wanted(view))? {
            if self.consume()? == JPEG_SUSPENDED {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads every scan, and keeps the progress monitor informed. False if the source suspends.
    pub(super) fn consume_all(&mut self) -> Outcome<bool> {
        loop {
            self.call_monitor()?;
            match self.consume()? {
                JPEG_SUSPENDED => return Ok(false),
                JPEG_REACHED_EOI => return Ok(true),
                JPEG_SCAN_COMPLETED => {}
                _ => self.with(|view| view.count_input_row())?,
            }
        }
    }

    fn set_policy(&mut self, marker: c_int, policy: Policy, processor: Processor) -> Outcome<()> {
        self.attempt(|view| {
            let known =
                u8::try_from(marker).ok().and_then(|code| Some((code, Metadata::index_of(code)?)));
            let (code, index) = known.ok_or(Message::new(JERR_UNKNOWN_MARKER, &[marker]))?;
            view.decoder.metadata().set_policy(code, policy);
            view.processors[index] = processor;
            Ok(())
        })
    }
}

impl View<'_> {
    /// How many bytes the source has.
    #[inline]
    pub(super) fn available(&mut self) -> usize {
        self.info.source().map_or(0, |source| {
            self.private.own_buffer.bound(source, source.next_input_byte, source.bytes_in_buffer)
        })
    }

    /// Takes `count` of those bytes from the source.
    #[inline]
    pub(super) fn advance(&mut self, count: usize) {
        let available = self.available();
        if let Some(source) = self.info.source() {
            source.next_input_byte = source.next_input_byte.wrapping_add(count);
            source.bytes_in_buffer = available - count;
        }
    }

    /// What the client has added to `input_scan_number`. OpenJDK numbers the first scan itself.
    fn scan_offset(&self) -> i64 {
        i64::from(self.info.input_scan_number) - i64::from(self.decoder.scans)
    }

    /// `output_scan_number`, as the core counts.
    pub(super) fn shown_scan(&self) -> u32 {
        let scan = i64::from(self.info.output_scan_number) - self.scan_offset();
        scan.clamp(0, u32::MAX.into()) as u32
    }

    /// Runs `step` on the source's bytes, with the public fields that it shares kept in step.
    #[inline]
    fn feed(&mut self, step: impl FnOnce(&mut View, &mut &[u8])) {
        let (available, scan_offset) = (self.available(), self.scan_offset());
        let mut input = match self.info.source().filter(|_| available > 0) {
            // SAFETY: `available` holds the count to a buffer of ours, and a client's buffer has
            // the bytes that it says. No callback runs, and so none can change them, during the step.
            Some(source) => unsafe {
                std::slice::from_raw_parts(source.next_input_byte, available)
            },
            None => &[],
        };
        self.decoder.stream.unread_marker = self.info.unread_marker as u8;
        step(self, &mut input);
        self.advance(available - input.len());
        self.info.unread_marker = self.decoder.stream.unread_marker.into();
        let scans = i64::from(self.decoder.scans) + scan_offset;
        self.info.input_scan_number = scans.try_into().unwrap_or(c_int::MAX);
        let controller = &mut self.shown.input_controller;
        controller.has_multiple_scans = self.decoder.has_multiple_scans().into();
        controller.eoi_reached = self.decoder.is_finished().into();
        if let Some(image) = &self.decoder.image {
            self.info.input_iMCU_row = image.rows_read as JDIMENSION;
        }
        if let Some(output) = &self.picture.output {
            self.info.output_iMCU_row = output.rows_loaded() as JDIMENSION;
        }
    }

    /// The number of scans is a guess, so the limit grows when it is reached.
    fn count_input_row(&mut self) {
        let rows = c_long::from(self.info.total_iMCU_rows as c_int);
        if let Some(monitor) = self.info.monitor() {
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
    cinfo.enter(|object| object.set_policy(marker_code, policy, Processor::default()))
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
    // SAFETY: the routine is given so that this object may call it.
    let processor = unsafe { Processor::new(routine) };
    cinfo.enter(|object| object.set_policy(marker_code, Policy::Delegate, processor))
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
    cinfo.enter(|object| {
        // Between images the source's bytes may be gone.
        let marker = object.attempt(|view| {
            view.info.require(view.picture.has_stream).map(|()| view.info.unread_marker)
        })?;
        object.warn(Message::new(JWRN_MUST_RESYNC, &[marker, desired]))?;
        let found = object.drive(|view, input| view.decoder.stream.resync(input, desired as u8))?;
        Ok(found.is_some().into())
    })
}
