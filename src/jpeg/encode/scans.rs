//! Coding the scans: at once for a single scan with given tables, and otherwise in passes.

use std::collections::VecDeque;

use super::arithmetic::ArithmeticEncoder;
use super::backlog::{Backlog, Span};
use super::headers::HeaderWriter;
use super::huffman::{
    Alphabet, Batch, Codebook, Counts, Draft, Emitter, Source, Tokenizer, Tokens,
};
use super::plan::Plan;
use super::row::as_blocks;
use super::sink::Sink;
use super::threads::{Parcel, Part, Relay};
use super::walk::Walk;
use crate::buffer::{self, Boxed, OutOfMemory, Recycle, Spares, recycle};
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::script::ScanSpec;

struct Scan {
    spec: ScanSpec,
    walk: Walk,
    alphabet: Alphabet,
    /// At the first row that is not kept as tokens.
    tokenizer: Tokenizer,
    /// When optimising: the statistics, and a second tokenizer for the rows that are only counted.
    counts: Option<Counts>,
    counter: Option<Tokenizer>,
    spans: Vec<Span>,
    spans_emitted: usize,
    /// The tokens of rows that workers have had, which come before the spans, and how far the relay
    /// has written them.
    parcels: VecDeque<Parcel>,
    relayed: usize,
}

enum Coder {
    Huffman(Batch, Emitter, Codebook),
    Arithmetic(Boxed<ArithmeticEncoder>),
}

pub(super) struct Scans {
    scans: Vec<Scan>,
    coder: Coder,
    /// None if the only scan is written as its rows come.
    backlog: Option<Backlog>,
    relay: Option<Relay>,
    tier: Tier,
}

recycle!(Scans: scans, coder, backlog);
recycle!(Scan: tokenizer, counts, counter, spans);
recycle!(ArithmeticEncoder);

impl Recycle for Coder {
    fn return_to(self, spares: &mut Spares) {
        match self {
            Self::Huffman(batch, emitter, codebook) => {
                codebook.return_to(spares);
                batch.return_to(spares);
                emitter.return_to(spares);
            }
            Self::Arithmetic(encoder) => encoder.return_to(spares),
        }
    }
}

impl Scans {
    /// With `external`, the caller can give any row again.
    pub(super) fn new(
        tier: Tier,
        plan: &Plan,
        layout: &Layout,
        row_words: usize,
        external: bool,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let mut scans = spares.vector(plan.script.len())?;
        for &spec in &plan.script {
            let order = ScanOrder::new(layout, &spec)?;
            let (interval, row) = (plan.restarts.interval(&order), order.mcus_across as u32);
            if plan.frame.is_lossless() && interval % row != 0 {
                return Err(Error::RestartInterval { interval, row });
            }
            let table_count = if plan.frame.arithmetic { 16 } else { 4 };
            if let Some((_, number)) =
                plan.tables_of(&spec).find(|&(_, number)| number >= table_count)
            {
                return Err(Error::MissingHuffmanTable(number));
            }
            let walk = Walk { order, restart_interval: interval };
            let alphabet = Alphabet::new(&plan.frame, &spec);
            let tokenizer = Tokenizer::new(plan, &spec, &alphabet, walk, spares)?;
            let counts = plan.optimize.then(|| Counts::new(&alphabet, spares)).transpose()?;
            scans.push(Scan {
                spec,
                walk,
                alphabet,
                tokenizer,
                counts,
                counter: None,
                spans: spares.latest(),
                spans_emitted: 0,
                parcels: VecDeque::new(),
                relayed: 0,
            });
        }
        let first = plan.script.first().ok_or(Error::ScriptIncomplete(0))?;
        let coder = match plan.frame.arithmetic {
            true => Coder::Arithmetic(Boxed::within(spares.room(), || {
                ArithmeticEncoder::new(plan, first)
            })?),
            false => {
                Coder::Huffman(Batch::new(spares)?, Emitter::new(spares)?, Codebook::new(spares))
            }
        };
        let in_passes = plan.optimize || scans.len() > 1 || external;
        let mut backlog = in_passes
            .then(|| Backlog::new(row_words, layout.rows, external, spares))
            .transpose()?;
        if let Some(backlog) = backlog.as_mut().filter(|_| !plan.optimize) {
            backlog.stop_tokens(0);
        }
        let mut this = Self { scans, coder, backlog, relay: None, tier };
        if !plan.optimize {
            this.prepare_coder(plan, 0)?;
        }
        Ok(this)
    }

    pub(super) fn in_passes(&self) -> bool {
        self.backlog.is_some()
    }

    /// Whether it holds the whole image between passes.
    pub(super) fn keeps_rows(&self) -> bool {
        self.backlog.as_ref().is_some_and(|backlog| !backlog.external)
    }

    /// Whether writing row `row` needs the caller to give it again.
    pub(super) fn needs_row(&self, row: usize) -> bool {
        self.backlog
            .as_ref()
            .is_some_and(|backlog| !backlog.has_tokens(row) && backlog.row(row).is_none())
    }

    /// What a worker needs for each scan. The scans must be Huffman coded.
    pub(super) fn parts(&self, plan: &Plan) -> Result<Vec<Part>, Error> {
        let spares = &mut Spares::default();
        let mut parts = spares.vector(self.scans.len())?;
        for Scan { spec, walk, alphabet, .. } in &self.scans {
            let tokenizer = Tokenizer::new(plan, spec, alphabet, *walk, spares)?;
            parts.push(match &self.coder {
                Coder::Huffman(.., codebook) if !plan.optimize => {
                    let mut draft = Draft::new()?;
                    draft.use_codes(codebook)?;
                    Part::new(tokenizer, None, Some(draft))
                }
                _ => Part::new(tokenizer, Some(Counts::new(alphabet, spares)?), None),
            });
        }
        Ok(parts)
    }

    /// Takes over what a worker has counted.
    pub(super) fn absorb(&mut self, parts: &[Part]) {
        for (scan, part) in self.scans.iter_mut().zip(parts) {
            if let (Some(counts), Some(more)) = (&mut scan.counts, &part.counts) {
                counts.absorb(more);
            }
        }
    }

    /// The first pass over row `row`, for every scan. A worker may have done `parts` of it.
    pub(super) fn gather(
        &mut self,
        row: usize,
        words: &[u16],
        parts: &mut [Part],
        spares: &mut Spares,
    ) -> Result<(), Error> {
        let Some(backlog) = &mut self.backlog else { return Ok(()) };
        if backlog.keeps_tokens() && backlog.is_spent(row) {
            backlog.stop_tokens(row);
            for scan in &mut self.scans {
                scan.counter = Some(scan.tokenizer.fork(spares)?);
            }
        }
        let (source, mut parts) = (Source { tier: self.tier, row, words }, parts.iter_mut());
        for Scan { tokenizer, counts, counter, spans, parcels, .. } in &mut self.scans {
            let (Some(counts), Coder::Huffman(batch, ..)) = (counts, &mut self.coder) else {
                break;
            };
            let (tokenizer, keeps) =
                (counter.as_mut().unwrap_or(tokenizer), backlog.keeps_tokens());
            let Some(part) = parts.next() else {
                tokenizer.row(source, batch, &mut |tokens| {
                    counts.add(tokens);
                    if keeps {
                        buffer::push(spans, backlog.keep_tokens(row, tokens)?)?;
                    }
                    Ok(())
                })?;
                continue;
            };
            let mut keep = |parcel: Parcel| {
                if keeps {
                    backlog.charge(parcel.tokens());
                    parcels
                        .try_reserve(1)
                        .map_err(|_| OutOfMemory { bytes: size_of::<Parcel>() })?;
                    parcels.push_back(parcel);
                }
                Ok(())
            };
            tokenizer.up_to_seam(
                source,
                batch,
                (&mut part.tokenizer, part.seam),
                &mut |tokens| {
                    counts.add(tokens);
                    keep(Parcel::new(row, tokens)?)
                },
            )?;
            part.parcel.take().map_or(Ok(()), keep)?;
        }
        Ok(backlog.keep_row(words)?)
    }

    /// Writes row `row` of the only scan, most of which a worker has coded.
    pub(super) fn splice_row(
        &mut self,
        row: usize,
        words: &[u16],
        parts: &mut [Part],
        out: &mut Sink,
    ) -> Result<(), Error> {
        if let ([scan], [part], Coder::Huffman(batch, emitter, codebook)) =
            (&mut self.scans[..], parts, &mut self.coder)
        {
            let (tier, ahead) = (self.tier, (&mut part.tokenizer, part.seam));
            let emit = &mut |tokens: Tokens| emitter.emit(tier, codebook, tokens, out);
            scan.tokenizer.up_to_seam(Source { tier, row, words }, batch, ahead, emit)?;
            part.draft.iter_mut().for_each(|draft| emitter.splice(tier, draft, out));
        }
        Ok(())
    }

    fn prepare_coder(&mut self, plan: &Plan, index: usize) -> Result<(), Error> {
        let scan = &self.scans[index];
        match &mut self.coder {
            Coder::Huffman(.., codebook) => {
                codebook.start_scan(self.tier, plan, &scan.spec, &scan.alphabet)?
            }
            Coder::Arithmetic(encoder) => **encoder = ArithmeticEncoder::new(plan, &scan.spec),
        }
        Ok(())
    }

    /// Settles the tables of scan `index`, and writes its header.
    pub(super) fn start(
        &mut self,
        plan: &mut Plan,
        index: usize,
        headers: &mut HeaderWriter,
        out: &mut Sink,
    ) -> Result<(), Error> {
        let scan = &self.scans[index];
        if let Some(counts) = &scan.counts {
            let mut done = [[false; 4]; 2];
            for (class, number) in plan.tables_of(&scan.spec) {
                let slot = usize::from(number);
                if !std::mem::replace(&mut done[class][slot], true) {
                    plan.tables.huffman[class][slot] =
                        Some(counts.table(&scan.alphabet, (class, number))?);
                    headers.sent.huffman[class][slot] = false;
                }
            }
        }
        if plan.optimize || index > 0 {
            self.prepare_coder(plan, index)?;
        }
        if index == 0 {
            headers.frame(out, plan)?;
            if self.scans.iter().any(|scan| !scan.parcels.is_empty()) {
                self.relay = Relay::new(plan.threads);
            }
        }
        let scan = &self.scans[index];
        headers.scan(out, plan, &scan.spec, scan.walk.restart_interval)
    }

    /// Writes row `row` of scan `index`, from what was kept of it or else from `given`.
    pub(super) fn write_row(
        &mut self,
        index: usize,
        row: usize,
        given: &[u16],
        out: &mut Sink,
    ) -> Result<(), Error> {
        let (scan, tier) = (&mut self.scans[index], self.tier);
        if let (Some(backlog), Coder::Huffman(_, emitter, codebook)) =
            (&self.backlog, &mut self.coder)
            && backlog.has_tokens(row)
        {
            if let Some(relay) = &mut self.relay {
                let (parcels, rows) = (&mut scan.parcels, (&mut scan.relayed, row));
                let splice = |draft: &mut Draft| emitter.splice(tier, draft, out);
                relay.write_to(tier, (index, codebook), parcels, rows, splice)?;
            }
            while let Some(parcel) = scan.parcels.front().filter(|parcel| parcel.row == row) {
                emitter.emit(tier, codebook, parcel.tokens(), out)?;
                scan.parcels.pop_front();
            }
            while let Some(&span) =
                scan.spans.get(scan.spans_emitted).filter(|span| span.row as usize == row)
            {
                emitter.emit(tier, codebook, backlog.tokens(span), out)?;
                scan.spans_emitted += 1;
            }
            return Ok(());
        }
        let words = self.backlog.as_ref().and_then(|backlog| backlog.row(row)).unwrap_or(given);
        match &mut self.coder {
            Coder::Huffman(batch, emitter, codebook) => {
                scan.tokenizer.row(Source { tier, row, words }, batch, &mut |tokens| {
                    emitter.emit(tier, codebook, tokens, out)
                })
            }
            Coder::Arithmetic(encoder) => encoder.row(tier, &scan.walk, row, as_blocks(words), out),
        }
    }

    pub(super) fn end(&mut self, out: &mut Sink) {
        match &mut self.coder {
            Coder::Huffman(_, emitter, _) => emitter.finish(self.tier, out),
            Coder::Arithmetic(encoder) => encoder.finish(out),
        }
    }
}
