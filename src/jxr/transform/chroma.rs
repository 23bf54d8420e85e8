//! The second level of subsampled chroma, whose blocks and filters are 2x2 (9.9.2, 9.9.3.3, D.5.3).

use std::num::Wrapping;

use super::grid::Grid;
use super::stage::Filter;
use crate::buffer;
use crate::jxr::error::Result;
use crate::jxr::layout::{Block, Shape};

type Value = Wrapping<i32>;

fn rounded(value: Value, shift: usize) -> Value {
    (value + Wrapping(1 << (shift - 1))) >> shift
}

/// T2x2h, which is its own inverse.
fn hadamard([a, b, c, d]: [Value; 4]) -> [Value; 4] {
    let middle = (a + d - b + c) >> 1;
    [a + d + c - middle, b - c - d + middle, middle - d, middle - c]
}

/// OverlapPreFilter2 and OverlapPostFilter2; `inner` if it is the heart of a 2x2 filter.
fn filter_pair([mut a, mut b]: [Value; 2], filter: Filter, inner: bool) -> [Value; 2] {
    // HD Photo lacked the smallest terms, and sheared half as much along edges.
    let legacy = matches!(filter, Filter::LegacyPost(_));
    let shift = if legacy && !inner { 2 } else { 1 };
    let shear = |b: Value| match legacy {
        true => rounded(b, shift),
        false => rounded(b, shift) + (b >> 5) + (b >> 9) + (b >> 13),
    };
    let sign = Wrapping(if matches!(filter, Filter::Pre) { -1 } else { 1 });
    b += sign * rounded(a, shift + 1);
    a += sign * shear(b);
    b += sign * rounded(a, shift + 1);
    [a, b]
}

/// OverlapPreFilter2x2 and OverlapPostFilter2x2.
fn filter_square([a, b, c, d]: [Value; 4], filter: Filter) -> [Value; 4] {
    let sums = [a + d, b + c];
    let [new_a, new_b] = filter_pair(sums, filter, true);
    let d = d - rounded(sums[0], 1) + rounded(new_a, 1);
    let c = c - rounded(sums[1], 1) + rounded(new_b, 1);
    [new_a - d, new_b - c, c, d]
}

/// The DC coefficients of the blocks of the last two macroblock rows.
pub(super) struct ChromaStage {
    /// Row `y` of the image is at `y % 8`.
    rows: [Vec<Value>; 8],
    shape: Shape,
}

impl ChromaStage {
    pub(super) fn new(grid: &Grid, shape: Shape) -> Result<Self> {
        let mut rows: [Vec<Value>; 8] = Default::default();
        for row in &mut rows {
            *row = buffer::zeroed(2 * grid.width())?;
        }
        Ok(Self { rows, shape })
    }

    fn rows_of(&mut self, macroblock_row: usize) -> &mut [Vec<Value>] {
        let high = self.shape.high();
        &mut self.rows[macroblock_row * high % 8..][..high]
    }

    /// Fills a macroblock row from `blocks`. Samples are shifted left by `shift`.
    pub(super) fn inverse(&mut self, macroblock_row: usize, blocks: &[Block], shift: u32) {
        let rows = self.rows_of(macroblock_row);
        for (x, block) in blocks[..rows[0].len() / 2].iter().enumerate() {
            let mut block = block.map(Wrapping);
            if rows.len() == 4 {
                block[0] -= rounded(block[4], 1);
                block[4] += block[0];
            }
            for (pair, &square) in rows.chunks_exact_mut(2).zip(block.as_chunks().0) {
                let [a, b, c, d] = hadamard(square).map(|value| value << shift as usize);
                pair[0][2 * x..][..2].copy_from_slice(&[a, b]);
                pair[1][2 * x..][..2].copy_from_slice(&[c, d]);
            }
        }
    }

    /// Transforms a macroblock row into `blocks`. Samples are shifted right by `shift`.
    pub(super) fn forward(&mut self, macroblock_row: usize, blocks: &mut [Block], shift: u32) {
        let rows = self.rows_of(macroblock_row);
        for (x, output) in blocks[..rows[0].len() / 2].iter_mut().enumerate() {
            let mut block = [Wrapping(0); 16];
            for (pair, square) in rows.chunks_exact(2).zip(block.as_chunks_mut().0) {
                let samples = [0, 1, 2, 3].map(|index| pair[index / 2][2 * x + index % 2]);
                *square = hadamard(samples.map(|value| value >> shift as usize));
            }
            if rows.len() == 4 {
                block[4] -= block[0];
                block[0] += rounded(block[4], 1);
            }
            *output = block.map(|value| value.0);
        }
    }

    /// Filters the rows on both sides of the junction above the even row `y`.
    pub(super) fn filter(&mut self, grid: &Grid, y: usize, filter: Filter) {
        let at_edge = grid.is_edge_above(y, self.shape.high());
        let Ok([upper, lower]) = self.rows.get_disjoint_mut([(y + 7) % 8, y % 8]) else { return };
        for span in grid.edges[0].windows(2) {
            let span = 2 * span[0]..2 * span[1];
            let (upper, lower) = (&mut upper[span.clone()], &mut lower[span]);
            if at_edge {
                filter_along_edge(upper, filter);
                filter_along_edge(lower, filter);
                continue;
            }
            let last = upper.len() - 1;
            for x in [0, last] {
                [upper[x], lower[x]] = filter_pair([upper[x], lower[x]], filter, false);
            }
            let inner = upper[1..].as_chunks_mut().0.iter_mut().zip(lower[1..].as_chunks_mut().0);
            for ([a, b], [c, d]) in inner {
                [*a, *b, *c, *d] = filter_square([*a, *b, *c, *d], filter);
            }
        }
    }

    pub(super) fn read_row(&self, y: usize, row: &mut [i32]) {
        let values: &[i32] = bytemuck::cast_slice(&self.rows[y % 8]);
        row[..values.len()].copy_from_slice(values);
    }

    pub(super) fn write_row(&mut self, y: usize, row: &[i32]) {
        let values: &mut [i32] = bytemuck::cast_slice_mut(&mut self.rows[y % 8]);
        values.copy_from_slice(&row[..values.len()]);
    }
}

/// Filters the first or last row of a tile. Each corner keeps its difference from its neighbour.
fn filter_along_edge(row: &mut [Value], filter: Filter) {
    let last = row.len() - 1;
    let differences = [row[0] - row[1], row[last] - row[last - 1]];
    for pair in row[1..].as_chunks_mut().0 {
        *pair = filter_pair(*pair, filter, false);
    }
    if !matches!(filter, Filter::LegacyPost(_)) {
        [row[0], row[last]] = [row[1] + differences[0], row[last - 1] + differences[1]];
    }
}
