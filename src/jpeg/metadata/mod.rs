//! A file's ICC profile, Exif, XMP and IPTC as values, however they are cut into segments.
//!
//! ```
//! use tintype::Limits;
//! use tintype::jpeg::metadata::Embedded;
//! use tintype::jpeg::{self, Orientation, PixelFormat};
//!
//! # let file = jpeg::encode(&[0; 64], 8, 8, PixelFormat::Gray, 75)?;
//! let mut embedded = Embedded::read(&file, &Limits::default())?;
//! assert_eq!(embedded.orientation(), Orientation::Upright);
//! embedded.set_orientation(Orientation::Rotate90)?;
//! embedded.icc_profile = Some(vec![7; 100_000]);
//! let file = embedded.insert_into(&file)?;
//! assert_eq!(Embedded::read(&file, &Limits::default())?, embedded);
//! # Ok::<(), jpeg::Error>(())
//! ```

mod embedded;
pub(crate) mod exif;
mod fault;
pub(super) mod icc;
pub(super) mod mpf;
pub(super) mod orientation;
pub(super) mod photoshop;
pub(super) mod properties;
pub(super) mod segment;
pub(super) mod xml;
pub(super) mod xmp;

pub use embedded::Embedded;
pub use exif::Exif;
pub use fault::Fault;
pub use photoshop::Photoshop;
pub use xmp::Xmp;
