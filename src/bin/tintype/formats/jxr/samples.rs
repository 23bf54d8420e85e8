//! Between JPEG XR's pixel formats and the tool's pictures.

use bytemuck::Pod;
use tintype::jxr::{self, Color, PixelFormat, Sample};

use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, rescale};

/// Whether the samples are scRGB: proportional to light, and unbounded (Annex C).
pub fn is_linear(format: PixelFormat) -> bool {
    let is_real =
        matches!(format.sample(), Sample::Fixed16 | Sample::Fixed32 | Sample::Half | Sample::Float);
    format.color() == Color::Rgbe || is_real && !format.is_planar()
}

pub fn to_picture(
    pixels: Vec<u8>,
    format: PixelFormat,
    size: [u32; 2],
    job: &Job,
) -> Result<Picture> {
    let model = match format.color() {
        Color::Gray => Model::Gray,
        Color::Cmyk | Color::CmykDirect => Model::Cmyk(Ink::Direct),
        Color::Channels(count) => Model::of(count.into()),
        _ => Model::Rgb,
    };
    let alpha = match format.alpha() {
        jxr::Alpha::None => Alpha::None,
        jxr::Alpha::Premultiplied => Alpha::Premultiplied,
        _ => Alpha::Straight,
    };
    let samples = widen(pixels, format, size[0] as usize, job)?;
    let mut picture = Picture { alpha, ..Picture::new(size[0], size[1], model, samples) };
    let channels = picture.channels();
    let stored = if format.color() == Color::Rgbe { 3 } else { format.channels() };
    if format.is_planar() {
        interleave(&mut picture, format.color(), job)?;
    } else if stored > channels {
        rearrange(&mut picture.samples, job, size, 3, |x, y, channel| {
            (y * size[0] as usize + x) * stored + channel
        })?;
    }
    if let (Samples::Bytes(bytes), true) = (&mut picture.samples, format.is_bgr()) {
        bytes.chunks_exact_mut(channels).for_each(|pixel| pixel.swap(0, 2));
    }
    Ok(picture)
}

/// Gives each sample a byte, a word or a float of its own, in the order in which they lie.
fn widen(pixels: Vec<u8>, format: PixelFormat, width: usize, job: &Job) -> Result<Samples> {
    let words = pixels.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes));
    let longs = pixels.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
    let field = |word: u32, shift: u32, bits: u32| (word >> shift & ((1 << bits) - 1)) as u16;
    Ok(match format.sample() {
        _ if format.color() == Color::Rgbe => {
            Samples::Floats(job.collect(pixels.as_chunks().0.iter().map(rgbe))?.into_flattened())
        }
        Sample::U8 => Samples::Bytes(pixels),
        sample @ (Sample::WhiteBit | Sample::BlackBit) => {
            let row_bytes = width.div_ceil(8);
            Samples::Bytes(job.collect((0..pixels.len() / row_bytes * width).map(|index| {
                let (y, x) = (index / width, index % width);
                let is_set = pixels[y * row_bytes + x / 8] << (x % 8) & 0x80 != 0;
                if is_set == (sample == Sample::WhiteBit) { 255 } else { 0 }
            }))?)
        }
        sample @ (Sample::U5 | Sample::U565) => {
            let green = if sample == Sample::U5 { 5 } else { 6 };
            let pixels = words.map(|word| {
                [(5 + green, 5), (5, green), (0, 5)].map(|(shift, bits)| {
                    rescale(field(word.into(), shift, bits), (1 << bits) - 1, 255) as u8
                })
            });
            Samples::Bytes(job.collect(pixels)?.into_flattened())
        }
        Sample::U10 if format.color() == Color::Rgb => {
            let pixels = longs.map(|long| [20, 10, 0].map(|shift| field(long, shift, 10)));
            Samples::Words(job.collect(pixels)?.into_flattened(), 1023)
        }
        Sample::U10 => Samples::Words(job.collect(words)?, 1023),
        Sample::U16 => Samples::Words(job.collect(words)?, u16::MAX),
        Sample::Fixed16 => {
            Samples::Floats(job.collect(words.map(|word| f32::from(word as i16) / 8192.0))?)
        }
        Sample::Fixed32 => {
            Samples::Floats(job.collect(longs.map(|long| long as i32 as f32 / 16_777_216.0))?)
        }
        Sample::Half => Samples::Floats(job.collect(words.map(half))?),
        Sample::Float => Samples::Floats(job.collect(longs.map(f32::from_bits))?),
        _ => bail!("{format} fits only .raw and .jxr"),
    })
}

fn rgbe(&[red, green, blue, exponent]: &[u8; 4]) -> [f32; 3] {
    let unit = if exponent == 0 { 0.0 } else { 2_f64.powi(i32::from(exponent) - 136) };
    [red, green, blue].map(|mantissa| (f64::from(mantissa) * unit) as f32)
}

fn half(bits: u16) -> f32 {
    let (sign, magnitude) = (u32::from(bits & 0x8000) << 16, u32::from(bits & 0x7FFF) << 13);
    // Multiplying moves the exponent's bias, and normalises small values too.
    let finite = f32::from_bits(magnitude) * 2_f32.powi(127 - 15);
    f32::from_bits(
        sign | if bits & 0x7C00 == 0x7C00 { magnitude | 0xFF << 23 } else { finite.to_bits() },
    )
}

/// Makes pixels from whole planes. YCC becomes RGB as in JFIF.
fn interleave(picture: &mut Picture, color: Color, job: &Job) -> Result<()> {
    let (size, channels) = ([picture.width, picture.height], picture.channels());
    let [width, height] = size.map(|side| side as usize);
    let shift =
        [color == Color::Ycc420 || color == Color::Ycc422, color == Color::Ycc420].map(u32::from);
    let chroma_width = width.div_ceil(1 << shift[0]);
    let (full, chroma) = (width * height, chroma_width * height.div_ceil(1 << shift[1]));
    rearrange(&mut picture.samples, job, size, channels, |x, y, channel| match (color, channel) {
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
    let neutral = match picture.samples {
        Samples::Bytes(_) => 128.0 / 255.0,
        Samples::Words(_, max) => f32::from(max.div_ceil(2)) / f32::from(max),
        Samples::Floats(_) => 0.0,
    };
    picture.map_colors(Model::Rgb, job, |pixel, out| {
        let (y, cb, cr) = (pixel[0], pixel[1] - neutral, pixel[2] - neutral);
        out.copy_from_slice(&[y + 1.402 * cr, y - 0.344_136 * cb - 0.714_136 * cr, y + 1.772 * cb]);
    })
}

/// Makes a picture of `size` whose samples come from the places that `source` gives for each
/// column, row and channel.
fn rearrange(
    samples: &mut Samples,
    job: &Job,
    [width, height]: [u32; 2],
    channels: usize,
    source: impl Fn(usize, usize, usize) -> usize,
) -> Result<()> {
    fn gather<T: Pod>(
        samples: &mut Vec<T>,
        job: &Job,
        [width, height, channels]: [usize; 3],
        source: impl Fn(usize, usize, usize) -> usize,
    ) -> Result<()> {
        let mut gathered = job.allocate(width * height, channels)?;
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
    let shape = [width as usize, height as usize, channels];
    match samples {
        Samples::Bytes(bytes) => gather(bytes, job, shape, source),
        Samples::Words(words, _) => gather(words, job, shape, source),
        Samples::Floats(floats) => gather(floats, job, shape, source),
    }
}

/// Applies an Exif orientation.
pub fn turn_upright(picture: &mut Picture, orientation: u8, job: &Job) -> Result<()> {
    if orientation == 1 {
        return Ok(());
    }
    let (width, height, channels) =
        (picture.width as usize, picture.height as usize, picture.channels());
    let transposes = orientation >= 5;
    if transposes {
        (picture.width, picture.height) = (picture.height, picture.width);
        picture.metadata.density.iter_mut().for_each(|density| density.values.reverse());
    }
    rearrange(
        &mut picture.samples,
        job,
        [picture.width, picture.height],
        channels,
        |x, y, channel| {
            let (x, y) = if transposes { (y, x) } else { (x, y) };
            let x = if matches!(orientation, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
            let y = if matches!(orientation, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
            (y * width + x) * channels + channel
        },
    )
}

/// Takes the samples out of a picture, in the format of Table A.6 that holds them best.
pub fn from_picture(picture: &mut Picture, job: &Job) -> Result<(PixelFormat, Vec<u8>)> {
    picture.make_ink(Ink::Direct, job)?;
    if picture.model == Model::Gray && picture.alpha != Alpha::None {
        picture.make_model(Model::Rgb, job)?;
    }
    if picture.model != Model::Rgb {
        picture.make_alpha_straight(job)?;
    }
    let color = match picture.model {
        Model::Gray => Color::Gray,
        Model::Rgb => Color::Rgb,
        Model::Cmyk(_) => Color::Cmyk,
        Model::Other(count @ 3..=8) => Color::Channels(count as u16),
        Model::Other(count) => {
            bail!("JPEG XR files hold 3 to 8 channels without colours, not {count}")
        }
    };
    let keeps_floats = matches!(color, Color::Gray | Color::Rgb);
    let sample = match picture.samples {
        Samples::Bytes(_) => Sample::U8,
        Samples::Floats(_) if keeps_floats => Sample::Float,
        _ => picture.make_8_or_16_bits(job).map(|()| Sample::U16)?,
    };
    let alpha = match picture.alpha {
        Alpha::None => jxr::Alpha::None,
        Alpha::Straight => jxr::Alpha::Straight,
        Alpha::Premultiplied => jxr::Alpha::Premultiplied,
    };
    let holds = |format: &PixelFormat| {
        (format.color(), format.sample(), format.alpha()) == (color, sample, alpha)
    };
    let Some(format) = PixelFormat::all().find(holds) else {
        bail!("JPEG XR files cannot hold {}", PixelFormat::new(color, sample, alpha));
    };

    let (size, channels) = ([picture.width, picture.height], picture.channels());
    if format.channels() > channels {
        // Padding is not coded, so it may hold anything.
        rearrange(&mut picture.samples, job, size, 4, |x, y, channel| {
            (y * size[0] as usize + x) * 3 + channel % 3
        })?;
    }
    let mut pixels = Vec::new();
    match sample {
        Sample::U8 => pixels = picture.take_bytes(job)?,
        _ => picture.samples.append_to(&mut pixels, false)?,
    }
    if format.is_bgr() {
        pixels.chunks_exact_mut(channels).for_each(|pixel| pixel.swap(0, 2));
    }
    Ok((format, pixels))
}
