//! The encoder's bytes and errors are the same for any number of threads.

use tintype::jpeg::{EncodeOptions, Error, HuffmanTable, PixelFormat, Process};

use super::{options, picture};

/// Large enough to be divided at any sampling, and cut by both edges.
const WIDTH: u32 = 3083;
const HEIGHT: u32 = 259;

type Change = fn(&mut EncodeOptions);

const CODINGS: [Change; 3] =
    [|_| {}, |it| it.optimize = true, |it| it.process = Process::Progressive];

fn same_for_any_threads(
    pixels: &[u8],
    format: PixelFormat,
    change: impl Fn(&mut EncodeOptions),
) -> Result<Vec<u8>, Error> {
    let encode = |threads| {
        let mut options = options(&change);
        options.limits.max_threads = threads;
        options.encode(pixels, WIDTH, HEIGHT, format)
    };
    let alone = encode(1);
    for threads in [2, 7] {
        assert!(encode(threads) == alone, "{threads} threads, {:?}", options(&change));
    }
    alone
}

fn noise(count: u32) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(1), step).map(|state| (state >> 56) as u8).take(count as _).collect()
}

#[test]
fn with_any_layout_and_restarts() {
    let pixels = picture(WIDTH, HEIGHT, 3);
    let changes: [Change; 9] = [
        |_| {},
        |it| it.sampling[0] = [1, 1],
        |it| it.sampling[0] = [3, 2],
        |it| it.smoothing = 30,
        |it| it.fast_dct = true,
        |it| it.restart_rows = 1,
        |it| it.restart_interval = 1,
        |it| it.restart_interval = 83,
        |it| (it.quality, it.restart_interval) = (98, 1000),
    ];
    for (coding, change) in CODINGS.into_iter().flat_map(|it| changes.map(|change| (it, change))) {
        let both = |options: &mut EncodeOptions| [coding, change].iter().for_each(|it| it(options));
        same_for_any_threads(&pixels, PixelFormat::Rgb, both).unwrap();
    }
}

/// Runs of empty blocks, and their correction bits, then go on from one row of MCUs to the next.
#[test]
fn with_rows_that_have_little_to_send() {
    let stripes = |at: u32| [40, 200][at as usize % WIDTH as usize / 4 % 2];
    for ground in [|_| 90, stripes] as [fn(u32) -> u8; 2] {
        let specks = |at: u32| if at % 50_021 == 7 { 255 } else { ground(at) };
        let pixels: Vec<u8> = (0..WIDTH * HEIGHT).map(specks).collect();
        for coding in CODINGS {
            same_for_any_threads(&pixels, PixelFormat::Gray, coding).unwrap();
        }
    }
}

/// The later rows of noise are kept as coefficients, because their tokens would be larger.
#[test]
fn with_more_tokens_than_are_kept() {
    let pixels = noise(3 * WIDTH * HEIGHT);
    for coding in CODINGS {
        let finest = |options: &mut EncodeOptions| {
            coding(options);
            options.quality = 100;
        };
        same_for_any_threads(&pixels, PixelFormat::Rgb, finest).unwrap();
    }
}

#[test]
fn with_wide_samples() {
    let bytes = picture(WIDTH, HEIGHT, 3).into_iter().map(|it| (16 * u16::from(it)).to_ne_bytes());
    let pixels: Vec<u8> = bytes.flatten().collect();
    for process in [Process::Sequential, Process::Progressive] {
        let wide = |it: &mut EncodeOptions| (it.precision, it.process) = (12, process);
        same_for_any_threads(&pixels, PixelFormat::Rgb, wide).unwrap();
    }
}

#[test]
fn with_a_code_that_is_missing() {
    let mut pixels = vec![128; (WIDTH * HEIGHT / 2) as usize];
    pixels.extend(noise(WIDTH * HEIGHT - pixels.len() as u32));
    let mut counts = [0; 16];
    counts[1] = 2;
    let table = HuffmanTable::new(counts, &[0x00, 0x01]).unwrap();
    let sparse = |it: &mut EncodeOptions| it.ac_tables[0] = Some(table.clone());
    let result = same_for_any_threads(&pixels, PixelFormat::Gray, sparse);
    assert!(matches!(result, Err(Error::MissingHuffmanCode(_))));
}
