//! Uncompressed and PNG image files, which hold pictures before and after JPEG.
//!
//! ```
//! use tintype::Limits;
//! use tintype::files::{Format, Raster};
//!
//! let raster = Raster::read(b"P2 2 1 15  0 15", &Limits::default())?;
//! assert_eq!((raster.width, raster.channels, raster.max), (2, 1, 15));
//!
//! let mut png = Vec::new();
//! raster.write(Format::Png, &mut png)?;
//! assert_eq!(Raster::read(&png, &Limits::default())?.samples, [0, 255]);
//! # Ok::<(), tintype::files::Error>(())
//! ```

#![forbid(unsafe_code)]

mod bmp;
mod error;
mod format;
mod png;
mod pnm;
mod raster;

pub use error::Error;
pub use format::Format;
pub use pnm::Pnm;
pub use raster::{Raster, rescale};
