//! What only libjpeg's calls ask of the output, which hand out rows in groups and show their sizes.

use super::convert::Dither;
use super::{Geometry, Output, OutputOptions, Packing};
use crate::buffer::Spares;
use crate::dsp::Sample;
use crate::jpeg::Error;
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::Layout;

impl Output {
    pub(crate) fn new<T: Sample>(frame: &Frame, options: OutputOptions) -> Result<Self, Error> {
        Self::reusing::<T>(frame, options, true, &mut Spares::default())
    }

    pub(crate) fn components_read(&self) -> usize {
        self.planes.len()
    }

    /// How many of them libjpeg would give in one call: those that share their chrominance.
    #[inline]
    pub(crate) fn group_ready(&self) -> usize {
        self.rows_ready().min(self.layout.down - self.y % self.layout.down)
    }

    /// Whether a row of MCUs that lies wholly above the next row of pixels is still to be loaded.
    pub(crate) fn is_behind(&self) -> bool {
        self.rows_loaded < self.layout.rows.min(self.y / self.row_height())
    }

    /// Whether the next row of pixels had to wait for the row of MCUs below its own.
    pub(crate) fn is_postponed(&self) -> bool {
        self.y / self.row_height() + 1 < self.rows_loaded
    }

    #[inline]
    pub(crate) fn dithers(&self) -> bool {
        self.options.packing == Packing::Rgb565Dithered
    }

    /// Starts the dither of 16-bit pixels afresh, as for row `y`.
    pub(crate) fn start_dither(&mut self, y: usize, by_pairs: bool) {
        if self.dithers() {
            self.dither = Dither::for_row(y, by_pairs);
        }
    }
}

impl Geometry {
    pub(crate) fn new(frame: &Frame, layout: &Layout, eighths: usize) -> Self {
        Self::with_gain(frame, layout, eighths, true)
    }
}

impl Dither {
    fn for_row(y: usize, by_pairs: bool) -> Self {
        const BAYER: [[u8; 4]; 4] = [[10, 2, 8, 0], [6, 14, 4, 12], [9, 1, 11, 3], [5, 13, 7, 15]];
        Self { amounts: BAYER[y % 4], by_pairs }
    }
}
