//! Choosing quantisers for a quality, and applying them (D.8).

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use crate::jxr::error::{Result, try_collect};
use crate::jxr::format::{Color, Sample};
use crate::jxr::header::PlaneHeader;
use crate::jxr::lanes::{self, LANES};
use crate::jxr::layout::{Block, DC, HIGHPASS, Layout};
use crate::jxr::quantizer;

/// The step of luma's high-pass band for a quality from 1 to 100, in the plane's integers.
/// 0 calls for no quantisation.
pub(super) fn base_step(quality: u8, color: Color, sample: Sample, shift: u8) -> f32 {
    if quality == 100 {
        return 0.0;
    }
    // A curve that follows the scale of JxrEncApp, in levels of an 8-bit sample.
    let loss = f32::from(100 - quality) / 100.0;
    let square = |value: f32| value * value;
    let fourth_power = square(square(loss));
    let levels = 0.45 + 26.0 * loss + 50.0 * fourth_power + 150.0 * square(square(fourth_power));
    // What one level of an 8-bit sRGB sample amounts to. Floats have about 64 to the octave;
    // fixed point is linear, and needs finer steps in the dark.
    let level: f32 = match sample {
        _ if color == Color::Rgbe => 2.0,
        Sample::WhiteBit | Sample::BlackBit => 1.0 / 255.0,
        Sample::U5 => 1.0 / 8.0,
        Sample::U565 => 1.0 / 4.0,
        Sample::U8 => 1.0,
        Sample::U10 => 4.0,
        Sample::U16 => 256.0,
        Sample::Fixed16 => 8.0,
        Sample::Fixed32 => 2_f32.powi(14 - i32::from(shift)),
        Sample::Half => 16.0,
        Sample::Float => 2_f32.powi(i32::from(shift) - 6),
    };
    // Above quality 85, deep samples approach their own precision.
    let level = level.min(libm::powf(level, (loss / 0.15).min(1.0)));
    // A finer step would cost more than no quantisation.
    if levels * level < 0.6 { 0.0 } else { levels * level }
}

/// The parameters of each band that spread the error evenly over the channels of `color`.
pub(super) fn parameters(
    plane: &PlaneHeader,
    color: Color,
    overlap: u8,
    base_step: f32,
) -> Result<[Option<Vec<u8>>; 3]> {
    let set = |band: usize| {
        try_collect(plane.layout.components(), |component| {
            if base_step == 0.0 {
                return Ok(0);
            }
            // A step shrinks with the square root of the error that a unit of it causes.
            let channel = match (color, component) {
                (Color::Rgb | Color::Rgbe, 1) => 2.05,
                (Color::Rgb | Color::Rgbe, 2) => 2.6,
                (Color::Cmyk, 1 | 2) => 1.5,
                _ => 1.0,
            };
            let subsampling = match plane.layout {
                Layout::Yuv420 if component > 0 && color != Color::Ycc420 => 0.58,
                Layout::Yuv422 if component > 0 && color != Color::Ycc422 => 0.76,
                _ => 1.0,
            };
            let filters = match (band, overlap) {
                (HIGHPASS, _) | (_, 0) => 1.0,
                (DC, 2) => 0.55,
                _ => 0.95,
            };
            let scale = match plane.scaled {
                true if band != HIGHPASS && component > 0 => 4.0,
                true => 8.0,
                false => 1.0,
            };
            let wanted = base_step * channel * subsampling * filters * scale;
            let error = |&parameter: &u8| {
                (quantizer::step(parameter, plane.scaled, band, component) as f32 - wanted).abs()
            };
            Ok((1..=u8::MAX).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(1))
        })
    };
    Ok([Some(set(0)?), Some(set(1)?), Some(set(2)?)])
}

/// By how many coefficients of a block are worth a 1: the fraction of a step that makes a 1.
/// A 1 costs the most bits where it is alone.
const THRESHOLDS: [f32; 17] = {
    let (mut table, mut count, mut excess) = ([0.0; 17], 0, 0.34);
    while count < table.len() {
        table[count] = 0.5 + excess;
        (count, excess) = (count + 1, excess * 0.8);
    }
    table
};

/// What each coefficient adds to its threshold: high frequencies come late in the scan, after long
/// runs. DC is simply rounded.
const THRESHOLD_OFFSETS: [f32; 16] =
    [-1.0, -0.04, 0.0, 0.04, -0.04, 0.0, 0.04, 0.08, 0.0, 0.04, 0.08, 0.12, 0.04, 0.08, 0.12, 0.16];

/// Divides a block's coefficients by their steps, leaning towards zero by what the bits saved are
/// worth in error.
#[derive(Clone, Copy)]
pub(super) struct Divider {
    /// Whether all steps are 1. Floats would round large coefficients.
    is_exact: bool,
    reciprocals: [f32; 16],
}

impl Divider {
    /// For a component's DC and low-pass coefficients, and for its high-pass ones.
    pub(super) fn pair(plane: &PlaneHeader, component: usize) -> [Self; 2] {
        let [dc, lowpass, highpass] = [0, 1, 2].map(|band| {
            let parameter = plane.uniform[band].as_ref().map_or(0, |set| set[component]);
            quantizer::step(parameter, plane.scaled, band, component)
        });
        [(dc, lowpass), (1, highpass)].map(|(first, others)| {
            let mut reciprocals = [1.0 / others as f32; 16];
            reciprocals[0] = 1.0 / first as f32;
            Self { is_exact: first == 1 && others == 1, reciprocals }
        })
    }

    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, block: &mut Block) {
        if self.is_exact {
            return;
        }
        let values = lanes::halves(simd, block);
        let (mut sizes, mut count) = ([f32x8::splat(simd, 0.0); 2], 0);
        for (half, size) in sizes.iter_mut().enumerate() {
            let reciprocals = f32x8::from_slice(simd, &self.reciprocals[half * LANES..][..LANES]);
            *size = values[half].abs().to_float::<f32x8<S>>() * reciprocals;
            count += size.simd_gt(0.6).to_bitmask().count_ones() as usize;
        }
        for (half, &size) in sizes.iter().enumerate() {
            let offsets = f32x8::from_slice(simd, &THRESHOLD_OFFSETS[half * LANES..][..LANES]);
            let is_kept = size.simd_gt((offsets + THRESHOLDS[count]).max(0.5));
            let level = is_kept.select((size + 0.47).max(1.0), f32x8::splat(simd, 0.0)).to_int();
            lanes::store(lanes::with_sign(level, values[half] >> 31), block, half * LANES);
        }
    }
}
