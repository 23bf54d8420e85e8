//! ICC profiles that say what a [`Calibration`] says.

use moxcms::{ColorProfile, DataColorSpace, Matrix3d, ProfileClass, ProfileText};
use moxcms::{RenderingIntent, ToneReprCurve, Xyzd};

use super::matrix::{Matrix, Vector};
use super::{Calibration, Error};

/// The white of the profile connection space.
const D50: Vector = [0.9642, 1.0, 0.8249];
const MAX_CURVE_POINTS: usize = 4096;
/// Where the header holds the date, and one that makes every run write the same bytes.
const DATE: (usize, [u16; 6]) = (24, [2000, 1, 1, 0, 0, 0]);

impl Calibration {
    /// A version 4 ICC profile for RGB pixels. It clips the light below black and above white that
    /// TransferRange can describe.
    pub fn icc_profile(&self) -> Result<Vec<u8>, Error> {
        let mut profile = self.bare_profile(DataColorSpace::Rgb);
        let colorants = Matrix::adaptation(self.white, D50) * self.linear_to_xyz;
        [profile.red_colorant, profile.green_colorant, profile.blue_colorant] =
            [0, 1, 2].map(|channel| xyz(colorants.column(channel)));
        [profile.red_trc, profile.green_trc, profile.blue_trc] =
            [0, 1, 2].map(|channel| Some(self.curve(channel)));
        serialize(&profile)
    }

    /// The same for grey pixels, whose black is 0, from the first channel's transfer function.
    pub fn gray_icc_profile(&self) -> Result<Vec<u8>, Error> {
        let mut profile = self.bare_profile(DataColorSpace::Gray);
        profile.gray_trc = Some(self.curve(0));
        serialize(&profile)
    }

    fn bare_profile(&self, space: DataColorSpace) -> ColorProfile {
        let mut profile = ColorProfile::default();
        profile.profile_class = ProfileClass::DisplayDevice;
        profile.rendering_intent = RenderingIntent::Perceptual;
        (profile.color_space, profile.pcs) = (space, DataColorSpace::Xyz);
        (profile.white_point, profile.media_white_point) = (xyz(D50), Some(xyz(D50)));
        profile.chromatic_adaptation = Some(Matrix3d { v: Matrix::adaptation(self.white, D50).0 });
        // An even number of letters keeps the next tag on a multiple of four bytes.
        profile.description = Some(ProfileText::PlainString("TIFF colorimetry".into()));
        profile.copyright = Some(ProfileText::PlainString("No copyright".into()));
        profile
    }

    fn curve(&self, channel: usize) -> ToneReprCurve {
        if let Some(gamma) = self.plain_gamma() {
            return ToneReprCurve::Parametric(vec![gamma as f32]);
        }
        let points = MAX_CURVE_POINTS.min(usize::from(self.max_code()) + 1);
        let step = f64::from(self.max_code()) / (points - 1) as f64;
        let light = (0..points).map(|point| self.intensity(channel, point as f64 * step));
        ToneReprCurve::Lut(light.map(|light| (light * 65535.0).round() as u16).collect())
    }
}

fn xyz([x, y, z]: Vector) -> Xyzd {
    Xyzd { x, y, z }
}

fn serialize(profile: &ColorProfile) -> Result<Vec<u8>, Error> {
    let mut bytes = profile.encode().map_err(|cause| Error::Field {
        field: "the calibration",
        value: cause.to_string(),
        rule: "it must fit an ICC profile",
    })?;
    let (offset, date) = DATE;
    bytes[offset..][..12].copy_from_slice(date.map(u16::to_be_bytes).as_flattened());
    Ok(bytes)
}
