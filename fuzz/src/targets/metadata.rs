//! Any bytes can be read for their ICC profile, Exif and XMP, or be taken as those, and what is
//! written reads back the same.

use tintype::Limits;
use tintype::jpeg::Orientation;
use tintype::jpeg::metadata::{Embedded, Exif, Xmp};

use super::choices::{Choices, repeated};

fn write_and_read(embedded: &Embedded, file: &[u8]) {
    let Ok(segments) = embedded.to_segments() else { return };
    let read = Embedded::from_segments(&segments).unwrap();
    assert_eq!(read.faults, []);
    assert!(read.icc_profile == embedded.icc_profile.clone().filter(|it| !it.is_empty()));
    assert!(read.exif == embedded.exif.clone().filter(|it| !it.as_bytes().is_empty()));
    match (&embedded.xmp, &read.xmp) {
        (Some(Xmp { extended: Some(given), .. }), Some(xmp)) if !given.is_empty() => {
            assert!(xmp.extended.as_ref() == Some(given))
        }
        (Some(given), Some(xmp)) => {
            assert!(given.packet.len() > 65504 || xmp.packet == given.packet)
        }
        (given, xmp) => assert!(given.is_none() && xmp.is_none()),
    }
    if let Ok(file) = embedded.insert_into(file) {
        assert!(Embedded::read(&file, &Limits::default()).unwrap() == read);
    }
}

fn turn(embedded: &mut Embedded, orientation: Orientation) {
    let before = embedded.exif.clone();
    if embedded.set_orientation(orientation).is_err() {
        return assert!(embedded.exif == before);
    }
    assert_eq!(embedded.orientation(), orientation);
    let (Some(before), Some(after)) = (before, &embedded.exif) else { return };
    assert!(before.thumbnail().is_none_or(|it| it.len() <= before.as_bytes().len()));
    let pairs = before.as_bytes().iter().zip(after.as_bytes());
    assert!(pairs.filter(|(old, new)| old != new).count() <= 10, "more than one entry changed");
}

pub fn run(input: &[u8]) {
    let (mut choices, file) = Choices::split(input);
    let orientation = choices.pick(&Orientation::ALL);
    if let Ok(mut embedded) = Embedded::read(file, &Limits::default()) {
        write_and_read(&embedded, file);
        if let Some(Ok(alone)) = embedded.xmp.as_ref().map(Xmp::standalone) {
            assert!(alone.len() <= 2 * file.len());
        }
        _ = embedded.photoshop.as_ref().map(|resources| resources.iptc());
        turn(&mut embedded, orientation);
        write_and_read(&embedded, file);
    }

    // Lengths around those at which another segment is needed.
    let mut value = || {
        let length = choices.maybe(&[file.len(), 0, 65_400, 130_900])?;
        Some(repeated(file, length + usize::from(choices.byte())))
    };
    let mut built = Embedded::default();
    (built.icc_profile, built.exif, built.xmp) =
        (value(), value().map(Exif::new), value().map(Xmp::new));
    built.xmp.iter_mut().for_each(|xmp| xmp.extended = value());
    turn(&mut built, orientation);
    write_and_read(&built, file);
}
