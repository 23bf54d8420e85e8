/* No number that a client stores in a public field makes the library panic or overrun a buffer. */

#include <limits.h>

#include "../support/check.h"
#include "../support/scalars.h"

static Encoder c;
static Decoder d;

static const int WILD[] = {0, 1, 3, 11, 300, -1, 70000, INT_MAX};

static int count_turns(const Span *scalars) {
  return (count_scalars(scalars) + count_scalars(COMPONENT_SCALARS)) * COUNT(WILD);
}

/* Spoils one number in the object, or in its second component. */
static void spoil(void *object, const Span *scalars, jpeg_component_info *components, int turn) {
  int index = turn / COUNT(WILD), beyond = index - count_scalars(scalars);
  void *place = beyond < 0 ? scalar_at(object, scalars, index)
                           : scalar_at(&components[1], COMPONENT_SCALARS, beyond);
  memcpy(place, &WILD[turn % COUNT(WILD)], sizeof(int));
}

static void check_no_panic(int code, int turn) {
  check_equal("turn", turn, "a panic", code == JERR_VIRTUAL_BUG, false);
}

/* A row of the size that the fields give now, and one byte to show an overrun. */
static JSAMPROW row;
static size_t row_size;

static void make_row(JDIMENSION width, int samples) {
  enum { MORE_THAN_ANY_IMAGE_HERE = 300 * 300 };
  double size = (double)width * samples;
  row_size = size < 0                          ? 0
             : size > MORE_THAN_ANY_IMAGE_HERE ? MORE_THAN_ANY_IMAGE_HERE
                                               : (size_t)size;
  row = keep(calloc(row_size + 1, 1));
}

static void read_some_rows(void) {
  make_row(d.output_width, d.output_components);
  for (int call = 0; call < 20; call++) jpeg_read_scanlines(&d, &row, 1);
  jpeg_skip_scanlines(&d, 20);
  jpeg_read_scanlines(&d, &row, 1);
  jpeg_finish_decompress(&d);
}

static void spoil_decoder(int options, bool started) {
  Bytes file = sample_file(options);
  for (int turn = 0, code; turn < count_turns(DECODER_SCALARS); turn++) {
    open_decoder(&d, file);
    make_row(0, 0);
    if (started) jpeg_start_decompress(&d);
    spoil(&d, DECODER_SCALARS, d.comp_info, turn);
    CATCH(code, (started ? (void)0 : (void)jpeg_start_decompress(&d), read_some_rows()));
    check_no_panic(code, turn);
    CHECK_EQUAL(row[row_size], 0);
    jpeg_destroy_decompress(&d);
  }
}

static void before_decoding(void) { spoil_decoder(PROGRESSIVE, false); }
static void while_decoding(void) { spoil_decoder(RESTARTS, true); }

static void write_some_rows(void) {
  make_row(c.image_width, c.input_components);
  for (int call = 0; call < HEIGHT; call++) jpeg_write_scanlines(&c, &row, 1);
  jpeg_finish_compress(&c);
}

static void spoil_encoder(bool started) {
  for (int turn = 0, code; turn < count_turns(ENCODER_SCALARS); turn++) {
    Bytes file;
    open_encoder(&c, &file, JCS_RGB, 3);
    choose_options(&c, turn % 3 ? PROGRESSIVE : BASELINE);
    if (started) jpeg_start_compress(&c, TRUE);
    spoil(&c, ENCODER_SCALARS, c.comp_info, turn);
    CATCH(code, (started ? (void)0 : jpeg_start_compress(&c, TRUE), write_some_rows()));
    check_no_panic(code, turn);
    jpeg_destroy_compress(&c);
    free(file.data);
  }
}

static void before_encoding(void) { spoil_encoder(false); }
static void while_encoding(void) { spoil_encoder(true); }

int main(void) {
  RUN(before_decoding);
  RUN(while_decoding);
  RUN(before_encoding);
  RUN(while_encoding);
  return finish_tests();
}
