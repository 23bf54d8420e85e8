//! The header alone, and pixels in the caller's memory.

use tintype::jpeg::jfif::Unit;
use tintype::jpeg::*;

use super::{HEIGHT, WIDTH, options, picture, sample_file};

#[test]
fn the_header_needs_only_the_start_of_a_file() {
    let file = sample_file(|it| {
        (it.process, it.arithmetic, it.restart_interval) = (Process::Progressive, true, 7);
        it.density = ([300, 150], Unit::Inch);
        it.set_subsampling(Subsampling::Yuv411);
    });
    let start = &file[..super::find_marker(&file, 0xDA) + 14];
    let header = Header::read(start).unwrap();
    assert_eq!((header.width, header.height, header.components), (WIDTH, HEIGHT, 3));
    assert_eq!((header.process, header.arithmetic), (Process::Progressive, true));
    assert_eq!((header.density, header.restart_interval), (Some(([300, 150], Unit::Inch)), 7));
    assert_eq!(header.sampling(), [[4, 1], [1, 1], [1, 1]]);
    assert_eq!(header.subsampling(), Some(Subsampling::Yuv411));
    assert_eq!(Header::read(&start[..start.len() - 1]).unwrap_err(), Error::Truncated);
    let unnamed = Header::read(&sample_file(|it| it.sampling[0] = [3, 1])).unwrap();
    assert_eq!(unnamed.subsampling(), None);
}

#[test]
fn every_quality_is_recognised() {
    for (quality, baseline) in (1..=100).flat_map(|it| [(it, true), (it, false)]) {
        let options = options(|it| (it.quality, it.baseline) = (quality, baseline));
        let file = options.encode(&[0; 3], 1, 1, PixelFormat::Rgb).unwrap();
        assert_eq!(Header::read(&file).unwrap().quality(), Some(quality));
    }
    let lossless = sample_file(|it| it.process = Process::Lossless);
    assert_eq!(Header::read(&lossless).unwrap().quality(), None);
}

#[test]
fn strides_and_directions_move_only_the_rows() {
    // An odd stride also takes wide samples off their alignment.
    for (precision, size) in [(8, 1), (12, 2)] {
        let mut encoder = Encoder::new(options(|it| it.precision = precision));
        let row = WIDTH as usize * 3 * size;
        let narrow = picture(WIDTH, HEIGHT, 3).into_iter();
        let packed: Vec<u8> = match size {
            1 => narrow.collect(),
            _ => narrow.flat_map(|sample| (u16::from(sample) << 4).to_ne_bytes()).collect(),
        };
        let spread = |packed: &[u8]| -> Vec<u8> {
            let mut bytes: Vec<u8> =
                packed.rchunks(row).flat_map(|row| [row, &[7; 5]].concat()).collect();
            bytes.truncate(bytes.len() - 5);
            bytes
        };
        let describe = |bytes| {
            let pixels = Pixels::new(bytes, WIDTH, HEIGHT, PixelFormat::Rgb);
            if size == 2 { pixels.wide() } else { pixels }.with_stride(row + 5).bottom_up()
        };
        let file = encoder.options.encode(&packed, WIDTH, HEIGHT, PixelFormat::Rgb).unwrap();
        assert_eq!(encoder.encode(&describe(spread(&packed))).unwrap(), file);

        let expected = spread(&decode(&file).unwrap().pixels);
        let mut pixels = describe(vec![7; expected.len()]);
        Decoder::default().decode_into(&file, &mut pixels).unwrap();
        assert_eq!(pixels.into_inner(), expected);
    }
}

#[test]
fn a_region_is_that_part_of_the_whole() {
    let files = [
        sample_file(|_| ()),
        sample_file(|it| it.process = Process::Progressive),
        sample_file(|it| it.process = Process::Lossless),
        sample_file(|it| it.set_subsampling(Subsampling::Yuv422)),
        sample_file(|it| it.set_subsampling(Subsampling::Gray)),
    ];
    for (file, eighths) in files.iter().flat_map(|file| [3, 8, 13].map(|it| (file, it))) {
        let mut options = DecodeOptions::default();
        options.eighths = eighths;
        let Image { info, pixels, .. } = options.decode(file).unwrap();
        for x in 0..info.width {
            let (y, channels) = (x % info.height, usize::from(info.channels));
            let (width, height) = (1 + x * 7 % (info.width - x), 1 + x * 5 % (info.height - y));
            options.region = Some(Region { x, y, width, height });
            let rows = pixels.chunks(info.row_bytes()).skip(y as usize).take(height as usize);
            let parts =
                rows.flat_map(|row| &row[x as usize * channels..][..width as usize * channels]);
            let part = options.decode(file).unwrap();
            assert!(parts.eq(&part.pixels), "{:?} at {eighths} eighths", options.region);
            assert_eq!(part.warnings, []);
        }
    }
}

#[test]
fn a_wrong_buffer_is_refused_untouched() {
    let (file, mut bytes) = (sample_file(|_| ()), vec![7; (WIDTH * HEIGHT) as usize]);
    let (len, mut decoder) = (bytes.len(), Decoder::default());
    let mut refusal = |len, width, stride| {
        let pixels = Pixels::new(&mut bytes[..len], width, HEIGHT, PixelFormat::Gray);
        decoder.decode_into(&file, &mut pixels.with_stride(stride)).unwrap_err()
    };
    assert_eq!(refusal(len - 1, WIDTH, 83), Error::BufferSize { actual: len - 1, needed: len });
    assert_eq!(refusal(len, WIDTH, 82), Error::Stride { stride: 82, row: 83 });
    assert_eq!(
        refusal(len, WIDTH, usize::MAX),
        Error::BufferSize { actual: len, needed: usize::MAX }
    );
    assert_eq!(
        refusal(len, 9, 83),
        Error::PictureSize { given: (9, HEIGHT), needed: (WIDTH, HEIGHT) }
    );
    assert!(bytes.iter().all(|&byte| byte == 7));

    let region = Region { x: u32::MAX, y: 0, width: 2, height: 2 };
    decoder.options.region = Some(region);
    let mut pixels = Pixels::new(bytes, 2, 2, PixelFormat::Gray);
    let outside = Error::Region { region, width: WIDTH, height: HEIGHT };
    assert_eq!(decoder.decode_into(&file, &mut pixels), Err(outside));
    assert_eq!(Encoder::default().encode(&pixels.wide()), Err(Error::SampleSize(8)));
}

#[test]
fn a_warning_can_end_the_work() {
    let (file, mut options) = (sample_file(|_| ()), DecodeOptions::default());
    options.stop_on_warning = true;
    assert_eq!(options.decode(&file[..1000]).unwrap_err(), Error::Stopped(Warning::Truncated));
}

#[test]
fn sixteen_bit_pixels_are_the_top_bits_of_rgb() {
    let (file, mut options) = (sample_file(|_| ()), DecodeOptions::default());
    options.region = Some(Region { x: 21, y: 3, width: 50, height: 50 });
    let rgb = options.decode(&file).unwrap().pixels;
    options.format = Some(PixelFormat::Rgb565);
    let packed = rgb.as_chunks().0.iter().flat_map(|pixel: &[u8; 3]| {
        let [red, green, blue] = pixel.map(u16::from);
        (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).to_ne_bytes()
    });
    assert!(packed.eq(options.decode(&file).unwrap().pixels));
    let refusal = Error::Conversion { space: ColorSpace::YCbCr, format: PixelFormat::Rgb565 };
    assert_eq!(encode(&[0; 2], 1, 1, PixelFormat::Rgb565, 75), Err(refusal));
}

#[test]
fn smoothing_makes_a_grainy_picture_smaller() {
    let size = |smoothing| sample_file(|it| (it.smoothing, it.quality) = (smoothing, 95)).len();
    assert!(size(100) < size(30) && size(30) < size(0));
}
