//! The decompression object: libjpeg's calls and public fields over the core's decoder.

mod coefficients;
mod create;
mod dimensions;
mod header;
mod icc;
mod input;
mod notices;
mod palette;
mod passes;
mod quantizer;
mod raw;
mod region;
mod rows;
mod source;
mod state;

pub(super) use state::State;
