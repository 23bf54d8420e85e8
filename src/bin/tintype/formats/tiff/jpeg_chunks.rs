//! Strips and tiles that are JPEG streams (TIFF Technical Note 2).

use tintype::colorimetry::YCbCr;
use tintype::dct_filter::{DecodeParameters, Upsampling};

use super::directory::Directory;
use super::storage::Storage;
use super::tags::JPEG_TABLES;
use crate::failure::{Result, bail};
use crate::job::Job;

/// Interleaved 8-bit samples; RGB, if the streams hold the YCbCr of `coding` and `to_rgb` is set.
pub fn read(
    storage: &Storage,
    fields: &Directory,
    coding: Option<YCbCr>,
    to_rgb: bool,
    job: &Job,
) -> Result<Vec<u8>> {
    if storage.planar && coding.is_some() {
        bail!("JPEG-compressed YCbCr in separate planes is not supported");
    }
    let coding = coding.filter(|_| to_rgb);
    let mut parameters = DecodeParameters::default();
    (parameters.color_transform, parameters.ycbcr) = (Some(coding.is_some()), coding);
    (parameters.upsampling, parameters.limits) = (Upsampling::Smooth, job.limits);
    let tables = fields.bytes(JPEG_TABLES).unwrap_or_default();
    storage.interleave(job, |plane| read_plane(plane, tables, &parameters, job))
}

fn read_plane(
    plane: &Storage,
    tables: &[u8],
    parameters: &DecodeParameters,
    job: &Job,
) -> Result<Vec<u8>> {
    let channels = usize::from(plane.channels);
    let [[width, height], [chunk_width, chunk_height]] =
        [plane.size, plane.chunk_size].map(|size| size.map(|side| side as usize));
    let across = width.div_ceil(chunk_width);
    let mut samples = job.allocate(width * height, channels)?;
    for (index, chunk) in plane.chunks().enumerate() {
        let (left, top) = (index % across * chunk_width, index / across * chunk_height);
        let (columns, rows) = (chunk_width.min(width - left), chunk_height.min(height - top));
        let decoded = tintype::dct_filter::decode(&[tables, chunk].concat(), parameters)?;
        let [has_columns, has_rows, colors] =
            [decoded.info.columns, decoded.info.rows, decoded.info.colors].map(|it| it as usize);
        if has_columns < columns || has_rows < rows || colors != channels {
            bail!(
                "JPEG chunk {index} is {has_columns}x{has_rows}x{colors}, not {columns}x{rows}x{channels}"
            );
        }
        let lines = samples.chunks_mut(width * channels).skip(top).take(rows);
        for (line, source) in lines.zip(decoded.samples.chunks(has_columns * channels)) {
            line[left * channels..][..columns * channels]
                .copy_from_slice(&source[..columns * channels]);
        }
    }
    Ok(samples)
}
