/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* What Tintype offers beyond the libjpeg interface. Link with -ltintype. */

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
 * Every object is opaque. It is live from its _new function to its _free function, and one thread
 * may use it at a time. No call leaves by longjmp or calls back. Bytes that an object hands out
 * stay its own, and last until the next call that changes it. A null object is an error, and a
 * result that is not wanted may be given a null place.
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

/* YCbCrPositioning, with TIFF's values: where a chroma sample lies among its luma samples. */
typedef enum {
  /* In their middle, as in JFIF. */
  TINTYPE_CENTERED = 1,
  /* On the first of them, as in video. */
  TINTYPE_COSITED = 2
} tintype_positioning;

/* What one image may cost. */
typedef enum {
  /* Width times height: 2^30 by default. */
  TINTYPE_LIMIT_PIXELS = 0,
  /* Bytes of working memory: 4 GiB by default. */
  TINTYPE_LIMIT_MEMORY = 1,
  /* Scans in a JPEG image: 1,000 by default. */
  TINTYPE_LIMIT_SCANS = 2,
  /* Bytes of metadata that are kept: 64 MiB by default. */
  TINTYPE_LIMIT_METADATA = 3
} tintype_limit;

/*
 What an image's codes mean, in the terms of TIFF 6.0 sections 20 and 21. It starts with JFIF's
 YCbCr and with no calibration.
 */
typedef struct tintype_colorimetry tintype_colorimetry;

/* A new object, or null if there is no memory. */
tintype_colorimetry *tintype_colorimetry_new(void);

/*
 Frees the object.

 Requires: `color` is null, or live and not used again.
 */
void tintype_colorimetry_free(tintype_colorimetry *color);

/*
 Why the object's last call failed, or "".

 Requires: `color` is live.
 */
const char *tintype_colorimetry_message(tintype_colorimetry *color);

/*
 Sets YCbCrCoefficients (null for BT.601), the ReferenceBlackWhite of Y, Cb and Cr (null for the
 full range; video has 16, 235, 128, 240, 128, 240) and YCbCrPositioning.

 Requires: `color` is live. `coefficients` holds 3 values and `reference_black_white` 6.
 */
tintype_status tintype_colorimetry_set_ycbcr(tintype_colorimetry *color,
                                             const double *coefficients,
                                             const double *reference_black_white,
                                             tintype_positioning positioning);

/*
 Turns interleaved 8-bit R, G, B into Y, Cb, Cr in place.

 Requires: `color` is live. `samples` holds `3 * pixels` bytes.
 */
tintype_status tintype_colorimetry_rgb_to_ycbcr(tintype_colorimetry *color,
                                                uint8_t *samples,
                                                size_t pixels);

/*
 Turns interleaved 8-bit Y, Cb, Cr into R, G, B in place.

 Requires: `color` is live. `samples` holds `3 * pixels` bytes.
 */
tintype_status tintype_colorimetry_ycbcr_to_rgb(tintype_colorimetry *color,
                                                uint8_t *samples,
                                                size_t pixels);

/*
 Calibrates RGB with WhitePoint (x, y) and PrimaryChromaticities (x and y of red, green and
 blue), for codes of 1 to 16 bits. The transfer goes back to TIFF's default, a gamma of 2.2.

 Requires: `color` is live. `white_point` holds 2 values and `primaries` 6.
 */
tintype_status tintype_colorimetry_set_primaries(tintype_colorimetry *color,
                                                 const double *white_point,
                                                 const double *primaries,
                                                 int bits_per_sample);

/*
 After the primaries, sets TransferFunction (one table or three, each with a value for every
 code), TransferRange, and the ReferenceBlackWhite of R, G and B. What is null is left as it is.

 Requires: `color` is live. `function` holds `count` values, and `range` and `reference_black_white` 6.
 */
tintype_status tintype_colorimetry_set_transfer(tintype_colorimetry *color,
                                                const uint16_t *function,
                                                size_t count,
                                                const uint16_t *range,
                                                const double *reference_black_white);

/*
 Converts RGB codes to CIE 1931 XYZ under the image's own white, whose Y is 1.

 Requires: `color` is live. `codes` and `xyz` hold `3 * pixels` values; they may be the same.
 */
tintype_status tintype_colorimetry_to_xyz(tintype_colorimetry *color,
                                          const double *codes,
                                          double *xyz,
                                          size_t pixels);

/*
 Converts RGB codes to sRGB from 0 to 1. White stays white, and what sRGB lacks is clipped.

 Requires: `color` is live. `codes` and `srgb` hold `3 * pixels` values; they may be the same.
 */
tintype_status tintype_colorimetry_to_srgb(tintype_colorimetry *color,
                                           const double *codes,
                                           double *srgb,
                                           size_t pixels);

/*
 Makes an ICC profile of the calibration, as `jpeg_write_icc_profile` takes it.

 Requires: `color` is live. `profile` and `size` are writable.
 */
tintype_status tintype_colorimetry_icc_profile(tintype_colorimetry *color,
                                               const uint8_t **profile,
                                               size_t *size);

#ifdef __cplusplus
}
#endif

#endif
