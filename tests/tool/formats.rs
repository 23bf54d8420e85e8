//! Pixels and metadata, from one format to another.

use png::{BitDepth, ColorType};

use super::tiff::{ADOBE_PRIMARIES, Tiff};
use super::*;

fn png(
    color: ColorType,
    depth: BitDepth,
    row: &[u8],
    change: impl FnOnce(&mut png::Info),
) -> Vec<u8> {
    let mut info = png::Info::with_size(2, 1);
    (info.color_type, info.bit_depth) = (color, depth);
    change(&mut info);
    let mut file = Vec::new();
    png::Encoder::with_info(&mut file, info)
        .unwrap()
        .write_header()
        .unwrap()
        .write_image_data(row)
        .unwrap();
    file
}

#[test]
fn lossless_formats_keep_every_sample() {
    let folder = Folder::new();
    for (tuple, channels) in
        [("GRAYSCALE", 1), ("GRAYSCALE_ALPHA", 2), ("RGB", 3), ("RGB_ALPHA", 4)]
    {
        let original = pam(&format!("TUPLTYPE {tuple}\n"), channels);
        folder.write("named.jpg", &original);
        folder.convert("named.jpg a.PNG");
        folder.convert("a.PNG b.Tiff");
        assert_eq!(folder.convert("b.Tiff c.pam"), original);
        assert_eq!(folder.samples("c.pam"), picture(channels));
    }
    folder.samples("in.ppm");
    assert_eq!(folder.convert("samples.raw a.ppm --size 37x22"), folder.read("in.ppm"));

    folder.write("deep.pgm", b"P5 2 1 65535\n\x12\x34\xFE\xDC");
    folder.convert("deep.pgm a.tif");
    folder.convert("a.tif a.png");
    assert_eq!(folder.samples("a.png"), b"\x34\x12\xDC\xFE");
}

#[test]
fn every_kind_of_input_gives_its_pixels() {
    let folder = Folder::new();
    let with_palette = |info: &mut png::Info| {
        info.palette = Some(vec![10, 20, 30, 0, 0, 0].into());
        info.trns = Some(vec![255, 51].into());
    };
    let cases: [(&[u8], &[u8]); 8] = [
        (
            b"P3 # two pixels\n2#wide\n 1\n#\n15\n0 1 2\n# and\n13 14 15",
            b"255\n\x00\x11\x22\xDD\xEE\xFF",
        ),
        (b"P5\r\n2 1\r\n255#no more\n\n#", b"255\n\n\n\n###"),
        (b"P1 2 1 10", b"255\n\0\0\0\xFF\xFF\xFF"),
        (b"P4 2 1\n\x40", b"255\n\xFF\xFF\xFF\0\0\0"),
        (b"P2 2 1 1023 1023 1", b"1023\n\x03\xFF\x03\xFF\x03\xFF\0\x01\0\x01\0\x01"),
        (
            &png(ColorType::Indexed, BitDepth::One, &[0x40], with_palette),
            b"255\n\x0A\x14\x1E\xCC\xCC\xCC",
        ),
        (
            &png(ColorType::Grayscale, BitDepth::Two, &[0x60], |_| ()),
            b"255\n\x55\x55\x55\xAA\xAA\xAA",
        ),
        (
            &png(ColorType::GrayscaleAlpha, BitDepth::Eight, &[9, 255, 9, 0], |_| ()),
            b"255\n\x09\x09\x09\xFF\xFF\xFF",
        ),
    ];
    for (input, expected) in cases {
        folder.write("input", input);
        assert_eq!(folder.convert_saying("input out.ppm", ""), [b"P6\n2 1\n", expected].concat());
        folder.convert_saying("input out.jpg", "");
        assert_eq!(folder.info("out.jpg")["width"], 2);
    }
}

#[test]
fn an_index_beyond_a_pngs_palette_is_named() {
    let folder = Folder::new();
    let one_color = |info: &mut png::Info| info.palette = Some(vec![1, 2, 3].into());
    folder.write("a.png", png(ColorType::Indexed, BitDepth::Eight, &[0, 5], one_color));
    assert_eq!(folder.convert_saying("a.png a.raw", "palette"), [1, 2, 3, 0, 0, 0]);
}

#[test]
fn tiff_palettes_polarity_and_ranges_are_applied() {
    let (folder, gray) = (Folder::new(), picture(1));
    let map: Vec<u16> =
        (0..768).map(|at| [at, 511 - at.min(511), 7][usize::from(at / 256)] * 257).collect();
    folder.write("a.tif", Tiff::new(3, 1, &gray).shorts(320, &map).bytes());
    assert_eq!(
        folder.samples("a.tif"),
        gray.iter().flat_map(|&index| [index, !index, 7]).collect::<Vec<_>>()
    );
    folder.write("a.tif", Tiff::new(0, 1, &gray).bytes());
    assert_eq!(folder.samples("a.tif"), gray.iter().map(|sample| !sample).collect::<Vec<_>>());

    let studio = Tiff::new(2, 3, &[16, 235, 89].repeat(WIDTH * HEIGHT));
    folder.write("a.tif", studio.rationals(532, &[16.0, 235.0].repeat(3)).bytes());
    assert_eq!(folder.samples("a.tif"), [0, 255, 85].repeat(WIDTH * HEIGHT));
    folder.write(
        "a.tif",
        Tiff::new(2, 4, &[20, 40, 0, 51].repeat(WIDTH * HEIGHT)).shorts(338, &[1]).bytes(),
    );
    assert!(folder.convert("a.tif a.pam").ends_with(&[100, 200, 0, 51]));
}

#[test]
fn tiff_chroma_is_interpolated_from_where_it_is_sited() {
    // With these coefficients B is Y + Cb - 128, and Cb rises by 4 a pixel.
    let codes: Vec<u8> = picture(1).into_iter().flat_map(|ramp| [128, ramp, 128]).collect();
    let folder = Folder::new();
    for (positioning, subsampling, blues) in
        [(2, [2, 2], [48, 52]), (1, [2, 1], [46, 50]), (2, [4, 2], [48, 52])]
    {
        let tiff = Tiff::ycbcr(&codes, subsampling).rationals(529, &[0.25, 0.25, 0.5]);
        folder.write("a.tif", tiff.shorts(531, &[positioning]).bytes());
        let rgb = folder.samples("a.tif");
        assert_eq!([rgb[3 * 2 + 2], rgb[3 * 3 + 2]], blues);
    }
}

#[test]
fn a_calibrated_tiff_gets_a_profile_or_becomes_srgb() {
    let folder = Folder::new();
    let tiff =
        Tiff::new(2, 3, &[100, 150, 50].repeat(WIDTH * HEIGHT)).rationals(318, &[0.3127, 0.329]);
    folder.write("a.tif", tiff.rationals(319, &ADOBE_PRIMARIES).bytes());
    assert!(contains(&folder.convert("a.tif a.jpg"), b"mntrRGB XYZ "));
    assert!(!contains(&folder.convert("a.tif a.jpg --srgb"), b"ICC_PROFILE"));
    // By the published matrix from Adobe RGB: 1.3982 R - 0.3982 G, G, and 1.0429 B - 0.0429 G.
    assert_near(&folder.convert("a.tif a.raw --srgb")[..3], &[66, 151, 34], 1);
}

#[test]
fn srgb_keeps_the_light_below_black_that_transfer_range_describes() {
    let folder = Folder::new();
    let table: Vec<u16> = (0..256).map(|index| 257 * index).collect();
    // Both are R, G, B of -51, 127.5, 127.5: with black at 60 and white at 220 in a straight table,
    // intensities of -0.32, 0.80 and 0.80. The narrow primaries bring that into sRGB.
    let rgb = Tiff::new(2, 3, &[10, 150, 150].repeat(WIDTH * HEIGHT));
    let ycbcr = Tiff::ycbcr(&[74, 158, 39].repeat(WIDTH * HEIGHT), [2, 2]);
    for tiff in [rgb.rationals(532, &[50.0, 250.0].repeat(3)), ycbcr] {
        let tiff = tiff.rationals(318, &[0.3127, 0.329]).shorts(301, &table);
        let tiff = tiff.rationals(319, &[0.45, 0.33, 0.31, 0.45, 0.23, 0.2]);
        folder.write("a.tif", tiff.shorts(342, &[60, 220].repeat(3)).bytes());
        assert_near(&folder.convert("a.tif a.raw --srgb")[..3], &[103, 210, 210], 1);
    }
}

/// Make, an orientation of 6, and an Exif directory with an ISO speed of 400.
const EXIF: &[u8] =
    b"MM\0*\0\0\0\x08\0\x03\x01\x0F\0\x02\0\0\0\x04Tin\0\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\
    \x87\x69\0\x04\0\0\0\x01\0\0\0\x32\0\0\0\0\0\x01\x88\x27\0\x03\0\0\0\x01\x01\x90\0\0\0\0\0\0";

#[test]
fn icc_exif_and_density_carry_over() {
    let folder = Folder::new();
    let icc: Vec<u8> = (0..150_000_u32).map(|at| (at * 7 % 251) as u8).collect();
    folder.write(
        "a.png",
        png(ColorType::Rgb, BitDepth::Sixteen, &[0x80; 12], |info| {
            (info.icc_profile, info.exif_metadata) = (Some(icc.clone().into()), Some(EXIF.into()));
            info.pixel_dims =
                Some(png::PixelDimensions { xppu: 11811, yppu: 2835, unit: png::Unit::Meter });
        }),
    );
    for options in ["", "--qfactor 1"] {
        assert!(contains(
            &folder.convert_saying(&format!("a.png b.jpg {options}"), "8 bits"),
            EXIF
        ));
        let info = folder.info("b.jpg");
        assert!(info["conforms"] == true && info["jfif"]["units"] == "inch", "{info}");
        assert_eq!([&info["jfif"]["x_density"], &info["jfif"]["y_density"]], [300, 72]);

        folder.convert("b.jpg c.tif");
        let file = std::io::Cursor::new(folder.convert("c.tif d.png"));
        let reader = png::Decoder::new(file).read_info().unwrap();
        let (info, density) = (reader.info(), reader.info().pixel_dims.unwrap());
        assert!(info.icc_profile.as_deref() == Some(&icc));
        assert_eq!([density.xppu, density.yppu], [11811, 2835]);
        let fields: [&[u8]; 3] =
            [b"Tin\0", b"\x12\x01\x03\0\x01\0\0\0\x06\0", b"\x27\x88\x03\0\x01\0\0\0\x90\x01"];
        assert!(fields.iter().all(|field| contains(info.exif_metadata.as_ref().unwrap(), field)));
    }
}

#[test]
fn cmyk_is_inverted_between_tiff_and_jpeg_and_never_for_bare_samples() {
    let folder = Folder::new();
    folder.write(
        "a.tif",
        Tiff::new(5, 4, &picture(4)).rationals(282, &[300.0]).rationals(283, &[300.0]).bytes(),
    );
    folder.write("a.pam", pam("TUPLTYPE CMYK\n", 4));
    let inverse: Vec<u8> = picture(4).iter().map(|sample| !sample).collect();
    for options in ["--qfactor 0", "--quality 100"] {
        folder.convert(&format!("a.pam a.jpg {options}"));
        assert_near(&folder.samples("a.jpg"), &picture(4), 3);
        folder.convert(&format!("a.tif a.jpg {options}"));
        assert_near(&folder.samples("a.jpg"), &inverse, 3);
        folder.convert("a.jpg b.tif");
        assert_near(&folder.samples("b.tif"), &picture(4), 3);
        assert_eq!(folder.info("b.tif")["density"], "300x300 per inch");
    }
    // 40, 200, 60 and 20 parts of ink in 255.
    assert_eq!(folder.convert_saying("a.tif a.ppm", "density")[13..16], [198, 51, 180]);
}
