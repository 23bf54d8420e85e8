/* The encoder's share of a script. */

#include "calls.h"

enum { BUFFER = 1024 };

static struct {
  struct jpeg_destination_mgr public;
  JOCTET *buffer;
  size_t piece;
  bool suspends;
} destination;

/* The end of the buffer, so that AddressSanitizer sees a write past it. */
static void offer(void) {
  if (!destination.buffer) destination.buffer = malloc(BUFFER);
  destination.public.next_output_byte = destination.buffer + BUFFER - destination.piece;
  destination.public.free_in_buffer = destination.piece;
}

static void notice(j_compress_ptr cinfo) { offer(), interfere(cinfo); }

static boolean empty(j_compress_ptr cinfo) {
  interfere(cinfo);
  return destination.suspends ? FALSE : (offer(), TRUE);
}

/* The library's own destinations, whose count of bytes is then fair game. */
static void change_destination(void) {
  static unsigned char *memory, own[100];
  static unsigned long size;
  static FILE *stream;
  int choice = BELOW(6);
  if (choice == 0) {
    encoder.dest = &destination.public;
  } else if (choice == 1) {
    encoder.dest = NULL;
    if (!stream) stream = fopen("/dev/null", "wb");
    jpeg_stdio_dest(&encoder, stream);
  } else if (choice == 2) {
    encoder.dest = NULL;
    if (memory != own) free(memory);
    memory = BELOW(2) ? own : NULL, size = sizeof own;
    jpeg_mem_dest(&encoder, &memory, &size);
  } else if (encoder.dest && encoder.dest != &destination.public) {
    encoder.dest->free_in_buffer = (size_t)wild_number();
  }
}

static jpeg_scan_info scans[4];

void hold_to_own_script(void) {
  if (encoder.scan_info == scans) encoder.num_scans = MIN(encoder.num_scans, 4);
}

static void draw_script(void) {
  encoder.scan_info = scans, encoder.num_scans = BELOW(5);
  for (jpeg_scan_info *scan = scans; scan < scans + encoder.num_scans; scan++) {
    int components = BELOW(256), bits = BELOW(256), first = components / 8 % 4;
    *scan = (jpeg_scan_info){
        components % 8, {first, first + 1, first + 2, first + 3}, 0, 0, bits / 16, bits % 16};
    scan->Ss = BELOW(65), scan->Se = BELOW(65);
  }
}

/* Changes that a program might really make, which lead deeper than wild ones. */
static void change_field(void) {
  j_compress_ptr c = &encoder;
  int value = BELOW(256);
  jpeg_component_info *component = &c->comp_info[value / 64];
  JHUFF_TBL *codes = (value & 1 ? c->ac_huff_tbl_ptrs : c->dc_huff_tbl_ptrs)[0];
  switch (BELOW(17)) {
    case 0: c->image_width = (unsigned)value; break;
    case 1: c->image_height = (unsigned)value % 40; break;
    case 2: c->in_color_space = value % 18, c->input_components = value / 18 % 12; break;
    case 3: c->data_precision = value % 18; break;
    case 4: c->num_components = value % 12; break;
    case 5: component->h_samp_factor = value % 6, component->v_samp_factor = value / 6 % 6; break;
    case 6: component->quant_tbl_no = value % 6 - 1; break;
    case 7: component->dc_tbl_no = value % 18 - 1, component->ac_tbl_no = value % 5; break;
    case 8: c->raw_data_in = value & 1, c->optimize_coding = value & 2; break;
    case 9: c->arith_code = value & 1, c->dct_method = value / 2 % 4; break;
    case 10: c->smoothing_factor = value; break;
    case 11: c->restart_interval = (unsigned)value % 16, c->restart_in_rows = value / 64; break;
    case 12: c->next_scanline = (unsigned)value; break;
    case 13: c->arith_dc_L[0] = (UINT8)value, c->arith_ac_K[0] = (UINT8)BELOW(256); break;
    case 14:
      if (codes) codes->bits[BELOW(17)] = (UINT8)value, codes->huffval[BELOW(16)] = (UINT8)value;
      break;
    case 15: change_destination(); break;
    default: destination.suspends = value & 1, destination.piece = 1 + (size_t)value * 4;
  }
}

void open_encoder(void) {
  jpeg_create_compress(&encoder);
  destination.public = (struct jpeg_destination_mgr){NULL, 0, notice, empty, notice};
  destination.piece = BUFFER, destination.suspends = false;
  encoder.dest = &destination.public;
  encoder.image_width = 35, encoder.image_height = 19;
  encoder.in_color_space = JCS_RGB, encoder.input_components = 3;
  jpeg_set_defaults(&encoder);
}

static void start(void) { jpeg_start_compress(&encoder, BELOW(4) < 3); }

static void write_scanlines(int count) {
  int precision = encoder.data_precision;
  void *rows =
      scratch_rows(row_size(encoder.image_width, encoder.input_components, precision), count);
  /* Without a monitor, a single row takes a shorter way. */
  if (count == 1) encoder.progress = NULL;
  if (precision <= 8) jpeg_write_scanlines(&encoder, rows, (JDIMENSION)count);
  else if (precision <= 12) jpeg12_write_scanlines(&encoder, rows, (JDIMENSION)count);
  else jpeg16_write_scanlines(&encoder, rows, (JDIMENSION)count);
}

static void write_raw_data(void) {
  void *planes = scratch_planes(encoder.comp_info, encoder.num_components, encoder.data_precision);
  if (encoder.data_precision <= 8) jpeg_write_raw_data(&encoder, planes, 32);
  else jpeg12_write_raw_data(&encoder, planes, 32);
}

static void advance(void) {
  if (encoder.global_state == CSTATE_START) start();
  else if (encoder.next_scanline >= encoder.image_height) jpeg_finish_compress(&encoder);
  else if (encoder.global_state == CSTATE_RAW_OK) write_raw_data();
  else write_scanlines(20);
}

void call_encoder(void) {
  j_compress_ptr c = &encoder;
  if ((uint64_t)c->image_width * c->image_height > MOST_PIXELS)
    c->image_width = c->image_height = 9;
  if (destination.suspends) offer();
  int value = BELOW(256);
  switch (BELOW(40)) {
    case 1: start(); break;
    case 2: write_scanlines(value % 20); break;
    case 3: write_raw_data(); break;
    case 4: jpeg_finish_compress(c); break;
    case 5: jpeg_write_marker(c, value, scratch(100), 100); break;
    case 6: value & 1 ? jpeg_write_m_header(c, JPEG_COM, 2) : jpeg_write_m_byte(c, 7); break;
    case 7: jpeg_write_icc_profile(c, scratch(300), 300); break;
    case 8: value & 1 ? jpeg_write_tables(c) : jpeg_suppress_tables(c, value & 2); break;
    case 9: jpeg_set_defaults(c); break;
    case 10: jpeg_set_colorspace(c, value % 8); break;
    case 11: jpeg_set_quality(c, value / 2, value & 1); break;
    case 12: jpeg_add_quant_table(c, value % 6 - 1, scratch(4 * DCTSIZE2), value, FALSE); break;
    case 13: jpeg_simple_progression(c); break;
    case 14: draw_script(); break;
    case 15: jpeg_enable_lossless(c, value % 9, value / 9); break;
    case 16: jpeg_copy_critical_parameters(&decoder, c); break;
    case 17: jpeg_write_coefficients(c, arrays), jpeg_finish_compress(c); break;
    case 18: jpeg_abort_compress(c); break;
    case 19 ... 25: change_field(); break;
    case 26 ... 32: spoil_encoder(); break;
    default: advance();
  }
}
