//! Telling the formats apart.

use std::io::Write;

use super::{Error, Pnm, Raster, bmp, png, pnm};
use crate::Limits;

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Uncompressed, with 8, 24 or 32 bits a pixel. It is written with 8 or 24, without alpha.
    Bmp,
    /// Any of Netpbm's. It is written as a binary PGM or PPM, without alpha.
    Pnm,
    /// It is written with 8 bits a sample, or with 16 if the picture has more than 8.
    Png,
}

impl Format {
    /// The format that the start of `file` shows.
    pub fn of(file: &[u8]) -> Option<Self> {
        match file {
            [b'B', b'M', ..] => Some(Self::Bmp),
            [b'P', b'1'..=b'7', ..] => Some(Self::Pnm),
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            _ => None,
        }
    }
}

impl Raster {
    /// Reads a file of any [`Format`].
    pub fn read(file: &[u8], limits: &Limits) -> Result<Self, Error> {
        match Format::of(file).ok_or(Error::UnknownFormat)? {
            Format::Bmp => bmp::read(file, limits),
            Format::Png => png::read(file, limits),
            Format::Pnm => {
                let pnm = Pnm::new(file)?;
                let mut raster = Self::new(pnm.width, pnm.height, pnm.channels, pnm.max, limits)?;
                pnm.read_samples(&mut raster.samples)?;
                Ok(raster)
            }
        }
    }

    /// Writes a file, a row at a time.
    pub fn write(&self, format: Format, mut file: impl Write) -> Result<(), Error> {
        let pixels = u64::from(self.width) * u64::from(self.height);
        let is_whole = pixels.checked_mul(self.channels as u64) == Some(self.samples.len() as u64);
        if pixels == 0 || !(1..=4).contains(&self.channels) || !is_whole {
            return Err(self.wrong_shape());
        }
        let write = match format {
            Format::Bmp => bmp::write,
            Format::Pnm => pnm::write,
            Format::Png => png::write,
        };
        write(self, &mut file)?;
        Ok(file.flush()?)
    }
}
