//! The options of `tintype convert` that concern JPEG XR.

use clap::Args;
use tintype::jxr::{Chroma, EncodeOptions, PixelFormat, Region};

use crate::failure::{Failure, Result};
use crate::job::Job;
use crate::size::size;

pub const CHROMA: [(&str, Chroma); 4] = [
    ("4:4:4", Chroma::Full),
    ("4:2:2", Chroma::Half),
    ("4:2:0", Chroma::Quarter),
    ("4:0:0", Chroma::None),
];

#[derive(Args, Default)]
#[group(id = "jxr")]
pub struct Options {
    /// Keep every sample, which is the default; 32-bit samples may lose their lowest bits
    #[arg(long, conflicts_with_all = ["quality", "chroma"])]
    lossless: bool,
    /// The resolution of the colour: 444 (full, the default), 422 (half across), 420 (half both
    /// ways) or 400 (grey)
    #[arg(long, value_name = "444|422|420|400", value_parser = chroma)]
    chroma: Option<Chroma>,
    /// How strongly to hide the edges of blocks; the default suits the quality
    #[arg(long, value_name = "0|1|2", value_parser = clap::value_parser!(u8).range(0..=2))]
    overlap: Option<u8>,
    /// Cut the image into tiles of this size, in multiples of 16, so that a part decodes faster
    #[arg(long, value_name = "WxH", value_parser = size)]
    tile: Option<[u32; 2]>,
    /// Let each tile decode without its neighbours
    #[arg(long, requires = "tile")]
    hard_tiles: bool,
    /// Store coarse and fine detail apart, so that --reduce is fast
    #[arg(long)]
    frequency_order: bool,
    /// Compress alpha together with the colours, and not as an image of its own
    #[arg(long)]
    interleaved_alpha: bool,
    /// The format of raw samples that become JPEG XR, such as 64bppRGBAHalf
    #[arg(long, value_name = "NAME", requires = "size", value_parser = pixel_format)]
    pub pixel_format: Option<PixelFormat>,
    /// Read this image of the file, counted from 0
    #[arg(long, value_name = "N")]
    pub image: Option<usize>,
    /// Read at a quarter or a sixteenth of the width and height
    #[arg(long, value_name = "4|16")]
    pub reduce: Option<u32>,
    /// Read only this part, measured after --reduce and before any turning
    #[arg(long, value_name = "WxH+X+Y", value_parser = region)]
    pub region: Option<Region>,
}

impl Options {
    /// Refuses options that would have no effect.
    pub fn check(&self, reads_jxr: bool, writes_jxr: bool) -> Result<()> {
        let for_reading = [
            ("--image", self.image.is_some()),
            ("--reduce", self.reduce.is_some()),
            ("--region", self.region.is_some()),
        ];
        let for_writing = [
            ("--lossless", self.lossless),
            ("--chroma", self.chroma.is_some()),
            ("--overlap", self.overlap.is_some()),
            ("--tile", self.tile.is_some()),
            ("--frequency-order", self.frequency_order),
            ("--interleaved-alpha", self.interleaved_alpha),
            ("--pixel-format", self.pixel_format.is_some()),
        ];
        let sides = [(&for_reading[..], reads_jxr, "input"), (&for_writing, writes_jxr, "output")];
        for (options, applies, side) in sides {
            if let Some((name, _)) = options.iter().find(|(_, given)| *given && !applies) {
                return Err(Failure::usage(format_args!("{name} needs JPEG XR as the {side}")));
            }
        }
        Ok(())
    }

    pub fn for_encoder<'a>(&self, quality: Option<u8>, job: &Job) -> EncodeOptions<'a> {
        let mut settings = EncodeOptions::default();
        settings.quality = quality.unwrap_or(settings.quality);
        settings.chroma = self.chroma.unwrap_or_default();
        (settings.overlap, settings.tile_size) = (self.overlap, self.tile);
        (settings.hard_tiles, settings.frequency_order) = (self.hard_tiles, self.frequency_order);
        (settings.interleaved_alpha, settings.limits) = (self.interleaved_alpha, job.limits);
        settings
    }
}

type Parsed<T> = std::result::Result<T, &'static str>;

fn chroma(text: &str) -> Parsed<Chroma> {
    let known = CHROMA.iter().find(|(name, _)| *name == text || name.replace(':', "") == text);
    known.map(|entry| entry.1).ok_or("expected 444, 422, 420 or 400")
}

fn pixel_format(text: &str) -> Parsed<PixelFormat> {
    PixelFormat::from_name(text).ok_or("expected a name from Table A.6 of T.832, such as 48bppRGB")
}

fn region(text: &str) -> Parsed<Region> {
    let parse = || {
        let (sides, corner) = text.split_once('+')?;
        let ([width, height], (x, y)) = (size(sides).ok()?, corner.split_once('+')?);
        Some(Region { x: x.parse().ok()?, y: y.parse().ok()?, width, height })
    };
    parse().ok_or("expected a size and a corner, such as 640x480+100+0")
}
