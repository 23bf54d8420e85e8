//! Any dictionary is followed or refused. What DCTEncode writes, DCTDecode reads to its last byte,
//! and neither filter's result depends on how its input and output are split.

use tintype::colorimetry::{Positioning, YCbCr};
use tintype::dct_filter::{self, DecodeParameters, Decoded, Decoder, EncodeParameters, Encoder};
use tintype::dct_filter::{Error, Status, Upsampling};

use super::choices::{Choices, repeated, small_limits};

const NUMBERS: [f64; 10] = [1.0, 0.0, 0.01, 0.5, 3.0, 255.0, 1e6, -1.0, f64::INFINITY, f64::NAN];

fn ycbcr(choices: &mut Choices) -> Option<YCbCr> {
    let positioning = choices.maybe(&[Positioning::Centered, Positioning::Cosited]);
    let luma =
        choices.pick(&[[0.299, 0.587, 0.114], [0.2125, 0.7154, 0.0721], [0.5, 0.001, 0.499]]);
    let (black, white) = (f64::from(choices.byte()), f64::from(!choices.byte()));
    YCbCr::new(luma, [black, white, 128.0, white, 128.0, white], positioning?).ok()
}

fn encode_parameters(choices: &mut Choices, pattern: &[u8]) -> EncodeParameters {
    let [columns, rows] = choices.size(2500);
    let mut set = EncodeParameters::new(columns, rows, choices.pick(&[3, 1, 2, 4, 3, 4, 0, 5]));
    let [own_steps, own_codes, own_markers, ..] = choices.flags();
    [set.blend, set.no_marker, set.picky, set.relax, set.progressive, set.optimize, ..] =
        choices.flags();
    for factor in set.h_samples.iter_mut().chain(&mut set.v_samples) {
        *factor = choices.pick(&[1, 2, 1, 2, 3, 4, 1, 1, 2, 3, 4, 1, 1, 2, 3, 4, 0, 5]);
    }
    (set.q_factor, set.color_transform) = (choices.pick(&NUMBERS), choices.maybe(&[false, true]));
    (set.resync, set.ycbcr) = (choices.byte().into(), ycbcr(choices));
    if own_steps {
        let (scale, steps) = (choices.pick(&NUMBERS), repeated(pattern, 64 * set.colors as usize));
        let table = |steps: &[u8; 64]| steps.map(|step| f64::from(step) * scale);
        set.quant_tables = steps.as_chunks().0.iter().map(table).collect();
    }
    if own_codes {
        let mut rest = pattern;
        for _ in 0..2 * set.colors {
            let symbols: usize = rest.iter().take(16).map(|&count| usize::from(count)).sum();
            set.huff_tables.push(rest.split_off(..16 + symbols).unwrap_or(rest).to_vec());
            rest = if rest.is_empty() { pattern } else { rest };
        }
    }
    if own_markers {
        set.markers = pattern[..pattern.len().min(choices.byte().into())].to_vec();
    }
    set
}

fn decode_parameters(choices: &mut Choices) -> DecodeParameters {
    let mut set = DecodeParameters::default();
    let smooth;
    [set.picky, set.relax, set.salvage, smooth, ..] = choices.flags();
    set.upsampling = if smooth { Upsampling::Smooth } else { Upsampling::Adobe };
    (set.color_transform, set.ycbcr) = (choices.maybe(&[false, true]), ycbcr(choices));
    (set.rows, set.limits) = (choices.maybe(&[1, 8, 17, 100, 0, 70_000]), small_limits());
    set
}

/// What a filter gives when its input and its output come in pieces.
fn pump(
    choices: &mut Choices,
    mut input: &[u8],
    mut filter: impl FnMut(&mut &[u8], bool, &mut &mut [u8]) -> Result<Status, Error>,
) -> Result<Vec<u8>, Error> {
    let (mut lengths, mut output) = (choices.pieces(), Vec::new());
    loop {
        let offered = lengths.next().unwrap().min(input.len());
        let (start, size) = (output.len(), lengths.next().unwrap());
        output.resize(start + size, 0);
        let (mut piece, mut room) = (&input[..offered], &mut output[start..]);
        let status = filter(&mut piece, offered == input.len(), &mut room)?;
        let (taken, given) = (offered - piece.len(), size - room.len());
        output.truncate(start + given);
        input = &input[taken..];
        if status == Status::Done {
            return Ok(output);
        }
        assert!(taken + given > 0, "the filter has stalled");
    }
}

fn decode(choices: &mut Choices, stream: &[u8], set: &DecodeParameters) -> Result<Decoded, Error> {
    let (whole, mut decoder) = (dct_filter::decode(stream, set), Decoder::new(set)?);
    let split =
        pump(choices, stream, |input, is_last, output| decoder.process(input, is_last, output));
    assert_eq!(split.is_ok(), whole.is_ok());
    // Picky looks at each piece ahead of the codec, so of several faults it may name another.
    if !set.picky {
        assert_eq!(split.as_ref().err(), whole.as_ref().err());
    }
    let whole = whole?;
    assert_eq!(decoder.consumed(), whole.consumed as u64);
    assert!(split? == whole.samples, "the samples depend on the splitting");
    Ok(whole)
}

/// The stream and its samples, if the parameters are allowed.
pub fn round_trip(choices: &mut Choices, pattern: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let set = encode_parameters(choices, pattern);
    let samples = repeated(pattern, (set.columns * set.rows * set.colors) as usize);
    let stream = dct_filter::encode(&samples, &set).ok()?;
    let mut encoder = Encoder::new(&set).unwrap();
    let split = pump(choices, &samples, |input, _, output| encoder.process(input, output));
    assert!(split.unwrap() == stream, "the stream depends on the splitting");

    let mut reading = DecodeParameters::default();
    (reading.picky, reading.relax, reading.limits) = (set.picky, set.relax, small_limits());
    (reading.color_transform, reading.ycbcr) = (Some(set.is_transformed()), set.ycbcr);
    let decoded = decode(choices, &stream, &reading);
    // Markers are copied unseen, and can say anything.
    if !set.markers.is_empty() {
        return None;
    }
    let decoded = decoded.unwrap();
    assert_eq!((decoded.consumed, decoded.samples.len()), (stream.len(), samples.len()));
    Some((stream, decoded.samples))
}

pub fn run(input: &[u8]) {
    let (mut choices, data) = Choices::split(input);
    if data.starts_with(&[0xFF, 0xD8]) {
        let parameters = decode_parameters(&mut choices);
        drop(decode(&mut choices, data, &parameters));
    } else {
        round_trip(&mut choices, data);
    }
}
