//! Pixel formats: Table A.6, and those that only a bare codestream can have.

use std::ffi::CStr;
use std::fmt;
use std::ops::Range;

pub use crate::alpha::Alpha;

/// What the colour channels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Color {
    /// One channel.
    Gray,
    /// Red, green and blue.
    Rgb,
    /// Radiance's mantissas of red, green and blue, then their shared exponent.
    Rgbe,
    /// Cyan, magenta, yellow and black.
    Cmyk,
    /// Planes of black, cyan, magenta and yellow: CMYK as it is coded without a colour transform.
    CmykDirect,
    /// Planes of Y, Cb and Cr, with chroma at half the width and half the height.
    Ycc420,
    /// Planes of Y, Cb and Cr, with chroma at half the width.
    Ycc422,
    /// Planes of Y, Cb and Cr.
    Ycc444,
    /// This many channels of no stated meaning.
    Channels(u16),
}

/// How a sample is stored. Words are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sample {
    /// One bit, where 1 is white. The leftmost pixel is a byte's highest bit.
    WhiteBit,
    /// One bit, where 1 is black.
    BlackBit,
    /// Five bits each of blue, green and red in a 16-bit word, blue lowest.
    U5,
    /// Five, six and five bits of blue, green and red in a 16-bit word, blue lowest.
    U565,
    /// A byte.
    U8,
    /// Ten bits: of blue, green and red in a 32-bit word, blue lowest; or else in a 16-bit word.
    U10,
    /// An unsigned 16-bit word.
    U16,
    /// A signed 16-bit word, where 2^13 is white.
    Fixed16,
    /// A signed 32-bit word, where 2^24 is white.
    Fixed32,
    /// A 16-bit float.
    Half,
    /// A 32-bit float.
    Float,
}

/// How pixels lie in memory.
///
/// Rows run from the top and are packed to whole bytes. Channels are interleaved, with alpha last,
/// except that the YCC and CMYKDIRECT formats are whole planes in turn. `Display` gives the name
/// from Table A.6 of T.832, such as `24bppRGB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelFormat {
    color: Color,
    sample: Sample,
    alpha: Alpha,
    bgr: bool,
    padded: bool,
}

const fn plain(color: Color, sample: Sample) -> PixelFormat {
    PixelFormat::new(color, sample, Alpha::None)
}

const fn alpha(color: Color, sample: Sample) -> PixelFormat {
    PixelFormat::new(color, sample, Alpha::Straight)
}

const fn premultiplied(sample: Sample) -> PixelFormat {
    PixelFormat::new(Color::Rgb, sample, Alpha::Premultiplied)
}

const fn padded(sample: Sample) -> PixelFormat {
    PixelFormat { padded: true, ..plain(Color::Rgb, sample) }
}

const fn bgr(format: PixelFormat) -> PixelFormat {
    PixelFormat { bgr: true, ..format }
}

/// PIXEL_FORMAT is these bytes and one more, which `TABLE` gives.
const GUID_PREFIX: [u8; 15] = *b"\x24\xC3\xDD\x6F\x03\x4E\xFE\x4B\xB1\x85\x3D\x77\x76\x8D\xC9";

/// Table A.6.
const TABLE: [(u8, &CStr, PixelFormat); 80] = {
    use {Color::*, Sample::*};
    [
        (0x0D, c"24bppRGB", plain(Rgb, U8)),
        (0x0C, c"24bppBGR", bgr(plain(Rgb, U8))),
        (0x0E, c"32bppBGR", bgr(padded(U8))),
        (0x15, c"48bppRGB", plain(Rgb, U16)),
        (0x12, c"48bppRGBFixedPoint", plain(Rgb, Fixed16)),
        (0x3B, c"48bppRGBHalf", plain(Rgb, Half)),
        (0x18, c"96bppRGBFixedPoint", plain(Rgb, Fixed32)),
        (0x40, c"64bppRGBFixedPoint", padded(Fixed16)),
        (0x42, c"64bppRGBHalf", padded(Half)),
        (0x41, c"128bppRGBFixedPoint", padded(Fixed32)),
        (0x1B, c"128bppRGBFloat", padded(Float)),
        (0x0F, c"32bppBGRA", bgr(alpha(Rgb, U8))),
        (0x16, c"64bppRGBA", alpha(Rgb, U16)),
        (0x1D, c"64bppRGBAFixedPoint", alpha(Rgb, Fixed16)),
        (0x3A, c"64bppRGBAHalf", alpha(Rgb, Half)),
        (0x1E, c"128bppRGBAFixedPoint", alpha(Rgb, Fixed32)),
        (0x19, c"128bppRGBAFloat", alpha(Rgb, Float)),
        (0x10, c"32bppPBGRA", bgr(premultiplied(U8))),
        (0x17, c"64bppPRGBA", premultiplied(U16)),
        (0x1A, c"128bppPRGBAFloat", premultiplied(Float)),
        (0x1C, c"32bppCMYK", plain(Cmyk, U8)),
        (0x2C, c"40bppCMYKAlpha", alpha(Cmyk, U8)),
        (0x1F, c"64bppCMYK", plain(Cmyk, U16)),
        (0x2D, c"80bppCMYKAlpha", alpha(Cmyk, U16)),
        (0x20, c"24bpp3Channels", plain(Channels(3), U8)),
        (0x21, c"32bpp4Channels", plain(Channels(4), U8)),
        (0x22, c"40bpp5Channels", plain(Channels(5), U8)),
        (0x23, c"48bpp6Channels", plain(Channels(6), U8)),
        (0x24, c"56bpp7Channels", plain(Channels(7), U8)),
        (0x25, c"64bpp8Channels", plain(Channels(8), U8)),
        (0x2E, c"32bpp3ChannelsAlpha", alpha(Channels(3), U8)),
        (0x2F, c"40bpp4ChannelsAlpha", alpha(Channels(4), U8)),
        (0x30, c"48bpp5ChannelsAlpha", alpha(Channels(5), U8)),
        (0x31, c"56bpp6ChannelsAlpha", alpha(Channels(6), U8)),
        (0x32, c"64bpp7ChannelsAlpha", alpha(Channels(7), U8)),
        (0x33, c"72bpp8ChannelsAlpha", alpha(Channels(8), U8)),
        (0x26, c"48bpp3Channels", plain(Channels(3), U16)),
        (0x27, c"64bpp4Channels", plain(Channels(4), U16)),
        (0x28, c"80bpp5Channels", plain(Channels(5), U16)),
        (0x29, c"96bpp6Channels", plain(Channels(6), U16)),
        (0x2A, c"112bpp7Channels", plain(Channels(7), U16)),
        (0x2B, c"128bpp8Channels", plain(Channels(8), U16)),
        (0x34, c"64bpp3ChannelsAlpha", alpha(Channels(3), U16)),
        (0x35, c"80bpp4ChannelsAlpha", alpha(Channels(4), U16)),
        (0x36, c"96bpp5ChannelsAlpha", alpha(Channels(5), U16)),
        (0x37, c"112bpp6ChannelsAlpha", alpha(Channels(6), U16)),
        (0x38, c"128bpp7ChannelsAlpha", alpha(Channels(7), U16)),
        (0x39, c"144bpp8ChannelsAlpha", alpha(Channels(8), U16)),
        (0x08, c"8bppGray", plain(Gray, U8)),
        (0x0B, c"16bppGray", plain(Gray, U16)),
        (0x13, c"16bppGrayFixedPoint", plain(Gray, Fixed16)),
        (0x3E, c"16bppGrayHalf", plain(Gray, Half)),
        (0x3F, c"32bppGrayFixedPoint", plain(Gray, Fixed32)),
        (0x11, c"32bppGrayFloat", plain(Gray, Float)),
        (0x05, c"BlackWhite", plain(Gray, WhiteBit)),
        (0x05, c"BlackWhite", plain(Gray, BlackBit)),
        (0x09, c"16bppBGR555", plain(Rgb, U5)),
        (0x0A, c"16bppBGR565", plain(Rgb, U565)),
        (0x14, c"32bppBGR101010", plain(Rgb, U10)),
        (0x3D, c"32bppRGBE", plain(Rgbe, U8)),
        (0x54, c"32bppCMYKDIRECT", plain(CmykDirect, U8)),
        (0x55, c"64bppCMYKDIRECT", plain(CmykDirect, U16)),
        (0x56, c"40bppCMYKDIRECTAlpha", alpha(CmykDirect, U8)),
        (0x43, c"80bppCMYKDIRECTAlpha", alpha(CmykDirect, U16)),
        (0x44, c"12bppYCC420", plain(Ycc420, U8)),
        (0x45, c"16bppYCC422", plain(Ycc422, U8)),
        (0x46, c"20bppYCC422", plain(Ycc422, U10)),
        (0x47, c"32bppYCC422", plain(Ycc422, U16)),
        (0x48, c"24bppYCC444", plain(Ycc444, U8)),
        (0x49, c"30bppYCC444", plain(Ycc444, U10)),
        (0x4A, c"48bppYCC444", plain(Ycc444, U16)),
        (0x4B, c"48bppYCC444FixedPoint", plain(Ycc444, Fixed16)),
        (0x4C, c"20bppYCC420Alpha", alpha(Ycc420, U8)),
        (0x4D, c"24bppYCC422Alpha", alpha(Ycc422, U8)),
        (0x4E, c"30bppYCC422Alpha", alpha(Ycc422, U10)),
        (0x4F, c"48bppYCC422Alpha", alpha(Ycc422, U16)),
        (0x50, c"32bppYCC444Alpha", alpha(Ycc444, U8)),
        (0x51, c"40bppYCC444Alpha", alpha(Ycc444, U10)),
        (0x52, c"64bppYCC444Alpha", alpha(Ycc444, U16)),
        (0x53, c"64bppYCC444AlphaFixedPoint", alpha(Ycc444, Fixed16)),
    ]
};

impl PixelFormat {
    /// The format with these channels, red before blue and without padding.
    ///
    /// Files hold only the formats of [`PixelFormat::all`]; a bare codestream can hold others.
    pub const fn new(color: Color, sample: Sample, alpha: Alpha) -> Self {
        Self { color, sample, alpha, bgr: false, padded: false }
    }

    /// Every format that a file can have.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|&(_, _, format)| format)
    }

    /// The format that Table A.6 calls `name`, in any letter case. In `BlackWhite`, 1 is white.
    pub fn from_name(name: &str) -> Option<Self> {
        TABLE
            .iter()
            .find(|entry| entry.1.to_bytes().eq_ignore_ascii_case(name.as_bytes()))
            .map(|entry| entry.2)
    }

    /// What the colour channels mean.
    pub fn color(self) -> Color {
        self.color
    }

    /// How a sample is stored.
    pub fn sample(self) -> Sample {
        self.sample
    }

    /// Whether there is an alpha channel.
    pub fn alpha(self) -> Alpha {
        self.alpha
    }

    /// Whether the bytes of a pixel run blue, green, red.
    pub fn is_bgr(self) -> bool {
        self.bgr
    }

    /// The number of channels in memory, counting alpha, padding and RGBE's exponent.
    pub fn channels(self) -> usize {
        let extra = self.has_alpha() || self.padded || self.color == Color::Rgbe;
        self.color.components() + usize::from(extra)
    }

    /// The bytes of one row. In a planar format, that is one row of each plane.
    pub fn row_bytes(self, width: u32) -> u64 {
        self.plane_sizes(width).map(|(bytes, _)| bytes).sum()
    }

    /// The bytes of a whole image, or `u64::MAX` if they are more.
    pub fn image_bytes(self, width: u32, height: u32) -> u64 {
        self.plane_sizes(width).fold(0, |total: u64, (bytes, [_, halved])| {
            let rows = if halved { height.div_ceil(2) } else { height };
            total.saturating_add(bytes.saturating_mul(rows.into()))
        })
    }

    fn plane_sizes(self, width: u32) -> impl Iterator<Item = (u64, [bool; 2])> {
        let (planes, samples) = match () {
            _ if self.is_planar() => (self.channels(), 1),
            _ if self.is_packed() => (1, 1),
            _ => (1, self.channels() as u64),
        };
        (0..planes).map(move |plane| {
            let halved = self.color.halved(plane);
            let width = if halved[0] { width.div_ceil(2) } else { width };
            ((u64::from(width) * samples * self.word_bits() as u64).div_ceil(8), halved)
        })
    }

    /// The bytes of a row of each plane, in an image that is known to fit in memory.
    pub(super) fn plane_widths(self, width: usize) -> impl Iterator<Item = usize> {
        self.plane_sizes(width as u32).map(|(bytes, _)| bytes as usize)
    }

    /// Where each plane of such an image has row `y`, and whether no row above shares that.
    pub(super) fn plane_rows(
        self,
        [width, height]: [u32; 2],
        y: usize,
    ) -> impl Iterator<Item = (Range<usize>, bool)> {
        self.plane_sizes(width).scan(0, move |plane_start, (bytes, [_, halved])| {
            let (bytes, sharing) = (bytes as usize, 1 + usize::from(halved));
            let start = *plane_start + y / sharing * bytes;
            *plane_start += (height as usize).div_ceil(sharing) * bytes;
            Some((start..start + bytes, y.is_multiple_of(sharing)))
        })
    }

    /// The format of Table A.6 with these channels, or else the plain one; without alpha if there
    /// is no room for it.
    pub(super) fn nearest(color: Color, sample: Sample, alpha: Alpha) -> Self {
        let wanted = Self::new(color, sample, alpha);
        let wanted = if wanted.is_valid() { wanted } else { plain(color, sample) };
        let same = |format: &Self| Self::new(format.color, format.sample, format.alpha) == wanted;
        Self::all().find(same).unwrap_or(wanted)
    }

    /// The bits of one sample, or of one pixel if it is packed.
    pub(super) fn word_bits(self) -> usize {
        match self.sample {
            Sample::WhiteBit | Sample::BlackBit => 1,
            Sample::U8 => 8,
            Sample::U10 if self.is_packed() => 32,
            Sample::Fixed32 | Sample::Float => 32,
            _ => 16,
        }
    }

    /// The channels that are coded: colours and alpha.
    pub(super) fn used_channels(self) -> usize {
        self.color.components() + usize::from(self.has_alpha())
    }

    pub(super) fn has_alpha(self) -> bool {
        self.alpha != Alpha::None
    }

    /// Whether the channels are whole planes in turn.
    pub fn is_planar(self) -> bool {
        matches!(self.color, Color::CmykDirect | Color::Ycc420 | Color::Ycc422 | Color::Ycc444)
    }

    /// Whether red, green and blue share a word.
    pub(super) fn is_packed(self) -> bool {
        self.color == Color::Rgb && matches!(self.sample, Sample::U5 | Sample::U565 | Sample::U10)
    }

    /// Whether the layout exists: a widening of Table 176.
    pub(crate) fn is_valid(self) -> bool {
        let colors = match self.sample {
            Sample::WhiteBit | Sample::BlackBit => self.color == Color::Gray,
            Sample::U5 | Sample::U565 => self.color == Color::Rgb,
            Sample::U8 => true,
            _ => self.color != Color::Rgbe,
        };
        let has_room_for_alpha =
            !self.is_packed() && self.word_bits() > 1 && self.color != Color::Rgbe;
        colors
            && (has_room_for_alpha || !self.has_alpha())
            && (1..=4111).contains(&self.color.components())
    }

    pub(super) fn from_guid(guid: &[u8]) -> Option<Self> {
        let last = guid.strip_prefix(&GUID_PREFIX)?.first()?;
        TABLE.iter().find(|entry| entry.0 == *last).map(|entry| entry.2)
    }

    /// The last byte of its PIXEL_FORMAT, which is all that tells those of Table A.6 apart.
    pub(crate) fn code(self) -> Option<u8> {
        TABLE.iter().find(|entry| entry.2 == self).map(|entry| entry.0)
    }

    /// The name of the format that has this [`code`](Self::code).
    #[cfg(feature = "capi")]
    pub(crate) fn name_of(code: u8) -> Option<&'static CStr> {
        TABLE.iter().find(|entry| entry.0 == code).map(|entry| entry.1)
    }

    pub(super) fn guid(self) -> Option<[u8; 16]> {
        let mut guid = [self.code()?; 16];
        guid[..15].copy_from_slice(&GUID_PREFIX);
        Some(guid)
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((_, name, _)) = TABLE.iter().find(|entry| entry.2 == *self) {
            return formatter.write_str(name.to_str().unwrap_or_default());
        }
        let alpha = match self.alpha {
            Alpha::None => "",
            Alpha::Straight => " with alpha",
            Alpha::Premultiplied => " with premultiplied alpha",
        };
        write!(formatter, "{:?} {:?}{alpha}", self.sample, self.color)
    }
}

impl Color {
    /// The number of coded colour channels.
    pub(super) fn components(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Cmyk | Self::CmykDirect => 4,
            Self::Channels(count) => count.into(),
            _ => 3,
        }
    }

    /// Whether `channel` has half the width, and half the height.
    pub(super) fn halved(self, channel: usize) -> [bool; 2] {
        match (self, channel) {
            (Self::Ycc420, 1 | 2) => [true, true],
            (Self::Ycc422, 1 | 2) => [true, false],
            _ => [false, false],
        }
    }
}
