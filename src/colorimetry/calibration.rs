//! Calibrated RGB: TIFF 6.0, section 20.

use std::array::from_fn;

use super::error::{Error, reference_spans, require};
use super::matrix::{Matrix, Vector};
use crate::buffer;

const SRGB_WHITE: [f64; 2] = [0.3127, 0.3290];
const SRGB_PRIMARIES: [f64; 6] = [0.64, 0.33, 0.30, 0.60, 0.15, 0.06];
/// The exponent of the default TransferFunction.
const DEFAULT_GAMMA: f64 = 2.2;

/// What an image's RGB codes mean as colours.
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    pub(super) white: Vector,
    pub(super) linear_to_xyz: Matrix,
    linear_to_srgb: Matrix,
    max_code: u16,
    /// No table, one for all channels, or three in turn.
    tables: Vec<u16>,
    /// `None` where the field has its default.
    transfer_range: Option<[u16; 6]>,
    reference: [(f64, f64); 3],
}

impl Calibration {
    /// From WhitePoint (x, y), PrimaryChromaticities (x and y of red, green and blue) and
    /// BitsPerSample. The other fields have their defaults, which make a gamma of 2.2.
    pub fn new(white_point: [f64; 2], primaries: [f64; 6], bits: u8) -> Result<Self, Error> {
        require((1..=16).contains(&bits), "BitsPerSample", bits, "it must be from 1 to 16")?;
        let [x, y] = white_point;
        let white = tristimulus(white_point);
        let srgb_white = tristimulus(SRGB_WHITE);
        let adaptation = Matrix::adaptation(white, srgb_white);
        let visible = x > 0.0 && y > 0.0 && x + y < 1.0 && adaptation.is_moderate();
        require(visible, "WhitePoint", white_point, "x, y and 1 - x - y must be above 0")?;

        let linear_to_xyz = Matrix::from_primaries(primaries, white);
        let spans_a_gamut = linear_to_xyz.is_moderate() && linear_to_xyz.inverse().is_moderate();
        let rule = "they must make a triangle, with the white point off its sides";
        require(spans_a_gamut, "PrimaryChromaticities", primaries, rule)?;

        let xyz_to_srgb = Matrix::from_primaries(SRGB_PRIMARIES, srgb_white).inverse();
        let max_code = u16::MAX >> (16 - bits);
        Ok(Self {
            white,
            linear_to_xyz,
            linear_to_srgb: xyz_to_srgb * adaptation * linear_to_xyz,
            max_code,
            tables: Vec::new(),
            transfer_range: None,
            reference: [(0.0, max_code.into()); 3],
        })
    }

    /// Sets TransferFunction: an intensity for each code, in one table or in three.
    pub fn set_transfer_function(&mut self, tables: &[u16]) -> Result<(), Error> {
        let codes = usize::from(self.max_code) + 1;
        let count = tables.len();
        let length = format_args!("{count} values long");
        let rule = "it must hold one table or three, of 2^BitsPerSample values each";
        require([codes, 3 * codes].contains(&count), "TransferFunction", length, rule)?;
        let mut copy = Vec::new();
        buffer::extend(&mut copy, tables)?;
        self.tables = copy;
        Ok(())
    }

    /// Sets TransferRange: where black and white are in each channel's table.
    pub fn set_transfer_range(&mut self, range: [u16; 6]) -> Result<(), Error> {
        let pairs = range.as_chunks::<2>().0;
        let ordered = pairs.iter().all(|&[black, white]| black < white && white <= self.max_code);
        let rule = "each black must be below its white, and both within the table";
        require(ordered, "TransferRange", range, rule)?;
        self.transfer_range = (pairs != [[0, self.max_code]; 3]).then_some(range);
        Ok(())
    }

    /// Sets the ReferenceBlackWhite of an RGB image. A YCbCr image's belongs to
    /// [`YCbCr`](super::YCbCr).
    pub fn set_reference_black_white(&mut self, reference: [f64; 6]) -> Result<(), Error> {
        self.reference = reference_spans(reference)?;
        Ok(())
    }

    /// The largest code: 2^BitsPerSample - 1.
    pub fn max_code(&self) -> u16 {
        self.max_code
    }

    /// CIE 1931 XYZ of a pixel's codes, under the image's own white, whose Y is 1.
    pub fn to_xyz(&self, codes: [f64; 3]) -> [f64; 3] {
        self.linear_to_xyz * from_fn(|channel| self.intensity(channel, codes[channel]))
    }

    /// sRGB of a pixel's codes, from 0 to 1. White stays white, and what sRGB cannot show is
    /// clipped.
    pub fn to_srgb(&self, codes: [f64; 3]) -> [f64; 3] {
        let linear = self.linear_to_srgb * from_fn(|c| self.intensity(c, codes[c]));
        linear.map(|light| match light.clamp(0.0, 1.0) {
            dark @ ..=0.003_130_8 => 12.92 * dark,
            light => 1.055 * libm::pow(light, 1.0 / 2.4) - 0.055,
        })
    }

    #[cfg(feature = "capi")]
    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        let mut tables = Vec::new();
        buffer::extend(&mut tables, &self.tables)?;
        Ok(Self { tables, ..*self })
    }

    /// The light that `code` stands for: 0 at black and 1 at white.
    pub(super) fn intensity(&self, channel: usize, code: f64) -> f64 {
        let (black, span) = self.reference[channel];
        let value = (code - black) * f64::from(self.max_code) / span;
        let Some(range) = self.transfer_range else { return self.transfer(channel, value) };
        let [black, white] = [0, 1].map(|end| f64::from(range[2 * channel + end]));
        let floor = self.transfer(channel, black);
        let scale = self.transfer(channel, white) - floor;
        if scale == 0.0 { 0.0 } else { (self.transfer(channel, value + black) - floor) / scale }
    }

    /// The table as a fraction of 65535, interpolated between its entries.
    fn transfer(&self, channel: usize, index: f64) -> f64 {
        let last = usize::from(self.max_code);
        let index = index.clamp(0.0, last as f64);
        let Some(table) = self.tables.chunks(last + 1).cycle().nth(channel) else {
            return libm::pow(index / last as f64, DEFAULT_GAMMA);
        };
        let below = (index as usize).min(last - 1);
        let [low, high] = [table[below], table[below + 1]].map(f64::from);
        (low + (high - low) * (index - below as f64)) / 65535.0
    }

    /// The exponent that takes codes to light, if nothing else is needed.
    #[cfg(feature = "icc")]
    pub(super) fn plain_gamma(&self) -> Option<f64> {
        let full_range = self.reference == [(0.0, self.max_code.into()); 3];
        (full_range && self.tables.is_empty() && self.transfer_range.is_none())
            .then_some(DEFAULT_GAMMA)
    }
}

fn tristimulus([x, y]: [f64; 2]) -> Vector {
    [x / y, 1.0, (1.0 - x - y) / y]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(got: Vector, expected: Vector, tolerance: f64) {
        let near = got.iter().zip(expected).all(|(got, want)| (got - want).abs() <= tolerance);
        assert!(near, "{got:?} is not {expected:?}");
    }

    fn srgb_primaries() -> Calibration {
        Calibration::new(SRGB_WHITE, SRGB_PRIMARIES, 8).unwrap()
    }

    #[test]
    fn primaries_give_the_matrix_of_iec_61966() {
        let calibration = srgb_primaries();
        assert_near(calibration.to_xyz([255.0, 0.0, 0.0]), [0.4124, 0.2126, 0.0193], 1e-4);
        assert_near(calibration.to_xyz([0.0, 255.0, 0.0]), [0.3576, 0.7152, 0.1192], 1e-4);
        assert_near(calibration.to_xyz([0.0, 0.0, 255.0]), [0.1805, 0.0722, 0.9505], 1e-4);
    }

    #[test]
    fn the_default_transfer_function_is_gamma_2_2() {
        // (128 / 255)^2.2 is 0.21952, which sRGB codes as 0.50587.
        assert_near(srgb_primaries().to_srgb([128.0; 3]), [0.50587; 3], 1e-4);
    }

    #[test]
    fn another_white_is_adapted() {
        let d50 = Calibration::new([0.3457, 0.3585], SRGB_PRIMARIES, 16).unwrap();
        assert_near(d50.to_xyz([65535.0; 3]), [0.9643, 1.0, 0.8251], 1e-4);
        assert_near(d50.to_srgb([65535.0; 3]), [1.0; 3], 1e-9);
    }

    #[test]
    fn each_channel_has_its_table_range_and_reference() {
        let mut two_bits = Calibration::new(SRGB_WHITE, SRGB_PRIMARIES, 2).unwrap();
        let tables = [0, 13107, 26214, 65535, 100, 200, 400, 800, 0, 1, 2, 3];
        two_bits.set_transfer_function(&tables).unwrap();
        assert_eq!(two_bits.intensity(0, 2.0), 0.4);
        assert_eq!(two_bits.intensity(0, 2.5), 0.7);
        assert_eq!(two_bits.intensity(1, 0.0), 100.0 / 65535.0);

        two_bits.set_transfer_range([0, 3, 1, 2, 0, 3]).unwrap();
        let green = [-1.0, 0.0, 1.0, 2.0].map(|code| two_bits.intensity(1, code));
        assert_eq!(green, [-0.5, 0.0, 1.0, 3.0]);

        two_bits.set_reference_black_white([1.0, 2.0, 0.0, 3.0, 0.0, 3.0]).unwrap();
        assert_eq!(
            [1.0, 1.5, 2.0].map(|code| (two_bits.intensity(0, code) * 10.0).round()),
            [0.0, 3.0, 10.0]
        );
    }

    #[test]
    fn errors_name_the_field_and_the_value() {
        let refusal = |white, primaries, bits| {
            Calibration::new(white, primaries, bits).unwrap_err().to_string()
        };
        assert!(refusal([0.3, 0.0], SRGB_PRIMARIES, 8).starts_with("WhitePoint is [0.3, 0.0]"));
        assert!(refusal([f64::NAN, 0.3], SRGB_PRIMARIES, 8).starts_with("WhitePoint is [NaN"));
        assert!(refusal(SRGB_WHITE, [0.5; 6], 8).starts_with("PrimaryChromaticities is [0.5,"));
        assert!(refusal(SRGB_WHITE, SRGB_PRIMARIES, 17).starts_with("BitsPerSample is 17"));

        let mut calibration = srgb_primaries();
        let short = calibration.set_transfer_function(&[0; 255]).unwrap_err();
        assert!(short.to_string().starts_with("TransferFunction is 255 values long"));
        let beyond = calibration.set_transfer_range([0, 256, 0, 255, 0, 255]).unwrap_err();
        assert!(beyond.to_string().starts_with("TransferRange is [0, 256,"));
        assert_eq!(calibration, srgb_primaries());
    }
}
