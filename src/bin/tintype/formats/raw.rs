//! Bare interleaved samples, little-endian, with no header.

use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Model, Picture, Samples, append_samples};

/// 8-bit samples, with as many channels as the length implies.
pub fn read(file: Vec<u8>, [width, height]: [u32; 2], job: &Job) -> Result<Picture> {
    let (pixels, length) = (job.check_size(width, height)?, file.len());
    if length % pixels != 0 || !(1..=4).contains(&(length / pixels)) {
        bail!("{length} bytes are not 1 to 4 for each of {width}x{height} pixels");
    }
    Ok(Picture::new(width, height, Model::of(length / pixels), Samples::Bytes(file)))
}

pub fn write(picture: Picture) -> Result<Vec<u8>> {
    if let Samples::Bytes(bytes) = picture.samples {
        return Ok(bytes);
    }
    let mut file = Vec::new();
    append_samples(&picture.samples, &mut file, false)?;
    Ok(file)
}
