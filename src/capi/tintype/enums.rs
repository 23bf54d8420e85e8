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

/// The limits on what one image may cost. An image that needs more is refused.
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

/// Where a sample of colour lies among the pixels that share it (TIFF's YCbCrPositioning).
pub type tintype_positioning = c_int;
/// In their middle, as in ordinary JPEG files.
pub const TINTYPE_CENTERED: tintype_positioning = 1;
/// On the first of them, as in video.
pub const TINTYPE_COSITED: tintype_positioning = 2;

/// The settings of the DCT filters. "E" marks those of the encoder, and "D" those of the decoder. A
/// setting that names no values is off (0) by default, and 1 turns it on.
pub type tintype_dct_key = c_int;
/// E: the width, from 1 to 65500. Required.
pub const TINTYPE_DCT_COLUMNS: tintype_dct_key = 1;
/// E: the height, from 1 to 65500. Required. D: the true height, if the stream states a wrong one;
/// by default 0, which trusts the stream.
pub const TINTYPE_DCT_ROWS: tintype_dct_key = 2;
/// E: the samples in a pixel, from 1 to 4. Required.
pub const TINTYPE_DCT_COLORS: tintype_dct_key = 3;
/// E: multiplies every quantisation step, so more gives a smaller and worse image. From 0 to
/// 1000000; by default 1.
pub const TINTYPE_DCT_QFACTOR: tintype_dct_key = 4;
/// E, D: 1 if the stream holds RGB as YCbCr or CMYK as YCCK, and 0 if it holds the colours
/// unchanged. The default, -1, means 1 for an image of 3 colours and 0 for others.
pub const TINTYPE_DCT_COLOR_TRANSFORM: tintype_dct_key = 5;
/// E: how to lower a colour's resolution. The default, 0, keeps one pixel of each group (Chop). Any
/// other value up to 65535 averages the group (Blend).
pub const TINTYPE_DCT_BLEND: tintype_dct_key = 6;
/// E: write a restart marker after so many MCUs, up to 65535. The default, 0, writes none.
pub const TINTYPE_DCT_RESYNC: tintype_dct_key = 7;
/// E: leave out Adobe's APP14 segment, which tells a reader about the colour transform.
pub const TINTYPE_DCT_NO_MARKER: tintype_dct_key = 8;
/// E, D: refuse any stream that Adobe's DCTDecode would, and any that bends the standard. This is
/// for finding faults in programs that write streams.
pub const TINTYPE_DCT_PICKY: tintype_dct_key = 9;
/// E, D: allow more than 10 blocks in an MCU, and more than two Huffman tables of each kind.
pub const TINTYPE_DCT_RELAX: tintype_dct_key = 10;
/// E: one of Adobe's nine quality settings, from 1 (best) to 9 (smallest). Set the colours first.
pub const TINTYPE_DCT_PRESET: tintype_dct_key = 11;
/// E: write a progressive image.
pub const TINTYPE_DCT_PROGRESSIVE: tintype_dct_key = 12;
/// E: make the stream smaller, with Huffman tables made for the image.
pub const TINTYPE_DCT_OPTIMIZE: tintype_dct_key = 13;
/// D: decode what there is of a damaged stream, and fill in the rest, instead of failing.
pub const TINTYPE_DCT_SALVAGE: tintype_dct_key = 14;
/// D: enlarge colours of lower resolution smoothly, as libjpeg does. Adobe repeats their samples.
pub const TINTYPE_DCT_SMOOTH: tintype_dct_key = 15;

/// How a libjpeg object lowers the resolution of a component, or raises it again.
pub type tintype_resampling = c_int;
/// As libjpeg does.
pub const TINTYPE_RESAMPLE_LIBJPEG: tintype_resampling = 0;
/// For compression: keep one pixel of each group, as Adobe's DCTEncode does by default.
pub const TINTYPE_RESAMPLE_CHOP: tintype_resampling = 1;
/// For compression: average each group, with Adobe's weights.
pub const TINTYPE_RESAMPLE_BLEND: tintype_resampling = 2;
/// For decompression: repeat the samples, as Adobe's DCTDecode does.
pub const TINTYPE_RESAMPLE_ADOBE: tintype_resampling = 3;

/// Whether a libjpeg object writes smaller files of the same look.
pub type tintype_compact = c_int;
/// The bytes are libjpeg-turbo's.
pub const TINTYPE_COMPACT_OFF: tintype_compact = 0;
/// Smaller files. The colour keeps the resolution that the object's sampling factors give it.
pub const TINTYPE_COMPACT_ON: tintype_compact = 1;
/// Smaller files, whose colour has full resolution (4:4:4) or half (4:2:0), whichever suits the
/// picture.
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
