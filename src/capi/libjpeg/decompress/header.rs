//! Reading up to the first scan, and the defaults that follow from it.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::translate;
use crate::jpeg::ColorSpace;
use crate::jpeg::decode::Doubt;
use crate::jpeg::frame::JfifFields;
use crate::jpeg::layout::Layout;

impl Decompressor {
    pub(super) fn consume_input(&mut self) -> Outcome<c_int> {
        match self.stage()? {
            Stage::Start => {
                self.reset_error_mgr()?;
                self.attempt(|view| view.start_stream())?;
                self.init_source()?;
                self.set_stage(Stage::InHeader)?;
                self.consume_header()
            }
            Stage::InHeader => self.consume_header(),
            Stage::Ready => Ok(JPEG_REACHED_SOS),
            Stage::ReadingCoefficients => Err(self.bad_state()),
            _ => self.consume(),
        }
    }

    fn consume_header(&mut self) -> Outcome<c_int> {
        let reached = self.consume()?;
        if reached == JPEG_REACHED_SOS {
            self.choose_defaults()?;
        }
        Ok(reached)
    }

    fn choose_defaults(&mut self) -> Outcome<()> {
        let (space, doubt) = self.with(|view| view.guess_color_space())?;
        match doubt {
            Doubt::None => {}
            Doubt::UnknownIds(ids) => self.trace(1, JTRC_UNKNOWN_IDS, &ids.map(c_int::from))?,
            Doubt::Warning(warning) => self.warn(warning)?,
        }
        self.with(|view| {
            view.publish_layout();
            view.set_defaults(space);
            view.picture.has_header = true;
            view.set_stage(Stage::Ready);
        })
    }

    fn read_header(&mut self, require_image: bool) -> Outcome<c_int> {
        self.require(&[Stage::Start, Stage::InHeader])?;
        match self.consume_input()? {
            JPEG_REACHED_SOS => Ok(JPEG_HEADER_OK),
            JPEG_REACHED_EOI if require_image => Err(self.fail(Message::plain(JERR_NO_IMAGE))),
            JPEG_REACHED_EOI => {
                self.abort();
                Ok(JPEG_HEADER_TABLES_ONLY)
            }
            _ => Ok(JPEG_SUSPENDED),
        }
    }
}

impl View<'_> {
    /// A client's own marker processors may have set the fields that the guess rests on.
    fn guess_color_space(&mut self) -> (ColorSpace, Doubt) {
        let (info, header) = (&**self.info, &mut self.decoder.header);
        let (version, density) =
            ([info.JFIF_major_version, info.JFIF_minor_version], [info.X_density, info.Y_density]);
        header.jfif = (info.saw_JFIF_marker != FALSE).then_some(JfifFields {
            version,
            unit: info.density_unit,
            density,
        });
        header.adobe_transform = (info.saw_Adobe_marker != FALSE).then_some(info.Adobe_transform);
        header.guess_color_space()
    }

    pub(super) fn publish_layout(&mut self) {
        let (info, frame) = (&mut **self.info, &self.decoder.header.frame);
        let layout = Layout::new(frame);
        (info.max_h_samp_factor, info.max_v_samp_factor) =
            (layout.across as c_int, layout.down as c_int);
        info.total_iMCU_rows = layout.rows as JDIMENSION;
        info.set_min_scaled_size(layout.unit_side as c_int);
        #[cfg(feature = "abi8")]
        {
            (info.block_size, info.lim_Se) = (layout.unit_side as c_int, DCTSIZE2 as c_int - 1);
            info.natural_order = crate::capi::libjpeg::helpers::jpeg_natural_order.as_ptr();
        }
        translate::describe_components(&mut self.shown.components, frame, &layout);
    }

    fn set_defaults(&mut self, space: ColorSpace) {
        let info = &mut **self.info;
        info.jpeg_color_space = translate::color_space_code(space);
        info.out_color_space = match space {
            ColorSpace::YCbCr => JCS_RGB,
            ColorSpace::Ycck => JCS_CMYK,
            _ => info.jpeg_color_space,
        };
        (info.scale_num, info.scale_denom, info.output_gamma) = (1, 1, 1.0);
        (info.buffered_image, info.raw_data_out, info.dct_method) = (FALSE, FALSE, JDCT_ISLOW);
        (info.do_fancy_upsampling, info.do_block_smoothing) = (TRUE, TRUE);
        (info.quantize_colors, info.two_pass_quantize, info.dither_mode) =
            (FALSE, TRUE, JDITHER_FS);
        (info.desired_number_of_colors, info.colormap) = (256, null_mut());
        (info.enable_1pass_quant, info.enable_external_quant, info.enable_2pass_quant) =
            (FALSE, FALSE, FALSE);
    }
}

/// Reads up to the first scan, describes the image in `cinfo` and sets the default parameters.
/// Returns `JPEG_HEADER_OK`, `JPEG_SUSPENDED`, or `JPEG_HEADER_TABLES_ONLY` for a stream without
/// an image, which is an error if `require_image` is set.
///
/// # Safety
/// `cinfo` is a live object with a source.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_header(
    cinfo: j_decompress_ptr,
    require_image: boolean,
) -> c_int {
    cinfo.enter(|object| object.read_header(require_image != FALSE))
}

/// Reads ahead of the output: headers, or one row of MCUs. Returns `JPEG_REACHED_SOS`,
/// `JPEG_REACHED_EOI`, `JPEG_ROW_COMPLETED`, `JPEG_SCAN_COMPLETED` or `JPEG_SUSPENDED`.
///
/// # Safety
/// `cinfo` is a live object with a source.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_consume_input(cinfo: j_decompress_ptr) -> c_int {
    cinfo.enter(Decompressor::consume_input)
}

/// Whether the end of the image has been read.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_input_complete(cinfo: j_decompress_ptr) -> boolean {
    let ask = |view: &mut View| view.stage().map(|_| view.decoder.is_finished().into());
    cinfo.enter(|object| object.attempt(ask))
}

/// Whether the image, whose header has been read, comes in more than one scan.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_has_multiple_scans(cinfo: j_decompress_ptr) -> boolean {
    cinfo.enter(|object| {
        object.attempt(|view| {
            view.require_header()?;
            Ok(view.decoder.has_multiple_scans().into())
        })
    })
}
