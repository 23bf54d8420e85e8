//! The tag-based file format (Annex A).

mod directory;
mod exif;
pub(super) mod write;

use super::error::{Error, Result};
use super::format::PixelFormat;
use super::header;
use crate::Limits;
use crate::buffer;
use crate::ifd::{Directory, kind};

const SIGNATURE: &[u8; 3] = b"II\xBC";

/// No more images of a file are read.
const MOST_IMAGES: usize = 1 << 14;

/// Table A.4, and the fields that jxrlib takes from TIFF.
mod tag {
    pub const XMP: u16 = 0x02BC;
    pub const IPTC: u16 = 0x83BB;
    pub const PHOTOSHOP: u16 = 0x8649;
    pub const ICC_PROFILE: u16 = 0x8773;
    pub const PIXEL_FORMAT: u16 = 0xBC01;
    pub const SPATIAL_TRANSFORM: u16 = 0xBC02;
    pub const IMAGE_TYPE: u16 = 0xBC04;
    pub const PROFILE_LEVEL: u16 = 0xBC06;
    pub const SIZE: [u16; 2] = [0xBC80, 0xBC81];
    pub const RESOLUTION: [u16; 2] = [0xBC82, 0xBC83];
    /// The offset and the byte count.
    pub const IMAGE: [u16; 2] = [0xBCC0, 0xBCC1];
    pub const ALPHA: [u16; 2] = [0xBCC2, 0xBCC3];
}

/// The Exif orientation of each spatial transform of Table 21.
pub(super) const ORIENTATIONS: [u8; 8] = [1, 4, 2, 3, 6, 7, 5, 8];

/// Whether `data` starts like a JPEG XR file or a bare codestream.
pub fn has_signature(data: &[u8]) -> bool {
    data.starts_with(SIGNATURE) || data.starts_with(header::SIGNATURE)
}

/// The directory of one image of a file.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    file: &'a [u8],
    directory: Directory<'a>,
}

/// The images of a file. The list ends before the first directory that is damaged or repeated.
pub(super) fn images(file: &[u8]) -> Result<Vec<Image<'_>>> {
    if !file.starts_with(SIGNATURE) {
        return Err(Error::NotJpegXr);
    }
    let first =
        Directory::first_offset(file).ok_or(Error::Truncated { structure: "FILE_HEADER" })?;
    // HD Photo's first files have version 0.
    if file[3] > 1 {
        return Err(Error::field("FILE_VERSION_ID", file[3], "1"));
    }
    if first < 8 || first as usize >= file.len() {
        return Err(Error::field("FIRST_IFD_OFFSET", first, "inside the file"));
    }
    let mut directory =
        Directory::at(file, first).ok_or(Error::Truncated { structure: "IMAGE_FILE_DIRECTORY" })?;
    let (mut images, mut seen) = (Vec::new(), Vec::new());
    buffer::push(&mut seen, first)?;
    // Directories that do not overlap cannot be larger than the file.
    let mut total_bytes = 0;
    loop {
        buffer::push(&mut images, Image { file, directory })?;
        total_bytes += directory.bytes();
        let offset = directory.next;
        let (Err(place), Some(next)) = (seen.binary_search(&offset), Directory::at(file, offset))
        else {
            return Ok(images);
        };
        let is_image = offset >= 8 && next.value(tag::IMAGE[0]).is_some();
        if !is_image || total_bytes > file.len() || images.len() == MOST_IMAGES {
            return Ok(images);
        }
        buffer::reserve(&mut seen, 1)?;
        seen.insert(place, offset);
        directory = next;
    }
}

impl<'a> Image<'a> {
    /// The data from the primary codestream on.
    ///
    /// Byte counts are not used: writers get them wrong, and a codestream shows where it ends.
    pub(super) fn codestream(&self) -> Result<&'a [u8]> {
        let offset = self.directory.value(tag::IMAGE[0]);
        self.data_from(offset.ok_or(Error::Missing { field: "IMAGE_OFFSET" })?, "IMAGE_OFFSET")
    }

    /// The data from the separate alpha codestream on, if there is one.
    pub(super) fn alpha_codestream(&self) -> Result<Option<&'a [u8]>> {
        let offset = self.directory.value(tag::ALPHA[0]).filter(|&offset| offset != 0);
        offset.map(|offset| self.data_from(offset, "ALPHA_OFFSET")).transpose()
    }

    fn data_from(&self, offset: u32, field: &'static str) -> Result<&'a [u8]> {
        let data = self.file.get(offset as usize..).filter(|data| !data.is_empty());
        data.ok_or(Error::field(field, offset, "inside the file"))
    }

    /// The pixel format, if it is one of Table A.6.
    pub(super) fn format(&self) -> Option<PixelFormat> {
        PixelFormat::from_guid(self.bytes(tag::PIXEL_FORMAT)?)
    }

    pub(super) fn spatial_transform(&self) -> u8 {
        self.directory.value(tag::SPATIAL_TRANSFORM).filter(|&code| code < 8).unwrap_or(0) as u8
    }

    pub(super) fn is_preview(&self) -> bool {
        self.directory.value(tag::IMAGE_TYPE).is_some_and(|kind| kind & 1 == 1)
    }

    pub(super) fn resolution(&self) -> Option<[f32; 2]> {
        let [across, down] = tag::RESOLUTION.map(|tag| {
            let entry = self.directory.find(tag).filter(|entry| entry.kind == kind::FLOAT);
            entry?.value().map(f32::from_bits).filter(|value| value.is_normal() && *value > 0.0)
        });
        Some([across?, down?])
    }

    pub(super) fn profile_and_level(&self) -> Option<[u8; 2]> {
        self.bytes(tag::PROFILE_LEVEL)?.first_chunk().copied()
    }

    pub(super) fn icc_profile(&self) -> Option<&'a [u8]> {
        self.bytes(tag::ICC_PROFILE)
    }

    pub(super) fn xmp(&self) -> Option<&'a [u8]> {
        self.bytes(tag::XMP)
    }

    pub(super) fn iptc(&self) -> Option<&'a [u8]> {
        self.bytes(tag::IPTC)
    }

    pub(super) fn photoshop(&self) -> Option<&'a [u8]> {
        self.bytes(tag::PHOTOSHOP)
    }

    pub(super) fn exif(&self, limits: &Limits) -> Result<Option<Vec<u8>>> {
        exif::extract(self.directory, limits)
    }

    fn bytes(&self, tag: u16) -> Option<&'a [u8]> {
        let mut filled = self.directory.entries().filter(|entry| !entry.bytes.is_empty());
        filled.find_map(|entry| (entry.tag == tag).then_some(entry.bytes))
    }
}
