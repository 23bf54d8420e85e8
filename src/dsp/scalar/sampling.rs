//! Doubling and halving the width of a row, with four 16-bit lanes in a word.

use crate::dsp::vector::load;

const ONES: u64 = 0x0001_0001_0001_0001;
const LOW_BYTES: u64 = 0xFF * ONES;

/// The samples at even places among eight from `at` on, and those at odd places. The first is in
/// the lowest lane.
#[inline(always)]
fn by_parity(row: &[u8], at: usize) -> [u64; 2] {
    let word = u64::from_le(load(row, at));
    [word & LOW_BYTES, word >> 8 & LOW_BYTES]
}

/// `biases` are those of the even and the odd results, in sixteenths.
#[inline(never)]
pub(in crate::dsp) fn smooth(lines: [&[u8]; 2], biases: [u64; 2], out: &mut [u8], width: usize) {
    for (index, out) in out.as_chunks_mut::<16>().0[..width.div_ceil(16)].iter_mut().enumerate() {
        let (near, far) = (&lines[0][8 * index..][..10], &lines[1][8 * index..][..10]);
        let columns = |at: usize| {
            let (near, far) = (by_parity(near, at), by_parity(far, at));
            [3 * near[0] + far[0], 3 * near[1] + far[1]]
        };
        let doubled = |left: u64, own: u64, right: u64| {
            let (even, odd) =
                (3 * own + left + biases[0] * ONES, 3 * own + right + biases[1] * ONES);
            even >> 4 & LOW_BYTES | odd << 4 & !LOW_BYTES
        };
        let ([a, b], [c, d]) = (columns(0), columns(2));
        let (first, second) = (doubled(a, b, c), doubled(b, c, d));
        for (lane, [before, after]) in
            out.as_chunks_mut().0.as_chunks_mut().0.iter_mut().enumerate()
        {
            *before = ((first >> (16 * lane)) as u16).to_le_bytes();
            *after = ((second >> (16 * lane)) as u16).to_le_bytes();
        }
    }
}

#[inline(never)]
pub(in crate::dsp) fn halve<const BOTH: bool>(
    upper: &[u8],
    lower: &[u8],
    out: &mut [u8],
    count: usize,
) {
    const IN_ODD_LANES: u64 = 0x0001_0000_0001_0000;
    let rows = upper.as_chunks::<8>().0.iter().zip(lower.as_chunks::<8>().0);
    for (out, (upper, lower)) in
        out.as_chunks_mut::<4>().0[..count.div_ceil(4)].iter_mut().zip(rows)
    {
        let ([a, b], [c, d]) = (by_parity(upper, 0), by_parity(lower, 0));
        let means = match BOTH {
            true => (a + b + c + d + ONES + IN_ODD_LANES) >> 2,
            false => (a + b + IN_ODD_LANES) >> 1,
        };
        for (lane, mean) in out.iter_mut().enumerate() {
            *mean = (means >> (16 * lane)) as u8;
        }
    }
}
