//! The four forms of thumbnail (clauses 10.1 to 10.5).

use super::{Error, JFXX, Violation, after_soi_without_jfif, append_app0, segments};
use crate::buffer::{self, OutOfMemory};
use crate::jpeg::marker::{EOI, MAX_PAYLOAD, SOI};

const PALETTE_BYTES: usize = 768;

/// How a thumbnail is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// R, G, B for each pixel, in the JFIF segment.
    Rgb = 0,
    /// A JPEG stream, in a JFXX segment.
    ExtensionJpeg = 0x10,
    /// 256 colours of R, G, B and then an index for each pixel, in a JFXX segment.
    ExtensionPalette = 0x11,
    /// R, G, B for each pixel, in a JFXX segment.
    ExtensionRgb = 0x13,
}

impl Form {
    fn from_code(code: u8) -> Option<Self> {
        let forms = [Self::Rgb, Self::ExtensionJpeg, Self::ExtensionPalette, Self::ExtensionRgb];
        forms.into_iter().find(|&form| form as u8 == code)
    }

    fn violation(self, fault: impl std::fmt::Display) -> Violation {
        let clause = match self {
            Self::Rgb => "10.1",
            Self::ExtensionJpeg => "10.3",
            Self::ExtensionPalette => "10.4",
            Self::ExtensionRgb => "10.5",
        };
        Violation::new(clause, fault)
    }

    fn bytes_for(self, [width, height]: [u8; 2]) -> usize {
        let pixels = usize::from(width) * usize::from(height);
        if self == Self::ExtensionPalette { PALETTE_BYTES + pixels } else { 3 * pixels }
    }

    /// Whether `length` bytes are exactly a thumbnail of that size.
    pub(super) fn check_length(self, size: [u8; 2], length: usize) -> Result<(), Violation> {
        let (needed, [width, height]) = (self.bytes_for(size), size);
        (length == needed).then_some(()).ok_or_else(|| {
            self.violation(format_args!(
                "a {width}x{height} thumbnail takes {needed} bytes, not {length}"
            ))
        })
    }

    fn check_room(self, length: usize) -> Result<(), Violation> {
        let fields = match self {
            Self::Rgb => 14,
            Self::ExtensionJpeg => 6,
            Self::ExtensionPalette | Self::ExtensionRgb => 8,
        };
        let room = MAX_PAYLOAD - fields;
        (length <= room).then_some(()).ok_or_else(|| {
            self.violation(format_args!("the thumbnail has {length} bytes; a segment holds {room}"))
        })
    }
}

/// A small picture that fits its segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thumbnail<'a> {
    form: Form,
    size: [u16; 2],
    data: &'a [u8],
}

impl<'a> Thumbnail<'a> {
    /// A thumbnail of any form but JPEG, with `data` laid out as `form` says.
    pub fn pixels(form: Form, width: u8, height: u8, data: &'a [u8]) -> Result<Self, Error> {
        if form == Form::ExtensionJpeg {
            return Err(form.violation("a JPEG thumbnail is a stream, not pixels").into());
        }
        form.check_length([width, height], data.len())?;
        form.check_room(data.len())?;
        Ok(Self::parse(form, [width, height], data)?)
    }

    /// A thumbnail of [`Form::ExtensionJpeg`]. Its own JFIF segments are not written.
    pub fn jpeg(stream: &'a [u8]) -> Result<Self, Error> {
        let parts = after_soi_without_jfif(stream).ok_or(Error::NotJpeg)?;
        Form::ExtensionJpeg.check_room(2 + parts.map(<[u8]>::len).sum::<usize>())?;
        Ok(Self::parse_jpeg(stream)?)
    }

    /// How it is stored.
    pub fn form(&self) -> Form {
        self.form
    }

    /// Its width and height.
    pub fn size(&self) -> [u16; 2] {
        self.size
    }

    /// Its bytes, laid out as its form says.
    pub fn data(&self) -> &'a [u8] {
        self.data
    }

    /// R, G, B for each pixel, or `None` for a JPEG stream, which a decoder takes.
    pub fn to_rgb(&self) -> Result<Option<Vec<u8>>, Error> {
        let mut rgb = Vec::new();
        match self.form {
            Form::ExtensionJpeg => return Ok(None),
            Form::Rgb | Form::ExtensionRgb => buffer::extend(&mut rgb, self.data)?,
            Form::ExtensionPalette => {
                let (palette, indices) = self.data.split_at(PALETTE_BYTES);
                buffer::reserve(&mut rgb, 3 * indices.len())?;
                rgb.extend(indices.iter().flat_map(|&i| &palette[3 * usize::from(i)..][..3]));
            }
        }
        Ok(Some(rgb))
    }

    /// For an owner that keeps the data apart.
    #[cfg(feature = "capi")]
    pub(crate) fn with_data<'b>(&self, data: &'b [u8]) -> Thumbnail<'b> {
        Thumbnail { form: self.form, size: self.size, data }
    }

    /// Ignores bytes after the pixels.
    pub(super) fn parse(form: Form, size: [u8; 2], data: &'a [u8]) -> Result<Self, Violation> {
        if let [width @ 0, height] | [width, height @ 0] = size {
            return Err(form.violation(format_args!("the thumbnail is empty: {width}x{height}")));
        }
        let data = &data[..data.len().min(form.bytes_for(size))];
        form.check_length(size, data.len())?;
        Ok(Self { form, size: size.map(u16::from), data })
    }

    fn parse_jpeg(data: &'a [u8]) -> Result<Self, Violation> {
        let form = Form::ExtensionJpeg;
        let whole = data.starts_with(&[0xFF, SOI])
            && segments(data).last().is_some_and(|last| last.marker == EOI);
        match segments(data).find_map(|segment| segment.frame()) {
            Some(frame) if whole => Ok(Self { form, size: [frame.width, frame.height], data }),
            _ => Err(form.violation("the thumbnail is not a JPEG image from SOI to EOI")),
        }
    }

    /// `body` follows the identifier of a JFXX segment.
    pub(super) fn parse_extension(body: &'a [u8]) -> Result<Self, Violation> {
        let Some((&code, rest)) = body.split_first() else {
            return Err(Violation::new("10.2", "the JFXX segment has no extension code"));
        };
        match (Form::from_code(code), rest.split_first_chunk()) {
            (Some(Form::ExtensionJpeg), _) => Self::parse_jpeg(rest),
            (None | Some(Form::Rgb), _) => {
                let fault =
                    format_args!("the extension code is {code:#04x}, not 0x10, 0x11 or 0x13");
                Err(Violation::new("10.2", fault))
            }
            (Some(form), Some((&size, data))) => Self::parse(form, size, data),
            (Some(form), None) => Err(form.violation("the thumbnail has no size")),
        }
    }

    /// Applies the rules that reading lets pass.
    pub(super) fn check_extension(body: &'a [u8]) -> Result<(), Violation> {
        let Self { form, size, data } = Self::parse_extension(body)?;
        if form != Form::ExtensionJpeg {
            form.check_length(size.map(|side| side as u8), body.len() - 3)
        } else if segments(data).any(|segment| segment.is_jfif()) {
            Err(form.violation("the thumbnail has a JFIF or JFXX segment of its own"))
        } else {
            Ok(())
        }
    }

    pub(super) fn append_extension(&self, out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        let [width, height] = self.size.map(|side| side as u8);
        match after_soi_without_jfif(self.data).filter(|_| self.form == Form::ExtensionJpeg) {
            Some(parts) => {
                const HEAD: &[u8] = &[Form::ExtensionJpeg as u8, 0xFF, SOI];
                append_app0(out, [JFXX, HEAD].into_iter().chain(parts))
            }
            None => {
                append_app0(out, [JFXX, &[self.form as u8, width, height], self.data].into_iter())
            }
        }
    }
}
