//! Decoding a part of the picture: cropping columns and skipping rows.

use super::rows::Position;
use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

impl Handle {
    fn skip_scanlines<T: Sample>(self, family: u8, wanted: JDIMENSION) -> Outcome<JDIMENSION> {
        let Position { scanline, height } = self.check_dct_family(family)?;
        if self.with(|view| {
            view.info.quantize_colors != FALSE && view.info.two_pass_quantize != FALSE
        })? {
            return Err(self.fail(JERR_NOTIMPL, &[]));
        }
        self.require(self.state() == DSTATE_SCANNING)?;
        let count = wanted.min(height.saturating_sub(scanline));
        let reaches_end = scanline + count >= height;
        self.with(|view| {
            view.info.output_scanline = scanline + count;
            if let Some(output) = &mut view.picture.output {
                output.skip(count as usize);
            }
            if reaches_end && view.info.buffered_image == FALSE {
                view.decoder.abandon();
            }
        })?;
        // Where the source suspends, the next read catches up.
        if !reaches_end {
            self.drive(View::catch_up::<T>)?;
        }
        Ok(count)
    }

    /// `left` and `width` are null or valid.
    unsafe fn crop_scanline(
        self,
        family: u8,
        left: *mut JDIMENSION,
        width: *mut JDIMENSION,
    ) -> Outcome<()> {
        let Position { scanline, .. } = self.check_dct_family(family)?;
        self.require(matches!(self.state(), DSTATE_SCANNING | DSTATE_BUFIMAGE) && scanline == 0)?;
        if left.is_null() || width.is_null() {
            return Err(self.fail(JERR_BAD_CROP_SPEC, &[]));
        }
        // SAFETY: the caller's promise.
        let (start, count) = unsafe { (*left as usize, *width as usize) };
        let (start, count) = self
            .with(|view| view.crop(start, count))?
            .ok_or_else(|| self.fail(JERR_WIDTH_OVERFLOW, &[]))?;
        // SAFETY: the caller's promise.
        unsafe { (*left, *width) = (start as JDIMENSION, count as JDIMENSION) };
        Ok(())
    }
}

impl View<'_> {
    /// Passes the rows of MCUs that lie wholly above the next row of pixels.
    fn catch_up<T: Sample>(view: &mut View, input: &mut &[u8]) -> Step {
        let scan = view.shown_scan();
        while let Some(output) = view.picture.output.as_mut().filter(|output| output.is_behind()) {
            view.decoder.load_row::<T>(output, scan, input)?;
        }
        Ok(())
    }

    /// Gives the crop as it came out, or None if it is not inside the picture.
    fn crop(&mut self, left: usize, width: usize) -> Option<(usize, usize)> {
        let output = self.picture.output.as_mut()?;
        if width == 0 || left.checked_add(width)? > output.geometry.width {
            return None;
        }
        if width == output.geometry.width {
            return Some((left, width));
        }
        let (left, geometry) = (output.crop(left, width), output.geometry);
        self.info.output_width = geometry.width as JDIMENSION;
        self.publish_component_sizes(&geometry);
        Some((left, geometry.width))
    }
}

/// Passes over `num_lines` rows, faster than reading them, and returns how many there were.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_skip_scanlines(
    cinfo: j_decompress_ptr,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.skip_scanlines::<u8>(8, num_lines)) }
}

/// `jpeg_skip_scanlines` for 12 bits a sample.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_skip_scanlines(
    cinfo: j_decompress_ptr,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.skip_scanlines::<u16>(12, num_lines)) }
}

/// Before the first row, narrows the output to `*width` pixels from `*xoffset`. It moves the left
/// edge back to the start of an MCU, and stores the crop that results there and in `output_width`.
///
/// # Safety
/// `cinfo` is a live object, and the other two point at numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_crop_scanline(
    cinfo: j_decompress_ptr,
    xoffset: *mut JDIMENSION,
    width: *mut JDIMENSION,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.crop_scanline(8, xoffset, width)) }
}

/// `jpeg_crop_scanline` for 12 bits a sample.
///
/// # Safety
/// As for `jpeg_crop_scanline`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_crop_scanline(
    cinfo: j_decompress_ptr,
    xoffset: *mut JDIMENSION,
    width: *mut JDIMENSION,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.crop_scanline(12, xoffset, width)) }
}
