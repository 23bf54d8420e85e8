//! What a file says about itself before its first scan.

use super::Subsampling;
use crate::jpeg::decode;
use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::jfif::Unit;
use crate::jpeg::tables::{QuantTable, STANDARD_QUANT, quality_percentage, scale_standard};
use crate::jpeg::{ColorSpace, Process};

/// A file's size and coding. [`Header::read`] gets it without decoding anything.
///
/// ```
/// use tintype::jpeg::{self, Header, PixelFormat, Subsampling};
///
/// let file = jpeg::encode(&[0; 64 * 48 * 3], 64, 48, PixelFormat::Rgb, 85)?;
/// let header = Header::read(&file)?;
/// assert_eq!((header.width, header.height), (64, 48));
/// assert_eq!(header.subsampling(), Some(Subsampling::Yuv420));
/// assert_eq!(header.quality(), Some(85));
/// assert_eq!(header.scaled_size(2), (16, 12));
/// # Ok::<(), jpeg::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Header {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The bits in a sample.
    pub precision: u8,
    /// How many components there are.
    pub components: u8,
    /// What they mean.
    pub color_space: ColorSpace,
    /// How they are coded.
    pub process: Process,
    /// Whether the coding is arithmetic, and not Huffman.
    pub arithmetic: bool,
    /// The pixels across and down in a unit, if there is a JFIF segment. A unit that JFIF does not
    /// define reads as [`Unit::None`].
    pub density: Option<([u16; 2], Unit)>,
    /// The MCUs between restart markers in the first scan; 0 for none.
    pub restart_interval: u16,
    /// The predictor of a lossless image's first scan. Other processes have 0 here.
    pub predictor: u8,
    /// The low bits that the first scan leaves out.
    pub point_transform: u8,
    pub(crate) frame: Frame,
    sampling: [[u8; 2]; MAX_COMPONENTS],
    /// The steps of the first component, and of the second if that is chrominance.
    steps: [Option<QuantTable>; 2],
}

impl Header {
    pub(crate) fn of(header: &decode::Header) -> Self {
        let (frame, (color_space, _)) = (header.frame, header.guess_color_space());
        let steps =
            |index: usize| header.tables.quant(frame.slots[index].quant_table).ok().copied();
        let has_chrominance = matches!(color_space, ColorSpace::YCbCr | ColorSpace::Ycck);
        Self {
            width: frame.width,
            height: frame.height,
            precision: frame.precision,
            components: frame.component_count as u8,
            color_space,
            process: frame.process,
            arithmetic: frame.arithmetic,
            density: header
                .jfif
                .map(|jfif| (jfif.density, Unit::from_code(jfif.unit).unwrap_or(Unit::None))),
            restart_interval: header.restart_interval,
            predictor: header.scan.band.start,
            point_transform: header.scan.band.low_bit,
            frame,
            sampling: frame.slots.map(|component| [component.across, component.down]),
            steps: [steps(0), steps(1).filter(|_| has_chrominance)],
        }
    }

    /// The sampling factors across and down of each component.
    pub fn sampling(&self) -> &[[u8; 2]] {
        &self.sampling[..self.frame.component_count]
    }

    /// The name of those factors, if they have one. A file decodes without.
    pub fn subsampling(&self) -> Option<Subsampling> {
        Subsampling::of(self.sampling())
    }

    /// The width and height at a scale of `eighths`. A lossless image is not scaled.
    pub fn scaled_size(&self, eighths: u8) -> (u32, u32) {
        let eighths = if self.frame.is_lossless() { 8 } else { u32::from(eighths) };
        ((self.frame.width * eighths).div_ceil(8), (self.frame.height * eighths).div_ceil(8))
    }

    /// The quality, from 1 to 100 on libjpeg's scale, whose tables are nearest the file's. It is
    /// exact for a file that libjpeg wrote, and None for a lossless one.
    pub fn quality(&self) -> Option<u8> {
        self.steps[0].filter(|_| !self.frame.is_lossless())?;
        let tables = self.steps.iter().zip(&STANDARD_QUANT);
        let tables = tables.filter_map(|(own, standard)| Some((own.as_ref()?, standard)));
        let baseline = tables.clone().flat_map(|(own, _)| own).all(|&step| step <= 255);
        (1..=100).min_by_key(|&quality| {
            let percentage = quality_percentage(i32::from(quality));
            let pairs = tables.clone().flat_map(|(own, standard)| {
                own.iter().zip(scale_standard(standard, percentage, baseline))
            });
            pairs.map(|(own, scaled)| u32::from(own.abs_diff(scaled))).sum::<u32>()
        })
    }
}
