/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* What Tintype offers beyond libjpeg. Link with -ltintype, which has libjpeg's functions too.
 *
 *   To                                               Use
 *   Decode any file to RGB, or encode JPEG           tintype_codec
 *   Give a libjpeg object threads or smaller files   tintype_jpeg_set_...
 *   Decode or encode JPEG for PDF and PostScript     tintype_dct_decoder, tintype_dct_encoder
 *   Read or write a file's density and thumbnails    tintype_jfif
 *   Convert the colours of a TIFF file               tintype_colorimetry
 *   Decode or encode JPEG XR, in any pixel format    tintype_jxr_decoder, tintype_jxr_encoder
 *
 * For example, this prints the first pixel of the file on standard input:
 *
 *   #include <tintype.h>
 *
 *   int main(void) {
 *     static uint8_t file[1 << 24];
 *     size_t size = fread(file, 1, sizeof file, stdin);
 *     const uint8_t *rgb;
 *     tintype_codec *codec = tintype_codec_new();
 *     int failed = tintype_decode(codec, file, size, TINTYPE_RGB, NULL, NULL, &rgb, NULL);
 *     if (failed) puts(tintype_codec_message(codec));
 *     else printf("%d %d %d\n", rgb[0], rgb[1], rgb[2]);
 *     tintype_codec_free(codec);
 *     return failed;
 *   }
 *
 * The top of jpeglib.h explains JPEG's own words, such as block, MCU and scan. */

#ifndef TINTYPE_H
#define TINTYPE_H

#include <stddef.h>
#include <stdint.h>
#ifndef __cplusplus
#include <stdbool.h>
#endif

#include "jpeglib.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Make an object with its _new function, and end it with its _free function. Use it on one thread at
 * a time. No call leaves by longjmp or calls back. Passing a null object is an error, so you need not
 * check what _new returns. Pass null for any result that you do not want.
 *
 * An object owns the bytes that it hands out, so do not free them. They last until the next call that
 * changes the object, and may be the input of that call. A call that only gets, checks or converts
 * changes nothing. A message lasts until another of the object's calls fails.
 */

/* How a call went. Errors are negative, and the object's `_message` function names their cause. */
typedef enum {
  /* The work is complete. */
  TINTYPE_OK = 0,
  /* All the input is taken: call again with more. */
  TINTYPE_NEED_INPUT = 1,
  /* The output buffer is full: call again with room. */
  TINTYPE_NEED_OUTPUT = 2,
  /* An argument is null or out of range, or the settings contradict each other. */
  TINTYPE_ERROR_ARGUMENT = -1,
  /* The call does not fit what the object is doing. */
  TINTYPE_ERROR_STATE = -2,
  /* The data is damaged, cut short or of another format. */
  TINTYPE_ERROR_DATA = -3,
  /* The data uses a feature that this interface lacks. */
  TINTYPE_ERROR_UNSUPPORTED = -4,
  /* The image needs more than a limit allows. */
  TINTYPE_ERROR_LIMIT = -5,
  /* The allocator refused a request. */
  TINTYPE_ERROR_MEMORY = -6,
  /* A fault in Tintype. The object can only be freed. */
  TINTYPE_ERROR_INTERNAL = -7
} tintype_status;

/* The limits on what one image may cost. An image that needs more is refused. */
typedef enum {
  /* Width times height: 2^30 by default. */
  TINTYPE_LIMIT_PIXELS = 0,
  /* Bytes of working memory: 4 GiB by default. */
  TINTYPE_LIMIT_MEMORY = 1,
  /* Scans in a JPEG image: 1,000 by default. */
  TINTYPE_LIMIT_SCANS = 2,
  /* Bytes of metadata that are kept: 64 MiB by default. */
  TINTYPE_LIMIT_METADATA = 3,
  /* Threads that work on an image, with the caller's, or 0 for one on each core. The default is what the variable `TINTYPE_THREADS` says, or else 1, which starts none. */
  TINTYPE_LIMIT_THREADS = 4
} tintype_limit;

/* The bytes of a pixel. Rows run from the top, without padding. */
typedef enum {
  /* One byte of grey. Only for encoding. */
  TINTYPE_GRAY = 1,
  /* Red, green and blue. */
  TINTYPE_RGB = 3,
  /* Red, green, blue and alpha. The colours are not premultiplied. */
  TINTYPE_RGBA = 4
} tintype_layout;

/* Where a sample of colour lies among the pixels that share it (TIFF's YCbCrPositioning). */
typedef enum {
  /* In their middle, as in ordinary JPEG files. */
  TINTYPE_CENTERED = 1,
  /* On the first of them, as in video. */
  TINTYPE_COSITED = 2
} tintype_positioning;

/* The settings of the DCT filters. "E" marks those of the encoder, and "D" those of the decoder. A setting that names no values is off (0) by default, and 1 turns it on. */
typedef enum {
  /* E: the width, from 1 to 65500. Required. */
  TINTYPE_DCT_COLUMNS = 1,
  /* E: the height, from 1 to 65500. Required. D: the true height, if the stream states a wrong one; by default 0, which trusts the stream. */
  TINTYPE_DCT_ROWS = 2,
  /* E: the samples in a pixel, from 1 to 4. Required. */
  TINTYPE_DCT_COLORS = 3,
  /* E: multiplies every quantisation step, so more gives a smaller and worse image. From 0 to 1000000; by default 1. */
  TINTYPE_DCT_QFACTOR = 4,
  /* E, D: 1 if the stream holds RGB as YCbCr or CMYK as YCCK, and 0 if it holds the colours unchanged. The default, -1, means 1 for an image of 3 colours and 0 for others. */
  TINTYPE_DCT_COLOR_TRANSFORM = 5,
  /* E: how to lower a colour's resolution. The default, 0, keeps one pixel of each group (Chop). Any other value up to 65535 averages the group (Blend). */
  TINTYPE_DCT_BLEND = 6,
  /* E: write a restart marker after so many MCUs, up to 65535. The default, 0, writes none. */
  TINTYPE_DCT_RESYNC = 7,
  /* E: leave out Adobe's APP14 segment, which tells a reader about the colour transform. */
  TINTYPE_DCT_NO_MARKER = 8,
  /* E, D: refuse any stream that Adobe's DCTDecode would, and any that bends the standard. This is for finding faults in programs that write streams. */
  TINTYPE_DCT_PICKY = 9,
  /* E, D: allow more than 10 blocks in an MCU, and more than two Huffman tables of each kind. */
  TINTYPE_DCT_RELAX = 10,
  /* E: one of Adobe's nine quality settings, from 1 (best) to 9 (smallest). Set the colours first. */
  TINTYPE_DCT_PRESET = 11,
  /* E: write a progressive image. */
  TINTYPE_DCT_PROGRESSIVE = 12,
  /* E: make the stream smaller, with Huffman tables made for the image. */
  TINTYPE_DCT_OPTIMIZE = 13,
  /* D: decode what there is of a damaged stream, and fill in the rest, instead of failing. */
  TINTYPE_DCT_SALVAGE = 14,
  /* D: enlarge colours of lower resolution smoothly, as libjpeg does. Adobe repeats their samples. */
  TINTYPE_DCT_SMOOTH = 15
} tintype_dct_key;

/* How a JFIF thumbnail is stored. */
typedef enum {
  /* R, G, B for each pixel, in the JFIF segment. */
  TINTYPE_THUMBNAIL_RGB = 0,
  /* A JPEG stream, in a JFXX segment. */
  TINTYPE_THUMBNAIL_JFXX_JPEG = 16,
  /* 256 colours of R, G, B and then an index for each pixel, in a JFXX segment. */
  TINTYPE_THUMBNAIL_JFXX_PALETTE = 17,
  /* R, G, B for each pixel, in a JFXX segment. */
  TINTYPE_THUMBNAIL_JFXX_RGB = 19
} tintype_thumbnail_form;

/* How a libjpeg object lowers the resolution of a component, or raises it again. */
typedef enum {
  /* As libjpeg does. */
  TINTYPE_RESAMPLE_LIBJPEG = 0,
  /* For compression: keep one pixel of each group, as Adobe's DCTEncode does by default. */
  TINTYPE_RESAMPLE_CHOP = 1,
  /* For compression: average each group, with Adobe's weights. */
  TINTYPE_RESAMPLE_BLEND = 2,
  /* For decompression: repeat the samples, as Adobe's DCTDecode does. */
  TINTYPE_RESAMPLE_ADOBE = 3
} tintype_resampling;

/* Whether a libjpeg object writes smaller files of the same look. */
typedef enum {
  /* The bytes are libjpeg-turbo's. */
  TINTYPE_COMPACT_OFF = 0,
  /* Smaller files. The colour keeps the resolution that the object's sampling factors give it. */
  TINTYPE_COMPACT_ON = 1,
  /* Smaller files, whose colour has full resolution (4:4:4) or half (4:2:0), whichever suits the picture. */
  TINTYPE_COMPACT_ANY_SAMPLING = 2
} tintype_compact;

/* A property of a JPEG XR image. A decoder can get all of them but the two qualities and the tile size. An encoder can set those from TINTYPE_JXR_ORIENTATION on. A flag is 0 or 1, and 0 by default. */
typedef enum {
  /* The number of images in the file, counting previews. */
  TINTYPE_JXR_IMAGE_COUNT = 0,
  /* The width of the whole image, before any orientation. */
  TINTYPE_JXR_WIDTH = 1,
  /* The height of the whole image, before any orientation. */
  TINTYPE_JXR_HEIGHT = 2,
  /* The channels of a pixel in memory, counting alpha and padding. */
  TINTYPE_JXR_CHANNELS = 3,
  /* 0 without alpha, 1 for straight alpha, 2 for premultiplied. */
  TINTYPE_JXR_ALPHA = 4,
  /* A flag: the image is a preview of another in the file. */
  TINTYPE_JXR_IS_PREVIEW = 5,
  /* The set of features that a decoder needs: 44 for Sub-Baseline, 55 for Baseline, 66 for Main and 111 for Advanced. */
  TINTYPE_JXR_PROFILE = 6,
  /* The standard's class for the image's size and memory (LEVEL_IDC), from 4 to 255. */
  TINTYPE_JXR_LEVEL = 7,
  /* The pixel format, as a tintype_jxr_format. */
  TINTYPE_JXR_PIXEL_FORMAT = 8,
  /* How to turn the image for display, as Exif's number from 1 to 8. By default the Exif data's. */
  TINTYPE_JXR_ORIENTATION = 32,
  /* A flag: in the format BlackWhite, a 1 is black. */
  TINTYPE_JXR_ONE_IS_BLACK = 33,
  /* The resolution of the colour: 444 for full (the default), 422 for half across, 420 for half both ways, or 400 for no colour. */
  TINTYPE_JXR_CHROMA = 34,
  /* How much the edges of blocks are hidden by filters that overlap them, from 0 to 2. The default suits the quality. */
  TINTYPE_JXR_OVERLAP = 35,
  /* A flag: the overlap filters stop at the edges of tiles, so each tile decodes by itself. */
  TINTYPE_JXR_HARD_TILES = 36,
  /* A flag: coarse and fine detail are stored apart, which makes reduced sizes fast to decode. */
  TINTYPE_JXR_FREQUENCY_ORDER = 37,
  /* A flag: alpha is compressed together with the colours, and not as an image of its own. */
  TINTYPE_JXR_INTERLEAVED_ALPHA = 38,
  /* A flag: there is only a codestream, with no file around it and so no metadata. */
  TINTYPE_JXR_BARE = 39,
  /* From 1 to 100. The default, 100, is lossless, except for the lowest bits of 32-bit samples. */
  TINTYPE_JXR_QUALITY = 40,
  /* The same for the alpha channel. */
  TINTYPE_JXR_ALPHA_QUALITY = 41,
  /* The width of tiles, a multiple of 16; or 0, the default, for the width of the image. */
  TINTYPE_JXR_TILE_WIDTH = 42,
  /* The height of tiles, a multiple of 16; or 0, the default, for the height of the image. */
  TINTYPE_JXR_TILE_HEIGHT = 43
} tintype_jxr_property;

/* A kind of metadata in a JPEG XR file. */
typedef enum {
  /* An ICC profile. */
  TINTYPE_JXR_ICC_PROFILE = 0,
  /* Exif, GPS and descriptive fields, as the TIFF structure that JPEG and PNG embed. */
  TINTYPE_JXR_EXIF = 1,
  /* An XMP packet. */
  TINTYPE_JXR_XMP = 2
} tintype_jxr_metadata;

/*
 * JPEG XR's pixel formats (T.832, Table A.6). tintype_jxr_decoder_get gives an image's, and
 * tintype_jxr_format_name gives the string that the encoder takes.
 */
typedef enum {
  TINTYPE_JXR_FORMAT_24bppRGB = 0x0D,
  TINTYPE_JXR_FORMAT_24bppBGR = 0x0C,
  TINTYPE_JXR_FORMAT_32bppBGR = 0x0E,
  TINTYPE_JXR_FORMAT_48bppRGB = 0x15,
  TINTYPE_JXR_FORMAT_48bppRGBFixedPoint = 0x12,
  TINTYPE_JXR_FORMAT_48bppRGBHalf = 0x3B,
  TINTYPE_JXR_FORMAT_96bppRGBFixedPoint = 0x18,
  TINTYPE_JXR_FORMAT_64bppRGBFixedPoint = 0x40,
  TINTYPE_JXR_FORMAT_64bppRGBHalf = 0x42,
  TINTYPE_JXR_FORMAT_128bppRGBFixedPoint = 0x41,
  TINTYPE_JXR_FORMAT_128bppRGBFloat = 0x1B,
  TINTYPE_JXR_FORMAT_32bppBGRA = 0x0F,
  TINTYPE_JXR_FORMAT_64bppRGBA = 0x16,
  TINTYPE_JXR_FORMAT_64bppRGBAFixedPoint = 0x1D,
  TINTYPE_JXR_FORMAT_64bppRGBAHalf = 0x3A,
  TINTYPE_JXR_FORMAT_128bppRGBAFixedPoint = 0x1E,
  TINTYPE_JXR_FORMAT_128bppRGBAFloat = 0x19,
  TINTYPE_JXR_FORMAT_32bppPBGRA = 0x10,
  TINTYPE_JXR_FORMAT_64bppPRGBA = 0x17,
  TINTYPE_JXR_FORMAT_128bppPRGBAFloat = 0x1A,
  TINTYPE_JXR_FORMAT_32bppCMYK = 0x1C,
  TINTYPE_JXR_FORMAT_40bppCMYKAlpha = 0x2C,
  TINTYPE_JXR_FORMAT_64bppCMYK = 0x1F,
  TINTYPE_JXR_FORMAT_80bppCMYKAlpha = 0x2D,
  TINTYPE_JXR_FORMAT_24bpp3Channels = 0x20,
  TINTYPE_JXR_FORMAT_32bpp4Channels = 0x21,
  TINTYPE_JXR_FORMAT_40bpp5Channels = 0x22,
  TINTYPE_JXR_FORMAT_48bpp6Channels = 0x23,
  TINTYPE_JXR_FORMAT_56bpp7Channels = 0x24,
  TINTYPE_JXR_FORMAT_64bpp8Channels = 0x25,
  TINTYPE_JXR_FORMAT_32bpp3ChannelsAlpha = 0x2E,
  TINTYPE_JXR_FORMAT_40bpp4ChannelsAlpha = 0x2F,
  TINTYPE_JXR_FORMAT_48bpp5ChannelsAlpha = 0x30,
  TINTYPE_JXR_FORMAT_56bpp6ChannelsAlpha = 0x31,
  TINTYPE_JXR_FORMAT_64bpp7ChannelsAlpha = 0x32,
  TINTYPE_JXR_FORMAT_72bpp8ChannelsAlpha = 0x33,
  TINTYPE_JXR_FORMAT_48bpp3Channels = 0x26,
  TINTYPE_JXR_FORMAT_64bpp4Channels = 0x27,
  TINTYPE_JXR_FORMAT_80bpp5Channels = 0x28,
  TINTYPE_JXR_FORMAT_96bpp6Channels = 0x29,
  TINTYPE_JXR_FORMAT_112bpp7Channels = 0x2A,
  TINTYPE_JXR_FORMAT_128bpp8Channels = 0x2B,
  TINTYPE_JXR_FORMAT_64bpp3ChannelsAlpha = 0x34,
  TINTYPE_JXR_FORMAT_80bpp4ChannelsAlpha = 0x35,
  TINTYPE_JXR_FORMAT_96bpp5ChannelsAlpha = 0x36,
  TINTYPE_JXR_FORMAT_112bpp6ChannelsAlpha = 0x37,
  TINTYPE_JXR_FORMAT_128bpp7ChannelsAlpha = 0x38,
  TINTYPE_JXR_FORMAT_144bpp8ChannelsAlpha = 0x39,
  TINTYPE_JXR_FORMAT_8bppGray = 0x08,
  TINTYPE_JXR_FORMAT_16bppGray = 0x0B,
  TINTYPE_JXR_FORMAT_16bppGrayFixedPoint = 0x13,
  TINTYPE_JXR_FORMAT_16bppGrayHalf = 0x3E,
  TINTYPE_JXR_FORMAT_32bppGrayFixedPoint = 0x3F,
  TINTYPE_JXR_FORMAT_32bppGrayFloat = 0x11,
  TINTYPE_JXR_FORMAT_BlackWhite = 0x05,
  TINTYPE_JXR_FORMAT_16bppBGR555 = 0x09,
  TINTYPE_JXR_FORMAT_16bppBGR565 = 0x0A,
  TINTYPE_JXR_FORMAT_32bppBGR101010 = 0x14,
  TINTYPE_JXR_FORMAT_32bppRGBE = 0x3D,
  TINTYPE_JXR_FORMAT_32bppCMYKDIRECT = 0x54,
  TINTYPE_JXR_FORMAT_64bppCMYKDIRECT = 0x55,
  TINTYPE_JXR_FORMAT_40bppCMYKDIRECTAlpha = 0x56,
  TINTYPE_JXR_FORMAT_80bppCMYKDIRECTAlpha = 0x43,
  TINTYPE_JXR_FORMAT_12bppYCC420 = 0x44,
  TINTYPE_JXR_FORMAT_16bppYCC422 = 0x45,
  TINTYPE_JXR_FORMAT_20bppYCC422 = 0x46,
  TINTYPE_JXR_FORMAT_32bppYCC422 = 0x47,
  TINTYPE_JXR_FORMAT_24bppYCC444 = 0x48,
  TINTYPE_JXR_FORMAT_30bppYCC444 = 0x49,
  TINTYPE_JXR_FORMAT_48bppYCC444 = 0x4A,
  TINTYPE_JXR_FORMAT_48bppYCC444FixedPoint = 0x4B,
  TINTYPE_JXR_FORMAT_20bppYCC420Alpha = 0x4C,
  TINTYPE_JXR_FORMAT_24bppYCC422Alpha = 0x4D,
  TINTYPE_JXR_FORMAT_30bppYCC422Alpha = 0x4E,
  TINTYPE_JXR_FORMAT_48bppYCC422Alpha = 0x4F,
  TINTYPE_JXR_FORMAT_32bppYCC444Alpha = 0x50,
  TINTYPE_JXR_FORMAT_40bppYCC444Alpha = 0x51,
  TINTYPE_JXR_FORMAT_64bppYCC444Alpha = 0x52,
  TINTYPE_JXR_FORMAT_64bppYCC444AlphaFixedPoint = 0x53,
  /* A bare codestream may have a format that the table lacks. */
  TINTYPE_JXR_FORMAT_OTHER = 0
} tintype_jxr_format;

/*
 Decodes any JPEG or JPEG XR file to 8-bit RGB or RGBA, and encodes JPEG, each in one call. It keeps
 the latest pixels and the latest file, so one call's result may be the other's input.
 */
typedef struct tintype_codec tintype_codec;

/*
 Converts colours as the fields of a TIFF file describe them (TIFF 6.0, sections 20 and 21). A
 "code" is a sample as the file stores it. A new object has the YCbCr of ordinary JPEG files, and
 knows nothing yet of which red, green and blue are meant.
 */
typedef struct tintype_colorimetry tintype_colorimetry;

/*
 Decodes JPEG as a PDF or PostScript reader must: this is their DCTDecode filter. It gives pixels
 of 1 to 4 samples, each of 8 bits.
 */
typedef struct tintype_dct_decoder tintype_dct_decoder;

/*
 Encodes JPEG with the settings of PostScript's DCTEncode filter. It takes pixels of 1 to 4
 samples, each of 8 bits.
 */
typedef struct tintype_dct_encoder tintype_dct_encoder;

/*
 Reads, writes and checks the JFIF header that starts most JPEG files: its version, the pixels in
 an inch or a centimetre (the "density"), and thumbnails. Further thumbnails go in extension
 segments, called JFXX. A new object has version 1.02, square pixels and no thumbnail.
 */
typedef struct tintype_jfif tintype_jfif;

/*
 Decodes a JPEG XR file in memory, to the pixel format that the file has. It also takes a bare
 codestream, which is the compressed data without a file around it. Besides the pixels, it needs
 memory only in proportion to the width of the image.
 */
typedef struct tintype_jxr_decoder tintype_jxr_decoder;

/* Encodes images as JPEG XR. It starts lossless, and keeps its settings from image to image. */
typedef struct tintype_jxr_encoder tintype_jxr_encoder;

/* A new object, or null if there is no memory. */
tintype_codec *tintype_codec_new(void);

/* Frees the object, with its pixels and its file. */
void tintype_codec_free(tintype_codec *codec);

/* Why the object's last call failed, or "". */
const char *tintype_codec_message(tintype_codec *codec);

/* Changes one of the limits on what a file may cost, such as its number of pixels. */
tintype_status tintype_codec_set_limit(tintype_codec *codec, tintype_limit limit, uint64_t value);

/*
 A camera often stores a picture on its side, and notes in the file how to turn it. By default,
 decoding turns it. With 0, decoding gives the picture as it is stored.
 */
tintype_status tintype_codec_set_upright(tintype_codec *codec, int upright);

/*
 Decodes a JPEG or JPEG XR file, whatever its depth and colours, to the layout TINTYPE_RGB or
 TINTYPE_RGBA. An HDR picture is compressed to the range of an ordinary screen. In RGB, what is
 transparent is shown on white. The object owns the pixels, and frees them at its next decoding.

 A JPEG image that is cut short or damaged gives TINTYPE_ERROR_DATA, and also what there is of
 the picture. After any other error `pixels` is null, and the sizes are 0.

 Requires: `file` holds `size` bytes.
 */
tintype_status tintype_decode(tintype_codec *codec,
                              const uint8_t *file,
                              size_t size,
                              tintype_layout layout,
                              uint32_t *width,
                              uint32_t *height,
                              const uint8_t **pixels,
                              size_t *pixels_size);

/*
 Encodes pixels as an ordinary JPEG file, the same that libjpeg writes by default. The quality is
 from 1 (smallest) to 100 (best). Alpha is left out. The object owns the file, and frees it at
 its next encoding.

 Requires: `pixels` holds `size` bytes, which must be the width times the height times a pixel's bytes.
 */
tintype_status tintype_encode_jpeg(tintype_codec *codec,
                                   const uint8_t *pixels,
                                   size_t size,
                                   tintype_layout layout,
                                   uint32_t width,
                                   uint32_t height,
                                   int quality,
                                   const uint8_t **file,
                                   size_t *file_size);

/* A new object, or null if there is no memory. */
tintype_colorimetry *tintype_colorimetry_new(void);

/* Frees the object. */
void tintype_colorimetry_free(tintype_colorimetry *color);

/* Why the object's last call failed, or "". */
const char *tintype_colorimetry_message(tintype_colorimetry *color);

/*
 Chooses how RGB becomes YCbCr. `coefficients` are the 3 shares of red, green and blue in Y
 (TIFF's YCbCrCoefficients), or null for those of JPEG and BT.601. `reference_black_white` are 6
 codes: of black and white in Y, and of zero and the greatest value in Cb and in Cr. Null means
 the full range of a byte; video has 16, 235, 128, 240, 128, 240.
 */
tintype_status tintype_colorimetry_set_ycbcr(tintype_colorimetry *color,
                                             const double *coefficients,
                                             const double *reference_black_white,
                                             tintype_positioning positioning);

/*
 Turns interleaved 8-bit R, G, B into Y, Cb, Cr in place.

 Requires: `samples` holds `3 * pixels` bytes.
 */
tintype_status tintype_colorimetry_rgb_to_ycbcr(tintype_colorimetry *color,
                                                uint8_t *samples,
                                                size_t pixels);

/*
 Turns interleaved 8-bit Y, Cb, Cr into R, G, B in place.

 Requires: `samples` holds `3 * pixels` bytes.
 */
tintype_status tintype_colorimetry_ycbcr_to_rgb(tintype_colorimetry *color,
                                                uint8_t *samples,
                                                size_t pixels);

/*
 Says which colours the RGB codes stand for, as CIE x and y coordinates: 2 values for white
 (TIFF's WhitePoint), and 6 for red, green and blue (PrimaryChromaticities). Codes have 1 to 16
 bits. The curve from codes to light goes back to TIFF's default, a gamma of 2.2.
 */
tintype_status tintype_colorimetry_set_primaries(tintype_colorimetry *color,
                                                 const double *white_point,
                                                 const double *primaries,
                                                 int bits_per_sample);

/*
 Sets the curve from codes to light. Call it after `tintype_colorimetry_set_primaries`. It takes
 TIFF's TransferFunction (one table or three, each with a value for every code), TransferRange,
 and the ReferenceBlackWhite of R, G and B. A null argument leaves that setting as it is.

 Requires: `function` holds `count` values, and `range` and `reference_black_white` 6.
 */
tintype_status tintype_colorimetry_set_transfer(tintype_colorimetry *color,
                                                const uint16_t *function,
                                                size_t count,
                                                const uint16_t *range,
                                                const double *reference_black_white);

/*
 Converts RGB codes to CIE 1931 XYZ under the image's own white, whose Y is 1.

 Requires: `codes` and `xyz` hold `3 * pixels` values; they may be the same.
 */
tintype_status tintype_colorimetry_to_xyz(tintype_colorimetry *color,
                                          const double *codes,
                                          double *xyz,
                                          size_t pixels);

/*
 Converts RGB codes to sRGB from 0 to 1. White stays white, and what sRGB lacks is clipped.

 Requires: `codes` and `srgb` hold `3 * pixels` values; they may be the same.
 */
tintype_status tintype_colorimetry_to_srgb(tintype_colorimetry *color,
                                           const double *codes,
                                           double *srgb,
                                           size_t pixels);

/* Makes an ICC profile of the calibration, as `jpeg_write_icc_profile` takes it. */
tintype_status tintype_colorimetry_icc_profile(tintype_colorimetry *color,
                                               const uint8_t **profile,
                                               size_t *size);

/* A new object, or null if there is no memory. */
tintype_dct_decoder *tintype_dct_decoder_new(void);

/* Frees the object. */
void tintype_dct_decoder_free(tintype_dct_decoder *decoder);

/* Why the object's last call failed, or "". */
const char *tintype_dct_decoder_message(tintype_dct_decoder *decoder);

/*
 Changes a setting. Its range, and whether it fits the other settings, are checked when an image
 starts.
 */
tintype_status tintype_dct_decoder_set(tintype_dct_decoder *decoder,
                                       tintype_dct_key key,
                                       double value);

/* Changes one of the limits on what a stream may cost, such as its number of pixels. */
tintype_status tintype_dct_decoder_set_limit(tintype_dct_decoder *decoder,
                                             tintype_limit limit,
                                             uint64_t value);

/*
 Decodes images of 3 colours with the kind of YCbCr that `color` describes now. Null goes back to
 that of ordinary JPEG files.
 */
tintype_status tintype_dct_decoder_set_ycbcr(tintype_dct_decoder *decoder,
                                             const tintype_colorimetry *color);

/*
 Decodes an image piece by piece. Both buffers may have any size, and `consumed` and `produced`
 say how much of each was used. Set `is_last` when no input follows this piece.

 It returns TINTYPE_NEED_INPUT or TINTYPE_NEED_OUTPUT until it has read the image's last byte,
 and then TINTYPE_OK. It takes nothing after that byte. Reset the object before another image,
 and after an error.

 Requires: Each buffer holds its size, and they do not overlap.
 */
tintype_status tintype_dct_decoder_process(tintype_dct_decoder *decoder,
                                           const uint8_t *input,
                                           size_t input_size,
                                           int is_last,
                                           size_t *consumed,
                                           uint8_t *output,
                                           size_t output_size,
                                           size_t *produced);

/*
 The size of the current image, or TINTYPE_NEED_INPUT until its header has been read. Processing
 with no room for output reads just the header.
 */
tintype_status tintype_dct_decoder_size(tintype_dct_decoder *decoder,
                                        uint32_t *columns,
                                        uint32_t *rows,
                                        uint32_t *colors);

/*
 With TINTYPE_DCT_SALVAGE, tells whether the current image was damaged: TINTYPE_ERROR_DATA and a
 message if so, and otherwise TINTYPE_OK.
 */
tintype_status tintype_dct_decoder_damage(tintype_dct_decoder *decoder);

/* Drops the current image, finished or not, to start another. The settings stay. */
tintype_status tintype_dct_decoder_reset(tintype_dct_decoder *decoder);

/*
 Decodes the whole image at the start of `stream`, and says how many bytes it took. Any image
 that was under way is dropped. The object owns the samples, and frees them at its next decoding.

 Requires: `stream` holds `size` bytes.
 */
tintype_status tintype_dct_decode(tintype_dct_decoder *decoder,
                                  const uint8_t *stream,
                                  size_t size,
                                  size_t *consumed,
                                  const uint8_t **samples,
                                  size_t *samples_size);

/* A new object, or null if there is no memory. */
tintype_dct_encoder *tintype_dct_encoder_new(void);

/* Frees the object. */
void tintype_dct_encoder_free(tintype_dct_encoder *encoder);

/* Why the object's last call failed, or "". */
const char *tintype_dct_encoder_message(tintype_dct_encoder *encoder);

/*
 Changes a setting. Its range, and whether it fits the other settings, are checked when an image
 starts.
 */
tintype_status tintype_dct_encoder_set(tintype_dct_encoder *encoder,
                                       tintype_dct_key key,
                                       double value);

/* Changes one of the limits on what an image may cost, such as its number of pixels. */
tintype_status tintype_dct_encoder_set_limit(tintype_dct_encoder *encoder,
                                             tintype_limit limit,
                                             uint64_t value);

/*
 Encodes images of 3 colours with the kind of YCbCr that `color` describes now. Null goes back to
 that of ordinary JPEG files. The stream does not record the choice, so its reader must be told.
 */
tintype_status tintype_dct_encoder_set_ycbcr(tintype_dct_encoder *encoder,
                                             const tintype_colorimetry *color);

/*
 Sets the resolution of the first `count` colours across and down (Adobe's HSamples and
 VSamples). Each factor is from 1 to 4, and counts against the largest: 2, 1, 1 halves the second
 and the third colour. The other colours get 1, and so do all if an array is null.

 Requires: Each array holds `count` values.
 */
tintype_status tintype_dct_encoder_set_sampling(tintype_dct_encoder *encoder,
                                                const int *h_samples,
                                                const int *v_samples,
                                                size_t count);

/*
 Sets your own quantisation tables (QuantTables): one for each colour, each of 64 steps in zigzag
 order. A `count` of 0 goes back to Adobe's.

 Requires: `tables` holds `64 * count` values.
 */
tintype_status tintype_dct_encoder_set_quant_tables(tintype_dct_encoder *encoder,
                                                    const double *tables,
                                                    size_t count);

/*
 Sets your own Huffman tables (HuffTables): for each colour a DC table and then an AC table. A
 table is 16 bytes that count its codes of each length, and then its symbols. A `count` of 0 goes
 back to Adobe's.

 Requires: `tables` and `sizes` hold `count` values, and each table its size.
 */
tintype_status tintype_dct_encoder_set_huff_tables(tintype_dct_encoder *encoder,
                                                   const uint8_t *const *tables,
                                                   const size_t *sizes,
                                                   size_t count);

/*
 Sets bytes to copy to the start of each stream, after its SOI marker (Adobe's Markers). They
 should be whole comment or application segments, such as `tintype_jfif_segments` makes.

 Requires: `markers` holds `size` bytes.
 */
tintype_status tintype_dct_encoder_set_markers(tintype_dct_encoder *encoder,
                                               const uint8_t *markers,
                                               size_t size);

/*
 Encodes an image piece by piece. Both buffers may have any size, and `consumed` and `produced`
 say how much of each was used.

 It returns TINTYPE_NEED_INPUT or TINTYPE_NEED_OUTPUT until the whole stream is out, and then
 TINTYPE_OK. It takes nothing after the last sample. Reset the object before another image, and
 after an error.

 Requires: Each buffer holds its size, and they do not overlap.
 */
tintype_status tintype_dct_encoder_process(tintype_dct_encoder *encoder,
                                           const uint8_t *input,
                                           size_t input_size,
                                           size_t *consumed,
                                           uint8_t *output,
                                           size_t output_size,
                                           size_t *produced);

/* Drops the current image, finished or not, to start another. The settings stay. */
tintype_status tintype_dct_encoder_reset(tintype_dct_encoder *encoder);

/*
 Encodes a whole image of Columns x Rows x Colors samples. The object owns the stream, and frees
 it at its next encoding.

 Requires: `samples` holds `size` bytes.
 */
tintype_status tintype_dct_encode(tintype_dct_encoder *encoder,
                                  const uint8_t *samples,
                                  size_t size,
                                  const uint8_t **stream,
                                  size_t *stream_size);

/* A new object, or null if there is no memory. */
tintype_jfif *tintype_jfif_new(void);

/* Frees the object. */
void tintype_jfif_free(tintype_jfif *jfif);

/* Why the object's last call failed, or "". */
const char *tintype_jfif_message(tintype_jfif *jfif);

/*
 Fills the object from a JPEG file's header. Damaged thumbnails are left out. A file without a
 JFIF segment is an error.

 Requires: `file` holds `size` bytes.
 */
tintype_status tintype_jfif_read(tintype_jfif *jfif, const uint8_t *file, size_t size);

/*
 Gives the version (102 for 1.02), the units (0 for none, 1 for inches, 2 for centimetres), the
 densities and the number of thumbnails.
 */
tintype_status tintype_jfif_get(tintype_jfif *jfif,
                                int *version,
                                int *units,
                                int *x_density,
                                int *y_density,
                                size_t *thumbnails);

/* Sets the version (100 to 102), the units (0 to 2) and the densities (1 to 65535). */
tintype_status tintype_jfif_set(tintype_jfif *jfif,
                                int version,
                                int units,
                                int x_density,
                                int y_density);

/* Gives a thumbnail, with its bytes laid out as its form says. */
tintype_status tintype_jfif_thumbnail(tintype_jfif *jfif,
                                      size_t index,
                                      tintype_thumbnail_form *form,
                                      int *width,
                                      int *height,
                                      const uint8_t **data,
                                      size_t *size);

/*
 Copies in a thumbnail of up to 255 x 255 pixels that fits a segment. A JPEG stream has its own
 size, must be grey or YCbCr, and loses its own JFIF segment. Only one thumbnail may be
 TINTYPE_THUMBNAIL_RGB.

 Requires: `data` holds `size` bytes.
 */
tintype_status tintype_jfif_add_thumbnail(tintype_jfif *jfif,
                                          tintype_thumbnail_form form,
                                          int width,
                                          int height,
                                          const uint8_t *data,
                                          size_t size);

/* Drops every thumbnail. */
tintype_status tintype_jfif_clear_thumbnails(tintype_jfif *jfif);

/* Makes the JFIF segment and then the JFXX segments, as DCTEncode's Markers takes them. */
tintype_status tintype_jfif_segments(tintype_jfif *jfif, const uint8_t **segments, size_t *size);

/*
 Makes a copy of a JPEG file, with this object's header in place of any that it had. The object
 owns the copy, and frees it at its next insertion. JFIF is for grey and YCbCr images, so others
 such as RGB or CMYK are refused.

 Requires: `file` holds `size` bytes.
 */
tintype_status tintype_jfif_insert(tintype_jfif *jfif,
                                   const uint8_t *file,
                                   size_t size,
                                   const uint8_t **copy,
                                   size_t *copy_size);

/*
 Checks that a file's headers conform to JFIF's standard, ITU-T T.871. If they do not, the status
 is TINTYPE_ERROR_DATA, and `report` has a line for each fault, which names the clause. Every
 report lasts until a call changes the object.

 Requires: `file` holds `size` bytes.
 */
tintype_status tintype_jfif_check(tintype_jfif *jfif,
                                  const uint8_t *file,
                                  size_t size,
                                  const char **report);

/* A new decoder, or null if there is no memory. */
tintype_jxr_decoder *tintype_jxr_decoder_new(void);

/* Frees the decoder. */
void tintype_jxr_decoder_free(tintype_jxr_decoder *decoder);

/* Why the decoder's last call failed, or "". */
const char *tintype_jxr_decoder_message(tintype_jxr_decoder *decoder);

/* Sets a limit. For a region, the pixels that count are those of the tiles that it needs. */
tintype_status tintype_jxr_decoder_set_limit(tintype_jxr_decoder *decoder,
                                             tintype_limit limit,
                                             uint64_t value);

/*
 Reads the headers of the first image of a file or a bare codestream. The bytes are not copied.

 Requires: `data` holds `size` bytes, which stay unchanged until the decoder opens
 other data or is freed.
 */
tintype_status tintype_jxr_decoder_open(tintype_jxr_decoder *decoder,
                                        const uint8_t *data,
                                        size_t size);

/* Moves to another image of the file, counted from 0, whole and at full size. */
tintype_status tintype_jxr_decoder_select_image(tintype_jxr_decoder *decoder, uint32_t index);

/* Gets a property of the image. */
tintype_status tintype_jxr_decoder_get(tintype_jxr_decoder *decoder,
                                       tintype_jxr_property property,
                                       uint32_t *value);

/*
 Gets the name of the pixel format from Table A.6 of T.832, such as "24bppRGB"; or a description,
 for a bare codestream in a format that the table lacks.

 Words are little-endian, and rows are packed to whole bytes. Channels are interleaved with alpha
 last, except that the YCC and CMYKDIRECT formats are whole planes in turn.
 */
tintype_status tintype_jxr_decoder_get_format(tintype_jxr_decoder *decoder, const char **name);

/* Gets the pixels per inch, or 0 if the file does not say. */
tintype_status tintype_jxr_decoder_get_resolution(tintype_jxr_decoder *decoder,
                                                  float *across,
                                                  float *down);

/* Gets one kind of metadata. Its size is 0 if the image has none. */
tintype_status tintype_jxr_decoder_get_metadata(tintype_jxr_decoder *decoder,
                                                tintype_jxr_metadata kind,
                                                const uint8_t **data,
                                                size_t *size);

/*
 Divides the width and the height by 1, 4 or 16, rounding up. That is faster than decoding at
 full size, because fine detail is passed over. Any region that was selected is forgotten.
 */
tintype_status tintype_jxr_decoder_set_reduction(tintype_jxr_decoder *decoder, uint32_t reduction);

/*
 Selects a part of the image, in the pixels that the reduction leaves. Only the tiles that it
 depends on are decoded.
 */
tintype_status tintype_jxr_decoder_set_region(tintype_jxr_decoder *decoder,
                                              uint32_t x,
                                              uint32_t y,
                                              uint32_t width,
                                              uint32_t height);

/* Gets the size of what will be decoded: in pixels, and the bytes of one row and of all. */
tintype_status tintype_jxr_decoder_get_output_size(tintype_jxr_decoder *decoder,
                                                   uint32_t *width,
                                                   uint32_t *height,
                                                   uint64_t *row_bytes,
                                                   uint64_t *image_bytes);

/*
 Decodes the image, or the selected part. `size` is the `image_bytes` of the output.

 Requires: `pixels` has room for `size` bytes, apart from the open data.
 */
tintype_status tintype_jxr_decoder_decode(tintype_jxr_decoder *decoder,
                                          uint8_t *pixels,
                                          size_t size);

/*
 Decodes as many of the next rows as fit in `size` bytes, and counts them; a count of 0 means that
 all have been read. In a planar format a row is one row of each plane in turn, and in 4:2:0 each
 row of chroma comes twice. After an error or a new selection, rows start again from the top.

 Requires: `rows` has room for `size` bytes, apart from the open data.
 */
tintype_status tintype_jxr_decoder_read_rows(tintype_jxr_decoder *decoder,
                                             uint8_t *rows,
                                             size_t size,
                                             size_t *count);

/* A new encoder, or null if there is no memory. */
tintype_jxr_encoder *tintype_jxr_encoder_new(void);

/* Frees the encoder. */
void tintype_jxr_encoder_free(tintype_jxr_encoder *encoder);

/* Why the encoder's last call failed, or "". */
const char *tintype_jxr_encoder_message(tintype_jxr_encoder *encoder);

/* Changes one of the limits on what an image may cost, such as its number of pixels. */
tintype_status tintype_jxr_encoder_set_limit(tintype_jxr_encoder *encoder,
                                             tintype_limit limit,
                                             uint64_t value);

/* Sets a property of the images to come. */
tintype_status tintype_jxr_encoder_set(tintype_jxr_encoder *encoder,
                                       tintype_jxr_property property,
                                       uint32_t value);

/* Sets the pixels per inch; two zeros leave them unsaid. */
tintype_status tintype_jxr_encoder_set_resolution(tintype_jxr_encoder *encoder,
                                                  float across,
                                                  float down);

/*
 Copies one kind of metadata for the images to come; a size of 0 removes it.

 Requires: `data` holds `size` bytes.
 */
tintype_status tintype_jxr_encoder_set_metadata(tintype_jxr_encoder *encoder,
                                                tintype_jxr_metadata kind,
                                                const uint8_t *data,
                                                size_t size);

/*
 The name of a pixel format, as `tintype_jxr_encoder_encode` takes it, or null if there is no such
 format. It lasts as long as the library.
 */
const char *tintype_jxr_format_name(tintype_jxr_format format);

/*
 Encodes an image. The encoder owns the file, and frees it at its next encoding. `format` is the
 name of a pixel format, such as "24bppRGB", and the pixels lie as
 `tintype_jxr_decoder_get_format` describes.

 Requires: `pixels` holds `size` bytes.
 */
tintype_status tintype_jxr_encoder_encode(tintype_jxr_encoder *encoder,
                                          const char *format,
                                          uint32_t width,
                                          uint32_t height,
                                          const uint8_t *pixels,
                                          size_t size,
                                          const uint8_t **file,
                                          size_t *file_size);

/*
 Chooses how the object lowers the resolution of a component: by Chop, by Blend or as libjpeg
 does. Call it before `jpeg_start_compress`. Chop and Blend also take the ratios 3:2 and 4:3, and
 ignore `smoothing_factor`.

 Requires: `cinfo` is from `jpeg_create_compress`.
 */
tintype_status tintype_jpeg_set_downsampling(j_compress_ptr cinfo, tintype_resampling method);

/*
 Before `jpeg_start_compress`, asks for smaller files of the same look, which take more time and
 memory. Tables, a scan script and restart markers that the program has set are kept. The default
 is `TINTYPE_COMPACT_ON` if the variable `TINTYPE_COMPACT` is 1, and otherwise off.

 Requires: `cinfo` is from `jpeg_create_compress`.
 */
tintype_status tintype_jpeg_set_compact(j_compress_ptr cinfo, tintype_compact compact);

/*
 Chooses how the object enlarges a component of lower resolution: as Adobe or as libjpeg does.
 Call it before `jpeg_start_decompress`. Adobe's way also takes the ratios 3:2 and 4:3, and
 ignores `do_fancy_upsampling`.

 Requires: `cinfo` is from `jpeg_create_decompress`.
 */
tintype_status tintype_jpeg_set_upsampling(j_decompress_ptr cinfo, tintype_resampling method);

/*
 Before `jpeg_start_decompress`, changes the limit of 1,000 scans in each of the object's images.

 Requires: `cinfo` is from `jpeg_create_decompress`.
 */
tintype_status tintype_jpeg_set_max_scans(j_decompress_ptr cinfo, uint32_t scans);

/*
 Before `jpeg_start_compress`, chooses how many threads work on each of the object's images, with
 the caller's; 0 for one on each core. The default is what `TINTYPE_THREADS` says, or else 1.

 Requires: `cinfo` is from `jpeg_create_compress`.
 */
tintype_status tintype_jpeg_set_compress_threads(j_compress_ptr cinfo, uint32_t threads);

/*
 The same for a decompression object, before `jpeg_start_decompress`.

 Requires: `cinfo` is from `jpeg_create_decompress`.
 */
tintype_status tintype_jpeg_set_decompress_threads(j_decompress_ptr cinfo, uint32_t threads);

#ifdef __cplusplus
}
#endif

#endif
