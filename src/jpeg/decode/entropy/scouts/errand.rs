//! A scout's job: to decode a stretch, and later perhaps to transform its blocks.

use std::ops::Range;

use bytemuck::cast_slice;

use super::code::{BATCH, Code, Line};
use super::stretch::{Anchor, Predictions, Stretch};
use crate::buffer::{self, Aligned, OutOfMemory};
use crate::dsp::idct::InverseDct;
use crate::dsp::{Block, ROW_PADDING};
use crate::jpeg::decode::entropy::window::Target;
use crate::workers::{Job, Shared};

/// The transform of each component whose samples are wanted, to at most 8 by 8.
pub(super) type Transforms = Vec<InverseDct>;

/// The 8-bit samples of some neighbouring blocks of one line.
#[derive(Clone, Copy)]
pub(in crate::jpeg::decode) struct Samples<'a> {
    pub(in crate::jpeg::decode) bytes: &'a [u8],
    pub(in crate::jpeg::decode) stride: usize,
    pub(in crate::jpeg::decode) blocks: usize,
}

pub(super) struct Errand {
    pub(super) stretch: Stretch,
    /// If there is one, the next run transforms the blocks. Otherwise it decodes them.
    order: Option<(Anchor, Shared<Transforms>)>,
    blocks: Aligned<i16>,
    samples: Aligned<u8>,
    /// For each MCU from `first` that has samples: the predictions that they rest on, and the next.
    predictions: Vec<[Predictions; 2]>,
    first: usize,
}

impl Job for Errand {
    fn run(&mut self) {
        match self.order.take() {
            Some((anchor, transforms)) => self.transform(anchor, &transforms),
            None => self.stretch.decode(),
        }
    }
}

/// The MCUs that a line of samples has room for. A transform may write into the spare ones.
fn line_mcus(code: &Code) -> usize {
    code.capacity + BATCH
}

/// Where the samples of `line` start for `mcu`, if a block gives `size` by `size`; and their stride.
fn place(code: &Code, line: Line, mcu: usize, size: usize) -> (usize, usize) {
    let start = 64 * line.first / BATCH * line_mcus(code);
    (start + mcu * line.across * size, line_mcus(code) * line.across * size)
}

fn sample_count(code: &Code) -> usize {
    code.layout.row_values() / BATCH * line_mcus(code) + ROW_PADDING
}

impl Errand {
    pub(super) fn new(code: &Shared<Code>) -> Result<Self, OutOfMemory> {
        let (blocks, samples, predictions) = Default::default();
        Ok(Self {
            stretch: Stretch::new(code)?,
            order: None,
            blocks,
            samples,
            predictions,
            first: 0,
        })
    }

    /// As [`Stretch::begin`].
    pub(super) fn begin(&mut self, span: &Range<u64>) {
        self.stretch.begin(span);
        self.order = None;
        self.predictions.clear();
    }

    /// Has the next run transform the MCUs from `anchor` on.
    pub(super) fn order(
        &mut self,
        anchor: Anchor,
        transforms: &Shared<Transforms>,
    ) -> Result<(), OutOfMemory> {
        let code = &*self.stretch.code;
        if self.blocks.is_empty() {
            buffer::reserve(&mut self.predictions, code.capacity)?;
            self.samples = Aligned::with_capacity(sample_count(code))?;
            self.blocks = Aligned::zeroed(code.layout.row_values())?;
        }
        self.order = Some((anchor, transforms.clone()));
        Ok(())
    }

    fn transform(&mut self, anchor: Anchor, transforms: &Transforms) {
        let (stretch, code) = (&self.stretch, &*self.stretch.code);
        let ([_, end], mut predictions) = (stretch.progress(), anchor.predictions);
        self.samples.grow(sample_count(code));
        self.first = anchor.mcu;
        for start in (anchor.mcu..end).step_by(BATCH) {
            let count = BATCH.min(end - start);
            let anchor =
                Anchor { mcu: start, predictions: stretch.predictions_at(start, predictions) };
            let target =
                Target { units: &mut self.blocks, slots: code.order.slots(), mcus: 0..count };
            stretch.unpack_across_restarts(anchor, target, |around| {
                self.predictions.push(around);
                predictions = around[1];
            });
            let blocks: &[Block] = cast_slice(&self.blocks);
            for line in code.lines() {
                if let Some(transform) = transforms.get(line.component) {
                    let (at, stride) = place(code, line, start, transform.size());
                    let blocks = &blocks[line.first..][..count * line.across];
                    transform.run(code.tier, blocks, &mut self.samples[at..], stride);
                }
            }
        }
    }

    /// The predictions after `count` MCUs from `anchor`, if the samples of those are there and true.
    pub(super) fn has_samples(&self, anchor: Anchor, count: usize) -> Option<Predictions> {
        let known = self.predictions.get(anchor.mcu.checked_sub(self.first)?..)?.get(..count)?;
        let ([before, _], [_, after]) = (known.first()?, known.last()?);
        (*before == anchor.predictions).then_some(*after)
    }

    /// Each line of the samples of `mcus`.
    pub(super) fn lend<'a>(
        &'a self,
        mcus: Range<usize>,
        transforms: &'a Transforms,
    ) -> impl Iterator<Item = (Line, Samples<'a>)> {
        let code = &*self.stretch.code;
        code.lines().filter_map(move |line| {
            let (at, stride) =
                place(code, line, mcus.start, transforms.get(line.component)?.size());
            let blocks = mcus.len() * line.across;
            Some((line, Samples { bytes: &self.samples[at..], stride, blocks }))
        })
    }
}
