//! Taking rows: of pixels, or of the components' own samples.

use std::ffi::c_int;
use std::ptr::{NonNull, slice_from_raw_parts};

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::dsp::Sample;
use crate::jpeg::Error;
use crate::jpeg::encode::Encoder;

impl Handle {
    /// The checks before any rows are taken. Gives how many the image still has.
    #[inline(always)]
    fn begin_writing(self, family: u8, state: c_int) -> Outcome<JDIMENSION> {
        let (own, precision, scanline, height, has_data) = self.peek(|view| {
            (
                view.sample_family,
                view.info.data_precision,
                view.info.next_scanline,
                view.info.image_height,
                *view.has_data,
            )
        })?;
        if own != family {
            return Err(self.fail(JERR_BAD_PRECISION, &[precision]));
        }
        self.require(self.state() == state)?;
        if scanline >= height {
            self.trace(-1, JWRN_TOO_MUCH_DATA)?;
            return Ok(0);
        }
        self.progress(scanline as usize, height as usize)?;
        if !has_data {
            self.write_headers(Encoder::start_data)?;
            self.with(|view| *view.has_data = true)?;
        }
        Ok(height - scanline)
    }

    /// Has `take` give the encoder `count` rows, unless it has them already, and sends the bytes.
    /// False if the destination suspends. `take` gives None for a null pointer.
    #[inline]
    fn offer(
        self,
        count: JDIMENSION,
        take: impl FnOnce(&mut View) -> Option<Result<(), Error>>,
    ) -> Outcome<bool> {
        // The error stays outside the closure's result, which is slow to pass through `catch_unwind`.
        let mut taken = Ok(());
        self.with(|view| {
            if *view.held_back == 0 {
                taken = take(view).unwrap_or(Err(Error::BufferSize { actual: 0, needed: 1 }));
                *view.held_back = if taken.is_ok() { count } else { 0 };
            }
        })?;
        taken.map_err(|error| self.report(error))?;
        if !self.drain()? {
            return Ok(false);
        }
        self.peek(|view| {
            (*view.held_back, view.info.next_scanline) =
                (0, view.info.next_scanline.saturating_add(count))
        })?;
        Ok(true)
    }

    /// `rows` is null or has `count` pointers, each null or to a row of the image's width.
    unsafe fn write_scanlines<T: Sample>(
        self,
        family: u8,
        rows: *mut *mut T,
        count: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        let count = count.min(self.begin_writing(family, CSTATE_SCANNING)?);
        for index in 0..count {
            let take = |view: &mut View| {
                // SAFETY: the caller's promise.
                let row = unsafe {
                    slice_from_raw_parts(
                        NonNull::new(rows)?.add(index as usize).read(),
                        view.encoder.row_len(),
                    )
                    .as_ref()
                }?;
                Some(view.encoder.write_row(row))
            };
            if !self.offer(1, take)? {
                return Ok(index);
            }
        }
        Ok(count)
    }

    /// `planes` is null or has each component's rows, as wide as its blocks.
    unsafe fn write_raw_data<T: Sample>(
        self,
        family: u8,
        planes: *mut *mut *mut T,
        count: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        if self.with(|view| view.encoder.plan.frame.is_lossless())? {
            return Err(self.fail(JERR_NOTIMPL, &[]));
        }
        if self.begin_writing(family, CSTATE_RAW_OK)? == 0 {
            return Ok(0);
        }
        let lines = self.with(|view| (DCTSIZE * view.encoder.layout.down) as JDIMENSION)?;
        if count < lines {
            return Err(self.fail(JERR_BUFFER_SIZE, &[]));
        }
        let take = |view: &mut View| {
            for component in 0..view.encoder.plan.frame.component_count {
                let mut index = 0;
                while let Some(line) = view.encoder.plane_line::<T>(component, index) {
                    // SAFETY: the caller's promise.
                    let given = unsafe {
                        NonNull::new(NonNull::new(planes)?.add(component).read())?.add(index).read()
                    };
                    // SAFETY: the same.
                    line.copy_from_slice(unsafe {
                        slice_from_raw_parts(given, line.len()).as_ref()
                    }?);
                    index += 1;
                }
            }
            Some(view.encoder.take_planes::<T>())
        };
        Ok(if self.offer(lines, take)? { lines } else { 0 })
    }
}

/// Writes `num_lines` rows of 2 to 8 bits a sample, and returns how many it took. Fewer means that
/// the image is complete, or that the destination suspended: then offer the rest again.
///
/// # Safety
/// `cinfo` is a live object, and each of the rows holds `image_width * input_components` samples.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: JSAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.write_scanlines(8, scanlines, num_lines)) }
}

/// `jpeg_write_scanlines` for 9 to 12 bits a sample.
///
/// # Safety
/// As for `jpeg_write_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: J12SAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, 0, |handle| {
            handle.write_scanlines::<u16>(12, scanlines.cast(), num_lines)
        })
    }
}

/// `jpeg_write_scanlines` for 13 to 16 bits a sample.
///
/// # Safety
/// As for `jpeg_write_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg16_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: J16SAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.write_scanlines(16, scanlines, num_lines)) }
}

/// With `raw_data_in`, writes one row of MCUs from each component's own samples. Returns the rows of
/// the picture that it covers, which `num_lines` must reach, or 0 if the destination suspended.
///
/// # Safety
/// `cinfo` is a live object, and `data` has each component's rows, as wide as its blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_raw_data(
    cinfo: j_compress_ptr,
    data: JSAMPIMAGE,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.write_raw_data(8, data, num_lines)) }
}

/// `jpeg_write_raw_data` for 12 bits a sample.
///
/// # Safety
/// As for `jpeg_write_raw_data`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_write_raw_data(
    cinfo: j_compress_ptr,
    data: J12SAMPIMAGE,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, 0, |handle| handle.write_raw_data::<u16>(12, data.cast(), num_lines))
    }
}
