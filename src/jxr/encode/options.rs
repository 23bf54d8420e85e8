//! What a caller can choose.

use super::input::Picture;
use crate::Limits;
use crate::jpeg::metadata::exif;
use crate::jxr::container::ORIENTATIONS;
use crate::jxr::container::write::{Description, Head};
use crate::jxr::error::{Error, Result};
use crate::jxr::layout::Chroma;

/// How to encode an image. The default is a lossless file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EncodeOptions<'a> {
    /// From 1 to 100, on about the scale of JxrEncApp's; 100 is lossless.
    ///
    /// T.832 has no room for all the bits of 32-bit samples: those are exact only if they use few
    /// enough. Negative zero becomes zero, and RGBE is normalised.
    pub quality: u8,
    /// The same for the alpha channel.
    pub alpha_quality: u8,
    /// How much chroma to keep of integer RGB and of YCC 4:4:4; anything less than all is lossy.
    /// Other formats have no choice.
    pub chroma: Chroma,
    /// The levels of overlap filtering, from 0 to 2; or else what suits the quality.
    /// Subsampled chroma has at most 1 if the image or a hard tile is only 16 pixels wide.
    pub overlap: Option<u8>,
    /// The width and height of tiles, in multiples of 16 pixels; or else one tile.
    pub tile_size: Option<[u32; 2]>,
    /// Whether the overlap filters stop at the edges of tiles, so that each decodes on its own.
    pub hard_tiles: bool,
    /// Whether to store the bands apart, which makes reduced sizes fast to decode.
    pub frequency_order: bool,
    /// Whether alpha shares the colours' codestream instead of having its own. That costs a little
    /// precision at high qualities.
    pub interleaved_alpha: bool,
    /// Whether to write a bare codestream. That has interleaved alpha, no metadata but the
    /// orientation, and no record of the order or padding of channels.
    pub bare: bool,
    /// How to turn the image for display, as Exif's number from 1 (upright) to 8; or else what
    /// `exif` says.
    pub orientation: Option<u8>,
    /// Pixels per inch across and down.
    pub resolution: Option<[f32; 2]>,
    /// An ICC profile.
    pub icc_profile: Option<&'a [u8]>,
    /// A TIFF structure, as JPEG and PNG embed it. Its Exif, GPS and descriptive fields are kept.
    pub exif: Option<&'a [u8]>,
    /// An XMP packet.
    pub xmp: Option<&'a [u8]>,
    /// IPTC's records.
    pub iptc: Option<&'a [u8]>,
    /// Photoshop's image resources.
    pub photoshop: Option<&'a [u8]>,
    /// The most that the image may cost.
    pub limits: Limits,
}

impl Default for EncodeOptions<'_> {
    fn default() -> Self {
        Self {
            quality: 100,
            alpha_quality: 100,
            chroma: Chroma::Full,
            overlap: None,
            tile_size: None,
            hard_tiles: false,
            frequency_order: false,
            interleaved_alpha: false,
            bare: false,
            orientation: None,
            resolution: None,
            icc_profile: None,
            exif: None,
            xmp: None,
            iptc: None,
            photoshop: None,
            limits: Limits::default(),
        }
    }
}

impl EncodeOptions<'_> {
    pub(super) fn has_separate_alpha(&self) -> bool {
        !self.interleaved_alpha && !self.bare
    }

    pub(super) fn spatial_transform(&self) -> u8 {
        let in_exif = || Some(exif::orientation(exif::without_name(self.exif?))?.to_exif());
        let orientation = self.orientation.or_else(in_exif);
        ORIENTATIONS.iter().position(|&known| Some(known) == orientation).unwrap_or(0) as u8
    }

    /// The start of a file for `picture`.
    pub(super) fn head(&self, picture: Picture) -> Result<Head> {
        let (name, channels) = ("the pixel format's number of channels", picture.format.channels());
        let expected = "that of a format in Table A.6, unless the codestream is bare";
        let description = Description {
            guid: picture.format.guid().ok_or(Error::argument(name, channels, expected))?,
            size: picture.size,
            spatial_transform: self.spatial_transform(),
            resolution: self.resolution,
            icc_profile: self.icc_profile,
            exif: self.exif,
            xmp: self.xmp,
            iptc: self.iptc,
            photoshop: self.photoshop,
        };
        Head::new(&description, &self.limits)
    }
}
