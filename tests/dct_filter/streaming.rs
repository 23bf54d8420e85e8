//! The result does not depend on how input and output are cut, and no input panics.

use proptest::prelude::*;
use proptest::sample::Index;
use tintype::dct_filter::{Decoder, Encoder, Error, Status, Upsampling};

use super::*;

/// Runs a filter on pieces of these sizes, and returns its output and the input that it took.
fn in_pieces(
    data: &[u8],
    [input_size, output_size]: [usize; 2],
    mut process: impl FnMut(&mut &[u8], bool, &mut &mut [u8]) -> Result<Status, Error>,
) -> Result<(Vec<u8>, usize), Error> {
    let (mut output, mut taken, mut buffer) = (Vec::new(), 0, vec![0; output_size]);
    loop {
        let end = data.len().min(taken + input_size);
        let (mut piece, mut room) = (&data[taken..end], &mut buffer[..]);
        let status = process(&mut piece, end == data.len(), &mut room)?;
        let made = output_size - room.len();
        taken = end - piece.len();
        output.extend(&buffer[..made]);
        match status {
            Status::Done => return Ok((output, taken)),
            Status::NeedInput => assert!(piece.is_empty() && end < data.len()),
            Status::NeedOutput => assert_eq!(made, output_size),
        }
    }
}

fn decode_in_pieces(
    stream: &[u8],
    sizes: [usize; 2],
    parameters: &DecodeParameters,
) -> Result<(Vec<u8>, usize), Error> {
    let mut decoder = Decoder::new(parameters)?;
    in_pieces(stream, sizes, |input, is_last, output| decoder.process(input, is_last, output))
}

#[test]
fn odd_streams_decode_a_byte_at_a_time() {
    for (stream, _) in decoding::odd_streams() {
        let followed = [&stream[..], b"endstream"].concat();
        let pieces = decode_in_pieces(&followed, [1, 1], &DecodeParameters::default());
        assert_eq!(pieces, Ok((decoded(&stream), stream.len())));
    }
}

#[test]
fn reading_ahead_takes_nothing_after_an_image_without_eoi() {
    for (stream, sequel) in decoding::unfinished_streams() {
        let followed = [&stream[..], &sequel].concat();
        let pieces =
            decode_in_pieces(&followed, [followed.len(), 50], &DecodeParameters::default());
        assert_eq!(pieces, Ok((decoded(&stream), stream.len())));
    }
}

prop_compose! {
    fn any_parameters()(
        (columns, rows, colors) in (1..70_u32, 1..70_u32, 1..=4_u32),
        factors in [[1..=4_u32, 1..=4, 1..=4, 1..=4], [1..=4, 1..=4, 1..=4, 1..=4]],
        (q_factor, resync) in (0.0..1.5, 0..4_u32),
        [blend, transform, progressive, optimize] in any::<[bool; 4]>(),
    ) -> EncodeParameters {
        let mut it = EncodeParameters::new(columns, rows, colors);
        [it.h_samples, it.v_samples] = factors;
        (it.q_factor, it.resync, it.blend, it.color_transform) = (q_factor * q_factor, resync, blend, Some(transform));
        (it.progressive, it.optimize, it.relax) = (progressive, optimize, true);
        it
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(5116),
        cases: programs::affordable(400),
        ..ProptestConfig::default()
    })]

    #[test]
    fn pieces_give_what_one_call_does(image in any_parameters(), sizes in [1..400_usize, 1..400]) {
        let pixels = picture(&image, 200);
        let stream = dct_filter::encode(&pixels, &image).unwrap();
        let mut encoder = Encoder::new(&image).unwrap();
        let too_many = [&pixels[..], b"more"].concat();
        let pieces = in_pieces(&too_many, sizes, |input, _, output| encoder.process(input, output));
        prop_assert_eq!(pieces, Ok((stream.clone(), pixels.len())));
        let pieces = decode_in_pieces(&stream, sizes, &DecodeParameters::default());
        prop_assert_eq!(pieces, Ok((decoded(&stream), stream.len())));
    }

    #[test]
    fn damage_gives_the_same_samples_however_it_is_cut(
        image in any_parameters(),
        edits in prop::collection::vec((any::<Index>(), prop_oneof![Just(0xFF), 0xC0..0xE0_u8, any::<u8>()]), 1..4),
        sizes in [1..50_usize, 1..400],
        [smooth, picky] in any::<[bool; 2]>(),
    ) {
        let mut stream = encoded(&image);
        edits.iter().for_each(|(place, byte)| *place.get_mut(&mut stream) = *byte);
        let mut parameters = DecodeParameters::default();
        (parameters.salvage, parameters.limits.max_pixels) = (true, 1 << 16);
        parameters.upsampling = if smooth { Upsampling::Smooth } else { Upsampling::Adobe };
        let whole = dct_filter::decode(&stream, &parameters).map(|image| image.samples);
        let pieces = decode_in_pieces(&stream, sizes, &parameters).map(|(samples, _)| samples);
        prop_assert_eq!(&pieces, &whole);

        parameters.picky = picky;
        if let Ok(accepted) = dct_filter::decode(&stream, &parameters) {
            prop_assert_eq!(Ok(accepted.samples), whole);
        }
    }
}
