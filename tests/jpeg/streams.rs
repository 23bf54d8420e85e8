//! Row by row, over `Read` and `Write`.

use std::io::{self, ErrorKind, Read};

use tintype::jpeg::{
    self, DecodeOptions, EncodeOptions, Error, PixelFormat, Process, Reader, Warning, Writer,
};

use crate::{HEIGHT, WIDTH, options, picture, sample_file};

/// Gives a few bytes at a time, and is interrupted before each piece.
struct Trickle<'a> {
    rest: &'a [u8],
    piece: usize,
    interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            Err(ErrorKind::Interrupted.into())
        } else {
            self.rest.read(&mut buffer[..self.piece])
        }
    }
}

pub fn read_in_pieces(file: &[u8], piece: usize) -> (Vec<u8>, Vec<Warning>) {
    let mut reader =
        Reader::new(Trickle { rest: file, piece, interrupted: false }, &DecodeOptions::default())
            .unwrap();
    // The odd offset leaves wide samples unaligned.
    let (mut pixels, mut buffer) = (Vec::new(), vec![0; 1 + reader.info().row_bytes()]);
    while reader.read_row(&mut buffer[1..]).unwrap() {
        pixels.extend(&buffer[1..]);
    }
    (pixels, reader.warnings().to_vec())
}

const CODINGS: [fn(&mut EncodeOptions); 6] = [
    |_| {},
    |it| it.restart_interval = 1,
    |it| it.process = Process::Progressive,
    |it| it.process = Process::Lossless,
    |it| it.arithmetic = true,
    |it| (it.arithmetic, it.process) = (true, Process::Progressive),
];

#[test]
fn rows_are_those_of_the_whole_image() {
    let wide: Vec<u8> = picture(WIDTH, HEIGHT, 1)
        .into_iter()
        .flat_map(|sample| (16 * u16::from(sample)).to_ne_bytes())
        .collect();
    let twelve_bits =
        options(|it| it.precision = 12).encode(&wide, WIDTH, HEIGHT, PixelFormat::Gray).unwrap();
    for file in CODINGS.map(sample_file).into_iter().chain([twelve_bits]) {
        for file in [&file[..], &file[..file.len() - 100]] {
            let whole = jpeg::decode(file).unwrap();
            for piece in [1, 7, 4096] {
                assert!(
                    read_in_pieces(file, piece) == (whole.pixels.clone(), whole.warnings.clone())
                );
            }
        }
    }
}

fn writer(options: &EncodeOptions) -> Writer<Vec<u8>> {
    Writer::new(Vec::new(), WIDTH, HEIGHT, PixelFormat::Rgb, options).unwrap()
}

fn write_rows(mut writer: Writer<Vec<u8>>) -> Vec<u8> {
    picture(WIDTH, HEIGHT, 3)
        .chunks(3 * WIDTH as usize)
        .for_each(|row| writer.write_row(row).unwrap());
    writer.finish().unwrap()
}

#[test]
fn rows_give_the_file_of_the_whole_image() {
    for coding in CODINGS {
        assert_eq!(write_rows(writer(&options(coding))), sample_file(coding));
    }
}

#[test]
fn metadata_comes_back_when_asked_for() {
    let mut writer = writer(&EncodeOptions::default());
    writer.write_metadata(0xE1, &[7; 65533]).unwrap();
    writer.write_metadata(0xFE, b"").unwrap();
    let file = write_rows(writer);
    assert_eq!(jpeg::decode(&file).unwrap().metadata, []);
    let mut keeping = DecodeOptions::default();
    keeping.keep_metadata = true;
    let kept: Vec<_> = keeping
        .decode(&file)
        .unwrap()
        .metadata
        .into_iter()
        .map(|it| (it.marker, it.data.len()))
        .collect();
    assert_eq!(kept, [(0xE0, 14), (0xE1, 65533), (0xFE, 0)]);
}

fn cause(error: io::Error) -> Error {
    error.downcast().unwrap()
}

#[test]
fn the_wrong_amount_of_rows_is_refused() {
    let (row, height) = ([0; 3 * WIDTH as usize], HEIGHT);
    let mut short = writer(&EncodeOptions::default());
    assert_eq!(
        cause(short.write_row(&row[1..]).unwrap_err()),
        Error::BufferSize { actual: 248, needed: 249 }
    );
    short.write_row(&row).unwrap();
    assert!(matches!(
        cause(short.write_metadata(0xFE, b"late").unwrap_err()),
        Error::Setting { value: 1, .. }
    ));
    assert_eq!(cause(short.finish().unwrap_err()), Error::RowCount { given: 1, height });
    let mut long = writer(&EncodeOptions::default());
    (0..HEIGHT).for_each(|_| long.write_row(&row).unwrap());
    assert_eq!(cause(long.write_row(&row).unwrap_err()), Error::RowCount { given: 62, height });
}

#[test]
fn a_full_sink_is_reported() {
    let mut room = [0; 100];
    let mut writer =
        Writer::new(&mut room[..], 8, 1, PixelFormat::Gray, &EncodeOptions::default()).unwrap();
    assert_eq!(writer.write_row(&[0; 8]).unwrap_err().kind(), ErrorKind::WriteZero);
}
