//! CODED_IMAGE: the headers, and where the packets are (8.2, 8.5).

use crate::jxr::bits::Reader;
use crate::jxr::error::{Error, Result, try_collect};
use crate::jxr::header::{self, Header};
use crate::jxr::layout::FLEXBITS;

pub(super) struct Codestream<'a> {
    pub(super) header: Header,
    pub(super) profile_and_level: Option<[u8; 2]>,
    /// The offset in `tiles` of each packet, unless it is escaped.
    index: Vec<Option<u64>>,
    tiles: &'a [u8],
}

impl<'a> Codestream<'a> {
    pub(super) fn read(data: &'a [u8]) -> Result<Self> {
        let bits = &mut Reader::new(data);
        let header = Header::read(bits)?;
        let index =
            if header.has_index { read_index(bits, &header, data.len())? } else { Vec::new() };
        let subsequent_bytes = header::read_long_word(bits).unwrap_or(0);
        let rest = (data.get(bits.position()..))
            .ok_or(Error::Truncated { structure: "the headers of CODED_IMAGE" })?;
        let (profiles, tiles) = (usize::try_from(subsequent_bytes).ok())
            .and_then(|length| rest.split_at_checked(length))
            .ok_or(Error::field("SubsequentBytes", subsequent_bytes, "inside the file"))?;
        Ok(Self { header, profile_and_level: profiles.first_chunk().copied(), index, tiles })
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

fn read_index(bits: &mut Reader, header: &Header, length: usize) -> Result<Vec<Option<u64>>> {
    let [across, down] = header.tiles();
    let packets = across * down * header.packets_per_tile();
    if bits.position() + 2 + packets > length {
        let field = "the number of packets from NUM_VER_TILES_MINUS1 and NUM_HOR_TILES_MINUS1";
        return Err(Error::field(field, packets, "no more than the file has room to index"));
    }
    match bits.read(16) {
        1 => try_collect(packets, |_| Ok(header::read_long_word(bits))),
        other => Err(Error::field("INDEX_TABLE_STARTCODE", other, "1")),
    }
}
