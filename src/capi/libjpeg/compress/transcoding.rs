//! Setting an encoder up for a decoder's coefficients.
//!
//! The coefficients mean the same picture only with the same frame and the same steps. Those are
//! read and checked whole, as a value, before the encoder is touched.

use std::ffi::c_int;

use super::parameters::component_count;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::decompress;
use crate::capi::libjpeg::fields::Fields;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::jpeg::tables::QuantTable;

/// What a file must share with the one that its coefficients came from.
#[derive(Clone, Copy)]
struct Heritage {
    size: [JDIMENSION; 2],
    space: J_COLOR_SPACE,
    precision: c_int,
    is_cosited: boolean,
    component_count: c_int,
    /// Of each component: its identifier, its two sampling factors and the slot of its steps.
    components: [[c_int; 4]; MAX_COMPONENTS],
    steps: [Option<QuantTable>; NUM_QUANT_TBLS],
    /// The unit and the two densities of a JFIF segment.
    density: Option<(UINT8, UINT16, UINT16)>,
    /// Only 1.x is passed on; any other version is a writer's mistake.
    jfif_minor_version: Option<UINT8>,
    /// The size of the output, and of its smallest block.
    #[cfg(feature = "abi8")]
    scaled: ([JDIMENSION; 2], [c_int; 2]),
}

impl Heritage {
    fn of(from: &mut Fields<jpeg_decompress_struct>) -> Result<Self, Message> {
        component_count(from.num_components)?;
        let steps: [_; NUM_QUANT_TBLS] =
            std::array::from_fn(|slot| from.quant_table(slot).map(|table| table.quantval));
        let mut components = [[0; 4]; MAX_COMPONENTS];
        for (kept, it) in components.iter_mut().zip(from.components()) {
            *kept = [it.component_id, it.h_samp_factor, it.v_samp_factor, it.quant_tbl_no];
            // SAFETY: a live object's pointers are null or valid, its components' too.
            let used = unsafe { it.quant_table.as_ref() }.map(|table| &table.quantval);
            let fault = match steps.get(it.quant_tbl_no as usize) {
                None | Some(None) => JERR_NO_QUANT_TABLE,
                // A later scan has reused the slot, and a file that we write fills each only once.
                Some(Some(now)) if used.is_some_and(|used| used != now) => {
                    JERR_MISMATCHED_QUANT_TABLE
                }
                _ => continue,
            };
            return Err(Message::new(fault, &[it.quant_tbl_no]));
        }
        let is_jfif = from.saw_JFIF_marker != FALSE;
        Ok(Self {
            size: [from.image_width, from.image_height],
            space: from.jpeg_color_space,
            precision: from.data_precision,
            is_cosited: from.CCIR601_sampling,
            component_count: from.num_components,
            components,
            steps,
            density: is_jfif.then_some((from.density_unit, from.X_density, from.Y_density)),
            jfif_minor_version: (is_jfif && from.JFIF_major_version == 1)
                .then_some(from.JFIF_minor_version),
            #[cfg(feature = "abi8")]
            scaled: (
                [from.output_width, from.output_height],
                [from.min_DCT_h_scaled_size, from.min_DCT_v_scaled_size],
            ),
        })
    }

    /// The fields that the defaults depend on.
    fn describe_input(&self, to: &mut jpeg_compress_struct) {
        [to.image_width, to.image_height] = self.size;
        (to.in_color_space, to.input_components) = (self.space, self.component_count);
    }

    fn override_defaults(&self, to: &mut Fields<jpeg_compress_struct>) {
        (to.data_precision, to.CCIR601_sampling) = (self.precision, self.is_cosited);
        to.num_components = self.component_count;
        for (it, kept) in to.components().iter_mut().zip(self.components) {
            [it.component_id, it.h_samp_factor, it.v_samp_factor, it.quant_tbl_no] = kept;
        }
        if let Some(density) = self.density {
            (to.density_unit, to.X_density, to.Y_density) = density;
        }
        to.JFIF_minor_version = self.jfif_minor_version.unwrap_or(to.JFIF_minor_version);
        #[cfg(feature = "abi8")]
        {
            (
                [to.jpeg_width, to.jpeg_height],
                [to.min_DCT_h_scaled_size, to.min_DCT_v_scaled_size],
            ) = self.scaled;
        }
    }
}

impl Compressor {
    fn inherit(&mut self, heritage: &Heritage) -> Outcome<()> {
        self.with_fields(|info| heritage.describe_input(info))?;
        self.set_defaults()?;
        self.set_colorspace(heritage.space)?;
        self.with_fields(|info| heritage.override_defaults(info))?;
        let mut tables =
            (0..).zip(&heritage.steps).filter_map(|(slot, steps)| Some((slot, steps.as_ref()?)));
        tables.try_for_each(|(slot, steps)| self.store_quant_table(slot, steps))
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
    dstinfo.enter(|target| {
        target.between_images(|_| Ok(()))?;
        // Faults of the source go to the target's error manager, as in libjpeg.
        let read =
            target.given(srcinfo.open())?.try_parts(|info, state: &mut decompress::State, _| {
                let Some(frame) = state.frame().filter(|_| !info.comp_info.is_null()) else {
                    return Ok(None);
                };
                Message::plain(JERR_NOTIMPL).unless(!frame.is_lossless())?;
                Heritage::of(info).map(Some)
            });
        match read {
            Some(Ok(Some(heritage))) => target.inherit(&heritage),
            Some(Err(fault)) => Err(target.fail(fault)),
            _ => Err(target.bad_state()),
        }
    })
}
