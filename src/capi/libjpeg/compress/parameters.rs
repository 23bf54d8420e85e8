//! Setting an encoder's parameters.

use std::ffi::c_int;
use std::ptr::null;

use bytemuck::Zeroable;

use super::state::{Script, State, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::capi::libjpeg::translate::standard_huffman_tables;
use crate::jpeg::script::default_progression;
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
pub(super) fn component_count(count: c_int) -> Result<usize, Message> {
    match usize::try_from(count) {
        Ok(count @ 1..=MAX_COMPONENTS) => Ok(count),
        _ => Err(Message::new(JERR_COMPONENT_COUNT, &[count, MAX_COMPONENTS as c_int])),
    }
}

impl Compressor {
    /// Makes the component array on first use, with room for any image.
    fn provide_components(&mut self) -> Outcome<()> {
        if self.between_images(|view| Ok(view.info.comp_info.is_null()))? {
            let array =
                self.allocate(JPOOL_PERMANENT, [jpeg_component_info::zeroed(); MAX_COMPONENTS])?;
            self.with_fields(|info| info.comp_info = array.as_ptr().cast())?;
        }
        Ok(())
    }

    /// Sets the file's colour space and its components.
    pub(super) fn set_colorspace(&mut self, space: J_COLOR_SPACE) -> Outcome<()> {
        self.provide_components()?;
        self.between_images(|view| {
            let (info, presets) = (&mut *view.info, presets(space));
            info.jpeg_color_space = space;
            info.write_JFIF_header = matches!(space, JCS_GRAYSCALE | JCS_YCbCr).into();
            info.write_Adobe_marker = matches!(space, JCS_RGB | JCS_CMYK | JCS_YCCK).into();
            info.num_components = match presets {
                Some(presets) => presets.len() as c_int,
                None if space == JCS_UNKNOWN => info.input_components,
                None => return Err(Message::plain(JERR_BAD_J_COLORSPACE)),
            };
            component_count(info.num_components)?;
            for (index, component) in info.components().iter_mut().enumerate() {
                let (id, sampling, slot) =
                    presets.map_or((index as u8, 1, 0), |known| known[index]);
                component.component_id = id.into();
                (component.h_samp_factor, component.v_samp_factor) = (sampling, sampling);
                (component.quant_tbl_no, component.dc_tbl_no, component.ac_tbl_no) =
                    (slot, slot, slot);
            }
            Ok(())
        })
    }

    /// Sets the colour space that suits the input.
    pub(super) fn default_colorspace(&mut self) -> Outcome<()> {
        let space = self.between_images(|view| match view.info.in_color_space {
            JCS_RGB | JCS_EXT_RGB..=JCS_EXT_ARGB if view.own.lossless => Ok(JCS_RGB),
            JCS_RGB | JCS_EXT_RGB..=JCS_EXT_ARGB => Ok(JCS_YCbCr),
            same @ (JCS_UNKNOWN | JCS_GRAYSCALE | JCS_YCbCr | JCS_CMYK | JCS_YCCK) => Ok(same),
            _ => Err(Message::plain(JERR_BAD_IN_COLORSPACE)),
        })?;
        self.set_colorspace(space)
    }

    pub(super) fn set_defaults(&mut self) -> Outcome<()> {
        self.provide_components()?;
        self.store_standard_quant([quality_percentage(DEFAULT_QUALITY); 2], TRUE)?;
        standard_huffman_tables()
            .try_for_each(|(slot, table)| self.store_huffman_table(slot, table))?;
        self.between_images(|view| {
            view.own.lossless = false;
            let c = &mut **view.info;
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
            Ok(())
        })?;
        self.default_colorspace()
    }
}

impl View<'_, State> {
    /// Shows the client the core's usual progression, as an array that it may edit.
    fn publish_progression(&mut self) -> Result<(), Message> {
        let components = component_count(self.info.num_components)? as u8;
        let scans = default_progression(components, self.info.jpeg_color_space == JCS_YCbCr);
        let mut script = match self.own.script {
            Some(script) => script,
            None => *self
                .own
                .script
                .insert(self.private.keep(JPOOL_PERMANENT, 1, |_| Script::zeroed())?),
        };
        // SAFETY: the array is in the permanent pool, which outlasts the codec.
        let entries = unsafe { script.as_mut() };
        *entries = Script::zeroed();
        let info = &mut **self.info;
        info.num_scans =
            entries.iter_mut().zip(scans).map(|(entry, scan)| *entry = scan.into()).count() as _;
        (info.script_space_size, info.script_space) = (entries.len() as _, script.as_ptr().cast());
        info.scan_info = info.script_space;
        Ok(())
    }
}

/// Chooses the default for every parameter: baseline JPEG at quality 75. Set `in_color_space`
/// first, and `input_components` and `data_precision` if they matter.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_defaults(cinfo: j_compress_ptr) {
    cinfo.enter(Compressor::set_defaults)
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
    cinfo.enter(|object| object.set_colorspace(colorspace))
}

/// Calls `jpeg_set_colorspace` with the usual choice for `in_color_space`.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_default_colorspace(cinfo: j_compress_ptr) {
    cinfo.enter(Compressor::default_colorspace)
}

/// Makes the file progressive, with the usual scan script. Set the colour space first.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_simple_progression(cinfo: j_compress_ptr) {
    cinfo.enter(|object| {
        // RGB is kept as it is only while the file is to be lossless.
        if object.between_images(|view| Ok(std::mem::take(&mut view.own.lossless)))? {
            object.default_colorspace()?;
        }
        object.between_images(|view| view.publish_progression())
    })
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
    cinfo.enter(|object| {
        object.between_images(|view| {
            let info = &mut **view.info;
            view.own.lossless = true;
            [info.Ss, info.Se, info.Ah, info.Al] = band;
            let is_possible =
                (1..=7).contains(&info.Ss) && (0..info.data_precision).contains(&info.Al);
            Message::new(JERR_BAD_PROGRESSION, &band).unless(is_possible)
        })
    })
}
