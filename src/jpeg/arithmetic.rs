//! The statistical model of arithmetic coding (T.81 Annex D and F.1.4.4), for both directions.

use super::frame::Frame;
use super::script::{MAX_SCAN_COMPONENTS, ScanSpec};
use super::tables::Conditioning;
use crate::dsp::table;

/// A context's estimate: twice its row in Table D.3, plus its more probable symbol.
pub(crate) type Context = u8;

/// The estimate of one half that never adapts, which signs and some refinements use.
pub(crate) const FIXED: Context = 2 * 113;

#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// Qe, the size of the less probable symbol's interval.
    pub(crate) interval: u32,
    pub(crate) after_likely: Context,
    pub(crate) after_unlikely: Context,
}

impl Estimate {
    #[inline(always)]
    pub(crate) fn of(context: Context) -> Self {
        static ESTIMATES: [[u16; 2]; 256] = table!([[u16; 2]; 256], |context| {
            let (interval, unlikely, likely, switch) = TABLE_D3[context / 2 % TABLE_D3.len()];
            let symbol = context as u8 % 2;
            [interval, u16::from_le_bytes([2 * likely + symbol, 2 * unlikely + (symbol ^ switch)])]
        });
        let [interval, next] = ESTIMATES[usize::from(context)];
        let [after_likely, after_unlikely] = next.to_le_bytes();
        Self { interval: interval.into(), after_likely, after_unlikely }
    }
}

/// Where the magnitude categories of a DC difference start (Table F.4).
pub(crate) const DC_CATEGORIES: usize = 20;
/// How far a category's context for its low bits lies after its own.
pub(crate) const LOW_BITS: usize = 14;

/// What a scan knows of one of its components.
#[derive(Clone, Copy, Default)]
pub(crate) struct Member {
    /// Components that name the same table share its contexts, under the first one's index.
    pub(crate) dc_contexts: usize,
    pub(crate) ac_contexts: usize,
    lower: u8,
    upper: u8,
    split: u8,
}

impl Member {
    pub(crate) fn all(
        frame: &Frame,
        scan: &ScanSpec,
        conditioning: &Conditioning,
    ) -> [Self; MAX_SCAN_COMPONENTS] {
        let tables = || {
            scan.members()
                .map(|index| (frame.slots[index].dc_table % 16, frame.slots[index].ac_table % 16))
        };
        let mut members = [Self::default(); MAX_SCAN_COMPONENTS];
        for (member, (dc, ac)) in members.iter_mut().zip(tables()) {
            *member = Self {
                dc_contexts: tables().take_while(|other| other.0 != dc).count(),
                ac_contexts: tables().take_while(|other| other.1 != ac).count(),
                lower: conditioning.lower[usize::from(dc)].min(31),
                upper: conditioning.upper[usize::from(dc)].min(31),
                split: conditioning.split[usize::from(ac)],
            };
        }
        members
    }

    /// The first context of the next DC difference, after one whose magnitude, less one, has
    /// `top_bit` as its highest bit (F.1.4.4.1.2).
    #[inline(always)]
    pub(crate) fn dc_class(&self, top_bit: u32, negative: bool) -> usize {
        match top_bit {
            small if small < 1 << self.lower >> 1 => 0,
            large if large > 1 << self.upper >> 1 => 12 + 4 * usize::from(negative),
            _ => 4 + 4 * usize::from(negative),
        }
    }

    /// Where the higher magnitude categories of coefficient `k` start (Table F.5).
    #[inline(always)]
    pub(crate) fn ac_categories(&self, k: usize) -> usize {
        if k <= self.split.into() { 189 } else { 217 }
    }
}

/// All that adapts during a scan. A restart resets it.
#[derive(Clone)]
pub(crate) struct Statistics {
    pub(crate) dc: [[Context; 64]; MAX_SCAN_COMPONENTS],
    pub(crate) ac: [[Context; 256]; MAX_SCAN_COMPONENTS],
    pub(crate) dc_class: [usize; MAX_SCAN_COMPONENTS],
    pub(crate) dc_prediction: [i16; MAX_SCAN_COMPONENTS],
}

impl Statistics {
    pub(crate) const FRESH: Self =
        Self { dc: [[0; 64]; 4], ac: [[0; 256]; 4], dc_class: [0; 4], dc_prediction: [0; 4] };
}

/// Qe, the next row after each symbol (less probable first), and whether the two then change
/// places. The last row is ours: it leads to itself.
#[rustfmt::skip]
const TABLE_D3: [(u16, u8, u8, u8); 114] = [
    (0x5A1D,   1,   1, 1), (0x2586,  14,   2, 0), (0x1114,  16,   3, 0), (0x080B,  18,   4, 0),
    (0x03D8,  20,   5, 0), (0x01DA,  23,   6, 0), (0x00E5,  25,   7, 0), (0x006F,  28,   8, 0),
    (0x0036,  30,   9, 0), (0x001A,  33,  10, 0), (0x000D,  35,  11, 0), (0x0006,   9,  12, 0),
    (0x0003,  10,  13, 0), (0x0001,  12,  13, 0), (0x5A7F,  15,  15, 1), (0x3F25,  36,  16, 0),
    (0x2CF2,  38,  17, 0), (0x207C,  39,  18, 0), (0x17B9,  40,  19, 0), (0x1182,  42,  20, 0),
    (0x0CEF,  43,  21, 0), (0x09A1,  45,  22, 0), (0x072F,  46,  23, 0), (0x055C,  48,  24, 0),
    (0x0406,  49,  25, 0), (0x0303,  51,  26, 0), (0x0240,  52,  27, 0), (0x01B1,  54,  28, 0),
    (0x0144,  56,  29, 0), (0x00F5,  57,  30, 0), (0x00B7,  59,  31, 0), (0x008A,  60,  32, 0),
    (0x0068,  62,  33, 0), (0x004E,  63,  34, 0), (0x003B,  32,  35, 0), (0x002C,  33,   9, 0),
    (0x5AE1,  37,  37, 1), (0x484C,  64,  38, 0), (0x3A0D,  65,  39, 0), (0x2EF1,  67,  40, 0),
    (0x261F,  68,  41, 0), (0x1F33,  69,  42, 0), (0x19A8,  70,  43, 0), (0x1518,  72,  44, 0),
    (0x1177,  73,  45, 0), (0x0E74,  74,  46, 0), (0x0BFB,  75,  47, 0), (0x09F8,  77,  48, 0),
    (0x0861,  78,  49, 0), (0x0706,  79,  50, 0), (0x05CD,  48,  51, 0), (0x04DE,  50,  52, 0),
    (0x040F,  50,  53, 0), (0x0363,  51,  54, 0), (0x02D4,  52,  55, 0), (0x025C,  53,  56, 0),
    (0x01F8,  54,  57, 0), (0x01A4,  55,  58, 0), (0x0160,  56,  59, 0), (0x0125,  57,  60, 0),
    (0x00F6,  58,  61, 0), (0x00CB,  59,  62, 0), (0x00AB,  61,  63, 0), (0x008F,  61,  32, 0),
    (0x5B12,  65,  65, 1), (0x4D04,  80,  66, 0), (0x412C,  81,  67, 0), (0x37D8,  82,  68, 0),
    (0x2FE8,  83,  69, 0), (0x293C,  84,  70, 0), (0x2379,  86,  71, 0), (0x1EDF,  87,  72, 0),
    (0x1AA9,  87,  73, 0), (0x174E,  72,  74, 0), (0x1424,  72,  75, 0), (0x119C,  74,  76, 0),
    (0x0F6B,  74,  77, 0), (0x0D51,  75,  78, 0), (0x0BB6,  77,  79, 0), (0x0A40,  77,  48, 0),
    (0x5832,  80,  81, 1), (0x4D1C,  88,  82, 0), (0x438E,  89,  83, 0), (0x3BDD,  90,  84, 0),
    (0x34EE,  91,  85, 0), (0x2EAE,  92,  86, 0), (0x299A,  93,  87, 0), (0x2516,  86,  71, 0),
    (0x5570,  88,  89, 1), (0x4CA9,  95,  90, 0), (0x44D9,  96,  91, 0), (0x3E22,  97,  92, 0),
    (0x3824,  99,  93, 0), (0x32B4,  99,  94, 0), (0x2E17,  93,  86, 0), (0x56A8,  95,  96, 1),
    (0x4F46, 101,  97, 0), (0x47E5, 102,  98, 0), (0x41CF, 103,  99, 0), (0x3C3D, 104, 100, 0),
    (0x375E,  99,  93, 0), (0x5231, 105, 102, 0), (0x4C0F, 106, 103, 0), (0x4639, 107, 104, 0),
    (0x415E, 103,  99, 0), (0x5627, 105, 106, 1), (0x50E7, 108, 107, 0), (0x4B85, 109, 103, 0),
    (0x5597, 110, 109, 0), (0x504F, 111, 107, 0), (0x5A10, 110, 111, 1), (0x5522, 112, 109, 0),
    (0x59EB, 112, 111, 1), (0x5A1D, 113, 113, 0),
];
