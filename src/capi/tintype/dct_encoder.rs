//! `tintype_dct_encoder`: the DCTEncode filter.

use std::ffi::{c_char, c_int};

use super::arguments::{self, lend, slice};
use super::colorimetry::tintype_colorimetry;
use super::dct_keys;
use super::dct_run::Run;
use super::enums::*;
use super::failure::Result;
use super::handle::{self, Handle, Report, call, step};
use crate::buffer;
use crate::dct_filter::{self, EncodeParameters, Encoder};

/// PostScript's DCTEncode filter: from interleaved 8-bit samples to a JPEG stream.
pub struct tintype_dct_encoder {
    report: Report,
    parameters: EncodeParameters,
    run: Run<Encoder>,
    stream: Vec<u8>,
}

impl Default for tintype_dct_encoder {
    fn default() -> Self {
        let parameters = EncodeParameters::new(0, 0, 0);
        Self { report: Report::default(), parameters, run: Run::default(), stream: Vec::new() }
    }
}

/// # Safety
/// `encoder` is null or live.
unsafe fn configure(
    encoder: *mut tintype_dct_encoder,
    change: impl FnOnce(&mut EncodeParameters) -> Result<()>,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(encoder, |it| it.run.require_idle().and_then(|()| change(&mut it.parameters))) }
}

impl Handle for tintype_dct_encoder {
    fn report(&mut self) -> &mut Report {
        &mut self.report
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_encoder_new() -> *mut tintype_dct_encoder {
    handle::create()
}

/// Frees the object.
///
/// # Safety
/// `encoder` is null, or live and not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_free(encoder: *mut tintype_dct_encoder) {
    // SAFETY: the caller's promise.
    unsafe { handle::destroy(encoder) }
}

/// Why the object's last call failed, or "".
///
/// # Safety
/// `encoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_message(
    encoder: *mut tintype_dct_encoder,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { handle::message(encoder) }
}

/// Sets a number. Ranges and the rules between keys are checked when an image starts.
///
/// # Safety
/// `encoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set(
    encoder: *mut tintype_dct_encoder,
    key: tintype_dct_key,
    value: f64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { configure(encoder, |parameters| dct_keys::set_for_encoding(parameters, key, value)) }
}

/// Changes a limit.
///
/// # Safety
/// `encoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_limit(
    encoder: *mut tintype_dct_encoder,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| arguments::set_limit(&mut parameters.limits, limit, value))
    }
}

/// Makes the colour transform of 3 colours use the YCbCr that `color` has now, or JFIF's for null.
/// The stream does not record it.
///
/// # Safety
/// `encoder` is live. `color` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_ycbcr(
    encoder: *mut tintype_dct_encoder,
    color: *const tintype_colorimetry,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| {
            parameters.ycbcr = color.as_ref().map(|color| color.ycbcr);
            Ok(())
        })
    }
}

/// Sets HSamples and VSamples: factors from 1 to 4 for the first `count` colours. The others get 1,
/// as do all of a null array.
///
/// # Safety
/// `encoder` is live. Each array holds `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_sampling(
    encoder: *mut tintype_dct_encoder,
    h_samples: *const c_int,
    v_samples: *const c_int,
    count: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| {
            let factors = |key, given: *const c_int| -> Result<[u32; 4]> {
                let mut factors = [1; 4];
                let given = slice(key, given, if given.is_null() { 0 } else { count.min(4) })?;
                for (factor, &value) in factors.iter_mut().zip(given) {
                    *factor = dct_keys::count(key, value.into())?;
                }
                Ok(factors)
            };
            (parameters.h_samples, parameters.v_samples) =
                (factors("HSamples", h_samples)?, factors("VSamples", v_samples)?);
            Ok(())
        })
    }
}

/// Sets QuantTables: `count` tables in zigzag order, one for each colour, or none for Adobe's.
///
/// # Safety
/// `encoder` is live. `tables` holds `64 * count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_quant_tables(
    encoder: *mut tintype_dct_encoder,
    tables: *const f64,
    count: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| {
            parameters.quant_tables = buffer::copy(slice("tables", tables.cast(), count.min(4))?)?;
            Ok(())
        })
    }
}

/// Sets HuffTables: `count` tables, DC and then AC for each colour, or none for Adobe's. Each is 16
/// counts of codes, and then its symbols.
///
/// # Safety
/// `encoder` is live. `tables` and `sizes` hold `count` values, and each table its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_huff_tables(
    encoder: *mut tintype_dct_encoder,
    tables: *const *const u8,
    sizes: *const usize,
    count: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| {
            let (tables, mut copies) = (slice("tables", tables, count.min(8))?, Vec::new());
            for (&table, &size) in tables.iter().zip(slice("sizes", sizes, tables.len())?) {
                buffer::push(&mut copies, buffer::copy(slice("a table", table, size)?)?)?;
            }
            parameters.huff_tables = copies;
            Ok(())
        })
    }
}

/// Sets Markers: COM and APPn segments, which are copied after SOI.
///
/// # Safety
/// `encoder` is live. `markers` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_set_markers(
    encoder: *mut tintype_dct_encoder,
    markers: *const u8,
    size: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(encoder, |parameters| {
            parameters.markers = buffer::copy(slice("markers", markers, size)?)?;
            Ok(())
        })
    }
}

/// Takes samples and gives bytes, both in pieces of any size, and says how many of each. It returns
/// TINTYPE_OK once the whole stream is out, and takes nothing after the last sample. After that, or
/// after an error, the next image needs a reset.
///
/// # Safety
/// `encoder` is live. Each buffer holds its size, and they do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_process(
    encoder: *mut tintype_dct_encoder,
    input: *const u8,
    input_size: usize,
    consumed: *mut usize,
    output: *mut u8,
    output_size: usize,
    produced: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        step(encoder, |encoder| {
            let (input, output) = ((input, input_size, consumed), (output, output_size, produced));
            encoder.run.process(
                input,
                output,
                || Encoder::new(&encoder.parameters),
                Encoder::process,
            )
        })
    }
}

/// Drops the current image, finished or not, to start another. The settings stay.
///
/// # Safety
/// `encoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encoder_reset(
    encoder: *mut tintype_dct_encoder,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(encoder, |encoder| {
            encoder.run = Run::default();
            Ok(())
        })
    }
}

/// Encodes a whole image of Columns x Rows x Colors samples. The object keeps the stream.
///
/// # Safety
/// `encoder` is live. `samples` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_encode(
    encoder: *mut tintype_dct_encoder,
    samples: *const u8,
    size: usize,
    stream: *mut *const u8,
    stream_size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(encoder, |encoder| {
            encoder.run.require_idle()?;
            encoder.stream =
                dct_filter::encode(slice("samples", samples, size)?, &encoder.parameters)?;
            lend(&encoder.stream, stream, stream_size);
            Ok(())
        })
    }
}
