//! Starting and finishing an image, and each pass of output over it.

use std::ffi::{c_int, c_long};

use super::{Handle, View};
use crate::buffer::Boxed;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::capi::libjpeg::{memory, translate};
use crate::dsp::table;
use crate::jpeg::decode::Output;
use crate::jpeg::layout::Layout;
use crate::jpeg::tables::{STANDARD_AC, STANDARD_DC};
use crate::jpeg::{Error, Process};

/// `sample_range_limit` points 256 entries in: a clamp to 0..255, and from 128 on one that wraps at 1024.
static RANGE_LIMIT: [JSAMPLE; 1408] = table!([u8; 1408], |index| match index {
    256..512 | 1280.. => index as u8,
    512..896 => 255,
    _ => 0,
});

impl Handle {
    fn start_decompress(self) -> Outcome<bool> {
        if self.state() == DSTATE_READY {
            self.set_up()?;
            if self.with(|view| view.info.buffered_image != FALSE)? {
                self.set_state(DSTATE_BUFIMAGE);
                return Ok(true);
            }
            self.set_state(DSTATE_PRELOAD);
        }
        if self.state() == DSTATE_PRELOAD {
            if self.with(|view| view.decoder.has_multiple_scans())? && !self.consume_all()? {
                return Ok(false);
            }
            self.with(|view| view.info.output_scan_number = view.info.input_scan_number)?;
        } else {
            self.require(self.state() == DSTATE_PRESCAN)?;
        }
        self.start_pass()
    }

    fn set_up(self) -> Outcome<()> {
        self.with(|view| {
            // A lossless image has no blocks to give raw.
            if view.master.lossless != FALSE {
                (view.info.raw_data_out, view.info.scale_num, view.info.scale_denom) =
                    (FALSE, 1, 1);
            }
        })?;
        self.calc_output_dimensions()?;
        self.set_up_palette()?;
        self.attempt(|view| view.make_output())?;
        if self
            .with(|view| view.info.CCIR601_sampling != FALSE && view.info.raw_data_out == FALSE)?
        {
            return Err(self.fail(JERR_CCIR601_NOTIMPL, &[]));
        }
        self.start_image()?;
        self.with(|view| {
            if view.info.buffered_image == FALSE && view.decoder.has_multiple_scans() {
                view.announce_input_pass(if view.info.enable_2pass_quant != FALSE { 3 } else { 2 });
                view.picture.passes_done += c_int::from(view.monitor().is_some());
            }
        })
    }

    /// Sets up the input side, for pixels and for coefficients alike.
    pub(super) fn start_image(self) -> Outcome<()> {
        let (frame, keep_whole) = self.with(|view| {
            (
                view.decoder.header.frame,
                view.info.buffered_image != FALSE || view.decoder.has_multiple_scans(),
            )
        })?;
        // Motion JPEG frames leave the standard tables out.
        let is_motion_jpeg_kind = frame.process == Process::Sequential && !frame.arithmetic;
        for (class, tables) in
            [&STANDARD_DC, &STANDARD_AC].into_iter().enumerate().filter(|_| is_motion_jpeg_kind)
        {
            for (number, table) in tables.iter().enumerate() {
                if self.with(|view| {
                    [view.info.dc_huff_tbl_ptrs, view.info.ac_huff_tbl_ptrs][class][number]
                        .is_null()
                })? {
                    self.publish_huffman_table(class, number, table)?;
                }
            }
        }
        if frame.process == Process::Progressive {
            // SAFETY: the rule of the type; the array has the entries that are written.
            let known_bits = unsafe {
                let known_bits = callback::alloc_small::<_, [c_int; DCTSIZE2]>(
                    self.cinfo,
                    JPOOL_IMAGE,
                    MAX_COMPONENTS,
                )?;
                known_bits.write_bytes(0xFF, MAX_COMPONENTS);
                known_bits
            };
            self.with(|view| {
                (view.info.coef_bits, view.picture.known_bits) = (known_bits, known_bits)
            })?;
        }
        if keep_whole {
            let layout = self.with(|_| Layout::new(&frame))?;
            // SAFETY: the rule of the type.
            unsafe {
                memory::charge(self.cinfo, (2 * layout.row_values()).saturating_mul(layout.rows))
            }?;
        }
        // SAFETY: the rule of the type.
        unsafe { callback::realize_virt_arrays(self.cinfo) }?;
        let started = self.with(|view| {
            view.import_for_scan();
            view.decoder.start_image(keep_whole)
        })?;
        self.deliver_notices()?;
        started.map_err(|error| self.report(error))
    }

    /// False if the source suspends while colours are being counted.
    fn start_pass(self) -> Outcome<bool> {
        if self.state() != DSTATE_PRESCAN {
            self.choose_palette()?;
            self.rewind()?;
            self.set_state(DSTATE_PRESCAN);
        }
        if !self.count_colors()? {
            return Ok(false);
        }
        self.set_state(if self.with(|view| view.picture.is_raw)? {
            DSTATE_RAW_OK
        } else {
            DSTATE_SCANNING
        });
        Ok(true)
    }

    fn rewind(self) -> Outcome<()> {
        let Some(method) = self.with(|view| translate::dct_method(view.info.dct_method))? else {
            return Err(self.fail(JERR_NOT_COMPILED, &[]));
        };
        self.with(|view| {
            let smooth_blocks = view.info.do_block_smoothing != FALSE;
            match (&mut view.picture.output, view.picture.sample_family) {
                (Some(output), 8) => output.start_pass::<u8>(view.decoder, method, smooth_blocks),
                (Some(output), _) => output.start_pass::<u16>(view.decoder, method, smooth_blocks),
                (None, _) => {}
            }
            view.info.output_iMCU_row = 0;
            view.announce_output_pass();
        })
    }

    fn is_in_pass(self, buffered: bool) -> Outcome<bool> {
        Ok(matches!(self.state(), DSTATE_SCANNING | DSTATE_RAW_OK)
            && self.with(|view| view.info.buffered_image != FALSE)? == buffered)
    }

    fn finish_decompress(self) -> Outcome<bool> {
        if self.is_in_pass(false)? {
            if self.with(|view| view.info.output_scanline < view.info.output_height)? {
                return Err(self.fail(JERR_TOO_LITTLE_DATA, &[]));
            }
        } else {
            self.require(matches!(self.state(), DSTATE_BUFIMAGE | DSTATE_STOPPING))?;
        }
        self.set_state(DSTATE_STOPPING);
        if !self.consume_while(|_| true)? {
            return Ok(false);
        }
        // SAFETY: the rule of the type.
        unsafe { callback::term_source(self.cinfo) };
        self.abort();
        Ok(true)
    }

    fn start_output(self, scan: c_int) -> Outcome<bool> {
        self.require(matches!(self.state(), DSTATE_BUFIMAGE | DSTATE_PRESCAN))?;
        self.with(|view| {
            let last =
                if view.decoder.is_finished() { view.info.input_scan_number } else { c_int::MAX };
            view.info.output_scan_number = scan.max(1).min(last);
        })?;
        self.start_pass()
    }

    fn finish_output(self) -> Outcome<bool> {
        if self.is_in_pass(true)? {
            self.with(|view| view.picture.passes_done += 1)?;
            self.set_state(DSTATE_BUFPOST);
        }
        self.require(self.state() == DSTATE_BUFPOST)?;
        let done =
            self.consume_while(|view| view.info.input_scan_number <= view.info.output_scan_number)?;
        if done {
            self.set_state(DSTATE_BUFIMAGE);
        }
        Ok(done)
    }
}

impl View<'_> {
    /// The bits in the samples that the client gets. It may ask for 12 from an 8-bit lossy image.
    pub(super) fn output_precision(&self) -> Result<u8, Error> {
        let (frame, wanted) =
            (&self.decoder.header.frame, translate::byte(self.info.data_precision));
        let is_promoted = (frame.precision, wanted) == (8, 12) && !frame.is_lossless();
        if wanted == frame.precision || is_promoted {
            Ok(wanted)
        } else {
            Err(Error::Precision(wanted))
        }
    }

    fn make_output(&mut self) -> Result<(), Error> {
        let (frame, options) = (&self.decoder.header.frame, self.output_options()?);
        let family = translate::sample_family(self.output_precision()?);
        let output = if family == 8 {
            Output::new::<u8>(frame, options)
        } else {
            Output::new::<u16>(frame, options)
        }?;
        for component in &mut self.master.components[output.components_read()..] {
            component.component_needed = FALSE;
        }
        (self.picture.output, self.picture.sample_family) = (Some(Boxed::new(|| output)?), family);
        self.picture.is_raw = options.format.is_none();
        self.info.sample_range_limit = if family == 8 {
            RANGE_LIMIT.as_ptr().wrapping_add(256).cast_mut()
        } else {
            std::ptr::null_mut()
        };
        Ok(())
    }

    /// Tells the progress monitor how much reading all scans may be, by libjpeg's guess.
    pub(super) fn announce_input_pass(&mut self, total_passes: c_int) {
        let components = self.decoder.header.frame.component_count as c_long;
        let scans = match (self.decoder.header.frame.process, self.decoder.has_multiple_scans()) {
            (Process::Progressive, _) => 2 + 3 * components,
            (_, true) => components,
            (_, false) => 1,
        };
        let rows = c_long::from(self.info.total_iMCU_rows as c_int);
        if let Some(monitor) = self.monitor() {
            (monitor.pass_counter, monitor.pass_limit) = (0, rows.saturating_mul(scans));
            (monitor.completed_passes, monitor.total_passes) = (0, total_passes);
        }
    }

    pub(super) fn announce_output_pass(&mut self) {
        self.info.output_scanline = 0;
        let (done, counting) = (
            self.picture.passes_done,
            self.picture.palette.as_ref().is_some_and(|palette| palette.is_counting()),
        );
        let more_to_come = self.info.buffered_image != FALSE && !self.decoder.is_finished();
        let later =
            c_int::from(more_to_come) * if self.info.enable_2pass_quant != FALSE { 2 } else { 1 };
        if let Some(monitor) = self.monitor() {
            (monitor.completed_passes, monitor.total_passes) =
                (done, done + 1 + c_int::from(counting) + later);
        }
    }
}

/// Starts decoding with the current parameters. An image of several scans is read whole here,
/// unless `buffered_image` is set. FALSE if the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object that has read a header.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_start_decompress(cinfo: j_decompress_ptr) -> boolean {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, false, Handle::start_decompress) }.into()
}

/// Reads to the end of the image and frees its memory; the object can then read another. FALSE if
/// the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_decompress(cinfo: j_decompress_ptr) -> boolean {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, false, Handle::finish_decompress) }.into()
}

/// In buffered-image mode, starts a pass of output that shows at least scan `scan_number`. FALSE
/// if the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_start_output(
    cinfo: j_decompress_ptr,
    scan_number: c_int,
) -> boolean {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, false, |handle| handle.start_output(scan_number)) }.into()
}

/// Ends a pass of output, and reads to the end of its scan. FALSE if the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_output(cinfo: j_decompress_ptr) -> boolean {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, false, Handle::finish_output) }.into()
}
