/* The headers have libjpeg-turbo's sizes, offsets and numbers, and the library has the headers'. */

#include <stddef.h>

#include "support/check.h"

static void headers_match_the_record(void) {
#define VALUE(name, value) CHECK_EQUAL(name, value);
#ifdef __LP64__
#define TYPE(type, size) CHECK_EQUAL(sizeof(type), size);
#define FIELD(type, name, offset, size)      \
  CHECK_EQUAL(offsetof(type, name), offset); \
  CHECK_EQUAL(sizeof((type *)0)->name, size);
#else /* The record is of 64-bit Linux. */
#define TYPE(type, size)
#define FIELD(type, name, offset, size)
#endif
#if JPEG_LIB_VERSION == 62
#include "layout/62.inc"
#else
#include "layout/80.inc"
#endif
  /* Where the record does not apply, these are what libjpeg-turbo's headers give. */
#if JPEG_LIB_VERSION == 62 && defined(_WIN64)
  CHECK(sizeof(boolean) == 1 && sizeof(INT32) == 4 && sizeof(JHUFF_TBL) == 274);
  CHECK(sizeof(struct jpeg_compress_struct) == 504 && sizeof(struct jpeg_decompress_struct) == 600);
#elif JPEG_LIB_VERSION == 62 && defined(__i386__) && !defined(_WIN32)
  CHECK(sizeof(struct jpeg_compress_struct) == 372 && sizeof(struct jpeg_decompress_struct) == 464);
#elif JPEG_LIB_VERSION == 62 && defined(__arm__)
  CHECK(sizeof(struct jpeg_compress_struct) == 376 && sizeof(struct jpeg_decompress_struct) == 464);
#endif
}

static void library_has_the_texts_of_the_header(void) {
  static const char *const TEXTS[] = {
#define JMESSAGE(code, text) text,
#include <jerror.h>
  };
  struct jpeg_error_mgr *err = reset_trap();
  CHECK_EQUAL(COUNT(TEXTS), JMSG_LASTMSGCODE);
  if (!is_version3()) return; /* It reworded some. */
  CHECK(err->last_jpeg_message < JMSG_LASTMSGCODE);
  for (int code = 0; code <= err->last_jpeg_message; code++)
    CHECK(code == JMSG_COPYRIGHT || !strcmp(err->jpeg_message_table[code], TEXTS[code]));
}

static void other_layouts_are_refused(void) {
  struct jpeg_compress_struct c = {.err = reset_trap()};
  struct jpeg_decompress_struct d = {.err = reset_trap()};
  CHECK_ERROR(JERR_BAD_LIB_VERSION, jpeg_CreateCompress(&c, 90, sizeof c));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], JPEG_LIB_VERSION);
  CHECK_ERROR(JERR_BAD_STRUCT_SIZE, jpeg_CreateCompress(&c, JPEG_LIB_VERSION, sizeof c - 8));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], sizeof c);
  CHECK_ERROR(JERR_BAD_LIB_VERSION, jpeg_CreateDecompress(&d, 61, sizeof d));
  CHECK_ERROR(JERR_BAD_STRUCT_SIZE, jpeg_CreateDecompress(&d, JPEG_LIB_VERSION, sizeof d + 8));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], sizeof d);
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
}

int main(void) {
  RUN(headers_match_the_record);
  RUN(library_has_the_texts_of_the_header);
  RUN(other_layouts_are_refused);
  return finish_tests();
}
