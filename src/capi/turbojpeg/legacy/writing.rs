//! Compressing, making planes, and transforming.

use std::ffi::{c_int, c_uchar, c_ulong};

use super::basics::tjBufSizeYUV;
use super::flags::{convert, format_of};
use crate::capi::turbojpeg::compress::*;
use crate::capi::turbojpeg::enums::*;
use crate::capi::turbojpeg::failure::{INVALID, require};
use crate::capi::turbojpeg::instance::{Instance, enter};
use crate::capi::turbojpeg::memory;
use crate::capi::turbojpeg::sizes::tj3JPEGBufSize;
use crate::capi::turbojpeg::transform::tj3Transform;
use crate::capi::turbojpeg::types::*;
use crate::capi::turbojpeg::yuv::*;

// So a pointer to the one serves for the other.
const _: () = assert!(size_of::<c_ulong>() == size_of::<usize>());

/// Sets the parameters, and then calls `newer` with the JPEG buffer's size.
///
/// # Safety
/// The handle is live, and `size` is valid.
unsafe fn compress(
    handle: tjhandle,
    function: &'static str,
    (subsampling, quality, flags): (c_int, c_int, c_int),
    [width, height]: [c_int; 2],
    size: *mut c_ulong,
    newer: impl FnOnce(*mut usize) -> c_int,
) -> c_int {
    let prepare = |Instance { settings, .. }: &mut Instance| {
        // SAFETY: it is null or points at a variable, and the borrow ends before `newer` runs.
        let size = unsafe { size.as_mut() }.ok_or(INVALID)?;
        require(settings.known_subsampling(subsampling).is_some())?;
        // That one function has always taken any quality for the nearest.
        require((0..=100).contains(&quality) || function == "tjCompressFromYUV")?;
        (settings[TJPARAM_QUALITY], settings[TJPARAM_SUBSAMP]) = (quality, subsampling);
        settings.take_flags(flags, TJINIT_COMPRESS);
        if flags & TJFLAG_NOREALLOC != 0 {
            *size = tj3JPEGBufSize(width, height, subsampling) as c_ulong;
        }
        Ok(())
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { enter(handle, function, prepare) }.map_or(-1, |()| newer(size.cast()))
}

/// `tj3Compress8`, with a subsampling, a quality and TJFLAG flags for the parameters.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjCompress2(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut c_ulong,
    jpegSubsamp: c_int,
    jpegQual: c_int,
    flags: c_int,
) -> c_int {
    let choices = (jpegSubsamp, jpegQual, flags);
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        compress(handle, "tjCompress2", choices, [width, height], jpegSize, |size| {
            tj3Compress8(handle, srcBuf, width, pitch, height, pixelFormat, jpegBuf, size)
        })
    }
}

/// `tj3CompressFromYUV8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjCompressFromYUV(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    align: c_int,
    height: c_int,
    subsamp: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut c_ulong,
    jpegQual: c_int,
    flags: c_int,
) -> c_int {
    let choices = (subsamp, jpegQual, flags);
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        compress(handle, "tjCompressFromYUV", choices, [width, height], jpegSize, |size| {
            tj3CompressFromYUV8(handle, srcBuf, width, align, height, jpegBuf, size)
        })
    }
}

/// `tj3CompressFromYUVPlanes8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjCompressFromYUVPlanes(
    handle: tjhandle,
    srcPlanes: *mut *const c_uchar,
    width: c_int,
    strides: *const c_int,
    height: c_int,
    subsamp: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut c_ulong,
    jpegQual: c_int,
    flags: c_int,
) -> c_int {
    let choices = (subsamp, jpegQual, flags);
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        compress(handle, "tjCompressFromYUVPlanes", choices, [width, height], jpegSize, |size| {
            tj3CompressFromYUVPlanes8(handle, srcPlanes, width, strides, height, jpegBuf, size)
        })
    }
}

/// `tjCompress2` into a buffer of `TJBUFSIZE` bytes, or with TJ_YUV `tjEncodeYUV2`. A pixel has
/// 1, 3 or 4 bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjCompress(
    handle: tjhandle,
    srcBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelSize: c_int,
    dstBuf: *mut c_uchar,
    compressedSize: *mut c_ulong,
    jpegSubsamp: c_int,
    jpegQual: c_int,
    flags: c_int,
) -> c_int {
    let (format, mut file) = (format_of(pixelSize, flags), dstBuf);
    if flags & TJ_YUV == 0 {
        let flags = flags | TJFLAG_NOREALLOC;
        // SAFETY: the buffer has more room than that flag needs.
        return unsafe {
            tjCompress2(
                handle,
                srcBuf,
                width,
                pitch,
                height,
                format,
                &mut file,
                compressedSize,
                jpegSubsamp,
                jpegQual,
                flags,
            )
        };
    }
    // SAFETY: the size is null or points at a variable, and the rest is passed on.
    unsafe {
        if let Some(size) = compressedSize.as_mut() {
            *size = tjBufSizeYUV(width, height, jpegSubsamp);
        }
        tjEncodeYUV2(handle, srcBuf, width, pitch, height, format, dstBuf, jpegSubsamp, flags)
    }
}

/// `tj3EncodeYUV8`, with a subsampling and TJFLAG flags for the parameters.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjEncodeYUV3(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    dstBuf: *mut c_uchar,
    align: c_int,
    subsamp: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        convert(handle, "tjEncodeYUV3", TJINIT_COMPRESS, (subsamp, flags), || {
            tj3EncodeYUV8(handle, srcBuf, width, pitch, height, pixelFormat, dstBuf, align)
        })
    }
}

/// `tj3EncodeYUVPlanes8`, likewise.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjEncodeYUVPlanes(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    dstPlanes: *mut *mut c_uchar,
    strides: *mut c_int,
    subsamp: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        convert(handle, "tjEncodeYUVPlanes", TJINIT_COMPRESS, (subsamp, flags), || {
            tj3EncodeYUVPlanes8(
                handle,
                srcBuf,
                width,
                pitch,
                height,
                pixelFormat,
                dstPlanes,
                strides,
            )
        })
    }
}

/// `tjEncodeYUV3` with an alignment of 4.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjEncodeYUV2(
    handle: tjhandle,
    srcBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    dstBuf: *mut c_uchar,
    subsamp: c_int,
    flags: c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe {
        tjEncodeYUV3(handle, srcBuf, width, pitch, height, pixelFormat, dstBuf, 4, subsamp, flags)
    }
}

/// `tjEncodeYUV2` for pixels of 1, 3 or 4 bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjEncodeYUV(
    handle: tjhandle,
    srcBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelSize: c_int,
    dstBuf: *mut c_uchar,
    subsamp: c_int,
    flags: c_int,
) -> c_int {
    let format = format_of(pixelSize, flags);
    // SAFETY: the conditions are the same.
    unsafe { tjEncodeYUV2(handle, srcBuf, width, pitch, height, format, dstBuf, subsamp, flags) }
}

/// `tj3Transform`, with TJFLAG flags for the parameters.
///
/// # Safety
/// As for `tj3Transform`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tjTransform(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: c_ulong,
    n: c_int,
    dstBufs: *mut *mut c_uchar,
    dstSizes: *mut c_ulong,
    transforms: *mut tjtransform,
    flags: c_int,
) -> c_int {
    // SAFETY: the file is only read, and only during this call.
    let file = unsafe { memory::file(jpegBuf, jpegSize as usize) };
    let prepare = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_DECOMPRESS)?;
        require(n > 0 && !dstSizes.is_null())?;
        tj.settings.take_flags(flags, TJINIT_COMPRESS);
        if flags & TJFLAG_NOREALLOC == 0 || transforms.is_null() || file.is_err() {
            return Ok(());
        }
        let header = tj.header(file?, false)?;
        let (size, source) = (
            [header.width, header.height].map(|side| side as c_int),
            tj.settings.subsampling_of(&header),
        );
        for index in 0..n as usize {
            // SAFETY: neither array is null, so each has `n` entries.
            unsafe {
                *dstSizes.add(index) = (*transforms.add(index)).room(size, source)? as c_ulong
            };
        }
        // The transform itself gives any warning again.
        tj.report.warning = None;
        Ok(())
    };
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        enter(handle, "tjTransform", prepare).map_or(-1, |()| {
            tj3Transform(
                handle,
                jpegBuf,
                jpegSize as usize,
                n,
                dstBufs,
                dstSizes.cast(),
                transforms,
            )
        })
    }
}
