//! The options of `tintype convert` that say how to read and write.

use clap::{Args, value_parser};

use super::{jpeg, jxr};
use crate::color;
use crate::size::size;

#[derive(Args, Default)]
#[group(id = "formats")]
pub struct Options {
    /// Read IN as raw 8-bit samples of this size
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// Read this page of a TIFF file, counted from 1
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub page: Option<u32>,
    /// From 1 (smallest) to 100 (best). The default is 75 for JPEG, and 100, which is lossless, for
    /// JPEG XR
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    #[command(flatten, next_help_heading = "Colour")]
    pub color: color::Options,
    #[command(flatten, next_help_heading = "JPEG")]
    pub jpeg: jpeg::Options,
    #[command(flatten, next_help_heading = "JPEG XR")]
    pub jxr: jxr::Options,
}
