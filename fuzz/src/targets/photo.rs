//! Any file can be edited as a whole or is refused. The result has the picture that a transform
//! gives and still has its other pictures, and removing the position a second time finds nothing.

use tintype::Region;
use tintype::jpeg::metadata::Embedded;
use tintype::jpeg::photo::{Attachment, EditOptions, Note, Photo};
use tintype::jpeg::{DecodeOptions, Orientation, PartBlocks, PixelFormat, TransformOptions};

use super::choices::{Choices, small_limits};

fn options(choices: &mut Choices) -> EditOptions {
    let mut it = EditOptions::default();
    it.turn = choices.pick(&Orientation::ALL);
    let crops;
    [
        crops,
        it.auto_orient,
        it.trim,
        it.optimize,
        it.strip_position,
        it.strip_metadata,
        it.strip_video,
        it.salvage,
    ] = choices.flags();
    let [x, y, width, height] = [(); 4].map(|()| u32::from(choices.byte()).pow(2) / 1024);
    it.crop = crops.then_some(Region { x, y, width, height });
    it.progressive = choices.maybe(&[true, false]);
    it
}

pub fn run(input: &[u8]) {
    let (mut choices, file) = Choices::split(input);
    let (options, limits) = (options(&mut choices), small_limits());
    let Ok(photo) = Photo::read(file, &limits) else { return };
    let embedded = Embedded::read(file, &limits).unwrap();
    _ = photo.with_picture(file);
    let Ok(edited) = photo.edit(&options) else { return };
    let again = Photo::read(&edited.file, &limits).unwrap();
    if edited.notes.iter().any(|note| matches!(note, Note::Damage(_))) {
        return;
    }

    let has_gain_map = |it: &Photo| it.attachments().any(|(kind, _)| kind == Attachment::GainMap);
    let strips = options.strip_position || options.strip_metadata;
    assert!(strips || !has_gain_map(&photo) || again.attachments().next().is_some());

    let mut transform = TransformOptions::default();
    let first = if options.auto_orient { embedded.orientation() } else { Orientation::Upright };
    if !edited.notes.iter().any(|note| matches!(note, Note::TurnedByOrientation { .. })) {
        transform.turn = first.then(options.turn);
    }
    (transform.crop, transform.decoding.limits) = (options.crop, limits);
    transform.part_blocks = if options.trim { PartBlocks::Trim } else { PartBlocks::Leave };
    let mut decoding = DecodeOptions::default();
    (decoding.limits, decoding.format) = (limits, Some(PixelFormat::Unconverted));
    if let Ok(wanted) = transform.transform(file) {
        let samples = |file| decoding.decode(file).map(|it| (it.info.width, it.pixels)).ok();
        // Unfinished progressive scans are smoothed, so only pictures that are coded anew compare.
        let is_coded = options.optimize || options.progressive == Some(false);
        assert!(!is_coded || samples(&edited.file) == samples(&wanted.file));
    }

    if strips {
        let mut once_more = EditOptions::default();
        (once_more.strip_position, once_more.salvage) = (true, true);
        let notes = again.edit(&once_more).map(|it| it.notes).unwrap_or_default();
        assert!(!notes.iter().any(|it| matches!(it, Note::RemovedForPosition("damaged XMP"))));
    }
}
