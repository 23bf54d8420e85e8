//! From a file to a transformed file, with no more of the picture in memory than that needs.

use bytemuck::cast_slice_mut;

use super::coefficients::Coefficients;
use super::geometry::{Geometry, Map};
use super::head::head;
use super::options::{Keep, TransformOptions};
use super::read::Source;
use super::write::Output;
use crate::buffer::{self, Aligned};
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
        let (file, warnings) =
            if geometry.keeps_row_order() && !source.decoding.decoder.has_multiple_scans() {
                (self.row_by_row(&mut source, &geometry, file.len())?, source.decoding.warnings)
            } else {
                let whole = Coefficients::from_source(source, file.len())?;
                (whole.encode(self)?, whole.warnings)
            };
        Ok(Transformed {
            file,
            width: geometry.frame.width,
            height: geometry.frame.height,
            warnings,
        })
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

    fn row_by_row(
        &self,
        source: &mut Source,
        geometry: &Geometry,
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
        let mut output = Output::new(early_head, &picture, self, 0)?;
        output.expect(&source.frame, file_len);

        let map = Map::new(geometry, source.layout, false)?;
        let mut values = Aligned::<i16>::zeroed(source.layout.row_values())?;
        let blocks = cast_slice_mut(&mut values);
        while let Some(row) = output.wanted_row() {
            if let Some(source_row) = geometry.source_row(&source.layout, row) {
                source.read_row(source_row, picture.frame.component_count, blocks)?;
            }
            output.take_row(row, &map, blocks)?;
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
