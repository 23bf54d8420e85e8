//! The TIFF and Netpbm files of scanners, fax machines and careless writers.

use super::tiff::Tiff;
use super::*;

/// Eight pixels by three, from T.4's codes written out in bits.
fn fax(compression: u16, bits: &str) -> Tiff {
    let bits: Vec<u8> = bits.replace("EOL", "000000000001").replace(' ', "").into();
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | bits.get(at).unwrap_or(&0) & 1);
    let tiff = Tiff::new(0, 1, &bits.chunks(8).map(byte).collect::<Vec<_>>());
    tiff.shorts(256, &[8]).shorts(257, &[3]).shorts(258, &[1]).shorts(259, &[compression])
}

fn drawn(rows: &str) -> Vec<u8> {
    rows.replace(' ', "").bytes().map(|mark| if mark == b'#' { 0 } else { 255 }).collect()
}

#[test]
fn each_ccitt_coding_gives_its_pixels() {
    let folder = Folder::new();
    let long_fill = format!("EOL 0111 10 1000 {} EOL 1000 10 0111 EOL 10011", "0".repeat(99));
    for tiff in [
        fax(2, "0111 10 1000 000000 1000 10 0111 000000 10011"),
        fax(3, "EOL 0111 10 1000 EOL 1000 10 0111 EOL 10011 EOL EOL"),
        fax(3, "0111 10 1000 1000 10 0111 10011"),
        fax(3, &long_fill),
        fax(3, "EOL 1 0111 10 1000 EOL 0 011 011 1 EOL 0 0001 1").shorts(292, &[1]),
        fax(4, "001 0111 10 1 011 011 1 0001 1 EOL EOL"),
    ] {
        folder.write("a.tif", tiff.bytes());
        assert_eq!(folder.samples("a.tif"), drawn("..###... ...###.. ........"));
    }
}

#[test]
fn a_damaged_fax_is_patched_or_refused_but_not_in_silence() {
    let folder = Folder::new();
    folder.write("a.tif", fax(3, "EOL 0111 10 1000 EOL 1000 10 10011 EOL 10011").bytes());
    let patched = folder.convert_saying("a.tif a.raw", "repeat the row above: 1 in all");
    assert_eq!(patched, drawn("..###... ..###... ........"));
    folder.write("a.tif", fax(4, "001 0111 10 1 EOL EOL").bytes());
    let blank = folder.convert_saying("a.tif a.raw", "leaves 2 rows blank");
    assert_eq!(blank, drawn("..###... ........ ........"));
    for cut in [fax(3, "EOL 0111 10 1000 EOL 1000"), fax(4, "001 0111 10 1 011")] {
        folder.write("a.tif", cut.bytes());
        folder.refuse("convert a.tif b.png", 1, "in row 1 of strip 0");
    }
}

#[test]
fn a_predictor_applies_only_with_its_compressions() {
    let folder = Folder::new();
    let packed: Vec<u8> = picture(1).chunks(WIDTH).flat_map(|row| [&[36], row].concat()).collect();
    for tiff in [Tiff::new(1, 1, &picture(1)), Tiff::new(1, 1, &packed).shorts(259, &[32773])] {
        folder.write("a.tif", tiff.shorts(317, &[2]).bytes());
        assert_eq!(folder.samples("a.tif"), picture(1));
    }
}

#[test]
fn tiles_may_be_listed_as_strips() {
    let (folder, whole) = (Folder::new(), picture(1));
    let sample = |tile: usize, at: usize| {
        *whole.get((tile / 2 * 16 + at / 32) * WIDTH + tile % 2 * 32 + at % 32).unwrap_or(&0)
    };
    let tiles: Vec<u8> = (0..4 * 512).map(|at| sample(at / 512, at % 512)).collect();
    let tiled = || Tiff::new(1, 1, &tiles).shorts(322, &[32]).shorts(323, &[16]);
    folder
        .write("a.tif", tiled().shorts(273, &[8, 520, 1032, 1544]).shorts(279, &[512; 4]).bytes());
    assert_eq!(folder.samples("a.tif"), whole);
    folder.write("a.tif", tiled().bytes());
    folder.refuse("convert a.tif a.png", 1, "make 4 tiles, but StripOffsets lists 1");
}

#[test]
fn pages_are_counted_without_previews_and_can_be_picked() {
    let folder = Folder::new();
    let page = |shade| Tiff::new(1, 1, &[shade; WIDTH * HEIGHT]);
    let mut file = Tiff::pages([page(9).shorts(254, &[1]), page(1), page(2), page(3)]);
    for _ in ["with an end", "in a circle"] {
        folder.write("a.tif", &file);
        assert_eq!(folder.convert_saying("a.tif a.raw", "first of 3 pages")[0], 1);
        assert_eq!(folder.convert("a.tif a.raw --page 3")[0], 3);
        folder.refuse("convert a.tif a.png --page 4", 2, "the pages end at 3");
        let link = file.len() - 4;
        file.copy_within(4..8, link);
    }
    folder.write("a.tif", page(9).shorts(254, &[1]).bytes());
    folder.convert_saying("a.tif a.raw", "preview");
    folder.refuse("convert in.ppm a.png --page 1", 2, "--page needs TIFF");
}

#[test]
fn old_style_jpeg_is_read_if_it_is_one_stream() {
    let folder = Folder::new();
    let stream = folder.convert("in.ppm a.jpg");
    let scan = 8 + stream.windows(2).position(|it| it == [0xFF, 0xDA]).unwrap() as u16;
    let old = || Tiff::new(6, 3, &stream).shorts(259, &[6]);
    for tiff in [old(), old().shorts(513, &[8]).shorts(273, &[scan])] {
        folder.write("a.tif", tiff.bytes());
        assert_eq!(folder.samples("a.tif"), folder.samples("a.jpg"));
    }
    folder.write("a.tif", old().shorts(273, &[scan]).bytes());
    folder.refuse("convert a.tif a.png", 1, "old-style JPEG");
}

#[test]
fn what_a_tiff_holds_beyond_the_tool_is_named() {
    let folder = Folder::new();
    folder.write("a.tif", Tiff::new(2, 4, &picture(4)).shorts(338, &[0]).bytes());
    assert_eq!(folder.convert_saying("a.tif a.raw", "extra channels"), picture(3));
    for (tag, value, cause) in
        [(259, 50000, "Zstandard"), (262, 8, "L*a*b*"), (332, 2, "InkSet"), (339, 2, "signed")]
    {
        folder.write("a.tif", Tiff::new(5, 4, &picture(4)).shorts(tag, &[value]).bytes());
        folder.refuse("convert a.tif a.png", 1, cause);
    }
}

#[test]
fn netpbm_is_read_as_windows_saves_it() {
    let folder = Folder::new();
    let plain = "\u{FEFF}P3\r\n1 1\r\n255\r\n1 2 3\r\n";
    let wide: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [plain.as_bytes(), &wide, &wide[2..], b"P6\r\n1 1\r\n255\r\n\x01\x02\x03"] {
        folder.write("a.ppm", file);
        assert_eq!(folder.samples("a.ppm"), [1, 2, 3]);
    }
    for (file, words) in [("P5 1 1 255 xP5 1 1 255 y", "several"), ("P2 1 1 255 120 7", "follow")] {
        folder.write("a.pgm", file);
        assert_eq!(folder.convert_saying("a.pgm a.raw", words), b"x");
    }
}
