//! The grid of colour cells on which two-pass quantisation counts and searches.

use super::Precision;

/// The bits of each component that select a cell. Green, in the middle, gets most.
const CELL_BITS: [u32; 3] = [5, 6, 5];
pub(super) const CELL_COUNT: usize = 1 << (CELL_BITS[0] + CELL_BITS[1] + CELL_BITS[2]);

/// A position in the grid.
pub(super) type Cell = [i32; 3];
/// A number for each cell.
pub(super) type CellTable = [u16; CELL_COUNT];

/// Where a cell is in a [`CellTable`].
pub(super) fn slot(cell: Cell) -> usize {
    ((cell[0] << CELL_BITS[1] | cell[1]) << CELL_BITS[2] | cell[2]) as usize % CELL_COUNT
}

/// A box of cells, with both corners included.
#[derive(Clone, Copy)]
pub(super) struct Region {
    pub(super) low: Cell,
    pub(super) high: Cell,
}

impl Region {
    /// How many cells `around` returns.
    pub(super) const PART_CELLS: usize = CELL_COUNT / (8 * 8 * 8);

    pub(super) fn whole() -> Self {
        Self { low: [0; 3], high: CELL_BITS.map(|bits| (1 << bits) - 1) }
    }

    /// The part that holds `cell`, of the grid cut in eight along each axis.
    pub(super) fn around(cell: Cell) -> Self {
        let within = CELL_BITS.map(|bits| (1 << (bits - 3)) - 1);
        Self {
            low: std::array::from_fn(|c| cell[c] & !within[c]),
            high: std::array::from_fn(|c| cell[c] | within[c]),
        }
    }

    pub(super) fn cells(self) -> impl Iterator<Item = Cell> {
        let along = move |c: usize| self.low[c]..self.high[c] + 1;
        along(0).flat_map(move |a| along(1).flat_map(move |b| along(2).map(move |c| [a, b, c])))
    }
}

/// How cells relate to sample values, and how distance is measured between colours.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    shifts: [u32; 3],
    /// How much a difference in each component counts.
    pub(super) weights: [i32; 3],
}

impl Grid {
    pub(super) fn new(precision: Precision, weights: [i32; 3]) -> Self {
        Self { shifts: CELL_BITS.map(|bits| u32::from(precision.0) - bits), weights }
    }

    pub(super) fn cell_of(self, color: [i32; 3]) -> Cell {
        std::array::from_fn(|c| color[c] >> self.shifts[c])
    }

    pub(super) fn centre(self, cell: Cell) -> [i32; 3] {
        std::array::from_fn(|c| (2 * cell[c] + 1) << (self.shifts[c] - 1))
    }

    /// The weighted length of a region's sides.
    pub(super) fn sides(self, region: Region) -> [i32; 3] {
        let (low, high) = (self.centre(region.low), self.centre(region.high));
        std::array::from_fn(|c| (high[c] - low[c]) * self.weights[c])
    }

    /// The square of the weighted distance, given the difference in each component.
    pub(super) fn distance(self, difference: impl Fn(usize) -> i32) -> i32 {
        (0..3).map(|c| (difference(c) * self.weights[c]).pow(2)).sum()
    }
}
