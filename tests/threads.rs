//! Decoding, and JPEG XR's encoding, give the same results on any number of threads. The pictures
//! are large enough to be divided.

use tintype::jpeg::{DecodeOptions, EncodeOptions, PixelFormat, Process, Reader, Subsampling};
use tintype::{Limits, Region};

const SIZE: [u32; 2] = [934, 422];

fn on(threads: u32) -> Limits {
    let mut limits = Limits::default();
    limits.max_threads = threads;
    limits
}

fn assert_same<T: PartialEq>(what: impl std::fmt::Debug, work: impl Fn(Limits) -> T) -> T {
    let alone = work(on(1));
    [2, 7].into_iter().for_each(|count| assert!(work(on(count)) == alone, "{what:?} on {count}"));
    alone
}

fn random(state: &mut u32) -> u32 {
    *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    *state >> 8
}

/// Slopes, with flat and with noisy parts.
fn bytes(count: usize) -> Vec<u8> {
    let (row, mut state) = (count / SIZE[1] as usize + 1, 1);
    let byte = |at: usize| match (at % (row - 1) * 8 / row, at / row) {
        (0, _) => 77,
        (part, y) => (40 * (at % 3) + y / 3 + (random(&mut state) % (2 << part)) as usize) as u8,
    };
    (0..count).map(byte).collect()
}

/// The file itself, then copies with a changed byte, a run of ones, a marker, and a cut.
fn versions(file: &[u8], mut state: u32) -> impl Iterator<Item = Vec<u8>> {
    let damage: [&[u8]; 5] = [&[], &[0x35], &[0xFF, 0, 0xFF, 0, 0xFF, 0], &[0xFF, 0xD3], &[]];
    damage.into_iter().enumerate().map(move |(index, bytes)| {
        let at = file.len() / 8 + random(&mut state) as usize % (file.len() * 3 / 4);
        [&file[..at], bytes, if index == 4 { &[] } else { &file[at + bytes.len()..] }].concat()
    })
}

#[test]
fn jpeg_decodes_alike() {
    let kinds: [fn(&mut EncodeOptions); 8] = [
        |_| (),
        |options| options.restart_interval = 1,
        |options| options.restart_rows = 1,
        |options| (options.quality, options.optimize) = (100, true),
        |options| options.set_subsampling(Subsampling::Gray),
        |options| options.color_space = Some(tintype::jpeg::ColorSpace::Rgb),
        |options| options.sampling[0] = [4, 2],
        |options| (options.process, options.quality) = (Process::Progressive, 90),
    ];
    let pixels = bytes(3 * (SIZE[0] * SIZE[1]) as usize);
    for (kind, choose) in (0..).zip(kinds) {
        let mut options = EncodeOptions::default();
        choose(&mut options);
        let sound = options.encode(&pixels, SIZE[0], SIZE[1], PixelFormat::Rgb).unwrap();
        for (version, file) in (0..).zip(versions(&sound, kind)) {
            let options = |limits| {
                let mut options = DecodeOptions::default();
                (options.limits, options.libjpeg_rules) = (limits, version == 2);
                options.eighths = [8, 4, 3, 8, 11][(version + kind as usize) % 5];
                options.region =
                    (version == 1).then_some(Region { x: 99, y: 20, width: 200, height: 70 });
                options
            };
            let whole = assert_same((kind, version), |limits| {
                options(limits).decode(&file).map(|image| (image.pixels, image.warnings))
            });
            assert!(version > 0 || whole.is_ok_and(|(_, warnings)| warnings.is_empty()));
            assert_same((kind, version, "by rows"), |limits| {
                let source = std::io::Read::chain(&file[..file.len() / 3], &file[file.len() / 3..]);
                let mut reader = Reader::new(source, &options(limits)).unwrap();
                let (mut row, mut rows) = (vec![0; reader.info().row_bytes()], Vec::new());
                while reader.read_row(&mut row).unwrap_or(false) {
                    rows.extend_from_slice(&row);
                }
                (rows, reader.warnings().to_vec())
            });
        }
    }
}

#[test]
fn coefficients_are_read_alike() {
    let pixels = bytes(3 * (SIZE[0] * SIZE[1]) as usize);
    for process in [Process::Sequential, Process::Progressive] {
        let mut options = EncodeOptions::default();
        (options.process, options.quality) = (process, 90);
        let file = options.encode(&pixels, SIZE[0], SIZE[1], PixelFormat::Rgb).unwrap();
        assert_same(process, |limits| {
            let mut options = DecodeOptions::default();
            options.limits = limits;
            let picture = tintype::jpeg::Coefficients::read(&file, &options).unwrap();
            picture.encode(&Default::default()).unwrap()
        });
    }
}

#[cfg(feature = "jxr")]
mod jxr {
    use tintype::jxr::{self, Chroma, Decoder, EncodeOptions, Error, PixelFormat};

    use super::*;

    /// The rows up to any error, and that.
    fn rows(file: &[u8], region: Option<Region>, limits: Limits) -> (Vec<u8>, Result<(), Error>) {
        let mut rows = Vec::new();
        let outcome = Decoder::new(file).and_then(|mut decoder| {
            decoder.set_limits(limits);
            region.map_or(Ok(()), |region| decoder.set_region(region))?;
            let mut row = vec![9; decoder.info().format.row_bytes(decoder.region().width) as usize];
            while decoder.read_rows(&mut row)? > 0 {
                rows.extend_from_slice(&row);
            }
            Ok(())
        });
        (rows, outcome)
    }

    #[test]
    fn jpeg_xr_encodes_and_decodes_alike() {
        type Choose = fn(&mut EncodeOptions);
        let kinds: [(&str, Choose); 7] = [
            ("24bppRGB", |_| ()),
            ("24bppBGR", |it| (it.quality, it.chroma, it.overlap) = (50, Chroma::Quarter, Some(2))),
            ("32bppBGRA", |it| (it.quality, it.tile_size) = (80, Some([208, 64]))),
            ("32bppBGRA", |it| (it.interleaved_alpha, it.frequency_order) = (true, true)),
            ("48bppRGB", |it| (it.tile_size, it.hard_tiles) = (Some([304, 96]), true)),
            ("20bppYCC420Alpha", |it| it.quality = 70),
            ("BlackWhite", |_| ()),
        ];
        for (kind, (name, choose)) in (0..).zip(kinds) {
            let format = PixelFormat::from_name(name).unwrap();
            let pixels = bytes(format.image_bytes(SIZE[0], SIZE[1]) as usize);
            let sound = assert_same(name, |limits| {
                let mut options = EncodeOptions::default();
                options.limits = limits;
                choose(&mut options);
                jxr::encode(&pixels, format, SIZE[0], SIZE[1], &options).unwrap()
            });
            let region = Region { x: 213, y: 77, width: 700, height: 201 };
            assert!(assert_same(name, |limits| rows(&sound, Some(region), limits)).1.is_ok());
            for (version, file) in versions(&sound, kind).enumerate() {
                let (_, outcome) = assert_same((name, version), |limits| rows(&file, None, limits));
                assert!(version > 0 || outcome.is_ok());
            }
        }
    }
}
