//! From pixels or planes to a file.

use std::ffi::{c_int, c_short, c_uchar, c_ushort};

use super::destination::Destination;
use super::enums::*;
use super::failure::Result;
use super::instance::{Instance, MOST_PIXELS_KEPT, call};
use super::memory::{self, Buffer, Yuv};
use super::types::tjhandle;
use crate::jpeg::{Encoder, Error, PixelFormat};

impl Instance {
    fn write_file(
        &mut self,
        size: (u32, u32),
        destination: Destination,
        encode: impl FnOnce(&mut Encoder) -> Result<&[u8], Error>,
    ) -> Result {
        let fixed = self.settings.is_on(TJPARAM_NOREALLOC);
        let delivered = destination.deliver(encode(&mut self.encoder)?, fixed, &mut self.lent);
        if u64::from(size.0) * u64::from(size.1) > MOST_PIXELS_KEPT {
            self.encoder.free_buffers();
        }
        delivered
    }

    fn compress(
        &mut self,
        family: u8,
        source: Result<Buffer>,
        size: Result<(u32, u32)>,
        destination: Result<Destination>,
    ) -> Result {
        self.settings.expect(TJINIT_COMPRESS)?;
        let (source, size, destination) = (source?, size?, destination?);
        self.settings.configure(&mut self.encoder.options, source.format, family)?;
        memory::check_sides(size)?;
        let area = source.sized(size, self.settings.is_on(TJPARAM_BOTTOMUP))?;
        self.write_file(size, destination, |encoder| encoder.encode(&area.pixels()))
    }

    fn compress_planes(
        &mut self,
        source: Result<Yuv>,
        size: Result<(u32, u32)>,
        destination: Result<Destination>,
    ) -> Result {
        let (source, size) = (source?, size?);
        if source.is_packed() {
            source.sized(size, self.settings.subsampling()?)?;
        }
        self.report.function = "tj3CompressFromYUVPlanes8";
        self.settings.expect(TJINIT_COMPRESS)?;
        let destination = destination?;
        self.settings.configure(&mut self.encoder.options, PixelFormat::Rgb, 8)?;
        let areas = source.sized(size, self.settings.subsampling()?)?;
        memory::check_sides(size)?;
        let planes = areas.planes()?;
        self.write_file(size, destination, |encoder| encoder.encode_planes(&planes))
    }
}

/// # Safety
/// As for `tj3Compress8`.
unsafe fn compress<S>(
    (handle, function, family): (tjhandle, &'static str, u8),
    (pixels, pitch, format): (*const S, c_int, c_int),
    (width, height): (c_int, c_int),
    (file, file_size): (*mut *mut c_uchar, *mut usize),
) -> c_int {
    // SAFETY: the pixels are valid for this size and only read, and the two variables describe a
    // JPEG buffer.
    let (source, destination) =
        unsafe { (Buffer::new(pixels, pitch, format), Destination::new(file, file_size)) };
    let size = memory::size(width, height);
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, function, |tj| tj.compress(family, source, size, destination)) }
}

/// Compresses pixels of 8 bits a sample, or for a lossless file of 2 to 8. Set `TJPARAM_QUALITY`
/// and `TJPARAM_SUBSAMP` first. `pitch` is the samples from one row to the next, or 0 for rows
/// without padding.
///
/// The file goes to `*jpegBuf`, and its size to `*jpegSize`. The simplest is to start with NULL
/// there: the library then allocates a buffer, which you free with `tj3Free`. You may instead give
/// the buffer of the handle's latest file, or one of your own with its size in `*jpegSize`. If the
/// file does not fit, the library puts a new buffer there; with `TJPARAM_NOREALLOC` it fails
/// instead.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Compress8(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut usize,
) -> c_int {
    let pixels = (srcBuf, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { compress((handle, "tj3Compress8", 8), pixels, (width, height), (jpegBuf, jpegSize)) }
}

/// `tj3Compress8` for 12 bits, or for a lossless file 9 to 12.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Compress12(
    handle: tjhandle,
    srcBuf: *const c_short,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut usize,
) -> c_int {
    let pixels = (srcBuf, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { compress((handle, "tj3Compress12", 12), pixels, (width, height), (jpegBuf, jpegSize)) }
}

/// `tj3Compress8` for a lossless file of 13 to 16 bits.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Compress16(
    handle: tjhandle,
    srcBuf: *const c_ushort,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut usize,
) -> c_int {
    let pixels = (srcBuf, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { compress((handle, "tj3Compress16", 16), pixels, (width, height), (jpegBuf, jpegSize)) }
}

/// Compresses the planes Y, U and V, which have the sizes that `tj3YUVPlaneWidth` and
/// `tj3YUVPlaneHeight` give for `TJPARAM_SUBSAMP`. `strides` is NULL, or the bytes from one row of
/// each plane to the next: 0 for no padding, and negative to go up in memory. The file is handed
/// over as by `tj3Compress8`.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3CompressFromYUVPlanes8(
    handle: tjhandle,
    srcPlanes: *const *const c_uchar,
    width: c_int,
    strides: *const c_int,
    height: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut usize,
) -> c_int {
    // SAFETY: the planes are valid for this size and only read, and the two variables describe a
    // JPEG buffer.
    let (source, destination) =
        unsafe { (Yuv::separate(srcPlanes, strides), Destination::new(jpegBuf, jpegSize)) };
    let work = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_COMPRESS)?;
        tj.compress_planes(source, memory::size(width, height), destination)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3CompressFromYUVPlanes8", work) }
}

/// The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3CompressFromYUV8(
    handle: tjhandle,
    srcBuf: *const c_uchar,
    width: c_int,
    align: c_int,
    height: c_int,
    jpegBuf: *mut *mut c_uchar,
    jpegSize: *mut usize,
) -> c_int {
    // SAFETY: the planes are valid for this size and only read, and the two variables describe a
    // JPEG buffer.
    let (source, destination) =
        unsafe { (Yuv::packed(srcBuf, align), Destination::new(jpegBuf, jpegSize)) };
    let size = memory::size(width, height);
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe {
        call(handle, "tj3CompressFromYUV8", |tj| tj.compress_planes(source, size, destination))
    }
}
