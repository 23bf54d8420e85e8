//! `tintype_dct_decoder`: the DCTDecode filter.

use std::ffi::{c_char, c_int};

use super::arguments::{self, lend, slice, store};
use super::colorimetry::tintype_colorimetry;
use super::dct_keys;
use super::dct_run::Run;
use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::{self, Handle, Report, call, step};
use crate::dct_filter::{DecodeParameters, Decoder, Error};

/// The DCTDecode filter of PostScript and PDF: from a JPEG stream to interleaved 8-bit samples.
#[derive(Default)]
pub struct tintype_dct_decoder {
    report: Report,
    parameters: DecodeParameters,
    run: Run<Decoder>,
    samples: Vec<u8>,
}

/// # Safety
/// `decoder` is null or live.
unsafe fn configure(
    decoder: *mut tintype_dct_decoder,
    change: impl FnOnce(&mut DecodeParameters) -> Result<()>,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { call(decoder, |it| it.run.require_idle().and_then(|()| change(&mut it.parameters))) }
}

impl Handle for tintype_dct_decoder {
    fn report(&mut self) -> &mut Report {
        &mut self.report
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_dct_decoder_new() -> *mut tintype_dct_decoder {
    handle::create()
}

/// Frees the object.
///
/// # Safety
/// `decoder` is null, or live and not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_free(decoder: *mut tintype_dct_decoder) {
    // SAFETY: the caller's promise.
    unsafe { handle::destroy(decoder) }
}

/// Why the object's last call failed, or "".
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_message(
    decoder: *mut tintype_dct_decoder,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { handle::message(decoder) }
}

/// Sets a number. Ranges and the rules between keys are checked when an image starts.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_set(
    decoder: *mut tintype_dct_decoder,
    key: tintype_dct_key,
    value: f64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { configure(decoder, |parameters| dct_keys::set_for_decoding(parameters, key, value)) }
}

/// Changes a limit.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_set_limit(
    decoder: *mut tintype_dct_decoder,
    limit: tintype_limit,
    value: u64,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(decoder, |parameters| arguments::set_limit(&mut parameters.limits, limit, value))
    }
}

/// Makes the colour transform of 3 colours use the YCbCr that `color` has now, or JFIF's for null.
///
/// # Safety
/// `decoder` is live. `color` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_set_ycbcr(
    decoder: *mut tintype_dct_decoder,
    color: *const tintype_colorimetry,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        configure(decoder, |parameters| {
            parameters.ycbcr = color.as_ref().map(|color| color.ycbcr);
            Ok(())
        })
    }
}

/// Takes bytes and gives samples, both in pieces of any size, and says how many of each. It returns
/// TINTYPE_OK at the image's last byte, and takes nothing after it. `is_last` says that no input
/// follows this piece. After the image, or after an error, the next one needs a reset.
///
/// # Safety
/// `decoder` is live. Each buffer holds its size, and they do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_process(
    decoder: *mut tintype_dct_decoder,
    input: *const u8,
    input_size: usize,
    is_last: c_int,
    consumed: *mut usize,
    output: *mut u8,
    output_size: usize,
    produced: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        step(decoder, |decoder| {
            decoder.run.process(
                (input, input_size, consumed),
                (output, output_size, produced),
                || Decoder::new(&decoder.parameters),
                |filter, input, output| filter.process(input, is_last != 0, output),
            )
        })
    }
}

/// The size of the current image, or TINTYPE_NEED_INPUT until its header has been read. Processing
/// with no room for output reads just the header.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_size(
    decoder: *mut tintype_dct_decoder,
    columns: *mut u32,
    rows: *mut u32,
    colors: *mut u32,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        step(decoder, |decoder| {
            let Some(info) = decoder.run.filter.as_ref().and_then(Decoder::info) else {
                return Ok(TINTYPE_NEED_INPUT);
            };
            store(columns, info.columns);
            store(rows, info.rows);
            store(colors, info.colors);
            Ok(TINTYPE_OK)
        })
    }
}

/// TINTYPE_OK, or TINTYPE_ERROR_DATA with its message if damage was salvaged in the current image.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_damage(
    decoder: *mut tintype_dct_decoder,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            let damage = decoder.run.filter.as_ref().and_then(Decoder::damage);
            damage.map_or(Ok(()), |damage| Err(Failure::from(Error::Damaged(damage))))
        })
    }
}

/// Drops the current image, finished or not, to start another. The settings stay.
///
/// # Safety
/// `decoder` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decoder_reset(
    decoder: *mut tintype_dct_decoder,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            decoder.run = Run::default();
            Ok(())
        })
    }
}

/// Decodes the image at the start of `stream`, which becomes the current one, and says how many
/// bytes it took. The object keeps the samples.
///
/// # Safety
/// `decoder` is live. `stream` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_dct_decode(
    decoder: *mut tintype_dct_decoder,
    stream: *const u8,
    size: usize,
    consumed: *mut usize,
    samples: *mut *const u8,
    samples_size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(decoder, |decoder| {
            decoder.run.require_idle()?;
            let filter = decoder.run.filter.insert(Decoder::new(&decoder.parameters)?);
            decoder.samples = filter.decode_whole(slice("stream", stream, size)?)?.samples;
            store(consumed, filter.consumed() as usize);
            lend(&decoder.samples, samples, samples_size);
            Ok(())
        })
    }
}
