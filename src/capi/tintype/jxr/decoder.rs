//! `tintype_jxr_decoder`.

use std::ffi::c_char;

use super::enums::*;
use super::properties::{CHROMA, metadata_index};
use crate::Limits;
use crate::buffer;
use crate::capi::tintype::enums::*;
use crate::capi::tintype::failure::{Failure, Result};
use crate::capi::tintype::handle::Handle;
use crate::capi::tintype::kept::Kept;
use crate::capi::tintype::pointers::{Out, lend, slice, slice_mut};
use crate::capi::tintype::settings;
use crate::jxr::{Alpha, Decoder, Region, Sample};

/// Decodes a JPEG XR file in memory, to the pixel format that the file has. It also takes a bare
/// codestream, which is the compressed data without a file around it. Besides the pixels, it needs
/// memory only in proportion to the width of the image.
#[derive(Default)]
pub struct tintype_jxr_decoder {
    limits: Limits,
    /// It borrows the bytes that `tintype_jxr_decoder_open` was given, until that is called again.
    file: Option<Decoder<'static>>,
    /// What owns those bytes, if they were part of an earlier file's Exif data.
    source: Kept,
    exif: Kept,
    format_name: Kept,
}

const NO_FILE: Failure = Failure::State("no file is open");

impl tintype_jxr_decoder {
    fn file(&mut self) -> Result<&mut Decoder<'static>> {
        let file = self.file.as_mut().ok_or(NO_FILE)?;
        file.set_limits(self.limits);
        Ok(file)
    }

    fn open(&mut self, data: &'static [u8]) -> Result<()> {
        self.file = Some(Decoder::new(data)?);
        if self.exif.holds(data) {
            self.source = std::mem::take(&mut self.exif);
        } else if !self.source.holds(data) {
            self.source = Kept::default();
        }
        (self.exif, self.format_name) = Default::default();
        Ok(())
    }

    fn select_image(&mut self, index: u32) -> Result<()> {
        self.file()?.select_image(index as usize)?;
        (self.exif, self.format_name) = Default::default();
        Ok(())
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
            TINTYPE_JXR_PIXEL_FORMAT => info.format.code().unwrap_or(0).into(),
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
        let make = || Ok(buffer::text(format_args!("{format}\0"))?.into_bytes());
        Ok(self.format_name.get_or_make(make)?.as_ptr().cast())
    }

    fn metadata(&mut self, kind: tintype_jxr_metadata) -> Result<&[u8]> {
        let index = metadata_index(kind)?;
        self.file()?;
        let file = self.file.as_ref().ok_or(NO_FILE)?;
        if kind == TINTYPE_JXR_EXIF {
            return self.exif.get_or_make(|| Ok(file.exif()?.unwrap_or_default()));
        }
        Ok([file.icc_profile(), None, file.xmp()][index].unwrap_or_default())
    }
}

/// A new decoder, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_new() -> Handle<tintype_jxr_decoder> {
    Handle::create()
}

/// Frees the decoder.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_free(decoder: Handle<tintype_jxr_decoder>) {
    decoder.free()
}

/// Why the decoder's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_message(
    decoder: Handle<tintype_jxr_decoder>,
) -> *const c_char {
    decoder.message()
}

/// Sets a limit. For a region, the pixels that count are those of the tiles that it needs.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_set_limit(
    decoder: Handle<tintype_jxr_decoder>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    decoder.call(|decoder| settings::set_limit(&mut decoder.limits, limit, value))
}

/// Reads the headers of the first image of a file or a bare codestream. The bytes are not copied.
///
/// # Safety
/// `data` holds `size` bytes, which stay unchanged until the decoder opens
/// other data or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_open(
    decoder: Handle<tintype_jxr_decoder>,
    data: *const u8,
    size: usize,
) -> tintype_status {
    decoder.call(|decoder| {
        decoder.file = None;
        // SAFETY: the slice lives only in `file`, which every call of this function drops first. Bytes
        // of the decoder's own are kept in `source` for as long.
        decoder.open(unsafe { slice("data", data, size) }?)
    })
}

/// Moves to another image of the file, counted from 0, whole and at full size.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_select_image(
    decoder: Handle<tintype_jxr_decoder>,
    index: u32,
) -> tintype_status {
    decoder.call(|decoder| decoder.select_image(index))
}

/// Gets a property of the image.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_get(
    decoder: Handle<tintype_jxr_decoder>,
    property: tintype_jxr_property,
    value: Out<u32>,
) -> tintype_status {
    decoder.call(|decoder| decoder.get(property).map(|found| value.store(found)))
}

/// Gets the name of the pixel format from Table A.6 of T.832, such as "24bppRGB"; or a description,
/// for a bare codestream in a format that the table lacks.
///
/// Words are little-endian, and rows are packed to whole bytes. Channels are interleaved with alpha
/// last, except that the YCC and CMYKDIRECT formats are whole planes in turn.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_get_format(
    decoder: Handle<tintype_jxr_decoder>,
    name: Out<*const c_char>,
) -> tintype_status {
    decoder.call(|decoder| decoder.format_name().map(|text| name.store(text)))
}

/// Gets the pixels per inch, or 0 if the file does not say.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_get_resolution(
    decoder: Handle<tintype_jxr_decoder>,
    across: Out<f32>,
    down: Out<f32>,
) -> tintype_status {
    decoder.call(|decoder| {
        let resolution = decoder.file()?.info().resolution.unwrap_or_default();
        across.store(resolution[0]);
        down.store(resolution[1]);
        Ok(())
    })
}

/// Gets one kind of metadata. Its size is 0 if the image has none.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_get_metadata(
    decoder: Handle<tintype_jxr_decoder>,
    kind: tintype_jxr_metadata,
    data: Out<*const u8>,
    size: Out<usize>,
) -> tintype_status {
    decoder.call(|decoder| decoder.metadata(kind).map(|bytes| lend(bytes, data, size)))
}

/// Divides the width and the height by 1, 4 or 16, rounding up. That is faster than decoding at
/// full size, because fine detail is passed over. Any region that was selected is forgotten.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_set_reduction(
    decoder: Handle<tintype_jxr_decoder>,
    reduction: u32,
) -> tintype_status {
    decoder.call(|decoder| Ok(decoder.file()?.set_reduction(reduction)?))
}

/// Selects a part of the image, in the pixels that the reduction leaves. Only the tiles that it
/// depends on are decoded.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_set_region(
    decoder: Handle<tintype_jxr_decoder>,
    x: u32,
    y: u32,
    width: u32,
    height: u32,
) -> tintype_status {
    decoder.call(|decoder| Ok(decoder.file()?.set_region(Region { x, y, width, height })?))
}

/// Gets the size of what will be decoded: in pixels, and the bytes of one row and of all.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jxr_decoder_get_output_size(
    decoder: Handle<tintype_jxr_decoder>,
    width: Out<u32>,
    height: Out<u32>,
    row_bytes: Out<u64>,
    image_bytes: Out<u64>,
) -> tintype_status {
    decoder.call(|decoder| {
        let file = decoder.file()?;
        let (region, format) = (file.region(), file.info().format);
        width.store(region.width);
        height.store(region.height);
        row_bytes.store(format.row_bytes(region.width));
        image_bytes.store(format.image_bytes(region.width, region.height));
        Ok(())
    })
}

/// Decodes the image, or the selected part. `size` is the `image_bytes` of the output.
///
/// # Safety
/// `pixels` has room for `size` bytes, apart from the open data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_decode(
    decoder: Handle<tintype_jxr_decoder>,
    pixels: *mut u8,
    size: usize,
) -> tintype_status {
    decoder.call(|decoder| {
        // SAFETY: the pixels do not overlap the open file, which is the only other buffer in use.
        let pixels = unsafe { slice_mut("pixels", pixels, size) }?;
        Ok(decoder.file()?.decode_into(pixels)?)
    })
}

/// Decodes as many of the next rows as fit in `size` bytes, and counts them; a count of 0 means that
/// all have been read. In a planar format a row is one row of each plane in turn, and in 4:2:0 each
/// row of chroma comes twice. After an error or a new selection, rows start again from the top.
///
/// # Safety
/// `rows` has room for `size` bytes, apart from the open data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jxr_decoder_read_rows(
    decoder: Handle<tintype_jxr_decoder>,
    rows: *mut u8,
    size: usize,
    count: Out<usize>,
) -> tintype_status {
    decoder.call(|decoder| {
        count.store(0);
        // SAFETY: the rows do not overlap the open file, which is the only other buffer in use.
        let rows = unsafe { slice_mut("rows", rows, size) }?;
        count.store(decoder.file()?.read_rows(rows)?);
        Ok(())
    })
}
