//! The core's enumerations as libjpeg's numbers, and back.

use std::ffi::c_int;

use super::abi::*;
use super::callback::{self, Failed, Outcome};
use super::memory::{self, Shortage};
use super::message::Message;
use crate::dsp::DctMethod;
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{HuffmanSpec, Tables};
use crate::jpeg::{ColorSpace, Error, PixelFormat, Warning};

/// Reports an error of the core by `error_exit`. The rule of [`callback`] binds the caller.
#[cold]
pub(super) unsafe fn report<T: Object>(cinfo: *mut T, error: Error) -> Failed {
    if let Error::OutOfMemory(_) = error {
        // SAFETY: `cinfo` is live, and this frame owns nothing.
        return unsafe { memory::out_of_memory(cinfo, Shortage::Large) };
    }
    let message = Message::from(error);
    let (code, parameters) = (message.code, message.parameters());
    // SAFETY: the caller's promise.
    unsafe { callback::fail(cinfo, code, parameters) }
}

/// Reports a warning of the core by `emit_message`. The rule of [`callback`] binds the caller.
pub(super) unsafe fn warn<T: Object>(cinfo: *mut T, warning: Warning) -> Outcome<()> {
    let message = Message::from(warning);
    let (code, parameters) = (message.code, message.parameters());
    // SAFETY: the caller's promise.
    unsafe { callback::warn(cinfo, code, parameters) }
}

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

/// Copies an object's tables. Each pointer is null or points at a table.
pub(super) unsafe fn import_tables(
    tables: &mut Tables,
    quant: [*mut JQUANT_TBL; 4],
    huffman: [[*mut JHUFF_TBL; 4]; 2],
) {
    for (slot, table) in tables.quant.iter_mut().zip(quant) {
        // SAFETY: the caller's promise.
        *slot = unsafe { table.as_ref() }.map(|table| table.quantval);
    }
    for (slot, &table) in tables.huffman.as_flattened_mut().iter_mut().zip(huffman.as_flattened()) {
        // SAFETY: the caller's promise.
        match unsafe { table.as_ref() } {
            Some(JHUFF_TBL { bits: [_, counts @ ..], huffval, .. }) => {
                // Filled in place, which spares two copies.
                let spec = slot.get_or_insert(const { HuffmanSpec::from_parts([0; _], &[]) });
                spec.counts.copy_from_slice(counts);
                spec.symbols.copy_from_slice(huffval);
            }
            None => *slot = None,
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
