//! `tintype_colorimetry`: the fields of TIFF 6.0 sections 20 and 21.

use std::cell::Cell;
use std::ffi::{c_char, c_int};

use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::Handle;
use super::kept::Kept;
use super::pointers::{Array, cells, slice, slice_mut};
#[cfg(feature = "icc")]
use super::pointers::{Out, lend};
use super::settings;
use crate::colorimetry::{Calibration, YCbCr};

const NO_PRIMARIES: Failure =
    Failure::State("tintype_colorimetry_set_primaries has not been called");

/// Converts colours as the fields of a TIFF file describe them (TIFF 6.0, sections 20 and 21). A
/// "code" is a sample as the file stores it. A new object has the YCbCr of ordinary JPEG files, and
/// knows nothing yet of which red, green and blue are meant.
#[derive(Default)]
pub struct tintype_colorimetry {
    pub(super) ycbcr: YCbCr,
    calibration: Option<Calibration>,
    profile: Kept,
}

impl tintype_colorimetry {
    fn calibration(&self) -> Result<&Calibration> {
        self.calibration.as_ref().ok_or(NO_PRIMARIES)
    }

    fn calibrate(&mut self, calibration: Calibration) {
        (self.calibration, self.profile) = (Some(calibration), Kept::default());
    }

    fn convert(
        &self,
        codes: &[Cell<[f64; 3]>],
        out: &[Cell<[f64; 3]>],
        convert: fn(&Calibration, [f64; 3]) -> [f64; 3],
    ) -> Result<()> {
        let calibration = self.calibration()?;
        codes.iter().zip(out).for_each(|(codes, out)| out.set(convert(calibration, codes.get())));
        Ok(())
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_new() -> Handle<tintype_colorimetry> {
    Handle::create()
}

/// Frees the object.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_free(color: Handle<tintype_colorimetry>) {
    color.free()
}

/// Why the object's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_message(color: Handle<tintype_colorimetry>) -> *const c_char {
    color.message()
}

/// Chooses how RGB becomes YCbCr. `coefficients` are the 3 shares of red, green and blue in Y
/// (TIFF's YCbCrCoefficients), or null for those of JPEG and BT.601. `reference_black_white` are 6
/// codes: of black and white in Y, and of zero and the greatest value in Cb and in Cr. Null means
/// the full range of a byte; video has 16, 235, 128, 240, 128, 240.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_set_ycbcr(
    color: Handle<tintype_colorimetry>,
    coefficients: Array<f64, 3>,
    reference_black_white: Array<f64, 6>,
    positioning: tintype_positioning,
) -> tintype_status {
    color.call(|color| {
        color.ycbcr = YCbCr::new(
            coefficients.optional().unwrap_or(YCbCr::BT601),
            reference_black_white.optional().unwrap_or(YCbCr::FULL_RANGE),
            settings::positioning(positioning)?,
        )?;
        Ok(())
    })
}

/// Turns interleaved 8-bit R, G, B into Y, Cb, Cr in place.
///
/// # Safety
/// `samples` holds `3 * pixels` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_rgb_to_ycbcr(
    color: Handle<tintype_colorimetry>,
    samples: *mut u8,
    pixels: usize,
) -> tintype_status {
    color.call(|color| {
        // SAFETY: `samples` is the call's only buffer. A size that overflows saturates and is refused.
        let samples = unsafe { slice_mut("samples", samples, pixels.saturating_mul(3)) }?;
        color.ycbcr.encode_pixels(samples);
        Ok(())
    })
}

/// Turns interleaved 8-bit Y, Cb, Cr into R, G, B in place.
///
/// # Safety
/// `samples` holds `3 * pixels` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_ycbcr_to_rgb(
    color: Handle<tintype_colorimetry>,
    samples: *mut u8,
    pixels: usize,
) -> tintype_status {
    color.call(|color| {
        // SAFETY: `samples` is the call's only buffer. A size that overflows saturates and is refused.
        let samples = unsafe { slice_mut("samples", samples, pixels.saturating_mul(3)) }?;
        color.ycbcr.decode_pixels(samples);
        Ok(())
    })
}

/// Says which colours the RGB codes stand for, as CIE x and y coordinates: 2 values for white
/// (TIFF's WhitePoint), and 6 for red, green and blue (PrimaryChromaticities). Codes have 1 to 16
/// bits. The curve from codes to light goes back to TIFF's default, a gamma of 2.2.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_set_primaries(
    color: Handle<tintype_colorimetry>,
    white_point: Array<f64, 2>,
    primaries: Array<f64, 6>,
    bits_per_sample: c_int,
) -> tintype_status {
    color.call(|color| {
        let bits = u8::try_from(bits_per_sample).map_err(|_| {
            Failure::Argument("BitsPerSample", bits_per_sample.into(), "it must be from 1 to 16")
        })?;
        let white_point = white_point.required("white_point")?;
        let primaries = primaries.required("primaries")?;
        color.calibrate(Calibration::new(white_point, primaries, bits)?);
        Ok(())
    })
}

/// Sets the curve from codes to light. Call it after `tintype_colorimetry_set_primaries`. It takes
/// TIFF's TransferFunction (one table or three, each with a value for every code), TransferRange,
/// and the ReferenceBlackWhite of R, G and B. A null argument leaves that setting as it is.
///
/// # Safety
/// `function` holds `count` values, and `range` and `reference_black_white` 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_set_transfer(
    color: Handle<tintype_colorimetry>,
    function: *const u16,
    count: usize,
    range: Array<u16, 6>,
    reference_black_white: Array<f64, 6>,
) -> tintype_status {
    color.call(|color| {
        let mut changed = color.calibration()?.try_clone()?;
        if !function.is_null() {
            // SAFETY: the values are copied before `calibrate` frees anything.
            changed.set_transfer_function(unsafe { slice("function", function, count) }?)?;
        }
        if let Some(range) = range.optional() {
            changed.set_transfer_range(range)?;
        }
        if let Some(reference) = reference_black_white.optional() {
            changed.set_reference_black_white(reference)?;
        }
        color.calibrate(changed);
        Ok(())
    })
}

/// Converts RGB codes to CIE 1931 XYZ under the image's own white, whose Y is 1.
///
/// # Safety
/// `codes` and `xyz` hold `3 * pixels` values; they may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_to_xyz(
    color: Handle<tintype_colorimetry>,
    codes: *const f64,
    xyz: *mut f64,
    pixels: usize,
) -> tintype_status {
    color.call(|color| {
        // SAFETY: cells may overlap, and only those of `xyz` are set.
        let (codes, xyz) =
            unsafe { (cells("codes", codes.cast(), pixels)?, cells("xyz", xyz.cast(), pixels)?) };
        color.convert(codes, xyz, Calibration::to_xyz)
    })
}

/// Converts RGB codes to sRGB from 0 to 1. White stays white, and what sRGB lacks is clipped.
///
/// # Safety
/// `codes` and `srgb` hold `3 * pixels` values; they may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_colorimetry_to_srgb(
    color: Handle<tintype_colorimetry>,
    codes: *const f64,
    srgb: *mut f64,
    pixels: usize,
) -> tintype_status {
    color.call(|color| {
        // SAFETY: cells may overlap, and only those of `srgb` are set.
        let (codes, srgb) =
            unsafe { (cells("codes", codes.cast(), pixels)?, cells("srgb", srgb.cast(), pixels)?) };
        color.convert(codes, srgb, Calibration::to_srgb)
    })
}

/// Makes an ICC profile of the calibration, as `jpeg_write_icc_profile` takes it.
#[cfg(feature = "icc")]
#[unsafe(no_mangle)]
pub extern "C" fn tintype_colorimetry_icc_profile(
    color: Handle<tintype_colorimetry>,
    profile: Out<*const u8>,
    size: Out<usize>,
) -> tintype_status {
    color.call(|color| {
        let calibration = color.calibration.as_ref().ok_or(NO_PRIMARIES)?;
        lend(color.profile.get_or_make(|| Ok(calibration.icc_profile()?))?, profile, size);
        Ok(())
    })
}
