//! The variable-length codes of clause 8.7.

use crate::jxr::bits::{Reader, Writer};

/// No word is longer.
const LONGEST: u32 = 8;

/// A complete prefix code for up to 16 symbols.
pub(in crate::jxr) struct Code {
    pub(super) symbols: usize,
    pub(super) lengths: [u8; 16],
    words: [u8; 16],
    /// By the next bits: the symbol times 16, plus its length.
    lookup: [u8; 1 << LONGEST],
}

impl Code {
    /// The code whose words, separated by spaces, stand for 0, 1, 2 and so on.
    const fn new(text: &str) -> Self {
        let mut code = Self { symbols: 1, lengths: [0; 16], words: [0; 16], lookup: [0; 256] };
        let mut rest = text.as_bytes();
        while let [digit, tail @ ..] = rest {
            let symbol = code.symbols - 1;
            if *digit == b' ' {
                code.symbols += 1;
            } else {
                code.words[symbol] = code.words[symbol] << 1 | (*digit - b'0');
                code.lengths[symbol] += 1;
            }
            rest = tail;
        }
        let mut next_bits = 0;
        while next_bits < code.lookup.len() {
            let mut symbol = 0;
            while next_bits >> (LONGEST as u8 - code.lengths[symbol]) != code.words[symbol] as usize
            {
                symbol += 1;
                assert!(symbol < code.symbols, "the code has a gap");
            }
            code.lookup[next_bits] = (symbol as u8) << 4 | code.lengths[symbol];
            next_bits += 1;
        }
        code
    }

    /// Consumes a symbol that a refill has made available.
    #[inline(always)]
    pub(in crate::jxr) fn take(&self, bits: &mut Reader) -> usize {
        let entry = self.lookup[bits.peek(LONGEST)];
        bits.skip(u32::from(entry & 15));
        usize::from(entry >> 4)
    }

    /// The word for `symbol`, and its length.
    #[inline(always)]
    pub(in crate::jxr) const fn word(&self, symbol: usize) -> (u32, u32) {
        (self.words[symbol % 16] as u32, self.lengths[symbol % 16] as u32)
    }

    #[inline(always)]
    pub(in crate::jxr) fn put(&self, bits: &mut Writer, symbol: usize) {
        let (word, length) = self.word(symbol);
        bits.put(word, length);
    }
}

/// VAL_DC_YUV, Table 51.
pub(in crate::jxr) static DC_YUV: Code = Code::new("10 001 00001 0001 11 010 00000 011");

/// ABS_LEVEL_INDEX, Table 52.
pub(super) static LEVEL: [Code; 2] =
    [Code::new("01 10 11 001 0001 00000 00001"), Code::new("1 01 001 0001 00001 000000 000001")];

/// The least level and the number of extra bits of each ABS_LEVEL_INDEX but the escape (Table 50).
pub(in crate::jxr) const LEVEL_RANGES: [(u32, u32); 6] =
    [(2, 0), (3, 0), (4, 1), (6, 2), (10, 2), (14, 2)];

/// CBPLP_YUV1 for 4:4:4, Table 55.
pub(super) static LOWPASS_PATTERN: Code = Code::new("0 100 1010 1011 1100 1101 1110 1111");

/// CBPLP_YUV1 for 4:2:2 and 4:2:0, Table 56.
pub(super) static SUBSAMPLED_LOWPASS_PATTERN: Code = Code::new("0 10 110 111");

/// NUM_CBPHP, Table 59; also NUM_BLKCBPHP without chroma, Table 60.
pub(super) static GROUP_COUNT: [Code; 2] =
    [Code::new("1 01 001 0000 0001"), Code::new("1 000 001 010 011")];

/// NUM_BLKCBPHP with chroma, Table 61.
pub(super) static YUV_GROUP_CLASS: [Code; 2] = [
    Code::new("010 00000 0010 00001 00010 1 011 00011 0011"),
    Code::new("1 001 010 0001 000001 011 00001 0000000 0000001"),
];

/// The luma blocks of a 2x2 group, by class and then by CODE_INC (Table 57).
pub(in crate::jxr) const GROUP_CLASSES: [&[u8]; 6] =
    [&[0], &[1, 2, 4, 8], &[3, 12], &[5, 6, 9, 10], &[7, 11, 13, 14], &[15]];

/// CHR_CBPHP, VAL_INC and CBPHP_CH_BLK, Table 62.
pub(in crate::jxr) static ONE_OF_THREE: Code = Code::new("1 01 00");

/// NUM_CH_BLK, Table 63.
pub(in crate::jxr) static CHROMA_BLOCK_COUNT: Code = Code::new("1 01 000 001");

/// REF_CBPHP1, Table 64, and the pairs of bits that it stands for.
pub(in crate::jxr) static PAIR: Code = Code::new("00 01 100 101 110 111");
pub(in crate::jxr) const PAIRS: [u8; 6] = [3, 5, 6, 9, 10, 12];

/// INDEX_A, Table 80.
pub(super) static INDEX: [Code; 4] = [
    Code::new("1 00000 001 00001 01 0001"),
    Code::new("01 0000 10 0001 11 001"),
    Code::new("0000 0001 01 10 11 001"),
    Code::new("00000 00001 01 1 0001 001"),
];

/// INDEX_B (Table 81) and INDEX_C_FLAG, for the last two positions of a block.
pub(in crate::jxr) static LAST_INDEXES: [Code; 2] = [Code::new("0 110 10 111"), Code::new("0 1")];

/// FIRST_INDEX, Table 82.
pub(super) static FIRST_INDEX: [Code; 5] = [
    Code::new("00001 000001 0000000 0000001 00100 010 00101 1 00110 0001 00111 011"),
    Code::new("0010 00010 000000 000001 0011 010 00011 11 011 100 00001 101"),
    Code::new("11 001 0000000 0000001 00001 010 0000010 011 100 101 0000011 0001"),
    Code::new("001 11 0000000 00001 00010 010 0000001 011 00011 100 000001 101"),
    Code::new("010 1 0000001 0001 0000010 011 00000000 0010 0000011 0011 00000001 00001"),
];

/// No word for a run is longer.
pub(in crate::jxr) const LONGEST_RUN_WORD: u32 = 7;

/// The word for a `run` of 1 or more zeros when at most `longest` fit, and its length (8.7.18.6).
/// Some runs that do not fit have a word too; the others get a length of 0.
pub(in crate::jxr) const fn run_word(longest: usize, run: usize) -> (u32, u32) {
    if longest < 5 {
        // Unary, without the closing 1 at the longest run.
        return match run {
            _ if run > longest => (0, 0),
            _ if run == longest => (0, run as u32 - 1),
            _ => (1, run as u32),
        };
    }
    const RUN_INDEX: Code = Code::new("1 01 001 0000 0001");
    let extra_bits: [u32; 5] = match longest {
        ..7 => [0, 0, 0, 0, 1],
        7..11 => [0, 0, 1, 1, 2],
        _ => [0, 0, 1, 1, 3],
    };
    let (mut index, mut offset) = (0, run as u32 - 1);
    while index < extra_bits.len() {
        let extra = extra_bits[index];
        if offset < 1 << extra {
            let (word, length) = RUN_INDEX.word(index);
            return (word << extra | offset, length + extra);
        }
        offset -= 1 << extra;
        index += 1;
    }
    (0, 0)
}
