//! Compact encoding, as a stage of the encoder.
//!
//! The encoder that the caller drives only collects the picture. With the last row, a second one
//! writes the whole file from the blocks that `jpeg::compact` chooses. So the caller still sees its
//! own frame, and a destination may suspend as it does for a file of one pass.

use std::mem::take;

use super::convert::Converter;
use super::lines::Lines;
use super::{Downsampling, Encoder, Input, Pixels, Plan, Restarts};
use crate::buffer::{self, Boxed, Spares};
use crate::dsp::{Sample, Tier};
use crate::jpeg::compact::{Colors, Masking, Picture, Strip, TUNED, Trial, best_script};
use crate::jpeg::frame::Frame;
use crate::jpeg::script::default_progression;
use crate::jpeg::tables::{STANDARD_QUANT, Tables, scale_standard};
use crate::jpeg::{ColorSpace, Error, Process};

/// Below about this many pixels, the headers of a progression cost more than it saves.
const LEAST_PROGRESSIVE_PIXELS: u64 = 1 << 16;

/// What a caller that asks for a compact file has left open, as far as its plan does not show it.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    pub(crate) steps: bool,
    pub(crate) sampling: bool,
    pub(crate) scans: bool,
}

pub(super) struct Compaction {
    picture: Picture,
    converter: Converter,
    /// The latest row, in planes.
    lines: [Lines; 3],
    open: Open,
}

/// The steps for the luminance, if all steps are the standard ones at some scale, which stands for
/// a look. Any others are the caller's own.
fn usual_steps(plan: &Plan) -> Option<&[u16; 64]> {
    let steps = |index: usize| plan.tables.quant(plan.frame.slots[index].quant_table).ok();
    let (luma, standard) = (steps(0)?, &STANDARD_QUANT[0]);
    // The least step is the last to reach a limit. It is 10, so it tells the scale within 10%.
    let rough = 10 * i32::from(luma[2]);
    let highest = if luma[2] == 255 { 5000 } else { rough + 5 };
    let mut scales = ((rough - 10).max(0)..=highest).flat_map(|it| [(it, true), (it, false)]);
    let fits = scales.any(|(percentage, baseline)| {
        let scaled = |table| scale_standard(table, percentage, baseline);
        *luma == scaled(standard)
            && (1..plan.frame.component_count)
                .all(|c| steps(c) == Some(&scaled(&STANDARD_QUANT[1])))
    });
    fits.then_some(luma)
}

impl Compaction {
    /// None if the coefficients have to be the usual ones.
    fn new(plan: &Plan, pixels: Pixels, open: Open) -> Result<Option<Self>, Error> {
        let frame = &plan.frame;
        let has_plain_sampling = match frame.components() {
            [luma, chroma @ ..] => {
                usize::from(luma.across.max(luma.down)) <= chroma.len().clamp(1, 2)
                    && chroma.iter().all(|it| (it.across, it.down) == (1, 1))
            }
            [] => false,
        };
        let is_ordinary = has_plain_sampling
            && frame.precision == 8
            && matches!(pixels.space, ColorSpace::Gray | ColorSpace::YCbCr);
        if !(open.steps && is_ordinary)
            || pixels.downsampling != Downsampling::Average
            || usual_steps(plan).is_none()
        {
            return Ok(None);
        }
        // RGB is kept as it is, for YCbCr in bytes would be rounded.
        let (converter, colors) =
            match Converter::choose(frame, pixels.space, pixels.format, pixels.channels)? {
                Converter::YCbCrFromRgb(order) => (Converter::RgbFromRgb(order), Colors::Rgb),
                converter if pixels.space == ColorSpace::Gray => (converter, Colors::Gray),
                converter => (converter, Colors::YCbCr),
            };
        let (width, height) = (frame.width as usize, frame.height as usize);
        let line = || Lines::new::<u8>(width, 1, &mut Spares::default());
        let (picture, lines) = (Picture::new(width, height, colors)?, [line()?, line()?, line()?]);
        Ok(Some(Self { picture, converter, lines, open }))
    }

    pub(super) fn row_len(&self) -> usize {
        self.picture.width * self.converter.pixel_size()
    }

    /// The picture, and at worst two bytes for each of its coefficients.
    pub(super) fn held_bytes(&self) -> u64 {
        3 * self.picture.len() as u64
    }

    fn take_row(&mut self, tier: Tier, pixels: &[u8]) {
        let (pixels, count) = (&pixels[..self.row_len()], self.picture.components());
        let mut lines = self.lines[..count].iter_mut();
        let mut next = || lines.next().map_or(&mut [][..], |lines| lines.line_mut(0));
        self.converter.run(tier, pixels, 0, [next(), next(), next(), next()]);
        self.lines[..count].iter().for_each(|lines| self.picture.push_line(lines.line(0)));
    }

    /// An encoder in place of `given`'s, which has had all of its blocks.
    fn quantize(&self, given: &Plan, out: &mut super::Sink) -> Result<Encoder, Error> {
        let (mut frame, masking) = (given.frame, Masking::new(&self.picture)?);
        let luma = frame.slots[0];
        let factors = (!self.open.sampling).then_some([luma.across, luma.down].map(usize::from));
        let steps = |index: usize| given.tables.quant(given.frame.slots[index].quant_table);
        let usual = [steps(0)?, steps(frame.component_count - 1)?];
        let trial = Trial::new((&self.picture, &masking), &TUNED, usual, factors)?;
        [frame.slots[0].across, frame.slots[0].down] =
            trial.design.factors.map(|factor| factor as u8);
        let mut tables = Boxed::new(Tables::default)?;
        tables.conditioning = given.tables.conditioning;
        for (number, component) in frame.slots[..frame.component_count].iter_mut().enumerate() {
            let steps = Some(trial.design.steps(number));
            let shared = tables.quant.iter().position(|table| *table == steps).unwrap_or(number);
            (tables.quant[shared], component.quant_table) = (steps, shared as u8);
        }
        let mut script = buffer::copy(&given.script)?;
        if self.open.scans {
            (frame.process, script) = best_script(&trial, frame.process == Process::Sequential)?;
        }
        let Trial { design, blocks, .. } = trial;
        drop(blocks);
        let plan = Plan { frame, tables, script, optimize: true, ..*given };
        let mut encoder = Encoder::new(plan, Input::Blocks)?;
        let (layout, mut strip) = (encoder.layout, Strip::default());
        encoder.out = take(out);
        while let Some(row) = encoder.wanted_row() {
            // A strip has two lines of the luminance's blocks.
            let rows_in_strip = 2 / layout.down;
            if row % rows_in_strip == 0 {
                design.quantize(row / rows_in_strip, &mut strip)?;
            }
            for (component, region) in layout.regions().iter().enumerate() {
                for line in 0..region.lines_in(row) {
                    let blocks = &strip.lines[component][row % rows_in_strip * region.down + line];
                    encoder.block_line(component, line).copy_from_slice(blocks);
                }
            }
            encoder.take_blocks()?;
        }
        Ok(encoder)
    }
}

/// Whether the scans are ones that a caller gets without choosing any.
fn has_usual_scans(plan: &Plan, space: ColorSpace) -> bool {
    let usual = default_progression(plan.frame.component_count as u8, space == ColorSpace::YCbCr);
    plan.script.len() == 1 && plan.frame.process == Process::Sequential
        || usual.eq(plan.script.iter().copied())
}

impl Encoder {
    /// Like [`Encoder::reusing`], for a file that is as small as what is `open` allows. The file is
    /// complete as soon as it has its last samples.
    #[inline(never)]
    pub(crate) fn compact(
        mut plan: Plan,
        input: Input,
        mut open: Open,
        spares: Spares,
    ) -> Result<Self, Error> {
        let Frame { width, height, arithmetic, .. } = plan.frame;
        plan.frame.check()?;
        if plan.frame.is_lossless() || !plan.optimize && plan.tables.has_own_huffman() {
            return Self::reusing(plan, input, spares);
        }
        let mut compaction = None;
        if let Input::Pixels(pixels) = input {
            // Restart markers would be repeated in every scan.
            open.scans &= !arithmetic
                && plan.restarts == Restarts::Mcus(0)
                && has_usual_scans(&plan, pixels.space);
            compaction = Compaction::new(&plan, pixels, open)?;
            let is_large = u64::from(width) * u64::from(height) >= LEAST_PROGRESSIVE_PIXELS;
            if compaction.is_none() && open.scans && is_large {
                let count = plan.frame.component_count as u8;
                plan.frame.process = Process::Progressive;
                plan.script.clear();
                default_progression(count, pixels.space == ColorSpace::YCbCr)
                    .try_for_each(|scan| buffer::push(&mut plan.script, scan))?;
            }
        }
        plan.optimize |= compaction.is_none();
        let mut encoder = Self::reusing(plan, input, spares)?;
        encoder.is_compact = true;
        if let Some(compaction) = compaction {
            (encoder.compaction, encoder.sampler) = (Some(Boxed::new(|| compaction)?), None);
        }
        Ok(encoder)
    }

    /// [`Encoder::write_row`], for an encoder without a sampler.
    #[cold]
    pub(super) fn collect_row<T: Sample>(&mut self, pixels: &[T]) -> Result<(), Error> {
        self.collect_bytes(bytemuck::cast_slice(pixels))
    }

    #[inline(never)]
    fn collect_bytes(&mut self, pixels: &[u8]) -> Result<(), Error> {
        let Some(compaction) = self.compaction.as_mut().filter(|it| !it.picture.is_whole()) else {
            return Ok(());
        };
        compaction.take_row(self.tier, pixels);
        if compaction.picture.is_whole() {
            let mut encoder = compaction.quantize(&self.plan, &mut self.out)?;
            compaction.picture.free();
            encoder.finish()?;
            (self.out, self.rows_done) = (encoder.out, self.layout.rows);
            self.next = (self.plan.script.len(), 0);
        }
        Ok(())
    }
}
