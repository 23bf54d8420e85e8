//! The options of `tintype convert` that concern colour.

use clap::{Args, value_parser};

#[derive(Args, Default)]
#[group(id = "color")]
pub struct Options {
    /// Convert the colours to sRGB, for programs that ignore colour profiles
    #[arg(long)]
    pub srgb: bool,
    /// Write an HDR picture as an HDR PNG, instead of fitting it to an ordinary screen
    #[arg(long, conflicts_with_all = ["srgb", "white_level"])]
    pub hdr: bool,
    /// When fitting HDR to an ordinary screen, show this many cd/m2 as paper white; more is darker
    #[arg(long, value_name = "NITS", value_parser = value_parser!(u16).range(1..=10_000))]
    pub white_level: Option<u16>,
}
