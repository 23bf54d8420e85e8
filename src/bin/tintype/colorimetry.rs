//! Colours that a file states by their primaries and their curve, instead of by a profile.

use tintype::colorimetry::Calibration;

use crate::failure::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colorimetry {
    pub gamut: Gamut,
    pub curve: Curve,
    /// The two code points of ITU-T H.273, if that is how they were stated.
    pub code_points: Option<[u8; 2]>,
}

/// The x and y of white, and of red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gamut {
    pub white: [f64; 2],
    pub primaries: [f64; 6],
}

/// How a sample stands for light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    Srgb,
    Power(f64),
    Bt709,
    /// The two HDR curves of ITU-R BT.2100.
    Pq,
    Hlg,
    /// Floats in proportion to light, with 1 at 80 cd/m² and no bounds.
    ScRgb,
}

const D65: [f64; 2] = [0.3127, 0.3290];
const ILLUMINANT_C: [f64; 2] = [0.310, 0.316];
const P3: [f64; 6] = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];

/// The steps of a profile's curve, as a number of bits.
const CURVE_BITS: u8 = 10;

impl Gamut {
    pub const SRGB: Self = Self { white: D65, primaries: [0.64, 0.33, 0.30, 0.60, 0.15, 0.06] };
    pub const BT2020: Self =
        Self { white: D65, primaries: [0.708, 0.292, 0.170, 0.797, 0.131, 0.046] };

    /// Writers round these numbers in different ways.
    pub fn is_srgb(self) -> bool {
        let numbers = |gamut: Self| gamut.white.into_iter().chain(gamut.primaries);
        numbers(self).zip(numbers(Self::SRGB)).all(|(own, srgb)| (own - srgb).abs() < 0.002)
    }

    /// H.273, Table 2.
    fn from_code_point(code: u8) -> Option<Self> {
        let (white, primaries) = match code {
            1 => return Some(Self::SRGB),
            4 => (ILLUMINANT_C, [0.67, 0.33, 0.21, 0.71, 0.14, 0.08]),
            5 => (D65, [0.64, 0.33, 0.29, 0.60, 0.15, 0.06]),
            6 | 7 => (D65, [0.630, 0.340, 0.310, 0.595, 0.155, 0.070]),
            8 => (ILLUMINANT_C, [0.681, 0.319, 0.243, 0.692, 0.145, 0.049]),
            9 => return Some(Self::BT2020),
            11 => ([0.314, 0.351], P3),
            12 => (D65, P3),
            22 => (D65, [0.630, 0.340, 0.295, 0.605, 0.155, 0.077]),
            _ => return None,
        };
        Some(Self { white, primaries })
    }
}

impl Curve {
    /// H.273, Table 3.
    fn from_code_point(code: u8) -> Option<Self> {
        Some(match code {
            1 | 6 | 14 | 15 => Self::Bt709,
            4 => Self::Power(2.2),
            5 => Self::Power(2.8),
            8 => Self::Power(1.0),
            13 => Self::Srgb,
            16 => Self::Pq,
            18 => Self::Hlg,
            _ => return None,
        })
    }

    pub fn is_hdr(self) -> bool {
        matches!(self, Self::Pq | Self::Hlg | Self::ScRgb)
    }

    /// The light that a sample stands for, both as fractions of their greatest.
    pub fn light(self, sample: f64) -> f64 {
        match self {
            Self::Srgb if sample <= 0.04045 => sample / 12.92,
            Self::Srgb => ((sample + 0.055) / 1.055).powf(2.4),
            Self::Power(gamma) => sample.powf(gamma),
            Self::Bt709 if sample < 0.081 => sample / 4.5,
            Self::Bt709 => ((sample + 0.099) / 1.099).powf(1.0 / 0.45),
            Self::Pq => {
                let root = sample.powf(1.0 / pq::M2);
                ((root - pq::C1).max(0.0) / (pq::C2 - pq::C3 * root)).powf(1.0 / pq::M1)
            }
            Self::Hlg if sample <= 0.5 => sample * sample / 3.0,
            Self::Hlg => (((sample - 0.559_910_73) / 0.178_832_77).exp() + 0.284_668_92) / 12.0,
            Self::ScRgb => sample,
        }
    }
}

/// BT.2100, Table 4.
pub mod pq {
    pub(super) const M1: f64 = 2610.0 / 16384.0;
    pub(super) const M2: f64 = 2523.0 / 32.0;
    pub(super) const C1: f64 = 3424.0 / 4096.0;
    pub(super) const C2: f64 = 2413.0 / 128.0;
    pub(super) const C3: f64 = 2392.0 / 128.0;

    /// The sample for a fraction of 10,000 cd/m².
    pub fn sample(light: f64) -> f64 {
        let power = light.clamp(0.0, 1.0).powf(M1);
        ((C1 + C2 * power) / (1.0 + C3 * power)).powf(M2)
    }
}

impl Colorimetry {
    pub const SCRGB: Self = Self { gamut: Gamut::SRGB, curve: Curve::ScRgb, code_points: None };
    pub const BT2100_PQ: Self =
        Self { gamut: Gamut::BT2020, curve: Curve::Pq, code_points: Some([9, 16]) };

    pub fn from_code_points([primaries, transfer]: [u8; 2]) -> Option<Self> {
        Some(Self {
            gamut: Gamut::from_code_point(primaries)?,
            curve: Curve::from_code_point(transfer)?,
            code_points: Some([primaries, transfer]),
        })
    }

    pub fn is_srgb(self) -> bool {
        self.gamut.is_srgb() && self.curve == Curve::Srgb
    }

    /// An ICC profile that says the same.
    pub fn profile(self, is_gray: bool) -> Result<Vec<u8>> {
        let mut calibration = Calibration::new(self.gamut.white, self.gamut.primaries, CURVE_BITS)?;
        let last = calibration.max_code();
        let light = (0..=last).map(|code| self.curve.light(f64::from(code) / f64::from(last)));
        let table: Vec<u16> = light.map(|light| (light * 65535.0).round() as u16).collect();
        calibration.set_transfer_function(&table)?;
        Ok(if is_gray { calibration.gray_icc_profile() } else { calibration.icc_profile() }?)
    }
}
