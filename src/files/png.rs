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
    // The crate panics when it expands such a palette.
    if let png::Info { color_type: ColorType::Indexed, palette: Some(palette), .. } = reader.info()
        && palette.len() % 3 != 0
    {
        let bytes = palette.len();
        return Err(failed(format!("the palette (PLTE) has {bytes} bytes, not 3 for each colour")));
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_palette_with_part_of_a_colour_is_refused() {
        let read_with = |color_type, pixel: &[u8], palette: &[u8]| {
            let (mut info, mut file) = (png::Info::with_size(1, 1), Vec::new());
            (info.color_type, info.palette) = (color_type, Some(palette.into()));
            let encoder = png::Encoder::with_info(&mut file, info).unwrap();
            encoder.write_header().unwrap().write_image_data(pixel).unwrap();
            read(&file, &Limits::default()).map(|it| it.samples).map_err(|it| it.to_string())
        };
        assert_eq!(read_with(ColorType::Indexed, &[0], &[7; 6]), Ok(vec![7; 3]));
        for bytes in [4, 5, 767] {
            let cause = read_with(ColorType::Indexed, &[0], &vec![7; bytes]).unwrap_err();
            assert!(cause.contains(&format!("{bytes} bytes")), "{cause}");
        }
        // In any other file the palette is only a suggestion.
        assert_eq!(read_with(ColorType::Rgb, &[1, 2, 3], &[7; 4]), Ok(vec![1, 2, 3]));
    }
}
