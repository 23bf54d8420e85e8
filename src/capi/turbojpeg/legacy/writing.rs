//! Compressing, making planes, and transforming.

use std::ffi::{c_int, c_uchar, c_ulong};

use super::basics::{narrow, tjBufSizeYUV};
use super::flags::{convert, format_of};
use crate::buffer;
use crate::capi::turbojpeg::compress::*;
use crate::capi::turbojpeg::enums::*;
use crate::capi::turbojpeg::failure::{INVALID, NO_MEMORY, require};
use crate::capi::turbojpeg::instance::{Instance, enter};
use crate::capi::turbojpeg::memory;
use crate::capi::turbojpeg::sizes::tj3JPEGBufSize;
use crate::capi::turbojpeg::transform::tj3Transform;
use crate::capi::turbojpeg::types::*;
use crate::capi::turbojpeg::yuv::*;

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
            return Ok([tj3JPEGBufSize(width, height, subsampling)]);
        }
        Ok([*size as usize])
    };
    // SAFETY: the handle is live, and `prepare` has found that `size` points at a variable.
    unsafe {
        enter(handle, function, prepare).map_or(-1, |mut wide| {
            let status = newer(wide.as_mut_ptr());
            give_back(handle, function, &wide, size).map_or(-1, |()| status)
        })
    }
}

/// Stores the `size_t`s of a newer call as the older one's `unsigned long`s, which on Windows are
/// narrower.
///
/// # Safety
/// The handle is live, and `sizes` has an entry for each of `wide`.
unsafe fn give_back(
    handle: tjhandle,
    function: &'static str,
    wide: &[usize],
    sizes: *mut c_ulong,
) -> Option<()> {
    for (index, &size) in wide.iter().enumerate() {
        // SAFETY: the entry exists, and the work on the live handle only reports a failure.
        unsafe {
            match narrow(size) {
                Ok(size) => *sizes.add(index) = size,
                Err(failure) => return enter(handle, function, |_| Err(failure)),
            }
        }
    }
    Some(())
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
        let mut wide = buffer::zeroed(n as usize).or(Err(NO_MEMORY))?;
        if flags & TJFLAG_NOREALLOC == 0 || transforms.is_null() || file.is_err() {
            for (index, room) in wide.iter_mut().enumerate() {
                // SAFETY: the array is not null, so it has `n` entries.
                *room = unsafe { *dstSizes.add(index) } as usize;
            }
            return Ok(wide);
        }
        let header = tj.header(file?, false)?;
        let (size, source) = (
            [header.width, header.height].map(|side| side as c_int),
            tj.settings.subsampling_of(&header),
        );
        for (index, room) in wide.iter_mut().enumerate() {
            // SAFETY: the array is not null, so it has `n` entries.
            *room = unsafe { &*transforms.add(index) }.room(size, source)?;
        }
        // The transform itself gives any warning again.
        tj.report.warning = None;
        Ok(wide)
    };
    // SAFETY: the handle is live, and the pointers go to a function that needs the same of them.
    unsafe {
        enter(handle, "tjTransform", prepare).map_or(-1, |mut wide| {
            let (file_size, sizes) = (jpegSize as usize, wide.as_mut_ptr());
            let status = tj3Transform(handle, jpegBuf, file_size, n, dstBufs, sizes, transforms);
            give_back(handle, "tjTransform", &wide, dstSizes).map_or(-1, |()| status)
        })
    }
}
