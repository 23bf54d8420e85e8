/* The decoder's share of a script. */

#include <limits.h>

#include "calls.h"

static struct {
  struct jpeg_source_mgr public;
  const uint8_t *file, *end;
  size_t size, piece;
  bool suspends;
} source;

static void release(void) {
  size_t left = (size_t)(source.end - source.public.next_input_byte);
  size_t wanted = source.public.bytes_in_buffer + source.piece;
  source.public.bytes_in_buffer = wanted < left ? wanted : left;
}

static boolean fill(j_decompress_ptr cinfo) {
  static const JOCTET END[] = {0xFF, JPEG_EOI};
  interfere(cinfo);
  if (source.suspends) return FALSE;
  source.public.next_input_byte += source.public.bytes_in_buffer;
  source.public.bytes_in_buffer = 0;
  if (source.public.next_input_byte == source.end)
    source.public.next_input_byte = END, source.end = END + sizeof END;
  release();
  return TRUE;
}

static void skip(j_decompress_ptr cinfo, long count) {
  long left = source.end - source.public.next_input_byte;
  source.public.next_input_byte += count < left ? count : left;
  source.public.bytes_in_buffer = 0;
  interfere(cinfo);
}

static void notice(j_decompress_ptr cinfo) { interfere(cinfo); }

static boolean process_marker(j_decompress_ptr cinfo) { return skip(cinfo, 16), TRUE; }

static void rewind_source(void) {
  source.end = source.file + source.size;
  source.public =
      (struct jpeg_source_mgr){source.file, 0, notice, fill, skip, jpeg_resync_to_restart, notice};
}

void open_decoder(const uint8_t *file, size_t size) {
  source.file = file, source.size = size, source.suspends = false, source.piece = 4000;
  rewind_source();
  jpeg_create_decompress(&decoder);
  decoder.src = &source.public;
}

/* The library's own source, whose count of bytes is then fair game. */
static void use_stream(void) {
  static FILE *stream;
  if (stream) fclose(stream);
  stream = fmemopen((void *)source.file, source.size, "rb");
  decoder.src = NULL;
  jpeg_stdio_src(&decoder, stream);
}

static void change_source(void) {
  if (BELOW(4) == 0) decoder.src = &source.public;
  else if (decoder.src == &source.public || !decoder.src) use_stream();
  else decoder.src->bytes_in_buffer = (size_t)wild_number();
}

/* Changes that a program might really make, which lead deeper than wild ones. */
static void change_field(void) {
  j_decompress_ptr d = &decoder;
  int value = BELOW(256);
  switch (BELOW(19)) {
    case 0: d->buffered_image ^= 1; break;
    case 1: d->raw_data_out ^= 1; break;
    case 2: d->quantize_colors ^= 1, d->two_pass_quantize = value == 255; break;
    case 3: d->scale_num = (unsigned)value % 18, d->scale_denom = 8; break;
    case 4: d->out_color_space = value % (JCS_RGB565 + 2); break;
    case 5: d->jpeg_color_space = value % (JCS_YCCK + 2); break;
    case 6: d->do_fancy_upsampling = value & 1, d->do_block_smoothing = value & 2; break;
    case 7: d->enable_1pass_quant = d->enable_external_quant = TRUE, d->colormap = NULL; break;
    case 8: d->dither_mode = value % 4, d->dct_method = value / 4 % 4; break;
    case 9: d->desired_number_of_colors = value + 2, d->enable_2pass_quant = value > 250; break;
    case 10: d->output_scanline = value == 255 ? 0xFFFFFF : (unsigned)value; break;
    case 11: d->output_scan_number = value - 2; break;
    case 12: d->unread_marker = value; break;
    case 13: d->data_precision = value % 18; break;
    case 14: d->image_height = (unsigned)value; break;
    case 15: d->image_width = (unsigned)value; break;
    case 16: d->mem->max_memory_to_use = value * 256; break;
    case 17: change_source(); break;
    default: source.suspends = value & 1, source.piece = 1 + (size_t)value / 2;
  }
}

static size_t sample_size(void) { return decoder.data_precision > 8 ? 2 : 1; }

static void read_scanlines(int count) {
  int precision = decoder.data_precision;
  JDIMENSION width = decoder.output_width;
  int samples = decoder.output_components;
  void *rows = scratch_rows(row_size(width, samples, precision), count);
  /* Without a monitor, a single row takes a shorter way. */
  if (count == 1) decoder.progress = NULL;
  for (int calls = 0; calls < 24; calls++) {
    JDIMENSION lines = (JDIMENSION)count;
    if (precision <= 8) lines = jpeg_read_scanlines(&decoder, rows, lines);
    else if (precision <= 12) lines = jpeg12_read_scanlines(&decoder, rows, lines);
    else lines = jpeg16_read_scanlines(&decoder, rows, lines);
    REQUIRE(lines <= (JDIMENSION)count);
    /* A callback may have changed the fields that the rows were sized by. */
    if (!lines || width != decoder.output_width || samples != decoder.output_components) return;
  }
}

static void read_raw_data(void) {
  void *planes = scratch_planes(decoder.comp_info, decoder.num_components, decoder.data_precision);
  if (sample_size() == 1) jpeg_read_raw_data(&decoder, planes, 64);
  else jpeg12_read_raw_data(&decoder, planes, 64);
}

static void read_metadata(void) {
  JOCTET *profile;
  unsigned size;
  for (jpeg_saved_marker_ptr at = decoder.marker_list; at; at = at->next) {
    /* A node that this has spoilt before is marked by its other length. */
    if (at->original_length != UINT_MAX) memcpy((char[256]){0}, at->data, at->data_length);
    if (BELOW(2)) at->data_length = (unsigned)wild_number(), at->original_length = UINT_MAX;
    if (BELOW(2)) at->marker = JPEG_APP0 + 2;
  }
  if (jpeg_read_icc_profile(&decoder, &profile, &size)) free(profile);
}

static void install_colormap(int colors) {
  static _Alignas(2) JSAMPLE samples[3][2 * 4096];
  static JSAMPROW map[] = {samples[0], samples[1], samples[2]};
  for (int channel = 0; channel < 3; channel++) memcpy(map[channel], scratch(2 * 256), 2 * 256);
  decoder.colormap = map, decoder.actual_number_of_colors = colors;
}

static void free_image_pool(void) {
  arrays = NULL, decoder.colormap = NULL;
  jpeg_abort_compress(&encoder);
  decoder.mem->free_pool((j_common_ptr)&decoder, JPOOL_IMAGE);
}

/* Arrays of a client's own, from the memory manager. The last sample of each is written. */
static void use_memory(void) {
  j_common_ptr d = (j_common_ptr)&decoder;
  struct jpeg_memory_mgr *memory = d->mem;
  int pool = BELOW(3), kind = BELOW(4), writable = BELOW(4) < 3;
  JDIMENSION width = 1 + (JDIMENSION)BELOW(40), rows = 1 + (JDIMENSION)BELOW(9);
  JDIMENSION first = (JDIMENSION)BELOW(4), count = 1 + (JDIMENSION)BELOW(4);
  JSAMPARRAY samples = NULL;
  JBLOCKARRAY blocks = NULL;
  if (kind == 0) {
    samples = memory->alloc_sarray(d, pool, width, count);
  } else if (kind == 1) {
    blocks = memory->alloc_barray(d, pool, width, count);
  } else if (kind == 2) {
    jvirt_sarray_ptr array = memory->request_virt_sarray(d, pool, BELOW(2), width, rows, 3);
    if (d->mem) memory->realize_virt_arrays(d);
    if (d->mem) samples = memory->access_virt_sarray(d, array, first, count, writable);
  } else {
    jvirt_barray_ptr array = memory->request_virt_barray(d, pool, BELOW(2), width, rows, 3);
    if (d->mem) memory->realize_virt_arrays(d);
    if (d->mem) blocks = memory->access_virt_barray(d, array, first, count, writable);
  }
  if (samples) samples[count - 1][width - 1] = 1;
  if (blocks) blocks[count - 1][width - 1][DCTSIZE2 - 1] = 1;
}

/* What a client that knows the object's state would do next. */
static void advance(void) {
  j_decompress_ptr d = &decoder;
  bool rows_left = d->output_scanline < d->output_height;
  switch (d->global_state) {
    case DSTATE_START: rewind_source(); /* fall through */
    case DSTATE_INHEADER: jpeg_read_header(d, TRUE); return;
    case DSTATE_READY:
    case DSTATE_PRELOAD:
    case DSTATE_PRESCAN: jpeg_start_decompress(d); return;
    case DSTATE_BUFIMAGE: jpeg_start_output(d, d->input_scan_number); return;
    case DSTATE_SCANNING:
      if (rows_left) return read_scanlines(2);
      break;
    case DSTATE_RAW_OK:
      if (rows_left) return read_raw_data();
  }
  if (d->buffered_image && d->global_state != DSTATE_STOPPING) jpeg_finish_output(d);
  else jpeg_finish_decompress(d);
}

void call_decoder(void) {
  j_decompress_ptr d = &decoder;
  if (d->global_state == DSTATE_READY && (uint64_t)d->image_width * d->image_height > MOST_PIXELS)
    return jpeg_abort_decompress(d);
  if (source.suspends) release();
  JDIMENSION left, width;
  switch (BELOW(44)) {
    case 1: jpeg_read_header(d, BELOW(2)); break;
    case 2: jpeg_start_decompress(d); break;
    case 3: read_scanlines(BELOW(6)); break;
    case 4: read_raw_data(); break;
    case 5: (sample_size() == 1 ? jpeg_skip_scanlines : jpeg12_skip_scanlines)(d, BELOW(64)); break;
    case 6:
      left = (JDIMENSION)BELOW(256), width = (JDIMENSION)BELOW(64);
      (sample_size() == 1 ? jpeg_crop_scanline : jpeg12_crop_scanline)(d, &left, &width);
      break;
    case 7:
      for (int count = BELOW(20); count; count--) jpeg_consume_input(d);
      break;
    case 8: jpeg_start_output(d, BELOW(12)); break;
    case 9: jpeg_finish_output(d); break;
    case 10: jpeg_finish_decompress(d); break;
    case 11: {
      jvirt_barray_ptr *given = jpeg_read_coefficients(d);
      if (given) arrays = given;
      break;
    }
    case 12: jpeg_calc_output_dimensions(d); break;
    case 13: jpeg_new_colormap(d); break;
    case 14: install_colormap(BELOW(256) + 1); break;
    case 15: jpeg_resync_to_restart(d, BELOW(9)); break;
    case 16: jpeg_abort_decompress(d); break;
    case 17: {
      unsigned length_limit = (unsigned)BELOW(256);
      jpeg_save_markers(d, JPEG_APP0 + BELOW(17), length_limit);
      break;
    }
    case 18: jpeg_set_marker_processor(d, JPEG_APP0 + BELOW(16), process_marker); break;
    case 19: read_metadata(); break;
    case 20 ... 25: change_field(); break;
    case 26 ... 32: spoil_decoder(); break;
    case 33: BELOW(2) ? d->marker->read_markers(d) : d->inputctl->consume_input(d); break;
    case 34: BELOW(2) ? d->marker->reset_marker_reader(d) : free_image_pool(); break;
    case 35: BELOW(2) ? jpeg_input_complete(d) : jpeg_has_multiple_scans(d); break;
    case 36: use_memory(); break;
    default: advance();
  }
}
