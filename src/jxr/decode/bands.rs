//! Decoding each band of a macroblock (8.7.11, 8.7.16 to 8.7.19).
//!
//! Each function works on a copy of its reader, which can stay in registers.

use fearless_simd::prelude::*;

use super::block::{self, Scaling};
use crate::jxr::bits::Reader;
use crate::jxr::entropy::adaptive::Scan;
use crate::jxr::entropy::predict::{Direction, Neighbors, Summary};
use crate::jxr::entropy::{Context, codes};
use crate::jxr::error::Result;
use crate::jxr::lanes;
use crate::jxr::layout::{Block, DC, HIGHPASS, LOWPASS, Layout, Shape};

/// MB_DC. It clears the rest of each summary's coefficients.
#[inline(always)]
pub(super) fn dc(reader: &mut Reader, context: &mut Context, own: &mut [Summary]) {
    let mut bits = *reader;
    bits.refill();
    let joint = context.layout.is_yuv().then(|| codes::DC_YUV.take(&mut bits));
    let mut coded = [0; 2];
    for (component, summary) in own.iter_mut().enumerate() {
        let class = component.min(1);
        let (is_coded, table) = match joint {
            Some(flags) => (flags << component & 4 != 0, class),
            None => (bits.read(1) == 1, 0),
        };
        coded[class] += u32::from(is_coded);
        let code = is_coded.then_some(&mut context.dc_level[table]);
        summary.lowpass = [0; 16];
        summary.lowpass[0] = block::dc(&mut bits, code, context.models[DC].bits[class]);
    }
    context.models[DC].update(coded);
    *reader = bits;
}

/// MB_LP.
#[inline(always)]
pub(super) fn lowpass<S: Simd>(
    simd: S,
    reader: &mut Reader,
    context: &mut Context,
    own: &mut [Summary],
) -> Result<()> {
    let (mut bits, layout) = (*reader, context.layout);
    // The summaries' patterns are free until the high-pass band.
    if layout.is_yuv() {
        bits.refill();
        let pattern = match context.lowpass_patterns.code() {
            Some((code, inverted)) => code.take(&mut bits) ^ inverted,
            None => bits.take(context.lowpass_patterns.bits) as usize,
        };
        context.lowpass_patterns.update(pattern);
        for (component, summary) in own.iter_mut().enumerate() {
            summary.pattern = pattern as u32 >> component & 1;
        }
    } else {
        for summary in own.iter_mut() {
            summary.pattern = bits.read(1);
        }
    }

    let mut coded = [0; 2];
    for component in 0..if layout.is_subsampled() { 2 } else { own.len() } {
        let (class, shape) = (component.min(1), layout.shape(component));
        let mut values = [0; 16];
        if own[component].pattern != 0 {
            let mut joint = None;
            let scan = Scan::of_lowpass(shape, &mut context.lowpass_scan, &mut joint);
            let count = block::levels(&mut bits, &mut context.lowpass, class, scan, &mut values);
            *reader = bits;
            coded[class] += count?;
        }
        let model_bits = context.models[LOWPASS].bits[class];
        if model_bits > 0 {
            let mut fields = [0; 16];
            match shape {
                Shape::Full => block::low_bits(&mut bits, model_bits, &values, 1..16, &mut fields),
                _ => {
                    block::low_bits(&mut bits, model_bits, &values, shape.joint_span(), &mut fields)
                }
            }
            Scaling { model_bits, low_bits: model_bits, step: 1 }.apply(simd, &mut values, &fields);
        }
        if shape == Shape::Full {
            own[component].lowpass[1..].copy_from_slice(&values[1..]);
        } else {
            for index in shape.joint_span() {
                own[1 + index % 2].lowpass[index / 2] = values[index];
            }
        }
    }
    context.models[LOWPASS].update(coded);
    *reader = bits;
    Ok(())
}

/// REFINE_CBPHP: which `count` of four bits are set.
#[inline(always)]
fn which_of_four(bits: &mut Reader, count: usize) -> u32 {
    match count {
        0 => 0,
        1 => 1 << bits.take(2),
        2 => codes::PAIRS[codes::PAIR.take(bits) % 6].into(),
        3 => 15 ^ 1 << bits.take(2),
        _ => 15,
    }
}

/// MB_CBPHP.
#[inline(always)]
pub(super) fn patterns(
    reader: &mut Reader,
    context: &mut Context,
    neighbors: &Neighbors,
    own: &mut [Summary],
) {
    let (mut bits, layout) = (*reader, context.layout);
    let together = if layout.is_yuv() { 3 } else { 1 };
    for first in (0..own.len()).step_by(together) {
        bits.refill();
        let count = context.group_count.take(&mut bits);
        let mut groups = which_of_four(&mut bits, count);
        let mut differences = [0; 3];
        while groups != 0 {
            let group = groups.trailing_zeros();
            groups &= groups - 1;
            bits.refill();
            let mut class = context.group_class.take(&mut bits) + 1;
            let mut chroma = 0;
            if class >= 6 {
                chroma = codes::ONE_OF_THREE.take(&mut bits) + 1;
                class += if class == 9 { codes::ONE_OF_THREE.take(&mut bits) } else { 0 };
                class -= 6;
            }
            let choices = codes::GROUP_CLASSES[class];
            let luma = choices[bits.take(choices.len().trailing_zeros()) as usize];
            differences[0] |= u32::from(luma) << (4 * group);
            for component in [1, 2] {
                if chroma & component != 0 {
                    differences[component] |= chroma_group(&mut bits, layout, group);
                }
            }
        }
        for (component, difference) in (first..first + together).zip(differences) {
            let shape = layout.shape(component);
            own[component].pattern =
                context.highpass_patterns.restore(difference, component, shape, neighbors);
        }
    }
    *reader = bits;
}

/// The bits of a chroma pattern that go with a 2x2 group of luma blocks, when some are set.
#[inline(always)]
fn chroma_group(bits: &mut Reader, layout: Layout, group: u32) -> u32 {
    match layout {
        Layout::Yuv420 => 1 << group,
        Layout::Yuv422 => [1, 4, 5][codes::ONE_OF_THREE.take(bits)] << (group + (group & 2)),
        _ => {
            let count = codes::CHROMA_BLOCK_COUNT.take(bits) + 1;
            which_of_four(bits, count) << (4 * group)
        }
    }
}

/// One component's share of MB_HP, MB_FLEXBITS or MB_HP_FLEX.
pub(super) struct Highpass<'b> {
    pub(super) component: usize,
    pub(super) pattern: u32,
    pub(super) direction: Direction,
    pub(super) step: i32,
    /// How many of the lowest bits are absent.
    pub(super) trim: u32,
    pub(super) blocks: &'b mut [Block],
    /// Room for the low bits of each block.
    pub(super) fields: &'b mut [Block; 16],
}

impl Highpass<'_> {
    /// Fills the blocks with dequantised coefficients, and counts the coded ones.
    /// Without a reader of their own, flexbits follow each block.
    #[inline(always)]
    pub(super) fn decode<S: Simd>(
        self,
        simd: S,
        reader: &mut Reader,
        flexbits: Option<&mut Reader>,
        context: &mut Context,
    ) -> Result<u32> {
        let is_empty =
            self.pattern == 0 && context.models[HIGHPASS].bits[self.component.min(1)] <= self.trim;
        // Blocks that stay blank are not written, and so need not pass to another core's cache again.
        if !is_empty || self.blocks.as_flattened().iter().fold(0, |all, value| all | value) != 0 {
            self.blocks.fill([0; 16]);
        }
        if is_empty {
            return Ok(0);
        }
        lanes::out_of_line(
            simd,
            #[inline(always)]
            || self.read(simd, reader, flexbits, context),
        )
    }

    #[inline(always)]
    fn read<S: Simd>(
        self,
        simd: S,
        reader: &mut Reader,
        flexbits: Option<&mut Reader>,
        context: &mut Context,
    ) -> Result<u32> {
        let (class, shape) = (self.component.min(1), context.layout.shape(self.component));
        let (blocks, order) = (self.blocks, shape.coding_order());
        let model_bits = context.models[HIGHPASS].bits[class];
        let low_bits = model_bits.saturating_sub(self.trim);
        let scan = &mut context.highpass_scans[usize::from(self.direction == Direction::Top)];
        let interleaved = low_bits > 0 && flexbits.is_none();
        let mut remaining = if interleaved { (1 << blocks.len()) - 1 } else { self.pattern };
        let (mut bits, mut coded) = (*reader, 0);
        while remaining != 0 {
            let turn = remaining.trailing_zeros();
            remaining &= remaining - 1;
            let index = usize::from(order[turn as usize]);
            let block = &mut blocks[index];
            if self.pattern >> turn & 1 != 0 {
                match block::levels(&mut bits, &mut context.highpass, class, (scan, 1), block) {
                    Ok(count) => coded += count,
                    Err(error) => {
                        *reader = bits;
                        return Err(error);
                    }
                }
            }
            if interleaved {
                block::low_bits(&mut bits, low_bits, block, 1..16, &mut self.fields[index % 16]);
            }
        }
        *reader = bits;
        if let Some(reader) = flexbits.filter(|_| low_bits > 0) {
            let mut bits = *reader;
            for &index in order {
                let (block, fields) =
                    (&blocks[index as usize], &mut self.fields[index as usize % 16]);
                block::low_bits(&mut bits, low_bits, block, 1..16, fields);
            }
            *reader = bits;
        }

        let scaling = Scaling { model_bits, low_bits, step: self.step };
        for (block, fields) in blocks.iter_mut().zip(self.fields.iter()) {
            scaling.apply(simd, block, fields);
        }
        self.direction.apply::<S, false>(simd, shape, blocks);
        Ok(coded)
    }
}
