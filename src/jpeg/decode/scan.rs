//! Reading a scan row by row, into whole rows or through a small strip.

use bytemuck::{cast_slice, cast_slice_mut};

use super::entropy::{EntropyDecoder, Line, Samples, Source};
use super::flow::Step;
use super::header::Header;
use super::known_zeros::KnownZeros;
use super::store::Row;
use crate::buffer::{Aligned, Spares, recycle};
use crate::dsp::Block;
use crate::jpeg::Error;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::predictor::{self, Above};
use crate::jpeg::script::{MAX_SCAN_COMPONENTS, ScanSpec};

/// About how many blocks are decoded before they are transformed, while still in the nearest cache.
const STRIP_BLOCKS: usize = 96;

/// Part of a row of a single-scan image.
pub(super) struct Strip {
    layout: Layout,
    order: ScanOrder,
    mcus: usize,
    blocks: Aligned<i16>,
}

recycle!(Strip: blocks);

impl Strip {
    pub(super) fn new(
        layout: &Layout,
        scan: &ScanSpec,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let whole = ScanOrder::new(layout, scan)?;
        // A multiple of four keeps the kernels that take several blocks at once full.
        let mcus = (STRIP_BLOCKS / whole.slots().len() / 4 * 4).max(4).min(whole.mcus_across);
        let layout = layout.narrowed(mcus);
        Ok(Self {
            layout,
            order: ScanOrder::new(&layout, scan)?,
            mcus,
            blocks: spares.aligned(layout.row_values())?,
        })
    }
}

/// Neighbouring blocks of one line of a row.
pub(crate) struct BlockRun<'a> {
    pub(crate) component: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) blocks: &'a [Block],
    /// In place of the blocks, if the scouts have been allowed to transform them and have done so.
    pub(super) samples: Option<Samples<'a>>,
}

pub(super) struct ScanReader {
    pub(super) order: ScanOrder,
    pub(super) entropy: EntropyDecoder,
    spec: ScanSpec,
    /// The next MCU of the current row: its line, the start of its strip, and its place there.
    line: usize,
    strip_start: usize,
    column: usize,
    /// For a lossless scan: each component's previous line, and room for the next.
    lines: [Vec<u16>; MAX_SCAN_COMPONENTS + 1],
    sample_bits: u8,
    /// A bit for each line of the current lossless row that had no data, and so was not written.
    empty_lines: u8,
}

recycle!(ScanReader: entropy, lines);

impl ScanReader {
    pub(super) fn new(
        header: &Header,
        order: ScanOrder,
        layout: &Layout,
        blank: bool,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let entropy = EntropyDecoder::new(header, blank, spares)?;
        let mut lines: [Vec<u16>; _] = Default::default();
        if header.frame.is_lossless() {
            let (interval, row) = (u32::from(header.restart_interval), order.mcus_across as u32);
            if interval % row != 0 {
                return Err(Error::RestartInterval { interval, row });
            }
            for line in &mut lines {
                *line = spares.zeroed(layout.mcus_across * layout.across)?;
            }
        }
        let sample_bits = header.frame.precision.saturating_sub(header.scan.band.low_bit);
        Ok(Self {
            order,
            entropy,
            spec: header.scan,
            line: 0,
            strip_start: 0,
            column: 0,
            lines,
            sample_bits,
            empty_lines: 0,
        })
    }

    /// Decodes the scan's share of row `row` into `stored`.
    pub(super) fn read_row(
        &mut self,
        source: &mut Source,
        layout: &Layout,
        row: usize,
        stored: Row,
    ) -> Step {
        let Row { values, mut zeros, grey } = stored;
        while self.line < self.order.lines_in(row) {
            self.entropy.decode(
                source,
                values,
                &mut zeros,
                self.order.slots_at(self.line),
                &mut self.column,
                self.order.mcus_across,
            )?;
            self.empty_lines |= u8::from(!self.entropy.line_had_data) << self.line;
            (self.line, self.column) = (self.line + 1, 0);
        }
        let (lines, empty_lines) =
            (std::mem::take(&mut self.line), std::mem::take(&mut self.empty_lines));
        match grey {
            None => {}
            Some(grey) if empty_lines.count_ones() as usize == lines => {
                self.fill_grey(layout, row, cast_slice_mut(values), grey)
            }
            Some(grey) => {
                self.spec.members().for_each(|index| *grey &= !(1 << index));
                self.reconstruct(layout, row, cast_slice_mut(values), empty_lines);
            }
        }
        Ok(())
    }

    /// A lossless row without data is mid-grey under every predictor. It is filled only once,
    /// however many scans lack it. The next row that has data starts its prediction afresh.
    fn fill_grey(&self, layout: &Layout, row: usize, values: &mut [u16], grey: &mut u16) {
        let middle = 1 << (self.sample_bits + self.spec.band.low_bit - 1);
        for index in self.spec.members() {
            if *grey & 1 << index == 0 {
                let region = &layout.regions()[index];
                (0..region.lines_in(row)).for_each(|line| values[region.line(line)].fill(middle));
                *grey |= 1 << index;
            }
        }
    }

    /// Turns the differences of a lossless row into samples.
    fn reconstruct(&mut self, layout: &Layout, row: usize, values: &mut [u16], empty_lines: u8) {
        let reset = std::mem::take(&mut self.entropy.prediction_reset);
        let [previous @ .., next] = &mut self.lines;
        for (previous, index) in previous.iter_mut().zip(self.spec.members()) {
            let region = &layout.regions()[index];
            for line in 0..region.lines_in(row) {
                let values = &mut values[region.line(line)];
                if empty_lines & 1 << line != 0 {
                    values.fill(0);
                }
                let above = match reset && line == 0 {
                    true => Above::Nothing { bits: self.sample_bits },
                    false => Above::Line { samples: previous, selection: self.spec.band.start },
                };
                predictor::add(values, above, next);
                values
                    .iter_mut()
                    .zip(&*next)
                    .for_each(|(value, sample)| *value = sample << self.spec.band.low_bit);
                std::mem::swap(previous, next);
            }
        }
    }

    /// Decodes row `row` a strip at a time, and hands each strip's blocks to `take`.
    pub(super) fn stream_row(
        &mut self,
        source: &mut Source,
        strip: &mut Strip,
        row: usize,
        mut take: impl FnMut(BlockRun),
    ) -> Step {
        let interleaved = self.spec.component_count > 1;
        while self.line < self.order.lines_in(row) {
            let count = strip.mcus.min(self.order.mcus_across - self.strip_start);
            self.entropy.decode(
                source,
                &mut strip.blocks,
                &mut KnownZeros::none(),
                strip.order.slots(),
                &mut self.column,
                count,
            )?;
            let (values, scouts) = (&mut strip.blocks[..], self.entropy.scouts.as_mut());
            if let Some(lent) = scouts.and_then(|it| it.settle(values, strip.order.slots(), count))
            {
                for (Line { component, line, across, .. }, samples) in lent {
                    let (line, column) = (self.line + line, across * self.strip_start);
                    take(BlockRun { component, line, column, blocks: &[], samples: Some(samples) });
                }
            } else {
                for (component, region) in strip.layout.regions().iter().enumerate() {
                    let (across, down) =
                        if interleaved { (region.across, region.down) } else { (1, 1) };
                    for line in 0..down {
                        let values = &mut values[64 * (region.offset + line * region.stride)..]
                            [..64 * across * count];
                        let (line, column) = (self.line + line, across * self.strip_start);
                        take(BlockRun {
                            component,
                            line,
                            column,
                            blocks: cast_slice(values),
                            samples: None,
                        });
                        values.fill(0);
                    }
                }
            }
            (self.strip_start, self.column) = (self.strip_start + count, 0);
            if self.strip_start == self.order.mcus_across {
                (self.line, self.strip_start) = (self.line + 1, 0);
            }
        }
        self.line = 0;
        Ok(())
    }
}
