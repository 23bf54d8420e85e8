//! DCTDecode.

use super::error::Error;
use super::parameters::{DecodeParameters, Upsampling, check_ycbcr};
use super::picky;
use super::pieces::{Status, transfer};
use super::source::Source;

use crate::buffer;
use crate::colorimetry::{Positioning, YCbCr};
use crate::jpeg::api::check_memory;
use crate::jpeg::decode::{self as codec, Header, OutputOptions, Packing};
use crate::jpeg::{self, ColorSpace, Warning};

/// What a stream's header says of the samples that decoding gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The width.
    pub columns: u32,
    /// The height.
    pub rows: u32,
    /// The samples in a pixel.
    pub colors: u32,
    /// Whether they are turned from YCbCr to RGB, or from YCCK to CMYK.
    pub color_transform: bool,
}

/// A whole image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Its size.
    pub info: Info,
    /// Interleaved, in rows from the top.
    pub samples: Vec<u8>,
    /// The bytes of input up to the image's last.
    pub consumed: usize,
    /// The first damage that was salvaged.
    pub damage: Option<Warning>,
}

/// Takes a JPEG stream and gives interleaved samples, both in pieces of any size.
pub struct Decoder {
    source: Source,
    /// The bytes that the caller has been told are taken.
    taken: u64,
    image: Option<Image>,
    failure: Option<Error>,
}

struct Image {
    info: Info,
    /// The coding that is undone here, where the codec's own is not the one wanted.
    ycbcr: Option<YCbCr>,
    /// Scans must still be read before the first row.
    lacks_scans: bool,
    rows_left: u32,
    /// A row that the caller had no room for, and how much of it has been delivered.
    row: Vec<u8>,
    delivered: usize,
}

impl Decoder {
    /// Checks the parameters.
    pub fn new(parameters: &DecodeParameters) -> Result<Self, Error> {
        parameters.check()?;
        Ok(Self { source: Source::new(parameters)?, taken: 0, image: None, failure: None })
    }

    /// Takes bytes from the front of `input` and writes to the front of `output`, advancing both.
    /// What it leaves of `input` must be offered again. `is_last` says that no more input will
    /// follow. An error is final.
    ///
    /// It takes nothing after the image's last byte. Where EOI is missing, that shows only from
    /// what follows, so bytes past the image that a call took with [`Status::NeedInput`] stay taken.
    pub fn process(
        &mut self,
        input: &mut &[u8],
        is_last: bool,
        output: &mut &mut [u8],
    ) -> Result<Status, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.copy());
        }
        // The codec reads ahead. What it has seen of the input, but the caller still holds, is passed.
        let (seen, offered) = (self.source.seen - self.taken, input.len() as u64);
        self.source.is_last = is_last;
        let outcome = self.advance(&mut &input[seen.min(offered) as usize..], output);
        let ours = match outcome {
            Ok(Status::NeedInput) | Err(_) => self.source.seen,
            Ok(Status::NeedOutput | Status::Done) => self.source.within_image(),
        };
        let count = ours.saturating_sub(self.taken).min(offered);
        (*input, self.taken) = (&input[count as usize..], self.taken + count);
        match outcome {
            Ok(Status::Done) if self.taken < ours && !is_last => Ok(Status::NeedInput),
            other => other.inspect_err(|failure| self.failure = Some(failure.copy())),
        }
    }

    /// Known once the header has been read, which needs no room for output.
    pub fn info(&self) -> Option<Info> {
        self.image.as_ref().map(|image| image.info)
    }

    /// The bytes of input taken so far. Once the image is done, the bytes that it has.
    pub fn consumed(&self) -> u64 {
        self.source.length().map_or(self.taken, |length| length.min(self.taken))
    }

    /// The first damage met so far.
    pub fn damage(&self) -> Option<Warning> {
        self.source.damage
    }

    pub(crate) fn decode_whole(&mut self, mut stream: &[u8]) -> Result<Decoded, Error> {
        self.process(&mut stream, true, &mut &mut [][..])?;
        let info = self.info().ok_or(jpeg::Error::Truncated)?;
        let size = u64::from(info.columns) * u64::from(info.rows) * u64::from(info.colors);
        let stored = self.source.decoding.decoder.stored_bytes();
        check_memory(&self.source.parameters.limits, size + stored)?;
        let mut samples = buffer::zeroed(size as usize)?;
        self.process(&mut stream, true, &mut &mut samples[..])?;
        Ok(Decoded { info, samples, consumed: self.consumed() as usize, damage: self.damage() })
    }

    fn advance(&mut self, input: &mut &[u8], out: &mut &mut [u8]) -> Result<Status, Error> {
        let source = &mut self.source;
        let image = match &mut self.image {
            Some(image) => image,
            none if source.read_header(input)? => none.insert(Image::start(source)?),
            _ => return Ok(Status::NeedInput),
        };
        loop {
            image.delivered += transfer(&mut &image.row[image.delivered..], out);
            if image.rows_left == 0 && image.delivered == image.row.len() {
                return Ok(if source.read_trailer(input)? {
                    Status::Done
                } else {
                    Status::NeedInput
                });
            } else if out.is_empty() {
                return Ok(Status::NeedOutput);
            } else if !image.make_row(source, input, out)? {
                return Ok(Status::NeedInput);
            }
        }
    }
}

impl Image {
    fn start(source: &mut Source) -> Result<Self, Error> {
        let (parameters, header) = (&source.parameters, &mut source.decoding.decoder.header);
        let (colors, bits) = (header.frame.component_count, header.frame.precision);
        if colors > 4 || bits != 8 {
            return Err(Error::Unsupported { colors, bits });
        } else if parameters.picky {
            picky::check_header(header)?;
        }
        header.frame.large_mcus = true;

        let color_transform = is_transformed(header, parameters);
        // The codec gives a lossless image only as it is stored.
        let lossless = header.frame.is_lossless();
        let coding = parameters
            .ycbcr
            .or_else(|| lossless.then(YCbCr::default))
            .filter(|_| color_transform && colors == 3);
        if let Some(coding) = &coding {
            let sampling = header.frame.components().iter().map(|it| [it.across, it.down]);
            check_ycbcr(coding, true, sampling)?;
        }
        let ycbcr = coding.filter(|coding| lossless || !coding.has_jfif_codes());
        let space = match colors {
            _ if !color_transform || ycbcr.is_some() => ColorSpace::Unknown,
            3 => ColorSpace::YCbCr,
            _ => ColorSpace::Ycck,
        };
        let upsampling = match (coding.map(|it| it.positioning), parameters.upsampling) {
            (Some(Positioning::Cosited), _) => codec::Upsampling::Cosited,
            (_, Upsampling::Adobe) => codec::Upsampling::Adobe,
            (_, Upsampling::Smooth) => codec::Upsampling::SmoothOrAdobe,
        };
        let (format, packing) = (Some(space.usual_format()), Packing::Samples);
        let size = source.decoding.start(OutputOptions {
            eighths: 8,
            space,
            format,
            packing,
            upsampling,
        })?;
        Ok(Self {
            info: Info {
                columns: size.width,
                rows: size.height,
                colors: colors as u32,
                color_transform,
            },
            ycbcr,
            lacks_scans: source.decoding.decoder.has_multiple_scans(),
            rows_left: size.height,
            row: buffer::zeroed(size.row_bytes())?,
            delivered: size.row_bytes(),
        })
    }

    /// Decodes a row into `out`, or into its own buffer if that lacks room. False if it needs
    /// more input.
    fn make_row(
        &mut self,
        source: &mut Source,
        input: &mut &[u8],
        out: &mut &mut [u8],
    ) -> Result<bool, Error> {
        self.lacks_scans = self.lacks_scans && !source.read_scans(input)?;
        let length = self.row.len();
        let fits = out.len() >= length;
        let row = if fits { &mut out[..length] } else { &mut self.row[..] };
        if self.lacks_scans || !source.run(input, |codec, input| codec.read_row(input, row))? {
            return Ok(false);
        }
        self.ycbcr.inspect(|coding| coding.decode_pixels(row));
        self.rows_left -= 1;
        match fits {
            true => *out = &mut std::mem::take(out)[length..],
            false => self.delivered = 0,
        }
        Ok(true)
    }
}

/// Adobe's segment decides, then ColorTransform, then the names of the components.
fn is_transformed(header: &Header, parameters: &DecodeParameters) -> bool {
    let by_default = || header.guess_color_space().0 == ColorSpace::YCbCr;
    let stated = header.adobe_transform.map(|code| code != 0).or(parameters.color_transform);
    header.frame.component_count >= 3 && stated.unwrap_or_else(by_default)
}

/// Decodes the image at the start of `stream`.
pub fn decode(stream: &[u8], parameters: &DecodeParameters) -> Result<Decoded, Error> {
    Decoder::new(parameters)?.decode_whole(stream)
}
