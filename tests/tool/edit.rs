//! `tintype edit`.

use tintype::jpeg::metadata::{Embedded, Xmp};
use tintype::jpeg::photo::{Attachment, Photo};
use tintype::jpeg::{self, Header, Image, Orientation, PartBlocks, PixelFormat, TransformOptions};
use tintype::{Limits, Region};

use super::phone::{self, IPTC, LATITUDE, Phone, VIDEO, segment};
use super::*;

/// The result, and standard error.
fn edit(file: &[u8], options: &str) -> (Vec<u8>, String) {
    let folder = Folder::new();
    folder.write("a.jpg", file);
    let said = folder.warn(&format!("edit a.jpg -o b.jpg {options}"));
    (folder.read("b.jpg"), said)
}

fn pixels(file: &[u8]) -> Image {
    jpeg::decode(file).unwrap()
}

fn transformed(file: &[u8], turn: Orientation, crop: Option<Region>) -> Vec<u8> {
    let mut options = TransformOptions::default();
    (options.turn, options.crop, options.part_blocks) = (turn, crop, PartBlocks::Trim);
    pixels(&options.transform(file).unwrap().file).pixels
}

fn embedded(file: &[u8]) -> Embedded {
    Embedded::read(file, &Limits::default()).unwrap()
}

fn find(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

/// The gain map, by the MPF index, once that and XMP's list are found to be true.
pub fn gain_map(file: &[u8], phone: Phone) -> &[u8] {
    let base = find(file, b"MPF\0") + 4;
    let [first, size, offset] = [12, 28, 32].map(|at| {
        let bytes = file[base + at..][..4].try_into().unwrap();
        (if phone.big_endian { u32::from_be_bytes } else { u32::from_le_bytes })(bytes) as usize
    });
    assert_eq!((first, &file[first - 2..][..4]), (base + offset, &b"\xFF\xD9\xFF\xD8"[..]));
    let (gain, rest) = file[first..].split_at(size);
    assert!(gain.ends_with(b"\xFF\xD9") && [0, VIDEO.len()].contains(&rest.len()));
    assert!(contains(file, format!("'image/jpeg' Item:Length='{size}'").as_bytes()));
    assert_eq!(contains(file, b"video/mp4"), !rest.is_empty());
    gain
}

/// A smaller picture has the first one's shape, and shows the same.
#[track_caller]
fn assert_matches(small: &[u8], whole: &[u8]) {
    let [small, whole] = [small, whole].map(pixels);
    let [width, height] = [small.info.width, small.info.height];
    let skew = (width * whole.info.height).abs_diff(height * whole.info.width);
    assert!(skew <= whole.info.width.max(whole.info.height), "{width}x{height}");
    let red = |it: &Image, x: u32, y: u32| {
        let (x, y) = [(x, it.info.width, width), (y, it.info.height, height)]
            .map(|(at, side, of)| (2 * at + 1) * side / (2 * of))
            .into();
        it.pixels[((y * it.info.width + x) * u32::from(it.info.channels)) as usize]
    };
    let [got, wanted] = [&small, &whole]
        .map(|it| Vec::from_iter((0..width * height).map(|at| red(it, at % width, at / width))));
    assert_near(&got, &wanted, 6);
}

#[track_caller]
fn assert_true(file: &[u8], phone: Phone) {
    let (Header { width, height, .. }, embedded) = (Header::read(file).unwrap(), embedded(file));
    let exif = embedded.exif.as_ref().unwrap();
    for (tag, side) in [(0xA002, width), (0xA003, height)] {
        let [head, value] = match phone.big_endian {
            true => [tag << 16 | 3, side << 16],
            false => [3 << 16 | tag, side],
        };
        assert!(contains(exif.as_bytes(), &phone.longs(&[head, 1, value])));
    }
    let orientation = embedded.orientation().to_exif();
    let stated = format!("PixelXDimension='{width}' tiff:Orientation='{orientation}'");
    assert!(contains(file, stated.as_bytes()) && file.ends_with(VIDEO));
    assert!([IPTC, b"A comment", b"Pinhole\0", b"Secret"].iter().all(|it| contains(file, it)));
    assert_matches(exif.thumbnail().unwrap(), file);
    assert_matches(gain_map(file, phone), file);
}

#[test]
fn all_parts_follow_every_turn_and_crop() {
    let crop = Region { x: 16, y: 16, width: 30, height: 20 };
    for (number, stated) in (1..).zip(Orientation::ALL) {
        // A quarter of 48 is no multiple of 8, so every other gain map must be encoded anew.
        let gain_size = if number % 2 == 0 { [32, 24] } else { [16, 12] };
        let phone =
            Phone { orientation: number, big_endian: number > 4, gain_size, ..Phone::USUAL };
        let file = phone.file();
        for (options, turn, crop) in [
            ("--auto-orient --progressive", stated, None),
            (
                "--auto-orient --flip vertical --rotate 90",
                stated.then(Orientation::Transverse),
                None,
            ),
            ("--auto-orient --crop 30x20+16+16 --optimize", stated, Some(crop)),
        ] {
            let (result, said) = edit(&file, options);
            assert!(pixels(&result).pixels == transformed(&file, turn, crop), "{number} {options}");
            assert_eq!(embedded(&result).orientation(), Orientation::Upright);
            assert_true(&result, phone);
            assert!(number % 2 == 1 || !said.contains("gain map"), "{said}");
        }
        // The pixels are flipped as jpegtran flips them, and so is what a viewer shows.
        let (result, _) = edit(&file, "--flip horizontal");
        let flip = Orientation::FlipHorizontal;
        assert!(pixels(&result).pixels == transformed(&file, flip, None));
        assert_eq!(flip.then(embedded(&result).orientation()), stated.then(flip));
        assert_true(&result, phone);
    }
}

#[test]
fn inserting_jfif_keeps_the_index_true() {
    let (phone, file) = (Phone::USUAL, Phone::USUAL.file());
    let longer = jpeg::jfif::Jfif::default().insert_into(&file).unwrap();
    assert!(longer.len() > file.len());
    assert!(gain_map(&longer, phone) == gain_map(&file, phone));
}

#[test]
fn the_subject_and_the_density_turn_and_a_gain_map_of_whole_blocks_loses_nothing() {
    let (phone, folder) = (Phone::USUAL, Folder::new());
    let jfif = segment(0xE0, &[b"JFIF\0\x01\x02\x01\0\x48\0\x60\x02\x01\x01\x02\x03\x04\x05\x06"]);
    // The longer start leaves the first size in the MPF index untrue, as many editors do.
    let file = [&b"\xFF\xD8"[..], &jfif, &phone.file()[2..]].concat();
    folder.write("a.jpg", &file);
    folder.warn("edit a.jpg --in-place --rotate 270");
    let result = folder.read("a.jpg");
    assert!(contains(&result, b"\x01\0\x60\0\x48\x01\x02\x04\x05\x06\x01\x02\x03"));
    assert!(contains(&result, &[20, 0, 53, 0, 6, 0, 4, 0]));
    let wanted = transformed(gain_map(&phone.file(), phone), Orientation::Rotate270, None);
    assert!(pixels(gain_map(&result, phone)).pixels == wanted);
    assert_eq!(folder.info("a.jpg")["attachments"][1]["bytes"], VIDEO.len());
}

#[test]
fn an_edge_of_part_blocks_is_never_left_unturned() {
    let phone = Phone { size: [70, 50], gain_size: [35, 25], orientation: 3, ..Phone::USUAL };
    let (file, folder) = (phone.file(), Folder::new());
    let (result, said) = edit(&file, "--rotate 90");
    assert!(said.contains("--trim") && pixels(&result).pixels == pixels(&file).pixels);
    assert_eq!(embedded(&result).orientation(), Orientation::Rotate270);
    assert_true(&result, phone);

    let (result, _) = edit(&file, "--rotate 90 --trim");
    assert!(pixels(&result).pixels == transformed(&file, Orientation::Rotate90, None));
    assert_true(&result, phone);
    let (result, said) = edit(&file, "--rotate 90 --crop 20x30+20+0");
    assert!(said.contains("24x30+18+0"), "{said}");
    assert_true(&result, phone);

    folder.write("a.jpg", file);
    folder.refuse("edit a.jpg -o b.jpg --auto-orient", 1, "--trim");
    folder.refuse("edit a.jpg -o b.jpg --rotate 90 --crop 50x30+0+0", 1, "--trim");
    folder.write("a.jpg", phone::picture([9, 9], PixelFormat::Rgb, &[]));
    assert!(folder.warn("edit a.jpg -o b.jpg --rotate 180 --trim").contains("too small"));
    assert_eq!(embedded(&folder.read("b.jpg")).orientation(), Orientation::Rotate180);
}

#[track_caller]
fn assert_no_position(file: &[u8], phone: Phone) {
    for part in [&phone.longs(&LATITUDE[4..])[..], b"GPSL", b"34.9N", b"3,8.5E", b"+12.581"] {
        assert!(!contains(file, part), "{}", part.escape_ascii());
    }
}

#[test]
fn the_position_goes_from_every_place_and_the_rest_stays() {
    for big_endian in [false, true] {
        let phone = Phone { big_endian, ..Phone::USUAL };
        let mut more = embedded(&phone.file());
        let extended = phone::xmp("drone:GpsLatitude='12,34.9N' dc:title='Second roll'", "");
        more.xmp.as_mut().unwrap().extended = Some(extended.into());
        let file = more.insert_into(&phone.file()).unwrap();
        gain_map(&file, phone);
        let (result, said) = edit(&file, "--strip gps");
        assert_no_position(&result, phone);
        let after = embedded(&result);
        assert!(said.is_empty() && after.faults.is_empty(), "{said}");
        assert!(contains(&after.xmp.unwrap().extended.unwrap(), b"Second roll"));
        assert_true(&[&result[..result.len() - VIDEO.len()], VIDEO].concat(), phone);
        assert!(result.ends_with(b"mdatfilm") && pixels(&result).pixels == pixels(&file).pixels);
    }

    let (phone, located) = (Phone::USUAL, phone::xmp("e:GPSLatitude='12,34.9N'", ""));
    let nested = phone::picture([8, 8], PixelFormat::Gray, &phone.exif(&[]));
    let mut stray = Embedded::default();
    stray.xmp = Some(Xmp::new(phone::xmp("", "").into()));
    stray.xmp.as_mut().unwrap().extended = Some(located.clone().into());
    let stray = segment(0xE1, &[&stray.to_segments().unwrap()[1].data]);
    let cut_exif = segment(0xE1, &[&phone.exif(&[])[4..120]]);
    for (segments, trailer, told) in [
        (phone.exif(&nested), vec![], ""),
        ([phone.exif(&[]), phone.exif(&[])].concat(), nested.clone(), ""),
        ([&phone::xmp("", ""), &located].map(|it| phone::xmp_segment(it)).concat(), vec![], ""),
        (vec![], [b"maker", &nested[..], located.as_bytes()].concat(), "trailing data"),
        (phone::xmp_segment(&located[..located.len() - 3]), vec![], "damaged XMP"),
        (stray, vec![], "damaged XMP"),
        (cut_exif, vec![], "damaged Exif"),
        (segment(0xEB, &[b"JP exif:GPSLatitude 12,34.9N"]), vec![], "another kind"),
    ] {
        let file = [phone::picture([16, 16], PixelFormat::Rgb, &segments), trailer].concat();
        let (result, said) = edit(&file, "--strip gps");
        assert_no_position(&result, phone);
        assert!(said.contains(told) && said.is_empty() == told.is_empty(), "{told}: {said}");
    }
}

#[test]
fn stripping_all_keeps_the_look() {
    let phone = Phone { orientation: 6, ..Phone::USUAL };
    let mut more = embedded(&phone.file());
    more.icc_profile = Some(vec![7; 70_000]);
    let file = more.insert_into(&phone.file()).unwrap();
    for (options, keeps_video) in [("--strip all", true), ("--strip all,video", false)] {
        let (result, said) = edit(&file, options);
        assert_no_position(&result, phone);
        for gone in [IPTC, b"A comment", b"Pinhole", b"Secret", b"First roll"] {
            assert!(!contains(&result, gone), "{}", gone.escape_ascii());
        }
        let after = embedded(&result);
        assert!(
            after.icc_profile == more.icc_profile && after.orientation() == Orientation::Rotate90
        );
        assert!(
            pixels(&result).pixels == pixels(&file).pixels && contains(&result, b"hdrgm:Version")
        );
        assert!(contains(gain_map(&result, phone), b"GainMapMax"));
        let kept =
            [result.ends_with(b"film"), contains(&result, b"MotionPhoto"), said.contains("video")];
        assert_eq!(kept, [keeps_video; 3]);
    }

    // Without Adobe's segment, a viewer would take these samples for YCbCr.
    let folder = Folder::new();
    let rgb =
        [&folder.convert("in.ppm a.jpg --qfactor 1 --color-transform 0")[..], b"maker"].concat();
    let (result, said) = edit(&rgb, "--strip all");
    assert!(said.contains("trailing data") && result == rgb[..rgb.len() - 5]);
}

#[test]
fn a_stale_index_is_mended_and_a_missing_end_marker_costs_no_video() {
    let (phone, limits) = (Phone::USUAL, Limits::default());
    let mut file = phone.file();
    let offset = find(&file, b"MPF\0") + 4 + 32;
    file[offset] ^= 0x40;
    assert_true(&edit(&file, "--rotate 180").0, phone);

    let whole = phone::picture([32, 16], PixelFormat::Rgb, &[]);
    let (result, _) = edit(&[&whole[..whole.len() - 2], VIDEO].concat(), "--rotate 90");
    let after = Vec::from_iter(Photo::read(&result, &limits).unwrap().attachments());
    assert_eq!(after, [(Attachment::Video, VIDEO)]);
}

#[test]
fn a_batch_goes_past_bad_files_and_overwrites_nothing() {
    let (folder, file) = (Folder::new(), phone::picture([32, 16], PixelFormat::Rgb, &[]));
    let other = phone::picture([16, 48], PixelFormat::Gray, &[]);
    fs::create_dir(folder.0.path().join("x")).unwrap();
    for (name, bytes) in [("a.jpg", &file), ("a-2.jpg", &file), ("x/a.jpg", &other)] {
        folder.write(name, bytes);
    }
    folder.write("cut.jpg", &file[..file.len() - 20]);
    let width = |name| Header::read(&folder.read(name)).unwrap().width;
    let output = folder
        .attempt("tintype edit a.jpg cut.jpg in.ppm x/a.jpg a-2.jpg --out-dir new --rotate 90 -f");
    assert_eq!(output.status.code(), Some(1));
    for named in ["cut.jpg: the data ends", "in.ppm: not a JPEG", "a-3.jpg", "2 of 5"] {
        assert!(contains(&output.stderr, named.as_bytes()), "{output:?}");
    }
    assert_eq!(["new/a.jpg", "new/a-2.jpg", "new/a-3.jpg"].map(width), [16, 16, 48]);
    folder.refuse("edit a.jpg --out-dir new", 1, "--force");
    // An input that lies in the folder is not the place for another's result.
    folder.warn("edit a.jpg x/a.jpg --out-dir x --force --optimize");
    assert_eq!(["x/a.jpg", "x/a-2.jpg"].map(width), [16, 32]);

    folder.run("tintype edit a.jpg ./a.jpg --in-place --rotate 90");
    assert_eq!(width("a.jpg"), 16);
    folder.refuse("edit cut.jpg --in-place --strip gps", 1, "--salvage");
    assert_eq!(folder.read("cut.jpg"), file[..file.len() - 20]);
    folder.refuse("edit a.jpg a-2.jpg -o b.jpg", 2, "--out-dir");
    folder.refuse("edit a.jpg -o b.png", 2, "convert");
    folder.refuse("edit a.jpg -o b.jpg --rotate 45", 2, "90, 180 and 270");
    folder.refuse("edit a.jpg -o b.jpg --crop 99x9+0+0", 1, "does not fit");
}

#[test]
#[cfg(unix)]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let [real, link, dangling] = ["a.jpg", "link.jpg", "b.jpg"].map(|it| folder.0.path().join(it));
    folder.write("a.jpg", phone::picture([32, 16], PixelFormat::Rgb, &[]));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o604)).unwrap();
    symlink("a.jpg", &link).and(symlink("c.jpg", &dangling)).unwrap();
    folder.run("tintype edit link.jpg a.jpg --in-place --rotate 90");
    assert!(link.is_symlink() && folder.info("a.jpg")["width"] == 16);
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o604);
    folder.run("tintype edit a.jpg -o b.jpg --force");
    assert!(dangling.is_symlink() && folder.read("c.jpg") == folder.read("a.jpg"));
}

#[test]
fn a_camera_file_needs_no_jfif_segment() {
    let (folder, file) = (Folder::new(), Phone::USUAL.file());
    folder.write("a.jpg", &file);
    folder.run("tintype info --check a.jpg");
    assert_eq!(folder.info("a.jpg")["standard"], "Exif");
    folder.write("a.jpg", &file[..find(&file, b"MPF\0") + 700]);
    folder.refuse("info --check a.jpg", 1, "EOI");
}
