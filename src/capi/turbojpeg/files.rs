//! Loading and saving pixels as BMP, PNG and Netpbm files.

use std::ffi::{CStr, c_char, c_int, c_short, c_uchar, c_ushort};
use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::ptr::null_mut;

use super::destination::hand_over;
use super::enums::*;
use super::failure::*;
use super::instance::{Instance, call, enter};
use super::memory::{self, Buffer};
use super::parameters::copy;
use super::rasters::{self, Rows};
use super::settings::pixel_format;
use super::types::tjhandle;
use crate::capi::system::{error_number, path};
use crate::files::{self, Format, Raster};
use crate::jpeg::{Error, PixelFormat};

const CENTIMETERS: c_int = 2;

fn system(what: &'static str) -> impl Fn(io::Error) -> Failure {
    move |cause| Failure::System(what, error_number(&cause))
}

impl From<files::Error> for Failure {
    fn from(error: files::Error) -> Self {
        use files::Error::*;
        Self::Bare(match error {
            UnknownFormat => return Self::Said("Unsupported file type"),
            OutOfMemory(_) => return NO_MEMORY,
            Missing(_) | Truncated { .. } => "Premature end of input file",
            Number { word, .. } if word.parse::<u64>().is_err() => "Nonnumeric data in PPM file",
            Number { word, .. } if word != "0" => "Numeric value out of range in PPM file",
            Number { .. } | PamKeyword(_) | PamHeader => "Not a PPM/PGM file",
            BmpHeader(_) => "Invalid BMP file: bad header length",
            BmpSize(..) => "Empty BMP image",
            BmpPlanes(_) => "Invalid BMP file: biPlanes not equal to 1",
            BmpDepth(_) => "Only 8-, 24-, and 32-bit BMP files are supported",
            BmpCompression(_) => "Sorry, compressed BMPs not yet supported",
            BmpPalette(_) => "Unsupported BMP colormap format",
            BmpIndex(_) => "Numeric value out of range in BMP file",
            Png(_) => "Invalid or unsupported PNG file",
            Shape { .. } => "Bogus input colorspace",
            PixelLimit { limit, .. } => return Self::Pixels(limit),
            MemoryLimit { .. } => "Memory limit exceeded",
            Io(_) => "Output file write error --- out of disk space?",
        })
    }
}

/// The client's variables for a loaded picture's width, height and pixel format.
type Description<'a> = [Option<&'a mut c_int>; 3];

impl Instance {
    fn load(
        &mut self,
        family: u8,
        name: Option<&CStr>,
        align: c_int,
        description: Description,
    ) -> Result<*mut u8> {
        let (Some(name), [Some(width), Some(height), Some(code)], 1..) = (name, description, align)
        else {
            return Err(INVALID);
        };
        let wanted = (*code != TJPF_UNKNOWN).then(|| pixel_format(*code)).transpose()?;
        if align.count_ones() != 1 {
            return Err(Failure::Said("Alignment must be a power of 2"));
        }
        let input = path(name).and_then(File::open).map_err(system("Cannot open input file"));
        let (mut input, mut file) = (input?, Vec::new());
        // The first bytes decide whether a file, which may be endless, is worth reading.
        let unreadable = system("Could not read input file");
        (&mut input).take(4).read_to_end(&mut file).map_err(&unreadable)?;
        let kind = match (Format::of(&file), file.first()) {
            (Some(kind), _) => kind,
            (None, Some(b'B')) if file.len() == 1 => {
                return Err(files::Error::Missing("the header").into());
            }
            (None, Some(b'B')) => {
                return Err(Failure::Bare("Not a BMP file - does not start with BM"));
            }
            (None, Some(b'P')) => return Err(Failure::Bare("Not a PPM/PGM file")),
            (None, Some(_)) => return Err(files::Error::UnknownFormat.into()),
            (None, None) => return Err(Failure::System("Could not read input file", 0)),
        };
        input.read_to_end(&mut file).map_err(unreadable)?;
        if kind == Format::Bmp && family != 8 {
            return Err(Error::Precision(family).into());
        }
        let mut limits = self.settings.limits();
        limits.max_memory = u64::MAX;
        let raster = Raster::read(&file, &limits)?;
        let own = match (raster.channels, kind) {
            (1, _) => TJPF_GRAY,
            (3, Format::Bmp) => TJPF_BGR,
            (3, _) => TJPF_RGB,
            (_, Format::Bmp) => TJPF_BGRA,
            _ => TJPF_RGBA,
        };
        let format = wanted.map_or_else(|| pixel_format(own), Ok)?;
        if format == PixelFormat::Gray && raster.channels > 2 {
            return Err(Failure::Bare("Bogus input colorspace"));
        }
        let precision =
            if kind == Format::Bmp { 8 } else { self.settings.precision_within(family) };
        let rows = Rows { format, precision, bottom_up: self.settings.is_on(TJPARAM_BOTTOMUP) };
        let size = c_int::try_from(raster.width)
            .and_then(|across| Ok((across, raster.height.try_into()?)));
        (*width, *height) = size.or(Err(TOO_LARGE))?;
        *code = if wanted.is_some() { *code } else { own };
        self.take_metadata(&raster, kind)?;
        hand_over(&rasters::to_bytes(&raster, rows, align as usize)?, 0)
    }

    fn take_metadata(&mut self, raster: &Raster, kind: Format) -> Result {
        if let Some([across, down]) = raster.pixels_per_meter.filter(|_| kind == Format::Bmp) {
            self.settings[TJPARAM_XDENSITY] = ((across / 100) as u16).into();
            self.settings[TJPARAM_YDENSITY] = ((down / 100) as u16).into();
            self.settings[TJPARAM_DENSITYUNITS] = CENTIMETERS;
        }
        if let Some(profile) =
            raster.icc_profile.as_ref().filter(|_| self.settings.keeps_profiles())
        {
            self.set_profile(profile)?;
            self.found_profile = copy(profile)?;
        }
        Ok(())
    }

    fn save(
        &mut self,
        family: u8,
        name: Option<&CStr>,
        source: Result<Buffer>,
        size: Result<(u32, u32)>,
    ) -> Result {
        let (settings, name, source, size) = (&self.settings, name.ok_or(INVALID)?, source?, size?);
        let ending =
            name.to_bytes().last_chunk::<4>().map(|end| end.map(|byte| byte.to_ascii_lowercase()));
        let (kind, precision) = match ending.as_ref() {
            Some(b".bmp") if family != 8 => return Err(Error::Precision(family).into()),
            Some(b".bmp") => (Format::Bmp, 8),
            Some(b".png") => (Format::Png, settings.precision_within(family)),
            _ => (Format::Pnm, settings.precision_within(family)),
        };
        let area = source.sized(size, false)?;
        let rows =
            Rows { format: source.format, precision, bottom_up: settings.is_on(TJPARAM_BOTTOMUP) };
        let mut raster = rasters::from_bytes(area.rows(), size, rows)?;
        if settings[TJPARAM_DENSITYUNITS] == CENTIMETERS {
            let density = [TJPARAM_XDENSITY, TJPARAM_YDENSITY].map(|side| settings[side] as u32);
            raster.pixels_per_meter = Some(density.map(|side| 100 * side));
        }
        let profile = self.current_profile();
        if kind == Format::Png && settings.keeps_profiles() && !profile.is_empty() {
            raster.icc_profile = Some(copy(profile)?);
        }
        let file = path(name).and_then(File::create).map_err(system("Cannot open output file"))?;
        Ok(raster.write(kind, BufWriter::new(file))?)
    }
}

/// # Safety
/// `name` is null, or a string that lasts for the call.
unsafe fn string<'a>(name: *const c_char) -> Option<&'a CStr> {
    // SAFETY: it is not null, so it ends in a zero.
    (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) })
}

/// # Safety
/// As for `tj3LoadImage8`.
unsafe fn load<S>(
    (handle, function, family): (tjhandle, &'static str, u8),
    name: *const c_char,
    align: c_int,
    description: [*mut c_int; 3],
) -> *mut S {
    // SAFETY: the name is a string, and each of the others is null or points at an `int` of its own.
    let (name, description) = unsafe { (string(name), description.map(|place| place.as_mut())) };
    // SAFETY: the handle is live, and the work is the library's own.
    let pixels = unsafe { enter(handle, function, |tj| tj.load(family, name, align, description)) };
    pixels.map_or(null_mut(), <*mut u8>::cast)
}

/// # Safety
/// As for `tj3SaveImage8`.
unsafe fn save<S>(
    (handle, function, family): (tjhandle, &'static str, u8),
    name: *const c_char,
    (pixels, pitch, format): (*const S, c_int, c_int),
    (width, height): (c_int, c_int),
) -> c_int {
    // SAFETY: the name is a string, and the pixels are valid for this size and only read.
    let (name, source) = unsafe { (string(name), Buffer::new(pixels, pitch, format)) };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe {
        call(handle, function, |tj| tj.save(family, name, source, memory::size(width, height)))
    }
}

/// Loads a BMP, PNG or Netpbm file into a new buffer, for `tj3Free`, or returns NULL. Each row is
/// padded to a multiple of `align` samples, which is a power of two. Samples are scaled to
/// `TJPARAM_PRECISION` if that is from 2 to 8, and otherwise to 8 bits.
///
/// `*pixelFormat` is the format wanted, or `TJPF_UNKNOWN` to be told the file's own. Only a grey
/// file loads as grey. CMYK is made by a simple formula, which suits only tests.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3LoadImage8(
    handle: tjhandle,
    filename: *const c_char,
    width: *mut c_int,
    align: c_int,
    height: *mut c_int,
    pixelFormat: *mut c_int,
) -> *mut c_uchar {
    // SAFETY: the conditions are the same.
    unsafe { load((handle, "tj3LoadImage8", 8), filename, align, [width, height, pixelFormat]) }
}

/// `tj3LoadImage8` for 9 to 12 bits, which BMP does not have.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3LoadImage12(
    handle: tjhandle,
    filename: *const c_char,
    width: *mut c_int,
    align: c_int,
    height: *mut c_int,
    pixelFormat: *mut c_int,
) -> *mut c_short {
    // SAFETY: the conditions are the same.
    unsafe { load((handle, "tj3LoadImage12", 12), filename, align, [width, height, pixelFormat]) }
}

/// `tj3LoadImage8` for 13 to 16 bits, which BMP does not have.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3LoadImage16(
    handle: tjhandle,
    filename: *const c_char,
    width: *mut c_int,
    align: c_int,
    height: *mut c_int,
    pixelFormat: *mut c_int,
) -> *mut c_ushort {
    // SAFETY: the conditions are the same.
    unsafe { load((handle, "tj3LoadImage16", 16), filename, align, [width, height, pixelFormat]) }
}

/// Saves pixels as BMP or PNG if the name ends in `.bmp` or `.png`, and otherwise as PGM or PPM.
/// They have `TJPARAM_PRECISION` if that is from 2 to 8, and otherwise 8 bits.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SaveImage8(
    handle: tjhandle,
    filename: *const c_char,
    buffer: *const c_uchar,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
) -> c_int {
    let pixels = (buffer, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { save((handle, "tj3SaveImage8", 8), filename, pixels, (width, height)) }
}

/// `tj3SaveImage8` for 9 to 12 bits, which BMP does not have.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SaveImage12(
    handle: tjhandle,
    filename: *const c_char,
    buffer: *const c_short,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
) -> c_int {
    let pixels = (buffer, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { save((handle, "tj3SaveImage12", 12), filename, pixels, (width, height)) }
}

/// `tj3SaveImage8` for 13 to 16 bits, which BMP does not have.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3SaveImage16(
    handle: tjhandle,
    filename: *const c_char,
    buffer: *const c_ushort,
    width: c_int,
    pitch: c_int,
    height: c_int,
    pixelFormat: c_int,
) -> c_int {
    let pixels = (buffer, pitch, pixelFormat);
    // SAFETY: the conditions are the same.
    unsafe { save((handle, "tj3SaveImage16", 16), filename, pixels, (width, height)) }
}
