//! The rows of one codestream's components, within a window.

use super::parser::Row;
use super::plan::Plan;
use crate::buffer;
use crate::jxr::error::Result;
use crate::jxr::header::Header;
use crate::jxr::layout::MACROBLOCK;
use crate::jxr::transform::Grid;
use crate::jxr::transform::synthesis::{Source, Synthesis};
use crate::workers::Shared;

pub(super) struct Stream {
    pub(super) header: Shared<Header>,
    grid: Grid,
    reduction: usize,
    /// Where the region starts in the window, in its own pixels.
    pub(super) offset: [usize; 2],
    /// The window's first macroblock: its column in the parsed rows, and its row in the image.
    origin: [usize; 2],
    /// The next row of the window, at the height of the output.
    next_row: usize,
    /// Through all planes.
    pub(super) components: Vec<Synthesis>,
}

impl Stream {
    /// The rows that it will be given start at macroblock `left` of the image.
    pub(super) fn new(header: &Shared<Header>, plan: &Plan, left: usize) -> Result<Self> {
        let (grid, mut components) = (Grid::new(header, &plan.window)?, Vec::new());
        for plane in &header.planes {
            for component in 0..plane.layout.components() {
                let (shape, doubled) =
                    (plane.layout.shape(component), plane.scaled && component > 0);
                buffer::push(
                    &mut components,
                    Synthesis::new(&grid, shape, doubled, plan.reduction)?,
                )?;
            }
        }
        Ok(Self {
            header: header.clone(),
            grid,
            reduction: plan.reduction,
            offset: plan.offset,
            origin: [plan.window[0].start - left, plan.window[1].start],
            next_row: 0,
            components,
        })
    }

    /// The window's width and height, in pixels of the output.
    pub(super) fn size(&self) -> [usize; 2] {
        [self.grid.width(), self.grid.height()].map(|count| count * MACROBLOCK / self.reduction)
    }

    /// Makes what row `y` of the region needs of every component. False if that takes the next row
    /// of macroblocks: then the call is repeated with that.
    ///
    /// The components advance together, so two rows of macroblocks are enough for all.
    pub(super) fn advance(&mut self, rows: Rows, y: usize) -> bool {
        let height = self.size()[1];
        while self.next_row <= self.offset[1] + y {
            for (index, component) in self.components.iter_mut().enumerate() {
                let last = match component.halved()[1] {
                    true => self.next_row.div_ceil(2).min(height / 2 - 1),
                    false => self.next_row,
                };
                if self.origin[1] + component.last_needed(&self.grid, last) >= rows.end {
                    return false;
                }
                let sinks = rows.by_parity.map(|row| &row[index]);
                let steps =
                    sinks[(rows.end - 1) % 2].steps.get(self.origin[0]..).unwrap_or_default();
                let rows = sinks.map(|sink| &sink.coefficients);
                component.advance(&self.grid, &Source { rows, origin: self.origin, steps }, last);
            }
            self.next_row += 1;
        }
        true
    }
}

/// The two rows of macroblocks above row `end` of the image.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    /// The even one and the odd one.
    pub(super) by_parity: [&'a Row; 2],
    pub(super) end: usize,
}
