//! Decoders and encoders that are used again.

use allocation_counter::measure;
use tintype::jpeg::*;

use super::{find_marker, options, picture, sample_file};

fn codings() -> [EncodeOptions; 7] {
    [
        options(|_| ()),
        options(|it| it.optimize = true),
        options(|it| it.process = Process::Progressive),
        options(|it| (it.process, it.quality) = (Process::Progressive, 100)),
        options(|it| (it.process, it.arithmetic) = (Process::Progressive, true)),
        options(|it| (it.process, it.restart_rows) = (Process::Lossless, 2)),
        options(|it| it.set_subsampling(Subsampling::Gray)),
    ]
}

#[test]
fn a_second_picture_allocates_nothing_and_owes_nothing_to_the_first() {
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
    for (width, height) in [(640, 400), (45, 70)] {
        let (source, mut back) = (picture(width, height, 3), picture(width, height, 3));
        for options in codings() {
            let expected = options.encode(&source, width, height, PixelFormat::Rgb).unwrap();
            encoder.options = options;
            let mut round_trip = || {
                let pixels = Pixels::new(&source, width, height, PixelFormat::Rgb);
                let file = encoder.encode(&pixels).unwrap();
                assert!(file == expected);
                let mut pixels = Pixels::new(&mut back, width, height, PixelFormat::Rgb);
                decoder.decode_into(file, &mut pixels).unwrap();
            };
            round_trip();
            assert_eq!(measure(round_trip).count_total, 0, "{:?}", encoder.options);
            let mut fresh = DecodeOptions::default();
            fresh.format = Some(PixelFormat::Rgb);
            assert!(fresh.decode(&expected).unwrap().pixels == back);
        }
    }
}

#[test]
fn planes_and_regions_allocate_nothing_either() {
    let (file, mut bytes, mut part) = (sample_file(|_| ()), [0; 8000], [0; 400]);
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
    decoder.options.region = Some(Region { x: 21, y: 21, width: 10, height: 10 });
    let mut work = || {
        let mut planes = Planes::packed_mut(&mut bytes, 83, 61, Subsampling::Yuv420).unwrap();
        decoder.decode_planes(&file, &mut planes).unwrap();
        encoder.encode_planes(&planes).unwrap();
        decoder.decode_into(&file, &mut Pixels::new(&mut part, 10, 10, PixelFormat::Bgra)).unwrap();
    };
    assert!(measure(&mut work).count_total > 0);
    work();
    assert_eq!(measure(work).count_total, 0);
    assert_eq!(measure(|| _ = Header::read(&file).unwrap()).count_total, 0);
}

#[test]
fn kept_memory_does_not_grow_with_the_number_of_sizes() {
    let (source, mut encoder) = (picture(400, 16, 3), Encoder::default());
    let mut held = |widths: std::ops::Range<u32>| {
        let encode =
            |width| _ = encoder.encode(&Pixels::new(&source, width, 16, PixelFormat::Rgb)).unwrap();
        measure(|| widths.for_each(encode)).count_current
    };
    assert!(held(1..2) > 0);
    assert_eq!(held(2..400), 0);
}

#[test]
fn tables_outlive_a_file_only_on_request() {
    let file = sample_file(|_| ());
    let abbreviated = [&file[..2], &file[find_marker(&file, 0xC0)..]].concat();
    let mut pixels = Pixels::new(vec![0; 83 * 61], 83, 61, PixelFormat::Gray);
    let mut decoder = Decoder::default();
    for (keeps, outcome) in [(false, Err(Error::MissingQuantTable(0))), (true, Ok(()))] {
        decoder.options.keep_tables = keeps;
        decoder.read_header(&file).unwrap();
        assert_eq!(decoder.decode_into(&abbreviated, &mut pixels).map(drop), outcome);
    }
}
