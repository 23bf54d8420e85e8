//! `tintype_jfif`: the JFIF and JFXX segments of a file.

use std::ffi::{c_char, c_int};
use std::fmt;

use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::Handle;
use super::kept::Kept;
use super::pointers::{Out, lend, slice};
use crate::buffer;
use crate::jpeg::jfif::{self, Form, Jfif, Thumbnail, Unit, Violation};

/// Reads, writes and checks the JFIF header that starts most JPEG files: its version, the pixels in
/// an inch or a centimetre (the "density"), and thumbnails. Further thumbnails go in extension
/// segments, called JFXX. A new object has version 1.02, square pixels and no thumbnail.
#[derive(Default)]
pub struct tintype_jfif {
    contents: Contents,
    segments: Kept,
    /// The latest result of `tintype_jfif_insert`.
    copy: Vec<u8>,
    /// What `tintype_jfif_check` has handed out since the contents last changed.
    reports: Vec<String>,
}

/// A [`Jfif`] that owns its thumbnails.
#[derive(Default)]
struct Contents {
    /// Without thumbnails.
    fields: Jfif<'static>,
    /// Each thumbnail, without its data, and the data.
    thumbnails: Vec<(Thumbnail<'static>, Vec<u8>)>,
}

impl Contents {
    fn borrowed(&self) -> Result<Jfif<'_>> {
        let mut contents = self.fields.clone();
        for (shape, data) in &self.thumbnails {
            buffer::push(&mut contents.thumbnails, shape.with_data(data))?;
        }
        Ok(contents)
    }

    fn add(&mut self, thumbnail: &Thumbnail) -> Result<()> {
        let owned = (thumbnail.with_data(&[]), buffer::copy(thumbnail.data())?);
        Ok(buffer::push(&mut self.thumbnails, owned)?)
    }
}

/// Changes the contents. If that succeeds, what was made from the old ones is freed.
fn change(
    jfif: Handle<tintype_jfif>,
    work: impl FnOnce(&mut Contents) -> Result<()>,
) -> tintype_status {
    jfif.call(|jfif| {
        work(&mut jfif.contents)?;
        (jfif.segments, jfif.reports) = Default::default();
        Ok(())
    })
}

/// A line for each violation, and C's terminator.
struct Lines<'a>(&'a [Violation]);

impl fmt::Display for Lines<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|violation| writeln!(out, "{violation}"))?;
        out.write_str("\0")
    }
}

fn side(name: &'static str, value: c_int) -> Result<u8> {
    u8::try_from(value)
        .map_err(|_| Failure::Argument(name, value.into(), "it must be from 1 to 255"))
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_new() -> Handle<tintype_jfif> {
    Handle::create()
}

/// Frees the object.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_free(jfif: Handle<tintype_jfif>) {
    jfif.free()
}

/// Why the object's last call failed, or "".
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_message(jfif: Handle<tintype_jfif>) -> *const c_char {
    jfif.message()
}

/// Fills the object from a JPEG file's header. Damaged thumbnails are left out. A file without a
/// JFIF segment is an error.
///
/// # Safety
/// `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_read(
    jfif: Handle<tintype_jfif>,
    file: *const u8,
    size: usize,
) -> tintype_status {
    change(jfif, |contents| {
        // SAFETY: the file may be one of the old thumbnails, which are freed only after it is read.
        let file = unsafe { slice("file", file, size) }?;
        let read = Jfif::read(file)?.ok_or(Failure::NoJfif)?;
        let mut new = Contents::default();
        read.thumbnails.iter().try_for_each(|thumbnail| new.add(thumbnail))?;
        (new.fields.version, new.fields.unit, new.fields.density) =
            (read.version, read.unit, read.density);
        *contents = new;
        Ok(())
    })
}

/// Gives the version (102 for 1.02), the units (0 for none, 1 for inches, 2 for centimetres), the
/// densities and the number of thumbnails.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_get(
    jfif: Handle<tintype_jfif>,
    version: Out<c_int>,
    units: Out<c_int>,
    x_density: Out<c_int>,
    y_density: Out<c_int>,
    thumbnails: Out<usize>,
) -> tintype_status {
    jfif.call(|jfif| {
        let Jfif { version: [major, minor], unit, density: [x, y], .. } = jfif.contents.fields;
        version.store(100 * c_int::from(major) + c_int::from(minor));
        units.store(unit as c_int);
        x_density.store(x.into());
        y_density.store(y.into());
        thumbnails.store(jfif.contents.thumbnails.len());
        Ok(())
    })
}

/// Sets the version (100 to 102), the units (0 to 2) and the densities (1 to 65535).
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_set(
    jfif: Handle<tintype_jfif>,
    version: c_int,
    units: c_int,
    x_density: c_int,
    y_density: c_int,
) -> tintype_status {
    change(jfif, |contents| {
        let minor = (100..=102).position(|known| known == version).ok_or(Failure::Argument(
            "version",
            version.into(),
            "it must be from 100 to 102",
        ))?;
        let unit = u8::try_from(units).ok().and_then(Unit::from_code).ok_or(Failure::Argument(
            "units",
            units.into(),
            "it must be 0, 1 or 2",
        ))?;
        let rule = "it must be from 1 to 65535";
        let density = |name, value: c_int| {
            u16::try_from(value).ok().filter(|&it| it > 0).ok_or(Failure::Argument(
                name,
                value.into(),
                rule,
            ))
        };
        contents.fields.density =
            [density("x_density", x_density)?, density("y_density", y_density)?];
        (contents.fields.version, contents.fields.unit) = ([1, minor as u8], unit);
        Ok(())
    })
}

/// Gives a thumbnail, with its bytes laid out as its form says.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_thumbnail(
    jfif: Handle<tintype_jfif>,
    index: usize,
    form: Out<tintype_thumbnail_form>,
    width: Out<c_int>,
    height: Out<c_int>,
    data: Out<*const u8>,
    size: Out<usize>,
) -> tintype_status {
    jfif.call(|jfif| {
        let beyond = Failure::Argument("index", index as i128, "there is no such thumbnail");
        let (shape, bytes) = jfif.contents.thumbnails.get(index).ok_or(beyond)?;
        form.store(shape.form() as c_int);
        width.store(shape.size()[0].into());
        height.store(shape.size()[1].into());
        lend(bytes, data, size);
        Ok(())
    })
}

/// Copies in a thumbnail of up to 255 x 255 pixels that fits a segment. A JPEG stream has its own
/// size, must be grey or YCbCr, and loses its own JFIF segment. Only one thumbnail may be
/// TINTYPE_THUMBNAIL_RGB.
///
/// # Safety
/// `data` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_add_thumbnail(
    jfif: Handle<tintype_jfif>,
    form: tintype_thumbnail_form,
    width: c_int,
    height: c_int,
    data: *const u8,
    size: usize,
) -> tintype_status {
    change(jfif, |contents| {
        // SAFETY: the data is copied before anything is freed, and no thumbnail's bytes move.
        let data = unsafe { slice("data", data, size) }?;
        let form = match form {
            TINTYPE_THUMBNAIL_RGB => Form::Rgb,
            TINTYPE_THUMBNAIL_JFXX_PALETTE => Form::ExtensionPalette,
            TINTYPE_THUMBNAIL_JFXX_RGB => Form::ExtensionRgb,
            TINTYPE_THUMBNAIL_JFXX_JPEG => {
                let thumbnail = Thumbnail::jpeg(data)?;
                thumbnail.check_stream()?;
                return contents.add(&thumbnail);
            }
            _ => return Err(Failure::Argument("form", form.into(), "no thumbnail has it")),
        };
        let thumbnail =
            Thumbnail::pixels(form, side("width", width)?, side("height", height)?, data)?;
        contents.add(&thumbnail)
    })
}

/// Drops every thumbnail.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_clear_thumbnails(jfif: Handle<tintype_jfif>) -> tintype_status {
    change(jfif, |contents| {
        contents.thumbnails.clear();
        Ok(())
    })
}

/// Makes the JFIF segment and then the JFXX segments, as DCTEncode's Markers takes them.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_segments(
    jfif: Handle<tintype_jfif>,
    segments: Out<*const u8>,
    size: Out<usize>,
) -> tintype_status {
    jfif.call(|jfif| {
        let make = || Ok(jfif.contents.borrowed()?.to_segments()?);
        lend(jfif.segments.get_or_make(make)?, segments, size);
        Ok(())
    })
}

/// Makes a copy of a JPEG file, with this object's header in place of any that it had. The object
/// owns the copy, and frees it at its next insertion. JFIF is for grey and YCbCr images, so others
/// such as RGB or CMYK are refused.
///
/// # Safety
/// `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_insert(
    jfif: Handle<tintype_jfif>,
    file: *const u8,
    size: usize,
    copy: Out<*const u8>,
    copy_size: Out<usize>,
) -> tintype_status {
    jfif.call(|jfif| {
        // SAFETY: the file may be the last copy, which is freed only after it has been read.
        let file = unsafe { slice("file", file, size) }?;
        jfif.copy = jfif.contents.borrowed()?.insert_into(file)?;
        lend(&jfif.copy, copy, copy_size);
        Ok(())
    })
}

/// Checks that a file's headers conform to JFIF's standard, ITU-T T.871. If they do not, the status
/// is TINTYPE_ERROR_DATA, and `report` has a line for each fault, which names the clause. Every
/// report lasts until a call changes the object.
///
/// # Safety
/// `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_check(
    jfif: Handle<tintype_jfif>,
    file: *const u8,
    size: usize,
    report: Out<*const c_char>,
) -> tintype_status {
    jfif.call(|jfif| {
        report.store(c"".as_ptr());
        // SAFETY: checking frees nothing that was handed out.
        let violations = jfif::try_check(unsafe { slice("file", file, size) }?)?;
        if report.is_wanted() && !violations.is_empty() {
            let lines = buffer::text(Lines(&violations))?;
            if jfif.reports.last() != Some(&lines) {
                buffer::push(&mut jfif.reports, lines)?;
            }
            jfif.reports.last().inspect(|lines| report.store(lines.as_ptr().cast()));
        }
        violations.into_iter().next().map_or(Ok(()), |first| Err(Failure::Nonconforming(first)))
    })
}
