//! One component's samples for the current row of MCUs, and the last few of the row before.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::geometry::ComponentGeometry;
use crate::buffer::{Aligned, OutOfMemory, Spares, recycle};
use crate::dsp::idct::InverseDct;
use crate::dsp::{Block, ROW_PADDING, Sample, Tier};
use crate::jpeg::decode::entropy::Samples;

/// Room before the first line for the copy of its first sample. It keeps the lines aligned.
const MARGIN: usize = 64;
/// Room between lines for what a transform writes past its last block, and for both edges' copies.
const GAP: usize = 18;

pub(super) struct Plane {
    pub(super) geometry: ComponentGeometry,
    /// The units of each line that are wanted. The first of them is at the left of the plane.
    pub(super) columns: Range<usize>,
    pub(super) transform: Option<InverseDct>,
    bytes: Aligned<u8>,
    stride: usize,
    /// The lines that a row of MCUs gives, and those kept above them from the row before.
    lines: usize,
    kept: usize,
    /// The number of the first line, wrapping while that is above the picture.
    top: usize,
}

recycle!(Plane: bytes);

impl Plane {
    pub(super) fn new<T: Sample>(
        geometry: ComponentGeometry,
        units: [usize; 2],
        kept: usize,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let [units_wide, lines] = [units[0], units[1] * geometry.unit_size];
        // An odd number of cache lines keeps a column out of a single cache set.
        let stride = (units_wide * geometry.unit_size + GAP).next_multiple_of(64) | 64;
        let bytes =
            spares.aligned(((kept + lines) * stride + MARGIN + ROW_PADDING) * size_of::<T>())?;
        Ok(Self {
            geometry,
            columns: 0..units_wide,
            transform: None,
            bytes,
            stride,
            lines,
            kept,
            top: 0,
        })
    }

    pub(super) fn rewind(&mut self) {
        self.top = (self.kept + self.lines).wrapping_neg();
    }

    /// Makes room for the next row of MCUs.
    pub(super) fn advance<T: Sample>(&mut self) {
        let samples: &mut [T] = cast_slice_mut(&mut self.bytes);
        let kept = MARGIN - 1 + self.lines * self.stride;
        samples.copy_within(kept..kept + self.kept * self.stride, MARGIN - 1);
        self.top = self.top.wrapping_add(self.lines);
    }

    /// Transforms those of `blocks`, which start at `column` of a line of blocks, that are wanted.
    pub(super) fn put_blocks<T: Sample>(
        &mut self,
        tier: Tier,
        line: usize,
        column: usize,
        blocks: &[Block],
    ) {
        let (wanted, at) = self.place(line, column, blocks.len());
        if let Some(transform) = self.transform.as_ref().filter(|_| !wanted.is_empty()) {
            let samples: &mut [T] = cast_slice_mut(&mut self.bytes);
            transform.run(tier, &blocks[wanted], &mut samples[at..], self.stride);
        }
    }

    /// The same for blocks that have been transformed already.
    pub(super) fn put_transformed(&mut self, line: usize, column: usize, samples: Samples) {
        let (wanted, at) = self.place(line, column, samples.blocks);
        let size = self.geometry.unit_size;
        for y in 0..if wanted.is_empty() { 0 } else { size } {
            let line = &samples.bytes[y * samples.stride..][size * wanted.start..size * wanted.end];
            self.bytes[at + y * self.stride..][..line.len()].copy_from_slice(line);
        }
    }

    /// Which of `count` blocks from `column` are wanted, and where the first of those goes.
    #[inline]
    fn place(&self, line: usize, column: usize, count: usize) -> (Range<usize>, usize) {
        let (size, first) = (self.geometry.unit_size, column.max(self.columns.start));
        let at =
            (self.kept + line * size) * self.stride + MARGIN + (first - self.columns.start) * size;
        (first - column..self.columns.end.saturating_sub(column).min(count), at)
    }

    pub(super) fn put_samples<T: Sample>(&mut self, line: usize, values: &[i16]) {
        let samples: &mut [T] = cast_slice_mut(&mut self.bytes);
        for (sample, &value) in
            samples[(self.kept + line) * self.stride + MARGIN..].iter_mut().zip(values)
        {
            *sample = T::wrap(value.into());
        }
    }

    /// Repeats the first and last sample of each new line, for the filters that look sideways.
    pub(super) fn extend_edges<T: Sample>(&mut self) {
        let samples: &mut [T] = cast_slice_mut(&mut self.bytes);
        let last = self.geometry.width;
        for line in
            samples[MARGIN - 1..].chunks_exact_mut(self.stride).skip(self.kept).take(self.lines)
        {
            (line[0], line[last + 1]) = (line[1], line[last]);
        }
    }

    /// Line `y` of the component, from one sample before its start, and padded.
    #[inline]
    pub(super) fn line_with_margin<T: Sample>(&self, y: usize) -> &[T] {
        self.samples_from(y, 1)
    }

    #[inline]
    pub(super) fn line<T: Sample>(&self, y: usize) -> &[T] {
        self.samples_from(y, 0)
    }

    #[inline(always)]
    fn samples_from<T: Sample>(&self, y: usize, margin: usize) -> &[T] {
        cast_slice(
            self.bytes
                .tail((y.wrapping_sub(self.top) * self.stride + MARGIN - margin) * size_of::<T>()),
        )
    }
}
