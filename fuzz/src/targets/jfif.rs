//! Any bytes can be read and checked as JFIF, and what is read or built is written so that it
//! reads back the same.

use tintype::jpeg::jfif::{self, Form, Jfif, Thumbnail, Unit};

use super::choices::{Choices, repeated};

/// The pictures, in the order in which a file has them.
fn pictures(jfif: &Jfif) -> Vec<(Form, [u16; 2], Option<Vec<u8>>)> {
    let describe = |it: &Thumbnail| (it.form(), it.size(), it.to_rgb().unwrap());
    let mut pictures: Vec<_> = jfif.thumbnails.iter().map(describe).collect();
    pictures.sort_by_key(|picture| picture.0 != Form::Rgb);
    for (_, [width, height], rgb) in &pictures {
        let bytes = 3 * usize::from(*width) * usize::from(*height);
        assert!(rgb.as_ref().is_none_or(|rgb| rgb.len() == bytes));
    }
    pictures
}

fn write_and_read(jfif: &Jfif, jpeg: &[u8]) {
    let expected = pictures(jfif);
    let Ok(file) = jfif.insert_into(jpeg) else { return };
    let read = Jfif::read(&file).unwrap().unwrap();
    assert_eq!((read.unit, read.density), (jfif.unit, jfif.density));
    assert!(pictures(&read) == expected, "the thumbnails have changed");
}

pub fn run(input: &[u8]) {
    let (mut choices, file) = Choices::split(input);
    assert!(jfif::check(file).iter().all(|violation| !violation.fault.is_empty()));
    for segment in jfif::segments(file) {
        assert!(segment.offset + segment.payload.len() <= file.len());
        assert!(segment.quant_tables().count() * 65 <= segment.payload.len());
        assert!(segment.huffman_tables().count() * 17 <= segment.payload.len());
    }
    if let Ok(Some(jfif)) = Jfif::read(file) {
        write_and_read(&jfif, file);
    }

    let form = choices.pick(&[Form::Rgb, Form::ExtensionPalette, Form::ExtensionRgb]);
    let [width, height] = [choices.byte(), choices.byte()];
    let count = usize::from(width) * usize::from(height);
    let data = repeated(file, if form == Form::ExtensionPalette { 768 + count } else { 3 * count });
    let mut jfif = Jfif::default();
    jfif.unit = choices.pick(&[Unit::None, Unit::Inch, Unit::Centimeter]);
    jfif.density = [0; 2].map(|_| u16::from(!choices.byte()) * 257);
    jfif.thumbnails.extend(Thumbnail::jpeg(file));
    jfif.thumbnails.extend(Thumbnail::pixels(form, width, height, &data));
    write_and_read(&jfif, file);
}
