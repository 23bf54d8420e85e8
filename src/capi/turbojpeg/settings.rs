//! A handle's parameters, and the options of the Rust interface that they stand for.

use std::ffi::c_int;
use std::ops::{Index, IndexMut, RangeInclusive};

use super::enums::*;
use super::failure::{Failure, INVALID, Result, TOO_LARGE};
use super::types::*;
use crate::Limits;
use crate::jpeg::jfif::Unit;
use crate::jpeg::{
    ColorSpace, DecodeOptions, EncodeOptions, Header, PixelFormat, Process, Subsampling,
};

/// By their numbers in the header.
const SUBSAMPLINGS: [Subsampling; 9] = {
    use Subsampling::*;
    [Yuv444, Yuv422, Yuv420, Gray, Yuv440, Yuv411, Yuv441, Yuv410, Yuv2x4]
};
const FORMATS: [PixelFormat; 12] = {
    use PixelFormat::*;
    [Rgb, Bgr, Rgba, Bgra, Abgr, Argb, Gray, Rgba, Bgra, Abgr, Argb, Cmyk]
};
const SPACES: [ColorSpace; 5] = {
    use ColorSpace::*;
    [Rgb, YCbCr, Gray, Cmyk, Ycck]
};
const UNITS: [Unit; 3] = [Unit::None, Unit::Inch, Unit::Centimeter];

/// The entry of a table for a number in the header.
pub(super) fn named<T: Copy>(table: &[T], code: c_int) -> Option<T> {
    table.get(usize::try_from(code).ok()?).copied()
}

fn code_of<T: PartialEq>(table: &[T], value: T) -> c_int {
    table.iter().position(|entry| *entry == value).map_or(-1, |code| code as c_int)
}

pub(super) fn subsampling(code: TJSAMP) -> Result<Subsampling> {
    named(&SUBSAMPLINGS, code).ok_or(INVALID)
}

pub(super) fn pixel_format(code: TJPF) -> Result<PixelFormat> {
    named(&FORMATS, code).ok_or(INVALID)
}

/// The pixels across and down in an MCU.
pub(super) fn mcu_size(subsampling: Subsampling) -> [c_int; 2] {
    subsampling.factors().map(|factor| 8 * c_int::from(factor))
}

/// Which handles may set a parameter.
#[derive(Clone, Copy)]
enum Access {
    Any,
    Compressor,
    Decompressor,
    /// A compressor sets it, and a decompressor reads it from a header.
    Described,
    ReadOnly,
}

/// By their numbers in the header: name, access, range and default.
const PARAMETERS: [(&str, Access, RangeInclusive<c_int>, c_int); 26] = {
    use Access::*;
    const ANY: RangeInclusive<c_int> = 0..=c_int::MAX;
    [
        ("STOPONWARNING", Any, 0..=1, 0),
        ("BOTTOMUP", Any, 0..=1, 0),
        ("NOREALLOC", Compressor, 0..=1, 0),
        ("QUALITY", Compressor, 1..=100, -1),
        ("SUBSAMP", Any, 0..=TJSAMP_24, TJSAMP_UNKNOWN),
        ("JPEGWIDTH", ReadOnly, ANY, -1),
        ("JPEGHEIGHT", ReadOnly, ANY, -1),
        ("PRECISION", Any, 2..=16, 8),
        ("COLORSPACE", Described, TJCS_DEFAULT..=TJCS_YCCK, TJCS_DEFAULT),
        ("FASTUPSAMPLE", Decompressor, 0..=1, 0),
        ("FASTDCT", Any, 0..=1, 0),
        ("OPTIMIZE", Compressor, 0..=1, 0),
        ("PROGRESSIVE", Described, 0..=1, 0),
        ("SCANLIMIT", Decompressor, ANY, 0),
        ("ARITHMETIC", Described, 0..=1, 0),
        ("LOSSLESS", Described, 0..=1, 0),
        ("LOSSLESSPSV", Described, 1..=7, 1),
        ("LOSSLESSPT", Described, 0..=15, 0),
        ("RESTARTBLOCKS", Compressor, 0..=65535, 0),
        ("RESTARTROWS", Compressor, 0..=65535, 0),
        ("XDENSITY", Described, 1..=65535, 1),
        ("YDENSITY", Described, 1..=65535, 1),
        ("DENSITYUNITS", Described, 0..=2, 0),
        ("MAXMEMORY", Any, ANY, 0),
        ("MAXPIXELS", Any, ANY, 0),
        ("SAVEMARKERS", Any, 0..=4, 2),
    ]
};

/// Indexed by `TJPARAM`.
pub(super) struct Settings {
    values: [c_int; PARAMETERS.len()],
    pub(super) kind: TJINIT,
    /// The last subsampling in the client's own header, whose tables end there.
    last_subsampling: TJSAMP,
    pub(super) eighths: u8,
    /// With its width and height filled in.
    pub(super) region: Option<tjregion>,
}

impl Index<TJPARAM> for Settings {
    type Output = c_int;

    fn index(&self, parameter: TJPARAM) -> &c_int {
        &self.values[parameter as usize]
    }
}

impl IndexMut<TJPARAM> for Settings {
    fn index_mut(&mut self, parameter: TJPARAM) -> &mut c_int {
        &mut self.values[parameter as usize]
    }
}

impl Settings {
    pub(super) fn new(kind: TJINIT, version: c_int) -> Self {
        let values = PARAMETERS.map(|(.., default)| default);
        let last_subsampling = if version >= 3_002_000 { TJSAMP_24 } else { TJSAMP_441 };
        Self { values, kind, last_subsampling, eighths: 8, region: None }
    }

    /// Refuses a handle that cannot do the work of `kind`.
    pub(super) fn expect(&self, kind: TJINIT) -> Result {
        Err(Failure::Said(match kind {
            _ if self.kind == kind || self.kind == TJINIT_TRANSFORM => return Ok(()),
            TJINIT_COMPRESS => "Instance has not been initialized for compression",
            TJINIT_DECOMPRESS => "Instance has not been initialized for decompression",
            _ => "Instance has not been initialized for transformation",
        }))
    }

    pub(super) fn get(&self, parameter: TJPARAM) -> Option<c_int> {
        named(&self.values, parameter)
    }

    pub(super) fn is_on(&self, parameter: TJPARAM) -> bool {
        self[parameter] != 0
    }

    pub(super) fn set(&mut self, parameter: TJPARAM, value: c_int) -> Result {
        let entry = usize::try_from(parameter).ok().and_then(|index| PARAMETERS.get(index));
        let (name, access, range, _) = entry.ok_or(Failure::Said("Invalid parameter"))?;
        let refuse = |why| Err(Failure::Parameter(name, why));
        match (access, self.kind) {
            (Access::Decompressor | Access::ReadOnly, TJINIT_COMPRESS) => {
                return refuse("is not applicable to compression instances.");
            }
            (Access::Compressor, TJINIT_DECOMPRESS) => {
                return refuse("is not applicable to decompression instances.");
            }
            (Access::Described, TJINIT_DECOMPRESS) | (Access::ReadOnly, _) => {
                return refuse("is read-only in decompression instances.");
            }
            _ => {}
        }
        if !range.contains(&value) || parameter == TJPARAM_SUBSAMP && value > self.last_subsampling
        {
            return Err(Failure::Said("Parameter value out of range"));
        }
        match parameter {
            TJPARAM_RESTARTBLOCKS if value != 0 => self[TJPARAM_RESTARTROWS] = 0,
            TJPARAM_RESTARTROWS if value != 0 => self[TJPARAM_RESTARTBLOCKS] = 0,
            _ => {}
        }
        self[parameter] = value;
        Ok(())
    }

    /// Takes the flags of a call from before version 3, for work of `kind`.
    pub(super) fn take_flags(&mut self, flags: c_int, kind: TJINIT) {
        let has = |flag| flags & flag != 0;
        for (parameter, flag) in [
            (TJPARAM_BOTTOMUP, TJFLAG_BOTTOMUP),
            (TJPARAM_FASTUPSAMPLE, TJFLAG_FASTUPSAMPLE),
            (TJPARAM_NOREALLOC, TJFLAG_NOREALLOC),
            (TJPARAM_FASTDCT, TJFLAG_FASTDCT),
            (TJPARAM_STOPONWARNING, TJFLAG_STOPONWARNING),
            (TJPARAM_PROGRESSIVE, TJFLAG_PROGRESSIVE),
        ] {
            self[parameter] = has(flag).into();
        }
        if kind == TJINIT_COMPRESS {
            self[TJPARAM_FASTDCT] = (self[TJPARAM_QUALITY] < 96 && !has(TJFLAG_ACCURATEDCT)).into();
        }
        if has(TJFLAG_LIMITSCANS) {
            self[TJPARAM_SCANLIMIT] = 500;
        }
    }

    /// The subsampling of a number, if the client's header has it.
    pub(super) fn known_subsampling(&self, code: TJSAMP) -> Option<Subsampling> {
        subsampling(code).ok().filter(|_| code <= self.last_subsampling)
    }

    /// A file's subsampling, if the client's header has it.
    pub(super) fn subsampling_of(&self, header: &Header) -> Option<Subsampling> {
        self.known_subsampling(code_of(&SUBSAMPLINGS, header.subsampling()?))
    }

    pub(super) fn subsampling(&self) -> Result<Subsampling> {
        subsampling(self[TJPARAM_SUBSAMP])
            .or(Err(Failure::Parameter("SUBSAMP", "must be specified")))
    }

    pub(super) fn describe(&mut self, header: &Header) {
        let ([across, down], unit) = header.density.unwrap_or(([1, 1], Unit::None));
        let subsampling = self.subsampling_of(header);
        for (parameter, value) in [
            (TJPARAM_SUBSAMP, subsampling.map_or(TJSAMP_UNKNOWN, |it| code_of(&SUBSAMPLINGS, it))),
            (TJPARAM_JPEGWIDTH, header.width as c_int),
            (TJPARAM_JPEGHEIGHT, header.height as c_int),
            (TJPARAM_PRECISION, header.precision.into()),
            (TJPARAM_COLORSPACE, code_of(&SPACES, header.color_space)),
            (TJPARAM_PROGRESSIVE, (header.process == Process::Progressive).into()),
            (TJPARAM_ARITHMETIC, header.arithmetic.into()),
            (TJPARAM_LOSSLESS, (header.process == Process::Lossless).into()),
            (TJPARAM_LOSSLESSPSV, header.predictor.into()),
            (TJPARAM_LOSSLESSPT, header.point_transform.into()),
            (TJPARAM_XDENSITY, across.into()),
            (TJPARAM_YDENSITY, down.into()),
            (TJPARAM_DENSITYUNITS, unit as c_int),
        ] {
            self[parameter] = value;
        }
    }

    /// The bits in a sample for the functions of `family` bits, where it need not be `family`.
    pub(super) fn precision_within(&self, family: u8) -> u8 {
        let precision = self[TJPARAM_PRECISION] as u8;
        if family_of(precision) == family { precision } else { family }
    }

    /// Whether ICC profiles are taken from files.
    pub(super) fn keeps_profiles(&self) -> bool {
        matches!(self[TJPARAM_SAVEMARKERS], 2 | 4)
    }

    pub(super) fn limits(&self) -> Limits {
        let given = |parameter| Some(self[parameter] as u32).filter(|&limit| limit > 0);
        let mut limits = Limits::default();
        limits.max_pixels = given(TJPARAM_MAXPIXELS).map_or(u64::MAX, u64::from);
        limits.max_memory = given(TJPARAM_MAXMEMORY).map_or(u64::MAX, |mega| u64::from(mega) << 20);
        limits.max_scans = given(TJPARAM_SCANLIMIT).unwrap_or(limits.max_scans);
        limits
    }

    pub(super) fn check_pixels(&self, header: &Header) -> Result {
        let pixels = u64::from(header.width) * u64::from(header.height);
        if pixels > self.limits().max_pixels { Err(TOO_LARGE) } else { Ok(()) }
    }

    pub(super) fn decode_options(&self) -> DecodeOptions {
        let mut options = DecodeOptions::default();
        (options.libjpeg_rules, options.keep_tables) = (true, true);
        options.eighths = self.eighths;
        options.smooth_upsampling = !self.is_on(TJPARAM_FASTUPSAMPLE);
        options.fast_dct = self.is_on(TJPARAM_FASTDCT);
        options.stop_on_warning = self.is_on(TJPARAM_STOPONWARNING);
        options.limits = self.limits();
        options
    }

    /// Sets all but the metadata, for pixels in `format` and the functions of `family` bits.
    pub(super) fn configure(
        &self,
        options: &mut EncodeOptions,
        format: PixelFormat,
        family: u8,
    ) -> Result {
        options.restart_interval = self[TJPARAM_RESTARTBLOCKS] as u16;
        options.restart_rows = self[TJPARAM_RESTARTROWS] as u16;
        options.density = (
            [self[TJPARAM_XDENSITY] as u16, self[TJPARAM_YDENSITY] as u16],
            named(&UNITS, self[TJPARAM_DENSITYUNITS]).unwrap_or(Unit::None),
        );
        options.limits = self.limits();
        if self.is_on(TJPARAM_LOSSLESS) {
            (options.process, options.arithmetic, options.color_space) =
                (Process::Lossless, false, None);
            options.precision = self.precision_within(family);
            options.predictor = self[TJPARAM_LOSSLESSPSV] as u8;
            options.point_transform = self[TJPARAM_LOSSLESSPT] as u8;
            return Ok(());
        }
        options.quality = match self[TJPARAM_QUALITY] {
            -1 => return Err(Failure::Parameter("QUALITY", "must be specified")),
            quality => quality.clamp(1, 100) as u8,
        };
        let subsampling = self.subsampling()?;
        options.set_subsampling(subsampling);
        options.color_space = named(&SPACES, self[TJPARAM_COLORSPACE]).or(Some(match format {
            _ if subsampling == Subsampling::Gray => ColorSpace::Gray,
            PixelFormat::Cmyk => ColorSpace::Ycck,
            _ => ColorSpace::YCbCr,
        }));
        options.process = if self.is_on(TJPARAM_PROGRESSIVE) {
            Process::Progressive
        } else {
            Process::Sequential
        };
        (options.precision, options.predictor, options.subsample_all) = (family, 1, true);
        options.fast_dct = self.is_on(TJPARAM_FASTDCT);
        options.optimize = self.is_on(TJPARAM_OPTIMIZE);
        options.arithmetic = self.is_on(TJPARAM_ARITHMETIC);
        options.compact = crate::capi::environment::wants_compact();
        Ok(())
    }
}

/// The number in the names of the functions for samples of `precision` bits.
pub(super) fn family_of(precision: u8) -> u8 {
    precision.next_multiple_of(4).max(8)
}
