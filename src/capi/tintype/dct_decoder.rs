//! `tintype_dct_decoder`: the DCTDecode filter.

use std::ffi::{c_char, c_int};

use super::colorimetry::tintype_colorimetry;
use super::dct_keys;
use super::dct_run::Run;
use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::Handle;
use super::pointers::{Out, lend, slice, slice_mut};
use super::settings;
use crate::dct_filter::{DecodeParameters, Decoder, Error};

/// Decodes JPEG as a PDF or PostScript reader must: this is their DCTDecode filter. It gives pixels
/// of 1 to 4 samples, each of 8 bits.
#[derive(Default)]
pub struct tintype_dct_decoder {
    parameters: DecodeParameters,
    run: Run<Decoder>,
    samples: Vec<u8>,
}

fn configure(
    decoder: Handle<tintype_dct_decoder>,
    change: impl FnOnce(&mut DecodeParameters) -> Result<()>,
) -> tintype_status {
    decoder.call(|it| it.run.between_images(|| change(&mut it.parameters)))
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_new() -> Handle<tintype_dct_decoder> {
    Handle::create()
}

/// Frees the object.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_free(decoder: Handle<tintype_dct_decoder>) {
    decoder.free()
}

/// Why the object's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_message(
    decoder: Handle<tintype_dct_decoder>,
) -> *const c_char {
    decoder.message()
}

/// Changes a setting. Its range, and whether it fits the other settings, are checked when an image
/// starts.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_set(
    decoder: Handle<tintype_dct_decoder>,
    key: tintype_dct_key,
    value: f64,
) -> tintype_status {
    configure(decoder, |parameters| dct_keys::set_for_decoding(parameters, key, value))
}

/// Changes one of the limits on what a stream may cost, such as its number of pixels.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_set_limit(
    decoder: Handle<tintype_dct_decoder>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    configure(decoder, |parameters| settings::set_limit(&mut parameters.limits, limit, value))
}

/// Decodes images of 3 colours with the kind of YCbCr that `color` describes now. Null goes back to
/// that of ordinary JPEG files.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_set_ycbcr(
    decoder: Handle<tintype_dct_decoder>,
    color: Option<&tintype_colorimetry>,
) -> tintype_status {
    configure(decoder, |parameters| {
        parameters.ycbcr = color.map(|color| color.ycbcr);
        Ok(())
    })
}

/// Decodes an image piece by piece. Both buffers may have any size, and `consumed` and `produced`
/// say how much of each was used. Set `is_last` when no input follows this piece.
///
/// It returns TINTYPE_NEED_INPUT or TINTYPE_NEED_OUTPUT until it has read the image's last byte,
/// and then TINTYPE_OK. It takes nothing after that byte. Reset the object before another image,
/// and after an error.
///
/// # Safety
/// Each buffer holds its size, and they do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_process(
    decoder: Handle<tintype_dct_decoder>,
    input: *const u8,
    input_size: usize,
    is_last: c_int,
    consumed: Out<usize>,
    output: *mut u8,
    output_size: usize,
    produced: Out<usize>,
) -> tintype_status {
    decoder.step(|decoder| {
        // SAFETY: the buffers do not overlap, and processing frees nothing that was handed out.
        let (input, output) = unsafe {
            (slice("input", input, input_size), slice_mut("output", output, output_size))
        };
        decoder.run.process(
            (input, consumed),
            (output, produced),
            || Decoder::new(&decoder.parameters),
            |filter, input, output| filter.process(input, is_last != 0, output),
        )
    })
}

/// The size of the current image, or TINTYPE_NEED_INPUT until its header has been read. Processing
/// with no room for output reads just the header.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_size(
    decoder: Handle<tintype_dct_decoder>,
    columns: Out<u32>,
    rows: Out<u32>,
    colors: Out<u32>,
) -> tintype_status {
    decoder.step(|decoder| {
        let Some(info) = decoder.run.filter.as_ref().and_then(Decoder::info) else {
            return Ok(TINTYPE_NEED_INPUT);
        };
        columns.store(info.columns);
        rows.store(info.rows);
        colors.store(info.colors);
        Ok(TINTYPE_OK)
    })
}

/// With TINTYPE_DCT_SALVAGE, tells whether the current image was damaged: TINTYPE_ERROR_DATA and a
/// message if so, and otherwise TINTYPE_OK.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_damage(
    decoder: Handle<tintype_dct_decoder>,
) -> tintype_status {
    decoder.call(|decoder| {
        let damage = decoder.run.filter.as_ref().and_then(Decoder::damage);
        damage.map_or(Ok(()), |damage| Err(Failure::from(Error::Damaged(damage))))
    })
}

/// Drops the current image, finished or not, to start another. The settings stay.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_reset(
    decoder: Handle<tintype_dct_decoder>,
) -> tintype_status {
    decoder.call(|decoder| {
        decoder.run = Run::default();
        Ok(())
    })
}

/// Decodes the whole image at the start of `stream`, and says how many bytes it took. Any image
/// that was under way is dropped. The object owns the samples, and frees them at its next decoding.
///
/// # Safety
/// `stream` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decode(
    decoder: Handle<tintype_dct_decoder>,
    stream: *const u8,
    size: usize,
    consumed: Out<usize>,
    samples: Out<*const u8>,
    samples_size: Out<usize>,
) -> tintype_status {
    decoder.call(|decoder| {
        // SAFETY: the stream may be the last samples, which are freed only after it has been read.
        let stream = unsafe { slice("stream", stream, size) }?;
        let filter = Decoder::new(&decoder.parameters)?;
        decoder.run = Run::default();
        let image = decoder.run.filter.insert(filter).decode_whole(stream)?;
        decoder.samples = image.samples;
        consumed.store(image.consumed);
        lend(&decoder.samples, samples, samples_size);
        Ok(())
    })
}
