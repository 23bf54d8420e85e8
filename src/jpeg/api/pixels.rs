//! Pixels in the caller's memory.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use crate::jpeg::{Error, PixelFormat};

/// A buffer of pixels and its layout. `B` is anything that gives bytes, such as `&[u8]` to read
/// from, or `&mut [u8]` or `Vec<u8>` to write to.
///
/// Rows go from the top without padding unless a method says otherwise. Bytes between rows are
/// left alone. The call that uses the buffer checks that it is long enough.
///
/// ```
/// use tintype::jpeg::{self, Decoder, PixelFormat, Pixels};
///
/// # let file = jpeg::encode(&[9; 30 * 20], 30, 20, PixelFormat::Gray, 100)?;
/// // A Windows bitmap: blue first, rows padded to four bytes, and the bottom row first.
/// let mut bitmap = vec![0; 92 * 20];
/// let mut pixels = Pixels::new(&mut bitmap, 30, 20, PixelFormat::Bgr).with_stride(92).bottom_up();
/// Decoder::default().decode_into(&file, &mut pixels)?;
/// assert_eq!(bitmap[88..93], [9, 9, 0, 0, 9]);
/// # Ok::<(), jpeg::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Pixels<B> {
    pub(super) bytes: B,
    pub(super) shape: Shape,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) format: PixelFormat,
    pub(super) wide: bool,
    stride: Option<usize>,
    bottom_up: bool,
}

impl<B> Pixels<B> {
    /// Pixels with one byte for each sample.
    pub fn new(bytes: B, width: u32, height: u32, format: PixelFormat) -> Self {
        let shape = Shape { width, height, format, wide: false, stride: None, bottom_up: false };
        Self { bytes, shape }
    }

    /// Each row starts `bytes` after the one before it in memory.
    #[must_use]
    pub fn with_stride(mut self, bytes: usize) -> Self {
        self.shape.stride = Some(bytes);
        self
    }

    /// The buffer starts with the bottom row.
    #[must_use]
    pub fn bottom_up(mut self) -> Self {
        self.shape.bottom_up = true;
        self
    }

    /// Each sample takes two bytes, in the machine's order, as those of 9 to 16 bits must.
    #[must_use]
    pub fn wide(mut self) -> Self {
        self.shape.wide = true;
        self
    }

    /// Gives the buffer back.
    pub fn into_inner(self) -> B {
        self.bytes
    }

    pub(super) fn borrow(&self) -> Pixels<&[u8]>
    where
        B: AsRef<[u8]>,
    {
        Pixels { bytes: self.bytes.as_ref(), shape: self.shape }
    }

    pub(super) fn borrow_mut(&mut self) -> Pixels<&mut [u8]>
    where
        B: AsMut<[u8]>,
    {
        Pixels { bytes: self.bytes.as_mut(), shape: self.shape }
    }
}

impl<'a> Pixels<&'a [u8]> {
    /// [Wide](Self::wide) pixels to read from. A stride is still in bytes.
    pub fn from_words(words: &'a [u16], width: u32, height: u32, format: PixelFormat) -> Self {
        Self::new(cast_slice(words), width, height, format).wide()
    }
}

impl<'a> Pixels<&'a mut [u8]> {
    /// [Wide](Self::wide) pixels to write to. A stride is still in bytes.
    ///
    /// ```
    /// use tintype::jpeg::{Decoder, Encoder, PixelFormat, Pixels, Process};
    ///
    /// let (depths, mut back) = ([0, 1000, 40000, 65535], [0; 4]);
    /// let mut encoder = Encoder::default();
    /// (encoder.options.process, encoder.options.precision) = (Process::Lossless, 16);
    /// let file = encoder.encode(&Pixels::from_words(&depths, 2, 2, PixelFormat::Gray))?;
    /// let mut pixels = Pixels::from_words_mut(&mut back, 2, 2, PixelFormat::Gray);
    /// Decoder::default().decode_into(file, &mut pixels)?;
    /// assert_eq!(back, depths);
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn from_words_mut(
        words: &'a mut [u16],
        width: u32,
        height: u32,
        format: PixelFormat,
    ) -> Self {
        Self::new(cast_slice_mut(words), width, height, format).wide()
    }
}

impl Shape {
    pub(super) fn expect_size(&self, needed: (u32, u32)) -> Result<(), Error> {
        let given = (self.width, self.height);
        if given == needed { Ok(()) } else { Err(Error::PictureSize { given, needed }) }
    }

    pub(super) fn expect_precision(&self, precision: u8) -> Result<(), Error> {
        if self.wide == (precision > 8) { Ok(()) } else { Err(Error::SampleSize(precision)) }
    }

    /// Checks that a buffer of `len` bytes holds every row. `components` is for unconverted pixels.
    pub(super) fn rows(&self, len: usize, components: usize) -> Result<Rows, Error> {
        let pixel_bytes = self.format.channels(components) << u8::from(self.wide);
        let (row, count) = (pixel_bytes.saturating_mul(self.width as usize), self.height as usize);
        let stride = self.stride.unwrap_or(row);
        if row == 0 || count == 0 {
            return Err(Error::EmptyImage { width: self.width, height: self.height, components });
        }
        if stride < row {
            return Err(Error::Stride { stride, row });
        }
        let needed = stride.saturating_mul(count - 1).saturating_add(row);
        if len < needed {
            return Err(Error::BufferSize { actual: len, needed });
        }
        Ok(Rows { bytes: row, count, stride, bottom_up: self.bottom_up })
    }
}

/// Where the rows lie in a buffer that is known to hold them.
#[derive(Clone, Copy, Default)]
pub(super) struct Rows {
    pub(super) bytes: usize,
    pub(super) count: usize,
    stride: usize,
    bottom_up: bool,
}

impl Rows {
    /// Row `y` from the top. Below the picture, it is the last row.
    #[inline]
    pub(super) fn at(&self, y: usize) -> Range<usize> {
        let y = y.min(self.count - 1);
        let start = self.stride * if self.bottom_up { self.count - 1 - y } else { y };
        start..start + self.bytes
    }
}
