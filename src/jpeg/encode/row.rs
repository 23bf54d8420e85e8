//! One row of MCUs, ready for entropy coding.

use bytemuck::{cast_slice, cast_slice_mut};

use super::lines::Lines;
use super::plan::Plan;
use crate::buffer::{Aligned, Spares, recycle};
use crate::dsp::fdct::ForwardDct;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{Block, Sample, Tier};
use crate::jpeg::Error;
use crate::jpeg::layout::Layout;

/// Blocks in zigzag order, placed as [`Layout`] says. A lossless row instead has its samples, in
/// bytes if they fit.
pub(super) struct Row {
    pub(super) words: Aligned<u16>,
    pub(super) prefetcher: Prefetcher,
    /// By table number.
    transforms: Vec<Option<ForwardDct>>,
}

recycle!(Row: words, transforms);
recycle!(ForwardDct);

impl Row {
    pub(super) fn new(plan: &Plan, layout: &Layout, spares: &mut Spares) -> Result<Self, Error> {
        let in_bytes = plan.frame.is_lossless() && plan.frame.precision <= 8;
        let words = spares.aligned(layout.row_values().div_ceil(if in_bytes { 2 } else { 1 }))?;
        Ok(Self { words, prefetcher: Prefetcher::default(), transforms: Vec::new() })
    }

    pub(super) fn prepare_transforms<T: Sample>(
        &mut self,
        plan: &Plan,
        spares: &mut Spares,
    ) -> Result<(), Error> {
        self.transforms = spares.vector(plan.tables.quant.len())?;
        self.transforms.resize_with(plan.tables.quant.len(), || None);
        for component in plan.frame.components() {
            let steps = plan.tables.quant(component.quant_table)?;
            self.transforms[usize::from(component.quant_table)].get_or_insert_with(|| {
                Tier::active().compile_for(
                    #[inline(always)]
                    || ForwardDct::new::<T>(plan.method, steps),
                )
            });
        }
        Ok(())
    }

    /// Fills row `row` from the components' samples.
    pub(super) fn transform<T: Sample>(
        &mut self,
        tier: Tier,
        plan: &Plan,
        layout: &Layout,
        row: usize,
        planes: &[Lines],
    ) {
        for ((plane, region), component) in
            planes.iter().zip(layout.regions()).zip(plan.frame.components())
        {
            for line in 0..region.lines_in(row) {
                match self.transforms.get(usize::from(component.quant_table)) {
                    Some(Some(transform)) => {
                        let blocks = &mut cast_slice_mut(&mut self.words)[region.line(line)];
                        transform.run::<T>(
                            tier,
                            plane.line(8 * line),
                            plane.stride,
                            blocks,
                            &mut self.prefetcher,
                        );
                    }
                    _ => {
                        let samples: &mut [T] = cast_slice_mut(&mut self.words);
                        samples[region.line(line)]
                            .copy_from_slice(&plane.line(line)[..region.units_wide]);
                    }
                }
            }
        }
    }

    /// The blocks of one line of a component.
    pub(super) fn line(&mut self, layout: &Layout, component: usize, line: usize) -> &mut [Block] {
        &mut cast_slice_mut(&mut self.words)[layout.regions()[component].line(line)]
    }

    /// Gives each block outside the picture the DC value of the one before it in its MCU, and
    /// nothing else: that costs the fewest bits.
    pub(super) fn pad(&mut self, layout: &Layout, row: usize) {
        if layout.unit_side == 1 {
            return;
        }
        let blocks: &mut [Block] = cast_slice_mut(&mut self.words);
        for region in layout.regions() {
            for line in 0..region.down {
                let start = region.offset + line * region.stride;
                let filled = if line < region.lines_in(row) { region.units_wide } else { 0 };
                for column in filled..region.stride {
                    let before = match column % region.across {
                        0 => start - region.stride + column + region.across - 1,
                        _ => start + column - 1,
                    };
                    let dc = blocks[before][0];
                    blocks[start + column] = [0; 64];
                    blocks[start + column][0] = dc;
                }
            }
        }
    }
}

/// The blocks of a row's words.
pub(super) fn as_blocks(words: &[u16]) -> &[Block] {
    cast_slice(words)
}
