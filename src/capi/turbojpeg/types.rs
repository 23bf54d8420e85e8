//! The structs and flags of `turbojpeg.h`.

use std::ffi::{c_int, c_short, c_void};

/// A compressor, a decompressor or a transformer. One thread may use it at a time.
pub type tjhandle = *mut c_void;

/// A scale, as a fraction.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct tjscalingfactor {
    pub num: c_int,
    pub denom: c_int,
}

/// A rectangle. A width or a height of 0 reaches to the picture's edge.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct tjregion {
    pub x: c_int,
    pub y: c_int,
    pub w: c_int,
    pub h: c_int,
}

/// One lossless transform.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct tjtransform {
    /// With TJXOPT_CROP, the part of the turned picture to keep. It must start at an MCU.
    pub r: tjregion,
    /// A TJXOP.
    pub op: c_int,
    /// Any of the TJXOPT flags.
    pub options: c_int,
    /// For the filter.
    pub data: *mut c_void,
    /// If not NULL, it may change each row of blocks of the result before that is written. It must
    /// return: 0 to go on, or -1 to fail.
    pub customFilter: Option<
        unsafe extern "C" fn(
            coeffs: *mut c_short,
            arrayRegion: tjregion,
            planeRegion: tjregion,
            componentID: c_int,
            transformID: c_int,
            transform: *mut tjtransform,
        ) -> c_int,
    >,
}

/// Fail if the right or the bottom edge cuts through an MCU that would have to move. By default
/// such a strip stays where it is.
pub const TJXOPT_PERFECT: c_int = 1;
/// Cut such a strip off.
pub const TJXOPT_TRIM: c_int = 2;
/// Keep only the region `r`.
pub const TJXOPT_CROP: c_int = 4;
/// Drop the chrominance.
pub const TJXOPT_GRAY: c_int = 8;
/// Write no file, but only run the filter.
pub const TJXOPT_NOOUTPUT: c_int = 16;
/// Write a progressive file.
pub const TJXOPT_PROGRESSIVE: c_int = 32;
/// Keep no metadata.
pub const TJXOPT_COPYNONE: c_int = 64;
/// Use arithmetic coding.
pub const TJXOPT_ARITHMETIC: c_int = 128;
/// Make the Huffman tables from the picture.
pub const TJXOPT_OPTIMIZE: c_int = 256;

/// For the calls of version 1.0: blue comes first in a pixel.
pub const TJ_BGR: c_int = 1;
/// For the calls of version 1.0: the unused byte of four comes first.
pub const TJ_ALPHAFIRST: c_int = 64;
/// For the calls of version 1.0: the result is planar YUV.
pub const TJ_YUV: c_int = 512;
/// For the calls before version 3: TJPARAM_BOTTOMUP.
pub const TJFLAG_BOTTOMUP: c_int = 2;
/// For the calls before version 3: TJPARAM_FASTUPSAMPLE.
pub const TJFLAG_FASTUPSAMPLE: c_int = 256;
/// For the calls before version 3: the JPEG buffer has the room that `tjBufSize` says, and stays.
pub const TJFLAG_NOREALLOC: c_int = 1024;
/// For the calls before version 3: decompress with TJPARAM_FASTDCT.
pub const TJFLAG_FASTDCT: c_int = 2048;
/// For the calls before version 3: compress without TJPARAM_FASTDCT, even below a quality of 96.
pub const TJFLAG_ACCURATEDCT: c_int = 4096;
/// For the calls before version 3: TJPARAM_STOPONWARNING.
pub const TJFLAG_STOPONWARNING: c_int = 8192;
/// For the calls before version 3: TJPARAM_PROGRESSIVE.
pub const TJFLAG_PROGRESSIVE: c_int = 16384;
/// For the calls before version 3: a TJPARAM_SCANLIMIT of 500.
pub const TJFLAG_LIMITSCANS: c_int = 32768;
