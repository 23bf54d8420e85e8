//! The whole picture as it was given, and small tiles of it as unrounded YCbCr.

use super::math::{Values, clamp, round};
use crate::buffer::{self, OutOfMemory};

/// The pixels across and down in a tile: whole MCUs, and few enough for the first-level cache.
pub(super) const WIDTH: usize = 64;
pub(super) const HEIGHT: usize = 16;
/// The pixels around a tile that resampling reads.
const MARGIN: usize = 2;

type Line = [f32; WIDTH + 2 * MARGIN];

/// One component of a tile, less 128. A subsampled one fills only the top left.
#[derive(Clone, Copy)]
pub(super) struct Plane([Line; HEIGHT + 2 * MARGIN]);

/// Y, Cb and Cr.
pub(super) type Tile = [Plane; 3];

/// How many pixels across and down share a sample of the chrominance: 1 or 2.
pub(crate) type Factors = [usize; 2];
pub(super) const FULL: Factors = [1, 1];

/// What a picture's planes hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Colors {
    Gray,
    Rgb,
    YCbCr,
}

pub(crate) struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) colors: Colors,
    /// For each row of pixels, a line of each plane.
    samples: Vec<u8>,
    lines: usize,
}

impl Picture {
    /// It has no rows yet.
    pub(crate) fn new(width: usize, height: usize, colors: Colors) -> Result<Self, OutOfMemory> {
        let mut picture = Self { width, height, colors, samples: Vec::new(), lines: 0 };
        let len = picture.len();
        buffer::reserve(&mut picture.samples, len)?;
        Ok(picture)
    }

    pub(crate) fn components(&self) -> usize {
        if self.colors == Colors::Gray { 1 } else { 3 }
    }

    /// The samples in the whole picture.
    pub(crate) fn len(&self) -> usize {
        (self.width * self.components()).saturating_mul(self.height)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.lines == self.height * self.components()
    }

    /// Drops the samples, once they have served.
    pub(crate) fn free(&mut self) {
        self.samples = Vec::new();
    }

    /// Appends the next plane's line of the next row.
    pub(crate) fn push_line(&mut self, line: &[u8]) {
        self.samples.extend_from_slice(&line[..self.width]);
        self.lines += 1;
    }

    /// How many tiles there are across and down.
    pub(super) fn tiles(&self) -> [usize; 2] {
        [self.width.div_ceil(WIDTH), self.height.div_ceil(HEIGHT)]
    }

    /// Fills `tile`, repeating the nearest pixel beyond the picture.
    pub(super) fn load(&self, [column, row]: [usize; 2], tile: &mut Tile) {
        const SPAN: usize = WIDTH + 2 * MARGIN;
        let (left, components) = (column * WIDTH, self.components());
        for index in 0..HEIGHT + 2 * MARGIN {
            let y = (row * HEIGHT + index).saturating_sub(MARGIN).min(self.height - 1);
            let mut bytes = [[128; SPAN]; 3];
            let lines = self.samples[y * components * self.width..].chunks_exact(self.width);
            for (bytes, line) in bytes[..components].iter_mut().zip(lines) {
                match left.checked_sub(MARGIN).and_then(|start| line[start..].first_chunk()) {
                    Some(inner) => *bytes = *inner,
                    None => {
                        for (x, byte) in (left..).zip(bytes) {
                            *byte = line[x.saturating_sub(MARGIN).min(self.width - 1)];
                        }
                    }
                }
            }
            let [luma, blue, red] = tile.each_mut().map(|plane| &mut plane.0[index]);
            let is_rgb = self.colors == Colors::Rgb;
            for x in 0..SPAN {
                let centred = |plane: usize| f32::from(bytes[plane][x]) - 128.0;
                let (r, g, b) = (centred(0), centred(1), centred(2));
                let y = g + 0.299 * (r - g) + 0.114 * (b - g);
                (luma[x], blue[x], red[x]) = match is_rgb {
                    true => (y, (b - y) * (1.0 / 1.772), (r - y) * (1.0 / 1.402)),
                    false => (r, g, b),
                };
            }
        }
    }
}

impl Plane {
    pub(super) const ZERO: Self = Self([[0.0; _]; _]);

    /// A line, without its margins.
    #[inline(always)]
    pub(super) fn line(&self, y: usize) -> &[f32] {
        &self.0[MARGIN + y][MARGIN..][..WIDTH]
    }

    #[inline(always)]
    pub(super) fn line_mut(&mut self, y: usize) -> &mut [f32] {
        &mut self.0[MARGIN + y][MARGIN..][..WIDTH]
    }

    #[inline(always)]
    pub(super) fn block(&self, [column, row]: [usize; 2]) -> Values {
        let mut block = [0.0; 64];
        for (y, line) in block.chunks_exact_mut(8).enumerate() {
            line.copy_from_slice(&self.line(8 * row + y)[8 * column..][..8]);
        }
        block
    }

    /// Stores what a decoder would make of `block`.
    #[inline(always)]
    pub(super) fn set_block(&mut self, [column, row]: [usize; 2], block: &Values) {
        for (y, line) in block.chunks_exact(8).enumerate() {
            for (sample, &value) in self.line_mut(8 * row + y)[8 * column..].iter_mut().zip(line) {
                *sample = clamp(round(value), -128.0, 127.0);
            }
        }
    }

    pub(super) fn round(&mut self) {
        self.0.as_flattened_mut().iter_mut().for_each(|sample| *sample = round(*sample));
    }

    /// Subsamples, in place. Averages are sharpened by `sharpening`, because decoders blur them.
    /// One sample of margin remains, which is a plain average.
    pub(super) fn reduce(&mut self, [across, down]: Factors, sharpening: f32) {
        let sharpen = |before: f32, sample: f32, after: f32| {
            clamp(sample + sharpening * (2.0 * sample - before - after), -128.0, 127.0)
        };
        if down == 2 {
            let mut means = [[0.0; WIDTH + 2 * MARGIN]; HEIGHT / 2 + 2];
            for (mean, pair) in means.iter_mut().zip(self.0.chunks_exact(2)) {
                for (x, mean) in mean.iter_mut().enumerate() {
                    *mean = 0.5 * (pair[0][x] + pair[1][x]);
                }
            }
            self.0[MARGIN - 1..][..means.len()].copy_from_slice(&means);
            for (line, near) in self.0[MARGIN..].iter_mut().zip(means.windows(3)) {
                for (x, sample) in line.iter_mut().enumerate() {
                    *sample = sharpen(near[0][x], near[1][x], near[2][x]);
                }
            }
        }
        if across == 2 {
            for line in &mut self.0[MARGIN - 1..][..HEIGHT / down + 2] {
                let mut means = [0.0; WIDTH / 2 + 2];
                for (mean, pair) in means.iter_mut().zip(line.chunks_exact(2)) {
                    *mean = 0.5 * (pair[0] + pair[1]);
                }
                line[MARGIN - 1..][..means.len()].copy_from_slice(&means);
                for x in 0..WIDTH / 2 {
                    line[MARGIN + x] = sharpen(means[x], means[x + 1], means[x + 2]);
                }
            }
        }
    }

    /// Line `y` of a reduced plane at full size, as libjpeg interpolates it.
    #[inline(always)]
    pub(super) fn enlarged(&self, [across, down]: Factors, y: usize) -> [f32; WIDTH] {
        let mut line = self.0[MARGIN + y / down];
        if down == 2 {
            for (sample, far) in line.iter_mut().zip(&self.0[MARGIN + y / 2 + 2 * (y % 2) - 1]) {
                *sample = 0.75 * *sample + 0.25 * far;
            }
        }
        let mut full = [0.0; WIDTH];
        if across == 2 {
            for (x, pair) in full.chunks_exact_mut(2).enumerate() {
                pair[0] = 0.75 * line[MARGIN + x] + 0.25 * line[MARGIN + x - 1];
                pair[1] = 0.75 * line[MARGIN + x] + 0.25 * line[MARGIN + x + 1];
            }
        } else {
            full.copy_from_slice(&line[MARGIN..][..WIDTH]);
        }
        full
    }
}
