//! Which colours a picture has, and how often.

use super::grid::{CellTable, Grid, SIDES, entry};
use crate::buffer::{self, OutOfMemory};

/// A cell of the grid that some pixels fall into.
#[derive(Clone, Copy)]
pub(super) struct Shade {
    pub(super) cell: [u8; 3],
    /// A larger number counts as 65,535.
    pub(super) pixels: u16,
}

pub(super) struct Histogram(Box<CellTable>);

impl Histogram {
    pub(super) fn new() -> Result<Self, OutOfMemory> {
        buffer::zeroed_box().map(Self)
    }

    pub(super) fn clear(&mut self) {
        bytemuck::fill_zeroes(&mut self.0[..]);
    }

    pub(super) fn add<T: Copy + Into<u16>>(&mut self, grid: Grid, pixels: &[[T; 3]]) {
        for pixel in pixels {
            let count = entry(&mut self.0, grid.cell_of_pixel(pixel));
            *count = count.saturating_add(1);
        }
    }

    /// A photograph has a few thousand, of the grid's 65,536 cells.
    pub(super) fn shades(&self) -> Result<Vec<Shade>, OutOfMemory> {
        let mut shades = Vec::new();
        let lines = self.0.as_flattened().iter().enumerate();
        for (index, line) in lines.filter(|(_, line)| **line != [0; _]) {
            let (first, second) = ((index / SIDES[1]) as u8, (index % SIDES[1]) as u8);
            let all = (0..)
                .zip(line)
                .map(|(third, &pixels)| Shade { cell: [first, second, third], pixels });
            buffer::reserve(&mut shades, line.len())?;
            shades.extend(all.filter(|shade| shade.pixels > 0));
        }
        Ok(shades)
    }
}
