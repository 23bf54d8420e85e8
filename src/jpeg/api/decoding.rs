//! One image being decoded, from input that comes in pieces.

use std::mem::discriminant;

use bytemuck::{cast_slice, try_cast_slice_mut};

use super::late_height::HeldScan;
use super::{check_pixels, within};
use crate::dsp::DctMethod;
use crate::jpeg::decode::{
    Decoder, Doubt, Halt, Notice, Output, OutputOptions, Packing, Policy, Progress, Step,
    Upsampling,
};
use crate::jpeg::marker::{APP0, APP15, COM, EOI};
use crate::jpeg::{ColorSpace, Error, Metadata, PixelFormat, Process, Warning};
use crate::{Limits, buffer};

/// Of later warnings only the first of a kind is kept, so that harmless ones cannot hide damage.
const MOST_WARNINGS: usize = 100;

/// How to decode.
///
/// ```
/// use tintype::jpeg::{self, DecodeOptions, PixelFormat};
///
/// # let file = jpeg::encode(&[0; 64 * 48], 64, 48, PixelFormat::Gray, 75)?;
/// let mut options = DecodeOptions::default();
/// options.format = Some(PixelFormat::Bgra);
/// options.eighths = 4;
/// assert_eq!(options.decode(&file)?.pixels.len(), 32 * 24 * 4);
/// # Ok::<(), jpeg::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The pixels wanted. By default grey, RGB or CMYK, as suits the file.
    pub format: Option<PixelFormat>,
    /// The scale in eighths, from 1 to 16; 8 by default. Lossless images are not scaled.
    pub eighths: u8,
    /// Interpolate subsampled components, rather than repeat their samples. On by default.
    pub smooth_upsampling: bool,
    /// Keep the application and comment segments. Off by default.
    pub keep_metadata: bool,
    /// What an image may cost.
    pub limits: Limits,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            format: None,
            eighths: 8,
            smooth_upsampling: true,
            keep_metadata: false,
            limits: Limits::default(),
        }
    }
}

/// What a file holds, and the pixels that it decodes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// In pixels, after scaling.
    pub width: u32,
    /// In pixels, after scaling.
    pub height: u32,
    /// The pixels' channels.
    pub format: PixelFormat,
    /// How many those are.
    pub channels: u8,
    /// The bits in a sample. Above 8, a sample takes two bytes.
    pub precision: u8,
    /// What the file's components mean.
    pub color_space: ColorSpace,
    /// How they are coded.
    pub process: Process,
}

impl Info {
    /// The bytes in a row of pixels.
    pub fn row_bytes(&self) -> usize {
        self.width as usize * usize::from(self.channels) * usize::from(self.precision.div_ceil(8))
    }
}

/// Its methods give None when they have consumed all input and need more. At the end of the input,
/// call them with what [`Decoding::at_end`] gives.
pub(crate) struct Decoding {
    pub(crate) decoder: Decoder,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) metadata: Vec<Metadata>,
    options: DecodeOptions,
    metadata_bytes: u64,
    held: HeldScan,
    /// The first scan is being held, in search of the height.
    lacks_height: bool,
    /// A stream of tables alone has ended, and no other has begun.
    after_tables: bool,
    output: Option<Output>,
    has_pass: bool,
    /// A row of wide samples, for a buffer that is not aligned for them.
    staging: Vec<u16>,
}

impl Decoding {
    pub(crate) fn new(options: &DecodeOptions) -> Result<Self, Error> {
        within("the scale in eighths", options.eighths, 1..=16)?;
        let mut decoder = Decoder::new(false);
        (decoder.max_scans, decoder.max_memory) =
            (options.limits.max_scans, options.limits.max_memory);
        for marker in (APP0..=APP15).chain([COM]).filter(|_| options.keep_metadata) {
            decoder.metadata().set_policy(marker, Policy::Save(u16::MAX));
        }
        Ok(Self {
            decoder,
            warnings: Vec::new(),
            metadata: Vec::new(),
            options: options.clone(),
            metadata_bytes: 0,
            held: HeldScan::default(),
            lacks_height: false,
            after_tables: false,
            output: None,
            has_pass: false,
            staging: Vec::new(),
        })
    }

    /// What stands in for input that has ended too soon: the image ends there, with a warning.
    pub(crate) fn at_end(&mut self) -> Result<&'static [u8], Error> {
        if self.output.is_none() {
            return Err(if self.after_tables { Error::NoImage } else { Error::Truncated });
        }
        if !self.warnings.contains(&Warning::Truncated) {
            self.warn(Warning::Truncated)?;
        }
        Ok(&[0xFF, EOI])
    }

    fn warn(&mut self, warning: Warning) -> Result<(), Error> {
        let is_like = |known| discriminant(known) == discriminant(&warning);
        if self.warnings.len() < MOST_WARNINGS || !self.warnings.iter().any(is_like) {
            buffer::push(&mut self.warnings, warning)?;
        }
        Ok(())
    }

    fn take_notices(&mut self) -> Result<(), Error> {
        while let Some(notice) = self.decoder.stream.take_notice() {
            if let Notice::Warning(warning) = notice {
                self.warn(warning)?;
                continue;
            }
            let (saved, limit) =
                (&mut self.decoder.metadata().saved, self.options.limits.max_metadata);
            self.metadata_bytes += (size_of::<Metadata>() + saved.data.len()) as u64;
            if self.metadata_bytes > limit {
                return Err(Error::MetadataLimit(limit));
            }
            buffer::push(
                &mut self.metadata,
                Metadata { marker: saved.marker, data: std::mem::take(&mut saved.data) },
            )?;
        }
        Ok(())
    }

    fn drive<R>(
        &mut self,
        input: &mut &[u8],
        mut step: impl FnMut(&mut Decoder, Option<&mut Output>, &mut &[u8]) -> Step<R>,
    ) -> Result<Option<R>, Error> {
        loop {
            if self.lacks_height {
                let Some(height) = self.held.find_height(input, self.options.limits.max_memory)?
                else {
                    return Ok(None);
                };
                let frame = &mut self.decoder.header.frame;
                (frame.height, self.lacks_height) =
                    (if height == 0 { frame.height } else { height.into() }, false);
                frame.check()?;
            }
            let (result, used_input) =
                self.held.feed(input, |input| step(&mut self.decoder, self.output.as_mut(), input));
            self.take_notices()?;
            match result {
                Ok(value) => return Ok(Some(value)),
                Err(Halt::NeedInput) if used_input => return Ok(None),
                Err(Halt::Failed(error)) => return Err(error),
                Err(halt) => self.lacks_height = halt == Halt::Height,
            }
        }
    }

    /// Reads up to the first scan. Blank space before the stream, and streams of tables, are passed.
    pub(crate) fn read_header(&mut self, input: &mut &[u8]) -> Result<Option<()>, Error> {
        loop {
            if self.decoder.is_untouched() {
                *input = input.trim_ascii_start();
                self.after_tables &= input.is_empty();
            }
            match self.drive(input, |decoder, _, input| decoder.consume(input)) {
                // Some cameras leave the previous frame's end in front.
                Err(Error::NotJpeg(0xFF, EOI)) => {}
                Ok(Some(Progress::Finished)) => self.after_tables = true,
                other => return other.map(|progress| progress.map(|_| ())),
            }
            self.decoder.reset();
        }
    }

    /// After the header, the options as the core takes them.
    pub(crate) fn output_options(&mut self) -> Result<OutputOptions, Error> {
        let (space, doubt) = self.decoder.header.guess_color_space();
        if let Doubt::Warning(warning) = doubt {
            self.warn(warning)?;
        }
        let upsampling =
            if self.options.smooth_upsampling { Upsampling::Smooth } else { Upsampling::Plain };
        let format = Some(self.options.format.unwrap_or(space.usual_format()));
        Ok(OutputOptions {
            eighths: self.options.eighths.into(),
            space,
            format,
            packing: Packing::Samples,
            upsampling,
        })
    }

    /// After the header, checks the limits and sets up for the rows.
    pub(crate) fn start(&mut self, options: OutputOptions) -> Result<Info, Error> {
        let frame = self.decoder.header.frame;
        check_pixels(&self.options.limits, frame.width, frame.height)?;
        let output = if frame.precision > 8 {
            Output::new::<u16>(&frame, options)
        } else {
            Output::new::<u8>(&frame, options)
        }?;
        self.decoder.start_image(false)?;
        let (geometry, format) = (
            self.output.insert(output).geometry,
            options.format.unwrap_or(PixelFormat::Unconverted),
        );
        Ok(Info {
            width: geometry.width as u32,
            height: geometry.height as u32,
            format,
            channels: format.channels(frame.component_count) as u8,
            precision: frame.precision,
            color_space: options.space,
            process: frame.process,
        })
    }

    /// Writes the next row, if there is one. `row` must have [`Info::row_bytes`] bytes.
    pub(crate) fn read_row(
        &mut self,
        input: &mut &[u8],
        row: &mut [u8],
    ) -> Result<Option<()>, Error> {
        let is_wide = self.decoder.header.frame.precision > 8;
        if !self.has_pass {
            if self.decoder.has_multiple_scans() && self.finish(input)?.is_none() {
                return Ok(None);
            }
            let output = self.output.as_mut().ok_or(Error::NoImage)?;
            let start_pass =
                if is_wide { Output::start_pass::<u16> } else { Output::start_pass::<u8> };
            start_pass(output, &self.decoder, DctMethod::Accurate, true);
            self.has_pass = true;
        }
        if self.output.as_ref().is_some_and(|output| output.rows_ready() == 0) {
            let prepare = if is_wide { Decoder::prepare::<u16> } else { Decoder::prepare::<u8> };
            let prepared = self.drive(input, |decoder, output, input| {
                prepare(decoder, output.ok_or(Error::NoImage)?, u32::MAX, input)
            })?;
            if prepared.is_none() {
                return Ok(None);
            }
        }
        match self.output.as_mut().filter(|output| !output.is_done()) {
            None => {}
            Some(output) if !is_wide => output.write_row(row),
            Some(output) => match try_cast_slice_mut::<u8, u16>(row) {
                Ok(samples) => output.write_row(samples),
                Err(_) => {
                    if self.staging.is_empty() {
                        self.staging = buffer::zeroed(row.len() / 2)?;
                    }
                    output.write_row(&mut self.staging);
                    row.copy_from_slice(cast_slice(&self.staging));
                }
            },
        }
        Ok(Some(()))
    }

    /// Reads to the end of the image, unless rows of its only scan are still to be taken.
    pub(crate) fn finish(&mut self, input: &mut &[u8]) -> Result<Option<()>, Error> {
        loop {
            match self.drive(input, |decoder, _, input| decoder.consume(input))? {
                Some(Progress::Finished | Progress::Waiting) => return Ok(Some(())),
                Some(_) => {}
                None => return Ok(None),
            }
        }
    }
}
