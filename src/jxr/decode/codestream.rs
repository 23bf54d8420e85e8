//! CODED_IMAGE: the headers, and where the packets are (8.2, 8.5).

use crate::jxr::bits::Reader;
use crate::jxr::error::{Error, Result, try_collect};
use crate::jxr::header::{self, Header};
use crate::jxr::layout::FLEXBITS;
use crate::workers::Shared;

pub(super) struct Codestream<'a> {
    pub(super) header: Shared<Header>,
    pub(super) profile_and_level: Option<[u8; 2]>,
    /// At the first entry of the index table.
    index_reader: Reader<'a>,
    /// Once loaded, the offset in `tiles` of each packet, unless it is escaped.
    index: Vec<Option<u64>>,
    tiles: &'a [u8],
}

impl<'a> Codestream<'a> {
    pub(super) fn read(data: &'a [u8]) -> Result<Self> {
        let bits = &mut Reader::new(data);
        let header = Shared::new(Header::read(bits)?)?;
        let index_reader = skip_index(bits, &header, data.len())?;
        let subsequent_bytes = header::read_long_word(bits).unwrap_or(0);
        let rest = (data.get(bits.position()..))
            .ok_or(Error::Truncated { structure: "the headers of CODED_IMAGE" })?;
        let (profiles, tiles) = (usize::try_from(subsequent_bytes).ok())
            .and_then(|length| rest.split_at_checked(length))
            .ok_or(Error::field("SubsequentBytes", subsequent_bytes, "inside the file"))?;
        let profile_and_level = profiles.first_chunk().copied();
        Ok(Self { header, profile_and_level, index_reader, index: Vec::new(), tiles })
    }

    /// The bytes that `load_index` allocates.
    pub(super) fn index_memory(&self) -> u64 {
        (index_entries(&self.header) * size_of::<Option<u64>>()) as u64
    }

    pub(super) fn load_index(&mut self) -> Result<()> {
        let (count, mut bits) = (index_entries(&self.header), self.index_reader);
        if self.index.len() != count {
            self.index = try_collect(count, |_| Ok(header::read_long_word(&mut bits)))?;
        }
        Ok(())
    }

    /// Refuses an image whose data could not even hold its DC coefficients.
    pub(super) fn check_length(&self, macroblocks: u64) -> Result<()> {
        let least_bits: usize = (self.header.planes.iter())
            .map(|plane| if plane.layout.is_yuv() { 2 } else { plane.layout.components() })
            .sum();
        if macroblocks.saturating_mul(least_bits as u64) / 8 > self.tiles.len() as u64 {
            let structure = "CODED_TILES: WIDTH_MINUS1 and HEIGHT_MINUS1 call for far more";
            return Err(Error::Truncated { structure });
        }
        Ok(())
    }

    /// A reader for what follows the start code of a packet of the tile at `[column, row]`.
    /// Flexbits may be absent (8.7.10.1).
    pub(super) fn packet(&self, tile: [usize; 2], packet: usize) -> Result<Option<Reader<'a>>> {
        let tile = tile[1] * self.header.tiles()[0] + tile[0];
        let offset = match self.index.get(tile * self.header.packets_per_tile() + packet) {
            Some(None) if packet == FLEXBITS => return Ok(None),
            entry => entry.copied().flatten().unwrap_or(0),
        };
        let data = (usize::try_from(offset).ok().and_then(|offset| self.tiles.get(offset..)))
            .ok_or(Error::field("IndexOffsetTile", offset, "inside the file"))?;
        match *data {
            [0, 0, 1, _, ref rest @ ..] => Ok(Some(Reader::new(rest))),
            [_, _, _, _, ..] if packet == FLEXBITS => Ok(None),
            [a, b, c, _, ..] => {
                Err(Error::field("TILE_STARTCODE", u32::from_be_bytes([0, a, b, c]), "1"))
            }
            _ => Err(Error::Truncated { structure: "TILE_STARTCODE" }),
        }
    }
}

fn index_entries(header: &Header) -> usize {
    let [across, down] = header.tiles();
    if header.has_index { across * down * header.packets_per_tile() } else { 0 }
}

/// Passes any index table, and gives a reader at its first entry.
fn skip_index<'a>(bits: &mut Reader<'a>, header: &Header, length: usize) -> Result<Reader<'a>> {
    if !header.has_index {
        return Ok(*bits);
    }
    let entries = index_entries(header);
    if bits.position() + 2 + entries > length {
        let field = "the number of packets from NUM_VER_TILES_MINUS1 and NUM_HOR_TILES_MINUS1";
        return Err(Error::field(field, entries, "no more than the file has room to index"));
    }
    let start_code = bits.read(16);
    if start_code != 1 {
        return Err(Error::field("INDEX_TABLE_STARTCODE", start_code, "1"));
    }
    let first_entry = *bits;
    for _ in 0..entries {
        header::read_long_word(bits);
    }
    Ok(first_entry)
}
