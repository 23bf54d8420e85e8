//! The kinds of metadata together: finding them in a file, and putting them there.

use super::exif::{self, Exif};
use super::fault::Fault;
use super::orientation::Orientation;
use super::photoshop::{self, Photoshop};
use super::segment::{Kind, Metadata};
use super::xmp::{self, Xmp};
use super::{icc, mpf};
use crate::jpeg::Error;
use crate::jpeg::jfif::{Segment, segments};
use crate::jpeg::marker::{APP0, SOI, SOS};
use crate::{Limits, buffer};

/// In the order in which they are written.
const KINDS: [Kind; 5] = [exif::KIND, xmp::PACKET, xmp::EXTENSION, icc::KIND, photoshop::KIND];

/// The ICC profile, Exif, XMP and IPTC of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Embedded {
    /// The profile, as an `.icc` file holds it.
    pub icc_profile: Option<Vec<u8>>,
    /// The camera's data.
    pub exif: Option<Exif>,
    /// The XMP data.
    pub xmp: Option<Xmp>,
    /// Photoshop's resources, with IPTC's records among them.
    pub photoshop: Option<Photoshop>,
    /// What was wrong with the segments that these were read from. Writing ignores it.
    pub faults: Vec<Fault>,
}

/// The segments of `file` from its SOI marker to its first scan header.
fn headers(file: &[u8]) -> Result<impl Iterator<Item = Segment<'_>> + Clone, Error> {
    // Some cameras leave the previous frame's end in front.
    let Some(start) = segments(file).take(2).position(|it| it.marker == SOI) else {
        return Err(file.first_chunk().map_or(Error::Truncated, |&[a, b]| Error::NotJpeg(a, b)));
    };
    let (mut rest, mut is_done) = (segments(file).skip(start), false);
    Ok(std::iter::from_fn(move || {
        let segment = if is_done { None } else { rest.next() }?;
        is_done = segment.marker == SOS;
        Some(segment)
    }))
}

fn kind_of(segment: (u8, &[u8])) -> Option<usize> {
    KINDS.iter().position(|kind| kind.body(segment).is_some())
}

impl Embedded {
    /// Reads what `file` holds before its first scan. No picture is decoded.
    pub fn read(file: &[u8], limits: &Limits) -> Result<Self, Error> {
        let segments = headers(file)?.map(|it| (it.marker, it.payload));
        let known = segments.filter(|&segment| kind_of(segment).is_some());
        if known.clone().map(|(_, data)| data.len() as u64).sum::<u64>() > limits.max_metadata {
            return Err(Error::MetadataLimit(limits.max_metadata));
        }
        Self::join(known)
    }

    /// Reads the segments that a decoder has kept.
    ///
    /// ```
    /// use tintype::jpeg::metadata::Embedded;
    /// use tintype::jpeg::{self, DecodeOptions, PixelFormat};
    ///
    /// # let file = jpeg::encode(&[0; 64], 8, 8, PixelFormat::Gray, 75)?;
    /// let mut options = DecodeOptions::default();
    /// options.keep_metadata = true;
    /// let image = options.decode(&file)?;
    /// assert_eq!(Embedded::from_segments(&image.metadata)?.icc_profile, None);
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn from_segments(segments: &[Metadata]) -> Result<Self, Error> {
        Self::join(segments.iter().map(|it| (it.marker, &it.data[..])))
    }

    fn join<'a>(segments: impl Iterator<Item = (u8, &'a [u8])> + Clone) -> Result<Self, Error> {
        let bodies = |kind: Kind| segments.clone().filter_map(move |segment| kind.body(segment));
        let mut faults = Vec::new();
        Ok(Self {
            icc_profile: icc::join(bodies(icc::KIND), &mut faults)?,
            exif: exif::join(bodies(exif::KIND), &mut faults)?,
            xmp: xmp::join(bodies(xmp::PACKET), bodies(xmp::EXTENSION), &mut faults)?,
            photoshop: photoshop::join(bodies(photoshop::KIND))?,
            faults,
        })
    }

    /// Exif's orientation, or [`Orientation::Upright`] if there is none.
    pub fn orientation(&self) -> Orientation {
        self.exif.as_ref().and_then(Exif::orientation).unwrap_or_default()
    }

    /// States the orientation in the Exif data, which is made if there is none, and in XMP that
    /// states one.
    pub fn set_orientation(&mut self, orientation: Orientation) -> Result<(), Error> {
        match &mut self.exif {
            Some(exif) => exif.set_orientation(orientation)?,
            None => self.exif = Some(Exif::with_orientation(orientation)?),
        }
        self.xmp.iter_mut().try_for_each(|xmp| xmp.restate_orientation(orientation))
    }

    /// The segments for an encoder to write: Exif, XMP, the profile, and then IPTC.
    ///
    /// ```
    /// use tintype::jpeg::metadata::Embedded;
    ///
    /// let mut embedded = Embedded::default();
    /// embedded.icc_profile = Some(vec![0; 100_000]);
    /// assert_eq!(embedded.to_segments()?.len(), 2);
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn to_segments(&self) -> Result<Vec<Metadata>, Error> {
        let mut segments = Vec::new();
        self.exif.iter().try_for_each(|exif| exif::split(exif, &mut segments))?;
        self.xmp.iter().try_for_each(|xmp| xmp::split(xmp, &mut segments))?;
        self.icc_profile.iter().try_for_each(|profile| icc::split(profile, &mut segments))?;
        self.photoshop.iter().try_for_each(|it| photoshop::split(it, &mut segments))?;
        Ok(segments)
    }

    /// A copy of `file` with these values in place of the profile, Exif, XMP and IPTC that it has.
    ///
    /// Each goes where the file had its own, and the index of a file with several pictures (MPF)
    /// follows the change of length. All other bytes stay as they are.
    pub fn insert_into(&self, file: &[u8]) -> Result<Vec<u8>, Error> {
        let (headers, new) = (headers(file)?, self.to_segments()?);
        // A segment's place starts where the one before it ends, so that its fill bytes go with it.
        let placed = headers.clone().map(|it| it.end()).zip(headers.skip(1));
        let kind_at = |it: &Segment| kind_of((it.marker, it.payload));
        let mut place = placed.clone().find(|(_, it)| it.marker != APP0).ok_or(Error::Truncated)?.0;
        let places: [usize; KINDS.len()] = std::array::from_fn(|kind| {
            let own = placed.clone().find(|(_, it)| kind_at(it) == Some(kind));
            place = own.map_or(place, |(start, _)| start);
            place
        });

        let (mut out, mut copied) = (Vec::new(), 0);
        let added: usize = new.iter().map(|it| 4 + it.data.len()).sum();
        buffer::reserve(&mut out, file.len() + added)?;
        for (start, old) in placed {
            out.extend_from_slice(&file[copied..start]);
            copied = if kind_at(&old).is_some() { old.end() } else { start };
            let belongs_here = |it: &&Metadata| {
                kind_of((it.marker, &it.data)).is_some_and(|kind| places[kind] == start)
            };
            if places.contains(&start) {
                new.iter().filter(belongs_here).try_for_each(|it| it.write(&mut out))?;
            }
        }
        out.extend_from_slice(&file[copied..]);
        mpf::follow_headers(file, &mut out)?;
        Ok(out)
    }
}
