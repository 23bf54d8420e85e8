//! From a file to its header, its pixels or its planes.

use std::ffi::{c_int, c_short, c_uchar, c_ushort};

use super::enums::*;
use super::failure::*;
use super::instance::{Instance, MOST_PIXELS_KEPT, Report, call};
use super::memory::{self, Buffer, Yuv};
use super::parameters::OUTSIDE_PICTURE;
use super::settings::{Settings, family_of};
use super::types::{tjhandle, tjregion};
use crate::jpeg::metadata::{Embedded, Fault};
use crate::jpeg::{ColorSpace, Error, Header, OpenFile, Process, Region};

/// The marker of the segments that hold an ICC profile.
const APP2: u8 = 0xE2;

/// How the scale is chosen.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    AsSet,
    /// As before version 3: the largest that fits this width and height. 0 is the picture's own.
    ToFit(u32, u32),
}

impl Scale {
    fn choose(self, settings: &mut Settings, header: &Header) -> Result {
        let Self::ToFit(width, height) = self else { return Ok(()) };
        let most = |given, own| if given == 0 { own } else { given };
        let fits = |&eighths: &u8| {
            let (across, down) = header.scaled_size(eighths);
            across <= most(width, header.width) && down <= most(height, header.height)
        };
        let refusal = Failure::Said("Could not scale down to desired image dimensions");
        settings.eighths = (1..=16).rev().find(fits).ok_or(refusal)?;
        Ok(())
    }
}

/// The handle's region, which may have been set for another file or scale.
fn region_of(region: tjregion, header: &Header, eighths: u8) -> Result<Region> {
    let [x, y, width, height] = [region.x, region.y, region.w, region.h].map(|side| side as u32);
    let (size, sampling) = (header.scaled_size(eighths), header.sampling());
    if header.process == Process::Lossless {
        return Err(Failure::Bare("Requested features are incompatible"));
    }
    if x + width > size.0 {
        return Err(Failure::Bare("Image too wide for this implementation"));
    }
    let widest = sampling.iter().map(|factors| factors[0]).max().filter(|_| sampling.len() > 1);
    let excess = region.x % c_int::from(widest.unwrap_or(1) * eighths);
    if excess != 0 {
        let text = "Unexplained mismatch between specified ({}) and\n\
                    actual ({}) cropping region left boundary";
        return Err(Failure::Counted(text, [region.x, region.x - excess]));
    }
    if y + height > size.1 { Err(OUTSIDE_PICTURE) } else { Ok(Region { x, y, width, height }) }
}

impl Instance {
    /// Opens `file` for `work`, and reports the first warning. Where one function of libjpeg-turbo's
    /// reads the header for another, that `forgives` the header's warnings.
    fn decode(
        &mut self,
        file: &[u8],
        scale: Scale,
        forgives: bool,
        work: impl FnOnce(OpenFile, &mut Settings, &mut Report) -> Result,
    ) -> Result {
        let Self { decoder, settings, report, .. } = self;
        decoder.options = settings.decode_options();
        let mut open = match decoder.open(file) {
            Ok(open) => open,
            Err(error) => {
                report.warning = decoder.warnings().first().copied();
                return Err(error.into());
            }
        };
        let forgiven = if forgives { open.warnings().len() } else { 0 };
        let header = open.header();
        let is_large = u64::from(header.width) * u64::from(header.height) > MOST_PIXELS_KEPT;
        scale.choose(settings, header)?;
        settings.describe(header);
        open.eighths = settings.eighths;
        let outcome = work(open, settings, report);
        let warnings = decoder.warnings();
        report.warning = warnings.first().copied().filter(|_| warnings.len() > forgiven);
        if is_large {
            decoder.free_buffers();
        }
        outcome
    }

    pub(super) fn decompress(
        &mut self,
        family: u8,
        file: Result<&[u8]>,
        target: Result<Buffer>,
        scale: Scale,
    ) -> Result {
        self.settings.expect(TJINIT_DECOMPRESS)?;
        let is_legacy = matches!(scale, Scale::ToFit(..));
        if !is_legacy {
            target?;
        }
        self.decode(file?, scale, is_legacy, |mut open, settings, report| {
            if is_legacy {
                (settings.region, report.function) = (None, "tj3Decompress8");
            }
            let (header, target) = (*open.header(), target?);
            settings.check_pixels(&header)?;
            let widens = family == 12 && header.process != Process::Lossless;
            if family_of(header.precision) != family && !widens {
                return Err(Error::Precision(header.precision).into());
            }
            let region = settings.region.filter(|_| family != 16);
            open.region = region.map(|it| region_of(it, &header, open.eighths)).transpose()?;
            let whole = header.scaled_size(open.eighths);
            let size = open.region.map_or(whole, |region| (region.width, region.height));
            let mut area = target.sized(size, settings.is_on(TJPARAM_BOTTOMUP))?;
            open.decode_into(&mut area.pixels_mut())?;
            Ok(())
        })
    }

    pub(super) fn decompress_planes(
        &mut self,
        file: Result<&[u8]>,
        target: Result<Yuv>,
        scale: Scale,
    ) -> Result {
        let forgives = matches!(scale, Scale::ToFit(..)) || target.is_ok_and(Yuv::is_packed);
        self.settings.expect(TJINIT_DECOMPRESS)?;
        let (file, target) = (file?, target?);
        self.decode(file, scale, forgives, |open, settings, report| {
            let header = *open.header();
            if target.is_packed() {
                report.function = "tj3DecompressToYUV8";
                settings.subsampling().or(Err(UNKNOWN_SUBSAMPLING))?;
            }
            report.function = "tj3DecompressToYUVPlanes8";
            settings.check_pixels(&header)?;
            let subsampling = settings.subsampling().or(Err(UNKNOWN_SUBSAMPLING))?;
            let areas = target.sized(header.scaled_size(open.eighths), subsampling)?;
            if header.components > 3 {
                return Err(Failure::Said("JPEG image must have 3 or fewer components"));
            }
            if header.precision != 8 {
                return Err(Error::Precision(header.precision).into());
            }
            areas.fill(|planes| open.decode_planes(planes))
        })
    }

    /// The header alone, with its warning reported.
    pub(super) fn header(&mut self, file: &[u8], keep_metadata: bool) -> Result<Header, Error> {
        self.decoder.options = self.settings.decode_options();
        self.decoder.options.keep_metadata = keep_metadata;
        let header = self.decoder.read_header(file);
        self.report.warning = self.decoder.warnings().first().copied();
        header
    }

    pub(super) fn read_header(&mut self, file: Result<&[u8]>) -> Result {
        self.settings.expect(TJINIT_DECOMPRESS)?;
        let header = match self.header(file?, self.settings.keeps_profiles()) {
            // The tables stay, for the files that follow.
            Err(Error::NoImage) => {
                if self.report.warning.take().is_some() {
                    self.report.code = TJERR_WARNING;
                }
                return Ok(());
            }
            header => header?,
        };
        let Self { decoder, settings, report, .. } = self;
        settings.describe(&header);
        self.found_profile = Vec::new();
        if header.color_space == ColorSpace::Unknown {
            return Err(Failure::Said("Could not determine colorspace of JPEG image"));
        }
        if !decoder.metadata().iter().any(|segment| segment.marker == APP2) {
            return Ok(());
        }
        let embedded = Embedded::from_segments(decoder.metadata())?;
        let is_icc =
            |fault| matches!(fault, Fault::IccNumbering | Fault::IccIncomplete | Fault::SecondIcc);
        if !embedded.faults.into_iter().any(is_icc) {
            self.found_profile = embedded.icc_profile.unwrap_or_default();
        } else if report.warning.is_none() {
            report.code = TJERR_WARNING;
            return Err(Failure::Bare("Corrupt JPEG data: bad ICC marker"));
        }
        Ok(())
    }
}

/// Reads a file's header into the handle's parameters, and with a `TJPARAM_SAVEMARKERS` of 2 or 4
/// its ICC profile too. A stream of tables alone gives them to the files that follow.
///
/// # Safety
/// The handle is live, and the pointer is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3DecompressHeader(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
) -> c_int {
    // SAFETY: the file is only read, and only during this call.
    let file = unsafe { memory::file(jpegBuf, jpegSize) };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3DecompressHeader", |tj| tj.read_header(file)) }
}

/// # Safety
/// As for `tj3Decompress8`.
unsafe fn decompress<S>(
    (handle, function, family): (tjhandle, &'static str, u8),
    (file, file_size): (*const c_uchar, usize),
    (pixels, pitch, format): (*mut S, c_int, c_int),
) -> c_int {
    // SAFETY: the pixels are writable for the size that the header gives, and apart from the file.
    let (file, target) =
        unsafe { (memory::file(file, file_size), Buffer::new(pixels, pitch, format)) };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, function, |tj| tj.decompress(family, file, target, Scale::AsSet)) }
}

/// Decompresses a file of 2 to 8 bits a sample. `dstBuf` must have room for the whole picture at
/// the chosen scale, or for the cropping region if one is set. `tj3DecompressHeader` tells the
/// size. `pitch` is the samples from one row to the next, or 0 for rows without padding.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Decompress8(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    dstBuf: *mut c_uchar,
    pitch: c_int,
    pixelFormat: c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe {
        decompress((handle, "tj3Decompress8", 8), (jpegBuf, jpegSize), (dstBuf, pitch, pixelFormat))
    }
}

/// `tj3Decompress8` for 9 to 12 bits. It also makes 12 bits of a lossy file's 8.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Decompress12(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    dstBuf: *mut c_short,
    pitch: c_int,
    pixelFormat: c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe {
        decompress(
            (handle, "tj3Decompress12", 12),
            (jpegBuf, jpegSize),
            (dstBuf, pitch, pixelFormat),
        )
    }
}

/// `tj3Decompress8` for 13 to 16 bits.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Decompress16(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    dstBuf: *mut c_ushort,
    pitch: c_int,
    pixelFormat: c_int,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe {
        decompress(
            (handle, "tj3Decompress16", 16),
            (jpegBuf, jpegSize),
            (dstBuf, pitch, pixelFormat),
        )
    }
}

/// Decompresses an 8-bit lossy file to planes of its own subsampling and its scaled size. They are
/// given as to `tj3CompressFromYUVPlanes8`.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3DecompressToYUVPlanes8(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    dstPlanes: *mut *mut c_uchar,
    strides: *mut c_int,
) -> c_int {
    // SAFETY: the planes are writable for the size that the header gives, and apart from the file.
    let (file, target) =
        unsafe { (memory::file(jpegBuf, jpegSize), Yuv::separate(dstPlanes.cast(), strides)) };
    let work = |tj: &mut Instance| tj.decompress_planes(file, target, Scale::AsSet);
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3DecompressToYUVPlanes8", work) }
}

/// The same for three planes that follow each other in one buffer of `tj3YUVBufSize` bytes.
///
/// # Safety
/// The handle is live, and the pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3DecompressToYUV8(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    dstBuf: *mut c_uchar,
    align: c_int,
) -> c_int {
    // SAFETY: the planes are writable for the size that the header gives, and apart from the file.
    let (file, target) = unsafe { (memory::file(jpegBuf, jpegSize), Yuv::packed(dstBuf, align)) };
    let work = |tj: &mut Instance| tj.decompress_planes(file, target, Scale::AsSet);
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { call(handle, "tj3DecompressToYUV8", work) }
}
