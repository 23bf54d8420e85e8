//! What a picture carries from one format to another beside its pixels.

pub use tintype::jpeg::jfif::Unit;

use crate::colorimetry::Colorimetry;

#[derive(Clone, Default)]
pub struct Metadata {
    pub icc: Option<Vec<u8>>,
    /// Colours other than sRGB that the input states without a profile.
    pub colorimetry: Option<Colorimetry>,
    /// A TIFF structure, without JPEG's `Exif` prefix.
    pub exif: Option<Vec<u8>>,
    pub density: Option<Density>,
    /// The colours have been converted to sRGB from what the input stated.
    pub is_converted: bool,
}

/// Pixels in a unit of length, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Density {
    pub unit: Unit,
    pub values: [f64; 2],
}

const CENTIMETERS_IN_AN_INCH: f64 = 2.54;

impl Density {
    /// `None` for numbers that say nothing.
    pub fn new(unit: Unit, values: [f64; 2]) -> Option<Self> {
        let positive = values.iter().all(|value| value.is_finite() && *value > 0.0);
        (positive && (unit != Unit::None || values[0] != values[1]))
            .then_some(Self { unit, values })
    }

    /// PNG has only whole pixels in a metre, so 72 to the inch is written there as 2835.
    pub fn from_per_meter(values: [u32; 2]) -> Option<Self> {
        let per_centimeter = values.map(|value| f64::from(value) / 100.0);
        let exact = Self::new(Unit::Centimeter, per_centimeter)?;
        let inches = exact.rounded_to_inches();
        let meant_inches = inches.per_meter().iter().zip(values).all(|(a, b)| a.abs_diff(b) <= 1);
        Some(if meant_inches && !exact.is_whole() { inches } else { exact })
    }

    pub fn per_meter(self) -> [u32; 2] {
        self.values.map(|value| {
            match self.unit {
                Unit::Inch => value * 100.0 / CENTIMETERS_IN_AN_INCH,
                _ => value * 100.0,
            }
            .round() as u32
        })
    }

    /// The nearest density of whole numbers from 1 to 65535.
    pub fn to_16_bits(self) -> (Unit, [u16; 2]) {
        let [x, y] = self.values;
        let Self { unit, values } = match self.unit {
            Unit::Centimeter if !self.is_whole() => self.rounded_to_inches(),
            Unit::None if !self.is_whole() || x.max(y) > 65535.0 => {
                Self { values: [x, y].map(|value| value * 10000.0 / x.max(y)), ..self }
            }
            _ => self,
        };
        (unit, values.map(|value| (value.round() as u16).max(1)))
    }

    fn is_whole(self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    fn rounded_to_inches(self) -> Self {
        let values = self.values.map(|value| (value * CENTIMETERS_IN_AN_INCH).round().max(1.0));
        Self { unit: Unit::Inch, values }
    }
}

impl std::fmt::Display for Density {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [x, y] = self.values;
        match self.unit {
            Unit::None => write!(out, "{x}:{y}"),
            Unit::Inch => write!(out, "{x}x{y} per inch"),
            Unit::Centimeter => write!(out, "{x}x{y} per cm"),
        }
    }
}
