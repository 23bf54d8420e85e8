//! The reversible colour transforms (9.10.4, D.3), on a row of each channel.

use fearless_simd::prelude::*;

use super::format::Color;
use super::lanes::{self, LANES, vectorized};
use crate::buffer::Aligned;
use crate::jxr::error::Result;

/// One row of each channel of an image.
pub(super) struct Channels {
    values: Aligned<i32>,
    stride: usize,
}

impl Channels {
    /// Rows of at least `length` zeros.
    pub(super) fn new(count: usize, length: usize) -> Result<Self> {
        let stride = length.next_multiple_of(4 * LANES);
        Ok(Self { values: Aligned::zeroed(count * stride)?, stride })
    }

    #[inline]
    pub(super) fn row(&self, channel: usize) -> &[i32] {
        &self.values[channel * self.stride..][..self.stride]
    }

    #[inline]
    pub(super) fn row_mut(&mut self, channel: usize) -> &mut [i32] {
        &mut self.values[channel * self.stride..][..self.stride]
    }

    /// The rows of the first `N` channels.
    #[inline]
    pub(super) fn first_mut<const N: usize>(&mut self) -> [&mut [i32]; N] {
        let mut rows = self.values.chunks_exact_mut(self.stride);
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }

    /// A way to the rows before `channel`, and the row of that.
    pub(super) fn split_at<'a>(
        &'a mut self,
        channel: usize,
    ) -> (impl Fn(usize) -> &'a [i32], &'a mut [i32]) {
        let stride = self.stride;
        let (before, rest) = self.values.split_at_mut(channel * stride);
        let before = &*before;
        (move |channel| &before[channel * stride..][..stride], &mut rest[..stride])
    }

    /// Turns the coded components into the channels of `color`.
    pub(super) fn convert_to(&mut self, color: Color) {
        vectorized!(simd => self.convert::<_, false>(simd, color));
    }

    /// Turns the channels of `color` into the coded components.
    pub(super) fn convert_from(&mut self, color: Color) {
        vectorized!(simd => self.convert::<_, true>(simd, color));
    }

    #[inline(always)]
    fn convert<S: Simd, const FORWARD: bool>(&mut self, simd: S, color: Color) {
        let starts = (0..self.stride).step_by(LANES);
        match color {
            Color::Rgb | Color::Rgbe => {
                let mut rows = self.first_mut();
                for at in starts {
                    let values = gather(simd, &rows, at);
                    scatter(if FORWARD { from_rgb(values) } else { to_rgb(values) }, &mut rows, at);
                }
            }
            Color::Cmyk => {
                let mut rows = self.first_mut();
                for at in starts {
                    let values = gather(simd, &rows, at);
                    scatter(
                        if FORWARD { from_cmyk(values) } else { to_cmyk(values) },
                        &mut rows,
                        at,
                    );
                }
            }
            _ => {}
        }
    }
}

type Values<S, const N: usize> = [lanes::Lanes<S>; N];

#[inline(always)]
fn gather<S: Simd, const N: usize>(simd: S, rows: &[&mut [i32]; N], at: usize) -> Values<S, N> {
    let mut values = [lanes::Lanes::splat(simd, 0); N];
    for (value, row) in values.iter_mut().zip(rows) {
        *value = lanes::load(simd, row, at);
    }
    values
}

#[inline(always)]
fn scatter<S: Simd, const N: usize>(values: Values<S, N>, rows: &mut [&mut [i32]; N], at: usize) {
    for (value, row) in values.iter().zip(rows) {
        lanes::store(*value, row, at);
    }
}

#[inline(always)]
pub(super) fn to_rgb<S: Simd>([y, u, v]: Values<S, 3>) -> Values<S, 3> {
    let green = y - (-u >> 1);
    let red = green - u - ((v + 1) >> 1);
    [red, green, red + v]
}

#[inline(always)]
fn from_rgb<S: Simd>([red, green, blue]: Values<S, 3>) -> Values<S, 3> {
    let v = blue - red;
    let u = green - red - ((v + 1) >> 1);
    [green + (-u >> 1), u, v]
}

#[inline(always)]
fn to_cmyk<S: Simd>([y, u, v, k]: Values<S, 4>) -> Values<S, 4> {
    let black = k + (y >> 1);
    let magenta = black - y - (u >> 1);
    let cyan = u + magenta + (v >> 1);
    [cyan, magenta, cyan - v, black]
}

#[inline(always)]
fn from_cmyk<S: Simd>([cyan, magenta, yellow, black]: Values<S, 4>) -> Values<S, 4> {
    let v = cyan - yellow;
    let u = cyan - magenta - (v >> 1);
    let y = black - magenta - (u >> 1);
    [y, u, v, black - (y >> 1)]
}
