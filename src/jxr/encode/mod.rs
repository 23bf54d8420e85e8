//! The encoder.
//!
//! Rows are pushed: [`input`] makes a row of each component, the transforms turn those into rows of
//! macroblocks, and each [`tile`] quantises and codes its share of them.

mod bands;
mod block;
mod coder;
mod codestream;
mod input;
mod options;
mod plan;
mod precision;
mod profile;
mod quantize;
mod tile;

use self::codestream::Codestream;
use self::input::{Input, Part, Picture};
pub use self::options::EncodeOptions;
use super::error::{Result, try_collect};
use super::format::PixelFormat;
use super::limits;
use crate::buffer;
use crate::workers::Shared;

/// Encodes an image of exactly [`image_bytes`](PixelFormat::image_bytes) bytes.
pub fn encode(
    pixels: &[u8],
    format: PixelFormat,
    width: u32,
    height: u32,
    options: &EncodeOptions,
) -> Result<Vec<u8>> {
    let picture = Picture { pixels, format, size: [width, height] };
    plan::check(picture, options)?;
    let precision = precision::choose(picture, options.quality == 100);
    let parts = [Part::Primary, Part::Alpha];
    let count = 1 + usize::from(format.has_alpha() && options.has_separate_alpha());
    let headers = try_collect(count, |index| {
        Ok(Shared::new(plan::header(picture, options, parts[index], precision)?)?)
    })?;
    let memory = Codestream::memory(&headers[0]);
    limits::check_memory(&options.limits, memory)?;
    let profile_level_info = profile::info(&headers[0], format);
    let head = (!options.bare).then(|| options.head(picture)).transpose()?;

    let crew = limits::crew(&options.limits, headers[0].macroblocks(), memory, 0);
    let codestreams = try_collect(count, |index| {
        let input = Input::new(picture, &headers[index], parts[index])?;
        Codestream::encode(&headers[index], input, crew, profile_level_info)
    })?;
    let lengths =
        try_collect(count, |index| Ok(codestreams[index].pieces().map(<[u8]>::len).sum()))?;
    let mut file = head.map_or(Ok(Vec::new()), |head| head.finish(&lengths))?;
    buffer::reserve(&mut file, lengths.iter().sum())?;
    codestreams.iter().flat_map(Codestream::pieces).for_each(|piece| file.extend_from_slice(piece));
    Ok(file)
}
