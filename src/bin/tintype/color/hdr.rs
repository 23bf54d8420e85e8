//! HDR pictures: keeping their range where the output can, and tone-mapping them where it cannot.

use super::options::Options;
use super::room::{Depth, Room};
use crate::colorimetry::{Colorimetry, Curve, Gamut, pq};
use crate::failure::{Failure, Result};
use crate::job::Job;
use crate::picture::{Model, Picture, Samples};

/// In cd/m²: scRGB's 1, PQ's greatest sample, and the peak of HLG's reference display.
const SCRGB_WHITE: f64 = 80.0;
const PQ_PEAK: f64 = 10_000.0;
const HLG_PEAK: f64 = 1000.0;
/// How far loss and rounding take the samples of a picture that is not HDR.
const SDR_RANGE: std::ops::RangeInclusive<f32> = -0.1..=1.1;

pub fn fit(picture: &mut Picture, room: Room, options: &Options, job: &Job) -> Result<()> {
    let depth = room.depth;
    if options.hdr && matches!(depth, Depth::Bytes | Depth::Words) {
        return Err(Failure::usage("--hdr needs PNG, TIFF or JPEG XR as the output"));
    }
    let Some(stated) = picture.metadata.colorimetry.filter(|it| it.curve.is_hdr()) else {
        if options.hdr || options.white_level.is_some() {
            let option = if options.hdr { "--hdr" } else { "--white-level" };
            job.warn(format_args!("{option} does nothing: the input's samples are not HDR"));
        }
        return Ok(());
    };
    let wants_sdr = options.srgb || options.white_level.is_some();
    if stated.curve != Curve::ScRgb {
        if depth == Depth::HdrWords && !wants_sdr {
            return Ok(());
        } else if room.is_bare && !wants_sdr {
            job.warn("the output has no place for cICP, which says that the samples are HDR");
            return Ok(());
        }
        make_scrgb(picture, stated, job)?;
    }
    match depth {
        Depth::Floats if !wants_sdr => Ok(()),
        Depth::HdrWords if options.hdr => make_pq(picture, job),
        _ => tone_map(picture, options.white_level, job),
    }
}

type Matrix = [[f64; 3]; 3];

/// From linear light in one gamut to the same colours in another.
fn matrix(from: Gamut, to: Gamut) -> Matrix {
    let [from, to] = [from, to].map(|Gamut { white: [x, y], primaries }| {
        let [red, green, blue] = [0, 2, 4]
            .map(|at| moxcms::Chromaticity::new(primaries[at] as f32, primaries[at + 1] as f32));
        let (white, mut profile) = (moxcms::XyY { x, y, yb: 1.0 }, moxcms::ColorProfile::default());
        profile.update_rgb_colorimetry(white, moxcms::ColorPrimaries { red, green, blue });
        profile
    });
    from.transform_matrix(&to).v
}

fn multiply(matrix: &Matrix, pixel: impl Fn(usize) -> f64) -> [f64; 3] {
    let pixel = [0, 1, 2].map(pixel);
    matrix.map(|row| row.iter().zip(pixel).map(|(weight, color)| weight * color).sum())
}

fn make_scrgb(picture: &mut Picture, stated: Colorimetry, job: &Job) -> Result<()> {
    picture.make_8_or_16_bits(job)?;
    picture.samples = Samples::Floats(match &picture.samples {
        Samples::Bytes(bytes) => job.collect(bytes.iter().map(|&it| f32::from(it) / 255.0))?,
        Samples::Words(words, _) => job.collect(words.iter().map(|&it| f32::from(it) / 65535.0))?,
        Samples::Floats(_) => return Ok(()),
    });
    let table: Vec<f64> =
        (0..=u16::MAX).map(|word| stated.curve.light(f64::from(word) / 65535.0)).collect();
    let to_srgb = matrix(stated.gamut, Gamut::SRGB);
    picture.map_colors(picture.model, job, |pixel, out| {
        let light = |color: usize| table[(pixel[color % pixel.len()] * 65535.0 + 0.5) as usize];
        let rgb = multiply(&to_srgb, light);
        let peak = match stated.curve {
            // HLG holds the scene's light, which a display raises to a gamma of 1.2.
            Curve::Hlg => {
                let luminance = 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
                HLG_PEAK * luminance.max(0.0).powf(0.2)
            }
            _ => PQ_PEAK,
        };
        out.iter_mut().zip(rgb).for_each(|(out, it)| *out = (it * peak / SCRGB_WHITE) as f32);
    })?;
    (picture.metadata.colorimetry, picture.metadata.icc) = (Some(Colorimetry::SCRGB), None);
    Ok(())
}

fn make_pq(picture: &mut Picture, job: &Job) -> Result<()> {
    // Any profile described the linear samples.
    picture.metadata.icc = None;
    picture.make_model(Model::Rgb, job)?;
    let to_bt2020 = matrix(Gamut::SRGB, Gamut::BT2020);
    job.begin("Converting colours", 0);
    picture.map_colors(Model::Rgb, job, |pixel, out| {
        // As in tone mapping, NaN is what loss has made of the brightest light.
        let finite = |it: f32| if it.is_nan() { 1e9_f32.copysign(it) } else { it.clamp(-1e9, 1e9) };
        let rgb = multiply(&to_bt2020, |color| finite(pixel[color]).into());
        out.copy_from_slice(&rgb.map(|light| pq::sample(light * SCRGB_WHITE / PQ_PEAK) as f32));
    })?;
    picture.metadata.colorimetry = Some(Colorimetry::BT2100_PQ);
    picture.make_8_or_16_bits(job)
}

fn tone_map(picture: &mut Picture, white_level: Option<u16>, job: &Job) -> Result<()> {
    picture.make_alpha_straight(job)?;
    let (channels, colors) = (picture.channels(), picture.model.channels());
    let Samples::Floats(floats) = &mut picture.samples else { return Ok(()) };
    let is_hdr = !floats.iter().all(|light| SDR_RANGE.contains(light));
    job.begin("Tone mapping", 0);
    let mut linear = tintype::picture::Picture::from_scrgb(
        std::mem::take(floats),
        [picture.width, picture.height],
        colors,
        channels > colors,
        &job.limits,
    )?;
    let white = linear.tone_map_for(white_level.map(f32::from))?;
    if is_hdr && white_level.is_none() {
        job.warn(format_args!(
            "the HDR picture is tone-mapped to sRGB, with white at {white:.0} cd/m2; \
             --white-level sets that, and --hdr keeps the range in a PNG"
        ));
    }
    picture.samples = linear.into_samples();
    let metadata = &mut picture.metadata;
    (metadata.colorimetry, metadata.icc, metadata.is_converted) = (None, None, true);
    Ok(())
}
