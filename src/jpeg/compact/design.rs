//! Quantising a picture's tiles, with the choices that hold for all of it.

use super::masking::Masking;
use super::math::{clamp, inverse_dct, round};
use super::model::{Judge, as_luma};
use super::picture::{FULL, Factors, HEIGHT, Picture, Plane, Tile, WIDTH};
use super::sample::{CELLS_ACROSS, CELLS_DOWN, Site};
use super::trellis::{Dc, MOST_CHAINED, Quantizer};
use crate::buffer::{self, OutOfMemory};
use crate::dsp::Block;

pub(crate) struct Design<'a> {
    pub(super) picture: &'a Picture,
    pub(super) masking: &'a Masking,
    pub(super) judge: Judge<'a>,
    pub(crate) factors: Factors,
    /// One for each component.
    pub(super) quantizers: Vec<Quantizer>,
}

/// The blocks of some tiles side by side, in zigzag order.
#[derive(Default)]
pub(crate) struct Strip {
    /// For each component, each line of blocks.
    pub(crate) lines: [[Vec<Block>; CELLS_DOWN]; 3],
}

impl Design<'_> {
    /// A component's steps, in row order.
    pub(crate) fn steps(&self, component: usize) -> [u16; 64] {
        self.quantizers[component].steps.map(|step| step as u16)
    }

    /// Quantises row `row` of tiles.
    pub(crate) fn quantize(&self, row: usize, strip: &mut Strip) -> Result<(), OutOfMemory> {
        self.quantize_tiles((0..self.picture.tiles()[0]).map(|column| [column, row]), strip)
    }

    /// The chrominance comes first. Its errors change the lightness too, most in strong colours, so
    /// the luminance then aims at what undoes that. Every aim is a whole number, because a decoder's
    /// rounding then removes small errors, where it would turn them into bands.
    pub(super) fn quantize_tiles(
        &self,
        places: impl ExactSizeIterator<Item = [usize; 2]>,
        strip: &mut Strip,
    ) -> Result<(), OutOfMemory> {
        for line in strip.lines[..self.quantizers.len()].as_flattened_mut() {
            line.clear();
            buffer::reserve(line, places.len() * CELLS_ACROSS)?;
        }
        let (mut tile, [luma, chroma @ ..]) = ([Plane::ZERO; 3], &mut strip.lines);
        for place in places {
            self.picture.load(place, &mut tile);
            let site = Site::new(self.picture, self.masking, &self.judge, place);
            if self.quantizers.len() > 1 {
                let mut decoded = [tile[1], tile[2]];
                for ((component, plane), lines) in (1..).zip(&mut decoded).zip(&mut *chroma) {
                    plane.round();
                    plane.reduce(self.factors, self.judge.model.sharpening);
                    self.quantize_plane(&site, component, plane, lines);
                }
                self.compensate(&mut tile, &decoded);
            }
            self.quantize_plane(&site, 0, &mut tile[0], luma);
        }
        Ok(())
    }

    /// Appends a plane's blocks to `lines`. Chrominance is replaced by what a decoder will make of it.
    fn quantize_plane(
        &self,
        site: &Site,
        component: usize,
        plane: &mut Plane,
        lines: &mut [Vec<Block>; CELLS_DOWN],
    ) {
        let (factors, mcu) =
            if component == 0 { (FULL, self.factors) } else { (self.factors, FULL) };
        let (quantizer, [across, down]) = (&self.quantizers[component], site.blocks(factors));
        let start = lines[0].len();
        lines[..down].iter_mut().for_each(|line| line.resize(start + across, [0; 64]));
        for top in (0..down).step_by(mcu[1]) {
            // DC values are coded in the order of the MCUs.
            let (mut places, mut count) = ([[0; 2]; MOST_CHAINED], 0);
            let (mut wanted, bottom) = ([Dc::default(); MOST_CHAINED], down.min(top + mcu[1]));
            for left in (0..across).step_by(mcu[0]) {
                for (y, line) in (top..).zip(&mut lines[top..bottom]) {
                    for x in left..across.min(left + mcu[0]) {
                        let exact = site.exact(plane, (component, factors), [x, y]);
                        wanted[count] = quantizer.quantize_ac(&exact, &mut line[start + x]).0;
                        (places[count], count) = ([x, y], count + 1);
                    }
                }
            }
            let previous = lines[bottom - 1][..start].last().map_or(0, |block| block[0]);
            let levels = quantizer.quantize_dc(&wanted[..count], previous);
            for (&[x, y], level) in places[..count].iter().zip(levels) {
                let block = &mut lines[y][start + x];
                block[0] = level;
                if component > 0 {
                    plane.set_block([x, y], &inverse_dct(&quantizer.restore(block)));
                }
            }
        }
    }

    fn compensate(&self, [luma, blue, red]: &mut Tile, decoded: &[Plane; 2]) {
        /// At sharp edges of strong colour, more would take the bits that the chrominance needs.
        const MOST_CHANGE: f32 = 10.0;
        let share = self.judge.model.compensation;
        for y in 0..HEIGHT {
            let (cb, cr) =
                (decoded[0].enlarged(self.factors, y), decoded[1].enlarged(self.factors, y));
            let (luma, blue, red) = (luma.line_mut(y), blue.line(y), red.line(y));
            for x in 0..WIDTH {
                let (cb, cr) = (round(cb[x]) - blue[x], round(cr[x]) - red[x]);
                let change = share * as_luma([luma[x], blue[x], red[x]], cb, cr);
                luma[x] = round(luma[x] - clamp(change, -MOST_CHANGE, MOST_CHANGE));
            }
        }
    }
}
