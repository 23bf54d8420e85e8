/* Calls in any order, going on after every error, never panic, crash or leak. */

#define JPEG_INTERNALS
#include "../support/check.h"
#include "../support/heap.h"

enum { SEQUENCES = 600, CALLS = 60, ROWS = 32 };

static struct jpeg_compress_struct c;
static struct jpeg_decompress_struct d;
static Feed feed;
static Bytes files[6];
static jvirt_barray_ptr *arrays;

/* Room for whatever can be asked for here: double size, and four samples of two bytes a pixel. */
static JSAMPLE samples[ROWS][(WIDTH + 16) * 16];
static JSAMPROW rows[ROWS];
static JSAMPARRAY planes[] = {rows, rows, rows, rows};

static unsigned state;

static int below(int limit) {
  state = state * 1664525 + 1013904223;
  return (int)(state >> 8) % limit;
}

static void change_decoder(void) {
  switch (below(8)) {
    case 0: d.buffered_image = TRUE; break;
    case 1: d.raw_data_out ^= 1; break;
    case 2:
      d.quantize_colors ^= 1, d.desired_number_of_colors = 9, d.two_pass_quantize = !below(4);
      break;
    case 3: d.scale_num = 1 + (unsigned)below(16), d.scale_denom = 8; break;
    case 4: d.out_color_space = below(JCS_RGB565 + 1); break;
    case 5: d.do_fancy_upsampling ^= 1; break;
    case 6: d.enable_1pass_quant = d.enable_external_quant = TRUE; break;
    default: d.dither_mode = below(3);
  }
}

static void next_file(void) {
  attach_feed(&d, &feed, files[below(COUNT(files))]);
  feed_more(&feed, below(2) ? 100000 : (size_t)below(2000));
}

static void call_decoder(void) {
  JDIMENSION left = (JDIMENSION)below(WIDTH), width = (JDIMENSION)below(40);
  switch (below(20)) {
    case 0:
    case 1: jpeg_read_header(&d, below(2)); break;
    case 2:
    case 3: jpeg_start_decompress(&d); break;
    case 4:
    case 5:
      for (int count = below(40); count; count--) jpeg_read_scanlines(&d, rows, 4);
      break;
    case 6: jpeg_read_raw_data(&d, planes, ROWS); break;
    case 7: jpeg_skip_scanlines(&d, width); break;
    case 8: jpeg_crop_scanline(&d, &left, &width); break;
    case 9:
      for (int count = below(20); count; count--) jpeg_consume_input(&d);
      break;
    case 10: jpeg_start_output(&d, below(12)); break;
    case 11: jpeg_finish_output(&d); break;
    case 12: jpeg_finish_decompress(&d); break;
    case 13:
      if (!below(3)) arrays = jpeg_read_coefficients(&d);
      break;
    case 14: jpeg_calc_output_dimensions(&d); break;
    case 15: below(2) ? jpeg_new_colormap(&d) : (void)jpeg_resync_to_restart(&d, below(8)); break;
    case 16:
      if (feed.released < feed.file.size) feed_more(&feed, (size_t)below(2000));
      break;
    case 17:
      if (!below(4)) jpeg_abort_decompress(&d), next_file();
      break;
    default: change_decoder();
  }
}

static void call_encoder(void) {
  switch (below(14)) {
    case 0:
    case 1: jpeg_start_compress(&c, below(2)); break;
    case 2:
    case 3:
      for (int count = below(5); count; count--) jpeg_write_scanlines(&c, rows, ROWS);
      break;
    case 4:
      for (int count = below(8); count; count--) jpeg_write_raw_data(&c, planes, ROWS);
      break;
    case 5: jpeg_finish_compress(&c); break;
    case 6: jpeg_write_marker(&c, JPEG_COM, rows[0], (unsigned)below(100)); break;
    case 7: jpeg_write_tables(&c); break;
    case 8: jpeg_set_defaults(&c), choose_options(&c, below(32)); break;
    case 9: below(2) ? jpeg_enable_lossless(&c, 1, 0) : jpeg_set_colorspace(&c, below(4)); break;
    case 10: c.raw_data_in = !below(3); break;
    case 11: jpeg_copy_critical_parameters(&d, &c); break;
    case 12: jpeg_write_coefficients(&c, arrays), jpeg_finish_compress(&c); break;
    default: jpeg_abort_compress(&c);
  }
}

static void run_sequence(void) {
  Bytes file;
  open_encoder(&c, &file, JCS_RGB, 3);
  create_decoder(&d);
  next_file();
  for (int call = 0, code; call < CALLS; call++) {
    CATCH(code, below(3) ? call_decoder() : call_encoder());
    CHECK(code != JERR_VIRTUAL_BUG);
    /* The arrays go with the decoder's image, and the encoder must not be left holding them. */
    if (arrays && d.global_state == DSTATE_START) {
      arrays = NULL;
      jpeg_abort_compress(&c);
    }
  }
  arrays = NULL;
  jpeg_destroy_compress(&c);
  jpeg_destroy_decompress(&d);
  free(file.data);
}

static void drawn_sequences_do_no_harm(void) {
  for (int y = 0; y < ROWS; y++) rows[y] = samples[y];
  for (int at = 0; at < COUNT(files); at++) files[at] = sample_file(at);
  files[RESTARTS].data[find_marker(files[RESTARTS], JPEG_RST0 + 4, 0) + 1] = 2;
  long blocks = live_blocks;
  for (unsigned seed = 1; seed <= SEQUENCES; seed++) {
    state = seed;
    run_sequence();
    CHECK_EQUAL(live_blocks, blocks);
  }
}

int main(void) {
  RUN(drawn_sequences_do_no_harm);
  return finish_tests();
}
