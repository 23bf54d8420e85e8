//! Any file becomes 8-bit RGB.

use tintype::dct_filter::{self, EncodeParameters};
use tintype::jpeg::metadata::Embedded;
use tintype::jpeg::{self, EncodeOptions, Orientation, PixelFormat, Process, Warning};
use tintype::picture::{Error, Rgb, RgbOptions};

fn decode(file: &[u8], alpha: bool) -> Result<Rgb, Error> {
    let mut options = RgbOptions::default();
    options.alpha = alpha;
    options.decode(file)
}

/// Every pixel is within 1 of `rgb`, with alpha and without.
#[track_caller]
fn assert_flat(file: &[u8], rgb: [u8; 3]) {
    for alpha in [false, true] {
        let image = decode(file, alpha).unwrap();
        let pixel = &[rgb[0], rgb[1], rgb[2], 255][..3 + usize::from(alpha)];
        let expected = pixel.repeat((image.width * image.height) as usize);
        assert_eq!((image.pixels.len(), image.damage), (expected.len(), None));
        assert!(
            image.pixels.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1),
            "{:?}",
            &image.pixels[..4]
        );
    }
}

fn by_filter(pixel: &[u8], change: impl FnOnce(&mut EncodeParameters)) -> Vec<u8> {
    let mut parameters = EncodeParameters::new(9, 5, pixel.len() as u32);
    parameters.q_factor = 0.0;
    change(&mut parameters);
    dct_filter::encode(&pixel.repeat(45), &parameters).unwrap()
}

#[test]
fn every_depth_is_scaled() {
    use Process::{Lossless, Progressive, Sequential};
    for (precision, process) in
        [(12, Sequential), (12, Progressive), (4, Lossless), (8, Lossless), (16, Lossless)]
    {
        let mut options = EncodeOptions::default();
        (options.precision, options.process, options.quality) = (precision, process, 100);
        let encode = |fifths: &[u32], format| {
            let words = fifths.iter().map(|fifths| (fifths * ((1 << precision) - 1) / 5) as u16);
            let pixel: Vec<u8> = match precision {
                ..=8 => words.map(|word| word as u8).collect(),
                _ => words.flat_map(u16::to_ne_bytes).collect(),
            };
            options.encode(&pixel.repeat(45), 9, 5, format).unwrap()
        };
        assert_flat(&encode(&[2], PixelFormat::Gray), [102; 3]);
        assert_flat(&encode(&[4, 2, 1], PixelFormat::Rgb), [204, 102, 51]);
    }
}

#[test]
fn inks_are_inverted_only_where_adobes_segment_says_so() {
    let plain = by_filter(&[0, 102, 255, 51], |it| it.no_marker = true);
    assert_flat(&plain, [204, 122, 0]);
    for transform in [false, true] {
        let adobe = by_filter(&[255, 153, 0, 204], |it| it.color_transform = Some(transform));
        assert_flat(&adobe, [204, 122, 0]);
    }
}

#[test]
fn any_sampling_decodes_but_two_channels_have_no_colours() {
    let odd = by_filter(&[200, 100, 50], |it| {
        (it.h_samples, it.v_samples, it.relax) = ([3, 2, 1, 1], [4, 3, 1, 1], true)
    });
    assert_flat(&odd, [200, 100, 50]);
    assert_eq!(decode(&by_filter(&[1, 2], |_| ()), false), Err(Error::Channels(2)));
    assert_eq!(decode(b"\x89PNG", false), Err(Error::UnknownFormat(0x89, b'P')));
}

#[test]
fn a_missing_scan_is_damage_and_a_missing_eoi_is_not() {
    let file = by_filter(&[200, 100, 50], |it| it.progressive = true);
    assert_flat(&file[..file.len() - 2], [200, 100, 50]);
    let last_scan = jpeg::jfif::segments(&file).filter(|it| it.marker == 0xDA).last().unwrap();
    assert_eq!(decode(&file[..last_scan.offset], false).unwrap().damage, Some(Warning::Truncated));
}

#[test]
fn each_orientation_is_turned_upright() {
    let mut options = EncodeOptions::default();
    options.process = Process::Lossless;
    let file = options.encode(&[1, 2, 3, 4, 5, 6], 3, 2, PixelFormat::Gray).unwrap();
    let upright = [123_456, 321_654, 654_321, 456_123, 142_536, 415_263, 635_241, 362_514];
    for (orientation, digits) in Orientation::ALL.into_iter().zip(upright) {
        let mut embedded = Embedded::default();
        embedded.set_orientation(orientation).unwrap();
        let image = decode(&embedded.insert_into(&file).unwrap(), false).unwrap();
        let found = image.pixels.iter().step_by(3).fold(0, |all, &it| 10 * all + u32::from(it));
        assert_eq!((found, image.width), (digits, if orientation.swaps_sides() { 2 } else { 3 }));
    }
}

#[cfg(feature = "jxr")]
mod jpeg_xr {
    use tintype::jxr::{self, Alpha, PixelFormat};

    use super::*;

    fn file_of(name: &str, pixel: &[u8]) -> Vec<u8> {
        jxr::encode(pixel, PixelFormat::from_name(name).unwrap(), 1, 1, &Default::default())
            .unwrap()
    }

    #[test]
    fn every_pixel_format_decodes() {
        for format in PixelFormat::all() {
            let noise = (0..format.image_bytes(70, 2)).map(|at| (at * 37 % 251) as u8);
            let file = jxr::encode(&noise.collect::<Vec<_>>(), format, 70, 2, &Default::default())
                .unwrap();
            let [rgb, rgba] = [false, true].map(|alpha| decode(&file, alpha).unwrap().pixels);
            assert_eq!([rgb.len(), rgba.len()], [3 * 140, 4 * 140], "{format}");
            let is_opaque = |(rgb, rgba): (&[u8], &[u8])| rgba == [rgb, &[255]].concat();
            assert!(
                format.alpha() != Alpha::None || rgb.chunks(3).zip(rgba.chunks(4)).all(is_opaque),
                "{format}"
            );
        }
    }

    #[test]
    fn known_colours_come_out() {
        assert_flat(&file_of("32bppBGR", &[50, 100, 200, 0]), [200, 100, 50]);
        assert_flat(&file_of("16bppBGR565", &[0x1F, 0x04]), [0, 130, 255]);
        assert_flat(&file_of("24bppYCC444", &[124, 86, 182]), [200, 100, 50]);
        assert_flat(&file_of("40bpp5Channels", &[0, 102, 255, 51, 9]), [204, 122, 0]);
        // Linear 0.5 and 1.
        assert_flat(&file_of("48bppRGBHalf", &[0, 0x38, 0, 0x3C, 0, 0]), [188, 255, 0]);
        // A NaN in every channel, as loss makes of the brightest light.
        assert_flat(&file_of("64bppRGBAHalf", &[0xFF, 0x7F].repeat(4)), [255; 3]);
    }
}
