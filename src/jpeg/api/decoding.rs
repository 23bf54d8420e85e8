//! One image being decoded, from input that comes in pieces.

use std::mem::discriminant;

use bytemuck::{cast_slice, cast_slice_mut, try_cast_slice_mut};

use super::late_height::HeldScan;
use super::{DecodeOptions, Info, check_pixels, within};
use crate::Region;
use crate::buffer::{self, Spares};
use crate::dsp::{DctMethod, Sample};
use crate::jpeg::decode::{
    BlockRun, Conduct, Decoder, Doubt, Halt, MOST_WARNINGS, Notice, Output, OutputOptions, Packing,
    Policy, Progress, Step, Upsampling,
};
use crate::jpeg::marker::{APP0, APP15, COM, EOI};
use crate::jpeg::tables::Tables;
use crate::jpeg::{ColorSpace, Error, Metadata, PixelFormat, Warning};

/// Upsampling looks this many pixels sideways, at most.
const UPSAMPLING_REACH: u32 = 4;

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
    /// An earlier file may have left tables.
    is_used: bool,
    is_wide: bool,
    /// The rows of the picture that are wanted and still to come.
    rows: std::ops::Range<usize>,
    /// The bytes at the start of each of the output's rows that lie left of the region.
    margin: usize,
    /// One of those rows, where it cannot go straight to the caller's.
    staging: Vec<u16>,
}

impl Decoding {
    fn idle() -> Self {
        Self {
            decoder: Decoder::new(Conduct::default()),
            warnings: Vec::new(),
            metadata: Vec::new(),
            options: DecodeOptions::default(),
            metadata_bytes: 0,
            held: HeldScan::default(),
            lacks_height: false,
            after_tables: false,
            output: None,
            has_pass: false,
            is_used: false,
            is_wide: false,
            rows: 0..0,
            margin: 0,
            staging: Vec::new(),
        }
    }

    pub(crate) fn new(options: &DecodeOptions) -> Result<Self, Error> {
        let mut decoding = Self::idle();
        decoding.restart(options)?;
        Ok(decoding)
    }

    /// One that keeps its buffers from each [`Decoding::restart`] to the next.
    pub(super) fn reusable() -> Self {
        let mut decoding = Self::idle();
        decoding.decoder.stream.spares = Spares::keeping();
        decoding
    }

    pub(super) fn free_buffers(&mut self) {
        self.decoder.reset();
        self.decoder.stream.spares = Spares::keeping();
        (self.output, self.held, self.staging) = Default::default();
    }

    /// Takes back the buffers of the current image. Its warnings, metadata and tables remain.
    pub(super) fn close(&mut self) {
        self.decoder.reset();
        self.decoder.stream.spares.reclaim(&mut self.output);
    }

    /// Makes ready for another file.
    pub(super) fn restart(&mut self, options: &DecodeOptions) -> Result<(), Error> {
        self.close();
        let decoder = &mut self.decoder;
        if std::mem::replace(&mut self.is_used, true) && !options.keep_tables {
            decoder.header.tables = Tables::default();
        }
        decoder.stream.conduct = Conduct {
            needs_height: options.libjpeg_rules,
            needs_every_component: options.libjpeg_rules,
            warns_by_read_ahead: options.libjpeg_rules,
            ..Conduct::default()
        };
        (decoder.max_scans, decoder.max_memory) =
            (options.limits.max_scans, options.limits.max_memory);
        decoder.threads = options.limits.max_threads;
        let policy = if options.keep_metadata { Policy::Save(u16::MAX) } else { Policy::Skip };
        if options.keep_metadata != self.options.keep_metadata {
            (APP0..=APP15)
                .chain([COM])
                .for_each(|code| decoder.metadata().set_policy(code, policy));
        }
        self.warnings.clear();
        self.metadata.clear();
        self.held.clear();
        (self.metadata_bytes, self.lacks_height, self.after_tables, self.has_pass) =
            Default::default();
        self.options = options.clone();
        within("the scale in eighths", options.eighths, 1..=16)
    }

    /// Repeats `step` until it is done, for `input` that is all there is.
    pub(crate) fn complete<R>(
        &mut self,
        input: &mut &[u8],
        mut step: impl FnMut(&mut Self, &mut &[u8]) -> Result<Option<R>, Error>,
    ) -> Result<R, Error> {
        loop {
            match step(self, input)? {
                Some(value) => return Ok(value),
                None => *input = self.at_end()?,
            }
        }
    }

    /// What stands in for input that has ended too soon: the image ends there, with a warning.
    pub(crate) fn at_end(&mut self) -> Result<&'static [u8], Error> {
        if self.decoder.image.is_none() && !self.options.libjpeg_rules {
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
        if self.options.stop_on_warning { Err(Error::Stopped(warning)) } else { Ok(()) }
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
            if let Some(after) = self.decoder.stream.after_scan.as_mut().filter(|_| !used_input) {
                // A scan that was held counts up to the end of its DNL segment.
                *after = input.len();
            }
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
        let is_strict = self.options.libjpeg_rules;
        loop {
            if self.decoder.is_untouched() && !is_strict {
                *input = input.trim_ascii_start();
                self.after_tables &= input.is_empty();
            }
            match self.drive(input, |decoder, _, input| decoder.consume(input)) {
                // Some cameras leave the previous frame's end in front.
                Err(Error::NotJpeg(0xFF, EOI)) if !is_strict => {}
                Ok(Some(Progress::Finished)) if is_strict => return Err(Error::NoImage),
                Ok(Some(Progress::Finished)) => self.after_tables = true,
                other => return other.map(|progress| progress.map(|_| ())),
            }
            self.decoder.reset();
        }
    }

    /// After the header, what the components mean.
    pub(crate) fn color_space(&mut self) -> Result<ColorSpace, Error> {
        let (space, doubt) = self.decoder.header.guess_color_space();
        if let Doubt::Warning(warning) = doubt {
            self.warn(warning)?;
        }
        Ok(space)
    }

    /// Gives `take` the next row of blocks, for a caller that started the image and wants no pixels.
    pub(crate) fn read_blocks(
        &mut self,
        input: &mut &[u8],
        mut take: impl FnMut(BlockRun),
    ) -> Result<Option<()>, Error> {
        self.drive(input, |decoder, _, input| decoder.read_blocks(input, &mut take))
    }

    /// After the header, the options as the core takes them.
    pub(crate) fn output_options(&mut self) -> Result<OutputOptions, Error> {
        let space = self.color_space()?;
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
        self.start_part(options, self.options.region, false)
    }

    /// The same for a `region`. With `widen`, an 8-bit lossy image gets 12 bits.
    pub(super) fn start_part(
        &mut self,
        mut options: OutputOptions,
        region: Option<Region>,
        widen: bool,
    ) -> Result<Info, Error> {
        let frame = self.decoder.header.frame;
        within("the scale in eighths", options.eighths as u64, 1..=16)?;
        check_pixels(&self.options.limits, frame.width, frame.height)?;
        let precision = if widen && !frame.is_lossless() { 12 } else { frame.precision };
        self.is_wide = precision > 8;
        if options.format == Some(PixelFormat::Rgb565) {
            if self.is_wide {
                return Err(Error::Conversion {
                    space: options.space,
                    format: PixelFormat::Rgb565,
                });
            }
            options.packing = Packing::Rgb565;
        }
        let make = if self.is_wide { Output::reusing::<u16> } else { Output::reusing::<u8> };
        let spares = &mut self.decoder.stream.spares;
        let output = self.output.insert(make(&frame, options, options.format.is_some(), spares)?);
        let (width, height) = (output.geometry.width as u32, output.geometry.height as u32);
        let region = region.unwrap_or(Region { x: 0, y: 0, width, height });
        if !region.is_within(width, height) {
            return Err(Error::Region { region, width, height });
        }
        let mut left = 0;
        if region.width < width && !frame.is_lossless() {
            let reach = if self.options.libjpeg_rules { 0 } else { UPSAMPLING_REACH };
            let (start, end) =
                (region.x.saturating_sub(reach), width.min(region.x + region.width + reach));
            left = output.crop(start as usize, (end - start) as usize);
        }
        let format = options.format.unwrap_or(PixelFormat::Unconverted);
        let channels = format.channels(frame.component_count);
        self.margin = ((region.x as usize - left) * channels) << u8::from(self.is_wide);
        self.rows = region.y as usize..(region.y + region.height) as usize;
        self.decoder.start_image(false)?;
        Ok(Info {
            width: region.width,
            height: region.height,
            format,
            channels: channels as u8,
            precision,
            color_space: options.space,
            process: frame.process,
        })
    }

    pub(super) fn output(&self) -> Option<&Output> {
        self.output.as_ref()
    }

    /// Before the first row: reads every scan if there are several, and sets up the transforms.
    fn start_pass(&mut self, input: &mut &[u8]) -> Result<Option<()>, Error> {
        if self.decoder.has_multiple_scans() && self.finish(input)?.is_none() {
            return Ok(None);
        }
        let output = self.output.as_mut().ok_or(Error::NoImage)?;
        let start =
            if self.is_wide { Decoder::start_pass::<u16> } else { Decoder::start_pass::<u8> };
        let method = if self.options.fast_dct { DctMethod::Fast } else { DctMethod::Accurate };
        start(&self.decoder, output, method, true);
        output.skip(self.rows.start);
        self.has_pass = true;
        Ok(Some(()))
    }

    /// Decodes until rows of pixels are ready, and says how many. After the last, none are.
    pub(super) fn prepare_rows(&mut self, input: &mut &[u8]) -> Result<Option<usize>, Error> {
        if !self.has_pass && self.start_pass(input)?.is_none() {
            return Ok(None);
        }
        if self.output.as_ref().is_some_and(|output| output.rows_ready() == 0) {
            let prepare =
                if self.is_wide { Decoder::prepare::<u16> } else { Decoder::prepare::<u8> };
            let prepared = self.drive(input, |decoder, output, input| {
                prepare(decoder, output.ok_or(Error::NoImage)?, u32::MAX, input)
            })?;
            if prepared.is_none() {
                return Ok(None);
            }
        }
        Ok(self.output.as_ref().map(|output| output.rows_ready().min(self.rows.len())))
    }

    /// Writes a row that is ready. `row` must have [`Info::row_bytes`] bytes.
    #[inline]
    pub(super) fn write_row(&mut self, row: &mut [u8]) -> Result<(), Error> {
        let output = self.output.as_mut().ok_or(Error::NoImage)?;
        match (self.margin, self.is_wide) {
            (0, false) => output.write_row(row),
            (0, true) if try_cast_slice_mut::<u8, u16>(row).is_ok() => {
                output.write_row::<u16>(cast_slice_mut(row))
            }
            (margin, is_wide) => {
                let (len, staging) = (margin + row.len(), &mut self.staging);
                buffer::reserve(staging, len.div_ceil(2).saturating_sub(staging.len()))?;
                staging.resize(len.div_ceil(2), 0);
                if is_wide {
                    output.write_row(staging);
                } else {
                    output.write_row::<u8>(&mut cast_slice_mut(staging)[..len]);
                }
                row.copy_from_slice(&cast_slice(staging)[margin..len]);
            }
        }
        self.rows.start += 1;
        // What lies below a region is not read.
        if self.rows.is_empty() && !output.is_done() {
            self.decoder.abandon();
        }
        Ok(())
    }

    /// Writes the next row, if there is one. `row` must have [`Info::row_bytes`] bytes.
    pub(crate) fn read_row(
        &mut self,
        input: &mut &[u8],
        row: &mut [u8],
    ) -> Result<Option<()>, Error> {
        match self.prepare_rows(input)? {
            Some(1..) => self.write_row(row).map(Some),
            other => Ok(other.map(drop)),
        }
    }

    /// Brings the next row of MCUs into the output's planes. False after the last.
    pub(super) fn load_planes<T: Sample>(
        &mut self,
        input: &mut &[u8],
    ) -> Result<Option<bool>, Error> {
        if !self.has_pass && self.start_pass(input)?.is_none() {
            return Ok(None);
        }
        self.drive(input, |decoder, output, input| {
            let output = output.ok_or(Error::NoImage)?;
            let before = output.rows_loaded();
            decoder.load_row::<T>(output, u32::MAX, input)?;
            Ok(output.rows_loaded() > before)
        })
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
