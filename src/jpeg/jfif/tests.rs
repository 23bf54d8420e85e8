use proptest::prelude::*;

use super::*;

fn segment(marker: u8, parts: &[&[u8]]) -> Vec<u8> {
    let payload = parts.concat();
    [&[0xFF, marker][..], &(payload.len() as u16 + 2).to_be_bytes(), &payload].concat()
}

/// The example in section 20 of Adobe's Technical Note 5116.
const AT_150_DPI: &[u8] = b"\xFF\xE0\x00\x10JFIF\0\x01\x02\x01\x00\x96\x00\x96\x00\x00";

fn tables() -> Vec<u8> {
    let one_code = [&[1][..], &[0; 16]].concat();
    [segment(0xDB, &[&[0], &[1; 64]]), segment(0xC4, &[&[0], &one_code, &[16], &one_code])].concat()
}

/// A flat 5x3 image.
fn image(precision: u8, ids: &[u8]) -> Vec<u8> {
    let each = |rest: &[u8]| ids.iter().flat_map(|&id| [&[id], rest].concat()).collect::<Vec<_>>();
    let count = ids.len() as u8;
    let frame = segment(
        if precision == 8 { 0xC0 } else { 0xC1 },
        &[&[precision, 0, 3, 0, 5, count], &each(&[0x11, 0])],
    );
    let scan = segment(0xDA, &[&[count], &each(&[0]), &[0, 63, 0]]);
    [frame, scan, vec![0, 0xFF, 0xD9]].concat()
}

fn file(parts: &[&[u8]]) -> Vec<u8> {
    [b"\xFF\xD8", &parts.concat()[..]].concat()
}

fn gray_with(headers: &[&[u8]]) -> Vec<u8> {
    file(&[&headers.concat(), &tables(), &image(8, &[1])])
}

fn with_ids(ids: &[u8]) -> Vec<u8> {
    file(&[&tables(), &image(8, ids)])
}

fn jfif(body: &[u8]) -> Vec<u8> {
    segment(0xE0, &[b"JFIF\0", body])
}

fn jfxx(parts: &[&[u8]]) -> Vec<u8> {
    segment(0xE0, &[b"JFXX\0", &parts.concat()])
}

fn with_every_thumbnail() -> Vec<u8> {
    let palette: Vec<u8> = (0..768).map(|index| (index / 3 + index % 3) as u8).collect();
    gray_with(&[
        &jfif(&[1, 2, 2, 0, 40, 1, 0, 2, 1, 1, 2, 3, 4, 5, 6]),
        &jfxx(&[&[0x10], &gray_with(&[])]),
        &jfxx(&[&[0x11, 1, 2], &palette, &[7, 200]]),
        &jfxx(&[&[0x13, 1, 1, 9, 8, 7]]),
    ])
}

#[test]
fn adobes_example_is_read_and_written() {
    let expected = Jfif { unit: Unit::Inch, density: [150, 150], ..Jfif::default() };
    assert_eq!(expected.to_segments().unwrap(), AT_150_DPI);
    assert_eq!(Jfif::read(&gray_with(&[AT_150_DPI])), Ok(Some(expected)));
    assert_eq!(Jfif::read(&gray_with(&[])), Ok(None));
    assert_eq!(Jfif::read(b"GIF89a"), Err(Error::NotJpeg));
}

#[test]
fn all_four_thumbnails_are_read_and_written_in_order() {
    let original = with_every_thumbnail();
    let mut read = Jfif::read(&original).unwrap().unwrap();
    assert_eq!((read.unit, read.density), (Unit::Centimeter, [40, 256]));
    let found = read.thumbnails.iter().map(|it| (it.form(), it.size(), it.to_rgb().unwrap()));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            (Form::Rgb, [2, 1], Some(vec![1, 2, 3, 4, 5, 6])),
            (Form::ExtensionJpeg, [5, 3], None),
            (Form::ExtensionPalette, [1, 2], Some(vec![7, 8, 9, 200, 201, 202])),
            (Form::ExtensionRgb, [1, 1], Some(vec![9, 8, 7])),
        ]
    );

    // Order, version and the JPEG thumbnail's own JFIF segment are all put right.
    let with_own_jfif = gray_with(&[AT_150_DPI]);
    read.thumbnails[1] = Thumbnail::jpeg(&with_own_jfif).unwrap();
    read.thumbnails.rotate_left(1);
    read.version = [1, 1];
    assert_eq!(read.insert_into(&with_own_jfif).unwrap(), original);
    assert_eq!(check(&original), []);
}

#[test]
fn what_cannot_be_written_is_refused() {
    let pixels = [0; 3 * 148 * 148];
    let refusal = |form, side: u8, length: usize| {
        Thumbnail::pixels(form, side, side, &pixels[..length]).unwrap_err().to_string()
    };
    assert!(refusal(Form::Rgb, 148, pixels.len()).ends_with("65712 bytes; a segment holds 65519"));
    assert!(refusal(Form::ExtensionPalette, 2, 4).ends_with("takes 772 bytes, not 4"));
    assert!(refusal(Form::ExtensionRgb, 0, 0).ends_with("empty: 0x0"));

    let one = Thumbnail::pixels(Form::Rgb, 1, 1, &[0; 3]).unwrap();
    let refusal = |jfif: Jfif| jfif.to_segments().unwrap_err().to_string();
    assert!(refusal(Jfif { thumbnails: vec![one; 2], ..Jfif::default() }).contains("not two"));
    assert!(refusal(Jfif { density: [0, 9], ..Jfif::default() }).contains("density is 0x9"));
}

#[test]
fn each_fault_is_laid_at_its_clause() {
    let comment = segment(0xFE, &[b"hello"]);
    let pixel = jfxx(&[&[0x13, 1, 1, 0, 0, 0]]);
    let adobe_rgb = segment(0xEE, &[b"Adobe\0\x64\0\0\0\0\0"]);
    let good = gray_with(&[AT_150_DPI]);
    let after_jfif = |part: &[u8]| gray_with(&[AT_150_DPI, part]);
    let with_image = |part: &[u8]| file(&[AT_150_DPI, &tables(), part]);
    let scanless = file(&[&tables(), &image(8, &[1])[..13], b"\xFF\xD9"]);
    for (broken, clause, words) in [
        ([b"\n", &good[..]].concat(), "6.1", "start with an SOI"),
        (good[..good.len() - 2].to_vec(), "6.1", "without an EOI"),
        (after_jfif(b"abc"), "6.1", "3 stray bytes"),
        (after_jfif(b"\xFF\xFE\0\x01"), "6.1", "length of 1"),
        (with_image(&image(12, &[1])), "6.1", "12 bits"),
        (with_image(&image(8, &[1, 2, 3, 4])), "6.1", "4 components"),
        (file(&[AT_150_DPI, &tables()[69..], &image(8, &[1])]), "6.1", "quantisation table 0"),
        (with_image(&image(8, b"RGB")), "6.2", "named R, G and B"),
        (with_image(&[adobe_rgb, image(8, &[1, 2, 3])].concat()), "6.2", "Adobe"),
        (gray_with(&[]), "6.3", "no JFIF"),
        (gray_with(&[&comment, AT_150_DPI]), "6.3", "at byte 11"),
        (after_jfif(AT_150_DPI), "6.3", "second"),
        (gray_with(&[AT_150_DPI, &comment, &pixel]), "6.4", "immediately"),
        (gray_with(&[&jfif(&[1, 1, 0, 0, 1, 0, 1, 0, 0]), &pixel]), "6.4", "not 1.01"),
        (after_jfif(&segment(0xE0, &[b"dog"])), "6.5", "zero-terminated"),
        (gray_with(&[&jfif(&[1, 2, 0])]), "10.1", "length is 10"),
        (gray_with(&[&jfif(&[2, 0, 0, 0, 1, 0, 1, 0, 0])]), "10.1", "version is 2.00"),
        (gray_with(&[&jfif(&[1, 2, 3, 0, 1, 0, 1, 0, 0])]), "10.1", "units are 3"),
        (gray_with(&[&jfif(&[1, 2, 0, 0, 1, 0, 0, 0, 0])]), "10.1", "density is 1x0"),
        (gray_with(&[&jfif(&[1, 2, 0, 0, 1, 0, 1, 1, 1])]), "10.1", "3 bytes, not 0"),
        (after_jfif(&jfxx(&[&[0x12]])), "10.2", "0x12"),
        (after_jfif(&jfxx(&[&[0x10], &good])), "10.3", "of its own"),
        (after_jfif(&jfxx(&[&[0x10], &good[..40]])), "10.3", "SOI to EOI"),
        (after_jfif(&jfxx(&[&[0x10], &scanless])), "10.3", "with a scan"),
        (after_jfif(&jfxx(&[&[0x10], &gray_with(&[]), b"ab"])), "10.3", "2 bytes follow"),
        (after_jfif(&jfxx(&[&[0x10], &file(&[&image(8, &[1])])])), "10.3", "not defined"),
        (after_jfif(&jfxx(&[&[0x10], &with_ids(b"CMYK")])), "10.3", "4 components"),
        (after_jfif(&jfxx(&[&[0x11, 1, 1, 0]])), "10.4", "769 bytes, not 1"),
        (after_jfif(&jfxx(&[&[0x13, 1, 1, 0, 0, 0, 0]])), "10.5", "3 bytes, not 4"),
    ] {
        let found = check(&broken);
        let only_that =
            matches!(&found[..], [it] if it.clause == clause && it.fault.contains(words));
        assert!(only_that, "{clause}, {words}: {found:?}");
    }
    assert_eq!(check(&file(&[AT_150_DPI, &tables()[..69], &image(8, &[1])])).len(), 2);
}

#[test]
fn only_grey_and_ycbcr_are_labelled() {
    let adobe =
        |code| [segment(0xEE, &[b"Adobe\0\x64\0\0\0\0", &[code]]), image(8, &[1, 2, 3])].concat();
    let mut lossless = image(8, &[1, 2, 3]);
    lossless[1] = 0xC3;
    for (stream, words) in [
        (with_ids(b"RGB"), "named R, G and B"),
        (with_ids(&[1, 2]), "2 components"),
        (with_ids(b"CMYK"), "4 components"),
        (file(&[&image(12, &[1])]), "12 bits"),
        (file(&[&adobe(0)]), "RGB, not YCbCr"),
        (file(&[&adobe(2)]), "other than YCbCr"),
        (file(&[&lossless]), "lossless"),
    ] {
        let refusal = Jfif::default().insert_into(&stream).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
        let jfif = Jfif { thumbnails: vec![Thumbnail::jpeg(&stream).unwrap()], ..Jfif::default() };
        let refusal = jfif.to_segments().unwrap_err().to_string();
        assert!(refusal.contains("10.3") && refusal.contains(words), "{refusal}");
    }
    assert_eq!(check(&Jfif::default().insert_into(&file(&[&tables(), &adobe(1)])).unwrap()), []);
}

#[test]
fn what_is_not_t81s_interchange_format_is_reported() {
    let frame = |marker, components: &[u8]| {
        segment(marker, &[&[8, 0, 9, 0, 9, components.len() as u8 / 3], components])
    };
    let scan = |ids: &[u8], band: [u8; 3]| {
        let selectors: Vec<u8> = ids.iter().flat_map(|&id| [id, 0]).collect();
        [segment(0xDA, &[&[ids.len() as u8], &selectors, &band]), vec![0]].concat()
    };
    let (gray, color) =
        (frame(0xC0, &[1, 0x11, 0]), frame(0xC0, &[1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0]));
    let (progressive, whole) = (frame(0xC2, &[1, 0x11, 0]), [0, 63, 0]);
    let (one, three, dc) = (scan(&[1], whole), scan(&[1, 2, 3], whole), scan(&[1], [0, 0, 1]));
    let every_two = segment(0xDD, &[&[0, 2]]);
    let faults =
        |parts: &[&[u8]]| check(&file(&[AT_150_DPI, &tables(), &parts.concat(), b"\xFF\xD9"]));
    assert_eq!(faults(&[&every_two, &gray, &one, b"\xFF\xD0\0"]), []);
    assert_eq!(
        faults(&[&progressive, &dc, &scan(&[1], [1, 63, 0]), &scan(&[1], [0, 0, 0x10])]),
        []
    );
    let cases: &[(&[&[u8]], &str)] = &[
        (&[&gray, &gray, &one], "second frame"),
        (&[&frame(0xC5, &[1, 0x11, 0]), &one], "no DHP"),
        (&[&frame(0xC0, &[1, 0x55, 0]), &one], "sampled 5x5"),
        (&[&frame(0xC0, &[1, 0x10, 0]), &one], "sampled 1x0"),
        (&[&frame(0xC0, &[1, 0x11, 0, 0]), &one], "length of 12, not 11"),
        (
            &[&frame(0xC0, &[1, 0x11, 0, 1, 0x11, 0, 3, 0x11, 0]), &scan(&[1, 1, 3], whole)],
            "named 1",
        ),
        (&[&frame(0xC0, &[1, 0x33, 0, 2, 0x11, 0, 3, 0x11, 0]), &three], "11 blocks"),
        (&[&color, &scan(&[1, 3, 2], whole)], "out of order"),
        (&[&color, &scan(&[1, 2], whole)], "no scan holds component 3"),
        (&[&gray, &one, &one], "second scan"),
        (&[&gray, &scan(&[1], [0, 62, 0])], "Se=62"),
        (&[&gray, &one[..one.len() - 1]], "no data"),
        (&[&progressive, &scan(&[1], [1, 63, 0])], "scans of component 1 are out of order"),
        (&[&progressive, &dc, &scan(&[1], [0, 0, 0x21])], "out of order"),
        (&[&gray, &one, b"\xFF\xD0\0"], "1 restart markers, not 0"),
        (&[&every_two, &gray, &one], "0 restart markers, not 1"),
        (&[&every_two, &gray, &one, b"\xFF\xD3\0"], "restart marker 3 stands where 0"),
        (&[&segment(0xDD, &[&[0; 4]]), &gray, &one], "length of 6, not 4"),
        (&[&segment(0xDB, &[&[0], &[0; 64]]), &gray, &one], "step of 0"),
        (&[&segment(0xDB, &[&[0x10], &[1; 128]]), &gray, &one], "16-bit steps"),
        (&[&segment(0xDB, &[&[4], &[1; 64]]), &gray, &one], "numbers end at 3"),
        (&[&segment(0xDB, &[&[0], &[1; 66]]), &gray, &one], "2 bytes that are no whole table"),
        (&[&segment(0xC4, &[&[0, 2], &[0; 15], &[0, 1]]), &gray, &one], "more codes"),
        (&[&segment(0xC4, &[&[0x20, 1], &[0; 16]]), &gray, &one], "Huffman table 0x20"),
        (&[&segment(0xDC, &[&[0, 9]]), &gray, &one], "DNL"),
        (&[&segment(0xF3, &[]), &gray, &one], "0xf3 is out of place"),
    ];
    for (parts, words) in cases {
        let found = faults(parts);
        assert!(
            found.iter().any(|it| it.clause == "6.1" && it.fault.contains(words)),
            "{words}: {found:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(871),
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_is_read_from_a_damaged_file_survives_rewriting(
        edits in prop::collection::vec((0..1200_usize, prop_oneof![Just(0xFF), 0..20_u8, any::<u8>()]), 0..6),
        length in 0..2400_usize,
    ) {
        let mut damaged = with_every_thumbnail();
        for (place, byte) in edits {
            let place = place % damaged.len();
            damaged[place] = byte;
        }
        damaged.truncate(length);
        let conforms = check(&damaged).is_empty();
        let read = Jfif::read(&damaged).ok().flatten();
        let rewritten = read.as_ref().and_then(|read| read.insert_into(&damaged).ok());
        prop_assert!(rewritten.is_some() || !conforms);
        if let (Some(read), Some(rewritten)) = (read, rewritten) {
            let again = Jfif::read(&rewritten).unwrap().unwrap();
            prop_assert_eq!(again.density, read.density);
            for (before, after) in read.thumbnails.iter().zip(&again.thumbnails) {
                prop_assert_eq!(before.to_rgb(), after.to_rgb());
            }
        }
    }
}
