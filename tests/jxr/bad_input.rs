//! Bad files and bad arguments get errors that name the cause, and never a panic.

use proptest::prelude::*;
use tintype::Limits;
use tintype::jxr::{
    self, Alpha, Color, Decoder, EncodeOptions, Error, PixelFormat, Region, Sample,
};

use crate::container::set_field;
use crate::pictures::*;
use crate::regions::packet_starts;

fn failure(file: &[u8]) -> String {
    Decoder::new(file).and_then(|mut decoder| decoder.decode()).map(|_| ()).unwrap_err().to_string()
}

/// Uses everything that a file offers. Any error will do.
fn exercise(file: &[u8]) {
    let Ok(mut decoder) = Decoder::new(file) else { return };
    let mut limits = Limits::default();
    (limits.max_pixels, limits.max_memory) = (1 << 21, 1 << 26);
    decoder.set_limits(limits);
    let _ = (decoder.exif(), decoder.icc_profile(), decoder.xmp());
    for reduction in [1, 4, 16] {
        decoder.set_reduction(reduction).unwrap();
        let all = decoder.region();
        let (x, y) = (all.width / 2, all.height / 2);
        for region in [all, Region { x, y, width: all.width - x, height: 1 }] {
            decoder.set_region(region).unwrap();
            if let Ok(pixels) = decoder.decode() {
                let expected = decoder.info().format.image_bytes(region.width, region.height);
                assert_eq!(pixels.len() as u64, expected);
            }
        }
    }
}

/// Changes a few bytes, most often among the headers.
fn damage(file: &[u8], random: &mut Random) -> Vec<u8> {
    let codestream = file.windows(7).position(|bytes| bytes == b"WMPHOTO").unwrap();
    let mut file = file.to_vec();
    for _ in 0..=random.next() % 3 {
        let at = random.next() as usize;
        let at = if random.next().is_multiple_of(3) { at } else { codestream + 8 + at % 40 }
            % file.len();
        file[at] = match random.next() % 4 {
            0 => random.next() as u8,
            1 => [0, 0xFF][at % 2],
            _ => file[at] ^ 1 << (random.next() % 8),
        };
    }
    file
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn damaged_files_never_panic(
        format in any_format(),
        size in [1..50_u32, 1..50_u32],
        texture in any_texture(),
        seed: u64,
        (quality, chroma) in (prop::sample::select(&[1_u8, 50, 100]), any_chroma()),
        mut options in any_structure(),
    ) {
        (options.quality, options.chroma) = (quality, chroma);
        let file = Picture::new(format, size, texture, seed).encode(&options);
        let random = &mut Random(seed);
        (0..30).for_each(|_| exercise(&damage(&file, random)));
    }

    #[test]
    fn any_bytes_can_be_encoded(
        format in any_format(),
        seed: u64,
        (quality, chroma) in (prop::sample::select(&[1_u8, 50, 99, 100]), any_chroma()),
        mut options in any_structure(),
    ) {
        (options.quality, options.alpha_quality, options.chroma) = (quality, quality, chroma);
        let mut picture = Picture::new(format, [35, 19], Texture::Flat, 0);
        let (mut random, mask) = (Random(seed), if seed % 2 == 0 { 0xFF } else { 0x80 });
        picture.pixels.fill_with(|| ((random.next() as u8 & mask) as i8 >> (seed % 2 * 7)) as u8);
        prop_assert_eq!(decode(&picture.encode(&options)).len(), picture.pixels.len());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn damaged_shared_files_never_panic() {
    let table = ["t834.tsv", "real.tsv"]
        .map(|name| std::fs::read_to_string(shared(&format!("jxr/{name}"))));
    let random = &mut Random(7);
    for line in table.iter().flat_map(|text| text.as_ref().unwrap().lines().skip(1)) {
        let file =
            std::fs::read(shared(&format!("jxr/{}", line.split('\t').next().unwrap()))).unwrap();
        let rounds = (100_000 / file.len()).min(20);
        (0..rounds).for_each(|_| exercise(&damage(&file, random)));
    }
}

#[test]
fn every_truncation_is_an_error() {
    let picture = Picture::new(named("32bppBGRA"), [40, 20], Texture::Mixed, 1);
    for frequency_order in [false, true] {
        let file = picture.encode(&options(|options| {
            (options.frequency_order, options.tile_size) = (frequency_order, Some([32, 16]));
        }));
        for length in 3..file.len() {
            let message = failure(&file[..length]);
            let names_the_end = ["ends inside", "inside the file", "has room"]
                .iter()
                .any(|text| message.contains(text));
            assert!(names_the_end, "{length}: {message}");
        }
    }
}

#[test]
fn bad_fields_are_named() {
    let picture = Picture::new(named("48bppRGB"), [40, 40], Texture::Smooth, 2);
    let good = picture.encode(&options(|set| (set.bare, set.tile_size) = (true, Some([32, 32]))));
    let first_tile = packet_starts(&good)[0];
    for (at, byte, expected) in [
        (0, b'X', "not JPEG XR"),
        (8, 0x21, "RESERVED_B is 2"),
        (9, 0x87, "OVERLAP_MODE is 3"),
        (9, 0x81, "INDEX_TABLE_PRESENT_FLAG is 0"),
        (11, 0x92, "OUTPUT_CLR_FMT is 9"),
        (11, 0x75, "OUTPUT_BITDEPTH is 5"),
        (11, 0x70, "OUTPUT_BITDEPTH is 0"),
        (11, 0x42, "INTERNAL_CLR_FMT is 3"),
        (19, 0, "TILE_WIDTH_IN_MB is 0"),
        (20, 3, "the sum of TILE_HEIGHT_IN_MB is 3"),
        (21, 0xA0, "INTERNAL_CLR_FMT is 5"),
        (21, 0x64, "BANDS_PRESENT is 4"),
        (23, 32, "SHIFT_BITS is 32"),
        (24, 0xE0, "COMPONENT_MODE is 3"),
        (30, 2, "INDEX_TABLE_STARTCODE is 2"),
        (33, 0xF0, "IndexOffsetTile is 61"),
        (39, 0xF0, "SubsequentBytes is 61444"),
        (first_tile + 2, 7, "TILE_STARTCODE is 7"),
    ] {
        let mut file = good.clone();
        file[at] = byte;
        assert!(failure(&file).contains(expected), "{expected}: {}", failure(&file));
    }

    let good =
        Picture::new(named("32bppBGRA"), [8, 8], Texture::Smooth, 3).encode(&options(|_| ()));
    for (tag, value, expected) in [
        (0xBCC0, 70_000, "IMAGE_OFFSET is 70000"),
        (0xBCC2, 70_000, "ALPHA_OFFSET is 70000"),
        (0xBCC0, 8, "GDI_SIGNATURE"),
    ] {
        let mut file = good.clone();
        set_field(&mut file, tag, value);
        assert!(failure(&file).contains(expected), "{expected}: {}", failure(&file));
    }
    assert!(failure(b"II\xBC\x01\xFF\xFF\0\0").contains("FIRST_IFD_OFFSET is 65535"));
    assert!(failure(b"II\xBC\x01\x08\0\0\0\0\0\0\0\0\0").contains("no IMAGE_OFFSET"));
}

/// A gray codestream with a long header that claims this size, and almost no data.
fn claiming(width: u32, height: u32) -> Vec<u8> {
    let size = [width - 1, height - 1].map(u32::to_be_bytes).concat();
    [b"WMPHOTO\0\x11\0\x40\x01", &size[..], b"\0\x80\x20\x08\0\0\0\0\0\x01\0", &[0; 99]].concat()
}

#[test]
fn huge_claims_are_refused_before_any_allocation() {
    assert_eq!(decode(&claiming(16, 16)).len(), 256);
    assert!(
        failure(&claiming(1 << 16, 1 << 15))
            .contains("2147483648 pixels, and the limit is 1073741824")
    );
    assert!(
        failure(&claiming(1 << 30, 1)).contains("bytes of memory, and the limit is 4294967296")
    );
    assert!(failure(&claiming(1 << 15, 1 << 15)).contains("WIDTH_MINUS1"));
    assert!(failure(&claiming(u32::MAX, 1)).contains("WIDTH_MINUS1 is 4294967294"));

    let mut many_tiles = b"WMPHOTO\0\x11\x84\xC0\x01\xFF\xFF\xFF\xFF\xFF\xFF\xFF".to_vec();
    many_tiles.extend([1; 2 * 4095].iter().chain(b"\0\x80\x20\x08\0\0\x01"));
    assert!(failure(&many_tiles).contains("NUM_HOR_TILES_MINUS1 is 16777216"));
}

#[test]
fn bad_arguments_are_named() {
    let encode = |format, size: [u32; 2], change: fn(&mut EncodeOptions)| {
        jxr::encode(&[0; 96], format, size[0], size[1], &options(change)).unwrap_err().to_string()
    };
    let (gray, size) = (named("8bppGray"), [12, 8]);
    for (message, expected) in [
        (encode(gray, [0, 8], |_| ()), "the width is 0"),
        (encode(gray, [12, 9], |_| ()), "the buffer's length is 96"),
        (encode(named("12bppYCC420"), [8, 7], |_| ()), "the height is 7"),
        (encode(gray, size, |set| set.quality = 0), "quality is 0"),
        (encode(gray, size, |set| set.alpha_quality = 101), "alpha_quality is 101"),
        (encode(gray, size, |set| set.overlap = Some(3)), "overlap is 3"),
        (encode(gray, size, |set| set.tile_size = Some([16, 24])), "the tile size is 24"),
        (encode(gray, size, |set| set.orientation = Some(9)), "orientation is 9"),
        (encode(gray, size, |set| set.resolution = Some([0.0, 1.0])), "resolution is 0"),
        (encode(gray, size, |set| set.exif = Some(b"junk")), "Exif"),
        (encode(gray, size, |set| set.limits.max_pixels = 95), "96 pixels"),
        (encode(gray, size, |set| set.limits.max_memory = 1000), "bytes of memory"),
        (
            encode(PixelFormat::new(Color::Gray, Sample::U8, Alpha::Straight), [6, 8], |_| ()),
            "Table A.6",
        ),
        (
            encode(PixelFormat::new(Color::Cmyk, Sample::U565, Alpha::None), size, |_| ()),
            "pixel format",
        ),
    ] {
        assert!(message.contains(expected), "{expected}: {message}");
    }

    let file = Picture::new(gray, size, Texture::Flat, 4).encode(&options(|_| ()));
    let mut decoder = Decoder::new(&file).unwrap();
    for (result, expected) in [
        (decoder.set_reduction(2), "the reduction"),
        (decoder.set_region(Region { x: 0, y: 0, width: 0, height: 1 }), "the region's width"),
        (
            decoder.set_region(Region { x: 0, y: u32::MAX, width: 1, height: 2 }),
            "the region's bottom edge",
        ),
        (decoder.decode_into(&mut [0; 95]), "the buffer's length"),
        (decoder.read_rows(&mut [0; 11]).map(|_| ()), "the buffer's length"),
    ] {
        assert!(
            matches!(result, Err(Error::Argument { name, .. }) if name == expected),
            "{result:?}"
        );
    }
}

#[test]
fn thin_images_and_many_channels_count_for_their_work() {
    let channels = PixelFormat::new(Color::Channels(600), Sample::U8, Alpha::None);
    for (format, size) in [(named("8bppGray"), [1, 200_000]), (channels, [1, 256])] {
        let file =
            Picture::new(format, size, Texture::Flat, 1).encode(&options(|it| it.bare = true));
        let (mut decoder, mut limits) = (Decoder::new(&file).unwrap(), Limits::default());
        limits.max_pixels = 200_000;
        decoder.set_limits(limits);
        assert!(matches!(decoder.decode(), Err(Error::Limit { unit: "pixels", .. })), "{size:?}");
    }
}
