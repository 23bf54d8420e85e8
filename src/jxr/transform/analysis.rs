//! From one component's rows of samples to its coefficients.

use super::stage::{Filter, GROUP, Spacing, Stage};
use super::{Grid, SecondLevel};
use crate::buffer;
use crate::jxr::error::Result;
use crate::jxr::layout::{Coefficients, Shape};

/// Takes the rows of one component in order, and finishes rows of macroblocks.
pub(in crate::jxr) struct Analysis {
    shape: Shape,
    /// 1 for the chroma of scaled planes, which is halved before the second level.
    shift: u32,
    first: Stage,
    second: SecondLevel,
    dc_row: Vec<i32>,
    next_row: usize,
    finished: usize,
}

impl Analysis {
    pub(in crate::jxr) fn new(grid: &Grid, shape: Shape, halved: bool) -> Result<Self> {
        Ok(Self {
            shape,
            shift: halved.into(),
            first: Stage::new(grid, shape.wide())?,
            second: SecondLevel::new(grid, shape)?,
            dc_row: buffer::zeroed((grid.width() * shape.wide()).next_multiple_of(GROUP))?,
            next_row: 0,
            finished: 0,
        })
    }

    /// How many rows of macroblocks are finished. The output has an even and an odd one.
    pub(in crate::jxr) fn finished(&self) -> usize {
        self.finished
    }

    /// Takes the next row, which is padded to a multiple of 32 samples.
    pub(in crate::jxr) fn push(
        &mut self,
        grid: &Grid,
        row: &[i32],
        output: &mut [Coefficients; 2],
    ) {
        let y = self.next_row;
        self.next_row += 1;
        if y.is_multiple_of(4) {
            self.first.advance();
        }
        self.first.write_row(y, row);
        if y % 4 == 1 {
            self.finish_blocks_above(grid, y / 4, output);
        }
    }

    /// Finishes the last row of macroblocks, after the last row of samples.
    pub(in crate::jxr) fn flush(&mut self, grid: &Grid, output: &mut [Coefficients; 2]) {
        self.first.advance();
        self.finish_blocks_above(grid, grid.height() * self.shape.high(), output);
    }

    /// Filters the junction above row `y` of blocks, and transforms the row above that.
    fn finish_blocks_above(&mut self, grid: &Grid, y: usize, output: &mut [Coefficients; 2]) {
        let (wide, high) = (self.shape.wide(), self.shape.high());
        if grid.overlap > 0 {
            self.first.filter(Filter::Pre, grid.is_edge_above(y, high));
        }
        let Some(above) = y.checked_sub(1) else { return };
        let blocks = &mut output[above / high % 2].highpass_mut(0)[above % high * wide..];
        self.first.forward(blocks, Spacing::of(self.shape), &mut self.dc_row, 0);

        match &mut self.second {
            SecondLevel::Full(stage) => {
                if above.is_multiple_of(4) {
                    stage.advance();
                }
                stage.write_row(above, &self.dc_row);
            }
            SecondLevel::Chroma(stage) => stage.write_row(above, &self.dc_row),
        }
        // A filter reaches half a block, of 4 or 2 rows, below its junction.
        if above % wide == wide / 2 - 1 {
            self.finish_dc_above(grid, above - above % wide, output);
        }
        if y == grid.height() * high {
            if let SecondLevel::Full(stage) = &mut self.second {
                stage.advance();
            }
            self.finish_dc_above(grid, y, output);
        }
    }

    /// Filters the junction above row `y` of DC coefficients, and transforms the macroblocks that
    /// end there.
    fn finish_dc_above(&mut self, grid: &Grid, y: usize, output: &mut [Coefficients; 2]) {
        let high = self.shape.high();
        if grid.overlap > 1 {
            match &mut self.second {
                SecondLevel::Full(stage) => stage.filter(Filter::Pre, grid.is_edge_above(y, high)),
                SecondLevel::Chroma(stage) => stage.filter(grid, y, Filter::Pre),
            }
        }
        if y > 0 && y.is_multiple_of(high) {
            let blocks = output[self.finished % 2].lowpass_mut(0);
            match &mut self.second {
                SecondLevel::Full(stage) => {
                    stage.forward(blocks, Spacing::DENSE, &mut [], self.shift)
                }
                SecondLevel::Chroma(stage) => stage.forward(self.finished, blocks, self.shift),
            }
            self.finished += 1;
        }
    }
}
