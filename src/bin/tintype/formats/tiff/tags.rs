//! The fields that the tool uses, and their values.

use super::directory::Tag;

pub const NEW_SUBFILE_TYPE: Tag = Tag(254, "NewSubfileType");
pub const IMAGE_WIDTH: Tag = Tag(256, "ImageWidth");
pub const IMAGE_LENGTH: Tag = Tag(257, "ImageLength");
pub const BITS_PER_SAMPLE: Tag = Tag(258, "BitsPerSample");
pub const COMPRESSION: Tag = Tag(259, "Compression");
pub const PHOTOMETRIC: Tag = Tag(262, "PhotometricInterpretation");
pub const FILL_ORDER: Tag = Tag(266, "FillOrder");
pub const IMAGE_DESCRIPTION: Tag = Tag(270, "ImageDescription");
pub const STRIP_OFFSETS: Tag = Tag(273, "StripOffsets");
pub const ORIENTATION: Tag = Tag(274, "Orientation");
pub const SAMPLES_PER_PIXEL: Tag = Tag(277, "SamplesPerPixel");
pub const ROWS_PER_STRIP: Tag = Tag(278, "RowsPerStrip");
pub const STRIP_BYTE_COUNTS: Tag = Tag(279, "StripByteCounts");
pub const X_RESOLUTION: Tag = Tag(282, "XResolution");
pub const Y_RESOLUTION: Tag = Tag(283, "YResolution");
pub const PLANAR_CONFIGURATION: Tag = Tag(284, "PlanarConfiguration");
pub const T4_OPTIONS: Tag = Tag(292, "T4Options");
pub const RESOLUTION_UNIT: Tag = Tag(296, "ResolutionUnit");
pub const TRANSFER_FUNCTION: Tag = Tag(301, "TransferFunction");
pub const PREDICTOR: Tag = Tag(317, "Predictor");
pub const WHITE_POINT: Tag = Tag(318, "WhitePoint");
pub const PRIMARY_CHROMATICITIES: Tag = Tag(319, "PrimaryChromaticities");
pub const COLOR_MAP: Tag = Tag(320, "ColorMap");
pub const TILE_WIDTH: Tag = Tag(322, "TileWidth");
pub const TILE_LENGTH: Tag = Tag(323, "TileLength");
pub const TILE_OFFSETS: Tag = Tag(324, "TileOffsets");
pub const TILE_BYTE_COUNTS: Tag = Tag(325, "TileByteCounts");
pub const INK_SET: Tag = Tag(332, "InkSet");
pub const EXTRA_SAMPLES: Tag = Tag(338, "ExtraSamples");
pub const SAMPLE_FORMAT: Tag = Tag(339, "SampleFormat");
pub const TRANSFER_RANGE: Tag = Tag(342, "TransferRange");
pub const JPEG_TABLES: Tag = Tag(347, "JPEGTables");
pub const JPEG_INTERCHANGE_FORMAT: Tag = Tag(513, "JPEGInterchangeFormat");
pub const YCBCR_COEFFICIENTS: Tag = Tag(529, "YCbCrCoefficients");
pub const YCBCR_SUBSAMPLING: Tag = Tag(530, "YCbCrSubSampling");
pub const YCBCR_POSITIONING: Tag = Tag(531, "YCbCrPositioning");
pub const REFERENCE_BLACK_WHITE: Tag = Tag(532, "ReferenceBlackWhite");
pub const XMP: Tag = Tag(700, "XMP");
pub const IPTC: Tag = Tag(33723, "IPTC");
pub const PHOTOSHOP: Tag = Tag(34377, "Photoshop");
pub const EXIF_IFD: Tag = Tag(34665, "ExifIFD");
pub const ICC_PROFILE: Tag = Tag(34675, "ICCProfile");
pub const GPS_IFD: Tag = Tag(34853, "GPSIFD");
pub const PHOTOSHOP_LAYERS: Tag = Tag(37724, "ImageSourceData");
pub const MAKER_NOTE: Tag = Tag(37500, "MakerNote");
pub const INTEROPERABILITY_IFD: Tag = Tag(40965, "InteroperabilityIFD");

// PhotometricInterpretation.
pub const WHITE_IS_ZERO: u16 = 0;
pub const BLACK_IS_ZERO: u16 = 1;
pub const RGB: u16 = 2;
pub const PALETTE: u16 = 3;
pub const SEPARATED: u16 = 5;
pub const YCBCR: u16 = 6;

// Compression.
pub const UNCOMPRESSED: u16 = 1;
pub const CCITT_RLE: u16 = 2;
pub const GROUP_3: u16 = 3;
pub const GROUP_4: u16 = 4;
pub const LZW: u16 = 5;
pub const OLD_JPEG: u16 = 6;
pub const JPEG: u16 = 7;
pub const DEFLATE: u16 = 8;
pub const PACK_BITS: u16 = 32773;
pub const OLD_DEFLATE: u16 = 32946;

// SampleFormat.
pub const UNSIGNED: u16 = 1;
pub const SIGNED: u16 = 2;
pub const FLOATING_POINT: u16 = 3;
pub const UNTYPED: u16 = 4;

// ExtraSamples.
pub const UNSPECIFIED: u16 = 0;
pub const ASSOCIATED_ALPHA: u16 = 1;
pub const UNASSOCIATED_ALPHA: u16 = 2;
