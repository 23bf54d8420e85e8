//! Block smoothing: guessing the low AC coefficients that a progressive image still lacks from
//! the DC values around each block. It extends T.81 K.8 to 5x5 blocks, with libjpeg-turbo's weights.

use std::ops::Range;

use crate::dsp::{Block, ZIGZAG};
use crate::jpeg::decode::image::Image;
use crate::jpeg::decode::progression::UNKNOWN;
use crate::jpeg::decode::store::Store;
use crate::jpeg::frame::MAX_COMPONENTS;
use crate::jpeg::layout::Layout;
use crate::jpeg::tables::QuantTable;

/// The coefficients concerned are the first ten in zigzag order.
const ESTIMATED: usize = 10;

type Known = [i8; ESTIMATED];
/// In 256ths, by line and column.
type Weights = [[i16; 5]; 5];

const fn transposed(weights: Weights) -> Weights {
    crate::dsp::table!([[i16; 5]; 5], |y| crate::dsp::table!([i16; 5], |x| weights[x][y]))
}

const NONE: [i16; 5] = [0; 5];

/// For coefficients 1 to 5, once any AC data has come.
const WITH_SOME_AC: [Weights; 5] = {
    let slope = [NONE, NONE, [-7, 50, 0, -50, 7], NONE, NONE];
    let curve = [NONE, NONE, [-1, 13, -24, 13, -1], NONE, NONE];
    let twist =
        [[0, -1, 0, 1, 0], [-1, 10, 0, -10, 1], NONE, [1, -10, 0, 10, -1], [0, 1, 0, -1, 0]];
    [slope, transposed(slope), transposed(curve), twist, curve]
};

/// For coefficients 0 to 9, while there are only DC values. These blur the DC value too.
#[rustfmt::skip]
const FROM_DC_ALONE: [Weights; ESTIMATED] = {
    let blur = [[-2, -6, -8, -6, -2], [-6, 6, 42, 6, -6], [-8, 42, 152, 42, -8], [-6, 6, 42, 6, -6], [-2, -6, -8, -6, -2]];
    let slope = [[-1, -1, 0, 1, 1], [-3, 13, 0, -13, 3], [-3, 38, 0, -38, 3], [-3, 13, 0, -13, 3], [-1, -1, 0, 1, 1]];
    let curve = [NONE, [0, 2, -5, 2, 0], [1, 7, -14, 7, 1], [0, 2, -5, 2, 0], NONE];
    let twist = [[-1, 0, 0, 0, 1], [0, 9, 0, -9, 0], NONE, [0, -9, 0, 9, 0], [1, 0, 0, 0, -1]];
    let ripple = [NONE, [0, 1, 0, -1, 0], [0, 2, 0, -2, 0], [0, 1, 0, -1, 0], NONE];
    let saddle = [NONE, [0, 1, -3, 1, 0], NONE, [0, -1, 3, -1, 0], NONE];
    [blur, slope, transposed(slope), transposed(curve), twist, curve, ripple, saddle, transposed(saddle), transposed(ripple)]
};

/// What was known of each component when the output pass began.
pub(super) struct Smoothing {
    now: [Known; MAX_COMPONENTS],
    /// For the rows that a scan which was cut short did not reach.
    before: [Known; MAX_COMPONENTS],
}

impl Smoothing {
    /// None if there is nothing to guess, or too little to guess from.
    pub(super) fn new(image: &Image, scans: u32) -> Option<Self> {
        let first = |bits: &[i8; 64]| std::array::from_fn(|k| bits[k]);
        let now: [Known; _] = image.progression.now.each_ref().map(first);
        let before = if scans > 1 {
            image.progression.before.each_ref().map(first)
        } else {
            [[UNKNOWN; _]; _]
        };
        let components = || now.iter().zip(&image.quant).take(image.layout.regions().len());
        let divisible = |steps: QuantTable| {
            ZIGZAG[..ESTIMATED].iter().all(|&index| steps[usize::from(index)] != 0)
        };
        let possible =
            components().all(|(known, steps)| known[0] != UNKNOWN && steps.is_some_and(divisible));
        (possible && components().any(|(known, _)| known[1..] != [0; ESTIMATED - 1]))
            .then_some(Self { now, before })
    }

    pub(super) fn known(&self, component: usize, reached: bool) -> &Known {
        if reached { &self.now[component] } else { &self.before[component] }
    }
}

/// The five lines of blocks around `line` of `row`.
pub(super) fn neighbours<'a>(
    store: &'a Store,
    layout: &Layout,
    component: usize,
    row: usize,
    line: usize,
) -> [&'a [Block]; 5] {
    let region = &layout.regions()[component];
    // libjpeg-turbo finds the edges as if every row had as many lines as this one.
    let lines = region.lines_in(row);
    let (above, below) = (row * lines + line, (layout.rows - row) * lines - line - 1);
    let own = row * region.down + line;
    [own - above.min(2), own - above.min(1), own, own + below.min(1), own + below.min(2)]
        .map(|line| &store.blocks(layout, component, line)[..region.units_wide])
}

/// The block at `column` of the middle line, smoothed. `columns` are those being decoded.
pub(super) fn smooth(
    lines: &[&[Block]; 5],
    columns: &Range<usize>,
    column: usize,
    known: &Known,
    steps: &QuantTable,
) -> Block {
    let beside = [0, 1, 2, 3, 4]
        .map(|x| (column + x).saturating_sub(2).clamp(columns.start, lines[2].len() - 1));
    let dc = lines.map(|line| beside.map(|x| line[x][0]));
    let dc_alone = known[1..] == [UNKNOWN; ESTIMATED - 1];
    let (first, weights) = if dc_alone { (0, &FROM_DC_ALONE[..]) } else { (1, &WITH_SOME_AC[..]) };
    let mut block = lines[2][column];
    for (k, weights) in (first..).zip(weights) {
        let index = usize::from(ZIGZAG[k]);
        if k > 0 && (known[k] == 0 || block[index] != 0) {
            continue;
        }
        let products = weights.as_flattened().iter().zip(dc.as_flattened());
        let sum: i32 = products.map(|(&weight, &value)| i32::from(weight) * i32::from(value)).sum();
        let step = i64::from(steps[index]);
        let mut magnitude =
            (i64::from(sum.abs()) * i64::from(steps[0]) + 128 * step) / (256 * step);
        if k > 0 && known[k] > 0 {
            // The bits above the lowest known one are zero.
            magnitude = magnitude.min((1 << known[k]) - 1);
        }
        block[index] = (magnitude * i64::from(sum.signum())) as i16;
    }
    block
}
