//! Handing out rows of pixels.

use std::ffi::c_int;

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

/// Where the client's rows stand.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) scanline: JDIMENSION,
    pub(super) height: JDIMENSION,
}

impl Handle {
    /// Checks that the image's samples are those of the functions for `family` bits.
    #[inline]
    fn check_family(self, family: u8) -> Outcome<Position> {
        let (own, precision, position) = self.peek(|view| {
            let position =
                Position { scanline: view.info.output_scanline, height: view.info.output_height };
            (view.picture.sample_family, view.info.data_precision, position)
        });
        match own {
            0 => self.require(false).map(|()| position),
            _ if own != family => Err(self.fail(JERR_BAD_PRECISION, &[precision])),
            _ => Ok(position),
        }
    }

    /// The checks before any rows are read. False if none are left.
    #[inline]
    pub(super) fn begin_reading(self, family: u8, state: c_int) -> Outcome<bool> {
        let Position { scanline, height } = self.check_family(family)?;
        self.require(self.state() == state)?;
        if scanline >= height {
            self.trace(-1, JWRN_TOO_MUCH_DATA, &[])?;
            return Ok(false);
        }
        self.progress(scanline, height)?;
        Ok(true)
    }

    /// Decodes as far as the next row of pixels needs. False if the source suspends or none is left.
    #[inline]
    pub(super) fn prepare<T: Sample>(self) -> Outcome<bool> {
        let is_ready = || self.peek(|view| view.rows_ready() > 0);
        Ok(is_ready() || self.drive(View::prepare::<T>)?.is_some() && is_ready())
    }

    /// `rows` is null or has `wanted` pointers, each null or to a row of the output's width.
    unsafe fn read_scanlines<T: Sample>(
        self,
        family: u8,
        rows: *mut *mut T,
        wanted: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        let mut done = 0;
        let mut more = self.begin_reading(family, DSTATE_SCANNING)? && wanted > 0;
        while more && self.prepare::<T>()? {
            // The result stays outside the closure's own, which is slow to pass through `catch_unwind`.
            let mut written = None;
            // SAFETY: the caller's promise.
            self.with(|view| written = unsafe { view.write_group(rows, done, wanted as usize) })?;
            let (count, postponed) = written.ok_or_else(|| self.fail(JERR_BUFFER_SIZE, &[]))?;
            done += count;
            // libjpeg gives one group of rows a call, and the next with one that had to wait.
            more = postponed && done < wanted as usize;
        }
        Ok(done as JDIMENSION)
    }

    /// [`Handle::check_family`], for the calls that only the DCT processes have.
    pub(super) fn check_dct_family(self, family: u8) -> Outcome<Position> {
        let (position, precision) =
            (self.check_family(family)?, self.with(|view| view.info.data_precision)?);
        if precision != family.into() {
            return Err(self.fail(JERR_BAD_PRECISION, &[precision]));
        }
        self.refuse_lossless().map(|()| position)
    }

    pub(super) fn refuse_lossless(self) -> Outcome<()> {
        if self.with(|view| view.master.lossless != FALSE)? {
            Err(self.fail(JERR_NOTIMPL, &[]))
        } else {
            Ok(())
        }
    }
}

impl View<'_> {
    #[inline]
    fn rows_ready(&self) -> usize {
        let stored = self.picture.palette.as_ref().and_then(|palette| palette.stored_rows_ready());
        stored.or(self.picture.output.as_ref().map(|output| output.rows_ready())).unwrap_or(0)
    }

    pub(super) fn shown_scan(&self) -> u32 {
        self.info.output_scan_number.max(0) as u32
    }

    fn prepare<T: Sample>(view: &mut View, input: &mut &[u8]) -> Step {
        let scan = view.shown_scan();
        view.picture
            .output
            .as_mut()
            .map_or(Ok(()), |output| view.decoder.prepare::<T>(output, scan, input))
    }

    /// Writes the ready rows of one group to `rows[first..end]`. Gives their count, and whether
    /// they had waited for the next row of MCUs; or None for a null pointer.
    #[inline]
    unsafe fn write_group<T: Sample>(
        &mut self,
        rows: *mut *mut T,
        first: usize,
        end: usize,
    ) -> Option<(usize, bool)> {
        let (Some(output), false) = (&mut self.picture.output, rows.is_null()) else { return None };
        let palette = &mut self.picture.palette;
        let stored = palette.as_ref().and_then(|palette| palette.stored_rows_ready());
        let count = if end - first == 1 {
            1
        } else {
            stored.unwrap_or(output.group_ready()).min(end - first)
        };
        let postponed = count < end - first && stored.is_none() && output.is_postponed();
        // The client may have narrowed `output_width`, and sized its rows by that.
        let width = output.geometry.width.min(self.info.output_width as usize);
        let len = if palette.is_some() { width } else { width * output.pixel_size::<T>() };
        let scanline = self.info.output_scanline as usize;
        output.start_dither(scanline - first.min(scanline), !self.picture.merged);
        for index in 0..count {
            // SAFETY: the promise of `Handle::read_scanlines`.
            let row = unsafe {
                std::ptr::slice_from_raw_parts_mut(*rows.add(first + index), len).as_mut()
            }?;
            if self.picture.merged {
                output.start_dither(scanline + index, false);
            }
            match palette {
                Some(palette) => palette.write_row(output, row),
                None => output.write_row(row),
            }
            self.info.output_scanline = self.info.output_scanline.wrapping_add(1);
        }
        Some((count, postponed))
    }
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
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.read_scanlines(8, scanlines, max_lines)) }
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
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, 0, |handle| {
            handle.read_scanlines::<u16>(12, scanlines.cast(), max_lines)
        })
    }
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
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.read_scanlines(16, scanlines, max_lines)) }
}
