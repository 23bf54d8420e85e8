//! Samples of any depth.

use bytemuck::Zeroable;

use super::error::Error;
use crate::{Limits, buffer};

/// Interleaved samples in packed rows, from the top.
#[derive(Clone, Debug, PartialEq)]
pub enum Samples {
    /// Full intensity is 255.
    Bytes(Vec<u8>),
    /// With the value that stands for full intensity.
    Words(Vec<u16>, u16),
    /// Full intensity is 1.
    Floats(Vec<f32>),
}

impl Samples {
    /// The same samples at 8 bits, rounded and clipped.
    ///
    /// ```
    /// # use tintype::{Limits, picture::Samples};
    /// let ten_bits = Samples::Words(vec![0, 512, 1023], 1023);
    /// assert_eq!(ten_bits.into_bytes(&Limits::default())?, [0, 128, 255]);
    /// # Ok::<(), tintype::picture::Error>(())
    /// ```
    pub fn into_bytes(self, limits: &Limits) -> Result<Vec<u8>, Error> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            Self::Words(words, max) => {
                collect(limits, words.iter().map(|&word| to_byte(word, max)))
            }
            Self::Floats(floats) => collect(limits, floats.iter().map(|&share| byte_of(share))),
        }
    }

    /// Makes pixels of `channels[1]` samples from pixels of `channels[0]`, at the same depth. `map`
    /// reads and writes fractions of full intensity.
    ///
    /// ```
    /// # use tintype::{Limits, picture::Samples};
    /// let mut samples = Samples::Bytes(vec![10, 20, 30, 40]);
    /// samples.remap(&Limits::default(), [2, 1], |pair, sum| sum[0] = pair[0] + pair[1])?;
    /// assert_eq!(samples, Samples::Bytes(vec![30, 70]));
    /// # Ok::<(), tintype::picture::Error>(())
    /// ```
    pub fn remap(
        &mut self,
        limits: &Limits,
        channels: [usize; 2],
        map: impl Fn(&[f32], &mut [f32]),
    ) -> Result<(), Error> {
        match self {
            _ if channels.contains(&0) => Err(Error::Channels(0)),
            Self::Bytes(bytes) => remap(bytes, 255.0, limits, channels, map, |v| (v + 0.5) as u8),
            Self::Words(words, max) => {
                let round = |value: f32| ((value + 0.5) as u16).min(*max);
                remap(words, f32::from(*max), limits, channels, map, round)
            }
            Self::Floats(floats) => remap(floats, 1.0, limits, channels, map, |value| value),
        }
    }
}

fn remap<T: Zeroable + Copy + Into<f32>>(
    samples: &mut Vec<T>,
    full: f32,
    limits: &Limits,
    [from, to]: [usize; 2],
    map: impl Fn(&[f32], &mut [f32]),
    store: impl Fn(f32) -> T,
) -> Result<(), Error> {
    let mut mapped = allocate(limits, samples.len() / from, to)?;
    let mut shares = buffer::zeroed::<f32>(from.saturating_add(to))?;
    let (before, after) = shares.split_at_mut(from);
    for (pixel, out) in samples.chunks_exact(from).zip(mapped.chunks_exact_mut(to)) {
        before.iter_mut().zip(pixel).for_each(|(share, &sample)| *share = sample.into() / full);
        map(before, after);
        out.iter_mut().zip(&*after).for_each(|(out, share)| *out = store(share * full));
    }
    *samples = mapped;
    Ok(())
}

/// The nearest byte to a sample whose full intensity is `max`.
pub(super) fn to_byte(sample: u16, max: u16) -> u8 {
    let (sample, max) = (u32::from(sample.min(max)), u32::from(max.max(1)));
    ((255 * sample + max / 2) / max) as u8
}

/// The nearest byte to a fraction of full intensity.
pub(super) fn byte_of(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// `count` times `each` zeros, if the limit allows them.
pub(super) fn allocate<T: Zeroable>(
    limits: &Limits,
    count: usize,
    each: usize,
) -> Result<Vec<T>, Error> {
    let bytes = (count as u64).saturating_mul(each as u64).saturating_mul(size_of::<T>() as u64);
    match crate::limits::exceeded(bytes, limits.max_memory) {
        Some(limit) => Err(Error::MemoryLimit { bytes, limit }),
        None => Ok(buffer::zeroed(count * each)?),
    }
}

/// Gathers `items`, under the same limit.
pub(super) fn collect<T: Zeroable>(
    limits: &Limits,
    items: impl ExactSizeIterator<Item = T>,
) -> Result<Vec<T>, Error> {
    let mut all = allocate(limits, items.len(), 1)?;
    all.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
    Ok(all)
}
