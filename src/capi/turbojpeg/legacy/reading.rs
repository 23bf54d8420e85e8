//! Reading headers, decompressing, and making pixels of planes.

use std::ffi::{c_int, c_uchar, c_ulong};

use super::flags::{convert, format_of};
use crate::capi::turbojpeg::decompress::Scale;
use crate::capi::turbojpeg::enums::*;
use crate::capi::turbojpeg::failure::{Result, UNKNOWN_SUBSAMPLING, require};
use crate::capi::turbojpeg::instance::{Instance, call};
use crate::capi::turbojpeg::memory::{self, Buffer, Yuv};
use crate::capi::turbojpeg::types::*;
use crate::capi::turbojpeg::yuv::*;

fn prepare(tj: &mut Instance, [width, height]: [c_int; 2], flags: c_int) -> Result<Scale> {
    tj.settings.expect(TJINIT_DECOMPRESS)?;
    require(width >= 0 && height >= 0)?;
    tj.settings.take_flags(flags, TJINIT_DECOMPRESS);
    Ok(Scale::ToFit(width as u32, height as u32))
}

/// `tj3DecompressHeader`, which also gives what it has read. A subsampling without a name is a
/// failure.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressHeader3(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: c_ulong,
    width: *mut c_int,
    height: *mut c_int,
    jpegSubsamp: *mut c_int,
    jpegColorspace: *mut c_int,
) -> c_int {
    let places = [width, height, jpegSubsamp, jpegColorspace];
    let parameters = [TJPARAM_JPEGWIDTH, TJPARAM_JPEGHEIGHT, TJPARAM_SUBSAMP, TJPARAM_COLORSPACE];
    // SAFETY: the file is only read, and only during this call.
    let file = unsafe { memory::file(jpegBuf, jpegSize as usize) };
    let work = |tj: &mut Instance| {
        require(places.iter().all(|place| !place.is_null()))?;
        tj.report.function = "tj3DecompressHeader";
        let outcome = tj.read_header(file);
        let is_named = tj.settings.subsampling().is_ok();
        for (place, parameter) in places.into_iter().zip(parameters).take(3 + usize::from(is_named))
        {
            // SAFETY: it is not null, so it points at an `int`. Clients pass one twice, so none is borrowed.
            unsafe { place.write(tj.settings[parameter]) };
        }
        if !is_named {
            tj.report.function = "tjDecompressHeader3";
            return Err(UNKNOWN_SUBSAMPLING);
        }
        outcome
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tjDecompressHeader3", work) }
}

/// `tjDecompressHeader3` without the colour space.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressHeader2(
    handle: tjhandle,
    jpegBuf: *mut c_uchar,
    jpegSize: c_ulong,
    width: *mut c_int,
    height: *mut c_int,
    jpegSubsamp: *mut c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe { tjDecompressHeader3(handle, jpegBuf, jpegSize, width, height, jpegSubsamp, &mut 0) }
}

/// `tjDecompressHeader2` without the subsampling.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressHeader(
    handle: tjhandle,
    jpegBuf: *mut c_uchar,
    jpegSize: c_ulong,
    width: *mut c_int,
    height: *mut c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe { tjDecompressHeader2(handle, jpegBuf, jpegSize, width, height, &mut 0) }
}

/// `tj3Decompress8` at the largest scale that fits `width` and `height`, where 0 stands for the
/// picture's own, with TJFLAG flags for the parameters.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompress2(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: c_ulong,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the result is writable for the size that is asked for, and apart from the file.
    let (file, target) = unsafe {
        (memory::file(jpegBuf, jpegSize as usize), Buffer::new(dstBuf, pitch, pixelFormat))
    };
    let work = |tj: &mut Instance| {
        let scale = prepare(tj, [width, height], flags)?;
        tj.decompress(8, file, target, scale)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tjDecompress2", work) }
}

/// `tj3DecompressToYUV8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressToYUV2(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: c_ulong,
    dstBuf: *mut c_uchar,
    width: c_int,
    align: c_int,
    height: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the result is writable for the size that is asked for, and apart from the file.
    let (file, target) =
        unsafe { (memory::file(jpegBuf, jpegSize as usize), Yuv::packed(dstBuf, align)) };
    let work = |tj: &mut Instance| {
        let scale = prepare(tj, [width, height], flags)?;
        tj.decompress_planes(file, target, scale)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tjDecompressToYUV2", work) }
}

/// `tj3DecompressToYUVPlanes8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressToYUVPlanes(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: c_ulong,
    dstPlanes: *mut *mut c_uchar,
    width: c_int,
    strides: *mut c_int,
    height: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the result is writable for the size that is asked for, and apart from the file.
    let (file, target) = unsafe {
        (memory::file(jpegBuf, jpegSize as usize), Yuv::separate(dstPlanes.cast(), strides))
    };
    let work = |tj: &mut Instance| {
        let scale = prepare(tj, [width, height], flags)?;
        tj.decompress_planes(file, target, scale)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tjDecompressToYUVPlanes", work) }
}

/// `tjDecompressToYUV2` at full size, with an alignment of 4.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompressToYUV(
    handle: tjhandle,
    jpegBuf: *mut c_uchar,
    jpegSize: c_ulong,
    dstBuf: *mut c_uchar,
    flags: c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe { tjDecompressToYUV2(handle, jpegBuf, jpegSize, dstBuf, 0, 4, 0, flags) }
}

/// `tjDecompress2` for pixels of 1, 3 or 4 bytes, or with TJ_YUV `tjDecompressToYUV`.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecompress(
    handle: tjhandle,
    jpegBuf: *mut c_uchar,
    jpegSize: c_ulong,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelSize: c_int,
    flags: c_int,
) -> c_int {
    let format = format_of(pixelSize, flags);
    // SAFETY: the conditions are the same.
    unsafe {
        if flags & TJ_YUV != 0 {
            tjDecompressToYUV(handle, jpegBuf, jpegSize, dstBuf, flags)
        } else {
            tjDecompress2(handle, jpegBuf, jpegSize, dstBuf, width, pitch, height, format, flags)
        }
    }
}

/// `tj3DecodeYUV8`, with a subsampling and TJFLAG flags for the parameters.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecodeYUV(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    align: c_int,
    subsamp: c_int,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        convert(handle, "tjDecodeYUV", TJINIT_DECOMPRESS, (subsamp, flags), || {
            tj3DecodeYUV8(handle, srcBuf, align, dstBuf, width, pitch, height, pixelFormat)
        })
    }
}

/// `tj3DecodeYUVPlanes8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjDecodeYUVPlanes(
    handle: tjhandle,
    srcPlanes: *mut *const c_uchar,
    strides: *const c_int,
    subsamp: c_int,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        convert(handle, "tjDecodeYUVPlanes", TJINIT_DECOMPRESS, (subsamp, flags), || {
            tj3DecodeYUVPlanes8(
                handle,
                srcPlanes,
                strides,
                dstBuf,
                width,
                pitch,
                height,
                pixelFormat,
            )
        })
    }
}
