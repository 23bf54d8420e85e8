//! What a file's components mean, and how pixels lie in memory.

use crate::dsp::color::Order;

/// The meaning of the components in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorSpace {
    /// Any number of components, with no known meaning.
    #[default]
    Unknown,
    /// Luminance alone.
    Gray,
    /// Red, green and blue.
    Rgb,
    /// JFIF's luminance and chrominance.
    YCbCr,
    /// Cyan, magenta, yellow and black.
    Cmyk,
    /// YCbCr of the complement of cyan, magenta and yellow; and black.
    Ycck,
}

impl ColorSpace {
    /// How many components there must be.
    pub(crate) fn components(self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::Gray => Some(1),
            Self::Rgb | Self::YCbCr => Some(3),
            Self::Cmyk | Self::Ycck => Some(4),
        }
    }

    /// The pixels that an image in this space decodes to unless others are asked for.
    pub(crate) fn usual_format(self) -> PixelFormat {
        match self {
            Self::Unknown => PixelFormat::Unconverted,
            Self::Gray => PixelFormat::Gray,
            Self::Rgb | Self::YCbCr => PixelFormat::Rgb,
            Self::Cmyk | Self::Ycck => PixelFormat::Cmyk,
        }
    }
}

/// The channels of a pixel, in the order of their samples in memory.
///
/// Alpha is opaque after decoding, and ignored by encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names spell out the channels")]
pub enum PixelFormat {
    Gray,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Argb,
    Abgr,
    /// As the file has it: Adobe's programs store the complement.
    Cmyk,
    /// The file's own components, interleaved at full size.
    Unconverted,
    /// Five bits of red, six of green and five of blue, from the top of a 16-bit word in the
    /// machine's order. It counts as two channels of one byte. Only 8-bit lossy images decode to
    /// it, and nothing encodes from it.
    Rgb565,
}

impl PixelFormat {
    /// The samples in a pixel. For unconverted pixels it depends on the file.
    pub fn samples(self) -> Option<usize> {
        (self != Self::Unconverted).then(|| self.channels(0))
    }

    /// The samples in a pixel of an image with this many `components`.
    pub(crate) fn channels(self, components: usize) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb565 => 2,
            Self::Rgb | Self::Bgr => 3,
            Self::Rgba | Self::Bgra | Self::Argb | Self::Abgr | Self::Cmyk => 4,
            Self::Unconverted => components,
        }
    }

    /// The order of an RGB format.
    pub(crate) fn rgb_order(self) -> Option<Order> {
        match self {
            Self::Rgb => Some(Order::Rgb),
            Self::Bgr => Some(Order::Bgr),
            Self::Rgba => Some(Order::Rgbx),
            Self::Bgra => Some(Order::Bgrx),
            Self::Argb => Some(Order::Xrgb),
            Self::Abgr => Some(Order::Xbgr),
            Self::Gray | Self::Cmyk | Self::Unconverted | Self::Rgb565 => None,
        }
    }
}
