//! The compression object: libjpeg's calls and public fields over the core's encoder.

mod coefficients;
mod converter;
mod create;
mod destination;
mod markers;
mod output;
mod parameters;
mod passes;
mod plan;
mod rows;
mod state;
mod tables;
mod transcoding;

pub(crate) use state::Compact;
pub(super) use state::State;
