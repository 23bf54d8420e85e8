//! Finding the 0xFF bytes of entropy-coded data (T.81 B.1.1.5).

use super::Tier;

/// How far past the bytes that it counts [`copy_until_ff`] may write.
pub(crate) const OVERRUN: usize = 32;

/// Copies the bytes of `source` that precede its first 0xFF, and counts them.
#[inline]
pub(crate) fn copy_until_ff(tier: Tier, source: &[u8], target: &mut [u8]) -> usize {
    let mut copied =
        dispatch!(tier, stuffing::copy_groups(source, target), copy_words(source, target));
    while let Some(&byte) = source.get(copied).filter(|&&byte| byte != 0xFF) {
        target[copied] = byte;
        copied += 1;
    }
    copied
}

/// Like the vector kernels, this leaves a last partial group to the caller.
fn copy_words(source: &[u8], target: &mut [u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let mut copied = 0;
    for (group, target) in source.as_chunks::<8>().0.iter().zip(target.as_chunks_mut().0) {
        *target = *group;
        let word = u64::from_le_bytes(*group);
        // 0xFF is zero in the complement, and only a zero byte gains its top bit by losing one. A
        // borrow may mark later bytes too, so only the lowest mark counts.
        let found = (!word).wrapping_sub(ONES) & word & (ONES << 7);
        if found != 0 {
            return copied + found.trailing_zeros() as usize / 8;
        }
        copied += 8;
    }
    copied
}
