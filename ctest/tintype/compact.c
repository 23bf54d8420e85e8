/* Compact files through jpeglib.h: smaller, with what the program set, and in the shape it needs. */

#include "../support/check.h"
#include "../support/heap.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

static struct jpeg_compress_struct c;
static struct jpeg_decompress_struct d;
static Bytes file;

static void open_compact(void) {
  open_encoder(&c, &file, JCS_RGB, 3);
  OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ON));
}

static void check_pixels(Bytes pixels) {
  CHECK_EQUAL(trap.manager.num_warnings, 0);
  CHECK(mean_error(pixels) < 4);
}

static void files_are_smaller_with_any_coding(void) {
  static const int KINDS[] = {BASELINE, PROGRESSIVE, RESTARTS, ARITHMETIC};
  for (int i = 0; i < COUNT(KINDS); i++) {
    open_compact();
    choose_options(&c, KINDS[i]);
    write_and_close(&c, &file);
    CHECK(file.size < sample_file(KINDS[i]).size);
    open_decoder(&d, file);
    CHECK_EQUAL(d.restart_interval, KINDS[i] == RESTARTS ? 3 : 0);
    CHECK_EQUAL(d.arith_code, KINDS[i] == ARITHMETIC);
    CHECK(d.progressive_mode || KINDS[i] != PROGRESSIVE);
    CHECK_EQUAL(d.comp_info[0].h_samp_factor, 2);
    check_pixels(read_and_close(&d));
  }
}

static void the_setter_checks_its_arguments(void) {
  open_compact();
  CHECK_EQUAL(tintype_jpeg_set_compact(NULL, TINTYPE_COMPACT_ON), TINTYPE_ERROR_ARGUMENT);
  CHECK_EQUAL(tintype_jpeg_set_compact(&c, 3), TINTYPE_ERROR_ARGUMENT);
  OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_OFF));
  jpeg_start_compress(&c, TRUE);
  CHECK_EQUAL(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ON), TINTYPE_ERROR_STATE);
  write_rest(&c);
  jpeg_destroy_compress(&c);
  keep(file.data);
  CHECK(same_bytes(file, sample_file(BASELINE)));
}

static void own_tables_and_scans_are_kept(void) {
  static const jpeg_scan_info SCANS[] = {{1, {0}, 0, 63, 0, 0}, {2, {1, 2}, 0, 63, 0, 0}};
  open_compact();
  c.quant_tbl_ptrs[1]->quantval[9] = 5;
  c.scan_info = SCANS;
  c.num_scans = COUNT(SCANS);
  write_and_close(&c, &file);
  CHECK(find_marker(file, SOS, 1) > 0 && find_marker(file, SOS, 2) < 0);
  open_decoder(&d, file);
  CHECK_EQUAL(d.quant_tbl_ptrs[0]->quantval[0], 8);
  CHECK_EQUAL(d.quant_tbl_ptrs[1]->quantval[9], 5);
  check_pixels(read_and_close(&d));
}

static Bytes next_stream(void (*write)(j_compress_ptr)) {
  Bytes stream = {NULL, 0};
  jpeg_mem_dest(&c, &stream.data, LONG_SIZE(stream));
  write(&c);
  keep(stream.data);
  return stream;
}

static void write_whole(j_compress_ptr cinfo) {
  jpeg_start_compress(cinfo, TRUE);
  write_rest(cinfo);
}

static void write_abbreviated(j_compress_ptr cinfo) {
  jpeg_suppress_tables(cinfo, TRUE);
  jpeg_start_compress(cinfo, FALSE);
  write_rest(cinfo);
}

/* The tables come from a stream of their own, as in libtiff, or from the first frame of a video. */
static void abbreviated_streams_stay_readable(void) {
  for (int is_video = 0; is_video < 2; is_video++) {
    open_encoder(&c, NULL, JCS_RGB, 3);
    OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ANY_SAMPLING));
    Bytes first = next_stream(is_video ? write_whole : jpeg_write_tables);
    create_decoder(&d);
    jpeg_mem_src(&d, first.data, first.size);
    if (jpeg_read_header(&d, FALSE) == JPEG_HEADER_OK) check_pixels(read_image(&d));
    for (int strip = 0; strip < 2; strip++) {
      Bytes later = next_stream(write_abbreviated);
      CHECK(find_marker(later, SOF0, 0) > 0);
      CHECK(is_video || find_marker(later, DQT, 0) < 0);
      jpeg_mem_src(&d, later.data, later.size);
      jpeg_read_header(&d, TRUE);
      CHECK_EQUAL(d.comp_info[0].v_samp_factor, 2);
      check_pixels(read_image(&d));
    }
    jpeg_destroy_compress(&c);
    jpeg_destroy_decompress(&d);
  }
}

static void an_object_gives_the_same_file_again(void) {
  open_encoder(&c, NULL, JCS_RGB, 3);
  OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ANY_SAMPLING));
  Bytes first = next_stream(write_whole);
  CHECK(same_bytes(first, next_stream(write_whole)));
  OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_OFF));
  CHECK(same_bytes(next_stream(write_whole), sample_file(BASELINE)));
  jpeg_destroy_compress(&c);
}

static void coefficients_are_unchanged(void) {
  Bytes usual = sample_file(BASELINE);
  open_decoder(&d, usual);
  jvirt_barray_ptr *arrays = jpeg_read_coefficients(&d);
  open_compact();
  jpeg_copy_critical_parameters(&d, &c);
  jpeg_write_coefficients(&c, arrays);
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
  keep(file.data);
  CHECK(file.size < usual.size && same_bytes(decode(file), decode(usual)));
}

static unsigned char piece[700];
static void rewind_piece(j_compress_ptr cinfo) {
  cinfo->dest->next_output_byte = piece;
  cinfo->dest->free_in_buffer = sizeof piece;
}
static boolean suspend(j_compress_ptr cinfo) { return !cinfo; }
static void take_piece(j_compress_ptr cinfo) {
  file = joined(file, (Bytes){piece, sizeof piece - cinfo->dest->free_in_buffer});
  rewind_piece(cinfo);
}

/* The file takes several passes, but the program did not ask for that. */
static void a_destination_may_suspend(void) {
  struct jpeg_destination_mgr destination = {NULL, 0, rewind_piece, suspend, take_piece};
  open_compact();
  write_and_close(&c, &file);
  Bytes whole = file;
  open_encoder(&c, NULL, JCS_RGB, 3);
  OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ON));
  c.dest = &destination;
  file.size = 0;
  jpeg_start_compress(&c, TRUE);
  while (c.next_scanline < HEIGHT)
    if (!write_row(&c)) take_piece(&c);
  take_piece(&c);
  jpeg_finish_compress(&c);
  jpeg_destroy_compress(&c);
  CHECK(whole.size > sizeof piece && same_bytes(file, whole));
}

static void every_allocation_may_fail(void) {
  static unsigned char room[1 << 16];
  static long turn;
  for (turn = 1;; turn++) {
    long blocks = live_blocks;
    int code;
    open_encoder(&c, NULL, JCS_RGB, 3);
    file = (Bytes){room, sizeof room};
    jpeg_mem_dest(&c, &file.data, LONG_SIZE(file));
    OK(tintype_jpeg_set_compact(&c, TINTYPE_COMPACT_ANY_SAMPLING));
    allocations_until_refusal = turn;
    CATCH(code, write_whole(&c));
    bool refused = !allocations_until_refusal;
    allocations_until_refusal = 0;
    jpeg_destroy_compress(&c);
    CHECK_EQUAL(code, refused ? JERR_OUT_OF_MEMORY : 0);
    CHECK_EQUAL(live_blocks, blocks);
    if (!refused) break;
  }
  CHECK(turn > 20);
}

int main(void) {
  RUN(files_are_smaller_with_any_coding);
  RUN(the_setter_checks_its_arguments);
  RUN(own_tables_and_scans_are_kept);
  RUN(abbreviated_streams_stay_readable);
  RUN(an_object_gives_the_same_file_again);
  RUN(coefficients_are_unchanged);
  RUN(a_destination_may_suspend);
  RUN(every_allocation_may_fail);
  return finish_tests();
}
