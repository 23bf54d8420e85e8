/* No number that a client stores in a public field makes the library panic or overrun a buffer. */

#include <limits.h>
#include <stddef.h>

#include "../support/check.h"

static struct jpeg_compress_struct c;
static struct jpeg_decompress_struct d;

static const int WILD[] = {0, 1, 3, 11, 300, -1, 70000, INT_MAX};

/* A number in the object, or in its second component. */
typedef struct {
  const char *name;
  bool in_component;
  size_t offset;
} Field;
#define D(name) \
  { #name, false, offsetof(struct jpeg_decompress_struct, name) }
#define C(name) \
  { #name, false, offsetof(struct jpeg_compress_struct, name) }
#define K(name) \
  { #name, true, offsetof(jpeg_component_info, name) }
#define COMPONENT_FIELDS                                                                         \
  K(component_id), K(component_index), K(h_samp_factor), K(v_samp_factor), K(quant_tbl_no),      \
      K(dc_tbl_no), K(ac_tbl_no), K(width_in_blocks), K(height_in_blocks), K(downsampled_width), \
      K(component_needed), K(MCU_width)

static void spoil(void *object, jpeg_component_info *components, const Field *fields, int turn) {
  const Field *field = &fields[turn / COUNT(WILD)];
  char *base = field->in_component ? (char *)&components[1] : (char *)object;
  memcpy(base + field->offset, &WILD[turn % COUNT(WILD)], sizeof(int));
}

static void check_no_panic(int code, const Field *fields, int turn) {
  check_equal(fields[turn / COUNT(WILD)].name, WILD[turn % COUNT(WILD)], "a panic",
              code == JERR_VIRTUAL_BUG, false);
}

/* A row of the size that the object gave at the start, and one byte to show an overrun. */
static JSAMPROW row;
static size_t row_size;

static void make_row(size_t size) {
  row_size = size;
  row = keep(calloc(size + 1, 1));
}

static void start_decoding(void) {
  jpeg_start_decompress(&d);
  make_row((size_t)d.output_width * (size_t)d.output_components);
}

static void read_some_rows(void) {
  for (int call = 0; call < 20; call++) jpeg_read_scanlines(&d, &row, 1);
  jpeg_skip_scanlines(&d, 20);
  jpeg_read_scanlines(&d, &row, 1);
  jpeg_finish_decompress(&d);
}

static void spoil_decoder(int options, bool started) {
  static const Field FIELDS[] = {D(global_state),
                                 D(image_width),
                                 D(image_height),
                                 D(num_components),
                                 D(jpeg_color_space),
                                 D(out_color_space),
                                 D(scale_num),
                                 D(scale_denom),
                                 D(buffered_image),
                                 D(raw_data_out),
                                 D(dct_method),
                                 D(quantize_colors),
                                 D(dither_mode),
                                 D(output_width),
                                 D(output_height),
                                 D(output_components),
                                 D(out_color_components),
                                 D(output_scanline),
                                 D(input_scan_number),
                                 D(input_iMCU_row),
                                 D(output_iMCU_row),
                                 D(data_precision),
                                 D(progressive_mode),
                                 D(arith_code),
                                 D(restart_interval),
                                 D(max_h_samp_factor),
                                 D(max_v_samp_factor),
                                 D(total_iMCU_rows),
                                 D(comps_in_scan),
                                 D(MCUs_per_row),
                                 D(blocks_in_MCU),
                                 D(Ss),
                                 D(Se),
                                 D(Al),
                                 D(unread_marker),
                                 D(rec_outbuf_height),
                                 D(output_scan_number),
                                 COMPONENT_FIELDS};
  Bytes file = sample_file(options);
  for (int turn = 0, code; turn < COUNT(FIELDS) * COUNT(WILD); turn++) {
    open_decoder(&d, file);
    make_row(0);
    if (started) start_decoding();
    spoil(&d, d.comp_info, FIELDS, turn);
    CATCH(code, (started ? (void)0 : start_decoding(), read_some_rows()));
    check_no_panic(code, FIELDS, turn);
    CHECK_EQUAL(row[row_size], 0);
    jpeg_destroy_decompress(&d);
  }
}

static void before_decoding(void) { spoil_decoder(PROGRESSIVE, false); }
static void while_decoding(void) { spoil_decoder(RESTARTS, true); }

static void start_encoding(void) {
  jpeg_start_compress(&c, TRUE);
  make_row((size_t)c.image_width * (size_t)c.input_components);
}

static void write_some_rows(void) {
  for (int call = 0; call < HEIGHT; call++) jpeg_write_scanlines(&c, &row, 1);
  jpeg_finish_compress(&c);
}

static void spoil_encoder(bool started) {
  static const Field FIELDS[] = {
      C(global_state),      C(image_width),     C(image_height),     C(input_components),
      C(in_color_space),    C(data_precision),  C(num_components),   C(jpeg_color_space),
      C(raw_data_in),       C(arith_code),      C(optimize_coding),  C(smoothing_factor),
      C(dct_method),        C(next_scanline),   C(restart_interval), C(restart_in_rows),
      C(max_v_samp_factor), C(total_iMCU_rows), COMPONENT_FIELDS};
  for (int turn = 0, code; turn < COUNT(FIELDS) * COUNT(WILD); turn++) {
    Bytes file;
    open_encoder(&c, &file, JCS_RGB, 3);
    choose_options(&c, turn % 3 ? BASELINE : PROGRESSIVE);
    if (started) start_encoding();
    spoil(&c, c.comp_info, FIELDS, turn);
    CATCH(code, (started ? (void)0 : start_encoding(), write_some_rows()));
    check_no_panic(code, FIELDS, turn);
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
