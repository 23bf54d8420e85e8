//! Any JPEG or JPEG XR file as pixels that a screen can show.
//!
//! ```
//! use tintype::jpeg::{self, PixelFormat};
//! use tintype::picture::RgbOptions;
//!
//! let file = jpeg::encode(&[90; 64 * 48], 64, 48, PixelFormat::Gray, 100)?;
//! let mut options = RgbOptions::default();
//! options.alpha = true;
//! let image = options.decode(&file)?;
//! assert_eq!((image.width, image.height), (64, 48));
//! assert_eq!(image.pixels[..4], [90, 90, 90, 255]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Picture`] has the steps one by one, for a program that wants to keep more than 8 bits.

#![forbid(unsafe_code)]

mod colors;
mod error;
mod from_jpeg;
#[cfg(feature = "jxr")]
mod from_jxr;
mod rgb;
mod samples;
mod tone;
mod turn;

pub use colors::{Model, Picture};
pub use error::Error;
pub use rgb::{Rgb, RgbOptions};
pub use samples::Samples;

pub use crate::alpha::Alpha;
