//! Encoding in one call, and row by row to any writer.

use std::io::{self, Write};

use super::{EncodeOptions, within};
use crate::buffer;
use crate::jpeg::encode::Encoder;
use crate::jpeg::{Error, Metadata, PixelFormat};

/// Encodes `pixels`, rows from the top without padding, at a `quality` from 1 to 100.
///
/// ```
/// use tintype::jpeg::{self, PixelFormat};
///
/// let file = jpeg::encode(&[200; 64 * 48 * 3], 64, 48, PixelFormat::Rgb, 90)?;
/// assert!(file.starts_with(&[0xFF, 0xD8]));
/// # Ok::<(), jpeg::Error>(())
/// ```
pub fn encode(
    pixels: &[u8],
    width: u32,
    height: u32,
    format: PixelFormat,
    quality: u8,
) -> Result<Vec<u8>, Error> {
    EncodeOptions { quality, ..EncodeOptions::default() }.encode(pixels, width, height, format)
}

impl EncodeOptions {
    /// Encodes `pixels`, rows from the top without padding.
    pub fn encode(
        &self,
        pixels: &[u8],
        width: u32,
        height: u32,
        format: PixelFormat,
    ) -> Result<Vec<u8>, Error> {
        let mut encoder = self.start(width, height, format)?;
        let (actual, needed) = (pixels.len(), encoder.row_bytes().saturating_mul(height as usize));
        if actual != needed {
            return Err(Error::BufferSize { actual, needed });
        }
        pixels.chunks_exact(encoder.row_bytes()).try_for_each(|row| encoder.write_bytes(row))?;
        encoder.finish()?;
        Ok(buffer::copy(encoder.out.pending())?)
    }
}

/// Encodes row by row. It writes a row of MCUs at a time, so the sink needs no buffering.
///
/// An [`io::Error`] that is not the sink's own wraps an [`Error`].
///
/// ```
/// use tintype::jpeg::{EncodeOptions, PixelFormat, Writer};
///
/// let mut writer = Writer::new(Vec::new(), 256, 16, PixelFormat::Gray, &EncodeOptions::default())?;
/// writer.write_metadata(0xFE, b"a ramp")?;
/// let ramp: Vec<u8> = (0..=255).collect();
/// for _ in 0..16 {
///     writer.write_row(&ramp)?;
/// }
/// let file = writer.finish()?;
/// assert!(file.ends_with(&[0xFF, 0xD9]));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W> {
    sink: W,
    encoder: Encoder,
    rows: u32,
}

impl<W: Write> Writer<W> {
    /// Starts an image.
    pub fn new(
        sink: W,
        width: u32,
        height: u32,
        format: PixelFormat,
        options: &EncodeOptions,
    ) -> io::Result<Self> {
        Ok(Self { sink, encoder: options.start(width, height, format)?, rows: 0 })
    }

    /// Before the first row, adds a segment of up to 65533 bytes. `marker` is 0xE0 to 0xEF for APP0
    /// to APP15, or 0xFE for a comment.
    pub fn write_metadata(&mut self, marker: u8, data: &[u8]) -> io::Result<()> {
        within("the number of rows before metadata", self.rows, 0..=0)?;
        Metadata::check(marker, data)?;
        self.encoder.out.segment(marker, &[data]);
        self.drain()
    }

    /// Takes the next row of pixels.
    pub fn write_row(&mut self, row: &[u8]) -> io::Result<()> {
        let (actual, needed, height) =
            (row.len(), self.encoder.row_bytes(), self.encoder.plan.frame.height);
        if actual != needed {
            return Err(Error::BufferSize { actual, needed }.into());
        }
        if self.rows == height {
            return Err(Error::RowCount { given: u64::from(height) + 1, height }.into());
        }
        self.encoder.write_bytes(row)?;
        self.rows += 1;
        self.drain()
    }

    /// After the last row, writes the rest of the file, flushes the sink and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        let height = self.encoder.plan.frame.height;
        if self.rows < height {
            return Err(Error::RowCount { given: self.rows.into(), height }.into());
        }
        while self.encoder.next_replay().is_some() {
            self.encoder.replay()?;
            self.drain()?;
        }
        self.sink.flush()?;
        Ok(self.sink)
    }

    fn drain(&mut self) -> io::Result<()> {
        let out = &mut self.encoder.out;
        out.status().map_err(Error::from)?;
        self.sink.write_all(out.pending())?;
        out.consume(out.pending().len());
        Ok(())
    }
}
