//! The enumerations of `turbojpeg.h`.

#![allow(dead_code, reason = "the header declares them all")]

use std::ffi::c_int;

/// What a handle can do.
pub type TJINIT = c_int;
/// Compress, and make YUV from pixels.
pub const TJINIT_COMPRESS: TJINIT = 0;
/// Decompress, and make pixels from YUV.
pub const TJINIT_DECOMPRESS: TJINIT = 1;
/// All of that, and transform without loss.
pub const TJINIT_TRANSFORM: TJINIT = 2;

/// Subsampling: how many pixels share one sample of colour. More gives a smaller file.
pub type TJSAMP = c_int;
/// Each pixel has its own colour.
pub const TJSAMP_444: TJSAMP = 0;
/// Two pixels side by side.
pub const TJSAMP_422: TJSAMP = 1;
/// A square of four pixels. This is the usual choice for photographs.
pub const TJSAMP_420: TJSAMP = 2;
/// There is no colour.
pub const TJSAMP_GRAY: TJSAMP = 3;
/// Two pixels, one above the other.
pub const TJSAMP_440: TJSAMP = 4;
/// Four pixels side by side.
pub const TJSAMP_411: TJSAMP = 5;
/// Four pixels, one above the other.
pub const TJSAMP_441: TJSAMP = 6;
/// Four across and two down. Only for a handle of version 3002000 or later.
pub const TJSAMP_410: TJSAMP = 7;
/// Two across and four down. Only for a handle of version 3002000 or later.
pub const TJSAMP_24: TJSAMP = 8;
/// Not set, or factors that have no name. Such a file still decodes to pixels.
pub const TJSAMP_UNKNOWN: TJSAMP = -1;

/// The channels of a pixel, in their order in memory. X and alpha are opaque after decoding.
pub type TJPF = c_int;
/// Red, green, blue.
pub const TJPF_RGB: TJPF = 0;
/// Blue, green, red.
pub const TJPF_BGR: TJPF = 1;
/// Red, green, blue, unused.
pub const TJPF_RGBX: TJPF = 2;
/// Blue, green, red, unused.
pub const TJPF_BGRX: TJPF = 3;
/// Unused, blue, green, red.
pub const TJPF_XBGR: TJPF = 4;
/// Unused, red, green, blue.
pub const TJPF_XRGB: TJPF = 5;
/// Luminance.
pub const TJPF_GRAY: TJPF = 6;
/// Red, green, blue, alpha.
pub const TJPF_RGBA: TJPF = 7;
/// Blue, green, red, alpha.
pub const TJPF_BGRA: TJPF = 8;
/// Alpha, blue, green, red.
pub const TJPF_ABGR: TJPF = 9;
/// Alpha, red, green, blue.
pub const TJPF_ARGB: TJPF = 10;
/// Cyan, magenta, yellow, black, as the file has them.
pub const TJPF_CMYK: TJPF = 11;
/// When loading a file: whichever suits it.
pub const TJPF_UNKNOWN: TJPF = -1;

/// What a file's components mean.
pub type TJCS = c_int;
/// Red, green and blue.
pub const TJCS_RGB: TJCS = 0;
/// Luminance and chrominance.
pub const TJCS_YCbCr: TJCS = 1;
/// Luminance alone.
pub const TJCS_GRAY: TJCS = 2;
/// Cyan, magenta, yellow and black.
pub const TJCS_CMYK: TJCS = 3;
/// YCbCr of the first three of those, and black.
pub const TJCS_YCCK: TJCS = 4;
/// Whichever suits the pixel format and the subsampling.
pub const TJCS_DEFAULT: TJCS = -1;

/// The parameters of a handle. Reading a header sets those that describe a file.
pub type TJPARAM = c_int;
/// 1 to end a call at the first warning.
pub const TJPARAM_STOPONWARNING: TJPARAM = 0;
/// 1 if pixel buffers start with the bottom row.
pub const TJPARAM_BOTTOMUP: TJPARAM = 1;
/// 1 to fail where a JPEG buffer is too small, and never to replace it.
pub const TJPARAM_NOREALLOC: TJPARAM = 2;
/// From 1 to 100. Lossy compression needs it set.
pub const TJPARAM_QUALITY: TJPARAM = 3;
/// A TJSAMP. Lossy compression and YUV need it set.
pub const TJPARAM_SUBSAMP: TJPARAM = 4;
/// The latest header's width. Read-only.
pub const TJPARAM_JPEGWIDTH: TJPARAM = 5;
/// The latest header's height. Read-only.
pub const TJPARAM_JPEGHEIGHT: TJPARAM = 6;
/// The bits in a sample, from 2 to 16, for lossless compression and for image files.
pub const TJPARAM_PRECISION: TJPARAM = 7;
/// A TJCS.
pub const TJPARAM_COLORSPACE: TJPARAM = 8;
/// 1 to enlarge subsampled colour by repeating it, which is faster and less smooth.
pub const TJPARAM_FASTUPSAMPLE: TJPARAM = 9;
/// 1 for the less accurate transform.
pub const TJPARAM_FASTDCT: TJPARAM = 10;
/// 1 for a smaller file, with Huffman tables made for the picture.
pub const TJPARAM_OPTIMIZE: TJPARAM = 11;
/// 1 for a progressive file.
pub const TJPARAM_PROGRESSIVE: TJPARAM = 12;
/// The most scans that a file may have. 0 stands for 1000.
pub const TJPARAM_SCANLIMIT: TJPARAM = 13;
/// 1 for arithmetic coding.
pub const TJPARAM_ARITHMETIC: TJPARAM = 14;
/// 1 for a lossless file.
pub const TJPARAM_LOSSLESS: TJPARAM = 15;
/// For a lossless file: which neighbours each sample is predicted from, from 1 to 7.
pub const TJPARAM_LOSSLESSPSV: TJPARAM = 16;
/// For a lossless file: how many low bits to drop from each sample. Only 0 is truly lossless.
pub const TJPARAM_LOSSLESSPT: TJPARAM = 17;
/// The MCUs between restart markers, or 0 for none. Setting it clears `TJPARAM_RESTARTROWS`.
pub const TJPARAM_RESTARTBLOCKS: TJPARAM = 18;
/// The same, counted in rows of MCUs. Setting it clears `TJPARAM_RESTARTBLOCKS`.
pub const TJPARAM_RESTARTROWS: TJPARAM = 19;
/// The pixels across in a unit.
pub const TJPARAM_XDENSITY: TJPARAM = 20;
/// The pixels down in a unit.
pub const TJPARAM_YDENSITY: TJPARAM = 21;
/// The unit: 0 for none, 1 for the inch, 2 for the centimetre.
pub const TJPARAM_DENSITYUNITS: TJPARAM = 22;
/// The most megabytes for holding a whole image, as progressive files and transforms need; 0 for no
/// limit.
pub const TJPARAM_MAXMEMORY: TJPARAM = 23;
/// The most pixels that a file may have; 0 for no limit.
pub const TJPARAM_MAXPIXELS: TJPARAM = 24;
/// The metadata to keep: 0 none, 1 comments, 2 all, 3 all but ICC, 4 ICC alone.
pub const TJPARAM_SAVEMARKERS: TJPARAM = 25;

/// How bad a failure was.
pub type TJERR = c_int;
/// The file is damaged, but the result has been written unless told to stop.
pub const TJERR_WARNING: TJERR = 0;
/// There is no result.
pub const TJERR_FATAL: TJERR = 1;

/// A lossless turn or flip.
pub type TJXOP = c_int;
/// None.
pub const TJXOP_NONE: TJXOP = 0;
/// Swap left and right.
pub const TJXOP_HFLIP: TJXOP = 1;
/// Swap top and bottom.
pub const TJXOP_VFLIP: TJXOP = 2;
/// Mirror in the diagonal from the top left.
pub const TJXOP_TRANSPOSE: TJXOP = 3;
/// Mirror in the diagonal from the top right.
pub const TJXOP_TRANSVERSE: TJXOP = 4;
/// Turn clockwise by 90 degrees.
pub const TJXOP_ROT90: TJXOP = 5;
/// Turn by 180 degrees.
pub const TJXOP_ROT180: TJXOP = 6;
/// Turn clockwise by 270 degrees.
pub const TJXOP_ROT270: TJXOP = 7;
