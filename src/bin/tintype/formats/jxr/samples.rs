//! Between JPEG XR's pixel formats and the tool's pictures.

use tintype::jxr::{self, Color, PixelFormat, Sample};
use tintype::picture;

use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, append_samples};

pub fn model_of(format: PixelFormat) -> Model {
    match format.color() {
        Color::Gray => Model::Gray,
        Color::Cmyk | Color::CmykDirect => Model::Cmyk(Ink::Direct),
        Color::Channels(count) => Model::of(count.into()),
        _ => Model::Rgb,
    }
}

pub fn to_picture(decoded: picture::Picture, format: PixelFormat) -> Picture {
    let alpha = match decoded.alpha() {
        jxr::Alpha::None => Alpha::None,
        jxr::Alpha::Premultiplied => Alpha::Premultiplied,
        _ => Alpha::Straight,
    };
    let [width, height] = decoded.size();
    Picture { alpha, ..Picture::new(width, height, model_of(format), decoded.into_samples()) }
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

    let channels = picture.channels();
    if format.channels() > channels {
        picture.samples.remap(&job.limits, [3, 4], |pixel, out| out[..3].copy_from_slice(pixel))?;
    }
    let mut pixels = Vec::new();
    match sample {
        Sample::U8 => pixels = picture.take_bytes(job)?,
        _ => append_samples(&picture.samples, &mut pixels, false)?,
    }
    if format.is_bgr() {
        pixels.chunks_exact_mut(channels).for_each(|pixel| pixel.swap(0, 2));
    }
    Ok((format, pixels))
}
