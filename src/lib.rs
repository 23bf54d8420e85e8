//! A fast, memory-safe JPEG and JPEG XR codec.
//!
//! | Module | What it does |
//! |---|---|
//! | [`jpeg`] | Decodes and encodes JPEG, with exactly libjpeg-turbo's results; JFIF and its thumbnails |
//! | [`picture`] | Decodes any JPEG or JPEG XR file to 8-bit RGB or RGBA |
//! | [`dct_filter`] | PostScript's and PDF's DCTEncode and DCTDecode |
//! | [`colorimetry`] | TIFF's YCbCr codings and calibrated RGB |
//! | `files` | Reads and writes BMP, PNG and Netpbm, with the feature of that name |
//! | `image` | Decoders and encoders for the `image` crate, with the feature of that name |
//! | `jxr` | Decodes and encodes JPEG XR, with the feature of that name |
//!
//! All of this is safe Rust. The feature `capi` adds the C interfaces, and `cli` the command-line
//! tool; with `default-features = false` a program gets neither.

#![deny(unsafe_code)]

mod alpha;
mod buffer;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod capi;
pub mod colorimetry;
pub mod dct_filter;
mod dsp;
#[cfg(feature = "files")]
pub mod files;
mod ifd;
#[cfg(feature = "image")]
pub mod image;
pub mod jpeg;
#[cfg(feature = "jxr")]
pub mod jxr;
mod limits;
pub mod picture;
mod region;
mod workers;

#[cfg(fuzzing)]
pub use dsp::on_every_tier;
pub use limits::Limits;
pub use region::Region;
