use tintype::Limits;
use tintype::jxr::{
    self, Alpha, Chroma, Color, Decoder, EncodeOptions, Error, Info, PixelFormat, Region, Sample,
};

use super::{ramp, shared};

#[test]
fn formats() {
    const RGB: PixelFormat = PixelFormat::new(Color::Rgb, Sample::U8, Alpha::None);
    assert_eq!(PixelFormat::from_name(&RGB.to_string()), Some(RGB));
    assert_eq!((RGB.color(), RGB.sample(), RGB.alpha()), (Color::Rgb, Sample::U8, Alpha::None));
    assert_eq!((RGB.channels(), RGB.row_bytes(2), RGB.image_bytes(2, 2)), (3_usize, 6_u64, 12_u64));
    assert!(!RGB.is_bgr() && !RGB.is_planar());
    use {Color::*, Sample::*};
    for color in [Gray, Rgbe, Cmyk, CmykDirect, Ycc420, Ycc422, Ycc444, Channels(3)] {
        assert!(PixelFormat::all().any(|format| format.color() == color));
    }
    for sample in [WhiteBit, U5, U565, U10, U16, Fixed16, Fixed32, Half, Float] {
        assert!(PixelFormat::all().any(|format| format.sample() == sample));
    }
}

#[test]
fn a_lossless_file() -> Result<(), Error> {
    let (rgb, mut options) =
        (PixelFormat::from_name("24bppRGB").unwrap(), EncodeOptions::default());
    (options.quality, options.alpha_quality, options.chroma) = (100_u8, 100_u8, Chroma::Full);
    (options.overlap, options.tile_size) = (Some(1_u8), Some([16_u32, 16]));
    (options.hard_tiles, options.frequency_order, options.interleaved_alpha, options.bare) =
        (false, true, false, false);
    (options.orientation, options.resolution) = (Some(6_u8), Some([300_f32, 150.0]));
    (options.icc_profile, options.exif, options.xmp) =
        (Some(&b"profile"[..]), None, Some(&b"<xmp/>"[..]));
    options.limits = Limits::default();
    let file: Vec<u8> = jxr::encode(&ramp(), rgb, 16, 16, &shared(&options))?;
    assert!(jxr::has_signature(&file));

    let mut decoder = Decoder::new(&file)?;
    decoder.set_limits(Limits::default());
    decoder.select_image(decoder.image_count() - 1)?;
    let Info { width, height, format, orientation, resolution, chroma, overlap, tiles, .. } =
        shared(decoder.info());
    assert_eq!(
        (width, height, format, orientation, resolution),
        (16, 16, rgb, 6, Some([300.0, 150.0]))
    );
    assert_eq!((chroma, overlap, tiles), (Chroma::Full, 1, [1, 1]));
    let Info {
        is_bare,
        is_preview,
        hard_tiles,
        frequency_order,
        separate_alpha,
        profile,
        level,
        bands,
        ..
    } = *decoder.info();
    assert!(frequency_order && !(is_bare || is_preview || hard_tiles || separate_alpha));
    assert!([profile, level, bands].iter().all(|&number: &u8| number > 0));
    assert_eq!(
        (decoder.icc_profile(), decoder.xmp(), decoder.exif()?),
        (options.icc_profile, options.xmp, None)
    );
    assert_eq!(decoder.decode()?, ramp());

    let mut rows = [0; 96];
    decoder.set_region(Region { x: 0, y: 1, width: 16, height: 2 })?;
    assert_eq!((decoder.read_rows(&mut rows)?, &rows[..]), (2, &ramp()[48..144]));
    decoder.set_reduction(4)?;
    let Region { x, y, width, height } = decoder.region();
    assert_eq!([x, y, width, height], [0, 0, 4, 4]);
    decoder.decode_into(&mut rows[..48])?;
    assert!(matches!(
        decoder.set_reduction(3),
        Err(Error::Argument { name: _, value: 3, expected: _ })
    ));
    assert_eq!(Decoder::new(b"GIF89a, and more").err(), Some(Error::NotJpegXr));
    Ok(())
}
