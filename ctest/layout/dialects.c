/* Compiled, not run, in each dialect of C and C++: the ways in which programs use the headers. */

#define JPEG_INTERNALS
#include <jpeglib.h>

#include <jerror.h>
#include <string.h>
#include <tintype.h>
#include <turbojpeg.h>

/* A table of the texts, from one more inclusion. */
const char *const texts[] = {
#define JMESSAGE(code, text) text,
#include <jerror.h>
    NULL};

struct own_object {
  jpeg_common_fields;
};

/* With a real enum, a switch that names every member needs no default. */
GLOBAL(int) is_dithered JPP((J_DITHER_MODE mode)) {
  switch (mode) {
    case JDITHER_NONE: return FALSE;
    case JDITHER_ORDERED:
    case JDITHER_FS: break;
  }
  return TRUE;
}

GLOBAL(void) use_macros(j_decompress_ptr cinfo, JSAMPLE sample, INT32 FAR *out) {
  J_MESSAGE_CODE code = JERR_TFILE_CREATE;
  JMETHOD(void, method, (j_common_ptr)) = jpeg_abort;
  jpeg_create_decompress(cinfo);
  cinfo->out_color_space = JCS_EXT_RGBA;
  cinfo->dct_method = JDCT_FASTEST;
  *out = RIGHT_SHIFT(MAX(GETJSAMPLE(sample), rgb_pixelsize[JCS_RGB]), 1) + jround_up(1, DCTSIZE);
  method((j_common_ptr)cinfo);
  if (cinfo->global_state == DSTATE_START) ERREXITS(cinfo, code, texts[0]);
  else TRACEMSS(cinfo, 1, code, texts[0]);
  ERREXIT6(cinfo, code, 1, 2, 3, 4, 5, 6);
  WARNMS2(cinfo, code, 1, 2);
  TRACEMS5(cinfo, 1, code, 1, 2, 3, 4, 5);
  TRACEMS8(cinfo, 1, code, 1, 2, 3, 4, 5, 6, 7, 8);
}

int scaled_row(enum TJPF format, const struct tjtransform *transform) {
  return TJPAD(TJSCALED(transform->r.w, TJUNSCALED) * tjPixelSize[format]);
}
