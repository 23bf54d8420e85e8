use tintype::Limits;
use tintype::colorimetry::{self, Calibration, Positioning, YCbCr};
use tintype::dct_filter::{
    self, DecodeParameters, Decoded, Decoder, EncodeParameters, Encoder, Error, Info, Status,
    Upsampling,
};

use super::{is_near, ramp, shared};

#[test]
fn the_filters() -> Result<(), Error> {
    let mut given = EncodeParameters::new(1, 1, 3);
    given.apply_preset(1)?;
    (given.columns, given.rows, given.colors, given.resync) = (16_u32, 16_u32, 3_u32, 1_u32);
    (given.h_samples, given.v_samples) = ([1_u32; 4], [1_u32; 4]);
    (given.quant_tables, given.q_factor) = (vec![[1_f64; 64]; 3], 1.0);
    (given.huff_tables, given.markers) = (Vec::<Vec<u8>>::new(), Vec::<u8>::new());
    (given.color_transform, given.ycbcr, given.limits) = (Some(true), None, Limits::default());
    [given.blend, given.no_marker, given.picky, given.relax, given.progressive, given.optimize] =
        [false; 6];
    let stream = dct_filter::encode(&ramp(), &shared(&given))?;

    let mut wanted = DecodeParameters::default();
    assert_eq!(wanted.upsampling, Upsampling::Adobe);
    (wanted.color_transform, wanted.rows, wanted.upsampling) =
        (None::<bool>, None::<u32>, Upsampling::Smooth);
    (wanted.picky, wanted.relax, wanted.salvage) = (false, false, false);
    (wanted.ycbcr, wanted.limits) = (None::<YCbCr>, Limits::default());
    let Decoded { info, samples, consumed, damage, .. } = dct_filter::decode(&stream, &wanted)?;
    assert!(is_near(&samples, &ramp()) && consumed == stream.len() && damage.is_none());
    let Info { columns, rows, colors, color_transform, .. } = info;
    assert_eq!((columns, rows, colors, color_transform), (16, 16, 3, given.is_transformed()));

    let mut room = [0; 2000];
    match Encoder::new(&given)?.process(&mut &ramp()[..], &mut &mut room[..])? {
        Status::Done => assert!(room.starts_with(&stream)),
        Status::NeedInput | Status::NeedOutput => panic!("there is enough of both"),
    }
    let mut decoder = Decoder::new(&wanted)?;
    assert_eq!(decoder.process(&mut &stream[..], true, &mut &mut room[..])?, Status::Done);
    assert_eq!(
        (decoder.info(), decoder.consumed(), decoder.damage()),
        (Some(info), consumed as u64, None)
    );

    given.q_factor = -1.0;
    assert!(matches!(Encoder::new(&given), Err(Error::Parameter { key: "QFactor", .. })));
    Ok(())
}

#[test]
fn colorimetry() -> Result<(), colorimetry::Error> {
    assert_eq!(
        YCbCr::new(YCbCr::BT601, YCbCr::FULL_RANGE, Positioning::Centered)?,
        YCbCr::default()
    );
    let (video, mut pixel) =
        (YCbCr::new(YCbCr::BT709, YCbCr::VIDEO_RANGE, Positioning::Cosited)?, [255; 3]);
    video.encode_pixels(&mut pixel);
    assert_eq!(pixel, [235, 128, 128]);
    video.decode_pixels(&mut pixel);
    assert_eq!(video.decode_planes([&[235], &[128], &[128]], 1, [1, 1])?, pixel);

    let mut calibration = Calibration::new([0.3127, 0.329], [0.64, 0.33, 0.3, 0.6, 0.15, 0.06], 8)?;
    calibration.set_transfer_function(&Vec::from_iter(
        (0..=calibration.max_code()).map(|code| code * 257),
    ))?;
    calibration.set_transfer_range([0, 255, 0, 255, 0, 255])?;
    calibration.set_reference_black_white([0.0, 255.0, 0.0, 255.0, 0.0, 255.0])?;
    assert!((calibration.to_xyz([255.0; 3])[1] - 1.0).abs() < 1e-3);
    assert_eq!(calibration.to_srgb([0.0; 3]), [0.0; 3]);
    assert_eq!(&calibration.icc_profile()?[16..20], b"RGB ");
    assert_eq!(&calibration.gray_icc_profile()?[16..20], b"GRAY");
    assert!(matches!(
        Calibration::new([0.0; 2], [0.0; 6], 8),
        Err(colorimetry::Error::Field { .. })
    ));
    Ok(())
}
