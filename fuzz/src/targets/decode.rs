//! Any bytes decode as JPEG or fail cleanly, with any options, and with the same result however
//! they are split, and on any number of threads.

use std::io::{self, Read};

use tintype::jpeg::{DecodeOptions, Error, Image, Reader};

use super::choices::{Choices, FORMATS, small_limits};

pub fn options(choices: &mut Choices) -> DecodeOptions {
    let mut options = DecodeOptions::default();
    let [plain, keep_metadata, little_metadata, ..] = choices.flags();
    (options.smooth_upsampling, options.keep_metadata) = (!plain, keep_metadata);
    options.format = choices.maybe(&FORMATS);
    options.eighths = 1 + choices.byte().wrapping_add(7) % 16;
    options.limits = small_limits();
    if little_metadata {
        options.limits.max_metadata = 100;
    }
    options
}

struct Trickle<'a, Lengths>(&'a [u8], Lengths);

impl<Lengths: Iterator<Item = usize>> Read for Trickle<'_, Lengths> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.next().unwrap().min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

fn compare_rows(
    source: impl Read,
    options: &DecodeOptions,
    whole: Option<&Image>,
) -> io::Result<()> {
    let mut reader = Reader::new(source, options)?;
    let (mut row, mut pixels) = (vec![0; reader.info().row_bytes()], Vec::new());
    while reader.read_row(&mut row)? {
        pixels.extend_from_slice(&row);
    }
    let whole = whole.expect("the file decodes only in pieces");
    assert_eq!((reader.info(), reader.warnings()), (whole.info, &whole.warnings[..]));
    assert_eq!(reader.metadata(), whole.metadata);
    assert!(pixels == whole.pixels, "the pixels depend on the splitting");
    Ok(())
}

pub fn run(input: &[u8]) {
    let (mut choices, file) = Choices::split(input);
    let options = options(&mut choices);
    let whole = options.decode(file);
    // Only the call that allocates the image counts it.
    if matches!(whole, Err(Error::MemoryLimit { .. })) {
        return;
    }
    let mut threaded = options.clone();
    threaded.limits.max_threads = 2 + input.len() as u32 % 3;
    let result = |image: Image| (image.pixels, image.warnings);
    assert!(threaded.decode(file).map(result) == whole.clone().map(result), "threads differ");
    let options = if input.len().is_multiple_of(2) { threaded } else { options };
    let split = compare_rows(Trickle(file, choices.pieces()), &options, whole.as_ref().ok());
    assert_eq!(split.err().map(|error| error.downcast::<Error>().unwrap()), whole.err());
}
