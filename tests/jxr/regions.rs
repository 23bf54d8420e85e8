//! Regions, reduced sizes, and decoding by rows.

use proptest::prelude::*;
use tintype::Limits;
use tintype::jxr::{Chroma, Decoder, PixelFormat, Region};

use crate::pictures::*;

pub fn crop(pixels: &[u8], format: PixelFormat, width: u32, region: Region) -> Vec<u8> {
    let bytes = |pixels: u32| format.row_bytes(pixels) as usize;
    let rows = pixels.chunks(bytes(width)).skip(region.y as usize).take(region.height as usize);
    rows.flat_map(|row| &row[bytes(region.x)..][..bytes(region.width)]).copied().collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_region_equals_a_crop(
        size in [1..130_u32, 1..130_u32],
        corners: [u32; 4],
        reduction in prop::sample::select(&[1_u32, 1, 4, 16]),
        chroma in any_chroma(),
        mut options in any_structure(),
    ) {
        (options.chroma, options.quality) = (chroma, 90);
        let picture = Picture::new(named("32bppBGRA"), size, Texture::Noise, 1);
        let file = picture.encode(&options);
        let mut decoder = Decoder::new(&file).unwrap();
        decoder.set_reduction(reduction).unwrap();
        let (all, whole) = (decoder.region(), decoder.decode().unwrap());
        prop_assert_eq!([all.width, all.height], size.map(|side| side.div_ceil(reduction)));
        let (x, y) = (corners[0] % all.width, corners[1] % all.height);
        let (width, height) = (1 + corners[2] % (all.width - x), 1 + corners[3] % (all.height - y));
        let region = Region { x, y, width, height };
        decoder.set_region(region).unwrap();
        prop_assert!(decoder.decode().unwrap() == crop(&whole, picture.format, all.width, region));
    }
}

#[test]
fn a_region_of_planes_equals_a_crop_of_each() {
    let picture = Picture::new(named("20bppYCC420Alpha"), [80, 64], Texture::Noise, 2);
    let file = picture.encode(&options(|options| options.overlap = Some(2)));
    let mut decoder = Decoder::new(&file).unwrap();
    decoder.set_region(Region { x: 34, y: 18, width: 21, height: 9 }).unwrap();
    let (full, half) = (decoder.region(), Region { x: 17, y: 9, width: 11, height: 5 });
    let planes = [(0, 80, full), (5120, 40, half), (6400, 40, half), (7680, 80, full)];
    let crops = planes
        .map(|(at, width, region)| crop(&picture.pixels[at..], named("8bppGray"), width, region));
    assert_eq!(decoder.decode().unwrap(), crops.concat());
}

#[test]
fn tiles_outside_a_region_are_not_read() {
    let picture = Picture::new(named("8bppGray"), [96, 96], Texture::Smooth, 3);
    let mut file =
        picture.encode(&options(|set| (set.tile_size, set.hard_tiles) = (Some([32, 32]), true)));
    let tiles = packet_starts(&file);
    assert_eq!(tiles.len(), 9);
    file[tiles[0]..tiles[4]].fill(0xFF);
    file.truncate(tiles[5]);

    let mut decoder = Decoder::new(&file).unwrap();
    assert!(decoder.decode().is_err());
    let middle = Region { x: 32, y: 32, width: 32, height: 32 };
    decoder.set_region(middle).unwrap();
    let mut limits = Limits::default();
    limits.max_pixels = 32 * 32;
    decoder.set_limits(limits);
    assert_eq!(decoder.decode().unwrap(), crop(&picture.pixels, picture.format, 96, middle));
}

/// Where the packets of a file start, if its other bytes do not imitate them.
pub fn packet_starts(file: &[u8]) -> Vec<usize> {
    let codestream = file.windows(8).position(|bytes| bytes == b"WMPHOTO\0").unwrap();
    let profile =
        codestream + file[codestream..].windows(3).position(|bytes| bytes == [0, 4, 55]).unwrap();
    (profile + 6..file.len()).filter(|&at| file[at..].starts_with(&[0, 0, 1, 0])).collect()
}

#[test]
fn reduced_sizes_need_only_the_low_bands() {
    let picture = Picture::new(named("24bppRGB"), [90, 70], Texture::Mixed, 4);
    let spatial = picture.encode(&options(|_| ()));
    let file = picture.encode(&options(|options| options.frequency_order = true));
    let bands = packet_starts(&file);
    for (reduction, end) in [(4, bands[2]), (16, bands[1])] {
        let [expected, found] = [&spatial, &file[..end]].map(|data| {
            let mut decoder = Decoder::new(data).unwrap();
            decoder.set_reduction(reduction).unwrap();
            decoder.decode().unwrap()
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn reduced_sizes_show_the_means_of_their_areas() {
    let pixel =
        |x: usize, y: usize| [20 + x * 3 / 4, 230 - y, 40 + (x + y) / 3].map(|value| value as u8);
    let mut picture = Picture::new(named("24bppRGB"), [192, 160], Texture::Flat, 0);
    picture.pixels = (0..160).flat_map(|y| (0..192).flat_map(move |x| pixel(x, y))).collect();
    for chroma in [Chroma::Full, Chroma::Half, Chroma::Quarter] {
        for (overlap, quality) in [(0, 100), (1, 100), (2, 100), (0, 97), (1, 97), (2, 97)] {
            let set = options(|set| {
                (set.chroma, set.overlap, set.quality) = (chroma, Some(overlap), quality)
            });
            let file = picture.encode(&set);
            let mut decoder = Decoder::new(&file).unwrap();
            for side in [4, 16] {
                decoder.set_reduction(side as u32).unwrap();
                let centers = |length: usize| (side / 2..length).step_by(side);
                let means: Vec<u8> = centers(160)
                    .flat_map(|y| centers(192).flat_map(move |x| pixel(x, y)))
                    .collect();
                let found = psnr(&decoder.decode().unwrap(), &means);
                assert!(found > 42.0, "{chroma:?} {overlap} {quality} {side}: {found}");
            }
        }
    }
}

#[test]
fn rows_come_in_pieces_within_memory_for_the_width() {
    let picture = Picture::new(named("32bppBGRA"), [50, 4000], Texture::Mixed, 5);
    for frequency_order in [false, true] {
        let file = picture.encode(&options(|options| options.frequency_order = frequency_order));
        let mut decoder = Decoder::new(&file).unwrap();
        let mut limits = Limits::default();
        limits.max_memory = picture.pixels.len() as u64 / 2;
        decoder.set_limits(limits);
        assert!(decoder.decode().is_err());
        let (mut rows, mut pixels) = ([0; 7 * 200 + 1], Vec::<u8>::new());
        while let count @ 1.. = decoder.read_rows(&mut rows).unwrap() {
            pixels.extend(&rows[..count * 200]);
        }
        assert!(pixels == picture.pixels);
    }
}
