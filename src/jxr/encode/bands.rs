//! Encoding each band of a macroblock: the inverse of `decode::bands`.

use fearless_simd::prelude::*;

use super::block;
use crate::jxr::bits::{Stream, Writer};
use crate::jxr::entropy::adaptive::Scan;
use crate::jxr::entropy::predict::{Direction, Neighbors, Summary};
use crate::jxr::entropy::{Context, codes};
use crate::jxr::error::Result;
use crate::jxr::layout::{Block, DC, HIGHPASS, LOWPASS, Layout, Shape};

/// MB_DC, from the first entry of each component's residual, which it clears.
#[inline(always)]
pub(super) fn dc(
    stream: &mut Stream,
    context: &mut Context,
    residuals: &mut [Block],
) -> Result<()> {
    let bits = &mut stream.writer(residuals.len() * block::MOST_BYTES)?;
    let (is_yuv, low_bits) = (context.layout.is_yuv(), context.models[DC].bits);
    let is_coded =
        |component: usize, value: i32| value.unsigned_abs() >> low_bits[component.min(1)] != 0;
    if is_yuv {
        let flag = |component| usize::from(is_coded(component, residuals[component][0]));
        codes::DC_YUV.put(bits, flag(0) << 2 | flag(1) << 1 | flag(2));
    }
    let mut coded = [0; 2];
    for (component, residual) in residuals.iter_mut().enumerate() {
        let (class, value) = (component.min(1), std::mem::take(&mut residual[0]));
        if !is_yuv {
            bits.put(is_coded(component, value), 1);
        }
        coded[class] += u32::from(is_coded(component, value));
        block::dc(
            bits,
            &mut context.dc_level[if is_yuv { class } else { 0 }],
            value,
            low_bits[class],
        );
    }
    context.models[DC].update(coded);
    Ok(())
}

/// MB_LP.
#[inline(always)]
pub(super) fn lowpass<S: Simd>(
    simd: S,
    stream: &mut Stream,
    context: &mut Context,
    mut residuals: &mut [Block],
) -> Result<()> {
    let bits = &mut stream.writer((residuals.len() + 1) * block::MOST_BYTES)?;
    let (layout, low_bits) = (context.layout, context.models[LOWPASS].bits);
    if layout.is_subsampled() {
        residuals[1] = std::array::from_fn(|index| residuals[1 + index % 2][index / 2]);
        residuals = &mut residuals[..2];
    }
    let mut pattern = 0;
    for (component, residual) in residuals.iter().enumerate() {
        let is_coded = block::has_levels(simd, residual, low_bits[component.min(1)]);
        if layout.is_yuv() {
            pattern |= usize::from(is_coded) << component;
        } else {
            bits.put(is_coded, 1);
        }
    }
    if layout.is_yuv() {
        match context.lowpass_patterns.code() {
            Some((code, inverted)) => code.put(bits, pattern ^ inverted),
            None => bits.put(pattern as u64, context.lowpass_patterns.bits),
        }
        context.lowpass_patterns.update(pattern);
    }

    let mut coded = [0; 2];
    for (component, residual) in residuals.iter().enumerate() {
        let (class, shape) = (component.min(1), layout.shape(component));
        if block::has_levels(simd, residual, low_bits[class]) {
            let mut joint = None;
            let scan = Scan::of_lowpass(shape, &mut context.lowpass_scan, &mut joint);
            let codes = (&mut context.lowpass, class);
            coded[class] += block::levels(simd, bits, codes, scan, residual, low_bits[class]);
        }
        match shape {
            _ if low_bits[class] == 0 => {}
            Shape::Full => block::low_bits(simd, bits, low_bits[class], residual, 1..16),
            _ => block::low_bits(simd, bits, low_bits[class], residual, shape.joint_span()),
        }
    }
    context.models[LOWPASS].update(coded);
    Ok(())
}

/// REFINE_CBPHP: which of four bits are set, when their number is known.
#[inline(always)]
fn which_of_four(bits: &mut Writer, set: u32) {
    match set.count_ones() {
        1 => bits.put(set.trailing_zeros(), 2),
        2 => codes::PAIR.put(bits, codes::PAIRS.partition_point(|&pair| u32::from(pair) < set)),
        3 => bits.put(set.trailing_ones(), 2),
        _ => {}
    }
}

/// For the luma blocks of a 2x2 group: their class, and their place in it.
const CLASS_OF_GROUP: [(u8, u8); 16] = {
    let (mut table, mut class) = ([(0, 0); 16], 0);
    while class < codes::GROUP_CLASSES.len() {
        let mut place = 0;
        while place < codes::GROUP_CLASSES[class].len() {
            table[codes::GROUP_CLASSES[class][place] as usize] = (class as u8, place as u8);
            place += 1;
        }
        class += 1;
    }
    table
};

/// The bits of a pattern that go with a 2x2 group of luma blocks.
#[inline(always)]
fn group_of(pattern: u32, shape: Shape, group: u32) -> u32 {
    match shape {
        Shape::Full => pattern >> (4 * group) & 15,
        Shape::Half => pattern >> (group + (group & 2)) & 5,
        Shape::Quarter => pattern >> group & 1,
    }
}

/// MB_CBPHP.
#[inline(always)]
pub(super) fn patterns(
    stream: &mut Stream,
    context: &mut Context,
    neighbors: &Neighbors,
    own: &[Summary],
) -> Result<()> {
    let (bits, layout) = (&mut stream.writer(own.len() * block::MOST_BYTES)?, context.layout);
    let together = if layout.is_yuv() { 3 } else { 1 };
    for first in (0..own.len()).step_by(together) {
        let mut groups = [[0; 3]; 4];
        for component in first..first + together {
            let (shape, pattern) = (layout.shape(component), own[component].pattern);
            let difference =
                context.highpass_patterns.difference(pattern, component, shape, neighbors);
            for (group, parts) in (0..).zip(&mut groups) {
                parts[component - first] = group_of(difference, shape, group);
            }
        }
        let present =
            groups.iter().rfold(0, |set, &[y, u, v]| set << 1 | u32::from(y | u | v != 0));
        let (word, length) = context.group_count.word(present.count_ones() as usize);
        bits.put(word, length);
        which_of_four(bits, present);
        for parts in groups {
            if parts != [0; 3] {
                group(bits, context, parts);
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn group(bits: &mut Writer, context: &mut Context, [luma, u, v]: [u32; 3]) {
    let (class, place) = CLASS_OF_GROUP[luma as usize % 16];
    let (class, chroma) = (usize::from(class), usize::from(u != 0) | usize::from(v != 0) << 1);
    let (word, length) =
        context.group_class.word(if chroma == 0 { class - 1 } else { 5 + class.min(3) });
    bits.put(word, length);
    if chroma != 0 {
        codes::ONE_OF_THREE.put(bits, chroma - 1);
        if class >= 3 {
            codes::ONE_OF_THREE.put(bits, class - 3);
        }
    }
    bits.put(place, codes::GROUP_CLASSES[class].len().trailing_zeros());
    for set in [u, v] {
        match context.layout {
            _ if set == 0 => {}
            Layout::Yuv420 => {}
            // The upper block, the lower one or both: 1, 4 or 5.
            Layout::Yuv422 => codes::ONE_OF_THREE.put(bits, set.saturating_sub(3) as usize),
            _ => {
                codes::CHROMA_BLOCK_COUNT.put(bits, set.count_ones() as usize - 1);
                which_of_four(bits, set);
            }
        }
    }
}

/// One component's share of MB_HP, MB_FLEXBITS or MB_HP_FLEX; it counts the coded coefficients.
/// Without a stream of their own, flexbits follow each block.
#[inline(always)]
pub(super) fn highpass<S: Simd>(
    simd: S,
    (stream, flexbits): (&mut Stream, Option<&mut Stream>),
    context: &mut Context,
    (component, pattern): (usize, u32),
    direction: Direction,
    blocks: &[Block],
) -> Result<u32> {
    let (class, order) = (component.min(1), context.layout.shape(component).coding_order());
    let low_bits = context.models[HIGHPASS].bits[class];
    let scan = &mut context.highpass_scans[usize::from(direction == Direction::Top)];
    let interleaved = low_bits > 0 && flexbits.is_none();
    let mut remaining = if interleaved { (1 << order.len()) - 1 } else { pattern };
    let (bits, mut coded) = (&mut stream.writer(16 * block::MOST_BYTES)?, 0);
    while remaining != 0 {
        let turn = remaining.trailing_zeros();
        remaining &= remaining - 1;
        let block = &blocks[usize::from(order[turn as usize])];
        if pattern >> turn & 1 != 0 {
            let codes = (&mut context.highpass, class);
            coded += block::levels(simd, bits, codes, (scan, 1), block, low_bits);
        }
        if interleaved {
            block::low_bits(simd, bits, low_bits, block, 1..16);
        }
    }
    if let Some(stream) = flexbits.filter(|_| low_bits > 0) {
        let bits = &mut stream.writer(16 * block::MOST_BYTES)?;
        for &index in order {
            block::low_bits(simd, bits, low_bits, &blocks[usize::from(index)], 1..16);
        }
    }
    Ok(coded)
}
