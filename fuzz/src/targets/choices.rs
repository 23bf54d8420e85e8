//! Turns a fuzzer's bytes into settings and pictures.

use tintype::Limits;
use tintype::jpeg::PixelFormat;

/// The bytes of settings in front of a file or a picture. c/choices.h has the same number.
pub const SETTINGS: usize = 48;

pub const FORMATS: [PixelFormat; 9] = {
    use PixelFormat::*;
    [Rgb, Gray, Bgr, Rgba, Bgra, Argb, Abgr, Cmyk, Unconverted]
};

/// Limits that keep an execution short.
pub fn small_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.max_pixels, limits.max_scans, limits.max_memory) = (1 << 13, 40, 1 << 23);
    limits
}

/// A supply of settings. It gives zeros when it runs dry, and zeros choose the defaults.
#[derive(Clone)]
pub struct Choices<'a>(&'a [u8]);

impl<'a> Choices<'a> {
    /// The settings, and what follows them.
    pub fn split(input: &'a [u8]) -> (Self, &'a [u8]) {
        let (settings, rest) = input.split_at(input.len().min(SETTINGS));
        (Self(settings), rest)
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flags(&mut self) -> [bool; 8] {
        let byte = self.byte();
        std::array::from_fn(|bit| byte >> bit & 1 == 1)
    }

    pub fn pick<T: Copy>(&mut self, values: &[T]) -> T {
        values[usize::from(self.byte()) % values.len()]
    }

    /// Nothing for half of the bytes.
    pub fn maybe<T: Copy>(&mut self, values: &[T]) -> Option<T> {
        let index = usize::from(self.byte()).checked_sub(128)?;
        Some(values[index % values.len()])
    }

    /// A width and a height whose product is at most `pixels`.
    pub fn size(&mut self, pixels: u32) -> [u32; 2] {
        let width = 1 + u32::from(self.byte());
        [width, 1 + u32::from(self.byte()) % (pixels / width)]
    }

    /// An endless series of lengths from 1 up, for splitting a stream.
    pub fn pieces(&mut self) -> impl Iterator<Item = usize> + use<> {
        let lengths: [u8; 3] = std::array::from_fn(|_| self.byte());
        lengths.map(|length| 1 + usize::from(length).pow(2) / 16).into_iter().cycle()
    }
}

/// `length` bytes, by repeating `pattern`.
pub fn repeated(pattern: &[u8], length: usize) -> Vec<u8> {
    let pattern = if pattern.is_empty() { &[0] } else { pattern };
    let mut bytes = pattern.repeat(length.div_ceil(pattern.len()));
    bytes.truncate(length);
    bytes
}
