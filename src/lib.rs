//! A fast, memory-safe JPEG and JPEG XR codec.

#![deny(unsafe_code)]

mod buffer;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod capi;
pub mod colorimetry;
pub mod dct_filter;
mod dsp;
pub mod jpeg;
#[cfg(feature = "jxr")]
pub mod jxr;
mod limits;

pub use limits::Limits;
