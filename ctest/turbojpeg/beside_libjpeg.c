/* One process uses jpeglib.h and turbojpeg.h in turn, and they agree. */

#include <turbojpeg.h>

#include "../support/check.h"

static void decoding_interleaves(void) {
  struct jpeg_decompress_struct cinfo;
  Bytes file = sample_file(PROGRESSIVE);
  open_decoder(&cinfo, file);
  Bytes pixels = {keep(malloc(WIDTH * HEIGHT * 3)), WIDTH * HEIGHT * 3};
  tjhandle tj = tjInitDecompress();
  CHECK_EQUAL(tj3Decompress8(tj, file.data, file.size, pixels.data, 0, TJPF_RGB), 0);
  CHECK(same_bytes(read_and_close(&cinfo), pixels));
  tj3Destroy(tj);
}

static void encoding_agrees(void) {
  static unsigned char pixels[HEIGHT][WIDTH][3];
  for (int i = 0; i < WIDTH * HEIGHT * 3; i++) {
    pixels[i / 3 / WIDTH][i / 3 % WIDTH][i % 3] = sample_at(i / 3 % WIDTH, i / 3 / WIDTH, i % 3);
  }
  Bytes file = {0};
  tjhandle tj = tjInitCompress();
  CHECK_EQUAL(tjCompress2(tj, **pixels, WIDTH, 0, HEIGHT, TJPF_RGB, &file.data, LONG_SIZE(file),
                          TJSAMP_420, 75, TJFLAG_ACCURATEDCT),
              0);
  keep(file.data);
  CHECK(same_bytes(file, sample_file(BASELINE)));
  tj3Destroy(tj);
}

int main(void) {
  RUN(decoding_interleaves);
  RUN(encoding_agrees);
  return finish_tests();
}
