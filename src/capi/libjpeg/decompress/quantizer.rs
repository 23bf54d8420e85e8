//! The quantisers of an image, the pixels kept between two passes, and the maps that the client sees.

use std::ptr::NonNull;

use bytemuck::cast_slice_mut;

use crate::buffer::Aligned;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::{Message, Shortage};
use crate::capi::libjpeg::private::Private;
use crate::dsp::Sample;
use crate::jpeg::decode::Output;
use crate::jpeg::palette::{AdaptiveQuantizer, UniformQuantizer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Uniform,
    /// With a map that is already there.
    Adaptive,
    /// The first of two passes, which keeps the pixels.
    Counting,
    /// The second, from the pixels kept.
    Replaying,
}

/// The most colours of any map: one for each 12-bit index.
pub(super) const MOST_COLORS: usize = 1 << 12;

/// Four rows of 8-bit or of 16-bit samples.
type MapSamples = [[u16; MOST_COLORS]; 4];

/// A colour map in the image pool. It has room for any map, for its count of colours and its
/// precision are public fields.
pub(super) struct ColorMap {
    samples: NonNull<MapSamples>,
    pub(super) rows: JSAMPARRAY,
}

impl ColorMap {
    /// # Safety
    /// The map is dropped before the image pool is freed.
    pub(super) unsafe fn new(private: &mut Private) -> Result<Self, Message> {
        let samples = private.pool(JPOOL_IMAGE)?.allocate_zeroed(size_of::<MapSamples>());
        let samples = samples.ok_or(Shortage::Large)?;
        let rows = private.row_table(JPOOL_IMAGE, samples, size_of::<[u16; MOST_COLORS]>(), 4)?;
        Ok(Self { samples: samples.cast(), rows: rows.as_ptr() })
    }

    pub(super) fn write<const N: usize>(&mut self, colors: &[[u16; N]], is_wide: bool) {
        // SAFETY: the pool outlasts the map, and gave it zeros of this size and alignment.
        let rows = unsafe { self.samples.as_mut() };
        for (channel, row) in rows.iter_mut().enumerate().take(N) {
            let samples = colors.iter().map(|color| color[channel]);
            if is_wide {
                row.iter_mut().zip(samples).for_each(|(entry, sample)| *entry = sample);
            } else {
                let row = cast_slice_mut::<u16, u8>(row);
                row.iter_mut().zip(samples).for_each(|(entry, sample)| *entry = sample as u8);
            }
        }
    }
}

pub(super) struct Quantizer {
    pub(super) uniform: Option<(UniformQuantizer, ColorMap)>,
    pub(super) adaptive: Option<AdaptiveQuantizer>,
    /// Where a fitted map goes, and its most colours.
    pub(super) fitted: Option<(ColorMap, usize)>,
    pub(super) mode: Mode,
    pub(super) is_wide: bool,
    /// The picture, for two passes; otherwise one row.
    pub(super) pixels: Aligned<u8>,
    pub(super) row_bytes: usize,
    /// Rows kept, and rows replayed.
    pub(super) kept: usize,
    pub(super) replayed: usize,
    pub(super) group: usize,
}

impl Quantizer {
    pub(super) fn is_counting(&self) -> bool {
        self.mode == Mode::Counting
    }

    /// In the second of two passes, how many rows a call gives.
    #[inline]
    pub(super) fn stored_rows_ready(&self) -> Option<usize> {
        (self.mode == Mode::Replaying)
            .then(|| (self.kept - self.replayed).min(self.group - self.replayed % self.group))
    }

    fn row<T: Sample>(pixels: &mut Aligned<u8>, row_bytes: usize, y: usize) -> &mut [T] {
        pixels.grow((y + 1) * row_bytes);
        cast_slice_mut(&mut pixels[y * row_bytes..][..row_bytes])
    }

    pub(super) fn write_row<T: Sample>(&mut self, output: &mut Output, indices: &mut [T]) {
        let pixels = Self::row::<T>(&mut self.pixels, self.row_bytes, self.replayed);
        match self.mode {
            Mode::Replaying => self.replayed += 1,
            _ => output.write_row(pixels),
        }
        match (self.mode, &mut self.uniform, &mut self.adaptive) {
            (Mode::Uniform, Some((uniform, _)), _) => uniform.map_row(pixels, indices),
            (_, _, Some(adaptive)) => adaptive.map_row(pixels, indices),
            _ => {}
        }
    }

    /// Keeps and counts the ready rows of one group.
    pub(super) fn count_group<T: Sample>(&mut self, output: &mut Output) {
        for _ in 0..output.group_ready() {
            let pixels = Self::row::<T>(&mut self.pixels, self.row_bytes, self.kept);
            output.write_row(pixels);
            if let Some(adaptive) = &mut self.adaptive {
                adaptive.count_row(&pixels[..3 * output.geometry.width]);
            }
            self.kept += 1;
        }
    }
}
