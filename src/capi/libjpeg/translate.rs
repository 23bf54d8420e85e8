//! The core's enumerations, tables and layouts as libjpeg's, and back.

use std::ffi::c_int;

use super::abi::*;
use crate::dsp::DctMethod;
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::script::{Band, ScanSpec};
use crate::jpeg::tables::{HuffmanSpec, QuantTable, STANDARD_AC, STANDARD_DC};
use crate::jpeg::{ColorSpace, PixelFormat};

/// What each APP2 segment of an ICC profile starts with.
pub(super) const ICC_SIGNATURE: &[u8] = b"ICC_PROFILE\0";

const SPACES: [(J_COLOR_SPACE, ColorSpace); 5] = [
    (JCS_GRAYSCALE, ColorSpace::Gray),
    (JCS_RGB, ColorSpace::Rgb),
    (JCS_YCbCr, ColorSpace::YCbCr),
    (JCS_CMYK, ColorSpace::Cmyk),
    (JCS_YCCK, ColorSpace::Ycck),
];

pub(super) fn color_space(code: J_COLOR_SPACE) -> ColorSpace {
    SPACES.into_iter().find(|entry| entry.0 == code).map_or(ColorSpace::Unknown, |entry| entry.1)
}

pub(super) fn color_space_code(space: ColorSpace) -> J_COLOR_SPACE {
    SPACES.into_iter().find(|entry| entry.1 == space).map_or(JCS_UNKNOWN, |entry| entry.0)
}

pub(super) fn pixel_format(code: J_COLOR_SPACE) -> PixelFormat {
    match code {
        JCS_GRAYSCALE => PixelFormat::Gray,
        JCS_RGB | JCS_EXT_RGB => PixelFormat::Rgb,
        JCS_EXT_BGR => PixelFormat::Bgr,
        JCS_EXT_RGBX | JCS_EXT_RGBA => PixelFormat::Rgba,
        JCS_EXT_BGRX | JCS_EXT_BGRA => PixelFormat::Bgra,
        JCS_EXT_XRGB | JCS_EXT_ARGB => PixelFormat::Argb,
        JCS_EXT_XBGR | JCS_EXT_ABGR => PixelFormat::Abgr,
        JCS_CMYK => PixelFormat::Cmyk,
        _ => PixelFormat::Unconverted,
    }
}

/// The channels of a pixel in colour space `code`, if that fixes them.
pub(super) fn channels(code: J_COLOR_SPACE) -> Option<usize> {
    match pixel_format(code) {
        PixelFormat::Unconverted => color_space(code).components(),
        format => Some(format.channels(0)),
    }
}

/// `JDCT_FLOAT` gets the accurate integer transform, which gives the same result on every machine.
pub(super) fn dct_method(code: J_DCT_METHOD) -> Option<DctMethod> {
    match code {
        JDCT_ISLOW | JDCT_FLOAT => Some(DctMethod::Accurate),
        JDCT_IFAST => Some(DctMethod::Fast),
        _ => None,
    }
}

/// A field that the core keeps in a byte. What does not fit becomes 255, which nothing accepts.
pub(super) fn byte(value: c_int) -> u8 {
    u8::try_from(value).unwrap_or(u8::MAX)
}

/// The family of functions, by its widest sample, that handles `precision` bits.
pub(super) fn sample_family(precision: u8) -> u8 {
    match precision {
        ..=8 => 8,
        9..=12 => 12,
        _ => 16,
    }
}

/// The tables of T.81 K.3, each with the class and the number of its slot.
pub(super) fn standard_huffman_tables()
-> impl Iterator<Item = ((usize, usize), &'static HuffmanSpec)> {
    let classes = [&STANDARD_DC, &STANDARD_AC].into_iter().zip(0..);
    classes.flat_map(|(tables, class)| {
        tables.iter().zip(0..).map(move |(table, number)| ((class, number), table))
    })
}

impl JHUFF_TBL {
    /// Makes it `spec`, and not yet sent.
    pub(super) fn set(&mut self, spec: &HuffmanSpec) {
        let [unused, counts @ ..] = &mut self.bits;
        (*unused, *counts, self.sent_table) = (0, spec.counts, FALSE);
        self.huffval.copy_from_slice(&spec.symbols);
    }
}

impl From<QuantTable> for JQUANT_TBL {
    fn from(quantval: QuantTable) -> Self {
        Self { quantval, sent_table: FALSE }
    }
}

impl From<ScanSpec> for jpeg_scan_info {
    fn from(ScanSpec { components, component_count, band }: ScanSpec) -> Self {
        Self {
            comps_in_scan: component_count.into(),
            component_index: components.map(c_int::from),
            Ss: band.start.into(),
            Se: band.end.into(),
            Ah: band.high_bit.into(),
            Al: band.low_bit.into(),
        }
    }
}

impl From<&jpeg_scan_info> for ScanSpec {
    fn from(scan: &jpeg_scan_info) -> Self {
        let band = Band::new(byte(scan.Ss), byte(scan.Se), byte(scan.Ah), byte(scan.Al));
        Self {
            components: scan.component_index.map(byte),
            component_count: byte(scan.comps_in_scan),
            band,
        }
    }
}

/// Fills in the sizes of the components, before any scaling.
pub(super) fn describe_components(
    components: &mut [jpeg_component_info],
    frame: &Frame,
    layout: &Layout,
) {
    for ((component, region), index) in components.iter_mut().zip(layout.regions()).zip(0..) {
        component.component_index = index;
        component.set_scaled_size(layout.unit_side as c_int);
        (component.width_in_blocks, component.height_in_blocks) =
            (region.units_wide as _, region.units_high as _);
        component.downsampled_width =
            (frame.width as usize * region.across).div_ceil(layout.across) as _;
        component.downsampled_height =
            (frame.height as usize * region.down).div_ceil(layout.down) as _;
        component.component_needed = TRUE;
    }
}

/// Fills in the MCU fields of the scan's components, and gives the component of each block.
pub(super) fn describe_mcu(
    components: &mut [jpeg_component_info],
    layout: &Layout,
    scan: &ScanSpec,
    order: &ScanOrder,
    membership: &mut [c_int],
) {
    let remainder = |total: usize, part: usize| ((total - 1) % part + 1) as c_int;
    for index in scan.members() {
        let (Some(component), Some(region)) =
            (components.get_mut(index), layout.regions().get(index))
        else {
            continue;
        };
        let (across, down) =
            if scan.component_count > 1 { (region.across, region.down) } else { (1, 1) };
        (component.MCU_width, component.MCU_height, component.MCU_blocks) =
            (across as _, down as _, (across * down) as _);
        component.MCU_sample_width = across as c_int * component.scaled_size();
        component.last_col_width = remainder(region.units_wide, across);
        component.last_row_height = remainder(region.units_high, region.down);
    }
    membership
        .iter_mut()
        .zip(order.slots())
        .for_each(|(member, slot)| *member = slot.member.into());
}
