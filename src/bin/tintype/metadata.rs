//! What a picture carries from one format to another beside its pixels.

pub use tintype::jpeg::jfif::Unit;
use tintype::jpeg::metadata::Photoshop;

use crate::colorimetry::Colorimetry;
use crate::failure::{Result, bail};
use crate::job::Job;

/// A file with more that must be left behind has nothing more to tell.
const MOST_NAMED: usize = 20;

#[derive(Clone, Default)]
pub struct Metadata {
    pub icc: Option<Vec<u8>>,
    /// Colours other than sRGB that the input states without a profile.
    pub colorimetry: Option<Colorimetry>,
    /// A TIFF structure, without JPEG's `Exif` prefix.
    pub exif: Option<Vec<u8>>,
    /// One XML document.
    pub xmp: Option<Vec<u8>>,
    /// IPTC's records, among Photoshop's other resources.
    pub photoshop: Option<Photoshop>,
    pub comments: Vec<Comment>,
    /// What the input has that reaches no other file.
    pub left_behind: Vec<String>,
    pub density: Option<Density>,
    /// The colours have been converted to sRGB from what the input stated.
    pub is_converted: bool,
}

#[derive(Clone)]
pub struct Comment {
    /// PNG's name for it, unless that is just "Comment".
    pub keyword: Option<String>,
    pub text: Vec<u8>,
}

pub fn without_final_zeros(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

impl Metadata {
    pub fn leave_behind(&mut self, what: impl ToString) {
        let what = what.to_string();
        if self.left_behind.len() < MOST_NAMED && !self.left_behind.contains(&what) {
            self.left_behind.push(what);
        }
    }

    /// Takes the fields of XMP, IPTC and Photoshop's resources, which TIFF and JPEG XR share.
    pub fn annotate(&mut self, fields: [Option<&[u8]>; 3], job: &Job) -> Result<()> {
        let ([xmp, resources @ ..], limit) = (fields, job.limits.max_metadata);
        if fields.iter().flatten().map(|it| it.len() as u64).sum::<u64>() > limit {
            bail!("the XMP and IPTC data are over the limit of {limit} bytes (--max-metadata)");
        }
        self.xmp = xmp.map(without_final_zeros).filter(|it| !it.is_empty()).map(Vec::from);
        resources.into_iter().flatten().try_for_each(|it| self.add_resources(Photoshop::new(it)?))
    }

    /// Files keep IPTC's records apart from the other resources, among them, or both.
    pub fn add_resources(&mut self, mut new: Photoshop) -> Result<()> {
        if let Some(known) = &mut self.photoshop {
            if known.as_bytes().len() > new.as_bytes().len() {
                std::mem::swap(known, &mut new);
            }
            if let (None, Some(records)) = (new.iptc(), known.iptc()) {
                new.set_iptc(records)?;
            }
        }
        self.photoshop = Some(new).filter(|it| !it.as_bytes().is_empty());
        Ok(())
    }

    /// The comments for a format that has no keywords. ImageMagick's `date:create`, `exif:Make` and
    /// the like only repeat what the file and its Exif say.
    pub fn plain_comments(&self) -> impl Iterator<Item = Vec<u8>> {
        const DERIVED: [&str; 6] = ["date:", "exif:", "icc:", "jpeg:", "png:", "tiff:"];
        self.comments.iter().filter_map(|Comment { keyword, text }| match keyword {
            Some(name) if DERIVED.iter().any(|start| name.starts_with(start)) => None,
            Some(name) => Some([name.as_bytes(), b": ", text].concat()),
            None => Some(text.clone()),
        })
    }

    /// The names of all that describes the picture.
    pub fn descriptions(&self) -> impl Iterator<Item = &'static str> {
        let kinds = [
            ("the Exif data", self.exif.is_some()),
            ("the XMP data", self.xmp.is_some()),
            ("the IPTC data", self.photoshop.is_some()),
            ("the comments", self.plain_comments().next().is_some()),
        ];
        kinds.into_iter().filter(|(_, is_there)| *is_there).map(|(name, _)| name)
    }
}

/// Pixels in a unit of length, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Density {
    pub unit: Unit,
    pub values: [f64; 2],
}

const CENTIMETERS_IN_AN_INCH: f64 = 2.54;

impl Density {
    /// `None` for numbers that say nothing.
    pub fn new(unit: Unit, values: [f64; 2]) -> Option<Self> {
        let positive = values.iter().all(|value| value.is_finite() && *value > 0.0);
        (positive && (unit != Unit::None || values[0] != values[1]))
            .then_some(Self { unit, values })
    }

    /// PNG has only whole pixels in a metre, so 72 to the inch is written there as 2835.
    pub fn from_per_meter(values: [u32; 2]) -> Option<Self> {
        let per_centimeter = values.map(|value| f64::from(value) / 100.0);
        let exact = Self::new(Unit::Centimeter, per_centimeter)?;
        let inches = exact.rounded_to_inches();
        let meant_inches = inches.per_meter().iter().zip(values).all(|(a, b)| a.abs_diff(b) <= 1);
        Some(if meant_inches && !exact.is_whole() { inches } else { exact })
    }

    pub fn per_meter(self) -> [u32; 2] {
        self.values.map(|value| {
            match self.unit {
                Unit::Inch => value * 100.0 / CENTIMETERS_IN_AN_INCH,
                _ => value * 100.0,
            }
            .round() as u32
        })
    }

    /// The nearest density of whole numbers from 1 to 65535.
    pub fn to_16_bits(self) -> (Unit, [u16; 2]) {
        let [x, y] = self.values;
        let Self { unit, values } = match self.unit {
            Unit::Centimeter if !self.is_whole() => self.rounded_to_inches(),
            Unit::None if !self.is_whole() || x.max(y) > 65535.0 => {
                Self { values: [x, y].map(|value| value * 10000.0 / x.max(y)), ..self }
            }
            _ => self,
        };
        (unit, values.map(|value| (value.round() as u16).max(1)))
    }

    fn is_whole(self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    fn rounded_to_inches(self) -> Self {
        let values = self.values.map(|value| (value * CENTIMETERS_IN_AN_INCH).round().max(1.0));
        Self { unit: Unit::Inch, values }
    }
}

impl std::fmt::Display for Density {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [x, y] = self.values;
        match self.unit {
            Unit::None => write!(out, "{x}:{y}"),
            Unit::Inch => write!(out, "{x}x{y} per inch"),
            Unit::Centimeter => write!(out, "{x}x{y} per cm"),
        }
    }
}
