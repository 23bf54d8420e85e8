//! What a libjpeg program may opt in to.

use super::enums::*;
use crate::capi::libjpeg::opt_in::{self, Compact, Refusal, j_compress_ptr, j_decompress_ptr};
use crate::jpeg::encode::Downsampling;

fn status(outcome: Result<(), Refusal>) -> tintype_status {
    match outcome {
        Ok(()) => TINTYPE_OK,
        Err(Refusal::NotAnObject) => TINTYPE_ERROR_ARGUMENT,
        Err(Refusal::TooLate) => TINTYPE_ERROR_STATE,
    }
}

/// Chooses how the object lowers the resolution of a component: by Chop, by Blend or as libjpeg
/// does. Call it before `jpeg_start_compress`. Chop and Blend also take the ratios 3:2 and 4:3, and
/// ignore `smoothing_factor`.
///
/// # Safety
/// `cinfo` is from `jpeg_create_compress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_downsampling(
    cinfo: j_compress_ptr,
    method: tintype_resampling,
) -> tintype_status {
    let method = match method {
        TINTYPE_RESAMPLE_LIBJPEG => None,
        TINTYPE_RESAMPLE_CHOP => Some(Downsampling::Chop),
        TINTYPE_RESAMPLE_BLEND => Some(Downsampling::Blend),
        _ => return TINTYPE_ERROR_ARGUMENT,
    };
    status(opt_in::set_downsampling(cinfo, method))
}

/// Before `jpeg_start_compress`, asks for smaller files of the same look, which take more time and
/// memory. Tables, a scan script and restart markers that the program has set are kept. The default
/// is `TINTYPE_COMPACT_ON` if the variable `TINTYPE_COMPACT` is 1, and otherwise off.
///
/// # Safety
/// `cinfo` is from `jpeg_create_compress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_compact(
    cinfo: j_compress_ptr,
    compact: tintype_compact,
) -> tintype_status {
    let compact = match compact {
        TINTYPE_COMPACT_OFF => Compact::Off,
        TINTYPE_COMPACT_ON => Compact::On,
        TINTYPE_COMPACT_ANY_SAMPLING => Compact::AnySampling,
        _ => return TINTYPE_ERROR_ARGUMENT,
    };
    status(opt_in::set_compact(cinfo, compact))
}

/// Chooses how the object enlarges a component of lower resolution: as Adobe or as libjpeg does.
/// Call it before `jpeg_start_decompress`. Adobe's way also takes the ratios 3:2 and 4:3, and
/// ignores `do_fancy_upsampling`.
///
/// # Safety
/// `cinfo` is from `jpeg_create_decompress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_upsampling(
    cinfo: j_decompress_ptr,
    method: tintype_resampling,
) -> tintype_status {
    match method {
        TINTYPE_RESAMPLE_LIBJPEG | TINTYPE_RESAMPLE_ADOBE => {
            status(opt_in::set_adobe_upsampling(cinfo, method == TINTYPE_RESAMPLE_ADOBE))
        }
        _ => TINTYPE_ERROR_ARGUMENT,
    }
}

/// Before `jpeg_start_decompress`, changes the limit of 1,000 scans in each of the object's images.
///
/// # Safety
/// `cinfo` is from `jpeg_create_decompress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_max_scans(
    cinfo: j_decompress_ptr,
    scans: u32,
) -> tintype_status {
    status(opt_in::set_max_scans(cinfo, scans))
}

/// Before `jpeg_start_compress`, chooses how many threads work on each of the object's images, with
/// the caller's; 0 for one on each core. The default is what `TINTYPE_THREADS` says, or else 1.
///
/// # Safety
/// `cinfo` is from `jpeg_create_compress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_compress_threads(
    cinfo: j_compress_ptr,
    threads: u32,
) -> tintype_status {
    status(opt_in::set_compress_threads(cinfo, threads))
}

/// The same for a decompression object, before `jpeg_start_decompress`.
///
/// # Safety
/// `cinfo` is from `jpeg_create_decompress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jpeg_set_decompress_threads(
    cinfo: j_decompress_ptr,
    threads: u32,
) -> tintype_status {
    status(opt_in::set_decompress_threads(cinfo, threads))
}
