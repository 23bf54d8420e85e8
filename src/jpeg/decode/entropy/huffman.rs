//! The Huffman decoders of sequential scans (T.81 F.2.2), first progressive scans (G.1.2), DC
//! refinement, and lossless scans (H.2).

use bytemuck::cast_slice_mut;

use super::carry::{Carry, LONGEST_BLOCK, LONGEST_SYMBOL};
use super::codes::{Alphabet, Codes, DifferenceReader, Differences, Symbols};
use super::pair_table::{Effort, MOST_BITS, PairTable};
use super::pairs::Pairs;
use super::refinement;
use super::window::{Bits, Target, Window};
use crate::buffer::{OutOfMemory, Recycle, Spare, Spares};
use crate::dsp::blocks::Refinement;
use crate::dsp::{Block, Tier};
use crate::jpeg::decode::header::Header;
use crate::jpeg::decode::known_zeros::KnownZeros;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS};
use crate::jpeg::tables::{AC, DC, HuffmanSpec};
use crate::jpeg::{Error, Process};

/// In pixels. The fuzzers' pictures are all small, and must meet both kinds of table.
const SMALL_PICTURE: u32 = if cfg!(fuzzing) { 1 << 9 } else { 128 * 128 };

/// The tables of one class, each built once however many components name it.
struct TableSet<T> {
    built: Vec<T>,
    by_member: [usize; MAX_SCAN_COMPONENTS],
}

impl<T: Spare> TableSet<T> {
    fn new(
        header: &Header,
        class: usize,
        spares: &mut Spares,
        build: impl Fn(&HuffmanSpec, &mut Spares) -> Result<T, OutOfMemory>,
    ) -> Result<Self, Error> {
        let mut set = Self { built: spares.vector(MAX_SCAN_COMPONENTS)?, by_member: [0; _] };
        let mut by_number = [None; 4];
        for (member, index) in header.scan.members().enumerate() {
            let number = table_number(header, index, class);
            let spec = header.tables.huffman(class, number)?;
            set.by_member[member] = *by_number[usize::from(number)].get_or_insert(set.built.len());
            if set.by_member[member] == set.built.len() {
                set.built.push(build(spec, spares)?);
            }
        }
        Ok(set)
    }

    #[inline(always)]
    fn members(&self) -> [&T; MAX_SCAN_COMPONENTS] {
        self.by_member.map(|index| &self.built[index])
    }
}

fn table_number(header: &Header, component: usize, class: usize) -> u8 {
    let component = &header.frame.slots[component];
    if class == DC { component.dc_table } else { component.ac_table }
}

enum Kind {
    /// The flag says that its blocks are blank. They are not if a file repeats a component's scan.
    Sequential(TableSet<Differences>, TableSet<PairTable>, bool),
    FirstDc(TableSet<Differences>),
    RefineDc,
    FirstAc(TableSet<PairTable>),
    RefineAc(TableSet<Symbols>),
    Lossless(TableSet<Differences>),
}

pub(super) struct HuffmanDecoder {
    kind: Kind,
    band: Band,
    pub(super) carry: Carry,
}

impl Recycle for HuffmanDecoder {
    fn return_to(self, spares: &mut Spares) {
        match self.kind {
            Kind::Sequential(dc, ac, _) => {
                dc.built.return_to(spares);
                ac.built.return_to(spares);
            }
            Kind::FirstDc(dc) | Kind::Lossless(dc) => dc.built.return_to(spares),
            Kind::FirstAc(ac) => ac.built.return_to(spares),
            Kind::RefineAc(ac) => ac.built.return_to(spares),
            Kind::RefineDc => {}
        }
    }
}

impl HuffmanDecoder {
    /// `blank` says that no earlier scan has touched the coefficients of this one.
    pub(super) fn new(header: &Header, blank: bool, spares: &mut Spares) -> Result<Self, Error> {
        let (process, band) = (header.frame.process, header.scan.band);
        let classes: &[usize] = match process {
            Process::Sequential => &[DC, AC],
            Process::Progressive if band.has_ac() => &[AC],
            Process::Progressive if band.is_refinement() => &[],
            _ => &[DC],
        };
        let mut checked = [None; 2];
        for index in header.scan.members() {
            for &class in classes {
                let largest =
                    if class == AC { u8::MAX } else { 15 + u8::from(process == Process::Lossless) };
                let number = table_number(header, index, class);
                if checked[class].replace(number) != Some(number) {
                    header.tables.huffman(class, number)?.check(largest)?;
                }
            }
        }
        let effort = match header.frame.width * header.frame.height {
            _ if !blank => Effort::None,
            ..SMALL_PICTURE => Effort::Singles,
            _ => Effort::Pairs,
        };
        // In a sequential scan, a difference counts as one of the entries between two refills.
        let most_bits =
            if process == Process::Sequential { MOST_BITS } else { LONGEST_SYMBOL as u32 };
        let differences = |spares: &mut Spares| {
            TableSet::new(header, DC, spares, |spec, spares| {
                Differences::new(spec, most_bits, spares)
            })
        };
        let pairs = |alphabet, spares: &mut Spares| {
            TableSet::new(header, AC, spares, |spec, spares| {
                PairTable::new(spec, alphabet, effort, spares)
            })
        };
        let kind = match (process, band.has_ac(), band.is_refinement()) {
            (Process::Sequential, ..) => {
                Kind::Sequential(differences(spares)?, pairs(Alphabet::Sizes, spares)?, blank)
            }
            (Process::Lossless, ..) => Kind::Lossless(differences(spares)?),
            (_, false, false) => Kind::FirstDc(differences(spares)?),
            (_, false, true) => Kind::RefineDc,
            (_, true, false) => Kind::FirstAc(pairs(Alphabet::FirstBand, spares)?),
            (_, true, true) => {
                Kind::RefineAc(TableSet::new(header, AC, spares, |spec, spares| {
                    Symbols::new(spec, Alphabet::Refinement, spares)
                })?)
            }
        };
        Ok(Self { kind, band, carry: Carry::default() })
    }

    /// Each member's DC and AC codes. None unless the scan is sequential.
    pub(super) fn sequential_codes(&self) -> Option<[[&Codes; 2]; MAX_SCAN_COMPONENTS]> {
        let Kind::Sequential(dc, ac, _) = &self.kind else { return None };
        let (dc, ac) = (dc.members(), ac.members());
        Some(std::array::from_fn(|member| [dc[member].codes(), ac[member].0.parts().1]))
    }

    /// None unless the scan is sequential.
    #[inline(always)]
    pub(super) fn block_reader(&self) -> Option<BlockReader<'_>> {
        let Kind::Sequential(dc, ac, _) = &self.kind else { return None };
        Some(BlockReader::new(dc, ac))
    }

    /// As [`refinement::read`]. None unless the scan refines AC coefficients.
    pub(super) fn read_refinements(
        &mut self,
        tier: Tier,
        window: &mut Window,
        refinements: &mut [Refinement],
    ) -> Option<usize> {
        let Kind::RefineAc(ac) = &self.kind else { return None };
        Some(refinement::read(
            tier,
            window,
            &mut self.carry,
            refinements,
            ac.members()[0],
            self.band,
        ))
    }

    pub(super) fn restart(&mut self) {
        self.carry = Carry { strayed: self.carry.strayed, ..Carry::default() };
    }

    /// Decodes as [`Window::run`] does.
    pub(super) fn decode(
        &mut self,
        tier: Tier,
        window: &mut Window,
        target: Target<i16>,
        zeros: &mut KnownZeros,
    ) -> usize {
        let (carry, band) = (&mut self.carry, self.band);
        macro_rules! compiled {
            ($decode:expr) => {
                tier.compile_for(
                    #[inline(always)]
                    || $decode,
                )
            };
        }
        match &self.kind {
            Kind::Sequential(dc, ac, true) => {
                compiled!(sequential::<true>(window, carry, as_blocks(target), dc, ac))
            }
            Kind::Sequential(dc, ac, false) => {
                sequential::<false>(window, carry, as_blocks(target), dc, ac)
            }
            Kind::FirstDc(dc) => compiled!(first_dc(window, carry, as_blocks(target), dc, band)),
            Kind::RefineDc => refine_dc(window, as_blocks(target), band),
            Kind::FirstAc(ac) => {
                compiled!(first_ac(window, carry, as_blocks(target), zeros, ac.members()[0], band))
            }
            Kind::RefineAc(ac) => refinement::decode(
                tier,
                window,
                carry,
                as_blocks(target),
                zeros,
                ac.members()[0],
                band,
            ),
            Kind::Lossless(dc) => compiled!(lossless(window, target, dc)),
        }
    }
}

pub(super) fn as_blocks(target: Target<i16>) -> Target<Block> {
    Target { units: cast_slice_mut(target.units), slots: target.slots, mcus: target.mcus }
}

/// Reads the blocks of a sequential scan.
pub(super) struct BlockReader<'a> {
    dc: [DifferenceReader<'a>; MAX_SCAN_COMPONENTS],
    ac: [Pairs<'a>; MAX_SCAN_COMPONENTS],
}

impl<'a> BlockReader<'a> {
    #[inline(always)]
    fn new(dc: &'a TableSet<Differences>, ac: &'a TableSet<PairTable>) -> Self {
        Self { dc: dc.members().map(Differences::reader), ac: ac.members().map(Pairs::of) }
    }

    /// Reads a block of the scan's component `member`. With `BLANK`, it holds zeros so far.
    #[inline(always)]
    pub(super) fn read<const BLANK: bool>(
        &self,
        bits: &mut Bits,
        predictions: &mut [i16; MAX_SCAN_COMPONENTS],
        member: usize,
        block: &mut Block,
    ) {
        let member = member % MAX_SCAN_COMPONENTS;
        block[0] = predictions[member].wrapping_add(self.dc[member].read(bits));
        predictions[member] = block[0];
        if BLANK {
            self.ac[member].read_blank(bits, block);
        } else {
            self.ac[member].read_band(bits, block, 0, 63, 0);
        }
    }
}

#[inline(always)]
fn sequential<const BLANK: bool>(
    window: &mut Window,
    carry: &mut Carry,
    target: Target<Block>,
    dc: &TableSet<Differences>,
    ac: &TableSet<PairTable>,
) -> usize {
    let (reader, slots) = (BlockReader::new(dc, ac), target.slots);
    let mut predictions = carry.predictions;
    let reached = window.run_on(
        BLANK.then_some([0; 64]),
        &mut predictions,
        target,
        LONGEST_BLOCK,
        #[inline(always)]
        |bits, predictions, blocks, mcu| {
            for slot in slots {
                let block = &mut blocks[slot.index(mcu)];
                reader.read::<BLANK>(bits, predictions, slot.member.into(), block);
            }
            1
        },
    );
    carry.predictions = predictions;
    reached
}

#[inline(always)]
fn first_dc(
    window: &mut Window,
    carry: &mut Carry,
    target: Target<Block>,
    dc: &TableSet<Differences>,
    band: Band,
) -> usize {
    let (dc, slots) = (dc.members().map(Differences::reader), target.slots);
    window.run(
        &mut carry.predictions,
        target,
        LONGEST_SYMBOL,
        #[inline(always)]
        |bits, predictions, blocks, mcu| {
            for slot in slots {
                let member = usize::from(slot.member % 4);
                predictions[member] = predictions[member].wrapping_add(dc[member].read(bits));
                blocks[slot.index(mcu)][0] = predictions[member] << band.low_bit;
            }
            1
        },
    )
}

fn refine_dc(window: &mut Window, target: Target<Block>, band: Band) -> usize {
    let slots = target.slots;
    window.run(&mut (), target, 1, |bits, (), blocks, mcu| {
        bits.refill();
        for slot in slots {
            blocks[slot.index(mcu)][0] |= (bits.take(1) as i16) << band.low_bit;
        }
        1
    })
}

#[inline(always)]
fn first_ac(
    window: &mut Window,
    carry: &mut Carry,
    target: Target<Block>,
    zeros: &mut KnownZeros,
    ac: &PairTable,
    band: Band,
) -> usize {
    let (slot, last, ac) = (target.slots[0], target.mcus.end, Pairs::of(ac));
    window.run(
        carry,
        target,
        LONGEST_BLOCK,
        #[inline(always)]
        |bits, carry, blocks, mcu| {
            if carry.empty_bands > 0 {
                let passed = (last - mcu).min(carry.empty_bands as usize);
                carry.empty_bands -= passed as u32;
                return passed;
            }
            zeros.forget(slot.index(mcu));
            let block = &mut blocks[slot.index(mcu)];
            let end =
                ac.read_band(bits, block, band.start - 1, band.end, (band.low_bit % 16).into());
            carry.empty_bands = end.empty_after;
            carry.strayed |= end.strayed;
            1
        },
    )
}

#[inline(always)]
fn lossless(window: &mut Window, target: Target<i16>, dc: &TableSet<Differences>) -> usize {
    let (dc, is_dry, Target { units, slots, mcus }) =
        (dc.members().map(Differences::reader), window.is_dry(), target);
    let reached = window.run(
        &mut (),
        Target { units, slots, mcus: mcus.clone() },
        LONGEST_SYMBOL,
        #[inline(always)]
        |bits, (), differences, mcu| {
            for slot in slots {
                differences[slot.index(mcu)] = dc[usize::from(slot.member % 4)].read(bits);
            }
            1
        },
    );
    if !is_dry || window.faults.bad_codes > 0 {
        return reached;
    }
    // Zero bits give every MCU the same differences.
    for slot in slots {
        let difference = units[slot.index(mcus.start)];
        (reached..mcus.end).for_each(|mcu| units[slot.index(mcu)] = difference);
    }
    mcus.end
}
