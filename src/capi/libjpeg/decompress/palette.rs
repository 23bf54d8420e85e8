//! Colour quantisation: which quantiser a pass uses, by the client's fields.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::quantizer::{ColorMap, MOST_COLORS, Mode, Quantizer};
use super::state::{Stage, View};
use crate::buffer::{Aligned, Boxed};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::rows::Rows;
use crate::jpeg::palette::{AdaptiveQuantizer, ChannelOrder, Dither, UniformQuantizer};

const MODE_CHANGE: Message = Message::plain(JERR_MODE_CHANGE);

impl Decompressor {
    /// Makes the quantisers, for an output whose size has just been published.
    pub(super) fn set_up_palette(&mut self) -> Outcome<()> {
        self.attempt(|view| view.make_quantizer())?
            .map_or(Ok(()), |made| self.trace(1, made.code, made.parameters()))
    }

    /// Runs the first of two passes, if there is one. False if the source suspends.
    pub(super) fn count_colors(&mut self) -> Outcome<bool> {
        let counting = |view: &mut View| {
            let quantizer = view.picture.quantizer.as_ref().filter(|it| it.is_counting())?;
            Some((quantizer.kept, view.picture.output.as_ref()?.geometry.height, quantizer.is_wide))
        };
        while let Some((kept, height, is_wide)) = self.with(counting)? {
            if kept >= height {
                let colors = self.attempt(|view| view.select_colors())?;
                self.trace(1, JTRC_QUANT_SELECTED, &[colors])?;
                self.attempt(|view| view.start_mapping().map(|()| view.announce_output_pass()))?;
                break;
            }
            self.progress(kept, height)?;
            if !if is_wide { self.prepare::<u16>() } else { self.prepare::<u8>() }? {
                return Ok(false);
            }
            self.with(|view| {
                if let (Some(quantizer), Some(output)) =
                    (&mut view.picture.quantizer, &mut view.picture.output)
                {
                    if is_wide {
                        quantizer.count_group::<u16>(output)
                    } else {
                        quantizer.count_group::<u8>(output)
                    }
                    view.info.output_scanline = quantizer.kept as JDIMENSION;
                }
            })?;
        }
        Ok(true)
    }
}

impl View<'_> {
    fn enable_quantizers(&mut self) {
        let info = &mut **self.info;
        let (wanted, adaptable) = (info.quantize_colors != FALSE, info.out_color_components == 3);
        if !wanted || info.buffered_image == FALSE || !adaptable {
            (info.enable_1pass_quant, info.enable_external_quant, info.enable_2pass_quant) =
                (FALSE, FALSE, FALSE);
        }
        match (wanted, adaptable) {
            (false, _) => {}
            (_, false) => (info.enable_1pass_quant, info.colormap) = (TRUE, null_mut()),
            _ if !info.colormap.is_null() => info.enable_external_quant = TRUE,
            _ if info.two_pass_quantize != FALSE => info.enable_2pass_quant = TRUE,
            _ => info.enable_1pass_quant = TRUE,
        }
    }

    /// Gives the trace message that describes a uniform map.
    fn make_quantizer(&mut self) -> Result<Option<Message>, Message> {
        // An attempt that failed may have left one, for other parameters.
        self.picture.quantizer = None;
        self.enable_quantizers();
        if self.info.quantize_colors == FALSE {
            return Ok(None);
        }
        let precision = self.output_precision()?;
        let has_pixels = self.info.raw_data_out == FALSE && self.info.out_color_space != JCS_RGB565;
        Message::plain(JERR_NOTIMPL).unless(has_pixels)?;
        Message::new(JERR_BAD_PRECISION, &[precision.into()])
            .unless(matches!(precision, 8 | 12))?;
        self.refuse_lossless()?;

        let (info, is_wide) = (&mut **self.info, precision > 8);
        let (channels, desired) =
            (info.out_color_components as usize, info.desired_number_of_colors);
        let two_pass = info.enable_2pass_quant != FALSE;
        let order =
            if info.out_color_space == JCS_EXT_BGR { ChannelOrder::Bgr } else { ChannelOrder::Rgb };
        // SAFETY: the map goes into `picture`, which is dropped before the image pool is freed.
        let mut new_map = || unsafe { ColorMap::new(self.private) };
        let (mut uniform, mut adaptive, mut fitted, mut made) = (None, None, None, None);
        if info.enable_1pass_quant != FALSE {
            let quantizer = UniformQuantizer::new(
                precision,
                channels,
                desired,
                info.out_color_space == JCS_RGB,
            )?;
            let (mut map, colors) = (new_map()?, quantizer.palette().len() as c_int);
            map.write(quantizer.palette(), is_wide);
            made = Some(match *quantizer.levels() {
                [a, b, c] => Message::new(JTRC_QUANT_3_NCOLORS, &[colors, a as _, b as _, c as _]),
                _ => Message::new(JTRC_QUANT_NCOLORS, &[colors]),
            });
            uniform = Some((quantizer, map));
        }
        if two_pass || info.enable_external_quant != FALSE {
            let quantizer = adaptive.insert(AdaptiveQuantizer::new(precision, order)?);
            if two_pass {
                let colors = quantizer.check_desired(desired)?;
                fitted = Some((new_map()?, colors));
            }
            if info.dither_mode != JDITHER_NONE {
                info.dither_mode = JDITHER_FS;
            }
        }
        let row_bytes = info.output_width as usize * channels * (1 + usize::from(is_wide));
        let kept_bytes =
            if two_pass { row_bytes.saturating_mul(info.output_height as usize) } else { 0 };
        self.private.charge(kept_bytes)?;
        let quantizer = Quantizer {
            mode: if adaptive.is_some() { Mode::Adaptive } else { Mode::Uniform },
            uniform,
            adaptive,
            fitted,
            is_wide,
            pixels: Aligned::with_capacity(kept_bytes.max(row_bytes))?,
            row_bytes,
            kept: 0,
            replayed: 0,
            group: info.max_v_samp_factor.max(1) as usize,
        };
        self.picture.quantizer = Some(Boxed::new(|| quantizer)?);
        Ok(made)
    }

    /// Picks the quantiser of the pass that is starting, from those that were enabled in time.
    pub(super) fn choose_palette(&mut self) -> Result<(), Message> {
        let (info, Some(quantizer)) = (&**self.info, &mut self.picture.quantizer) else {
            return MODE_CHANGE.unless(self.info.quantize_colors == FALSE);
        };
        quantizer.mode = match (info.colormap.is_null(), quantizer.mode) {
            (false, Mode::Uniform) => Mode::Uniform,
            (false, _) => Mode::Adaptive,
            _ if info.two_pass_quantize != FALSE && quantizer.fitted.is_some() => Mode::Counting,
            _ if quantizer.uniform.is_some() => Mode::Uniform,
            _ => return Err(MODE_CHANGE),
        };
        (quantizer.kept, quantizer.replayed) = (0, 0);
        self.start_mapping()
    }

    fn start_mapping(&mut self) -> Result<(), Message> {
        let (info, Some(quantizer)) = (&mut **self.info, self.picture.quantizer.as_deref_mut())
        else {
            return Ok(());
        };
        let width = self.picture.output.as_ref().map_or(0, |output| output.geometry.width);
        let dither = match info.dither_mode {
            JDITHER_NONE => Dither::None,
            JDITHER_ORDERED => Dither::Ordered,
            _ => Dither::FloydSteinberg,
        };
        if let (Mode::Uniform, Some((uniform, map))) = (quantizer.mode, &mut quantizer.uniform) {
            (info.colormap, info.actual_number_of_colors) =
                (map.rows, uniform.palette().len() as c_int);
            return Ok(uniform.start_pass(dither, width)?);
        }
        let Some(adaptive) = &mut quantizer.adaptive else { return Ok(()) };
        if dither != Dither::None {
            info.dither_mode = JDITHER_FS;
        }
        if quantizer.mode == Mode::Counting {
            adaptive.start_histogram();
            return Ok(());
        }
        let (map, colors) = (info.colormap, info.actual_number_of_colors);
        let len = colors.clamp(0, MOST_COLORS as c_int) as usize;
        // SAFETY: a client's map has three rows of `actual_number_of_colors` samples. The library's
        // have `MOST_COLORS`, of either size.
        let (narrow, wide) =
            unsafe { (Rows::<u8>::new(map, 3, len), Rows::<u16>::new(map.cast(), 3, len)) };
        if quantizer.is_wide {
            let rows = [wide.get(0, len)?, wide.get(1, len)?, wide.get(2, len)?];
            adaptive.set_palette(colors, |index| rows.map(|row| row[index]))?;
        } else {
            let rows = [narrow.get(0, len)?, narrow.get(1, len)?, narrow.get(2, len)?];
            adaptive.set_palette(colors, |index| rows.map(|row| row[index].into()))?;
        }
        Ok(adaptive.start_pass(dither, width)?)
    }

    /// Ends the first of two passes, and gives the number of colours.
    fn select_colors(&mut self) -> Result<c_int, Message> {
        let Some(Quantizer {
            adaptive: Some(adaptive),
            fitted: Some((map, most)),
            mode,
            is_wide,
            ..
        }) = self.picture.quantizer.as_deref_mut()
        else {
            return Err(MODE_CHANGE);
        };
        adaptive.select_palette(*most as c_int)?;
        map.write(adaptive.palette(), *is_wide);
        (self.info.colormap, self.info.actual_number_of_colors) =
            (map.rows, adaptive.palette().len() as c_int);
        *mode = Mode::Replaying;
        self.picture.passes_done = self.picture.passes_done.saturating_add(1);
        Ok(self.info.actual_number_of_colors)
    }

    fn take_new_colormap(&mut self) -> Option<()> {
        let info = &**self.info;
        let allowed = info.quantize_colors != FALSE
            && info.enable_external_quant != FALSE
            && !info.colormap.is_null();
        let palette = self.picture.quantizer.as_mut().filter(|_| allowed)?;
        palette.adaptive.as_mut()?.discard_inverse_map();
        palette.mode = Mode::Adaptive;
        Some(())
    }
}

/// Between passes of buffered-image mode, says that `colormap` is a new one of yours. It needs
/// `enable_external_quant`.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_new_colormap(cinfo: j_decompress_ptr) {
    cinfo.enter(|object| {
        object.attempt(|view| {
            view.require(&[Stage::BetweenPasses])?;
            view.take_new_colormap().ok_or(MODE_CHANGE)
        })
    })
}
