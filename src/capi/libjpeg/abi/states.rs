//! The values of `global_state`, for `jpegint.h`.

use std::ffi::c_int;

/// Between images: parameters may be set.
pub const CSTATE_START: c_int = 100;
/// Takes scanlines.
pub const CSTATE_SCANNING: c_int = 101;
/// Takes raw data.
pub const CSTATE_RAW_OK: c_int = 102;
/// Has been given coefficients.
pub const CSTATE_WRCOEFS: c_int = 103;
/// Between images.
pub const DSTATE_START: c_int = 200;
/// Part of the way through the header.
pub const DSTATE_INHEADER: c_int = 201;
/// Has read the header: parameters may be set.
pub const DSTATE_READY: c_int = 202;
/// `jpeg_start_decompress` is reading the scans of a file that has several.
pub const DSTATE_PRELOAD: c_int = 203;
/// Is looking through the image to choose a colour map.
pub const DSTATE_PRESCAN: c_int = 204;
/// Gives scanlines.
pub const DSTATE_SCANNING: c_int = 205;
/// Gives raw data.
pub const DSTATE_RAW_OK: c_int = 206;
/// Waits for `jpeg_start_output`.
pub const DSTATE_BUFIMAGE: c_int = 207;
/// `jpeg_finish_output` is looking for the next scan.
pub const DSTATE_BUFPOST: c_int = 208;
/// `jpeg_read_coefficients` is reading.
pub const DSTATE_RDCOEFS: c_int = 209;
/// `jpeg_finish_decompress` is looking for the end of the image.
pub const DSTATE_STOPPING: c_int = 210;
