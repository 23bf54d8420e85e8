/* What browsers, toolkits and media frameworks do to libjpeg. */

#include "support/check.h"

static struct jpeg_decompress_struct d;
static Feed feed;

static void firefox_goes_on_after_an_unknown_marker(void) {
  Bytes file = sample_file(PROGRESSIVE), stray = {(unsigned char *)"\xFF\x02", 2};
  unsigned long at = (unsigned long)find_marker(file, SOS, 3);
  open_decoder(
      &d, joined(joined((Bytes){file.data, at}, stray), (Bytes){file.data + at, file.size - at}));
  CHECK_ERROR(JERR_UNKNOWN_MARKER, jpeg_start_decompress(&d));
  CHECK_EQUAL(d.unread_marker, 2);
  d.unread_marker = 0;
  CHECK(same_bytes(read_and_close(&d), decode(file)));
}

/* Shows the scans that have arrived, as far as they have. True when the last has been shown. */
static bool paint(Bytes pixels, int *passes) {
  enum { STARTED_WITHOUT_ROWS = 0xFFFFFF };
  int status;
  do status = jpeg_consume_input(&d);
  while (status != JPEG_SUSPENDED && status != JPEG_REACHED_EOI);
  for (;;) {
    if (d.output_scanline == 0) {
      int scan = d.input_scan_number;
      if (d.output_scan_number == 0 && scan > 1 && status != JPEG_REACHED_EOI) scan--;
      if (!jpeg_start_output(&d, scan)) return false;
    }
    if (d.output_scanline == STARTED_WITHOUT_ROWS) d.output_scanline = 0;
    while (d.output_scanline < d.output_height) {
      if (read_row(&d, pixels)) continue;
      if (d.output_scanline == 0) d.output_scanline = STARTED_WITHOUT_ROWS;
      return false;
    }
    if (!jpeg_finish_output(&d)) return false;
    ++*passes;
    if (jpeg_input_complete(&d) && d.input_scan_number == d.output_scan_number) return true;
    d.output_scanline = 0;
  }
}

static void browsers_paint_a_progressive_file_as_it_arrives(void) {
  Bytes file = sample_file(PROGRESSIVE | FINE);
  int passes = 0;
  create_decoder(&d);
  attach_feed(&d, &feed, file);
  while (jpeg_read_header(&d, TRUE) == JPEG_SUSPENDED) feed_more(&feed, 1);
  d.buffered_image = jpeg_has_multiple_scans(&d);
  CHECK(jpeg_start_decompress(&d));
  CHECK(d.coef_bits[0][0] == 1 && d.coef_bits[2][1] == -1);
  Bytes pixels = output_buffer(&d);
  while (!paint(pixels, &passes)) feed_more(&feed, 13);
  CHECK(passes >= 8 && d.output_scan_number == 10);
  CHECK(d.coef_bits[0][0] == 0 && d.coef_bits[2][63] == 0);
  CHECK(jpeg_finish_decompress(&d));
  jpeg_destroy_decompress(&d);
  CHECK(same_bytes(pixels, decode(file)));
}

static void qt_finishes_early_by_writing_output_scanline(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  open_decoder(&d, file);
  jpeg_start_decompress(&d);
  CHECK(read_row(&d, output_buffer(&d)));
  d.output_scanline = d.output_height;
  CHECK_ERROR(0, jpeg_finish_decompress(&d));
  CHECK_EQUAL(trap.manager.num_warnings, 0);
  jpeg_abort_decompress(&d);
  jpeg_mem_src(&d, file.data, file.size);
  jpeg_read_header(&d, TRUE);
  CHECK(same_bytes(read_and_close(&d), expected));
}

static size_t unread_at_the_end;
static void seek_back(j_decompress_ptr cinfo) { unread_at_the_end = cinfo->src->bytes_in_buffer; }

static void qt_allocates_before_the_start_and_seeks_back_at_the_end(void) {
  Bytes file = sample_file(BASELINE), expected = decode(file);
  open_decoder(&d, joined(file, (Bytes){(unsigned char *)"trailing", 8}));
  d.src->term_source = seek_back;
  JSAMPARRAY rows = d.mem->alloc_sarray(COMMON(&d), JPOOL_IMAGE, WIDTH * 3, 1);
  jpeg_start_decompress(&d);
  for (int y = 0; y < HEIGHT; y++) {
    CHECK_EQUAL(jpeg_read_scanlines(&d, rows, 1), 1);
    CHECK(!memcmp(rows[0], expected.data + y * WIDTH * 3, WIDTH * 3));
  }
  jpeg_finish_decompress(&d);
  jpeg_destroy_decompress(&d);
  CHECK_EQUAL(unread_at_the_end, 8);
}

static void gdk_pixbuf_reads_into_four_rows(void) {
  for (int fancy = FALSE; fancy <= TRUE; fancy++) {
    open_decoder(&d, sample_file(BASELINE));
    d.do_fancy_upsampling = fancy;
    jpeg_start_decompress(&d);
    CHECK_EQUAL(d.rec_outbuf_height, fancy ? 1 : 2);
    Bytes pixels = output_buffer(&d);
    while (d.output_scanline < d.output_height) {
      /* Rows past the image's end are offered too, and must stay untouched. */
      JSAMPROW rows[4] = {NULL};
      for (int at = 0; at < d.rec_outbuf_height && d.output_scanline + at < HEIGHT; at++)
        rows[at] = pixels.data + (d.output_scanline + at) * WIDTH * 3;
      CHECK(jpeg_read_scanlines(&d, rows, (JDIMENSION)d.rec_outbuf_height));
    }
    jpeg_destroy_decompress(&d);
    CHECK(mean_error(pixels) < 4);
  }
}

/* The file as a video frame has it: without its Huffman tables. */
static Bytes without_huffman_tables(Bytes file) {
  unsigned long scan = (unsigned long)find_marker(file, SOS, 0);
  return joined((Bytes){file.data, (unsigned long)find_marker(file, DHT, 0)},
                (Bytes){file.data + scan, file.size - scan});
}

static void gstreamer_and_opencv_install_missing_huffman_tables(void) {
  struct jpeg_decompress_struct donor;
  Bytes file = sample_file(OPTIMIZED);
  open_decoder(&donor, file);
  open_decoder(&d, without_huffman_tables(file));
  for (int slot = 0; slot < 2; slot++) {
    CHECK(!d.dc_huff_tbl_ptrs[slot] && !d.ac_huff_tbl_ptrs[slot]);
    d.dc_huff_tbl_ptrs[slot] = jpeg_alloc_huff_table(COMMON(&d));
    d.ac_huff_tbl_ptrs[slot] = jpeg_alloc_huff_table(COMMON(&d));
    *d.dc_huff_tbl_ptrs[slot] = *donor.dc_huff_tbl_ptrs[slot];
    *d.ac_huff_tbl_ptrs[slot] = *donor.ac_huff_tbl_ptrs[slot];
  }
  CHECK(same_bytes(read_and_close(&d), read_and_close(&donor)));
  file = sample_file(BASELINE);
  CHECK(same_bytes(decode(without_huffman_tables(file)), decode(file)));
}

static int resyncs;

static boolean stay_put(j_decompress_ptr cinfo, int desired) {
  if (!resyncs++) CHECK(desired == 2 && cinfo->unread_marker == JPEG_RST0 + 5);
  return TRUE;
}

static void gstreamer_reads_raw_data_and_does_not_resync(void) {
  Bytes file = sample_file(RESTARTS);
  file.data[find_marker(file, JPEG_RST0 + 2, 0) + 1] += 3;
  open_decoder(&d, file);
  d.src->resync_to_restart = stay_put;
  d.raw_data_out = TRUE;
  jpeg_start_decompress(&d);
  JSAMPARRAY planes[3];
  for (int index = 0; index < 3; index++)
    planes[index] = d.mem->alloc_sarray(COMMON(&d), JPOOL_IMAGE, WIDTH + 16, 16);
  CHECK_ERROR(JERR_BUFFER_SIZE, jpeg_read_raw_data(&d, planes, 15));
  CHECK_EQUAL(jpeg_read_raw_data(&d, planes, 16), 16);
  int luminance =
      (77 * sample_at(9, 9, 0) + 150 * sample_at(9, 9, 1) + 29 * sample_at(9, 9, 2)) / 256;
  CHECK(abs(planes[0][9][9] - luminance) < 6);
  /* The marker stays unread, so the intervals up to the one that it ends are blank. */
  CHECK_EQUAL(jpeg_read_raw_data(&d, planes, 16), 16);
  CHECK(resyncs == 3 && planes[0][9][40] == CENTERJSAMPLE);
  while (d.output_scanline < d.output_height) CHECK_EQUAL(jpeg_read_raw_data(&d, planes, 16), 16);
  CHECK(jpeg_finish_decompress(&d));
  jpeg_destroy_decompress(&d);
}

int main(void) {
  RUN(firefox_goes_on_after_an_unknown_marker);
  RUN(browsers_paint_a_progressive_file_as_it_arrives);
  RUN(qt_finishes_early_by_writing_output_scanline);
  RUN(qt_allocates_before_the_start_and_seeks_back_at_the_end);
  RUN(gdk_pixbuf_reads_into_four_rows);
  RUN(gstreamer_and_opencv_install_missing_huffman_tables);
  RUN(gstreamer_reads_raw_data_and_does_not_resync);
  return finish_tests();
}
