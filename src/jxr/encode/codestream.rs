//! Encoding one codestream: its tiles, then the headers and the index that go before them.

use super::coder::Coder;
use super::input::Input;
use super::tile::Tile;
use crate::buffer;
use crate::jxr::bits::{Stream, Writer};
use crate::jxr::error::Result;
use crate::jxr::format::{Color, Sample};
use crate::jxr::header::{self, Header, PlaneHeader};
use crate::jxr::layout::{self, Coefficients, Layout, MACROBLOCK};
use crate::jxr::transform::Grid;
use crate::jxr::transform::analysis::Analysis;
use crate::workers::{Crew, Shared};

/// A codestream, in pieces.
pub(super) struct Codestream {
    head: Vec<u8>,
    /// The packets of each tile.
    tiles: Vec<[Vec<u8>; 4]>,
}

impl Codestream {
    /// A bound on the working memory, apart from the output.
    pub(super) fn memory(header: &Header) -> u64 {
        let [across, down] = header.tiles().map(|count| count as u64);
        layout::working_memory(header.macroblocks()[0], header.components())
            + across * (Tile::memory(header) as u64 + down * 256)
    }

    pub(super) fn encode(
        header: &Shared<Header>,
        input: Input,
        crew: Option<Crew>,
        profile_level_info: [u8; 4],
    ) -> Result<Self> {
        let tiles = encode_tiles(header, input, crew)?;
        let mut head = Stream::default();
        let edges = header.tile_edges[0].len() + header.tile_edges[1].len();
        let mut bits = head.writer(64 + 2 * edges + 3 * header.components() + 36 * tiles.len())?;
        write_header(&mut bits, header);
        if header.has_index {
            write_index(&mut bits, &tiles, header.packets_per_tile());
        }
        write_long_word(&mut bits, profile_level_info.len());
        bits.put(u32::from_be_bytes(profile_level_info), 32);
        drop(bits);
        Ok(Self { head: head.into_bytes(), tiles })
    }

    /// The bytes, in order. Each band of all tiles comes before the next, so that the start of a
    /// file in frequency order holds a preview.
    pub(super) fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let packets =
            (0..4).flat_map(|packet| self.tiles.iter().map(move |tile| &tile[packet][..]));
        std::iter::once(&self.head[..]).chain(packets)
    }
}

fn encode_tiles(
    header: &Shared<Header>,
    mut input: Input,
    crew: Option<Crew>,
) -> Result<Vec<[Vec<u8>; 4]>> {
    let [width, height] = header.macroblocks();
    let grid = Grid::new(header, &[0..width, 0..height])?;
    let (mut rows, mut analyses) = (Vec::new(), Vec::new());
    for plane in &header.planes {
        for component in 0..plane.layout.components() {
            let shape = plane.layout.shape(component);
            let row = || Coefficients::new(shape, width);
            buffer::push(&mut rows, [row()?, row()?])?;
            buffer::push(
                &mut analyses,
                Analysis::new(&grid, shape, plane.scaled && component > 0)?,
            )?;
        }
    }

    let (mut coder, mut next_row) = (Coder::new(header, crew)?, 0);
    for y in 0..=height * MACROBLOCK {
        if y < height * MACROBLOCK {
            input.next_row(y, |component, row| {
                analyses[component].push(&grid, row, &mut rows[component]);
            });
        } else {
            for (analysis, rows) in analyses.iter_mut().zip(&mut rows) {
                analysis.flush(&grid, rows);
            }
        }
        while analyses.iter().all(|analysis| analysis.finished() > next_row) {
            coder = coder.code(&mut rows)?;
            next_row += 1;
        }
    }
    coder.finish()
}

/// IMAGE_HEADER and each IMAGE_PLANE_HEADER.
fn write_header(bits: &mut Writer, header: &Header) {
    let inner_edges = header.tile_edges.each_ref().map(|edges| &edges[..edges.len() - 1]);
    let tile_sizes =
        || inner_edges.iter().flat_map(|edges| edges.windows(2)).map(|span| span[1] - span[0]);
    let short =
        header.size.iter().all(|&side| side <= 1 << 16) && tile_sizes().all(|size| size < 256);
    let tiled = header.tiles() != [1, 1];
    header::SIGNATURE.iter().for_each(|&byte| bits.put(byte, 8));
    for (value, count) in [
        (1, 4),
        (header.hard_tiles.into(), 1),
        (1, 3),
        (tiled.into(), 1),
        (header.frequency_order.into(), 1),
        (header.spatial_transform, 3),
        (header.has_index.into(), 1),
        (header.overlap, 2),
        (short.into(), 1),
        // Long words; no windowing, no trimming, and the reserved bits.
        (0b1_0000, 5),
        (header.premultiplied.into(), 1),
        (header.planes.len() as u8 - 1, 1),
        (color_code(header.color), 4),
        (header.sample.code() as u8, 4),
    ] {
        bits.put(value, count);
    }
    header.size.iter().for_each(|side| bits.put(side - 1, if short { 16 } else { 32 }));
    if tiled {
        header.tiles().iter().for_each(|&count| bits.put(count as u64 - 1, 12));
    }
    tile_sizes().for_each(|size| bits.put(size as u64, if short { 8 } else { 16 }));
    header.planes.iter().for_each(|plane| write_plane_header(bits, plane, header.sample));
}

fn color_code(color: Color) -> u8 {
    let kind = if let Color::Channels(_) = color { Color::Channels(0) } else { color };
    header::OUTPUT_COLORS.iter().take_while(|&&other| other != kind).count() as u8
}

fn write_plane_header(bits: &mut Writer, plane: &PlaneHeader, sample: Sample) {
    bits.put(plane.layout.code(), 3);
    bits.put(plane.scaled, 1);
    bits.put(4 - plane.bands as u64, 4);
    match plane.layout {
        Layout::Y | Layout::Yuvk => {}
        Layout::Channels(count @ ..16) => bits.put((count as u64 - 1) << 4, 8),
        Layout::Channels(count) => bits.put(0xF000 | (count as u64 - 16), 16),
        _ => plane.centering.iter().for_each(|&quarters| bits.put(quarters, 4)),
    }
    if matches!(sample, Sample::U16 | Sample::Fixed16 | Sample::Fixed32 | Sample::Float) {
        bits.put(plane.shift, 8);
    }
    if sample == Sample::Float {
        bits.put(plane.exponent_bias as u8, 8);
    }
    for (band, set) in plane.uniform.iter().flatten().enumerate() {
        // The uniform flag, after a reserved bit in all bands but the first.
        bits.put(1_u8, 1 + u32::from(band > 0));
        let is_shared = set.iter().all(|&parameter| parameter == set[0]);
        if set.len() > 1 {
            bits.put(if is_shared { 0_u8 } else { 2 }, 2);
        }
        let parameters = if is_shared { &set[..1] } else { set };
        parameters.iter().for_each(|&parameter| bits.put(parameter, 8));
    }
    bits.align();
}

/// INDEX_TABLE_TILES.
fn write_index(bits: &mut Writer, tiles: &[[Vec<u8>; 4]], packets_per_tile: usize) {
    let mut offsets = [0; 4];
    for packet in 1..4 {
        let before: usize = tiles.iter().map(|tile| tile[packet - 1].len()).sum();
        offsets[packet] = offsets[packet - 1] + before;
    }
    bits.put(1_u8, 16);
    for tile in tiles {
        for (offset, packet) in offsets.iter_mut().zip(&tile[..packets_per_tile]) {
            write_long_word(bits, *offset);
            *offset += packet.len();
        }
    }
}

/// VLW_ESC.
fn write_long_word(bits: &mut Writer, value: usize) {
    match value as u64 {
        short @ ..0xFB00 => bits.put(short, 16),
        long @ ..0x1_0000_0000 => bits.put(0xFB << 32 | long, 40),
        longest => {
            bits.put(0xFC << 32 | longest >> 32, 40);
            bits.put(longest as u32, 32);
        }
    }
}
