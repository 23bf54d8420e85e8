//! `tintype_codec`: a whole file in one call.

use std::ffi::{c_char, c_int};

use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::Handle;
use super::pointers::{Out, lend, slice};
use super::settings;
use crate::jpeg::api::check_pixels;
use crate::jpeg::{self, PixelFormat};
use crate::picture::RgbOptions;

/// Decodes any JPEG or JPEG XR file to 8-bit RGB or RGBA, and encodes JPEG, each in one call. It keeps
/// the latest pixels and the latest file, so one call's result may be the other's input.
#[derive(Default)]
pub struct tintype_codec {
    options: RgbOptions,
    pixels: Vec<u8>,
    file: Vec<u8>,
}

fn pixel_format(layout: tintype_layout) -> Result<PixelFormat> {
    match layout {
        TINTYPE_GRAY => Ok(PixelFormat::Gray),
        TINTYPE_RGB => Ok(PixelFormat::Rgb),
        TINTYPE_RGBA => Ok(PixelFormat::Rgba),
        _ => Err(Failure::Argument("layout", layout.into(), "it must be a tintype_layout")),
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_codec_new() -> Handle<tintype_codec> {
    Handle::create()
}

/// Frees the object, with its pixels and its file.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_codec_free(codec: Handle<tintype_codec>) {
    codec.free()
}

/// Why the object's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_codec_message(codec: Handle<tintype_codec>) -> *const c_char {
    codec.message()
}

/// Changes one of the limits on what a file may cost, such as its number of pixels.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_codec_set_limit(
    codec: Handle<tintype_codec>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    codec.call(|codec| settings::set_limit(&mut codec.options.limits, limit, value))
}

/// A camera often stores a picture on its side, and notes in the file how to turn it. By default,
/// decoding turns it. With 0, decoding gives the picture as it is stored.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_codec_set_upright(
    codec: Handle<tintype_codec>,
    upright: c_int,
) -> tintype_status {
    codec.call(|codec| {
        codec.options.upright = upright != 0;
        Ok(())
    })
}

/// Decodes a JPEG or JPEG XR file, whatever its depth and colours, to the layout TINTYPE_RGB or
/// TINTYPE_RGBA. An HDR picture is compressed to the range of an ordinary screen. In RGB, what is
/// transparent is shown on white. The object owns the pixels, and frees them at its next decoding.
///
/// A JPEG image that is cut short or damaged gives TINTYPE_ERROR_DATA, and also what there is of
/// the picture. After any other error `pixels` is null, and the sizes are 0.
///
/// # Safety
/// `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_decode(
    codec: Handle<tintype_codec>,
    file: *const u8,
    size: usize,
    layout: tintype_layout,
    width: Out<u32>,
    height: Out<u32>,
    pixels: Out<*const u8>,
    pixels_size: Out<usize>,
) -> tintype_status {
    width.store(0);
    height.store(0);
    pixels.store(std::ptr::null());
    pixels_size.store(0);
    codec.call(|codec| {
        if !matches!(layout, TINTYPE_RGB | TINTYPE_RGBA) {
            return Err(Failure::Argument(
                "layout",
                layout.into(),
                "decoding gives TINTYPE_RGB or TINTYPE_RGBA",
            ));
        }
        codec.options.alpha = layout == TINTYPE_RGBA;
        // SAFETY: the file may be the last pixels, which are freed only after it has been read.
        let image = codec.options.decode(unsafe { slice("file", file, size) }?)?;
        codec.pixels = image.pixels;
        width.store(image.width);
        height.store(image.height);
        lend(&codec.pixels, pixels, pixels_size);
        image.damage.map_or(Ok(()), |damage| Err(Failure::Damaged(damage)))
    })
}

/// Encodes pixels as an ordinary JPEG file, the same that libjpeg writes by default. The quality is
/// from 1 (smallest) to 100 (best). Alpha is left out. The object owns the file, and frees it at
/// its next encoding.
///
/// # Safety
/// `pixels` holds `size` bytes, which must be the width times the height times a pixel's bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_encode_jpeg(
    codec: Handle<tintype_codec>,
    pixels: *const u8,
    size: usize,
    layout: tintype_layout,
    width: u32,
    height: u32,
    quality: c_int,
    file: Out<*const u8>,
    file_size: Out<usize>,
) -> tintype_status {
    codec.call(|codec| {
        let refusal = Failure::Argument("quality", quality.into(), "it must be from 1 to 100");
        let quality = (1..=100).find(|&known| c_int::from(known) == quality).ok_or(refusal)?;
        check_pixels(&codec.options.limits, width, height).map_err(Failure::Encoding)?;
        // SAFETY: the pixels may be the last file, which is freed only after they have been read.
        let pixels = unsafe { slice("pixels", pixels, size) }?;
        codec.file = jpeg::encode(pixels, width, height, pixel_format(layout)?, quality)
            .map_err(Failure::Encoding)?;
        lend(&codec.file, file, file_size);
        Ok(())
    })
}
