//! Blocks in a quarter of their room, for handing them to another core.
//!
//! Writing a cache line that another core has read takes about as long as decoding half a block,
//! and a plain block has two lines. A packed one is a count, the DC coefficient, and a byte for
//! each coefficient up to the last that is not zero. If a byte is too small, it is the plain block.

use fearless_simd::prelude::*;
use fearless_simd::{i8x32, i16x16};

use super::Block;

const HEAD: usize = 3;
const PLAIN: u8 = size_of::<Block>() as u8;

/// What a block without AC coefficients takes.
pub(crate) const LEAST_BYTES: usize = HEAD;
/// The most that a block takes. The kernels touch this much, however little it does.
pub(crate) const MOST_BYTES: usize = HEAD + size_of::<Block>();

static ALL_BUT_FIRST: [i16; 16] = table!([i16; 16], |at| if at > 0 { -1 } else { 0 });
static ONES_THEN_ZEROS: [i8; 128] = table!([i8; 128], |at| if at < 64 { -1 } else { 0 });

/// Packs `block` at the start of `room`, clears it, and gives the bytes that it has taken.
#[inline(always)]
pub(crate) fn pack<S: Simd>(simd: S, block: &mut Block, room: &mut [u8; MOST_BYTES]) -> usize {
    let (head, body) = room.split_at_mut(HEAD);
    let body: &mut [i8] = bytemuck::cast_slice_mut(body);
    let first = i16x16::from_slice(simd, &block[..16]) & i16x16::from_slice(simd, &ALL_BUT_FIRST);
    let upper = first.saturating_narrow(i16x16::from_slice(simd, &block[16..32]));
    let lower = i16x16::from_slice(simd, &block[32..48])
        .saturating_narrow(i16x16::from_slice(simd, &block[48..]));
    let saturated = upper.max(lower).simd_eq(i8::MAX) | upper.min(lower).simd_eq(i8::MIN);
    let count = if saturated.any_true() {
        body.copy_from_slice(bytemuck::cast_slice(block));
        PLAIN
    } else {
        upper.store_slice(&mut body[..32]);
        lower.store_slice(&mut body[32..64]);
        let zeros = lower.simd_eq(0).to_bitmask() << 32 | upper.simd_eq(0).to_bitmask();
        64 - zeros.leading_ones() as u8
    };
    head[0] = count;
    head[1..].copy_from_slice(&block[0].to_ne_bytes());
    *block = [0; 64];
    HEAD + usize::from(count)
}

/// Unpacks the block at the start of `packed`, with `offset` added to its DC coefficient. Gives the
/// bytes that it had taken.
#[inline(always)]
pub(crate) fn unpack<S: Simd>(
    simd: S,
    packed: &[u8; MOST_BYTES],
    offset: i16,
    block: &mut Block,
) -> usize {
    let (count, body): (_, &[i8]) = (usize::from(packed[0]), bytemuck::cast_slice(&packed[HEAD..]));
    if count > 64 {
        bytemuck::cast_slice_mut(block).copy_from_slice(body);
    } else {
        let kept = &ONES_THEN_ZEROS[64 - count..][..64];
        for at in [0, 32] {
            let bytes = i8x32::from_slice(simd, &body[at..][..32]);
            let (first, second) = (bytes & i8x32::from_slice(simd, &kept[at..][..32])).widen();
            first.store_slice(&mut block[at..][..16]);
            second.store_slice(&mut block[at + 16..][..16]);
        }
    }
    block[0] = i16::from_ne_bytes([packed[1], packed[2]]).wrapping_add(offset);
    HEAD + count
}
