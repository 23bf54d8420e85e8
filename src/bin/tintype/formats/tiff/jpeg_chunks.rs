//! Strips and tiles that are JPEG streams (TIFF Technical Note 2).

use tintype::colorimetry::YCbCr;
use tintype::dct_filter::{DecodeParameters, Upsampling};

use super::directory::{Container, Directory};
use super::storage::Storage;
use super::tags::{JPEG_INTERCHANGE_FORMAT, JPEG_TABLES};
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
    plane.assemble(job, |index, chunk, lines| {
        let (columns, rows) = (lines[0].len() / channels, lines.len());
        let decoded = tintype::dct_filter::decode(&[tables, chunk].concat(), parameters)?;
        let [has_columns, has_rows, colors] =
            [decoded.info.columns, decoded.info.rows, decoded.info.colors].map(|it| it as usize);
        if has_columns < columns || has_rows < rows || colors != channels {
            bail!(
                "JPEG chunk {index} is {has_columns}x{has_rows}x{colors}, not {columns}x{rows}x{channels}"
            );
        }
        for (line, source) in lines.iter_mut().zip(decoded.samples.chunks(has_columns * channels)) {
            line.copy_from_slice(&source[..columns * channels]);
        }
        Ok(())
    })
}

/// TIFF 6.0's own JPEG, where the file holds a whole JPEG stream, as scanners write it.
pub fn read_old(
    file: Container,
    storage: &Storage,
    fields: &Directory,
    job: &Job,
) -> Result<Vec<u8>> {
    let mut parameters = DecodeParameters::default();
    (parameters.upsampling, parameters.limits) = (Upsampling::Smooth, job.limits);
    let stated = fields.integer(JPEG_INTERCHANGE_FORMAT);
    let stated = stated.and_then(|start| file.bytes.get(usize::try_from(start).ok()?..));
    let streams = stated.into_iter().chain(storage.chunks().next());
    let mut decoded = streams.filter_map(|it| tintype::dct_filter::decode(it, &parameters).ok());
    let expected = (storage.size, u32::from(storage.channels));
    match decoded.find(|it| ([it.info.columns, it.info.rows], it.info.colors) == expected) {
        Some(whole) => Ok(whole.samples),
        None => bail!("old-style JPEG (Compression 6) is supported only as one whole JPEG stream"),
    }
}
