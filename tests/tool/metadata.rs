//! What `convert` carries beside the pixels, and what it names.

use tintype::Limits;
use tintype::jpeg::metadata::{Embedded, Xmp};
use tintype::jpeg::{self, EncodeOptions, Header, PixelFormat, Process};

use super::edit::gain_map;
use super::phone::{self, IPTC, Phone, VIDEO, segment};
use super::*;

fn embedded(file: &[u8]) -> Embedded {
    Embedded::read(file, &Limits::default()).unwrap()
}

#[test]
fn jpeg_to_jpeg_keeps_the_coefficients_unless_asked_and_all_else_anyway() {
    let (folder, phone) = (Folder::new(), Phone::USUAL);
    let file = phone.file();
    folder.write("a.jpg", &file);
    for (options, keeps) in [
        ("", true),
        ("--optimize --picky", true),
        ("--progressive --resync 2", true),
        ("--baseline", true),
        ("--quality 60", false),
        ("--hsamples 1,1,1", false),
        ("--qfactor 1 --color-transform 0", false),
    ] {
        let result = folder.convert(&format!("a.jpg b.jpg {options}"));
        let [old, new] = [&file, &result].map(|it| jpeg::decode(it).unwrap());
        assert_eq!(old.pixels == new.pixels, keeps, "{options}");
        assert_near(&old.pixels, &new.pixels, 12);
        assert_eq!(new.info.process == Process::Progressive, options.contains("progressive"));
        assert_eq!(embedded(&result), embedded(&file));
        assert!(gain_map(&result, phone) == gain_map(&file, phone));
        assert!(result.ends_with(VIDEO) && contains(&result, b"A comment"));
    }

    let mut settings = EncodeOptions::default();
    settings.process = Process::Lossless;
    let lossless = settings.encode(&picture(1), WIDTH as u32, HEIGHT as u32, PixelFormat::Gray);
    folder.write("a.jpg", lossless.unwrap());
    assert_eq!(folder.convert("a.jpg b.jpg"), folder.read("a.jpg"));
    assert!(folder.warn("convert -f a.jpg b.jpg --progressive").contains("with some loss"));

    let whole = folder.convert("in.ppm a.jpg --quality 93");
    let short = Header::read(&folder.convert("a.jpg b.jpg --rows 16")).unwrap();
    assert_eq!((short.height, short.quality()), (16, Some(93)));
    folder.write("a.jpg", &whole[..whole.len() - 20]);
    folder.refuse("convert a.jpg c.jpg", 1, "--salvage");
    folder.warn("convert a.jpg c.jpg --salvage");
    assert_eq!(Header::read(&folder.read("c.jpg")).unwrap().quality(), Some(93));
}

#[test]
fn xmp_iptc_and_comments_pass_through_every_format() {
    let (folder, phone) = (Folder::new(), Phone { orientation: 6, ..Phone::USUAL });
    let (mut long, filler) = (embedded(&phone.file()), "Second roll ".repeat(9000));
    let extended = phone::xmp(&format!("n:title='{filler}'"), "").replace("x:xmptk", "xmlns:n");
    long.xmp.as_mut().unwrap().extended = Some(extended.into());
    folder.write("a.jpg", long.insert_into(&phone.file()).unwrap());
    for format in ["png", "tif", "jxr"] {
        let said = folder.warn(&format!("convert a.jpg b.{format}"));
        assert!(said.contains("gain map") && said.contains("video"), "{said}");
        assert_eq!(said.contains("thumbnail"), format != "png");
        folder.warn(&format!("convert -f b.{format} c.{format}"));
        let back = folder.convert(&format!("c.{format} d.jpg"));
        let Embedded { xmp: Some(Xmp { extended: Some(xmp), .. }), photoshop, faults, .. } =
            embedded(&back)
        else {
            panic!("{format}: the XMP is gone");
        };
        let xmp = String::from_utf8(xmp).unwrap();
        assert!(["First roll", &filler, "xmlns:n="].iter().all(|it| xmp.contains(it)));
        assert!(
            !["Container:", "hdrgm", "MotionPhoto", "HasExtended"]
                .iter()
                .any(|it| xmp.contains(it))
        );
        let orientation = embedded(&back).orientation().to_exif();
        assert!(xmp.contains(&format!("Orientation='{orientation}'")), "{format}");
        assert_eq!(photoshop.unwrap().iptc(), Some(IPTC));
        assert!(
            faults.is_empty() && contains(&back, b"A comment") && contains(&back, b"Pinhole\0")
        );
    }
    let said = folder.warn("convert a.jpg b.ppm");
    assert!(["Exif", "XMP", "IPTC", "comments", "gain map"].iter().all(|it| said.contains(it)));
    let odd = [segment(0xE5, &[b"Maker\0"]), segment(0xFE, &[b"\x01\0\x02"])].concat();
    folder.write("a.jpg", phone::picture([8, 8], PixelFormat::Gray, &odd));
    let said = folder.warn("convert -f a.jpg b.png");
    assert!(said.contains("APP5 segment \"Maker\"") && said.contains("not text"), "{said}");
}

#[test]
fn text_chunks_are_read_in_all_their_forms() {
    let (folder, exif) = (Folder::new(), Phone { orientation: 8, ..Phone::USUAL }.exif(&[]));
    let raw = |bytes: &[u8]| {
        let digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("\nprofile\n{:8}\n{digits}\n", bytes.len())
    };
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.add_ztxt_chunk("Raw profile type exif".into(), raw(&exif[4..])).unwrap();
    encoder.add_text_chunk("Raw profile type iptc".into(), raw(IPTC)).unwrap();
    encoder.add_text_chunk("Raw profile type xmp".into(), "\nxmp\n9\n3c".into()).unwrap();
    encoder.add_text_chunk("Author".into(), "Zoë".into()).unwrap();
    encoder.add_itxt_chunk("Comment".into(), "朝".repeat(30_000)).unwrap();
    encoder.write_header().unwrap().write_image_data(&[9]).unwrap();
    folder.write("a.png", file);

    assert!(folder.warn("convert a.png b.jpg").contains("damaged \"xmp\""));
    let result = folder.read("b.jpg");
    assert_eq!(embedded(&result).orientation().to_exif(), 8);
    assert_eq!(embedded(&result).photoshop.unwrap().iptc(), Some(IPTC));
    assert!(contains(&result, "Author: Zoë".as_bytes()) && result.len() > 90_000);
    folder.warn("convert a.png b.png");
    assert!(contains(&folder.read("b.png"), "iTXtAuthor\0\0\0\0\0Zoë".as_bytes()));
    folder.refuse("convert a.png c.jpg --max-metadata 9999", 1, "--max-metadata");
}
