/* Bad files, parameters and calls get libjpeg's codes, and the object is good for another image. */

#include "support/check.h"

static struct jpeg_decompress_struct d;
static struct jpeg_compress_struct c;

static void read_file(Bytes file) {
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  read_image(&d);
}

/* The error that `file` gives, or 0. The decoder must then read a good file as a new one does. */
static int error_of(Bytes file) {
  Bytes good = sample_file(BASELINE), expected = decode(good);
  int code;
  create_decoder(&d);
  CATCH(code, read_file(file));
  jpeg_abort_decompress(&d);
  jpeg_mem_src(&d, good.data, good.size);
  jpeg_read_header(&d, TRUE);
  CHECK(same_bytes(read_and_close(&d), expected));
  return code;
}

static Bytes patched(int options, int marker, int offset, int value) {
  Bytes file = sample_file(options);
  file.data[find_marker(file, marker, 0) + offset] = (unsigned char)value;
  return file;
}

static void bad_headers_are_refused(void) {
  CHECK_EQUAL(error_of((Bytes){(unsigned char *)"P6 1 1 255", 10}), JERR_NO_SOI);
  CHECK_EQUAL(error_of((Bytes){(unsigned char *)"\xFF\xD8\xFF\xD9", 4}), JERR_NO_IMAGE);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 1, 0xC5)), JERR_SOF_UNSUPPORTED);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 1, JPEG_COM)), JERR_SOS_NO_SOF);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 3, 99)), JERR_BAD_LENGTH);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 4, 9)), JERR_BAD_PRECISION);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 6, 0)), JERR_EMPTY_IMAGE);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 11, 0x52)), JERR_BAD_SAMPLING);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 11, 0x44)), JERR_BAD_MCU_SIZE);
  CHECK_EQUAL(error_of(patched(BASELINE, SOF0, 12, 3)), JERR_NO_QUANT_TABLE);
  CHECK_EQUAL(error_of(patched(BASELINE, DQT, 4, 7)), JERR_DQT_INDEX);
  CHECK_EQUAL(error_of(patched(BASELINE, DHT, 4, 7)), JERR_DHT_INDEX);
  CHECK_EQUAL(error_of(patched(BASELINE, DHT, 5, 200)), JERR_BAD_HUFF_TABLE);
  CHECK_EQUAL(error_of(patched(BASELINE, SOS, 5, 9)), JERR_BAD_COMPONENT_ID);
  CHECK_EQUAL(error_of(patched(BASELINE, SOS, 6, 0x30)), JERR_NO_HUFF_TABLE);
  CHECK_EQUAL(error_of(patched(PROGRESSIVE, SOS, 12, 5)), JERR_BAD_PROGRESSION);
}

static void a_cut_file_warns_and_keeps_its_top(void) {
  Bytes file = sample_file(FINE), whole = decode(file);
  file.size /= 2;
  Bytes cut = decode(file);
  CHECK_EQUAL(trap.first_warning, JWRN_JPEG_EOF);
  CHECK(!memcmp(cut.data, whole.data, WIDTH * 3 * 15));
  CHECK_EQUAL(cut.data[cut.size - 1], CENTERJSAMPLE);
}

static void an_empty_segment_of_tables_is_accepted(void) {
  Bytes file = sample_file(BASELINE), start = {(unsigned char *)"\xFF\xD8\xFF\xC4\x00\x02", 6};
  CHECK(same_bytes(decode(joined(start, (Bytes){file.data + 2, file.size - 2})), decode(file)));
}

static void decoder_calls_out_of_order_are_refused(void) {
  Bytes file = sample_file(BASELINE);
  JSAMPLE samples[WIDTH * 3], *row = samples;
  create_decoder(&d);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_start_decompress(&d));
  CHECK_EQUAL(trap.manager.msg_parm.i[0], 200);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_calc_output_dimensions(&d));
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_read_header(&d, TRUE));
  CHECK_ERROR(JERR_BAD_STATE, jpeg_read_scanlines(&d, &row, 1));
  jpeg_start_decompress(&d);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_start_output(&d, 1));
  CHECK_ERROR(JERR_BAD_STATE, jpeg_read_coefficients(&d));
  CHECK_ERROR(JERR_TOO_LITTLE_DATA, jpeg_finish_decompress(&d));
  read_rest(&d);
  CHECK_EQUAL(jpeg_read_scanlines(&d, &row, 1), 0);
  CHECK_EQUAL(trap.first_warning, JWRN_TOO_MUCH_DATA);
  jpeg_destroy_decompress(&d);
}

static void encoder_calls_out_of_order_are_refused(void) {
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  CHECK_ERROR(JERR_BAD_STATE, write_row(&c));
  CHECK_ERROR(JERR_BAD_STATE, jpeg_finish_compress(&c));
  jpeg_start_compress(&c, TRUE);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_set_quality(&c, 50, TRUE));
  CHECK_ERROR(JERR_BAD_STATE, jpeg_set_defaults(&c));
  CHECK_ERROR(JERR_BAD_LENGTH, jpeg_write_m_header(&c, JPEG_COM, 65534));
  write_row(&c);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_write_marker(&c, JPEG_COM, file.data, 1));
  CHECK_ERROR(JERR_TOO_LITTLE_DATA, jpeg_finish_compress(&c));
  write_rest(&c);
  jpeg_destroy_compress(&c);
  keep(file.data);
  CHECK(same_bytes(file, sample_file(BASELINE)));
}

static void write_image(void) {
  jpeg_start_compress(&c, TRUE);
  write_rest(&c);
}

static void recover_encoder(Bytes *file) {
  jpeg_abort_compress(&c);
  c.image_width = WIDTH;
  c.input_components = 3;
  c.in_color_space = JCS_RGB;
  c.data_precision = 8;
  jpeg_set_defaults(&c);
  jpeg_mem_dest(&c, &file->data, LONG_SIZE(*file));
  write_and_close(&c, file);
  CHECK(same_bytes(*file, sample_file(BASELINE)));
}

static void bad_parameters_are_refused(void) {
  static const jpeg_scan_info LUMINANCE_ONLY = {1, {0}, 0, 63, 0, 0};
  Bytes file;
#define REFUSED(code, change)                 \
  open_encoder(&c, &file, JCS_RGB, 3);        \
  CHECK_ERROR(code, (change, write_image())); \
  recover_encoder(&file)
  REFUSED(JERR_EMPTY_IMAGE, c.image_width = 0);
  REFUSED(JERR_IMAGE_TOO_BIG, c.image_width = JPEG_MAX_DIMENSION + 1);
  REFUSED(JERR_BAD_PRECISION, c.data_precision = 9);
  REFUSED(JERR_BAD_IN_COLORSPACE, c.input_components = 2);
  REFUSED(JERR_BAD_IN_COLORSPACE, (c.in_color_space = JCS_RGB565, jpeg_default_colorspace(&c)));
  REFUSED(JERR_BAD_J_COLORSPACE, jpeg_set_colorspace(&c, JCS_EXT_RGBX));
  REFUSED(JERR_CONVERSION_NOTIMPL, jpeg_set_colorspace(&c, JCS_CMYK));
  REFUSED(JERR_COMPONENT_COUNT, (c.input_components = 11, jpeg_set_colorspace(&c, JCS_UNKNOWN)));
  REFUSED(JERR_BAD_SAMPLING, c.comp_info[1].v_samp_factor = 5);
  REFUSED(JERR_FRACT_SAMPLE_NOTIMPL, c.comp_info[1].h_samp_factor = 3);
  REFUSED(JERR_NO_QUANT_TABLE, c.comp_info[2].quant_tbl_no = 2);
  REFUSED(JERR_NO_HUFF_TABLE, c.comp_info[2].ac_tbl_no = 3);
  REFUSED(JERR_DQT_INDEX, jpeg_add_quant_table(&c, 4, (unsigned[DCTSIZE2]){0}, 100, TRUE));
  REFUSED(JERR_CCIR601_NOTIMPL, c.CCIR601_sampling = TRUE);
  REFUSED(JERR_MISSING_DATA, (c.scan_info = &LUMINANCE_ONLY, c.num_scans = 1));
}

static void a_full_disk_is_reported(void) {
  for (int options = BASELINE; options <= FINE; options += FINE) {
#ifdef _WIN32 /* It has no such device, but a stream for reading refuses writes too. */
    FILE *full = fopen("NUL", "rb");
#else
    FILE *full = fopen("/dev/full", "wb");
#endif
    CHECK(full);
    open_encoder(&c, NULL, JCS_RGB, 3);
    choose_options(&c, options);
    jpeg_stdio_dest(&c, full);
    CHECK_ERROR(JERR_FILE_WRITE, write_image());
    jpeg_destroy_compress(&c);
    fclose(full);
  }
}

static void a_short_stream_is_reported(void) {
  Bytes file = sample_file(FINE);
  FILE *stream = tmpfile();
  create_decoder(&d);
  jpeg_stdio_src(&d, stream);
  CHECK_ERROR(JERR_INPUT_EMPTY, jpeg_read_header(&d, TRUE));
  jpeg_abort_decompress(&d);

  file.size -= 1000;
  rewind(stream);
  CHECK(fwrite(file.data, file.size, 1, stream));
  rewind(stream);
  jpeg_stdio_src(&d, stream);
  jpeg_read_header(&d, TRUE);
  Bytes pixels = read_and_close(&d);
  CHECK_EQUAL(trap.first_warning, JWRN_JPEG_EOF);
  CHECK(same_bytes(pixels, decode(file)));
  fclose(stream);
}

int main(void) {
  RUN(bad_headers_are_refused);
  RUN(a_cut_file_warns_and_keeps_its_top);
  RUN(an_empty_segment_of_tables_is_accepted);
  RUN(decoder_calls_out_of_order_are_refused);
  RUN(encoder_calls_out_of_order_are_refused);
  RUN(bad_parameters_are_refused);
  RUN(a_full_disk_is_reported);
  RUN(a_short_stream_is_reported);
  return finish_tests();
}
