//! What every stretch of a scan shares: the tables, and the order of an MCU's blocks.

use crate::buffer::Spares;
use crate::dsp::Tier;
use crate::jpeg::Error;
use crate::jpeg::decode::entropy::huffman::HuffmanDecoder;
use crate::jpeg::decode::header::Header;
use crate::jpeg::layout::{Layout, ScanOrder};

/// The MCUs that are unpacked together, to be transformed.
pub(super) const BATCH: usize = 16;

pub(super) struct Code {
    pub(super) tier: Tier,
    pub(super) decoder: HuffmanDecoder,
    /// The MCUs that a stretch has room for.
    pub(super) capacity: usize,
    /// How the blocks of a batch lie.
    pub(super) layout: Layout,
    pub(super) order: ScanOrder,
}

/// One line of one component's blocks in a batch.
#[derive(Clone, Copy)]
pub(in crate::jpeg::decode) struct Line {
    pub(in crate::jpeg::decode) component: usize,
    /// Which of the component's lines in an MCU it is, and how many blocks it has in each.
    pub(in crate::jpeg::decode) line: usize,
    pub(in crate::jpeg::decode) across: usize,
    /// The index of its first block.
    pub(super) first: usize,
}

impl Code {
    pub(super) fn new(tier: Tier, header: &Header, capacity: usize) -> Result<Self, Error> {
        let layout = Layout::new(&header.frame).narrowed(BATCH);
        let order = ScanOrder::new(&layout, &header.scan)?;
        let decoder = HuffmanDecoder::new(header, true, &mut Spares::default())?;
        Ok(Self { tier, decoder, capacity, layout, order })
    }

    /// The lines of a scan that has every component.
    pub(super) fn lines(&self) -> impl Iterator<Item = Line> {
        let regions = self.layout.regions();
        regions.iter().enumerate().flat_map(|(component, region)| {
            let (across, down) =
                if regions.len() > 1 { (region.across, region.down) } else { (1, 1) };
            let first = |line| region.offset + line * region.stride;
            (0..down).map(move |line| Line { component, line, across, first: first(line) })
        })
    }
}
