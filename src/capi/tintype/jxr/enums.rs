//! The enums of the JPEG XR objects.

use std::ffi::c_int;

/// A property of a JPEG XR image. A decoder can get all of them but the two qualities and the tile
/// size. An encoder can set those from TINTYPE_JXR_ORIENTATION on. A flag is 0 or 1, and 0 by
/// default.
pub type tintype_jxr_property = c_int;
/// The number of images in the file, counting previews.
pub const TINTYPE_JXR_IMAGE_COUNT: tintype_jxr_property = 0;
/// The width of the whole image, before any orientation.
pub const TINTYPE_JXR_WIDTH: tintype_jxr_property = 1;
/// The height of the whole image, before any orientation.
pub const TINTYPE_JXR_HEIGHT: tintype_jxr_property = 2;
/// The channels of a pixel in memory, counting alpha and padding.
pub const TINTYPE_JXR_CHANNELS: tintype_jxr_property = 3;
/// 0 without alpha, 1 for straight alpha, 2 for premultiplied.
pub const TINTYPE_JXR_ALPHA: tintype_jxr_property = 4;
/// A flag: the image is a preview of another in the file.
pub const TINTYPE_JXR_IS_PREVIEW: tintype_jxr_property = 5;
/// The set of features that a decoder needs: 44 for Sub-Baseline, 55 for Baseline, 66 for Main and
/// 111 for Advanced.
pub const TINTYPE_JXR_PROFILE: tintype_jxr_property = 6;
/// The standard's class for the image's size and memory (LEVEL_IDC), from 4 to 255.
pub const TINTYPE_JXR_LEVEL: tintype_jxr_property = 7;
/// The pixel format, as a tintype_jxr_format.
pub const TINTYPE_JXR_PIXEL_FORMAT: tintype_jxr_property = 8;
/// How to turn the image for display, as Exif's number from 1 to 8. By default the Exif data's.
pub const TINTYPE_JXR_ORIENTATION: tintype_jxr_property = 32;
/// A flag: in the format BlackWhite, a 1 is black.
pub const TINTYPE_JXR_ONE_IS_BLACK: tintype_jxr_property = 33;
/// The resolution of the colour: 444 for full (the default), 422 for half across, 420 for half both
/// ways, or 400 for no colour.
pub const TINTYPE_JXR_CHROMA: tintype_jxr_property = 34;
/// How much the edges of blocks are hidden by filters that overlap them, from 0 to 2. The default
/// suits the quality.
pub const TINTYPE_JXR_OVERLAP: tintype_jxr_property = 35;
/// A flag: the overlap filters stop at the edges of tiles, so each tile decodes by itself.
pub const TINTYPE_JXR_HARD_TILES: tintype_jxr_property = 36;
/// A flag: coarse and fine detail are stored apart, which makes reduced sizes fast to decode.
pub const TINTYPE_JXR_FREQUENCY_ORDER: tintype_jxr_property = 37;
/// A flag: alpha is compressed together with the colours, and not as an image of its own.
pub const TINTYPE_JXR_INTERLEAVED_ALPHA: tintype_jxr_property = 38;
/// A flag: there is only a codestream, with no file around it and so no metadata.
pub const TINTYPE_JXR_BARE: tintype_jxr_property = 39;
/// From 1 to 100. The default, 100, is lossless, except for the lowest bits of 32-bit samples.
pub const TINTYPE_JXR_QUALITY: tintype_jxr_property = 40;
/// The same for the alpha channel.
pub const TINTYPE_JXR_ALPHA_QUALITY: tintype_jxr_property = 41;
/// The width of tiles, a multiple of 16; or 0, the default, for the width of the image.
pub const TINTYPE_JXR_TILE_WIDTH: tintype_jxr_property = 42;
/// The height of tiles, a multiple of 16; or 0, the default, for the height of the image.
pub const TINTYPE_JXR_TILE_HEIGHT: tintype_jxr_property = 43;

/// A kind of metadata in a JPEG XR file.
pub type tintype_jxr_metadata = c_int;
/// An ICC profile.
pub const TINTYPE_JXR_ICC_PROFILE: tintype_jxr_metadata = 0;
/// Exif, GPS and descriptive fields, as the TIFF structure that JPEG and PNG embed.
pub const TINTYPE_JXR_EXIF: tintype_jxr_metadata = 1;
/// An XMP packet.
pub const TINTYPE_JXR_XMP: tintype_jxr_metadata = 2;
