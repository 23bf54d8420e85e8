/* A program written against the first release, which every later one must build and run. Add no
 * call that the release lacks, and change none to make it pass. */

#include "../support/check.h"

#include <tintype.h>

/* A changed value fails its assertion, and a changed type conflicts with its new declaration. */
#define CONSTANT(name, value) _Static_assert(name == value, #name);
#define FUNCTION(result, name, ...) result name(__VA_ARGS__);
#include "first_release.inc"
#undef CONSTANT
#undef FUNCTION

#define CONSTANT(name, value)
#define FUNCTION(result, name, ...) (void (*)(void)) name,
static void (*volatile functions[])(void) = {
#include "first_release.inc"
};

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

enum { SIDE = 16, SAMPLES = SIDE * SIDE * 3 };
static uint8_t ramp[SAMPLES];

static void every_function_links(void) {
  for (int index = 0; index < COUNT(functions); index++) CHECK(functions[index]);
}

static void the_filters_and_jfif_work_together(void) {
  tintype_dct_encoder *encoder = tintype_dct_encoder_new();
  tintype_dct_decoder *decoder = tintype_dct_decoder_new();
  tintype_jfif *jfif = tintype_jfif_new();
  const uint8_t *stream, *file, *samples;
  size_t stream_size, file_size, consumed, count;
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLUMNS, SIDE));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_ROWS, SIDE));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLORS, 3));
  OK(tintype_dct_encoder_set(encoder, TINTYPE_DCT_QFACTOR, 0));
  OK(tintype_dct_encode(encoder, ramp, SAMPLES, &stream, &stream_size));

  int version, units, across, down;
  OK(tintype_jfif_set(jfif, 102, 1, 300, 150));
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_JFXX_RGB, 2, 2, ramp, 12));
  OK(tintype_jfif_insert(jfif, stream, stream_size, &file, &file_size));
  uint8_t *copy = memcpy(keep(malloc(file_size)), file, file_size);
  OK(tintype_jfif_read(jfif, copy, file_size));
  OK(tintype_jfif_get(jfif, &version, &units, &across, &down, &count));
  CHECK(version == 102 && units == 1 && across == 300 && down == 150 && count == 1);

  OK(tintype_dct_decode(decoder, copy, file_size, &consumed, &samples, &count));
  CHECK(consumed == file_size && count == SAMPLES);
  for (int at = 0; at < SAMPLES; at++) CHECK(abs(samples[at] - ramp[at]) <= 4);
  OK(tintype_dct_decoder_reset(decoder));
  OK(tintype_dct_decoder_set_limit(decoder, TINTYPE_LIMIT_PIXELS, SIDE));
  CHECK_EQUAL(tintype_dct_decode(decoder, copy, file_size, &consumed, &samples, &count),
              TINTYPE_ERROR_LIMIT);
  CHECK(*tintype_dct_decoder_message(decoder));
  tintype_jfif_free(jfif);
  tintype_dct_decoder_free(decoder);
  tintype_dct_encoder_free(encoder);
}

static void jpeg_xr_is_lossless_by_default(void) {
  tintype_jxr_encoder *encoder = tintype_jxr_encoder_new();
  tintype_jxr_decoder *decoder = tintype_jxr_decoder_new();
  const uint8_t *file;
  const char *format;
  uint8_t pixels[SAMPLES];
  uint32_t orientation;
  size_t size;
  OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_ORIENTATION, 6));
  OK(tintype_jxr_encoder_encode(encoder, "24bppRGB", SIDE, SIDE, ramp, SAMPLES, &file, &size));
  OK(tintype_jxr_decoder_open(decoder, file, size));
  OK(tintype_jxr_decoder_get(decoder, TINTYPE_JXR_ORIENTATION, &orientation));
  OK(tintype_jxr_decoder_get_format(decoder, &format));
  OK(tintype_jxr_decoder_decode(decoder, pixels, SAMPLES));
  CHECK(orientation == 6 && !strcmp(format, "24bppRGB") && !memcmp(pixels, ramp, SAMPLES));
  tintype_jxr_decoder_free(decoder);
  tintype_jxr_encoder_free(encoder);
}

static void white_has_the_code_of_video(void) {
  static const double bt709[] = {0.2126, 0.7152, 0.0722}, video[] = {16, 235, 128, 240, 128, 240};
  tintype_colorimetry *color = tintype_colorimetry_new();
  uint8_t white[] = {255, 255, 255};
  OK(tintype_colorimetry_set_ycbcr(color, bt709, video, TINTYPE_COSITED));
  OK(tintype_colorimetry_rgb_to_ycbcr(color, white, 1));
  CHECK(white[0] == 235 && white[1] == 128 && white[2] == 128);
  tintype_colorimetry_free(color);
}

static void a_libjpeg_object_takes_settings(void) {
  struct jpeg_decompress_struct cinfo = {.err = reset_trap()};
  jpeg_create_decompress(&cinfo);
  OK(tintype_jpeg_set_max_scans(&cinfo, 20));
  OK(tintype_jpeg_set_upsampling(&cinfo, TINTYPE_RESAMPLE_ADOBE));
  CHECK_EQUAL(tintype_jpeg_set_upsampling(&cinfo, TINTYPE_RESAMPLE_CHOP), TINTYPE_ERROR_ARGUMENT);
  jpeg_destroy_decompress(&cinfo);
}

int main(void) {
  for (int at = 0; at < SAMPLES; at++) ramp[at] = at / 4 + at % 3 * 20;
  RUN(every_function_links);
  RUN(the_filters_and_jfif_work_together);
  RUN(jpeg_xr_is_lossless_by_default);
  RUN(white_has_the_code_of_video);
  RUN(a_libjpeg_object_takes_settings);
  return finish_tests();
}
