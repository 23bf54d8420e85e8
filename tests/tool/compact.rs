//! `--compact` and `--max-bytes`.

use tintype::jpeg::{EncodeOptions, Header, PixelFormat, Process, Subsampling};

use super::*;

#[test]
fn compact_is_the_librarys() {
    let (folder, mut options) = (Folder::new(), EncodeOptions::default());
    (options.compact, options.quality) = (true, 85);
    let expected = options.encode(&picture(3), WIDTH as u32, HEIGHT as u32, PixelFormat::Rgb);
    assert_eq!(folder.convert("in.ppm a.jpg --compact --quality 85"), expected.unwrap());

    let file =
        folder.convert("in.ppm a.jpg --compact --baseline --hsamples 2,1,1 --vsamples 1,1,1");
    let header = Header::read(&file).unwrap();
    assert_eq!(header.subsampling(), Some(Subsampling::Yuv422));
    assert_eq!(header.process, Process::Sequential);
    folder.refuse("convert in.ppm a.png --compact", 2, "--compact needs JPEG");
}

#[test]
fn a_jpeg_keeps_its_pixels_unless_a_quality_is_given() {
    let folder = Folder::new();
    let usual = folder.convert("in.ppm a.jpg");
    assert!(folder.convert("a.jpg b.jpg --compact").len() < usual.len());
    assert_eq!(folder.samples("b.jpg"), folder.samples("a.jpg"));
}

#[test]
fn max_bytes_takes_the_best_quality_that_fits() {
    let folder = Folder::new();
    for flag in ["", "--compact"] {
        let at = |quality| folder.convert(&format!("in.ppm a.jpg {flag} --quality {quality}"));
        let limit = at(95).len();
        let best = (95..=100).map(at).rfind(|file| file.len() <= limit).unwrap();
        assert_eq!(folder.convert(&format!("in.ppm a.jpg {flag} --max-bytes {limit}")), best);
        assert_eq!(
            folder.convert(&format!("in.ppm a.jpg {flag} --max-bytes 99999 --quality 60")),
            at(60)
        );
        let too_few = format!("convert in.ppm b.jpg {flag} --max-bytes 100");
        folder.refuse(&too_few, 1, "no quality fits in 100 bytes");
    }
}
