//! From any of JPEG XR's pixel formats to a picture.

use bytemuck::Pod;

use super::colors::{Model, Picture};
use super::error::Error;
use super::samples::{Samples, allocate, collect, to_byte};
use crate::Limits;
use crate::jxr::{self, Color, PixelFormat, Sample};

impl Picture {
    /// From what [`jxr::Decoder::decode`] gives. Up to 8 bits become [`Samples::Bytes`], 10 and 16
    /// [`Samples::Words`], and all others [`Samples::Floats`]. YCC becomes RGB as in JFIF.
    ///
    /// ```
    /// use tintype::picture::{Picture, Samples};
    /// use tintype::{Limits, jpeg::Orientation, jxr::PixelFormat};
    ///
    /// let (format, halves) = (PixelFormat::from_name("16bppGrayHalf").unwrap(), [0, 0, 0, 0x3C]);
    /// let mut picture = Picture::from_jxr(halves.into(), format, 2, 1, &Limits::default())?;
    /// assert!(picture.is_linear());
    /// picture.tone_map()?;
    /// picture.make_gray_or_rgb()?;
    /// picture.turn(Orientation::Rotate270)?;
    /// assert_eq!((picture.size(), picture.into_samples()), ([1, 2], Samples::Bytes(vec![255, 0])));
    /// # Ok::<(), tintype::picture::Error>(())
    /// ```
    pub fn from_jxr(
        pixels: Vec<u8>,
        format: PixelFormat,
        width: u32,
        height: u32,
        limits: &Limits,
    ) -> Result<Self, Error> {
        if !format.is_valid() {
            return Err(Error::Channels(format.channels()));
        } else if pixels.is_empty() || pixels.len() as u64 != format.image_bytes(width, height) {
            let (name, value) = ("the buffer's length", pixels.len() as u64);
            return Err(jxr::Error::Argument { name, value, expected: "the image's bytes" }.into());
        }
        let color = format.color();
        let model = match color {
            Color::Gray => Model::Gray,
            Color::Cmyk | Color::CmykDirect => Model::Cmyk,
            Color::Channels(count) => Model::Channels(count.into()),
            _ => Model::Rgb,
        };
        let samples = widen(pixels, format, width as usize, limits)?;
        // Annex C: such samples are scRGB.
        let is_linear = matches!(samples, Samples::Floats(_)) && !format.is_planar();
        let mut picture = Self {
            size: [width, height],
            model,
            alpha: format.alpha(),
            samples,
            is_linear,
            limits: *limits,
        };
        let channels = picture.channels();
        if format.is_planar() {
            picture.interleave(color)?;
        } else if color != Color::Rgbe && format.channels() > channels {
            picture
                .gather(|x, y, channel| (y * width as usize + x) * format.channels() + channel)?;
        }
        if let (Samples::Bytes(bytes), true) = (&mut picture.samples, format.is_bgr()) {
            bytes.chunks_exact_mut(channels).for_each(|pixel| pixel.swap(0, 2));
        }
        Ok(picture)
    }

    /// Makes pixels from whole planes.
    fn interleave(&mut self, color: Color) -> Result<(), Error> {
        let [width, height] = self.size.map(|side| side as usize);
        let shift = [color == Color::Ycc420 || color == Color::Ycc422, color == Color::Ycc420]
            .map(u32::from);
        let chroma_width = width.div_ceil(1 << shift[0]);
        let (full, chroma) = (width * height, chroma_width * height.div_ceil(1 << shift[1]));
        self.gather(|x, y, channel| match (color, channel) {
            (Color::CmykDirect, ..4) => (channel + 1) % 4 * full + y * width + x,
            (Color::CmykDirect, _) | (_, 0) => channel * full + y * width + x,
            (_, 1 | 2) => {
                full + (channel - 1) * chroma + (y >> shift[1]) * chroma_width + (x >> shift[0])
            }
            _ => full + 2 * chroma + y * width + x,
        })?;
        if color == Color::CmykDirect {
            return Ok(());
        }
        self.make_alpha_straight()?;
        self.convert_from_ycbcr()
    }

    /// Takes each sample from the place that `source` gives for its column, row and channel.
    fn gather(&mut self, source: impl Fn(usize, usize, usize) -> usize) -> Result<(), Error> {
        let shape = [self.size[0] as usize, self.size[1] as usize, self.channels()];
        match &mut self.samples {
            Samples::Bytes(bytes) => gather(bytes, &self.limits, shape, source),
            Samples::Words(words, _) => gather(words, &self.limits, shape, source),
            Samples::Floats(floats) => gather(floats, &self.limits, shape, source),
        }
    }
}

fn gather<T: Pod>(
    samples: &mut Vec<T>,
    limits: &Limits,
    [width, height, channels]: [usize; 3],
    source: impl Fn(usize, usize, usize) -> usize,
) -> Result<(), Error> {
    let mut gathered = allocate(limits, width * height, channels)?;
    for (y, row) in gathered.chunks_exact_mut(width * channels).enumerate() {
        for (x, pixel) in row.chunks_exact_mut(channels).enumerate() {
            for (channel, sample) in pixel.iter_mut().enumerate() {
                *sample = samples[source(x, y, channel)];
            }
        }
    }
    *samples = gathered;
    Ok(())
}

/// Gives each sample a byte, a word or a float of its own, in the order in which they lie.
fn widen(
    pixels: Vec<u8>,
    format: PixelFormat,
    width: usize,
    limits: &Limits,
) -> Result<Samples, Error> {
    let words = pixels.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes));
    let longs = pixels.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
    let field = |word: u32, shift: u32, bits: u32| (word >> shift & ((1 << bits) - 1)) as u16;
    Ok(match format.sample() {
        _ if format.color() == Color::Rgbe => Samples::Floats(
            collect(limits, pixels.as_chunks().0.iter().map(rgbe))?.into_flattened(),
        ),
        Sample::U8 => Samples::Bytes(pixels),
        sample @ (Sample::WhiteBit | Sample::BlackBit) => {
            let row_bytes = width.div_ceil(8);
            Samples::Bytes(collect(
                limits,
                (0..(pixels.len() / row_bytes).saturating_mul(width)).map(|index| {
                    let (y, x) = (index / width, index % width);
                    let is_set = pixels[y * row_bytes + x / 8] << (x % 8) & 0x80 != 0;
                    if is_set == (sample == Sample::WhiteBit) { 255 } else { 0 }
                }),
            )?)
        }
        sample @ (Sample::U5 | Sample::U565) => {
            let green = if sample == Sample::U5 { 5 } else { 6 };
            let pixels = words.map(|word| {
                [(5 + green, 5), (5, green), (0, 5)]
                    .map(|(shift, bits)| to_byte(field(word.into(), shift, bits), (1 << bits) - 1))
            });
            Samples::Bytes(collect(limits, pixels)?.into_flattened())
        }
        Sample::U10 if format.color() == Color::Rgb => {
            let pixels = longs.map(|long| [20, 10, 0].map(|shift| field(long, shift, 10)));
            Samples::Words(collect(limits, pixels)?.into_flattened(), 1023)
        }
        Sample::U10 => Samples::Words(collect(limits, words)?, 1023),
        Sample::U16 => Samples::Words(collect(limits, words)?, u16::MAX),
        Sample::Fixed16 => {
            Samples::Floats(collect(limits, words.map(|word| f32::from(word as i16) / 8192.0))?)
        }
        Sample::Fixed32 => {
            Samples::Floats(collect(limits, longs.map(|long| long as i32 as f32 / 16_777_216.0))?)
        }
        Sample::Half => Samples::Floats(collect(limits, words.map(half))?),
        Sample::Float => Samples::Floats(collect(limits, longs.map(f32::from_bits))?),
    })
}

fn rgbe(&[red, green, blue, exponent]: &[u8; 4]) -> [f32; 3] {
    let unit = if exponent == 0 { 0.0 } else { libm::ldexp(1.0, i32::from(exponent) - 136) };
    [red, green, blue].map(|mantissa| (f64::from(mantissa) * unit) as f32)
}

fn half(bits: u16) -> f32 {
    let (sign, magnitude) = (u32::from(bits & 0x8000) << 16, u32::from(bits & 0x7FFF) << 13);
    // Multiplying moves the exponent's bias, and normalises small values too.
    let finite = f32::from_bits(magnitude) * const { (1_u128 << (127 - 15)) as f32 };
    f32::from_bits(
        sign | if bits & 0x7C00 == 0x7C00 { magnitude | 0xFF << 23 } else { finite.to_bits() },
    )
}
