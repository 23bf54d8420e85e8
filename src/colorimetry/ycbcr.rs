//! YCbCr codings: TIFF 6.0, section 21.

use std::array::from_fn;

use super::error::{Error, reference_spans, require};
use super::matrix::Matrix;
use crate::buffer;
use crate::dsp::Tier;
use crate::dsp::affine::Affine;
use crate::dsp::siting::{self, Siting};

/// YCbCrPositioning: where a chroma sample lies among the luma samples that it covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Positioning {
    /// In their middle, as in JFIF.
    #[default]
    Centered,
    /// On the first of them, as in video.
    Cosited,
}

/// How 8-bit RGB is coded as YCbCr.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct YCbCr {
    from_rgb: Affine,
    to_rgb: Affine,
    pub(crate) positioning: Positioning,
}

impl Default for YCbCr {
    /// JFIF's.
    fn default() -> Self {
        Self::new(Self::BT601, Self::FULL_RANGE, Positioning::Centered).expect("valid constants")
    }
}

impl YCbCr {
    /// The coefficients of ITU-R BT.601, which are TIFF's default and JFIF's.
    pub const BT601: [f64; 3] = [0.299, 0.587, 0.114];
    /// The coefficients of ITU-R BT.709.
    pub const BT709: [f64; 3] = [0.2126, 0.7152, 0.0722];
    /// The ReferenceBlackWhite that uses every code, as JFIF does.
    pub const FULL_RANGE: [f64; 6] = [0.0, 255.0, 128.0, 255.0, 128.0, 255.0];
    /// The ReferenceBlackWhite of video, with headroom and footroom.
    pub const VIDEO_RANGE: [f64; 6] = [16.0, 235.0, 128.0, 240.0, 128.0, 240.0];

    /// From YCbCrCoefficients (the shares of red, green and blue in Y), ReferenceBlackWhite (the
    /// codes of black and white in Y, Cb and Cr) and YCbCrPositioning.
    pub fn new(
        coefficients: [f64; 3],
        reference_black_white: [f64; 6],
        positioning: Positioning,
    ) -> Result<Self, Error> {
        let [red, green, blue] = coefficients;
        let unscaled = Matrix([
            coefficients,
            [-red, -green, 1.0 - blue].map(|weight| weight / (2.0 - 2.0 * blue)),
            [1.0 - red, -green, -blue].map(|weight| weight / (2.0 - 2.0 * red)),
        ]);
        let usable = coefficients.iter().all(|share| (0.0..=1.0).contains(share))
            && unscaled.is_moderate()
            && unscaled.inverse().is_moderate();
        require(usable, "YCbCrCoefficients", coefficients, "each must be between 0 and 1")?;

        const CODING_RANGES: [f64; 3] = [255.0, 127.0, 127.0];
        let spans = reference_spans(reference_black_white)?;
        let forward = Matrix::diagonal(from_fn(|c| spans[c].1 / CODING_RANGES[c])) * unscaled;
        let (backward, black) = (forward.inverse(), spans.map(|(black, _)| black));
        Ok(Self {
            from_rgb: Affine::new(forward.0, black),
            to_rgb: Affine::new(backward.0, backward * black.map(|code| -code)),
            positioning,
        })
    }

    /// Whether the codec's own colour transform gives these codes.
    pub(crate) fn has_jfif_codes(&self) -> bool {
        self.from_rgb.is_near(&Self::default().from_rgb)
    }

    /// Turns interleaved R, G, B into Y, Cb, Cr.
    pub fn encode_pixels(&self, pixels: &mut [u8]) {
        self.from_rgb.map_pixels(Tier::active(), pixels);
    }

    /// Turns interleaved Y, Cb, Cr into R, G, B.
    pub fn decode_pixels(&self, pixels: &mut [u8]) {
        self.to_rgb.map_pixels(Tier::active(), pixels);
    }

    /// R, G, B of a pixel's Y, Cb, Cr, neither rounded nor clipped. A
    /// [`Calibration`](super::Calibration) with a TransferRange has a use for values below 0.
    ///
    /// ```
    /// use tintype::colorimetry::YCbCr;
    ///
    /// assert!(YCbCr::default().to_rgb([0.0, 128.0, 28.0])[0] < -140.0);
    /// ```
    pub fn to_rgb(&self, codes: [f64; 3]) -> [f64; 3] {
        self.to_rgb.map_exactly(codes)
    }

    /// Interleaved RGB from planes of Y, Cb and Cr with packed rows, interpolating the chroma.
    /// `subsampling` is YCbCrSubSampling, across and down; chroma sizes are rounded up.
    pub fn decode_planes(
        &self,
        planes: [&[u8]; 3],
        width: usize,
        subsampling: [u8; 2],
    ) -> Result<Vec<u8>, Error> {
        let mut pixels = self.interleave_planes(planes, width, subsampling)?;
        self.decode_pixels(&mut pixels);
        Ok(pixels)
    }

    /// The same, but the pixels stay Y, Cb, Cr.
    pub fn interleave_planes(
        &self,
        [luma, blue, red]: [&[u8]; 3],
        width: usize,
        subsampling: [u8; 2],
    ) -> Result<Vec<u8>, Error> {
        let ratios_exist = subsampling.iter().all(|factor| matches!(factor, 1 | 2 | 4));
        require(ratios_exist, "YCbCrSubSampling", subsampling, "each must be 1, 2 or 4")?;
        let [across, down] = subsampling.map(usize::from);
        let height = luma.len().checked_div(width).unwrap_or_default();
        let (columns, rows) = (width.div_ceil(across), height.div_ceil(down));
        let sizes = [luma.len(), blue.len(), red.len()];
        let fits = height > 0 && sizes == [width * height, columns * rows, columns * rows];
        require(fits, "the size of the planes", sizes, "they must be whole rows of one picture")?;

        let siting = match self.positioning {
            Positioning::Centered => Siting::Centered,
            Positioning::Cosited => Siting::Cosited,
        };
        let mut codes = buffer::zeroed(luma.len().saturating_mul(3))?;
        let mut chroma = buffer::zeroed(width)?;
        for (y, (pixels, luma)) in codes.chunks_mut(3 * width).zip(luma.chunks(width)).enumerate() {
            interleave(luma, 0, pixels);
            let (pair, weight) = siting.rows_around(y, down, rows);
            for (channel, plane) in [(1, blue), (2, red)] {
                let pair = pair.map(|row| &plane[row * columns..][..columns]);
                siting::interpolate(Tier::active(), siting, pair, weight, across, &mut chroma);
                interleave(&chroma, channel, pixels);
            }
        }
        Ok(codes)
    }
}

fn interleave(samples: &[u8], channel: usize, pixels: &mut [u8]) {
    for (pixel, &sample) in pixels.as_chunks_mut::<3>().0.iter_mut().zip(samples) {
        pixel[channel] = sample;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coding(coefficients: [f64; 3], reference: [f64; 6]) -> YCbCr {
        YCbCr::new(coefficients, reference, Positioning::Centered).unwrap()
    }

    #[test]
    fn black_white_and_the_primaries_get_their_published_codes() {
        let encoded = |coding: YCbCr| {
            let mut bars = [[0, 0, 0], [255, 255, 255], [255, 0, 0], [0, 255, 0], [0, 0, 255]];
            coding.encode_pixels(bars.as_flattened_mut());
            bars
        };
        assert_eq!(
            encoded(coding(YCbCr::BT601, YCbCr::FULL_RANGE)),
            [[0, 128, 128], [255, 128, 128], [76, 85, 255], [150, 44, 21], [29, 255, 107]]
        );
        assert_eq!(
            encoded(coding(YCbCr::BT601, YCbCr::VIDEO_RANGE)),
            [[16, 128, 128], [235, 128, 128], [81, 90, 240], [145, 54, 34], [41, 240, 110]]
        );
        // BT.709 itself has 42 for the Cb of green: it scales by 127.5 where TIFF has 127.
        assert_eq!(
            encoded(coding(YCbCr::BT709, YCbCr::VIDEO_RANGE)),
            [[16, 128, 128], [235, 128, 128], [63, 102, 240], [173, 41, 26], [32, 240, 118]]
        );
    }

    #[test]
    fn decoding_follows_the_equations_of_section_21() {
        let (red, green, blue) = (0.212, 0.701, 0.087);
        let coding = coding([red, green, blue], [10.0, 245.0, 120.0, 230.0, 130.0, 250.0]);
        for code in (0..1_u32 << 24).step_by(997) {
            let [_, mut pixel @ ..] = code.to_be_bytes();
            let [y, cb, cr] = pixel.map(f64::from);
            let y = (y - 10.0) * 255.0 / 235.0;
            let r = (cr - 130.0) * 127.0 / 120.0 * (2.0 - 2.0 * red) + y;
            let b = (cb - 120.0) * 127.0 / 110.0 * (2.0 - 2.0 * blue) + y;
            coding.decode_pixels(&mut pixel);
            for (got, exact) in pixel.into_iter().zip([r, (y - blue * b - red * r) / green, b]) {
                assert!((f64::from(got) - exact.clamp(0.0, 255.0)).abs() < 0.501, "{code:06x}");
            }
        }
    }

    #[test]
    fn jfif_is_rounded_as_clause_7_of_t871_says() {
        let jfif = YCbCr::default();
        let round = |sum: i64, unit: i64| (2 * sum + unit).div_euclid(2 * unit).clamp(0, 255) as u8;
        for code in (0..1_u32 << 24).step_by(251) {
            let [_, pixel @ ..] = code.to_be_bytes();
            let (mut encoded, mut decoded) = ([pixel], [pixel]);
            jfif.encode_pixels(encoded.as_flattened_mut());
            jfif.decode_pixels(decoded.as_flattened_mut());
            let [r, g, b] = pixel.map(i64::from);
            let y = 299 * r + 587 * g + 114 * b;
            let chroma = |own: i64, unit: i64| round(1000 * own - y + 128 * unit, unit);
            assert_eq!(encoded[0], [round(y, 1000), chroma(b, 1772), chroma(r, 1402)], "{pixel:?}");
            let (y, blue, red) = (1000 * r, 1772 * (g - 128), 1402 * (b - 128));
            let green = round(587 * y - 114 * blue - 299 * red, 587_000);
            assert_eq!(
                decoded[0],
                [round(y + red, 1000), green, round(y + blue, 1000)],
                "{pixel:?}"
            );
        }
    }

    #[test]
    fn positioning_shifts_the_chroma() {
        // With these coefficients B is Y + Cb - 128, so it shows the interpolated Cb.
        let blues = |positioning, width, subsampling| {
            let coding = YCbCr::new([0.25, 0.25, 0.5], YCbCr::FULL_RANGE, positioning).unwrap();
            let planes = [&[128; 4][..], &[100, 140], &[128; 2]];
            let rgb = coding.decode_planes(planes, width, subsampling).unwrap();
            [rgb[2], rgb[5], rgb[8], rgb[11]]
        };
        for (width, subsampling) in [(4, [2, 1]), (1, [1, 2])] {
            assert_eq!(blues(Positioning::Centered, width, subsampling), [100, 110, 130, 140]);
            assert_eq!(blues(Positioning::Cosited, width, subsampling), [100, 120, 140, 140]);
        }
    }

    #[test]
    fn errors_name_the_field_and_the_value() {
        let refusal = |coefficients, reference| {
            YCbCr::new(coefficients, reference, Positioning::Centered).unwrap_err().to_string()
        };
        let no_green = refusal([0.5, 0.0, 0.5], YCbCr::FULL_RANGE);
        assert!(no_green.starts_with("YCbCrCoefficients is [0.5, 0.0, 0.5]"));
        assert!(refusal(YCbCr::BT601, [7.0; 6]).starts_with("ReferenceBlackWhite is [7.0,"));

        let jfif = coding(YCbCr::BT601, YCbCr::FULL_RANGE);
        let planes = |width, subsampling| jfif.decode_planes([&[0; 3]; 3], width, subsampling);
        assert!(planes(3, [3, 1]).unwrap_err().to_string().starts_with("YCbCrSubSampling is [3"));
        assert!(planes(3, [2, 1]).unwrap_err().to_string().contains("[3, 3, 3]"));
        assert!(planes(0, [1, 1]).is_err());
    }
}
