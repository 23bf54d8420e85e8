//! The enums of `jpeglib.h`.
//!
//! A client can store any number in an enum field, so in Rust each is an integer and its constants.
//! The header shows each as a C enum.

use std::ffi::c_int;

/// What the components of a pixel mean, and their order.
pub type J_COLOR_SPACE = c_int;
/// Any components, passed through unconverted.
pub const JCS_UNKNOWN: J_COLOR_SPACE = 0;
/// Luminance alone.
pub const JCS_GRAYSCALE: J_COLOR_SPACE = 1;
/// Red, green, blue.
pub const JCS_RGB: J_COLOR_SPACE = 2;
/// Luminance and two colour differences.
pub const JCS_YCbCr: J_COLOR_SPACE = 3;
/// Cyan, magenta, yellow, black.
pub const JCS_CMYK: J_COLOR_SPACE = 4;
/// CMYK whose first three components are stored as YCbCr.
pub const JCS_YCCK: J_COLOR_SPACE = 5;
/// Red, green, blue.
pub const JCS_EXT_RGB: J_COLOR_SPACE = 6;
/// Red, green, blue, a spare sample.
pub const JCS_EXT_RGBX: J_COLOR_SPACE = 7;
/// Blue, green, red.
pub const JCS_EXT_BGR: J_COLOR_SPACE = 8;
/// Blue, green, red, a spare sample.
pub const JCS_EXT_BGRX: J_COLOR_SPACE = 9;
/// A spare sample, blue, green, red.
pub const JCS_EXT_XBGR: J_COLOR_SPACE = 10;
/// A spare sample, red, green, blue.
pub const JCS_EXT_XRGB: J_COLOR_SPACE = 11;
/// Red, green, blue, alpha. Decoding makes alpha opaque.
pub const JCS_EXT_RGBA: J_COLOR_SPACE = 12;
/// Blue, green, red, alpha. Decoding makes alpha opaque.
pub const JCS_EXT_BGRA: J_COLOR_SPACE = 13;
/// Alpha, blue, green, red. Decoding makes alpha opaque.
pub const JCS_EXT_ABGR: J_COLOR_SPACE = 14;
/// Alpha, red, green, blue. Decoding makes alpha opaque.
pub const JCS_EXT_ARGB: J_COLOR_SPACE = 15;
/// 16 bits a pixel: 5 red, 6 green, 5 blue. For decoding only.
pub const JCS_RGB565: J_COLOR_SPACE = 16;

/// Which arithmetic the DCT uses.
pub type J_DCT_METHOD = c_int;
/// Accurate integer arithmetic.
pub const JDCT_ISLOW: J_DCT_METHOD = 0;
/// Coarser integer arithmetic.
pub const JDCT_IFAST: J_DCT_METHOD = 1;
/// Gives the same result as `JDCT_ISLOW`.
pub const JDCT_FLOAT: J_DCT_METHOD = 2;

/// How colour quantisation hides its error.
pub type J_DITHER_MODE = c_int;
/// Each pixel takes the nearest colour.
pub const JDITHER_NONE: J_DITHER_MODE = 0;
/// A fixed pattern.
pub const JDITHER_ORDERED: J_DITHER_MODE = 1;
/// Floyd-Steinberg error diffusion.
pub const JDITHER_FS: J_DITHER_MODE = 2;
