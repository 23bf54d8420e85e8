//! The encoder: a state machine that takes rows and gives bytes.
//!
//! Bytes collect in [`Encoder::out`], at most a row of MCUs at a time, for the caller to take. The
//! caller starts the file there too: its SOI marker and its metadata.

mod arithmetic;
mod backlog;
mod compaction;
mod convert;
mod division;
mod downsample;
mod edges;
pub(crate) mod headers;
mod huffman;
mod lines;
#[cfg(feature = "capi")]
mod own_script;
mod plan;
mod row;
mod sampler;
mod scans;
mod sink;
mod threads;
mod walk;

use compaction::Compaction;
pub(crate) use compaction::Open;
use division::Division;
pub(crate) use downsample::Downsampling;
use edges::Edges;
use headers::HeaderWriter;
use lines::Lines;
#[cfg(feature = "capi")]
pub(crate) use own_script::{check_script, process_of};
pub(crate) use plan::{Plan, Restarts};
use row::Row;
pub(crate) use sampler::Pixels;
use sampler::Sampler;
use scans::Scans;
pub(crate) use sink::Sink;

use super::Error;
use super::compact::{Design, Masking, Strip};
use super::layout::Layout;
use super::marker::EOI;
use crate::buffer::{Boxed, Recycle, Spares};
use crate::dsp::{Block, Sample, Tier};

/// What the caller gives.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    Pixels(Pixels),
    /// Each component's own samples, a row of MCUs at a time.
    Planes,
    /// Quantised blocks, a row of MCUs at a time, and as often as they are asked for.
    #[cfg(feature = "capi")]
    Coefficients,
    /// Quantised blocks, a row of MCUs at a time, each only once.
    Blocks,
}

/// The next step of a later pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Replay {
    pub(crate) scan: usize,
    pub(crate) row: usize,
    /// The caller must first give this row's blocks for the scan's components.
    pub(crate) needs_blocks: bool,
}

/// Its generic methods take `u8` samples up to a precision of 8 bits, and `u16` above.
pub(crate) struct Encoder {
    pub(crate) out: Sink,
    pub(crate) plan: Plan,
    pub(crate) layout: Layout,
    pub(crate) headers: HeaderWriter,
    /// It came from [`Encoder::compact`], so the file's tables and scans are not the caller's.
    pub(crate) is_compact: bool,
    sampler: Option<Sampler>,
    /// In place of the sampler.
    compaction: Option<Boxed<Compaction>>,
    planes: Vec<Lines>,
    row: Row,
    edges: Edges,
    scans: Scans,
    /// While workers share the first pass.
    division: Option<Division>,
    /// The rows of MCUs taken.
    rows_done: usize,
    /// The scan and the row to be written next.
    next: (usize, usize),
    /// The header of that scan has been written.
    in_scan: bool,
    /// A row of wide samples, for a caller whose bytes are not aligned for them.
    staging: Vec<u16>,
    spares: Spares,
    tier: Tier,
}

impl Encoder {
    pub(crate) fn new(plan: Plan, input: Input) -> Result<Self, Error> {
        Self::reusing(plan, input, Spares::default())
    }

    /// Takes its buffers from `spares`. [`Encoder::dismantle`] gives them back.
    #[inline]
    pub(crate) fn reusing(mut plan: Plan, input: Input, spares: Spares) -> Result<Self, Error> {
        let frame = &plan.frame;
        frame.check()?;
        if frame.is_lossless() && frame.arithmetic {
            return Err(Error::LosslessArithmetic);
        }
        if let Some(component) =
            frame.components().iter().find(|c| frame.is_lossless() && (c.across, c.down) != (1, 1))
        {
            return Err(Error::FractionalSampling(component.across, component.down));
        }
        // The standard tables suit only sequential scans.
        plan.optimize =
            !frame.arithmetic && (plan.optimize || frame.process != super::Process::Sequential);
        if plan.frame.precision > 8 {
            Self::with_samples::<u16>(plan, input, spares)
        } else {
            Self::with_samples::<u8>(plan, input, spares)
        }
    }

    fn with_samples<T: Sample>(
        plan: Plan,
        input: Input,
        mut spares: Spares,
    ) -> Result<Self, Error> {
        let (layout, tier) = (Layout::new(&plan.frame), Tier::active());
        let sampler = match input {
            Input::Pixels(pixels) => {
                Some(Sampler::new::<T>(&plan.frame, &layout, pixels, &mut spares)?)
            }
            _ => None,
        };
        let (mut row, mut planes) = (Row::new(&plan, &layout, &mut spares)?, Vec::new());
        let external = !matches!(input, Input::Pixels(_) | Input::Planes | Input::Blocks);
        if matches!(input, Input::Pixels(_) | Input::Planes) {
            planes = Lines::planes::<T>(&layout, &mut spares)?;
            if !plan.frame.is_lossless() {
                row.prepare_transforms::<T>(tier, &plan, &mut spares)?;
            }
        }
        let scans = Scans::new(tier, &plan, &layout, row.words.len(), external, &mut spares)?;
        let rows_done = if external && !plan.optimize { layout.rows } else { 0 };
        let (out, headers) = Default::default();
        Ok(Self {
            out,
            plan,
            layout,
            headers,
            is_compact: false,
            sampler,
            compaction: None,
            planes,
            row,
            edges: Edges::default(),
            scans,
            division: None,
            rows_done,
            next: (0, 0),
            in_scan: false,
            staging: Vec::new(),
            spares,
            tier,
        })
    }

    /// Its output, and its buffers for another image.
    pub(crate) fn dismantle(self) -> (Sink, Spares) {
        let Self { out, plan, sampler, planes, row, scans, staging, mut spares, .. } = self;
        plan.return_to(&mut spares);
        sampler.return_to(&mut spares);
        planes.return_to(&mut spares);
        row.return_to(&mut spares);
        scans.return_to(&mut spares);
        staging.return_to(&mut spares);
        (out, spares)
    }

    /// The bytes that the image holds on to between passes, about.
    pub(crate) fn held_bytes(&self) -> u64 {
        if let Some(compaction) = &self.compaction {
            compaction.held_bytes()
        } else if self.scans.keeps_rows() {
            2 * self.row.words.len() as u64 * self.layout.rows as u64
        } else {
            0
        }
    }

    /// From now on, fits the blocks that the picture's edge cuts, instead of padding them. It is for
    /// 8-bit DCT images.
    pub(crate) fn fit_edges(&mut self) -> Result<(), Error> {
        self.edges = Edges::new(&self.plan, &self.layout)?;
        Ok(())
    }

    /// The samples in a row of pixels.
    pub(crate) fn row_len(&self) -> usize {
        match &self.sampler {
            Some(sampler) => sampler.row_len(),
            None => self.compaction.as_ref().map_or(0, |compaction| compaction.row_len()),
        }
    }

    /// The next row of MCUs that the first pass wants.
    pub(crate) fn wanted_row(&self) -> Option<usize> {
        (self.rows_done < self.layout.rows).then_some(self.rows_done)
    }

    /// Writes the frame and scan headers, if the data is written as it comes. Metadata ends here.
    pub(crate) fn start_data(&mut self) -> Result<(), Error> {
        if self.scans.in_passes() || self.next.0 > 0 || self.is_compact {
            Ok(())
        } else {
            self.start_scan()
        }
    }

    /// Writes the header of the scan that is due, unless that has been done.
    pub(crate) fn start_scan(&mut self) -> Result<(), Error> {
        if !self.in_scan {
            self.end_division()?;
            self.scans.start(&mut self.plan, self.next.0, &mut self.headers, &mut self.out)?;
            self.in_scan = true;
        }
        Ok(self.out.status()?)
    }

    /// Takes the next row of pixels, of [`Encoder::row_len`] samples. Rows past the last are ignored.
    #[inline]
    pub(crate) fn write_row<T: Sample>(&mut self, pixels: &[T]) -> Result<(), Error> {
        let Some(sampler) = self.sampler.as_mut().filter(|sampler| !sampler.is_full()) else {
            return self.collect_row(bytemuck::cast_slice(pixels));
        };
        self.row.prefetcher.observe(pixels, self.layout.down * self.layout.unit_side);
        let is_due = sampler.take_row(self.tier, &mut self.planes, pixels);
        if is_due { self.complete_rows::<T>() } else { Ok(()) }
    }

    #[inline(never)]
    fn complete_rows<T: Sample>(&mut self) -> Result<(), Error> {
        while self.sampler.as_mut().is_some_and(|sampler| {
            sampler.complete_row::<T>(self.tier, &self.layout, &mut self.planes)
        }) {
            self.take_planes::<T>()?;
        }
        Ok(())
    }

    /// The bytes in a row of pixels.
    pub(crate) fn row_bytes(&self) -> usize {
        self.row_len() * usize::from(self.plan.frame.precision.div_ceil(8))
    }

    /// [`Encoder::write_row`] for samples of either width, as bytes with any alignment.
    pub(crate) fn write_bytes(&mut self, row: &[u8]) -> Result<(), Error> {
        if self.plan.frame.precision <= 8 {
            return self.write_row(row);
        }
        if let Ok(samples) = bytemuck::try_cast_slice::<u8, u16>(row) {
            return self.write_row(samples);
        }
        let mut samples = std::mem::take(&mut self.staging);
        if samples.len() != row.len() / 2 {
            samples = self.spares.zeroed(row.len() / 2)?;
        }
        bytemuck::cast_slice_mut(&mut samples).copy_from_slice(row);
        let result = self.write_row(&samples);
        self.staging = samples;
        result
    }

    /// A line of a component in the wanted row, as wide as its blocks. None below its last block.
    pub(crate) fn plane_line<T: Sample>(
        &mut self,
        component: usize,
        line: usize,
    ) -> Option<&mut [T]> {
        let lines =
            self.layout.regions().get(component)?.lines_in(self.rows_done) * self.layout.unit_side;
        let plane = self.planes.get_mut(component).filter(|_| line < lines)?;
        let width = plane.width;
        Some(&mut plane.line_mut(line)[..width])
    }

    /// Takes the wanted row from the planes.
    pub(crate) fn take_planes<T: Sample>(&mut self) -> Result<(), Error> {
        self.row.prefetcher.find_pages();
        if self.plan.threads != 1 && self.hand_over::<T>()? {
            self.out.status()?;
        } else {
            let (tier, layout, row) = (self.tier, &self.layout, self.rows_done);
            self.row.transform::<T>(tier, layout, row, &self.planes);
            self.edges.fit(tier, layout, row, &self.planes, &mut self.row.words);
            self.take_blocks()?;
        }
        if self.is_compact && self.wanted_row().is_none() { self.finish() } else { Ok(()) }
    }

    /// Gives the wanted row to a worker. False if it is the caller's.
    fn hand_over<T: Sample>(&mut self) -> Result<bool, Error> {
        let Some(row) = self.wanted_row() else { return Ok(false) };
        if row == 0 && !self.edges.are_fitted() {
            self.start_data()?;
            self.division = Division::new(&self.plan, &self.layout, &self.scans);
        }
        let Some(division) = &mut self.division else { return Ok(false) };
        division.join_due(&mut self.scans, &mut self.out, &mut self.spares)?;
        let image = (&self.plan, &self.layout, &self.scans);
        let is_taken =
            division.hand_over::<T>(self.tier, image, row, &mut self.planes, self.row.prefetcher);
        if is_taken {
            self.rows_done += 1;
            self.next.1 = if self.scans.in_passes() { 0 } else { self.rows_done };
        }
        // The last row's call gives all the bytes, as it does with one thread.
        if !is_taken || self.wanted_row().is_none() {
            self.end_division()?;
        }
        Ok(is_taken)
    }

    fn end_division(&mut self) -> Result<(), Error> {
        let Some(division) = self.division.take() else { return Ok(()) };
        division.end(&mut self.scans, &mut self.out, &mut self.spares)
    }

    /// A line of a component's blocks, for the caller to fill with blocks in zigzag order.
    pub(crate) fn block_line(&mut self, component: usize, line: usize) -> &mut [Block] {
        self.row.line(&self.layout, component, line)
    }

    /// Takes the wanted row from the blocks given.
    pub(crate) fn take_blocks(&mut self) -> Result<(), Error> {
        let Some(row) = self.wanted_row() else { return Ok(()) };
        self.row.pad(&self.layout, row);
        if self.scans.in_passes() {
            self.scans.gather(row, &self.row.words, &mut [], &mut self.spares)?;
        } else {
            self.start_scan()?;
            self.scans.write_row(0, row, &self.row.words, &mut self.out)?;
            self.next.1 = row + 1;
        }
        self.rows_done += 1;
        Ok(self.out.status()?)
    }

    /// What [`Encoder::replay`] does next. None once the file is complete.
    pub(crate) fn next_replay(&self) -> Option<Replay> {
        let (scan, row) = self.next;
        let needs_blocks = || row < self.rows_done && self.scans.needs_row(row);
        (scan < self.plan.script.len()).then(|| Replay { scan, row, needs_blocks: needs_blocks() })
    }

    /// After the last row: writes the rest of the file.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        while self.next_replay().is_some() {
            self.replay()?;
        }
        Ok(())
    }

    /// After the last row: writes a little more of the file, and in the end its EOI marker.
    pub(crate) fn replay(&mut self) -> Result<(), Error> {
        let Some(Replay { scan, row, needs_blocks }) = self.next_replay() else { return Ok(()) };
        self.end_division()?;
        self.start_scan()?;
        if needs_blocks {
            self.row.pad(&self.layout, row);
        }
        if row < self.rows_done {
            self.scans.write_row(scan, row, &self.row.words, &mut self.out)?;
        }
        self.next = (scan, row + 1);
        if row + 1 >= self.rows_done {
            self.scans.end(&mut self.out);
            (self.next, self.in_scan) = ((scan + 1, 0), false);
            if self.next_replay().is_none() {
                self.out.marker(EOI);
            }
        }
        Ok(self.out.status()?)
    }
}

/// Compact files. See [`compaction`].
impl Encoder {
    /// Like [`Encoder::reusing`], for a file that is as small as what is `open` allows. The file is
    /// complete as soon as it has its last samples.
    #[inline(never)]
    pub(crate) fn compact(
        mut plan: Plan,
        input: Input,
        open: Open,
        spares: Spares,
    ) -> Result<Self, Error> {
        plan.frame.check()?;
        if plan.frame.is_lossless() || !plan.optimize && plan.tables.has_own_huffman() {
            return Self::reusing(plan, input, spares);
        }
        let compaction = match input {
            Input::Pixels(pixels) => Compaction::arrange(&mut plan, pixels, open)?,
            _ => None,
        };
        plan.optimize |= compaction.is_none();
        // An encoder that only collects needs neither a sampler nor planes.
        let input = if compaction.is_some() { Input::Blocks } else { input };
        let mut encoder = Self::reusing(plan, input, spares)?;
        encoder.is_compact = true;
        encoder.compaction = compaction.map(|it| Boxed::new(|| it)).transpose()?;
        Ok(encoder)
    }

    /// [`Encoder::write_row`], for an encoder without a sampler.
    #[cold]
    #[inline(never)]
    fn collect_row(&mut self, pixels: &[u8]) -> Result<(), Error> {
        let Some(compaction) = self.compaction.as_mut().filter(|it| !it.picture.is_whole()) else {
            return Ok(());
        };
        compaction.take_row(self.tier, pixels);
        if compaction.picture.is_whole() {
            let masking = Masking::new(&compaction.picture)?;
            let (plan, design) = compaction.choose(&self.plan, &masking)?;
            let mut encoder = Self::new(plan, Input::Blocks)?;
            encoder.out = std::mem::take(&mut self.out);
            encoder.take_design(design)?;
            drop(masking);
            compaction.picture.free();
            encoder.finish()?;
            (self.out, self.rows_done) = (encoder.out, self.layout.rows);
            self.next = (self.plan.script.len(), 0);
        }
        Ok(())
    }

    /// Takes every row of blocks, as `design` quantises them.
    fn take_design(&mut self, design: Design) -> Result<(), Error> {
        let (layout, mut strip) = (self.layout, Strip::default());
        // A strip has two lines of the luminance's blocks.
        let rows_in_strip = 2 / layout.down;
        while let Some(row) = self.wanted_row() {
            if row % rows_in_strip == 0 {
                design.quantize(row / rows_in_strip, &mut strip)?;
            }
            for (component, region) in layout.regions().iter().enumerate() {
                for line in 0..region.lines_in(row) {
                    let blocks = &strip.lines[component][row % rows_in_strip * region.down + line];
                    self.block_line(component, line).copy_from_slice(blocks);
                }
            }
            self.take_blocks()?;
        }
        Ok(())
    }
}

/// What only libjpeg's interface needs.
#[cfg(feature = "capi")]
impl Encoder {
    /// Whether smoothing does not apply to some component's sampling ratio.
    pub(crate) fn skips_softening(&self) -> bool {
        self.sampler.as_ref().is_some_and(Sampler::skips_softening)
    }

    /// Gives a line of a component's blocks, in row order, for the wanted row or for a [`Replay`].
    pub(crate) fn put_blocks(&mut self, component: usize, line: usize, blocks: &[Block]) {
        let (tier, target) = (self.tier, self.block_line(component, line));
        crate::dsp::blocks::to_zigzag(tier, &blocks[..target.len()], target);
    }
}
