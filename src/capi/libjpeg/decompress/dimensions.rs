//! The size and form of the output, from the client's parameters.

use std::ffi::c_int;

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::capi::libjpeg::translate;
use crate::jpeg::decode::{Geometry, OutputOptions, Packing, Upsampling};
use crate::jpeg::layout::Layout;
use crate::jpeg::{Error, PixelFormat};

impl Handle {
    pub(super) fn calc_output_dimensions(self) -> Outcome<()> {
        self.require(self.state() == DSTATE_READY)?;
        self.attempt(|view| view.calc_output_dimensions())
    }
}

impl View<'_> {
    /// The smallest scale, in eighths, that is at least the one asked for.
    fn eighths(&self) -> usize {
        let (wanted, whole) = (self.info.scale_num.wrapping_mul(8), self.info.scale_denom);
        (1..16).find(|&eighths| wanted <= whole.wrapping_mul(eighths)).unwrap_or(16) as usize
    }

    fn publish_size(&mut self) -> Result<Geometry, Error> {
        self.import_size();
        let frame = &self.decoder.header.frame;
        frame.check()?;
        let geometry = Geometry::new(frame, &Layout::new(frame), self.eighths());
        (self.info.output_width, self.info.output_height) =
            (geometry.width as _, geometry.height as _);
        self.info.set_min_scaled_size(geometry.unit_size as c_int);
        Ok(geometry)
    }

    pub(super) fn publish_component_sizes(&mut self, geometry: &Geometry) {
        for (public, component) in self.master.components.iter_mut().zip(&geometry.components) {
            public.set_scaled_size(component.unit_size as c_int);
            (public.downsampled_width, public.downsampled_height) =
                (component.width as _, component.height as _);
        }
    }

    fn calc_output_dimensions(&mut self) -> Result<(), Error> {
        let geometry = self.publish_size()?;
        self.publish_component_sizes(&geometry);
        let (info, components) = (&mut *self.info, self.decoder.header.frame.components());
        let is_565 = info.out_color_space == JCS_RGB565;
        info.out_color_components = translate::channels(info.out_color_space).unwrap_or(if is_565 {
            3
        } else {
            components.len()
        }) as c_int;
        info.output_components =
            if info.quantize_colors != FALSE { 1 } else { info.out_color_components };
        let halved = matches!(components, [y, cb, cr] if y.across == 2 && y.down <= 2 && [cb.across, cb.down, cr.across, cr.down] == [1; 4]);
        self.picture.merged = halved
            && (info.do_fancy_upsampling | info.CCIR601_sampling | self.master.lossless) == FALSE
            && info.jpeg_color_space == JCS_YCbCr
            && (is_565 || translate::pixel_format(info.out_color_space).rgb_order().is_some())
            && geometry.components[..3]
                .iter()
                .all(|component| component.unit_size == geometry.unit_size);
        info.rec_outbuf_height = if self.picture.merged { components[0].down.into() } else { 1 };
        Ok(())
    }

    pub(super) fn output_options(&self) -> Result<OutputOptions, Error> {
        let info = &*self.info;
        let space = translate::color_space(info.jpeg_color_space);
        let (format, packing) = match (info.out_color_space, info.dither_mode) {
            (JCS_RGB565, JDITHER_NONE) => (PixelFormat::Rgb, Packing::Rgb565),
            (JCS_RGB565, _) => (PixelFormat::Rgb, Packing::Rgb565Dithered),
            (other, _) => (translate::pixel_format(other), Packing::Samples),
        };
        let is_raw = info.raw_data_out != FALSE;
        let components = self.decoder.header.frame.component_count;
        if !is_raw && space.components().is_some_and(|count| count != components) {
            return Err(Error::ColorSpaceComponents { space, components });
        }
        if !is_raw
            && format == PixelFormat::Unconverted
            && info.out_color_space != info.jpeg_color_space
        {
            return Err(Error::Conversion { space, format });
        }
        let upsampling = match info.do_fancy_upsampling {
            _ if self.master.adobe_upsampling => Upsampling::Adobe,
            FALSE => Upsampling::Plain,
            _ => Upsampling::Smooth,
        };
        Ok(OutputOptions {
            eighths: self.eighths(),
            space,
            format: (!is_raw).then_some(format),
            packing,
            upsampling,
        })
    }
}

/// Works out `output_width`, `output_height`, `output_components` and their like from the current
/// parameters, ahead of `jpeg_start_decompress`.
///
/// # Safety
/// `cinfo` is a live object that has read a header.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_calc_output_dimensions(cinfo: j_decompress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), Handle::calc_output_dimensions) }
}

/// Works out only `output_width`, `output_height` and the scaled size of a block.
///
/// # Safety
/// `cinfo` is a live object that has read a header.
#[cfg(feature = "abi8")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_core_output_dimensions(cinfo: j_decompress_ptr) {
    let calculate = |view: &mut View| {
        let size = view.publish_size()?.unit_size as c_int;
        view.master.components.iter_mut().for_each(|component| component.set_scaled_size(size));
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.attempt(calculate)) }
}
