//! What the JFIF and JFXX segments of a file hold.

use super::error::{Error, violation};
use super::segments::{JFIF, JFXX, segments};
use super::splice::{after_soi_without_jfif, append_app0};
use super::stream::{Report, check_colors, first_fault};
use super::thumbnail::{Form, Thumbnail};
use crate::buffer;
use crate::jpeg::marker::{SOI, SOS};
use crate::jpeg::metadata::mpf;

/// What density is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Nothing: the densities give only the shape of a pixel.
    None = 0,
    /// Pixels per inch.
    Inch = 1,
    /// Pixels per centimetre.
    Centimeter = 2,
}

impl Unit {
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        [Self::None, Self::Inch, Self::Centimeter].get(usize::from(code)).copied()
    }
}

/// The contents of a file's JFIF and JFXX segments.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Jfif<'a> {
    /// Major and minor; 1.02 by default.
    pub version: [u8; 2],
    /// The unit of `density`.
    pub unit: Unit,
    /// Across and down.
    pub density: [u16; 2],
    /// At most one is of [`Form::Rgb`].
    pub thumbnails: Vec<Thumbnail<'a>>,
}

impl Default for Jfif<'_> {
    fn default() -> Self {
        Self { version: [1, 2], unit: Unit::None, density: [1, 1], thumbnails: Vec::new() }
    }
}

/// The fields of a JFIF segment, as they stand (clause 10.1).
pub(super) struct Fields<'a> {
    pub(super) version: [u8; 2],
    unit: u8,
    density: [u16; 2],
    pub(super) thumbnail_size: [u8; 2],
    pub(super) thumbnail: &'a [u8],
}

impl<'a> Fields<'a> {
    pub(super) fn parse(body: &'a [u8]) -> Option<Self> {
        let (&[major, minor, unit, x1, x0, y1, y0, width, height], thumbnail) =
            body.split_first_chunk()?;
        let density = [[x1, x0], [y1, y0]].map(u16::from_be_bytes);
        Some(Self {
            version: [major, minor],
            unit,
            density,
            thumbnail_size: [width, height],
            thumbnail,
        })
    }

    pub(super) fn check(&self, report: Report) {
        let ([major, minor], [x, y], unit) = (self.version, self.density, self.unit);
        if major != 1 || minor > 2 {
            report("10.1", format_args!("the version is {major}.{minor:02}, not 1.00 to 1.02"));
        }
        if unit > 2 {
            report("10.1", format_args!("the units are {unit}, not 0, 1 or 2"));
        }
        if x == 0 || y == 0 {
            report("10.1", format_args!("the density is {x}x{y}; neither may be 0"));
        }
    }
}

impl<'a> Jfif<'a> {
    /// What `file` holds before its first scan, or `None` if it has no JFIF segment. Segments out
    /// of order are accepted and damaged thumbnails left out: [`check`](super::check()) reports both.
    pub fn read(file: &'a [u8]) -> Result<Option<Self>, Error> {
        let headers = || segments(file).take_while(|segment| segment.marker != SOS);
        if !headers().take(2).any(|segment| segment.marker == SOI) {
            return Err(Error::NotJpeg);
        }
        let Some(fields) = headers().find_map(|segment| Fields::parse(segment.app0(JFIF)?)) else {
            return Ok(None);
        };
        let own = (fields.thumbnail_size != [0, 0])
            .then(|| Thumbnail::parse(Form::Rgb, fields.thumbnail_size, fields.thumbnail));
        let extensions = headers().filter_map(|it| Thumbnail::parse_extension(it.app0(JFXX)?).ok());
        let mut thumbnails = Vec::new();
        for thumbnail in own.into_iter().flatten().chain(extensions) {
            buffer::push(&mut thumbnails, thumbnail)?;
        }
        let unit = Unit::from_code(fields.unit).unwrap_or(Unit::None);
        Ok(Some(Self { version: fields.version, unit, density: fields.density, thumbnails }))
    }

    /// The JFIF segment and then the JFXX segments, as they must follow SOI. A version below 1.02
    /// is raised if the thumbnails need that.
    pub fn to_segments(&self) -> Result<Vec<u8>, Error> {
        let mut own = self.thumbnails.iter().filter(|thumbnail| thumbnail.form() == Form::Rgb);
        let extensions = self.thumbnails.iter().filter(|thumbnail| thumbnail.form() != Form::Rgb);
        let (thumbnail, second) = (own.next(), own.next());
        if second.is_some() {
            let fault = "the JFIF segment has room for one thumbnail, not two";
            return Err(violation("10.1", fault));
        }
        let mut fields = Fields {
            version: self.version,
            unit: self.unit as u8,
            density: self.density,
            thumbnail_size: thumbnail.map_or([0; 2], |it| it.size().map(|side| side as u8)),
            thumbnail: thumbnail.map_or(&[], Thumbnail::data),
        };
        first_fault(None, |report| fields.check(report))?;
        if extensions.clone().next().is_some() {
            fields.version = [1, 2];
        }

        let mut out = Vec::new();
        let Fields { version, unit, density, thumbnail_size, thumbnail } = fields;
        let density = density.map(u16::to_be_bytes);
        let parts = [JFIF, &version, &[unit], density.as_flattened(), &thumbnail_size, thumbnail];
        append_app0(&mut out, parts.into_iter())?;
        for thumbnail in extensions {
            thumbnail.append_extension(&mut out)?;
        }
        Ok(out)
    }

    /// A copy of `jpeg` with these segments in place of any that it had. An image that is not
    /// grey or YCbCr of 8 bits is refused, for the segments would say that it is.
    pub fn insert_into(&self, jpeg: &[u8]) -> Result<Vec<u8>, Error> {
        let mut file = Vec::new();
        let rest = after_soi_without_jfif(jpeg).ok_or(Error::NotJpeg)?;
        first_fault(None, |report| check_colors(jpeg, report))?;
        buffer::extend(&mut file, &[0xFF, SOI])?;
        buffer::extend(&mut file, &self.to_segments()?)?;
        for part in rest {
            buffer::extend(&mut file, part)?;
        }
        // This fails only beyond 4 GiB, which no index could have described before either.
        _ = mpf::follow_headers(jpeg, &mut file);
        Ok(file)
    }
}
