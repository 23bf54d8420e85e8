//! What the headers say about an image.

use super::codestream::Codestream;
use crate::jxr::container::{self, ORIENTATIONS};
use crate::jxr::format::{Alpha, PixelFormat};
use crate::jxr::header::Header;
use crate::jxr::layout::{Chroma, Layout};

/// The properties of an image, and of how it is coded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// The width, before any orientation.
    pub width: u32,
    /// The height, before any orientation.
    pub height: u32,
    /// The format that the image decodes to.
    pub format: PixelFormat,
    /// How to turn the image for display, as Exif's number from 1 (upright) to 8.
    pub orientation: u8,
    /// Pixels per inch across and down, if the file says.
    pub resolution: Option<[f32; 2]>,
    /// Whether the data is a bare codestream, with no file around it.
    pub is_bare: bool,
    /// Whether the image is a preview of another in the file.
    pub is_preview: bool,
    /// PROFILE_IDC: 44 for Sub-Baseline, 55 for Baseline, 66 for Main, 111 for Advanced.
    pub profile: u8,
    /// LEVEL_IDC, from 4 to 255.
    pub level: u8,
    /// How much chroma is coded.
    pub chroma: Chroma,
    /// The levels of overlap filtering, from 0 to 2.
    pub overlap: u8,
    /// The number of tiles across and down.
    pub tiles: [u32; 2],
    /// Whether the overlap filters stop at the edges of tiles.
    pub hard_tiles: bool,
    /// Whether each band of a tile has a packet of its own.
    pub frequency_order: bool,
    /// How many of the bands DC, low-pass, high-pass and flexbits are present.
    pub bands: u8,
    /// Whether alpha has a codestream of its own.
    pub separate_alpha: bool,
}

/// The format that the file states, if that holds what the codestream has.
pub(super) fn declared_format(
    header: &Header,
    image: Option<&container::Image>,
) -> Option<PixelFormat> {
    image?
        .format()
        .filter(|format| (format.color(), format.sample()) == (header.color, header.sample))
}

/// The format that the codestreams state. Only the header of the one that holds alpha says whether
/// the colours are premultiplied (8.3.16).
pub(super) fn coded_format(header: &Header, separate_alpha: Option<&Header>) -> PixelFormat {
    let alpha = match separate_alpha.or((header.planes.len() > 1).then_some(header)) {
        None => Alpha::None,
        Some(holder) if holder.premultiplied => Alpha::Premultiplied,
        Some(_) => Alpha::Straight,
    };
    PixelFormat::nearest(header.color, header.sample, alpha)
}

impl Info {
    pub(super) fn new(
        codestream: &Codestream,
        image: Option<&container::Image>,
        format: PixelFormat,
        separate_alpha: bool,
    ) -> Self {
        let header = &codestream.header;
        let transform = image.map_or(header.spatial_transform, container::Image::spatial_transform);
        let declared = image.and_then(container::Image::profile_and_level);
        // Annex B: a codestream that does not say may use everything.
        let [profile, level] = declared.or(codestream.profile_and_level).unwrap_or([111, 255]);
        Self {
            width: header.size[0],
            height: header.size[1],
            format,
            orientation: ORIENTATIONS[usize::from(transform)],
            resolution: image.and_then(container::Image::resolution),
            is_bare: image.is_none(),
            is_preview: image.is_some_and(container::Image::is_preview),
            profile,
            level,
            chroma: match header.planes[0].layout {
                Layout::Y => Chroma::None,
                Layout::Yuv420 => Chroma::Quarter,
                Layout::Yuv422 => Chroma::Half,
                _ => Chroma::Full,
            },
            overlap: header.overlap,
            tiles: header.tiles().map(|count| count as u32),
            hard_tiles: header.hard_tiles,
            frequency_order: header.frequency_order,
            bands: header.planes[0].bands as u8,
            separate_alpha,
        }
    }
}
