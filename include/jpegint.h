/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* The parts of libjpeg's private header that programs use. Define JPEG_INTERNALS and include
 * jpeglib.h, or include this after it. libjpeg's private modules have no counterpart here. */

#ifndef TINTYPE_JPEGINT_H
#define TINTYPE_JPEGINT_H

#if defined(__cplusplus) && !defined(DONT_USE_EXTERN_C)
extern "C" {
#endif

/* The values of `global_state`: CSTATE_ in an encoder, DSTATE_ in a decoder. */

/* Between images: parameters may be set. */
#define CSTATE_START 100

/* Takes scanlines. */
#define CSTATE_SCANNING 101

/* Takes raw data. */
#define CSTATE_RAW_OK 102

/* Has been given coefficients. */
#define CSTATE_WRCOEFS 103

/* Between images. */
#define DSTATE_START 200

/* Part of the way through the header. */
#define DSTATE_INHEADER 201

/* Has read the header: parameters may be set. */
#define DSTATE_READY 202

/* `jpeg_start_decompress` is reading the scans of a file that has several. */
#define DSTATE_PRELOAD 203

/* Is looking through the image to choose a colour map. */
#define DSTATE_PRESCAN 204

/* Gives scanlines. */
#define DSTATE_SCANNING 205

/* Gives raw data. */
#define DSTATE_RAW_OK 206

/* Waits for `jpeg_start_output`. */
#define DSTATE_BUFIMAGE 207

/* `jpeg_finish_output` is looking for the next scan. */
#define DSTATE_BUFPOST 208

/* `jpeg_read_coefficients` is reading. */
#define DSTATE_RDCOEFS 209

/* `jpeg_finish_decompress` is looking for the end of the image. */
#define DSTATE_STOPPING 210

/* A signed number of at least 32 bits, and an unsigned one that holds a pointer. */
typedef long JLONG;
typedef size_t JUINTPTR;

/* The larger and the smaller of two values, each of which may be evaluated twice. */
#undef MAX
#undef MIN
#define MAX(x, y) ((x) > (y) ? (x) : (y))
#define MIN(x, y) ((x) < (y) ? (x) : (y))

/* Whether a J_COLOR_SPACE is red, green and blue, a sample each, in some order. */
#define IsExtRGB(cs) (cs == JCS_RGB || (cs >= JCS_EXT_RGB && cs <= JCS_EXT_ARGB))

/* Shifts of signed numbers. SHIFT_TEMPS declares what RIGHT_SHIFT needs, which is nothing. */
#define LEFT_SHIFT(value, count) ((JLONG)((unsigned long)(value) << (count)))
#define RIGHT_SHIFT(value, count) ((value) >> (count))
#define SHIFT_TEMPS

/* The position in a block of each zigzag index, and then sixteen times 63. */
extern const int jpeg_natural_order[80];

/* `a / b`, rounded up, for `a >= 0` and `b > 0`. */
long jdiv_round_up(long a, long b);

/* The least multiple of `b` that is not below `a`, for `a >= 0` and `b > 0`. */
long jround_up(long a, long b);

/*
 Copies the first `num_cols` samples of `num_rows` rows, from `source_row` on to `dest_row` on.

 Requires: Both arrays have those rows and columns.
 */
void jcopy_sample_rows(JSAMPARRAY input_array,
                       int source_row,
                       JSAMPARRAY output_array,
                       int dest_row,
                       int num_rows,
                       JDIMENSION num_cols);

/*
 Copies `num_blocks` blocks.

 Requires: Both rows have that many.
 */
void jcopy_block_row(JBLOCKROW input_row, JBLOCKROW output_row, JDIMENSION num_blocks);

/*
 Zeroes `bytestozero` bytes.

 Requires: `target` has that many.
 */
void jzero_far(void *target, size_t bytestozero);

#if defined(__cplusplus) && !defined(DONT_USE_EXTERN_C)
}
#endif

#endif
