//! One row of MCUs, ready for entropy coding.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::lines::Lines;
use super::plan::Plan;
use crate::buffer::{Aligned, Spares, recycle};
use crate::dsp::fdct::ForwardDct;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{Block, Sample, Tier};
use crate::jpeg::Error;
use crate::jpeg::frame::MAX_COMPONENTS;
use crate::jpeg::layout::Layout;

/// Blocks in zigzag order, placed as [`Layout`] says. A lossless row instead has its samples, in
/// bytes if they fit.
pub(super) struct Row {
    pub(super) words: Aligned<u16>,
    pub(super) prefetcher: Prefetcher,
    /// One for each distinct table, and none in the lossless process.
    transforms: Vec<ForwardDct>,
    transform_of_component: [u8; MAX_COMPONENTS],
}

/// What two lines of blocks must share to be transformed together.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    transform: u8,
    stride: usize,
    blocks: usize,
}

recycle!(Row: words, transforms);
recycle!(ForwardDct);

impl Row {
    pub(super) fn new(plan: &Plan, layout: &Layout, spares: &mut Spares) -> Result<Self, Error> {
        let in_bytes = plan.frame.is_lossless() && plan.frame.precision <= 8;
        let words = spares.aligned(layout.row_values().div_ceil(if in_bytes { 2 } else { 1 }))?;
        Ok(Self {
            words,
            prefetcher: Prefetcher::default(),
            transforms: Vec::new(),
            transform_of_component: [0; _],
        })
    }

    pub(super) fn prepare_transforms<T: Sample>(
        &mut self,
        tier: Tier,
        plan: &Plan,
        spares: &mut Spares,
    ) -> Result<(), Error> {
        self.transforms = spares.vector(plan.tables.quant.len())?;
        let mut made = [None; 4];
        for (index, component) in
            self.transform_of_component.iter_mut().zip(plan.frame.components())
        {
            let steps = plan.tables.quant(component.quant_table)?;
            *index = *made[usize::from(component.quant_table)].get_or_insert_with(|| {
                tier.compile_for(
                    #[inline(always)]
                    || self.transforms.push(ForwardDct::new::<T>(plan.method, steps)),
                );
                self.transforms.len() as u8 - 1
            });
        }
        Ok(())
    }

    /// Fills row `row` from the components' samples.
    pub(super) fn transform<T: Sample>(
        &mut self,
        tier: Tier,
        layout: &Layout,
        row: usize,
        planes: &[Lines],
    ) {
        if self.transforms.is_empty() {
            return self.copy_samples::<T>(layout, row, planes);
        }
        let (blocks, ahead): (&mut [Block], _) =
            (cast_slice_mut(&mut self.words), &mut self.prefetcher);
        // A line waits for the next, in case the same transform can take both.
        let mut waiting: Option<(Shape, &[T], Range<usize>)> = None;
        for ((plane, region), &transform) in
            planes.iter().zip(layout.regions()).zip(&self.transform_of_component)
        {
            let shape = Shape { transform, stride: plane.stride, blocks: region.line(0).len() };
            for line in 0..region.lines_in(row) {
                let (samples, place) = (plane.line(8 * line), region.line(line));
                match waiting.replace((shape, samples, place.clone())) {
                    Some((other, above, earlier)) if other == shape => {
                        let (before, rest) = blocks.split_at_mut(place.start);
                        let both = [&mut before[earlier], &mut rest[..place.len()]];
                        let transform = &self.transforms[usize::from(transform)];
                        transform.run_two(tier, [above, samples], shape.stride, both, ahead);
                        waiting = None;
                    }
                    Some((Shape { transform, stride, .. }, samples, place)) => {
                        let transform = &self.transforms[usize::from(transform)];
                        transform.run(tier, samples, stride, &mut blocks[place], ahead);
                    }
                    None => {}
                }
            }
        }
        if let Some((Shape { transform, stride, .. }, samples, place)) = waiting {
            let transform = &self.transforms[usize::from(transform)];
            transform.run(tier, samples, stride, &mut blocks[place], ahead);
        }
    }

    /// The lossless process has no transform.
    fn copy_samples<T: Sample>(&mut self, layout: &Layout, row: usize, planes: &[Lines]) {
        let samples: &mut [T] = cast_slice_mut(&mut self.words);
        for (plane, region) in planes.iter().zip(layout.regions()) {
            for line in 0..region.lines_in(row) {
                samples[region.line(line)].copy_from_slice(&plane.line(line)[..region.units_wide]);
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
