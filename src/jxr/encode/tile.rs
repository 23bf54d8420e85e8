//! Encoding a tile, one row of macroblocks at a time.

use fearless_simd::prelude::*;

use super::quantize::Divider;
use super::{bands, block};
use crate::buffer;
use crate::jxr::bits::Stream;
use crate::jxr::entropy::Context;
use crate::jxr::entropy::predict::{Direction, History};
use crate::jxr::error::{Result, try_collect};
use crate::jxr::header::Header;
use crate::jxr::lanes::vectorized;
use crate::jxr::layout::{Block, Coefficients, HIGHPASS, LOWPASS};

/// Where the coefficients of one component come from.
pub(super) struct Supply {
    pub(super) coefficients: Coefficients,
    /// For the DC and low-pass bands, and for the high-pass band.
    pub(super) dividers: [Divider; 2],
}

pub(super) struct Tile {
    /// In macroblocks.
    left: usize,
    width: usize,
    packets: [Stream; 4],
    planes: Vec<Plane>,
}

struct Plane {
    context: Context,
    history: History,
    /// What prediction leaves of each component's DC and low-pass coefficients.
    residuals: Vec<Block>,
    /// The same of its high-pass blocks. They are not changed in place, where another core has them.
    highpass: Vec<[Block; 16]>,
}

impl Tile {
    /// A bound on the memory of a tile, besides that for each of its macroblocks and its output.
    pub(super) fn memory(header: &Header) -> usize {
        size_of::<Self>()
            + 2 * size_of::<Plane>()
            + header.components() * 16 * (block::MOST_BYTES + size_of::<Block>())
    }

    pub(super) fn new(header: &Header, column: usize) -> Result<Self> {
        let edges = &header.tile_edges[0];
        let (left, width) = (edges[column], edges[column + 1] - edges[column]);
        let planes = try_collect(header.planes.len(), |plane| {
            let layout = header.planes[plane].layout;
            let history = History::new(width, layout.components())?;
            let residuals = buffer::zeroed(layout.components())?;
            let highpass = buffer::zeroed(layout.components())?;
            Ok(Plane { context: Context::new(layout), history, residuals, highpass })
        })?;
        let mut packets: [Stream; 4] = Default::default();
        for packet in &mut packets[..header.packets_per_tile()] {
            // TILE_STARTCODE and ARBITRARY_BYTE. Uniform quantisers leave no more to say.
            packet.writer(4)?.put(0x100_u32, 32);
        }
        Ok(Self { left, width, packets, planes })
    }

    /// The bytes of each packet; in spatial order, all but the first are empty.
    pub(super) fn finish(self) -> [Vec<u8>; 4] {
        self.packets.map(Stream::into_bytes)
    }

    /// Encodes row `y` of the tile.
    pub(super) fn encode_row(
        &mut self,
        header: &Header,
        y: usize,
        supplies: &[Supply],
    ) -> Result<()> {
        vectorized!(simd => {
            for x in 0..self.width {
                let mut rest = supplies;
                for plane in &mut self.planes {
                    let own;
                    (own, rest) = rest.split_at(plane.residuals.len());
                    let places = ([x, y], self.left + x);
                    plane.context.start_macroblock(x);
                    plane.encode(simd, header, &mut self.packets, own, places)?;
                    plane.context.finish_macroblock(x, self.width);
                }
            }
            Ok(())
        })
    }
}

impl Plane {
    /// Encodes the macroblock that has this place in the tile, and this column in the image.
    #[inline(always)]
    fn encode<S: Simd>(
        &mut self,
        simd: S,
        header: &Header,
        packets: &mut [Stream; 4],
        supplies: &[Supply],
        (in_tile, x): ([usize; 2], usize),
    ) -> Result<()> {
        let Self { context, history, residuals, highpass: quantized } = self;
        let (layout, (neighbors, own)) = (context.layout, history.at(in_tile[0], in_tile[1]));
        let sources = neighbors.sources(layout);
        for (component, supply) in supplies.iter().enumerate() {
            let (shape, residual) = (layout.shape(component), &mut residuals[component]);
            *residual = supply.coefficients.lowpass(x)[0];
            supply.dividers[0].apply(simd, residual);
            own[component].lowpass = *residual;
            residual[0] = residual[0].wrapping_sub(sources.dc(component, shape));
            sources.apply::<true>(component, shape, 0, residual);
        }
        bands::dc(&mut packets[0], context, residuals)?;
        bands::lowpass(simd, &mut packets[header.packet(LOWPASS)], context, residuals)?;

        let direction = Direction::of_highpass(layout, own);
        for (component, supply) in supplies.iter().enumerate() {
            let shape = layout.shape(component);
            let blocks = &mut quantized[component][..shape.blocks()];
            for (block, source) in blocks.iter_mut().zip(supply.coefficients.highpass(x)) {
                *block = *source;
                supply.dividers[1].apply(simd, block);
            }
            direction.apply::<S, true>(simd, shape, blocks);
            let (low_bits, mut pattern) = (context.models[HIGHPASS].bits[component.min(1)], 0);
            for &index in shape.coding_order().iter().rev() {
                let is_coded = block::has_levels(simd, &blocks[usize::from(index)], low_bits);
                pattern = pattern << 1 | u32::from(is_coded);
            }
            own[component].pattern = pattern;
        }
        let [spatial, _, highpass, flexbits] = packets;
        let (stream, mut flexbits) =
            if header.frequency_order { (highpass, Some(flexbits)) } else { (spatial, None) };
        bands::patterns(stream, context, &neighbors, own)?;
        let mut coded = [0; 2];
        for (component, blocks) in quantized.iter().enumerate() {
            let streams = (&mut *stream, flexbits.as_deref_mut());
            let which = (component, own[component].pattern);
            coded[component.min(1)] +=
                bands::highpass(simd, streams, context, which, direction, blocks)?;
        }
        context.models[HIGHPASS].update(coded);
        Ok(())
    }
}
