//! A row of MCUs, from its samples to its tokens or its bits.

use super::queue::Side;
use super::relay::Parcel;
use crate::buffer::{self, Spares};
use crate::dsp::{Sample, Tier};
use crate::jpeg::Error;
use crate::jpeg::encode::huffman::{Batch, Counts, Draft, Source, Tokenizer, Tokens};
use crate::jpeg::encode::lines::Lines;
use crate::jpeg::encode::plan::Plan;
use crate::jpeg::encode::row::Row;
use crate::jpeg::layout::Layout;
use crate::workers::Job;

/// What a worker has made of one scan in its row.
pub(in crate::jpeg::encode) struct Part {
    pub(in crate::jpeg::encode) tokenizer: Tokenizer,
    /// The first MCU that it took. Those before it depend on the rows above.
    pub(in crate::jpeg::encode) seam: Option<usize>,
    /// Of every row that the job has had.
    pub(in crate::jpeg::encode) counts: Option<Counts>,
    /// The bits, if the scan's tables are known, and otherwise the tokens.
    pub(in crate::jpeg::encode) draft: Option<Draft>,
    pub(in crate::jpeg::encode) parcel: Option<Parcel>,
    symbols: Vec<u16>,
    extras: Vec<u16>,
}

impl Part {
    pub(in crate::jpeg::encode) fn new(
        tokenizer: Tokenizer,
        counts: Option<Counts>,
        draft: Option<Draft>,
    ) -> Self {
        Self {
            tokenizer,
            seam: None,
            counts,
            draft,
            parcel: None,
            symbols: Vec::new(),
            extras: Vec::new(),
        }
    }

    fn code(&mut self, source: Source, batch: &mut Batch) -> Result<(), Error> {
        let Self { tokenizer, seam, counts, draft, parcel, symbols, extras } = self;
        symbols.clear();
        extras.clear();
        tokenizer.after_seam(source, batch, seam, &mut |tokens| {
            counts.iter_mut().for_each(|counts| counts.add(tokens));
            if let Some(draft) = draft {
                return draft.add(source.tier, tokens);
            }
            buffer::extend(symbols, tokens.symbols)?;
            Ok(buffer::extend(extras, tokens.extras)?)
        })?;
        let tokens = Some(Tokens { symbols, extras }).filter(|_| !symbols.is_empty());
        *parcel = tokens.map(|tokens| Parcel::new(source.row, tokens)).transpose()?;
        Ok(())
    }
}

pub(in crate::jpeg::encode) struct RowJob {
    pub(in crate::jpeg::encode) index: usize,
    /// The caller lends its own to a job on its side.
    pub(in crate::jpeg::encode) planes: Vec<Lines>,
    /// One for each scan.
    pub(in crate::jpeg::encode) parts: Vec<Part>,
    pub(in crate::jpeg::encode) result: Result<(), Error>,
    pub(in crate::jpeg::encode) row: Row,
    /// [`Row::transform`] for the image's samples.
    transform: fn(&mut Row, Tier, &Layout, usize, &[Lines]),
    side: Side,
    batch: Batch,
    layout: Layout,
    tier: Tier,
}

impl RowJob {
    pub(in crate::jpeg::encode) fn new<T: Sample>(
        tier: Tier,
        plan: &Plan,
        layout: &Layout,
        parts: Vec<Part>,
        side: Side,
    ) -> Result<Self, Error> {
        let spares = &mut Spares::default();
        let mut row = Row::new(plan, layout, spares)?;
        row.prepare_transforms::<T>(tier, plan, spares)?;
        Ok(Self {
            index: 0,
            planes: match side {
                Side::Workers => Lines::planes::<T>(layout, spares)?,
                Side::Caller => Vec::new(),
            },
            side,
            parts,
            result: Ok(()),
            row,
            transform: Row::transform::<T>,
            batch: Batch::new(spares)?,
            layout: *layout,
            tier,
        })
    }
}

impl Job for RowJob {
    fn run(&mut self) {
        let (tier, row) = (self.tier, self.index);
        if self.side == Side::Workers {
            self.planes.iter_mut().for_each(Lines::take_over);
        }
        (self.transform)(&mut self.row, tier, &self.layout, row, &self.planes);
        self.row.pad(&self.layout, row);
        let source = Source { tier, row, words: &self.row.words };
        self.result = self.parts.iter_mut().try_for_each(|part| part.code(source, &mut self.batch));
    }
}
