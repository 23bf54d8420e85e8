//! JPEG to JPEG: the coefficients stay unless an option asks for new ones, and so does all else.

use tintype::Region;
use tintype::jpeg::jfif::segments;
use tintype::jpeg::metadata::Fault;
use tintype::jpeg::photo::{EditOptions, Note, Photo};
use tintype::jpeg::{Error, Header};

use super::metadata::{embedded, failure};
use super::options::Options;
use super::read::read;
use crate::color::profile_fits;
use crate::failure::Result;
use crate::job::Job;
use crate::picture::Model;

/// The file with its own coefficients, or None if the options cannot be met with those.
pub fn rewrite(file: &[u8], options: &Options, job: &Job) -> Result<Option<Vec<u8>>> {
    let Ok(restart_interval) = options.resync.unwrap_or(0).try_into() else { return Ok(None) };
    if options.asks_for_coefficients() || options.baseline && !fits_baseline(file) {
        return Ok(None);
    }
    let photo = Photo::read(file, &job.limits).map_err(failure)?;
    let mut edits = EditOptions::default();
    (edits.progressive, edits.restart_interval) = (Some(options.progressive), restart_interval);
    job.begin("Encoding", 0);
    let mut outcome = photo.edit(&edits);
    if matches!(outcome, Err(Error::Stopped(_))) || options.picky || options.rows.is_some() {
        // The reader judges damage and heights, as it does for any other output.
        let (height, stated) = (read(file, options, job)?.height, Header::read(file)?.height);
        if height > stated {
            job.warn("the picture is encoded anew, to give it more rows");
            return Ok(None);
        }
        edits.crop = (height < stated).then_some(Region { x: 0, y: 0, width: 0, height });
        edits.salvage = true;
        outcome = photo.edit(&edits);
    }
    if let Err(cause @ (Error::NoCoefficients | Error::McuSize(_))) = outcome {
        if options.progressive || options.optimize || restart_interval != 0 || edits.crop.is_some()
        {
            job.warn(format_args!("the picture is encoded anew, with some loss: {cause}"));
            return Ok(None);
        }
        edits.progressive = None;
        outcome = photo.edit(&edits);
    }
    let mut edited = outcome.map_err(failure)?;
    if options.compact && !options.baseline && edits.progressive == Some(false) {
        edits.progressive = Some(true);
        let progressive = photo.edit(&edits).map_err(failure)?;
        edited = std::cmp::min_by_key(edited, progressive, |it| it.file.len());
    }
    let is_news = |note: &&Note| match note {
        Note::Damage(_) => !edits.salvage,
        other => **other != Note::EndAdded,
    };
    edited.notes.iter().filter(is_news).for_each(|note| job.warn(note));
    if options.upsample.is_some() {
        job.warn("--upsample does nothing: the coefficients are kept");
    }
    with_sound_profile(edited.file, job).map(Some)
}

/// `file` with a `picture` that has been encoded anew.
pub fn replace_picture(file: &[u8], picture: &[u8], job: &Job) -> Result<Vec<u8>> {
    Photo::read(file, &job.limits).and_then(|photo| photo.with_picture(picture)).map_err(failure)
}

fn fits_baseline(file: &[u8]) -> bool {
    let frame = segments(file).find_map(|segment| segment.frame());
    let mut steps = segments(file).flat_map(|it| it.quant_tables()).flat_map(|(_, steps)| steps);
    frame.is_some_and(|it| it.precision == 8 && it.process % 4 != 3)
        && steps.all(|step| step <= 255)
}

/// Drops a profile of another colour space, and renumbers one that viewers would ignore.
fn with_sound_profile(file: Vec<u8>, job: &Job) -> Result<Vec<u8>> {
    let (mut embedded, model) =
        (embedded(&file, job)?, Model::of(Header::read(&file)?.components.into()));
    let is_dropped = embedded.icc_profile.take_if(|icc| !profile_fits(icc, model, job)).is_some();
    if !is_dropped && !embedded.faults.contains(&Fault::IccNumbering) {
        return Ok(file);
    }
    embedded.faults.iter().filter(|fault| fault.loses_data()).for_each(|fault| job.warn(fault));
    Ok(embedded.insert_into(&file)?)
}
