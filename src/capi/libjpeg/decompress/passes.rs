//! Starting and finishing an image, and each pass of output over it.

use std::ffi::{c_int, c_long};

use super::state::{Stage, View};
use crate::buffer::Boxed;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::translate::{self, standard_huffman_tables};
use crate::dsp::table;
use crate::jpeg::decode::Output;
use crate::jpeg::layout::Layout;
use crate::jpeg::{Error, Process};

/// `sample_range_limit` points 256 entries in: a clamp to 0..255, and from 128 on one that wraps at 1024.
static RANGE_LIMIT: [JSAMPLE; 1408] = table!([u8; 1408], |index| match index {
    256..512 | 1280.. => index as u8,
    512..896 => 255,
    _ => 0,
});

impl Decompressor {
    fn start_decompress(&mut self) -> Outcome<bool> {
        let mut stage = self.require(&[Stage::Ready, Stage::Preloading, Stage::CountingColors])?;
        if stage == Stage::Ready {
            self.set_up()?;
            if self.with(|view| view.info.buffered_image != FALSE)? {
                return self.set_stage(Stage::BetweenPasses).map(|_| true);
            }
            stage = self.set_stage(Stage::Preloading)?;
        }
        if stage == Stage::Preloading {
            if self.with(|view| view.decoder.has_multiple_scans())? && !self.consume_all()? {
                return Ok(false);
            }
            self.with(|view| view.info.output_scan_number = view.info.input_scan_number)?;
        }
        self.start_pass(stage)
    }

    fn set_up(&mut self) -> Outcome<()> {
        self.attempt(|view| {
            // An earlier attempt may have been left by a jump after the image had started.
            view.info.require(view.decoder.image.is_none())?;
            // A lossless image has no blocks to give raw.
            if view.is_lossless() {
                (view.info.raw_data_out, view.info.scale_num, view.info.scale_denom) =
                    (FALSE, 1, 1);
            }
            view.picture.merged = view.publish_output()?;
            view.import_size();
            Ok(())
        })?;
        self.set_up_palette()?;
        self.attempt(|view| {
            view.make_output()?;
            let is_cosited = view.info.CCIR601_sampling != FALSE && !view.picture.is_raw;
            Message::plain(JERR_CCIR601_NOTIMPL).unless(!is_cosited)
        })?;
        self.start_image()?;
        self.with(|view| {
            if view.info.buffered_image == FALSE && view.decoder.has_multiple_scans() {
                view.announce_input_pass(if view.info.enable_2pass_quant != FALSE { 3 } else { 2 });
                view.picture.passes_done += c_int::from(view.info.monitor().is_some());
            }
        })
    }

    /// Sets up the input side, for pixels and for coefficients alike.
    pub(super) fn start_image(&mut self) -> Outcome<()> {
        let frame = self.with(|view| view.decoder.header.frame)?;
        // Motion JPEG frames leave the standard tables out.
        if frame.process == Process::Sequential && !frame.arithmetic {
            for (slot, table) in standard_huffman_tables() {
                if self.with_fields(|info| info.huffman_table(slot.0, slot.1).is_none())? {
                    self.store_huffman_table(slot, table)?;
                }
            }
        }
        let keep_whole = self.attempt(|view| {
            if frame.process == Process::Progressive {
                let known_bits = view.private.keep(JPOOL_IMAGE, 1, |_| [[-1; _]; _])?;
                (view.info.coef_bits, view.picture.known_bits) =
                    (known_bits.as_ptr().cast(), Some(known_bits));
            }
            let keep_whole = view.info.buffered_image != FALSE || view.decoder.has_multiple_scans();
            if keep_whole {
                let layout = Layout::new(&frame);
                view.private.charge((2 * layout.row_values()).saturating_mul(layout.rows))?;
            }
            Ok(keep_whole)
        })?;
        self.realize_virt_arrays()?;
        let started = self.with(|view| {
            view.import_for_scan();
            view.decoder.max_memory = view.private.memory_limit();
            view.decoder.start_image(keep_whole)
        })?;
        self.deliver_notices()?;
        started.map_err(|error| self.fail(error))
    }

    /// False if the source suspends while colours are being counted.
    fn start_pass(&mut self, stage: Stage) -> Outcome<bool> {
        if stage != Stage::CountingColors {
            self.attempt(|view| {
                view.choose_palette()?;
                view.rewind()
            })?;
        }
        if !self.count_colors()? {
            return Ok(false);
        }
        self.with(|view| {
            view.set_stage(if view.picture.is_raw { Stage::Raw } else { Stage::Scanning })
        })?;
        Ok(true)
    }

    fn finish_decompress(&mut self) -> Outcome<bool> {
        self.attempt(|view| {
            if view.is_in_pass(false)? {
                let is_whole = view.info.output_scanline >= view.info.output_height;
                Message::plain(JERR_TOO_LITTLE_DATA).unless(is_whole)?;
            } else {
                view.require(&[Stage::BetweenPasses, Stage::Stopping])?;
            }
            view.set_stage(Stage::Stopping);
            Ok(())
        })?;
        if !self.consume_while(|_| true)? {
            return Ok(false);
        }
        self.term_source();
        self.abort();
        Ok(true)
    }

    fn start_output(&mut self, scan: c_int) -> Outcome<bool> {
        let stage = self.require(&[Stage::BetweenPasses, Stage::CountingColors])?;
        self.with(|view| {
            let last =
                if view.decoder.is_finished() { view.info.input_scan_number } else { c_int::MAX };
            view.info.output_scan_number = scan.max(1).min(last);
        })?;
        self.start_pass(stage)
    }

    fn finish_output(&mut self) -> Outcome<bool> {
        self.attempt(|view| {
            if view.is_in_pass(true)? {
                view.picture.passes_done = view.picture.passes_done.saturating_add(1);
                view.set_stage(Stage::AfterPass);
            }
            view.require(&[Stage::AfterPass])
        })?;
        let done =
            self.consume_while(|view| view.info.input_scan_number <= view.info.output_scan_number)?;
        if done {
            self.set_stage(Stage::BetweenPasses)?;
        }
        Ok(done)
    }
}

impl View<'_> {
    fn is_in_pass(&mut self, buffered: bool) -> Result<bool, Message> {
        Ok(matches!(self.stage()?, Stage::Scanning | Stage::Raw)
            && (self.info.buffered_image != FALSE) == buffered)
    }

    /// Starts a pass of output at the top of the picture.
    fn rewind(&mut self) -> Result<(), Message> {
        let method =
            translate::dct_method(self.info.dct_method).ok_or(Message::plain(JERR_NOT_COMPILED))?;
        self.import_component_tables();
        let smooth_blocks = self.info.do_block_smoothing != FALSE;
        match (&mut self.picture.output, self.picture.sample_family) {
            (Some(output), 8) => self.decoder.start_pass::<u8>(output, method, smooth_blocks),
            (Some(output), _) => self.decoder.start_pass::<u16>(output, method, smooth_blocks),
            (None, _) => return Err(self.info.bad_state()),
        }
        (self.info.output_iMCU_row, self.picture.has_pass) = (0, true);
        self.announce_output_pass();
        self.set_stage(Stage::CountingColors);
        Ok(())
    }

    /// libjpeg dequantises by each component's `quant_table`, which a client may edit or replace.
    fn import_component_tables(&mut self) {
        let Some(image) = &mut self.decoder.image else { return };
        for (index, steps) in image.quant.iter_mut().enumerate() {
            let table = match self.shown.components[index].quant_table {
                own if own == self.addresses.quant_table(index) => {
                    Some(&self.shown.quant_tables[index])
                }
                // SAFETY: a live object's pointers are null or valid, its components' too.
                given => unsafe { given.as_ref() },
            };
            if let Some((steps, table)) = steps.as_mut().zip(table) {
                *steps = table.quantval;
            }
        }
    }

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
        for component in &mut self.shown.components[output.components_read()..] {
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
        if let Some(monitor) = self.info.monitor() {
            (monitor.pass_counter, monitor.pass_limit) = (0, rows.saturating_mul(scans));
            (monitor.completed_passes, monitor.total_passes) = (0, total_passes);
        }
    }

    pub(super) fn announce_output_pass(&mut self) {
        self.info.output_scanline = 0;
        let (done, counting) = (
            self.picture.passes_done,
            self.picture.quantizer.as_ref().is_some_and(|palette| palette.is_counting()),
        );
        let more_to_come = self.info.buffered_image != FALSE && !self.decoder.is_finished();
        let later =
            c_int::from(more_to_come) * if self.info.enable_2pass_quant != FALSE { 2 } else { 1 };
        if let Some(monitor) = self.info.monitor() {
            (monitor.completed_passes, monitor.total_passes) =
                (done, done.saturating_add(1 + c_int::from(counting) + later));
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
    cinfo.enter(Decompressor::start_decompress).into()
}

/// Reads to the end of the image and frees its memory; the object can then read another. FALSE if
/// the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_decompress(cinfo: j_decompress_ptr) -> boolean {
    cinfo.enter(Decompressor::finish_decompress).into()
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
    cinfo.enter(|object| object.start_output(scan_number)).into()
}

/// Ends a pass of output, and reads to the end of its scan. FALSE if the source suspends: call again.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_output(cinfo: j_decompress_ptr) -> boolean {
    cinfo.enter(Decompressor::finish_output).into()
}
