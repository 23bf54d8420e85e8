//! Converting between planes and pixels, without a file in between.
//!
//! The kernels want padded lines, so rows pass in pieces through a few lines on the stack.

use super::pixels::Rows;
use super::planes::Checked;
use super::{Pixels, Planes, Subsampling};
use crate::dsp::color::{self, Fourth, LUMA, Order, UNCHANGED, YCBCR};
use crate::dsp::{ROW_PADDING, Tier, sampling};
use crate::jpeg::{ColorSpace, Error, PixelFormat};

/// The pixels in a piece of a row: whole vectors of every plane.
const PIECE: usize = 2048;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u8; PIECE + ROW_PADDING]);

const BLANK: Line = Line([0; _]);

impl<B> Planes<B> {
    /// Converts 8-bit planes to `pixels` of the same size. Chrominance is repeated, as in a decoder
    /// without [smooth upsampling](super::DecodeOptions::smooth_upsampling).
    ///
    /// ```
    /// use tintype::jpeg::{PixelFormat, Pixels, Planes, Subsampling};
    ///
    /// let red = Planes::packed(&[76, 76, 85, 255], 2, 1, Subsampling::Yuv422)?;
    /// let mut pixels = Pixels::new([0; 8], 2, 1, PixelFormat::Rgba);
    /// red.to_pixels(&mut pixels)?;
    /// assert_eq!(pixels.into_inner(), [254, 0, 0, 255, 254, 0, 0, 255]);
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn to_pixels(&self, pixels: &mut Pixels<impl AsMut<[u8]>>) -> Result<(), Error>
    where
        B: AsRef<[u8]>,
    {
        let pixels = pixels.borrow_mut();
        let (rows, order) = self.check_pixels(&pixels, true)?;
        merge(&self.checked(8)?, self.subsampling, order, pixels.bytes, rows);
        Ok(())
    }

    /// Fills 8-bit planes from `pixels` of the same size, exactly as the encoder would.
    ///
    /// ```
    /// use tintype::jpeg::{PixelFormat, Pixels, Planes, Subsampling};
    ///
    /// let (red, mut frame) = (Pixels::new([255, 0, 0, 255, 0, 0], 2, 1, PixelFormat::Rgb), [0; 4]);
    /// Planes::packed_mut(&mut frame, 2, 1, Subsampling::Yuv422)?.fill_from(&red)?;
    /// assert_eq!(frame, [76, 76, 85, 255]);
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn fill_from(&mut self, pixels: &Pixels<impl AsRef<[u8]>>) -> Result<(), Error>
    where
        B: AsMut<[u8]>,
    {
        let (pixels, subsampling) = (pixels.borrow(), self.subsampling);
        let (rows, order) = self.check_pixels(&pixels, subsampling == Subsampling::Gray)?;
        split(pixels.bytes, rows, order, subsampling, self.checked_mut(8)?);
        Ok(())
    }

    /// The order is None for grey pixels.
    fn check_pixels(
        &self,
        Pixels { bytes, shape }: &Pixels<impl AsRef<[u8]>>,
        takes_gray: bool,
    ) -> Result<(Rows, Option<Order>), Error> {
        let (format, order) = (shape.format, shape.format.rgb_order());
        if order.is_none() && !(takes_gray && format == PixelFormat::Gray) {
            let is_gray = self.subsampling == Subsampling::Gray;
            let space = if is_gray { ColorSpace::Gray } else { ColorSpace::YCbCr };
            return Err(Error::Conversion { space, format });
        }
        shape.expect_size((self.width, self.height))?;
        shape.expect_precision(8)?;
        Ok((shape.rows(bytes.as_ref().len(), 0)?, order))
    }
}

/// `count` samples from the start of `samples`, with padding: where they are if they have it.
#[inline]
fn padded<'a>(samples: &'a [u8], count: usize, spare: &'a mut Line) -> &'a [u8] {
    if samples.len() >= count + ROW_PADDING {
        return samples;
    }
    spare.0[..count].copy_from_slice(&samples[..count]);
    &spare.0
}

fn merge(
    planes: &Checked<&[u8]>,
    subsampling: Subsampling,
    order: Option<Order>,
    pixels: &mut [u8],
    rows: Rows,
) {
    let from = |plane: usize, x: usize, y| &planes[plane].0[planes[plane].1.at(y).start + x..];
    let Some(order) = order else {
        for y in 0..rows.count {
            pixels[rows.at(y)].copy_from_slice(&from(0, 0, y)[..rows.bytes]);
        }
        return;
    };
    let (tier, opaque, size) = (Tier::active(), Fourth::Opaque(u8::MAX), order.size());
    let ([across, down], width) = (subsampling.factors().map(usize::from), rows.bytes / size);
    let (mut spare, mut chroma) = (BLANK, [BLANK; 2]);
    for top in (0..rows.count).step_by(down) {
        for x in (0..width).step_by(PIECE) {
            let count = PIECE.min(width - x);
            let mut lines: [&[u8]; 2] = [&[]; 2];
            for (plane, own) in (1..subsampling.plane_count()).zip(&mut chroma) {
                let samples = from(plane, x / across, top / down);
                lines[plane - 1] = if across == 1 {
                    padded(samples, count, own)
                } else {
                    let samples = padded(samples, count.div_ceil(across), &mut spare);
                    sampling::repeat(tier, samples, across, &mut own.0, count);
                    &own.0
                };
            }
            for y in top..rows.count.min(top + down) {
                let luma = padded(from(0, x, y), count, &mut spare);
                let piece = &mut pixels[rows.at(y)][x * size..][..count * size];
                if subsampling == Subsampling::Gray {
                    color::merge::<u8, UNCHANGED>(tier, [luma; 3], opaque, order, piece);
                } else {
                    let lines = [luma, lines[0], lines[1]];
                    color::merge::<u8, YCBCR>(tier, lines, opaque, order, piece);
                }
            }
        }
    }
}

fn split(
    pixels: &[u8],
    rows: Rows,
    order: Option<Order>,
    subsampling: Subsampling,
    mut planes: Checked<&mut [u8]>,
) {
    let (tier, size) = (Tier::active(), order.map_or(1, Order::size));
    let ([across, down], width) = (subsampling.factors().map(usize::from), rows.bytes / size);
    // Writes as much of `samples` as lies inside the plane.
    let mut put = |plane: usize, x: usize, y: usize, samples: &[u8]| {
        let (bytes, rows) = &mut planes[plane];
        if y < rows.count {
            let count = samples.len().min(rows.bytes - x);
            bytes[rows.at(y)][x..][..count].copy_from_slice(&samples[..count]);
        }
    };
    let (mut line, mut blues, mut reds) = (BLANK, [BLANK; 4], [BLANK; 4]);
    for top in (0..rows.count).step_by(down) {
        for x in (0..width).step_by(PIECE) {
            let count = PIECE.min(width - x);
            let whole = count.next_multiple_of(across);
            for ((y, Line(blue)), Line(red)) in (top..top + down).zip(&mut blues).zip(&mut reds) {
                let (piece, luma) = (&pixels[rows.at(y)][x * size..][..count * size], &mut line.0);
                match order {
                    None => luma[..count].copy_from_slice(piece),
                    Some(order) if subsampling == Subsampling::Gray => {
                        let lines = [&mut luma[..], &mut [], &mut [], &mut []];
                        color::split::<u8, LUMA>(tier, piece, order, lines);
                    }
                    Some(order) => {
                        color::split::<u8, YCBCR>(tier, piece, order, [luma, blue, red, &mut []]);
                    }
                }
                for samples in [&mut *luma, blue, red].into_iter().filter(|_| whole > count) {
                    let last = samples[count - 1];
                    samples[count..whole].fill(last);
                }
                put(0, x, y, &luma[..whole]);
            }
            for (plane, lines) in (1..subsampling.plane_count()).zip([&blues, &reds]) {
                let (lines, count) = (lines.each_ref().map(|line| &line.0[..]), whole / across);
                if across * down == 1 {
                    put(plane, x, top, &lines[0][..count]);
                } else {
                    sampling::average(tier, &lines[..down], across, &mut line.0, count);
                    put(plane, x / across, top / down, &line.0[..count]);
                }
            }
        }
    }
}
