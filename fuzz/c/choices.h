/* What the targets in C share. */

#ifndef CHOICES_H
#define CHOICES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define JPEG_INTERNALS
#include <jpeglib.h>

/* The bytes of settings in front of the file, as in src/targets/choices.rs. */
enum { SETTINGS = 48 };
/* Larger images are not decoded, so that an execution is short. */
enum { MOST_PIXELS = 1 << 13, MOST_SCANS = 40 };

typedef struct {
  const uint8_t *next, *end;
} Choices;

/* A number below `limit`; 0 once the bytes have run out. */
static inline int below(Choices *choices, int limit) {
  return choices->next < choices->end ? *choices->next++ % limit : 0;
}

#define REQUIRE(condition) \
  ((condition) ? (void)0   \
               : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

#endif
