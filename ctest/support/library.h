/* A libjpeg loaded at run time, so that two can be driven in one process. */

#ifndef LIBRARY_H
#define LIBRARY_H

#include <stdbool.h>
#include <stdio.h>

#include <jpeglib.h>

#define LIBRARY_CALLS(X)                                                                           \
  X(std_error)                                                                                     \
  X(CreateCompress)                                                                                \
  X(CreateDecompress) X(abort) X(destroy) X(mem_src) X(mem_dest) X(set_defaults) X(set_colorspace) \
      X(set_quality) X(add_quant_table) X(alloc_huff_table) X(simple_progression) X(write_tables)  \
          X(start_compress) X(write_marker) X(write_m_header) X(write_m_byte) X(write_icc_profile) \
              X(finish_compress) X(read_header) X(start_decompress) X(calc_output_dimensions)      \
                  X(finish_decompress) X(read_coefficients) X(write_coefficients)                  \
                      X(copy_critical_parameters) X(save_markers) X(set_marker_processor)          \
                          X(read_icc_profile) X(resync_to_restart) X(has_multiple_scans)           \
                              X(input_complete) X(consume_input) X(start_output) X(finish_output)  \
                                  X(new_colormap)

/* The calls that exist once for each sample type. Those that a library lacks are NULL. */
typedef struct {
  JDIMENSION (*write_scanlines)(j_compress_ptr, JSAMPARRAY, JDIMENSION);
  JDIMENSION (*write_raw_data)(j_compress_ptr, JSAMPIMAGE, JDIMENSION);
  JDIMENSION (*read_scanlines)(j_decompress_ptr, JSAMPARRAY, JDIMENSION);
  JDIMENSION (*read_raw_data)(j_decompress_ptr, JSAMPIMAGE, JDIMENSION);
  JDIMENSION (*skip_scanlines)(j_decompress_ptr, JDIMENSION);
  void (*crop_scanline)(j_decompress_ptr, JDIMENSION *, JDIMENSION *);
} SampleCalls;

#define LIBRARY_FIELD(name) __typeof__(jpeg_##name) *name;
typedef struct {
  void *handle;
  LIBRARY_CALLS(LIBRARY_FIELD)
  SampleCalls by_depth[3];
  /* NULL before libjpeg-turbo 3, which also brought 12 and 16 bits. */
  void (*enable_lossless)(j_compress_ptr, int, int);
  bool is_tintype;
} Library;

/* Loads a library, or exits with status 2. */
Library load_library(const char *path);

/* The calls for samples of `precision` bits. */
const SampleCalls *sample_calls(const Library *library, int precision);

#endif
