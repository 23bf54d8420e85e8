/* What the TurboJPEG tests share. */

#ifndef TURBOJPEG_SUPPORT_H
#define TURBOJPEG_SUPPORT_H

#include <turbojpeg.h>

#include "../support/check.h"

enum { PIXEL_BYTES = WIDTH * HEIGHT * 3, UNTOUCHED = 0xA5 };

/* The call fails, and both the handle's text and the thread's contain `words`. */
#define CHECK_FAILS(tj, call, words)            \
  do {                                          \
    CHECK_EQUAL(call, -1);                      \
    CHECK(strstr(tj3GetErrorStr(tj), words));   \
    CHECK(strstr(tj3GetErrorStr(NULL), words)); \
  } while (0)

/* Exactly so many bytes, so that valgrind sees a step past them. */
static inline Bytes blank(size_t size) {
  return (Bytes){memset(keep(malloc(size)), UNTOUCHED, size), size};
}

static inline bool is_blank(Bytes bytes) { return same_bytes(bytes, blank(bytes.size)); }

/* A handle of every kind, ready to compress. */
static inline tjhandle any_handle(int subsampling) {
  tjhandle tj = tj3Init(TJINIT_TRANSFORM);
  CHECK_EQUAL(tj3Set(tj, TJPARAM_QUALITY, 90), 0);
  CHECK_EQUAL(tj3Set(tj, TJPARAM_SUBSAMP, subsampling), 0);
  return tj;
}

static inline Bytes sample_pixels(void) { return decode(sample_file(FINE)); }

static inline Bytes compressed(tjhandle tj, Bytes pixels) {
  Bytes file = {0};
  CHECK_EQUAL(tj3Compress8(tj, pixels.data, WIDTH, 0, HEIGHT, TJPF_RGB, &file.data, &file.size), 0);
  keep(file.data);
  return file;
}

#endif
