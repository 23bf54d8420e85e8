//! Encoding JPEG: as libjpeg does, or by the DCT filter where the options ask for more.

use std::io::Write;

use tintype::dct_filter::{self, EncodeParameters, Encoder, Status};
use tintype::jpeg::jfif::{Jfif, segments};
use tintype::jpeg::{self, ColorSpace, PixelFormat, Process, Subsampling, Writer};

use super::options::{Downsample, Options};
use super::{metadata, tables};
use crate::failure::{Failure, Result, bail};
use crate::files::Growing;
use crate::job::Job;
use crate::picture::{Ink, Picture};

const DEFAULT_QUALITY: u8 = 75;
/// How much of the stream is made between reports of progress.
const PIECE: usize = 1 << 16;

/// `complete` adds what else the file holds, which counts towards --max-bytes.
pub fn write(
    mut picture: Picture,
    quality: Option<u8>,
    options: &Options,
    job: &Job,
    complete: &dyn Fn(Vec<u8>) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    picture.make_opaque(job)?;
    picture.make_ink(Ink::Inverted, job)?;
    let samples = picture.take_bytes(job)?;
    let at = |quality| complete(encode(&picture, &samples, quality, options, job)?);
    match options.max_bytes {
        Some(limit) => best_within(limit, quality.unwrap_or(100), |quality| at(Some(quality))),
        // With a quality, libjpeg's tables and defaults apply in place of Adobe's.
        None => at(quality.or(options.for_filter().is_none().then_some(DEFAULT_QUALITY))),
    }
}

/// The file of the best quality up to `most` that has at most `limit` bytes.
fn best_within(limit: usize, most: u8, at: impl Fn(u8) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let (mut fits, mut too_large) = (0, most + 1);
    let (mut best, mut least) = (None, 0);
    while fits + 1 < too_large {
        let quality = fits.midpoint(too_large);
        let file = at(quality)?;
        if file.len() <= limit {
            (fits, best) = (quality, Some(file));
        } else {
            (too_large, least) = (quality, file.len());
        }
    }
    let Some(file) = best else {
        bail!("no quality fits in {limit} bytes (--max-bytes): quality 1 takes {least}")
    };
    Ok(file)
}

fn encode(
    picture: &Picture,
    samples: &[u8],
    quality: Option<u8>,
    options: &Options,
    job: &Job,
) -> Result<Vec<u8>> {
    let parameters = parameters(picture, quality, options, job)?;
    let mut encoder = Encoder::new(&parameters).map_err(blame)?;
    job.begin("Encoding", samples.len());
    let file = match as_libjpeg(&parameters, quality, options) {
        Some((settings, format)) => write_as_libjpeg(samples, &parameters, &settings, format, job)?,
        None => write_by_filter(samples, &mut encoder, job)?,
    };
    metadata::insert(file, picture.metadata.clone(), fits_jfif(&parameters), job)
}

/// Parameters come from the options, so a wrong one is bad usage.
fn blame(error: dct_filter::Error) -> Failure {
    match error {
        dct_filter::Error::Parameter { .. } => Failure::usage(error),
        _ => error.into(),
    }
}

fn fits_jfif(parameters: &EncodeParameters) -> bool {
    parameters.colors == 1 || parameters.colors == 3 && parameters.is_transformed()
}

/// What the options mean, in the filter's terms, which can say all of it.
fn parameters(
    picture: &Picture,
    quality: Option<u8>,
    options: &Options,
    job: &Job,
) -> Result<EncodeParameters> {
    let (colors, Picture { width, height, .. }) = (picture.channels(), picture);
    if colors > 4 || *width.max(height) > 65500 {
        bail!(
            "JPEG holds up to 65500x65500 pixels of 4 channels, not {width}x{height} of {colors}"
        );
    }
    let mut parameters = EncodeParameters::new(*width, *height, colors as u32);
    if let Some(preset) = options.preset {
        parameters.apply_preset(preset).map_err(blame)?;
    }
    parameters.color_transform = options.color_transform.or(parameters.color_transform);
    if let Some(quality) = quality {
        imitate_libjpeg(&mut parameters, quality)?;
    }
    if options.hsamples.is_some() || options.vsamples.is_some() {
        parameters.h_samples = factors("HSamples", options.hsamples.as_deref(), colors)?;
        parameters.v_samples = factors("VSamples", options.vsamples.as_deref(), colors)?;
    }
    if let Some(path) = &options.quant_tables {
        parameters.quant_tables = tables::read_quant(path, options.quant_order, colors, job)?;
    }
    if let Some(path) = &options.huff_tables {
        parameters.huff_tables = tables::read_huffman(path, colors, job)?;
    }
    parameters.q_factor = options.qfactor.unwrap_or(parameters.q_factor);
    parameters.blend = options.downsample.map_or(parameters.blend, |it| it == Downsample::Blend);
    (parameters.resync, parameters.limits) = (options.resync.unwrap_or(0), job.limits);
    (parameters.progressive, parameters.optimize) = (options.progressive, options.optimize);
    // The filter's tables are always the caller's choice, so only their coding can shrink.
    parameters.optimize |= options.compact && options.huff_tables.is_none();
    (parameters.picky, parameters.relax) = (options.picky, options.relax);
    Ok(parameters)
}

fn imitate_libjpeg(parameters: &mut EncodeParameters, quality: u8) -> Result<()> {
    // At quality 50 the tables are unscaled. A DQT segment has them in zigzag order.
    let sample = jpeg::encode(&[0; 3], 1, 1, PixelFormat::Rgb, 50)?;
    let steps = segments(&sample).filter(|segment| segment.quant_tables().next().is_some());
    let standard: Vec<[f64; 64]> =
        steps.map(|it| std::array::from_fn(|k| it.payload[1 + k].into())).collect();
    let transformed = parameters.is_transformed();
    parameters.quant_tables =
        [false, transformed, transformed, false].map(|it| standard[usize::from(it)]).into();
    let quality = u32::from(quality);
    parameters.q_factor =
        f64::from(if quality < 50 { 5000 / quality } else { 200 - 2 * quality }) / 100.0;
    parameters.h_samples = if transformed { [2, 1, 1, 2] } else { [1; 4] };
    (parameters.v_samples, parameters.blend) = (parameters.h_samples, true);
    if fits_jfif(parameters) {
        parameters.markers = Jfif::default().to_segments()?;
    }
    Ok(())
}

/// As in PostScript, factors beyond the last colour are ignored.
fn factors(key: &str, given: Option<&[u32]>, colors: usize) -> Result<[u32; 4]> {
    let given = given.unwrap_or(&[1; 4]);
    if given.len() < colors {
        return Err(Failure::usage(format_args!(
            "{key} is {given:?}, but there are {colors} colours"
        )));
    }
    Ok(std::array::from_fn(|color| if color < colors { given[color] } else { 1 }))
}

/// The same settings for libjpeg's encoder, if it can do what they say.
fn as_libjpeg(
    parameters: &EncodeParameters,
    quality: Option<u8>,
    options: &Options,
) -> Option<(jpeg::EncodeOptions, PixelFormat)> {
    let mut settings = jpeg::EncodeOptions::default();
    settings.limits.max_threads = parameters.limits.max_threads;
    settings.quality = quality.filter(|_| options.for_filter().is_none())?;
    let (space, format) = match (parameters.colors, parameters.is_transformed()) {
        (1, _) => (ColorSpace::Gray, PixelFormat::Gray),
        (3, transformed) => {
            (if transformed { ColorSpace::YCbCr } else { ColorSpace::Rgb }, PixelFormat::Rgb)
        }
        (4, transformed) => {
            (if transformed { ColorSpace::Ycck } else { ColorSpace::Cmyk }, PixelFormat::Cmyk)
        }
        _ => return None,
    };
    let [across, down] =
        [&parameters.h_samples, &parameters.v_samples].map(|it| &it[..parameters.colors as usize]);
    let blocks: u32 = across.iter().zip(down).map(|(across, down)| across * down).sum();
    let divides = |factors: &[u32]| {
        factors.iter().max().is_some_and(|most| factors.iter().all(|it| most % it == 0))
    };
    let fits = match space {
        ColorSpace::Gray => true,
        ColorSpace::YCbCr | ColorSpace::Ycck => blocks <= 10 && divides(across) && divides(down),
        _ => blocks == parameters.colors,
    };
    if options.hsamples.is_some() || options.vsamples.is_some() {
        // Even the default factors are then kept.
        settings.set_subsampling(Subsampling::Yuv420);
    }
    (settings.compact, settings.keep_process) = (options.compact, options.baseline);
    settings.color_space = Some(space);
    settings.sampling =
        std::array::from_fn(|c| [parameters.h_samples[c] as u8, parameters.v_samples[c] as u8]);
    settings.process = if options.progressive { Process::Progressive } else { Process::Sequential };
    (settings.optimize, settings.baseline) = (options.optimize, options.baseline);
    settings.restart_interval = parameters.resync as u16;
    fits.then_some((settings, format))
}

fn write_as_libjpeg(
    samples: &[u8],
    size: &EncodeParameters,
    settings: &jpeg::EncodeOptions,
    format: PixelFormat,
    job: &Job,
) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut writer = Writer::new(Growing(&mut file), size.columns, size.rows, format, settings)?;
    for row in samples.chunks(samples.len() / size.rows as usize) {
        writer.write_row(row)?;
        job.advance(row.len());
    }
    writer.finish()?;
    Ok(file)
}

fn write_by_filter(mut samples: &[u8], encoder: &mut Encoder, job: &Job) -> Result<Vec<u8>> {
    let (mut file, mut piece) = (Vec::new(), vec![0; PIECE]);
    loop {
        let (before, mut room) = (samples.len(), &mut piece[..]);
        let status = encoder.process(&mut samples, &mut room)?;
        let made = PIECE - room.len();
        Growing(&mut file).write_all(&piece[..made])?;
        job.advance(before - samples.len());
        if status != Status::NeedOutput {
            return Ok(file);
        }
    }
}
