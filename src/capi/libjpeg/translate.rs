//! The core's errors, warnings and enumerations as libjpeg's numbers, and back.

use std::ffi::c_int;

use super::abi::*;
use super::callback::{self, Failed, Outcome};
use super::memory::{self, Shortage};
use crate::dsp::DctMethod;
use crate::jpeg::frame::{Frame, MAX_SIDE};
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{HuffmanSpec, Tables};
use crate::jpeg::{ColorSpace, Error, PixelFormat, Warning};

/// Reports an error of the core by `error_exit`. The rule of [`callback`] binds the caller.
#[cold]
pub(super) unsafe fn report<T: Object>(cinfo: *mut T, error: Error) -> Failed {
    let (code, parameters): (c_int, &[c_int]) = match error {
        Error::NotJpeg(first, second) => (JERR_NO_SOI, &[first.into(), second.into()]),
        Error::Truncated => (JERR_INPUT_EOF, &[]),
        Error::NoImage => (JERR_NO_IMAGE, &[]),
        Error::SecondImageStart => (JERR_SOI_DUPLICATE, &[]),
        Error::SecondFrame => (JERR_SOF_DUPLICATE, &[]),
        Error::ScanBeforeFrame => (JERR_SOS_NO_SOF, &[]),
        Error::FrameWithoutScan => (JERR_SOF_NO_SOS, &[]),
        Error::UnexpectedScan => (JERR_EOI_EXPECTED, &[]),
        Error::MissingComponent(_) => (JERR_BAD_VIRTUAL_ACCESS, &[]),
        Error::UnknownMarker(marker) => (JERR_UNKNOWN_MARKER, &[marker.into()]),
        Error::UnsupportedProcess(marker) => (JERR_SOF_UNSUPPORTED, &[marker.into()]),
        #[cfg(not(feature = "abi8"))]
        Error::LosslessArithmetic => (JERR_ARITH_NOTIMPL, &[]),
        Error::SegmentLength { .. } => (JERR_BAD_LENGTH, &[]),
        Error::EmptyImage { .. } => (JERR_EMPTY_IMAGE, &[]),
        Error::TooLarge { .. } => (JERR_IMAGE_TOO_BIG, &[MAX_SIDE as c_int]),
        Error::Precision(bits) => (JERR_BAD_PRECISION, &[bits.into()]),
        Error::ComponentCount { count, most } => {
            (JERR_COMPONENT_COUNT, &[count as c_int, most as c_int])
        }
        Error::ComponentId(id) => (JERR_BAD_COMPONENT_ID, &[id.into()]),
        Error::SamplingFactors(..) => (JERR_BAD_SAMPLING, &[]),
        Error::FractionalSampling(..) => (JERR_FRACT_SAMPLE_NOTIMPL, &[]),
        Error::McuSize(_) => (JERR_BAD_MCU_SIZE, &[]),
        Error::QuantTableNumber(number) => (JERR_DQT_INDEX, &[number.into()]),
        Error::MissingQuantTable(number) => (JERR_NO_QUANT_TABLE, &[number.into()]),
        Error::HuffmanTableNumber(number) => (JERR_DHT_INDEX, &[number.into()]),
        Error::MissingHuffmanTable(number) => (JERR_NO_HUFF_TABLE, &[number.into()]),
        Error::HuffmanCounts(_) | Error::HuffmanSymbol(_) => (JERR_BAD_HUFF_TABLE, &[]),
        Error::MissingHuffmanCode(_) => (JERR_HUFF_MISSING_CODE, &[]),
        Error::ConditioningNumber(number) => (JERR_DAC_INDEX, &[number.into()]),
        Error::ConditioningValue(value) => (JERR_DAC_VALUE, &[value.into()]),
        Error::ScanParameters(ss, se, ah, al) => {
            (JERR_BAD_PROGRESSION, &[ss, se, ah, al].map(c_int::from))
        }
        Error::ScriptComponents(entry) => (JERR_BAD_SCAN_SCRIPT, &[entry as c_int]),
        Error::ScriptParameters(entry) => (JERR_BAD_PROG_SCRIPT, &[entry as c_int]),
        Error::ScriptIncomplete(_) => (JERR_MISSING_DATA, &[]),
        Error::RestartInterval { interval, row } => {
            (JERR_BAD_RESTART, &[interval as c_int, row as c_int])
        }
        Error::CoefficientSize(_) => (JERR_BAD_DCT_COEF, &[]),
        Error::ColorSpaceComponents { .. } => (JERR_BAD_J_COLORSPACE, &[]),
        Error::Conversion { .. } => (JERR_CONVERSION_NOTIMPL, &[]),
        Error::BufferSize { .. } => (JERR_BUFFER_SIZE, &[]),
        Error::ScanLimit(limit) => (JERR_TOO_MANY_SCANS, &[limit as c_int]),
        Error::MemoryLimit { .. } => (JERR_NO_BACKING_STORE, &[]),
        // SAFETY: the caller's promise.
        Error::OutOfMemory(_) => return unsafe { memory::out_of_memory(cinfo, Shortage::Large) },
        _ => (JERR_NOTIMPL, &[]),
    };
    // SAFETY: the caller's promise.
    unsafe { callback::fail(cinfo, code, parameters) }
}

/// Reports a warning of the core by `emit_message`. The rule of [`callback`] binds the caller.
pub(super) unsafe fn warn<T: Object>(cinfo: *mut T, warning: Warning) -> Outcome<()> {
    let (code, parameters): (c_int, &[c_int]) = match warning {
        Warning::Truncated => (JWRN_JPEG_EOF, &[]),
        Warning::ScanCutShort => (JWRN_HIT_MARKER, &[]),
        Warning::StrayBytes { count, marker } => {
            (JWRN_EXTRANEOUS_DATA, &[count as c_int, marker.into()])
        }
        Warning::WrongRestart { marker, expected } => {
            (JWRN_MUST_RESYNC, &[marker.into(), expected.into()])
        }
        Warning::HuffmanCode => (JWRN_HUFF_BAD_CODE, &[]),
        Warning::ArithmeticCode => (JWRN_ARITH_BAD_CODE, &[]),
        Warning::Progression { component, coefficient } => {
            (JWRN_BOGUS_PROGRESSION, &[component.into(), coefficient.into()])
        }
        Warning::NotSequential => (JWRN_NOT_SEQUENTIAL, &[]),
        Warning::JfifVersion(major, minor) => (JWRN_JFIF_MAJOR, &[major.into(), minor.into()]),
        Warning::AdobeTransform(code) => (JWRN_ADOBE_XFORM, &[code.into()]),
    };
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
