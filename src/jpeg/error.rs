//! What can go wrong, and what can be wrong without stopping the work.

use super::{ColorSpace, PixelFormat, Subsampling};
use crate::Region;
use crate::buffer::OutOfMemory;

/// Why an image cannot be decoded or encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("not a JPEG file: it starts with {0:#04x} {1:#04x}")]
    NotJpeg(u8, u8),
    #[error("the data ends before the image begins")]
    Truncated,
    #[error("the stream holds tables but no image")]
    NoImage,
    #[error("a second start-of-image marker")]
    SecondImageStart,
    #[error("a second frame header")]
    SecondFrame,
    #[error("a scan before the frame header")]
    ScanBeforeFrame,
    #[error("a frame without a scan")]
    FrameWithoutScan,
    #[error("a second scan in an image whose first scan was complete")]
    UnexpectedScan,
    #[error("no scan holds component {0}")]
    MissingComponent(usize),
    #[error("unknown marker {0:#04x}")]
    UnknownMarker(u8),
    #[error("marker {0:#04x} starts a hierarchical or reserved process, which is not supported")]
    UnsupportedProcess(u8),
    #[error("lossless JPEG with arithmetic coding is not supported")]
    LosslessArithmetic,
    #[error("a segment of marker {marker:#04x} cannot be {length} bytes long")]
    SegmentLength { marker: u8, length: usize },
    #[error("an empty image: {width}x{height} with {components} components")]
    EmptyImage { width: u32, height: u32, components: usize },
    #[error("the image is {width}x{height}, and neither side may exceed 65500")]
    TooLarge { width: u32, height: u32 },
    #[error("this process cannot have {0} bits per sample")]
    Precision(u8),
    #[error("{count} components, where at most {most} are possible")]
    ComponentCount { count: usize, most: usize },
    #[error("a scan names component {0}, which is absent, repeated or out of order")]
    ComponentId(u8),
    #[error("sampling factors {0}x{1}: each must be from 1 to 4")]
    SamplingFactors(u8, u8),
    #[error("sampling factors {0}x{1} do not divide the largest ones")]
    FractionalSampling(u8, u8),
    #[error("the sampling factors put {0} blocks in an MCU, where at most 10 are possible")]
    McuSize(usize),
    #[error("quantisation table {0} is defined, but the numbers end at 3")]
    QuantTableNumber(u8),
    #[error("quantisation table {0} is used but not defined")]
    MissingQuantTable(u8),
    #[error("Huffman table {0} is defined, but the numbers end at 3")]
    HuffmanTableNumber(u8),
    #[error("Huffman table {0} is used but not defined")]
    MissingHuffmanTable(u8),
    #[error("a Huffman table has more codes of {0} bits than there is room for")]
    HuffmanCounts(u8),
    #[error("a Huffman table has the symbol {0}, which is too large or repeated")]
    HuffmanSymbol(u8),
    #[error("the picture needs the symbol {0:#04x}, which its Huffman table lacks")]
    MissingHuffmanCode(u8),
    #[error("arithmetic conditioning table {0:#04x} does not exist")]
    ConditioningNumber(u8),
    #[error("arithmetic conditioning {0:#04x} has its lower bound above its upper one")]
    ConditioningValue(u8),
    #[error("impossible scan parameters: Ss={0} Se={1} Ah={2} Al={3}")]
    ScanParameters(u8, u8, u8, u8),
    #[error("entry {0} of the scan script names impossible components")]
    ScriptComponents(usize),
    #[error("entry {0} of the scan script has impossible parameters")]
    ScriptParameters(usize),
    #[error("the scan script leaves out component {0}")]
    ScriptIncomplete(usize),
    #[error("a lossless restart interval of {interval} is no multiple of the {row} MCUs in a row")]
    RestartInterval { interval: u32, row: u32 },
    #[error("a coefficient of {0} bits is too large for the precision")]
    CoefficientSize(u8),
    #[error("{space:?} cannot have {components} components")]
    ColorSpaceComponents { space: ColorSpace, components: usize },
    #[error("there is no conversion between {space:?} components and {format:?} pixels")]
    Conversion { space: ColorSpace, format: PixelFormat },
    #[error("a lossless JPEG image has no DCT coefficients")]
    NoCoefficients,
    #[error("the turn cannot be perfect: a side of {side} pixels is no multiple of {mcu}")]
    PartBlocks { side: u32, mcu: u32 },
    #[error(
        "the crop {}x{}+{}+{} does not fit a picture of {width}x{height}",
        crop.width, crop.height, crop.x, crop.y
    )]
    Crop { crop: crate::Region, width: u32, height: u32 },
    #[error("this {0:?} image has no luminance of full size to keep as grey")]
    NoLuminance(ColorSpace),
    #[error("{name} of {bytes} bytes does not fit a JPEG file, which has room for {most}")]
    MetadataSize { name: &'static str, bytes: usize, most: usize },
    #[error("the Exif data cannot be changed: it has no TIFF header, or its directory is damaged")]
    DamagedExif,
    #[error("the XMP data cannot be changed: it is not XML, or has no rdf:RDF element")]
    DamagedXmp,
    #[error("{0} cannot be turned or cropped with the picture: it is damaged, or of a rare kind")]
    Attachment(&'static str),
    #[error("{name} is {value}, but must be from {least} to {most}")]
    Setting { name: &'static str, value: u64, least: u64, most: u64 },
    #[error("the buffer holds {actual} bytes, but {needed} are needed")]
    BufferSize { actual: usize, needed: usize },
    #[error("the stride is {stride} bytes, but a row has {row}")]
    Stride { stride: usize, row: usize },
    #[error("the buffer is {}x{}, but must be {}x{}", given.0, given.1, needed.0, needed.1)]
    PictureSize { given: (u32, u32), needed: (u32, u32) },
    #[error("samples of {0} bits need a buffer with {bytes} for each", bytes = if *.0 > 8 { "two bytes" } else { "one byte" })]
    SampleSize(u8),
    #[error("the planes are {given:?}, but the file's subsampling is {needed:?}")]
    Subsampling { given: Subsampling, needed: Option<Subsampling> },
    #[error("a lossless image is coded from pixels, and not from planes")]
    LosslessPlanes,
    #[error("{region:?} is no part of a picture of {width}x{height}")]
    Region { region: Region, width: u32, height: u32 },
    #[error("stopped at a warning: {0}")]
    Stopped(Warning),
    #[error("{given} rows of an image that has {height}")]
    RowCount { given: u64, height: u32 },
    #[error("the image has more than the limit of {0} scans")]
    ScanLimit(u32),
    #[error("the image has {pixels} pixels, more than the limit of {limit}")]
    PixelLimit { pixels: u64, limit: u64 },
    #[error("the image needs {bytes} bytes of memory, more than the limit of {limit}")]
    MemoryLimit { bytes: u64, limit: u64 },
    #[error("the metadata is larger than the limit of {0} bytes")]
    MetadataLimit(u64),
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}

impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            Error::Truncated => ErrorKind::UnexpectedEof,
            Error::OutOfMemory(_) => ErrorKind::OutOfMemory,
            Error::Setting { .. }
            | Error::BufferSize { .. }
            | Error::RowCount { .. }
            | Error::Stride { .. }
            | Error::PictureSize { .. }
            | Error::SampleSize(_)
            | Error::Region { .. } => ErrorKind::InvalidInput,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Damage or oddness that decoding went past. The picture may be partly wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Warning {
    #[error("the data ends before the image does")]
    Truncated,
    #[error("a marker interrupts the data of a scan")]
    ScanCutShort,
    #[error("{count} stray bytes before marker {marker:#04x}")]
    StrayBytes { count: u32, marker: u8 },
    #[error("marker {marker:#04x} stands where restart marker {expected} should")]
    WrongRestart { marker: u8, expected: u8 },
    #[error("the data holds a code that its Huffman table lacks")]
    HuffmanCode,
    #[error("the arithmetic-coded data is damaged")]
    ArithmeticCode,
    #[error("the scans of coefficient {coefficient} of component {component} are out of order")]
    Progression { component: u8, coefficient: u8 },
    #[error("a sequential scan has progressive parameters")]
    NotSequential,
    #[error("unknown JFIF version {0}.{1:02}")]
    JfifVersion(u8, u8),
    #[error("unknown Adobe colour transform {0}")]
    AdobeTransform(u8),
}

impl Warning {
    /// Whether part of the picture is missing or wrong. [`Warning::Truncated`] alone does not say
    /// so, for only the EOI marker may be missing.
    pub fn loses_pixels(self) -> bool {
        use Warning::*;
        matches!(self, ScanCutShort | WrongRestart { .. } | HuffmanCode | ArithmeticCode)
    }
}
