//! Handles, memory, sizes and image files.

use std::ffi::{c_char, c_int, c_uchar, c_ulong};
use std::ptr::null_mut;

use crate::capi::turbojpeg::enums::*;
use crate::capi::turbojpeg::failure::{Failure, Result, TOO_LARGE, alone, latest_text, require};
use crate::capi::turbojpeg::files::{tj3LoadImage8, tj3SaveImage8};
use crate::capi::turbojpeg::instance::*;
use crate::capi::turbojpeg::parameters::tj3GetScalingFactors;
use crate::capi::turbojpeg::sizes::*;
use crate::capi::turbojpeg::types::*;

/// A size as these calls give it. On Windows that type has only 32 bits.
pub(super) fn narrow(size: usize) -> Result<c_ulong> {
    size.try_into().or(Err(TOO_LARGE))
}

/// The body of a `function` that fails with -1 where the newer ones give 0.
fn or_all_ones(function: &str, size: impl FnOnce() -> Result<usize>) -> c_ulong {
    let size = alone(function, 0, || narrow(size()?));
    if size == 0 { c_ulong::MAX } else { size }
}

fn temporary(kind: TJINIT, flags: c_int) -> Instance {
    let mut instance = Instance::new(kind, 2_000_000);
    instance.settings.take_flags(flags, kind);
    instance
}

/// `tj3Init(TJINIT_COMPRESS)`.
#[unsafe(no_mangle)]
pub extern "C" fn tjInitCompress() -> tjhandle {
    tj3Init(TJINIT_COMPRESS)
}

/// `tj3Init(TJINIT_DECOMPRESS)`.
#[unsafe(no_mangle)]
pub extern "C" fn tjInitDecompress() -> tjhandle {
    tj3Init(TJINIT_DECOMPRESS)
}

/// `tj3Init(TJINIT_TRANSFORM)`.
#[unsafe(no_mangle)]
pub extern "C" fn tjInitTransform() -> tjhandle {
    tj3Init(TJINIT_TRANSFORM)
}

/// `tj3Destroy`, but NULL is a failure.
///
/// # Safety
/// The handle is live, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDestroy(handle: tjhandle) -> c_int {
    if handle.is_null() {
        return alone("tjDestroy", -1, || Err(Failure::Said("Invalid handle")));
    }
    // SAFETY: the conditions are the same.
    unsafe { tj3Destroy(handle) };
    0
}

/// `tj3GetErrorStr(NULL)`.
#[unsafe(no_mangle)]
pub extern "C" fn tjGetErrorStr() -> *mut c_char {
    latest_text()
}

/// `tj3GetErrorStr`.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjGetErrorStr2(handle: tjhandle) -> *mut c_char {
    // SAFETY: the conditions are the same.
    unsafe { tj3GetErrorStr(handle) }
}

/// `tj3GetErrorCode`.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjGetErrorCode(handle: tjhandle) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe { tj3GetErrorCode(handle) }
}

/// `tj3Alloc`.
#[unsafe(no_mangle)]
pub extern "C" fn tjAlloc(bytes: c_int) -> *mut c_uchar {
    usize::try_from(bytes).map_or(null_mut(), |bytes| tj3Alloc(bytes).cast())
}

/// `tj3Free`.
///
/// # Safety
/// As for `tj3Free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjFree(buffer: *mut c_uchar) {
    // SAFETY: the conditions are the same.
    unsafe { tj3Free(buffer.cast()) }
}

/// `tj3GetScalingFactors`.
///
/// # Safety
/// As for `tj3GetScalingFactors`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjGetScalingFactors(
    numscalingfactors: *mut c_int,
) -> *mut tjscalingfactor {
    // SAFETY: the conditions are the same.
    unsafe { tj3GetScalingFactors(numscalingfactors) }
}

/// Room for a JPEG image of this size and any subsampling, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn TJBUFSIZE(width: c_int, height: c_int) -> c_ulong {
    or_all_ones("TJBUFSIZE", || room([width, height], [16, 16], 6))
}

/// `tj3JPEGBufSize`, but -1 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tjBufSize(width: c_int, height: c_int, jpegSubsamp: c_int) -> c_ulong {
    or_all_ones("tjBufSize", || {
        require(jpegSubsamp >= 0).map(|()| tj3JPEGBufSize(width, height, jpegSubsamp))
    })
}

/// `tj3YUVBufSize`, but -1 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tjBufSizeYUV2(
    width: c_int,
    align: c_int,
    height: c_int,
    subsamp: c_int,
) -> c_ulong {
    or_all_ones("tjBufSizeYUV2", || Ok(tj3YUVBufSize(width, align, height, subsamp)))
}

/// `tjBufSizeYUV2` with an alignment of 4.
#[unsafe(no_mangle)]
pub extern "C" fn tjBufSizeYUV(width: c_int, height: c_int, subsamp: c_int) -> c_ulong {
    tjBufSizeYUV2(width, 4, height, subsamp)
}

/// `tjBufSizeYUV`.
#[unsafe(no_mangle)]
pub extern "C" fn TJBUFSIZEYUV(width: c_int, height: c_int, jpegSubsamp: c_int) -> c_ulong {
    tjBufSizeYUV(width, height, jpegSubsamp)
}

/// `tj3YUVPlaneSize`, but -1 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tjPlaneSizeYUV(
    componentID: c_int,
    width: c_int,
    stride: c_int,
    height: c_int,
    subsamp: c_int,
) -> c_ulong {
    or_all_ones("tjPlaneSizeYUV", || {
        Ok(tj3YUVPlaneSize(componentID, width, stride, height, subsamp))
    })
}

/// `tj3YUVPlaneWidth`, but -1 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tjPlaneWidth(componentID: c_int, width: c_int, subsamp: c_int) -> c_int {
    Some(tj3YUVPlaneWidth(componentID, width, subsamp)).filter(|&side| side > 0).unwrap_or(-1)
}

/// `tj3YUVPlaneHeight`, but -1 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tjPlaneHeight(componentID: c_int, height: c_int, subsamp: c_int) -> c_int {
    Some(tj3YUVPlaneHeight(componentID, height, subsamp)).filter(|&side| side > 0).unwrap_or(-1)
}

/// `tj3LoadImage8` without a handle.
///
/// # Safety
/// The pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjLoadImage(
    filename: *const c_char,
    width: *mut c_int,
    align: c_int,
    height: *mut c_int,
    pixelFormat: *mut c_int,
    flags: c_int,
) -> *mut c_uchar {
    let mut instance = temporary(TJINIT_COMPRESS, flags);
    // SAFETY: the handle is to an instance that outlasts the call, and the pointers are passed on.
    unsafe {
        tj3LoadImage8((&raw mut instance).cast(), filename, width, align, height, pixelFormat)
    }
}

/// `tj3SaveImage8` without a handle.
///
/// # Safety
/// The pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjSaveImage(
    filename: *const c_char,
    buffer: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    flags: c_int,
) -> c_int {
    let mut instance = temporary(TJINIT_DECOMPRESS, flags);
    // SAFETY: the handle is to an instance that outlasts the call, and the pointers are passed on.
    unsafe {
        tj3SaveImage8(
            (&raw mut instance).cast(),
            filename,
            buffer,
            width,
            pitch,
            height,
            pixelFormat,
        )
    }
}
