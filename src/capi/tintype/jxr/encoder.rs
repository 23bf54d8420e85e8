//! `tintype_jxr_encoder`.

use std::ffi::{CStr, c_char};

use super::enums::*;
use super::properties::{CHROMA, metadata_index, tintype_jxr_format};
use crate::buffer;
use crate::capi::tintype::enums::*;
use crate::capi::tintype::failure::{Failure, Result};
use crate::capi::tintype::handle::Handle;
use crate::capi::tintype::pointers::{Out, Text, lend, slice};
use crate::capi::tintype::settings;
use crate::jxr::{self, Alpha, Color, EncodeOptions, PixelFormat, Sample};

/// Encodes images as JPEG XR. It starts lossless, and keeps its settings from image to image.
#[derive(Default)]
pub struct tintype_jxr_encoder {
    options: EncodeOptions<'static>,
    one_is_black: bool,
    /// 0 for the whole side.
    tile_size: [u32; 2],
    metadata: [Vec<u8>; 3],
    file: Vec<u8>,
}

impl tintype_jxr_encoder {
    fn set(&mut self, property: tintype_jxr_property, value: u32) -> Result<()> {
        let options = &mut self.options;
        let refusal = |name, rule| Failure::Argument(name, value.into(), rule);
        let within = |name, range: std::ops::RangeInclusive<u32>, rule| {
            if range.contains(&value) { Ok(value as u8) } else { Err(refusal(name, rule)) }
        };
        let flag = || within("the flag", 0..=1, "it must be 0 or 1").map(|flag| flag == 1);
        let quality = || within("the quality", 1..=100, "it must be from 1 to 100");
        match property {
            TINTYPE_JXR_ORIENTATION => {
                options.orientation =
                    Some(within("the orientation", 1..=8, "it must be from 1 to 8")?);
            }
            TINTYPE_JXR_ONE_IS_BLACK => self.one_is_black = flag()?,
            TINTYPE_JXR_CHROMA => {
                let entry = CHROMA.iter().find(|entry| entry.0 == value);
                options.chroma =
                    entry.ok_or(refusal("chroma", "it must be 444, 422, 420 or 400"))?.1;
            }
            TINTYPE_JXR_OVERLAP => {
                options.overlap = Some(within("overlap", 0..=2, "it must be 0, 1 or 2")?)
            }
            TINTYPE_JXR_HARD_TILES => options.hard_tiles = flag()?,
            TINTYPE_JXR_FREQUENCY_ORDER => options.frequency_order = flag()?,
            TINTYPE_JXR_INTERLEAVED_ALPHA => options.interleaved_alpha = flag()?,
            TINTYPE_JXR_BARE => options.bare = flag()?,
            TINTYPE_JXR_QUALITY => options.quality = quality()?,
            TINTYPE_JXR_ALPHA_QUALITY => options.alpha_quality = quality()?,
            TINTYPE_JXR_TILE_WIDTH => self.tile_size[0] = value,
            TINTYPE_JXR_TILE_HEIGHT => self.tile_size[1] = value,
            _ => {
                return Err(Failure::Argument(
                    "property",
                    property.into(),
                    "an encoder has none such",
                ));
            }
        }
        Ok(())
    }

    fn encode(&mut self, name: &CStr, size: [u32; 2], pixels: &[u8]) -> Result<Vec<u8>> {
        let Some(mut format) = name.to_str().ok().and_then(PixelFormat::from_name) else {
            return Err(Failure::JxrFormat(buffer::copy(name.to_bytes())?));
        };
        if self.one_is_black && format.sample() == Sample::WhiteBit {
            format = PixelFormat::new(Color::Gray, Sample::BlackBit, Alpha::None);
        }
        let [icc_profile, exif, xmp] =
            self.metadata.each_ref().map(|bytes| (!bytes.is_empty()).then_some(&bytes[..]));
        let tile_size = (self.tile_size != [0, 0]).then(|| {
            let whole = |axis: usize| size[axis].saturating_add(15) & !15;
            [0, 1].map(
                |axis| if self.tile_size[axis] == 0 { whole(axis) } else { self.tile_size[axis] },
            )
        });
        let options = EncodeOptions { icc_profile, exif, xmp, tile_size, ..self.options };
        Ok(jxr::encode(pixels, format, size[0], size[1], &options)?)
    }
}

/// A new encoder, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_new() -> Handle<tintype_jxr_encoder> {
    Handle::create()
}

/// Frees the encoder.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_free(encoder: Handle<tintype_jxr_encoder>) {
    encoder.free()
}

/// Why the encoder's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_message(
    encoder: Handle<tintype_jxr_encoder>,
) -> *const c_char {
    encoder.message()
}

/// Changes one of the limits on what an image may cost, such as its number of pixels.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_set_limit(
    encoder: Handle<tintype_jxr_encoder>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    encoder.call(|encoder| settings::set_limit(&mut encoder.options.limits, limit, value))
}

/// Sets a property of the images to come.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_set(
    encoder: Handle<tintype_jxr_encoder>,
    property: tintype_jxr_property,
    value: u32,
) -> tintype_status {
    encoder.call(|encoder| encoder.set(property, value))
}

/// Sets the pixels per inch; two zeros leave them unsaid.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_encoder_set_resolution(
    encoder: Handle<tintype_jxr_encoder>,
    across: f32,
    down: f32,
) -> tintype_status {
    encoder.call(|encoder| {
        encoder.options.resolution = Some([across, down]).filter(|&values| values != [0.0; 2]);
        Ok(())
    })
}

/// Copies one kind of metadata for the images to come; a size of 0 removes it.
///
/// # Safety
/// `data` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_encoder_set_metadata(
    encoder: Handle<tintype_jxr_encoder>,
    kind: tintype_jxr_metadata,
    data: *const u8,
    size: usize,
) -> tintype_status {
    encoder.call(|encoder| {
        // SAFETY: the bytes are copied at once, and the old metadata was never handed out.
        let copy = buffer::copy(unsafe { slice("data", data, size) }?)?;
        encoder.metadata[metadata_index(kind)?] = copy;
        Ok(())
    })
}

/// The name of a pixel format, as `tintype_jxr_encoder_encode` takes it, or null if there is no such
/// format. It lasts as long as the library.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_format_name(format: tintype_jxr_format) -> *const c_char {
    let name = std::panic::catch_unwind(|| PixelFormat::name_of(format.try_into().ok()?));
    name.ok().flatten().map_or(std::ptr::null(), CStr::as_ptr)
}

/// Encodes an image. The encoder owns the file, and frees it at its next encoding. `format` is the
/// name of a pixel format, such as "24bppRGB", and the pixels lie as
/// `tintype_jxr_decoder_get_format` describes.
///
/// # Safety
/// `pixels` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_encoder_encode(
    encoder: Handle<tintype_jxr_encoder>,
    format: Text,
    width: u32,
    height: u32,
    pixels: *const u8,
    size: usize,
    file: Out<*const u8>,
    file_size: Out<usize>,
) -> tintype_status {
    encoder.call(|encoder| {
        let name = format.required("format")?;
        // SAFETY: the pixels may be the last file, which is freed only after they have been read.
        let pixels = unsafe { slice("pixels", pixels, size) }?;
        encoder.file = encoder.encode(name, [width, height], pixels)?;
        lend(&encoder.file, file, file_size);
        Ok(())
    })
}
