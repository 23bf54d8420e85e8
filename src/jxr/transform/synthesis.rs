//! From one component's coefficients to its rows of samples.

use super::stage::{Filter, GROUP, Spacing, Stage};
use super::{Grid, SecondLevel};
use crate::buffer::{self, Aligned};
use crate::jxr::error::Result;
use crate::jxr::lanes::LANES;
use crate::jxr::layout::{Block, Coefficients, Shape};

/// By how much the 4x4 and the 2x2 post-filter multiply a flat area.
const FILTER_GAINS: [f64; 2] = [19.0 / 13.0, 5.0 / 3.0];

/// Where a [`Synthesis`] finds its coefficients.
pub(in crate::jxr) struct Source<'a> {
    /// The newest two rows: the even one and the odd one.
    pub(in crate::jxr) rows: [&'a Coefficients; 2],
    /// The place in them of the grid's first macroblock.
    pub(in crate::jxr) origin: [usize; 2],
    /// For HD Photo, the high-pass step of each macroblock of the newest row, from the origin on.
    pub(in crate::jxr) steps: &'a [i32],
}

impl<'a> Source<'a> {
    /// The low-pass blocks of row `y` of the grid.
    fn lowpass(&self, y: usize) -> &'a [Block] {
        self.rows[(self.origin[1] + y) % 2].lowpass(self.origin[0])
    }

    fn highpass(&self, y: usize) -> &'a [Block] {
        self.rows[(self.origin[1] + y) % 2].highpass(self.origin[0])
    }
}

/// Makes the rows of one component in order, at full size or from the lower bands alone.
pub(in crate::jxr) struct Synthesis {
    shape: Shape,
    /// 1, 4 or 16.
    reduction: usize,
    /// 1 for the chroma of scaled planes, which is doubled after the second level.
    shift: u32,
    second: SecondLevel,
    /// Only at full size.
    first: Option<Stage>,
    dc_row: Vec<i32>,
    leak_limits: Vec<i32>,
    /// The last row; or the last four, where upsampling needs those above and below.
    rows: Aligned<i32>,
    row_mask: usize,
    row_length: usize,
    next_row: usize,
}

impl Synthesis {
    pub(in crate::jxr) fn new(
        grid: &Grid,
        shape: Shape,
        doubled: bool,
        reduction: usize,
    ) -> Result<Self> {
        let blocks = grid.width() * shape.wide();
        let row_length =
            if reduction == 1 { 4 * blocks } else { blocks }.next_multiple_of(GROUP) + LANES;
        let kept_rows = if shape == Shape::Quarter { 4 } else { 1 };
        Ok(Self {
            shape,
            reduction,
            shift: doubled.into(),
            second: SecondLevel::new(grid, shape)?,
            first: (reduction == 1).then(|| Stage::new(grid, shape.wide())).transpose()?,
            dc_row: buffer::zeroed(blocks.next_multiple_of(GROUP))?,
            leak_limits: buffer::zeroed(if grid.legacy { blocks + LANES } else { 0 })?,
            rows: Aligned::zeroed(kept_rows * row_length)?,
            row_mask: kept_rows - 1,
            row_length,
            next_row: 0,
        })
    }

    /// Whether the rows have half the width, and half the height, of the output.
    pub(in crate::jxr) fn halved(&self) -> [bool; 2] {
        if self.reduction == 16 { [false; 2] } else { self.shape.halved() }
    }

    /// The last macroblock row that row `y` depends on.
    pub(in crate::jxr) fn last_needed(&self, grid: &Grid, y: usize) -> usize {
        // A filter reaches half a block into the next row of blocks.
        let macroblock_row = |dc_row: usize| (dc_row + self.shape.wide() / 2) / self.shape.high();
        let row = match self.reduction {
            1 => macroblock_row((y + 2) / 4),
            4 => macroblock_row(y),
            _ => y,
        };
        row.min(grid.height() - 1)
    }

    /// One of the last rows made. A vector may start at any of its samples.
    pub(in crate::jxr) fn row(&self, y: usize) -> &[i32] {
        &self.rows[(y & self.row_mask) * self.row_length..][..self.row_length]
    }

    /// Makes the rows up to `last`.
    pub(in crate::jxr) fn advance(&mut self, grid: &Grid, source: &Source, last: usize) {
        while self.next_row <= last {
            let y = self.next_row;
            self.next_row += 1;
            match self.reduction {
                1 if y == 0 || y % 4 == 2 => self.make_block_row(grid, source, y.div_ceil(4)),
                1 => {}
                4 => self.make_dc_row(grid, source, y),
                _ => {
                    let blocks = source.lowpass(y);
                    for (dc, block) in self.dc_row.iter_mut().zip(&blocks[..grid.width()]) {
                        *dc = block[0];
                    }
                }
            }
            let gain = if self.reduction > 1 { self.gain(grid) } else { 0 };
            let row = &mut self.rows[(y & self.row_mask) * self.row_length..][..self.row_length];
            if let Some(first) = &self.first {
                first.read_row(y, row);
            } else {
                for (sample, &dc) in row.iter_mut().zip(&self.dc_row) {
                    *sample = ((i64::from(dc) * gain + (1 << 19)) >> 20) as i32;
                }
            }
        }
    }

    /// What the skipped steps would multiply a flat area by, in units of 2^-20.
    fn gain(&self, grid: &Grid) -> i64 {
        let mut gain = if grid.overlap > 0 { FILTER_GAINS[0] / 4.0 } else { 1.0 / 4.0 };
        if self.reduction == 16 {
            gain *= f64::from(1 << self.shift) / self.shape.wide() as f64;
            if grid.overlap > 1 {
                gain *= FILTER_GAINS[usize::from(self.shape != Shape::Full)];
            }
        }
        (gain * f64::from(1 << 20)) as i64
    }

    /// Puts the DC coefficients of row `y` of blocks in `dc_row`.
    fn make_dc_row(&mut self, grid: &Grid, source: &Source, y: usize) {
        let filter = if grid.legacy { Filter::LegacyPost(None) } else { Filter::Post };
        match &mut self.second {
            SecondLevel::Full(stage) => {
                if y == 0 || y % 4 == 2 {
                    let row = y.div_ceil(4);
                    stage.advance();
                    if row < grid.height() {
                        let blocks = source.lowpass(row);
                        stage.inverse(blocks, Spacing::DENSE, &[], self.shift);
                    }
                    if grid.overlap > 1 {
                        stage.filter(filter, grid.is_edge_above(row, 1));
                    }
                }
                stage.read_row(y, &mut self.dc_row);
            }
            SecondLevel::Chroma(stage) => {
                if y == 0 || y % 2 == 1 {
                    let (below, high) = (y.next_multiple_of(2), self.shape.high());
                    if below % high == 0 && below / high < grid.height() {
                        let blocks = source.lowpass(below / high);
                        stage.inverse(below / high, blocks, self.shift);
                    }
                    if grid.overlap > 1 {
                        stage.filter(grid, below, filter);
                    }
                }
                stage.read_row(y, &mut self.dc_row);
            }
        }
    }

    /// Brings row `y` of blocks into the first level, and filters the junction above it.
    fn make_block_row(&mut self, grid: &Grid, source: &Source, y: usize) {
        let (wide, high) = (self.shape.wide(), self.shape.high());
        let exists = y < grid.height() * high;
        if exists {
            self.make_dc_row(grid, source, y);
        }
        let Some(stage) = &mut self.first else { return };
        stage.advance();
        if exists {
            let blocks = source.highpass(y / high);
            stage.inverse(&blocks[y % high * wide..], Spacing::of(self.shape), &self.dc_row, 0);
        }
        if grid.overlap == 0 {
            return;
        }
        for (junction, limit) in self.leak_limits.iter_mut().enumerate() {
            // HD Photo cancels leaks only where the quantiser is too coarse to carry them.
            let step = source.steps[((junction + wide / 2) / wide).min(grid.width() - 1)];
            *limit = if step > 20 { step } else { 0 };
        }
        let filter =
            if grid.legacy { Filter::LegacyPost(Some(&self.leak_limits)) } else { Filter::Post };
        stage.filter(filter, grid.is_edge_above(y, high));
    }
}
