//! One AC scan of a progressive image, decoded apart from the image's blocks.
//!
//! To read a refinement scan, one need only know which coefficients are zero so far. So the scans of
//! a component hand a mask for each block on to each other, and leave their results to be applied.

use bytemuck::{cast_slice_mut, zeroed};

use crate::buffer::{self, Spares};
use crate::dsp::blocks::{self, Refinement};
use crate::dsp::{Block, Tier, compact, on_tier, stuffing};
use crate::jpeg::decode::conduct::Conduct;
use crate::jpeg::decode::entropy::huffman::HuffmanDecoder;
use crate::jpeg::decode::entropy::window::{Target, Window, within_page};
use crate::jpeg::decode::header::Header;
use crate::jpeg::decode::known_zeros::KnownZeros;
use crate::jpeg::decode::stream::Stream;
use crate::jpeg::layout::Slot;
use crate::jpeg::tables::{AC, HuffmanSpec};
use crate::workers::Job;

/// The blocks that are dealt with together.
const BATCH: usize = 64;

pub(super) struct Leg {
    tier: Tier,
    header: Header,
    /// The scan's data as the file has it, and the marker after it.
    pub(super) bytes: Vec<u8>,
    /// For each block of the component, the coefficients that are not zero: before, then after.
    pub(super) history: Vec<u64>,
    /// What a first scan, or else a refinement, says of each block; and how much has been applied.
    packed: Vec<u8>,
    refinements: Vec<Refinement>,
    applied: usize,
    /// It has been decoded, and the serial decoder would have found nothing to remark on.
    pub(super) is_clean: bool,
}

impl Job for Leg {
    fn run(&mut self) {
        self.is_clean = self.decode().is_some();
    }
}

/// Takes entropy-coded data and the marker after it out of `input`, if that has them.
pub(super) fn take_data(tier: Tier, input: &mut &[u8]) -> Option<Vec<u8>> {
    let (mut bytes, mut len) = (Vec::new(), 0);
    loop {
        let source = within_page(input);
        let missing = (len + source.len() + stuffing::OVERRUN + 2).saturating_sub(bytes.len());
        buffer::reserve(&mut bytes, missing).ok()?;
        bytes.resize(bytes.len() + missing, 0);
        let copied = stuffing::copy_until_ff(tier, source, &mut bytes[len..]);
        (len, *input) = (len + copied, &input[copied..]);
        if copied < source.len() || input.is_empty() {
            let (pair, rest) = input.split_first_chunk::<2>()?;
            bytes[len..][..2].copy_from_slice(pair);
            (len, *input) = (len + 2, rest);
            if pair[1] != 0 {
                bytes.truncate(len);
                return Some(bytes).filter(|_| pair[1] != 0xFF);
            }
        }
    }
}

fn table_of(header: &Header) -> Option<&HuffmanSpec> {
    let component = header.frame.slots[usize::from(header.scan.components[0])];
    header.tables.huffman(AC, component.ac_table).ok()
}

impl Leg {
    pub(super) fn new(tier: Tier, header: &Header, bytes: Vec<u8>) -> Self {
        let (header, (history, packed, refinements)) = (header.clone(), Default::default());
        Self { tier, header, bytes, history, packed, refinements, applied: 0, is_clean: false }
    }

    /// Whether this is the scan that `header` begins, but for its data.
    pub(super) fn is_scan_of(&self, header: &Header) -> bool {
        let [own, other] = [&self.header, header].map(|header| {
            (header.scan.band, header.scan.components[0], header.restart_interval, table_of(header))
        });
        own == other
    }

    fn decode(&mut self) -> Option<()> {
        let Self { tier, header, bytes, history, packed, refinements, .. } = self;
        let (tier, spares, mut input) = (*tier, &mut Spares::default(), &bytes[..]);
        let is_first = !header.scan.band.is_refinement();
        let mut decoder = HuffmanDecoder::new(header, is_first, spares).ok()?;
        let (mut window, mut stream) = (Window::new(spares).ok()?, Stream::new(Conduct::default()));
        let (mut blocks, mut found): ([Block; BATCH], _) =
            (zeroed(), [Refinement::default(); BATCH]);
        let mut packed_len = 0;
        buffer::reserve(refinements, if is_first { 0 } else { history.len() }).ok()?;
        for masks in history.chunks_mut(BATCH) {
            let (blocks, found) = (&mut blocks[..masks.len()], &mut found[..masks.len()]);
            for (found, &history) in found.iter_mut().zip(&*masks) {
                *found = Refinement { history, ..Refinement::default() };
            }
            let mut done = 0;
            while done < masks.len() {
                window.top_up(tier, &mut stream, &mut input).then_some(())?;
                done = if is_first {
                    let (units, mcus) = (cast_slice_mut(blocks), done..masks.len());
                    let target = Target { units, slots: &[Slot::ALONE], mcus };
                    decoder.decode(tier, &mut window, target, &mut KnownZeros::none())
                } else {
                    done + decoder.read_refinements(tier, &mut window, &mut found[done..])?
                };
                if window.faults.overran || window.faults.bad_codes > 0 || decoder.carry.strayed {
                    return None;
                }
            }
            if is_first {
                blocks::find_history(tier, blocks, found);
                packed_len = pack(tier, blocks, packed, packed_len)?;
            } else {
                refinements.extend_from_slice(found);
            }
            masks.iter_mut().zip(found).for_each(|(mask, it)| *mask |= it.history | it.fresh);
        }
        window.top_up(tier, &mut stream, &mut input);
        (input.is_empty() && window.clear() < 8).then_some(())
    }

    /// Does to the component's next `blocks` what the scan says.
    pub(super) fn apply(&mut self, blocks: &mut [Block]) {
        let band = self.header.scan.band;
        if band.is_refinement() {
            let refinements = &self.refinements[self.applied..][..blocks.len()];
            blocks::refine(self.tier, blocks, refinements, 1 << band.low_bit);
            return self.applied += blocks.len();
        }
        let (mut at, mut fresh) = (self.applied, [0; 64]);
        on_tier!(self.tier, simd => for block in blocks.iter_mut() {
            let taken = compact::unpack(simd, &self.packed[at..].as_chunks().0[0], 0, &mut fresh);
            if taken > compact::LEAST_BYTES {
                block.iter_mut().zip(&fresh).for_each(|(value, fresh)| *value |= fresh);
            }
            at += taken;
        });
        self.applied = at;
    }
}

/// Appends `blocks` to the first `len` bytes of `packed`, clears them, and gives the new length.
fn pack(tier: Tier, blocks: &mut [Block], packed: &mut Vec<u8>, mut len: usize) -> Option<usize> {
    let missing = (len + blocks.len() * compact::MOST_BYTES).saturating_sub(packed.len());
    buffer::reserve(packed, missing).ok()?;
    packed.resize(packed.len() + missing, 0);
    on_tier!(tier, simd => for block in blocks.iter_mut() {
        len += compact::pack(simd, block, &mut packed[len..].as_chunks_mut().0[0]);
    });
    Some(len)
}
