//! Decoding a part of the picture: cropping columns and skipping rows.

use std::ptr::NonNull;

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

impl Decompressor {
    fn skip_scanlines<T: Sample>(&mut self, family: u8, wanted: JDIMENSION) -> Outcome<JDIMENSION> {
        let (count, reaches_end) = self.attempt(|view| {
            view.check_dct_family(family)?;
            let counts_colors =
                view.info.quantize_colors != FALSE && view.info.two_pass_quantize != FALSE;
            Message::plain(JERR_NOTIMPL).unless(!counts_colors)?;
            view.require(&[Stage::Scanning])?;
            Ok(view.skip(wanted))
        })?;
        // Where the source suspends, the next read catches up.
        if !reaches_end {
            self.drive(View::catch_up::<T>)?;
        }
        Ok(count)
    }

    /// # Safety
    /// `left` and `width` are null or point at numbers.
    unsafe fn crop_scanline(
        &mut self,
        family: u8,
        left: *mut JDIMENSION,
        width: *mut JDIMENSION,
    ) -> Outcome<()> {
        self.attempt(|view| {
            view.check_dct_family(family)?;
            view.require(&[Stage::Scanning, Stage::BetweenPasses])?;
            view.info.require(view.info.output_scanline == 0)
        })?;
        let Some(places) = NonNull::new(left).zip(NonNull::new(width)).map(<[_; 2]>::from) else {
            return Err(self.fail(Message::plain(JERR_BAD_CROP_SPEC)));
        };
        // SAFETY: neither is null. They may be fields of the object, so no `View` exists meanwhile.
        let [start, count] = places.map(|place| unsafe { place.read() } as usize);
        let (start, count) = self
            .attempt(|view| view.crop(start, count).ok_or(Message::plain(JERR_WIDTH_OVERFLOW)))?;
        // SAFETY: as above.
        unsafe { (*left, *width) = (start as JDIMENSION, count as JDIMENSION) };
        Ok(())
    }
}

impl View<'_> {
    /// Gives how many rows were skipped, and whether they were the last.
    fn skip(&mut self, wanted: JDIMENSION) -> (JDIMENSION, bool) {
        let left = self.info.output_height.saturating_sub(self.info.output_scanline);
        let count = wanted.min(left);
        self.info.output_scanline += count;
        if let Some(output) = &mut self.picture.output {
            output.skip(count as usize);
        }
        // As in libjpeg-turbo, that ends the input too, even if later scans were to be shown.
        if count == left {
            self.decoder.abandon();
        }
        (count, count == left)
    }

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
    cinfo.enter(|object| object.skip_scanlines::<u8>(8, num_lines))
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
    cinfo.enter(|object| object.skip_scanlines::<u16>(12, num_lines))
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
    // SAFETY: the two variables are passed on as they came.
    cinfo.enter(|object| unsafe { object.crop_scanline(8, xoffset, width) })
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
    // SAFETY: the two variables are passed on as they came.
    cinfo.enter(|object| unsafe { object.crop_scanline(12, xoffset, width) })
}
