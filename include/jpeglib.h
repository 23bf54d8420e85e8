/* Generated from src/capi by `make headers`. Licence: MIT OR Apache-2.0. */

/* Tintype's libjpeg interface: decoding and encoding JPEG, a row at a time. Link with -ljpeg.
 *
 * For example, this copies a JPEG file from standard input to standard output, at quality 60:
 *
 *   #include <stdlib.h>
 *   #include <jpeglib.h>
 *
 *   int main(void) {
 *     struct jpeg_error_mgr errors;
 *     struct jpeg_decompress_struct in = {.err = jpeg_std_error(&errors)};
 *     struct jpeg_compress_struct out = {.err = &errors};
 *     jpeg_create_decompress(&in);
 *     jpeg_stdio_src(&in, stdin);
 *     jpeg_read_header(&in, TRUE);
 *     jpeg_start_decompress(&in);
 *
 *     jpeg_create_compress(&out);
 *     jpeg_stdio_dest(&out, stdout);
 *     out.image_width = in.output_width;
 *     out.image_height = in.output_height;
 *     out.input_components = in.output_components;
 *     out.in_color_space = in.out_color_space;
 *     jpeg_set_defaults(&out);
 *     jpeg_set_quality(&out, 60, TRUE);
 *     jpeg_start_compress(&out, TRUE);
 *
 *     JSAMPROW row = malloc(in.output_width * in.output_components);
 *     while (in.output_scanline < in.output_height) {
 *       jpeg_read_scanlines(&in, &row, 1);
 *       jpeg_write_scanlines(&out, &row, 1);
 *     }
 *     free(row);
 *     jpeg_finish_compress(&out);
 *     jpeg_finish_decompress(&in);
 *     jpeg_destroy_compress(&out);
 *     jpeg_destroy_decompress(&in);
 *   }
 *
 * An error calls the error manager's error_exit, which by default prints it and ends the process.
 * To go on instead, put a function there that calls longjmp or throws. Then abort or destroy the
 * object.
 *
 * Words used below:
 *
 *   sample        One number of a pixel, such as its red.
 *   component     One sample of every pixel. Most files have three: the brightness Y (luminance),
 *                 and two colour differences, Cb and Cr (chrominance).
 *   block         8x8 samples of a component.
 *   coefficient   The DCT turns a block into 64 of these: its mean (DC), and ever finer patterns
 *                 (AC). Zigzag order lists them from coarse to fine.
 *   quantisation  Dividing each coefficient by a step from a table. This is where JPEG loses detail.
 *   MCU           The smallest tile that has whole blocks of every component, often 16x16 pixels.
 *   scan          One pass over the picture. A progressive file has several, from coarse to fine.
 *   marker        Two bytes that start a part of the file, called a segment. After damage, decoding
 *                 can go on at a restart marker.
 *   suspend       A source with no data yet, or a destination with no room, may return FALSE. The
 *                 library's call then returns early, and you repeat it later.
 *   live object   One that has been created and not destroyed, that no other thread is using, and
 *                 whose pointer fields are NULL or valid. Objects share nothing with each other. */

#ifndef JPEGLIB_H
#define JPEGLIB_H

#include <stddef.h>
#include <stdio.h>

#ifndef JCONFIG_INCLUDED
#include "jconfig.h"
#endif
#include "jmorecfg.h"

#if defined(__cplusplus) && !defined(DONT_USE_EXTERN_C)
extern "C" {
#endif

/* Samples along one side of a block. */
#define DCTSIZE 8

/* Samples or coefficients in a block. */
#define DCTSIZE2 64

/* Slots for quantisation tables. */
#define NUM_QUANT_TBLS 4

/* Slots for DC Huffman tables, and as many for AC. */
#define NUM_HUFF_TBLS 4

/* Slots for arithmetic conditioning values. */
#define NUM_ARITH_TBLS 16

/* The most components that one scan interleaves. */
#define MAX_COMPS_IN_SCAN 4

/* The largest sampling factor. */
#define MAX_SAMP_FACTOR 4

/* The most blocks in an MCU that the encoder writes. */
#define C_MAX_BLOCKS_IN_MCU 10

/* The most blocks in an MCU that the decoder reads. */
#define D_MAX_BLOCKS_IN_MCU 10

/* The size of the buffer that `format_message` needs. */
#define JMSG_LENGTH_MAX 200

/* Room for a message's string parameter, with its terminator. */
#define JMSG_STR_PARM_MAX 80

/* The pool that lasts until the object is destroyed. */
#define JPOOL_PERMANENT 0

/* The pool that lasts until the image is finished or aborted. */
#define JPOOL_IMAGE 1

/* How many pools there are. */
#define JPOOL_NUMPOOLS 2

/* From `jpeg_read_header` and `jpeg_consume_input`: the source has no more data yet. */
#define JPEG_SUSPENDED 0

/* From `jpeg_read_header`: an image follows. */
#define JPEG_HEADER_OK 1

/* From `jpeg_read_header`: the stream held tables and no image. */
#define JPEG_HEADER_TABLES_ONLY 2

/* From `jpeg_consume_input`: a scan begins. */
#define JPEG_REACHED_SOS 1

/* From `jpeg_consume_input`: the image has ended. */
#define JPEG_REACHED_EOI 2

/* From `jpeg_consume_input`: one more row of MCUs has been read. */
#define JPEG_ROW_COMPLETED 3

/* From `jpeg_consume_input`: the scan's last row has been read. */
#define JPEG_SCAN_COMPLETED 4

/* The first of the eight restart markers. */
#define JPEG_RST0 208

/* The marker that ends an image. */
#define JPEG_EOI 217

/* The first of the sixteen application markers. */
#define JPEG_APP0 224

/* The comment marker. */
#define JPEG_COM 254

/* What the components of a pixel mean, and their order. */
typedef enum {
  /* Any components, passed through unconverted. */
  JCS_UNKNOWN = 0,
  /* Luminance alone. */
  JCS_GRAYSCALE = 1,
  /* Red, green, blue. */
  JCS_RGB = 2,
  /* Luminance and two colour differences. */
  JCS_YCbCr = 3,
  /* Cyan, magenta, yellow, black. */
  JCS_CMYK = 4,
  /* CMYK whose first three components are stored as YCbCr. */
  JCS_YCCK = 5,
  /* Red, green, blue. */
  JCS_EXT_RGB = 6,
  /* Red, green, blue, a spare sample. */
  JCS_EXT_RGBX = 7,
  /* Blue, green, red. */
  JCS_EXT_BGR = 8,
  /* Blue, green, red, a spare sample. */
  JCS_EXT_BGRX = 9,
  /* A spare sample, blue, green, red. */
  JCS_EXT_XBGR = 10,
  /* A spare sample, red, green, blue. */
  JCS_EXT_XRGB = 11,
  /* Red, green, blue, alpha. Decoding makes alpha opaque. */
  JCS_EXT_RGBA = 12,
  /* Blue, green, red, alpha. Decoding makes alpha opaque. */
  JCS_EXT_BGRA = 13,
  /* Alpha, blue, green, red. Decoding makes alpha opaque. */
  JCS_EXT_ABGR = 14,
  /* Alpha, red, green, blue. Decoding makes alpha opaque. */
  JCS_EXT_ARGB = 15,
  /* 16 bits a pixel: 5 red, 6 green, 5 blue. For decoding only. */
  JCS_RGB565 = 16
} J_COLOR_SPACE;

/* Which arithmetic the DCT uses. */
typedef enum {
  /* Accurate integer arithmetic. */
  JDCT_ISLOW = 0,
  /* Coarser integer arithmetic. */
  JDCT_IFAST = 1,
  /* Gives the same result as `JDCT_ISLOW`. */
  JDCT_FLOAT = 2
} J_DCT_METHOD;

/* How colour quantisation hides its error. */
typedef enum {
  /* Each pixel takes the nearest colour. */
  JDITHER_NONE = 0,
  /* A fixed pattern. */
  JDITHER_ORDERED = 1,
  /* Floyd-Steinberg error diffusion. */
  JDITHER_FS = 2
} J_DITHER_MODE;

/* The JCS_EXT_ colour spaces exist, those with alpha too. */
#define JCS_EXTENSIONS 1
#define JCS_ALPHA_EXTENSIONS 1

/* The DCT method that is chosen by default, and the one that libjpeg calls fastest. */
#ifndef JDCT_DEFAULT
#define JDCT_DEFAULT JDCT_ISLOW
#endif
#ifndef JDCT_FASTEST
#define JDCT_FASTEST JDCT_IFAST
#endif

/* The structs that go without a tag; they are described below. */
typedef struct JQUANT_TBL JQUANT_TBL;
typedef struct JHUFF_TBL JHUFF_TBL;
typedef struct jpeg_component_info jpeg_component_info;
typedef struct jpeg_scan_info jpeg_scan_info;

/* A row of `JSAMPLE`. */
typedef JSAMPLE *JSAMPROW;

/* Pointers to rows of `JSAMPLE`. */
typedef JSAMPROW *JSAMPARRAY;

/* A `JSAMPARRAY` for each component. */
typedef JSAMPARRAY *JSAMPIMAGE;

/* A row of `J12SAMPLE`. */
typedef J12SAMPLE *J12SAMPROW;

/* Pointers to rows of `J12SAMPLE`. */
typedef J12SAMPROW *J12SAMPARRAY;

/* A `J12SAMPARRAY` for each component. */
typedef J12SAMPARRAY *J12SAMPIMAGE;

/* A row of `J16SAMPLE`. */
typedef J16SAMPLE *J16SAMPROW;

/* Pointers to rows of `J16SAMPLE`. */
typedef J16SAMPROW *J16SAMPARRAY;

/* A `J16SAMPARRAY` for each component. */
typedef J16SAMPARRAY *J16SAMPIMAGE;

/* The coefficients of a block, in row order. */
typedef JCOEF JBLOCK[DCTSIZE2];

/* A row of blocks. */
typedef JBLOCK *JBLOCKROW;

/* Pointers to rows of blocks. */
typedef JBLOCKROW *JBLOCKARRAY;

/* A `JBLOCKARRAY` for each component. */
typedef JBLOCKARRAY *JBLOCKIMAGE;

/* Points at coefficients. */
typedef JCOEF *JCOEFPTR;

/* A saved marker segment. */
typedef struct jpeg_marker_struct *jpeg_saved_marker_ptr;

/* Either kind of object. */
typedef struct jpeg_common_struct *j_common_ptr;

/* A virtual array of samples. */
typedef struct jvirt_sarray_control *jvirt_sarray_ptr;

/* A virtual array of blocks. */
typedef struct jvirt_barray_control *jvirt_barray_ptr;

/* Private to the library. */
struct jvirt_sarray_control;

/* Private to the library. */
struct jvirt_barray_control;

/* A compression object. */
typedef struct jpeg_compress_struct *j_compress_ptr;

/* Private to the library. */
struct jpeg_comp_master;

/* Private to the library. */
struct jpeg_c_main_controller;

/* Private to the library. */
struct jpeg_c_prep_controller;

/* Private to the library. */
struct jpeg_c_coef_controller;

/* Private to the library. */
struct jpeg_marker_writer;

/* Private to the library. */
struct jpeg_downsampler;

/* Private to the library. */
struct jpeg_forward_dct;

/* Private to the library. */
struct jpeg_entropy_encoder;

/* A decompression object. */
typedef struct jpeg_decompress_struct *j_decompress_ptr;

/* Reads the segment whose marker is in `unread_marker`. Returns FALSE to suspend. */
typedef boolean (*jpeg_marker_parser_method)(j_decompress_ptr cinfo);

/* Private to the library. */
struct jpeg_decomp_master;

/* Private to the library. */
struct jpeg_d_main_controller;

/* Private to the library. */
struct jpeg_d_coef_controller;

/* Private to the library. */
struct jpeg_d_post_controller;

/* Private to the library. */
struct jpeg_entropy_decoder;

/* Private to the library. */
struct jpeg_inverse_dct;

/* Private to the library. */
struct jpeg_upsampler;

/* Private to the library. */
struct jpeg_color_deconverter;

/* Private to the library. */
struct jpeg_color_quantizer;

/* A quantisation table. */
struct JQUANT_TBL {
  /* The steps, in row order. */
  UINT16 quantval[DCTSIZE2];
  /* The encoder writes the table only while this is FALSE, and then sets it. */
  boolean sent_table;
};

/* A Huffman table. */
struct JHUFF_TBL {
  /* `bits[n]` codes are n bits long; `bits[0]` is unused. */
  UINT8 bits[17];
  /* The symbols, in the order of their codes. */
  UINT8 huffval[256];
  /* The encoder writes the table only while this is FALSE, and then sets it. */
  boolean sent_table;
};

/* One component of an image. When encoding you may set its identifier, sampling and tables. */
struct jpeg_component_info {
  /* Its identifier in the file, from 0 to 255. */
  int component_id;
  /* Its index in `comp_info`. */
  int component_index;
  /*
   Its resolution across, from 1 to 4. The component with the largest factor has the image's
   full resolution, and the others have that in proportion.
   */
  int h_samp_factor;
  /* The same down. */
  int v_samp_factor;
  /* The slot of its quantisation table. */
  int quant_tbl_no;
  /* The slot of its DC entropy table. */
  int dc_tbl_no;
  /* The slot of its AC entropy table. */
  int ac_tbl_no;
  /* Its width in blocks, without those that only fill an MCU. */
  JDIMENSION width_in_blocks;
  /* Its height in blocks, likewise. */
  JDIMENSION height_in_blocks;
#if JPEG_LIB_VERSION >= 80
  /* The width of a block after scaling. */
  int DCT_h_scaled_size;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The height of a block after scaling. */
  int DCT_v_scaled_size;
#endif
#if JPEG_LIB_VERSION < 80
  /* The side of a block after scaling. */
  int DCT_scaled_size;
#endif
  /* Its width in samples. */
  JDIMENSION downsampled_width;
  /* Its height in samples. */
  JDIMENSION downsampled_height;
  /* The output depends on it. */
  boolean component_needed;
  /* Its blocks across an MCU of the current scan. */
  int MCU_width;
  /* Its blocks down such an MCU. */
  int MCU_height;
  /* Its blocks in such an MCU. */
  int MCU_blocks;
  /* Its samples across such an MCU. */
  int MCU_sample_width;
  /* Its real blocks across the last MCU of a row. */
  int last_col_width;
  /* Its real blocks down the last row of MCUs. */
  int last_row_height;
  /* Decoding: the table in force at its first scan, or NULL before that. */
  struct JQUANT_TBL *quant_table;
  /* Unused; keeps libjpeg's layout. */
  void *dct_table;
};

/* One entry of a scan script. */
struct jpeg_scan_info {
  /* How many components the scan has. */
  int comps_in_scan;
  /* Their indices in `comp_info`, rising. */
  int component_index[MAX_COMPS_IN_SCAN];
  /* The first coefficient in zigzag order, or the lossless predictor. */
  int Ss;
  /* The last coefficient. */
  int Se;
  /* `Al` of the previous scan of these coefficients, or 0 in their first. */
  int Ah;
  /* The lowest bit that the scan carries. */
  int Al;
};

/* An APPn or COM segment that the decoder has saved. It lasts as long as the image. */
struct jpeg_marker_struct {
  /* The next one, or NULL. */
  jpeg_saved_marker_ptr next;
  /* `JPEG_COM`, or `JPEG_APP0` plus n. */
  UINT8 marker;
  /* Bytes of data in the file, without the length field. */
  unsigned int original_length;
  /* Bytes of data saved. */
  unsigned int data_length;
  /* Those bytes. */
  JOCTET *data;
};

/* The fields with which both kinds of object begin. */
struct jpeg_common_struct {
  /* The error manager. Set it before creating the object. */
  struct jpeg_error_mgr *err;
  /* The memory manager. You may replace its methods, but not the manager. */
  struct jpeg_memory_mgr *mem;
  /* A progress monitor, or NULL. */
  struct jpeg_progress_mgr *progress;
  /* Yours; the library never touches it. */
  void *client_data;
  /* Which kind of object this is. */
  boolean is_decompressor;
  /*
   Which calls the object accepts now. Do not write it: the library keeps its own record, and
   follows a change only where that is safe.
   */
  int global_state;
};

/* The parameters of a message: numbers, or one string. */
union jpeg_message_parameters {
  /* For a text whose first conversion is not `%s`. */
  int i[8];
  /* For a text whose first conversion is `%s`. */
  char s[JMSG_STR_PARM_MAX];
};

/*
 Receives errors, warnings and traces. Fill it with `jpeg_std_error`, then replace what you wish.

 Any method of any manager may leave by `longjmp` or by a C++ exception.
 */
struct jpeg_error_mgr {
  /*
   Handles a fatal error. The default prints it and exits the process. If yours returns, the
   call that met the error fails.
   */
  void (*error_exit)(j_common_ptr cinfo);
  /* Handles a warning (level -1) or a trace (0 and up). */
  void (*emit_message)(j_common_ptr cinfo, int msg_level);
  /* Shows the current message. The default prints it to stderr. */
  void (*output_message)(j_common_ptr cinfo);
  /* Writes the current message into `JMSG_LENGTH_MAX` bytes. */
  void (*format_message)(j_common_ptr cinfo, char *buffer);
  /* Forgets the warnings, at the start of each image. */
  void (*reset_error_mgr)(j_common_ptr cinfo);
  /* The current message: a code from `jerror.h`, or one of yours. */
  int msg_code;
  /* Its parameters. */
  union jpeg_message_parameters msg_parm;
  /* The highest level of trace to show. */
  int trace_level;
  /* How many warnings this image has had. */
  long num_warnings;
  /* The library's texts, by code. */
  const char *const *jpeg_message_table;
  /* The last code in that table. */
  int last_jpeg_message;
  /* Your own texts, or NULL. */
  const char *const *addon_message_table;
  /* The code of the first of them. */
  int first_addon_message;
  /* The code of the last of them. */
  int last_addon_message;
};

/* Is told how far the work has come. */
struct jpeg_progress_mgr {
  /* Called now and then, after the other fields are set. */
  void (*progress_monitor)(j_common_ptr cinfo);
  /* Work done in this pass. */
  long pass_counter;
  /* Work in this pass altogether. */
  long pass_limit;
  /* Passes done. */
  int completed_passes;
  /* Passes expected. */
  int total_passes;
};

/* Takes compressed bytes. */
struct jpeg_destination_mgr {
  /* Where the next byte goes. */
  JOCTET *next_output_byte;
  /* How many bytes fit there. */
  size_t free_in_buffer;
  /* Provides the first buffer. */
  void (*init_destination)(j_compress_ptr cinfo);
  /* Takes the whole buffer and provides another, or returns FALSE to suspend. */
  boolean (*empty_output_buffer)(j_compress_ptr cinfo);
  /* Takes the used part of the last buffer. Not called on abort. */
  void (*term_destination)(j_compress_ptr cinfo);
};

/* Supplies compressed bytes. */
struct jpeg_source_mgr {
  /* The next byte to read. */
  const JOCTET *next_input_byte;
  /* How many bytes are there. */
  size_t bytes_in_buffer;
  /* Called before each stream. */
  void (*init_source)(j_decompress_ptr cinfo);
  /* Provides at least one new byte, or returns FALSE to suspend. */
  boolean (*fill_input_buffer)(j_decompress_ptr cinfo);
  /* Passes over bytes, perhaps more than the buffer holds. */
  void (*skip_input_data)(j_decompress_ptr cinfo, long num_bytes);
  /* Recovers from a wrong restart marker: usually `jpeg_resync_to_restart`. */
  boolean (*resync_to_restart)(j_decompress_ptr cinfo, int desired);
  /* Called after the image. Not called on abort. */
  void (*term_source)(j_decompress_ptr cinfo);
};

/* Hands out memory that is freed with its pool. Failures go to `error_exit`. */
struct jpeg_memory_mgr {
  /* Allocates bytes. */
  void *(*alloc_small)(j_common_ptr cinfo, int pool_id, size_t sizeofobject);
  /* Allocates many bytes. */
  void *(*alloc_large)(j_common_ptr cinfo, int pool_id, size_t sizeofobject);
  /* Allocates rows of samples, which take two bytes each if `data_precision` is above 8. */
  JSAMPARRAY (*alloc_sarray)(j_common_ptr cinfo,
                             int pool_id,
                             JDIMENSION samplesperrow,
                             JDIMENSION numrows);
  /* Allocates rows of blocks. */
  JBLOCKARRAY (*alloc_barray)(j_common_ptr cinfo,
                              int pool_id,
                              JDIMENSION blocksperrow,
                              JDIMENSION numrows);
  /* Plans an array of samples in `JPOOL_IMAGE`, used `maxaccess` rows at a time. */
  jvirt_sarray_ptr (*request_virt_sarray)(j_common_ptr cinfo,
                                          int pool_id,
                                          boolean pre_zero,
                                          JDIMENSION samplesperrow,
                                          JDIMENSION numrows,
                                          JDIMENSION maxaccess);
  /* Plans an array of blocks, likewise. */
  jvirt_barray_ptr (*request_virt_barray)(j_common_ptr cinfo,
                                          int pool_id,
                                          boolean pre_zero,
                                          JDIMENSION blocksperrow,
                                          JDIMENSION numrows,
                                          JDIMENSION maxaccess);
  /* Allocates the planned arrays. Starting an image does this. */
  void (*realize_virt_arrays)(j_common_ptr cinfo);
  /*
   Gives rows of samples. Write them in order; unwritten rows can be read only if `pre_zero`
   was set.
   */
  JSAMPARRAY (*access_virt_sarray)(j_common_ptr cinfo,
                                   jvirt_sarray_ptr ptr,
                                   JDIMENSION start_row,
                                   JDIMENSION num_rows,
                                   boolean writable);
  /* Gives rows of blocks, likewise. */
  JBLOCKARRAY (*access_virt_barray)(j_common_ptr cinfo,
                                    jvirt_barray_ptr ptr,
                                    JDIMENSION start_row,
                                    JDIMENSION num_rows,
                                    boolean writable);
  /* Frees a pool. Call `jpeg_abort` instead. */
  void (*free_pool)(j_common_ptr cinfo, int pool_id);
  /* Frees everything. Call `jpeg_destroy` instead. */
  void (*self_destruct)(j_common_ptr cinfo);
  /*
   Whole-image arrays that would pass this many bytes are refused; 0 is no limit. The
   environment variable `JPEGMEM` sets it, in thousands or, with an M, millions.
   */
  long max_memory_to_use;
  /* The most bytes that `alloc_small` or `alloc_large` gives at once. */
  long max_alloc_chunk;
};

/*
 The parameters and state of an encoder.

 Describe the input, call `jpeg_set_defaults`, then change what you wish up to `write_Adobe_marker`.
 The library sets the fields after that.
 */
struct jpeg_compress_struct {
  /* The error manager. Set it before creating the object. */
  struct jpeg_error_mgr *err;
  /* The memory manager. You may replace its methods, but not the manager. */
  struct jpeg_memory_mgr *mem;
  /* A progress monitor, or NULL. */
  struct jpeg_progress_mgr *progress;
  /* Yours; the library never touches it. */
  void *client_data;
  /* Which kind of object this is. */
  boolean is_decompressor;
  /*
   Which calls the object accepts now. Do not write it: the library keeps its own record, and
   follows a change only where that is safe.
   */
  int global_state;
  /* Where the compressed bytes go. */
  struct jpeg_destination_mgr *dest;
  /* The input's width in pixels. */
  JDIMENSION image_width;
  /* The input's height in pixels. */
  JDIMENSION image_height;
  /* Samples in an input pixel. */
  int input_components;
  /* The input's colour space. */
  J_COLOR_SPACE in_color_space;
  /* Has no effect. */
  double input_gamma;
#if JPEG_LIB_VERSION >= 80
  /*
   Decode at `scale_num / scale_denom` of the size. That is rounded up to a number of eighths,
   and is at most 2.
   */
  unsigned int scale_num;
#endif
#if JPEG_LIB_VERSION >= 80
  /* Has no effect: the encoder does not scale. */
  unsigned int scale_denom;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The width in the file. Set it yourself only for `jpeg_write_coefficients`. */
  JDIMENSION jpeg_width;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The height in the file, likewise. */
  JDIMENSION jpeg_height;
#endif
  /* Bits in a sample: 8 or 12, or 2 to 16 when lossless. */
  int data_precision;
  /* Components in the file. */
  int num_components;
  /* The file's colour space. Set it with `jpeg_set_colorspace`. */
  J_COLOR_SPACE jpeg_color_space;
  /* One entry for each component in the file. */
  struct jpeg_component_info *comp_info;
  /* The quantisation tables; NULL where there is none. */
  struct JQUANT_TBL *quant_tbl_ptrs[NUM_QUANT_TBLS];
#if JPEG_LIB_VERSION >= 80
  /* The percentages that `jpeg_default_qtables` applies. */
  int q_scale_factor[NUM_QUANT_TBLS];
#endif
  /* The DC Huffman tables; NULL where there is none. */
  struct JHUFF_TBL *dc_huff_tbl_ptrs[NUM_HUFF_TBLS];
  /* The AC Huffman tables; NULL where there is none. */
  struct JHUFF_TBL *ac_huff_tbl_ptrs[NUM_HUFF_TBLS];
  /* Arithmetic coding: the lower conditioning bound of each DC table. */
  UINT8 arith_dc_L[NUM_ARITH_TBLS];
  /* Arithmetic coding: the upper conditioning bound of each DC table. */
  UINT8 arith_dc_U[NUM_ARITH_TBLS];
  /* Arithmetic coding: the conditioning index of each AC table. */
  UINT8 arith_ac_K[NUM_ARITH_TBLS];
  /* Entries in `scan_info`. */
  int num_scans;
  /*
   The list of scans to write, or NULL for one scan of everything. `jpeg_simple_progression`
   sets it.
   */
  const struct jpeg_scan_info *scan_info;
  /*
   You give each component's own samples to `jpeg_write_raw_data`, already converted and
   downsampled.
   */
  boolean raw_data_in;
  /* Use arithmetic coding instead of Huffman coding. */
  boolean arith_code;
  /*
   Make the file smaller, with Huffman tables made for the image. That takes more time and
   memory.
   */
  boolean optimize_coding;
  /* Must be FALSE. */
  boolean CCIR601_sampling;
#if JPEG_LIB_VERSION >= 80
  /* Has no effect. */
  boolean do_fancy_downsampling;
#endif
  /* How much to blur the input, from 0 to 100. */
  int smoothing_factor;
  /* How accurately the DCT is computed. */
  J_DCT_METHOD dct_method;
  /* MCUs between restart markers, or 0 for none. */
  unsigned int restart_interval;
  /* If positive, gives the restart interval in rows of MCUs instead. */
  int restart_in_rows;
  /* Write a JFIF marker, from the next five fields. */
  boolean write_JFIF_header;
  /* The JFIF version, before the point. */
  UINT8 JFIF_major_version;
  /* The JFIF version, after the point. */
  UINT8 JFIF_minor_version;
  /* 0: the densities give only an aspect ratio; 1: per inch; 2: per centimetre. */
  UINT8 density_unit;
  /* Pixels per unit, across. */
  UINT16 X_density;
  /* Pixels per unit, down. */
  UINT16 Y_density;
  /* Write an Adobe marker, which names the colour transform. */
  boolean write_Adobe_marker;
  /* How many rows the encoder has taken. */
  JDIMENSION next_scanline;
  /* The scan script is progressive. */
  boolean progressive_mode;
  /* The largest horizontal sampling factor. */
  int max_h_samp_factor;
  /* The largest vertical sampling factor. */
  int max_v_samp_factor;
#if JPEG_LIB_VERSION >= 80
  /* The width of a block. */
  int min_DCT_h_scaled_size;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The height of a block. */
  int min_DCT_v_scaled_size;
#endif
  /* How many rows of MCUs the image has, in a scan of all its components. */
  JDIMENSION total_iMCU_rows;
  /* How many components the current scan has. */
  int comps_in_scan;
  /* Those components. */
  struct jpeg_component_info *cur_comp_info[MAX_COMPS_IN_SCAN];
  /* The scan's width in MCUs. */
  JDIMENSION MCUs_per_row;
  /* The scan's height in MCUs. */
  JDIMENSION MCU_rows_in_scan;
  /* How many blocks an MCU of the scan has. */
  int blocks_in_MCU;
  /* For each of those blocks, its index in `cur_comp_info`. */
  int MCU_membership[C_MAX_BLOCKS_IN_MCU];
  /* The scan's first coefficient, or its lossless predictor. */
  int Ss;
  /* The scan's last coefficient. */
  int Se;
  /* The lowest bit that earlier scans carried, or 0. */
  int Ah;
  /* The lowest bit that the scan carries. */
  int Al;
#if JPEG_LIB_VERSION >= 80
  /* Always `DCTSIZE`. */
  int block_size;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The position in a block of each zigzag index. */
  const int *natural_order;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The last zigzag index of a block. */
  int lim_Se;
#endif
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_comp_master *master;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_c_main_controller *main;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_c_prep_controller *prep;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_c_coef_controller *coef;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_marker_writer *marker;
  /* See `jpegint.h`. */
  struct jpeg_color_converter *cconvert;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_downsampler *downsample;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_forward_dct *fdct;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_entropy_encoder *entropy;
  /* Where `jpeg_simple_progression` keeps its script. */
  struct jpeg_scan_info *script_space;
  /* How many entries fit there. */
  int script_space_size;
};

/*
 The parameters and state of a decoder.

 `jpeg_read_header` describes the image and chooses defaults. Before `jpeg_start_decompress` you
 may change the fields from `jpeg_color_space` to `enable_2pass_quant`, and the colour map.
 */
struct jpeg_decompress_struct {
  /* The error manager. Set it before creating the object. */
  struct jpeg_error_mgr *err;
  /* The memory manager. You may replace its methods, but not the manager. */
  struct jpeg_memory_mgr *mem;
  /* A progress monitor, or NULL. */
  struct jpeg_progress_mgr *progress;
  /* Yours; the library never touches it. */
  void *client_data;
  /* Which kind of object this is. */
  boolean is_decompressor;
  /*
   Which calls the object accepts now. Do not write it: the library keeps its own record, and
   follows a change only where that is safe.
   */
  int global_state;
  /* Where the compressed bytes come from. */
  struct jpeg_source_mgr *src;
  /* The file's width in pixels. */
  JDIMENSION image_width;
  /* The file's height in pixels. */
  JDIMENSION image_height;
  /* Components in the file. */
  int num_components;
  /* The file's colour space, as guessed from its markers. */
  J_COLOR_SPACE jpeg_color_space;
  /* The colour space to deliver. */
  J_COLOR_SPACE out_color_space;
  /*
   Decode at `scale_num / scale_denom` of the size. That is rounded up to a number of eighths,
   and is at most 2.
   */
  unsigned int scale_num;
  /* See `scale_num`. */
  unsigned int scale_denom;
  /* Has no effect. */
  double output_gamma;
  /* Keep the whole image, so that you can show it after each scan with `jpeg_start_output`. */
  boolean buffered_image;
  /*
   You take each component's own samples from `jpeg_read_raw_data`, neither enlarged nor
   converted.
   */
  boolean raw_data_out;
  /* How accurately the DCT is computed. */
  J_DCT_METHOD dct_method;
  /* Enlarge components of lower resolution smoothly. If FALSE, their samples are repeated. */
  boolean do_fancy_upsampling;
  /* Estimate the coefficients that a progressive file has not yet sent. */
  boolean do_block_smoothing;
  /* Reduce the picture to a palette: each output pixel is then an index into `colormap`. */
  boolean quantize_colors;
  /* How to dither when quantising, and for `JCS_RGB565`. */
  J_DITHER_MODE dither_mode;
  /* Choose a palette that fits the image. If FALSE, a fixed one is used, which is faster. */
  boolean two_pass_quantize;
  /* The most colours that a chosen map may have. */
  int desired_number_of_colors;
  /* Buffered-image mode: a later pass may use a fixed colour map. */
  boolean enable_1pass_quant;
  /* Buffered-image mode: a later pass may use your colour map. */
  boolean enable_external_quant;
  /* Buffered-image mode: a later pass may use a fitted colour map. */
  boolean enable_2pass_quant;
  /* Pixels in an output row. */
  JDIMENSION output_width;
  /* Rows of output. */
  JDIMENSION output_height;
  /* Components of `out_color_space`. */
  int out_color_components;
  /* Samples in an output pixel: 1 when quantising. */
  int output_components;
  /* The fewest rows that are efficient to ask for at once; 4 at most. */
  int rec_outbuf_height;
  /* Entries in `colormap`. */
  int actual_number_of_colors;
  /* A row for each component and a column for each colour, or NULL. */
  JSAMPARRAY colormap;
  /* How many rows have been delivered. */
  JDIMENSION output_scanline;
  /* How many scans have begun. */
  int input_scan_number;
  /* Rows of interleaved MCUs read in that scan. */
  JDIMENSION input_iMCU_row;
  /* The scan that the output shows. */
  int output_scan_number;
  /* Rows of interleaved MCUs turned into samples. */
  JDIMENSION output_iMCU_row;
  /*
   For each component and zigzag index, the lowest bit received so far, or -1. NULL unless
   the file is progressive.
   */
  int (*coef_bits)[DCTSIZE2];
  /* The quantisation tables; NULL where there is none. */
  struct JQUANT_TBL *quant_tbl_ptrs[NUM_QUANT_TBLS];
  /* The DC Huffman tables; NULL where there is none. */
  struct JHUFF_TBL *dc_huff_tbl_ptrs[NUM_HUFF_TBLS];
  /* The AC Huffman tables; NULL where there is none. */
  struct JHUFF_TBL *ac_huff_tbl_ptrs[NUM_HUFF_TBLS];
  /* Bits in a sample. */
  int data_precision;
  /* One entry for each component in the file. */
  struct jpeg_component_info *comp_info;
#if JPEG_LIB_VERSION >= 80
  /* Unused; keeps libjpeg's layout. */
  boolean is_baseline;
#endif
  /* The file is progressive. */
  boolean progressive_mode;
  /* The file uses arithmetic coding. */
  boolean arith_code;
  /* Arithmetic coding: the lower conditioning bound of each DC table. */
  UINT8 arith_dc_L[NUM_ARITH_TBLS];
  /* Arithmetic coding: the upper conditioning bound of each DC table. */
  UINT8 arith_dc_U[NUM_ARITH_TBLS];
  /* Arithmetic coding: the conditioning index of each AC table. */
  UINT8 arith_ac_K[NUM_ARITH_TBLS];
  /* MCUs between restart markers, or 0 for none. */
  unsigned int restart_interval;
  /* The file has a JFIF marker, which gave the next five fields. */
  boolean saw_JFIF_marker;
  /* The JFIF version, before the point. */
  UINT8 JFIF_major_version;
  /* The JFIF version, after the point. */
  UINT8 JFIF_minor_version;
  /* 0: the densities give only an aspect ratio; 1: per inch; 2: per centimetre. */
  UINT8 density_unit;
  /* Pixels per unit, across. */
  UINT16 X_density;
  /* Pixels per unit, down. */
  UINT16 Y_density;
  /* The file has an Adobe marker. */
  boolean saw_Adobe_marker;
  /* That marker's colour transform: 0 none, 1 YCbCr, 2 YCCK. */
  UINT8 Adobe_transform;
  /* Must be FALSE. */
  boolean CCIR601_sampling;
  /* The segments that `jpeg_save_markers` asked for, in file order. */
  jpeg_saved_marker_ptr marker_list;
  /* The largest horizontal sampling factor. */
  int max_h_samp_factor;
  /* The largest vertical sampling factor. */
  int max_v_samp_factor;
#if JPEG_LIB_VERSION >= 80
  /* The least width of a block after scaling. */
  int min_DCT_h_scaled_size;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The least height of a block after scaling. */
  int min_DCT_v_scaled_size;
#endif
#if JPEG_LIB_VERSION < 80
  /* The least side of a block after scaling. */
  int min_DCT_scaled_size;
#endif
  /* How many rows of MCUs the image has, in a scan of all its components. */
  JDIMENSION total_iMCU_rows;
  /* Private to the library. */
  JSAMPLE *sample_range_limit;
  /* How many components the current scan has. */
  int comps_in_scan;
  /* Those components. */
  struct jpeg_component_info *cur_comp_info[MAX_COMPS_IN_SCAN];
  /* The scan's width in MCUs. */
  JDIMENSION MCUs_per_row;
  /* The scan's height in MCUs. */
  JDIMENSION MCU_rows_in_scan;
  /* How many blocks an MCU of the scan has. */
  int blocks_in_MCU;
  /* For each of those blocks, its index in `cur_comp_info`. */
  int MCU_membership[D_MAX_BLOCKS_IN_MCU];
  /* The scan's first coefficient, or its lossless predictor. */
  int Ss;
  /* The scan's last coefficient. */
  int Se;
  /* The lowest bit that earlier scans carried, or 0. */
  int Ah;
  /* The lowest bit that the scan carries. */
  int Al;
#if JPEG_LIB_VERSION >= 80
  /* Always `DCTSIZE`. */
  int block_size;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The position in a block of each zigzag index. */
  const int *natural_order;
#endif
#if JPEG_LIB_VERSION >= 80
  /* The last zigzag index of a block. */
  int lim_Se;
#endif
  /* A marker that has been read and not yet handled, or 0. */
  int unread_marker;
  /* The library's own state. */
  struct jpeg_decomp_master *master;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_d_main_controller *main;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_d_coef_controller *coef;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_d_post_controller *post;
  /* See `jpegint.h`. */
  struct jpeg_input_controller *inputctl;
  /* See `jpegint.h`. */
  struct jpeg_marker_reader *marker;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_entropy_decoder *entropy;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_inverse_dct *idct;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_upsampler *upsample;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_color_deconverter *cconvert;
  /* Unused; keeps libjpeg's layout. */
  struct jpeg_color_quantizer *cquantize;
};

/* The fields of jpeg_common_struct, for a struct of your own that is to pass as one. */
#define jpeg_common_fields \
  struct jpeg_error_mgr *err; struct jpeg_memory_mgr *mem; struct jpeg_progress_mgr *progress; \
  void *client_data; boolean is_decompressor; int global_state

/* Create an object, checking that the program and the library agree on its layout. Set `err`
 * first. All other fields but `client_data` are overwritten. */
#define jpeg_create_compress(cinfo) \
  jpeg_CreateCompress((cinfo), JPEG_LIB_VERSION, sizeof(struct jpeg_compress_struct))
#define jpeg_create_decompress(cinfo) \
  jpeg_CreateDecompress((cinfo), JPEG_LIB_VERSION, sizeof(struct jpeg_decompress_struct))

/*
 Sets up a compression object. Call it through the macro `jpeg_create_compress`.

 Requires: `cinfo` has `structsize` writable bytes, and its `err` is set.
 */
void jpeg_CreateCompress(j_compress_ptr cinfo, int version, size_t structsize);

/*
 Makes the object write to `outfile`, which you open in binary mode and close. An object that
 has had another kind of destination refuses.

 Requires: `cinfo` is a live object, and `outfile` stays open while it writes.
 */
void jpeg_stdio_dest(j_compress_ptr cinfo, FILE *outfile);

/*
 Makes the object write to memory: to the `*outsize` bytes at `*outbuffer` while they suffice,
 and to a buffer from `malloc` if they do not or `*outbuffer` is NULL. After
 `jpeg_finish_compress` the two give the file and its length. If `*outbuffer` has changed, free
 it with `free`, after an error too; a buffer of your own is never freed for you. An object that
 has had another kind of destination refuses.

 Requires: `cinfo` is a live object, and both variables and your buffer stay valid while it writes.
 */
void jpeg_mem_dest(j_compress_ptr cinfo, unsigned char **outbuffer, unsigned long *outsize);

/*
 After the image has been started and before its first row, writes a segment such as `JPEG_COM`
 or `JPEG_APP0 + n`, with up to 65533 bytes of data.

 Requires: `cinfo` is a live object, and `dataptr` has `datalen` bytes.
 */
void jpeg_write_marker(j_compress_ptr cinfo,
                       int marker,
                       const JOCTET *dataptr,
                       unsigned int datalen);

/*
 Like `jpeg_write_marker`, but the `datalen` bytes follow by `jpeg_write_m_byte`.

 Requires: `cinfo` is a live object.
 */
void jpeg_write_m_header(j_compress_ptr cinfo, int marker, unsigned int datalen);

/*
 Writes one byte of the segment that `jpeg_write_m_header` began.

 Requires: `cinfo` is a live object.
 */
void jpeg_write_m_byte(j_compress_ptr cinfo, int val);

/*
 Writes an ICC profile. Call it after `jpeg_start_compress` and before the first row.

 Requires: `cinfo` is a live object, and `icc_data_ptr` has `icc_data_len` bytes.
 */
void jpeg_write_icc_profile(j_compress_ptr cinfo,
                            const JOCTET *icc_data_ptr,
                            unsigned int icc_data_len);

/*
 Between images, writes a stream of the tables whose `sent_table` is clear, and sets it in them.
 Images that are started without `write_all_tables` then leave those out.

 Requires: `cinfo` is a live object with a destination.
 */
void jpeg_write_tables(j_compress_ptr cinfo);

/*
 Chooses the default for every parameter: baseline JPEG at quality 75. Set `in_color_space`
 first, and `input_components` and `data_precision` if they matter.

 Requires: `cinfo` is a live object.
 */
void jpeg_set_defaults(j_compress_ptr cinfo);

/*
 Sets the file's colour space, and with it the components, their sampling and tables, and which
 of the JFIF and Adobe markers is written.

 Requires: `cinfo` is a live object.
 */
void jpeg_set_colorspace(j_compress_ptr cinfo, J_COLOR_SPACE colorspace);

/*
 Calls `jpeg_set_colorspace` with the usual choice for `in_color_space`.

 Requires: `cinfo` is a live object.
 */
void jpeg_default_colorspace(j_compress_ptr cinfo);

/*
 Makes the file progressive, with the usual scan script. Set the colour space first.

 Requires: `cinfo` is a live object.
 */
void jpeg_simple_progression(j_compress_ptr cinfo);

/*
 Makes the file lossless, with a predictor from 1 to 7. `point_transform` low bits of each sample
 are dropped. `jpeg_set_defaults` and `jpeg_simple_progression` undo this.

 Requires: `cinfo` is a live object.
 */
void jpeg_enable_lossless(j_compress_ptr cinfo, int predictor_selection_value, int point_transform);

/*
 Starts an image with the current parameters, and writes the start of the file. Without
 `write_all_tables`, tables whose `sent_table` is set are left out.

 Requires: `cinfo` is a live object with a destination.
 */
void jpeg_start_compress(j_compress_ptr cinfo, boolean write_all_tables);

/*
 In place of `jpeg_start_compress`, starts an image of quantised coefficients. They are read by
 `jpeg_finish_compress`, and arrays requested from this object are realised here.

 Requires: `cinfo` is a live object with a destination. `coef_arrays` has a virtual array for each
 component, and both last until the image is finished.
 */
void jpeg_write_coefficients(j_compress_ptr cinfo, jvirt_barray_ptr *coef_arrays);

/*
 Writes the rest of the file and frees the image's memory; the object can then write another.
 The destination must not suspend here.

 Requires: `cinfo` is a live object.
 */
void jpeg_finish_compress(j_compress_ptr cinfo);

#if JPEG_LIB_VERSION >= 80
/*
 Sets `jpeg_width` and `jpeg_height` to the size of the picture: encoding does not scale.

 Requires: `cinfo` is a live object.
 */
void jpeg_calc_jpeg_dimensions(j_compress_ptr cinfo);
#endif

/*
 Writes `num_lines` rows of 2 to 8 bits a sample, and returns how many it took. Fewer means that
 the image is complete, or that the destination suspended: then offer the rest again.

 Requires: `cinfo` is a live object, and each of the rows holds `image_width * input_components` samples.
 */
JDIMENSION jpeg_write_scanlines(j_compress_ptr cinfo, JSAMPARRAY scanlines, JDIMENSION num_lines);

/*
 `jpeg_write_scanlines` for 9 to 12 bits a sample.

 Requires: As for `jpeg_write_scanlines`.
 */
JDIMENSION jpeg12_write_scanlines(j_compress_ptr cinfo,
                                  J12SAMPARRAY scanlines,
                                  JDIMENSION num_lines);

/*
 `jpeg_write_scanlines` for 13 to 16 bits a sample.

 Requires: As for `jpeg_write_scanlines`.
 */
JDIMENSION jpeg16_write_scanlines(j_compress_ptr cinfo,
                                  J16SAMPARRAY scanlines,
                                  JDIMENSION num_lines);

/*
 With `raw_data_in`, writes one row of MCUs from each component's own samples. Returns the rows of
 the picture that it covers, which `num_lines` must reach, or 0 if the destination suspended.

 Requires: `cinfo` is a live object, and `data` has each component's rows, as wide as its blocks.
 */
JDIMENSION jpeg_write_raw_data(j_compress_ptr cinfo, JSAMPIMAGE data, JDIMENSION num_lines);

/*
 `jpeg_write_raw_data` for 12 bits a sample.

 Requires: As for `jpeg_write_raw_data`.
 */
JDIMENSION jpeg12_write_raw_data(j_compress_ptr cinfo, J12SAMPIMAGE data, JDIMENSION num_lines);

/* Turns a quality from 1 to 100 into a percentage for `jpeg_set_linear_quality`. */
int jpeg_quality_scaling(int quality);

/*
 Sets the standard quantisation tables for a quality from 1 (smallest) to 100 (best).
 `force_baseline` holds each step to 255, which all decoders read.

 Requires: `cinfo` is a live object.
 */
void jpeg_set_quality(j_compress_ptr cinfo, int quality, boolean force_baseline);

/*
 Sets the standard quantisation tables, scaled to `scale_factor` percent.

 Requires: `cinfo` is a live object.
 */
void jpeg_set_linear_quality(j_compress_ptr cinfo, int scale_factor, boolean force_baseline);

#if JPEG_LIB_VERSION >= 80
/*
 Sets the standard quantisation tables, each scaled by its entry in `q_scale_factor`.

 Requires: `cinfo` is a live object.
 */
void jpeg_default_qtables(j_compress_ptr cinfo, boolean force_baseline);
#endif

/*
 Sets quantisation table `which_tbl` to `basic_table`, scaled to `scale_factor` percent.

 Requires: `cinfo` is a live object, and `basic_table` has 64 steps, in row order.
 */
void jpeg_add_quant_table(j_compress_ptr cinfo,
                          int which_tbl,
                          const unsigned int *basic_table,
                          int scale_factor,
                          boolean force_baseline);

/*
 Sets `sent_table` in every table to `suppress`: TRUE leaves them out of the next image that is
 started without `write_all_tables`, FALSE puts them in.

 Requires: `cinfo` is a live object.
 */
void jpeg_suppress_tables(j_compress_ptr cinfo, boolean suppress);

/*
 Sets the defaults in `dstinfo`, then copies what `jpeg_write_coefficients` must keep for the
 image to stay the same: size, colour space, sampling, quantisation tables and JFIF density.

 Requires: Both are live objects, and `srcinfo` has read a header.
 */
void jpeg_copy_critical_parameters(j_decompress_ptr srcinfo, j_compress_ptr dstinfo);

/*
 In place of `jpeg_start_decompress`, reads the whole image's quantised coefficients, and returns
 a virtual array for each component. They last until `jpeg_finish_decompress`. NULL if the source
 suspends: call again. Between passes of buffered-image mode it gives the coefficients so far.

 Requires: `cinfo` is a live object that has read a header.
 */
jvirt_barray_ptr *jpeg_read_coefficients(j_decompress_ptr cinfo);

/*
 Sets up a decompression object. Call it through the macro `jpeg_create_decompress`.

 Requires: `cinfo` has `structsize` writable bytes, and its `err` is set.
 */
void jpeg_CreateDecompress(j_decompress_ptr cinfo, int version, size_t structsize);

/*
 Works out `output_width`, `output_height`, `output_components` and their like from the current
 parameters, ahead of `jpeg_start_decompress`.

 Requires: `cinfo` is a live object that has read a header.
 */
void jpeg_calc_output_dimensions(j_decompress_ptr cinfo);

#if JPEG_LIB_VERSION >= 80
/*
 Works out only `output_width`, `output_height` and the scaled size of a block.

 Requires: `cinfo` is a live object that has read a header.
 */
void jpeg_core_output_dimensions(j_decompress_ptr cinfo);
#endif

/*
 Reads up to the first scan, describes the image in `cinfo` and sets the default parameters.
 Returns `JPEG_HEADER_OK`, `JPEG_SUSPENDED`, or `JPEG_HEADER_TABLES_ONLY` for a stream without
 an image, which is an error if `require_image` is set.

 Requires: `cinfo` is a live object with a source.
 */
int jpeg_read_header(j_decompress_ptr cinfo, boolean require_image);

/*
 Reads ahead of the output: headers, or one row of MCUs. Returns `JPEG_REACHED_SOS`,
 `JPEG_REACHED_EOI`, `JPEG_ROW_COMPLETED`, `JPEG_SCAN_COMPLETED` or `JPEG_SUSPENDED`.

 Requires: `cinfo` is a live object with a source.
 */
int jpeg_consume_input(j_decompress_ptr cinfo);

/*
 Whether the end of the image has been read.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_input_complete(j_decompress_ptr cinfo);

/*
 Whether the image, whose header has been read, comes in more than one scan.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_has_multiple_scans(j_decompress_ptr cinfo);

/*
 Returns TRUE and the image's ICC profile, which you free with `free`, or FALSE if there is
 none. Call `jpeg_save_markers(cinfo, JPEG_APP0 + 2, 0xFFFF)` before `jpeg_read_header`, and
 this after it. A damaged profile gives a warning and FALSE.

 Requires: `cinfo` is a live object, and both variables are writable.
 */
boolean jpeg_read_icc_profile(j_decompress_ptr cinfo,
                              JOCTET **icc_data_ptr,
                              unsigned int *icc_data_len);

/*
 Saves up to `length_limit` bytes of each `marker_code` segment (`JPEG_COM` or `JPEG_APP0 + n`)
 in `marker_list`. A limit of 0 goes back to skipping them.

 Requires: `cinfo` is a live object.
 */
void jpeg_save_markers(j_decompress_ptr cinfo, int marker_code, unsigned int length_limit);

/*
 Has `routine` read each `marker_code` segment (`JPEG_COM` or `JPEG_APP0 + n`) from `src`, from
 its length on. It returns TRUE when done, or FALSE to suspend.

 Requires: `cinfo` is a live object.
 */
void jpeg_set_marker_processor(j_decompress_ptr cinfo,
                               int marker_code,
                               jpeg_marker_parser_method routine);

/*
 The usual `resync_to_restart` of a source manager: warns that `unread_marker` is not restart
 marker `desired`, and finds where decoding can go on. FALSE if the source suspends.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_resync_to_restart(j_decompress_ptr cinfo, int desired);

/*
 Between passes of buffered-image mode, says that `colormap` is a new one of yours. It needs
 `enable_external_quant`.

 Requires: `cinfo` is a live object.
 */
void jpeg_new_colormap(j_decompress_ptr cinfo);

/*
 Starts decoding with the current parameters. An image of several scans is read whole here,
 unless `buffered_image` is set. FALSE if the source suspends: call again.

 Requires: `cinfo` is a live object that has read a header.
 */
boolean jpeg_start_decompress(j_decompress_ptr cinfo);

/*
 Reads to the end of the image and frees its memory; the object can then read another. FALSE if
 the source suspends: call again.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_finish_decompress(j_decompress_ptr cinfo);

/*
 In buffered-image mode, starts a pass of output that shows at least scan `scan_number`. FALSE
 if the source suspends: call again.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_start_output(j_decompress_ptr cinfo, int scan_number);

/*
 Ends a pass of output, and reads to the end of its scan. FALSE if the source suspends: call again.

 Requires: `cinfo` is a live object.
 */
boolean jpeg_finish_output(j_decompress_ptr cinfo);

/*
 With `raw_data_out`, reads one row of MCUs as each component's own samples. Returns the rows of
 the picture that it covers, for which `max_lines` must allow, or 0 if the source suspended.

 Requires: `cinfo` is a live object, and `data` has each component's rows, as wide as its blocks.
 */
JDIMENSION jpeg_read_raw_data(j_decompress_ptr cinfo, JSAMPIMAGE data, JDIMENSION max_lines);

/*
 `jpeg_read_raw_data` for 12 bits a sample.

 Requires: As for `jpeg_read_raw_data`.
 */
JDIMENSION jpeg12_read_raw_data(j_decompress_ptr cinfo, J12SAMPIMAGE data, JDIMENSION max_lines);

/*
 Passes over `num_lines` rows, faster than reading them, and returns how many there were.

 Requires: `cinfo` is a live object.
 */
JDIMENSION jpeg_skip_scanlines(j_decompress_ptr cinfo, JDIMENSION num_lines);

/*
 `jpeg_skip_scanlines` for 12 bits a sample.

 Requires: `cinfo` is a live object.
 */
JDIMENSION jpeg12_skip_scanlines(j_decompress_ptr cinfo, JDIMENSION num_lines);

/*
 Before the first row, narrows the output to `*width` pixels from `*xoffset`. It moves the left
 edge back to the start of an MCU, and stores the crop that results there and in `output_width`.

 Requires: `cinfo` is a live object, and the other two point at numbers.
 */
void jpeg_crop_scanline(j_decompress_ptr cinfo, JDIMENSION *xoffset, JDIMENSION *width);

/*
 `jpeg_crop_scanline` for 12 bits a sample.

 Requires: As for `jpeg_crop_scanline`.
 */
void jpeg12_crop_scanline(j_decompress_ptr cinfo, JDIMENSION *xoffset, JDIMENSION *width);

/*
 Reads up to `max_lines` rows of 2 to 8 bits a sample, and returns how many it read: fewer is
 normal, and 0 means that the source suspended.

 Requires: `cinfo` is a live object, and each of the rows holds `output_width * output_components` samples.
 */
JDIMENSION jpeg_read_scanlines(j_decompress_ptr cinfo, JSAMPARRAY scanlines, JDIMENSION max_lines);

/*
 `jpeg_read_scanlines` for 9 to 12 bits a sample.

 Requires: As for `jpeg_read_scanlines`.
 */
JDIMENSION jpeg12_read_scanlines(j_decompress_ptr cinfo,
                                 J12SAMPARRAY scanlines,
                                 JDIMENSION max_lines);

/*
 `jpeg_read_scanlines` for 13 to 16 bits a sample.

 Requires: As for `jpeg_read_scanlines`.
 */
JDIMENSION jpeg16_read_scanlines(j_decompress_ptr cinfo,
                                 J16SAMPARRAY scanlines,
                                 JDIMENSION max_lines);

/*
 Makes the object read from `infile`, which you open in binary mode and close. Several images
 can follow each other in the stream. An object that has had another kind of source refuses.

 Requires: `cinfo` is a live object, and `infile` stays open while it reads.
 */
void jpeg_stdio_src(j_decompress_ptr cinfo, FILE *infile);

/*
 Makes the object read the `insize` bytes at `inbuffer`, which are not copied. An object that
 has had another kind of source refuses.

 Requires: `cinfo` is a live object, and the bytes stay valid while it reads.
 */
void jpeg_mem_src(j_decompress_ptr cinfo, const unsigned char *inbuffer, unsigned long insize);

/*
 Fills `err` with the default methods, which print to stderr and exit on an error. Returns `err`.

 Requires: `err` is NULL or writable.
 */
struct jpeg_error_mgr *jpeg_std_error(struct jpeg_error_mgr *err);

/*
 Gives up the current image, if any, and frees its memory. Parameters, tables and managers stay,
 so the object is ready for another image. Allowed at any time, after an error too.

 Requires: `cinfo` is NULL, or has been passed to a `jpeg_create_` macro.
 */
void jpeg_abort(j_common_ptr cinfo);

/*
 Frees all that the object holds. Allowed at any time, after an error too, and more than once.

 Requires: `cinfo` is NULL, or has been zeroed or passed to a `jpeg_create_` macro.
 */
void jpeg_destroy(j_common_ptr cinfo);

/*
 `jpeg_abort` for a compression object.

 Requires: As for `jpeg_abort`.
 */
void jpeg_abort_compress(j_compress_ptr cinfo);

/*
 `jpeg_abort` for a decompression object.

 Requires: As for `jpeg_abort`.
 */
void jpeg_abort_decompress(j_decompress_ptr cinfo);

/*
 `jpeg_destroy` for a compression object.

 Requires: As for `jpeg_destroy`.
 */
void jpeg_destroy_compress(j_compress_ptr cinfo);

/*
 `jpeg_destroy` for a decompression object.

 Requires: As for `jpeg_destroy`.
 */
void jpeg_destroy_decompress(j_decompress_ptr cinfo);

/*
 Allocates a quantisation table that lasts as long as the object.

 Requires: `cinfo` is a live object.
 */
struct JQUANT_TBL *jpeg_alloc_quant_table(j_common_ptr cinfo);

/*
 Allocates a Huffman table that lasts as long as the object.

 Requires: `cinfo` is a live object.
 */
struct JHUFF_TBL *jpeg_alloc_huff_table(j_common_ptr cinfo);

#ifdef JPEG_INTERNALS
#include "jerror.h"
#include "jpegint.h"
#endif

#if defined(__cplusplus) && !defined(DONT_USE_EXTERN_C)
}
#endif

#endif
