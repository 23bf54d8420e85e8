//! Profiles and levels (Annex B).

use crate::jxr::format::{Color, PixelFormat, Sample};
use crate::jxr::header::Header;
use crate::jxr::layout::MACROBLOCK;

/// Table B.1: each level below 255, and as powers of two its bounds on the side of an image, the
/// tiles along that, the side of a tile, and the bytes of an image.
const LEVELS: [(u8, [u32; 4]); 6] = [
    (4, [10, 4, 10, 22]),
    (8, [11, 5, 11, 24]),
    (16, [12, 6, 12, 26]),
    (32, [13, 7, 12, 28]),
    (64, [14, 8, 12, 30]),
    (128, [16, 10, 12, 32]),
];

/// PROFILE_LEVEL_INFO, with the lowest profile and level that hold the image.
pub(super) fn info(header: &Header, format: PixelFormat) -> [u8; 4] {
    [profile(format), level(header, format), 0, 1]
}

/// Sub-Baseline would also promise that 16 bits suffice for the transforms.
fn profile(format: PixelFormat) -> u8 {
    let is_wide = matches!(format.sample(), Sample::Fixed32 | Sample::Half | Sample::Float);
    match format.color() {
        _ if format.is_planar() || format.guid().is_none() => 111,
        Color::Gray | Color::Rgb if !is_wide && !format.has_alpha() => 55,
        _ => 66,
    }
}

fn level(header: &Header, format: PixelFormat) -> u8 {
    let [width, height] = header.macroblocks().map(|count| (count * MACROBLOCK) as u64);
    let spans = header.tile_edges.iter().flat_map(|edges| edges.windows(2));
    let tile_side = spans.map(|span| (span[1] - span[0]) * MACROBLOCK).max().unwrap_or(0);
    // Table B.2 counts subsampled chroma in full, and neither padding nor RGBE's exponent.
    let words = if format.is_packed() { 1 } else { format.used_channels() };
    let bytes = (width * height / 8).saturating_mul((words * format.word_bits()) as u64);
    let tiles = header.tiles()[0].max(header.tiles()[1]);
    let needs = [width.max(height) - 1, tiles as u64 - 1, tile_side as u64, bytes];
    let holds =
        |bounds: &[u32; 4]| needs.iter().zip(bounds).all(|(need, bound)| need >> bound == 0);
    LEVELS.iter().find(|(_, bounds)| holds(bounds)).map_or(255, |&(level, _)| level)
}
