//! An edit of a whole file, step by step.

use std::borrow::Cow;

use super::directory::items;
use super::follow::{Work, damage};
use super::image::{ADOBE, JFIF, JFXX, Segments, coded_data};
use super::note::{Attachment, Note};
use super::options::EditOptions;
use super::parts::{Part, Photo};
use super::restate::Change;
use super::view::{View, size_of};
use super::{essentials, position};
use crate::buffer;
use crate::jpeg::metadata::xml::Document;
use crate::jpeg::metadata::{exif, icc, xmp};
use crate::jpeg::{Error, Header, Metadata, Orientation, PartBlocks, TransformOptions, Warning};

/// What [`Photo::edit`] makes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The new file.
    pub file: Vec<u8>,
    /// What its user should be told.
    pub notes: Vec<Note>,
}

/// What is done to the first picture, and so to the others.
struct Plan {
    /// None if the coded data stays as it is.
    transform: Option<TransformOptions>,
    change: Change,
    /// Exif's orientation before the edit.
    stated: Orientation,
}

impl Plan {
    fn new(
        header: &Header,
        stated: Orientation,
        options: &EditOptions,
        work: &mut Work,
    ) -> Result<Self, Error> {
        let (size, asked) = (size_of(header), options.turn);
        let mut transform = work.transform_of(header);
        // Without auto_orient, a viewer must undo the turn, do as it did before, and turn again.
        let orientation;
        (transform.turn, orientation) = match options.auto_orient {
            true => (stated.then(asked), Orientation::Upright),
            false => (asked, asked.inverse().then(stated).then(asked)),
        };
        transform.crop = options.crop;
        transform.part_blocks = if options.trim { PartBlocks::Trim } else { PartBlocks::Leave };

        let mut change = Change { view: View::WHOLE, old_size: size, size, orientation };
        if transform.turn != Orientation::Upright || options.crop.is_some() {
            if let Some(region) = transform.window(header)? {
                change.view = View::new(size, transform.turn, region);
                change.size = [region.width, region.height];
                if options.crop.is_some_and(|it| (it.x, it.y) != (region.x, region.y)) {
                    work.note(Note::CropMoved(region))?;
                }
            } else {
                transform.part_blocks = PartBlocks::Refuse;
                let needs_pixels = options.auto_orient || options.crop.is_some();
                match transform.window(header) {
                    Err(Error::PartBlocks { side, mcu }) if !needs_pixels => {
                        work.note(Note::TurnedByOrientation { side, mcu })?
                    }
                    refusal => _ = refusal?,
                }
                (transform.turn, change.orientation) = (Orientation::Upright, stated.then(asked));
            }
        }
        let recodes =
            options.optimize || options.progressive.is_some() || options.restart_interval != 0;
        if recodes {
            (transform.arithmetic, transform.optimize) = (false, true);
            transform.progressive = options.progressive.unwrap_or(transform.progressive);
            transform.restart_interval = options.restart_interval;
        }
        let transform = (recodes || change.view != View::WHOLE).then_some(transform);
        Ok(Self { transform, change, stated })
    }

    /// Whether the pixels or their orientation change.
    fn moves(&self) -> bool {
        self.change.view != View::WHOLE || self.change.orientation != self.stated
    }
}

impl<'a> Photo<'a> {
    /// Turns, crops, codes and strips the photograph as the `options` say. The first picture's
    /// coefficients are only moved, and its pixels are jpegtran's.
    pub fn edit(&self, options: &EditOptions) -> Result<Edited, Error> {
        let (mut work, mut segments) = (Work::new(self.limits), self.segments.try_clone()?);
        let header = Header::read(self.first)?;
        let plan =
            Plan::new(&header, segments.orientation()?.unwrap_or_default(), options, &mut work)?;
        let (picture, warnings) = match &plan.transform {
            Some(transform) => {
                transform.transform(self.first).map(|it| (Some(it.file), it.warnings))?
            }
            None => (None, work.decoding(1).decode(self.first)?.warnings),
        };
        let damage = damage(&header, &warnings);
        if let Some(damage) = damage.filter(|_| !options.salvage) {
            return Err(Error::Stopped(damage));
        }
        for warning in warnings {
            let is_harmless = warning == Warning::Truncated && damage.is_none();
            work.note(if is_harmless { Note::EndAdded } else { Note::Damage(warning) })?;
        }
        let coded = coded_data(picture.as_deref().unwrap_or(self.first))?;
        work.cropped = picture.filter(|_| options.crop.is_some() && !plan.change.view.is_whole());

        self.strip(&mut segments, options, &mut work)?;
        if plan.moves() {
            let must_orient = plan.change.orientation != Orientation::Upright;
            plan.change.restate(&mut segments, must_orient, &mut work)?;
        }
        let mut parts = Vec::new();
        for part in &self.parts {
            let new = match part.kind {
                Some(kind) if part.is_picture() => {
                    self.edit_picture(part, kind, &plan, options, &mut work)?
                }
                Some(kind) => self.edit_data(part, kind, options, &mut work)?,
                None => Cow::Borrowed(&self.file[part.place.clone()]),
            };
            let stays_behind =
                part.kind == Some(Attachment::Video) || part.is_picture() && !part.is_listed;
            let looks_other = options.turn != Orientation::Upright || options.crop.is_some();
            if let Some(kind) = part.kind.filter(|_| stays_behind && looks_other && !new.is_empty())
            {
                work.note(Note::Unmoved(kind))?;
            }
            buffer::push(&mut parts, new)?;
        }
        if parts.iter().zip(&self.parts).any(|(new, old)| new.len() != old.place.len())
            && !segments.edit_xmp(|_, _| Ok(()))?
        {
            work.note(Note::Unreadable("XMP"))?;
        }
        Ok(Edited { file: self.assemble(&segments, &coded, &parts)?, notes: work.notes.0 })
    }

    /// This file, with the JPEG file `picture` in the place of its first picture: the same view,
    /// encoded anew. The colour space and the profile are the new one's, and all else is this one's.
    pub fn with_picture(&self, picture: &[u8]) -> Result<Vec<u8>, Error> {
        let (mut segments, mut new) =
            (self.segments.try_clone()?, Segments::read(picture, &self.limits)?);
        let is_jfif = |it: &Metadata| JFIF.of(it).or(JFXX.of(it)).is_some();
        let (keeps_jfif, has_exif) =
            (new.has(JFIF) && segments.has(JFIF), segments.has(exif::KIND));
        let is_new = |it: &Metadata| {
            ADOBE.of(it).or(icc::KIND.of(it)).is_some()
                || is_jfif(it) && !keeps_jfif
                || exif::KIND.of(it).is_some() && !has_exif
        };
        segments.0.retain(|it| !is_new(it));
        new.0.retain(is_new);
        // JFIF's segment comes first, and the others after Exif's and XMP's.
        let (labels, mut others) = (new.0.iter().take_while(|it| is_jfif(it)).count(), new.0);
        let is_early = |it: &&Metadata| it.marker <= exif::KIND.0;
        let early = segments.0.iter().take_while(is_early).count();
        let added = others.len();
        buffer::reserve(&mut segments.0, added)?;
        segments.0.append(&mut others);
        segments.0[early..].rotate_right(added);
        segments.0[..early + labels].rotate_right(labels);

        let [old_size, size] =
            [size_of(&Header::read(self.first)?), size_of(&Header::read(picture)?)];
        if size != old_size {
            let orientation = segments.orientation()?.unwrap_or_default();
            let change = Change { view: View::WHOLE, old_size, size, orientation };
            change.restate(&mut segments, false, &mut Work::new(self.limits))?;
        }
        let mut parts = Vec::new();
        for part in &self.parts {
            buffer::push(&mut parts, Cow::Borrowed(&self.file[part.place.clone()]))?;
        }
        self.assemble(&segments, &coded_data(picture)?, &parts)
    }

    fn strip(
        &self,
        segments: &mut Segments,
        options: &EditOptions,
        work: &mut Work,
    ) -> Result<(), Error> {
        if options.strip_metadata {
            essentials::keep(segments, self.attachments().any(|it| it.0 == Attachment::GainMap))?;
        }
        if options.strip_metadata || options.strip_position {
            position::remove(segments, &mut work.notes)?;
        }
        Ok(())
    }

    fn edit_picture(
        &self,
        part: &Part,
        kind: Attachment,
        plan: &Plan,
        options: &EditOptions,
        work: &mut Work,
    ) -> Result<Cow<'a, [u8]>, Error> {
        let (old, follows) = (&self.file[part.place.clone()], part.is_listed && plan.moves());
        if !(follows || options.strip_metadata || options.strip_position) {
            return Ok(old.into());
        }
        let (mut segments, mut coded) = (Segments::read(old, &self.limits)?, coded_data(old)?);
        // A gain map or a preview lies as the first picture does, whatever its own Exif says.
        let own = segments.orientation()?.filter(|_| kind == Attachment::Picture);
        self.strip(&mut segments, options, work)?;
        if follows {
            let view =
                plan.change.view.after(own.unwrap_or(plan.stated).then(plan.stated.inverse()));
            let failed = |error| match error {
                Error::OutOfMemory(_)
                | Error::PixelLimit { .. }
                | Error::MemoryLimit { .. }
                | Error::ScanLimit(_) => error,
                _ => Error::Attachment(kind.name()),
            };
            let old_size = size_of(&Header::read(old).map_err(failed)?);
            let mut change = Change { view, old_size, size: old_size, ..plan.change };
            if view != View::WHOLE {
                let is_copy = kind == Attachment::Preview;
                let new = work.follow(old, view, is_copy, usize::MAX).map_err(failed)?;
                (coded, change.size) = (new.data, new.size);
                if !new.is_lossless && !is_copy {
                    work.note(Note::Encoded(kind))?;
                }
            }
            // Its own thumbnail shows itself, and not the first picture.
            let cropped = work.cropped.take();
            let must_orient = own.is_some() && change.orientation != Orientation::Upright;
            change.restate(&mut segments, must_orient, work)?;
            work.cropped = cropped;
        }
        Ok(segments.picture(&coded, 0)?.into())
    }

    fn edit_data(
        &self,
        part: &Part,
        kind: Attachment,
        options: &EditOptions,
        work: &mut Work,
    ) -> Result<Cow<'a, [u8]>, Error> {
        let old = &self.file[part.place.clone()];
        let is_unwanted = match kind {
            Attachment::Video => options.strip_video,
            _ => options.strip_metadata && !self.lists_other_data()?,
        };
        if is_unwanted {
            if kind != Attachment::Video {
                work.note(Note::Removed(kind))?;
            }
            return Ok(Cow::default());
        } else if !options.strip_metadata && !options.strip_position {
            return Ok(old.into());
        }
        let mut new = buffer::copy(old)?;
        position::wipe_within(&mut new)?;
        if position::is_named_in(&new) {
            new.clear();
            work.note(Note::RemovedForPosition(kind.name()))?;
        } else if options.strip_metadata || kind != Attachment::Video {
            work.note(Note::Kept(kind))?;
        }
        Ok(new.into())
    }

    /// Whether XMP's list has more than JPEG pictures and a video, such as a depth map as PNG.
    fn lists_other_data(&self) -> Result<bool, Error> {
        let document =
            Document::parse(self.segments.bodies(xmp::PACKET).next().unwrap_or_default())?;
        Ok(document.iter().flat_map(items).any(|it| !it.is_jpeg() && !it.is_video()))
    }
}
