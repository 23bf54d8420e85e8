//! From blocks to Huffman symbols, without a branch for each coefficient.
//!
//! First the coefficients to be coded are copied, with their positions, into one flat list. Then
//! vectors turn that list into tokens: a symbol, and the bits that follow its code. The masks of
//! this file have zigzag coefficient 0 in their lowest bit.

use fearless_simd::Simd;

use super::Tier;
use super::common::tokens::Portable;
pub(crate) use super::common::tokens::{
    Compactor, GROUP_BLOCKS, HEAD, LIST_LEN, LIST_ROOM, List, SLOT_SHIFT,
};

/// Work that is compiled once for each [`Compactor`]. Its `run` must be `#[inline(always)]`.
pub(crate) trait CompactTask {
    type Output;

    fn run(self, compactor: impl Compactor) -> Self::Output;
}

impl Tier {
    #[inline]
    pub(crate) fn compact<T: CompactTask>(self, task: T) -> T::Output {
        #[inline(never)]
        fn run_on<T: CompactTask>(proof: impl Simd + Compactor, task: T) -> T::Output {
            proof.vectorize(
                #[inline(always)]
                || task.run(proof),
            )
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse4(proof) => run_on(proof, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2(proof) => run_on(proof, task),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Self::Wasm(proof) => run_on(proof, task),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(proof) => run_on(proof, task),
            Self::Scalar => task.run(Portable),
        }
    }
}

/// The size of `magnitude` in bits, and those bits as T.81 F.1.2.1.1 appends them.
#[inline(always)]
pub(crate) fn size_and_bits(magnitude: u16, negative: bool) -> (u16, u16) {
    // A float's exponent counts the bits, and unlike a leading-zero count it vectorises everywhere.
    // It is stored from bit 23 on, plus 127. The half gives zero the exponent -1, and so the size 0.
    let size = ((f32::from(magnitude) + 0.5).to_bits() >> 23) - 126;
    let ones = ((1_u32 << size) - 1) as u16;
    (size as u16, if negative { magnitude ^ ones } else { magnitude })
}

/// Turns each entry of `list` into a symbol and its extra bits.
///
/// An entry needs only itself and the tag before it, so the vector versions do many at once. The run
/// of zeros is the difference of the two positions, less one, which `tag + !previous` is. The size
/// is the number of bits in the magnitude. A negative value sends those bits inverted. -32768 counts
/// as -32767, so that a size has four bits.
pub(crate) fn form(
    tier: Tier,
    list: &List,
    symbols: &mut [u16; LIST_ROOM],
    extras: &mut [u16; LIST_ROOM],
) {
    dispatch!(tier, tokens::form(list, symbols, extras), {
        for index in 0..list.len {
            let (value, tag, previous) =
                (list.values[index], list.tags[index + 1], list.tags[index]);
            let magnitude = value.unsigned_abs().min(0x7FFF);
            let (magnitude, kind) = match tag & 63 == list.head_position {
                true => (magnitude, HEAD),
                false => {
                    (magnitude >> list.shift, u16::from(tag.wrapping_add(!previous) & 15) << 4)
                }
            };
            let zeros = u32::from(magnitude).leading_zeros();
            let flips = u32::from((value >> 15) as u16) >> (zeros - 16);
            let (size, bits) = (32 - zeros as u16, magnitude ^ flips as u16);
            (symbols[index], extras[index]) =
                (u16::from(tag >> 6) << SLOT_SHIFT | kind | size, bits);
        }
    });
}
