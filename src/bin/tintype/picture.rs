//! A decoded picture, and the ways to fit it to a format that holds less.

pub use tintype::picture::Samples;

pub use tintype::files::rescale;

use crate::failure::{Result, bail};
use crate::job::Job;
use crate::metadata::Metadata;

/// What a pixel's channels are, apart from alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Gray,
    Rgb,
    Cmyk(Ink),
    /// That many channels with no stated meaning.
    Other(usize),
}

/// Which way up CMYK samples are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// 0 is no ink.
    Direct,
    /// 0 is full ink, as viewers take a JPEG with an Adobe marker to be.
    Inverted,
    /// From a format of bare samples: they go into any other format unchanged.
    Unstated,
}

impl Model {
    /// The usual meaning of that many channels.
    pub fn of(channels: usize) -> Self {
        match channels {
            1 => Self::Gray,
            3 => Self::Rgb,
            4 => Self::Cmyk(Ink::Unstated),
            other => Self::Other(other),
        }
    }

    pub fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb => 3,
            Self::Cmyk(_) => 4,
            Self::Other(channels) => channels,
        }
    }
}

/// Whether a pixel ends with an alpha channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alpha {
    None,
    Straight,
    Premultiplied,
}

pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub model: Model,
    pub alpha: Alpha,
    pub samples: Samples,
    pub metadata: Metadata,
}

impl Picture {
    /// An opaque picture without metadata.
    pub fn new(width: u32, height: u32, model: Model, samples: Samples) -> Self {
        Self { width, height, model, alpha: Alpha::None, samples, metadata: Metadata::default() }
    }

    pub fn channels(&self) -> usize {
        self.model.channels() + usize::from(self.alpha != Alpha::None)
    }

    /// Takes the samples out, at 8 bits.
    pub fn take_bytes(&mut self, job: &Job) -> Result<Vec<u8>> {
        Ok(std::mem::replace(&mut self.samples, Samples::Bytes(Vec::new()))
            .into_bytes(&job.limits)?)
    }

    /// Leaves 8-bit samples, and makes all others 16 bits.
    pub fn make_8_or_16_bits(&mut self, job: &Job) -> Result<()> {
        match &mut self.samples {
            Samples::Bytes(_) | Samples::Words(_, u16::MAX) => {}
            Samples::Words(words, max) => {
                words.iter_mut().for_each(|word| *word = rescale(*word, *max, u16::MAX));
                *max = u16::MAX;
            }
            Samples::Floats(floats) => {
                let words = job.collect(floats.iter().map(|v| (v * 65535.0 + 0.5) as u16))?;
                self.samples = Samples::Words(words, u16::MAX);
            }
        }
        Ok(())
    }

    /// Lays the picture on white paper.
    pub fn make_opaque(&mut self, job: &Job) -> Result<()> {
        let alpha = std::mem::replace(&mut self.alpha, Alpha::None);
        if alpha == Alpha::None {
            return Ok(());
        }
        let colors = self.model.channels();
        let paper = f32::from(!matches!(self.model, Model::Cmyk(Ink::Direct | Ink::Unstated)));
        self.samples.remap(&job.limits, [colors + 1, colors], |pixel, out| {
            let weight = if alpha == Alpha::Straight { pixel[colors] } else { 1.0 };
            for (out, color) in out.iter_mut().zip(pixel) {
                *out = color * weight + paper * (1.0 - pixel[colors]);
            }
        })?;
        Ok(())
    }

    pub fn make_alpha_straight(&mut self, job: &Job) -> Result<()> {
        if self.alpha != Alpha::Premultiplied {
            return Ok(());
        }
        self.alpha = Alpha::Straight;
        let colors = self.model.channels();
        self.samples.remap(&job.limits, [colors + 1; 2], |pixel, out| {
            out.copy_from_slice(pixel);
            if pixel[colors] > 0.0 {
                out[..colors].iter_mut().for_each(|color| *color /= pixel[colors]);
            }
        })?;
        Ok(())
    }

    /// Turns CMYK the right way up for a format that states `wanted`.
    pub fn make_ink(&mut self, wanted: Ink, job: &Job) -> Result<()> {
        if matches!(self.model, Model::Cmyk(ink) if ink != wanted && ink != Ink::Unstated) {
            self.make_alpha_straight(job)?;
            self.invert(job)?;
            self.model = Model::Cmyk(wanted);
        }
        Ok(())
    }

    /// Takes the complement of each colour.
    pub fn invert(&mut self, job: &Job) -> Result<()> {
        self.map_colors(self.model, job, |pixel, out| {
            out.iter_mut().zip(pixel).for_each(|(out, color)| *out = 1.0 - color);
        })
    }

    /// Converts to `wanted`, which is grey or RGB. CMYK is converted without its profile.
    pub fn make_model(&mut self, wanted: Model, job: &Job) -> Result<()> {
        if self.model == wanted {
            return Ok(());
        }
        self.make_ink(Ink::Direct, job)?;
        let rgb_of: fn(&[f32]) -> [f32; 3] = match self.model {
            Model::Gray => |pixel| [pixel[0]; 3],
            Model::Rgb => |pixel| [pixel[0], pixel[1], pixel[2]],
            Model::Cmyk(_) => |pixel| [0, 1, 2].map(|c| (1.0 - pixel[c]) * (1.0 - pixel[3])),
            Model::Other(channels) => {
                bail!("{channels} channels without colours fit only .pam, .tif and .raw")
            }
        };
        if self.metadata.icc.take().is_some() {
            job.warn("the ICC profile is dropped: it does not describe the output's colours");
        }
        self.map_colors(wanted, job, |pixel, out| match (rgb_of(pixel), out) {
            ([red, green, blue], [gray]) => *gray = 0.299 * red + 0.587 * green + 0.114 * blue,
            (rgb, out) => out.copy_from_slice(&rgb),
        })
    }

    /// Replaces each pixel's colours, given as fractions of full intensity, and keeps its alpha.
    pub fn map_colors(
        &mut self,
        model: Model,
        job: &Job,
        map: impl Fn(&[f32], &mut [f32]),
    ) -> Result<()> {
        self.make_alpha_straight(job)?;
        let (before, colors) = (self.channels(), self.model.channels());
        self.model = model;
        self.samples.remap(&job.limits, [before, self.channels()], |pixel, out| {
            let (out, alpha) = out.split_at_mut(model.channels());
            map(&pixel[..colors], out);
            alpha.copy_from_slice(&pixel[colors..]);
        })?;
        Ok(())
    }
}

/// Appends the samples to `out`, in either byte order.
pub fn append_samples(samples: &Samples, out: &mut Vec<u8>, big_endian: bool) -> Result<()> {
    let (bytes, size): (&[u8], _) = match samples {
        Samples::Bytes(bytes) => (bytes, 1),
        Samples::Words(words, _) => (bytemuck::cast_slice(words), 2),
        Samples::Floats(floats) => (bytemuck::cast_slice(floats), 4),
    };
    let start = out.len();
    out.try_reserve_exact(bytes.len())?;
    out.extend_from_slice(bytes);
    if size > 1 && big_endian != cfg!(target_endian = "big") {
        out[start..].chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
    Ok(())
}
