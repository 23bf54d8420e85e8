/* Pictures come back as they went in, by every process and through every built-in manager. */

#include "support/check.h"

static void every_coding_gives_the_same_pixels(void) {
  static const int CODINGS[] = {PROGRESSIVE, RESTARTS, OPTIMIZED, ARITHMETIC,
                                ARITHMETIC | PROGRESSIVE | RESTARTS};
  Bytes expected = decode(sample_file(BASELINE));
  CHECK_EQUAL(expected.size, WIDTH * HEIGHT * 3);
  CHECK(mean_error(expected) < 3);
  for (int at = 0; at < COUNT(CODINGS); at++)
    CHECK(same_bytes(decode(sample_file(CODINGS[at])), expected));
  CHECK(sample_file(OPTIMIZED).size < sample_file(BASELINE).size);
}

static void every_color_space_survives(void) {
  static const struct {
    J_COLOR_SPACE pixels, file;
    int channels;
  } CASES[] = {{JCS_GRAYSCALE, JCS_GRAYSCALE, 1}, {JCS_RGB, JCS_RGB, 3},
               {JCS_EXT_BGR, JCS_YCbCr, 3},       {JCS_YCbCr, JCS_YCbCr, 3},
               {JCS_CMYK, JCS_CMYK, 4},           {JCS_CMYK, JCS_YCCK, 4},
               {JCS_UNKNOWN, JCS_UNKNOWN, 2}};
  for (int at = 0; at < COUNT(CASES); at++) {
    struct jpeg_compress_struct c;
    struct jpeg_decompress_struct d;
    Bytes file;
    open_encoder(&c, &file, CASES[at].pixels, CASES[at].channels);
    jpeg_set_colorspace(&c, CASES[at].file);
    write_and_close(&c, &file);
    open_decoder(&d, file);
    CHECK_EQUAL(d.jpeg_color_space, CASES[at].file);
    d.out_color_space = CASES[at].pixels;
    CHECK(mean_error(read_and_close(&d)) < 3);
  }
}

static void own_tables_reach_the_file(void) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  unsigned steps[DCTSIZE2];
  Bytes file;
  for (unsigned at = 0; at < DCTSIZE2; at++) steps[at] = 2 + at * at / 8;
  open_encoder(&c, &file, JCS_GRAYSCALE, 1);
  jpeg_add_quant_table(&c, 3, steps, 100, FALSE);
  JHUFF_TBL *even = c.dc_huff_tbl_ptrs[2] = jpeg_alloc_huff_table(COMMON(&c));
  memset(even->bits, 0, sizeof even->bits);
  even->bits[4] = 12;
  for (int at = 0; at < 12; at++) even->huffval[at] = (UINT8)(11 - at);
  c.comp_info[0].quant_tbl_no = 3;
  c.comp_info[0].dc_tbl_no = 2;
  write_and_close(&c, &file);

  CHECK(find_marker(file, SOF1, 0) > 0);
  open_decoder(&d, file);
  for (int at = 0; at < DCTSIZE2; at++) CHECK_EQUAL(d.quant_tbl_ptrs[3]->quantval[at], steps[at]);
  CHECK_EQUAL(d.dc_huff_tbl_ptrs[2]->bits[4], 12);
  CHECK_EQUAL(d.dc_huff_tbl_ptrs[2]->huffval[0], 11);
  CHECK(mean_error(read_and_close(&d)) < 3);
}

static void quality_scales_the_tables(void) {
  struct jpeg_compress_struct c;
  open_encoder(&c, NULL, JCS_RGB, 3);
  CHECK_EQUAL(c.quant_tbl_ptrs[0]->quantval[0], 8);
  CHECK_EQUAL(jpeg_quality_scaling(10), 500);
  jpeg_set_quality(&c, 1, TRUE);
  CHECK_EQUAL(c.quant_tbl_ptrs[0]->quantval[0], 255);
  jpeg_set_linear_quality(&c, 5000, FALSE);
  CHECK_EQUAL(c.quant_tbl_ptrs[1]->quantval[0], 850);
#if JPEG_LIB_VERSION >= 80
  c.q_scale_factor[1] = 200;
  jpeg_default_qtables(&c, TRUE);
  CHECK_EQUAL(c.quant_tbl_ptrs[0]->quantval[0], 16);
  CHECK_EQUAL(c.quant_tbl_ptrs[1]->quantval[0], 34);
#endif
  jpeg_destroy_compress(&c);
}

static void sizes_are_known_before_the_start(void) {
  struct jpeg_decompress_struct d;
  open_decoder(&d, sample_file(BASELINE));
  d.scale_num = 3;
  d.scale_denom = 8;
#if JPEG_LIB_VERSION >= 80
  struct jpeg_compress_struct c;
  open_encoder(&c, NULL, JCS_RGB, 3);
  jpeg_calc_jpeg_dimensions(&c);
  CHECK_EQUAL(c.jpeg_width, WIDTH);
  CHECK_EQUAL(c.min_DCT_v_scaled_size, DCTSIZE);
  jpeg_destroy_compress(&c);
  jpeg_core_output_dimensions(&d);
  CHECK_EQUAL(d.output_height, 29);
  CHECK_EQUAL(d.min_DCT_v_scaled_size, 3);
  CHECK_EQUAL(d.block_size, DCTSIZE);
#endif
  jpeg_calc_output_dimensions(&d);
  CHECK_EQUAL(d.output_width, 50);
  CHECK_EQUAL(read_and_close(&d).size, 50 * 29 * 3);
}

static void a_stream_holds_several_images(void) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  FILE *stream = tmpfile();
  open_encoder(&c, NULL, JCS_RGB, 3);
  for (int options = BASELINE; options <= FINE; options += FINE) {
    jpeg_stdio_dest(&c, stream);
    choose_options(&c, options);
    jpeg_start_compress(&c, TRUE);
    write_rest(&c);
  }
  jpeg_destroy_compress(&c);
  CHECK_EQUAL(ftell(stream), sample_file(BASELINE).size + sample_file(FINE).size);

  rewind(stream);
  create_decoder(&d);
  jpeg_stdio_src(&d, stream);
  for (int options = BASELINE; options <= FINE; options += FINE) {
    jpeg_read_header(&d, TRUE);
    CHECK(same_bytes(read_image(&d), decode(sample_file(options))));
  }
  jpeg_destroy_decompress(&d);
  fclose(stream);
}

static void a_buffer_of_the_client_is_used_until_it_is_full(void) {
  static unsigned char own[20000];
  Bytes expected = sample_file(BASELINE);
  for (unsigned long room = 100; room <= sizeof own; room *= 200) {
    struct jpeg_compress_struct c;
    Bytes file = {own, room};
    open_encoder(&c, NULL, JCS_RGB, 3);
    jpeg_mem_dest(&c, &file.data, LONG_SIZE(file));
    jpeg_start_compress(&c, TRUE);
    write_rest(&c);
    jpeg_destroy_compress(&c);
    CHECK(same_bytes(file, expected));
    CHECK_EQUAL(file.data == own, room > expected.size);
    if (file.data != own) free(file.data);
  }
}

/* The profile that `file` holds, or none. */
static Bytes profile_of(Bytes file) {
  struct jpeg_decompress_struct d;
  JOCTET *profile;
  unsigned size;
  create_decoder(&d);
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_save_markers(&d, JPEG_APP0 + 2, 0xFFFF);
  jpeg_read_header(&d, TRUE);
  if (jpeg_read_icc_profile(&d, &profile, &size)) keep(profile);
  jpeg_destroy_decompress(&d);
  return (Bytes){profile, size};
}

static void a_profile_spans_segments(void) {
  static unsigned char data[140000];
  struct jpeg_compress_struct c;
  Bytes file, profile = {data, sizeof data};
  for (int at = 0; at < COUNT(data); at++) data[at] = (unsigned char)(at % 251);
  open_encoder(&c, &file, JCS_RGB, 3);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_write_icc_profile(&c, data, sizeof data));
  jpeg_start_compress(&c, TRUE);
  jpeg_write_icc_profile(&c, data, sizeof data);
  write_rest(&c);
  jpeg_destroy_compress(&c);
  keep(file.data);
  CHECK(same_bytes(profile_of(file), profile));

  CHECK(!profile_of(sample_file(BASELINE)).data && !trap.first_warning);
  enum { SEGMENT_NUMBER = 16 };
  file.data[find_marker(file, JPEG_APP0 + 2, 2) + SEGMENT_NUMBER] = 1;
  CHECK(!profile_of(file).data);
  CHECK_EQUAL(trap.first_warning, JWRN_BOGUS_ICC);
}

/* The largest error in a grey picture of 9 to 16 bits. */
static int deep_error(int precision, int predictor) {
  static J16SAMPLE given[HEIGHT][WIDTH], got[WIDTH];
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  Bytes file;
  open_encoder(&c, &file, JCS_GRAYSCALE, 1);
  c.data_precision = precision;
  jpeg_set_defaults(&c);
  jpeg_set_quality(&c, 100, TRUE);
  if (predictor) jpeg_enable_lossless(&c, predictor, 0);
  jpeg_start_compress(&c, TRUE);
  for (int y = 0; y < HEIGHT; y++) {
    J16SAMPROW row = given[y];
    for (int x = 0; x < WIDTH; x++)
      row[x] = (J16SAMPLE)(sample_at(x, y, 0) * 257 >> (16 - precision));
    CHECK(precision > 12 ? jpeg16_write_scanlines(&c, &row, 1)
                         : jpeg12_write_scanlines(&c, (J12SAMPARRAY)&row, 1));
  }
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  keep(file.data);

  int worst = 0;
  open_decoder(&d, file);
  CHECK_EQUAL(d.data_precision, precision);
  jpeg_start_decompress(&d);
  for (int y = 0; y < HEIGHT; y++) {
    J16SAMPROW row = got;
    CHECK(precision > 12 ? jpeg16_read_scanlines(&d, &row, 1)
                         : jpeg12_read_scanlines(&d, (J12SAMPARRAY)&row, 1));
    for (int x = 0; x < WIDTH; x++)
      if (abs(got[x] - given[y][x]) > worst) worst = abs(got[x] - given[y][x]);
  }
  jpeg_destroy_decompress(&d);
  return worst;
}

static void deep_samples_survive(void) {
  CHECK(deep_error(12, 0) <= 2);
  for (int predictor = 1; predictor <= 7; predictor++)
    CHECK_EQUAL(deep_error(9 + predictor, predictor), 0);
}

static void lossless_files_have_no_coefficients(void) {
  struct jpeg_compress_struct c;
  struct jpeg_decompress_struct d;
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  CHECK_ERROR(JERR_BAD_PROGRESSION, jpeg_enable_lossless(&c, 8, 0));
  jpeg_enable_lossless(&c, 4, 0);
  write_and_close(&c, &file);
  CHECK(mean_error(decode(file)) == 0);
  open_decoder(&d, file);
  open_encoder(&c, NULL, JCS_RGB, 3);
  CHECK_ERROR(JERR_NOTIMPL, jpeg_copy_critical_parameters(&d, &c));
  CHECK_ERROR(JERR_NOTIMPL, jpeg_read_coefficients(&d));
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
}

int main(void) {
  RUN(every_coding_gives_the_same_pixels);
  RUN(every_color_space_survives);
  RUN(own_tables_reach_the_file);
  RUN(quality_scales_the_tables);
  RUN(sizes_are_known_before_the_start);
  RUN(a_stream_holds_several_images);
  RUN(a_buffer_of_the_client_is_used_until_it_is_full);
  RUN(a_profile_spans_segments);
  if (is_version3()) {
    RUN(deep_samples_survive);
    RUN(lossless_files_have_no_coefficients);
  }
  return finish_tests();
}
