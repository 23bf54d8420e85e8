//! The blocks of a single scan, held without the zeros at their ends.
//!
//! Getting fresh memory from the system for a whole picture costs more than decoding it. But in
//! zigzag order most of a block is a tail of zeros, so a photograph needs only a fraction of that.
//! A block is always copied whole, and the next one overwrites its tail, so no loop depends on a
//! block's length.

use super::geometry::Run;
use crate::buffer::{self, OutOfMemory};
use crate::dsp::blocks::{self, Turn};
use crate::dsp::tokens::{CompactTask, Compactor};
use crate::dsp::{Block, Tier, table};

/// How many blocks are put in zigzag order at a time.
const BATCH: usize = 16;
/// The most values that a block takes: its length, and its coefficients.
const MOST_VALUES: usize = 65;

pub(super) struct Packed {
    values: Vec<i16>,
    /// Where each block starts among the values.
    starts: Vec<u32>,
    /// Blocks are transposed as they come. Their signs depend on where they go, and so wait.
    transposes: bool,
    batch: Batch,
    tier: Tier,
}

impl Packed {
    /// The most bytes that so many blocks take, if they can be held at all.
    pub(super) fn most_bytes(blocks: usize) -> Option<usize> {
        u32::try_from(blocks.checked_mul(MOST_VALUES)?).ok()?;
        blocks.checked_mul(2 * MOST_VALUES + size_of::<u32>())
    }

    /// For so many `blocks`, which took about `coded_bytes` in their file.
    pub(super) fn new(
        blocks: usize,
        coded_bytes: usize,
        transposes: bool,
    ) -> Result<Self, OutOfMemory> {
        let mut values = Vec::new();
        // Room that stays untouched costs nothing, and moving to more would.
        let usual = coded_bytes.saturating_mul(4).saturating_add(2 * blocks);
        buffer::reserve(&mut values, usual.min((blocks + 1) * MOST_VALUES))?;
        Ok(Self {
            values,
            starts: buffer::zeroed(blocks)?,
            transposes,
            batch: Batch([[0; 64]; BATCH]),
            tier: Tier::active(),
        })
    }

    /// Makes room for so many more `blocks`.
    pub(super) fn reserve(&mut self, blocks: usize) -> Result<(), OutOfMemory> {
        buffer::reserve(&mut self.values, blocks * MOST_VALUES)
    }

    /// Takes `natural`, in row order, as the blocks from index `first` on. There must be room.
    pub(super) fn put(&mut self, first: usize, natural: &[Block]) {
        const IN_TURN: [u32; BATCH] = table!([u32; BATCH], |index| index as u32);
        let turn = Turn { transposes: self.transposes, flips: [false; 2] };
        for (natural, starts) in natural.chunks(BATCH).zip(self.starts[first..].chunks_mut(BATCH)) {
            let zigzag = &mut self.batch.0[..natural.len()];
            blocks::fetch_turned(self.tier, natural, &IN_TURN[..natural.len()], turn, zigzag);
            self.tier.compact(Packing { zigzag, starts, values: &mut self.values });
        }
    }

    /// Makes the blocks so far ready to be fetched: the last one is read whole like any other.
    pub(super) fn seal(&mut self) -> Result<(), OutOfMemory> {
        buffer::extend(&mut self.values, &[0; 64])
    }

    /// Fills `out` with the blocks of `run`, turned and in zigzag order.
    pub(super) fn fetch(&self, run: &Run, out: &mut [Block]) {
        const POSITIONS: Block = table!([i16; 64], |position| position as i16);
        let (starts, signs) = (&self.starts[run.line_term..], run.turn.zigzag_signs());
        self.tier.compile_for(
            #[inline(always)]
            || {
                for (&term, out) in run.column_terms.iter().zip(out) {
                    let stored = &self.values[starts[term as usize] as usize..][..MOST_VALUES];
                    for (position, out) in out.iter_mut().enumerate() {
                        let is_kept = -i16::from(POSITIONS[position] < stored[0]);
                        *out = stored[1 + position].wrapping_mul(signs[position]) & is_kept;
                    }
                }
            },
        );
    }
}

/// Blocks on their way in.
#[repr(align(64))]
struct Batch([Block; BATCH]);

struct Packing<'a> {
    zigzag: &'a [Block],
    starts: &'a mut [u32],
    values: &'a mut Vec<i16>,
}

impl CompactTask for Packing<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, compactor: impl Compactor) {
        // As a local, the vector's length can stay in a register.
        let mut values = std::mem::take(self.values);
        for (block, start) in self.zigzag.iter().zip(self.starts) {
            let (at, length) = (values.len(), 64 - compactor.significant(block, 0).leading_zeros());
            *start = at as u32;
            values.push(length as i16);
            values.extend_from_slice(block);
            values.truncate(at + 1 + length as usize);
        }
        *self.values = values;
    }
}
