//! Coding a transformed picture.

use super::geometry::{Map, Run};
use super::options::TransformOptions;
use super::picture::Picture;
use crate::buffer::{self, Boxed};
use crate::dsp::{Block, DctMethod};
use crate::jpeg::api::{check_memory, check_pixels};
use crate::jpeg::encode::{Encoder, Input, Plan, Restarts};
use crate::jpeg::frame::Frame;
use crate::jpeg::script::{Band, default_progression};
use crate::jpeg::tables::{QuantTable, Tables};
use crate::jpeg::{ColorSpace, Error, Process};

/// Puts each component's steps into the table that the frame names. A file may have redefined that
/// table between its scans: the later component then gets another.
fn number_tables(frame: &mut Frame, steps: &[QuantTable]) -> Result<Tables, Error> {
    let (mut tables, count) = (Tables::default(), frame.component_count);
    for (component, steps) in frame.slots[..count].iter_mut().zip(steps) {
        let suits = |&number: &u8| {
            tables.quant.get(usize::from(number)).is_some_and(|it| it.is_none_or(|it| it == *steps))
        };
        let number = std::iter::once(component.quant_table).chain(0..4).find(suits);
        component.quant_table = number.ok_or(Error::QuantTableNumber(4))?;
        tables.quant[usize::from(component.quant_table)] = Some(*steps);
    }
    tables.assume_standard_huffman();
    Ok(tables)
}

fn plan(picture: &Picture, options: &TransformOptions) -> Result<Plan, Error> {
    let process = if options.progressive { Process::Progressive } else { Process::Sequential };
    let mut frame =
        Frame { process, arithmetic: options.arithmetic, large_mcus: false, ..picture.frame };
    let has_chrominance = matches!(picture.space, ColorSpace::YCbCr | ColorSpace::Ycck);
    for (index, component) in frame.slots.iter_mut().enumerate() {
        let table = u8::from(has_chrominance && matches!(index, 1 | 2));
        (component.dc_table, component.ac_table) = (table, table);
    }
    let tables = number_tables(&mut frame, &picture.quant)?;
    let mut script = Vec::new();
    if options.progressive {
        default_progression(frame.component_count as u8, picture.space == ColorSpace::YCbCr)
            .try_for_each(|scan| buffer::push(&mut script, scan))?;
    } else {
        script = Plan::single_scan(&frame, Band::SEQUENTIAL)?;
    }
    Ok(Plan {
        frame,
        tables: Boxed::new(|| tables)?,
        script,
        optimize: options.optimize || frame.precision > 8,
        strict: true,
        method: DctMethod::Accurate,
        restarts: Restarts::new(options.restart_interval, options.restart_rows),
        threads: options.decoding.limits.max_threads,
    })
}

/// Takes a picture's rows of MCUs from the top, and appends its tables and scans to a file.
pub(super) struct Output {
    encoder: Encoder,
    file: Vec<u8>,
}

impl Output {
    /// `file` has its head. The source holds `held_bytes` of memory.
    pub(super) fn new(
        file: Vec<u8>,
        picture: &Picture,
        options: &TransformOptions,
        held_bytes: usize,
    ) -> Result<Self, Error> {
        let limits = &options.decoding.limits;
        check_pixels(limits, picture.frame.width, picture.frame.height)?;
        let encoder = Encoder::new(plan(picture, options)?, Input::Blocks)?;
        check_memory(limits, held_bytes as u64 + encoder.held_bytes())?;
        Ok(Self { encoder, file })
    }

    /// Makes room for as many bytes a pixel as the `source`'s file has, to spare growing.
    pub(super) fn expect(&mut self, source: &Frame, file_len: usize) {
        let pixels = |frame: &Frame| u64::from(frame.width) * u64::from(frame.height);
        let share = (pixels(&self.encoder.plan.frame) as f64 / pixels(source) as f64).min(1.0);
        // It is only a guess, so less room may do.
        _ = self.file.try_reserve_exact((1.125 * share * file_len as f64) as usize);
    }

    pub(super) fn wanted_row(&self) -> Option<usize> {
        self.encoder.wanted_row()
    }

    /// Takes the wanted row. `fetch` fills in a run of its blocks, in zigzag order.
    pub(super) fn take_row(
        &mut self,
        row: usize,
        map: &Map,
        fetch: impl Fn(&Run, &mut [Block]),
    ) -> Result<(), Error> {
        for component in 0..self.encoder.layout.regions().len() {
            let region = self.encoder.layout.regions()[component];
            for line in 0..region.lines_in(row) {
                let target = self.encoder.block_line(component, line);
                if map.adds_blocks() {
                    target.fill([0; 64]);
                }
                for run in map.runs(component, row * region.down + line) {
                    fetch(&run, &mut target[run.columns.clone()]);
                }
            }
        }
        self.encoder.take_blocks()?;
        self.drain()
    }

    fn drain(&mut self) -> Result<(), Error> {
        let out = &mut self.encoder.out;
        buffer::extend(&mut self.file, out.pending())?;
        out.consume(out.pending().len());
        Ok(())
    }

    /// After the last row, gives the whole file.
    pub(super) fn finish(mut self) -> Result<Vec<u8>, Error> {
        while self.encoder.next_replay().is_some() {
            self.encoder.replay()?;
            self.drain()?;
        }
        Ok(self.file)
    }
}
