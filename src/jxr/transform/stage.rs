//! One level of the transform, over two rows of 4x4 blocks.
//!
//! The transform is a long chain of small steps within a block, which vectors cannot shorten. So each
//! lane takes a block of its own, and eight blocks go through the chain together. The overlap filters
//! work the same way, on 4x4 areas that lie across the corners where four blocks meet.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use super::grid::Grid;
use super::lifting::{self, Area, PLACES};
use crate::buffer::{self, Aligned};
use crate::jxr::error::Result;
use crate::jxr::lanes::{self, LANES, Lanes, unrolled, vectorized};
use crate::jxr::layout::{Block, Shape};

/// The samples of one vector of blocks, along a row.
pub(super) const GROUP: usize = 4 * LANES;

/// The fours of an area that are filtered where it straddles a vertical edge, a horizontal one,
/// and both.
type Lines = [[usize; 4]; 4];
const COLUMNS: Lines = [[0, 4, 8, 12], [1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, 15]];
const ROWS: Lines = [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11], [12, 13, 14, 15]];
const CORNERS: Lines = [[0, 1, 4, 5], [2, 3, 6, 7], [8, 9, 12, 13], [10, 11, 14, 15]];

/// Which overlap filter to apply.
#[derive(Clone, Copy)]
pub(super) enum Filter<'a> {
    Pre,
    Post,
    /// HD Photo's post-filter, with the limits of its leak cancellation by junction, if any.
    LegacyPost(Option<&'a [i32]>),
}

/// Where the blocks of one row lie among the blocks of a row of macroblocks.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// A macroblock has `1 << wide_log2` blocks side by side.
    wide_log2: u32,
    blocks_per_macroblock: usize,
}

impl Spacing {
    /// For the second level, whose blocks are macroblocks.
    pub(super) const DENSE: Self = Self { wide_log2: 0, blocks_per_macroblock: 1 };

    pub(super) fn of(shape: Shape) -> Self {
        Self { wide_log2: shape.wide().ilog2(), blocks_per_macroblock: shape.blocks() }
    }

    #[inline(always)]
    fn index(self, block: usize) -> usize {
        let column = block & ((1 << self.wide_log2) - 1);
        (block >> self.wide_log2) * self.blocks_per_macroblock + column
    }
}

/// The samples of the upper and the lower of two rows of blocks.
///
/// Each of a block's 16 samples has an array of its own, with an entry for every block. Blocks
/// then fill the lanes of a vector, and so do the areas that straddle them, without shuffles.
pub(super) struct Stage {
    upper: Aligned<i32>,
    lower: Aligned<i32>,
    /// From one array to the next. An array has a spare vector before its first block.
    stride: usize,
    blocks: usize,
    /// For the junction to the left of each block and after the last: -1 at an edge, or else 0.
    edges: Vec<i32>,
}

impl Stage {
    pub(super) fn new(grid: &Grid, blocks_per_macroblock: usize) -> Result<Self> {
        let blocks = grid.width() * blocks_per_macroblock;
        let junctions = (blocks + 1).next_multiple_of(LANES);
        let mut edges = buffer::zeroed(junctions)?;
        for edge in &grid.edges[0] {
            edges[edge * blocks_per_macroblock] = -1;
        }
        let stride = LANES + junctions;
        let (upper, lower) = (Aligned::zeroed(16 * stride)?, Aligned::zeroed(16 * stride)?);
        Ok(Self { upper, lower, stride, blocks, edges })
    }

    /// The length of the rows that go in and out: whole groups.
    pub(super) fn row_length(&self) -> usize {
        self.blocks.div_ceil(LANES) * GROUP
    }

    /// Makes the lower row of blocks the upper one.
    pub(super) fn advance(&mut self) {
        std::mem::swap(&mut self.upper, &mut self.lower);
    }

    /// Fills the lower row from `blocks`, or with first coefficients from `dc` if there are any.
    /// Samples are shifted left by `shift`.
    pub(super) fn inverse(&mut self, blocks: &[Block], spacing: Spacing, dc: &[i32], shift: u32) {
        let (samples, stride, count) = (&mut *self.lower, self.stride, self.blocks);
        vectorized!(simd => for first in (0..count).step_by(LANES) {
            let mut area = load_blocks(simd, &blocks[spacing.index(first)..], spacing);
            if !dc.is_empty() {
                area[0] = lanes::load(simd, dc, first);
            }
            lifting::inverse_core(&mut area);
            unrolled!(at < 16 => lanes::store(area[at] << shift, samples, at * stride + LANES + first));
        });
    }

    /// Transforms the upper row into `blocks`, and moves their first coefficients to `dc` if it
    /// has room. Samples are shifted right by `shift`.
    pub(super) fn forward(
        &self,
        blocks: &mut [Block],
        spacing: Spacing,
        dc: &mut [i32],
        shift: u32,
    ) {
        let (samples, stride) = (&*self.upper, self.stride);
        vectorized!(simd => for first in (0..self.blocks).step_by(LANES) {
            let mut area = [Lanes::splat(simd, 0); 16];
            unrolled!(at < 16 => area[at] = lanes::load(simd, samples, at * stride + LANES + first) >> shift);
            lifting::forward_core(&mut area);
            if !dc.is_empty() {
                lanes::store(area[0], dc, first);
                area[0] = Lanes::splat(simd, 0);
            }
            store_blocks(&area, &mut blocks[spacing.index(first)..], spacing);
        });
    }

    /// Filters the last two rows of samples of the upper blocks with the first two of the lower.
    pub(super) fn filter(&mut self, filter: Filter, at_edge: bool) {
        // Each filter is a function of its own. Without vectors, one is thousands of instructions, and
        // the compiler's time grows much faster than a function's length.
        macro_rules! apart {
            ($filter:expr) => {
                vectorized!(simd => lanes::out_of_line(
                    simd,
                    #[inline(always)]
                    || self.filter_with(simd, $filter, at_edge),
                ))
            };
        }
        match filter {
            Filter::Pre => apart!(Filter::Pre),
            Filter::Post => apart!(Filter::Post),
            Filter::LegacyPost(limits) => apart!(Filter::LegacyPost(limits)),
        }
    }

    #[inline(always)]
    fn filter_with<S: Simd>(&mut self, simd: S, filter: Filter, at_edge: bool) {
        let stride = self.stride;
        let mut halves = [&mut self.upper[8 * stride..], &mut self.lower[..8 * stride]];
        for first in (0..=self.blocks).step_by(LANES) {
            let edges = lanes::load(simd, &self.edges, first).simd_lt(0);
            let mut areas = Areas { halves: &mut halves, stride, first };
            if at_edge {
                let corners = areas.filter_lines(simd, filter, &CORNERS);
                let rows = areas.filter_lines(simd, filter, &ROWS);
                areas.store(&rows);
                areas.replace(simd, edges, &corners);
                continue;
            }
            let columns = edges.any_true().then(|| areas.filter_lines(simd, filter, &COLUMNS));
            let mut area = areas.load(simd);
            filter_area(simd, &mut area, filter, first);
            areas.store(&area);
            if let Some(columns) = &columns {
                areas.replace(simd, edges, columns);
            }
        }
    }

    /// Gives row `y` of the image, which a filter has just finished.
    pub(super) fn read_row(&self, y: usize, row: &mut [i32]) {
        let blocks = if y % 4 < 2 { &self.lower } else { &self.upper };
        let (samples, stride) = (&blocks[y % 4 * 4 * self.stride + LANES..], self.stride);
        let groups = row[..self.row_length()].chunks_exact_mut(GROUP);
        vectorized!(simd => for (index, group) in groups.enumerate() {
            let at = index * LANES;
            let even = lanes::load(simd, samples, at)
                .interleave(lanes::load(simd, samples, at + 2 * stride));
            let odd = lanes::load(simd, samples, at + stride)
                .interleave(lanes::load(simd, samples, at + 3 * stride));
            let ((a, b), (c, d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
            unrolled!(part < 4 => lanes::store([a, b, c, d][part], group, part * LANES));
        });
    }

    /// Takes row `y` of the image into the lower blocks.
    pub(super) fn write_row(&mut self, y: usize, row: &[i32]) {
        let groups = row[..self.row_length()].chunks_exact(GROUP);
        let stride = self.stride;
        let samples = &mut self.lower[y % 4 * 4 * stride + LANES..];
        vectorized!(simd => for (index, group) in groups.enumerate() {
            let left = lanes::load(simd, group, 0).deinterleave(lanes::load(simd, group, LANES));
            let right = lanes::load(simd, group, 2 * LANES)
                .deinterleave(lanes::load(simd, group, 3 * LANES));
            let ((a, c), (b, d)) = (left.0.deinterleave(right.0), left.1.deinterleave(right.1));
            unrolled!(x < 4 => lanes::store([a, b, c, d][x], samples, x * stride + index * LANES));
        });
    }
}

/// The areas at one vector of junctions, from the `first` on.
struct Areas<'a, 'b> {
    /// The arrays of the upper blocks' last two rows, and of the lower blocks' first two.
    halves: &'a mut [&'b mut [i32]; 2],
    stride: usize,
    first: usize,
}

impl Areas<'_, '_> {
    /// An area's left half is the right half of the block before its junction.
    #[inline(always)]
    fn offset(&self, sample: usize) -> usize {
        ((sample % 8) ^ 2) * self.stride + LANES - usize::from(sample % 4 < 2) + self.first
    }

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, sample: usize) -> Lanes<S> {
        lanes::load(simd, self.halves[sample / 8], self.offset(sample))
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, sample: usize, value: Lanes<S>) {
        let offset = self.offset(sample);
        lanes::store(value, self.halves[sample / 8], offset);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> Area<S> {
        let mut area = [Lanes::splat(simd, 0); 16];
        unrolled!(at < 16 => area[at] = self.get(simd, at));
        area
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, area: &Area<S>) {
        unrolled!(at < 16 => self.set(at, area[at]));
    }

    /// Stores the `chosen` lanes of `area`.
    #[inline(always)]
    fn replace<S: Simd>(&mut self, simd: S, chosen: mask32x8<S>, area: &Area<S>) {
        for (at, &value) in area.iter().enumerate() {
            self.set(at, chosen.select(value, self.get(simd, at)));
        }
    }

    /// What filtering each of the `lines` would give. Only edges need it, so one copy serves all.
    #[inline(never)]
    fn filter_lines<S: Simd>(&self, simd: S, filter: Filter, lines: &Lines) -> Area<S> {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut area = [Lanes::splat(simd, 0); 16];
                for &[a, b, c, d] in lines {
                    let line = [
                        self.get(simd, a),
                        self.get(simd, b),
                        self.get(simd, c),
                        self.get(simd, d),
                    ];
                    [area[a], area[b], area[c], area[d]] = match filter {
                        Filter::Pre => lifting::prefilter_line(line),
                        Filter::Post => lifting::postfilter_line(line, false),
                        // HD Photo left the corners alone.
                        Filter::LegacyPost(_) if *lines == CORNERS => line,
                        Filter::LegacyPost(_) => lifting::postfilter_line(line, true),
                    };
                }
                area
            },
        )
    }
}

#[inline(always)]
fn load_blocks<S: Simd>(simd: S, blocks: &[Block], spacing: Spacing) -> Area<S> {
    let mut area = [Lanes::splat(simd, 0); 16];
    unrolled!(half in [0 8] => {
        let mut rows = [area[0]; LANES];
        unrolled!(block < 8 => rows[block] = lanes::load(simd, &blocks[spacing.index(block)], half));
        let columns = lanes::transpose(rows);
        unrolled!(index < 8 => area[PLACES[half + index]] = columns[index]);
    });
    area
}

#[inline(always)]
fn store_blocks<S: Simd>(area: &Area<S>, blocks: &mut [Block], spacing: Spacing) {
    unrolled!(half in [0 8] => {
        let mut columns = [area[0]; LANES];
        unrolled!(index < 8 => columns[index] = area[PLACES[half + index]]);
        let rows = lanes::transpose(columns);
        unrolled!(block < 8 => lanes::store(rows[block], &mut blocks[spacing.index(block)], half));
    });
}

#[inline(always)]
fn filter_area<S: Simd>(simd: S, area: &mut Area<S>, filter: Filter, first_junction: usize) {
    match filter {
        Filter::Pre => lifting::prefilter_area(area),
        Filter::Post => lifting::postfilter_area(area, false),
        Filter::LegacyPost(limits) => {
            lifting::postfilter_area(area, true);
            if let Some(limits) = limits {
                lifting::cancel_leak(area, lanes::load(simd, limits, first_junction));
            }
        }
    }
}
