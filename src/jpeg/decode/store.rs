//! The coefficients, or lossless samples, of an image that comes in several scans.

use bytemuck::cast_slice;

use super::known_zeros::KnownZeros;
use crate::buffer::{Aligned, Spares, recycle};
use crate::dsp::Block;
use crate::jpeg::Error;
use crate::jpeg::frame::MAX_COMPONENTS;
use crate::jpeg::layout::Layout;
use crate::limits::exceeded;

/// A store up to this size is zeroed row by row, which brings each into the cache as it is needed.
/// A larger one is left to the system, so that rows which no data reaches cost nothing.
const MOST_DENSE_BYTES: u64 = 1 << 25;

/// The AC refinement scans of one component that the usual encoders never exceed. Up to here, reading
/// the blocks costs less than keeping [`KnownZeros`] would.
const USUAL_REFINEMENTS: u8 = 4;

/// Rows one after the other, as [`Layout`] has them. They cost memory only once they are reached.
pub(crate) struct Store {
    values: Aligned<i16>,
    row_values: usize,
    rows: usize,
    /// See [`KnownZeros`]. Empty until it is worth its memory.
    zeros: Vec<u64>,
    may_keep_zeros: bool,
    /// See [`Store::share`].
    pub(super) is_shared: bool,
    /// The AC refinement scans of each component so far.
    refinements: [u8; MAX_COMPONENTS],
    /// See [`Row::grey`]. Empty unless the image is lossless.
    grey: Vec<u16>,
}

/// A row that a scan writes to, with what is known of it. The writer keeps that true.
pub(super) struct Row<'a> {
    pub(super) values: &'a mut [i16],
    pub(super) zeros: KnownZeros<'a>,
    /// In a lossless image, a bit for each component whose samples here are all mid-grey.
    pub(super) grey: Option<&'a mut u16>,
}

recycle!(Store: values, zeros, grey);

impl Store {
    pub(super) fn new(
        layout: &Layout,
        rows: usize,
        memory_limit: u64,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let row_values = layout.row_values();
        let bytes = 2 * row_values as u64 * rows as u64;
        if let Some(limit) = exceeded(bytes, memory_limit).filter(|_| rows > 1) {
            return Err(Error::MemoryLimit { bytes, limit });
        }
        let make = if bytes > MOST_DENSE_BYTES { Aligned::sparse } else { Aligned::with_capacity };
        let len = row_values * rows;
        Ok(Self {
            values: spares.spare_aligned(len).map_or_else(|| make(len), Ok)?,
            row_values,
            rows,
            zeros: Vec::new(),
            may_keep_zeros: bytes + bytes / 16 <= memory_limit,
            is_shared: false,
            refinements: [0; _],
            grey: if layout.unit_side == 1 { spares.zeroed(rows)? } else { Vec::new() },
        })
    }

    /// Says that a scan which refines AC coefficients of `component` begins.
    pub(super) fn start_refinement(&mut self, component: usize, spares: &mut Spares) {
        let count = &mut self.refinements[component];
        *count = count.saturating_add(1);
        if *count > USUAL_REFINEMENTS && std::mem::take(&mut self.may_keep_zeros) {
            // Without the memory, decoding is only slower.
            self.zeros = spares.zeroed(self.row_values / 64 * self.rows).unwrap_or_default();
        }
    }

    /// Says that from now on, others than the scans may change the values.
    pub(super) fn share(&mut self) -> &mut Self {
        (self.zeros, self.may_keep_zeros, self.is_shared) = (Vec::new(), false, true);
        self
    }

    /// Makes the first `rows` rows exist, and gives all that do. They never move.
    pub(crate) fn reach(&mut self, rows: usize) -> &mut [i16] {
        self.values.grow(rows * self.row_values);
        &mut self.values
    }

    /// Gives away its `rows` rows. No scan may follow.
    pub(crate) fn take(&mut self, rows: usize) -> Aligned<i16> {
        self.reach(rows);
        std::mem::take(&mut self.values)
    }

    pub(super) fn row(&mut self, row: usize) -> &mut [i16] {
        let range = row * self.row_values..(row + 1) * self.row_values;
        &mut self.reach(row + 1)[range]
    }

    pub(super) fn row_to_write(&mut self, row: usize) -> Row<'_> {
        self.reach(row + 1);
        let blocks = self.row_values / 64;
        let zeros = self.zeros.get_mut(row * blocks..(row + 1) * blocks);
        Row {
            values: &mut self.values[row * self.row_values..][..self.row_values],
            zeros: zeros.map_or_else(KnownZeros::none, KnownZeros),
            grey: self.grey.get_mut(row),
        }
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
