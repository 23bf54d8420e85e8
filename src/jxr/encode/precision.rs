//! Fitting 32-bit samples into the bits that the transforms have room for (A.7.18, note 6).

use super::input::Picture;
use crate::jxr::format::Sample;

/// SHIFT_BITS or LEN_MANTISSA, and EXP_BIAS. They lose nothing if the samples allow that.
pub(super) fn choose(picture: Picture, is_lossless: bool) -> (u8, i8) {
    // The bits of a magnitude. Prediction sums 16 samples of each component, and takes differences.
    let room = if picture.format.color().components() == 1 { 23 } else { 21 };
    let (channels, used) = (picture.format.channels(), picture.format.used_channels());
    let words = picture
        .pixels
        .as_chunks()
        .0
        .chunks(channels)
        .flat_map(|pixel| &pixel[..used.min(pixel.len())]);
    let words = words.map(|&bytes| i32::from_le_bytes(bytes));
    match picture.format.sample() {
        Sample::Fixed32 => (fixed_shift(words, room), 0),
        Sample::Float => float_format(words, room, is_lossless),
        _ => (0, 0),
    }
}

fn fixed_shift(words: impl Iterator<Item = i32>, room: u32) -> u8 {
    let bits = words.fold(0, |bits, word| bits | word.unsigned_abs());
    let significant = u32::BITS - bits.leading_zeros();
    significant.saturating_sub(room).max(bits.trailing_zeros() % 32) as u8
}

fn float_format(words: impl Iterator<Item = i32>, room: u32, is_lossless: bool) -> (u8, i8) {
    // Powers of two: of the highest bit and the lowest bit anywhere.
    let (mut highest, mut lowest, mut fractions) = (-126, 127, 1 << 22);
    for word in words.filter(|word| word << 1 != 0) {
        let exponent = (word >> 23 & 0xFF).max(1) - 127;
        highest = highest.max(exponent);
        lowest = lowest.min(exponent - 23 + (word | 1 << 23).trailing_zeros() as i32);
        fractions |= word;
    }
    let mut mantissa = 23 - fractions.trailing_zeros() as i32;
    // Below 2^linear_below, steps are equal. The higher that is, the fewer exponents are needed.
    let mut linear_below = (lowest + mantissa).min(highest).clamp(-126, 127);
    let mantissa_room = |linear_below: i32| {
        room as i32 - ((highest - linear_below + 2) as u32).next_power_of_two().ilog2() as i32
    };
    if !is_lossless {
        (mantissa, linear_below) = (13, (highest.min(0) - 6).max(-126));
    } else if mantissa > mantissa_room(linear_below) {
        linear_below = linear_below.max((highest - 14).min(-6));
    }
    (mantissa.min(mantissa_room(linear_below)) as u8, (1 - linear_below) as i8)
}
