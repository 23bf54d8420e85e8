//! The input side of an image: its scans, and where their data goes.

use super::entropy::{Forerunners, Scouts, Source, Window};
use super::flow::{Halt, Notice, Step};
use super::header::Header;
use super::progression::{Progression, UNKNOWN};
use super::scan::{BlockRun, ScanReader, Strip};
use super::store::Store;
use super::stream::Stream;
use crate::buffer::{Boxed, Recycle, Spares, recycle};
use crate::dsp::Tier;
use crate::jpeg::frame::MAX_COMPONENTS;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::jpeg::tables::QuantTable;
use crate::jpeg::{Error, Process};

#[allow(clippy::large_enum_variant, reason = "there is one, in a box")]
pub(super) enum Storage {
    /// A single DCT scan, decoded as its rows are wanted.
    Strip(Strip),
    /// A single lossless scan, likewise.
    Row(Store),
    Whole(Store),
}

impl Recycle for Storage {
    fn return_to(self, spares: &mut Spares) {
        match self {
            Self::Strip(strip) => strip.return_to(spares),
            Self::Row(store) | Self::Whole(store) => store.return_to(spares),
        }
    }
}

pub(crate) struct Image {
    pub(crate) layout: Layout,
    /// Each component's table as it stood at its first scan. Later ones may reuse the number.
    pub(crate) quant: [Option<QuantTable>; MAX_COMPONENTS],
    pub(crate) progression: Progression,
    /// The rows of the current scan that are done.
    pub(crate) rows_read: usize,
    /// The last row that any data reached.
    pub(super) last_fed_row: usize,
    /// The scan's last row is read, and waits for the byte after it.
    is_held_back: bool,
    pub(super) storage: Storage,
    /// None between scans.
    scan: Option<ScanReader>,
    forerunners: Option<Boxed<Forerunners>>,
    threads: u32,
    pub(super) window: Window,
    tier: Tier,
}

recycle!(Image: storage, scan, window);

impl Image {
    pub(super) fn new(
        tier: Tier,
        header: &Header,
        keep_whole: bool,
        memory_limit: u64,
        threads: u32,
        spares: &mut Spares,
    ) -> Result<Boxed<Self>, Error> {
        let layout = Layout::new(&header.frame);
        let storage = match (keep_whole, header.frame.is_lossless()) {
            (true, _) => Storage::Whole(Store::new(&layout, layout.rows, memory_limit, spares)?),
            (false, true) => Storage::Row(Store::new(&layout, 1, memory_limit, spares)?),
            (false, false) => Storage::Strip(Strip::new(&layout, &header.scan, spares)?),
        };
        let window = Window::new(spares)?;
        Ok(Boxed::within(spares.room(), || Self {
            layout,
            quant: [None; _],
            progression: Progression::new(),
            rows_read: 0,
            last_fed_row: 0,
            is_held_back: false,
            storage,
            scan: None,
            forerunners: Forerunners::new(header, &layout, threads, memory_limit),
            threads,
            window,
            tier,
        })?)
    }

    pub(super) fn start_scan(
        &mut self,
        header: &Header,
        is_first: bool,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let order = ScanOrder::new(&self.layout, &header.scan)?;
        for index in header.scan.members() {
            if self.quant[index].is_none() && !header.frame.is_lossless() {
                self.quant[index] =
                    Some(*header.tables.quant(header.frame.slots[index].quant_table)?);
            }
        }
        let blank = self.progression.start_scan(header, is_first, &mut stream.notices)?;
        let scan = ScanReader::new(header, order, &self.layout, blank, &mut stream.spares)?;
        let scan = self.scan.insert(scan);
        if self.threads != 1 && blank {
            scan.entropy.scouts = Scouts::new(header, &scan.order, self.threads);
        }
        let (band, is_progressive) =
            (header.scan.band, header.frame.process == Process::Progressive);
        if let Storage::Whole(store) = &mut self.storage
            && is_progressive
            && band.has_ac()
            && band.is_refinement()
        {
            store.start_refinement(header.scan.components[0].into(), &mut stream.spares);
        }
        if let (Some(forerunners), Storage::Whole(store)) = (&mut self.forerunners, &self.storage) {
            forerunners.start_scan(header, !store.is_shared && (blank || band.is_refinement()));
        }
        (self.rows_read, self.is_held_back) = (0, false);
        stream.start_scan();
        stream.notices.push(Notice::ScanData);
        Ok(())
    }

    #[cfg(feature = "capi")]
    pub(crate) fn scan_order(&self) -> Option<&ScanOrder> {
        self.scan.as_ref().map(|scan| &scan.order)
    }

    pub(super) fn scouts(&mut self) -> Option<&mut Scouts> {
        self.scan.as_mut()?.entropy.scouts.as_deref_mut()
    }

    pub(super) fn unscanned_component(&self) -> Option<usize> {
        self.progression.now[..self.layout.regions().len()]
            .iter()
            .position(|known| known[0] == UNKNOWN)
    }

    pub(super) fn in_scan(&self) -> bool {
        self.scan.is_some()
    }

    /// The whole image's data, if it is kept. The caller may change it.
    pub(crate) fn whole(&mut self) -> Option<&mut Store> {
        match &mut self.storage {
            Storage::Whole(store) => Some(store.share()),
            _ => None,
        }
    }

    /// Decodes the current scan's next row. Blocks that are not stored go to `take`.
    pub(super) fn read_row(
        &mut self,
        stream: &mut Stream,
        input: &mut &[u8],
        take: impl FnMut(BlockRun),
    ) -> Step {
        let Some(scan) = &mut self.scan else { return Ok(()) };
        let source = &mut Source { tier: self.tier, stream, window: &mut self.window, input };
        let (row, is_last) = (self.rows_read, self.rows_read + 1 == self.layout.rows);
        if !self.is_held_back {
            scan.entropy.scouts.iter_mut().for_each(|it| it.note_new_input(source.input.len()));
            let step = match &mut self.storage {
                Storage::Strip(strip) => scan.stream_row(source, strip, row, take),
                Storage::Row(store) => {
                    scan.read_row(source, &self.layout, row, store.row_to_write(0))
                }
                Storage::Whole(store) => {
                    let shape = (&self.layout, &scan.order);
                    if let Some(forerunners) = &mut self.forerunners
                        && forerunners.read_row(source, shape, row, store.row_to_write(row))
                    {
                        self.last_fed_row = row;
                        Ok(())
                    } else {
                        scan.read_row(source, &self.layout, row, store.row_to_write(row))
                    }
                }
            };
            scan.entropy.scouts.iter_mut().for_each(|it| it.note_input_left(source.input.len()));
            if scan.entropy.take_fed() {
                self.last_fed_row = row;
            }
            step?;
            self.is_held_back = is_last
                && source.stream.conduct.waits_by_read_ahead
                && scan.entropy.reads_past_input(source, scan.order.slots());
        }
        self.is_held_back &= source.input.is_empty() && source.stream.unread_marker == 0;
        if self.is_held_back {
            return Err(Halt::NeedInput);
        }
        self.rows_read += 1;
        if is_last {
            scan.entropy.end_scan(source);
            self.progression.strayed |= scan.entropy.strayed();
            stream.spares.reclaim(&mut self.scan);
        }
        Ok(())
    }

    /// Gives up the rest of the current scan.
    pub(super) fn abandon_scan(&mut self, spares: &mut Spares) {
        self.forerunners = None;
        spares.reclaim(&mut self.scan);
    }
}
