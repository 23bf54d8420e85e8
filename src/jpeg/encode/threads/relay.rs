//! The second pass: stretches of kept tokens become bits side by side.

use super::Queue;
use crate::buffer::{self, Boxed};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::encode::backlog::{Backlog, Span};
use crate::jpeg::encode::huffman::{Codebook, Draft};
use crate::workers::{self, Job, Shared};

/// The tokens in a job, at least, and in the least image that is worth dividing.
const JOB_TOKENS: usize = workers::job_size(12_000, 8);
const LEAST_TOKENS: usize = 64_000;

struct EmitJob {
    tier: Tier,
    words: Shared<Vec<u16>>,
    /// The scan that `draft` has the codes of.
    scan: Option<usize>,
    spans: Vec<Span>,
    draft: Draft,
    result: Result<(), Error>,
}

impl Job for EmitJob {
    fn run(&mut self) {
        self.draft.clear();
        let add = |span: &Span| self.draft.add(self.tier, span.tokens(&self.words));
        self.result = self.spans.iter().try_for_each(add);
    }
}

pub(in crate::jpeg::encode) struct Relay {
    queue: Queue<EmitJob>,
    words: Shared<Vec<u16>>,
    tier: Tier,
    /// The spans of the current scan that jobs have now.
    spans_out: usize,
}

impl Relay {
    /// None if the caller had better work alone. The first pass must be over.
    pub(in crate::jpeg::encode) fn new(
        tier: Tier,
        threads: u32,
        backlog: &mut Backlog,
    ) -> Option<Self> {
        let is_large = workers::is_worthwhile(backlog.token_count(), LEAST_TOKENS);
        let queue = is_large.then(|| Queue::new(threads))??;
        Some(Self { queue, words: backlog.share()?, tier, spans_out: 0 })
    }

    /// Gives `take` the bits of the first few of `spans`, which are all that is left of scan `scan`,
    /// and counts those.
    pub(in crate::jpeg::encode) fn next(
        &mut self,
        scan: usize,
        codebook: &Codebook,
        spans: &[Span],
        take: impl FnOnce(&Draft),
    ) -> Result<usize, Error> {
        while !self.queue.is_full() && self.spans_out < spans.len() {
            let mut job = match self.queue.take_idle() {
                Some(job) => job,
                None => self.new_job()?,
            };
            if job.scan != Some(scan) {
                job.draft.use_codes(codebook)?;
                job.scan = Some(scan);
            }
            let (rest, mut tokens) = (&spans[self.spans_out..], 0);
            let is_wanted = |span: &&Span| {
                let before = tokens;
                tokens += span.len as usize;
                before < JOB_TOKENS
            };
            let count = rest.iter().take_while(is_wanted).count();
            job.spans.clear();
            buffer::extend(&mut job.spans, &rest[..count])?;
            self.spans_out += count;
            self.queue.start(job);
        }
        let Some(job) = self.queue.finish_oldest() else { return Ok(spans.len()) };
        self.spans_out -= job.spans.len();
        take(&job.draft);
        std::mem::replace(&mut job.result, Ok(())).map(|()| job.spans.len())
    }

    fn new_job(&self) -> Result<Boxed<EmitJob>, Error> {
        let (tier, words, draft) = (self.tier, self.words.clone(), Draft::new()?);
        let job = EmitJob { tier, words, scan: None, spans: Vec::new(), draft, result: Ok(()) };
        Ok(Boxed::new(|| job)?)
    }
}
