//! From a file to a transformed file, with no more of the picture in memory than that needs.

use bytemuck::cast_slice_mut;

use super::coefficients::Coefficients;
use super::geometry::{Geometry, Map};
use super::head::head;
use super::options::{Keep, TransformOptions};
use super::packed::Packed;
use super::read::Source;
use super::write::Output;
use crate::Region;
use crate::buffer::{self, Aligned};
use crate::dsp::Block;
use crate::jpeg::{Error, Header, Warning};

/// What [`TransformOptions::transform`] makes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transformed {
    /// The new JPEG file.
    pub file: Vec<u8>,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The damage that was found in the source. The new file shows it, but no longer warns of it.
    pub warnings: Vec<Warning>,
    /// How many bytes follow the source's first picture, as a gain map or a video does. They are
    /// not in the new file.
    pub trailing_bytes: usize,
}

impl TransformOptions {
    /// Transforms `file`. To make several files from one, see [`Coefficients`].
    ///
    /// ```
    /// use tintype::Region;
    /// use tintype::jpeg::{self, PixelFormat, TransformOptions};
    ///
    /// # let file = jpeg::encode(&[0; 64 * 48 * 3], 64, 48, PixelFormat::Rgb, 75)?;
    /// let mut options = TransformOptions::default();
    /// options.crop = Some(Region { x: 16, y: 16, width: 30, height: 20 });
    /// let part = jpeg::decode(&options.transform(&file)?.file)?;
    /// assert_eq!((part.info.width, part.info.height), (30, 20));
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn transform(&self, file: &[u8]) -> Result<Transformed, Error> {
        let mut source = Source::open(file, &self.decoding, self.keep != Keep::None)?;
        let geometry = Geometry::new(&source.frame, source.space, self)?;
        let held_bytes = match geometry.keeps_row_order() {
            true => Some(0),
            false => Packed::most_bytes(source.layout.row_units * source.layout.rows),
        };
        let (file, trailing_bytes, warnings) = match held_bytes {
            Some(bytes) if !source.decoding.decoder.has_multiple_scans() => {
                let result = self.single_scan(&mut source, &geometry, bytes, file.len())?;
                (result, source.trailing_bytes(), source.decoding.warnings)
            }
            _ => {
                let whole = Coefficients::from_source(source, file.len())?;
                (whole.encode(self)?, whole.trailing_bytes(), whole.warnings)
            }
        };
        let (width, height) = (geometry.frame.width, geometry.frame.height);
        Ok(Transformed { file, width, height, warnings, trailing_bytes })
    }

    /// The width and height of the result, or why a file with this header cannot be so transformed.
    ///
    /// ```
    /// use tintype::jpeg::{self, Header, Orientation, PartBlocks, PixelFormat, TransformOptions};
    ///
    /// # let file = jpeg::encode(&[0; 64 * 50], 64, 50, PixelFormat::Gray, 75)?;
    /// let mut options = TransformOptions::default();
    /// (options.turn, options.part_blocks) = (Orientation::Rotate270, PartBlocks::Refuse);
    /// assert_eq!(options.output_size(&Header::read(&file)?)?, (50, 64));
    /// options.turn = Orientation::Rotate90;
    /// assert!(options.output_size(&Header::read(&file)?).is_err());
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn output_size(&self, header: &Header) -> Result<(u32, u32), Error> {
        let frame = Geometry::new(&header.frame, header.color_space, self)?.frame;
        Ok((frame.width, frame.height))
    }

    /// The part of the turned picture that the result shows, unless it has an unturned strip.
    pub(crate) fn window(&self, header: &Header) -> Result<Option<Region>, Error> {
        Ok(Geometry::new(&header.frame, header.color_space, self)?.window())
    }

    fn single_scan(
        &self,
        source: &mut Source,
        geometry: &Geometry,
        held_bytes: usize,
        file_len: usize,
    ) -> Result<Vec<u8>, Error> {
        source.start_rows()?;
        let head_so_far = |source: &Source| {
            let picture = geometry.picture(&source.picture()?);
            Ok::<_, Error>((
                head(&source.frame, &source.decoding.metadata, &picture, self)?,
                picture,
            ))
        };
        let known =
            |source: &Source| (source.decoding.metadata.len(), source.decoding.decoder.header.jfif);
        let ((early_head, picture), known_early) = (head_so_far(source)?, known(source));
        let head_len = early_head.len();
        let mut output = Output::new(early_head, &picture, self, held_bytes)?;
        output.expect(&source.frame, file_len);
        if geometry.keeps_row_order() {
            row_by_row(source, geometry, &mut output)?;
        } else {
            all_rows_first(source, geometry, &mut output, file_len)?;
        }
        source.finish_rows()?;
        let file = output.finish()?;
        if known(source) == known_early {
            return Ok(file);
        }
        // Segments that follow the scan move to the front.
        Ok(buffer::concat([&head_so_far(source)?.0, &file[head_len..]].into_iter())?)
    }
}

/// Holds one row of the source at a time.
fn row_by_row(source: &mut Source, geometry: &Geometry, output: &mut Output) -> Result<(), Error> {
    let layout = source.layout;
    let map = Map::new(geometry, &layout, false)?;
    let mut values = Aligned::<i16>::zeroed(layout.row_values())?;
    let blocks: &mut [Block] = cast_slice_mut(&mut values);
    while let Some(row) = output.wanted_row() {
        if let Some(source_row) = geometry.source_row(&layout, row)
            && source.skip_to(source_row)?
        {
            source.next_row(geometry.frame.component_count, |first, run| {
                blocks[first..][..run.len()].copy_from_slice(run)
            })?;
        }
        output.take_row(row, &map, |run, out| run.fetch(blocks, out))?;
    }
    Ok(())
}

/// Holds the whole source, packed.
fn all_rows_first(
    source: &mut Source,
    geometry: &Geometry,
    output: &mut Output,
    file_len: usize,
) -> Result<(), Error> {
    let (rows, row_units) = (source.layout.rows, source.layout.row_units);
    let mut packed = Packed::new(rows * row_units, file_len, geometry.transposes)?;
    for row in 0..rows {
        packed.reserve(row_units)?;
        source.next_row(geometry.frame.component_count, |first, run| {
            packed.put(row * row_units + first, run)
        })?;
    }
    packed.seal()?;
    let map = Map::new(geometry, &source.layout, true)?;
    while let Some(row) = output.wanted_row() {
        output.take_row(row, &map, |run, out| packed.fetch(run, out))?;
    }
    Ok(())
}
