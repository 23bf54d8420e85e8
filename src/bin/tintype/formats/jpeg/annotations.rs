//! What a JPEG file holds beside its look, on its way to another format.

use tintype::jpeg::jfif::{Jfif, Segment, segments};
use tintype::jpeg::photo::Photo;

use super::marker::{COM, SOS};
use super::metadata::{embedded, failure, is_of_profile};
use crate::failure::Result;
use crate::formats::tiff::exif;
use crate::job::Job;
use crate::metadata::{Comment, Metadata};

/// The markers and names of the segments that are read, or that say nothing of their own.
const KNOWN: [(u8, &[u8]); 10] = [
    (0xE0, b"JFIF\0"),
    (0xE0, b"JFXX\0"),
    (0xE1, b"Exif\0"),
    (0xE1, b"http://ns.adobe.com/xap/1.0/\0"),
    (0xE1, b"http://ns.adobe.com/xmp/extension/\0"),
    (0xE2, b"ICC_PROFILE\0"),
    (0xE2, b"MPF\0"),
    (0xE2, b"urn:iso:std:iso:ts:21496:-1\0"),
    (0xED, b"Photoshop 3.0\0"),
    (0xEE, b"Adobe"),
];

/// Adds XMP, IPTC and the comments, and lists what only JPEG has a place for.
pub fn read_annotations(file: &[u8], metadata: &mut Metadata, job: &Job) -> Result<()> {
    // This also holds all the segments to the limit.
    let (photo, embedded) =
        (Photo::read(file, &job.limits).map_err(failure)?, embedded(file, job)?);
    let faults = embedded.faults.iter().filter(|it| it.loses_data() && !is_of_profile(**it));
    faults.for_each(|fault| job.warn(fault));
    // Where JFIF cannot hold the density, we write Exif for that alone.
    let only_density = metadata.density.map(exif::from_density).transpose()?;
    metadata.exif.take_if(|it| only_density.as_ref() == Some(it));
    metadata.photoshop = embedded.photoshop;
    if let Some(mut xmp) = embedded.xmp {
        let mut alone = xmp.standalone();
        if alone.is_err() && xmp.extended.take().is_some() {
            metadata.leave_behind("the extended XMP, which is damaged");
            alone = xmp.standalone();
        }
        metadata.xmp = Some(alone.unwrap_or(xmp.packet));
    }
    photo.attachments().for_each(|(kind, _)| metadata.leave_behind(kind));
    if Jfif::read(file)?.is_some_and(|jfif| !jfif.thumbnails.is_empty()) {
        metadata.leave_behind("the JFIF thumbnail");
    }
    let mut has_scan = false;
    for Segment { marker, payload, .. } in segments(photo.first_picture()) {
        has_scan |= marker == SOS;
        let is_read =
            !has_scan && KNOWN.iter().any(|it| it.0 == marker && payload.starts_with(it.1));
        match marker {
            COM => metadata.comments.push(Comment { keyword: None, text: payload.into() }),
            0xE0..=0xEF if !is_read => {
                let name = payload.iter().take(30).take_while(|byte| (b' '..=b'~').contains(byte));
                let name: String = name.map(|&byte| char::from(byte)).collect();
                metadata.leave_behind(format!("the APP{} segment {name:?}", marker & 15));
            }
            _ => {}
        }
    }
    Ok(())
}
