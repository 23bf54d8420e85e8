//! PNG.

use std::borrow::Cow;
use std::io::{Cursor, Write};

use png::{BitDepth, ColorType, PixelDimensions, Transformations};

use super::{png_color, png_text};
use crate::failure::{Result, bail};
use crate::files::Growing;
use crate::job::Job;
use crate::metadata::{Density, Metadata, Unit};
use crate::picture::{Alpha, Model, Picture, Samples};

pub fn read(file: &[u8], job: &Job) -> Result<Picture> {
    png_color::check(file)?;
    let limits = png::Limits { bytes: job.limits.max_memory.try_into().unwrap_or(usize::MAX) };
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(file), limits);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info()?.size();
    let pixels = job.check_size(width, height)?;
    let mut reader = decoder.read_info()?;

    let (color, depth) = reader.output_color_type();
    let samples = if depth == BitDepth::Sixteen {
        let mut words: Vec<u16> = job.allocate(pixels, color.samples())?;
        reader.next_frame(bytemuck::cast_slice_mut(&mut words))?;
        words.iter_mut().for_each(|word| *word = u16::from_be(*word));
        Samples::Words(words, u16::MAX)
    } else {
        let mut bytes = job.allocate(pixels, color.samples())?;
        reader.next_frame(&mut bytes)?;
        Samples::Bytes(bytes)
    };
    // Exif may follow the pixels, but the picture is whole without whatever does.
    let _ = reader.finish();

    let info = reader.info();
    // The crate gives black for an index that the palette lacks.
    if let (ColorType::Indexed, Some(palette), Samples::Bytes(bytes)) =
        (info.color_type, &info.palette, &samples)
        && !palette.as_chunks().0.contains(&[0; 3])
        && bytes.chunks_exact(color.samples()).any(|pixel| pixel[..3] == [0; 3])
    {
        job.warn("some pixels lie beyond the end of the palette (PLTE), and are black");
    }
    let density = info.pixel_dims.and_then(|dims| match dims.unit {
        png::Unit::Meter => Density::from_per_meter([dims.xppu, dims.yppu]),
        png::Unit::Unspecified => Density::new(Unit::None, [dims.xppu, dims.yppu].map(f64::from)),
    });
    let exif = info.exif_metadata.as_deref();
    let metadata = Metadata {
        exif: exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif).to_vec()),
        density,
        ..Metadata::default()
    };
    let model = if color.samples() < 3 { Model::Gray } else { Model::Rgb };
    let alpha = if color.samples() > model.channels() { Alpha::Straight } else { Alpha::None };
    let mut picture = Picture { width, height, model, alpha, samples, metadata };
    png_color::read(&mut picture, file, info, job)?;
    png_text::read(file, &mut picture.metadata, job)?;
    if png_color::chunks(file).any(|(kind, _)| kind == b"fdAT") {
        let frames = info.animation_control.map_or(1, |it| it.num_frames);
        job.warn(format_args!("only the still image of an animation of {frames} frames is read"));
    }
    Ok(picture)
}

pub fn write(mut picture: Picture, job: &Job) -> Result<Vec<u8>> {
    if picture.model != Model::Gray {
        picture.make_model(Model::Rgb, job)?;
    }
    picture.make_alpha_straight(job)?;
    picture.make_8_or_16_bits(job)?;

    let mut info = png::Info::with_size(picture.width, picture.height);
    info.color_type = match picture.channels() {
        1 => ColorType::Grayscale,
        2 => ColorType::GrayscaleAlpha,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    };
    info.icc_profile = picture.metadata.icc.take().map(Cow::Owned);
    info.exif_metadata = picture.metadata.exif.take().map(Cow::Owned);
    info.pixel_dims = picture.metadata.density.map(|density| {
        let (unit, [xppu, yppu]) = match density.unit {
            Unit::None => (png::Unit::Unspecified, density.to_16_bits().1.map(u32::from)),
            _ => (png::Unit::Meter, density.per_meter()),
        };
        PixelDimensions { xppu, yppu, unit }
    });
    let bytes: &[u8] = match &mut picture.samples {
        Samples::Bytes(bytes) => bytes,
        Samples::Words(words, _) => {
            info.bit_depth = BitDepth::Sixteen;
            words.iter_mut().for_each(|word| *word = word.to_be());
            bytemuck::cast_slice(words)
        }
        Samples::Floats(_) => bail!("PNG has no floating-point samples"),
    };

    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(Growing(&mut file), info)?.write_header()?;
    if let Some([primaries, transfer]) = picture.metadata.colorimetry.and_then(|it| it.code_points)
    {
        // The samples are RGB, and use their full range.
        writer.write_chunk(png::chunk::cICP, &[primaries, transfer, 0, 1])?;
    }
    png_text::write(&picture.metadata, &mut writer, job)?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    job.begin("Encoding", picture.height as usize);
    for row in bytes.chunks(bytes.len() / picture.height as usize) {
        stream.write_all(row)?;
        job.advance(1);
    }
    stream.finish()?;
    writer.finish()?;
    Ok(file)
}
