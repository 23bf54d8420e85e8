//! The decoder: a resumable state machine that takes bytes and gives rows.
//!
//! Every call takes the input as `&mut &[u8]` and consumes what it can. It may stop with a
//! [`Halt`], after which the same call goes on where it left off.

mod conduct;
mod entropy;
mod flow;
mod header;
mod image;
mod item;
mod known_zeros;
mod markers;
mod metadata;
mod output;
mod preview;
mod progression;
mod scan;
mod segments;
mod store;
mod stream;

pub(crate) use conduct::Conduct;
pub(crate) use entropy::MOST_READ_AHEAD;
pub(crate) use flow::{Halt, MOST_WARNINGS, Notice, Step};
pub(crate) use header::{Doubt, Header};
pub(crate) use image::Image;
use image::Storage;
use markers::{Landmark, MarkerReader};
pub(crate) use metadata::{Metadata, Policy};
#[cfg(feature = "capi")]
pub(crate) use output::Geometry;
pub(crate) use output::{Output, OutputOptions, Packing, Upsampling};
pub(crate) use scan::BlockRun;
use stream::Stream;

use super::frame::MAX_SIDE;
use super::{Error, Process};
use crate::buffer::Boxed;
use crate::dsp::{DctMethod, Sample, Tier};

/// What a call to [`Decoder::consume`] achieved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    ScanStarted,
    RowDone,
    ScanDone,
    /// The end of the image, or of a stream that held only tables.
    Finished,
    /// Nothing: the next step is to start the image, or to take the rows of its only scan.
    Waiting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Markers,
    /// A scan header has been read, and its notice given.
    ScanHeader,
    /// The first scan header has been checked.
    Ready,
    /// A scan has started, and its warnings have been given.
    ScanStart,
    Data,
    Finished,
}

pub(crate) struct Decoder {
    pub(crate) header: Header,
    pub(crate) stream: Stream,
    /// The scans met so far.
    pub(crate) scans: u32,
    pub(crate) max_scans: u32,
    /// A cap on the bytes that hold a whole image.
    pub(crate) max_memory: u64,
    /// As in [`Limits`](crate::Limits).
    pub(crate) threads: u32,
    /// Takes the place of the frame header's.
    pub(crate) true_height: Option<u32>,
    pub(crate) image: Option<Boxed<Image>>,
    markers: MarkerReader,
    phase: Phase,
    multiple_scans: bool,
    tier: Tier,
}

impl Decoder {
    #[inline(always)]
    pub(crate) fn new(conduct: Conduct) -> Self {
        Self {
            header: Header::default(),
            stream: Stream::new(conduct),
            scans: 0,
            max_scans: 1000,
            max_memory: u64::MAX,
            threads: crate::workers::default_threads(),
            true_height: None,
            image: None,
            markers: MarkerReader::new(),
            phase: Phase::Markers,
            multiple_scans: false,
            tier: Tier::active(),
        }
    }

    /// Makes ready for another stream. Tables and policies remain.
    pub(crate) fn reset(&mut self) {
        self.stream.reset();
        self.markers.reset();
        self.stream.spares.reclaim(&mut self.image);
        (self.scans, self.phase, self.multiple_scans) = (0, Phase::Markers, false);
    }

    pub(crate) fn metadata(&mut self) -> &mut Metadata {
        &mut self.markers.metadata
    }

    /// Whether no byte of the stream has been consumed.
    pub(crate) fn is_untouched(&self) -> bool {
        self.markers.is_untouched()
    }

    /// The memory that holds the whole image, if it is kept.
    pub(crate) fn stored_bytes(&self) -> u64 {
        let whole = self.image.as_ref().filter(|image| matches!(image.storage, Storage::Whole(_)));
        whole.map_or(0, |image| 2 * image.layout.row_values() as u64 * image.layout.rows as u64)
    }

    /// How many bytes the stream's preview should have.
    #[cfg(feature = "capi")]
    pub(crate) fn preview_wanted(&mut self) -> usize {
        self.image.as_mut().and_then(|image| image.scouts()).map_or(0, |it| it.preview_wanted())
    }

    /// Known once the first scan has been reached.
    pub(crate) fn has_multiple_scans(&self) -> bool {
        self.multiple_scans
    }

    /// Whether the scans that have begun carry every bit of every component.
    pub(crate) fn has_every_scan(&self) -> bool {
        let (count, all_bits) = (self.header.frame.component_count, [0; 64]);
        let known = self.image.as_ref().and_then(|image| image.progression.now.get(..count));
        known.is_some_and(|known| known.iter().all(|bits| *bits == all_bits))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    /// Takes the image as ended, wherever the input stands.
    pub(crate) fn abandon(&mut self) {
        self.phase = Phase::Finished;
        if let Some(image) = &mut self.image {
            image.abandon_scan(&mut self.stream.spares);
        }
    }

    /// Reads up to the next scan's data, or one row of it.
    pub(crate) fn consume(&mut self, input: &mut &[u8]) -> Step<Progress> {
        loop {
            self.stream.notices.flush()?;
            match (self.phase, &mut self.image) {
                (Phase::Finished, _) => return Ok(Progress::Finished),
                (Phase::Markers, _) => self.read_markers(input)?,
                (Phase::ScanHeader, None) => {
                    self.header.frame.height = self.true_height.unwrap_or(self.header.frame.height);
                    let (frame, scan) = (&self.header.frame, &self.header.scan);
                    if !self.stream.conduct.needs_height && !(1..=MAX_SIDE).contains(&frame.height)
                    {
                        return Err(Halt::Height);
                    }
                    frame.check()?;
                    self.multiple_scans = frame.process == Process::Progressive
                        || usize::from(scan.component_count) < frame.component_count;
                    self.phase = Phase::Ready;
                    return Ok(Progress::ScanStarted);
                }
                (Phase::ScanHeader, Some(_)) if !self.multiple_scans => {
                    return Err(Error::UnexpectedScan.into());
                }
                (Phase::ScanHeader, Some(_)) if self.scans > self.max_scans => {
                    return Err(Error::ScanLimit(self.max_scans).into());
                }
                (Phase::ScanHeader, Some(image)) => {
                    image.start_scan(&self.header, false, &mut self.stream)?;
                    self.phase = Phase::ScanStart;
                }
                (Phase::ScanStart, _) => {
                    self.phase = Phase::Data;
                    return Ok(Progress::ScanStarted);
                }
                (Phase::Data, Some(image)) if !image.in_scan() => self.phase = Phase::Markers,
                (Phase::Data, Some(image)) if matches!(image.storage, Storage::Whole(_)) => {
                    image.read_row(&mut self.stream, input, |_| ())?;
                    return Ok(if image.in_scan() {
                        Progress::RowDone
                    } else {
                        Progress::ScanDone
                    });
                }
                (Phase::Ready | Phase::Data, _) => return Ok(Progress::Waiting),
            }
        }
    }

    fn read_markers(&mut self, input: &mut &[u8]) -> Step {
        match self.markers.read(&mut self.stream, &mut self.header, input)? {
            Landmark::Scan => {
                (self.phase, self.scans) = (Phase::ScanHeader, self.scans.saturating_add(1))
            }
            Landmark::End => {
                self.phase = Phase::Finished;
                if self.scans == 0 && self.markers.saw_frame {
                    return Err(Error::FrameWithoutScan.into());
                }
            }
        }
        Ok(())
    }

    /// Sets up for the first scan's data. With `keep_whole`, even a single scan is stored.
    pub(crate) fn start_image(&mut self, keep_whole: bool) -> Result<(), Error> {
        let frame = &self.header.frame;
        if self.phase != Phase::Ready {
            return Err(Error::NoImage);
        }
        frame.check()?;
        if frame.arithmetic && frame.is_lossless() {
            return Err(Error::LosslessArithmetic);
        }
        if !self.stream.conduct.needs_huffman_tables {
            self.header.tables.assume_standard_huffman();
        }
        let image = self.image.insert(Image::new(
            self.tier,
            &self.header,
            keep_whole || self.multiple_scans,
            self.max_memory,
            self.threads,
            &mut self.stream.spares,
        )?);
        if let Err(error) = image.start_scan(&self.header, true, &mut self.stream) {
            self.image = None;
            return Err(error);
        }
        self.phase = Phase::Data;
        Ok(())
    }

    /// Starts `output` at the top of the picture, with what has been read by now.
    pub(crate) fn start_pass<T: Sample>(
        &self,
        output: &mut Output,
        method: DctMethod,
        smooth_blocks: bool,
    ) {
        let read = (&self.header.frame, self.image.as_deref(), self.scans);
        output.start_pass::<T>(read, method, smooth_blocks);
    }

    /// Gives `take` the next row of blocks of an image that is not kept whole.
    pub(crate) fn read_blocks(&mut self, input: &mut &[u8], take: impl FnMut(BlockRun)) -> Step {
        self.stream.notices.flush()?;
        self.image.as_mut().ok_or(Error::NoImage)?.read_row(&mut self.stream, input, take)
    }

    /// Decodes until `output` has its next pixel row ready, as of scan number `scan` at least.
    pub(crate) fn prepare<T: Sample>(
        &mut self,
        output: &mut Output,
        scan: u32,
        input: &mut &[u8],
    ) -> Step {
        while output.rows_ready() == 0 && !output.is_done() {
            self.load_row::<T>(output, scan, input)?;
        }
        self.stream.notices.flush()
    }

    /// Brings the next row of MCUs into the planes of `output`.
    pub(crate) fn load_row<T: Sample>(
        &mut self,
        output: &mut Output,
        scan: u32,
        input: &mut &[u8],
    ) -> Step {
        // Smoothing draws on the DC values of the two rows below.
        let ahead = |decoder: &Self| {
            if output.smooths() && decoder.header.scan.band.start == 0 { 2 } else { 0 }
        };
        while let Some(image) =
            self.image.as_ref().filter(|image| matches!(image.storage, Storage::Whole(_)))
        {
            let starting = matches!(self.phase, Phase::ScanHeader | Phase::ScanStart);
            let behind = starting
                || (self.scans, image.rows_read) <= (scan, output.rows_loaded() + ahead(self));
            if !behind || self.consume(input)? == Progress::Finished {
                break;
            }
        }
        let image = self.image.as_mut().ok_or(Error::NoImage)?;
        // Coefficients that never came are zero, but there is nothing to show for such samples.
        if let Some(index) = image.unscanned_component().filter(|_| {
            self.stream.conduct.needs_every_component && self.header.frame.is_lossless()
        }) {
            return Err(Error::MissingComponent(index).into());
        }
        output.load_row::<T>(image, &mut self.stream, input)
    }
}
