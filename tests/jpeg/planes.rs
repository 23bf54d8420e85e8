//! Planar YCbCr.

use tintype::jpeg::Subsampling::*;
use tintype::jpeg::*;

use super::{options, picture};

const ALL: [Subsampling; 9] =
    [Gray, Yuv444, Yuv422, Yuv420, Yuv440, Yuv411, Yuv441, Yuv410, Yuv2x4];

#[test]
fn planes_stand_halfway_between_pixels_and_the_file() {
    // The last width takes more than one piece of a row.
    for (subsampling, width) in ALL.into_iter().flat_map(|it| [(it, 32), (it, 2080)]) {
        let pixels = Pixels::new(picture(width, 32, 3), width, 32, PixelFormat::Rgb);
        let mut encoder = Encoder::new(options(|it| it.set_subsampling(subsampling)));
        let file = encoder.encode(&pixels).unwrap().to_vec();
        let mut bytes = vec![0; subsampling.packed_len(width, 32)];
        let mut planes = Planes::packed_mut(&mut bytes, width, 32, subsampling).unwrap();
        planes.fill_from(&pixels).unwrap();
        assert!(Encoder::default().encode_planes(&planes).unwrap() == file, "{subsampling:?}");

        let (mut decoder, mut direct, mut staged) = (Decoder::default(), pixels.clone(), pixels);
        decoder.options.smooth_upsampling = false;
        decoder.decode_into(&file, &mut direct).unwrap();
        decoder.decode_planes(&file, &mut planes).unwrap();
        planes.to_pixels(&mut staged).unwrap();
        assert!(direct.into_inner() == staged.into_inner(), "{subsampling:?}");
    }
}

#[test]
fn every_sample_is_written_at_any_size_and_scale() {
    for (subsampling, side) in ALL.into_iter().flat_map(|it| [1, 7, 18, 35].map(|side| (it, side)))
    {
        let (bytes, mut encoder) =
            (vec![99; subsampling.packed_len(side, 41 - side)], Encoder::default());
        encoder.options.quality = 100;
        let planes = Planes::packed(&bytes, side, 41 - side, subsampling).unwrap();
        let file = encoder.encode_planes(&planes).unwrap();
        for eighths in 1..=16 {
            let mut decoder = Decoder::default();
            let mut open = decoder.open(file).unwrap();
            open.eighths = eighths;
            let (width, height) = open.header().scaled_size(eighths);
            let mut bytes = vec![0; subsampling.packed_len(width, height)];
            let mut planes = Planes::packed_mut(&mut bytes, width, height, subsampling).unwrap();
            open.decode_planes(&mut planes).unwrap();
            assert!(bytes.iter().all(|&sample| sample == 99), "{subsampling:?} at {eighths}");
        }
    }
}

#[test]
fn planes_may_have_twelve_bits() {
    let (samples, mut back) = ([3000; 9 * 9], [0; 9 * 9]);
    let mut encoder = Encoder::new(options(|it| (it.precision, it.quality) = (12, 100)));
    let planes = Planes::gray(Pixels::from_words(&samples, 9, 9, PixelFormat::Gray));
    let file = encoder.encode_planes(&planes).unwrap();
    let mut planes = Planes::gray(Pixels::from_words_mut(&mut back, 9, 9, PixelFormat::Gray));
    Decoder::default().decode_planes(file, &mut planes).unwrap();
    assert_eq!(back, samples);
}

#[test]
fn planes_must_suit_the_file() {
    let (file, mut bytes) = (super::sample_file(|_| ()), vec![0; 20_000]);
    let mut refusal = |width, subsampling| {
        let mut planes = Planes::packed_mut(&mut bytes, width, 61, subsampling).unwrap();
        Decoder::default().decode_planes(&file, &mut planes).unwrap_err()
    };
    assert_eq!(refusal(83, Yuv444), Error::Subsampling { given: Yuv444, needed: Some(Yuv420) });
    assert_eq!(refusal(84, Yuv420), Error::PictureSize { given: (84, 61), needed: (83, 61) });
    let short = Planes::packed(&[0; 5], 2, 2, Yuv420).unwrap_err();
    assert_eq!(short, Error::BufferSize { actual: 5, needed: 6 });
}
