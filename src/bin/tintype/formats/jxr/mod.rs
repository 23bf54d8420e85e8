//! JPEG XR: reading, writing and describing it.

mod options;
mod samples;

use serde_json::{Value, json};
use tintype::jpeg::Orientation;
use tintype::jpeg::metadata::{Photoshop, Xmp};
use tintype::jxr::{self, Alpha, Chroma, Decoder, EncodeOptions, PixelFormat};

pub use self::options::Options;
use crate::color::profile_fits;
use crate::colorimetry::Colorimetry;
use crate::failure::{Failure, Result, bail};
use crate::formats::tiff::exif;
use crate::job::Job;
use crate::metadata::{Density, Metadata, Unit};
use crate::picture::Picture;

/// The rows between two steps of the progress display.
const ROWS_PER_STEP: usize = 64;

/// Opens the image, reduction and region that the options select.
fn open<'a>(file: &'a [u8], options: &Options, job: &Job) -> Result<Decoder<'a>> {
    let mut decoder = Decoder::new(file)?;
    decoder.set_limits(job.limits);
    if let Some(index) = options.image {
        decoder.select_image(index).map_err(failure)?;
    } else if let count @ 2.. = decoder.image_count() {
        job.warn(format_args!("only the first of {count} images is read; --image picks another"));
    }
    decoder.set_reduction(options.reduce.unwrap_or(1)).map_err(failure)?;
    if let Some(region) = options.region {
        decoder.set_region(region).map_err(failure)?;
    }
    Ok(decoder)
}

fn failure(error: jxr::Error) -> Failure {
    let option = match error {
        jxr::Error::Argument { .. } => return Failure::usage(error),
        jxr::Error::Limit { unit: "pixels", .. } => " (--max-pixels)",
        jxr::Error::Limit { unit: "bytes of memory", .. } => " (--max-memory)",
        jxr::Error::Limit { unit: "bytes of metadata", .. } => " (--max-metadata)",
        _ => "",
    };
    Failure::File(format!("{error}{option}"))
}

fn decode(decoder: &mut Decoder, job: &Job) -> Result<Vec<u8>> {
    let (format, region) = (decoder.info().format, decoder.region());
    if format.is_planar() {
        job.begin("Decoding", 0);
        return decoder.decode().map_err(failure);
    }
    job.begin("Decoding", region.height as usize);
    job.check_size(region.width, region.height)?;
    let row_bytes = job.check_memory(format.row_bytes(region.width))?;
    let mut pixels = job.allocate(region.height as usize, row_bytes)?;
    for rows in pixels.chunks_mut(row_bytes.saturating_mul(ROWS_PER_STEP)) {
        job.advance(decoder.read_rows(rows).map_err(failure)?);
    }
    Ok(pixels)
}

/// Pixels per inch, after any reduction.
fn resolution(decoder: &Decoder, options: &Options) -> Option<[f32; 2]> {
    Some(decoder.info().resolution?.map(|dpi| dpi / options.reduce.unwrap_or(1) as f32))
}

/// The pixels in the file's own format.
pub fn decode_to_raw(file: &[u8], options: &Options, job: &Job) -> Result<Vec<u8>> {
    decode(&mut open(file, options, job)?, job)
}

/// A new file in the same pixel format.
pub fn recode(file: &[u8], quality: Option<u8>, options: &Options, job: &Job) -> Result<Vec<u8>> {
    let mut decoder = open(file, options, job)?;
    let pixels = decode(&mut decoder, job)?;
    let (info, region, exif) = (decoder.info(), decoder.region(), decoder.exif().map_err(failure)?);
    let mut settings = options.for_encoder(quality, job);
    let model = samples::model_of(info.format);
    settings.icc_profile = decoder.icc_profile().filter(|icc| profile_fits(icc, model, job));
    settings.exif = exif.as_deref();
    (settings.xmp, settings.orientation) = (decoder.xmp(), Some(info.orientation));
    (settings.iptc, settings.photoshop) = (decoder.iptc(), decoder.photoshop());
    settings.resolution = resolution(&decoder, options);
    encode(&pixels, info.format, [region.width, region.height], settings, job)
}

/// The picture, upright.
pub fn read(file: &[u8], options: &Options, job: &Job) -> Result<Picture> {
    let mut decoder = open(file, options, job)?;
    let pixels = decode(&mut decoder, job)?;
    let (info, region) = (decoder.info(), decoder.region());
    let mut decoded = tintype::picture::Picture::from_jxr(
        pixels,
        info.format,
        region.width,
        region.height,
        &job.limits,
    )?;
    let colorimetry = decoded.is_linear().then_some(Colorimetry::SCRGB);
    let orientation = Orientation::from_exif(info.orientation).unwrap_or_default();
    decoded.turn(orientation)?;
    let mut picture = samples::to_picture(decoded, info.format);
    let icc = decoder.icc_profile().filter(|profile| {
        let fits = profile.len() as u64 <= job.limits.max_metadata;
        if !fits {
            job.warn("the ICC profile is over the limit (--max-metadata), and is left out");
        }
        fits
    });
    let dpi = resolution(&decoder, options)
        .map(|[x, y]| if orientation.swaps_sides() { [y, x] } else { [x, y] }.map(f64::from));
    picture.metadata = Metadata {
        icc: icc.map(|profile| job.collect(profile.iter().copied())).transpose()?,
        exif: decoder.exif().map_err(failure)?,
        density: dpi.and_then(|dpi| Density::new(Unit::Inch, dpi)),
        colorimetry,
        ..Metadata::default()
    };
    picture.metadata.annotate([decoder.xmp(), decoder.iptc(), decoder.photoshop()], job)?;
    if let Some(packet) = picture.metadata.xmp.take_if(|_| orientation != Orientation::Upright) {
        let mut xmp = Xmp::new(packet);
        xmp.restate_orientation(Orientation::Upright)?;
        picture.metadata.xmp = Some(xmp.packet);
    }
    Ok(picture)
}

pub fn write(
    mut picture: Picture,
    quality: Option<u8>,
    options: &Options,
    job: &Job,
) -> Result<Vec<u8>> {
    let (format, pixels) = samples::from_picture(&mut picture, job)?;
    let (metadata, mut settings) = (&picture.metadata, options.for_encoder(quality, job));
    settings.icc_profile = metadata.icc.as_deref();
    let exif = exif::for_directory(metadata, job)?;
    (settings.exif, settings.xmp) = (exif.as_deref(), metadata.xmp.as_deref());
    settings.iptc = metadata.photoshop.as_ref().and_then(Photoshop::iptc);
    settings.photoshop = metadata.photoshop.as_ref().map(Photoshop::as_bytes);
    settings.resolution = metadata.density.map(|Density { unit, values }| match unit {
        Unit::Inch => values.map(|dpi| dpi as f32),
        Unit::Centimeter => values.map(|dpc| (dpc * 2.54) as f32),
        // A reader takes 96 where nothing is said.
        Unit::None => values.map(|value| (value * 96.0 / values[0]) as f32),
    });
    encode(&pixels, format, [picture.width, picture.height], settings, job)
}

pub fn encode(
    pixels: &[u8],
    format: PixelFormat,
    [width, height]: [u32; 2],
    settings: EncodeOptions,
    job: &Job,
) -> Result<Vec<u8>> {
    let carried = [settings.icc_profile, settings.exif, settings.xmp, settings.photoshop];
    let names = ["the ICC profile", "the Exif data", "the XMP data", "the IPTC data"];
    for (name, _) in names.into_iter().zip(carried).filter(|it| settings.bare && it.1.is_some()) {
        job.warn_of_loss(name);
    }
    job.begin("Encoding", 0);
    jxr::encode(pixels, format, width, height, &settings).map_err(failure)
}

/// What `tintype info` shows. To `check` an image is to decode it.
pub fn describe(file: &[u8], check: bool, job: &Job) -> Result<Value> {
    let mut decoder = Decoder::new(file)?;
    decoder.set_limits(job.limits);
    let info = decoder.info();
    let alpha = match info.format.alpha() {
        Alpha::None => None,
        _ if info.separate_alpha => Some("separate"),
        _ => Some("interleaved"),
    };
    let profile = match info.profile {
        ..=44 => "Sub-Baseline",
        45..=55 => "Baseline",
        56..=66 => "Main",
        _ => "Advanced",
    };
    let chroma = options::CHROMA.iter().find(|entry| entry.1 == info.chroma).map(|entry| entry.0);
    let report = json!({
        "format": "JPEG XR",
        "bare_codestream": info.is_bare,
        "width": info.width,
        "height": info.height,
        "pixel_format": info.format.to_string(),
        "alpha": alpha,
        "chroma": chroma.filter(|_| info.chroma != Chroma::None || info.format.channels() > 2),
        "profile": profile,
        "level": info.level,
        "overlap": info.overlap,
        "order": if info.frequency_order { "frequency" } else { "spatial" },
        "bands": (["DC", "low-pass", "high-pass", "flexbits"][..info.bands.into()]),
        "tiles": info.tiles,
        "hard_tiles": info.hard_tiles,
        "orientation": info.orientation,
        "pixels_per_inch": info.resolution.map(|both| both.map(|dpi| (f64::from(dpi) * 100.0).round() / 100.0)),
        "images": decoder.image_count(),
        "icc_bytes": decoder.icc_profile().map(<[u8]>::len),
        "exif_bytes": decoder.exif().map_err(failure)?.map(|exif| exif.len()),
        "xmp_bytes": decoder.xmp().map(<[u8]>::len),
    });
    if check {
        decode_every_image(&mut decoder, file.len(), job)?;
    }
    Ok(report)
}

/// Images may share their data, so the limit counts them together, and so does the file's size.
fn decode_every_image(decoder: &mut Decoder, file_bytes: usize, job: &Job) -> Result<()> {
    // A byte codes at most 8 macroblocks of a channel. Setting up, and a thin image's rows, cost as
    // much as 8 more across and 1 more down. So no images with data of their own come to this much.
    let mut work_left = 8 * 18 * file_bytes as u64;
    let (mut pixels, limit) = (0_u64, job.limits.max_pixels);
    for index in 0..decoder.image_count() {
        decoder.select_image(index)?;
        let jxr::Info { width, height, format, .. } = *decoder.info();
        pixels = pixels.saturating_add(u64::from(width) * u64::from(height));
        if pixels > limit {
            bail!("{pixels} pixels are over the limit of {limit} (--max-pixels)");
        }
        let [across, down] = [width, height].map(|side| u64::from(side.div_ceil(16)));
        let work = ((across + 8) * (down + 1)).saturating_mul(format.channels() as u64);
        if index > 0 && work > work_left {
            bail!(
                "the first {} images share far more data than {file_bytes} bytes hold",
                index + 1
            );
        }
        work_left = work_left.saturating_sub(work);
        decode(decoder, job)?;
    }
    Ok(())
}
