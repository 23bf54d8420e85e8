//! Coefficients and lossless transforms, judged by the pixels that they decode to.

use tintype::Region;
use tintype::jpeg::metadata::Embedded;
use tintype::jpeg::{
    self, Coefficients, ColorSpace, DecodeOptions, EncodeOptions, Error, Header, Keep, Orientation,
    PartBlocks, PixelFormat, Process, TransformOptions, Warning,
};

use super::metadata::{camera_exif, segment, with_segments};
use super::{HEIGHT, WIDTH, find_marker, options, picture, sample_file};

fn transform(change: impl FnOnce(&mut TransformOptions)) -> TransformOptions {
    let mut options = TransformOptions::default();
    change(&mut options);
    options
}

fn region(x: u32, y: u32, width: u32, height: u32) -> Option<Region> {
    Some(Region { x, y, width, height })
}

fn read(file: &[u8]) -> Coefficients {
    Coefficients::read(file, &DecodeOptions::default()).unwrap()
}

/// The file that all three ways of transforming agree on.
fn apply(file: &[u8], options: &TransformOptions) -> Vec<u8> {
    let (result, source) = (options.transform(file).unwrap(), read(file));
    assert!(source.encode(options).unwrap() == result.file);
    let mut only_coding = options.clone();
    (only_coding.turn, only_coding.crop) = (Orientation::Upright, None);
    assert!(source.transformed(options).unwrap().encode(&only_coding).unwrap() == result.file);
    let size = options.output_size(&Header::read(file).unwrap()).unwrap();
    let header = Header::read(&result.file).unwrap();
    assert_eq!([size; 2], [(result.width, result.height), (header.width, header.height)]);
    result.file
}

/// Rows of the file's own components, with no sample mixed into its neighbour.
fn samples(file: &[u8]) -> Vec<Vec<Vec<u8>>> {
    let mut options = DecodeOptions::default();
    (options.format, options.smooth_upsampling) = (Some(PixelFormat::Unconverted), false);
    let image = options.decode(file).unwrap();
    assert_eq!(image.warnings, []);
    let pixels = |row: &[u8]| row.chunks(image.info.channels.into()).map(<[u8]>::to_vec).collect();
    image.pixels.chunks(image.info.row_bytes()).map(pixels).collect()
}

fn part(rows: &[Vec<Vec<u8>>], [x, y, width, height]: [usize; 4]) -> Vec<Vec<Vec<u8>>> {
    rows[y..][..height].iter().map(|row| row[x..][..width].to_vec()).collect()
}

/// The inverse DCT rounds after each pass, so a turned block may differ by 1.
fn assert_near(actual: &[Vec<Vec<u8>>], expected: &[Vec<Vec<u8>>]) {
    assert_eq!((actual[0].len(), actual.len()), (expected[0].len(), expected.len()));
    let [actual, expected] = [actual, expected].map(|rows| rows.iter().flatten().flatten());
    assert!(actual.zip(expected).all(|(a, b)| a.abs_diff(*b) <= 1));
}

/// Turns as Exif 2.3 defines them: by where the first row and the first column end up.
fn turned(mut rows: Vec<Vec<Vec<u8>>>, turn: Orientation) -> Vec<Vec<Vec<u8>>> {
    let number = turn.to_exif();
    if number >= 5 {
        rows =
            (0..rows[0].len()).map(|x| rows.iter().map(|row| row[x].clone()).collect()).collect();
    }
    if [2, 3, 6, 7].contains(&number) {
        rows.iter_mut().for_each(|row| row.reverse());
    }
    if [3, 4, 7, 8].contains(&number) {
        rows.reverse();
    }
    rows
}

#[test]
fn every_turn_of_every_sampling_turns_the_pixels() {
    for sampling in [[1, 1], [2, 1], [1, 2], [2, 2], [4, 1]] {
        let source = options(|it| it.sampling[0] = sampling);
        let file = source.encode(&picture(64, 48, 3), 64, 48, PixelFormat::Rgb).unwrap();
        for turn in Orientation::ALL {
            let once = apply(
                &file,
                &transform(|it| (it.turn, it.part_blocks) = (turn, PartBlocks::Refuse)),
            );
            assert_near(&samples(&once), &turned(samples(&file), turn));
            for next in Orientation::ALL {
                let by = |file, turn| transform(|it| it.turn = turn).transform(file).unwrap().file;
                assert!(by(&once, next) == by(&file, turn.then(next)), "{turn:?}, then {next:?}");
            }
        }
    }
}

#[test]
fn part_blocks_stay_or_go_or_stop_the_turn() {
    let (file, turn) = (sample_file(|_| ()), Orientation::Rotate90);
    let with = |rule| transform(|it| (it.turn, it.part_blocks) = (turn, rule));
    let whole_mcus = turned(part(&samples(&file), [0, 0, 83, 48]), turn);
    assert_near(&samples(&apply(&file, &with(PartBlocks::Trim))), &whole_mcus);

    let left = apply(&file, &with(PartBlocks::Leave));
    assert_near(&part(&samples(&left), [0, 0, 48, 83]), &whole_mcus);
    let strip = turned(part(&samples(&file), [0, 48, 83, 13]), Orientation::Transpose);
    assert_near(&part(&samples(&left), [48, 0, 13, 83]), &strip);
    assert!(apply(&left, &transform(|it| it.turn = turn.inverse())) == file);

    let refusal = with(PartBlocks::Refuse).transform(&file);
    assert_eq!(refusal, Err(Error::PartBlocks { side: HEIGHT, mcu: 16 }));
}

#[test]
fn a_crop_starts_at_an_mcu_of_the_turned_picture() {
    let file = sample_file(|_| ());
    for turn in Orientation::ALL {
        let whole = samples(&apply(&file, &transform(|it| it.turn = turn)));
        let crop =
            |crop| samples(&apply(&file, &transform(|it| (it.turn, it.crop) = (turn, crop))));
        assert_eq!(crop(region(20, 35, 30, 9)), part(&whole, [16, 32, 34, 12]));
        assert_eq!(
            crop(region(32, 16, 0, 0)),
            part(&whole, [32, 16, whole[0].len() - 32, whole.len() - 16])
        );
    }
    for crop in
        [region(83, 0, 0, 0), region(4, 0, 80, 1), region(0, 0, 84, 1), region(0, !0, 1, !0)]
    {
        let refusal = transform(|it| it.crop = crop).transform(&file);
        assert_eq!(refusal, Err(Error::Crop { crop: crop.unwrap(), width: WIDTH, height: HEIGHT }));
    }
}

#[test]
fn an_extended_picture_is_grey_around_its_whole_mcus() {
    let file = sample_file(|_| ());
    let larger =
        apply(&file, &transform(|it| (it.crop, it.extend) = (region(16, 32, 120, 100), true)));
    let mut expected = vec![vec![vec![128; 3]; 120]; 100];
    for (row, inner) in expected[32..].iter_mut().zip(part(&samples(&file), [0, 0, 80, 48])) {
        row[16..96].clone_from_slice(&inner);
    }
    assert_eq!(samples(&larger), expected);
}

#[test]
fn grey_keeps_the_luminance() {
    let file = sample_file(|_| ());
    let grey = apply(&file, &transform(|it| (it.gray, it.crop) = (true, region(8, 24, 0, 0))));
    let mut expected = part(&samples(&file), [8, 24, 75, 37]);
    expected.iter_mut().flatten().for_each(|pixel| pixel.truncate(1));
    assert_eq!(samples(&grey), expected);

    let rgb = sample_file(|it| it.color_space = Some(ColorSpace::Rgb));
    let refusal = transform(|it| it.gray = true).transform(&rgb);
    assert_eq!(refusal, Err(Error::NoLuminance(ColorSpace::Rgb)));
}

#[test]
fn recoding_gives_the_file_that_encoding_would() {
    let pixels = picture(WIDTH, HEIGHT, 3);
    let deep = Vec::from_iter(pixels.iter().flat_map(|&it| (16 * u16::from(it)).to_ne_bytes()));
    for (precision, pixels) in [(8, pixels), (12, deep)] {
        let codings = (0..16).map(|bits: u16| {
            let recoding = transform(|it| {
                [it.progressive, it.optimize, it.arithmetic] = [1, 2, 4].map(|bit| bits & bit != 0);
                it.restart_rows = bits / 8;
            });
            let encoding = options(|it| {
                it.process =
                    if recoding.progressive { Process::Progressive } else { Process::Sequential };
                (it.optimize, it.arithmetic) = (recoding.optimize, recoding.arithmetic);
                (it.restart_rows, it.precision) = (recoding.restart_rows, precision);
            });
            (recoding, encoding.encode(&pixels, WIDTH, HEIGHT, PixelFormat::Rgb).unwrap())
        });
        let codings = Vec::from_iter(codings);
        for (_, source) in &codings {
            assert!(
                codings.iter().all(|(recoding, expected)| apply(source, recoding) == *expected)
            );
        }
    }
}

#[test]
fn the_chosen_segments_are_kept_wherever_they_stand() {
    let mut file =
        with_segments(&sample_file(|_| ()), &[segment(0xE2, b"two"), segment(0xED, b"")]);
    file.splice(file.len() - 2..file.len() - 2, *b"\xFF\xFE\0\x06late");
    let markers = |keep| {
        let result = apply(
            &file,
            &transform(|it| (it.keep, it.metadata) = (keep, vec![segment(0xE9, b"")])),
        );
        Vec::from_iter(read(&result).metadata.iter().map(|it| it.marker))
    };
    assert_eq!(markers(Keep::None), [0xE0, 0xE9]);
    assert_eq!(markers(Keep::Comments), [0xE0, 0xFE, 0xE9]);
    assert_eq!(markers(Keep::Icc), [0xE0, 0xE2, 0xE9]);
    assert_eq!(markers(Keep::AllButIcc), [0xE0, 0xED, 0xFE, 0xE9]);
    assert_eq!(markers(Keep::All), [0xE0, 0xE2, 0xED, 0xFE, 0xE9]);
}

#[test]
fn leading_exif_stays_first_and_states_the_new_size() {
    let exif = segment(0xE1, &[b"Exif\0\0", &camera_exif(true, Some(6))[..]].concat());
    let file = with_segments(&sample_file(|_| ()), &[exif]);
    let result = read(&apply(&file, &transform(|it| it.turn = Orientation::Transpose)));
    let size = b"\xA0\x02\0\x04\0\0\0\x01\0\0\0\x3D\xA0\x03\0\x04\0\0\0\x01\0\0\0\x53";
    assert_eq!(result.metadata[0].data[6 + 22..][..24], *size);
    assert_eq!(
        Embedded::from_segments(&result.metadata).unwrap().orientation(),
        Orientation::Rotate90
    );
}

#[test]
fn damage_is_reported_and_the_rest_is_transformed() {
    let file = sample_file(|_| ());
    let cut = &file[..file.len() - 200];
    let mut options = transform(|it| it.crop = region(0, 0, 0, 16));
    assert_eq!(
        options.transform(cut).unwrap().warnings,
        [Warning::Truncated, Warning::ScanCutShort]
    );
    assert!(apply(cut, &options) == apply(&file, &options));
    options.decoding.stop_on_warning = true;
    assert_eq!(options.transform(cut), Err(Error::Stopped(Warning::Truncated)));
}

#[test]
fn what_follows_the_picture_is_counted() {
    for process in [Process::Sequential, Process::Progressive] {
        let file = sample_file(|it| it.process = process);
        let longer = [&file[..], &file[..]].concat();
        for turn in [Orientation::Upright, Orientation::Rotate90] {
            let left =
                |file| transform(|it| it.turn = turn).transform(file).unwrap().trailing_bytes;
            assert_eq!(
                [left(&longer), left(&file), left(&file[..file.len() - 9])],
                [file.len(), 0, 0]
            );
        }
    }
}

#[test]
fn written_coefficients_and_tables_read_back() {
    let mut picture = Coefficients::new(20, 9, &options(|it| it.precision = 12)).unwrap();
    picture.row_mut(0, 1).unwrap()[2][63] = -16383;
    // The two chrominance components no longer share a table.
    picture.quant_table_mut(2).unwrap()[1] = 999;
    assert!(picture.row(0, 2).is_none() && picture.row(3, 0).is_none());
    assert!(picture.quant_table_mut(3).is_none());

    let back = read(&picture.encode(&TransformOptions::default()).unwrap());
    assert!(back.components().eq(picture.components()));
    assert_eq!((back.precision(), back.row(0, 1)), (12, picture.row(0, 1)));
    assert_eq!(back.row(0, 1).unwrap()[2][63], -16383);
}

#[test]
fn a_coefficient_that_the_precision_cannot_hold_is_refused() {
    let mut picture = Coefficients::new(8, 8, &EncodeOptions::default()).unwrap();
    picture.row_mut(0, 0).unwrap()[0][1] = 1024;
    assert_eq!(picture.encode(&TransformOptions::default()), Err(Error::CoefficientSize(11)));
}

#[test]
fn the_least_coefficient_is_written_exactly_or_refused() {
    let mut twelve_bits = EncodeOptions::default();
    twelve_bits.precision = 12;
    let read_back = |place: usize, options: TransformOptions| {
        let mut picture = Coefficients::new(8, 8, &twelve_bits).unwrap();
        picture.row_mut(0, 0).unwrap()[0][place] = i16::MIN;
        let read = Coefficients::read(&picture.encode(&options)?, &options.decoding).unwrap();
        Ok(read.row(0, 0).unwrap()[0][place])
    };
    assert_eq!(read_back(0, transform(|_| ())), Err(Error::CoefficientSize(16)));
    assert_eq!(read_back(1, transform(|_| ())), Err(Error::CoefficientSize(15)));
    for place in [0, 1, 63] {
        assert_eq!(read_back(place, transform(|it| it.progressive = true)), Ok(i16::MIN));
        assert_eq!(read_back(place, transform(|it| it.arithmetic = true)), Ok(i16::MIN));
    }
}

#[test]
fn a_dc_value_that_has_overflowed_reads_back_the_same() {
    let mut picture = Coefficients::new(40 * 8, 8, &EncodeOptions::default()).unwrap();
    for (index, block) in picture.row_mut(0, 0).unwrap().iter_mut().enumerate() {
        block[0] = (index as i16).wrapping_mul(1000);
    }
    let options = TransformOptions::default();
    let read = Coefficients::read(&picture.encode(&options).unwrap(), &options.decoding).unwrap();
    assert_eq!(read.row(0, 0), picture.row(0, 0));
}

#[test]
fn limits_and_lossless_files_are_refused() {
    let lossless = sample_file(|it| it.process = Process::Lossless);
    assert_eq!(TransformOptions::default().transform(&lossless), Err(Error::NoCoefficients));

    let mut file = sample_file(|_| ());
    let mut options = transform(|it| (it.crop, it.extend) = (region(0, 0, 60000, 60000), true));
    assert!(matches!(options.transform(&file), Err(Error::PixelLimit { .. })));
    // A picture that keeps the order of its rows is never in memory as a whole.
    options = transform(|it| {
        (it.turn, it.decoding.limits.max_memory) = (Orientation::FlipHorizontal, 9000)
    });
    assert!(jpeg::decode(&options.transform(&file).unwrap().file).is_ok());
    options.turn = Orientation::FlipVertical;
    assert!(matches!(options.transform(&file), Err(Error::MemoryLimit { limit: 9000, .. })));

    let size = find_marker(&file, 0xC0) + 5;
    file[size..][..4].fill(0xF0);
    let refusal = Coefficients::read(&file, &DecodeOptions::default());
    assert!(matches!(refusal, Err(Error::PixelLimit { .. })));
}
