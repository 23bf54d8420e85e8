//! A whole picture as quantised DCT coefficients.

use std::fmt;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::geometry::{Geometry, Map};
use super::head::{head, restate_size};
use super::options::TransformOptions;
use super::picture::Picture;
use super::read::Source;
use super::write::Output;
use crate::Limits;
use crate::buffer::{self, Aligned};
use crate::dsp::Block;
use crate::jpeg::api::{check_memory, check_pixels};
use crate::jpeg::frame::{JfifFields, MAX_COMPONENTS};
use crate::jpeg::layout::Layout;
use crate::jpeg::{
    ColorSpace, DecodeOptions, EncodeOptions, Error, Metadata, PixelFormat, Warning,
};

/// A picture as a JPEG file holds it: for each component, rows of blocks of 64 coefficients.
///
/// A block covers 8x8 samples. Its coefficients are in row order, from the lowest frequency to the
/// highest, and each counts in the steps of the component's quantisation table.
///
/// ```
/// use tintype::jpeg::{self, Coefficients, DecodeOptions, PixelFormat, TransformOptions};
///
/// # let file = jpeg::encode(&[128; 16 * 16], 16, 16, PixelFormat::Gray, 100)?;
/// let mut picture = Coefficients::read(&file, &DecodeOptions::default())?;
/// // The first coefficient of a block is eight times its mean, less 1024.
/// for block in picture.row_mut(0, 0).unwrap() {
///     block[0] += 80;
/// }
/// let brighter = jpeg::decode(&picture.encode(&TransformOptions::default())?)?;
/// assert_eq!(brighter.pixels[..16 * 8], [138; 16 * 8]);
/// # Ok::<(), jpeg::Error>(())
/// ```
pub struct Coefficients {
    /// The file's application and comment segments.
    pub metadata: Vec<Metadata>,
    /// The damage that was found in reading it.
    pub warnings: Vec<Warning>,
    picture: Picture,
    layout: Layout,
    /// Every row of MCUs, as `layout` has them.
    values: Aligned<i16>,
    /// The length of the file that it was read from, or 0.
    file_len: usize,
    trailing_bytes: usize,
}

/// The shape of one component of [`Coefficients`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ComponentInfo {
    /// The blocks in a row.
    pub blocks_wide: usize,
    /// The rows of blocks.
    pub blocks_high: usize,
    /// The sampling factors across and down.
    pub sampling: [u8; 2],
    /// The quantisation steps, in row order.
    pub quant_table: [u16; 64],
}

impl Coefficients {
    /// Reads a file of 8 or 12 bits, with all its metadata. Of the `options`, the limits and the
    /// rules for damage apply. A lossless file has no coefficients.
    pub fn read(file: &[u8], options: &DecodeOptions) -> Result<Self, Error> {
        Self::from_source(Source::open(file, options, true)?, file.len())
    }

    pub(super) fn from_source(mut source: Source, file_len: usize) -> Result<Self, Error> {
        let (values, picture) = (source.read_whole()?, source.picture()?);
        let trailing_bytes = source.trailing_bytes();
        let (metadata, warnings) = (source.decoding.metadata, source.decoding.warnings);
        Ok(Self {
            metadata,
            warnings,
            picture,
            layout: source.layout,
            values,
            file_len,
            trailing_bytes,
        })
    }

    /// A picture whose coefficients are all zero, which is mid-grey. It has the colour space (YCbCr
    /// by default), sampling, precision, quantisation tables, density and metadata of the `options`.
    ///
    /// ```
    /// use tintype::jpeg::{self, Coefficients, EncodeOptions, TransformOptions};
    ///
    /// let grey = Coefficients::new(40, 24, &EncodeOptions::default())?;
    /// assert_eq!(Vec::from_iter(grey.components().map(|it| it.blocks_wide)), [5, 3, 3]);
    /// let file = grey.encode(&TransformOptions::default())?;
    /// assert_eq!(jpeg::decode(&file)?.pixels, [128; 40 * 24 * 3]);
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn new(width: u32, height: u32, options: &EncodeOptions) -> Result<Self, Error> {
        let (plan, pixels) = options.plan(width, height, PixelFormat::Rgb)?;
        if plan.frame.is_lossless() {
            return Err(Error::NoCoefficients);
        }
        let mut quant = [[0; 64]; MAX_COMPONENTS];
        for (steps, component) in quant.iter_mut().zip(plan.frame.components()) {
            *steps = *plan.tables.quant(component.quant_table)?;
        }
        let (density, unit) = options.density;
        let jfif = Some(JfifFields { version: [1, 1], unit: unit as u8, density });
        let picture = Picture { frame: plan.frame, space: pixels.space, quant, jfif };
        Self::zeroed(picture, options.metadata.iter(), &options.limits, 0)
    }

    /// It must stay within the `limits` beside `held_bytes` of other memory.
    fn zeroed<'a>(
        picture: Picture,
        segments: impl Iterator<Item = &'a Metadata>,
        limits: &Limits,
        held_bytes: usize,
    ) -> Result<Self, Error> {
        let (layout, mut metadata) = (Layout::new(&picture.frame), Vec::new());
        let len = layout.row_values() as u64 * layout.rows as u64;
        check_pixels(limits, picture.frame.width, picture.frame.height)?;
        check_memory(limits, held_bytes as u64 + 2 * len)?;
        for segment in segments {
            buffer::push(&mut metadata, segment.try_clone()?)?;
        }
        let values = Aligned::sparse(len as usize)?;
        Ok(Self {
            metadata,
            warnings: Vec::new(),
            picture,
            layout,
            values,
            file_len: 0,
            trailing_bytes: 0,
        })
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.picture.frame.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.picture.frame.height
    }

    /// The bits in a sample: 8 or 12.
    pub fn precision(&self) -> u8 {
        self.picture.frame.precision
    }

    /// What the components mean.
    pub fn color_space(&self) -> ColorSpace {
        self.picture.space
    }

    /// How many bytes follow this picture in the file that it was read from. They are not kept.
    pub fn trailing_bytes(&self) -> usize {
        self.trailing_bytes
    }

    /// Each component's size, sampling and quantisation table.
    pub fn components(&self) -> impl ExactSizeIterator<Item = ComponentInfo> {
        self.layout.regions().iter().zip(&self.picture.quant).map(|(region, &quant_table)| {
            ComponentInfo {
                blocks_wide: region.units_wide,
                blocks_high: region.units_high,
                sampling: [region.across as u8, region.down as u8],
                quant_table,
            }
        })
    }

    /// A component's quantisation steps, to change them. None if there is no such component.
    pub fn quant_table_mut(&mut self, component: usize) -> Option<&mut [u16; 64]> {
        self.picture.quant[..self.picture.frame.component_count].get_mut(component)
    }

    fn place(&self, component: usize, row: usize) -> Option<Range<usize>> {
        let region = self.layout.regions().get(component).filter(|it| row < it.units_high)?;
        let (start, line) =
            (row / region.down * self.layout.row_units, region.line(row % region.down));
        Some(start + line.start..start + line.end)
    }

    /// A row of a component's blocks, counted from the top. None if there is no such row.
    pub fn row(&self, component: usize, row: usize) -> Option<&[[i16; 64]]> {
        Some(&self.blocks()[self.place(component, row)?])
    }

    /// The same, to change them. An 8-bit file has room for values from -1023 to 1023, and a 12-bit
    /// one for 16 times as much.
    pub fn row_mut(&mut self, component: usize, row: usize) -> Option<&mut [[i16; 64]]> {
        let place = self.place(component, row)?;
        Some(&mut cast_slice_mut(&mut self.values)[place])
    }

    fn blocks(&self) -> &[Block] {
        cast_slice(&self.values)
    }

    /// Writes a file, transformed on the way. One picture can be written many times.
    ///
    /// ```
    /// use tintype::jpeg::{self, Coefficients, DecodeOptions, Orientation, TransformOptions};
    ///
    /// # let file = jpeg::encode(&[0; 32 * 16], 32, 16, jpeg::PixelFormat::Gray, 75)?;
    /// let picture = Coefficients::read(&file, &DecodeOptions::default())?;
    /// let mut options = TransformOptions::default();
    /// for turn in [Orientation::Rotate90, Orientation::Rotate270] {
    ///     options.turn = turn;
    ///     assert_eq!(jpeg::decode(&picture.encode(&options)?)?.info.width, 16);
    /// }
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn encode(&self, options: &TransformOptions) -> Result<Vec<u8>, Error> {
        let source = &self.picture.frame;
        let geometry = Geometry::new(source, self.picture.space, options)?;
        let picture = geometry.picture(&self.picture);
        let head = head(source, &self.metadata, &picture, options)?;
        let mut output = Output::new(head, &picture, options, size_of_val(self.blocks()))?;
        output.expect(source, self.file_len);
        let map = Map::new(&geometry, &self.layout, true)?;
        while let Some(row) = output.wanted_row() {
            output.take_row(row, &map, |run, out| run.fetch(self.blocks(), out))?;
        }
        output.finish()
    }

    /// A copy that is turned, cropped and made grey as the `options` say, and that has the segments
    /// which they keep. The options for writing are left for [`Coefficients::encode`].
    ///
    /// ```
    /// use tintype::jpeg::{Coefficients, EncodeOptions, Orientation, TransformOptions};
    ///
    /// let picture = Coefficients::new(64, 32, &EncodeOptions::default())?;
    /// let mut options = TransformOptions::default();
    /// (options.turn, options.gray) = (Orientation::Transpose, true);
    /// let turned = picture.transformed(&options)?;
    /// assert_eq!((turned.width(), turned.components().len()), (32, 1));
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn transformed(&self, options: &TransformOptions) -> Result<Self, Error> {
        let geometry = Geometry::new(&self.picture.frame, self.picture.space, options)?;
        let kept = self.metadata.iter().filter(|segment| options.keep.includes(segment));
        let (picture, limits) = (geometry.picture(&self.picture), &options.decoding.limits);
        let mut result = Self::zeroed(picture, kept, limits, size_of_val(self.blocks()))?;
        result.warnings = buffer::copy(&self.warnings)?;
        if let Some(first) = result.metadata.first_mut() {
            restate_size(first, &self.picture.frame, &geometry.frame);
        }
        let (map, layout) = (Map::new(&geometry, &self.layout, true)?, result.layout);
        for (component, region) in layout.regions().iter().enumerate() {
            for row in 0..region.units_high {
                let target = result.row_mut(component, row).unwrap_or_default();
                for run in map.runs(component, row) {
                    let source = &self.blocks()[run.line_term..];
                    for (block, &term) in target[run.columns].iter_mut().zip(run.column_terms) {
                        *block = run.turn.apply(&source[term as usize]);
                    }
                }
            }
        }
        Ok(result)
    }
}

impl fmt::Debug for Coefficients {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (width, height, space) = (self.width(), self.height(), self.color_space());
        write!(out, "Coefficients({width}x{height}, {space:?}, {} bits)", self.precision())
    }
}
