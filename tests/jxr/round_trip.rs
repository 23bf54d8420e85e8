//! What the encoder writes, the decoder gives back.

use proptest::prelude::*;
use tintype::jxr::{Alpha, Chroma, Color, Decoder, PixelFormat, Sample};

use crate::pictures::*;

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn lossless_files_keep_every_byte(
        format in any_format(),
        size in [1..80_u32, 1..80_u32],
        texture in any_texture(),
        seed: u64,
        options in any_structure(),
    ) {
        let picture = Picture::new(format, size, texture, seed);
        let file = picture.encode(&options);
        let mut decoder = Decoder::new(&file).unwrap();
        prop_assert_eq!(decoder.info().format, format);
        prop_assert!(decoder.decode().unwrap() == picture.pixels);
    }
}

#[test]
fn wide_and_tall_images_take_long_headers() {
    for (size, tile_size) in
        [([66_000, 3], None), ([2, 66_000], None), ([9000, 20], Some([4800, 16]))]
    {
        let picture = Picture::new(named("24bppRGB"), size, Texture::Mixed, 1);
        let file = picture.encode(&options(|options| options.tile_size = tile_size));
        assert!(decode(&file) == picture.pixels, "{size:?}");
    }
}

#[test]
fn bare_codestreams_hold_formats_that_files_cannot() {
    for (color, sample, alpha) in [
        (Color::Gray, Sample::U8, Alpha::Straight),
        (Color::Channels(1), Sample::U16, Alpha::None),
        (Color::Channels(2), Sample::Half, Alpha::Premultiplied),
        (Color::Channels(16), Sample::U8, Alpha::None),
        (Color::Channels(70), Sample::U16, Alpha::Straight),
        (Color::Rgb, Sample::U16, Alpha::Premultiplied),
    ] {
        let picture =
            Picture::new(PixelFormat::new(color, sample, alpha), [37, 21], Texture::Mixed, 2);
        let file = picture
            .encode(&options(|options| (options.bare, options.orientation) = (true, Some(6))));
        let mut decoder = Decoder::new(&file).unwrap();
        assert!(file.starts_with(b"WMPHOTO\0"));
        assert_eq!((decoder.info().format, decoder.info().orientation), (picture.format, 6));
        assert!(decoder.decode().unwrap() == picture.pixels, "{}", picture.format);
    }
}

#[test]
fn higher_quality_costs_more_and_errs_less() {
    let picture = Picture::new(named("24bppRGB"), [150, 110], Texture::Mixed, 3);
    for chroma in [Chroma::Full, Chroma::Half, Chroma::Quarter] {
        let results = [5, 30, 60, 80, 95].map(|quality| {
            let file =
                picture.encode(&options(|set| (set.quality, set.chroma) = (quality, chroma)));
            assert_eq!(Decoder::new(&file).unwrap().info().chroma, chroma);
            (file.len(), psnr(&decode(&file), &picture.pixels))
        });
        assert!(results.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1), "{chroma:?}: {results:?}");
        assert!(results[0].1 > 18.0 && results[4].1 > 26.0, "{chroma:?}: {results:?}");
    }
}

#[test]
fn high_qualities_reach_the_low_bits_of_deep_samples() {
    let picture = Picture::new(named("16bppGray"), [64, 64], Texture::Noise, 7);
    let worst_errors = [85, 90, 95, 99].map(|quality| {
        let decoded = decode(&picture.encode(&options(|options| options.quality = quality)));
        let [before, after] = [&picture.pixels, &decoded].map(|data| fractions(data, Sample::U16));
        before.iter().zip(&after).map(|(a, b)| (a - b).abs() * 65536.0).fold(0.0, f64::max)
    });
    assert!(
        worst_errors.is_sorted_by(|a, b| *a > 4.0 * b) && worst_errors[3] <= 2.0,
        "{worst_errors:?}"
    );
}

/// Each word of a picture as a fraction of its range, with a word's high bits first.
fn fractions(pixels: &[u8], sample: Sample) -> Vec<f64> {
    let words = pixels.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes));
    let longs = pixels.as_chunks().0.iter().map(|&bytes| i32::from_le_bytes(bytes));
    match sample {
        Sample::U8 => pixels.iter().map(|&byte| f64::from(byte) / 256.0).collect(),
        Sample::U10 => words.map(|word| f64::from(word) / 1024.0).collect(),
        Sample::U16 => words.map(|word| f64::from(word) / 65536.0).collect(),
        Sample::Fixed16 => words.map(|word| f64::from(word as i16) / 65536.0).collect(),
        Sample::Half => words.map(|word| f64::from(word & 0x7FFF) / 65536.0).collect(),
        Sample::Fixed32 => longs.map(|long| f64::from(long) / 2_f64.powi(29)).collect(),
        _ => longs.map(|long| f64::from(f32::from_bits(long as u32)) / 128.0).collect(),
    }
}

#[test]
fn lossy_coding_stays_close_in_every_format_of_whole_words() {
    let has_words = |format: &PixelFormat| match format.sample() {
        Sample::U10 => format.is_planar(),
        sample => {
            format.color() != Color::Rgbe
                && format.row_bytes(2) > 1
                && !matches!(sample, Sample::U5 | Sample::U565)
        }
    };
    for format in PixelFormat::all().filter(has_words) {
        let picture = Picture::new(format, [70, 50], Texture::Mixed, 4);
        let file = picture.encode(&options(|set| (set.quality, set.alpha_quality) = (85, 85)));
        let [before, after] =
            [&picture.pixels, &decode(&file)].map(|data| fractions(data, format.sample()));
        let squares: f64 = before.iter().zip(&after).map(|(a, b)| (a - b).powi(2)).sum();
        let error = (squares / before.len() as f64).sqrt();
        assert!(error > 0.0 && error < 0.02, "{format}: {error}");
        assert!(file.len() < picture.encode(&options(|_| ())).len(), "{format}");
    }
}

#[test]
fn full_32_bit_samples_keep_their_leading_bits() {
    let mut random = Random(5);
    let mut through = |name: &str, word: &dyn Fn(u32) -> u32| {
        let mut picture = Picture::new(named(name), [40, 40], Texture::Flat, 0);
        picture.pixels.as_chunks_mut().0.fill_with(|| word(random.next()).to_le_bytes());
        let decoded = decode(&picture.encode(&options(|_| ())));
        let words = |data: &[u8]| {
            data.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect()
        };
        <Vec<u32>>::into_iter(words(&picture.pixels)).zip::<Vec<u32>>(words(&decoded))
    };
    for (name, dropped) in [("32bppGrayFixedPoint", 8), ("96bppRGBFixedPoint", 10)] {
        for (before, after) in through(name, &|bits| bits) {
            assert!((before as i32).abs_diff(after as i32) < 1 << dropped, "{before} {after}");
        }
    }
    for (name, mantissa) in [("32bppGrayFloat", 19), ("128bppRGBAFloat", 17)] {
        // From 2^-4 to 2^4, of either sign.
        for (before, after) in through(name, &|bits| (bits & 0x83FF_FFFF) + (123 << 23)) {
            assert!(before.abs_diff(after) <= 1 << (22 - mantissa), "{before:x} {after:x}");
        }
        // Infinity, NaN and the greatest finite value leave room for ordinary ones.
        let special = [f32::INFINITY, f32::NAN, f32::MAX, -0.3, 1.0, 0.0, f32::MIN_POSITIVE];
        for (before, after) in through(name, &|bits| special[bits as usize % 7].to_bits()) {
            let [before, after] = [before, after].map(f32::from_bits);
            let close = (before - after).abs() <= before.abs().max(0.01) / 4096.0;
            assert!(
                before.to_bits() == after.to_bits() || close && after.is_finite(),
                "{before} {after}"
            );
        }
    }
}

#[test]
fn the_lowest_profile_and_level_are_declared() {
    for (name, size, tile_size, expected) in [
        ("24bppRGB", [1008, 16], None, (55, 4)),
        ("48bppRGB", [1024, 16], None, (55, 8)),
        ("8bppGray", [1024, 16], Some([512, 16]), (55, 4)),
        ("8bppGray", [17 * 16, 16], Some([16, 16]), (55, 8)),
        ("32bppBGRA", [16, 4080], None, (66, 16)),
        ("16bppGrayHalf", [16, 4096], None, (66, 255)),
        ("32bppCMYK", [5000, 16], Some([256, 256]), (66, 32)),
        ("128bppRGBAFloat", [512, 512], None, (66, 8)),
        ("12bppYCC420", [16, 16], None, (111, 4)),
    ] {
        let picture = Picture::new(named(name), size, Texture::Flat, 6);
        for bare in [false, true] {
            let file =
                picture.encode(&options(|set| (set.tile_size, set.bare) = (tile_size, bare)));
            let info = Decoder::new(&file).unwrap().info().clone();
            assert_eq!((info.profile, info.level), expected, "{name} {size:?}");
        }
    }
}

#[test]
fn loss_keeps_the_greatest_values_finite_and_great() {
    // Each format's bytes for a dim pixel, and for the brightest. The last byte holds the exponent.
    let floats = |value: f32| value.to_le_bytes().to_vec();
    for (name, dim, bright, least) in [
        ("48bppRGBHalf", vec![0x66, 0x2A], vec![0x00, 0x7C], 0x50),
        ("48bppRGBHalf", vec![0x66, 0x2A], vec![0xFF, 0x7B], 0x50),
        ("16bppGrayHalf", vec![0x66, 0x2A], vec![0xFF, 0x7F], 0x50),
        ("128bppRGBAFloat", floats(0.05), floats(f32::INFINITY), 0x70),
        ("32bppGrayFloat", floats(0.05), floats(f32::MAX), 0x70),
        ("32bppRGBE", vec![200, 200, 200, 125], vec![255; 4], 0xE0),
    ] {
        let format = named(name);
        let samples = format.image_bytes(40, 24) as usize / dim.len();
        let is_bright = |index: usize| {
            let pixel = index / (samples / (40 * 24));
            (3..17).contains(&(pixel % 40)) && (5..14).contains(&(pixel / 40))
        };
        let pixels = (0..samples).flat_map(|at| if is_bright(at) { &bright } else { &dim });
        let pixels: Vec<u8> = pixels.copied().collect();
        for quality in [40, 60, 75, 90, 99] {
            let settings = options(|it| (it.quality, it.alpha_quality) = (quality, quality));
            let decoded =
                decode(&tintype::jxr::encode(&pixels, format, 40, 24, &settings).unwrap());
            for (_, sample) in decoded.chunks(dim.len()).enumerate().filter(|it| is_bright(it.0)) {
                let is_finite = match *sample {
                    _ if format.color() == Color::Rgbe => true,
                    [_, high] => high < 0x7C,
                    [.., low, high] => u16::from_le_bytes([low, high]) < 0x7F80,
                    _ => unreachable!(),
                };
                assert!(
                    is_finite && sample[dim.len() - 1] >= least,
                    "{name} at {quality}: {sample:02x?}"
                );
            }
        }
    }
}
