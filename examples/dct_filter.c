/* Runs a picture through DCTEncode in one call, and back through DCTDecode a row at a time.
 *
 *   cc -Iinclude examples/dct_filter.c -Lbuild/lib -ltintype
 */

#include <stdio.h>
#include <stdlib.h>

#include <tintype.h>

enum { COLUMNS = 200, ROWS = 120 };
static uint8_t picture[ROWS][COLUMNS * 3];

static int fail(const char *message) {
  fprintf(stderr, "dct_filter: %s\n", message);
  return EXIT_FAILURE;
}

int main(void) {
  for (int y = 0; y < ROWS; y++) {
    for (int i = 0; i < COLUMNS * 3; i++) picture[y][i] = i % 3 ? i / 3 : 2 * y;
  }

  /* << /Columns 200 /Rows 120 /Colors 3 /HSamples [3 2 2] /Blend 1 /QFactor 0.5 >> */
  const int h_samples[] = {3, 2, 2};
  const uint8_t *stream;
  size_t size;
  tintype_dct_encoder *encoder = tintype_dct_encoder_new();
  if (tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLUMNS, COLUMNS) ||
      tintype_dct_encoder_set(encoder, TINTYPE_DCT_ROWS, ROWS) ||
      tintype_dct_encoder_set(encoder, TINTYPE_DCT_COLORS, 3) ||
      tintype_dct_encoder_set_sampling(encoder, h_samples, NULL, 3) ||
      tintype_dct_encoder_set(encoder, TINTYPE_DCT_BLEND, 1) ||
      tintype_dct_encoder_set(encoder, TINTYPE_DCT_QFACTOR, 0.5) ||
      tintype_dct_encode(encoder, *picture, sizeof picture, &stream, &size)) {
    return fail(tintype_dct_encoder_message(encoder));
  }

  tintype_dct_decoder *decoder = tintype_dct_decoder_new();
  size_t position = 0;
  int worst = 0;
  for (int y = 0; y < ROWS; y++) {
    uint8_t row[COLUMNS * 3];
    size_t consumed, produced;
    if (tintype_dct_decoder_process(decoder, stream + position, size - position, 1, &consumed, row,
                                    sizeof row, &produced) < 0) {
      return fail(tintype_dct_decoder_message(decoder));
    }
    position += consumed;
    for (size_t i = 0; i < produced; i++) {
      if (abs(row[i] - picture[y][i]) > worst) worst = abs(row[i] - picture[y][i]);
    }
  }
  printf("%zu samples in %zu bytes; the largest error is %d\n", sizeof picture, position, worst);

  tintype_dct_decoder_free(decoder);
  tintype_dct_encoder_free(encoder);
  return EXIT_SUCCESS;
}
