use std::io;

use tintype::Limits;
use tintype::jpeg::jfif::{self, Form, Frame, Jfif, Segment, Thumbnail, Unit, Violation};
use tintype::jpeg::{
    self, ColorSpace, DecodeOptions, EncodeOptions, Error, HuffmanTable, Image, Info, Metadata,
    PixelFormat, Process, Reader, Warning, Writer,
};

use super::{is_near, ramp, shared};

#[test]
fn whole_images() -> Result<(), Error> {
    let mut encoding = EncodeOptions::default();
    (encoding.quality, encoding.baseline, encoding.color_space) =
        (100_u8, true, Some(ColorSpace::YCbCr));
    (encoding.sampling, encoding.process) = ([[1_u8, 1]; 4], Process::Progressive);
    (encoding.precision, encoding.predictor, encoding.restart_interval) = (8_u8, 1_u8, 2_u16);
    (encoding.optimize, encoding.arithmetic) = (true, false);
    encoding.quant_tables = [Some([1_u16; 64]), None];
    (encoding.dc_tables, encoding.ac_tables) = ([None::<HuffmanTable>, None], [None, None]);
    encoding.density = ([72_u16, 72], Unit::Inch);
    let file: Vec<u8> = shared(&encoding).encode(&ramp(), 16, 16, PixelFormat::Rgb)?;
    let Image { info, pixels, warnings, metadata, .. } = shared(&jpeg::decode(&file)?);
    assert!(is_near(&pixels, &ramp()) && warnings.is_empty() && metadata.is_empty());
    let Info { width, height, format, channels, precision, color_space, process, .. } = info;
    assert_eq!(
        (width, height, channels, precision, info.row_bytes()),
        (16_u32, 16_u32, 3_u8, 8_u8, 48_usize)
    );
    assert_eq!(
        (format, color_space, process),
        (PixelFormat::Rgb, ColorSpace::YCbCr, Process::Progressive)
    );

    let mut decoding = DecodeOptions::default();
    (decoding.eighths, decoding.smooth_upsampling) = (4_u8, false);
    use PixelFormat::*;
    for (format, size) in
        [(Gray, 1), (Bgr, 3), (Unconverted, 3), (Rgba, 4), (Bgra, 4), (Argb, 4), (Abgr, 4)]
    {
        decoding.format = Some(format);
        assert_eq!(shared(&decoding).decode(&file)?.pixels.len(), 64 * size);
    }
    decoding.format = Some(Cmyk);
    assert!(matches!(decoding.decode(&file), Err(Error::Conversion { space: _, format: Cmyk })));
    Ok(())
}

#[test]
fn rows() -> io::Result<()> {
    let mut writer: Writer<Vec<u8>> =
        Writer::new(Vec::new(), 16, 16, PixelFormat::Rgb, &EncodeOptions::default())?;
    writer.write_metadata(0xFE, b"note")?;
    ramp().chunks(48).try_for_each(|row| writer.write_row(row))?;
    let file = writer.finish()?;

    let mut options = DecodeOptions::default();
    options.keep_metadata = true;
    let mut reader: Reader<&[u8]> = Reader::new(file.as_slice(), &options)?;
    let (mut row, mut pixels) = (vec![0; reader.info().row_bytes()], Vec::<u8>::new());
    while reader.read_row(&mut row)? {
        pixels.extend(&row);
    }
    assert_eq!(pixels, jpeg::decode(&file)?.pixels);
    assert!(reader.warnings().is_empty());
    assert!(
        matches!(reader.metadata().last(), Some(Metadata { marker: 0xFE, data, .. }) if data == b"note")
    );
    Ok(())
}

#[test]
fn errors_warnings_and_limits() -> Result<(), Error> {
    let file = jpeg::encode(&ramp(), 16, 16, PixelFormat::Rgb, 90)?;
    assert_eq!(shared(&jpeg::decode(b"GIF89a")), Err(Error::NotJpeg(b'G', b'I')));
    let short = jpeg::encode(&[0; 5], 2, 1, PixelFormat::Rgb, 90);
    assert_eq!(short, Err(Error::BufferSize { actual: 5, needed: 6 }));
    assert!(HuffmanTable::new([1; 16], &[0]).is_err());
    let warnings = jpeg::decode(&file[..file.len() - 8])?.warnings;
    assert!(
        warnings.contains(&Warning::Truncated) && warnings.into_iter().any(Warning::loses_pixels)
    );

    let (mut options, mut limits) = (DecodeOptions::default(), Limits::default());
    (limits.max_pixels, limits.max_memory, limits.max_scans, limits.max_metadata) =
        (9_u64, 1_u64 << 20, 1_u32, 0_u64);
    options.limits = limits;
    assert_eq!(options.decode(&file), Err(Error::PixelLimit { pixels: 256, limit: 9 }));
    Ok(())
}

#[test]
fn jfif() -> Result<(), jfif::Error> {
    let plain = jpeg::encode(&ramp(), 16, 16, PixelFormat::Rgb, 90).unwrap();
    let mut jfif = Jfif::default();
    (jfif.version, jfif.unit, jfif.density) = ([1_u8, 2], Unit::Centimeter, [40_u16, 20]);
    jfif.thumbnails =
        vec![Thumbnail::pixels(Form::Rgb, 1, 1, &[1, 2, 3])?, Thumbnail::jpeg(&plain)?];
    let file = jfif.insert_into(&plain)?;
    assert!(file[2..].starts_with(&jfif.to_segments()?) && jfif::check(&file).is_empty());

    let read = Jfif::read(&file)?.unwrap();
    let unit = match read.unit {
        Unit::None | Unit::Inch => 0,
        Unit::Centimeter => read.unit as u8,
    };
    let [first, second] = [read.thumbnails[0], read.thumbnails[1]];
    assert_eq!(
        (unit, first.size(), first.data(), first.to_rgb()?),
        (2, [1, 1], &[1, 2, 3][..], Some(vec![1, 2, 3]))
    );
    assert_eq!(second.form(), Form::ExtensionJpeg);
    assert_eq!([Form::ExtensionPalette as u8, Form::ExtensionRgb as u8], [0x11, 0x13]);
    assert!(
        matches!(&jfif::check(b"GIF89a")[..], [Violation { clause, fault, .. }, ..] if *clause != fault)
    );

    let segments = jfif::segments(&plain);
    let Segment { marker, offset, payload, .. } =
        segments.clone().find(|it| it.frame().is_some()).unwrap();
    assert_eq!((plain[offset + 1], payload[0]), (marker, 8));
    let Frame { precision, width, height, components, process: _, .. } =
        segments.clone().find_map(|it| it.frame()).unwrap();
    assert_eq!((precision, width, height, components.len()), (8, 16, 16, 3));
    let (_, steps) = segments.clone().flat_map(|it| it.quant_tables()).next().unwrap();
    assert_eq!(jfif::estimate_quality(&steps), (90, true));
    assert_eq!(segments.flat_map(|it| it.huffman_tables()).count(), 4);
    Ok(())
}
