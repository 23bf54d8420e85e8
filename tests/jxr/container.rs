//! Metadata, several images, and the oddities of real writers.

use tintype::Limits;
use tintype::jxr::{Alpha, Decoder, Error};

use crate::pictures::*;

fn word(file: &[u8], at: usize) -> usize {
    u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize
}

/// Where the entries of the directory at `offset` are.
fn entries(file: &[u8], offset: usize) -> impl Iterator<Item = usize> + use<> {
    (0..word(file, offset) % 0x10000).map(move |index| offset + 2 + 12 * index)
}

/// Where the value of a field is, in the directory at `offset`.
fn field_in(file: &[u8], offset: usize, tag: usize) -> Option<usize> {
    entries(file, offset).find(|&at| word(file, at) % 0x10000 == tag).map(|at| at + 8)
}

/// Changes the value of a field of the first directory.
pub fn set_field(file: &mut [u8], tag: usize, value: usize) {
    let at = field_in(file, word(file, 4), tag).unwrap();
    file[at..at + 4].copy_from_slice(&(value as u32).to_le_bytes());
}

/// Big-endian Exif data: a make and an orientation, and below them an exposure time and an ISO.
pub const EXIF: &[u8] = b"MM\0*\0\0\0\x08\
    \0\x03\
    \x01\x0F\0\x02\0\0\0\x06\0\0\0\x32\
    \x01\x12\0\x03\0\0\0\x01\0\x06\0\0\
    \x87\x69\0\x04\0\0\0\x01\0\0\0\x38\
    \0\0\0\0\
    Zeiss\0\
    \0\x02\
    \x82\x9A\0\x05\0\0\0\x01\0\0\0\x56\
    \x88\x27\0\x03\0\0\0\x01\x01\x90\0\0\
    \0\0\0\0\
    \0\0\0\x01\0\0\0\xFA";

#[test]
fn metadata_survives() {
    let picture = Picture::new(named("8bppGray"), [9, 7], Texture::Noise, 1);
    let file = picture.encode(&options(|options| {
        options.icc_profile = Some(b"an odd-length profile");
        options.xmp = Some(b"<x/>");
        (options.exif, options.resolution) = (Some(EXIF), Some([300.0, 72.5]));
    }));
    let mut decoder = Decoder::new(&file).unwrap();
    assert_eq!(decoder.icc_profile(), Some(&b"an odd-length profile"[..]));
    assert_eq!(decoder.xmp(), Some(&b"<x/>"[..]));
    assert_eq!(decoder.info().resolution, Some([300.0, 72.5]));
    assert_eq!(decoder.info().orientation, 6);
    assert_eq!(decoder.decode().unwrap(), picture.pixels);

    let exif = decoder.exif().unwrap().unwrap();
    assert!(exif.starts_with(b"II*\0"));
    for data in [&file, &exif] {
        let value = |directory, tag| word(data, field_in(data, directory, tag).unwrap());
        let (main, below) = (word(data, 4), value(word(data, 4), 0x8769));
        assert!(entries(data, main).map(|at| word(data, at) % 0x10000).is_sorted());
        assert!(data[value(main, 0x010F)..].starts_with(b"Zeiss\0"));
        assert_eq!(field_in(data, main, 0x0112), None);
        assert_eq!([0, 4].map(|at| word(data, value(below, 0x829A) + at)), [1, 250]);
        assert_eq!(value(below, 0x8827), 400);
    }

    let mut limits = Limits::default();
    limits.max_metadata = 12;
    decoder.set_limits(limits);
    assert!(matches!(decoder.exif(), Err(Error::Limit { unit: "bytes of metadata", .. })));
}

#[test]
fn orientations_are_those_of_table_21() {
    let picture = Picture::new(named("8bppGray"), [3, 2], Texture::Noise, 2);
    for (transform, orientation) in [1, 4, 2, 3, 6, 7, 5, 8].into_iter().enumerate() {
        let file = picture.encode(&options(|options| options.orientation = Some(orientation)));
        assert_eq!(word(&file, field_in(&file, word(&file, 4), 0xBC02).unwrap()), transform);
        let mut decoder = Decoder::new(&file).unwrap();
        assert_eq!(decoder.info().orientation, orientation);
        assert_eq!(decoder.decode().unwrap(), picture.pixels);
        assert_eq!(decoder.exif(), Ok(None));
    }
}

/// Where a directory says where the next one is.
fn link(file: &[u8], directory: usize) -> usize {
    entries(file, directory).last().unwrap() + 12
}

#[test]
fn a_file_may_hold_several_images_and_a_loop() {
    let first = Picture::new(named("24bppBGR"), [30, 20], Texture::Noise, 3);
    let second = Picture::new(named("16bppGray"), [5, 40], Texture::Noise, 4);
    let (mut file, mut tail) = (first.encode(&options(|_| ())), second.encode(&options(|_| ())));
    // An odd offset, as some writers have.
    file.resize(file.len() | 1, 0);
    for tag in [0xBC01, 0xBCC0] {
        let offset = word(&tail, field_in(&tail, word(&tail, 4), tag).unwrap());
        set_field(&mut tail, tag, file.len() + offset);
    }
    let directories = [word(&file, 4), file.len() + word(&tail, 4)];
    file.extend(tail);
    for (from, to) in [(0, 1), (1, 0)] {
        let at = link(&file, directories[from]);
        file[at..at + 4].copy_from_slice(&(directories[to] as u32).to_le_bytes());
    }

    let mut decoder = Decoder::new(&file).unwrap();
    assert_eq!(decoder.image_count(), 2);
    for (index, picture) in [(1, &second), (0, &first)] {
        decoder.select_image(index).unwrap();
        assert_eq!(decoder.info().format, picture.format);
        assert_eq!(decoder.decode().unwrap(), picture.pixels);
    }
    assert!(decoder.select_image(2).is_err());
}

#[test]
fn wrong_byte_counts_and_unknown_formats_do_no_harm() {
    let picture = Picture::new(named("64bppRGBA"), [20, 20], Texture::Noise, 5);
    let mut file = picture.encode(&options(|_| ()));
    let length = file.len();
    set_field(&mut file, 0xBCC1, 0);
    set_field(&mut file, 0xBCC3, length);
    assert_eq!(decode(&file), picture.pixels);
    set_field(&mut file, 0xBC01, 0);
    assert_eq!(decode(&file), picture.pixels);
}

#[test]
fn a_missing_alpha_plane_is_opaque() {
    let picture = Picture::new(named("32bppBGRA"), [4, 4], Texture::Noise, 6);
    let mut file = picture.encode(&options(|_| ()));
    set_field(&mut file, 0xBCC2, 0);
    let opaque = picture.pixels.chunks(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2], 255]);
    assert_eq!(decode(&file), opaque.collect::<Vec<u8>>());
}

#[test]
fn packed_pixels_can_be_coded_from_the_high_bits() {
    let mut picture = Picture::new(named("16bppBGR565"), [1, 1], Texture::Flat, 0);
    picture.pixels = (1_u16 << 11 | 2 << 5 | 3).to_le_bytes().to_vec();
    let mut file = picture.encode(&options(|options| options.bare = true));
    // RED_BLUE_NOT_SWAPPED_FLAG.
    file[10] |= 4;
    assert_eq!(decode(&file), (3_u16 << 11 | 2 << 5 | 1).to_le_bytes());
}

#[test]
fn only_the_header_that_holds_alpha_says_that_it_is_premultiplied() {
    let picture = Picture::new(named("32bppBGRA"), [9, 7], Texture::Noise, 1);
    let mut file = picture.encode(&options(|_| ()));
    let value = |tag| word(&file, field_in(&file, word(&file, 4), tag).unwrap());
    let [format, primary, alpha] = [0xBC01, 0xBCC0, 0xBCC2].map(value);
    let flagged = |file: &[u8], header: usize| {
        let mut file = file.to_vec();
        file[header + 10] |= 2;
        Decoder::new(&file).unwrap().info().format.alpha()
    };
    assert_eq!(flagged(&file, alpha), Alpha::Straight, "PIXEL_FORMAT decides");
    file[format + 15] = 0xFF;
    assert_eq!(
        [alpha, primary].map(|it| flagged(&file, it)),
        [Alpha::Premultiplied, Alpha::Straight]
    );
}
