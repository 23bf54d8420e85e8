//! Handing out rows of pixels.

use std::ffi::c_int;

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::rows::Rows;
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

impl Decompressor {
    /// The checks before any rows are read. False if none are left.
    #[inline(always)]
    pub(super) fn begin_reading(&mut self, family: u8, stage: Stage) -> Outcome<bool> {
        let (scanline, height) = self.attempt(|view| {
            view.check_family(family)?;
            view.require(&[stage])?;
            Ok((view.info.output_scanline, view.info.output_height))
        })?;
        if scanline >= height {
            self.warn(Message::plain(JWRN_TOO_MUCH_DATA))?;
            return Ok(false);
        }
        self.progress(scanline as usize, height as usize)?;
        Ok(true)
    }

    /// Decodes as far as the next row of pixels needs. False if the source suspends or none is left.
    #[inline]
    pub(super) fn prepare<T: Sample>(&mut self) -> Outcome<bool> {
        let is_ready = |view: &mut View| view.rows_ready() > 0;
        Ok(self.with(is_ready)?
            || self.drive(View::prepare::<T>)?.is_some() && self.with(is_ready)?)
    }

    #[inline(never)]
    fn read_scanlines<T: Sample>(&mut self, family: u8, mut rows: Rows<T>) -> Outcome<JDIMENSION> {
        let mut done = 0;
        let mut more = self.begin_reading(family, Stage::Scanning)? && rows.count() > 0;
        while more && self.prepare::<T>()? {
            let (count, postponed) = self.attempt(|view| view.write_group(&mut rows, done))?;
            done += count;
            // libjpeg gives one group of rows a call, and the next with one that had to wait.
            more = postponed && done < rows.count();
        }
        Ok(done as JDIMENSION)
    }
}

impl View<'_> {
    /// Checks that the image's samples are those of the functions for `family` bits.
    #[inline]
    fn check_family(&mut self, family: u8) -> Result<(), Message> {
        match self.picture.sample_family {
            own if own == family => Ok(()),
            0 => Err(self.info.bad_state()),
            _ => Err(Message::new(JERR_BAD_PRECISION, &[self.info.data_precision])),
        }
    }

    /// [`View::check_family`], for the calls that only the DCT processes have.
    pub(super) fn check_dct_family(&mut self, family: u8) -> Result<(), Message> {
        self.check_family(family)?;
        let precision = self.info.data_precision;
        Message::new(JERR_BAD_PRECISION, &[precision]).unless(precision == family.into())?;
        self.refuse_lossless()
    }

    pub(super) fn refuse_lossless(&self) -> Result<(), Message> {
        Message::plain(JERR_NOTIMPL).unless(!self.is_lossless())
    }

    #[inline]
    fn rows_ready(&self) -> usize {
        let stored = self.picture.quantizer.as_ref().and_then(|it| it.stored_rows_ready());
        stored.or(self.picture.output.as_ref().map(|output| output.rows_ready())).unwrap_or(0)
    }

    fn prepare<T: Sample>(view: &mut View, input: &mut &[u8]) -> Step {
        let scan = view.shown_scan();
        view.picture
            .output
            .as_mut()
            .map_or(Ok(()), |output| view.decoder.prepare::<T>(output, scan, input))
    }

    /// The short way for most calls: they want one row, which is ready, and call nobody back.
    #[inline(always)]
    fn write_lone_row<T: Sample>(&mut self, family: u8, rows: &mut Rows<T>) -> bool {
        let is_plain = rows.count() == 1
            && self.is_at(Stage::Scanning)
            && self.info.output_scanline < self.info.output_height
            && self.info.progress.is_null()
            && self.picture.sample_family == family
            && self.picture.quantizer.is_none();
        let Some(output) = self.picture.output.as_mut().filter(|_| is_plain) else { return false };
        let width = output.geometry.width.min(self.info.output_width as usize);
        match rows.get_mut(0, width * output.pixel_size()) {
            Ok(row) if output.rows_ready() > 0 && !output.dithers() => output.write_row(row),
            _ => return false,
        }
        self.info.output_scanline += 1;
        true
    }

    /// Writes the ready rows of one group to `rows`, from `first` on. Gives their count, and whether
    /// they had waited for the next row of MCUs.
    #[inline]
    fn write_group<T: Sample>(
        &mut self,
        rows: &mut Rows<T>,
        first: usize,
    ) -> Result<(usize, bool), Message> {
        let output = self.picture.output.as_mut().ok_or(Message::BUG)?;
        let (quantizer, room) = (&mut self.picture.quantizer, rows.count() - first);
        let stored = quantizer.as_ref().and_then(|quantizer| quantizer.stored_rows_ready());
        let count = if room == 1 { 1 } else { stored.unwrap_or(output.group_ready()).min(room) };
        let postponed = count < room && stored.is_none() && output.is_postponed();
        // The client may have narrowed `output_width`, and sized its rows by that.
        let width = output.geometry.width.min(self.info.output_width as usize);
        let len = if quantizer.is_some() { width } else { width * output.pixel_size() };
        let scanline = self.info.output_scanline as usize;
        output.start_dither(scanline - first.min(scanline), !self.picture.merged);
        for index in 0..count {
            let row = rows.get_mut(first + index, len)?;
            if self.picture.merged {
                output.start_dither(scanline.wrapping_add(index), false);
            }
            match quantizer {
                Some(quantizer) => quantizer.write_row(output, row),
                None => output.write_row(row),
            }
            self.info.output_scanline = self.info.output_scanline.wrapping_add(1);
        }
        Ok((count, postponed))
    }
}

/// # Safety
/// As for `jpeg_read_scanlines`.
#[inline(always)]
unsafe fn read_scanlines<T: Sample>(
    cinfo: j_decompress_ptr,
    family: u8,
    scanlines: *mut *mut T,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    cinfo.enter(|object| {
        let width = object.with_fields(|info| {
            // Such a pixel takes two bytes, though it has three components.
            let is_565 = info.out_color_space == JCS_RGB565;
            let samples =
                info.output_components.clamp(0, if is_565 { 2 } else { c_int::MAX }) as usize;
            samples.saturating_mul(info.output_width as usize)
        })?;
        // SAFETY: the width comes from the fields by which the client sizes its rows.
        let mut rows = unsafe { Rows::new(scanlines, max_lines as usize, width) };
        if object.with(|view| view.write_lone_row(family, &mut rows))? {
            return Ok(1);
        }
        object.read_scanlines(family, rows)
    })
}

/// Reads up to `max_lines` rows of 2 to 8 bits a sample, and returns how many it read: fewer is
/// normal, and 0 means that the source suspended.
///
/// # Safety
/// `cinfo` is a live object, and each of the rows holds `output_width * output_components` samples.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: JSAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came.
    unsafe { read_scanlines(cinfo, 8, scanlines, max_lines) }
}

/// `jpeg_read_scanlines` for 9 to 12 bits a sample.
///
/// # Safety
/// As for `jpeg_read_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: J12SAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came, and their samples have 16 bits.
    unsafe { read_scanlines::<u16>(cinfo, 12, scanlines.cast(), max_lines) }
}

/// `jpeg_read_scanlines` for 13 to 16 bits a sample.
///
/// # Safety
/// As for `jpeg_read_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg16_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: J16SAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came.
    unsafe { read_scanlines(cinfo, 16, scanlines, max_lines) }
}
