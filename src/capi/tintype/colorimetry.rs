//! `tintype_colorimetry`: the fields of TIFF 6.0 sections 20 and 21.

use std::ffi::{c_char, c_int};

use super::arguments::{self, array, optional_array, slice, slice_mut};
use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::{self, Handle, Report, call};
use crate::colorimetry::{Calibration, YCbCr};

/// What an image's codes mean, in the terms of TIFF 6.0 sections 20 and 21. It starts with JFIF's
/// YCbCr and with no calibration.
#[derive(Default)]
pub struct tintype_colorimetry {
    report: Report,
    pub(super) ycbcr: YCbCr,
    calibration: Option<Calibration>,
    #[cfg(feature = "icc")]
    profile: Vec<u8>,
}

impl Handle for tintype_colorimetry {
    fn report(&mut self) -> &mut Report {
        &mut self.report
    }
}

impl tintype_colorimetry {
    fn calibration(&mut self) -> Result<&mut Calibration> {
        let missing = Failure::State("tintype_colorimetry_set_primaries has not been called");
        self.calibration.as_mut().ok_or(missing)
    }

    /// # Safety
    /// `codes` and `out` are null or hold `3 * pixels` values. They may be the same.
    unsafe fn convert(
        &mut self,
        codes: *const f64,
        out: *mut f64,
        pixels: usize,
        convert: fn(&Calibration, [f64; 3]) -> [f64; 3],
    ) -> Result<()> {
        let calibration = self.calibration()?;
        let (codes, out) = (codes.cast::<[f64; 3]>(), out.cast::<[f64; 3]>());
        // SAFETY: the caller's promise. Each slice ends with its statement, so they may overlap.
        unsafe {
            for pixel in 0..slice("codes", codes, pixels)?.len() {
                let converted = convert(calibration, slice("codes", codes, pixels)?[pixel]);
                slice_mut("the output", out, pixels)?[pixel] = converted;
            }
        }
        Ok(())
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_new() -> *mut tintype_colorimetry {
    handle::create()
}

/// Frees the object.
///
/// # Safety
/// `color` is null, or live and not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_free(color: *mut tintype_colorimetry) {
    // SAFETY: the caller's promise.
    unsafe { handle::destroy(color) }
}

/// Why the object's last call failed, or "".
///
/// # Safety
/// `color` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_message(
    color: *mut tintype_colorimetry,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { handle::message(color) }
}

/// Sets YCbCrCoefficients (null for BT.601), the ReferenceBlackWhite of Y, Cb and Cr (null for the
/// full range; video has 16, 235, 128, 240, 128, 240) and YCbCrPositioning.
///
/// # Safety
/// `color` is live. `coefficients` holds 3 values and `reference_black_white` 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_set_ycbcr(
    color: *mut tintype_colorimetry,
    coefficients: *const f64,
    reference_black_white: *const f64,
    positioning: tintype_positioning,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            color.ycbcr = YCbCr::new(
                optional_array(coefficients).unwrap_or(YCbCr::BT601),
                optional_array(reference_black_white).unwrap_or(YCbCr::FULL_RANGE),
                arguments::positioning(positioning)?,
            )?;
            Ok(())
        })
    }
}

/// Turns interleaved 8-bit R, G, B into Y, Cb, Cr in place.
///
/// # Safety
/// `color` is live. `samples` holds `3 * pixels` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_rgb_to_ycbcr(
    color: *mut tintype_colorimetry,
    samples: *mut u8,
    pixels: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            color.ycbcr.encode_pixels(slice_mut("samples", samples, pixels.saturating_mul(3))?);
            Ok(())
        })
    }
}

/// Turns interleaved 8-bit Y, Cb, Cr into R, G, B in place.
///
/// # Safety
/// `color` is live. `samples` holds `3 * pixels` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_ycbcr_to_rgb(
    color: *mut tintype_colorimetry,
    samples: *mut u8,
    pixels: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            color.ycbcr.decode_pixels(slice_mut("samples", samples, pixels.saturating_mul(3))?);
            Ok(())
        })
    }
}

/// Calibrates RGB with WhitePoint (x, y) and PrimaryChromaticities (x and y of red, green and
/// blue), for codes of 1 to 16 bits. The transfer goes back to TIFF's default, a gamma of 2.2.
///
/// # Safety
/// `color` is live. `white_point` holds 2 values and `primaries` 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_set_primaries(
    color: *mut tintype_colorimetry,
    white_point: *const f64,
    primaries: *const f64,
    bits_per_sample: c_int,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            let bits = u8::try_from(bits_per_sample).map_err(|_| {
                Failure::Argument(
                    "BitsPerSample",
                    bits_per_sample.into(),
                    "it must be from 1 to 16",
                )
            })?;
            let white_point = array("white_point", white_point)?;
            let primaries = array("primaries", primaries)?;
            color.calibration = Some(Calibration::new(white_point, primaries, bits)?);
            Ok(())
        })
    }
}

/// After the primaries, sets TransferFunction (one table or three, each with a value for every
/// code), TransferRange, and the ReferenceBlackWhite of R, G and B. What is null is left as it is.
///
/// # Safety
/// `color` is live. `function` holds `count` values, and `range` and `reference_black_white` 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_set_transfer(
    color: *mut tintype_colorimetry,
    function: *const u16,
    count: usize,
    range: *const u16,
    reference_black_white: *const f64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            let mut changed = color.calibration()?.try_clone()?;
            if !function.is_null() {
                changed.set_transfer_function(slice("function", function, count)?)?;
            }
            if let Some(range) = optional_array(range) {
                changed.set_transfer_range(range)?;
            }
            if let Some(reference) = optional_array(reference_black_white) {
                changed.set_reference_black_white(reference)?;
            }
            color.calibration = Some(changed);
            Ok(())
        })
    }
}

/// Converts RGB codes to CIE 1931 XYZ under the image's own white, whose Y is 1.
///
/// # Safety
/// `color` is live. `codes` and `xyz` hold `3 * pixels` values; they may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_to_xyz(
    color: *mut tintype_colorimetry,
    codes: *const f64,
    xyz: *mut f64,
    pixels: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(color, |color| color.convert(codes, xyz, pixels, Calibration::to_xyz)) }
}

/// Converts RGB codes to sRGB from 0 to 1. White stays white, and what sRGB lacks is clipped.
///
/// # Safety
/// `color` is live. `codes` and `srgb` hold `3 * pixels` values; they may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_to_srgb(
    color: *mut tintype_colorimetry,
    codes: *const f64,
    srgb: *mut f64,
    pixels: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(color, |color| color.convert(codes, srgb, pixels, Calibration::to_srgb)) }
}

/// Makes an ICC profile of the calibration, as `jpeg_write_icc_profile` takes it.
///
/// # Safety
/// `color` is live. `profile` and `size` are writable.
#[cfg(feature = "icc")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_icc_profile(
    color: *mut tintype_colorimetry,
    profile: *mut *const u8,
    size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(color, |color| {
            color.profile = color.calibration()?.icc_profile()?;
            arguments::lend(&color.profile, profile, size);
            Ok(())
        })
    }
}
