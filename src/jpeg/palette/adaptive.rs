//! Two-pass quantisation: a palette made for the picture, or given by the caller.

use std::array::from_fn;

use bytemuck::Pod;

use super::diffusion::Diffusion;
use super::histogram::{CellTable, Grid, Region, slot};
use super::{Dither, PaletteError, Precision, median_cut, narrow, widen};
use crate::buffer;

/// The order of a pixel's components, which decides how much each one weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChannelOrder {
    /// Also for the spaces that are not RGB.
    Rgb,
    /// `JCS_EXT_BGR`.
    Bgr,
}

/// Maps pixels of three components to any palette.
///
/// Call `start_histogram`, `count_row` for each row and `select_palette`, or else `set_palette`;
/// then `start_pass`, and `map_row` for each row.
pub(crate) struct AdaptiveQuantizer {
    precision: Precision,
    /// While counting, the pixels in each cell. While mapping, the inverse map: one more than the
    /// index of each cell's nearest colour, or zero until that is needed.
    cells: Box<CellTable>,
    inverse_map_is_stale: bool,
    grid: Grid,
    palette: Vec<[u16; 3]>,
    dithered: bool,
    diffusion: Diffusion,
}

impl AdaptiveQuantizer {
    pub(crate) fn new(bits: u8, order: ChannelOrder) -> Result<Self, PaletteError> {
        let precision = Precision::new(bits);
        let weights = match order {
            ChannelOrder::Rgb => [2, 3, 1],
            ChannelOrder::Bgr => [1, 3, 2],
        };
        Ok(Self {
            precision,
            cells: buffer::zeroed_box()?,
            inverse_map_is_stale: false,
            grid: Grid::new(precision, weights),
            palette: Vec::new(),
            dithered: false,
            diffusion: Diffusion::default(),
        })
    }

    /// Whether `select_palette` takes this count. libjpeg refuses it before the first pass.
    pub(crate) fn check_desired(&self, desired: i32) -> Result<usize, PaletteError> {
        self.precision.check_color_count(desired, 8)
    }

    /// Begins the pass that counts colours.
    pub(crate) fn start_histogram(&mut self) {
        self.cells.fill(0);
        self.inverse_map_is_stale = true;
    }

    /// Counts a row of interleaved samples.
    pub(crate) fn count_row<T: Pod + Into<u16>>(&mut self, pixels: &[T]) {
        let max = self.precision.max_sample();
        for pixel in pixels.as_chunks::<3>().0 {
            let cell = self.grid.cell_of(widen(pixel).map(|sample| sample.min(max)));
            self.cells[slot(cell)] = self.cells[slot(cell)].saturating_add(1);
        }
    }

    /// Ends the counting pass with a palette of at most `desired` colours.
    pub(crate) fn select_palette(&mut self, desired: i32) -> Result<(), PaletteError> {
        self.palette = median_cut::select(&self.cells, self.grid, self.check_desired(desired)?)?;
        self.inverse_map_is_stale = true;
        Ok(())
    }

    /// Takes the caller's palette of `count` colours. As in libjpeg, the cells that have been
    /// looked up keep their indices until `discard_inverse_map`.
    pub(crate) fn set_palette(
        &mut self,
        count: i32,
        mut color: impl FnMut(usize) -> [u16; 3],
    ) -> Result<(), PaletteError> {
        let count = self.precision.check_color_count(count, 1)?;
        let max = self.precision.max_sample() as u16;
        self.palette.clear();
        buffer::reserve(&mut self.palette, count)?;
        self.palette.extend((0..count).map(|index| color(index).map(|sample| sample.min(max))));
        Ok(())
    }

    /// Makes the next pass search the palette afresh: `jpeg_new_colormap`.
    pub(crate) fn discard_inverse_map(&mut self) {
        self.inverse_map_is_stale = true;
    }

    pub(crate) fn palette(&self) -> &[[u16; 3]] {
        &self.palette
    }

    /// Begins mapping a picture of `width` pixels. Ordered dithering needs a regular palette, so
    /// it means Floyd-Steinberg here.
    pub(crate) fn start_pass(&mut self, dither: Dither, width: usize) -> Result<(), PaletteError> {
        self.precision.check_color_count(self.palette.len() as i32, 1)?;
        if dither != Dither::None {
            self.diffusion.restart(width.saturating_mul(3))?;
        }
        self.dithered = dither != Dither::None;
        if std::mem::take(&mut self.inverse_map_is_stale) {
            self.cells.fill(0);
        }
        Ok(())
    }

    /// Maps the next row of interleaved samples.
    pub(crate) fn map_row<T: Pod + Into<u16>>(&mut self, pixels: &[T], indices: &mut [T]) {
        let Self { cells, palette, diffusion, .. } = self;
        let (grid, max) = (self.grid, self.precision.max_sample());
        let mut index_of = |color: [i32; 3]| {
            let cell = grid.cell_of(color);
            if cells[slot(cell)] == 0 {
                fill_inverse_map(cells, Region::around(cell), grid, palette);
            }
            cells[slot(cell)] - 1
        };
        if self.dithered {
            diffusion.map_row(pixels, indices, |pixel: [i32; 3], error| {
                let wanted = from_fn(|c| (pixel[c] + soften(error[c], max)).clamp(0, max));
                let index = index_of(wanted);
                let shown = palette.get(usize::from(index)).map_or(wanted, widen);
                (index, from_fn(|c| wanted[c] - shown[c]))
            });
        } else {
            for (pixel, index) in pixels.as_chunks::<3>().0.iter().zip(indices) {
                *index = narrow(index_of(widen(pixel).map(|sample| sample.min(max))));
            }
        }
    }
}

/// Keeps a colour that the palette lacks from smearing: errors pass whole up to a sixteenth of
/// the range, then at half the slope, up to an eighth.
fn soften(error: i32, max_sample: i32) -> i32 {
    let knee = (max_sample + 1) / 16;
    let size = error.abs();
    error.signum() * size.min((size + knee) / 2).min(2 * knee)
}

/// Gives each cell of `region` the colour nearest to its centre, the first of equals.
#[cold]
fn fill_inverse_map(cells: &mut CellTable, region: Region, grid: Grid, palette: &[[u16; 3]]) {
    let (low, high) = (grid.centre(region.low), grid.centre(region.high));
    let colors = || palette.iter().map(widen);
    // No cell is further than this from its nearest colour, which rules most colours out.
    let reach = colors().map(|at| grid.distance(|c| (at[c] - low[c]).max(high[c] - at[c]))).min();

    let mut nearest = [(i32::MAX, 0); Region::PART_CELLS];
    for (index, at) in (0..).zip(colors()) {
        if Some(grid.distance(|c| at[c] - at[c].clamp(low[c], high[c]))) <= reach {
            region.cells().enumerate().for_each(|(position, cell)| {
                let centre = grid.centre(cell);
                let candidate = (grid.distance(|c| at[c] - centre[c]), index);
                nearest[position] = nearest[position].min(candidate);
            });
        }
    }
    for (cell, (_, index)) in region.cells().zip(nearest) {
        cells[slot(cell)] = index + 1;
    }
}
