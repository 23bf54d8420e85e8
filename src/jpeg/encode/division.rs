//! The caller's side of a first pass that workers share: handing rows over, and joining results.

use super::lines::Lines;
use super::plan::Plan;
use super::scans::Scans;
use super::sink::Sink;
use super::threads::{Queue, RowJob, Side};
use crate::buffer::{Boxed, Spares};
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{Sample, Tier};
use crate::jpeg::Error;
use crate::jpeg::layout::Layout;
use crate::workers;

/// The fewest blocks in a row of MCUs, and in an image, that are worth handing to workers.
/// A row costs the caller more for each scan, so one of several scans must be half as long again.
const LEAST_ROW_BLOCKS: usize = 256;
const LEAST_BLOCKS: usize = 12_000;

pub(super) struct Division(Queue<RowJob>);

impl Division {
    /// None if workers cannot take the image's rows, or would save no time.
    pub(super) fn new(plan: &Plan, layout: &Layout, scans: &Scans) -> Option<Self> {
        let Layout { row_units, rows, .. } = *layout;
        let least = if plan.script.len() > 1 { LEAST_ROW_BLOCKS * 3 / 2 } else { LEAST_ROW_BLOCKS };
        let suits = !(plan.frame.arithmetic || plan.frame.is_lossless())
            && (plan.optimize || !scans.in_passes())
            && workers::is_worthwhile(row_units, least)
            && workers::is_worthwhile(row_units * rows, LEAST_BLOCKS.max(8 * row_units));
        suits.then(|| Queue::new(plan.threads))?.map(Self)
    }

    /// Has a job take row `row` from `planes`, which may get other buffers. The caller runs it if
    /// the workers have enough to do. False if there is no memory for a job. [`Division::join_due`]
    /// must have made room.
    pub(super) fn hand_over<T: Sample>(
        &mut self,
        tier: Tier,
        (plan, layout, scans): (&Plan, &Layout, &Scans),
        row: usize,
        planes: &mut Vec<Lines>,
        ahead: Prefetcher,
    ) -> bool {
        let side = self.0.next_side();
        let new_job = || {
            let job = RowJob::new::<T>(tier, plan, layout, scans.parts(plan).ok()?, side).ok()?;
            Boxed::new(|| job).ok()
        };
        let Some(mut job) = self.0.take_idle(side).or_else(new_job) else { return false };
        std::mem::swap(&mut job.planes, planes);
        job.index = row;
        if side == Side::Caller {
            job.row.prefetcher = ahead;
        }
        if let Some(done) = self.0.start(side, job) {
            std::mem::swap(&mut done.planes, planes);
        }
        true
    }

    /// Takes the results that are ready, and leaves room for another row.
    pub(super) fn join_due(
        &mut self,
        scans: &mut Scans,
        out: &mut Sink,
        spares: &mut Spares,
    ) -> Result<(), Error> {
        while self.0.is_due() && self.join_oldest(scans, out, spares)? {}
        Ok(())
    }

    /// Takes every result.
    pub(super) fn end(
        mut self,
        scans: &mut Scans,
        out: &mut Sink,
        spares: &mut Spares,
    ) -> Result<(), Error> {
        while self.join_oldest(scans, out, spares)? {}
        for side in [Side::Caller, Side::Workers] {
            while let Some(job) = self.0.take_idle(side) {
                scans.absorb(&job.parts);
            }
        }
        Ok(())
    }

    /// False if the workers have no row.
    fn join_oldest(
        &mut self,
        scans: &mut Scans,
        out: &mut Sink,
        spares: &mut Spares,
    ) -> Result<bool, Error> {
        let Some(job) = self.0.finish_oldest() else { return Ok(false) };
        let (row, words, parts) = (job.index, &job.row.words, &mut job.parts);
        if scans.in_passes() {
            scans.gather(row, words, parts, spares)?;
        } else {
            scans.splice_row(row, words, parts, out)?;
        }
        std::mem::replace(&mut job.result, Ok(())).map(|()| true)
    }
}
