/* JFIF segments and thumbnails through tintype.h. */

#include "../support/check.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

static void density_and_thumbnails_go_in_and_come_out(void) {
  static const uint8_t pixels[768 + 6] = {1, 2, 3, 4, 5, 6};
  Bytes small = sample_file(BASELINE), file;
  tintype_jfif *jfif = tintype_jfif_new(), *read = tintype_jfif_new();
  OK(tintype_jfif_set(jfif, 101, 2, 40, 300));
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_JFXX_JPEG, 0, 0, small.data, small.size));
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_JFXX_PALETTE, 3, 2, pixels, 768 + 6));
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_JFXX_RGB, 1, 2, pixels, 6));
  OK(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_RGB, 2, 1, pixels, 6));
  const uint8_t *data;
  size_t size, count;
  OK(tintype_jfif_insert(jfif, small.data, small.size, &data, &size));
  file = (Bytes){(uint8_t *)data, size};
  OK(tintype_jfif_check(read, file.data, file.size, NULL));

  struct jpeg_decompress_struct d;
  open_decoder(&d, file);
  CHECK(d.JFIF_minor_version == 2 && d.density_unit == 2 && d.X_density == 40 &&
        d.Y_density == 300);
  CHECK(same_bytes(read_and_close(&d), decode(small)));

  int version, units, x, y;
  OK(tintype_jfif_read(read, file.data, file.size));
  OK(tintype_jfif_get(read, &version, &units, &x, &y, &count));
  CHECK(version == 102 && units == 2 && x == 40 && y == 300 && count == 4);
  static const int expected[4][3] = {{0, 2, 1}, {0x10, WIDTH, HEIGHT}, {0x11, 3, 2}, {0x13, 1, 2}};
  for (size_t i = 0; i < count; i++) {
    tintype_thumbnail_form form;
    OK(tintype_jfif_thumbnail(read, i, &form, &x, &y, &data, &size));
    CHECK((int)form == expected[i][0] && x == expected[i][1] && y == expected[i][2]);
    if (form == TINTYPE_THUMBNAIL_JFXX_JPEG) {
      CHECK(same_bytes(decode((Bytes){(uint8_t *)data, size}), decode(small)));
    } else {
      CHECK(!memcmp(data, pixels, size));
    }
  }
  CHECK_EQUAL(tintype_jfif_thumbnail(read, 4, NULL, NULL, NULL, NULL, NULL),
              TINTYPE_ERROR_ARGUMENT);

  OK(tintype_jfif_clear_thumbnails(read));
  OK(tintype_jfif_set(read, 102, 1, 150, 150));
  OK(tintype_jfif_segments(read, &data, &size));
  CHECK(size == 18 && !memcmp(data, "\xFF\xE0\0\x10JFIF\0\1\2\1\0\x96\0\x96\0\0", 18));
  tintype_jfif_free(jfif);
  tintype_jfif_free(read);
}

static void faults_are_named(void) {
  tintype_jfif *jfif = tintype_jfif_new();
  Bytes file = sample_file(BASELINE);
  const char *report;
  file.data[13] = 3;
  CHECK_EQUAL(tintype_jfif_check(jfif, file.data, file.size - 2, &report), TINTYPE_ERROR_DATA);
  CHECK(!strcmp(report,
                "T.871 clause 10.1: the units are 3, not 0, 1 or 2\n"
                "T.871 clause 6.1: the file ends without an EOI marker\n"));
  file.data[6] = 'X';
  CHECK_EQUAL(tintype_jfif_read(jfif, file.data, file.size), TINTYPE_ERROR_DATA);
  CHECK_EQUAL(tintype_jfif_read(jfif, NULL, 9), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jfif_set(jfif, 102, 1, 0, 1), TINTYPE_ERROR_ARGUMENT);
  CHECK(strstr(tintype_jfif_message(jfif), "x_density is 0"));
  CHECK_EQUAL(tintype_jfif_add_thumbnail(jfif, TINTYPE_THUMBNAIL_RGB, 2, 2, file.data, 11),
              TINTYPE_ERROR_ARGUMENT);
  CHECK(strstr(tintype_jfif_message(jfif), "takes 12 bytes, not 11"));
  tintype_jfif_free(jfif);
}

int main(void) {
  RUN(density_and_thumbnails_go_in_and_come_out);
  RUN(faults_are_named);
  return finish_tests();
}
