//! ITU-T T.81: JPEG.
//!
//! [`decode`](fn@decode) and [`encode`](fn@encode) do a whole image in one call:
//!
//! ```
//! use tintype::jpeg::{self, PixelFormat};
//!
//! let pixels = vec![200; 64 * 48 * 3];
//! let file = jpeg::encode(&pixels, 64, 48, PixelFormat::Rgb, 90)?;
//! let image = jpeg::decode(&file)?;
//! assert_eq!((image.info.width, image.info.height), (64, 48));
//! assert_eq!(image.pixels, pixels);
//! # Ok::<(), jpeg::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Choose a format, a scale, a region or a coding | [`DecodeOptions`], [`EncodeOptions`] |
//! | Learn the size and quality without decoding | [`Header`] |
//! | Work in your own memory, again and again without allocating | [`Decoder`] and [`Encoder`], with [`Pixels`] |
//! | Do that in planar YCbCr | [`Planes`] |
//! | Work row by row, in little memory | [`Reader`], [`Writer`] |
//! | Turn, crop or strip a photograph, with all that its file holds | [`photo`] |
//!
//! Pixels and files are exactly those of libjpeg-turbo with the same settings. Samples of more than
//! 8 bits take two bytes, in the machine's order.

#![forbid(unsafe_code)]

pub(crate) mod api;
mod arithmetic;
mod color;
mod compact;
pub(crate) mod decode;
pub(crate) mod encode;
mod error;
pub(crate) mod frame;
pub mod jfif;
pub(crate) mod layout;
pub(crate) mod marker;
pub mod metadata;
#[cfg(feature = "capi")]
pub(crate) mod palette;
pub mod photo;
mod predictor;
pub(crate) mod script;
mod subsampling;
pub(crate) mod tables;
mod transform;

pub use api::{
    DecodeOptions, Decoder, EncodeOptions, Encoder, Header, HuffmanTable, Image, Info, OpenFile,
    Pixels, Planes, Reader, Writer, decode, encode,
};
pub use color::{ColorSpace, PixelFormat};
pub use error::{Error, Warning};
pub use frame::Process;
pub use subsampling::Subsampling;

pub use crate::Region;
pub use metadata::orientation::Orientation;
pub use metadata::segment::Metadata;
pub use transform::{Coefficients, ComponentInfo, Keep, PartBlocks, TransformOptions, Transformed};
