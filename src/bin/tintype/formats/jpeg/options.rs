//! The options of `tintype convert` that concern JPEG.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{Args, ValueEnum, value_parser};

use crate::failure::{Failure, Result};

#[derive(Args, Clone, Default)]
#[group(id = "jpeg")]
pub struct Options {
    /// Write a smaller file that looks the same; it takes longer
    #[arg(long)]
    pub compact: bool,
    /// Use the best quality whose file has at most N bytes, and no more than --quality
    #[arg(long, value_name = "N", conflicts_with_all = ["qfactor", "preset", "quant_tables", "huff_tables"])]
    pub max_bytes: Option<usize>,
    /// Encode as PostScript does, with Adobe's tables times X: 0.1 is fine and 2.5 is coarse
    #[arg(long, value_name = "X", conflicts_with = "quality", allow_negative_numbers = true)]
    pub qfactor: Option<f64>,
    /// Encode as PostScript does, with one of Adobe's settings: 1 (best) to 9 (smallest)
    #[arg(long, value_name = "N", conflicts_with = "quality")]
    pub preset: Option<u32>,
    /// The resolution of each colour across, from 1 to 4; 2,1,1 halves the second and third
    #[arg(long, value_name = "2,1,1", value_delimiter = ',')]
    pub hsamples: Option<Vec<u32>>,
    /// The same down
    #[arg(long, value_name = "2,1,1", value_delimiter = ',')]
    pub vsamples: Option<Vec<u32>>,
    /// Lower a colour's resolution as Adobe does: average pixels (blend), or keep one (chop)
    #[arg(long, value_name = "blend|chop", hide_possible_values = true)]
    pub downsample: Option<Downsample>,
    /// 1 if the JPEG holds RGB as YCbCr (or CMYK as YCCK), and 0 if it holds the colours unchanged
    #[arg(long, value_name = "0|1", value_parser = value_parser!(u8).range(0..=1).map(|it| it == 1))]
    pub color_transform: Option<bool>,
    /// Write a restart marker, where decoding can go on after damage, every N MCUs (tiles of 8 or
    /// 16 pixels)
    #[arg(long, value_name = "N")]
    pub resync: Option<u32>,
    /// Use your own quantisation tables: 64 numbers for each colour, or what `info --json` prints
    #[arg(long, value_name = "FILE")]
    pub quant_tables: Option<PathBuf>,
    /// The order of those numbers: zigzag (the default), or rows as in cjpeg's files
    #[arg(
        long,
        value_name = "zigzag|rows",
        requires = "quant_tables",
        hide_possible_values = true
    )]
    pub quant_order: Option<Order>,
    /// Use your own Huffman tables: DC and AC for each colour, each 16 counts and then its symbols
    #[arg(long, value_name = "FILE")]
    pub huff_tables: Option<PathBuf>,
    /// Write a progressive file, which loads coarse to fine and is usually smaller
    #[arg(long)]
    pub progressive: bool,
    /// Make the file smaller, with Huffman tables made for the picture
    #[arg(long)]
    pub optimize: bool,
    /// Write only baseline JPEG, which every decoder reads, even with --compact or a --quality
    /// below 24
    #[arg(long)]
    pub baseline: bool,
    /// Refuse a file that bends the standard, or that Adobe's DCTDecode would refuse
    #[arg(long)]
    pub picky: bool,
    /// Allow more than 10 blocks in an MCU, and more than two Huffman tables of each kind
    #[arg(long)]
    pub relax: bool,
    /// Enlarge colours of lower resolution smoothly as libjpeg does (the default), or as Adobe does
    #[arg(long, value_name = "smooth|adobe", hide_possible_values = true)]
    pub upsample: Option<Upsample>,
    /// Take this as the input's height, if it states a wrong one
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=65500))]
    pub rows: Option<u32>,
    /// Convert what there is of a damaged input
    #[arg(long)]
    pub salvage: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Downsample {
    Blend,
    Chop,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Upsample {
    Smooth,
    Adobe,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Order {
    Zigzag,
    #[value(aliases = ["row", "natural"])]
    Rows,
}

impl Options {
    /// The first option given that only the DCT filter has.
    pub(super) fn for_filter(&self) -> Option<&'static str> {
        first_given([
            ("--qfactor", self.qfactor.is_some()),
            ("--preset", self.preset.is_some()),
            ("--downsample", self.downsample.is_some()),
            ("--quant-tables", self.quant_tables.is_some()),
            ("--huff-tables", self.huff_tables.is_some()),
        ])
    }

    /// Whether any of them says how to turn pixels into coefficients, or needs the filter's encoder.
    pub(super) fn asks_for_coefficients(&self) -> bool {
        let is_sampled = self.hsamples.is_some() || self.vsamples.is_some();
        is_sampled || self.color_transform.is_some() || self.for_filter().is_some()
    }

    /// Refuses the options for writing JPEG, when another format is written.
    pub fn check_unused(&self) -> Result<()> {
        let given = self.for_filter().or(first_given([
            ("--hsamples", self.hsamples.is_some()),
            ("--vsamples", self.vsamples.is_some()),
            ("--resync", self.resync.is_some()),
            ("--progressive", self.progressive),
            ("--optimize", self.optimize),
            ("--baseline", self.baseline),
            ("--compact", self.compact),
            ("--max-bytes", self.max_bytes.is_some()),
        ]));
        given.map_or(Ok(()), |name| {
            Err(Failure::usage(format_args!("{name} needs JPEG as the output")))
        })
    }
}

fn first_given<const N: usize>(options: [(&'static str, bool); N]) -> Option<&'static str> {
    options.into_iter().find(|&(_, given)| given).map(|(name, _)| name)
}
