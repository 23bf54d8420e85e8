//! Writing a file of one image.

use super::directory::{self, Builder};
use super::{SIGNATURE, exif, tag};
use crate::Limits;
use crate::buffer;
use crate::ifd::kind;
use crate::jxr::error::Result;

/// The fields of an image's directory, apart from where its codestreams are.
pub(in crate::jxr) struct Description<'a> {
    pub(in crate::jxr) guid: [u8; 16],
    pub(in crate::jxr) size: [u32; 2],
    pub(in crate::jxr) spatial_transform: u8,
    pub(in crate::jxr) resolution: Option<[f32; 2]>,
    pub(in crate::jxr) icc_profile: Option<&'a [u8]>,
    pub(in crate::jxr) exif: Option<&'a [u8]>,
    pub(in crate::jxr) xmp: Option<&'a [u8]>,
    pub(in crate::jxr) iptc: Option<&'a [u8]>,
    pub(in crate::jxr) photoshop: Option<&'a [u8]>,
}

/// A file that lacks only its codestreams.
pub(in crate::jxr) struct Head {
    file: Vec<u8>,
    directory: Builder,
}

impl Head {
    pub(in crate::jxr) fn new(description: &Description, limits: &Limits) -> Result<Self> {
        let (mut file, mut directory) = (Vec::new(), Builder::default());
        buffer::extend(&mut file, SIGNATURE)?;
        buffer::extend(&mut file, &[1, 0, 0, 0, 0])?;
        if let Some(tiff) = description.exif {
            exif::embed(tiff, &mut file, &mut directory, limits)?;
        }
        for (tag, kind, bytes) in [
            (tag::PIXEL_FORMAT, kind::BYTE, Some(&description.guid[..])),
            (tag::ICC_PROFILE, kind::UNDEFINED, description.icc_profile),
            (tag::XMP, kind::BYTE, description.xmp),
            (tag::IPTC, kind::UNDEFINED, description.iptc),
            (tag::PHOTOSHOP, kind::BYTE, description.photoshop),
        ] {
            if let Some(bytes @ [_, ..]) = bytes {
                directory.add_bytes(&mut file, tag, kind, bytes)?;
            }
        }
        let transform = description.spatial_transform.into();
        directory.add_value(tag::SPATIAL_TRANSFORM, kind::ULONG, transform)?;
        for axis in 0..2 {
            directory.add_value(tag::SIZE[axis], kind::ULONG, description.size[axis])?;
            if let Some(resolution) = description.resolution {
                directory.add_value(
                    tag::RESOLUTION[axis],
                    kind::FLOAT,
                    resolution[axis].to_bits(),
                )?;
            }
        }
        Ok(Self { file, directory })
    }

    /// Everything that goes before codestreams of these lengths: the image's, and any for alpha.
    pub(in crate::jxr) fn finish(self, lengths: &[usize]) -> Result<Vec<u8>> {
        let Self { mut file, mut directory } = self;
        let mut offset = directory.end(&file, 2 * lengths.len());
        for (tags, &length) in [tag::IMAGE, tag::ALPHA].iter().zip(lengths) {
            directory::check_file_size(offset + length)?;
            directory.add_value(tags[0], kind::ULONG, offset as u32)?;
            directory.add_value(tags[1], kind::ULONG, length as u32)?;
            offset += length;
        }
        let first = directory.finish(&mut file)?;
        file[4..8].copy_from_slice(&first.to_le_bytes());
        Ok(file)
    }
}
