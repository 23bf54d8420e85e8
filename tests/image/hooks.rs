//! What `register` does. It lasts as long as the process, so one test has it all.

use std::error::Error;
use std::io::Cursor;

use image::{ImageError, ImageFormat, ImageReader};
use tintype::image::{JpegEncoder, JxrEncoder, register};
use tintype::jpeg;

use crate::{HEIGHT, WIDTH, picture};

#[test]
fn image_finds_our_decoders_by_extension_and_by_content() {
    let [mut jpeg_file, mut jxr_file, mut bare_file] = [const { Vec::new() }; 3];
    let mut encoder = JpegEncoder::new(&mut jpeg_file);
    // `image`'s own decoder cannot read this coding.
    encoder.options.arithmetic = true;
    picture().write_with_encoder(encoder).unwrap();
    picture().write_with_encoder(JxrEncoder::new(&mut jxr_file)).unwrap();
    let mut encoder = JxrEncoder::new(&mut bare_file);
    encoder.options.bare = true;
    picture().write_with_encoder(encoder).unwrap();
    let cases = [
        (&jpeg_file, "jpg JPEG jpe jfif", jpeg::decode(&jpeg_file).unwrap().pixels),
        (&jxr_file, "jxr wdp HDP", picture().into_bytes()),
        (&bare_file, "jxr", picture().into_bytes()),
    ];
    for (file, ..) in &cases {
        assert!(matches!(image::load_from_memory(file), Err(ImageError::Unsupported(_))));
    }

    assert!(register() && register());
    let folder = tempfile::tempdir().unwrap();
    for (file, extensions, pixels) in &cases {
        assert!(image::load_from_memory(file).unwrap().as_bytes() == pixels);
        for path in extensions.split(' ').map(|it| folder.path().join("a").with_extension(it)) {
            std::fs::write(&path, file).unwrap();
            assert!(image::open(&path).unwrap().as_bytes() == pixels, "{path:?}");
            assert_eq!(image::image_dimensions(&path).unwrap(), (WIDTH, HEIGHT));
        }
        let misnamed = folder.path().join("a.png");
        std::fs::write(&misnamed, file).unwrap();
        let reader = ImageReader::open(misnamed).unwrap().with_guessed_format().unwrap();
        assert!(reader.decode().unwrap().as_bytes() == pixels);
    }
    let reader = ImageReader::new(Cursor::new(&jpeg_file)).with_guessed_format().unwrap();
    assert_eq!(reader.format(), Some(ImageFormat::Jpeg));

    let Err(ImageError::Decoding(error)) = image::load_from_memory(&jpeg_file[..30]) else {
        panic!("a header that is cut short must be refused");
    };
    assert_eq!(error.source().unwrap().downcast_ref(), Some(&jpeg::Error::Truncated));
}
