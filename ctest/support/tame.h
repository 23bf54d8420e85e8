/* Tells whether an image's pixels are defined: blocks that overflow may hold any. */

#ifndef TAME_H
#define TAME_H

#include <stdbool.h>
#include <stdio.h>

#include <jpeglib.h>

/* Whether every block that `jpeg_read_coefficients` gave stays in the range of a picture's. */
bool all_tame(j_decompress_ptr cinfo, jvirt_barray_ptr *arrays);

#endif
