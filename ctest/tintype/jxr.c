/* The JPEG XR encoder and decoder of tintype.h. */

#include <stdio.h>

#include <tintype.h>

#include "../support/check.h"
#include "../support/heap.h"

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

static tintype_jxr_encoder *encoder;
static tintype_jxr_decoder *decoder;
static uint8_t pixels[HEIGHT][WIDTH][4], decoded[HEIGHT][WIDTH][4];
static const uint8_t *file;
static size_t file_size;

static void start(void) {
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++)
      for (int channel = 0; channel < 4; channel++)
        pixels[y][x][channel] = sample_at(x, y, channel % 3);
  CHECK((encoder = tintype_jxr_encoder_new()) && (decoder = tintype_jxr_decoder_new()));
}

static void stop(void) {
  tintype_jxr_decoder_free(decoder);
  tintype_jxr_encoder_free(encoder);
}

static tintype_status encode(void) {
  return tintype_jxr_encoder_encode(encoder, "32bppBGRA", WIDTH, HEIGHT, **pixels, sizeof pixels,
                                    &file, &file_size);
}

static void encode_and_open(void) {
  OK(encode());
  OK(tintype_jxr_decoder_open(decoder, file, file_size));
}

static tintype_status decode_all(void) {
  return tintype_jxr_decoder_decode(decoder, **decoded, sizeof decoded);
}

static uint32_t get(tintype_jxr_property property) {
  uint32_t value;
  OK(tintype_jxr_decoder_get(decoder, property, &value));
  return value;
}

static bool decoder_says(const char *text) {
  return strstr(tintype_jxr_decoder_message(decoder), text);
}

static bool encoder_says(const char *text) {
  return strstr(tintype_jxr_encoder_message(encoder), text);
}

static void the_default_is_lossless(void) {
  start();
  encode_and_open();
  const char *format;
  OK(tintype_jxr_decoder_get_format(decoder, &format));
  CHECK(strcmp(format, "32bppBGRA") == 0);
  CHECK(get(TINTYPE_JXR_WIDTH) == WIDTH && get(TINTYPE_JXR_HEIGHT) == HEIGHT);
  CHECK(get(TINTYPE_JXR_CHANNELS) == 4 && get(TINTYPE_JXR_ALPHA) == 1);
  CHECK(get(TINTYPE_JXR_PROFILE) == 66 && get(TINTYPE_JXR_LEVEL) == 4);
  CHECK(get(TINTYPE_JXR_IMAGE_COUNT) == 1 && get(TINTYPE_JXR_IS_PREVIEW) == 0);
  OK(decode_all());
  CHECK(memcmp(decoded, pixels, sizeof pixels) == 0);
  stop();
}

static void settings_reach_the_file(void) {
  static const uint32_t settings[][2] = {
      {TINTYPE_JXR_ORIENTATION, 6},
      {TINTYPE_JXR_CHROMA, 420},
      {TINTYPE_JXR_OVERLAP, 2},
      {TINTYPE_JXR_HARD_TILES, 1},
      {TINTYPE_JXR_FREQUENCY_ORDER, 1},
      {TINTYPE_JXR_INTERLEAVED_ALPHA, 1},
      {TINTYPE_JXR_BARE, 1},
  };
  start();
  OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_TILE_WIDTH, 48));
  for (int index = 0; index < COUNT(settings); index++) {
    tintype_jxr_property property = (tintype_jxr_property)settings[index][0];
    encode_and_open();
    CHECK(get(property) != settings[index][1]);
    OK(tintype_jxr_encoder_set(encoder, property, settings[index][1]));
    encode_and_open();
    CHECK_EQUAL(get(property), settings[index][1]);
  }
  for (int property = TINTYPE_JXR_QUALITY; property <= TINTYPE_JXR_ALPHA_QUALITY; property++) {
    size_t before = file_size;
    OK(tintype_jxr_encoder_set(encoder, (tintype_jxr_property)property, 70));
    encode_and_open();
    CHECK(file_size < before);
  }
  OK(decode_all());
  CHECK(abs(decoded[40][60][1] - pixels[40][60][1]) < 20);

  OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_ONE_IS_BLACK, 1));
  OK(tintype_jxr_encoder_encode(encoder, "BlackWhite", 8, 2, **pixels, 2, &file, &file_size));
  OK(tintype_jxr_decoder_open(decoder, file, file_size));
  CHECK_EQUAL(get(TINTYPE_JXR_ONE_IS_BLACK), 1);
  stop();
}

/* A TIFF structure whose one field is a Make of "Zei". */
static const uint8_t exif[] = "II*\0\10\0\0\0\1\0\17\1\2\0\4\0\0\0Zei\0\0\0\0";

static void metadata_survives(void) {
  const uint8_t *data;
  size_t size;
  float across, down;
  start();
  OK(tintype_jxr_encoder_set_metadata(encoder, TINTYPE_JXR_ICC_PROFILE, **pixels, 99));
  OK(tintype_jxr_encoder_set_metadata(encoder, TINTYPE_JXR_EXIF, exif, sizeof exif));
  OK(tintype_jxr_encoder_set_resolution(encoder, 300, 150));
  encode_and_open();
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_ICC_PROFILE, &data, &size));
  CHECK(size == 99 && memcmp(data, pixels, size) == 0);
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_EXIF, &data, &size));
  CHECK(size == sizeof exif && memcmp(data, exif, size) == 0);
  OK(tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_XMP, &data, &size));
  CHECK_EQUAL(size, 0);
  OK(tintype_jxr_decoder_get_resolution(decoder, &across, &down));
  CHECK(across == 300 && down == 150);
  stop();
}

static void a_region_comes_by_rows(void) {
  uint32_t width, height;
  uint64_t row_bytes, image_bytes;
  uint8_t row[20 * 4];
  size_t count;
  start();
  encode_and_open();
  OK(tintype_jxr_decoder_set_region(decoder, 50, 30, 20, 10));
  for (int y = 30; y <= 40; y++) {
    OK(tintype_jxr_decoder_read_rows(decoder, row, sizeof row, &count));
    CHECK(y < 40 ? count == 1 && memcmp(row, pixels[y][50], sizeof row) == 0 : count == 0);
  }
  OK(tintype_jxr_decoder_set_reduction(decoder, 16));
  OK(tintype_jxr_decoder_get_output_size(decoder, &width, &height, &row_bytes, &image_bytes));
  CHECK(width == 9 && height == 5 && row_bytes == 36 && image_bytes == 180);
  OK(tintype_jxr_decoder_select_image(decoder, 0));
  OK(decode_all());
  stop();
}

static void errors_have_a_status_and_a_cause(void) {
  start();
  CHECK_EQUAL(decode_all(), TINTYPE_ERROR_STATE);
  CHECK_EQUAL(tintype_jxr_decoder_open(NULL, exif, 9), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jxr_decoder_open(decoder, NULL, 9), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jxr_decoder_open(decoder, exif, 9), TINTYPE_ERROR_DATA);
  CHECK(decoder_says("not JPEG XR"));

  encode_and_open();
  CHECK_EQUAL(tintype_jxr_decoder_get(decoder, TINTYPE_JXR_QUALITY, NULL), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jxr_decoder_select_image(decoder, 1), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jxr_decoder_decode(decoder, NULL, sizeof decoded), TINTYPE_ERROR_ARGUMENT);
  OK(tintype_jxr_decoder_open(decoder, file, file_size - 9));
  CHECK(decode_all() == TINTYPE_ERROR_DATA && decoder_says("TILE_SPATIAL"));
  OK(tintype_jxr_decoder_set_limit(decoder, TINTYPE_LIMIT_PIXELS, 100));
  CHECK(decode_all() == TINTYPE_ERROR_LIMIT && decoder_says("the limit is 100"));

  CHECK_EQUAL(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_QUALITY, 356), TINTYPE_ERROR_ARGUMENT);
  CHECK(encoder_says("356"));
  CHECK_EQUAL(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_WIDTH, 1), TINTYPE_ERROR_ARGUMENT);
  for (int named = 0; named < 2; named++) {
    const char *format = named ? "7bppMauve" : NULL;
    CHECK_EQUAL(tintype_jxr_encoder_encode(encoder, format, 1, 1, exif, 1, NULL, NULL),
                TINTYPE_ERROR_ARGUMENT);
    CHECK(strstr(tintype_jxr_encoder_message(encoder), named ? format : "null"));
  }
  OK(tintype_jxr_encoder_set_limit(encoder, TINTYPE_LIMIT_MEMORY, 1000));
  CHECK(encode() == TINTYPE_ERROR_LIMIT && encoder_says("memory"));
  stop();
}

static tintype_status encode_and_decode(void) {
  tintype_status status = tintype_jxr_encoder_set_metadata(encoder, TINTYPE_JXR_EXIF, exif, 26);
  if (!status)
    status =
        tintype_jxr_encoder_encode(encoder, "32bppBGRA", 20, 20, **pixels, 1600, &file, &file_size);
  if (!status) status = tintype_jxr_decoder_open(decoder, file, file_size);
  if (!status) status = tintype_jxr_decoder_get_metadata(decoder, TINTYPE_JXR_EXIF, NULL, NULL);
  return status ? status : tintype_jxr_decoder_decode(decoder, **decoded, 1600);
}

static void every_allocation_may_fail(void) {
  long blocks = live_blocks;
  for (long turn = 1;; turn++) {
    start();
    OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_CHROMA, 420));
    OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_TILE_HEIGHT, 16));
    allocations_until_refusal = turn;
    tintype_status status = encode_and_decode();
    bool refused = !allocations_until_refusal;
    allocations_until_refusal = 0;
    CHECK_EQUAL(status, refused ? TINTYPE_ERROR_MEMORY : TINTYPE_OK);
    stop();
    CHECK_EQUAL(live_blocks, blocks);
    if (!refused) {
      CHECK(turn > 50);
      break;
    }
  }
}

int main(void) {
  RUN(the_default_is_lossless);
  RUN(settings_reach_the_file);
  RUN(metadata_survives);
  RUN(a_region_comes_by_rows);
  RUN(errors_have_a_status_and_a_cause);
  RUN(every_allocation_may_fail);
  return finish_tests();
}
