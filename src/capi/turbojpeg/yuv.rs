//! Between pixels and planes.

use std::ffi::{c_int, c_uchar};

use super::enums::*;
use super::failure::{Failure, Result};
use super::instance::{Instance, call};
use super::memory::{self, Buffer, Yuv};
use super::types::tjhandle;
use crate::jpeg::PixelFormat;

impl Instance {
    /// Fills the planes if the work is a compressor's, and otherwise the pixels.
    fn convert(
        &mut self,
        kind: TJINIT,
        pixels: Result<Buffer>,
        planes: Result<Yuv>,
        size: Result<(u32, u32)>,
    ) -> Result {
        let settings = &self.settings;
        let (function, no_cmyk) = match kind {
            TJINIT_COMPRESS => {
                ("tj3EncodeYUVPlanes8", "Cannot generate YUV images from packed-pixel CMYK images")
            }
            _ => ("tj3DecodeYUVPlanes8", "Cannot decode YUV images into packed-pixel CMYK images."),
        };
        // Packed planes are checked first, and from there on the failures are the other function's.
        if self.report.function != function {
            planes?.sized(size?, settings.subsampling()?)?;
            self.report.function = function;
        }
        settings.expect(kind)?;
        let (pixels, planes, size) = (pixels?, planes?, size?);
        let areas = planes.sized(size, settings.subsampling()?)?;
        if pixels.format == PixelFormat::Cmyk {
            return Err(Failure::Said(no_cmyk));
        }
        memory::check_sides(size)?;
        let mut area = pixels.sized(size, settings.is_on(TJPARAM_BOTTOMUP))?;
        match kind {
            TJINIT_COMPRESS => areas.fill(|planes| planes.fill_from(&area.pixels())),
            _ => Ok(areas.planes()?.to_pixels(&mut area.pixels_mut())?),
        }
    }
}

/// Converts pixels to planes of `TJPARAM_SUBSAMP`, as compression would. They are given as to
/// `tj3CompressFromYUVPlanes8`.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3EncodeYUVPlanes8(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    dstPlanes: *mut *mut c_uchar,
    strides: *mut c_int,
) -> c_int {
    // SAFETY: both are valid for this size, and only the planes are written.
    let (pixels, planes) = unsafe {
        (Buffer::new(srcBuf, pitch, pixelFormat), Yuv::separate(dstPlanes.cast(), strides))
    };
    let work = |tj: &mut Instance| {
        tj.convert(TJINIT_COMPRESS, pixels, planes, memory::size(width, height))
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3EncodeYUVPlanes8", work) }
}

/// The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3EncodeYUV8(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    dstBuf: *mut c_uchar,
    align: c_int,
) -> c_int {
    // SAFETY: both are valid for this size, and only the planes are written.
    let (pixels, planes) =
        unsafe { (Buffer::new(srcBuf, pitch, pixelFormat), Yuv::packed(dstBuf, align)) };
    let work = |tj: &mut Instance| {
        tj.convert(TJINIT_COMPRESS, pixels, planes, memory::size(width, height))
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3EncodeYUV8", work) }
}

/// Converts planes of `TJPARAM_SUBSAMP` to pixels, repeating the chrominance. They are given as to
/// `tj3CompressFromYUVPlanes8`.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3DecodeYUVPlanes8(
    handle: tjhandle,
    srcPlanes: *const *const c_uchar,
    strides: *const c_int,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
) -> c_int {
    // SAFETY: both are valid for this size, and only the pixels are written.
    let (pixels, planes) =
        unsafe { (Buffer::new(dstBuf, pitch, pixelFormat), Yuv::separate(srcPlanes, strides)) };
    let work = |tj: &mut Instance| {
        tj.convert(TJINIT_DECOMPRESS, pixels, planes, memory::size(width, height))
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3DecodeYUVPlanes8", work) }
}

/// The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3DecodeYUV8(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    align: c_int,
    dstBuf: *mut c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
) -> c_int {
    // SAFETY: both are valid for this size, and only the pixels are written.
    let (pixels, planes) =
        unsafe { (Buffer::new(dstBuf, pitch, pixelFormat), Yuv::packed(srcBuf, align)) };
    let work = |tj: &mut Instance| {
        tj.convert(TJINIT_DECOMPRESS, pixels, planes, memory::size(width, height))
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3DecodeYUV8", work) }
}
