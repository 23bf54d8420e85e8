use image::{ColorType, DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageError};
use tintype::image::{JxrDecoder, JxrEncoder};
use tintype::jxr::{self, EncodeOptions, PixelFormat};

use crate::*;

fn encode(picture: &DynamicImage, quality: u8) -> Vec<u8> {
    let mut file = Vec::new();
    picture.write_with_encoder(JxrEncoder::new_with_quality(&mut file, quality)).unwrap();
    file
}

fn decode(file: &[u8]) -> DynamicImage {
    DynamicImage::from_decoder(JxrDecoder::new(file).unwrap()).unwrap()
}

/// A picture of one pixel in the format of this name.
fn decode_pixel(name: &str, pixel: &[u8]) -> DynamicImage {
    let format = PixelFormat::from_name(name).unwrap();
    decode(&jxr::encode(pixel, format, 1, 1, &EncodeOptions::default()).unwrap())
}

#[test]
fn every_colour_type_comes_back() {
    for picture in every_kind() {
        let back = decode(&encode(&picture, 100));
        match picture.color() {
            ColorType::La8 => assert!(back == picture.to_rgba8().into()),
            ColorType::La16 => assert!(back == picture.to_rgba16().into()),
            // A file has no room for a float's last bits.
            kind @ (ColorType::Rgb32F | ColorType::Rgba32F) => {
                assert!(back.color() == kind && back.to_rgba8() == picture.to_rgba8())
            }
            kind => assert!(back == picture, "{kind:?}"),
        }
    }
}

#[test]
fn a_lower_quality_gives_a_smaller_file() {
    let (lossy, lossless) = (encode(&picture(), 50), encode(&picture(), 100));
    assert!(lossy.len() < lossless.len());
    assert!((1..20).contains(&largest_difference(decode(&lossy).as_bytes(), picture().as_bytes())));
}

#[test]
fn every_pixel_format_decodes() {
    for format in PixelFormat::all() {
        let pixels = vec![0; format.image_bytes(18, 6) as usize];
        let picture =
            decode(&jxr::encode(&pixels, format, 18, 6, &EncodeOptions::default()).unwrap());
        assert_eq!((picture.width(), picture.height()), (18, 6));
        assert_eq!(picture.color().has_alpha(), format.alpha() != jxr::Alpha::None, "{format}");
    }
}

#[test]
fn formats_that_image_lacks_are_converted() {
    assert_eq!(decode_pixel("24bppBGR", &[1, 2, 3]).as_bytes(), [3, 2, 1]);
    assert_eq!(decode_pixel("32bppPBGRA", &[0, 17, 51, 51]).as_bytes(), [255, 85, 0, 51]);
    assert_eq!(decode_pixel("16bppBGR565", &[0x1F, 0]).as_bytes(), [0, 0, 255]);
    let ten_bits = decode_pixel("32bppBGR101010", &(1023_u32 << 20 | 341).to_le_bytes());
    assert_eq!(**ten_bits.as_rgb16().unwrap(), [0xFFFF, 0, 0x5555]);
    // Light brighter than white is kept.
    assert_eq!(**decode_pixel("16bppGrayHalf", &[0, 0x44]).as_rgb32f().unwrap(), [4.0; 3]);

    let mut file = Vec::new();
    JxrEncoder::new(&mut file)
        .write_image(&[255, 0, 51, 102], 1, 1, ExtendedColorType::Cmyk8)
        .unwrap();
    let decoder = JxrDecoder::new(file.as_slice()).unwrap();
    assert_eq!(decoder.original_color_type(), ExtendedColorType::Cmyk8);
    assert_eq!(decode(&file).as_bytes(), [0, 153, 122]);
}

#[test]
fn metadata_comes_back() {
    let mut file = Vec::new();
    let mut encoder = JxrEncoder::new(&mut file);
    encoder.set_xmp_metadata(XMP.into());
    write_with_metadata(encoder);
    assert_has_metadata(JxrDecoder::new(file.as_slice()).unwrap());
}

#[test]
fn limits_and_bad_files_are_errors() {
    let file = encode(&picture(), 100);
    let within = |change| decode_within(JxrDecoder::new(file.as_slice()).unwrap(), change);
    assert!(matches!(
        within(|it| it.max_image_height = Some(HEIGHT - 1)),
        Err(ImageError::Limits(_))
    ));
    assert!(matches!(within(|it| it.max_alloc = Some(1000)), Err(ImageError::Limits(_))));
    assert!(within(|it| it.max_alloc = Some(10_000_000)).is_ok());
    let cut = JxrDecoder::new(&file[..file.len() / 2]).and_then(DynamicImage::from_decoder);
    assert!(matches!(cut, Err(ImageError::Decoding(_))));
}
