/* HPLIP's hpcups defines jinit_color_converter, and counts on the library calling it. */

#define JPEG_INTERNALS
#include "support/check.h"

static int starts;

static void start(j_compress_ptr cinfo) { (void)cinfo, starts++; }

/* The components are the channels, from the last to the first. */
static void convert(j_compress_ptr cinfo, JSAMPARRAY in, JSAMPIMAGE out, JDIMENSION first,
                    int rows) {
  for (int y = 0; y < rows; y++)
    for (JDIMENSION at = 0; at < 3 * cinfo->image_width; at++)
      out[2 - at % 3][first + (JDIMENSION)y][at / 3] = in[y][at];
}

void jinit_color_converter(j_compress_ptr cinfo) {
  cinfo->cconvert = cinfo->mem->alloc_small(COMMON(cinfo), JPOOL_IMAGE, sizeof *cinfo->cconvert);
  cinfo->cconvert->start_pass = start;
  cinfo->cconvert->color_convert = convert;
}

static void the_program_converts_the_colours(void) {
  struct jpeg_decompress_struct d;
  open_decoder(&d, sample_file(FINE));
  CHECK_EQUAL(starts, 1);
  d.jpeg_color_space = JCS_RGB, d.out_color_space = JCS_EXT_BGR;
  CHECK(mean_error(read_and_close(&d)) < 4);
}

int main(void) {
  RUN(the_program_converts_the_colours);
  return finish_tests();
}
