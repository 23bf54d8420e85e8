//! A few padded lines of one component's samples.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::buffer::{Aligned, OutOfMemory, Spares, recycle};
use crate::dsp::{ROW_PADDING, Sample};
use crate::jpeg::layout::Layout;

/// Room left of each line for copies of its first sample. It keeps the lines aligned.
const MARGIN: usize = 64;

pub(super) struct Lines {
    bytes: Aligned<u8>,
    /// The samples in a line, with those that fill its last block.
    pub(super) width: usize,
    pub(super) count: usize,
    pub(super) stride: usize,
}

recycle!(Lines: bytes);

impl Lines {
    pub(super) fn new<T: Sample>(
        width: usize,
        count: usize,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        // An odd number of cache lines keeps a column out of a single cache set.
        let stride = (MARGIN + width).next_multiple_of(64) | 64;
        // Conversion writes up to a multiple of 64. What runs further only reads, or fills the lines
        // from the top down, so each line's padding may be the next line.
        let bytes = spares.aligned((count * stride + ROW_PADDING) * size_of::<T>())?;
        Ok(Self { bytes, width, count, stride })
    }

    /// Each component's samples in a row of MCUs.
    pub(super) fn planes<T: Sample>(
        layout: &Layout,
        spares: &mut Spares,
    ) -> Result<Vec<Self>, OutOfMemory> {
        let (mut planes, side) = (spares.vector(layout.regions().len())?, layout.unit_side);
        for region in layout.regions() {
            planes.push(Self::new::<T>(region.units_wide * side, region.down * side, spares)?);
        }
        Ok(planes)
    }

    /// For a thread that is about to read what another has filled.
    pub(super) fn take_over(&mut self) {
        crate::workers::take_over(&mut self.bytes);
    }

    /// The samples from the start of line `y` on.
    #[inline]
    pub(super) fn line<T: Sample>(&self, y: usize) -> &[T] {
        self.line_from_left(y, 0)
    }

    /// The same, from `margin` samples earlier.
    #[inline]
    pub(super) fn line_from_left<T: Sample>(&self, y: usize, margin: usize) -> &[T] {
        cast_slice(self.bytes.tail((y * self.stride + MARGIN - margin) * size_of::<T>()))
    }

    #[inline]
    pub(super) fn line_mut<T: Sample>(&mut self, y: usize) -> &mut [T] {
        cast_slice_mut(self.bytes.tail_mut((y * self.stride + MARGIN) * size_of::<T>()))
    }

    /// Repeats the last of the `filled` samples of line `y` to its end, and both ends `margin` further.
    #[inline]
    pub(super) fn extend<T: Sample>(&mut self, y: usize, filled: usize, margin: usize) {
        if filled == self.width && margin == 0 {
            return;
        }
        let line: &mut [T] =
            &mut cast_slice_mut(&mut self.bytes)[y * self.stride + MARGIN - margin..];
        let (first, last) = (line[margin], line[margin + filled - 1]);
        line[..margin].fill(first);
        line[margin + filled..self.width + 2 * margin].fill(last);
    }

    /// Repeats the last of the `filled` lines to the bottom.
    pub(super) fn extend_down<T: Sample>(&mut self, filled: usize) {
        let length = self.stride * size_of::<T>();
        for y in filled..self.count {
            self.bytes.copy_within((y - 1) * length..y * length, y * length);
        }
    }
}
