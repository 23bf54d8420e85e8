//! The short cuts through scans that bring little change nothing.

#[path = "../../benches/many_scans/files.rs"]
mod files;

use tintype::jpeg::{self, DecodeOptions, PixelFormat, Process, Reader, Warning};

use crate::options;
use crate::streams::read_in_pieces;
use files::{Recipe, progressive};

const SIDE: u32 = 256;

/// With no memory to spare, the decoder cannot keep note of zeros, and reads every block.
fn read_every_block(file: &[u8]) -> (Vec<u8>, Vec<Warning>) {
    let mut options = DecodeOptions::default();
    options.limits.max_memory = (2 * SIDE * SIDE).into();
    let mut reader = Reader::new(file, &options).unwrap();
    let mut pixels = vec![0; (SIDE * SIDE) as usize];
    for row in pixels.chunks_mut(SIDE as usize) {
        assert!(reader.read_row(row).unwrap());
    }
    (pixels, reader.warnings().to_vec())
}

#[test]
fn known_zeros_follow_scans_in_any_order() {
    for arithmetic in [false, true] {
        let pictures =
            [None, Some(301), Some(70), Some(3)].map(|it| progressive(SIDE, it, arithmetic));
        let scans: Vec<_> = pictures
            .iter()
            .flat_map(|file| (0..6).map(|it| Recipe::repeating(file, it).scan))
            .collect();
        for seed in 0..60_u32 {
            let mut recipe = Recipe::repeating(&pictures[seed as usize % 2], files::LAST);
            recipe.start.extend(recipe.scan.repeat(4));
            for step in 0..8 {
                let choice = (8 * seed + step).pow(2).wrapping_mul(2_654_435_761) >> 16;
                recipe.start.extend(&scans[choice as usize % scans.len()]);
            }
            let file = recipe.file(1);
            let (expected, image) = (read_every_block(&file), jpeg::decode(&file).unwrap());
            assert!((image.pixels, image.warnings) == expected, "seed {seed}");
            assert!(read_in_pieces(&file, 3) == expected, "seed {seed}");
        }
    }
}

#[test]
fn long_runs_decode_alike_in_both_codings() {
    for spacing in [None, Some(1000), Some(70), Some(1)] {
        let [huffman, arithmetic] = [false, true].map(|arithmetic| {
            // The first scans of one picture are laid over another.
            let mut file = Recipe::repeating(&progressive(SIDE, Some(3), arithmetic), 0).start;
            let second = progressive(SIDE, spacing, arithmetic);
            (0..3).for_each(|number| file.extend(Recipe::repeating(&second, number).scan));
            jpeg::decode(&file).unwrap()
        });
        assert!(huffman == arithmetic, "{spacing:?}");
    }
}

#[test]
fn a_lossless_scan_without_data_is_grey_every_time() {
    let file = files::of_several_scans(SIDE, Process::Lossless, false);
    let (full, empty) = (Recipe::repeating(&file, 0), Recipe::repeating(&file, 0).without_data());
    let mut scans = full.start;
    for (scan, level) in
        [(&empty.scan, 128), (&empty.scan, 128), (&full.scan, 90), (&empty.scan, 128)]
    {
        scans.extend(scan);
        let pixels = jpeg::decode(&scans).unwrap().pixels;
        // The first line is decoded from zero bits, and the second component has no scan.
        assert!(pixels[2 * SIDE as usize..].chunks(2).all(|pixel| pixel == [level, 0]));
    }
}

#[test]
fn a_lossless_line_without_data_is_that_of_zero_bits() {
    // Zero bits stand for the commonest size of difference, and its negative value: -1.
    let ramp: Vec<u8> = (0..SIDE).map(|x| x as u8).collect();
    let file = options(|it| it.process = Process::Lossless)
        .encode(&ramp, SIDE, 1, PixelFormat::Gray)
        .unwrap();
    let data = crate::find_marker(&file, 0xDA) + 10;
    let [absent, present] = [0, SIDE as usize / 4].map(|zeros| {
        jpeg::decode(&[&file[..data], &vec![0; zeros], &[0xFF, 0xD9]].concat()).unwrap()
    });
    assert_eq!(absent.pixels, present.pixels);
    assert_eq!(absent.pixels[..3], [127, 126, 125]);
    assert_eq!((absent.warnings, present.warnings), (vec![Warning::ScanCutShort], vec![]));
}

#[test]
fn missing_restart_markers_fill_the_warnings_and_spare_the_next_scan() {
    let picture = crate::picture(SIDE, SIDE, 1);
    let whole = options(|it| (it.process, it.restart_interval) = (Process::Progressive, 3))
        .encode(&picture, SIDE, SIDE, PixelFormat::Gray)
        .unwrap();
    let last = Recipe::repeating(&whole, files::LAST).scan;
    let empty = Recipe::repeating(&whole, files::FIRST_DC).without_data().scan;
    let (before, after) = whole.split_at(whole.len() - last.len() - 2);
    let image = jpeg::decode(&[before, &empty, after].concat()).unwrap();
    assert_eq!(image.warnings.len(), 100);
    assert_eq!(image.warnings[99], Warning::WrongRestart { marker: 0xC4, expected: 2 });
    // The empty scan gives its first block a DC value from zero bits.
    let below = 8 * SIDE as usize;
    assert!(image.pixels[below..] == jpeg::decode(&whole).unwrap().pixels[below..]);
}

#[test]
fn the_benchmarks_files_do_not_depend_on_how_input_is_split() {
    for (name, recipe) in files::recipes(SIDE) {
        let file = recipe.file(7);
        let image = jpeg::decode(&file).unwrap();
        assert!(read_in_pieces(&file, 1) == (image.pixels, image.warnings), "{name}");
    }
}
