//! Mapping pixels to a palette that is made for the picture, or given by the caller.

use std::array::from_fn;

use bytemuck::Pod;

use super::diffusion::Diffusion;
use super::grid::{ChannelOrder, Grid};
use super::histogram::Histogram;
use super::nearest::Nearest;
use super::{Dither, PaletteError, Precision, median_cut, narrow, widen};
use crate::buffer;

/// Maps pixels of three components to any palette.
///
/// Call `start_histogram`, `count_row` for each row and `select_palette`, or else `set_palette`;
/// then `start_pass`, and `map_row` for each row.
pub(crate) struct AdaptiveQuantizer {
    grid: Grid,
    histogram: Histogram,
    palette: Vec<[u16; 3]>,
    nearest: Nearest,
    /// None if the pass does not dither.
    diffusion: Option<Diffusion>,
}

impl AdaptiveQuantizer {
    pub(crate) fn new(bits: u8, order: ChannelOrder) -> Result<Self, PaletteError> {
        Ok(Self {
            grid: Grid::new(Precision::new(bits), order),
            histogram: Histogram::new()?,
            palette: Vec::new(),
            nearest: Nearest::new()?,
            diffusion: None,
        })
    }

    /// Whether `select_palette` takes this count. libjpeg refuses it before the first pass.
    pub(crate) fn check_desired(&self, desired: i32) -> Result<usize, PaletteError> {
        self.grid.precision.check_color_count(desired, 8)
    }

    /// Begins the pass that counts colours, for a palette that will replace the present one.
    pub(crate) fn start_histogram(&mut self) {
        self.histogram.clear();
        self.nearest.forget();
    }

    /// Counts a row of interleaved samples.
    pub(crate) fn count_row<T: Pod + Into<u16>>(&mut self, pixels: &[T]) {
        self.histogram.add(self.grid, pixels.as_chunks().0);
    }

    /// Ends the counting pass with a palette of at most `desired` colours.
    pub(crate) fn select_palette(&mut self, desired: i32) -> Result<(), PaletteError> {
        let desired = self.check_desired(desired)?;
        self.palette = median_cut::select(&mut self.histogram.shades()?, self.grid, desired)?;
        Ok(())
    }

    /// Takes the caller's palette of `count` colours. Colours that have been mapped before keep
    /// their indices until `discard_inverse_map`.
    pub(crate) fn set_palette(
        &mut self,
        count: i32,
        mut color: impl FnMut(usize) -> [u16; 3],
    ) -> Result<(), PaletteError> {
        let precision = self.grid.precision;
        self.palette = buffer::zeroed(precision.check_color_count(count, 1)?)?;
        for (index, entry) in self.palette.iter_mut().enumerate() {
            *entry = color(index).map(|sample| sample.min(precision.max_sample() as u16));
        }
        Ok(())
    }

    /// Makes the next pass search the palette afresh: `jpeg_new_colormap`.
    pub(crate) fn discard_inverse_map(&mut self) {
        self.nearest.forget();
    }

    pub(crate) fn palette(&self) -> &[[u16; 3]] {
        &self.palette
    }

    /// Begins mapping a picture of `width` pixels. Ordered dithering needs a regular palette, so
    /// it means Floyd-Steinberg here.
    pub(crate) fn start_pass(&mut self, dither: Dither, width: usize) -> Result<(), PaletteError> {
        self.grid.precision.check_color_count(self.palette.len() as i32, 1)?;
        let diffusion = (dither != Dither::None).then(|| Diffusion::new(width.saturating_mul(3)));
        self.diffusion = diffusion.transpose()?;
        Ok(())
    }

    /// Maps the next row of interleaved samples.
    pub(crate) fn map_row<T: Pod + Into<u16>>(&mut self, pixels: &[T], indices: &mut [T]) {
        let (grid, palette, nearest) = (self.grid, &self.palette[..], &mut self.nearest);
        let Some(diffusion) = &mut self.diffusion else {
            for (pixel, index) in pixels.as_chunks().0.iter().zip(indices) {
                *index = narrow(nearest.index(grid, palette, grid.cell_of_pixel(pixel)));
            }
            return;
        };
        let max = grid.precision.max_sample();
        diffusion.map_row(pixels, indices, |pixel: [i32; 3], error| {
            let wanted = from_fn(|c| (pixel[c] + soften(error[c], max)).clamp(0, max));
            let index = nearest.index(grid, palette, grid.cell_of(wanted));
            let shown = palette.get(usize::from(index)).map_or(wanted, widen);
            (index, from_fn(|c| wanted[c] - shown[c]))
        });
    }
}

/// Keeps a colour that the palette lacks from smearing: errors pass whole up to a sixteenth of
/// the range, then at half the slope, up to an eighth.
fn soften(error: i32, max_sample: i32) -> i32 {
    let knee = (max_sample + 1) / 16;
    let size = error.abs();
    error.signum() * size.min((size + knee) / 2).min(2 * knee)
}
