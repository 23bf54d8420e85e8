use image::error::LimitErrorKind;
use image::{
    ColorType, DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageError, ImageResult,
};
use tintype::image::{JpegDecoder, JpegEncoder};
use tintype::jpeg::jfif::segments;
use tintype::jpeg::{self, ColorSpace, EncodeOptions, Metadata, PixelFormat, Process};

use crate::*;

fn encode(picture: &DynamicImage, change: impl FnOnce(&mut EncodeOptions)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut file, 100);
    encoder.options.sampling[0] = [1, 1];
    change(&mut encoder.options);
    picture.write_with_encoder(encoder).unwrap();
    file
}

fn decode(file: &[u8]) -> ImageResult<DynamicImage> {
    DynamicImage::from_decoder(JpegDecoder::new(file)?)
}

#[test]
fn files_and_pixels_are_those_of_the_codec() {
    let (picture, mut file) = (picture().to_rgb8(), Vec::new());
    picture.write_with_encoder(JpegEncoder::new_with_quality(&mut file, 60)).unwrap();
    assert!(file == jpeg::encode(&picture, WIDTH, HEIGHT, PixelFormat::Rgb, 60).unwrap());
    assert!(decode(&file).unwrap().into_bytes() == jpeg::decode(&file).unwrap().pixels);
}

#[test]
fn every_colour_type_comes_back_at_8_and_at_12_bits() {
    for picture in every_kind() {
        for (precision, kinds) in
            [(8, [ColorType::L8, ColorType::Rgb8]), (12, [ColorType::L16, ColorType::Rgb16])]
        {
            let back = decode(&encode(&picture, |it| it.precision = precision)).unwrap();
            assert_eq!(back.color(), kinds[usize::from(picture.color().has_color())]);
            assert!(
                largest_difference(&back.to_rgb8(), &picture.to_rgb8()) <= 3,
                "{:?}",
                picture.color()
            );
        }
    }
}

#[test]
fn lossless_samples_fill_the_range_at_any_precision() {
    let levels =
        image::ImageBuffer::<image::Luma<u16>, _>::from_raw(4, 1, vec![0, 0x5555, 0xAAAB, 0xFFFF]);
    let levels = levels.unwrap().into();
    for (precision, expected) in [
        (2, [0, 0x5555, 0xAAAA, 0xFFFF]),
        (10, [0, 0x5555, 0xAAAA, 0xFFFF]),
        (16, [0, 0x5555, 0xAAAB, 0xFFFF]),
    ] {
        let file =
            encode(&levels, |it| (it.process, it.precision) = (Process::Lossless, precision));
        assert_eq!(decode(&file).unwrap().into_luma16().into_raw(), expected, "{precision}");
    }
}

#[test]
fn cmyk_becomes_rgb_whichever_way_up_it_is() {
    const INKS: [u8; 4] = [255, 0, 51, 102];
    const RGB: [u8; 3] = [0, 153, 122];
    for (space, precision) in [(ColorSpace::Cmyk, 8), (ColorSpace::Ycck, 8), (ColorSpace::Ycck, 12)]
    {
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut file, 100);
        (encoder.options.color_space, encoder.options.precision) = (Some(space), precision);
        encoder.set_icc_profile(profile()).unwrap();
        encoder.write_image(&INKS, 1, 1, ExtendedColorType::Cmyk8).unwrap();
        let mut decoder = JpegDecoder::new(file.as_slice()).unwrap();
        assert_eq!(
            decoder.original_color_type().bits_per_pixel(),
            if precision > 8 { 64 } else { 32 }
        );
        assert_eq!(decoder.icc_profile().unwrap(), None);
        assert!(largest_difference(&decode(&file).unwrap().to_rgb8(), &RGB) <= 1);
    }
    let mut plain = jpeg::encode(&INKS, 1, 1, PixelFormat::Cmyk, 100).unwrap();
    let adobe = segments(&plain).find(|segment| segment.marker == 0xEE).unwrap().offset;
    plain[adobe + 1] = 0xFE;
    assert_eq!(decode(&plain).unwrap().as_bytes(), RGB);
}

#[test]
fn metadata_comes_back() {
    const RESOURCE: &[u8] = b"8BIM\x04\x04\0\0\0\0\0\x06\x1C\x02\x78\0\x01a";
    let mut file = Vec::new();
    let mut encoder = JpegEncoder::new(&mut file);
    encoder.set_xmp_metadata(XMP.into());
    encoder
        .options
        .metadata
        .push(Metadata::new(0xED, [b"Photoshop 3.0\0", RESOURCE].concat()).unwrap());
    write_with_metadata(encoder);
    let mut decoder = JpegDecoder::new(file.as_slice()).unwrap();
    assert_eq!(decoder.iptc_metadata().unwrap().unwrap(), RESOURCE);
    let exif = Exif::new(decoder.exif_metadata().unwrap().unwrap());
    assert_eq!(exif.orientation(), Some(Orientation::Rotate90));
    assert_has_metadata(decoder);
}

#[test]
fn limits_hold_for_the_size_and_for_the_coefficients() {
    let file = encode(&picture(), |it| it.process = Process::Progressive);
    let refusal = |change| match decode_within(JpegDecoder::new(file.as_slice()).unwrap(), change) {
        Err(ImageError::Limits(error)) => Some(error.kind()),
        outcome => outcome.map(|_| None).unwrap(),
    };
    assert_eq!(
        refusal(|it| it.max_image_width = Some(WIDTH - 1)),
        Some(LimitErrorKind::DimensionError)
    );
    assert_eq!(refusal(|it| it.max_alloc = Some(5000)), Some(LimitErrorKind::InsufficientMemory));
    assert_eq!(refusal(|it| it.max_alloc = Some(6000)), None);
}

#[test]
fn only_lost_pixels_are_an_error() {
    for arithmetic in [false, true] {
        let file = encode(&picture(), |it| it.arithmetic = arithmetic);
        let cut = &file[..file.len() - 100];
        assert!(matches!(decode(cut), Err(ImageError::Decoding(_))));
        let salvaged = DynamicImage::from_decoder(JpegDecoder::new(cut).unwrap().salvage());
        assert!(salvaged.unwrap().into_bytes() == jpeg::decode(cut).unwrap().pixels);
    }
    let mut file = encode(&picture(), |_| {});
    assert_eq!(decode(&file[..file.len() - 2]).unwrap(), decode(&file).unwrap());
    let frame = segments(&file).find(|segment| segment.frame().is_some()).unwrap().offset;
    file[frame + 6] *= 2;
    assert_eq!(decode(&file).unwrap().height(), 2 * HEIGHT);
}

#[test]
fn bad_arguments_are_errors_and_write_nothing() {
    let mut file = Vec::new();
    let mut write = |quality, pixels: &[u8], color| {
        JpegEncoder::new_with_quality(&mut file, quality).write_image(pixels, 8, 1, color)
    };
    assert!(matches!(write(75, &[0; 7], ExtendedColorType::L8), Err(ImageError::Parameter(_))));
    assert!(matches!(write(75, &[0; 8], ExtendedColorType::A8), Err(ImageError::Unsupported(_))));
    assert!(matches!(write(101, &[0; 8], ExtendedColorType::L8), Err(ImageError::Encoding(_))));
    assert_eq!(file, []);
    let decoder = JpegDecoder::new(encode(&picture(), |_| {}).as_slice()).unwrap();
    assert!(matches!(decoder.read_image(&mut [0; 3]), Err(ImageError::Parameter(_))));
}
