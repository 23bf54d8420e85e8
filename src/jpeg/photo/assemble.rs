//! Putting a file together again, with an index and a list that are true of it.

use std::borrow::Cow;

use super::directory::items;
use super::image::Segments;
use super::note::Attachment;
use super::parts::Photo;
use crate::jpeg::Error;
use crate::jpeg::metadata::mpf::Index;
use crate::jpeg::metadata::properties::{CAMERA, announces_video};
use crate::jpeg::metadata::xml::{Document, Patch};

/// What has become of each part. One that is removed is empty.
pub(super) type Parts<'a> = [Cow<'a, [u8]>];

impl Photo<'_> {
    /// A file whose first picture has these `segments` and `coded` data.
    pub(super) fn assemble(
        &self,
        segments: &Segments,
        coded: &[u8],
        parts: &Parts,
    ) -> Result<Vec<u8>, Error> {
        // The list may state the length of the picture that holds it, which depends on its digits.
        let (mut restated, mut length) = (Segments::default(), segments.picture_length(coded));
        for _ in 0..4 {
            restated = segments.try_clone()?;
            restated
                .edit_xmp(|document, patch| self.restate_list(document, patch, length, parts))?;
            if std::mem::replace(&mut length, restated.picture_length(coded)) == length {
                break;
            }
        }
        let mut file = restated.picture(coded, parts.iter().map(|it| it.len()).sum())?;
        parts.iter().for_each(|part| file.extend_from_slice(part));

        let Some((before, after)) = Index::find(self.file).zip(Index::find(&file)) else {
            return Ok(file);
        };
        after.set(&mut file, 0, 0, length)?;
        for (number, entry) in before.entries(self.file).enumerate().skip(1) {
            let (start, size) = match self.parts.iter().position(|it| it.number == Some(number)) {
                Some(index) => (self.parts[index].place.start, parts[index].len()),
                None => (entry.start, entry.size),
            };
            if let Some(before_it) = self.moved(start, parts) {
                after.set(&mut file, number, length + before_it, size)?;
            }
        }
        Ok(file)
    }

    /// How far after the first picture a byte of the parts now is.
    fn moved(&self, offset: usize, parts: &Parts) -> Option<usize> {
        let index = self.parts.iter().position(|it| it.place.contains(&offset))?;
        let within = (offset - self.parts[index].place.start).min(parts[index].len());
        Some(parts[..index].iter().map(|it| it.len()).sum::<usize>() + within)
    }

    fn restate_list(
        &self,
        document: &Document,
        patch: &mut Patch,
        first_length: usize,
        parts: &Parts,
    ) -> Result<(), Error> {
        let own = items(document).next().filter(|it| it.bytes("Length") == self.first.len());
        if let Some(length) = own.and_then(|it| it.0.field("Length")) {
            patch.set(length, first_length)?;
        }
        for (item, index) in self.matches(document)? {
            let padding = self.padding_after(index);
            let counts_padding = item.bytes("Length") == self.parts[index].place.len() + padding;
            let new = parts[index].len() + if counts_padding { padding } else { 0 };
            item.0.field("Length").map_or(Ok(()), |length| patch.set(length, new))?;
        }

        let mut both = self.parts.iter().zip(parts);
        if both.any(|(old, new)| old.kind == Some(Attachment::Video) && new.is_empty()) {
            for (before, item) in items(document).zip(items(document).skip(1)) {
                if item.is_video() {
                    patch.remove(item.row())?;
                    before.0.field("Padding").map_or(Ok(()), |it| patch.set(it, 0))?;
                }
            }
            let mut claims = document.properties().filter(|it| announces_video(*it));
            return claims.try_for_each(|it| patch.remove(it));
        }
        // The older motion photos count back from the end of the file.
        if let Some(offset) = document.property(CAMERA, "MicroVideoOffset")
            && let Some(start) = offset.number().and_then(|it| self.file.len().checked_sub(it))
            && let Some(before_it) = self.moved(start, parts)
        {
            patch.set(offset, parts.iter().map(|it| it.len()).sum::<usize>() - before_it)?;
        }
        Ok(())
    }
}
