//! The options of `tintype convert` that concern colour.

use clap::{Args, value_parser};

#[derive(Args, Default)]
#[group(id = "color")]
pub struct Options {
    /// Convert the colours to sRGB, instead of giving them an ICC profile
    #[arg(long)]
    pub srgb: bool,
    /// Keep an HDR picture HDR in PNG, as 16-bit PQ with a cICP chunk
    #[arg(long, conflicts_with_all = ["srgb", "white_level"])]
    pub hdr: bool,
    /// Tone-map HDR with paper white at this many cd/m2; a higher level gives a darker result
    #[arg(long, value_name = "NITS", value_parser = value_parser!(u16).range(1..=10_000))]
    pub white_level: Option<u16>,
}
