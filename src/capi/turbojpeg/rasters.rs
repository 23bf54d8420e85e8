//! Between the pictures of image files and TurboJPEG's pixel buffers.

use super::failure::{NO_MEMORY, Result, TOO_LARGE};
use crate::Limits;
use crate::files::{Raster, rescale};
use crate::jpeg::PixelFormat;

/// What the rows of a buffer hold.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) format: PixelFormat,
    pub(super) precision: u8,
    pub(super) bottom_up: bool,
}

impl Rows {
    fn max(self) -> u16 {
        u16::MAX >> (16 - self.precision)
    }

    fn sample_bytes(self) -> usize {
        self.precision.div_ceil(8).into()
    }

    /// For each channel in memory: red (0), green (1), blue (2) or alpha (3). Inks are in order.
    fn channels(self) -> &'static [usize] {
        match self.format {
            PixelFormat::Gray => &[0],
            PixelFormat::Rgb => &[0, 1, 2],
            PixelFormat::Bgr => &[2, 1, 0],
            PixelFormat::Bgra => &[2, 1, 0, 3],
            PixelFormat::Argb => &[3, 0, 1, 2],
            PixelFormat::Abgr => &[3, 2, 1, 0],
            _ => &[0, 1, 2, 3],
        }
    }

    fn place(self, y: usize, height: u32) -> usize {
        if self.bottom_up { height as usize - 1 - y } else { y }
    }
}

/// The textbook separation, with all that is common to the three inks as black. Like Adobe's, the
/// values are complements.
fn to_cmyk([red, green, blue, _]: [u16; 4], max: u16) -> [u16; 4] {
    let max = f64::from(max);
    let inks = [red, green, blue].map(|light| 1.0 - f64::from(light) / max);
    let black = inks.into_iter().fold(1.0, f64::min);
    let [cyan, magenta, yellow] =
        inks.map(|ink| if black == 1.0 { 0.0 } else { (ink - black) / (1.0 - black) });
    [cyan, magenta, yellow, black].map(|ink| (max - ink * max + 0.5) as u16)
}

/// A buffer of `raster`, whose rows are a multiple of `align` samples long.
pub(super) fn to_bytes(raster: &Raster, rows: Rows, align: usize) -> Result<Vec<u8>> {
    let (channels, size, max, width) =
        (rows.channels(), rows.sample_bytes(), rows.max(), raster.width as usize);
    let pitch =
        width.checked_mul(channels.len()).and_then(|row| row.checked_next_multiple_of(align));
    let stride = pitch.and_then(|pitch| pitch.checked_mul(size)).ok_or(TOO_LARGE)?;
    let len = stride.checked_mul(raster.height as usize).ok_or(TOO_LARGE)?;
    let mut bytes = bytemuck::try_zeroed_vec(len).or(Err(NO_MEMORY))?;
    for (y, from) in raster.samples.chunks_exact(width * raster.channels).enumerate() {
        let row = &mut bytes[stride * rows.place(y, raster.height)..];
        let pixels = row.chunks_exact_mut(channels.len() * size);
        for (from, to) in from.chunks_exact(raster.channels).zip(pixels) {
            let color = match *from {
                [red, green, blue, alpha] => [red, green, blue, alpha],
                [red, green, blue] => [red, green, blue, raster.max],
                [gray, alpha] => [gray, gray, gray, alpha],
                _ => [from[0], from[0], from[0], raster.max],
            };
            let color = color.map(|sample| rescale(sample, raster.max, max));
            let color = if rows.format == PixelFormat::Cmyk { to_cmyk(color, max) } else { color };
            for (&channel, sample) in channels.iter().zip(to.chunks_exact_mut(size)) {
                match sample {
                    [byte] => *byte = color[channel] as u8,
                    word => word.copy_from_slice(&color[channel].to_ne_bytes()),
                }
            }
        }
    }
    Ok(bytes)
}

/// The picture in a buffer, whose rows are `bytes` in the order of memory. Alpha is dropped.
pub(super) fn from_bytes<'a>(
    bytes: impl Iterator<Item = &'a [u8]>,
    (width, height): (u32, u32),
    rows: Rows,
) -> Result<Raster> {
    let (channels, size, max) = (rows.channels(), rows.sample_bytes(), rows.max());
    let (mut limits, colors) = (Limits::default(), channels.len().min(3));
    (limits.max_pixels, limits.max_memory) = (u64::MAX, u64::MAX);
    let mut raster = Raster::new(width, height, colors, max, &limits)?;
    for (y, from) in bytes.enumerate() {
        let row = &mut raster.samples[width as usize * colors * rows.place(y, height)..];
        for (from, to) in from.chunks_exact(channels.len() * size).zip(row.chunks_exact_mut(colors))
        {
            let mut color = [0; 4];
            for (&channel, sample) in channels.iter().zip(from.chunks_exact(size)) {
                color[channel] = match *sample {
                    [first, second] => u16::from_ne_bytes([first, second]),
                    _ => sample[0].into(),
                };
            }
            if rows.format == PixelFormat::Cmyk {
                color = color.map(|ink| rescale(ink, max, color[3]));
            }
            to.copy_from_slice(&color[..colors]);
        }
    }
    Ok(raster)
}
