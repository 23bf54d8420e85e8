//! `tintype_jxr_decoder`.

use std::ffi::c_char;
use std::io::Write;

use super::enums::*;
use super::{CHROMA, metadata_index};
use crate::Limits;
use crate::capi::tintype::arguments::{self, lend, slice, slice_mut, store};
use crate::capi::tintype::enums::*;
use crate::capi::tintype::failure::{Failure, Result};
use crate::capi::tintype::handle::{self, Handle, Report, call};
use crate::jxr::{Alpha, Decoder, Region, Sample};

/// Decodes a JPEG XR file or a bare codestream that is in memory, to the image's own pixel format.
/// Besides the pixels, it needs memory only in proportion to the width of the image.
#[derive(Default)]
pub struct tintype_jxr_decoder {
    report: Report,
    limits: Limits,
    /// It borrows the caller's bytes, on the promise of `tintype_jxr_decoder_open`.
    file: Option<Decoder<'static>>,
    /// What was last handed out.
    exif: Vec<u8>,
    format_name: [[u8; 32]; 2],
}

impl tintype_jxr_decoder {
    fn file(&mut self) -> Result<&mut Decoder<'static>> {
        let file = self.file.as_mut().ok_or(Failure::State("no file is open"))?;
        file.set_limits(self.limits);
        Ok(file)
    }

    fn get(&mut self, property: tintype_jxr_property) -> Result<u32> {
        let file = self.file()?;
        let info = file.info();
        let has_alpha = info.format.alpha() != Alpha::None;
        Ok(match property {
            TINTYPE_JXR_IMAGE_COUNT => file.image_count() as u32,
            TINTYPE_JXR_WIDTH => info.width,
            TINTYPE_JXR_HEIGHT => info.height,
            TINTYPE_JXR_CHANNELS => info.format.channels() as u32,
            TINTYPE_JXR_ALPHA => {
                u32::from(has_alpha) + u32::from(info.format.alpha() == Alpha::Premultiplied)
            }
            TINTYPE_JXR_IS_PREVIEW => info.is_preview.into(),
            TINTYPE_JXR_PROFILE => info.profile.into(),
            TINTYPE_JXR_LEVEL => info.level.into(),
            TINTYPE_JXR_ORIENTATION => info.orientation.into(),
            TINTYPE_JXR_ONE_IS_BLACK => (info.format.sample() == Sample::BlackBit).into(),
            TINTYPE_JXR_CHROMA => {
                CHROMA.iter().find(|entry| entry.1 == info.chroma).map_or(0, |entry| entry.0)
            }
            TINTYPE_JXR_OVERLAP => info.overlap.into(),
            TINTYPE_JXR_HARD_TILES => info.hard_tiles.into(),
            TINTYPE_JXR_FREQUENCY_ORDER => info.frequency_order.into(),
            TINTYPE_JXR_INTERLEAVED_ALPHA => (has_alpha && !info.separate_alpha).into(),
            TINTYPE_JXR_BARE => info.is_bare.into(),
            _ => {
                return Err(Failure::Argument(
                    "property",
                    property.into(),
                    "a decoder has none such",
                ));
            }
        })
    }

    fn format_name(&mut self) -> Result<*const c_char> {
        let format = self.file()?.info().format;
        self.format_name = Default::default();
        let text = self.format_name.as_flattened_mut();
        // The longest name leaves room for its terminator.
        let _ = write!(&mut text[..63], "{format}");
        Ok(text.as_ptr().cast())
    }

    fn metadata(&mut self, kind: tintype_jxr_metadata) -> Result<&[u8]> {
        let (index, file) = (metadata_index(kind)?, self.file()?);
        let (profile, xmp) = (file.icc_profile(), file.xmp());
        if kind == TINTYPE_JXR_EXIF {
            self.exif = file.exif()?.unwrap_or_default();
        }
        Ok([profile, Some(&self.exif), xmp][index].unwrap_or_default())
    }
}

impl Handle for tintype_jxr_decoder {
    fn report(&mut self) -> &mut Report {
        &mut self.report
    }
}

/// A new decoder, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_new() -> *mut tintype_jxr_decoder {
    handle::create()
}

/// Frees the decoder.
///
/// # Safety
/// `decoder` is null, or live and not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_free(decoder: *mut tintype_jxr_decoder) {
    // SAFETY: the caller's promise.
    unsafe { handle::destroy(decoder) }
}

/// Why the decoder's last call failed, or "".
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_message(
    decoder: *mut tintype_jxr_decoder,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { handle::message(decoder) }
}

/// Sets a limit. For a region, the pixels that count are those of the tiles that it needs.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_set_limit(
    decoder: *mut tintype_jxr_decoder,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| arguments::set_limit(&mut decoder.limits, limit, value)) }
}

/// Reads the headers of the first image of a file or a bare codestream. The bytes are not copied.
///
/// # Safety
/// `decoder` is live. `data` holds `size` bytes, which stay unchanged until the decoder opens
/// other data or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_open(
    decoder: *mut tintype_jxr_decoder,
    data: *const u8,
    size: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            decoder.file = None;
            decoder.file = Some(Decoder::new(slice("data", data, size)?)?);
            Ok(())
        })
    }
}

/// Moves to another image of the file, counted from 0, whole and at full size.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_select_image(
    decoder: *mut tintype_jxr_decoder,
    index: u32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| Ok(decoder.file()?.select_image(index as usize)?)) }
}

/// Gets a property of the image.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_get(
    decoder: *mut tintype_jxr_decoder,
    property: tintype_jxr_property,
    value: *mut u32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| decoder.get(property).map(|found| store(value, found))) }
}

/// Gets the name of the pixel format from Table A.6 of T.832, such as "24bppRGB"; or a description,
/// for a bare codestream in a format that the table lacks.
///
/// Words are little-endian, and rows are packed to whole bytes. Channels are interleaved with alpha
/// last, except that the YCC and CMYKDIRECT formats are whole planes in turn.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_get_format(
    decoder: *mut tintype_jxr_decoder,
    name: *mut *const c_char,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| decoder.format_name().map(|text| store(name, text))) }
}

/// Gets the pixels per inch, or 0 if the file does not say.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_get_resolution(
    decoder: *mut tintype_jxr_decoder,
    across: *mut f32,
    down: *mut f32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            let resolution = decoder.file()?.info().resolution.unwrap_or_default();
            store(across, resolution[0]);
            store(down, resolution[1]);
            Ok(())
        })
    }
}

/// Gets one kind of metadata. Its size is 0 if the image has none.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_get_metadata(
    decoder: *mut tintype_jxr_decoder,
    kind: tintype_jxr_metadata,
    data: *mut *const u8,
    size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| decoder.metadata(kind).map(|bytes| lend(bytes, data, size))) }
}

/// Divides the width and the height by 1, 4 or 16, rounding up, and selects the whole of that.
/// A quarter needs only the DC and low-pass bands, and a sixteenth only DC.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_set_reduction(
    decoder: *mut tintype_jxr_decoder,
    reduction: u32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |decoder| Ok(decoder.file()?.set_reduction(reduction)?)) }
}

/// Selects a part of the image, in the pixels that the reduction leaves. Only the tiles that it
/// depends on are decoded.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_set_region(
    decoder: *mut tintype_jxr_decoder,
    x: u32,
    y: u32,
    width: u32,
    height: u32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| Ok(decoder.file()?.set_region(Region { x, y, width, height })?))
    }
}

/// Gets the size of what will be decoded: in pixels, and the bytes of one row and of all.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_get_output_size(
    decoder: *mut tintype_jxr_decoder,
    width: *mut u32,
    height: *mut u32,
    row_bytes: *mut u64,
    image_bytes: *mut u64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            let file = decoder.file()?;
            let (region, format) = (file.region(), file.info().format);
            store(width, region.width);
            store(height, region.height);
            store(row_bytes, format.row_bytes(region.width));
            store(image_bytes, format.image_bytes(region.width, region.height));
            Ok(())
        })
    }
}

/// Decodes the image, or the selected part. `size` is the `image_bytes` of the output.
///
/// # Safety
/// `decoder` is live. `pixels` has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_decode(
    decoder: *mut tintype_jxr_decoder,
    pixels: *mut u8,
    size: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            Ok(decoder.file()?.decode_into(slice_mut("pixels", pixels, size)?)?)
        })
    }
}

/// Decodes as many of the next rows as fit in `size` bytes, and counts them; a count of 0 means that
/// all have been read. In a planar format a row is one row of each plane in turn, and in 4:2:0 each
/// row of chroma comes twice. After an error or a new selection, rows start again from the top.
///
/// # Safety
/// `decoder` is live. `rows` has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_read_rows(
    decoder: *mut tintype_jxr_decoder,
    rows: *mut u8,
    size: usize,
    count: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            store(count, 0);
            store(count, decoder.file()?.read_rows(slice_mut("rows", rows, size)?)?);
            Ok(())
        })
    }
}
