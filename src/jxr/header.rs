//! The headers of a codestream (8.3 to 8.6).

use super::bits::Reader;
use super::error::{Error, Result, try_collect};
use super::format::{Alpha, Color, PixelFormat, Sample};
use super::layout::{Layout, MACROBLOCK};
use super::quantizer;

pub(super) const SIGNATURE: &[u8; 8] = b"WMPHOTO\0";

/// Table 22. NCOMPONENT takes its count from the plane header.
pub(super) const OUTPUT_COLORS: [Color; 9] = {
    use Color::*;
    [Gray, Ycc420, Ycc422, Ycc444, Cmyk, CmykDirect, Channels(0), Rgb, Rgbe]
};

/// Table 23.
const OUTPUT_DEPTHS: [(u32, Sample); 11] = [
    (0, Sample::WhiteBit),
    (1, Sample::U8),
    (2, Sample::U16),
    (3, Sample::Fixed16),
    (4, Sample::Half),
    (6, Sample::Fixed32),
    (7, Sample::Float),
    (8, Sample::U5),
    (9, Sample::U10),
    (10, Sample::U565),
    (15, Sample::BlackBit),
];

/// IMAGE_PLANE_HEADER.
pub(super) struct PlaneHeader {
    pub(super) layout: Layout,
    /// Whether samples carry three more bits through the transforms.
    pub(super) scaled: bool,
    /// How many of the four bands are present.
    pub(super) bands: usize,
    /// Where chroma lies across and down, in quarters of a pixel.
    pub(super) centering: [u8; 2],
    /// SHIFT_BITS, or for floats LEN_MANTISSA.
    pub(super) shift: u8,
    pub(super) exponent_bias: i8,
    /// Each band's quantisation parameters by component, unless the tiles give them.
    pub(super) uniform: [Option<Vec<u8>>; 3],
}

/// IMAGE_HEADER, with the headers of its planes.
pub(super) struct Header {
    pub(super) hard_tiles: bool,
    /// Whether the overlap filters are HD Photo's, which preceded T.832.
    pub(super) legacy: bool,
    pub(super) frequency_order: bool,
    pub(super) spatial_transform: u8,
    pub(super) has_index: bool,
    pub(super) overlap: u8,
    pub(super) trims_flexbits: bool,
    /// Whether the first channel of packed RGB goes to the highest bits, not the lowest.
    pub(super) first_channel_high: bool,
    pub(super) premultiplied: bool,
    pub(super) color: Color,
    pub(super) sample: Sample,
    /// Width and height.
    pub(super) size: [u32; 2],
    /// The left and top margins.
    pub(super) origin: [usize; 2],
    /// Across and down, the macroblock at which each tile starts, and then the end.
    pub(super) tile_edges: [Vec<usize>; 2],
    /// The primary plane, and any interleaved alpha plane.
    pub(super) planes: Vec<PlaneHeader>,
}

impl Header {
    /// Reads from the start of a codestream to the end of the plane headers.
    pub(super) fn read(bits: &mut Reader) -> Result<Self> {
        let header = Self::read_fields(bits);
        // Zeros from beyond the end would be blamed on some field.
        if bits.overran() { Err(Error::Truncated { structure: "IMAGE_HEADER" }) } else { header }
    }

    fn read_fields(bits: &mut Reader) -> Result<Self> {
        let signature = [(); 8].map(|()| bits.byte());
        if signature != *SIGNATURE {
            let value = u64::from_be_bytes(signature);
            return Err(Error::field("GDI_SIGNATURE", value, "\"WMPHOTO\""));
        }
        let version = bits.read(4);
        if version != 1 {
            return Err(Error::field("RESERVED_B", version, "1"));
        }
        let hard_tiles = bits.flag();
        let legacy = bits.read(3) == 0 && !hard_tiles;
        let tiled = bits.flag();
        let frequency_order = bits.flag();
        let spatial_transform = bits.read(3) as u8;
        let has_index = bits.flag();
        let overlap = bits.read(2) as u8;
        if overlap == 3 {
            return Err(Error::field("OVERLAP_MODE", overlap, "0, 1 or 2"));
        }
        // The second of RESERVED_D's bits became RED_BLUE_NOT_SWAPPED_FLAG in later editions.
        let [short, _long_words, windowed, trims_flexbits, _, first_channel_high] =
            [(); 6].map(|()| bits.flag());
        let [premultiplied, has_alpha] = [bits.flag(), bits.flag()];
        let [color_code, depth_code] = [bits.read(4), bits.read(4)];
        let mut color = *(OUTPUT_COLORS.get(color_code as usize)).ok_or(Error::field(
            "OUTPUT_CLR_FMT",
            color_code,
            "0 to 8",
        ))?;
        let (_, sample) = (OUTPUT_DEPTHS.into_iter().find(|&(code, _)| code == depth_code))
            .ok_or(Error::field("OUTPUT_BITDEPTH", depth_code, "0 to 4, 6 to 10, or 15"))?;

        let mut size = [0; 2];
        for (length, field) in size.iter_mut().zip(["WIDTH_MINUS1", "HEIGHT_MINUS1"]) {
            let minus_one = bits.read(if short { 16 } else { 32 });
            *length = (minus_one.checked_add(1).filter(|&length| length <= u32::MAX - 127))
                .ok_or(Error::field(field, minus_one, "below 2^32 - 128"))?;
        }
        let cuts = [(); 2].map(|()| if tiled { bits.read(12) as usize } else { 0 });
        let mut tile_edges =
            [read_tile_edges(bits, cuts[0], short, 0)?, read_tile_edges(bits, cuts[1], short, 1)?];
        let [top, left, bottom, right] = match windowed {
            true => [(); 4].map(|()| bits.read(6)),
            false => [0, 0, size[1].wrapping_neg() % 16, size[0].wrapping_neg() % 16],
        };
        close_tile_edges(&mut tile_edges[0], left + size[0], right, 0)?;
        close_tile_edges(&mut tile_edges[1], top + size[1], bottom, 1)?;
        if !has_index && (frequency_order || cuts != [0, 0]) {
            let expected = "1 with several tiles or in frequency order";
            return Err(Error::field("INDEX_TABLE_PRESENT_FLAG", 0, expected));
        }

        let planes =
            try_collect(1 + usize::from(has_alpha), |_| PlaneHeader::read(bits, sample, legacy))?;
        if let Color::Channels(count) = &mut color {
            *count = planes[0].layout.components() as u16;
        }
        if !PixelFormat::new(color, sample, Alpha::None).is_valid() {
            return Err(Error::field("OUTPUT_BITDEPTH", depth_code, "one for OUTPUT_CLR_FMT"));
        }
        check_planes(&planes, color)?;
        Ok(Self {
            hard_tiles,
            legacy,
            frequency_order,
            spatial_transform,
            has_index,
            overlap,
            trims_flexbits,
            first_channel_high,
            premultiplied,
            color,
            sample,
            size,
            origin: [left as usize, top as usize],
            tile_edges,
            planes,
        })
    }

    /// The number of tiles across and down.
    pub(super) fn tiles(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.tile_edges[axis].len() - 1)
    }

    /// The number of macroblocks across and down.
    pub(super) fn macroblocks(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.tile_edges[axis][self.tiles()[axis]])
    }

    pub(super) fn packets_per_tile(&self) -> usize {
        if self.frequency_order { self.planes[0].bands } else { 1 }
    }

    /// Which of a tile's packets holds `band`.
    #[inline]
    pub(super) fn packet(&self, band: usize) -> usize {
        if self.frequency_order { band } else { 0 }
    }

    /// The components of all planes.
    pub(super) fn components(&self) -> usize {
        self.planes.iter().map(|plane| plane.layout.components()).sum()
    }
}

const TILE_SIZE_FIELDS: [&str; 2] = ["TILE_WIDTH_IN_MB", "TILE_HEIGHT_IN_MB"];

/// Reads where the tiles start, and leaves a place for where the last one ends.
fn read_tile_edges(bits: &mut Reader, cuts: usize, short: bool, axis: usize) -> Result<Vec<usize>> {
    let mut edge = 0;
    try_collect(cuts + 2, |index| {
        if (1..=cuts).contains(&index) {
            match bits.read(if short { 8 } else { 16 }) {
                0 => return Err(Error::field(TILE_SIZE_FIELDS[axis], 0, "at least 1")),
                size => edge += size as usize,
            }
        }
        Ok(edge)
    })
}

fn close_tile_edges(edges: &mut [usize], pixels: u32, margin: u32, axis: usize) -> Result<()> {
    let extended = (pixels + margin) as usize;
    if !extended.is_multiple_of(MACROBLOCK) {
        let field = ["RIGHT_MARGIN", "BOTTOM_MARGIN"][axis];
        return Err(Error::field(field, margin, "what completes a macroblock"));
    }
    if let [.., last_start, end] = edges {
        *end = extended / MACROBLOCK;
        if last_start >= end {
            let field = ["the sum of TILE_WIDTH_IN_MB", "the sum of TILE_HEIGHT_IN_MB"][axis];
            return Err(Error::field(field, *last_start, "less than the image's macroblocks"));
        }
    }
    Ok(())
}

fn check_planes(planes: &[PlaneHeader], color: Color) -> Result<()> {
    let layout = planes[0].layout;
    let convertible = match color {
        Color::Cmyk | Color::CmykDirect => layout == Layout::Yuvk,
        Color::Channels(_) => !layout.is_subsampled(),
        _ => layout.is_yuv() || layout.components() == 1,
    };
    if !convertible {
        return Err(Error::field("INTERNAL_CLR_FMT", layout.code(), "one for OUTPUT_CLR_FMT"));
    }
    match planes.get(1) {
        Some(alpha) if alpha.layout != Layout::Y => {
            Err(Error::field("INTERNAL_CLR_FMT", alpha.layout.code(), "0 in an alpha plane"))
        }
        Some(alpha) if alpha.bands > planes[0].bands => {
            let expected = "no less in the alpha plane than in the primary one";
            Err(Error::field("BANDS_PRESENT", 4 - alpha.bands, expected))
        }
        _ => Ok(()),
    }
}

impl Sample {
    /// OUTPUT_BITDEPTH.
    pub(super) fn code(self) -> u32 {
        OUTPUT_DEPTHS.into_iter().find(|&(_, sample)| sample == self).map_or(0, |(code, _)| code)
    }
}

impl Layout {
    /// Table 28.
    pub(super) fn code(self) -> u32 {
        match self {
            Self::Y => 0,
            Self::Yuv420 => 1,
            Self::Yuv422 => 2,
            Self::Yuv444 => 3,
            Self::Yuvk => 4,
            Self::Channels(_) => 6,
        }
    }
}

impl PlaneHeader {
    fn read(bits: &mut Reader, sample: Sample, legacy: bool) -> Result<Self> {
        let layout_code = bits.read(3);
        let scaled = bits.flag();
        let bands = match bits.read(4) {
            absent @ 0..=3 => 4 - absent as usize,
            other => return Err(Error::field("BANDS_PRESENT", other, "0 to 3")),
        };
        let layout = match layout_code {
            0 => Layout::Y,
            1 => Layout::Yuv420,
            2 => Layout::Yuv422,
            3 => Layout::Yuv444,
            4 => Layout::Yuvk,
            6 => Layout::Channels(match bits.read(4) {
                15 => bits.read(12) as usize + 16,
                minus_one => (minus_one as usize + 1, bits.read(4)).0,
            }),
            other => return Err(Error::field("INTERNAL_CLR_FMT", other, "0 to 4, or 6")),
        };
        let mut centering = [0; 2];
        if layout.is_yuv() {
            // Above 4, the position is unknown.
            centering =
                [(); 2].map(|()| bits.read(4) as u8 & 7).map(|at| if at > 4 { 0 } else { at });
        }
        let (shift, exponent_bias) = match sample {
            Sample::U16 | Sample::Fixed16 | Sample::Fixed32 => (bits.byte(), 0),
            Sample::Float => (bits.byte(), bits.byte() as i8),
            _ => (0, 0),
        };
        if sample == Sample::Float && shift > 23 {
            return Err(Error::field("LEN_MANTISSA", shift, "at most 23"));
        } else if shift > 31 {
            return Err(Error::field("SHIFT_BITS", shift, "at most 31"));
        }
        let mut uniform: [Option<Vec<u8>>; 3] = [None, None, None];
        for band in 0..bands.min(3) {
            // In HD Photo, RESERVED_I_BIT and RESERVED_J_BIT repeat the band before.
            if band > 0 && bits.flag() && legacy {
                let before = uniform[band - 1].as_ref();
                uniform[band] =
                    before.map(|set| try_collect(set.len(), |index| Ok(set[index]))).transpose()?;
            } else if bits.flag() {
                let mut set = crate::buffer::zeroed(layout.components())?;
                quantizer::read_set(bits, &mut set)?;
                uniform[band] = Some(set);
            }
        }
        bits.align();
        Ok(Self { layout, scaled, bands, centering, shift, exponent_bias, uniform })
    }
}

/// VLW_ESC: a length or an offset, or nothing if it is escaped.
pub(super) fn read_long_word(bits: &mut Reader) -> Option<u64> {
    match u64::from(bits.byte()) {
        first @ ..0xFB => Some(first << 8 | u64::from(bits.byte())),
        0xFB => Some(bits.read(32).into()),
        0xFC => Some(u64::from(bits.read(32)) << 32 | u64::from(bits.read(32))),
        _ => None,
    }
}
