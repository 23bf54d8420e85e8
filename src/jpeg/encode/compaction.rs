//! Compact encoding, as a stage of the encoder.
//!
//! The encoder that the caller drives only collects the picture. With the last row, a second one
//! writes the whole file from the blocks that `jpeg::compact` chooses. So the caller still sees its
//! own frame, and a destination may suspend as it does for a file of one pass.

use super::convert::Converter;
use super::downsample::Downsampling;
use super::lines::Lines;
use super::plan::{Plan, Restarts};
use super::sampler::Pixels;
use crate::buffer::{self, Boxed, Spares};
use crate::dsp::Tier;
use crate::jpeg::compact::{Colors, Design, Masking, Picture, TUNED, Trial, best_script};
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
    pub(super) picture: Picture,
    converter: Converter,
    /// The latest row, in planes.
    lines: [Lines; 3],
    open: Open,
}

/// Whether all steps are the standard ones at some scale, which stands for a look. Any others are
/// the caller's own.
fn has_usual_steps(plan: &Plan) -> bool {
    let steps = |index: usize| plan.tables.quant(plan.frame.slots[index].quant_table).ok();
    let Some(luma) = steps(0) else { return false };
    // The least step is the last to reach a limit. It is 10, so it tells the scale within 10%.
    let rough = 10 * i32::from(luma[2]);
    let highest = if luma[2] == 255 { 5000 } else { rough + 5 };
    let mut scales = ((rough - 10).max(0)..=highest).flat_map(|it| [(it, true), (it, false)]);
    scales.any(|(percentage, baseline)| {
        let scaled = |table| scale_standard(table, percentage, baseline);
        *luma == scaled(&STANDARD_QUANT[0])
            && (1..plan.frame.component_count)
                .all(|c| steps(c) == Some(&scaled(&STANDARD_QUANT[1])))
    })
}

impl Compaction {
    /// None if the coefficients have to be the usual ones. Then `plan` gets the scans that are
    /// usually smallest, if they are open.
    pub(super) fn arrange(
        plan: &mut Plan,
        pixels: Pixels,
        mut open: Open,
    ) -> Result<Option<Self>, Error> {
        let frame = plan.frame;
        // Restart markers would be repeated in every scan.
        open.scans &= !frame.arithmetic
            && plan.restarts == Restarts::Mcus(0)
            && has_usual_scans(plan, pixels.space);
        let compaction = Self::new(plan, pixels, open)?;
        let is_large = u64::from(frame.width) * u64::from(frame.height) >= LEAST_PROGRESSIVE_PIXELS;
        if compaction.is_none() && open.scans && is_large {
            plan.frame.process = Process::Progressive;
            plan.script.clear();
            default_progression(frame.component_count as u8, pixels.space == ColorSpace::YCbCr)
                .try_for_each(|scan| buffer::push(&mut plan.script, scan))?;
        }
        Ok(compaction)
    }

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
            || !has_usual_steps(plan)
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

    pub(super) fn take_row(&mut self, tier: Tier, pixels: &[u8]) {
        let (pixels, count) = (&pixels[..self.row_len()], self.picture.components());
        let mut lines = self.lines[..count].iter_mut();
        let mut next = || lines.next().map_or(&mut [][..], |lines| lines.line_mut(0));
        self.converter.run(tier, pixels, 0, [next(), next(), next(), next()]);
        self.lines[..count].iter().for_each(|lines| self.picture.push_line(lines.line(0)));
    }

    /// For the whole picture: the plan that replaces `given`, and the source of its blocks.
    pub(super) fn choose<'a>(
        &'a self,
        given: &Plan,
        masking: &'a Masking,
    ) -> Result<(Plan, Design<'a>), Error> {
        let mut frame = given.frame;
        let luma = frame.slots[0];
        let factors = (!self.open.sampling).then_some([luma.across, luma.down].map(usize::from));
        let steps = |index: usize| given.tables.quant(given.frame.slots[index].quant_table);
        let usual = [steps(0)?, steps(frame.component_count - 1)?];
        let trial = Trial::new((&self.picture, masking), &TUNED, usual, factors)?;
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
        Ok((Plan { frame, tables, script, optimize: true, ..*given }, trial.design))
    }
}

/// Whether the scans are ones that a caller gets without choosing any.
fn has_usual_scans(plan: &Plan, space: ColorSpace) -> bool {
    let usual = default_progression(plan.frame.component_count as u8, space == ColorSpace::YCbCr);
    plan.script.len() == 1 && plan.frame.process == Process::Sequential
        || usual.eq(plan.script.iter().copied())
}
