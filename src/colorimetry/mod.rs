//! The colorimetry of TIFF 6.0: YCbCr codings (section 21) and calibrated RGB (section 20).
//!
//! ```
//! use tintype::colorimetry::{Positioning, YCbCr};
//!
//! let video = YCbCr::new(YCbCr::BT709, YCbCr::VIDEO_RANGE, Positioning::Cosited)?;
//! let mut white = [255, 255, 255];
//! video.encode_pixels(&mut white);
//! assert_eq!(white, [235, 128, 128]);
//! # Ok::<(), tintype::colorimetry::Error>(())
//! ```

#![forbid(unsafe_code)]

mod calibration;
mod error;
#[cfg(feature = "icc")]
mod icc;
mod matrix;
mod ycbcr;

pub use calibration::Calibration;
pub use error::Error;
pub use ycbcr::{Positioning, YCbCr};
