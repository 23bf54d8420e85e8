//! Colour quantisation: which quantiser a pass uses, and its map as the client sees it.

use std::ffi::c_int;
use std::ptr::null_mut;

use bytemuck::cast_slice_mut;

use super::{Handle, View};
use crate::buffer::{Aligned, Boxed};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::capi::libjpeg::memory::{self, Shortage};
use crate::dsp::Sample;
use crate::jpeg::decode::Output;
use crate::jpeg::palette::{
    AdaptiveQuantizer, ChannelOrder, Dither, PaletteError, UniformQuantizer,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Uniform,
    /// With a map that is already there.
    Adaptive,
    /// The first of two passes, which keeps the pixels.
    Counting,
    /// The second, from the pixels kept.
    Replaying,
}

/// A colour map in the image pool, a row for each channel.
#[derive(Clone, Copy)]
struct Map {
    rows: JSAMPARRAY,
    colors: usize,
}

pub(super) struct Palette {
    uniform: Option<UniformQuantizer>,
    adaptive: Option<AdaptiveQuantizer>,
    uniform_map: Map,
    adaptive_map: Map,
    mode: Mode,
    is_wide: bool,
    /// The picture, for two passes; otherwise one row.
    pixels: Aligned<u8>,
    row_bytes: usize,
    /// Rows kept, and rows replayed.
    kept: usize,
    replayed: usize,
    group: usize,
}

impl Palette {
    pub(super) fn is_counting(&self) -> bool {
        self.mode == Mode::Counting
    }

    /// In the second of two passes, how many rows a call gives.
    #[inline]
    pub(super) fn stored_rows_ready(&self) -> Option<usize> {
        (self.mode == Mode::Replaying)
            .then(|| (self.kept - self.replayed).min(self.group - self.replayed % self.group))
    }

    fn row<T: Sample>(pixels: &mut Aligned<u8>, row_bytes: usize, y: usize) -> &mut [T] {
        pixels.grow((y + 1) * row_bytes);
        cast_slice_mut(&mut pixels[y * row_bytes..][..row_bytes])
    }

    pub(super) fn write_row<T: Sample>(&mut self, output: &mut Output, indices: &mut [T]) {
        let pixels = Self::row::<T>(&mut self.pixels, self.row_bytes, self.replayed);
        match self.mode {
            Mode::Replaying => self.replayed += 1,
            _ => output.write_row(pixels),
        }
        match (self.mode, &mut self.uniform, &mut self.adaptive) {
            (Mode::Uniform, Some(uniform), _) => uniform.map_row(pixels, indices),
            (_, _, Some(adaptive)) => adaptive.map_row(pixels, indices),
            _ => {}
        }
    }

    /// Keeps and counts the ready rows of one group.
    fn count_group<T: Sample>(&mut self, output: &mut Output) {
        for _ in 0..output.group_ready() {
            let pixels = Self::row::<T>(&mut self.pixels, self.row_bytes, self.kept);
            output.write_row(pixels);
            if let Some(adaptive) = &mut self.adaptive {
                adaptive.count_row(&pixels[..3 * output.geometry.width]);
            }
            self.kept += 1;
        }
    }

    /// Writes `colors` to `map`, which has a row with room for them for each of their `channels`.
    unsafe fn export<const N: usize>(&self, map: Map, channels: usize, colors: &[[u16; N]]) {
        for channel in 0..channels {
            for (index, color) in colors.iter().take(map.colors).enumerate() {
                // SAFETY: the caller's promise; the rows hold samples of the image's width.
                unsafe {
                    let row = *map.rows.add(channel);
                    if self.is_wide {
                        row.cast::<u16>().add(index).write(color[channel])
                    } else {
                        row.add(index).write(color[channel] as u8)
                    }
                }
            }
        }
    }
}

impl Handle {
    fn attempt_palette<R>(
        self,
        work: impl FnOnce(&mut View) -> Result<R, PaletteError>,
    ) -> Outcome<R> {
        self.with(work)?.map_err(|error| match error {
            PaletteError::TooFewColors { minimum } => self.fail(JERR_QUANT_FEW_COLORS, &[minimum]),
            PaletteError::TooManyColors { maximum } => {
                self.fail(JERR_QUANT_MANY_COLORS, &[maximum])
            }
            PaletteError::TooManyComponents { maximum } => {
                self.fail(JERR_QUANT_COMPONENTS, &[maximum])
            }
            // SAFETY: the rule of the type.
            PaletteError::OutOfMemory(_) => unsafe {
                memory::out_of_memory(self.cinfo, Shortage::Large)
            },
        })
    }

    pub(super) fn set_up_palette(self) -> Outcome<()> {
        let (wanted, is_raw, is_565) = self.with(|view| {
            // An attempt that failed may have left one, for other parameters.
            view.picture.palette = None;
            view.enable_quantizers();
            (
                view.info.quantize_colors != FALSE,
                view.info.raw_data_out != FALSE,
                view.info.out_color_space == JCS_RGB565,
            )
        })?;
        if !wanted {
            return Ok(());
        }
        let precision = self.attempt(|view| view.output_precision())?;
        if is_raw || is_565 {
            return Err(self.fail(JERR_NOTIMPL, &[]));
        }
        if precision != 8 && precision != 12 {
            return Err(self.fail(JERR_BAD_PRECISION, &[precision.into()]));
        }
        self.refuse_lossless()?;
        let Sizes { levels, channels, uniform, adaptive, kept_bytes } =
            self.attempt_palette(|view| view.make_palette(precision))?;
        match (uniform, channels) {
            (0, _) => {}
            (_, 3) => self.trace(
                1,
                JTRC_QUANT_3_NCOLORS,
                &[uniform as c_int, levels[0], levels[1], levels[2]],
            )?,
            _ => self.trace(1, JTRC_QUANT_NCOLORS, &[uniform as c_int])?,
        }
        // Twice as long, for the client could change `data_precision`, which sizes the samples.
        let allocate = |colors: usize| {
            // SAFETY: the rule of the type.
            let rows = unsafe {
                callback::alloc_sarray(
                    self.cinfo,
                    JPOOL_IMAGE,
                    2 * colors as JDIMENSION,
                    channels as JDIMENSION,
                )
            }?;
            Ok(Map { rows, colors })
        };
        // SAFETY: the rule of the type.
        unsafe { memory::charge(self.cinfo, kept_bytes) }?;
        let maps = (allocate(uniform)?, allocate(adaptive)?);
        self.with(|view| {
            if let Some(palette) = &mut view.picture.palette {
                (palette.uniform_map, palette.adaptive_map) = maps;
                // SAFETY: the map was made for these colours.
                unsafe {
                    palette.export(
                        maps.0,
                        channels,
                        palette.uniform.as_ref().map_or(&[], |uniform| uniform.palette()),
                    )
                };
            }
        })
    }

    /// Picks the quantiser of the pass that is starting.
    pub(super) fn choose_palette(self) -> Outcome<()> {
        if !self.with(|view| view.choose_mode())? {
            return Err(self.fail(JERR_MODE_CHANGE, &[]));
        }
        self.attempt_palette(|view| view.start_mapping())
    }

    /// Runs the first of two passes, if there is one. False if the source suspends.
    pub(super) fn count_colors(self) -> Outcome<bool> {
        let counting = |view: &mut View| {
            view.picture
                .palette
                .as_ref()
                .filter(|palette| palette.is_counting())
                .map(|palette| (palette.kept, palette.is_wide))
        };
        while let Some((kept, is_wide)) = self.with(counting)? {
            let height = self.with(|view| {
                view.picture.output.as_ref().map_or(0, |output| output.geometry.height)
            })?;
            if kept >= height {
                let colors = self.attempt_palette(|view| view.select_colors())?;
                self.trace(1, JTRC_QUANT_SELECTED, &[colors])?;
                self.attempt_palette(|view| view.start_mapping())?;
                self.with(|view| view.announce_output_pass())?;
                break;
            }
            self.progress(kept as JDIMENSION, height as JDIMENSION)?;
            if !if is_wide { self.prepare::<u16>() } else { self.prepare::<u8>() }? {
                return Ok(false);
            }
            self.with(|view| {
                if let (Some(palette), Some(output)) =
                    (&mut view.picture.palette, &mut view.picture.output)
                {
                    if is_wide {
                        palette.count_group::<u16>(output)
                    } else {
                        palette.count_group::<u8>(output)
                    }
                    view.info.output_scanline = palette.kept as JDIMENSION;
                }
            })?;
        }
        Ok(true)
    }
}

/// What setting up the quantisers leaves for the object to do.
#[derive(Clone, Copy)]
struct Sizes {
    levels: [c_int; 3],
    channels: usize,
    /// The colours of each quantiser's map.
    uniform: usize,
    adaptive: usize,
    kept_bytes: usize,
}

impl View<'_> {
    fn enable_quantizers(&mut self) {
        let info = &mut *self.info;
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

    fn make_palette(&mut self, precision: u8) -> Result<Sizes, PaletteError> {
        let info = &mut *self.info;
        let (channels, desired, two_pass) = (
            info.out_color_components as usize,
            info.desired_number_of_colors,
            info.enable_2pass_quant != FALSE,
        );
        let order =
            if info.out_color_space == JCS_EXT_BGR { ChannelOrder::Bgr } else { ChannelOrder::Rgb };
        let make_uniform =
            || UniformQuantizer::new(precision, channels, desired, info.out_color_space == JCS_RGB);
        let uniform = (info.enable_1pass_quant != FALSE).then(make_uniform).transpose()?;
        let adaptive = (two_pass || info.enable_external_quant != FALSE)
            .then(|| AdaptiveQuantizer::new(precision, order))
            .transpose()?;
        let adaptive_colors = adaptive
            .as_ref()
            .filter(|_| two_pass)
            .map_or(Ok(0), |adaptive| adaptive.check_desired(desired))?;
        if adaptive.is_some() && info.dither_mode != JDITHER_NONE {
            info.dither_mode = JDITHER_FS;
        }
        let row_bytes = info.output_width as usize * channels * if precision > 8 { 2 } else { 1 };
        let kept_bytes =
            if two_pass { row_bytes.saturating_mul(info.output_height as usize) } else { 0 };
        let sizes = Sizes {
            levels: std::array::from_fn(|index| {
                uniform
                    .as_ref()
                    .and_then(|uniform| uniform.levels().get(index))
                    .map_or(0, |&count| count as c_int)
            }),
            channels,
            uniform: uniform.as_ref().map_or(0, |uniform| uniform.palette().len()),
            adaptive: adaptive_colors,
            kept_bytes,
        };
        let no_map = Map { rows: null_mut(), colors: 0 };
        let palette = Palette {
            mode: if adaptive.is_some() { Mode::Adaptive } else { Mode::Uniform },
            uniform,
            adaptive,
            uniform_map: no_map,
            adaptive_map: no_map,
            is_wide: precision > 8,
            pixels: Aligned::with_capacity(kept_bytes.max(row_bytes))?,
            row_bytes,
            kept: 0,
            replayed: 0,
            group: info.max_v_samp_factor.max(1) as usize,
        };
        self.picture.palette = Some(Boxed::new(|| palette)?);
        Ok(sizes)
    }

    /// False if the client asks for a quantiser that it did not enable in time.
    fn choose_mode(&mut self) -> bool {
        let (info, Some(palette)) = (&*self.info, &mut self.picture.palette) else {
            return self.info.quantize_colors == FALSE;
        };
        (palette.kept, palette.replayed) = (0, 0);
        palette.mode = match (info.colormap.is_null(), palette.mode) {
            (false, Mode::Uniform) => Mode::Uniform,
            (false, _) => Mode::Adaptive,
            _ if info.two_pass_quantize != FALSE && palette.adaptive_map.colors > 0 => {
                Mode::Counting
            }
            _ if palette.uniform.is_some() => Mode::Uniform,
            _ => return false,
        };
        true
    }

    fn start_mapping(&mut self) -> Result<(), PaletteError> {
        let (info, Some(palette)) = (&mut *self.info, self.picture.palette.as_deref_mut()) else {
            return Ok(());
        };
        let width = self.picture.output.as_ref().map_or(0, |output| output.geometry.width);
        let dither = match info.dither_mode {
            JDITHER_NONE => Dither::None,
            JDITHER_ORDERED => Dither::Ordered,
            _ => Dither::FloydSteinberg,
        };
        if let (Mode::Uniform, Some(uniform)) = (palette.mode, &mut palette.uniform) {
            (info.colormap, info.actual_number_of_colors) =
                (palette.uniform_map.rows, palette.uniform_map.colors as c_int);
            return uniform.start_pass(dither, width);
        }
        let Some(adaptive) = &mut palette.adaptive else { return Ok(()) };
        if dither != Dither::None {
            info.dither_mode = JDITHER_FS;
        }
        if palette.mode == Mode::Counting {
            adaptive.start_histogram();
            return Ok(());
        }
        let (map, is_wide) = (info.colormap, palette.is_wide);
        // The library's own maps have the size that it gave them, whatever the field says now.
        let own = [palette.uniform_map, palette.adaptive_map].into_iter().find(|it| it.rows == map);
        let room = if map.is_null() { 0 } else { own.map_or(c_int::MAX, |it| it.colors as c_int) };
        // SAFETY: a client's colour map has `actual_number_of_colors` entries in three rows.
        let entry = |channel: usize, index: usize| unsafe {
            let row = *map.add(channel);
            if is_wide { row.cast::<u16>().add(index).read() } else { row.add(index).read().into() }
        };
        adaptive.set_palette(info.actual_number_of_colors.min(room), |index| {
            [0, 1, 2].map(|channel| entry(channel, index))
        })?;
        adaptive.start_pass(dither, width)
    }

    /// Ends the first of two passes, and gives the number of colours.
    fn select_colors(&mut self) -> Result<c_int, PaletteError> {
        let Some(palette) = &mut self.picture.palette else { return Ok(0) };
        let map = palette.adaptive_map;
        palette
            .adaptive
            .as_mut()
            .map_or(Ok(()), |adaptive| adaptive.select_palette(map.colors as c_int))?;
        let colors = palette.adaptive.as_ref().map_or(&[][..], |adaptive| adaptive.palette());
        // SAFETY: the map was made for this many colours.
        unsafe { palette.export(map, 3, colors) };
        (self.info.colormap, self.info.actual_number_of_colors) = (map.rows, colors.len() as c_int);
        palette.mode = Mode::Replaying;
        self.picture.passes_done += 1;
        Ok(self.info.actual_number_of_colors)
    }

    fn take_new_colormap(&mut self) -> Option<()> {
        let info = &*self.info;
        let allowed = info.quantize_colors != FALSE
            && info.enable_external_quant != FALSE
            && !info.colormap.is_null();
        let palette = self.picture.palette.as_mut().filter(|_| allowed)?;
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
    let change = |handle: Handle| {
        handle.require(handle.state() == DSTATE_BUFIMAGE)?;
        handle
            .with(|view| view.take_new_colormap())?
            .ok_or_else(|| handle.fail(JERR_MODE_CHANGE, &[]))
    };
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), change) }
}
