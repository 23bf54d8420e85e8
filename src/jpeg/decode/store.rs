//! The coefficients, or lossless samples, of an image that comes in several scans.

use bytemuck::cast_slice;

use crate::buffer::{Aligned, Spares, recycle};
use crate::dsp::Block;
use crate::jpeg::Error;
use crate::jpeg::layout::Layout;

/// A store up to this size is zeroed row by row, which brings each into the cache as it is needed.
/// A larger one is left to the system, so that rows which no data reaches cost nothing.
const MOST_DENSE_BYTES: u64 = 1 << 25;

/// Rows one after the other, as [`Layout`] has them. They cost memory only once they are reached.
pub(crate) struct Store {
    values: Aligned<i16>,
    row_values: usize,
}

recycle!(Store: values);

impl Store {
    pub(super) fn new(
        layout: &Layout,
        rows: usize,
        memory_limit: u64,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let row_values = layout.row_values();
        let bytes = 2 * row_values as u64 * rows as u64;
        if rows > 1 && bytes > memory_limit {
            return Err(Error::MemoryLimit { bytes, limit: memory_limit });
        }
        let make = if bytes > MOST_DENSE_BYTES { Aligned::sparse } else { Aligned::with_capacity };
        let len = row_values.saturating_mul(rows);
        Ok(Self { values: spares.spare_aligned(len).map_or_else(|| make(len), Ok)?, row_values })
    }

    /// Makes the first `rows` rows exist, and gives all that do. They never move.
    pub(crate) fn reach(&mut self, rows: usize) -> &mut [i16] {
        self.values.grow(rows * self.row_values);
        &mut self.values
    }

    pub(super) fn row(&mut self, row: usize) -> &mut [i16] {
        let range = row * self.row_values..(row + 1) * self.row_values;
        &mut self.reach(row + 1)[range]
    }

    /// A line of blocks of one component, with its padding. Its row must have been reached.
    pub(super) fn blocks(&self, layout: &Layout, component: usize, line: usize) -> &[Block] {
        let region = &layout.regions()[component];
        let start = line / region.down * layout.row_units
            + region.offset
            + line % region.down * region.stride;
        cast_slice(&self.values[64 * start..][..64 * region.stride])
    }
}
