//! The DCTEncode and DCTDecode filters of PostScript and PDF (Adobe Technical Note 5116).
//!
//! ```
//! use tintype::dct_filter::{self, DecodeParameters, EncodeParameters};
//!
//! let mut parameters = EncodeParameters::new(16, 16, 3);
//! (parameters.h_samples, parameters.v_samples) = ([2, 1, 1, 1], [2, 1, 1, 1]);
//! (parameters.q_factor, parameters.blend) = (0.5, true);
//! let stream = dct_filter::encode(&[128; 16 * 16 * 3], &parameters)?;
//!
//! let image = dct_filter::decode(&stream, &DecodeParameters::default())?;
//! assert_eq!(image.samples, [128; 16 * 16 * 3]);
//! assert_eq!(image.consumed, stream.len());
//! # Ok::<(), dct_filter::Error>(())
//! ```

#![forbid(unsafe_code)]

#[cfg(test)]
mod accuracy;
mod decoder;
mod defaults;
mod encoder;
mod error;
mod parameters;
mod picky;
mod pieces;
mod source;
mod tables;

pub use decoder::{Decoded, Decoder, Info, decode};
pub use encoder::{Encoder, encode};
pub use error::Error;
pub use parameters::{DecodeParameters, EncodeParameters, Upsampling};
pub use pieces::Status;

#[cfg(doctest)]
#[doc = include_str!("../../docs/dct-filters.md")]
struct Manual;
