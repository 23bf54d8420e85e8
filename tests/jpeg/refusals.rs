//! Bad files and bad settings get an error that names the cause.

use tintype::jpeg::{
    self, ColorSpace, DecodeOptions, EncodeOptions, Error, HuffmanTable, PixelFormat,
};

use crate::{HEIGHT, WIDTH, find_marker, options, picture, sample_file};

#[test]
fn bad_files() {
    let file = sample_file(|_| {});
    let changed = |marker, offset: usize, value| {
        let mut file = file.clone();
        let at = find_marker(&file, marker) + offset;
        file[at] = value;
        jpeg::decode(&file).unwrap_err()
    };
    assert_eq!(jpeg::decode(b""), Err(Error::Truncated));
    assert_eq!(jpeg::decode(&file[..200]), Err(Error::Truncated));
    assert_eq!(jpeg::decode(&[0xFF, 0xD8, 0xFF, 0xD9]), Err(Error::NoImage));
    assert_eq!(
        jpeg::decode(b"\x89PNG").unwrap_err().to_string(),
        "not a JPEG file: it starts with 0x89 0x50"
    );
    assert_eq!(changed(0xC0, 1, 0xC5), Error::UnsupportedProcess(0xC5));
    assert_eq!(changed(0xC0, 4, 9), Error::Precision(9));
    assert_eq!(changed(0xC0, 6, 0), Error::EmptyImage { width: WIDTH, height: 0, components: 3 });
    assert_eq!(changed(0xC0, 11, 0x52), Error::SamplingFactors(5, 2));
    assert_eq!(changed(0xC0, 11, 0x44), Error::McuSize(18));
    assert_eq!(changed(0xC0, 12, 3), Error::MissingQuantTable(3));
    assert_eq!(changed(0xDB, 4, 7), Error::QuantTableNumber(7));
    assert_eq!(changed(0xDA, 5, 9), Error::ComponentId(9));
    assert_eq!(changed(0xDA, 6, 0x20), Error::MissingHuffmanTable(2));
}

#[test]
fn bad_decoding_options() {
    let (file, mut decoding) = (sample_file(|_| {}), DecodeOptions::default());
    decoding.format = Some(PixelFormat::Cmyk);
    assert_eq!(
        decoding.decode(&file),
        Err(Error::Conversion { space: ColorSpace::YCbCr, format: PixelFormat::Cmyk })
    );
    decoding.eighths = 17;
    assert_eq!(
        decoding.decode(&file).unwrap_err().to_string(),
        "the scale in eighths is 17, but must be from 1 to 16"
    );
}

fn refusal(change: impl FnOnce(&mut EncodeOptions)) -> Error {
    options(change).encode(&picture(WIDTH, HEIGHT, 3), WIDTH, HEIGHT, PixelFormat::Rgb).unwrap_err()
}

#[test]
fn bad_encoding_options() {
    assert_eq!(
        refusal(|it| it.quality = 0).to_string(),
        "the quality is 0, but must be from 1 to 100"
    );
    assert!(matches!(
        refusal(|it| it.quant_tables[1] = Some([0; 64])),
        Error::Setting { value: 0, .. }
    ));
    assert_eq!(refusal(|it| it.precision = 10), Error::Precision(10));
    assert_eq!(
        refusal(|it| it.sampling = [[3, 1], [2, 1], [1, 1], [1, 1]]),
        Error::FractionalSampling(2, 1)
    );
    assert_eq!(
        jpeg::encode(&[0; 5], 2, 3, PixelFormat::Gray, 75),
        Err(Error::BufferSize { actual: 5, needed: 6 })
    );
    assert_eq!(
        jpeg::encode(&[], 65501, 1, PixelFormat::Gray, 75),
        Err(Error::TooLarge { width: 65501, height: 1 })
    );
}

#[test]
fn own_huffman_tables_are_used_and_checked() {
    let counts = |length: usize, count| {
        std::array::from_fn(|index| if index + 1 == length { count } else { 0 })
    };
    let flat =
        HuffmanTable::new(counts(4, 12), &std::array::from_fn::<u8, 12, _>(|size| size as u8))
            .unwrap();
    let file = sample_file(|it| it.dc_tables[0] = Some(flat));
    assert_eq!(file[find_marker(&file, 0xC4) + 5..][..16], counts(4, 12));
    assert_eq!(jpeg::decode(&file), jpeg::decode(&sample_file(|_| {})));

    assert_eq!(HuffmanTable::new(counts(2, 4), &[0, 1, 2, 3]), Err(Error::HuffmanCounts(2)));
    let only_the_end = HuffmanTable::new(counts(1, 1), &[0]).unwrap();
    assert!(matches!(
        refusal(|it| it.ac_tables[0] = Some(only_the_end)),
        Error::MissingHuffmanCode(_)
    ));
}
