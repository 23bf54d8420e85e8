//! DCTEncode.

use super::error::{Error, refusal};
use super::parameters::{EncodeParameters, MAX_BASELINE_BLOCKS};
use super::pieces::{Status, transfer};
use super::tables;
use crate::buffer;
use crate::colorimetry::{Positioning, YCbCr};
use crate::dsp::DctMethod;
use crate::jpeg::api::{check_memory, check_pixels};
use crate::jpeg::encode::{self as codec, Downsampling, Input, Pixels, Plan, Restarts};
use crate::jpeg::frame::{Component, Frame};
use crate::jpeg::marker::SOI;
use crate::jpeg::script::{self, Band};
use crate::jpeg::{self, ColorSpace, PixelFormat, Process};

/// In Adobe's segment (section 18).
const BLEND_FLAG: u16 = 0x8000;

/// Takes interleaved samples and gives a JPEG stream, both in pieces of any size.
pub struct Encoder {
    codec: codec::Encoder,
    /// The coding that is applied here, where the codec's own is not the one wanted.
    ycbcr: Option<YCbCr>,
    /// The part of a row that has arrived.
    row: Vec<u8>,
    rows_left: u32,
    failure: Option<Error>,
}

impl Encoder {
    /// Checks the parameters, and begins the stream.
    pub fn new(parameters: &EncodeParameters) -> Result<Self, Error> {
        parameters.check()?;
        check_pixels(&parameters.limits, parameters.columns, parameters.rows)?;
        let space = match (parameters.is_transformed(), parameters.colors) {
            (false, _) => ColorSpace::Unknown,
            (true, 3) => ColorSpace::YCbCr,
            (true, _) => ColorSpace::Ycck,
        };
        let ycbcr = parameters.ycbcr.filter(|coding| !coding.has_jfif_codes());
        let cosited = parameters.ycbcr.is_some_and(|it| it.positioning == Positioning::Cosited);
        let pixels = Pixels {
            format: if ycbcr.is_some() { PixelFormat::Unconverted } else { space.usual_format() },
            channels: parameters.colors as usize,
            space,
            downsampling: match parameters.blend {
                blend if cosited => Downsampling::Cosited { blend },
                true => Downsampling::Blend,
                false => Downsampling::Chop,
            },
        };
        let mut codec = codec::Encoder::new(plan(parameters, space)?, Input::Pixels(pixels))?;
        check_memory(&parameters.limits, codec.held_bytes())?;
        codec.fit_edges()?;

        codec.out.marker(SOI);
        codec.out.put(&parameters.markers);
        if !parameters.no_marker {
            let flags = if parameters.blend { BLEND_FLAG } else { 0 };
            codec::headers::adobe_with_flags(&mut codec.out, space, flags);
        }
        codec.out.status()?;
        codec.start_data()?;

        let mut row = Vec::new();
        buffer::reserve(&mut row, codec.row_len())?;
        Ok(Self { codec, ycbcr, row, rows_left: parameters.rows, failure: None })
    }

    /// Takes samples from the front of `input` and writes to the front of `output`, advancing
    /// both. It takes nothing after the image's last sample. An error is final.
    pub fn process(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status, Error> {
        loop {
            let delivered = transfer(&mut self.codec.out.pending(), output);
            self.codec.out.consume(delivered);
            if let Some(failure) = &self.failure {
                return Err(failure.copy());
            } else if !self.codec.out.pending().is_empty() {
                return Ok(Status::NeedOutput);
            }
            match self.advance(input) {
                Ok(None) => {}
                Ok(Some(status)) => return Ok(status),
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    /// Codes one row or one piece of a later pass, or says why it cannot.
    fn advance(&mut self, input: &mut &[u8]) -> Result<Option<Status>, Error> {
        if self.rows_left == 0 {
            let done = self.codec.next_replay().is_none();
            self.codec.replay().map_err(blame_tables)?;
            return Ok(done.then_some(Status::Done));
        }
        let length = self.codec.row_len();
        let mut row =
            input.split_off(..input.len().min(length - self.row.len())).unwrap_or_default();
        if row.len() < length || self.ycbcr.is_some() {
            self.row.extend_from_slice(row);
            if self.row.len() < length {
                return Ok(Some(Status::NeedInput));
            }
            self.ycbcr.inspect(|coding| coding.encode_pixels(&mut self.row));
            row = &self.row;
        }
        self.codec.write_row(row).map_err(blame_tables)?;
        self.row.clear();
        self.rows_left -= 1;
        Ok(None)
    }
}

/// Encodes `columns * rows * colors` interleaved samples.
pub fn encode(mut samples: &[u8], parameters: &EncodeParameters) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(parameters)?;
    let needed = encoder.codec.row_len().saturating_mul(parameters.rows as usize);
    if samples.len() != needed {
        return Err(jpeg::Error::BufferSize { actual: samples.len(), needed }.into());
    }
    let mut stream = Vec::new();
    loop {
        let status = encoder.advance(&mut samples)?;
        let out = &mut encoder.codec.out;
        buffer::extend(&mut stream, out.pending())?;
        out.consume(out.pending().len());
        if status.is_some() {
            return Ok(stream);
        }
    }
}

fn plan(parameters: &EncodeParameters, space: ColorSpace) -> Result<Plan, Error> {
    let mut frame = Frame {
        process: if parameters.progressive { Process::Progressive } else { Process::Sequential },
        precision: 8,
        width: parameters.columns,
        height: parameters.rows,
        component_count: parameters.colors as usize,
        large_mcus: parameters.blocks_in_mcu() > MAX_BASELINE_BLOCKS,
        ..Frame::default()
    };
    for ((slot, [across, down]), id) in frame.slots.iter_mut().zip(parameters.sampling()).zip(1..) {
        *slot = Component { id, across, down, ..Component::default() };
    }
    let tables = tables::assign(parameters, &mut frame.slots[..frame.component_count])?;
    let mut script = Plan::single_scan(&frame, Band::SEQUENTIAL)?;
    if parameters.progressive {
        script.clear();
        script::default_progression(parameters.colors as u8, space == ColorSpace::YCbCr)
            .try_for_each(|scan| buffer::push(&mut script, scan))?;
    }
    Ok(Plan {
        frame,
        tables: buffer::Boxed::new(|| tables)?,
        script,
        optimize: parameters.optimize,
        strict: true,
        method: DctMethod::Accurate,
        restarts: Restarts::Mcus(parameters.resync),
        threads: parameters.limits.max_threads,
    })
}

fn blame_tables(error: jpeg::Error) -> Error {
    let jpeg::Error::MissingHuffmanCode(symbol) = error else { return error.into() };
    refusal("HuffTables", format_args!("without a code for {symbol:#04x}"), "the picture needs one")
}
