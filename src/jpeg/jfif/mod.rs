//! JFIF 1.02 and ITU-T T.871: version, density, thumbnails and conformance.
//!
//! ```
//! use tintype::jpeg::jfif::{Form, Jfif, Thumbnail, Unit};
//!
//! # let jpeg = [0xFF, 0xD8, 0xFF, 0xD9];
//! let mut jfif = Jfif::default();
//! (jfif.unit, jfif.density) = (Unit::Inch, [300, 300]);
//! jfif.thumbnails.push(Thumbnail::pixels(Form::Rgb, 1, 1, &[255, 0, 0])?);
//! let file = jfif.insert_into(&jpeg)?;
//! assert_eq!(Jfif::read(&file)?, Some(jfif));
//! # Ok::<(), tintype::jpeg::jfif::Error>(())
//! ```

mod check;
mod segments;
#[cfg(test)]
mod tests;
mod thumbnail;

pub use check::{Violation, check};
pub use segments::{Frame, Segment, estimate_quality, segments};
pub use thumbnail::{Form, Thumbnail};

use crate::buffer::{self, OutOfMemory};
use crate::jpeg::marker::{APP0, SOI, SOS};

const JFIF: &[u8] = b"JFIF\0";
const JFXX: &[u8] = b"JFXX\0";

/// Why JFIF data cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data is no JPEG stream.
    #[error("not a JPEG stream: it does not start with an SOI marker")]
    NotJpeg,
    /// The data breaks the standard, or would.
    #[error(transparent)]
    Violation(#[from] Violation),
    /// The allocator refused a request.
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}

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
struct Fields<'a> {
    version: [u8; 2],
    unit: u8,
    density: [u16; 2],
    thumbnail_size: [u8; 2],
    thumbnail: &'a [u8],
}

impl<'a> Fields<'a> {
    fn parse(body: &'a [u8]) -> Option<Self> {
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

    fn violations(&self) -> impl Iterator<Item = Violation> {
        let ([major, minor], [x, y], unit) = (self.version, self.density, self.unit);
        let version = (major != 1 || minor > 2)
            .then(|| format!("the version is {major}.{minor:02}, not 1.00 to 1.02"));
        let unit = (unit > 2).then(|| format!("the units are {unit}, not 0, 1 or 2"));
        let density =
            (x == 0 || y == 0).then(|| format!("the density is {x}x{y}; neither may be 0"));
        [version, unit, density].into_iter().flatten().map(|fault| Violation::new("10.1", fault))
    }
}

impl<'a> Jfif<'a> {
    /// What `file` holds before its first scan, or `None` if it has no JFIF segment. Segments out
    /// of order are accepted and damaged thumbnails left out: [`check`] reports both.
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
            return Err(Violation::new("10.1", fault).into());
        }
        let mut fields = Fields {
            version: self.version,
            unit: self.unit as u8,
            density: self.density,
            thumbnail_size: thumbnail.map_or([0; 2], |it| it.size().map(|side| side as u8)),
            thumbnail: thumbnail.map_or(&[], Thumbnail::data),
        };
        if let Some(violation) = fields.violations().next() {
            return Err(violation.into());
        } else if extensions.clone().next().is_some() {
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

    /// A copy of `jpeg` with these segments in place of any that it had.
    pub fn insert_into(&self, jpeg: &[u8]) -> Result<Vec<u8>, Error> {
        let mut file = Vec::new();
        let rest = after_soi_without_jfif(jpeg).ok_or(Error::NotJpeg)?;
        buffer::extend(&mut file, &[0xFF, SOI])?;
        buffer::extend(&mut file, &self.to_segments()?)?;
        for part in rest {
            buffer::extend(&mut file, part)?;
        }
        Ok(file)
    }
}

/// The parts of `jpeg` that lie around its JFIF and JFXX segments.
fn after_soi_without_jfif(jpeg: &[u8]) -> Option<impl Iterator<Item = &[u8]> + Clone> {
    let headers = segments(jpeg).take_while(|segment| segment.marker != SOS);
    let mut kept_from = headers.clone().take(2).find(|segment| segment.marker == SOI)?.end();
    // Fill bytes go with their segment. Left behind, they could make a marker of a stray byte.
    let pairs = headers.clone().zip(headers.skip(1));
    let cuts = pairs.filter(move |(_, it)| it.is_jfif() && it.offset >= kept_from);
    let cuts = cuts.map(|(before, it)| (before.end(), it.end())).chain([(jpeg.len(), jpeg.len())]);
    Some(cuts.map(move |(start, end)| &jpeg[std::mem::replace(&mut kept_from, end)..start]))
}

/// `parts` fit a segment: thumbnails are checked when they are made.
fn append_app0<'a>(
    out: &mut Vec<u8>,
    parts: impl Iterator<Item = &'a [u8]> + Clone,
) -> Result<(), OutOfMemory> {
    let length = 2 + parts.clone().map(<[u8]>::len).sum::<usize>();
    buffer::reserve(out, 2 + length)?;
    out.extend([0xFF, APP0].into_iter().chain((length as u16).to_be_bytes()));
    parts.for_each(|part| out.extend_from_slice(part));
    Ok(())
}
