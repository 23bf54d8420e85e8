//! From the caller's options to the header of a codestream.

use super::input::{Part, Picture};
use super::options::EncodeOptions;
use super::quantize;
use crate::jxr::error::{Error, Result, try_collect};
use crate::jxr::format::{Alpha, Color, Sample};
use crate::jxr::header::{Header, PlaneHeader};
use crate::jxr::layout::{Chroma, Layout, MACROBLOCK};
use crate::jxr::limits;

/// NUM_VER_TILES_MINUS1 and NUM_HOR_TILES_MINUS1 have 12 bits.
const MOST_TILES: usize = 1 << 12;

/// Checks everything that the caller chose.
pub(super) fn check(picture: Picture, options: &EncodeOptions) -> Result<()> {
    let Picture { pixels, format, size } = picture;
    let refuse = |name, value: u64, expected| Err(Error::argument(name, value, expected));
    if !format.is_valid() {
        let name = "the pixel format's number of channels";
        return refuse(name, format.channels() as u64, "one that its kind of sample can have");
    }
    for (axis, name) in ["the width", "the height"].into_iter().enumerate() {
        if !(1..=u32::MAX - 127).contains(&size[axis]) {
            return refuse(name, size[axis].into(), "from 1 to 2^32 - 128");
        } else if format.color().halved(1)[axis] && size[axis] % 2 == 1 {
            return refuse(name, size[axis].into(), "even where chroma is subsampled");
        }
        let Some(tile) = options.tile_size.map(|tile| tile[axis]) else { continue };
        if !(16..1 << 20).contains(&tile) || tile % 16 != 0 {
            return refuse("the tile size", tile.into(), "a multiple of 16, from 16 to below 2^20");
        } else if size[axis].div_ceil(tile) as usize > MOST_TILES {
            return refuse("the tile size", tile.into(), "enough for 4096 tiles to span the image");
        }
    }
    limits::check_pixels(&options.limits, size[0], size[1])?;
    if pixels.len() as u64 != format.image_bytes(size[0], size[1]) {
        return refuse("the buffer's length", pixels.len() as u64, "the image's bytes");
    }
    for (name, quality) in [("quality", options.quality), ("alpha_quality", options.alpha_quality)]
    {
        if !(1..=100).contains(&quality) {
            return refuse(name, quality.into(), "from 1 to 100");
        }
    }
    if let Some(overlap @ 3..) = options.overlap {
        return refuse("overlap", overlap.into(), "0, 1 or 2");
    }
    if let Some(orientation @ (0 | 9..)) = options.orientation {
        return refuse("orientation", orientation.into(), "from 1 to 8");
    }
    let resolution = options.resolution.unwrap_or([1.0; 2]);
    match resolution.into_iter().find(|dpi| !dpi.is_normal() || *dpi < 0.0) {
        Some(dpi) => refuse("resolution", dpi as u64, "a positive number"),
        None => Ok(()),
    }
}

fn layout(color: Color, sample: Sample, chroma: Chroma) -> Layout {
    match (color, chroma) {
        (Color::Gray, _) => Layout::Y,
        (Color::Cmyk | Color::CmykDirect, _) => Layout::Yuvk,
        (Color::Channels(count), _) => Layout::Channels(count.into()),
        (Color::Ycc420, _) => Layout::Yuv420,
        (Color::Ycc422, _) => Layout::Yuv422,
        // 8.4.2: floats are never subsampled.
        _ if color == Color::Rgbe || matches!(sample, Sample::Half | Sample::Float) => {
            Layout::Yuv444
        }
        (_, Chroma::Full) => Layout::Yuv444,
        (_, Chroma::Half) => Layout::Yuv422,
        (_, Chroma::Quarter) => Layout::Yuv420,
        (_, Chroma::None) => Layout::Y,
    }
}

/// Whether the image is cut at the same places across as down.
fn has_symmetric_cuts([across, down]: &[Vec<usize>; 2]) -> bool {
    across[..across.len() - 1] == down[..down.len() - 1]
}

/// The header for one part of a picture. `precision` is its SHIFT_BITS or LEN_MANTISSA, and EXP_BIAS.
pub(super) fn header(
    picture: Picture,
    options: &EncodeOptions,
    part: Part,
    (shift, exponent_bias): (u8, i8),
) -> Result<Header> {
    let Picture { format, size, .. } = picture;
    let edges = |axis: usize| {
        let macroblocks = (size[axis] as usize).div_ceil(MACROBLOCK);
        let tile = options.tile_size.map_or(macroblocks, |tile| tile[axis] as usize / MACROBLOCK);
        try_collect(macroblocks.div_ceil(tile) + 1, |index| Ok((index * tile).min(macroblocks)))
    };
    let tile_edges = [edges(0)?, edges(1)?];
    let (colors, alpha) = ((format.color(), options.quality), (Color::Gray, options.alpha_quality));
    let contents: &[_] = match part {
        Part::Alpha => &[alpha],
        Part::Primary if format.has_alpha() && !options.has_separate_alpha() => &[colors, alpha],
        Part::Primary => &[colors],
    };
    let (color, sample) = (contents[0].0, format.sample());
    let base_step = |(color, quality)| quantize::base_step(quality, color, sample, shift);

    let mut overlap = options.overlap.unwrap_or(match contents[0].1 {
        // jxrlib mistakes the rows of hard tiles for their columns when it filters.
        _ if options.hard_tiles && !has_symmetric_cuts(&tile_edges) => 0,
        ..54 => 2,
        _ => 1,
    });
    // 8.3.20 and 8.3.24: the second level needs two macroblocks across for subsampled chroma.
    let spans = tile_edges[0].windows(2).map(|span| span[1] - span[0]);
    let narrowest = if options.hard_tiles { spans.min().unwrap_or(1) } else { spans.sum() };
    if narrowest < 2 && layout(color, sample, options.chroma).is_subsampled() {
        overlap = overlap.min(1);
    }

    // 32-bit samples have no bits to spare. And jxrlib takes an interleaved alpha plane to be
    // scaled if the colours are, and then rounds it otherwise than 9.10.6.
    let can_scale = !matches!(sample, Sample::Fixed32 | Sample::Float) && contents.len() == 1;
    let planes = try_collect(contents.len(), |index| {
        let (color, base_step) = (contents[index].0, base_step(contents[index]));
        let mut plane = PlaneHeader {
            layout: layout(color, sample, options.chroma),
            scaled: base_step > 0.0 && can_scale,
            bands: 4,
            centering: [0; 2],
            shift,
            exponent_bias,
            uniform: Default::default(),
        };
        plane.uniform = quantize::parameters(&plane, color, overlap, base_step)?;
        Ok(plane)
    })?;
    Ok(Header {
        hard_tiles: options.hard_tiles,
        legacy: false,
        frequency_order: options.frequency_order,
        spatial_transform: if options.bare { options.spatial_transform() } else { 0 },
        has_index: options.frequency_order || tile_edges.iter().any(|edges| edges.len() > 2),
        overlap,
        trims_flexbits: false,
        first_channel_high: false,
        premultiplied: format.alpha() == Alpha::Premultiplied
            && (part == Part::Alpha || planes.len() > 1),
        color,
        sample,
        size,
        origin: [0; 2],
        tile_edges,
        planes,
    })
}
