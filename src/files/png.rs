//! PNG, by the `png` crate.

use std::borrow::Cow;
use std::io::{Cursor, Write};

use png::{BitDepth, ColorType, PixelDimensions, Transformations, Unit};

use super::{Error, Raster};
use crate::Limits;

fn failed(cause: impl ToString) -> Error {
    Error::Png(cause.to_string())
}

pub(super) fn read(file: &[u8], limits: &Limits) -> Result<Raster, Error> {
    // The crate's own limit stays, for its allocations cannot fail.
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(failed)?;
    let ((width, height), (color, depth)) = (reader.info().size(), reader.output_color_type());
    let max = if depth == BitDepth::Sixteen { u16::MAX } else { 255 };
    let mut raster = Raster::new(width, height, color.samples(), max, limits)?;
    let samples = &mut raster.samples;
    reader.next_frame(bytemuck::cast_slice_mut(samples)).map_err(failed)?;
    // Bytes fill the first half, so they are widened from the end.
    for index in (0..samples.len()).rev() {
        samples[index] = match depth {
            BitDepth::Sixteen => u16::from_be(samples[index]),
            _ => samples[index / 2].to_ne_bytes()[index % 2].into(),
        };
    }
    let density = reader.info().pixel_dims.filter(|density| density.unit == Unit::Meter);
    raster.pixels_per_meter = density.map(|density| [density.xppu, density.yppu]);
    raster.icc_profile =
        reader.info().icc_profile.as_deref().map(crate::buffer::copy).transpose()?;
    Ok(raster)
}

pub(super) fn write(raster: &Raster, file: &mut dyn Write) -> Result<(), Error> {
    use ColorType::*;
    let mut info = png::Info::with_size(raster.width, raster.height);
    let (depth, max) =
        if raster.max > 255 { (BitDepth::Sixteen, u16::MAX) } else { (BitDepth::Eight, 255) };
    (info.color_type, info.bit_depth) =
        ([Grayscale, GrayscaleAlpha, Rgb, Rgba][raster.channels - 1], depth);
    info.icc_profile = raster.icc_profile.as_deref().map(Cow::Borrowed);
    info.pixel_dims = raster.pixels_per_meter.map(|[xppu, yppu]| PixelDimensions {
        xppu,
        yppu,
        unit: Unit::Meter,
    });
    let encoder = png::Encoder::with_info(file, info).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    let (mut stream, mut bytes) = (writer.stream_writer().map_err(failed)?, Vec::new());
    for row in raster.rows() {
        raster.pack(row, raster.channels, max, &mut bytes)?;
        stream.write_all(&bytes)?;
    }
    stream.finish().map_err(failed)?;
    writer.finish().map_err(failed)
}
