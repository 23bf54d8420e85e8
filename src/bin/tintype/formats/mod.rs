//! The file formats: which one a file has or should get, and its reader and writer.

pub mod jpeg;
pub mod jxr;
mod options;
mod png;
mod png_color;
mod png_text;
mod pnm;
mod raw;
mod tiff;

use std::path::Path;

use serde_json::{Value, json};

pub use self::options::Options;
use crate::color::{self, Depth, Room};
use crate::failure::{Failure, Result, bail};
use crate::job::Job;
use crate::picture::{Alpha, Model, Picture, Samples};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Jpeg,
    Jxr,
    Png,
    Tiff,
    /// PGM or PPM; with no model, whichever suits the picture.
    Pnm(Option<Model>),
    Pam,
    Raw,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("jpg", Format::Jpeg),
    ("jpeg", Format::Jpeg),
    ("jpe", Format::Jpeg),
    ("jfif", Format::Jpeg),
    ("jxr", Format::Jxr),
    ("wdp", Format::Jxr),
    ("hdp", Format::Jxr),
    ("png", Format::Png),
    ("tif", Format::Tiff),
    ("tiff", Format::Tiff),
    ("ppm", Format::Pnm(Some(Model::Rgb))),
    ("pgm", Format::Pnm(Some(Model::Gray))),
    ("pnm", Format::Pnm(None)),
    ("pam", Format::Pam),
    ("raw", Format::Raw),
];

impl Format {
    pub fn from_extension(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let known = EXTENSIONS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        known.map(|&(_, format)| format).ok_or_else(|| {
            let names: Vec<_> = EXTENSIONS.iter().map(|(name, _)| format!(".{name}")).collect();
            let (path, names) = (path.display(), names.join(", "));
            Failure::usage(format_args!("{path}: the extension must be one of {names}"))
        })
    }

    pub fn from_content(file: &[u8]) -> Result<Self> {
        Ok(match file {
            [] => bail!("the file is empty"),
            _ if matches!(
                file.trim_ascii_start(),
                [0xFF, 0xD8, ..] | [0xFF, 0xD9, 0xFF, 0xD8, ..]
            ) =>
            {
                Self::Jpeg
            }
            _ if tintype::jxr::has_signature(file) => Self::Jxr,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', b'*' | b'+', 0, ..] | [b'M', b'M', 0, b'*' | b'+', ..] => Self::Tiff,
            [b'P', b'1'..=b'6', ..] => Self::Pnm(None),
            [b'P', b'7', ..] => Self::Pam,
            _ if pnm::is_encoded_text(file) => Self::Pnm(None),
            _ => {
                let start = file[..file.len().min(8)].escape_ascii();
                bail!("not a picture in a known format: it starts with \"{start}\"")
            }
        })
    }

    fn room(self) -> Room {
        Room {
            profile: matches!(self, Self::Jpeg | Self::Jxr | Self::Png | Self::Tiff),
            cmyk: !matches!(self, Self::Png | Self::Pnm(_)),
            alpha: !matches!(self, Self::Jpeg | Self::Pnm(_)),
            gray_with_alpha: self != Self::Jxr,
            depth: match self {
                Self::Jpeg => Depth::Bytes,
                Self::Pnm(_) | Self::Pam => Depth::Words,
                Self::Png => Depth::HdrWords,
                Self::Jxr | Self::Tiff | Self::Raw => Depth::Floats,
            },
            is_bare: self == Self::Raw,
        }
    }

    /// Brings the picture within what the format holds.
    fn fit(self, mut picture: Picture, options: &Options, job: &Job) -> Result<Picture> {
        color::fit(&mut picture, self.room(), &options.color, job)?;
        picture.metadata.left_behind.iter().for_each(|what| job.warn_of_loss(what));
        if matches!(self, Self::Pnm(_) | Self::Pam | Self::Raw) {
            picture.metadata.descriptions().for_each(|what| job.warn_of_loss(what));
        }
        if matches!(self, Self::Pnm(_) | Self::Pam) && picture.metadata.density.is_some() {
            job.warn_of_loss("the density");
        }
        Ok(picture)
    }

    pub fn write(self, picture: Picture, options: &Options, job: &Job) -> Result<Vec<u8>> {
        let picture = self.fit(picture, options, job)?;
        match self {
            Self::Jpeg => jpeg::write(picture, options.quality, &options.jpeg, job, &Ok),
            Self::Jxr => jxr::write(picture, options.quality, &options.jxr, job),
            Self::Png => png::write(picture, job),
            Self::Tiff => tiff::write(picture, job),
            Self::Pnm(model) => pnm::write_pnm(picture, model, job),
            Self::Pam => pnm::write_pam(picture, job),
            Self::Raw => raw::write(picture),
        }
    }
}

/// `file` in another `format`. A failure names the `input` or the `output`, whichever it concerns.
pub fn convert(
    file: Vec<u8>,
    [input, output]: [&Path; 2],
    format: Format,
    options: &Options,
    job: &Job,
) -> Result<Vec<u8>> {
    let direct = convert_directly(&file, format, options, job);
    if let Some(converted) = direct.map_err(|it| it.in_file(input))? {
        return Ok(converted);
    }
    let named = Format::from_extension(input).ok();
    let picture = read(file, named, options, job).map_err(|it| it.in_file(input))?;
    job.begin("Encoding", 0);
    format.write(picture, options, job).map_err(|it| it.in_file(output))
}

/// The output of a conversion that keeps more than a `Picture` holds, if this is one: from JPEG to
/// itself, from JPEG XR to itself or to raw samples, or from raw samples of a stated format.
fn convert_directly(
    file: &[u8],
    output: Format,
    options: &Options,
    job: &Job,
) -> Result<Option<Vec<u8>>> {
    let input = Format::from_content(file).ok().filter(|_| options.size.is_none());
    let Options { quality, jxr: own, color, .. } = options;
    own.check(input == Some(Format::Jxr), output == Format::Jxr)?;
    if options.page.is_some() && input != Some(Format::Tiff) {
        return Err(Failure::usage("--page needs TIFF as the input"));
    }
    match (own.pixel_format.zip(options.size), input, output) {
        (Some((format, size)), ..) => {
            jxr::encode(file, format, size, own.for_encoder(*quality, job), job)
        }
        (_, Some(Format::Jpeg), Format::Jpeg) => jpeg_to_jpeg(file, options, job),
        _ if color.white_level.is_some() => return Ok(None),
        (_, Some(Format::Jxr), Format::Raw) => jxr::decode_to_raw(file, own, job),
        (_, Some(Format::Jxr), Format::Jxr) if !color.srgb => jxr::recode(file, *quality, own, job),
        _ => return Ok(None),
    }
    .map(Some)
}

fn jpeg_to_jpeg(file: &[u8], options: &Options, job: &Job) -> Result<Vec<u8>> {
    let keeps_pixels = options.quality.is_none() && !options.color.srgb;
    if keeps_pixels
        && let Some(file) = jpeg::rewrite(file, &options.jpeg, job)?
        && options.jpeg.max_bytes.is_none_or(|limit| file.len() <= limit)
    {
        return Ok(file);
    }
    // Here --color-transform speaks of the new file.
    let reading = jpeg::Options { color_transform: None, ..options.jpeg.clone() };
    let picture = Format::Jpeg.fit(jpeg::read(file, &reading, job)?, options, job)?;
    let complete = |picture: Vec<u8>| jpeg::replace_picture(file, &picture, job);
    jpeg::write(picture, options.quality, &options.jpeg, job, &complete)
}

/// `named` is the format that the input's name suggests.
pub fn read(file: Vec<u8>, named: Option<Format>, options: &Options, job: &Job) -> Result<Picture> {
    if let Some(size) = options.size {
        return raw::read(file, size, job);
    }
    let named_raw = named == Some(Format::Raw);
    match Format::from_content(&file) {
        Ok(Format::Jpeg) => {
            let mut picture = jpeg::read(&file, &options.jpeg, job)?;
            jpeg::read_annotations(&file, &mut picture.metadata, job)?;
            Ok(picture)
        }
        Ok(Format::Jxr) => jxr::read(&file, &options.jxr, job),
        Ok(Format::Png) => png::read(&file, job),
        Ok(Format::Tiff) => tiff::read(&file, options.page, options.color.srgb, job),
        Ok(Format::Pnm(_) | Format::Pam) => pnm::read(&file, job),
        Err(unknown) if !named_raw => Err(unknown),
        Ok(Format::Raw) | Err(_) => Err(Failure::usage("raw samples need --size WxH")),
    }
}

/// What `tintype info` shows. With `check`, a codec's coded data is decoded too.
pub fn describe(file: Vec<u8>, check: bool, job: &Job) -> Result<Value> {
    let name = match Format::from_content(&file)? {
        Format::Jpeg => return jpeg::describe(&file, check, job),
        Format::Jxr => return jxr::describe(&file, check, job),
        Format::Png => "PNG",
        Format::Tiff => "TIFF",
        Format::Pnm(_) | Format::Pam | Format::Raw => "Netpbm",
    };
    let picture = read(file, None, &Options::default(), job)?;
    Ok(json!({
        "format": name,
        "width": picture.width,
        "height": picture.height,
        "precision": match picture.samples {
            Samples::Bytes(_) => 8,
            Samples::Words(_, max) => max.ilog2() + 1,
            Samples::Floats(_) => 32,
        },
        "channels": picture.channels(),
        "alpha": picture.alpha != Alpha::None,
        "density": picture.metadata.density.map(|density| density.to_string()),
        "icc_bytes": picture.metadata.icc.map(|icc| icc.len()),
        "exif_bytes": picture.metadata.exif.map(|exif| exif.len()),
        "xmp_bytes": picture.metadata.xmp.map(|xmp| xmp.len()),
        "iptc_bytes": picture.metadata.photoshop.and_then(|it| Some(it.iptc()?.len())),
    }))
}
