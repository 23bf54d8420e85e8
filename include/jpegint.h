/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* The parts of libjpeg's private header that programs use. Define JPEG_INTERNALS and include
 * jpeglib.h, or include this after it. Of libjpeg's private modules, only those that
 * programs are known to reach into are here. */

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

/* What a decoder's `inputctl` points at. */
struct jpeg_input_controller {
  /* The same as `jpeg_consume_input`. */
  int (*consume_input)(j_decompress_ptr cinfo);
  /* Forgets the stream that is being read. */
  void (*reset_input_controller)(j_decompress_ptr cinfo);
  /* NULL; keeps libjpeg's layout. */
  void (*start_input_pass)(j_decompress_ptr cinfo);
  /* NULL; keeps libjpeg's layout. */
  void (*finish_input_pass)(j_decompress_ptr cinfo);
  /* What `jpeg_has_multiple_scans` gives. Writing it has no effect. */
  boolean has_multiple_scans;
  /* What `jpeg_input_complete` gives. Writing it has no effect. */
  boolean eoi_reached;
};

/* What a decoder's `marker` points at. */
struct jpeg_marker_reader {
  /* Forgets the stream that is being read. */
  void (*reset_marker_reader)(j_decompress_ptr cinfo);
  /*
   Reads the header as `jpeg_read_header` does, but neither calls `init_source` nor chooses
   parameters. Returns `JPEG_REACHED_SOS`, `JPEG_REACHED_EOI` or `JPEG_SUSPENDED`.
   */
  int (*read_markers)(j_decompress_ptr cinfo);
  /* NULL; keeps libjpeg's layout. */
  jpeg_marker_parser_method read_restart_marker;
  /* The start of the image has been read. Writing it has no effect. */
  boolean saw_SOI;
  /* The frame header has been read. Writing it has no effect. */
  boolean saw_SOF;
  /* Unused; keeps libjpeg's layout. */
  int next_restart_num;
  /* Unused; keeps libjpeg's layout. */
  unsigned int discarded_bytes;
};

/*
 A program's own colour conversion for encoding 8-bit samples. If the program defines
 `jinit_color_converter`, `jpeg_start_compress` calls that, and uses what it leaves in `cconvert`.
 */
struct jpeg_color_converter {
  /* Called once before the first row. */
  void (*start_pass)(j_compress_ptr cinfo);
  /* Turns `num_rows` rows of pixels into each component's rows, from `output_row` on. */
  void (*color_convert)(j_compress_ptr cinfo,
                        JSAMPARRAY input_buf,
                        JSAMPIMAGE output_buf,
                        JDIMENSION output_row,
                        int num_rows);
};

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

/* The text of each message of libjpeg-turbo 2.1, by its code, and then NULL. */
extern const char *const jpeg_std_message_table[];

#if defined(__cplusplus) && !defined(DONT_USE_EXTERN_C)
}
#endif

#endif
