//! Writing uncompressed TIFF, which every reader takes.

use tintype::jpeg::metadata::Photoshop;

use super::directory::{BYTE, Container, Directory, UNDEFINED, Writer};
use super::tags::*;
use super::{density, exif};
use crate::failure::Result;
use crate::job::Job;
use crate::metadata::Metadata;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, append_samples};

const STRIP_BYTES: u32 = 1 << 16;

pub fn write(mut picture: Picture, job: &Job) -> Result<Vec<u8>> {
    picture.make_ink(Ink::Direct, job)?;
    if matches!(picture.samples, Samples::Words(..)) {
        picture.make_8_or_16_bits(job)?;
    }
    // Readers disagree on whether floats are linear light, unless a profile says so.
    let stated = picture.metadata.colorimetry.filter(|_| picture.metadata.icc.is_none());
    if let (Some(stated), Model::Gray | Model::Rgb) = (stated, picture.model) {
        picture.metadata.icc = Some(stated.profile(picture.model == Model::Gray)?);
    }
    let limit = job.limits.max_metadata;
    let mut writer = Writer::new(false);
    let exif = exif::for_directory(&picture.metadata, job)?;
    let exif = exif.as_deref().and_then(Container::new);
    let mut fields = match exif.and_then(|exif| Some((exif, exif.first_directory()?))) {
        Some((exif, main)) => exif::transplant(exif, &main, &mut writer, limit)?,
        None => Directory::default(),
    };
    describe_pixels(&picture, &mut fields);

    density::write(&mut fields, picture.metadata.density);
    let Metadata { icc, xmp, photoshop, .. } = &picture.metadata;
    for (tag, kind, bytes) in [
        (ICC_PROFILE, UNDEFINED, icc.as_deref()),
        (XMP, BYTE, xmp.as_deref()),
        (IPTC, UNDEFINED, photoshop.as_ref().and_then(Photoshop::iptc)),
        (PHOTOSHOP, BYTE, photoshop.as_ref().map(Photoshop::as_bytes)),
    ] {
        bytes.into_iter().for_each(|bytes| fields.set_bytes(tag, kind, bytes));
    }

    let start = writer.align()?;
    append_samples(&picture.samples, &mut writer.bytes, false)?;
    let end = writer.bytes.len() as u32;
    writer.align()?;
    let row = (end - start) / picture.height;
    let rows_per_strip = (STRIP_BYTES / row).max(1);
    let offsets = (start..end).step_by((rows_per_strip * row) as usize);
    fields.set_longs(ROWS_PER_STRIP, [rows_per_strip]);
    fields.set_longs(STRIP_OFFSETS, offsets.clone());
    fields.set_longs(STRIP_BYTE_COUNTS, offsets.map(|at| (end - at).min(rows_per_strip * row)));
    writer.finish(&fields, u64::MAX)
}

fn describe_pixels(picture: &Picture, fields: &mut Directory) {
    let channels = picture.channels();
    let (bits, format) = match picture.samples {
        Samples::Bytes(_) => (8, UNSIGNED),
        Samples::Words(..) => (16, UNSIGNED),
        Samples::Floats(_) => (32, FLOATING_POINT),
    };
    let (photometric, mut extras) = match picture.model {
        Model::Gray => (BLACK_IS_ZERO, vec![]),
        Model::Rgb => (RGB, vec![]),
        Model::Cmyk(_) => (SEPARATED, vec![]),
        Model::Other(colors) => (BLACK_IS_ZERO, vec![UNSPECIFIED; colors - 1]),
    };
    match picture.alpha {
        Alpha::None => {}
        Alpha::Straight => extras.push(UNASSOCIATED_ALPHA),
        Alpha::Premultiplied => extras.push(ASSOCIATED_ALPHA),
    }
    fields.set_longs(IMAGE_WIDTH, [picture.width]);
    fields.set_longs(IMAGE_LENGTH, [picture.height]);
    fields.set_shorts(COMPRESSION, [UNCOMPRESSED]);
    fields.set_shorts(PHOTOMETRIC, [photometric]);
    fields.set_shorts(PLANAR_CONFIGURATION, [1]);
    fields.set_shorts(SAMPLES_PER_PIXEL, [channels as u16]);
    fields.set_shorts(BITS_PER_SAMPLE, vec![bits; channels]);
    fields.set_shorts(SAMPLE_FORMAT, vec![format; channels]);
    if !extras.is_empty() {
        fields.set_shorts(EXTRA_SAMPLES, extras);
    }
}
