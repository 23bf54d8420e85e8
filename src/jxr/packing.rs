//! Between a row of pixels and a row of each channel's samples.

use super::color::Channels;
use super::format::{PixelFormat, Sample};
use super::lanes::vectorized;

/// The shifts of a packed word's fields, from the lowest, and then the bits of all three.
fn packed_shifts(sample: Sample) -> [u32; 4] {
    match sample {
        Sample::U5 => [0, 5, 10, 15],
        Sample::U565 => [0, 5, 11, 16],
        _ => [0, 10, 20, 30],
    }
}

/// Where the samples of a row of `width` pixels lie.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub(super) format: PixelFormat,
    pub(super) width: usize,
    /// Whether the first three channels lie in reverse order.
    pub(super) reversed: bool,
}

impl Packing {
    /// The channel at `place` in a pixel.
    #[inline(always)]
    fn channel(self, place: usize) -> usize {
        if self.reversed && place < 3 { 2 - place } else { place }
    }

    /// Writes one row. In a planar format, that is one row of each plane in turn.
    pub(super) fn pack(self, channels: &Channels, row: &mut [u8]) {
        let (format, count) = (self.format, self.format.channels());
        let source = |place: usize| &channels.row(self.channel(place))[..self.width];
        let size = format.word_bits() / 8;
        vectorized!(_simd => if format.is_planar() {
            let mut rest = row;
            for (channel, bytes) in format.plane_widths(self.width).enumerate() {
                let part;
                (part, rest) = rest.split_at_mut(bytes);
                write_samples(source(channel), part, size, size);
            }
        } else if format.is_packed() {
            let ([_, middle, high, _], rows) = (packed_shifts(format.sample()), [0, 1, 2].map(source));
            for (x, bytes) in row.chunks_exact_mut(size).enumerate() {
                let word = rows[0][x] | rows[1][x] << middle | rows[2][x] << high;
                bytes.copy_from_slice(&word.to_le_bytes()[..size]);
            }
        } else {
            match (size, count) {
                (0, _) => {
                    for (byte, bits) in row.iter_mut().zip(source(0).chunks(8)) {
                        let leading = bits.iter().fold(0, |byte, bit| byte << 1 | bit);
                        *byte = (leading << (8 - bits.len())) as u8;
                    }
                }
                (1, 1) => interleave([0].map(source), row),
                (1, 3) => interleave([0, 1, 2].map(source), row),
                (1, 4) => interleave([0, 1, 2, 3].map(source), row),
                _ => {
                    for place in 0..count {
                        write_samples(source(place), &mut row[place * size..], size, count * size);
                    }
                }
            }
        });
    }

    /// Reads one row of a format that is not planar.
    pub(super) fn unpack(self, row: &[u8], channels: &mut Channels) {
        let (format, count) = (self.format, self.format.channels());
        let size = format.word_bits() / 8;
        vectorized!(_simd => match (size, count) {
            (0, _) => {
                for (x, bit) in channels.row_mut(0)[..self.width].iter_mut().enumerate() {
                    *bit = i32::from(row[x / 8] >> (7 - x % 8) & 1);
                }
            }
            _ if format.is_packed() => {
                let shifts = packed_shifts(format.sample());
                for place in 0..3 {
                    let samples = channels.row_mut(self.channel(place));
                    read_samples(row, samples, size, size);
                    let mask = (1 << shifts[place + 1]) - 1;
                    samples.iter_mut().for_each(|word| *word = (*word & mask) >> shifts[place]);
                }
            }
            (1, 1) => self.deinterleave::<1>(row, channels),
            (1, 3) => self.deinterleave::<3>(row, channels),
            (1, 4) => self.deinterleave::<4>(row, channels),
            _ => {
                for place in 0..count {
                    let samples = channels.row_mut(self.channel(place));
                    read_samples(&row[place * size..], samples, size, count * size);
                }
            }
        });
    }

    #[inline(always)]
    fn deinterleave<const N: usize>(self, row: &[u8], channels: &mut Channels) {
        let pixels = row.as_chunks::<N>().0;
        let mut rows = channels.first_mut::<N>().map(|samples| &mut samples[..pixels.len()]);
        if self.reversed {
            rows.swap(0, 2);
        }
        for (x, pixel) in pixels.iter().enumerate() {
            for (samples, &byte) in rows.iter_mut().zip(pixel) {
                samples[x] = byte.into();
            }
        }
    }
}

#[inline(always)]
fn interleave<const N: usize>(rows: [&[i32]; N], row: &mut [u8]) {
    let pixels = row.as_chunks_mut::<N>().0;
    let rows = rows.map(|samples| &samples[..pixels.len()]);
    for (x, pixel) in pixels.iter_mut().enumerate() {
        for (byte, samples) in pixel.iter_mut().zip(rows) {
            *byte = samples[x] as u8;
        }
    }
}

/// Writes words of `size` bytes, `stride` bytes apart.
#[inline(always)]
fn write_samples(samples: &[i32], row: &mut [u8], size: usize, stride: usize) {
    let words = row.chunks_mut(stride).zip(samples);
    match size {
        1 => words.for_each(|(bytes, &sample)| bytes[0] = sample as u8),
        2 => {
            words.for_each(|(bytes, sample)| bytes[..2].copy_from_slice(&sample.to_le_bytes()[..2]))
        }
        _ => words.for_each(|(bytes, sample)| bytes[..4].copy_from_slice(&sample.to_le_bytes())),
    }
}

/// Reads unsigned words of `size` bytes, `stride` bytes apart.
#[inline(always)]
pub(super) fn read_samples(row: &[u8], samples: &mut [i32], size: usize, stride: usize) {
    let words = row.chunks(stride).zip(samples);
    match size {
        1 => words.for_each(|(bytes, sample)| *sample = bytes[0].into()),
        2 => words
            .for_each(|(bytes, sample)| *sample = i32::from_le_bytes([bytes[0], bytes[1], 0, 0])),
        _ => words.for_each(|(bytes, sample)| {
            *sample = i32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        }),
    }
}
