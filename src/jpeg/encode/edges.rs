//! Replacing the padded blocks at the right and bottom edges with fitted ones.

use super::lines::Lines;
use super::plan::Plan;
use crate::buffer;
use crate::dsp::edge::{self, Axis};
use crate::dsp::{Block, Tier};
use crate::jpeg::Error;
use crate::jpeg::layout::Layout;
use crate::jpeg::tables::QuantTable;

struct Component {
    steps: QuantTable,
    whole: Axis,
    /// Across the last column of blocks and down the last line, where the edge cuts them.
    cut: [Option<Axis>; 2],
}

/// By default it leaves every block alone.
#[derive(Default)]
pub(super) struct Edges(Vec<Component>);

impl Edges {
    pub(super) fn new(plan: &Plan, layout: &Layout) -> Result<Self, Error> {
        let (frame, whole, mut components) = (&plan.frame, Axis::new(8), Vec::new());
        for (component, region) in frame.components().iter().zip(layout.regions()) {
            let width = (frame.width as usize * region.across).div_ceil(layout.across);
            let height = (frame.height as usize * region.down).div_ceil(layout.down);
            let cut =
                [width % 8, height % 8].map(|visible| (visible > 0).then(|| Axis::new(visible)));
            let steps = *plan.tables.quant(component.quant_table)?;
            buffer::push(&mut components, Component { steps, whole: whole.clone(), cut })?;
        }
        Ok(Self(components))
    }

    pub(super) fn are_fitted(&self) -> bool {
        !self.0.is_empty()
    }

    /// Changes the blocks in `words`, which are those of row `row` of MCUs.
    pub(super) fn fit(
        &self,
        tier: Tier,
        layout: &Layout,
        row: usize,
        planes: &[Lines],
        words: &mut [u16],
    ) {
        for ((component, region), plane) in self.0.iter().zip(layout.regions()).zip(planes) {
            let Component { steps, whole, cut: [right, bottom] } = component;
            for line in 0..region.lines_in(row) {
                let blocks: &mut [Block] = &mut bytemuck::cast_slice_mut(words)[region.line(line)];
                let bottom =
                    bottom.as_ref().filter(|_| row * region.down + line + 1 == region.units_high);
                let whole_across = blocks.len() - usize::from(right.is_some());
                let first = if bottom.is_some() { 0 } else { whole_across };
                for (column, block) in blocks.iter_mut().enumerate().skip(first) {
                    let across = right.as_ref().filter(|_| column == whole_across);
                    let axes = [across, bottom].map(|axis| axis.unwrap_or(whole));
                    let samples = &plane.line(8 * line)[8 * column..];
                    *block = edge::fit(tier, samples, plane.stride, axes, steps).unwrap_or(*block);
                }
            }
        }
    }
}
