//! The four forms of thumbnail (clauses 10.1 to 10.5).

use super::error::{Error, violation};
use super::segments::{JFXX, segments};
use super::splice::{after_soi_without_jfif, append_app0};
use super::stream::{check_colors, check_syntax, first_fault};
use crate::buffer::{self};
use crate::jpeg::marker::{EOI, MAX_PAYLOAD, SOI, SOS};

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

    fn violation(self, fault: impl std::fmt::Display) -> Error {
        let clause = match self {
            Self::Rgb => "10.1",
            Self::ExtensionJpeg => "10.3",
            Self::ExtensionPalette => "10.4",
            Self::ExtensionRgb => "10.5",
        };
        violation(clause, fault)
    }

    fn bytes_for(self, [width, height]: [u8; 2]) -> usize {
        let pixels = usize::from(width) * usize::from(height);
        if self == Self::ExtensionPalette { PALETTE_BYTES + pixels } else { 3 * pixels }
    }

    /// Whether `length` bytes are exactly a thumbnail of that size.
    pub(super) fn check_length(self, size: [u8; 2], length: usize) -> Result<(), Error> {
        let (needed, [width, height]) = (self.bytes_for(size), size);
        (length == needed).then_some(()).ok_or_else(|| {
            self.violation(format_args!(
                "a {width}x{height} thumbnail takes {needed} bytes, not {length}"
            ))
        })
    }

    fn check_room(self, length: usize) -> Result<(), Error> {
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
            return Err(form.violation("a JPEG thumbnail is a stream, not pixels"));
        }
        form.check_length([width, height], data.len())?;
        form.check_room(data.len())?;
        Self::parse(form, [width, height], data)
    }

    /// A thumbnail of [`Form::ExtensionJpeg`]. Its own JFIF segments are not written, and one
    /// that is not grey or YCbCr cannot be.
    pub fn jpeg(stream: &'a [u8]) -> Result<Self, Error> {
        let parts = after_soi_without_jfif(stream).ok_or(Error::NotJpeg)?;
        Form::ExtensionJpeg.check_room(2 + parts.map(<[u8]>::len).sum::<usize>())?;
        Self::parse_jpeg(stream)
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
    pub(super) fn parse(form: Form, size: [u8; 2], data: &'a [u8]) -> Result<Self, Error> {
        if let [width @ 0, height] | [width, height @ 0] = size {
            return Err(form.violation(format_args!("the thumbnail is empty: {width}x{height}")));
        }
        let data = &data[..data.len().min(form.bytes_for(size))];
        form.check_length(size, data.len())?;
        Ok(Self { form, size: size.map(u16::from), data })
    }

    fn parse_jpeg(data: &'a [u8]) -> Result<Self, Error> {
        let form = Form::ExtensionJpeg;
        let mut markers = segments(data);
        let frame = markers.find_map(|segment| segment.frame());
        let end = markers.skip_while(|it| it.marker != SOS).find(|it| it.marker == EOI);
        match frame.zip(end).filter(|_| data.starts_with(&[0xFF, SOI])) {
            Some((frame, end)) => {
                Ok(Self { form, size: [frame.width, frame.height], data: &data[..end.end()] })
            }
            None => {
                Err(form
                    .violation("the thumbnail is not a JPEG image with a scan, from SOI to EOI"))
            }
        }
    }

    /// `body` follows the identifier of a JFXX segment.
    pub(super) fn parse_extension(body: &'a [u8]) -> Result<Self, Error> {
        let Some((&code, rest)) = body.split_first() else {
            return Err(violation("10.2", "the JFXX segment has no extension code"));
        };
        match (Form::from_code(code), rest.split_first_chunk()) {
            (Some(Form::ExtensionJpeg), _) => Self::parse_jpeg(rest),
            (None | Some(Form::Rgb), _) => {
                let fault =
                    format_args!("the extension code is {code:#04x}, not 0x10, 0x11 or 0x13");
                Err(violation("10.2", fault))
            }
            (Some(form), Some((&size, data))) => Self::parse(form, size, data),
            (Some(form), None) => Err(form.violation("the thumbnail has no size")),
        }
    }

    /// Applies the rules that reading lets pass.
    pub(super) fn check_extension(body: &'a [u8]) -> Result<(), Error> {
        let thumbnail @ Self { form, size, data } = Self::parse_extension(body)?;
        if form != Form::ExtensionJpeg {
            form.check_length(size.map(|side| side as u8), body.len() - 3)
        } else if segments(data).any(|segment| segment.is_jfif()) {
            Err(form.violation("the thumbnail has a JFIF or JFXX segment of its own"))
        } else if let extra @ 1.. = body.len() - 1 - data.len() {
            Err(form.violation(format_args!("{extra} bytes follow the thumbnail's EOI marker")))
        } else {
            thumbnail.check_stream()
        }
    }

    /// Holds a JPEG thumbnail to the rules for the image itself.
    pub(crate) fn check_stream(&self) -> Result<(), Error> {
        first_fault(Some("10.3"), |report| {
            check_colors(self.data, report);
            check_syntax(self.data, report);
        })
    }

    pub(super) fn append_extension(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        let [width, height] = self.size.map(|side| side as u8);
        Ok(match after_soi_without_jfif(self.data).filter(|_| self.form == Form::ExtensionJpeg) {
            Some(parts) => {
                const HEAD: &[u8] = &[Form::ExtensionJpeg as u8, 0xFF, SOI];
                first_fault(Some("10.3"), |report| check_colors(self.data, report))?;
                append_app0(out, [JFXX, HEAD].into_iter().chain(parts))
            }
            None => {
                append_app0(out, [JFXX, &[self.form as u8, width, height], self.data].into_iter())
            }
        }?)
    }
}
