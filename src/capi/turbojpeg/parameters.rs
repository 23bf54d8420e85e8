//! Setting and reading what a handle holds: parameters, scale, region and ICC profile.

use std::ffi::{c_int, c_uchar};
use std::ptr::null_mut;

use super::destination::hand_over;
use super::enums::*;
use super::failure::*;
use super::instance::{Instance, call};
use super::memory;
use super::settings::{Settings, mcu_size};
use super::types::{tjhandle, tjregion, tjscalingfactor};
use crate::jpeg::Metadata;
use crate::jpeg::metadata::Embedded;

/// Sixteen eighths down to one, in lowest terms.
static SCALES: [tjscalingfactor; 16] = {
    let mut scales = [tjscalingfactor { num: 0, denom: 0 }; 16];
    let mut eighths: c_int = 1;
    while eighths <= 16 {
        let shift = (eighths | 8).trailing_zeros();
        scales[16 - eighths as usize] =
            tjscalingfactor { num: eighths >> shift, denom: 8 >> shift };
        eighths += 1;
    }
    scales
};

/// Sets a parameter in `TJPARAM`.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Set(handle: tjhandle, param: c_int, value: c_int) -> c_int {
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3Set", |tj| tj.settings.set(param, value)) }
}

/// The value of a parameter in `TJPARAM`, or -1 if it has none.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Get(handle: tjhandle, param: c_int) -> c_int {
    // SAFETY: a live handle is null or points at an instance.
    let instance = unsafe { handle.cast::<Instance>().as_ref() };
    instance.and_then(|tj| tj.settings.get(param)).unwrap_or(-1)
}

/// The scales that decompression has, from the largest, and their number. NULL on failure.
///
/// # Safety
/// The pointer is valid. The list is not written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3GetScalingFactors(
    numScalingFactors: *mut c_int,
) -> *mut tjscalingfactor {
    // SAFETY: it is null or points at an `int`.
    let count = unsafe { numScalingFactors.as_mut() };
    alone("tj3GetScalingFactors", null_mut(), || {
        *count.ok_or(INVALID)? = SCALES.len() as c_int;
        Ok(SCALES.as_ptr().cast_mut())
    })
}

/// Chooses one of those scales for lossy images. `TJSCALED` gives the size that results.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SetScalingFactor(
    handle: tjhandle,
    scalingFactor: tjscalingfactor,
) -> c_int {
    let work = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_DECOMPRESS)?;
        let place = SCALES.iter().position(|&scale| scale == scalingFactor);
        tj.settings.eighths = 16 - place.ok_or(Failure::Said("Unsupported scaling factor"))? as u8;
        Ok(())
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3SetScalingFactor", work) }
}

pub(super) const OUTSIDE_PICTURE: Failure =
    Failure::Said("The cropping region exceeds the scaled image dimensions");

impl tjregion {
    pub(super) fn check_signs(self) -> Result {
        if self.x.min(self.y).min(self.w).min(self.h) < 0 { Err(INVALID_REGION) } else { Ok(()) }
    }

    /// With a width or a height of 0 filled in, if it lies inside a picture of this size.
    pub(super) fn within(self, [width, height]: [c_int; 2]) -> Option<Self> {
        let side = |start: c_int, len, side: c_int| {
            Some(if len == 0 { side - start } else { len })
                .filter(|len| (1..=side - start).contains(len))
        };
        Some(Self { w: side(self.x, self.w, width)?, h: side(self.y, self.h, height)?, ..self })
    }
}

fn checked_region(settings: &Settings, region: tjregion) -> Result<tjregion> {
    region.check_signs()?;
    if settings[TJPARAM_JPEGWIDTH] < 0 {
        return Err(NO_HEADER);
    }
    if !matches!(settings[TJPARAM_PRECISION], 8 | 12) || settings.is_on(TJPARAM_LOSSLESS) {
        return Err(Failure::Said("Cannot partially decompress lossless JPEG images"));
    }
    let scaled = |pixels: c_int| (pixels * c_int::from(settings.eighths) + 7) / 8;
    let mcu = scaled(mcu_size(settings.subsampling().or(Err(UNKNOWN_SUBSAMPLING))?)[0]);
    if region.x % mcu != 0 {
        let text = "The left boundary of the cropping region ({}) is not\n\
                    divisible by the scaled iMCU width ({})";
        return Err(Failure::Counted(text, [region.x, mcu]));
    }
    let size = [TJPARAM_JPEGWIDTH, TJPARAM_JPEGHEIGHT].map(|side| scaled(settings[side]));
    region.within(size).ok_or(OUTSIDE_PICTURE)
}

/// After the header and the scale, chooses the part of a lossy image that is decompressed to
/// pixels. Its left edge must be at a scaled MCU. `TJUNCROPPED` chooses the whole.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SetCroppingRegion(handle: tjhandle, croppingRegion: tjregion) -> c_int {
    let work = |Instance { settings, .. }: &mut Instance| {
        settings.expect(TJINIT_DECOMPRESS)?;
        let region = Some(croppingRegion).filter(|&region| region != tjregion::default());
        settings.region = region.map(|region| checked_region(settings, region)).transpose()?;
        Ok(())
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3SetCroppingRegion", work) }
}

pub(super) fn copy(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len()).or(Err(NO_MEMORY))?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

/// The segments that carry `profile`, unless that is empty.
pub(super) fn profile_segments(profile: &[u8]) -> Result<Vec<Metadata>> {
    let icc_profile = Some(copy(profile)?).filter(|profile| !profile.is_empty());
    Ok(Embedded { icc_profile, ..Embedded::default() }.to_segments()?)
}

impl Instance {
    /// Has every later file carry `profile`.
    pub(super) fn set_profile(&mut self, profile: &[u8]) -> Result {
        (self.encoder.options.metadata, self.profile) =
            (profile_segments(profile)?, copy(profile)?);
        Ok(())
    }

    /// The profile that was read, or else a compressor's own.
    pub(super) fn current_profile(&self) -> &[u8] {
        if self.settings.kind == TJINIT_COMPRESS { &self.profile } else { &self.found_profile }
    }
}

/// Copies an ICC profile, for every file that the handle writes from now on. NULL or a size of 0
/// removes it.
///
/// # Safety
/// The handle is live, and the pointer is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SetICCProfile(
    handle: tjhandle,
    iccBuf: *mut c_uchar,
    iccSize: usize,
) -> c_int {
    let is_absent = iccBuf.is_null() || iccSize == 0;
    // SAFETY: the profile is only read, and only during this call.
    let profile = if is_absent { Ok(&[][..]) } else { unsafe { memory::file(iccBuf, iccSize) } };
    let work = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_COMPRESS)?;
        tj.set_profile(profile?)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3SetICCProfile", work) }
}

/// Gives a copy, for `tj3Free`, of the ICC profile in the latest header or image file; or with a
/// NULL `iccBuf` its size alone. A compressor gives the one that it writes. If there is none, that
/// is a warning.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3GetICCProfile(
    handle: tjhandle,
    iccBuf: *mut *mut c_uchar,
    iccSize: *mut usize,
) -> c_int {
    // SAFETY: each is null or points at a variable of its own.
    let (buffer, size) = unsafe { (iccBuf.as_mut(), iccSize.as_mut()) };
    let work = |tj: &mut Instance| {
        let profile = tj.current_profile();
        *size.ok_or(INVALID)? = profile.len();
        if let Some(buffer) = buffer {
            *buffer = if profile.is_empty() { null_mut() } else { hand_over(profile, 0)? };
        }
        if profile.is_empty() {
            tj.report.code = TJERR_WARNING;
            return Err(Failure::Said("No ICC profile data has been extracted"));
        }
        Ok(())
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3GetICCProfile", work) }
}
