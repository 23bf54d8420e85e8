//! Errors and warnings as libjpeg's messages, which TurboJPEG gives too.

use std::ffi::{c_char, c_int};

use super::abi::*;
use crate::buffer::OutOfMemory;
use crate::jpeg::frame::MAX_SIDE;
use crate::jpeg::palette::PaletteError;
use crate::jpeg::{Error, Warning};
use crate::limits::ADDRESS_SPACE;

/// A code of `jerror.h`, and the numbers that its text takes. Work that holds references gives one
/// back, so that the error manager runs only after they have gone.
#[derive(Clone, Copy)]
pub(crate) struct Message {
    pub(super) code: c_int,
    numbers: [c_int; 4],
    count: u8,
}

impl Message {
    /// A panic. The code is the only one that libjpeg has for a bug of its own.
    pub(super) const BUG: Self = Self::plain(JERR_VIRTUAL_BUG);
    /// A null or short buffer.
    pub(super) const BUFFER: Self = Self::plain(JERR_BUFFER_SIZE);

    pub(super) const fn plain(code: c_int) -> Self {
        Self { code, numbers: [0; _], count: 0 }
    }

    #[inline]
    pub(super) fn new(code: c_int, parameters: &[c_int]) -> Self {
        let numbers = std::array::from_fn(|index| parameters.get(index).copied().unwrap_or(0));
        Self { code, numbers, count: parameters.len().min(4) as u8 }
    }

    pub(super) fn parameters(&self) -> &[c_int] {
        self.numbers.get(..self.count.into()).unwrap_or_default()
    }

    /// Fails with this unless `condition` holds.
    #[inline]
    pub(super) fn unless(self, condition: bool) -> Result<(), Self> {
        if condition { Ok(()) } else { Err(self) }
    }

    /// Writes as much of its text as fits, and a terminator.
    pub(in crate::capi) fn format(&self, text: &mut [u8]) {
        let (format, [a, b, c, d]) = (MESSAGE_TABLE.0[self.code as usize], self.numbers);
        // SAFETY: the length is the slice's, and each code below has a text of at most four `int`s.
        unsafe {
            libc::snprintf(text.as_mut_ptr().cast::<c_char>(), text.len(), format, a, b, c, d)
        };
    }
}

/// The "case" that `JERR_OUT_OF_MEMORY` names, numbered as in libjpeg.
#[derive(Clone, Copy)]
pub(super) enum Shortage {
    Manager = 0,
    Small = 2,
    Large = 4,
    SmallRequestTooBig = 7,
    LargeRequestTooBig = 8,
    RowTooBig = 9,
    Destination = 10,
    Profile = 11,
}

impl From<Shortage> for Message {
    fn from(shortage: Shortage) -> Self {
        Self::new(JERR_OUT_OF_MEMORY, &[shortage as c_int])
    }
}

impl From<OutOfMemory> for Message {
    fn from(_: OutOfMemory) -> Self {
        Shortage::Large.into()
    }
}

impl From<PaletteError> for Message {
    fn from(error: PaletteError) -> Self {
        match error {
            PaletteError::TooFewColors { minimum } => Self::new(JERR_QUANT_FEW_COLORS, &[minimum]),
            PaletteError::TooManyColors { maximum } => {
                Self::new(JERR_QUANT_MANY_COLORS, &[maximum])
            }
            PaletteError::TooManyComponents { maximum } => {
                Self::new(JERR_QUANT_COMPONENTS, &[maximum])
            }
            PaletteError::OutOfMemory(failure) => failure.into(),
        }
    }
}

impl From<Error> for Message {
    #[cold]
    fn from(error: Error) -> Self {
        let (code, parameters): (c_int, &[c_int]) = match error {
            Error::NotJpeg(first, second) => (JERR_NO_SOI, &[first.into(), second.into()]),
            Error::Truncated => (JERR_INPUT_EOF, &[]),
            Error::NoImage => (JERR_NO_IMAGE, &[]),
            Error::SecondImageStart => (JERR_SOI_DUPLICATE, &[]),
            Error::SecondFrame => (JERR_SOF_DUPLICATE, &[]),
            Error::ScanBeforeFrame => (JERR_SOS_NO_SOF, &[]),
            Error::FrameWithoutScan => (JERR_SOF_NO_SOS, &[]),
            Error::UnexpectedScan => (JERR_EOI_EXPECTED, &[]),
            Error::MissingComponent(_) => (JERR_BAD_VIRTUAL_ACCESS, &[]),
            Error::UnknownMarker(marker) => (JERR_UNKNOWN_MARKER, &[marker.into()]),
            Error::UnsupportedProcess(marker) => (JERR_SOF_UNSUPPORTED, &[marker.into()]),
            #[cfg(not(feature = "abi8"))]
            Error::LosslessArithmetic => (JERR_ARITH_NOTIMPL, &[]),
            Error::SegmentLength { .. } => (JERR_BAD_LENGTH, &[]),
            Error::EmptyImage { .. } => (JERR_EMPTY_IMAGE, &[]),
            Error::TooLarge { .. } => (JERR_IMAGE_TOO_BIG, &[MAX_SIDE as c_int]),
            Error::Precision(bits) => (JERR_BAD_PRECISION, &[bits.into()]),
            Error::ComponentCount { count, most } => {
                (JERR_COMPONENT_COUNT, &[count as c_int, most as c_int])
            }
            Error::ComponentId(id) => (JERR_BAD_COMPONENT_ID, &[id.into()]),
            Error::SamplingFactors(..) => (JERR_BAD_SAMPLING, &[]),
            Error::FractionalSampling(..) => (JERR_FRACT_SAMPLE_NOTIMPL, &[]),
            Error::McuSize(_) => (JERR_BAD_MCU_SIZE, &[]),
            Error::QuantTableNumber(number) => (JERR_DQT_INDEX, &[number.into()]),
            Error::MissingQuantTable(number) => (JERR_NO_QUANT_TABLE, &[number.into()]),
            Error::HuffmanTableNumber(number) => (JERR_DHT_INDEX, &[number.into()]),
            Error::MissingHuffmanTable(number) => (JERR_NO_HUFF_TABLE, &[number.into()]),
            Error::HuffmanCounts(_) | Error::HuffmanSymbol(_) => (JERR_BAD_HUFF_TABLE, &[]),
            Error::MissingHuffmanCode(_) => (JERR_HUFF_MISSING_CODE, &[]),
            Error::ConditioningNumber(number) => (JERR_DAC_INDEX, &[number.into()]),
            Error::ConditioningValue(value) => (JERR_DAC_VALUE, &[value.into()]),
            Error::ScanParameters(ss, se, ah, al) => {
                (JERR_BAD_PROGRESSION, &[ss, se, ah, al].map(c_int::from))
            }
            Error::ScriptComponents(entry) => (JERR_BAD_SCAN_SCRIPT, &[entry as c_int]),
            Error::ScriptParameters(entry) => (JERR_BAD_PROG_SCRIPT, &[entry as c_int]),
            Error::ScriptIncomplete(_) => (JERR_MISSING_DATA, &[]),
            Error::RestartInterval { interval, row } => {
                (JERR_BAD_RESTART, &[interval as c_int, row as c_int])
            }
            Error::CoefficientSize(_) => (JERR_BAD_DCT_COEF, &[]),
            Error::ColorSpaceComponents { .. } => (JERR_BAD_J_COLORSPACE, &[]),
            Error::Conversion { .. } => (JERR_CONVERSION_NOTIMPL, &[]),
            Error::BufferSize { .. } => (JERR_BUFFER_SIZE, &[]),
            Error::ScanLimit(limit) => (JERR_TOO_MANY_SCANS, &[limit as c_int]),
            Error::OutOfMemory(_) | Error::MemoryLimit { limit: ADDRESS_SPACE, .. } => {
                return Shortage::Large.into();
            }
            Error::MemoryLimit { .. } => (JERR_NO_BACKING_STORE, &[]),
            _ => (JERR_NOTIMPL, &[]),
        };
        Self::new(code, parameters)
    }
}

impl From<Warning> for Message {
    fn from(warning: Warning) -> Self {
        let (code, parameters): (c_int, &[c_int]) = match warning {
            Warning::Truncated => (JWRN_JPEG_EOF, &[]),
            Warning::ScanCutShort => (JWRN_HIT_MARKER, &[]),
            Warning::StrayBytes { count, marker } => {
                (JWRN_EXTRANEOUS_DATA, &[count as c_int, marker.into()])
            }
            Warning::WrongRestart { marker, expected } => {
                (JWRN_MUST_RESYNC, &[marker.into(), expected.into()])
            }
            Warning::HuffmanCode => (JWRN_HUFF_BAD_CODE, &[]),
            Warning::ArithmeticCode => (JWRN_ARITH_BAD_CODE, &[]),
            Warning::Progression { component, coefficient } => {
                (JWRN_BOGUS_PROGRESSION, &[component.into(), coefficient.into()])
            }
            Warning::NotSequential => (JWRN_NOT_SEQUENTIAL, &[]),
            Warning::JfifVersion(major, minor) => (JWRN_JFIF_MAJOR, &[major.into(), minor.into()]),
            Warning::AdobeTransform(code) => (JWRN_ADOBE_XFORM, &[code.into()]),
        };
        Self::new(code, parameters)
    }
}
