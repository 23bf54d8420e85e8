//! The size and form of the output, from the client's parameters.

use std::ffi::c_int;

use super::state::View;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::translate;
use crate::jpeg::decode::{Geometry, OutputOptions, Packing, Upsampling};
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::Layout;
use crate::jpeg::{Error, PixelFormat};

impl jpeg_decompress_struct {
    /// The smallest scale, in eighths, that is at least the one asked for.
    fn eighths(&self) -> usize {
        let (wanted, whole) = (self.scale_num.wrapping_mul(8), self.scale_denom);
        (1..16).find(|&eighths| wanted <= whole.wrapping_mul(eighths)).unwrap_or(16) as usize
    }

    fn publish_channels(&mut self, components: c_int) {
        self.out_color_components = match translate::channels(self.out_color_space) {
            Some(channels) => channels as c_int,
            None if self.out_color_space == JCS_RGB565 => 3,
            None => components,
        };
        self.output_components =
            if self.quantize_colors != FALSE { 1 } else { self.out_color_components };
    }

    /// Works out the output of an image that only the client has described. It follows no pointer.
    fn publish_imagined_output(&mut self) {
        let eighths = self.eighths();
        let scaled =
            |side: JDIMENSION| (u64::from(side) * eighths as u64).div_ceil(8) as JDIMENSION;
        (self.output_width, self.output_height) =
            (scaled(self.image_width), scaled(self.image_height));
        self.set_min_scaled_size(eighths as c_int);
        self.publish_channels(self.num_components);
        self.rec_outbuf_height = 1;
    }
}

impl Decompressor {
    /// Runs `calculate` if there is a header. Skia and `tjSaveImage` ask without one, and Skia with
    /// a struct that it never created, so that is served from the public numbers alone.
    ///
    /// # Safety
    /// The struct is a decoder's. Its pointers may hold anything if it asks for no components.
    unsafe fn calculate_output(
        &mut self,
        calculate: impl FnOnce(&mut View) -> Result<(), Error>,
    ) -> Outcome<()> {
        // SAFETY: the struct is a decoder's, and no callback runs while the reference lasts.
        let info = unsafe { &mut *self.as_ptr::<jpeg_decompress_struct>() };
        if info.global_state == DSTATE_READY && (info.num_components == 0 || info.mem.is_null()) {
            info.publish_imagined_output();
            return Ok(());
        }
        self.attempt(|view| {
            // This changes only public fields, so it is served at any stage.
            view.info.require(view.info.global_state == DSTATE_READY)?;
            if view.picture.has_header {
                calculate(view)?
            } else {
                view.info.publish_imagined_output()
            }
            Ok(())
        })
    }
}

impl View<'_> {
    fn publish_size(&mut self) -> Result<Geometry, Error> {
        let (width, height) = (self.info.image_width, self.info.image_height);
        let frame = Frame { width, height, ..self.decoder.header.frame };
        frame.check()?;
        let geometry = Geometry::new(&frame, &Layout::new(&frame), self.info.eighths());
        (self.info.output_width, self.info.output_height) =
            (geometry.width as _, geometry.height as _);
        self.info.set_min_scaled_size(geometry.unit_size as c_int);
        Ok(geometry)
    }

    pub(super) fn publish_component_sizes(&mut self, geometry: &Geometry) {
        for (public, component) in self.shown.components.iter_mut().zip(&geometry.components) {
            public.set_scaled_size(component.unit_size as c_int);
            (public.downsampled_width, public.downsampled_height) =
                (component.width as _, component.height as _);
        }
    }

    /// Gives whether libjpeg would upsample and convert in one step.
    pub(super) fn publish_output(&mut self) -> Result<bool, Error> {
        let geometry = self.publish_size()?;
        self.publish_component_sizes(&geometry);
        let (info, frame) = (&mut **self.info, &self.decoder.header.frame);
        let components = frame.components();
        info.publish_channels(components.len() as c_int);
        let halved = matches!(components, [y, cb, cr] if y.across == 2 && y.down <= 2 && [cb.across, cb.down, cr.across, cr.down] == [1; 4]);
        let merged = halved
            && !frame.is_lossless()
            && (info.do_fancy_upsampling | info.CCIR601_sampling) == FALSE
            && info.jpeg_color_space == JCS_YCbCr
            && (info.out_color_space == JCS_RGB565
                || translate::pixel_format(info.out_color_space).rgb_order().is_some())
            && geometry.components[..3]
                .iter()
                .all(|component| component.unit_size == geometry.unit_size);
        info.rec_outbuf_height = if merged { components[0].down.into() } else { 1 };
        Ok(merged)
    }

    pub(super) fn output_options(&self) -> Result<OutputOptions, Error> {
        let info = &**self.info;
        let space = translate::color_space(info.jpeg_color_space);
        let (format, packing) = match (info.out_color_space, info.dither_mode) {
            (JCS_RGB565, JDITHER_NONE) => (PixelFormat::Rgb, Packing::Rgb565LowFirst),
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
            _ if self.adobe_upsampling => Upsampling::Adobe,
            FALSE => Upsampling::Plain,
            _ => Upsampling::Smooth,
        };
        Ok(OutputOptions {
            eighths: info.eighths(),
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
    // SAFETY: the type of `cinfo` says which struct it is.
    cinfo.enter(|object| unsafe { object.calculate_output(|view| view.publish_output().map(drop)) })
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
        view.shown.components.iter_mut().for_each(|component| component.set_scaled_size(size));
        Ok(())
    };
    // SAFETY: the type of `cinfo` says which struct it is.
    cinfo.enter(|object| unsafe { object.calculate_output(calculate) })
}
