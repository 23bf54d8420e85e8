//! Windows and OS/2 bitmaps, uncompressed.

use std::io::Write;

use super::{Error, Raster};
use crate::Limits;

/// The header of the file, which that of the picture follows.
const FILE_HEADER: usize = 14;
/// The lengths of the picture's header in OS/2's first version, and in Windows 3.
const OS2_HEADER: u32 = 12;
const WINDOWS_HEADER: u32 = 40;

pub(super) fn read(file: &[u8], limits: &Limits) -> Result<Raster, Error> {
    let field = |at: usize, len: usize| {
        let bytes = file.get(at..at + len).ok_or(Error::Missing("the header"))?;
        Ok::<_, Error>(bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte)))
    };
    let (start, header) = (field(10, 4)? as usize, field(FILE_HEADER, 4)?);
    let table = FILE_HEADER + header.min(255) as usize;
    if !matches!(header, OS2_HEADER | WINDOWS_HEADER | 52 | 56 | 64 | 108 | 124) || start < table {
        return Err(Error::BmpHeader(header));
    }
    // The old header has sides of two bytes, and ends after the depth.
    let side = if header == OS2_HEADER { 2 } else { 4 };
    let later = |at| if header == OS2_HEADER { Ok(0) } else { field(at, 4) };
    let (width, height) = (field(18, side)? as i32, field(18 + side, side)? as i32);
    let (planes, depth) = (field(18 + 2 * side, 2)? as u16, field(20 + 2 * side, 2)? as u16);
    let (compression, density, colors) = (later(30)?, [later(38)?, later(42)?], later(46)?);
    match () {
        () if !matches!(depth, 8 | 24 | 32) => return Err(Error::BmpDepth(depth)),
        () if compression != 0 => return Err(Error::BmpCompression(compression)),
        () if width <= 0 || height == 0 => return Err(Error::BmpSize(width, height)),
        () if planes != 1 => return Err(Error::BmpPlanes(planes)),
        () if depth == 8 && colors > 256 => return Err(Error::BmpPalette(colors)),
        () => {}
    }
    let entry = if header == OS2_HEADER { 3 } else { 4 };
    let colors = if depth != 8 {
        0
    } else if colors == 0 {
        256
    } else {
        colors as usize
    };
    let palette = file.get(table..table + entry * colors).ok_or(Error::Missing("the palette"))?;
    if start < table + palette.len() {
        return Err(Error::BmpHeader(header));
    }
    let is_gray = depth == 8 && palette.chunks(entry).all(|it| it[0] == it[1] && it[1] == it[2]);
    let (size, count) = (usize::from(depth / 8), height.unsigned_abs());
    let stride = (u64::from(width.unsigned_abs()) * size as u64).next_multiple_of(4);
    let needed = usize::try_from(stride.saturating_mul(count.into())).unwrap_or(usize::MAX);
    let data = file.get(start..).unwrap_or_default();
    let channels = if is_gray { 1 } else { size.max(3) };
    if data.len() < needed {
        return Err(Error::Truncated { needed, actual: data.len() });
    }
    let mut raster = Raster::new(width as u32, count, channels, 255, limits)?;
    raster.pixels_per_meter = Some(density).filter(|sides| sides.iter().all(|&it| it as i32 > 0));
    for (y, row) in raster.samples.chunks_exact_mut(width as usize * channels).enumerate() {
        // A positive height puts the bottom row first.
        let stored = &data[stride as usize * if height > 0 { count as usize - 1 - y } else { y }..];
        for (pixel, stored) in row.chunks_exact_mut(channels).zip(stored.chunks(size)) {
            let color = match *stored {
                [index] => palette.chunks(entry).nth(index.into()).ok_or(Error::BmpIndex(index))?,
                _ => stored,
            };
            pixel.iter_mut().zip([2, 1, 0, 3]).for_each(|(sample, at)| *sample = color[at].into());
        }
    }
    Ok(raster)
}

pub(super) fn write(raster: &Raster, file: &mut dyn Write) -> Result<(), Error> {
    let size = raster.colors();
    let (colors, stride) =
        (if size == 1 { 256 } else { 0 }, (raster.width as usize * size).next_multiple_of(4));
    let start = FILE_HEADER as u32 + WINDOWS_HEADER + 4 * colors;
    let length = u32::try_from(u64::from(start) + stride as u64 * u64::from(raster.height));
    let length = length.or(Err(raster.wrong_shape()))?;
    let ([across, down], planes_and_depth) =
        (raster.pixels_per_meter.unwrap_or_default(), 1 | (8 * size as u32) << 16);
    let (width, height) = (raster.width, raster.height);
    let fields = [length, 0, start, WINDOWS_HEADER, width, height, planes_and_depth];
    file.write_all(b"BM")?;
    let grays = (0..colors).map(|gray| gray * 0x01_0101);
    for field in fields.into_iter().chain([0, 0, across, down, colors, 0]).chain(grays) {
        file.write_all(&field.to_le_bytes())?;
    }
    let mut bytes = Vec::new();
    for row in raster.rows().rev() {
        raster.pack(row, size, 255, &mut bytes)?;
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        file.write_all(&bytes)?;
        file.write_all(&[0; 3][..stride - bytes.len()])?;
    }
    Ok(())
}
