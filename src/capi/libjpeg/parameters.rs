//! Setting an encoder's parameters.
//!
//! The private functions take an object that is null, live or destroyed, and check which.

use std::ffi::c_int;
use std::ptr::null;

use super::abi::*;
use super::callback::{self, Outcome, bad_state, fail, non_null};
use super::decompress::is_lossless;
use super::object::between_images;
use super::tables::{store_standard_huffman, store_standard_quant, store_table};
use crate::jpeg::script::{ScanSpec, default_progression};
use crate::jpeg::tables::quality_percentage;

const DEFAULT_QUALITY: c_int = 75;

/// A component's identifier, its sampling factor both ways, and the slot of all its tables.
type Preset = (u8, c_int, c_int);

/// The components of a colour space that a file can have, other than `JCS_UNKNOWN`.
fn presets(space: J_COLOR_SPACE) -> Option<&'static [Preset]> {
    Some(match space {
        JCS_GRAYSCALE => &[(1, 1, 0)],
        JCS_RGB => &[(b'R', 1, 0), (b'G', 1, 0), (b'B', 1, 0)],
        JCS_YCbCr => &[(1, 2, 0), (2, 1, 1), (3, 1, 1)],
        JCS_CMYK => &[(b'C', 1, 0), (b'M', 1, 0), (b'Y', 1, 0), (b'K', 1, 0)],
        JCS_YCCK => &[(1, 2, 0), (2, 1, 1), (3, 1, 1), (4, 2, 0)],
        _ => return None,
    })
}

/// `count`, if an image can have that many components.
unsafe fn component_count(cinfo: j_compress_ptr, count: c_int) -> Outcome<usize> {
    match usize::try_from(count) {
        Ok(count @ 1..=MAX_COMPONENTS) => Ok(count),
        // SAFETY: the object is live.
        _ => Err(unsafe { fail(cinfo, JERR_COMPONENT_COUNT, &[count, MAX_COMPONENTS as c_int]) }),
    }
}

/// The component array of a live object, made on first use with room for any image.
unsafe fn components(cinfo: j_compress_ptr) -> Outcome<*mut jpeg_component_info> {
    // SAFETY: the object is live, and zero is valid for every field of a component.
    unsafe {
        if (*cinfo).comp_info.is_null() {
            (*cinfo).comp_info = callback::alloc_small(cinfo, JPOOL_PERMANENT, MAX_COMPONENTS)?;
            (*cinfo).comp_info.write_bytes(0, MAX_COMPONENTS);
        }
        Ok((*cinfo).comp_info)
    }
}

/// Sets the file's colour space and its components.
pub(crate) unsafe fn set_colorspace(cinfo: j_compress_ptr, space: J_COLOR_SPACE) -> Outcome<()> {
    // SAFETY: the object is live once `between_images` has succeeded, and its component array has
    // room for `MAX_COMPONENTS`.
    unsafe {
        between_images(cinfo)?;
        (*cinfo).jpeg_color_space = space;
        (*cinfo).write_JFIF_header = matches!(space, JCS_GRAYSCALE | JCS_YCbCr).into();
        (*cinfo).write_Adobe_marker = matches!(space, JCS_RGB | JCS_CMYK | JCS_YCCK).into();
        let presets = presets(space);
        (*cinfo).num_components = match presets {
            Some(presets) => presets.len() as c_int,
            None if space == JCS_UNKNOWN => (*cinfo).input_components,
            None => return Err(fail(cinfo, JERR_BAD_J_COLORSPACE, &[])),
        };
        let count = component_count(cinfo, (*cinfo).num_components)?;
        let components = components(cinfo)?;
        for index in 0..count {
            let (id, sampling, slot) = presets.map_or((index as u8, 1, 0), |known| known[index]);
            let component = &mut *components.add(index);
            component.component_id = id.into();
            (component.h_samp_factor, component.v_samp_factor) = (sampling, sampling);
            (component.quant_tbl_no, component.dc_tbl_no, component.ac_tbl_no) = (slot, slot, slot);
        }
    }
    Ok(())
}

/// Sets the colour space that suits the input.
pub(crate) unsafe fn default_colorspace(cinfo: j_compress_ptr) -> Outcome<()> {
    // SAFETY: the object is live once `between_images` has succeeded.
    unsafe {
        let lossless = (*between_images(cinfo)?).lossless;
        let space = match (*cinfo).in_color_space {
            JCS_RGB | JCS_EXT_RGB..=JCS_EXT_ARGB if lossless => JCS_RGB,
            JCS_RGB | JCS_EXT_RGB..=JCS_EXT_ARGB => JCS_YCbCr,
            same @ (JCS_UNKNOWN | JCS_GRAYSCALE | JCS_YCbCr | JCS_CMYK | JCS_YCCK) => same,
            _ => return Err(fail(cinfo, JERR_BAD_IN_COLORSPACE, &[])),
        };
        set_colorspace(cinfo, space)
    }
}

unsafe fn set_defaults(cinfo: j_compress_ptr) -> Outcome<()> {
    // SAFETY: the object is live once `between_images` has succeeded; the reference is made after
    // the last allocation and ends before the next callback.
    unsafe {
        (*between_images(cinfo)?).lossless = false;
        components(cinfo)?;
        store_standard_quant(cinfo, [quality_percentage(DEFAULT_QUALITY); 2], TRUE)?;
        store_standard_huffman(cinfo)?;
        let c = &mut *cinfo;
        // The defaults of T.81 F.1.4.4.
        (c.arith_dc_L, c.arith_dc_U, c.arith_ac_K) = ([0; _], [1; _], [5; _]);
        (c.scan_info, c.num_scans) = (null(), 0);
        (c.raw_data_in, c.arith_code, c.CCIR601_sampling) = (FALSE, FALSE, FALSE);
        // The standard Huffman tables lack the symbols that 12 bits need.
        c.optimize_coding = (c.data_precision == 12).into();
        (c.smoothing_factor, c.dct_method) = (0, JDCT_ISLOW);
        (c.restart_interval, c.restart_in_rows) = (0, 0);
        (c.JFIF_major_version, c.JFIF_minor_version) = (1, 1);
        (c.density_unit, c.X_density, c.Y_density) = (0, 1, 1);
        #[cfg(feature = "abi8")]
        {
            (c.scale_num, c.scale_denom, c.do_fancy_downsampling) = (1, 1, TRUE);
        }
        default_colorspace(cinfo)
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

unsafe fn simple_progression(cinfo: j_compress_ptr) -> Outcome<()> {
    // SAFETY: the object is live once `between_images` has succeeded, and `script_space` has
    // `script_space_size` entries.
    unsafe {
        if std::mem::take(&mut (*between_images(cinfo)?).lossless) {
            default_colorspace(cinfo)?;
        }
        let components = component_count(cinfo, (*cinfo).num_components)? as u8;
        let ycbcr = (*cinfo).jpeg_color_space == JCS_YCbCr;
        let scans = default_progression(components, ycbcr).count();
        if (*cinfo).script_space.is_null() || (*cinfo).script_space_size < scans as c_int {
            // Enough for YCbCr, so that a reused object seldom allocates again.
            let room = scans.max(10);
            (*cinfo).script_space = callback::alloc_small(cinfo, JPOOL_PERMANENT, room)?;
            (*cinfo).script_space_size = room as c_int;
        }
        for (index, scan) in default_progression(components, ycbcr).enumerate() {
            (*cinfo).script_space.add(index).write(scan.into());
        }
        ((*cinfo).scan_info, (*cinfo).num_scans) = ((*cinfo).script_space, scans as c_int);
    }
    Ok(())
}

/// Copies the components of `source`, whose quantisation tables must each have had one content.
unsafe fn copy_components(source: j_decompress_ptr, target: j_compress_ptr) -> Outcome<()> {
    // SAFETY: both objects are live, and `source` has the components that it says.
    unsafe {
        (*target).num_components = (*source).num_components;
        let count = component_count(target, (*target).num_components)?;
        for index in 0..count {
            let from = *(*source).comp_info.add(index);
            let to = (*target).comp_info.add(index);
            ((*to).component_id, (*to).quant_tbl_no) = (from.component_id, from.quant_tbl_no);
            ((*to).h_samp_factor, (*to).v_samp_factor) = (from.h_samp_factor, from.v_samp_factor);
            let slots = (*source).quant_tbl_ptrs;
            let Some(&table) =
                slots.get(from.quant_tbl_no as usize).filter(|table| !table.is_null())
            else {
                return Err(fail(target, JERR_NO_QUANT_TABLE, &[from.quant_tbl_no]));
            };
            if !from.quant_table.is_null() && (*from.quant_table).quantval != (*table).quantval {
                return Err(fail(target, JERR_MISMATCHED_QUANT_TABLE, &[from.quant_tbl_no]));
            }
        }
    }
    Ok(())
}

unsafe fn copy_critical_parameters(
    source: j_decompress_ptr,
    target: j_compress_ptr,
) -> Outcome<()> {
    // SAFETY: both objects are live once the checks have passed; between images a decoder's
    // components have been freed.
    unsafe {
        between_images(target)?;
        non_null(target, source)?;
        if (*source).global_state <= DSTATE_START || (*source).comp_info.is_null() {
            return Err(bad_state(target));
        }
        if is_lossless(source) {
            return Err(fail(target, JERR_NOTIMPL, &[]));
        }
        (*target).image_width = (*source).image_width;
        (*target).image_height = (*source).image_height;
        (*target).input_components = (*source).num_components;
        (*target).in_color_space = (*source).jpeg_color_space;
        #[cfg(feature = "abi8")]
        {
            (*target).jpeg_width = (*source).output_width;
            (*target).jpeg_height = (*source).output_height;
            (*target).min_DCT_h_scaled_size = (*source).min_DCT_h_scaled_size;
            (*target).min_DCT_v_scaled_size = (*source).min_DCT_v_scaled_size;
        }
        set_defaults(target)?;
        set_colorspace(target, (*source).jpeg_color_space)?;
        (*target).data_precision = (*source).data_precision;
        (*target).CCIR601_sampling = (*source).CCIR601_sampling;
        for (slot, table) in (*source).quant_tbl_ptrs.into_iter().enumerate() {
            if !table.is_null() {
                store_table(
                    target,
                    &raw mut (*target).quant_tbl_ptrs[slot],
                    (*table).quantval.into(),
                )?;
            }
        }
        copy_components(source, target)?;
        if (*source).saw_JFIF_marker != FALSE {
            // Any other major version is a writer's mistake, which is not passed on.
            if (*source).JFIF_major_version == 1 {
                (*target).JFIF_minor_version = (*source).JFIF_minor_version;
            }
            (*target).density_unit = (*source).density_unit;
            ((*target).X_density, (*target).Y_density) = ((*source).X_density, (*source).Y_density);
        }
    }
    Ok(())
}

/// Chooses the default for every parameter: baseline JPEG at quality 75. Set `in_color_space`
/// first, and `input_components` and `data_precision` if they matter.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_defaults(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    let _ = unsafe { set_defaults(cinfo) };
}

/// Sets the file's colour space, and with it the components, their sampling and tables, and which
/// of the JFIF and Adobe markers is written.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_colorspace(
    cinfo: j_compress_ptr,
    colorspace: J_COLOR_SPACE,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { set_colorspace(cinfo, colorspace) };
}

/// Calls `jpeg_set_colorspace` with the usual choice for `in_color_space`.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_default_colorspace(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    let _ = unsafe { default_colorspace(cinfo) };
}

/// Makes the file progressive, with the usual scan script. Set the colour space first.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_simple_progression(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    let _ = unsafe { simple_progression(cinfo) };
}

/// Makes the file lossless, with a predictor from 1 to 7. `point_transform` low bits of each sample
/// are dropped. `jpeg_set_defaults` and `jpeg_simple_progression` undo this.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_enable_lossless(
    cinfo: j_compress_ptr,
    predictor_selection_value: c_int,
    point_transform: c_int,
) {
    let band = [predictor_selection_value, 0, 0, point_transform];
    // SAFETY: the caller's promise.
    unsafe {
        let Ok(private) = between_images(cinfo) else { return };
        (*private).lossless = true;
        [(*cinfo).Ss, (*cinfo).Se, (*cinfo).Ah, (*cinfo).Al] = band;
        if !(1..=7).contains(&predictor_selection_value)
            || !(0..(*cinfo).data_precision).contains(&point_transform)
        {
            fail(cinfo, JERR_BAD_PROGRESSION, &band);
        }
    }
}

/// Sets the defaults in `dstinfo`, then copies what `jpeg_write_coefficients` must keep for the
/// image to stay the same: size, colour space, sampling, quantisation tables and JFIF density.
///
/// # Safety
/// Both are live objects, and `srcinfo` has read a header.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_copy_critical_parameters(
    srcinfo: j_decompress_ptr,
    dstinfo: j_compress_ptr,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { copy_critical_parameters(srcinfo, dstinfo) };
}
