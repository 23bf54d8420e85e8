//! `tintype_dct_encoder`: the DCTEncode filter.

use std::ffi::{c_char, c_int};

use super::colorimetry::tintype_colorimetry;
use super::dct_keys;
use super::dct_run::Run;
use super::enums::*;
use super::failure::Result;
use super::handle::Handle;
use super::pointers::{Out, lend, slice, slice_mut};
use super::settings;
use crate::buffer;
use crate::dct_filter::{self, EncodeParameters, Encoder};

/// Encodes JPEG with the settings of PostScript's DCTEncode filter. It takes pixels of 1 to 4
/// samples, each of 8 bits.
pub struct tintype_dct_encoder {
    parameters: EncodeParameters,
    run: Run<Encoder>,
    stream: Vec<u8>,
}

impl Default for tintype_dct_encoder {
    fn default() -> Self {
        let parameters = EncodeParameters::new(0, 0, 0);
        Self { parameters, run: Run::default(), stream: Vec::new() }
    }
}

fn configure(
    encoder: Handle<tintype_dct_encoder>,
    change: impl FnOnce(&mut EncodeParameters) -> Result<()>,
) -> tintype_status {
    encoder.call(|it| it.run.between_images(|| change(&mut it.parameters)))
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_new() -> Handle<tintype_dct_encoder> {
    Handle::create()
}

/// Frees the object.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_free(encoder: Handle<tintype_dct_encoder>) {
    encoder.free()
}

/// Why the object's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_message(
    encoder: Handle<tintype_dct_encoder>,
) -> *const c_char {
    encoder.message()
}

/// Changes a setting. Its range, and whether it fits the other settings, are checked when an image
/// starts.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_set(
    encoder: Handle<tintype_dct_encoder>,
    key: tintype_dct_key,
    value: f64,
) -> tintype_status {
    configure(encoder, |parameters| dct_keys::set_for_encoding(parameters, key, value))
}

/// Changes one of the limits on what an image may cost, such as its number of pixels.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_set_limit(
    encoder: Handle<tintype_dct_encoder>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    configure(encoder, |parameters| settings::set_limit(&mut parameters.limits, limit, value))
}

/// Encodes images of 3 colours with the kind of YCbCr that `color` describes now. Null goes back to
/// that of ordinary JPEG files. The stream does not record the choice, so its reader must be told.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_set_ycbcr(
    encoder: Handle<tintype_dct_encoder>,
    color: Option<&tintype_colorimetry>,
) -> tintype_status {
    configure(encoder, |parameters| {
        parameters.ycbcr = color.map(|color| color.ycbcr);
        Ok(())
    })
}

/// Sets the resolution of the first `count` colours across and down (Adobe's HSamples and
/// VSamples). Each factor is from 1 to 4, and counts against the largest: 2, 1, 1 halves the second
/// and the third colour. The other colours get 1, and so do all if an array is null.
///
/// # Safety
/// Each array holds `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_sampling(
    encoder: Handle<tintype_dct_encoder>,
    h_samples: *const c_int,
    v_samples: *const c_int,
    count: usize,
) -> tintype_status {
    configure(encoder, |parameters| {
        let [across, down] =
            [("HSamples", h_samples), ("VSamples", v_samples)].map(|(key, given)| {
                let count = if given.is_null() { 0 } else { count.min(4) };
                // SAFETY: no more than `count` values are read, and they are copied at once.
                dct_keys::factors(key, unsafe { slice(key, given, count) }?)
            });
        (parameters.h_samples, parameters.v_samples) = (across?, down?);
        Ok(())
    })
}

/// Sets your own quantisation tables (QuantTables): one for each colour, each of 64 steps in zigzag
/// order. A `count` of 0 goes back to Adobe's.
///
/// # Safety
/// `tables` holds `64 * count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_quant_tables(
    encoder: Handle<tintype_dct_encoder>,
    tables: *const f64,
    count: usize,
) -> tintype_status {
    configure(encoder, |parameters| {
        // SAFETY: 64 values are laid out as an array of them, and they are copied at once.
        parameters.quant_tables =
            buffer::copy(unsafe { slice("tables", tables.cast(), count.min(4)) }?)?;
        Ok(())
    })
}

/// Sets your own Huffman tables (HuffTables): for each colour a DC table and then an AC table. A
/// table is 16 bytes that count its codes of each length, and then its symbols. A `count` of 0 goes
/// back to Adobe's.
///
/// # Safety
/// `tables` and `sizes` hold `count` values, and each table its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_huff_tables(
    encoder: Handle<tintype_dct_encoder>,
    tables: *const *const u8,
    sizes: *const usize,
    count: usize,
) -> tintype_status {
    configure(encoder, |parameters| {
        let (count, mut copies) = (count.min(8), Vec::new());
        // SAFETY: no more than `count` tables are read, each with its own size, and copied at once.
        unsafe {
            for (&table, &size) in
                slice("tables", tables, count)?.iter().zip(slice("sizes", sizes, count)?)
            {
                buffer::push(&mut copies, buffer::copy(slice("a table", table, size)?)?)?;
            }
        }
        parameters.huff_tables = copies;
        Ok(())
    })
}

/// Sets bytes to copy to the start of each stream, after its SOI marker (Adobe's Markers). They
/// should be whole comment or application segments, such as `tintype_jfif_segments` makes.
///
/// # Safety
/// `markers` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_markers(
    encoder: Handle<tintype_dct_encoder>,
    markers: *const u8,
    size: usize,
) -> tintype_status {
    configure(encoder, |parameters| {
        // SAFETY: the bytes are copied at once, and the old markers were never handed out.
        parameters.markers = buffer::copy(unsafe { slice("markers", markers, size) }?)?;
        Ok(())
    })
}

/// Encodes an image piece by piece. Both buffers may have any size, and `consumed` and `produced`
/// say how much of each was used.
///
/// It returns TINTYPE_NEED_INPUT or TINTYPE_NEED_OUTPUT until the whole stream is out, and then
/// TINTYPE_OK. It takes nothing after the last sample. Reset the object before another image, and
/// after an error.
///
/// # Safety
/// Each buffer holds its size, and they do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_process(
    encoder: Handle<tintype_dct_encoder>,
    input: *const u8,
    input_size: usize,
    consumed: Out<usize>,
    output: *mut u8,
    output_size: usize,
    produced: Out<usize>,
) -> tintype_status {
    encoder.step(|encoder| {
        // SAFETY: the buffers do not overlap, and processing frees nothing that was handed out.
        let (input, output) = unsafe {
            (slice("input", input, input_size), slice_mut("output", output, output_size))
        };
        let start = || Encoder::new(&encoder.parameters);
        encoder.run.process((input, consumed), (output, produced), start, Encoder::process)
    })
}

/// Drops the current image, finished or not, to start another. The settings stay.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_reset(
    encoder: Handle<tintype_dct_encoder>,
) -> tintype_status {
    encoder.call(|encoder| {
        encoder.run = Run::default();
        Ok(())
    })
}

/// Encodes a whole image of Columns x Rows x Colors samples. The object owns the stream, and frees
/// it at its next encoding.
///
/// # Safety
/// `samples` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encode(
    encoder: Handle<tintype_dct_encoder>,
    samples: *const u8,
    size: usize,
    stream: Out<*const u8>,
    stream_size: Out<usize>,
) -> tintype_status {
    encoder.call(|encoder| {
        encoder.run.between_images(|| {
            // SAFETY: the samples may be the last stream, which is freed only after they have been read.
            let samples = unsafe { slice("samples", samples, size) }?;
            encoder.stream = dct_filter::encode(samples, &encoder.parameters)?;
            lend(&encoder.stream, stream, stream_size);
            Ok(())
        })
    })
}
