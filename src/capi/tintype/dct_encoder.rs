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

/// PostScript's DCTEncode filter: from interleaved 8-bit samples to a JPEG stream.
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

/// Sets a number. Ranges and the rules between keys are checked when an image starts.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_set(
    encoder: Handle<tintype_dct_encoder>,
    key: tintype_dct_key,
    value: f64,
) -> tintype_status {
    configure(encoder, |parameters| dct_keys::set_for_encoding(parameters, key, value))
}

/// Changes a limit.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_set_limit(
    encoder: Handle<tintype_dct_encoder>,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    configure(encoder, |parameters| settings::set_limit(&mut parameters.limits, limit, value))
}

/// Makes the colour transform of 3 colours use the YCbCr that `color` has now, or JFIF's for null.
/// The stream does not record it.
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

/// Sets HSamples and VSamples: factors from 1 to 4 for the first `count` colours. The others get 1,
/// as do all of a null array.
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

/// Sets QuantTables: `count` tables in zigzag order, one for each colour, or none for Adobe's.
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

/// Sets HuffTables: `count` tables, DC and then AC for each colour, or none for Adobe's. Each is 16
/// counts of codes, and then its symbols.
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

/// Sets Markers: COM and APPn segments, which are copied after SOI.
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

/// Takes samples and gives bytes, both in pieces of any size, and says how many of each. It returns
/// TINTYPE_OK once the whole stream is out, and takes nothing after the last sample. After that, or
/// after an error, the next image needs a reset.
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

/// Encodes a whole image of Columns x Rows x Colors samples. The object keeps the stream, in place
/// of the last.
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
