//! Netpbm's formats: PBM, PGM and PPM, plain or binary, and PAM.

use std::io::Write;
use std::ops::RangeInclusive;

use super::{Error, Raster};

/// The text of a file, from which words are taken.
struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.0.iter().take_while(|&&byte| wanted(byte)).count();
        self.0.split_off(..length).unwrap_or_default()
    }

    fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|byte| !matches!(byte, b'\n' | b'\r'))
    }

    fn skip_space(&mut self) {
        while !self.take_while(|byte| byte.is_ascii_whitespace()).is_empty() | self.skip_comment() {
        }
    }

    fn skip_comment(&mut self) -> bool {
        self.0.starts_with(b"#") && !self.rest_of_line().is_empty()
    }

    fn word(&mut self) -> &'a [u8] {
        self.skip_space();
        self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'#')
    }

    fn number(&mut self, name: &'static str, range: RangeInclusive<u32>) -> Result<u32, Error> {
        let word = self.word();
        match str::from_utf8(word).ok().and_then(|word| word.parse().ok()) {
            Some(number) if range.contains(&number) => Ok(number),
            _ if word.is_empty() => Err(Error::Missing(name)),
            _ => Err(Error::Number {
                name,
                word: shown(word),
                least: *range.start(),
                most: *range.end(),
            }),
        }
    }
}

fn shown(word: &[u8]) -> String {
    word[..word.len().min(20)].escape_ascii().to_string()
}

/// A Netpbm file whose header has been read. It serves those who want a PAM of more than four
/// channels, or 8-bit samples without a copy; otherwise [`Raster::read`] is simpler.
///
/// ```
/// let pnm = tintype::files::Pnm::new(b"P6 1 1 255 abc")?;
/// assert_eq!((pnm.channels, pnm.bytes()), (3, Some(&b"abc"[..])));
/// # Ok::<(), tintype::files::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pnm<'a> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The samples in a pixel.
    pub channels: usize,
    /// Whether the last of them is alpha.
    pub has_alpha: bool,
    /// The value of white.
    pub max: u16,
    /// The digit after the P.
    kind: u8,
    data: &'a [u8],
    /// The file from the last byte of the header on.
    tail: &'a [u8],
}

impl<'a> Pnm<'a> {
    /// Reads the header, and checks that the file is long enough for it.
    pub fn new(file: &'a [u8]) -> Result<Self, Error> {
        let [b'P', digit @ b'1'..=b'7', rest @ ..] = file else { return Err(Error::UnknownFormat) };
        let (kind, mut text) = (digit - b'0', Words(rest));
        let mut pnm =
            if kind == 7 { Self::pam_header(&mut text)? } else { Self::header(kind, &mut text)? };
        text.skip_comment();
        let data = text.0.get(1..).unwrap_or_default();
        let row = match kind {
            4 => (pnm.width as usize).div_ceil(8),
            5.. if pnm.max > 255 => (pnm.width as usize).saturating_mul(2 * pnm.channels),
            _ => (pnm.width as usize).saturating_mul(pnm.channels),
        };
        let needed = row.saturating_mul(pnm.height as usize);
        let binary = data.get(..needed).ok_or(Error::Truncated { needed, actual: data.len() })?;
        (pnm.data, pnm.tail) = (if kind < 4 { data } else { binary }, text.0);
        Ok(pnm)
    }

    fn header(kind: u8, text: &mut Words) -> Result<Self, Error> {
        Ok(Self {
            width: text.number("the width", 1..=u32::MAX)?,
            height: text.number("the height", 1..=u32::MAX)?,
            max: if matches!(kind, 1 | 4) { 1 } else { text.number("maxval", 1..=65535)? as u16 },
            channels: if matches!(kind, 3 | 6) { 3 } else { 1 },
            has_alpha: false,
            kind,
            data: &[],
            tail: &[],
        })
    }

    fn pam_header(text: &mut Words) -> Result<Self, Error> {
        let (mut width, mut height, mut depth, mut max) = (None, None, None, None);
        let mut has_alpha = false;
        loop {
            match text.word() {
                b"WIDTH" => width = Some(text.number("WIDTH", 1..=u32::MAX)?),
                b"HEIGHT" => height = Some(text.number("HEIGHT", 1..=u32::MAX)?),
                b"DEPTH" => depth = Some(text.number("DEPTH", 1..=255)? as usize),
                b"MAXVAL" => max = Some(text.number("MAXVAL", 1..=65535)? as u16),
                b"TUPLTYPE" => has_alpha = text.rest_of_line().trim_ascii().ends_with(b"_ALPHA"),
                b"ENDHDR" => break,
                b"" => return Err(Error::Missing("ENDHDR")),
                word => return Err(Error::PamKeyword(shown(word))),
            }
        }
        text.take_while(|byte| byte != b'\n');
        let (Some(width), Some(height), Some(channels), Some(max)) = (width, height, depth, max)
        else {
            return Err(Error::PamHeader);
        };
        Ok(Self {
            width,
            height,
            channels,
            has_alpha: has_alpha && channels > 1,
            max,
            kind: 7,
            data: &[],
            tail: &[],
        })
    }

    /// Takes a binary file that is one byte too long, and whose header ends with a carriage return
    /// and a line feed, to start after both. By the format's letter, the line feed is a sample.
    pub fn allow_crlf(&mut self) {
        let after_both = self.tail.strip_prefix(b"\r\n");
        if let Some(data) = after_both.filter(|it| self.kind > 3 && it.len() == self.data.len()) {
            (self.data, self.tail) = (data, &self.tail[1..]);
        }
    }

    /// What follows the last sample, such as another image.
    pub fn rest(&self) -> &'a [u8] {
        if self.kind > 3 {
            return &self.tail[1 + self.data.len()..];
        }
        let mut text = Words(self.data);
        // The header has been checked against the length of the file.
        for _ in 0..self.width as usize * self.height as usize * self.channels {
            text.skip_space();
            let _ = if self.kind == 1 { text.0.split_off(..1) } else { Some(text.word()) };
        }
        text.skip_space();
        text.0
    }

    /// The samples as they lie in the file, if each is a byte.
    pub fn bytes(&self) -> Option<&'a [u8]> {
        (self.kind > 4 && self.max <= 255).then_some(self.data)
    }

    /// Fills `samples` from the top left. A binary sample above [`Pnm::max`] reads as that.
    pub fn read_samples(&self, samples: &mut [u16]) -> Result<(), Error> {
        let (mut text, max) = (Words(self.data), self.max);
        fn fill(samples: &mut [u16], values: impl Iterator<Item = u16>, max: u16) {
            samples.iter_mut().zip(values).for_each(|(sample, value)| *sample = value.min(max));
        }
        match self.kind {
            // Digits need no space between them, and 1 is black.
            1 => {
                for sample in samples {
                    text.skip_space();
                    let mut digit = Words(text.0.split_off(..1).unwrap_or_default());
                    *sample = 1 - digit.number("a sample", 0..=1)? as u16;
                }
            }
            2 | 3 => {
                for sample in samples {
                    *sample = text.number("a sample", 0..=max.into())? as u16;
                }
            }
            4 => {
                let width = self.width as usize;
                let bits = |row: &'a [u8]| {
                    row.iter()
                        .flat_map(|&byte| (0..8).map(move |bit| u16::from(byte << bit < 0x80)))
                        .take(width)
                };
                fill(samples, self.data.chunks(width.div_ceil(8).max(1)).flat_map(bits), max);
            }
            _ if max <= 255 => fill(samples, self.data.iter().map(|&byte| byte.into()), max),
            _ => fill(
                samples,
                self.data.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)),
                max,
            ),
        }
        Ok(())
    }
}

pub(super) fn write(raster: &Raster, file: &mut dyn Write) -> Result<(), Error> {
    let (Raster { width, height, max, .. }, channels) = (raster, raster.colors());
    writeln!(file, "P{}\n{width} {height}\n{max}", if channels == 1 { 5 } else { 6 })?;
    let mut bytes = Vec::new();
    for row in raster.rows() {
        raster.pack(row, channels, *max, &mut bytes)?;
        file.write_all(&bytes)?;
    }
    Ok(())
}
