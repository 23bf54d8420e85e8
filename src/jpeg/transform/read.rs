//! Reading a file's blocks: all of them, or a row of MCUs at a time.

use super::picture::Picture;
use crate::buffer::Aligned;
use crate::dsp::Block;
use crate::jpeg::api::check_pixels;
use crate::jpeg::api::decoding::Decoding;
use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::layout::Layout;
use crate::jpeg::{ColorSpace, DecodeOptions, Error};

/// A file whose header has been read.
pub(super) struct Source<'a> {
    pub(super) decoding: Decoding,
    pub(super) frame: Frame,
    pub(super) space: ColorSpace,
    pub(super) layout: Layout,
    input: &'a [u8],
    rows_read: usize,
}

impl<'a> Source<'a> {
    pub(super) fn open(
        mut input: &'a [u8],
        options: &DecodeOptions,
        keep_metadata: bool,
    ) -> Result<Self, Error> {
        let mut decoding =
            Decoding::new(&DecodeOptions { keep_metadata, eighths: 8, ..options.clone() })?;
        decoding.complete(&mut input, Decoding::read_header)?;
        let (frame, space) = (decoding.decoder.header.frame, decoding.color_space()?);
        if frame.is_lossless() {
            return Err(Error::NoCoefficients);
        }
        check_pixels(&options.limits, frame.width, frame.height)?;
        Ok(Self { decoding, frame, space, layout: Layout::new(&frame), input, rows_read: 0 })
    }

    /// The picture, as far as the file has been read.
    pub(super) fn picture(&self) -> Result<Picture, Error> {
        let (decoder, mut quant) = (&self.decoding.decoder, [[0; 64]; MAX_COMPONENTS]);
        for (index, component) in self.frame.components().iter().enumerate() {
            // A component that no scan holds is zero, but a file must still give it a table.
            let scanned = decoder.image.as_ref().and_then(|image| image.quant[index].as_ref());
            quant[index] =
                *scanned.map_or_else(|| decoder.header.tables.quant(component.quant_table), Ok)?;
        }
        Ok(Picture { frame: self.frame, space: self.space, quant, jfif: decoder.header.jfif })
    }

    /// Reads the rest of the file, and gives every row of blocks.
    pub(super) fn read_whole(&mut self) -> Result<Aligned<i16>, Error> {
        self.decoding.decoder.start_image(true)?;
        self.decoding.complete(&mut self.input, Decoding::finish)?;
        let store = self.decoding.decoder.image.as_mut().and_then(|image| image.whole());
        Ok(store.ok_or(Error::NoImage)?.take(self.layout.rows))
    }

    /// Once the image has been read, the bytes that follow it.
    pub(super) fn trailing_bytes(&self) -> usize {
        self.input.len()
    }

    /// Starts to read a file of one scan row by row.
    pub(super) fn start_rows(&mut self) -> Result<(), Error> {
        self.decoding.decoder.start_image(false)
    }

    /// Reads the next row. `take` gets the blocks of its first few `components`, a run at a time,
    /// with the index in the row of the run's first block.
    pub(super) fn next_row(
        &mut self,
        components: usize,
        mut take: impl FnMut(usize, &[Block]),
    ) -> Result<(), Error> {
        let regions = &self.layout.regions()[..components];
        self.rows_read += 1;
        self.decoding.complete(&mut self.input, |decoding, input| {
            decoding.read_blocks(input, |run| {
                if let Some(region) = regions.get(run.component) {
                    take(region.line(run.line).start + run.column, run.blocks);
                }
            })
        })
    }

    /// Passes the rows before `row`. False if that row has been read already.
    pub(super) fn skip_to(&mut self, row: usize) -> Result<bool, Error> {
        (self.rows_read..row).try_for_each(|_| self.next_row(0, |_, _| ()))?;
        Ok(self.rows_read == row)
    }

    /// Reads the rows that are left for the sake of their warnings, and the segments after them.
    pub(super) fn finish_rows(&mut self) -> Result<(), Error> {
        self.skip_to(self.layout.rows)?;
        self.decoding.complete(&mut self.input, Decoding::finish)
    }
}
