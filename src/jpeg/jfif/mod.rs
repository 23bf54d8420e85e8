//! JFIF 1.02 and ITU-T T.871: version, density, thumbnails and conformance.
//!
//! ```
//! use tintype::jpeg::jfif::{Form, Jfif, Thumbnail, Unit};
//!
//! # let jpeg = [0xFF, 0xD8, 0xFF, 0xD9];
//! let mut jfif = Jfif::default();
//! (jfif.unit, jfif.density) = (Unit::Inch, [300, 300]);
//! jfif.thumbnails.push(Thumbnail::pixels(Form::Rgb, 1, 1, &[255, 0, 0])?);
//! let file = jfif.insert_into(&jpeg)?;
//! assert_eq!(Jfif::read(&file)?, Some(jfif));
//! # Ok::<(), tintype::jpeg::jfif::Error>(())
//! ```

mod check;
mod contents;
mod error;
pub(crate) mod interchange;
mod segments;
mod splice;
mod stream;
#[cfg(test)]
mod tests;
mod thumbnail;

pub use check::{check, try_check};
pub use contents::{Jfif, Unit};
pub use error::{Error, Violation};
pub use segments::{Frame, Segment, estimate_quality, segments};
pub use thumbnail::{Form, Thumbnail};
