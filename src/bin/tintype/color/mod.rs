//! Keeping a picture's look in a format that may say less about colour than its source did.

mod hdr;
mod options;
mod profile;
mod room;

pub use options::Options;
pub use profile::profile_fits;
pub use room::{Depth, Room};

use crate::failure::Result;
use crate::job::Job;
use crate::picture::{Alpha, Model, Picture, Samples};

/// Carries the picture's colours by a profile where there is room for one, converts them where
/// there is not, and names what is lost.
pub fn fit(picture: &mut Picture, room: Room, options: &Options, job: &Job) -> Result<()> {
    let model = picture.model;
    picture.metadata.icc.take_if(|icc| !profile_fits(icc, model, job));
    hdr::fit(picture, room, options, job)?;

    let mut converts = options.srgb
        || matches!(model, Model::Cmyk(_)) && !room.cmyk
        || model == Model::Gray && picture.alpha != Alpha::None && !room.gray_with_alpha;
    match picture.metadata.colorimetry {
        // Floats are scRGB by custom, and no profile can describe the HDR curves.
        Some(stated) if stated.curve.is_hdr() => {}
        Some(stated) => {
            // sRGB's curve spends a lossy byte best, and within sRGB's gamut nothing clips.
            converts |= room.depth == Depth::Bytes && stated.gamut.is_srgb();
            converts |= !room.profile && !room.is_bare;
            picture.metadata.icc = Some(stated.profile(model == Model::Gray)?);
        }
        None => {}
    }
    if converts {
        match profile::convert_to_srgb(picture, job) {
            Err(unusable) if !options.srgb => job.warn(unusable.cause()),
            outcome => outcome?,
        }
    }
    if options.srgb && !picture.metadata.is_converted {
        job.warn("--srgb does nothing: the input has no profile to convert by");
    }
    if !room.profile && picture.metadata.icc.take().is_some() {
        job.warn("the output has no place for the ICC profile; --srgb converts the colours by it");
    }
    name_lost_samples(picture, room, job);
    Ok(())
}

fn name_lost_samples(picture: &Picture, room: Room, job: &Job) {
    fn shows_through<T: PartialOrd>(samples: &[T], channels: usize, opaque: T) -> bool {
        samples.chunks_exact(channels).any(|pixel| pixel[channels - 1] < opaque)
    }
    let channels = picture.channels();
    let is_transparent = || match &picture.samples {
        Samples::Bytes(bytes) => shows_through(bytes, channels, u8::MAX),
        Samples::Words(words, max) => shows_through(words, channels, *max),
        Samples::Floats(floats) => shows_through(floats, channels, 1.0),
    };
    if picture.alpha != Alpha::None && !room.alpha && is_transparent() {
        job.warn("the output has no alpha for the transparency, so the picture is laid on white");
    }
    match (&picture.samples, room.depth) {
        (Samples::Floats(floats), depth) if depth != Depth::Floats => {
            let clips = floats.iter().any(|share| !(-0.01..=1.01).contains(share));
            let more = if clips { ", and those outside 0 to 1 are clipped" } else { "" };
            job.warn(format_args!("floating-point samples are rounded to whole numbers{more}"));
        }
        (Samples::Words(_, max), Depth::Bytes) => {
            job.warn(format_args!("{}-bit samples are rounded to 8 bits", max.ilog2() + 1));
        }
        _ => {}
    }
}
