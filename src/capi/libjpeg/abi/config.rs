//! `jmorecfg.h`: scalar types and their ranges.

use std::ffi::{c_int, c_short, c_uchar, c_uint, c_ushort};

/// The most components that an image may have.
pub const MAX_COMPONENTS: usize = 10;
/// The largest 8-bit sample.
pub const MAXJSAMPLE: c_int = 255;
/// The 8-bit sample that stands for zero chrominance.
pub const CENTERJSAMPLE: c_int = 128;
/// The largest 12-bit sample.
pub const MAXJ12SAMPLE: c_int = 4095;
/// The 12-bit sample that stands for zero chrominance.
pub const CENTERJ12SAMPLE: c_int = 2048;
/// The largest 16-bit sample.
pub const MAXJ16SAMPLE: c_int = 65535;
/// The 16-bit sample that stands for zero chrominance.
pub const CENTERJ16SAMPLE: c_int = 32768;
/// The largest width or height, in pixels.
pub const JPEG_MAX_DIMENSION: JDIMENSION = 65500;

/// A sample of 2 to 8 bits.
pub type JSAMPLE = c_uchar;
/// A sample of 9 to 12 bits.
pub type J12SAMPLE = c_short;
/// A sample of 13 to 16 bits.
pub type J16SAMPLE = c_ushort;
/// A quantised DCT coefficient.
pub type JCOEF = c_short;
/// A byte of compressed data.
pub type JOCTET = c_uchar;
/// An unsigned 8-bit number.
pub type UINT8 = c_uchar;
/// An unsigned 16-bit number.
pub type UINT16 = c_ushort;
/// A width, a height or a position in an image.
pub type JDIMENSION = c_uint;

// A client may bring its own of these three, so the header guards them by hand.
#[cfg(not(windows))]
pub(crate) type boolean = c_int;
#[cfg(windows)]
pub(crate) type boolean = c_uchar;
pub(crate) const FALSE: boolean = 0;
pub(crate) const TRUE: boolean = 1;
