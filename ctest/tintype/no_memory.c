/* Every allocation under tintype.h may fail, even one for the text of an error. */

#include "../support/check.h"
#include "../support/heap.h"

#include <tintype.h>

static Bytes file;

/* Refuses each allocation of `job` in turn. With all granted, it must give `expected`. */
static void starve(tintype_status (*job)(void), tintype_status expected) {
  bool refused = true;
  long turn, blocks = live_blocks;
  for (turn = 1; refused; turn++) {
    allocations_until_refusal = turn;
    tintype_status status = job();
    refused = !allocations_until_refusal;
    allocations_until_refusal = 0;
    /* An error's text may be made twice, and the first may be all that is needed. */
    if (status != expected || expected == TINTYPE_OK)
      CHECK_EQUAL(status, refused ? TINTYPE_ERROR_MEMORY : expected);
    CHECK_EQUAL(live_blocks, blocks);
  }
  CHECK(turn > 2);
}

static tintype_status encode_with_a_bad_parameter(void) {
  tintype_dct_encoder *encoder = tintype_dct_encoder_new();
  tintype_status status = tintype_dct_encode(encoder, file.data, 1, NULL, NULL);
  tintype_dct_encoder_free(encoder);
  return encoder ? status : TINTYPE_ERROR_MEMORY;
}

static tintype_status decode_what_picky_refuses(void) {
  tintype_dct_decoder *decoder = tintype_dct_decoder_new();
  tintype_status status = tintype_dct_decoder_set(decoder, TINTYPE_DCT_PICKY, 1);
  /* The second call repeats the error of the first. */
  for (int call = 0; call < 2 && status != TINTYPE_ERROR_MEMORY; call++)
    status = tintype_dct_decoder_process(decoder, file.data, file.size, 1, NULL, NULL, 0, NULL);
  tintype_dct_decoder_free(decoder);
  return decoder ? status : TINTYPE_ERROR_MEMORY;
}

static tintype_status check_a_faulty_file(void) {
  tintype_jfif *jfif = tintype_jfif_new();
  const char *report;
  tintype_status status = tintype_jfif_check(jfif, file.data + 20, file.size - 40, &report);
  tintype_jfif_free(jfif);
  return jfif ? status : TINTYPE_ERROR_MEMORY;
}

static tintype_status add_a_short_thumbnail(void) {
  tintype_jfif *jfif = tintype_jfif_new();
  tintype_status status =
      tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_RGB, 2, 2, file.data, 11);
  tintype_jfif_free(jfif);
  return jfif ? status : TINTYPE_ERROR_MEMORY;
}

static tintype_status make_a_profile(int bits) {
  static const double WHITE[] = {0.31, 0.33}, PRIMARIES[] = {0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
  static const uint16_t TABLE[] = {0, 9000, 30000, 65535};
  tintype_colorimetry *color = tintype_colorimetry_new();
  tintype_status status = tintype_colorimetry_set_primaries(color, WHITE, PRIMARIES, bits);
  if (!status) status = tintype_colorimetry_set_transfer(color, TABLE, 4, NULL, NULL);
  if (!status) status = tintype_colorimetry_icc_profile(color, NULL, NULL);
  tintype_colorimetry_free(color);
  return color ? status : TINTYPE_ERROR_MEMORY;
}

static tintype_status make_a_good_profile(void) { return make_a_profile(2); }
static tintype_status make_a_bad_profile(void) { return make_a_profile(3); }

static tintype_status decode_and_encode(void) {
  tintype_codec *codec = tintype_codec_new();
  const uint8_t *pixels;
  size_t size;
  tintype_status status =
      tintype_decode(codec, file.data, file.size, TINTYPE_RGBA, NULL, NULL, &pixels, &size);
  if (!status)
    status = tintype_encode_jpeg(codec, pixels, size, TINTYPE_RGBA, WIDTH, HEIGHT, 80, NULL, NULL);
  tintype_codec_free(codec);
  return codec ? status : TINTYPE_ERROR_MEMORY;
}

static void one_call_survives_a_refusal(void) {
  file = sample_file(PROGRESSIVE);
  starve(decode_and_encode, TINTYPE_OK);

  tintype_jxr_encoder *encoder = tintype_jxr_encoder_new();
  size_t size = WIDTH * HEIGHT * 16;
  const uint8_t *hdr = keep(calloc(size, 1));
  CHECK(!tintype_jxr_encoder_set(encoder, TINTYPE_JXR_ORIENTATION, 3));
  CHECK(!tintype_jxr_encoder_encode(encoder, "128bppPRGBAFloat", WIDTH, HEIGHT, hdr, size, &hdr,
                                    &size));
  file = (Bytes){(uint8_t *)hdr, size};
  starve(decode_and_encode, TINTYPE_OK);
  tintype_jxr_encoder_free(encoder);
}

/* It must come first, for the variable is read once. */
static void reading_tintype_simd_allocates_nothing(void) {
  uint8_t pixel[3] = {0};
  CHECK(!setenv("TINTYPE_SIMD", "the best that there is", 0));
  allocations_until_refusal = 2;
  tintype_colorimetry *color = tintype_colorimetry_new();
  CHECK_EQUAL(tintype_colorimetry_rgb_to_ycbcr(color, pixel, 1), TINTYPE_OK);
  CHECK_EQUAL(allocations_until_refusal, 1);
  allocations_until_refusal = 0;
  tintype_colorimetry_free(color);
}

static void errors_reports_and_profiles_survive_a_refusal(void) {
  file = sample_file(PROGRESSIVE);
  starve(encode_with_a_bad_parameter, TINTYPE_ERROR_ARGUMENT);
  starve(decode_what_picky_refuses, TINTYPE_ERROR_DATA);
  starve(check_a_faulty_file, TINTYPE_ERROR_DATA);
  starve(add_a_short_thumbnail, TINTYPE_ERROR_ARGUMENT);
  starve(make_a_good_profile, TINTYPE_OK);
  starve(make_a_bad_profile, TINTYPE_ERROR_ARGUMENT);
}

int main(void) {
  RUN(reading_tintype_simd_allocates_nothing);
  RUN(errors_reports_and_profiles_survive_a_refusal);
  RUN(one_call_survives_a_refusal);
  return finish_tests();
}
