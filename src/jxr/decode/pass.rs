//! One pass down a region, on one thread or on several.

use std::iter;

use super::codestream::Codestream;
use super::output::Output;
use super::parser::{Parser, Row};
use super::plan::Plan;
use super::slices::{Feed, Slices};
use super::stream::{Rows, Stream};
use crate::Region;
use crate::jxr::error::{Result, try_collect};
use crate::jxr::format::PixelFormat;
use crate::jxr::layout::MACROBLOCK;
use crate::jxr::packing::Packing;
use crate::workers::{self, Crew};

/// Each slice transforms a macroblock beyond either side, so it should have many more.
const LEAST_SLICE_MACROBLOCKS: usize = workers::job_size(14, 1);

/// What is to be decoded.
#[derive(Clone, Copy)]
pub(super) struct Request<'c, 'a> {
    pub(super) primary: &'c Codestream<'a>,
    pub(super) separate_alpha: Option<&'c Codestream<'a>>,
    pub(super) format: PixelFormat,
    pub(super) region: Region,
    pub(super) reduction: usize,
}

impl<'c, 'a> Request<'c, 'a> {
    pub(super) fn plans(self) -> impl Iterator<Item = (Plan, &'c Codestream<'a>)> {
        let codestreams = iter::once(self.primary).chain(self.separate_alpha);
        codestreams.map(move |data| (Plan::new(&data.header, self.region, self.reduction), data))
    }

    /// What `make` gives for each codestream.
    fn each<T>(self, make: impl Fn(&Plan, &Codestream<'a>) -> Result<T>) -> Result<Vec<T>> {
        let mut made = Vec::new();
        for (plan, codestream) in self.plans() {
            crate::buffer::push(&mut made, make(&plan, codestream)?)?;
        }
        Ok(made)
    }

    /// The output for `part` of the region, from rows of macroblocks that are parsed for all of it.
    fn output(self, part: Region) -> Result<Output> {
        let stream = |Codestream { header, .. }: &Codestream| {
            let [parsed, _] = Plan::new(header, self.region, self.reduction).parsed(header);
            Stream::new(header, &Plan::new(header, part, self.reduction), parsed.start)
        };
        let (header, format) = (&self.primary.header, self.format);
        let reversed = format.is_bgr() || format.is_packed() && header.first_channel_high;
        let packing = Packing { format, width: part.width as usize, reversed };
        // The mean of a block of chroma lies in the middle of its pixels.
        let centering = if self.reduction == 1 { header.planes[0].centering } else { [2, 2] };
        let alpha = self.separate_alpha.map(stream).transpose()?;
        Output::new(packing, stream(self.primary)?, alpha, centering)
    }

    fn slices(self, crew: Crew) -> Result<Slices<'a>> {
        let feeds = self.each(|plan, Codestream { header, .. }| {
            Feed::new(Parser::new(header, plan)?, header, plan.window[1].clone())
        })?;
        let (region, across) = (self.region, (self.region.width as usize).div_ceil(MACROBLOCK));
        let count = (across / LEAST_SLICE_MACROBLOCKS).clamp(1, 2 * crew.threads());
        let edge = |index: usize| (across * index / count * MACROBLOCK).min(region.width as usize);
        let outputs = try_collect(count, |index| {
            let [left, right] = [edge(index) as u32, edge(index + 1) as u32];
            self.output(Region { x: region.x + left, width: right - left, ..region })
        })?;
        let shape = (self.format, region.height as usize);
        Slices::new(crew, &self.primary.header, shape, feeds, outputs)
    }
}

/// A codestream's rows of macroblocks, parsed as they are needed.
pub(super) struct Ring<'a> {
    parser: Parser<'a>,
    rows: [Row; 2],
    end: usize,
}

#[allow(clippy::large_enum_variant, reason = "there is one")]
pub(super) enum Pass<'a> {
    Alone(Output, Vec<Ring<'a>>),
    Divided(Slices<'a>),
}

impl<'a> Pass<'a> {
    pub(super) fn new(request: Request<'_, 'a>, crew: Option<Crew>) -> Result<Self> {
        // Without the memory for threads, there may be enough for one.
        if let Some(Ok(slices)) = crew.map(|crew| request.slices(crew)) {
            return Ok(Self::Divided(slices));
        }
        let rings = request.each(|plan, Codestream { header, .. }| {
            let parser = Parser::new(header, plan)?;
            let rows = [parser.blank_row(header)?, parser.blank_row(header)?];
            Ok(Ring { parser, rows, end: plan.window[1].start })
        })?;
        Ok(Self::Alone(request.output(request.region)?, rings))
    }

    /// Writes row `y`, which follows the one before.
    pub(super) fn write_row(
        &mut self,
        request: Request<'_, 'a>,
        y: usize,
        row: &mut [u8],
    ) -> Result<()> {
        let codestreams = [request.primary, request.separate_alpha.unwrap_or(request.primary)];
        let (output, rings) = match self {
            Self::Divided(slices) => return slices.write_row(codestreams, y, row),
            Self::Alone(output, rings) => (output, rings),
        };
        while let Some(stream) = output.advance(
            |stream| Rows { by_parity: rings[stream].rows.each_ref(), end: rings[stream].end },
            y,
        ) {
            let Ring { parser, rows, end } = &mut rings[stream];
            parser.reach(codestreams[stream], *end, &mut rows[*end % 2])?;
            *end += 1;
        }
        output.write_row(&request.primary.header, y, row);
        Ok(())
    }
}
