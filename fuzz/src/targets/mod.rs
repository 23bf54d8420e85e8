//! A module for each target. Its `run` takes any bytes, and panics if a promise is broken.

mod choices;
pub mod dct_filter;
pub mod decode;
pub mod encode;
pub mod files;
pub mod jfif;
pub mod jxr;
pub mod metadata;
mod phone;
pub mod photo;
pub mod seeds;
#[cfg(fuzzing)]
pub mod tiers;
pub mod transform;
