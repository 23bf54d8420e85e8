//! Decoding a tile, one row of macroblocks at a time (8.7.2 to 8.7.10, 9.4).

use fearless_simd::prelude::*;

use super::bands::{self, Highpass};
use super::codestream::Codestream;
use crate::buffer;
use crate::jxr::bits::Reader;
use crate::jxr::entropy::Context;
use crate::jxr::entropy::predict::{Direction, History};
use crate::jxr::error::{Error, Result, try_collect};
use crate::jxr::header::{Header, PlaneHeader};
use crate::jxr::lanes::{self, LANES, vectorized};
use crate::jxr::layout::{Block, Coefficients, DC, FLEXBITS, HIGHPASS, LOWPASS};
use crate::jxr::quantizer;

/// A trim that leaves no flexbits.
const TRIM_ALL: u32 = 15;

/// Where the coefficients of one component go, in a row of macroblocks.
pub(super) struct Sink {
    pub(super) coefficients: Coefficients,
    /// For HD Photo only: the high-pass step of each macroblock.
    pub(super) steps: Vec<i32>,
}

/// The state of the tile that is open in one column of tiles.
pub(super) struct Tile<'a> {
    column: usize,
    /// In macroblocks: the width, and the left edge in the sinks.
    width: usize,
    left: usize,
    /// How many bands are read, at most.
    bands: usize,
    readers: [Reader<'a>; 4],
    trim: u32,
    planes: Vec<Plane>,
}

struct Plane {
    context: Context,
    history: History,
    /// For each band, sets of a quantisation parameter for each component.
    quantizers: [Vec<u8>; 3],
    /// USE_LP_QP_FLAG.
    highpass_follows_lowpass: bool,
}

impl<'a> Tile<'a> {
    /// A bound on the memory of a tile, besides that for each of its macroblocks.
    pub(super) fn memory(header: &Header) -> usize {
        size_of::<Self>() + 2 * size_of::<Plane>() + 64 * header.components()
    }

    pub(super) fn new(header: &Header, column: usize, origin: usize, bands: usize) -> Result<Self> {
        let edges = &header.tile_edges[0];
        let width = edges[column + 1] - edges[column];
        let planes = try_collect(header.planes.len(), |plane| {
            let layout = header.planes[plane].layout;
            Ok(Plane {
                context: Context::new(layout),
                history: History::new(width, layout.components())?,
                quantizers: Default::default(),
                highpass_follows_lowpass: false,
            })
        })?;
        let left = edges[column] - origin;
        Ok(Self { column, width, left, bands, readers: Default::default(), trim: 0, planes })
    }

    /// Moves to the tile in `row`, and reads its headers.
    pub(super) fn open(&mut self, codestream: &Codestream<'a>, row: usize) -> Result<()> {
        let header = &codestream.header;
        self.trim = 0;
        for packet in 0..header.packets_per_tile().min(self.bands) {
            let reader = codestream.packet([self.column, row], packet)?;
            self.readers[packet] = reader.unwrap_or_default();
            if reader.is_none() {
                self.trim = TRIM_ALL;
            } else if header.trims_flexbits && packet == header.packet(FLEXBITS) {
                self.trim = self.readers[packet].read(4);
            }
        }
        for (plane, plane_header) in self.planes.iter_mut().zip(&header.planes) {
            plane.context = Context::new(plane_header.layout);
            for band in 0..plane_header.bands.min(self.bands).min(FLEXBITS) {
                plane.read_quantizers(
                    &mut self.readers[header.packet(band)],
                    plane_header,
                    band,
                )?;
            }
        }
        Ok(())
    }

    /// Decodes row `y` of the tile.
    pub(super) fn decode_row(
        &mut self,
        header: &Header,
        y: usize,
        sinks: &mut [Sink],
    ) -> Result<()> {
        let result = vectorized!(simd => self.decode_macroblocks(simd, header, y, sinks));
        let Some(packet) = self.readers.iter().position(Reader::overran) else { return result };
        let names = ["TILE_DC", "TILE_LOWPASS", "TILE_HIGHPASS", "TILE_FLEXBITS"];
        let structure = if header.frequency_order { names[packet] } else { "TILE_SPATIAL" };
        Err(Error::Truncated { structure })
    }

    #[inline(always)]
    fn decode_macroblocks<S: Simd>(
        &mut self,
        simd: S,
        header: &Header,
        y: usize,
        sinks: &mut [Sink],
    ) -> Result<()> {
        let mut fields = [[0; 16]; 16];
        for x in 0..self.width {
            let mut sinks = &mut *sinks;
            for (plane, plane_header) in self.planes.iter_mut().zip(&header.planes) {
                let own_sinks;
                (own_sinks, sinks) = sinks.split_at_mut(plane_header.layout.components());
                let macroblock = Macroblock {
                    header,
                    scaled: plane_header.scaled,
                    bands: plane_header.bands.min(self.bands),
                    trim: self.trim,
                    in_tile: [x, y],
                    in_sinks: self.left + x,
                };
                plane.context.start_macroblock(x);
                macroblock.decode(simd, plane, &mut self.readers, own_sinks, &mut fields)?;
                plane.context.finish_macroblock(x, self.width);
            }
        }
        Ok(())
    }
}

impl Plane {
    /// TILE_HEADER_DC, TILE_HEADER_LOWPASS or TILE_HEADER_HIGHPASS.
    fn read_quantizers(
        &mut self,
        bits: &mut Reader,
        header: &PlaneHeader,
        band: usize,
    ) -> Result<()> {
        let (lower, [sets, ..]) = self.quantizers.split_at_mut(band) else { return Ok(()) };
        sets.clear();
        self.highpass_follows_lowpass = false;
        if let Some(set) = &header.uniform[band] {
            return Ok(buffer::extend(sets, set)?);
        }
        if band > DC && bits.flag() {
            self.highpass_follows_lowpass = band == HIGHPASS;
            return Ok(buffer::extend(sets, &lower[band - 1])?);
        }
        let count = if band == DC { 1 } else { bits.read(4) as usize + 1 };
        let components = header.layout.components();
        buffer::reserve(sets, count * components)?;
        sets.resize(count * components, 0);
        sets.chunks_exact_mut(components).try_for_each(|set| quantizer::read_set(bits, set))
    }
}

/// DECODE_QP_INDEX, for `sets` of `components` parameters each.
#[inline(always)]
fn quantizer_index(bits: &mut Reader, sets: &[u8], components: usize) -> Result<usize> {
    const INDEX_BITS: [u32; 17] = [0, 0, 1, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4];
    if sets.len() == components || !bits.flag() {
        return Ok(0);
    }
    let count = sets.len() / components;
    match bits.take(INDEX_BITS[count]) as usize {
        reference if reference + 1 < count => Ok(reference + 1),
        other => Err(Error::field("QPINDEX_REF", other, "one of the tile's quantisers")),
    }
}

/// One plane of one macroblock.
struct Macroblock<'h> {
    header: &'h Header,
    scaled: bool,
    bands: usize,
    trim: u32,
    in_tile: [usize; 2],
    in_sinks: usize,
}

impl Macroblock<'_> {
    #[inline(always)]
    fn decode<S: Simd>(
        &self,
        simd: S,
        plane: &mut Plane,
        readers: &mut [Reader; 4],
        sinks: &mut [Sink],
        fields: &mut [Block; 16],
    ) -> Result<()> {
        let Plane { context, history, quantizers, highpass_follows_lowpass } = plane;
        let (header, layout, x) = (self.header, context.layout, self.in_sinks);
        let (neighbors, own) = history.at(self.in_tile[0], self.in_tile[1]);
        let components = own.len();
        let mut chosen = [0; 3];
        for band in LOWPASS..self.bands.min(FLEXBITS) {
            chosen[band] = if band == HIGHPASS && *highpass_follows_lowpass {
                chosen[LOWPASS]
            } else {
                quantizer_index(&mut readers[header.packet(band)], &quantizers[band], components)?
            };
        }
        let step = |band: usize, component: usize| {
            let parameter = quantizers[band].get(chosen[band] * components + component);
            quantizer::step(parameter.copied().unwrap_or(0), self.scaled, band, component)
        };

        bands::dc(&mut readers[DC], context, own);
        if self.bands > LOWPASS {
            bands::lowpass(simd, &mut readers[header.packet(LOWPASS)], context, own)?;
        }
        let sources = neighbors.sources(layout);
        for (component, (summary, sink)) in own.iter_mut().zip(&mut *sinks).enumerate() {
            let (shape, values) = (layout.shape(component), &mut summary.lowpass);
            summary.quantizer = chosen[LOWPASS];
            values[0] = values[0].wrapping_add(sources.dc(component, shape));
            sources.apply::<false>(component, shape, chosen[LOWPASS], values);
            let (block, lowpass_step) =
                (&mut sink.coefficients.lowpass_mut(x)[0], step(LOWPASS, component));
            for half in [0, LANES] {
                lanes::store(lanes::load(simd, values, half) * lowpass_step, block, half);
            }
            block[0] = values[0].wrapping_mul(step(DC, component));
        }
        if self.bands <= HIGHPASS {
            return Ok(());
        }

        let [spatial, _, highpass, flexbits] = readers;
        let (reader, mut flexbits) =
            if header.frequency_order { (highpass, Some(flexbits)) } else { (spatial, None) };
        bands::patterns(reader, context, &neighbors, own);
        let direction = Direction::of_highpass(layout, own);
        let mut coded = [0; 2];
        for (component, (summary, sink)) in own.iter().zip(sinks).enumerate() {
            if let Some(recorded) = sink.steps.get_mut(x) {
                // HD Photo looks at the component before, where chroma is subsampled.
                let lag = usize::from(layout.is_subsampled());
                *recorded = step(HIGHPASS, component.saturating_sub(lag));
            }
            let highpass = Highpass {
                component,
                pattern: summary.pattern,
                direction,
                step: step(HIGHPASS, component),
                trim: if self.bands > FLEXBITS { self.trim } else { TRIM_ALL },
                blocks: &mut sink.coefficients.highpass_mut(x)[..layout.shape(component).blocks()],
                fields,
            };
            coded[component.min(1)] +=
                highpass.decode(simd, reader, flexbits.as_deref_mut(), context)?;
        }
        context.models[HIGHPASS].update(coded);
        Ok(())
    }
}
