//! The choices in encoding, and the encoder that follows from them.

use super::{Subsampling, check_memory, within};
use crate::Limits;
use crate::buffer::{Boxed, Spares};
use crate::dsp::DctMethod;
use crate::jpeg::encode::{
    Downsampling, Encoder, Input, Open, Pixels, Plan, Restarts, Sink, headers,
};
use crate::jpeg::frame::{Component, Frame, JfifFields};
use crate::jpeg::jfif::Unit;
use crate::jpeg::marker::SOI;
use crate::jpeg::script::{Band, ScanSpec, default_progression};
use crate::jpeg::tables::{
    HuffmanSpec, STANDARD_QUANT, Tables, quality_percentage, scale_standard,
};
use crate::jpeg::{ColorSpace, Error, Metadata, PixelFormat, Process};

/// A Huffman table, as a DHT segment gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HuffmanTable(pub(crate) HuffmanSpec);

impl HuffmanTable {
    /// `counts` says how many codes there are of each length from 1 to 16 bits, and `symbols` are
    /// in the order of their codes.
    pub fn new(counts: [u8; 16], symbols: &[u8]) -> Result<Self, Error> {
        let total = counts.iter().map(|&count| u64::from(count)).sum();
        HuffmanSpec::from_parts(counts, &[]).check(u8::MAX)?;
        within("the number of Huffman symbols", symbols.len() as u64, total..=total)?;
        Ok(Self(HuffmanSpec::from_parts(counts, symbols)))
    }
}

/// How to encode. The defaults are libjpeg's.
///
/// ```
/// use tintype::jpeg::{EncodeOptions, PixelFormat, Process};
///
/// let mut options = EncodeOptions::default();
/// options.quality = 90;
/// options.process = Process::Progressive;
/// options.sampling[0] = [1, 1];
/// let file = options.encode(&[0; 16 * 16 * 4], 16, 16, PixelFormat::Rgba)?;
/// assert_eq!(file[..2], [0xFF, 0xD8]);
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// From 1 to 100, on libjpeg's scale; 75 by default.
    pub quality: u8,
    /// Keep the steps for `quality` within 255, as baseline JPEG must. On by default; it matters
    /// below a quality of 24.
    pub baseline: bool,
    /// Write a smaller file of the same look, in more time and memory. Off by default.
    ///
    /// The tables, the scans and the sampling are then chosen for each picture, unless these options
    /// set them. To hold the default sampling, call [`set_subsampling`](Self::set_subsampling).
    ///
    /// ```
    /// use tintype::jpeg::{EncodeOptions, PixelFormat};
    ///
    /// let pixels: Vec<u8> = (0..256 * 256).map(|at| (at % 256 * (at / 256) / 64) as u8).collect();
    /// let mut options = EncodeOptions::default();
    /// let usual = options.encode(&pixels, 256, 256, PixelFormat::Gray)?;
    /// options.compact = true;
    /// assert!(options.encode(&pixels, 256, 256, PixelFormat::Gray)?.len() < usual.len());
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub compact: bool,
    /// Keep a compact file from becoming progressive, for decoders that read only baseline JPEG.
    pub keep_process: bool,
    /// The file's components. By default YCbCr for RGB pixels, and otherwise the pixels' own.
    /// Unconverted pixels need it, and a lossless image is never converted.
    pub color_space: Option<ColorSpace>,
    /// The sampling factors across and down of each component of a YCbCr or YCCK image. The
    /// default, 2x2 for Y and K and 1x1 for the others, halves the chrominance both ways.
    pub sampling: [[u8; 2]; 4],
    /// Apply `sampling` to grey, RGB and CMYK images too. Off by default.
    pub subsample_all: bool,
    /// From 0 to 100: how much to blur the pixels first, as libjpeg's `smoothing_factor` does for
    /// dithered pictures. It applies to components at full size, or at half size both ways.
    pub smoothing: u8,
    /// Sequential by default.
    pub process: Process,
    /// The bits in a sample: 8 or 12, or for a lossless image 2 to 16; 8 by default.
    pub precision: u8,
    /// The predictor of a lossless image, from 1 to 7 (T.81 Table H.1); 1 by default.
    pub predictor: u8,
    /// The low bits that a lossless image drops from each sample; 0 by default.
    pub point_transform: u8,
    /// Use libjpeg's `JDCT_IFAST`, which is less accurate. Only programs that need its very bytes
    /// gain from it.
    pub fast_dct: bool,
    /// Make the Huffman tables from the picture. All but sequential 8-bit images do so anyway.
    pub optimize: bool,
    /// Use arithmetic coding, which is smaller and slower, and which many programs cannot read.
    pub arithmetic: bool,
    /// The MCUs between restart markers; 0 for none.
    pub restart_interval: u16,
    /// The same in rows of MCUs. Unless it is 0, it takes the place of `restart_interval`.
    pub restart_rows: u16,
    /// Steps in row order, for luminance and for chrominance, in place of those for `quality`.
    pub quant_tables: [Option<[u16; 64]>; 2],
    /// Tables for luminance and for chrominance, in place of the standard ones.
    pub dc_tables: [Option<HuffmanTable>; 2],
    /// Likewise.
    pub ac_tables: [Option<HuffmanTable>; 2],
    /// The pixels across and down in a unit, for the JFIF segment of a grey or YCbCr image.
    pub density: ([u16; 2], Unit),
    /// Segments to write after the JFIF or Adobe one, such as an ICC profile.
    pub metadata: Vec<Metadata>,
    /// Of these `max_threads` applies, and `max_memory` to an image that takes several passes.
    /// There is no limit on memory by default.
    pub limits: Limits,
    /// `set_subsampling` has been called.
    pub(crate) has_named_sampling: bool,
}

const DEFAULT_SAMPLING: [[u8; 2]; 4] = [[2, 2], [1, 1], [1, 1], [2, 2]];

impl Default for EncodeOptions {
    fn default() -> Self {
        Self {
            quality: 75,
            baseline: true,
            compact: false,
            keep_process: false,
            has_named_sampling: false,
            color_space: None,
            sampling: DEFAULT_SAMPLING,
            process: Process::Sequential,
            precision: 8,
            predictor: 1,
            optimize: false,
            arithmetic: false,
            restart_interval: 0,
            quant_tables: [None; 2],
            dc_tables: [None, None],
            ac_tables: [None, None],
            density: ([1, 1], Unit::None),
            subsample_all: false,
            smoothing: 0,
            point_transform: 0,
            fast_dct: false,
            restart_rows: 0,
            metadata: Vec::new(),
            limits: Limits { max_memory: u64::MAX, ..Limits::default() },
        }
    }
}

impl EncodeOptions {
    /// Sets `sampling` by name. [`Subsampling::Gray`] also makes the file grey, and any other name
    /// takes that back.
    pub fn set_subsampling(&mut self, subsampling: Subsampling) {
        self.sampling = [subsampling.factors(), [1, 1], [1, 1], subsampling.factors()];
        self.has_named_sampling = true;
        self.color_space = match subsampling {
            Subsampling::Gray => Some(ColorSpace::Gray),
            _ => self.color_space.filter(|&space| space != ColorSpace::Gray),
        };
    }

    fn space_for(&self, format: PixelFormat) -> ColorSpace {
        self.color_space.unwrap_or(match format {
            PixelFormat::Gray => ColorSpace::Gray,
            PixelFormat::Cmyk => ColorSpace::Cmyk,
            PixelFormat::Unconverted => ColorSpace::Unknown,
            _ if self.process == Process::Lossless => ColorSpace::Rgb,
            _ => ColorSpace::YCbCr,
        })
    }

    fn frame(&self, width: u32, height: u32, space: ColorSpace) -> Frame {
        let (process, arithmetic, precision) = (self.process, self.arithmetic, self.precision);
        let has_chrominance =
            matches!(space, ColorSpace::YCbCr | ColorSpace::Ycck) && process != Process::Lossless;
        let ids = match space {
            ColorSpace::Rgb => *b"RGB\0",
            ColorSpace::Cmyk => *b"CMYK",
            _ => [1, 2, 3, 4],
        };
        let component_count = space.components().unwrap_or(0);
        let mut frame = Frame {
            process,
            arithmetic,
            precision,
            width,
            height,
            component_count,
            ..Frame::default()
        };
        for (index, component) in frame.slots[..component_count].iter_mut().enumerate() {
            let subsamples = has_chrominance || self.subsample_all && process != Process::Lossless;
            let [across, down] = if subsamples { self.sampling[index] } else { [1, 1] };
            let table = u8::from(has_chrominance && matches!(index, 1 | 2));
            *component = Component {
                id: ids[index],
                across,
                down,
                quant_table: table,
                dc_table: table,
                ac_table: table,
            };
        }
        frame
    }

    fn tables(&self) -> Result<Tables, Error> {
        let mut tables = Tables::default();
        let percentage = quality_percentage(self.quality.into());
        for number in 0..2 {
            let scaled = || scale_standard(&STANDARD_QUANT[number], percentage, self.baseline);
            for step in
                tables.quant[number].insert(self.quant_tables[number].unwrap_or_else(scaled))
            {
                within("a quantisation step", *step, 1..=32767)?;
            }
            for (slots, own) in tables.huffman.iter_mut().zip([&self.dc_tables, &self.ac_tables]) {
                slots[number] = own[number].as_ref().map(|table| table.0);
            }
        }
        tables.assume_standard_huffman();
        Ok(tables)
    }

    pub(crate) fn plan(
        &self,
        width: u32,
        height: u32,
        format: PixelFormat,
    ) -> Result<(Plan, Pixels), Error> {
        self.plan_with(width, height, format, &mut Spares::default())
    }

    pub(super) fn plan_with(
        &self,
        width: u32,
        height: u32,
        format: PixelFormat,
        spares: &mut Spares,
    ) -> Result<(Plan, Pixels), Error> {
        within("the quality", self.quality, 1..=100)?;
        within("the smoothing", self.smoothing, 0..=100)?;
        within("the predictor", self.predictor, 1..=7)?;
        let space = self.space_for(format);
        let channels = space.components().ok_or(Error::Conversion { space, format })?;
        let frame = self.frame(width, height, space);
        frame.check()?;
        let band = match self.process {
            Process::Lossless => Band::new(self.predictor, 0, 0, self.point_transform),
            _ => Band::SEQUENTIAL,
        };
        if frame.is_lossless() && !band.suits_lossless(frame.precision) {
            return Err(band.impossible());
        }
        let mut script;
        if self.process == Process::Progressive {
            let scans = || default_progression(channels as u8, space == ColorSpace::YCbCr);
            script = spares.vector(scans().count())?;
            script.extend(scans());
        } else {
            script = spares.vector(1)?;
            script.push(ScanSpec::new(0, channels as u8, band));
        }
        let tables = self.tables()?;
        let optimize = self.optimize || self.precision == 12 && !tables.has_own_huffman();
        let restarts = Restarts::new(self.restart_interval, self.restart_rows);
        let plan = Plan {
            frame,
            tables: Boxed::within(spares.room(), || tables)?,
            script,
            optimize,
            strict: true,
            method: if self.fast_dct { DctMethod::Fast } else { DctMethod::Accurate },
            restarts,
            threads: self.limits.max_threads,
        };
        let downsampling = match self.smoothing {
            strength @ 1.. if !frame.is_lossless() => Downsampling::Soften(strength.into()),
            _ => Downsampling::Average,
        };
        Ok((plan, Pixels { format, channels, space, downsampling }))
    }

    #[inline]
    pub(super) fn encoder(
        &self,
        plan: Plan,
        input: Input,
        spares: Spares,
    ) -> Result<Encoder, Error> {
        if !self.compact {
            return Encoder::reusing(plan, input, spares);
        }
        let open = Open {
            steps: self.quant_tables == [None; 2],
            sampling: self.sampling == DEFAULT_SAMPLING && !self.has_named_sampling,
            scans: !self.keep_process,
        };
        Encoder::compact(plan, input, open, spares)
    }

    /// An encoder that has written the start of the file.
    pub(crate) fn start(
        &self,
        width: u32,
        height: u32,
        format: PixelFormat,
    ) -> Result<Encoder, Error> {
        let (plan, pixels) = self.plan(width, height, format)?;
        let mut encoder = self.encoder(plan, Input::Pixels(pixels), Spares::default())?;
        check_memory(&self.limits, encoder.held_bytes())?;
        self.start_file(&mut encoder.out, pixels.space)?;
        Ok(encoder)
    }

    /// Writes what comes before the tables.
    pub(super) fn start_file(&self, out: &mut Sink, space: ColorSpace) -> Result<(), Error> {
        let (density, unit) = (self.density.0, self.density.1 as u8);
        out.marker(SOI);
        match space {
            ColorSpace::Gray | ColorSpace::YCbCr => {
                headers::jfif(out, JfifFields { version: [1, 1], unit, density })
            }
            space => headers::adobe(out, space),
        }
        for Metadata { marker, data } in &self.metadata {
            Metadata::check(*marker, data)?;
            out.segment(*marker, &[data]);
        }
        Ok(out.status()?)
    }
}
