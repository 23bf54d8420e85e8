/* A whole file in one call, and the names of JPEG XR's pixel formats. */

#include "../support/check.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

static tintype_codec *codec;
static uint32_t width, height;
static const uint8_t *pixels;
static size_t size;

static tintype_status try_decoding(Bytes file, tintype_layout layout) {
  return tintype_decode(codec, file.data, file.size, layout, &width, &height, &pixels, &size);
}

static bool says(const char *words) { return strstr(tintype_codec_message(codec), words); }

static void both_directions_give_libjpegs_bytes(void) {
  Bytes file = sample_file(PROGRESSIVE), expected = decode(file), again;
  OK(try_decoding(file, TINTYPE_RGB));
  CHECK(width == WIDTH && height == HEIGHT &&
        same_bytes((Bytes){(uint8_t *)pixels, size}, expected));
  OK(try_decoding(file, TINTYPE_RGBA));
  CHECK_EQUAL(size, 4 * WIDTH * HEIGHT);
  for (size_t at = 0; at < size; at++)
    CHECK_EQUAL(pixels[at], at % 4 == 3 ? 255 : expected.data[at / 4 * 3 + at % 4]);

  struct jpeg_compress_struct c;
  open_encoder(&c, &again, JCS_RGB, 3);
  jpeg_set_quality(&c, 10, TRUE);
  jpeg_start_compress(&c, TRUE);
  for (JSAMPROW row = expected.data; c.next_scanline < HEIGHT; row += 3 * WIDTH)
    jpeg_write_scanlines(&c, &row, 1);
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  keep(again.data);
  const uint8_t *jpeg;
  size_t jpeg_size;
  OK(tintype_encode_jpeg(codec, pixels, size, TINTYPE_RGBA, width, height, 10, &jpeg, &jpeg_size));
  CHECK(same_bytes((Bytes){(uint8_t *)jpeg, jpeg_size}, again));
  OK(try_decoding((Bytes){(uint8_t *)jpeg, jpeg_size}, TINTYPE_RGB));
}

static void jpeg_xr_is_named_turned_and_unmultiplied(void) {
  static const uint8_t bgra[] = {10, 20, 40, 51, 0, 0, 0, 0};
  tintype_jxr_encoder *encoder = tintype_jxr_encoder_new();
  tintype_jxr_decoder *decoder = tintype_jxr_decoder_new();
  const char *name = tintype_jxr_format_name(TINTYPE_JXR_FORMAT_32bppPBGRA);
  const uint8_t *data;
  uint32_t format;
  CHECK(!strcmp(name, "32bppPBGRA") && !tintype_jxr_format_name(TINTYPE_JXR_FORMAT_OTHER));
  CHECK(!tintype_jxr_format_name((tintype_jxr_format)(256 + TINTYPE_JXR_FORMAT_24bppRGB)));
  OK(tintype_jxr_encoder_set(encoder, TINTYPE_JXR_ORIENTATION, 8));
  OK(tintype_jxr_encoder_encode(encoder, name, 2, 1, bgra, 8, &data, &size));
  Bytes file = {(uint8_t *)data, size};
  OK(tintype_jxr_decoder_open(decoder, file.data, file.size));
  OK(tintype_jxr_decoder_get(decoder, TINTYPE_JXR_PIXEL_FORMAT, &format));
  CHECK_EQUAL(format, TINTYPE_JXR_FORMAT_32bppPBGRA);

  OK(try_decoding(file, TINTYPE_RGBA));
  CHECK(width == 1 && height == 2 && !memcmp(pixels, (uint8_t[]){0, 0, 0, 0, 200, 100, 50, 51}, 8));
  OK(tintype_codec_set_upright(codec, 0));
  OK(try_decoding(file, TINTYPE_RGB));
  CHECK(width == 2 && !memcmp(pixels, (uint8_t[]){244, 224, 214, 255, 255, 255}, 6));
  tintype_jxr_decoder_free(decoder);
  tintype_jxr_encoder_free(encoder);
}

static void failures_are_named(void) {
  Bytes file = sample_file(BASELINE);
  OK(try_decoding((Bytes){file.data, file.size - 2}, TINTYPE_RGB));
  CHECK_EQUAL(try_decoding((Bytes){file.data, file.size - 99}, TINTYPE_RGB), TINTYPE_ERROR_DATA);
  CHECK(says("the data ends") && height == HEIGHT && !memcmp(pixels, decode(file).data, 3 * WIDTH));
  CHECK_EQUAL(try_decoding((Bytes){(uint8_t *)"GIF89a", 6}, TINTYPE_RGB), TINTYPE_ERROR_DATA);
  CHECK(says("neither JPEG nor JPEG XR") && !pixels && !size && !width && !height);
  CHECK_EQUAL(try_decoding(file, TINTYPE_GRAY), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(try_decoding((Bytes){NULL, 9}, TINTYPE_RGB), TINTYPE_ERROR_ARGUMENT);

  static const struct {
    uint32_t width;
    int layout, quality;
    const char *words;
  } BAD[] = {{2, 1, 0, "quality is 0"}, {2, 1, 331, "quality is 331"},
             {2, 2, 75, "layout is 2"}, {3, 1, 75, "4 bytes"},
             {0, 1, 75, "0x2"},         {70000, 1, 75, "70000"}};
  for (int at = 0; at < COUNT(BAD); at++) {
    CHECK_EQUAL(tintype_encode_jpeg(codec, file.data, 4, BAD[at].layout, BAD[at].width, 2,
                                    BAD[at].quality, NULL, NULL),
                TINTYPE_ERROR_ARGUMENT);
    CHECK(says(BAD[at].words));
  }
  OK(tintype_codec_set_limit(codec, TINTYPE_LIMIT_PIXELS, 3));
  CHECK_EQUAL(try_decoding(file, TINTYPE_RGB), TINTYPE_ERROR_LIMIT);
  CHECK_EQUAL(tintype_encode_jpeg(codec, file.data, 4, TINTYPE_GRAY, 2, 2, 75, NULL, NULL),
              TINTYPE_ERROR_LIMIT);
}

int main(void) {
  codec = tintype_codec_new();
  RUN(both_directions_give_libjpegs_bytes);
  RUN(jpeg_xr_is_named_turned_and_unmultiplied);
  RUN(failures_are_named);
  tintype_codec_free(codec);
  return finish_tests();
}
