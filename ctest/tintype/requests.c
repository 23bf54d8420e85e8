/* Public fields are requests. The library follows those that its own state can serve, refuses the
 * others, and sizes its own arrays by what it allocated. */

#define JPEG_INTERNALS
#include <limits.h>

#include "../support/check.h"

static struct jpeg_compress_struct c;
static struct jpeg_decompress_struct d;

static void a_decoder_cannot_be_set_back_into_an_image_that_has_ended(void) {
  JSAMPROW row = keep(malloc(3 * WIDTH));
  open_decoder(&d, sample_file(PROGRESSIVE));
  read_image(&d);
  for (int state = DSTATE_INHEADER; state <= DSTATE_STOPPING; state++) {
    d.global_state = state, d.output_scanline = 0;
    CHECK_ERROR(JERR_BAD_STATE, jpeg_read_header(&d, TRUE));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_consume_input(&d));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_start_decompress(&d));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_start_output(&d, 1));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_read_scanlines(&d, &row, 1));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_read_coefficients(&d));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_resync_to_restart(&d, 0));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_finish_decompress(&d));
    CHECK_EQUAL(trap.manager.msg_parm.i[0], state);
  }
  jpeg_destroy_decompress(&d);
}

static void nor_can_an_encoder(void) {
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_start_compress(&c, TRUE);
  write_rest(&c);
  free(file.data);
  for (int state = CSTATE_SCANNING; state <= CSTATE_WRCOEFS; state++) {
    c.global_state = state, c.next_scanline = 0;
    CHECK_ERROR(JERR_BAD_STATE, write_row(&c));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_write_marker(&c, JPEG_COM, NULL, 0));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_write_m_byte(&c, 0));
    CHECK_ERROR(JERR_BAD_STATE, jpeg_finish_compress(&c));
  }
  jpeg_destroy_compress(&c);
}

static void an_encoder_starts_anew_without_an_abort(void) {
  Bytes first, second = {NULL, 0}, expected = sample_file(BASELINE);
  open_encoder(&c, &first, JCS_RGB, 3);
  jpeg_start_compress(&c, TRUE);
  CHECK(write_row(&c));
  c.global_state = CSTATE_START;
  jpeg_mem_dest(&c, &second.data, LONG_SIZE(second));
  write_and_close(&c, &second);
  CHECK(same_bytes(second, expected));
  free(first.data);
}

static void coefficients_outlast_a_new_header_without_an_abort(void) {
  Bytes file = sample_file(BASELINE);
  open_decoder(&d, file);
  jvirt_barray_ptr luma = jpeg_read_coefficients(&d)[0];
  JBLOCK first;
  memcpy(first, d.mem->access_virt_barray(COMMON(&d), luma, 0, 1, FALSE)[0], sizeof first);
  d.global_state = DSTATE_START;
  file = sample_file(FINE);
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  jpeg_read_coefficients(&d);
  CHECK(!memcmp(first, d.mem->access_virt_barray(COMMON(&d), luma, 0, 1, FALSE)[0], sizeof first));
  jpeg_destroy_decompress(&d);
}

static void the_kind_of_an_object_is_private(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  open_decoder(&d, file);
  d.is_decompressor = FALSE;
  CHECK_ERROR(JERR_BAD_STATE, jpeg_suppress_tables((j_compress_ptr)&d, TRUE));
  CHECK(same_bytes(read_image(&d), expected));
  CHECK_EQUAL(d.global_state, DSTATE_START);
  jpeg_destroy_decompress(&d);
}

static void a_script_is_no_longer_than_its_array(void) {
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_simple_progression(&c);
  c.num_scans = INT_MAX;
  CHECK_ERROR(JERR_COMPONENT_COUNT, jpeg_start_compress(&c, TRUE));

  /* Ten components need six times the room, whatever the size of the old script is said to be. */
  c.script_space_size = INT_MAX;
  c.in_color_space = JCS_UNKNOWN, c.input_components = MAX_COMPONENTS;
  jpeg_set_defaults(&c);
  jpeg_simple_progression(&c);
  CHECK_EQUAL(c.num_scans, 60);
  c.num_scans++;
  CHECK_ERROR(JERR_BAD_SCAN_SCRIPT, jpeg_start_compress(&c, TRUE));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], 61);
  jpeg_destroy_compress(&c);
  free(file.data);
}

static void our_buffers_are_no_longer_than_we_made_them(void) {
  Bytes file, expected = sample_file(FINE);
  CHECK(expected.size > 4096);
  open_encoder(&c, &file, JCS_RGB, 3);
  choose_options(&c, FINE);
  c.dest->free_in_buffer = (size_t)-1;
  write_and_close(&c, &file);
  CHECK(same_bytes(file, expected));

  FILE *stream = tmpfile();
  CHECK(stream && fwrite(file.data, file.size, 1, stream));
  rewind(stream);
  create_decoder(&d);
  jpeg_stdio_src(&d, stream);
  jpeg_read_header(&d, TRUE);
  d.src->bytes_in_buffer = (size_t)-1;
  Bytes pixels = read_and_close(&d);
  CHECK(same_bytes(pixels, decode(file)));
  fclose(stream);
}

static void a_saved_marker_is_no_longer_than_we_made_it(void) {
  Bytes file;
  JOCTET *profile;
  unsigned size;
  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_start_compress(&c, TRUE);
  jpeg_write_icc_profile(&c, (const JOCTET *)"profile", 7);
  write_rest(&c);
  jpeg_destroy_compress(&c);
  create_decoder(&d);
  jpeg_mem_src(&d, keep(file.data), file.size);
  jpeg_save_markers(&d, JPEG_APP0 + 2, 0xFFFF);
  jpeg_read_header(&d, TRUE);
  d.marker_list->data_length = UINT_MAX;
  CHECK(jpeg_read_icc_profile(&d, &profile, &size));
  CHECK(size == 7 && !memcmp(keep(profile), "profile", 7));
  jpeg_destroy_decompress(&d);
}

static void the_message_table_is_no_longer_than_we_made_it(void) {
  char text[JMSG_LENGTH_MAX];
  create_decoder(&d);
  d.err->last_jpeg_message = d.err->msg_code = INT_MAX;
  d.err->format_message(COMMON(&d), text);
  CHECK(!strcmp(text, "Bogus message code 2147483647"));
  jpeg_destroy_decompress(&d);
}

static void rows_that_have_become_too_short_are_refused(void) {
  Bytes file;
  open_decoder(&d, sample_file(BASELINE));
  jpeg_start_decompress(&d);
  d.output_components = 1;
  CHECK_ERROR(JERR_BUFFER_SIZE, read_rest(&d));
  jpeg_destroy_decompress(&d);

  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_start_compress(&c, TRUE);
  c.image_width--;
  CHECK_ERROR(JERR_BUFFER_SIZE, write_row(&c));
  jpeg_destroy_compress(&c);
  free(file.data);
}

/* The oldest Skia sets only these fields of a struct that it never created. */
static void sizes_are_worked_out_for_a_struct_that_was_never_created(void) {
  memset(&d, 0xA5, sizeof d);
  d.image_width = 1001, d.image_height = 333, d.num_components = 0;
  d.global_state = DSTATE_READY, d.scale_num = 3, d.scale_denom = 8;
  jpeg_calc_output_dimensions(&d);
  CHECK(d.output_width == 376 && d.output_height == 125);
}

/* RawTherapee fills its own error manager. */
static void the_message_table_is_exported(void) {
  char text[JMSG_LENGTH_MAX];
  CHECK(!strcmp(jpeg_std_message_table[JERR_INPUT_EMPTY], "Empty input file"));
  CHECK(jpeg_std_message_table[JERR_BAD_RESTART - 1] && !jpeg_std_message_table[JERR_BAD_RESTART]);
  create_decoder(&d);
  d.err->jpeg_message_table = jpeg_std_message_table;
  d.err->last_jpeg_message = JERR_BAD_RESTART - 1;
  d.err->msg_code = JERR_TOO_MANY_SCANS, d.err->msg_parm.i[0] = 9;
  d.err->format_message(COMMON(&d), text);
  CHECK(!strcmp(text, "JPEG image has more than the limit of 9 scans"));
  jpeg_destroy_decompress(&d);
}

int main(void) {
  RUN(a_decoder_cannot_be_set_back_into_an_image_that_has_ended);
  RUN(nor_can_an_encoder);
  RUN(an_encoder_starts_anew_without_an_abort);
  RUN(coefficients_outlast_a_new_header_without_an_abort);
  RUN(the_kind_of_an_object_is_private);
  RUN(a_script_is_no_longer_than_its_array);
  RUN(our_buffers_are_no_longer_than_we_made_them);
  RUN(a_saved_marker_is_no_longer_than_we_made_it);
  RUN(the_message_table_is_no_longer_than_we_made_it);
  RUN(rows_that_have_become_too_short_are_refused);
  RUN(sizes_are_worked_out_for_a_struct_that_was_never_created);
  RUN(the_message_table_is_exported);
  return finish_tests();
}
