//! The second pass: stretches of kept tokens become bits side by side.

use std::collections::VecDeque;

use super::queue::Queue;
use crate::buffer::{self, Boxed, OutOfMemory};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::encode::huffman::{Codebook, Draft, Tokens};
use crate::workers::{self, Job};

/// The tokens in a job, at least.
const JOB_TOKENS: usize = workers::job_size(10_000, 8);

/// Tokens of one row that can go from thread to thread without being copied.
pub(in crate::jpeg::encode) struct Parcel {
    pub(in crate::jpeg::encode) row: usize,
    /// The symbols, then their further bits.
    words: Vec<u16>,
}

impl Parcel {
    pub(in crate::jpeg::encode) fn new(row: usize, tokens: Tokens) -> Result<Self, OutOfMemory> {
        let mut words = Vec::new();
        buffer::reserve(&mut words, 2 * tokens.symbols.len())?;
        words.extend_from_slice(tokens.symbols);
        words.extend_from_slice(tokens.extras);
        Ok(Self { row, words })
    }

    pub(in crate::jpeg::encode) fn tokens(&self) -> Tokens<'_> {
        let (symbols, extras) = self.words.split_at(self.words.len() / 2);
        Tokens { symbols, extras }
    }
}

struct EmitJob {
    tier: Tier,
    /// The scan that `draft` has the codes of.
    scan: Option<usize>,
    parcels: Vec<Parcel>,
    draft: Draft,
    result: Result<(), Error>,
}

impl Job for EmitJob {
    fn run(&mut self) {
        self.result = self.parcels.iter_mut().try_for_each(|parcel| {
            workers::take_over(&mut parcel.words);
            self.draft.add(self.tier, parcel.tokens())
        });
    }
}

pub(in crate::jpeg::encode) struct Relay(Queue<EmitJob>);

impl Relay {
    /// None if the caller must work alone.
    pub(in crate::jpeg::encode) fn new(threads: u32) -> Option<Self> {
        Queue::new(threads).map(Self)
    }

    /// Gives `take` the bits of scan `scan` up to row `row` at least. `parcels` are those that are
    /// left of the scan, and `written` is the first row that may have some bits left.
    pub(in crate::jpeg::encode) fn write_to(
        &mut self,
        tier: Tier,
        (scan, codebook): (usize, &Codebook),
        parcels: &mut VecDeque<Parcel>,
        (written, row): (&mut usize, usize),
        mut take: impl FnMut(&mut Draft),
    ) -> Result<(), Error> {
        while *written <= row {
            while !parcels.is_empty() && !self.0.is_due() {
                self.start(tier, (scan, codebook), parcels)?;
            }
            let Some(job) = self.0.finish_oldest() else {
                *written = usize::MAX;
                break;
            };
            // The row of a job's last parcel may go on in the next job.
            *written = job.parcels.drain(..).next_back().map_or(0, |parcel| parcel.row);
            take(&mut job.draft);
            std::mem::replace(&mut job.result, Ok(()))?;
        }
        Ok(())
    }

    fn start(
        &mut self,
        tier: Tier,
        (scan, codebook): (usize, &Codebook),
        parcels: &mut VecDeque<Parcel>,
    ) -> Result<(), OutOfMemory> {
        let side = self.0.next_side();
        let mut job = match self.0.take_idle(side) {
            Some(job) => job,
            None => {
                let (parcels, draft) = (Vec::new(), Draft::new()?);
                Boxed::new(|| EmitJob { tier, scan: None, parcels, draft, result: Ok(()) })?
            }
        };
        if job.scan != Some(scan) {
            job.draft.use_codes(codebook)?;
            job.scan = Some(scan);
        }
        let mut tokens = 0;
        while let Some(parcel) = (tokens < JOB_TOKENS).then(|| parcels.pop_front()).flatten() {
            tokens += parcel.tokens().symbols.len();
            buffer::push(&mut job.parcels, parcel)?;
        }
        self.0.start(side, job);
        Ok(())
    }
}
