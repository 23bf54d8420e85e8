//! For each cell of the grid, the palette entry nearest to its centre, or the first of equals.
//!
//! Answers are found when first asked for, a tile of 4 by 8 by 4 cells at a time. A client of libjpeg
//! can tell: if it changes its palette without saying so, just those tiles keep their answers.

use std::array::from_fn;

use super::grid::{Cell, CellTable, Grid, SIDES, entry};
use super::widen;
use crate::buffer::{OutOfMemory, Spares};

const TILE: [usize; 3] = [SIDES[0] / 8, SIDES[1] / 8, SIDES[2] / 8];
const TILE_CELLS: usize = TILE[0] * TILE[1] * TILE[2];

/// No palette is that long.
const UNKNOWN: u16 = u16::MAX;

pub(super) struct Nearest(Box<CellTable>);

impl Nearest {
    pub(super) fn new() -> Result<Self, OutOfMemory> {
        Spares::default().filled_box([[UNKNOWN; _]; _]).map(Self)
    }

    pub(super) fn forget(&mut self) {
        self.0.fill([[UNKNOWN; _]; _]);
    }

    #[inline(always)]
    pub(super) fn index(&mut self, grid: Grid, palette: &[[u16; 3]], cell: Cell) -> u16 {
        match *entry(&mut self.0, cell) {
            UNKNOWN => self.solve_tile(grid, palette, cell[0], cell[1], cell[2]),
            index => index,
        }
    }

    /// The cell comes in parts, which the caller's loop can leave in registers.
    #[cold]
    fn solve_tile(
        &mut self,
        grid: Grid,
        palette: &[[u16; 3]],
        x: usize,
        y: usize,
        z: usize,
    ) -> u16 {
        let corner = from_fn(|axis| [x, y, z][axis] / TILE[axis] * TILE[axis]);
        let mut answers = Tile { grid, corner }.nearest(palette).into_iter();
        for plane in &mut self.0[corner[0]..][..TILE[0]] {
            for line in &mut plane[corner[1]..][..TILE[1]] {
                line[corner[2]..][..TILE[2]].fill_with(|| answers.next().unwrap_or_default());
            }
        }
        *entry(&mut self.0, [x, y, z])
    }
}

struct Tile {
    grid: Grid,
    corner: Cell,
}

impl Tile {
    /// The share of `axis` in the squared distance from `color` to the cells `step` from the corner.
    #[inline(always)]
    fn share(&self, color: [i32; 3], axis: usize, step: usize) -> i32 {
        self.grid.squared(axis, color[axis] - self.grid.centre(axis, self.corner[axis] + step))
    }

    /// Whether `color` is further than `rival` from every cell. Along each axis the difference of
    /// their shares is linear, so it is least at one end (the filter of Kanungo and others, 2002).
    #[inline(always)]
    fn always_loses(&self, color: [i32; 3], rival: [i32; 3]) -> bool {
        let lag = |axis, step| self.share(color, axis, step) - self.share(rival, axis, step);
        (0..3).map(|axis| lag(axis, 0).min(lag(axis, TILE[axis] - 1))).sum::<i32>() > 0
    }

    /// The answers for its cells, with the last axis running fastest.
    fn nearest(&self, palette: &[[u16; 3]]) -> [u16; TILE_CELLS] {
        let colors = || palette.iter().map(widen);
        let from_middle = |color: &[i32; 3]| {
            (0..3).map(|axis| self.share(*color, axis, TILE[axis] / 2)).sum::<i32>()
        };
        let favourite = colors().min_by_key(from_middle).unwrap_or_default();
        let (mut least, mut winners) = ([i32::MAX; TILE_CELLS], [0; TILE_CELLS]);
        for (index, color) in (0..).zip(colors()) {
            if !self.always_loses(color, favourite) {
                let distances = self.distances(color);
                for ((least, winner), &distance) in
                    least.iter_mut().zip(&mut winners).zip(distances.as_flattened().as_flattened())
                {
                    *winner = if distance < *least { index } else { *winner };
                    *least = distance.min(*least);
                }
            }
        }
        winners
    }

    #[inline(always)]
    fn distances(&self, color: [i32; 3]) -> [[[i32; TILE[2]]; TILE[1]]; TILE[0]] {
        let middle: [i32; TILE[1]] = from_fn(|step| self.share(color, 1, step));
        let last: [i32; TILE[2]] = from_fn(|step| self.share(color, 2, step));
        from_fn(|step| {
            let first = self.share(color, 0, step);
            middle.map(|middle| last.map(|last| first + middle + last))
        })
    }
}
