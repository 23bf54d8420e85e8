//! Output formatting (9.10): from rows of components to rows of pixels.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::stream::{Rows, Stream};
use crate::buffer;
use crate::jxr::color::{self, Channels};
use crate::jxr::error::Result;
use crate::jxr::format::{Color, Sample};
use crate::jxr::header::Header;
use crate::jxr::lanes::{self, LANES, Lanes, unrolled, vectorized};
use crate::jxr::packing::Packing;
use crate::jxr::samples::{self, Mapping};

/// Makes the rows of a region in order.
pub(super) struct Output {
    packing: Packing,
    primary: Stream,
    separate_alpha: Option<Stream>,
    /// Where chroma lies across and down, in quarters of a pixel.
    centering: [i32; 2],
    channels: Channels,
    /// Part of a row of chroma at the full height, with a sample to spare on each side.
    chroma: Vec<i32>,
}

impl Output {
    pub(super) fn new(
        packing: Packing,
        primary: Stream,
        separate_alpha: Option<Stream>,
        centering: [u8; 2],
    ) -> Result<Self> {
        Ok(Self {
            packing,
            primary,
            separate_alpha,
            centering: centering.map(i32::from),
            channels: Channels::new(packing.format.channels(), packing.width + 2)?,
            chroma: buffer::zeroed(packing.width / 2 + 4)?,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.packing.width
    }

    /// Advances each stream to row `y` as far as its `rows` allow, and gives the first that needs more.
    pub(super) fn advance<'a>(
        &mut self,
        rows: impl Fn(usize) -> Rows<'a>,
        y: usize,
    ) -> Option<usize> {
        let streams = std::iter::once(&mut self.primary).chain(&mut self.separate_alpha);
        streams.enumerate().position(|(index, stream)| !stream.advance(rows(index), y))
    }

    /// Writes row `y`, to which the streams have advanced.
    pub(super) fn write_row(&mut self, header: &Header, y: usize, row: &mut [u8]) {
        let (format, width) = (self.packing.format, self.packing.width);
        if format.has_alpha() {
            let planes = &header.planes;
            let source = match &self.separate_alpha {
                Some(stream) => Some((stream, 0, &stream.header.planes[0])),
                None => {
                    planes.get(1).map(|plane| (&self.primary, planes[0].layout.components(), plane))
                }
            };
            let samples = &mut self.channels.row_mut(format.channels() - 1)[..width];
            if let Some((stream, component, plane)) = source {
                let [left, top] = stream.offset;
                samples
                    .copy_from_slice(&stream.components[component].row(top + y)[left..][..width]);
                let mapping = Mapping::new(Color::Gray, format.sample(), plane, 0);
                vectorized!(_simd => mapping.to_samples(samples));
            } else {
                samples.fill(Mapping::opaque(format.sample()));
            }
        }
        if (header.color, header.sample) == (Color::Rgb, Sample::U8)
            && header.planes[0].layout.is_yuv()
        {
            self.write_rgb_bytes(header, y, row);
        } else {
            self.make_colors(header, y);
            self.packing.pack(&self.channels, row);
        }
    }

    /// The commonest format, in one pass over the row.
    fn write_rgb_bytes(&mut self, header: &Header, y: usize, row: &mut [u8]) {
        let upsamples = self.primary.components[1].halved()[0];
        if upsamples {
            self.resample(1, y, [false; 2]);
            self.resample(2, y, [false; 2]);
        }
        let [left, top] = self.primary.offset;
        let sources = [0, 1, 2].map(|component| match upsamples && component > 0 {
            true => self.channels.row(component),
            false => &self.primary.components[component].row(top + y)[left..],
        });
        let descaling = Mapping::new(Color::Rgb, Sample::U8, &header.planes[0], 0).descaling();
        let reversed = self.packing.reversed;
        vectorized!(simd => match self.packing.format.channels() {
            3 => rgb_bytes::<_, 3>(simd, sources, sources[0], descaling, reversed, row),
            _ => rgb_bytes::<_, 4>(simd, sources, self.channels.row(3), descaling, reversed, row),
        });
    }

    fn make_colors(&mut self, header: &Header, y: usize) {
        let (color, plane) = (header.color, &header.planes[0]);
        for channel in 0..color.components() {
            if channel < plane.layout.components() {
                self.resample(channel, y, color.halved(channel));
            } else {
                self.channels.row_mut(channel).fill(0);
            }
        }
        self.channels.convert_to(color);
        for channel in 0..color.components() {
            let mapping = Mapping::new(color, header.sample, plane, channel);
            let samples = &mut self.channels.row_mut(channel)[..self.packing.width];
            vectorized!(_simd => mapping.to_samples(samples));
        }
        if color == Color::Rgbe {
            let [red, green, blue, exponents] = self.channels.first_mut();
            for x in 0..self.packing.width {
                [red[x], green[x], blue[x], exponents[x]] =
                    samples::share_exponent([red[x], green[x], blue[x]]);
            }
        }
    }

    /// Brings a component to its channel's row, which may be subsampled itself.
    fn resample(&mut self, component: usize, y: usize, [half_width, half_height]: [bool; 2]) {
        let (source, width) = (&self.primary.components[component], self.packing.width);
        let ([left, top], size) = (self.primary.offset, self.primary.size());
        let (target, y) = (self.channels.row_mut(component), top + y);
        let halved = source.halved();
        if !halved[0] {
            let row = &source.row(y)[left..][..width];
            if half_width {
                target.iter_mut().zip(row.iter().step_by(2)).for_each(|(to, from)| *to = *from);
            } else {
                target[..width].copy_from_slice(row);
            }
            return;
        }

        // 9.10.3.2: the nearer sample, and in eighths the one before or after it.
        let weights = |centering: i32| [centering, 4 - centering];
        let (near, far, weight) = match halved[1] {
            false => (y, y, 0),
            true if half_height => (y / 2, y / 2, 0),
            true => {
                let far = if y % 2 == 0 { (y / 2).saturating_sub(1) } else { y / 2 + 1 };
                (y / 2, far.min(size[1] / 2 - 1), weights(self.centering[1])[y % 2])
            }
        };
        let (near, far) = (source.row(near), source.row(far));
        let (first, count) = (left / 2, (left + width).div_ceil(2) - left / 2);
        let (chroma, [before, after]) = (&mut self.chroma[..count + 2], weights(self.centering[0]));
        for (spare, x) in [(0, first.saturating_sub(1)), (count + 1, first + count)] {
            let x = x.min(size[0] / 2 - 1);
            chroma[spare] = blend(near[x], far[x], weight);
        }
        vectorized!(_simd => {
            let pairs = near[first..].iter().zip(&far[first..]);
            for (sample, (&near, &far)) in chroma[1..=count].iter_mut().zip(pairs) {
                *sample = blend(near, far, weight);
            }
            if half_width {
                target[..count].copy_from_slice(&chroma[1..=count]);
            } else {
                let threes = chroma.iter().zip(&chroma[1..]).zip(&chroma[2..]);
                for (pair, ((&previous, &own), &next)) in target.as_chunks_mut().0.iter_mut().zip(threes) {
                    *pair = [blend(own, previous, before), blend(own, next, after)];
                }
                target.copy_within(left % 2..left % 2 + width, 0);
            }
        });
    }
}

/// Converts, scales, clips and packs pixels of `N` bytes. A fourth comes from `last` as it is.
#[inline(always)]
fn rgb_bytes<S: Simd, const N: usize>(
    simd: S,
    [y, u, v]: [&[i32]; 3],
    last: &[i32],
    (offset, scale): (i32, u32),
    reversed: bool,
    row: &mut [u8],
) {
    // Each half of a vector holds four pixels as red, green, blue and the fourth, from the low end
    // of each word. On a big-endian processor that end comes last.
    let from_low_end = if cfg!(target_endian = "big") { 3 } else { 0 };
    let order = u8x32::from_fn(simd, |index| {
        let (pixel, place) = (index % 16 / N, index % 16 % N);
        let channel = if reversed && place < 3 { 2 - place } else { place };
        (4 * (pixel % 4) + (channel ^ from_low_end)) as u8
    });
    for x in (0..row.len() / N).step_by(LANES) {
        let luma = lanes::load(simd, y, x) + offset;
        let rgb = color::to_rgb([luma, lanes::load(simd, u, x), lanes::load(simd, v, x)]);
        let mut words =
            if N == 4 { lanes::load(simd, last, x) << 24 } else { Lanes::splat(simd, 0) };
        unrolled!(at in [0 1 2] => words |= (rgb[at] >> scale).max(0).min(255) << (8 * at as u32));
        let (low, high) = words.to_bytes().swizzle_dyn_within_blocks(order).split();
        let rest = &mut row[N * x..];
        let mut spare = [0; 32];
        let target = rest.first_chunk_mut().unwrap_or(&mut spare);
        low.store_slice(&mut target[..16]);
        high.store_slice(&mut target[4 * N..][..16]);
        if rest.len() < spare.len() {
            rest.copy_from_slice(&spare[..rest.len()]);
        }
    }
}

/// `near`, moved `eighths` of the way to `far`.
#[inline(always)]
fn blend(near: i32, far: i32, eighths: i32) -> i32 {
    near.wrapping_add(far.wrapping_sub(near).wrapping_mul(eighths).wrapping_add(4) >> 3)
}
