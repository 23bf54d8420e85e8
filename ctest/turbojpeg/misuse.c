/* Wrong arguments give -1 and a message, and write nothing. */

#include <limits.h>
#include <stdint.h>

#include "support.h"

static void null_pointers(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES), out = {0};
  unsigned char *planes[] = {pixels.data, NULL, pixels.data};
  tjtransform how = {0};
  int number;
  CHECK_FAILS(NULL, tj3Decompress8(NULL, file.data, file.size, pixels.data, 0, TJPF_RGB),
              "Invalid handle");
  CHECK_FAILS(tj, tj3Decompress8(tj, NULL, file.size, pixels.data, 0, TJPF_RGB),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Decompress8(tj, file.data, file.size, NULL, 0, TJPF_RGB), "Invalid argument");
  CHECK_FAILS(tj, tj3DecompressToYUVPlanes8(tj, file.data, file.size, NULL, NULL),
              "Invalid argument");
  CHECK_FAILS(tj, tj3DecompressToYUVPlanes8(tj, file.data, file.size, planes, NULL),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Compress8(tj, NULL, 8, 0, 8, TJPF_RGB, &out.data, &out.size),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Compress8(tj, pixels.data, 8, 0, 8, TJPF_RGB, NULL, &out.size),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Compress8(tj, pixels.data, 8, 0, 8, TJPF_RGB, &out.data, NULL),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Transform(tj, file.data, file.size, 1, &out.data, &out.size, NULL),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Transform(tj, file.data, file.size, 1, NULL, &out.size, &how),
              "Invalid argument");
  CHECK_FAILS(
      tj, tjTransform(tj, file.data, file.size, 1, &out.data, LONG_SIZE(out), NULL, TJFLAG_NOREALLOC),
      "Invalid argument");
  CHECK_FAILS(tj, tjCompress(tj, pixels.data, 8, 0, 8, 3, pixels.data + 999, NULL, TJ_444, 75, 0),
              "Invalid argument");
  CHECK_FAILS(tj, tjDecompressHeader(tj, file.data, file.size, &number, NULL), "Invalid argument");
  CHECK_FAILS(tj, tj3GetICCProfile(tj, &out.data, NULL), "Invalid argument");
  CHECK_FAILS(tj, tj3SaveImage8(tj, NULL, pixels.data, 8, 0, 8, TJPF_RGB), "Invalid argument");
  CHECK(!tj3LoadImage8(tj, "absent", NULL, 1, NULL, NULL));
  CHECK(is_blank(pixels) && !out.data);
  tj3Destroy(tj);
}

static void negative_and_overflowing_sizes(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES), planes = blank(99), out = {0};
  CHECK_FAILS(tj, tj3Compress8(tj, pixels.data, -8, 0, 8, TJPF_RGB, &out.data, &out.size),
              "Invalid argument");
  CHECK_FAILS(tj, tj3Compress8(tj, pixels.data, 8, INT_MIN, 8, TJPF_RGB, &out.data, &out.size),
              "Invalid argument");
  CHECK_FAILS(tj,
              tj3Compress8(tj, pixels.data, INT_MAX, 0, INT_MAX, TJPF_RGB, &out.data, &out.size),
              "65500");
  CHECK_FAILS(tj, tj3EncodeYUV8(tj, pixels.data, INT_MAX, 0, 2, TJPF_RGB, planes.data, 1),
              "too large");
  CHECK_FAILS(tj, tj3DecodeYUV8(tj, planes.data, 1 << 30, pixels.data, 8, 0, 8, TJPF_RGB),
              "too large");
  CHECK_FAILS(tj, tj3DecodeYUV8(tj, planes.data, 1, pixels.data, 2, 0, 70000, TJPF_RGB), "65500");
  CHECK_FAILS(tj, tj3Decompress8(tj, file.data, SIZE_MAX, pixels.data, 0, TJPF_RGB),
              "Invalid argument");
  CHECK_FAILS(tj,
              tj3Transform(tj, file.data, file.size, -1, &out.data, &out.size, &(tjtransform){0}),
              "Invalid argument");
  CHECK_EQUAL(tj3JPEGBufSize(INT_MAX, INT_MAX, TJSAMP_444), 0);
  CHECK_EQUAL(tj3YUVPlaneWidth(0, INT_MAX, TJSAMP_420), 0);
  CHECK(!tjAlloc(-1) && !tj3InitVersion(TJINIT_COMPRESS, 999999) && !tj3Init(TJ_NUMINIT));
  CHECK(is_blank(pixels) && is_blank(planes) && !out.data);
  tj3Destroy(tj);
}

static void pitches_too_small(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES), out = {0};
  unsigned char *planes[] = {pixels.data, pixels.data + 11000, pixels.data + 22000};
  int pitch = 3 * WIDTH - 1, strides[] = {0, 0, 1};
  CHECK_FAILS(tj, tj3Decompress8(tj, file.data, file.size, pixels.data, pitch, TJPF_RGB),
              "stride is 392");
  CHECK_FAILS(tj,
              tj3Compress8(tj, pixels.data, WIDTH, pitch, HEIGHT, TJPF_RGB, &out.data, &out.size),
              "stride is 392");
  CHECK_FAILS(tj, tj3DecompressToYUVPlanes8(tj, file.data, file.size, planes, strides),
              "stride is 1 ");
  CHECK_FAILS(tj, tj3SaveImage8(tj, "unwritten.ppm", pixels.data, WIDTH, pitch, HEIGHT, TJPF_RGB),
              "stride");
  CHECK_EQUAL(tj3GetErrorCode(tj), TJERR_FATAL);
  CHECK(is_blank(pixels) && !out.data);
  tj3Destroy(tj);
}

static void regions_outside(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes file = sample_file(BASELINE), pixels = blank(32 * 30 * 3), out = {0};
  CHECK_FAILS(tj, tj3SetCroppingRegion(tj, (tjregion){0, 0, 8, 8}), "not yet been read");
  CHECK_EQUAL(tj3DecompressHeader(tj, file.data, file.size), 0);
  CHECK_FAILS(tj, tj3SetCroppingRegion(tj, (tjregion){16, 1, INT_MAX, INT_MAX}), "exceeds");
  CHECK_FAILS(tj, tj3SetCroppingRegion(tj, (tjregion){0, HEIGHT, 0, 0}), "exceeds");
  CHECK_FAILS(tj, tj3SetCroppingRegion(tj, (tjregion){0, -1, 8, 8}), "Invalid cropping region");
  /* The region fits when it is set, and no longer at the new scale. */
  CHECK_EQUAL(tj3SetCroppingRegion(tj, (tjregion){0, 40, 32, 30}), 0);
  CHECK_EQUAL(tj3SetScalingFactor(tj, (tjscalingfactor){1, 2}), 0);
  CHECK_FAILS(tj, tj3Decompress8(tj, file.data, file.size, pixels.data, 0, TJPF_RGB), "exceeds");
  tjtransform how = {.r = {INT_MAX - 15, 0, INT_MAX, 8}, .options = TJXOPT_CROP};
  CHECK_FAILS(tj, tj3Transform(tj, file.data, file.size, 1, &out.data, &out.size, &how), "crop");
  CHECK_EQUAL(tj3TransformBufSize(tj, &how), 0);
  CHECK(is_blank(pixels) && !out.data);
  tj3Destroy(tj);
}

static void buffers_too_short(void) {
  tjhandle tj = any_handle(TJSAMP_420);
  Bytes pixels = sample_pixels(), file = compressed(tj, pixels), out = blank(file.size - 1);
  CHECK_EQUAL(tj3Set(tj, TJPARAM_NOREALLOC, 1), 0);
  CHECK_FAILS(tj, tj3Compress8(tj, pixels.data, WIDTH, 0, HEIGHT, TJPF_RGB, &out.data, &out.size),
              "too small");
  CHECK_FAILS(tj,
              tj3Transform(tj, file.data, file.size, 1, &out.data, &out.size, &(tjtransform){0}),
              "too small");
  CHECK(is_blank(out));

  /* A lossless picture cannot be scaled down to the room that an older call says there is. */
  CHECK_EQUAL(tj3Set(tj, TJPARAM_NOREALLOC, 0) | tj3Set(tj, TJPARAM_LOSSLESS, 1), 0);
  file = compressed(tj, pixels), out = blank(70 * 40 * 3);
  CHECK_FAILS(tj, tjDecompress2(tj, file.data, file.size, out.data, 70, 0, 40, TJPF_RGB, 0),
              "scale down");
  CHECK(is_blank(out));
  tj3Destroy(tj);
}

static void handles_of_the_wrong_kind(void) {
  tjhandle encoder = tj3Init(TJINIT_COMPRESS), decoder = tj3Init(TJINIT_DECOMPRESS);
  Bytes file = sample_file(BASELINE), pixels = blank(PIXEL_BYTES), out = {0};
  CHECK_FAILS(encoder, tj3Decompress8(encoder, file.data, file.size, pixels.data, 0, TJPF_RGB),
              "for decompression");
  CHECK_FAILS(encoder, tj3DecompressToYUV8(encoder, file.data, file.size, pixels.data, 1),
              "for decompression");
  CHECK_FAILS(decoder, tj3Compress8(decoder, pixels.data, 8, 0, 8, TJPF_RGB, &out.data, &out.size),
              "for compression");
  CHECK_FAILS(
      decoder,
      tj3Transform(decoder, file.data, file.size, 1, &out.data, &out.size, &(tjtransform){0}),
      "for transformation");
  CHECK(is_blank(pixels) && !out.data);
  tj3Destroy(encoder);
  tj3Destroy(decoder);
}

int main(void) {
  RUN(null_pointers);
  RUN(negative_and_overflowing_sizes);
  RUN(pitches_too_small);
  RUN(regions_outside);
  RUN(buffers_too_short);
  RUN(handles_of_the_wrong_kind);
  return finish_tests();
}
