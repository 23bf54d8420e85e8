//! Tone mapping: from scRGB, which is linear and unbounded, to 8-bit sRGB.
//!
//! If no pixel is brighter than white, the values are only converted. A brighter picture is exposed
//! so that its diffuse white lands near the top, and a shoulder fits the highlights into what is left.

use super::colors::{Model, Picture};
use super::error::Error;
use super::samples::{Samples, allocate, byte_of, collect};
use crate::Limits;
use crate::alpha::Alpha;

/// ITU-R BT.2408's reference white of 203 cd/m2, where scRGB's 1 is 80.
const REFERENCE_WHITE: f32 = 203.0 / SCRGB_WHITE;
const SCRGB_WHITE: f32 = 80.0;

/// Loss and rounding take an ordinary picture's white no higher than this.
const ALMOST_WHITE: f32 = 1.1;

/// Up to this share of the output's white, light is kept in proportion.
const KNEE: f32 = 0.5;

/// How many pixels are looked at to choose the curve, and the steps of the table for sRGB.
const SAMPLED_PIXELS: usize = 1 << 18;
const TABLE_STEPS: usize = 1 << 14;

struct Curve {
    exposure: f32,
    /// What becomes white, after the exposure; 1 for no shoulder.
    peak: f32,
}

impl Curve {
    /// From the brightest channel of some pixels, in ascending order.
    fn fitting(brightness: &[f32], white: Option<f32>) -> Self {
        let at = |share: f64| brightness[((brightness.len() - 1) as f64 * share) as usize];
        // The brightest thousandth may clip.
        let peak = at(0.999);
        if peak <= ALMOST_WHITE && white.is_none() {
            return Self { exposure: 1.0, peak: 1.0 };
        }
        // A desktop's white lies between scRGB's and the reference, unless most of the picture
        // is brighter than that.
        let white = white.unwrap_or(at(0.98).clamp(1.0, REFERENCE_WHITE).max(at(0.5)));
        Self { exposure: 1.0 / white, peak: (peak / white).max(1.0) }
    }

    /// Reinhard's curve above the knee, which it leaves with a slope of 1.
    fn shoulder(&self, value: f32) -> f32 {
        if value <= KNEE {
            return value;
        }
        let [value, peak] = [value.min(self.peak), self.peak].map(|at| (at - KNEE) / (1.0 - KNEE));
        KNEE + (1.0 - KNEE) * value * (1.0 + value / (peak * peak)) / (1.0 + value)
    }

    fn apply(&self, rgb: [f32; 3]) -> [f32; 3] {
        let mut rgb = rgb.map(|value| finite(value) * self.exposure);
        // A colour outside sRGB's gamut moves towards the gray of its luminance.
        let luminance = (0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2]).max(0.0);
        let lowest = rgb[0].min(rgb[1]).min(rgb[2]);
        if lowest < 0.0 {
            rgb =
                rgb.map(|value| luminance + (value - luminance) * luminance / (luminance - lowest));
        }
        // Scaling all channels alike keeps the hue; curving each lets a highlight turn white.
        let highest = rgb[0].max(rgb[1]).max(rgb[2]);
        if highest <= KNEE || self.peak == 1.0 {
            return rgb;
        }
        let scale = self.shoulder(highest) / highest;
        rgb.map(|value| (value * scale + self.shoulder(value)) / 2.0)
    }
}

/// Loss carries the brightest samples past infinity, so NaN is taken for that.
fn finite(value: f32) -> f32 {
    if value.is_nan() { 1e18_f32.copysign(value) } else { value.clamp(-1e18, 1e18) }
}

fn srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 {
        12.92 * linear
    } else {
        1.055 * libm::powf(linear, 1.0 / 2.4) - 0.055
    }
}

impl Picture {
    /// From scRGB: `colors` floats for each pixel, then straight alpha if it `has_alpha`.
    pub fn from_scrgb(
        samples: Vec<f32>,
        size: [u32; 2],
        colors: usize,
        has_alpha: bool,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let (pixels, channels) =
            (u64::from(size[0]) * u64::from(size[1]), colors.saturating_add(has_alpha.into()));
        if colors == 0
            || pixels == 0
            || pixels.checked_mul(channels as u64) != Some(samples.len() as u64)
        {
            return Err(Error::SampleCount(samples.len()));
        }
        let model = match colors {
            1 => Model::Gray,
            3 => Model::Rgb,
            other => Model::Channels(other),
        };
        let alpha = if has_alpha { Alpha::Straight } else { Alpha::None };
        let samples = Samples::Floats(samples);
        Ok(Self { size, model, alpha, samples, is_linear: true, limits: *limits })
    }

    /// Turns linear light into sRGB bytes with straight alpha, and leaves any other picture as it is.
    /// Channels that are not RGB are each taken as grey.
    pub fn tone_map(&mut self) -> Result<(), Error> {
        self.tone_map_for(None).map(drop)
    }

    /// The same, with paper white at the given level from 1 to 10,000 cd/m². Without one, the level
    /// is chosen to suit the picture. Returns the level that was used.
    ///
    /// ```
    /// # use tintype::{Limits, picture::{Picture, Samples}};
    /// let mut picture = Picture::from_scrgb(vec![0.5, 2.5], [2, 1], 1, false, &Limits::default())?;
    /// assert_eq!(picture.tone_map_for(Some(200.0))?, 200.0);
    /// assert_eq!(picture.into_samples(), Samples::Bytes(vec![124, 255]));
    /// # Ok::<(), tintype::picture::Error>(())
    /// ```
    pub fn tone_map_for(&mut self, white: Option<f32>) -> Result<f32, Error> {
        if !self.is_linear {
            return Ok(SCRGB_WHITE);
        }
        let white = white.map(|level| finite(level).clamp(1.0, 10_000.0) / SCRGB_WHITE);
        self.make_alpha_straight()?;
        let (channels, colors, limits) = (self.channels(), self.model.channels(), &self.limits);
        let Samples::Floats(floats) = &self.samples else { return Ok(SCRGB_WHITE) };
        let pixels = floats.chunks_exact(channels);
        // An odd stride does not fall in step with the columns of common widths.
        let sampled = pixels.clone().step_by((pixels.len() / SAMPLED_PIXELS) | 1);
        let brightest =
            |pixel: &[f32]| pixel[..colors].iter().copied().map(finite).fold(0.0, f32::max);
        let mut brightness = collect(limits, sampled.map(brightest))?;
        brightness.sort_unstable_by(f32::total_cmp);
        let curve = Curve::fitting(&brightness, white);

        let table = collect(
            limits,
            (0..TABLE_STEPS + 1).map(|step| byte_of(srgb(step as f32 / TABLE_STEPS as f32))),
        )?;
        let encode =
            |linear: f32| table[((linear * TABLE_STEPS as f32 + 0.5) as usize).min(TABLE_STEPS)];
        let mut bytes = allocate(limits, floats.len(), 1)?;
        for (pixel, out) in pixels.zip(bytes.chunks_exact_mut(channels)) {
            if self.model == Model::Rgb {
                out[..3].copy_from_slice(&curve.apply([pixel[0], pixel[1], pixel[2]]).map(encode));
            } else {
                for (out, &gray) in out.iter_mut().zip(&pixel[..colors]) {
                    *out = encode(curve.apply([gray; 3])[0]);
                }
            }
            out[colors..]
                .iter_mut()
                .zip(&pixel[colors..])
                .for_each(|(out, &alpha)| *out = byte_of(finite(alpha)));
        }
        (self.samples, self.is_linear) = (Samples::Bytes(bytes), false);
        Ok(SCRGB_WHITE / curve.exposure)
    }
}
