//! The coarse grid of colours on which palettes are chosen and searched.
//!
//! It has 32 by 64 by 32 cells. A pixel counts as the centre of its cell, and a difference in green
//! weighs three, in red two and in blue one. These numbers are libjpeg's, and decide the result.

use std::array::from_fn;

use super::{Precision, widen};

/// The cells along each axis.
pub(super) const SIDES: [usize; 3] = [32, 64, 32];

/// A position in the grid.
pub(super) type Cell = [usize; 3];

/// A number for each cell.
pub(super) type CellTable = [[[u16; SIDES[2]]; SIDES[1]]; SIDES[0]];

#[inline(always)]
pub(super) fn entry(table: &mut CellTable, cell: Cell) -> &mut u16 {
    &mut table[cell[0] % SIDES[0]][cell[1] % SIDES[1]][cell[2] % SIDES[2]]
}

/// The order of a pixel's components, which decides how much each one weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChannelOrder {
    /// Also for the spaces that are not RGB.
    Rgb,
    /// `JCS_EXT_BGR`.
    Bgr,
}

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) precision: Precision,
    pub(super) weights: [i32; 3],
}

impl Grid {
    pub(super) fn new(precision: Precision, order: ChannelOrder) -> Self {
        Self { precision, weights: if order == ChannelOrder::Rgb { [2, 3, 1] } else { [1, 3, 2] } }
    }

    /// `color` must be within the precision's range.
    #[inline(always)]
    pub(super) fn cell_of(self, color: [i32; 3]) -> Cell {
        let surplus = self.precision.0 - 6;
        from_fn(|axis| (color[axis] >> surplus) as usize / (64 / SIDES[axis]))
    }

    #[inline(always)]
    pub(super) fn cell_of_pixel<T: Copy + Into<u16>>(self, pixel: &[T; 3]) -> Cell {
        self.cell_of(widen(pixel).map(|sample| sample.min(self.precision.max_sample())))
    }

    /// The sample value in the middle of the cells at `place` along `axis`.
    #[inline(always)]
    pub(super) fn centre(self, axis: usize, place: usize) -> i32 {
        (((2 * place + 1) << self.precision.0) / (2 * SIDES[axis])) as i32
    }

    /// What a difference along `axis` adds to the square of a distance.
    #[inline(always)]
    pub(super) fn squared(self, axis: usize, difference: i32) -> i32 {
        (difference * self.weights[axis]).pow(2)
    }
}
