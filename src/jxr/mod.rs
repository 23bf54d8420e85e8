//! JPEG XR (ITU-T T.832): a decoder for all profiles, and an encoder.
//!
//! ```
//! use tintype::jxr::{self, Decoder, EncodeOptions, PixelFormat};
//!
//! let format = PixelFormat::from_name("24bppRGB").unwrap();
//! let pixels: Vec<u8> = (0..=255).cycle().take(40 * 30 * 3).collect();
//! let file = jxr::encode(&pixels, format, 40, 30, &EncodeOptions::default())?;
//!
//! let mut decoder = Decoder::new(&file)?;
//! assert_eq!((decoder.info().width, decoder.info().format), (40, format));
//! assert_eq!(decoder.decode()?, pixels);
//! # Ok::<(), jxr::Error>(())
//! ```

#![forbid(unsafe_code)]

mod bits;
mod color;
mod container;
mod decode;
mod encode;
mod entropy;
mod error;
mod format;
mod header;
mod lanes;
mod layout;
mod limits;
mod packing;
mod quantizer;
mod samples;
mod transform;

pub use container::has_signature;
pub use decode::{Decoder, Info, Region};
pub use encode::{EncodeOptions, encode};
pub use error::Error;
pub use format::{Alpha, Color, PixelFormat, Sample};
pub use layout::Chroma;

/// Runs the manual's example.
#[cfg(doctest)]
#[doc = include_str!("../../docs/jpeg-xr.md")]
struct Manual;
