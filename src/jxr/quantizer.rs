//! Quantisation parameters (8.4.22) and the steps that they stand for (9.8.4).

use super::bits::Reader;
use super::error::{Error, Result};
use super::layout::HIGHPASS;

/// Reads one parameter for each component.
pub(super) fn read_set(bits: &mut Reader, set: &mut [u8]) -> Result<()> {
    match if set.len() > 1 { bits.read(2) } else { 0 } {
        0 => set.fill(bits.byte()),
        1 => {
            set[0] = bits.byte();
            set[1..].fill(bits.byte());
        }
        2 => set.fill_with(|| bits.byte()),
        other => return Err(Error::field("COMPONENT_MODE", other, "0, 1 or 2")),
    }
    Ok(())
}

/// What a quantised coefficient is multiplied by.
#[inline]
pub(super) fn step(parameter: u8, scaled: bool, band: usize, component: usize) -> i32 {
    let (mantissa, exponent) = (16 + i32::from(parameter % 16), parameter / 16);
    // Scaled chroma is halved before the second transform, and so are its steps.
    let doubling = u8::from(band == HIGHPASS || component == 0);
    match (parameter, scaled) {
        (0, _) => 1,
        (..16, true) => i32::from(parameter) << doubling,
        (_, true) => mantissa << (exponent - 1 + doubling),
        (..32, false) => (i32::from(parameter) + 3) >> 2,
        (..48, false) => (mantissa + 1) >> 1,
        (_, false) => mantissa << (exponent - 3),
    }
}
