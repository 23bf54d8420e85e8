//! The numbers of `jpeglib.h`.

use std::ffi::c_int;

/// Samples along one side of a block.
pub const DCTSIZE: usize = 8;
/// Samples or coefficients in a block.
pub const DCTSIZE2: usize = 64;
/// Slots for quantisation tables.
pub const NUM_QUANT_TBLS: usize = 4;
/// Slots for DC Huffman tables, and as many for AC.
pub const NUM_HUFF_TBLS: usize = 4;
/// Slots for arithmetic conditioning values.
pub const NUM_ARITH_TBLS: usize = 16;
/// The most components that one scan interleaves.
pub const MAX_COMPS_IN_SCAN: usize = 4;
/// The largest sampling factor.
pub const MAX_SAMP_FACTOR: c_int = 4;
/// The most blocks in an MCU that the encoder writes.
pub const C_MAX_BLOCKS_IN_MCU: usize = 10;
/// The most blocks in an MCU that the decoder reads.
pub const D_MAX_BLOCKS_IN_MCU: usize = 10;

/// The size of the buffer that `format_message` needs.
pub const JMSG_LENGTH_MAX: usize = 200;
/// Room for a message's string parameter, with its terminator.
pub const JMSG_STR_PARM_MAX: usize = 80;

/// The pool that lasts until the object is destroyed.
pub const JPOOL_PERMANENT: c_int = 0;
/// The pool that lasts until the image is finished or aborted.
pub const JPOOL_IMAGE: c_int = 1;
/// How many pools there are.
pub const JPOOL_NUMPOOLS: usize = 2;

/// From `jpeg_read_header` and `jpeg_consume_input`: the source has no more data yet.
pub const JPEG_SUSPENDED: c_int = 0;
/// From `jpeg_read_header`: an image follows.
pub const JPEG_HEADER_OK: c_int = 1;
/// From `jpeg_read_header`: the stream held tables and no image.
pub const JPEG_HEADER_TABLES_ONLY: c_int = 2;
/// From `jpeg_consume_input`: a scan begins.
pub const JPEG_REACHED_SOS: c_int = 1;
/// From `jpeg_consume_input`: the image has ended.
pub const JPEG_REACHED_EOI: c_int = 2;
/// From `jpeg_consume_input`: one more row of MCUs has been read.
pub const JPEG_ROW_COMPLETED: c_int = 3;
/// From `jpeg_consume_input`: the scan's last row has been read.
pub const JPEG_SCAN_COMPLETED: c_int = 4;

/// The first of the eight restart markers.
pub const JPEG_RST0: c_int = 0xD0;
/// The marker that ends an image.
pub const JPEG_EOI: c_int = 0xD9;
/// The first of the sixteen application markers.
pub const JPEG_APP0: c_int = 0xE0;
/// The comment marker.
pub const JPEG_COM: c_int = 0xFE;
