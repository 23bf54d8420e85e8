//! The enums of `tintype.h`. They are integers here, because C may pass any value.

use std::ffi::c_int;

/// How a call went. Errors are negative, and the object's `_message` function names their cause.
pub type tintype_status = c_int;
/// The work is complete.
pub const TINTYPE_OK: tintype_status = 0;
/// All the input is taken: call again with more.
pub const TINTYPE_NEED_INPUT: tintype_status = 1;
/// The output buffer is full: call again with room.
pub const TINTYPE_NEED_OUTPUT: tintype_status = 2;
/// An argument is null or out of range, or the settings contradict each other.
pub const TINTYPE_ERROR_ARGUMENT: tintype_status = -1;
/// The call does not fit what the object is doing.
pub const TINTYPE_ERROR_STATE: tintype_status = -2;
/// The data is damaged, cut short or of another format.
pub const TINTYPE_ERROR_DATA: tintype_status = -3;
/// The data uses a feature that this interface lacks.
pub const TINTYPE_ERROR_UNSUPPORTED: tintype_status = -4;
/// The image needs more than a limit allows.
pub const TINTYPE_ERROR_LIMIT: tintype_status = -5;
/// The allocator refused a request.
pub const TINTYPE_ERROR_MEMORY: tintype_status = -6;
/// A fault in Tintype. The object can only be freed.
pub const TINTYPE_ERROR_INTERNAL: tintype_status = -7;

/// What one image may cost.
pub type tintype_limit = c_int;
/// Width times height: 2^30 by default.
pub const TINTYPE_LIMIT_PIXELS: tintype_limit = 0;
/// Bytes of working memory: 4 GiB by default.
pub const TINTYPE_LIMIT_MEMORY: tintype_limit = 1;
/// Scans in a JPEG image: 1,000 by default.
pub const TINTYPE_LIMIT_SCANS: tintype_limit = 2;
/// Bytes of metadata that are kept: 64 MiB by default.
pub const TINTYPE_LIMIT_METADATA: tintype_limit = 3;
/// Threads that work on an image, with the caller's, or 0 for one on each core. The default is
/// what the variable `TINTYPE_THREADS` says, or else 1, which starts none.
pub const TINTYPE_LIMIT_THREADS: tintype_limit = 4;

/// The bytes of a pixel. Rows run from the top, without padding.
pub type tintype_layout = c_int;
/// One byte of grey. Only for encoding.
pub const TINTYPE_GRAY: tintype_layout = 1;
/// Red, green and blue.
pub const TINTYPE_RGB: tintype_layout = 3;
/// Red, green, blue and alpha. The colours are not premultiplied.
pub const TINTYPE_RGBA: tintype_layout = 4;

/// YCbCrPositioning, with TIFF's values: where a chroma sample lies among its luma samples.
pub type tintype_positioning = c_int;
/// In their middle, as in JFIF.
pub const TINTYPE_CENTERED: tintype_positioning = 1;
/// On the first of them, as in video.
pub const TINTYPE_COSITED: tintype_positioning = 2;

/// A number in the dictionary of DCTEncode (E) or DCTDecode (D). Flags are 0 or 1, and 0 at first.
pub type tintype_dct_key = c_int;
/// E: the width, from 1 to 65500. Required.
pub const TINTYPE_DCT_COLUMNS: tintype_dct_key = 1;
/// E: the height, likewise. D: the true height, in place of the stream's, or 0.
pub const TINTYPE_DCT_ROWS: tintype_dct_key = 2;
/// E: the samples in a pixel, from 1 to 4. Required.
pub const TINTYPE_DCT_COLORS: tintype_dct_key = 3;
/// E: what the quantisation tables are multiplied by, from 0 to 1000000; 1 at first.
pub const TINTYPE_DCT_QFACTOR: tintype_dct_key = 4;
/// E, D: whether the stream holds YCbCr or YCCK; -1, as at first, for "with 3 colours".
pub const TINTYPE_DCT_COLOR_TRANSFORM: tintype_dct_key = 5;
/// E: 0 to downsample by Chop, or up to 65535 for Blend.
pub const TINTYPE_DCT_BLEND: tintype_dct_key = 6;
/// E: the MCUs between restart markers, up to 65535, or 0 for none.
pub const TINTYPE_DCT_RESYNC: tintype_dct_key = 7;
/// E: leave out Adobe's APP14 segment.
pub const TINTYPE_DCT_NO_MARKER: tintype_dct_key = 8;
/// E, D: refuse all that Adobe's DCTDecode does, and every oddity.
pub const TINTYPE_DCT_PICKY: tintype_dct_key = 9;
/// E, D: allow over 10 blocks in an MCU, and over two Huffman tables of a kind.
pub const TINTYPE_DCT_RELAX: tintype_dct_key = 10;
/// E: after Colors, one of Adobe's nine quality settings, from 1 (best) to 9 (smallest).
pub const TINTYPE_DCT_PRESET: tintype_dct_key = 11;
/// E: write a progressive image.
pub const TINTYPE_DCT_PROGRESSIVE: tintype_dct_key = 12;
/// E: make Huffman tables for the image.
pub const TINTYPE_DCT_OPTIMIZE: tintype_dct_key = 13;
/// D: fill in what damage has lost, instead of failing.
pub const TINTYPE_DCT_SALVAGE: tintype_dct_key = 14;
/// D: interpolate downsampled colours as libjpeg does, instead of by Adobe's table.
pub const TINTYPE_DCT_SMOOTH: tintype_dct_key = 15;

/// How a libjpeg object resamples components.
pub type tintype_resampling = c_int;
/// As libjpeg does.
pub const TINTYPE_RESAMPLE_LIBJPEG: tintype_resampling = 0;
/// Compression picks samples, by Adobe's Table 1.
pub const TINTYPE_RESAMPLE_CHOP: tintype_resampling = 1;
/// Compression averages samples, by Adobe's Table 1.
pub const TINTYPE_RESAMPLE_BLEND: tintype_resampling = 2;
/// Decompression repeats samples, by Adobe's Table 2.
pub const TINTYPE_RESAMPLE_ADOBE: tintype_resampling = 3;

/// Whether a libjpeg object writes smaller files of the same look.
pub type tintype_compact = c_int;
/// The bytes are libjpeg-turbo's.
pub const TINTYPE_COMPACT_OFF: tintype_compact = 0;
/// Compact, with the object's sampling factors.
pub const TINTYPE_COMPACT_ON: tintype_compact = 1;
/// Compact, and 4:4:4 or 4:2:0, whichever suits the picture.
pub const TINTYPE_COMPACT_ANY_SAMPLING: tintype_compact = 2;

/// How a JFIF thumbnail is stored.
pub type tintype_thumbnail_form = c_int;
/// R, G, B for each pixel, in the JFIF segment.
pub const TINTYPE_THUMBNAIL_RGB: tintype_thumbnail_form = 0;
/// A JPEG stream, in a JFXX segment.
pub const TINTYPE_THUMBNAIL_JFXX_JPEG: tintype_thumbnail_form = 16;
/// 256 colours of R, G, B and then an index for each pixel, in a JFXX segment.
pub const TINTYPE_THUMBNAIL_JFXX_PALETTE: tintype_thumbnail_form = 17;
/// R, G, B for each pixel, in a JFXX segment.
pub const TINTYPE_THUMBNAIL_JFXX_RGB: tintype_thumbnail_form = 19;
