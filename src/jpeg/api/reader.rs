//! Decoding in one call, and row by row from any reader.

use std::io::{self, Read};

use super::decoding::Decoding;
use super::{DecodeOptions, Info, check_memory};
use crate::buffer;
use crate::jpeg::{Error, Metadata, Warning};

const BUFFER_BYTES: usize = 1 << 15;

/// A decoded image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Its size and format.
    pub info: Info,
    /// The rows from the top, each of [`Info::row_bytes`] bytes.
    pub pixels: Vec<u8>,
    /// Its first hundred warnings, and then the first of each other kind. A file that is cut short
    /// decodes as far as it goes, and warns.
    pub warnings: Vec<Warning>,
    /// Empty without [`DecodeOptions::keep_metadata`].
    pub metadata: Vec<Metadata>,
}

/// Decodes `file` with the default options.
///
/// ```
/// # use tintype::jpeg::{self, PixelFormat};
/// # let file = jpeg::encode(&[0; 64 * 48 * 3], 64, 48, PixelFormat::Rgb, 75)?;
/// let image = jpeg::decode(&file)?;
/// assert_eq!(image.pixels.len(), image.info.row_bytes() * image.info.height as usize);
/// # Ok::<(), jpeg::Error>(())
/// ```
pub fn decode(file: &[u8]) -> Result<Image, Error> {
    DecodeOptions::default().decode(file)
}

impl DecodeOptions {
    /// Decodes `file`.
    pub fn decode(&self, mut file: &[u8]) -> Result<Image, Error> {
        let (mut decoding, input) = (Decoding::new(self)?, &mut file);
        decoding.complete(input, Decoding::read_header)?;
        let info = decoding.output_options().and_then(|options| decoding.start(options))?;
        let own = info.row_bytes() as u64 * u64::from(info.height);
        check_memory(&self.limits, own + decoding.decoder.stored_bytes())?;
        let mut pixels = buffer::zeroed(own as usize)?;
        for row in pixels.chunks_exact_mut(info.row_bytes()) {
            decoding.complete(input, |decoding, input| decoding.read_row(input, row))?;
        }
        decoding.complete(input, Decoding::finish)?;
        Ok(Image { info, pixels, warnings: decoding.warnings, metadata: decoding.metadata })
    }
}

/// Decodes row by row. It does its own buffering.
///
/// An [`io::Error`] that is not the source's own wraps an [`Error`].
///
/// ```
/// use tintype::jpeg::{self, DecodeOptions, PixelFormat, Reader};
///
/// # let file = jpeg::encode(&[7; 64 * 48], 64, 48, PixelFormat::Gray, 100)?;
/// let mut reader = Reader::new(file.as_slice(), &DecodeOptions::default())?;
/// let mut row = vec![0; reader.info().row_bytes()];
/// while reader.read_row(&mut row)? {
///     assert_eq!(row, [7; 64]);
/// }
/// assert!(reader.warnings().is_empty());
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R> {
    source: Source<R>,
    info: Info,
    rows_left: u32,
}

struct Source<R> {
    reader: R,
    decoding: Decoding,
    buffer: Vec<u8>,
    unread: std::ops::Range<usize>,
}

impl<R: Read> Source<R> {
    fn complete(
        &mut self,
        mut step: impl FnMut(&mut Decoding, &mut &[u8]) -> Result<Option<()>, Error>,
    ) -> io::Result<()> {
        loop {
            let mut input = &self.buffer[self.unread.clone()];
            let result = step(&mut self.decoding, &mut input);
            self.unread.start = self.unread.end - input.len();
            if result?.is_some() {
                return Ok(());
            }
            self.unread = match self.reader.read(&mut self.buffer) {
                Ok(0) => 0..self.decoding.at_end()?.read(&mut self.buffer)?,
                Ok(count) => 0..count.min(self.buffer.len()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0..0,
                Err(error) => return Err(error),
            };
        }
    }
}

impl<R: Read> Reader<R> {
    /// Reads the header.
    pub fn new(source: R, options: &DecodeOptions) -> io::Result<Self> {
        let buffer = buffer::zeroed(BUFFER_BYTES).map_err(Error::from)?;
        let mut source =
            Source { reader: source, decoding: Decoding::new(options)?, buffer, unread: 0..0 };
        source.complete(Decoding::read_header)?;
        let info =
            source.decoding.output_options().and_then(|options| source.decoding.start(options))?;
        Ok(Self { source, info, rows_left: info.height })
    }

    /// The image's size and format.
    pub fn info(&self) -> Info {
        self.info
    }

    /// Writes the next row to the start of `row`. After the last, reads to the end of the image
    /// and gives false. A call that the source's error ended may be repeated.
    pub fn read_row(&mut self, row: &mut [u8]) -> io::Result<bool> {
        if self.rows_left == 0 {
            return self.source.complete(Decoding::finish).map(|()| false);
        }
        let (actual, needed) = (row.len(), self.info.row_bytes());
        let row = row.get_mut(..needed).ok_or(Error::BufferSize { actual, needed })?;
        self.source.complete(|decoding, input| decoding.read_row(input, row))?;
        self.rows_left -= 1;
        Ok(true)
    }

    /// The warnings so far, as in [`Image::warnings`].
    pub fn warnings(&self) -> &[Warning] {
        &self.source.decoding.warnings
    }

    /// The segments so far, with [`DecodeOptions::keep_metadata`].
    pub fn metadata(&self) -> &[Metadata] {
        &self.source.decoding.metadata
    }
}
