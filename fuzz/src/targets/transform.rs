//! Any file can be transformed or is refused. Every way to do so gives the same bytes, and those
//! hold the coefficients that were written, whatever a caller has put among them.

use tintype::Region;
use tintype::jpeg::{Coefficients, Error, Header, Keep, Orientation, PartBlocks, TransformOptions};

use super::choices::{Choices, small_limits};

fn options(choices: &mut Choices) -> TransformOptions {
    let mut it = TransformOptions::default();
    it.turn = choices.pick(&Orientation::ALL);
    let crops;
    [
        crops,
        it.extend,
        it.gray,
        it.progressive,
        it.optimize,
        it.arithmetic,
        it.decoding.libjpeg_rules,
        _,
    ] = choices.flags();
    let [x, y, width, height] = [(); 4].map(|()| match choices.byte() {
        255 => u32::MAX,
        byte => u32::from(byte).pow(2) / 256,
    });
    it.crop = crops.then_some(Region { x, y, width, height });
    it.part_blocks = choices.pick(&[PartBlocks::Leave, PartBlocks::Trim, PartBlocks::Refuse]);
    it.keep = choices.pick(&[Keep::All, Keep::None, Keep::Comments, Keep::AllButIcc, Keep::Icc]);
    [it.restart_interval, it.restart_rows] =
        [(); 2].map(|()| choices.pick(&[0, 0, 1, 7, u16::MAX]));
    it.decoding.limits = small_limits();
    it
}

fn assert_holds(file: &[u8], picture: &Coefficients, options: &TransformOptions) {
    let read = Coefficients::read(file, &options.decoding).unwrap();
    assert!(!read.warnings.iter().any(|warning| warning.loses_pixels()));
    assert_eq!((read.width(), read.height()), (picture.width(), picture.height()));
    assert!(read.components().eq(picture.components()));
    for (component, info) in picture.components().enumerate() {
        assert!((0..info.blocks_high).all(|y| read.row(component, y) == picture.row(component, y)));
    }
}

pub fn run(input: &[u8]) {
    let (mut choices, file) = Choices::split(input);
    let mut options = options(&mut choices);
    let in_one_call = options.transform(file);
    let both = Coefficients::read(file, &options.decoding).and_then(|source| {
        Ok((source.transformed(&options)?, source.encode(&options), source.warnings))
    });
    let (mut picture, encoded, warnings) = match both {
        Ok(both) => both,
        // One call holds less in memory.
        Err(Error::MemoryLimit { .. }) => return,
        Err(error) => return assert!(in_one_call.is_err(), "only one way fails: {error}"),
    };
    let in_one_call = in_one_call.ok().map(|it| (it.file, it.warnings));
    assert!(in_one_call == encoded.clone().ok().map(|file| (file, warnings)));
    if let Ok(header) = Header::read(file) {
        assert_eq!(options.output_size(&header), Ok((picture.width(), picture.height())));
    }

    (options.turn, options.crop) = (Orientation::Upright, None);
    assert!(picture.encode(&options) == encoded);
    encoded.iter().for_each(|file| assert_holds(file, &picture, &options));

    let place = [(); 4].map(|()| usize::from(choices.byte()));
    let value = i16::from_be_bytes([choices.byte(), choices.byte()]);
    if let Some(row) = picture.row_mut(place[0] % 4, place[1] % 4).filter(|_| value != 0) {
        row[place[2] % row.len()][place[3] % 64] = value;
        picture.encode(&options).iter().for_each(|file| assert_holds(file, &picture, &options));
    }
}
