//! Between the samples of a pixel format and the integers that are transformed (9.10.5 to 9.10.8,
//! D.2).

use super::format::{Color, Sample};
use super::header::PlaneHeader;

/// The extra bits of a scaled plane.
const SCALE_BITS: u32 = 3;

/// How one channel's samples map to integers.
#[derive(Clone, Copy)]
pub(super) struct Mapping {
    sample: Sample,
    is_rgbe: bool,
    /// What centres the samples on zero, in the integers' scale.
    bias: i32,
    /// The integers have this many more bits than the samples.
    scale: u32,
    rounding: i32,
    /// SHIFT_BITS, or for floats LEN_MANTISSA.
    shift: u32,
    exponent_bias: i32,
    range: (i32, i32),
}

impl Mapping {
    /// For `channel` of a plane. An alpha plane's colour is gray.
    pub(super) fn new(color: Color, sample: Sample, plane: &PlaneHeader, channel: usize) -> Self {
        let (scale, shift) = (if plane.scaled { SCALE_BITS } else { 0 }, u32::from(plane.shift));
        let unsigned = |bits: u32| (1 << (bits - 1), (0, (1 << bits) - 1));
        let (middle, mut range) = match sample {
            _ if color == Color::Rgbe => (0, (0, i32::MAX)),
            Sample::WhiteBit | Sample::BlackBit => (0, (0, 1)),
            Sample::U5 => unsigned(5),
            Sample::U565 => unsigned(6),
            Sample::U8 => unsigned(8),
            Sample::U10 => unsigned(10),
            Sample::U16 => unsigned(16),
            Sample::Fixed16 => (0, (i16::MIN.into(), i16::MAX.into())),
            Sample::Half => (0, (-0x7FFF, 0x7FFF)),
            Sample::Fixed32 | Sample::Float => (0, (i32::MIN, i32::MAX)),
        };
        let middle: i32 = match (color, channel) {
            (Color::Cmyk, 3) => -(middle >> shift >> 1),
            (Color::Cmyk, _) => middle >> shift >> 1,
            _ => middle >> shift,
        };
        let rounding = match sample {
            _ if !plane.scaled => 0,
            Sample::WhiteBit | Sample::BlackBit | Sample::U16 => 4,
            _ => 3,
        };
        // In 565, red and blue are coded at green's scale.
        let narrower = u32::from(sample == Sample::U565 && channel != 1);
        range.1 >>= narrower;
        Self {
            sample,
            is_rgbe: color == Color::Rgbe,
            bias: middle << scale,
            scale: scale + narrower,
            rounding,
            shift,
            exponent_bias: plane.exponent_bias.into(),
            range,
        }
    }

    /// The integer of the greatest finite sample, in a format that has values beyond it.
    pub(super) fn greatest_finite(self) -> Option<i32> {
        let integer = match self.sample {
            Sample::Half => 0x7BFF,
            Sample::Float => self.float_integer(f32::MAX.to_bits() as i32),
            _ => return None,
        };
        Some(integer.saturating_mul(1 << self.scale))
    }

    /// The bits of full opacity.
    pub(super) fn opaque(sample: Sample) -> i32 {
        match sample {
            Sample::U10 => 0x3FF,
            Sample::Fixed16 => 1 << 13,
            Sample::Fixed32 => 1 << 24,
            Sample::Half => 0x3C00,
            Sample::Float => 1_f32.to_bits() as i32,
            _ => 0xFFFF,
        }
    }

    /// What `to_samples` adds to an integer, and then shifts it right by.
    pub(super) fn descaling(self) -> (i32, u32) {
        (self.bias + self.rounding, self.scale)
    }

    /// Turns integers into the bits of samples. RGBE still needs [`share_exponent`].
    #[inline(always)]
    pub(super) fn to_samples(self, row: &mut [i32]) {
        let (offset, (low, high)) = (self.bias + self.rounding, self.range);
        let shift = if self.sample == Sample::Float { 0 } else { self.shift };
        for value in row.iter_mut() {
            *value = (value.wrapping_add(offset) >> self.scale << shift).max(low).min(high);
        }
        match self.sample {
            Sample::BlackBit => row.iter_mut().for_each(|value| *value ^= 1),
            Sample::Half => row.iter_mut().for_each(|value| *value = *value & 0x8000 | value.abs()),
            Sample::Float => row.iter_mut().for_each(|value| *value = self.float_bits(*value)),
            _ => {}
        }
    }

    /// PostScalingFl.
    #[inline(always)]
    fn float_bits(self, value: i32) -> i32 {
        let (magnitude, one) = (value.unsigned_abs(), 1_u32 << self.shift);
        let stored_exponent = (magnitude >> self.shift) as i32;
        let mut exponent =
            stored_exponent.max(1).wrapping_sub(self.exponent_bias).wrapping_add(127);
        let mut mantissa = magnitude % one;
        if stored_exponent == 0 {
            // Normalise as far as the exponent allows.
            let wanted = (mantissa.leading_zeros() - one.leading_zeros()) as i32;
            let steps = wanted.min(exponent - 1).max(0);
            mantissa <<= steps;
            exponent = if mantissa < one { 0 } else { exponent - steps };
            mantissa %= one;
        }
        value & i32::MIN | exponent << 23 | (mantissa << (23 - self.shift)) as i32
    }

    /// Turns the bits of samples into integers. RGBE needs [`own_exponent`] first.
    #[inline(always)]
    pub(super) fn to_integers(self, row: &mut [i32]) {
        let each = row.iter_mut();
        match self.sample {
            _ if self.is_rgbe => {}
            Sample::BlackBit => each.for_each(|value| *value ^= 1),
            Sample::Fixed16 => each.for_each(|value| *value = i32::from(*value as i16)),
            Sample::Half => each.for_each(|value| {
                *value = if *value & 0x8000 == 0 { *value } else { -(*value & 0x7FFF) }
            }),
            Sample::Float => each.for_each(|value| *value = self.float_integer(*value)),
            Sample::Fixed32 => each.for_each(|value| {
                *value = value.saturating_add(1 << self.shift >> 1) >> self.shift;
            }),
            _ => {}
        }
        for value in row {
            *value = (*value << self.scale).wrapping_sub(self.bias);
        }
    }

    /// PreScalingBD32F, rounding to nearest except towards infinity.
    #[inline(always)]
    fn float_integer(self, bits: i32) -> i32 {
        let (stored_exponent, fraction) = (bits >> 23 & 0xFF, i64::from(bits & 0x7F_FFFF));
        let significand = fraction | i64::from(stored_exponent > 0) << 23;
        let exponent = stored_exponent.max(1) - 127 + self.exponent_bias;
        let dropped = (23 - self.shift as i32 + (1 - exponent).max(0)).min(40);
        let rounding = if stored_exponent < 0xFE { 1 << dropped >> 1 } else { 0 };
        // The leading 1 of the significand counts as one step of the exponent.
        let magnitude = ((exponent - 1).max(0) << self.shift)
            .wrapping_add(((significand + rounding) >> dropped) as i32);
        if bits < 0 { magnitude.wrapping_neg() } else { magnitude }
    }
}

/// PostScalingF2: three integers, none negative, become mantissas and their exponent, which is
/// clipped as Table 194 says.
#[inline(always)]
pub(super) fn share_exponent(values: [i32; 3]) -> [i32; 4] {
    let own = |value: i32| (value >> 7).max(value.min(1));
    let shared = own(values[0]).max(own(values[1])).max(own(values[2]));
    let mantissa = |value: i32| {
        let mantissa = if value > 0xFF { value & 0x7F | 0x80 } else { value };
        mantissa >> (shared - own(value)).min(8)
    };
    [mantissa(values[0]), mantissa(values[1]), mantissa(values[2]), shared.min(0xFF)]
}

/// RGBEForwardConversion: a mantissa and the shared exponent become one integer.
#[inline(always)]
pub(super) fn own_exponent(mantissa: i32, exponent: i32) -> i32 {
    if exponent == 0 {
        return 0;
    }
    // A mantissa that is moved up goes to the middle of the interval that it stands for.
    let steps = ((mantissa as u8).leading_zeros() as i32).min(exponent - 1);
    (mantissa << steps | 1 << steps >> 1) + ((exponent - steps - 1) << 7)
}
