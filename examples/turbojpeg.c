/* turbojpeg IN.jpg OUT.jpg: halves a picture's size through turbojpeg.h, in planar YUV throughout.
 */

#include <stdio.h>
#include <stdlib.h>

#include <turbojpeg.h>

enum { MOST_BYTES = 1 << 26 };

static int fail(const char *name, const char *why) {
  fprintf(stderr, "%s: %s\n", name, why);
  return 1;
}

int main(int argc, char **argv) {
  if (argc != 3) return fail("usage", "turbojpeg IN.jpg OUT.jpg");
  static unsigned char input[MOST_BYTES];
  FILE *file = fopen(argv[1], "rb");
  if (!file) return fail(argv[1], "cannot be read");
  size_t size = fread(input, 1, sizeof input, file);
  fclose(file);

  /* Reading the header sets the handle's subsampling, which the new file then has too. */
  tjhandle tj = tj3Init(TJINIT_TRANSFORM);
  tjscalingfactor half = {1, 2};
  if (tj3DecompressHeader(tj, input, size) || tj3SetScalingFactor(tj, half)) {
    return fail(argv[1], tj3GetErrorStr(tj));
  }
  int width = TJSCALED(tj3Get(tj, TJPARAM_JPEGWIDTH), half);
  int height = TJSCALED(tj3Get(tj, TJPARAM_JPEGHEIGHT), half);
  unsigned char *planes = malloc(tj3YUVBufSize(width, 1, height, tj3Get(tj, TJPARAM_SUBSAMP)));
  unsigned char *output = NULL;
  if (tj3DecompressToYUV8(tj, input, size, planes, 1) || tj3Set(tj, TJPARAM_QUALITY, 85) ||
      tj3CompressFromYUV8(tj, planes, width, 1, height, &output, &size)) {
    return fail(argv[1], tj3GetErrorStr(tj));
  }

  file = fopen(argv[2], "wb");
  if (!file || fwrite(output, 1, size, file) != size || fclose(file)) {
    return fail(argv[2], "cannot be written");
  }
  tj3Free(output);
  free(planes);
  tj3Destroy(tj);
  return 0;
}
