/* What PDF, PostScript and TIFF software does to libjpeg. */

#define JPEG_INTERNALS
#include "support/check.h"

static struct jpeg_decompress_struct d;
static struct jpeg_compress_struct c;
static Feed feed;

static void mend_the_size(j_common_ptr cinfo) {
  CHECK_EQUAL(cinfo->err->msg_code, JERR_IMAGE_TOO_BIG);
  d.image_width = WIDTH;
  d.image_height = HEIGHT;
}

static void poppler_mends_the_size_in_error_exit(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  memset(file.data + find_marker(file, SOF0, 0) + 5, 0xFF, 2);
  create_decoder(&d);
  d.err->error_exit = mend_the_size;
  jpeg_mem_src(&d, file.data, file.size);
  CHECK_EQUAL(jpeg_read_header(&d, TRUE), JPEG_HEADER_OK);
  CHECK(same_bytes(read_and_close(&d), expected));
}

static void poppler_and_pillow_override_the_color_space(void) {
  Bytes file = sample_file(BASELINE);
  open_decoder(&d, file);
  d.out_color_space = JCS_YCbCr;
  Bytes unconverted = read_and_close(&d);
  open_decoder(&d, file);
  d.jpeg_color_space = JCS_RGB;
  d.out_color_space = JCS_EXT_RGBX;
  Bytes padded = read_and_close(&d);
  for (int at = 0; at < WIDTH * HEIGHT; at++)
    CHECK(!memcmp(padded.data + 4 * at, unconverted.data + 3 * at, 3));
}

/* Whether a source that suspends for good just before EOI has been enough for every row. */
static bool gives_every_row(int height, int options) {
  Bytes file = {NULL, 0};
  open_encoder(&c, &file, JCS_RGB, 3);
  c.image_height = height;
  choose_options(&c, options);
  write_and_close(&c, &file);
  create_decoder(&d);
  attach_feed(&d, &feed, file);
  feed_more(&feed, file.size - 2);
  jpeg_read_header(&d, TRUE);
  jpeg_start_decompress(&d);
  Bytes pixels = output_buffer(&d);
  bool has_row = true;
  while (has_row && d.output_scanline < d.output_height) has_row = read_row(&d, pixels);
  feed_more(&feed, 2);
  while (d.output_scanline < d.output_height) CHECK(read_row(&d, pixels));
  CHECK(jpeg_finish_decompress(&d));
  CHECK_EQUAL(trap.manager.num_warnings, 0);
  jpeg_destroy_decompress(&d);
  CHECK(same_bytes(pixels, decode(file)));
  return has_row;
}

static void pillow_opens_some_files_that_lack_eoi(void) {
  /* Where libjpeg-turbo's read-ahead stops in time, which depends on the size of a word. */
  const char *expected = "17 27 / 28 / / ";
  const int OPTIONS[] = {BASELINE, RESTARTS, OPTIMIZED | FINE};
  char found[400] = "";
  for (int kind = 0; kind < COUNT(OPTIONS); kind++) {
    for (int height = 1; height <= 40; height++)
      if (gives_every_row(height, OPTIONS[kind])) sprintf(strchr(found, 0), "%d ", height);
    strcat(found, "/ ");
  }
  CHECK(sizeof(size_t) < 8 || !strcmp(found, expected));
}

enum { WINDOW = 2000 };

/* Slides a full window up to `next_input_byte`. A suspension must have consumed some of it. */
static void slide_window(void) {
  CHECK(feed.manager.bytes_in_buffer < WINDOW);
  feed_more(&feed, WINDOW - feed.manager.bytes_in_buffer);
}

static void ghostscript_decodes_through_a_small_window(void) {
  for (int options = FINE; options <= (FINE | PROGRESSIVE); options += PROGRESSIVE) {
    Bytes file = sample_file(options);
    CHECK(file.size > 2 * WINDOW);
    create_decoder(&d);
    attach_feed(&d, &feed, joined(file, file));
    while (jpeg_read_header(&d, TRUE) == JPEG_SUSPENDED) slide_window();
    CHECK_EQUAL(d.src->next_input_byte - feed.file.data, find_marker(file, SOS, 0) + 14);
    while (!jpeg_start_decompress(&d)) slide_window();
    Bytes pixels = output_buffer(&d);
    while (d.output_scanline < d.output_height)
      if (!read_row(&d, pixels)) slide_window();
    while (!jpeg_finish_decompress(&d)) slide_window();
    CHECK_EQUAL(d.src->next_input_byte - feed.file.data, file.size);
    jpeg_destroy_decompress(&d);
    CHECK(same_bytes(pixels, decode(file)));
  }
}

static void leave_at_a_warning(j_common_ptr cinfo, int level) {
  if (level < 0) cinfo->err->error_exit(cinfo);
}

static void ghostscript_jumps_out_of_emit_message(void) {
  Bytes file = sample_file(FINE), expected = decode(file);
  open_decoder(&d, (Bytes){file.data, file.size / 2});
  d.err->emit_message = leave_at_a_warning;
  CHECK_ERROR(JWRN_JPEG_EOF, read_image(&d));
  jpeg_abort_decompress(&d);
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  CHECK(same_bytes(read_and_close(&d), expected));
}

static JOCTET window[WINDOW];
static Bytes written;

static void drain(j_compress_ptr cinfo) {
  written = joined(written, (Bytes){window, WINDOW - cinfo->dest->free_in_buffer});
  cinfo->dest->next_output_byte = window;
  cinfo->dest->free_in_buffer = WINDOW;
}

static boolean refuse(j_compress_ptr cinfo) {
  (void)cinfo;
  return FALSE;
}

static void ghostscript_and_pillow_suspend_the_encoder(void) {
  struct jpeg_destination_mgr destination = {window, WINDOW, drain, refuse, drain};
  int suspensions = 0;
  written = (Bytes){window, 0};
  open_encoder(&c, NULL, JCS_RGB, 3);
  choose_options(&c, FINE);
  c.dest = &destination;
  jpeg_start_compress(&c, TRUE);
  while (c.next_scanline < c.image_height) {
    if (write_row(&c)) continue;
    CHECK(destination.free_in_buffer < WINDOW);
    drain(&c);
    suspensions++;
  }
  drain(&c);
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  CHECK(suspensions >= 2);
  CHECK(same_bytes(written, sample_file(FINE)));
}

/* Writes one tile from raw planes, with no tables and no colour conversion. */
static Bytes write_tile(int tile) {
  Bytes file = {NULL, 0};
  jpeg_mem_dest(&c, &file.data, LONG_SIZE(file));
  jpeg_start_compress(&c, FALSE);
  JSAMPARRAY planes[3];
  for (int index = 0; index < 3; index++) {
    planes[index] = c.mem->alloc_sarray(COMMON(&c), JPOOL_IMAGE, 16, DCTSIZE);
    for (int y = 0; y < DCTSIZE; y++) memset(planes[index][y], 40 * tile + 8 * index, 16);
  }
  while (c.next_scanline < c.image_height)
    CHECK_EQUAL(jpeg_write_raw_data(&c, planes, DCTSIZE), DCTSIZE);
  jpeg_finish_compress(&c);
  keep(file.data);
  return file;
}

static void libtiff_shares_tables_between_tiles(void) {
  Bytes tables;
  open_encoder(&c, &tables, JCS_UNKNOWN, 3);
  c.image_width = c.image_height = 16;
  c.raw_data_in = TRUE;
  jpeg_suppress_tables(&c, TRUE);
  c.quant_tbl_ptrs[0]->sent_table = FALSE;
  c.dc_huff_tbl_ptrs[0]->sent_table = c.ac_huff_tbl_ptrs[0]->sent_table = FALSE;
  jpeg_write_tables(&c);
  keep(tables.data);
  CHECK(c.quant_tbl_ptrs[0]->sent_table);
  CHECK(find_marker(tables, DQT, 0) > 0 && find_marker(tables, DQT, 1) < 0);

  create_decoder(&d);
  jpeg_mem_src(&d, tables.data, tables.size);
  CHECK_EQUAL(jpeg_read_header(&d, FALSE), JPEG_HEADER_TABLES_ONLY);
  for (int tile = 0; tile < 5; tile++) {
    Bytes file = write_tile(tile);
    CHECK(find_marker(file, DQT, 0) < 0 && find_marker(file, DHT, 0) < 0);
    jpeg_mem_src(&d, file.data, file.size);
    jpeg_read_header(&d, TRUE);
    d.jpeg_color_space = d.out_color_space = JCS_UNKNOWN;
    Bytes pixels = read_image(&d);
    CHECK_EQUAL(pixels.data[pixels.size - 1], 40 * tile + 16);
  }
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
}

static void limit_scans(j_common_ptr cinfo) {
  if (d.input_scan_number >= 4) ERREXIT(cinfo, JERR_EOI_EXPECTED);
}

static void libtiff_limits_scans_and_memory(void) {
  struct jpeg_progress_mgr progress = {.progress_monitor = limit_scans};
  Bytes file = sample_file(PROGRESSIVE);
  open_decoder(&d, file);
  d.progress = &progress;
  CHECK_ERROR(JERR_EOI_EXPECTED, jpeg_start_decompress(&d));
  CHECK_EQUAL(d.input_scan_number, 4);
  CHECK(progress.pass_counter > 0 && progress.pass_counter < progress.pass_limit);
  jpeg_destroy_decompress(&d);

  memset(file.data + find_marker(file, SOF2, 0) + 5, 0x40, 4);
  open_decoder(&d, file);
  d.mem->max_memory_to_use = 100000000;
  CHECK_ERROR(JERR_NO_BACKING_STORE, jpeg_start_decompress(&d));
  jpeg_destroy_decompress(&d);
}

static void gdal_sets_the_state_itself(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  open_decoder(&d, file);
  jpeg_start_decompress(&d);
  CHECK(read_row(&d, output_buffer(&d)));
  d.global_state = DSTATE_READY;
  d.scale_denom = 2;
  jpeg_calc_output_dimensions(&d);
  CHECK_EQUAL(d.output_width, (WIDTH + 1) / 2);

  /* Back to the start without an abort. */
  d.global_state = DSTATE_START;
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  CHECK(same_bytes(read_and_close(&d), expected));
}

int main(void) {
  RUN(poppler_mends_the_size_in_error_exit);
  RUN(poppler_and_pillow_override_the_color_space);
  RUN(pillow_opens_some_files_that_lack_eoi);
  RUN(ghostscript_decodes_through_a_small_window);
  RUN(ghostscript_jumps_out_of_emit_message);
  RUN(ghostscript_and_pillow_suspend_the_encoder);
  RUN(libtiff_shares_tables_between_tiles);
  RUN(libtiff_limits_scans_and_memory);
  RUN(gdal_sets_the_state_itself);
  return finish_tests();
}
