/* Misuse of jpeglib.h that crashes libjpeg-turbo, and that Tintype refuses or survives. */

#include "../support/heap.h"
#include "../support/jobs.h"

static struct jpeg_compress_struct c;
static struct jpeg_decompress_struct d;
static int errors;

static void count_error(j_common_ptr cinfo) {
  CHECK(cinfo->err->msg_code != JERR_VIRTUAL_BUG); /* The report of a panic. */
  errors++;
}

static void go_back(void) { count_error(COMMON(&stage.decoder)); }

/* An error_exit that returns, with a client that then stops, and with one that does not. */
static void error_exit_returns_from_every_allocation(void) {
  for (int job = prepare_jobs() - 1; job >= 0; job--) {
    long blocks = live_blocks;
    stage.on_error = go_back;
    for (long turn = 2;; turn++) {
      stage.heedless = turn % 2;
      allocations_until_refusal = turn / 2;
      do_job(job);
      bool refused = !allocations_until_refusal;
      allocations_until_refusal = 0;
      CHECK_EQUAL(stage.error, refused ? JERR_OUT_OF_MEMORY : 0);
      destroy_objects();
      CHECK_EQUAL(live_blocks, blocks);
      if (!refused) break;
    }
  }
}

static void error_exit_destroys_the_object_and_returns(void) {
  for (int job = prepare_jobs() - 1; job >= 0; job--) {
    stage.on_error = destroy_objects;
    stage.heedless = true;
    long blocks = live_blocks;
    for (long turn = 1; !allocations_until_refusal; turn++) {
      allocations_until_refusal = turn;
      do_job(job);
      CHECK_EQUAL(stage.error, allocations_until_refusal ? 0 : JERR_OUT_OF_MEMORY);
      destroy_objects();
    }
    allocations_until_refusal = 0;
    CHECK_EQUAL(live_blocks, blocks);
  }
}

static long calls_left;
static void (*mischief)(void);

static void count_down(void) {
  if (!--calls_left) mischief();
}

static void a_callback_ends_the_image_and_returns(void) {
  for (int job = prepare_jobs() - 1; job >= 0; job--) {
    stage.on_error = go_back;
    stage.hook = count_down;
    long blocks = live_blocks;
    calls_left = 0;
    for (long turn = 2; calls_left <= 0; turn++) {
      mischief = turn % 2 ? destroy_objects : abort_objects;
      calls_left = turn / 2;
      do_job(job);
      destroy_objects();
      CHECK_EQUAL(live_blocks, blocks);
    }
  }
  stage.hook = NULL;
}

static void the_permanent_pool_is_freed_in_mid_image(void) {
  open_decoder(&d, sample_file(PROGRESSIVE));
  d.mem->free_pool(COMMON(&d), JPOOL_PERMANENT);
  CHECK_ERROR(JERR_BAD_STATE, jpeg_start_decompress(&d));
  jpeg_destroy_decompress(&d);
}

static void the_output_stays_of_the_kind_that_was_started(void) {
  for (int raw = 0; raw < 2; raw++) {
    open_decoder(&d, sample_file(BASELINE));
    d.buffered_image = TRUE, d.raw_data_out = raw;
    jpeg_start_decompress(&d);
    d.raw_data_out = !raw;
    jpeg_start_output(&d, 1);
    if (raw) CHECK_ERROR(JERR_BAD_STATE, jpeg_read_scanlines(&d, NULL, 1));
    else CHECK_ERROR(JERR_BAD_STATE, jpeg_read_raw_data(&d, NULL, 16));
    jpeg_destroy_decompress(&d);
  }
}

/* Calls everything that takes an object, with null for every other pointer. Returns what the calls
 * that can fail returned, which must be nothing. */
static long call_everything(j_compress_ptr encoder, j_decompress_ptr decoder) {
  jpeg_stdio_dest(encoder, NULL), jpeg_mem_dest(encoder, NULL, NULL);
  jpeg_set_defaults(encoder), jpeg_default_colorspace(encoder), jpeg_set_quality(encoder, 1, 1);
  jpeg_set_colorspace(encoder, JCS_RGB), jpeg_add_quant_table(encoder, 0, NULL, 1, 1);
  jpeg_simple_progression(encoder), jpeg_enable_lossless(encoder, 1, 0);
  jpeg_suppress_tables(encoder, 1), jpeg_copy_critical_parameters(decoder, encoder);
  jpeg_write_tables(encoder), jpeg_start_compress(encoder, 1),
      jpeg_write_coefficients(encoder, NULL);
  jpeg_write_marker(encoder, JPEG_COM, NULL, 1), jpeg_write_m_header(encoder, JPEG_COM, 1);
  jpeg_write_m_byte(encoder, 0), jpeg_write_icc_profile(encoder, NULL, 1),
      jpeg_finish_compress(encoder);
  jpeg_stdio_src(decoder, NULL), jpeg_mem_src(decoder, NULL, 1),
      jpeg_save_markers(decoder, JPEG_COM, 1);
  jpeg_set_marker_processor(decoder, JPEG_COM, NULL), jpeg_calc_output_dimensions(decoder);
  jpeg_crop_scanline(decoder, NULL, NULL), jpeg_new_colormap(decoder);
  long results = jpeg_write_scanlines(encoder, NULL, 1) | jpeg12_write_scanlines(encoder, NULL, 1) |
                 jpeg16_write_scanlines(encoder, NULL, 1) | jpeg_write_raw_data(encoder, NULL, 16);
  results |= jpeg_read_header(decoder, TRUE) | jpeg_consume_input(decoder);
  results |= jpeg_start_decompress(decoder) | jpeg_has_multiple_scans(decoder) |
             jpeg_input_complete(decoder);
  results |=
      jpeg_start_output(decoder, 1) | jpeg_finish_output(decoder) | jpeg_finish_decompress(decoder);
  results |= jpeg_read_scanlines(decoder, NULL, 1) | jpeg12_read_scanlines(decoder, NULL, 1) |
             jpeg16_read_scanlines(decoder, NULL, 1) | jpeg_read_raw_data(decoder, NULL, 16);
  results |= jpeg_skip_scanlines(decoder, 1) | jpeg_read_icc_profile(decoder, NULL, NULL);
  results |= jpeg_resync_to_restart(decoder, 0) | (jpeg_read_coefficients(decoder) != NULL);
  jpeg_abort_compress(encoder), jpeg_destroy_compress(encoder);
  jpeg_abort_decompress(decoder), jpeg_destroy_decompress(decoder);
  return results;
}

static void null_and_destroyed_objects_are_refused(void) {
  CHECK(!jpeg_std_error(NULL) && !jpeg_alloc_huff_table(NULL));
  jpeg_create_compress(NULL), jpeg_create_decompress(NULL);
  CHECK_EQUAL(call_everything(NULL, NULL), 0);

  open_encoder(&c, NULL, JCS_RGB, 3);
  create_decoder(&d);
  trap.manager.error_exit = count_error;
  for (int destroyed = 0; destroyed < 2; destroyed++) {
    errors = 0;
    CHECK_EQUAL(call_everything(&c, &d), 0);
    CHECK(errors >= 20);
  }
  c.err = d.err = NULL;
  CHECK_EQUAL(call_everything(&c, &d), 0);
}

#define CHECK_REFUSED(statement)                  \
  do {                                            \
    int code;                                     \
    CATCH(code, statement);                       \
    CHECK(code != 0 && code != JERR_VIRTUAL_BUG); \
  } while (0)

static void null_buffers_are_refused(void) {
  JSAMPROW no_row = NULL;
  Bytes file, good = sample_file(BASELINE);
  open_encoder(&c, &file, JCS_RGB, 3);
  CHECK_REFUSED((jpeg_write_coefficients(&c, NULL), jpeg_finish_compress(&c)));
  jpeg_abort_compress(&c);
  jpeg_start_compress(&c, TRUE);
  CHECK_REFUSED(jpeg_write_marker(&c, JPEG_COM, NULL, 1));
  CHECK_REFUSED(jpeg_write_scanlines(&c, NULL, 1));
  CHECK_REFUSED(jpeg_write_scanlines(&c, &no_row, 1));
  jpeg_destroy_compress(&c);
  free(file.data);

  open_decoder(&d, good);
  jpeg_start_decompress(&d);
  CHECK_REFUSED(jpeg_read_scanlines(&d, NULL, 1));
  CHECK_REFUSED(jpeg_read_scanlines(&d, &no_row, 1));
  CHECK_REFUSED(jpeg_crop_scanline(&d, NULL, NULL));
  jpeg_destroy_decompress(&d);
}

static void missing_methods_are_refused(void) {
  Feed feed;
  Bytes file = sample_file(BASELINE);
  struct jpeg_destination_mgr nothing = {0};
  create_decoder(&d);
  attach_feed(&d, &feed, file);
  feed.manager = (struct jpeg_source_mgr){0};
  CHECK_REFUSED(jpeg_read_header(&d, TRUE));
  jpeg_destroy_decompress(&d);
  open_encoder(&c, NULL, JCS_RGB, 3);
  c.dest = &nothing;
  CHECK_REFUSED((jpeg_start_compress(&c, TRUE), write_rest(&c)));
  jpeg_destroy_compress(&c);
}

static void arrays_too_small_for_the_image_are_refused(void) {
  Bytes file;
  open_decoder(&d, sample_file(BASELINE));
  jvirt_barray_ptr *arrays = jpeg_read_coefficients(&d);
  open_encoder(&c, &file, JCS_RGB, 3);
  jpeg_copy_critical_parameters(&d, &c);
  c.image_width *= 9;
#if JPEG_LIB_VERSION >= 80
  c.jpeg_width *= 9;
#endif
  CHECK_REFUSED((jpeg_write_coefficients(&c, arrays), jpeg_finish_compress(&c)));
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
  free(file.data);
}

int main(void) {
  RUN(error_exit_returns_from_every_allocation);
  RUN(error_exit_destroys_the_object_and_returns);
  RUN(a_callback_ends_the_image_and_returns);
  RUN(the_permanent_pool_is_freed_in_mid_image);
  RUN(the_output_stays_of_the_kind_that_was_started);
  RUN(null_and_destroyed_objects_are_refused);
  RUN(null_buffers_are_refused);
  RUN(missing_methods_are_refused);
  RUN(arrays_too_small_for_the_image_are_refused);
  return finish_tests();
}
