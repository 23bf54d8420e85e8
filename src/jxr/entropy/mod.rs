//! What entropy coding and decoding share: code tables, adaptive state and prediction.

pub(super) mod adaptive;
pub(super) mod codes;
pub(super) mod pattern;
pub(super) mod predict;

use self::adaptive::{AdaptiveCode, Model, Scan};
use self::pattern::{HighpassPatterns, LowpassPatterns};
use super::layout::{DC, HIGHPASS, LOWPASS, Layout};

/// The macroblocks between one adaptation of the codes and the next.
const ADAPTATION_PERIOD: usize = 16;

/// The codes for the blocks of one band. Luma's come before chroma's.
pub(super) struct BlockCodes {
    pub(super) first_index: [AdaptiveCode; 2],
    /// By whether the block has had no run yet.
    pub(super) index: [[AdaptiveCode; 2]; 2],
    /// By whether the block has had no run yet.
    pub(super) level: [AdaptiveCode; 2],
}

impl BlockCodes {
    fn new() -> Self {
        Self {
            first_index: [AdaptiveCode::new(&codes::FIRST_INDEX); 2],
            index: [[AdaptiveCode::new(&codes::INDEX); 2]; 2],
            level: [AdaptiveCode::new(&codes::LEVEL); 2],
        }
    }

    fn all(&mut self) -> impl Iterator<Item = &mut AdaptiveCode> {
        self.first_index.iter_mut().chain(self.index.as_flattened_mut()).chain(&mut self.level)
    }
}

/// Everything that adapts in the course of one plane of one tile.
pub(super) struct Context {
    pub(super) layout: Layout,
    /// By band.
    pub(super) models: [Model; 3],
    pub(super) dc_level: [AdaptiveCode; 2],
    pub(super) lowpass: BlockCodes,
    pub(super) lowpass_scan: Scan,
    pub(super) lowpass_patterns: LowpassPatterns,
    pub(super) highpass: BlockCodes,
    /// By whether the macroblock is predicted from the top.
    pub(super) highpass_scans: [Scan; 2],
    pub(super) highpass_patterns: HighpassPatterns,
    /// NUM_CBPHP.
    pub(super) group_count: AdaptiveCode,
    /// NUM_BLKCBPHP.
    pub(super) group_class: AdaptiveCode,
}

impl Context {
    pub(super) fn new(layout: Layout) -> Self {
        let classes = if layout.is_yuv() { &codes::YUV_GROUP_CLASS } else { &codes::GROUP_COUNT };
        Self {
            layout,
            models: [DC, LOWPASS, HIGHPASS].map(|band| Model::new(band, layout)),
            dc_level: [AdaptiveCode::new(&codes::LEVEL); 2],
            lowpass: BlockCodes::new(),
            lowpass_scan: Scan::HORIZONTAL,
            lowpass_patterns: LowpassPatterns::new(layout),
            highpass: BlockCodes::new(),
            highpass_scans: [Scan::HORIZONTAL, Scan::VERTICAL],
            highpass_patterns: HighpassPatterns::new(),
            group_count: AdaptiveCode::new(&codes::GROUP_COUNT),
            group_class: AdaptiveCode::new(classes),
        }
    }

    /// Prepares for the macroblock in column `x` of the tile.
    #[inline]
    pub(super) fn start_macroblock(&mut self, x: usize) {
        if x.is_multiple_of(ADAPTATION_PERIOD) {
            self.lowpass_scan.reset_totals();
            self.highpass_scans.iter_mut().for_each(Scan::reset_totals);
        }
    }

    /// Ends the macroblock in column `x` of a tile that is `width` macroblocks wide.
    #[inline]
    pub(super) fn finish_macroblock(&mut self, x: usize, width: usize) {
        if x.is_multiple_of(ADAPTATION_PERIOD) || x + 1 == width {
            self.adapt_codes();
        }
    }

    fn adapt_codes(&mut self) {
        (self.dc_level.iter_mut().chain(self.lowpass.all()).chain(self.highpass.all()))
            .chain([&mut self.group_count, &mut self.group_class])
            .for_each(AdaptiveCode::adapt);
    }
}
