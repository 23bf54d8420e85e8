//! `tintype_jfif`: the JFIF and JFXX segments of a file.

use std::ffi::{c_char, c_int};

use super::arguments::{lend, slice, store};
use super::enums::*;
use super::failure::{Failure, Result};
use super::handle::{self, Handle, Report, call};
use crate::buffer;
use crate::jpeg::jfif::{self, Form, Jfif, Thumbnail, Unit, Violation};

/// The contents of JFIF and JFXX segments: at first version 1.02, square pixels and no thumbnail.
#[derive(Default)]
pub struct tintype_jfif {
    report: Report,
    /// Without thumbnails.
    fields: Jfif<'static>,
    /// Each thumbnail, without its data, and the data.
    thumbnails: Vec<(Thumbnail<'static>, Vec<u8>)>,
    lent: Vec<u8>,
}

impl tintype_jfif {
    fn contents(&self) -> Result<Jfif<'_>> {
        let mut contents = self.fields.clone();
        for (shape, data) in &self.thumbnails {
            buffer::push(&mut contents.thumbnails, shape.with_data(data))?;
        }
        Ok(contents)
    }
}

fn keep(kept: &mut Vec<(Thumbnail<'static>, Vec<u8>)>, thumbnail: &Thumbnail) -> Result<()> {
    Ok(buffer::push(kept, (thumbnail.with_data(&[]), buffer::copy(thumbnail.data())?))?)
}

fn side(name: &'static str, value: c_int) -> Result<u8> {
    u8::try_from(value)
        .map_err(|_| Failure::Argument(name, value.into(), "it must be from 1 to 255"))
}

impl Handle for tintype_jfif {
    fn report(&mut self) -> &mut Report {
        &mut self.report
    }
}

/// A new object, or null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tintype_jfif_new() -> *mut tintype_jfif {
    handle::create()
}

/// Frees the object.
///
/// # Safety
/// `jfif` is null, or live and not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_free(jfif: *mut tintype_jfif) {
    // SAFETY: the caller's promise.
    unsafe { handle::destroy(jfif) }
}

/// Why the object's last call failed, or "".
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_message(jfif: *mut tintype_jfif) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { handle::message(jfif) }
}

/// Takes the contents from a JPEG file, leaving out damaged thumbnails. A file without a JFIF
/// segment is an error.
///
/// # Safety
/// `jfif` is live. `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_read(
    jfif: *mut tintype_jfif,
    file: *const u8,
    size: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            let missing =
                || Failure::Nonconforming(Violation::new("6.3", "there is no JFIF APP0 segment"));
            let read = Jfif::read(slice("file", file, size)?)?.ok_or_else(missing)?;
            let mut thumbnails = Vec::new();
            read.thumbnails.iter().try_for_each(|thumbnail| keep(&mut thumbnails, thumbnail))?;
            let fields = &mut jfif.fields;
            (fields.version, fields.unit, fields.density) = (read.version, read.unit, read.density);
            jfif.thumbnails = thumbnails;
            Ok(())
        })
    }
}

/// Gives the version (102 for 1.02), the units (0 for none, 1 for inches, 2 for centimetres), the
/// densities and the number of thumbnails.
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_get(
    jfif: *mut tintype_jfif,
    version: *mut c_int,
    units: *mut c_int,
    x_density: *mut c_int,
    y_density: *mut c_int,
    thumbnails: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            let Jfif { version: [major, minor], unit, density: [x, y], .. } = jfif.fields;
            store(version, 100 * c_int::from(major) + c_int::from(minor));
            store(units, unit as c_int);
            store(x_density, x.into());
            store(y_density, y.into());
            store(thumbnails, jfif.thumbnails.len());
            Ok(())
        })
    }
}

/// Sets the version (100 to 102), the units (0 to 2) and the densities (1 to 65535).
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_set(
    jfif: *mut tintype_jfif,
    version: c_int,
    units: c_int,
    x_density: c_int,
    y_density: c_int,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            let minor = (100..=102).position(|known| known == version).ok_or(Failure::Argument(
                "version",
                version.into(),
                "it must be from 100 to 102",
            ))?;
            let unit = u8::try_from(units)
                .ok()
                .and_then(Unit::from_code)
                .ok_or(Failure::Argument("units", units.into(), "it must be 0, 1 or 2"))?;
            let rule = "it must be from 1 to 65535";
            let density = |name, value: c_int| {
                u16::try_from(value).ok().filter(|&it| it > 0).ok_or(Failure::Argument(
                    name,
                    value.into(),
                    rule,
                ))
            };
            jfif.fields.density =
                [density("x_density", x_density)?, density("y_density", y_density)?];
            (jfif.fields.version, jfif.fields.unit) = ([1, minor as u8], unit);
            Ok(())
        })
    }
}

/// Gives a thumbnail, with its bytes laid out as its form says.
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_thumbnail(
    jfif: *mut tintype_jfif,
    index: usize,
    form: *mut tintype_thumbnail_form,
    width: *mut c_int,
    height: *mut c_int,
    data: *mut *const u8,
    size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            let beyond = Failure::Argument("index", index as i128, "there is no such thumbnail");
            let (shape, bytes) = jfif.thumbnails.get(index).ok_or(beyond)?;
            store(form, shape.form() as c_int);
            store(width, shape.size()[0].into());
            store(height, shape.size()[1].into());
            lend(bytes, data, size);
            Ok(())
        })
    }
}

/// Copies in a thumbnail of up to 255 x 255 pixels that fits a segment. A JPEG stream has its own
/// size, and loses its own JFIF segment. Only one may be TINTYPE_THUMBNAIL_RGB.
///
/// # Safety
/// `jfif` is live. `data` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_add_thumbnail(
    jfif: *mut tintype_jfif,
    form: tintype_thumbnail_form,
    width: c_int,
    height: c_int,
    data: *const u8,
    size: usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            let data = slice("data", data, size)?;
            let form = match form {
                TINTYPE_THUMBNAIL_RGB => Form::Rgb,
                TINTYPE_THUMBNAIL_JFXX_PALETTE => Form::ExtensionPalette,
                TINTYPE_THUMBNAIL_JFXX_RGB => Form::ExtensionRgb,
                TINTYPE_THUMBNAIL_JFXX_JPEG => {
                    return keep(&mut jfif.thumbnails, &Thumbnail::jpeg(data)?);
                }
                _ => return Err(Failure::Argument("form", form.into(), "no thumbnail has it")),
            };
            let thumbnail =
                Thumbnail::pixels(form, side("width", width)?, side("height", height)?, data)?;
            keep(&mut jfif.thumbnails, &thumbnail)
        })
    }
}

/// Drops every thumbnail.
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_clear_thumbnails(jfif: *mut tintype_jfif) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            jfif.thumbnails.clear();
            Ok(())
        })
    }
}

/// Makes the JFIF segment and then the JFXX segments, as DCTEncode's Markers takes them.
///
/// # Safety
/// `jfif` is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_segments(
    jfif: *mut tintype_jfif,
    segments: *mut *const u8,
    size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            jfif.lent = jfif.contents()?.to_segments()?;
            lend(&jfif.lent, segments, size);
            Ok(())
        })
    }
}

/// Makes a copy of a JPEG file with these segments in place of any that it had.
///
/// # Safety
/// `jfif` is live. `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_insert(
    jfif: *mut tintype_jfif,
    file: *const u8,
    size: usize,
    copy: *mut *const u8,
    copy_size: *mut usize,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            jfif.lent = jfif.contents()?.insert_into(slice("file", file, size)?)?;
            lend(&jfif.lent, copy, copy_size);
            Ok(())
        })
    }
}

/// Checks a file's marker segments against ITU-T T.871. If they break it, the status is
/// TINTYPE_ERROR_DATA, and `report` has a line for each fault that names the clause.
///
/// # Safety
/// `jfif` is live. `file` holds `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tintype_jfif_check(
    jfif: *mut tintype_jfif,
    file: *const u8,
    size: usize,
    report: *mut *const c_char,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe {
        call(jfif, |jfif| {
            store(report, c"".as_ptr());
            let violations = jfif::check(slice("file", file, size)?);
            let lines: String = violations.iter().map(|it| format!("{it}\n")).collect();
            jfif.lent = (lines + "\0").into_bytes();
            store(report, jfif.lent.as_ptr().cast());
            violations.into_iter().next().map_or(Ok(()), |first| Err(Failure::Nonconforming(first)))
        })
    }
}
