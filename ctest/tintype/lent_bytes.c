/* What an object hands out lasts until a call changes it, and may be that call's input. */

#include <malloc.h>

#include "../support/check.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

typedef struct {
  const uint8_t *data;
  size_t size;
  Bytes copy;
} Loan;

static void remember(Loan *loan) {
  Bytes lent = {(uint8_t *)loan->data, loan->size};
  loan->copy = joined(lent, (Bytes){lent.data, 0});
  CHECK(loan->size > 0);
}

static Loan text_loan(const char *text) {
  Loan loan = {.data = (const uint8_t *)text, .size = strlen(text) + 1};
  remember(&loan);
  return loan;
}

static bool lasts(Loan loan) { return !memcmp(loan.data, loan.copy.data, loan.size); }

static void jfif_getters_free_nothing(void) {
  tintype_jfif *jfif = tintype_jfif_new();
  Bytes file = sample_file(BASELINE);
  Loan segments, copy, thumbnail;
  const char *text;
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_JFXX_JPEG, 0, 0, file.data, file.size));
  OK(tintype_jfif_thumbnail(jfif, 0, NULL, NULL, NULL, &thumbnail.data, &thumbnail.size));
  OK(tintype_jfif_segments(jfif, &segments.data, &segments.size));
  remember(&thumbnail), remember(&segments);
  OK(tintype_jfif_insert(jfif, thumbnail.data, thumbnail.size, &copy.data, &copy.size));
  OK(tintype_jfif_insert(jfif, copy.data, copy.size, &copy.data, &copy.size));
  remember(&copy);
  CHECK_EQUAL(tintype_jfif_check(jfif, file.data, 99, &text), TINTYPE_ERROR_DATA);
  Loan report = text_loan(text);
  CHECK_EQUAL(tintype_jfif_check(jfif, file.data + 2, 99, &text), TINTYPE_ERROR_DATA);
  CHECK_EQUAL(tintype_jfif_set(jfif, 7, 0, 1, 1), TINTYPE_ERROR_ARGUMENT);
  Loan message = text_loan(tintype_jfif_message(jfif));
  OK(tintype_jfif_check(jfif, copy.data, copy.size, &text));
  OK(tintype_jfif_segments(jfif, NULL, NULL));
  CHECK(!*text && !*tintype_jfif_message(jfif));
  CHECK(lasts(segments) && lasts(copy) && lasts(thumbnail) && lasts(report) && lasts(message));

  size_t count;
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_RGB, 2, 1, segments.data, 6));
  OK(tintype_jfif_thumbnail(jfif, 1, NULL, NULL, NULL, &copy.data, &copy.size));
  CHECK(!memcmp(copy.data, segments.copy.data, 6));
  OK(tintype_jfif_segments(jfif, NULL, &count));
  CHECK_EQUAL(count, segments.size + 6);
  OK(tintype_jfif_thumbnail(jfif, 0, NULL, NULL, NULL, &thumbnail.data, &thumbnail.size));
  OK(tintype_jfif_read(jfif, thumbnail.data, thumbnail.size));
  OK(tintype_jfif_get(jfif, NULL, NULL, NULL, NULL, &count));
  CHECK_EQUAL(count, 0);
  tintype_jfif_free(jfif);
}

static void a_profile_lasts_until_the_calibration_changes(void) {
  tintype_colorimetry *color = tintype_colorimetry_new();
  Loan profile;
  size_t size;
  OK(tintype_colorimetry_set_primaries(color, (double[]){0.31, 0.33},
                                       (double[]){0.64, 0.33, 0.3, 0.6, 0.15, 0.06}, 4));
  OK(tintype_colorimetry_icc_profile(color, &profile.data, &profile.size));
  remember(&profile);
  OK(tintype_colorimetry_icc_profile(color, NULL, NULL));
  CHECK(lasts(profile));
  CHECK_EQUAL(
      tintype_colorimetry_set_transfer(color, (const void *)(profile.data + 1), 16, NULL, NULL),
      TINTYPE_ERROR_ARGUMENT);
  OK(tintype_colorimetry_set_transfer(color, (const void *)profile.data, 16, NULL, NULL));
  OK(tintype_colorimetry_icc_profile(color, NULL, &size));
  CHECK(size > profile.size);
  tintype_colorimetry_free(color);
}

/* A JPEG XR file whose Exif data holds another as its description. */
static void jxr_exif_lasts_and_can_be_opened(void) {
  static const uint8_t pixels[] = {1, 2, 3, 4, 5, 6};
  uint8_t head[26] = "II*\0\10\0\0\0\1\0\16\1\7\0\0\0\0\0\32", decoded[6];
  tintype_jxr_encoder *encoder = tintype_jxr_encoder_new();
  tintype_jxr_decoder *decoder = tintype_jxr_decoder_new();
  Loan file, exif;
  const char *text;
  OK(tintype_jxr_encoder_encode(encoder, "8bppGray", 3, 2, pixels, 6, &file.data, &file.size));
  size_t inner_size = file.size;
  head[14] = inner_size & 255, head[15] = inner_size >> 8;
  Bytes tiff = joined((Bytes){head, sizeof head}, (Bytes){(uint8_t *)file.data, file.size});
  OK(tintype_jxr_encoder_set_metadata(encoder, TINTYPE_JXR_EXIF, tiff.data, tiff.size));
  OK(tintype_jxr_encoder_encode(encoder, "24bppRGB", 2, 1, file.data, 6, &file.data, &file.size));

  OK(tintype_jxr_decoder_open(decoder, file.data, file.size));
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_EXIF, &exif.data, &exif.size));
  OK(tintype_jxr_decoder_get_format(decoder, &text));
  Loan name = text_loan(text);
  remember(&exif);
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_EXIF, NULL, NULL));
  OK(tintype_jxr_decoder_get_format(decoder, NULL));
  OK(tintype_jxr_decoder_decode(decoder, decoded, 6));
  CHECK(lasts(exif) && lasts(name) && !memcmp(decoded, "II\xBC", 3));

  OK(tintype_jxr_decoder_open(decoder, exif.data + 8, inner_size));
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_EXIF, NULL, &exif.size));
  OK(tintype_jxr_decoder_get_format(decoder, &text));
  OK(tintype_jxr_decoder_decode(decoder, decoded, 6));
  CHECK(!exif.size && !strcmp(text, "8bppGray") && !memcmp(decoded, pixels, 6));
  tintype_jxr_encoder_free(encoder);
  tintype_jxr_decoder_free(decoder);
}

static void a_whole_image_replaces_one_under_way(void) {
  tintype_dct_decoder *decoder = tintype_dct_decoder_new();
  Bytes file = sample_file(BASELINE);
  Loan samples;
  uint32_t columns;
  CHECK_EQUAL(tintype_dct_decoder_process(decoder, file.data, file.size, 1, NULL, NULL, 0, NULL),
              TINTYPE_NEED_OUTPUT);
  OK(tintype_dct_decode(decoder, file.data, file.size, NULL, &samples.data, &samples.size));
  remember(&samples);
  CHECK(mean_error(samples.copy) < 5);
  CHECK_EQUAL(tintype_dct_decoder_set(decoder, TINTYPE_DCT_PICKY, 2), TINTYPE_ERROR_ARGUMENT);
  OK(tintype_dct_decoder_size(decoder, &columns, NULL, NULL));
  CHECK_EQUAL(tintype_dct_decode(decoder, samples.data, samples.size, NULL, NULL, NULL),
              TINTYPE_ERROR_DATA);
  CHECK(columns == WIDTH && lasts(samples));
  tintype_dct_decoder_free(decoder);
}

int main(void) {
#ifdef M_PERTURB
  /* What is freed is overwritten. */
  mallopt(M_PERTURB, 0xA5);
#endif
  RUN(jfif_getters_free_nothing);
  RUN(a_profile_lasts_until_the_calibration_changes);
  RUN(jxr_exif_lasts_and_can_be_opened);
  RUN(a_whole_image_replaces_one_under_way);
  return finish_tests();
}
