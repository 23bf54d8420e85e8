//! Getting the samples out of strips and tiles.
//!
//! The `tiff` crate decompresses them. It refuses palettes and subsampled YCbCr, so it is shown
//! every image as plain grey channels, through a directory made for the purpose.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use bytemuck::Pod;

use super::directory::{Container, Directory, Writer};
use super::fax::{self, Coding, Row};
use super::tags::*;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Samples, rescale};

/// Where an image's samples are, or those of one of its planes.
#[derive(Clone)]
pub struct Storage<'a> {
    file: Container<'a>,
    pub size: [u32; 2],
    /// The size of a tile, or the width and the rows in a strip.
    pub chunk_size: [u32; 2],
    tiled: bool,
    /// The offset and length of each strip or tile.
    chunks: Vec<(u64, u64)>,
    pub channels: u16,
    pub planar: bool,
    pub bits: u16,
    pub compression: u16,
    format: u16,
    pub predictor: u16,
    reversed_bits: bool,
    fax: Option<Coding>,
}

impl<'a> Storage<'a> {
    pub fn new(file: Container<'a>, fields: &Directory, job: &Job) -> Result<Self> {
        let size = [fields.value(IMAGE_WIDTH, None)?, fields.value(IMAGE_LENGTH, None)?];
        job.check_size(size[0], size[1])?;
        // Older writers list their tiles in the fields for strips.
        let (offsets, lengths) = match fields.has(TILE_OFFSETS) {
            true => (TILE_OFFSETS, TILE_BYTE_COUNTS),
            false => (STRIP_OFFSETS, STRIP_BYTE_COUNTS),
        };
        let tiled = fields.integer(TILE_WIDTH).is_some_and(|width| width > 0);
        let chunk_size = if tiled {
            [fields.value(TILE_WIDTH, None)?, fields.value(TILE_LENGTH, None)?]
        } else {
            let rows = fields.integer(ROWS_PER_STRIP).filter(|&rows| rows > 0).unwrap_or(u64::MAX);
            [size[0], rows.min(size[1].into()) as u32]
        };
        job.check_size(chunk_size[0], chunk_size[1])?;

        let channels: u16 = fields.value(SAMPLES_PER_PIXEL, Some(1))?;
        let bits = fields.value(BITS_PER_SAMPLE, Some(1))?;
        if !(1..=255).contains(&channels) {
            bail!("SamplesPerPixel is {channels}, not 1 to 255");
        } else if fields.integers(BITS_PER_SAMPLE).any(|other| other != u64::from(bits)) {
            bail!("BitsPerSample differs between the channels, which is not supported");
        }
        // Rows are measured in bits further on.
        let width = size[0].max(chunk_size[0]);
        if isize::try_from(u64::from(width) * u64::from(channels) * u64::from(bits)).is_err() {
            bail!("rows of {width} pixels are too long for this processor's address space");
        }
        let planar = channels > 1 && fields.integer(PLANAR_CONFIGURATION) == Some(2);
        let planes = if planar { channels.into() } else { 1 };
        let [across, down] = [0, 1].map(|axis| size[axis].div_ceil(chunk_size[axis]) as usize);
        let (needed, found) =
            ((across * down).saturating_mul(planes), fields.integers(offsets).count());
        if tiled && found != needed && !fields.has(TILE_OFFSETS) {
            bail!("TileWidth and TileLength make {needed} tiles, but StripOffsets lists {found}");
        } else if found < needed {
            bail!("the file is cut short or damaged: {} has {found} of {needed} values", offsets.1);
        }
        // Some writers leave the lengths out.
        let lengths = fields.integers(lengths).chain(std::iter::repeat(u64::MAX));
        let chunks = fields.integers(offsets).zip(lengths).take(needed).map(|(offset, length)| {
            let offset = offset.min(file.bytes.len() as u64);
            (offset, length.min(file.bytes.len() as u64 - offset))
        });
        let compression = fields.value(COMPRESSION, Some(1))?;
        let fax = match compression {
            CCITT_RLE => Some(Coding::Runs),
            GROUP_3 => Some(Coding::Group3 {
                two_dimensional: fields.integer(T4_OPTIONS).is_some_and(|flags| flags & 1 == 1),
            }),
            GROUP_4 => Some(Coding::Group4),
            UNCOMPRESSED | LZW | OLD_JPEG | JPEG | DEFLATE | PACK_BITS | OLD_DEFLATE => None,
            other => bail!("Compression {other}{} is not supported", compression_name(other)),
        };
        if fax.is_some() && (bits != 1 || channels != 1 && !planar) {
            bail!("CCITT compression is for one sample of 1 bit, not {channels} of {bits}");
        }
        // The field belongs to these compressions. It is left behind when a file is unpacked.
        let predicts = matches!(compression, LZW | DEFLATE | OLD_DEFLATE);
        let predictor = if predicts { fields.value(PREDICTOR, Some(1))? } else { 1 };
        let format = fields.value(SAMPLE_FORMAT, Some(1))?;
        if !matches!(
            (predictor, format, bits),
            (1, ..) | (2, _, 8 | 16 | 32 | 64) | (3, FLOATING_POINT, _)
        ) {
            bail!("Predictor {predictor} does not go with {bits} bits of SampleFormat {format}");
        }
        Ok(Self {
            file,
            size,
            chunk_size,
            tiled,
            chunks: chunks.collect(),
            channels,
            planar,
            bits,
            compression,
            format: if format == UNTYPED { UNSIGNED } else { format },
            predictor,
            fax,
            reversed_bits: fields.integer(FILL_ORDER) == Some(2),
        })
    }

    pub fn chunks(&self) -> impl Iterator<Item = &'a [u8]> {
        self.chunks.iter().map(|&(at, length)| self.file.slice(at, length).unwrap_or_default())
    }

    /// Gives `fill` each strip or tile with its index, and the parts of the rows that it covers.
    pub fn assemble(
        &self,
        job: &Job,
        mut fill: impl FnMut(usize, &[u8], &mut [&mut [u8]]) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let [row, part] = [self.size[0], self.chunk_size[0]]
            .map(|width| width as usize * usize::from(self.channels));
        let mut samples = job.allocate(row, self.size[1] as usize)?;
        let mut chunks = self.chunks().enumerate();
        for band in samples.chunks_mut(row.saturating_mul(self.chunk_size[1] as usize)) {
            for (left, (index, chunk)) in (0..row).step_by(part).zip(&mut chunks) {
                let mut lines = Vec::new();
                lines.try_reserve_exact(band.len() / row)?;
                lines.extend(band.chunks_mut(row).map(|it| &mut it[left..row.min(left + part)]));
                fill(index, chunk, &mut lines)?;
            }
        }
        Ok(samples)
    }

    /// One channel of a planar image.
    pub fn plane(&self, channel: usize) -> Self {
        let count = self.chunks.len() / usize::from(self.channels);
        let chunks = self.chunks[channel * count..][..count].to_vec();
        Self { chunks, channels: 1, planar: false, ..self.clone() }
    }

    /// The same data as one channel, with `samples` for each `group` of pixels.
    pub fn grouped(mut self, group: [u8; 2], samples: u32) -> Self {
        for size in [&mut self.size, &mut self.chunk_size] {
            *size = [0, 1].map(|axis| size[axis].div_ceil(group[axis].into()));
            size[0] = size[0].saturating_mul(samples);
        }
        Self { channels: 1, ..self }
    }

    /// Interleaves what `read` gives for each plane.
    pub fn interleave<T: Pod>(
        &self,
        job: &Job,
        read: impl Fn(&Self) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        if !self.planar {
            return read(self);
        }
        let channels = usize::from(self.channels);
        let mut pixels = job.allocate(self.size[0] as usize * self.size[1] as usize, channels)?;
        for channel in 0..channels {
            let plane = read(&self.plane(channel))?;
            pixels.chunks_exact_mut(channels).zip(plane).for_each(|(to, from)| to[channel] = from);
        }
        Ok(pixels)
    }

    /// Interleaved samples. Those of fewer than 8 bits are scaled to 8.
    pub fn samples(&self, job: &Job) -> Result<Samples> {
        if let Some(coding) = self.fax {
            return Ok(Samples::Bytes(self.interleave(job, |plane| plane.read_fax(coding, job))?));
        }
        Ok(match (self.format, self.bits) {
            (UNSIGNED, 1..8) => {
                let widen = |value| rescale(value, (1 << self.bits) - 1, 255) as u8;
                Samples::Bytes(self.interleave(job, |plane| plane.unpack(job, widen))?)
            }
            (UNSIGNED, 9..16) => {
                let words = self.interleave(job, |plane| plane.unpack(job, |value| value))?;
                Samples::Words(words, (1 << self.bits) - 1)
            }
            (UNSIGNED, 8) => Samples::Bytes(self.read(job)?),
            (UNSIGNED, 16) => Samples::Words(self.read(job)?, u16::MAX),
            (UNSIGNED, 32) => {
                let high_halves =
                    self.read::<u32>(job)?.into_iter().map(|long| (long >> 16) as u16);
                Samples::Words(job.collect(high_halves)?, u16::MAX)
            }
            (FLOATING_POINT, 16) => {
                Samples::Floats(job.collect(self.read(job)?.into_iter().map(from_half))?)
            }
            (FLOATING_POINT, 32) => Samples::Floats(self.read(job)?),
            (FLOATING_POINT, 64) => {
                Samples::Floats(job.collect(self.read::<f64>(job)?.into_iter().map(|v| v as f32))?)
            }
            (SIGNED, bits) => {
                bail!("signed samples of {bits} bits (SampleFormat 2) are not supported")
            }
            (format, bits) => bail!("SampleFormat {format} with {bits} bits is not supported"),
        })
    }

    pub fn read<T: Pod>(&self, job: &Job) -> Result<Vec<T>> {
        self.interleave(job, |plane| plane.decompress(job))
    }

    fn read_fax(&self, coding: Coding, job: &Job) -> Result<Vec<u8>> {
        let (width, mut patched, mut blank) = (self.chunk_size[0] as usize, 0, 0);
        let samples = self.assemble(job, |index, chunk, lines| {
            let mut decoder = fax::Decoder::new(chunk, self.reversed_bits, coding, width);
            for (row, line) in lines.iter_mut().enumerate() {
                match decoder.read_row(line) {
                    Row::Sound => {}
                    Row::Patched => patched += 1,
                    Row::Blank => blank += 1,
                    Row::Lost => {
                        let kind = if self.tiled { "tile" } else { "strip" };
                        bail!(
                            "the CCITT data is cut short or damaged in row {row} of {kind} {index}"
                        )
                    }
                }
            }
            Ok(())
        })?;
        if patched > 0 {
            job.warn(format_args!(
                "damaged rows of the fax repeat the row above: {patched} in all"
            ));
        } else if blank > 0 {
            job.warn(format_args!("the CCITT data ends early, and leaves {blank} rows blank"));
        }
        Ok(samples)
    }

    fn unpack<T: Pod>(&self, job: &Job, store: impl Fn(u16) -> T) -> Result<Vec<T>> {
        let (bits, channels) = (usize::from(self.bits), usize::from(self.channels));
        let bytes_in = |width: u32| (width as usize * channels * bits).div_ceil(8);
        let mut as_bytes = self.clone();
        if bits > 8 {
            as_bytes.size[0] = bytes_in(self.size[0]).try_into()?;
            as_bytes.chunk_size[0] = bytes_in(self.chunk_size[0]).try_into()?;
            (as_bytes.bits, as_bytes.channels) = (8, 1);
        }
        let packed: Vec<u8> = as_bytes.decompress(job)?;
        let row = self.size[0] as usize * channels;
        let mut samples = job.allocate(row, self.size[1] as usize)?;
        for (out, packed) in samples.chunks_mut(row).zip(packed.chunks(bytes_in(self.size[0]))) {
            for (x, out) in out.iter_mut().enumerate() {
                let window =
                    [0, 1, 2, 3].map(|next| *packed.get(x * bits / 8 + next).unwrap_or(&0));
                *out = store((u32::from_be_bytes(window) << (x * bits % 8) >> (32 - bits)) as u16);
            }
        }
        Ok(samples)
    }

    fn decompress<T: Pod>(&self, job: &Job) -> Result<Vec<T>> {
        let row_bytes = |width: u32| {
            (u64::from(width) * u64::from(self.channels) * u64::from(self.bits)).div_ceil(8)
        };
        job.check_memory(row_bytes(self.chunk_size[0]).saturating_mul(self.chunk_size[1].into()))?;
        let row = job.check_memory(row_bytes(self.size[0]))? / size_of::<T>();
        let mut samples = job.allocate(row, self.size[1] as usize)?;

        let header = self.as_gray(self.as_gray(0)?.len() as u64)?;
        let view = View { header, storage: self, position: 0 };
        let limits = tiff::decoder::Limits::unlimited();
        let mut decoder = tiff::decoder::Decoder::new(view)?.with_limits(limits);
        match decoder.read_image_bytes(bytemuck::cast_slice_mut(&mut samples)) {
            Err(tiff::TiffError::IoError(cause)) => {
                bail!("the pixels are cut short or damaged: {cause}")
            }
            outcome => Ok(outcome.map(|()| samples)?),
        }
    }

    /// A TIFF that describes the samples as grey, when the real file follows it at `origin`.
    fn as_gray(&self, origin: u64) -> Result<Vec<u8>> {
        u32::try_from(origin + self.file.bytes.len() as u64)
            .or_else(|_| bail!("TIFF files over 4 GiB are not supported"))?;
        let mut fields = Directory::default();
        fields.set_longs(IMAGE_WIDTH, [self.size[0]]);
        fields.set_longs(IMAGE_LENGTH, [self.size[1]]);
        for (tag, value) in [
            (PHOTOMETRIC, BLACK_IS_ZERO),
            (SAMPLES_PER_PIXEL, self.channels),
            (BITS_PER_SAMPLE, self.bits),
            (SAMPLE_FORMAT, self.format),
            (COMPRESSION, self.compression),
            (PREDICTOR, self.predictor),
        ] {
            fields.set_shorts(tag, [value]);
        }
        let (offsets, lengths) = if self.tiled {
            fields.set_longs(TILE_WIDTH, [self.chunk_size[0]]);
            fields.set_longs(TILE_LENGTH, [self.chunk_size[1]]);
            (TILE_OFFSETS, TILE_BYTE_COUNTS)
        } else {
            fields.set_longs(ROWS_PER_STRIP, [self.chunk_size[1]]);
            (STRIP_OFFSETS, STRIP_BYTE_COUNTS)
        };
        fields.set_longs(offsets, self.chunks.iter().map(|chunk| (origin + chunk.0) as u32));
        fields.set_longs(lengths, self.chunks.iter().map(|chunk| chunk.1 as u32));
        Writer::new(self.file.big_endian).finish(&fields, u64::MAX)
    }
}

fn compression_name(compression: u16) -> &'static str {
    match compression {
        9 | 10 | 34661 => " (JBIG)",
        32809 => " (ThunderScan)",
        32909 => " (PixarLog)",
        33003 | 33005 | 34712 => " (JPEG 2000)",
        34676 | 34677 => " (SGI LogLuv)",
        34887 => " (LERC)",
        34925 => " (LZMA)",
        50000 => " (Zstandard)",
        50001 => " (WebP)",
        50002 | 52546 => " (JPEG XL)",
        _ => "",
    }
}

/// An IEEE 754 half. Moving its bits into place leaves the exponent 112 too low.
fn from_half(half: u16) -> f32 {
    let size = f32::from_bits(u32::from(half & 0x7FFF) << 13) * 2_f32.powi(112);
    if half < 0x8000 { size } else { -size }
}

/// A made-up header, and then the real file.
struct View<'a> {
    header: Vec<u8>,
    storage: &'a Storage<'a>,
    position: u64,
}

impl Read for View<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let in_file = self.position.checked_sub(self.header.len() as u64);
        let mut part =
            Cursor::new(if in_file.is_some() { self.storage.file.bytes } else { &self.header });
        part.set_position(in_file.unwrap_or(self.position));
        let count = part.read(out)?;
        if in_file.is_some() && self.storage.reversed_bits {
            out[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for View<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let end = (self.header.len() + self.storage.file.bytes.len()) as u64;
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => end.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}
