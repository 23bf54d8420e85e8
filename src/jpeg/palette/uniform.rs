//! One-pass quantisation: the palette is a grid of evenly spaced levels.

use bytemuck::Pod;

use super::diffusion::Diffusion;
use super::{Dither, PaletteError, Precision, narrow, widen};
use crate::buffer;

const MAX_COMPONENTS: usize = 4;
/// The side of the ordered dither's tile.
const TILE: usize = 16;

/// Maps pixels of 1 to 4 components to a fixed palette.
pub(crate) struct UniformQuantizer {
    precision: Precision,
    components: usize,
    levels: [usize; MAX_COMPONENTS],
    palette: Vec<[u16; MAX_COMPONENTS]>,
    /// For each sample value and component, the nearest level's share of the index.
    index_shares: Vec<[u16; MAX_COMPONENTS]>,
    dither: Dither,
    tile_row: usize,
    diffusion: Diffusion,
}

impl UniformQuantizer {
    /// A palette of at most `desired` colours. `favor_green` is for `JCS_RGB` alone, and hands
    /// spare levels to green, red and blue in that order; otherwise they go in component order.
    pub(crate) fn new(
        bits: u8,
        components: usize,
        desired: i32,
        favor_green: bool,
    ) -> Result<Self, PaletteError> {
        if !(1..=MAX_COMPONENTS).contains(&components) {
            return Err(PaletteError::TooManyComponents { maximum: MAX_COMPONENTS as i32 });
        }
        let precision = Precision::new(bits);
        let desired = precision.check_color_count(desired, 1 << components)?;
        let levels = share_levels(components, desired, favor_green && components == 3);

        let max = precision.max_sample() as usize;
        let mut palette = buffer::zeroed::<[u16; MAX_COMPONENTS]>(levels.iter().product())?;
        let mut index_shares = buffer::zeroed::<[u16; MAX_COMPONENTS]>(max + 1)?;
        for c in 0..components {
            let stride: usize = levels[c + 1..].iter().product();
            let steps = levels[c] - 1;
            for (index, color) in palette.iter_mut().enumerate() {
                color[c] = ((index / stride % levels[c] * max + steps / 2) / steps) as u16;
            }
            for (value, shares) in index_shares.iter_mut().enumerate() {
                // Level n takes the values up to its midpoint with the next, rounded to nearest:
                // 2 steps value <= (2 n + 1) max + steps.
                let level = (2 * steps * value).saturating_sub(max + steps).div_ceil(2 * max);
                shares[c] = (level * stride) as u16;
            }
        }
        Ok(Self {
            precision,
            components,
            levels,
            palette,
            index_shares,
            dither: Dither::None,
            tile_row: 0,
            diffusion: Diffusion::default(),
        })
    }

    /// The colours, with zeros for the components that do not exist.
    pub(crate) fn palette(&self) -> &[[u16; MAX_COMPONENTS]] {
        &self.palette
    }

    /// How many levels each component has.
    pub(crate) fn levels(&self) -> &[usize] {
        &self.levels[..self.components]
    }

    /// Begins a picture of `width` pixels.
    pub(crate) fn start_pass(&mut self, dither: Dither, width: usize) -> Result<(), PaletteError> {
        if dither == Dither::FloydSteinberg {
            self.diffusion = Diffusion::new(width.saturating_mul(self.components))?;
        }
        (self.dither, self.tile_row) = (dither, 0);
        Ok(())
    }

    /// Maps the next row of interleaved samples.
    pub(crate) fn map_row<T: Pod + Into<u16>>(&mut self, pixels: &[T], indices: &mut [T]) {
        match self.components {
            1 => self.map_pixels::<T, 1>(pixels, indices),
            2 => self.map_pixels::<T, 2>(pixels, indices),
            3 => self.map_pixels::<T, 3>(pixels, indices),
            _ => self.map_pixels::<T, 4>(pixels, indices),
        }
    }

    fn map_pixels<T: Pod + Into<u16>, const N: usize>(&mut self, pixels: &[T], indices: &mut [T]) {
        let max = self.precision.max_sample();
        let shift = |pixel: [i32; N], offset: [i32; N]| -> [i32; N] {
            std::array::from_fn(|c| (pixel[c] + offset[c]).clamp(0, max))
        };
        let shares = &self.index_shares[..];
        let index_of = |pixel: [i32; N]| (0..N).map(|c| shares[pixel[c] as usize][c]).sum::<u16>();

        if self.dither == Dither::FloydSteinberg {
            return self.diffusion.map_row(pixels, indices, |pixel, error| {
                let wanted = shift(pixel, error);
                let index = index_of(wanted);
                let color = self.palette[usize::from(index)];
                (index, std::array::from_fn(|c| wanted[c] - i32::from(color[c])))
            });
        }
        let offsets = if self.dither == Dither::Ordered { self.offsets() } else { [[0; N]; TILE] };
        for (x, (pixel, index)) in pixels.as_chunks::<N>().0.iter().zip(indices).enumerate() {
            *index = narrow(index_of(shift(widen(pixel), offsets[x % TILE])));
        }
        self.tile_row = (self.tile_row + 1) % TILE;
    }

    /// This row of the ordered dither: it spans one step between levels, centred on zero.
    fn offsets<const N: usize>(&self) -> [[i32; N]; TILE] {
        const CELLS: i32 = (TILE * TILE) as i32;
        std::array::from_fn(|x| {
            let span = (CELLS - 1 - 2 * bayer(x, self.tile_row)) * self.precision.max_sample();
            std::array::from_fn(|c| span / (2 * CELLS * (self.levels[c] as i32 - 1)))
        })
    }
}

/// The rank of a cell in Bayer's 16 by 16 matrix: the low bits of a position weigh most.
fn bayer(x: usize, y: usize) -> i32 {
    (0..4).fold(0, |rank, bit| 4 * rank + [[0, 3], [2, 1]][y >> bit & 1][x >> bit & 1])
}

/// Adds a level to each component in turn, while the grid fits in `desired` colours.
fn share_levels(components: usize, desired: usize, favor_green: bool) -> [usize; MAX_COMPONENTS] {
    let order = if favor_green { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
    let mut levels = [1; MAX_COMPONENTS];
    loop {
        let before = levels;
        for &c in &order[..components] {
            levels[c] += 1;
            if levels.iter().product::<usize>() > desired {
                levels[c] -= 1;
                break;
            }
        }
        if levels == before {
            return levels;
        }
    }
}
