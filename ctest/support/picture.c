/* The usual ways through an encoder and a decoder, for tests to vary. */

#include "check.h"

int sample_at(int x, int y, int channel) {
  int wave = abs((x * (channel + 1) + y * (4 - channel) + 60 * channel) % 400 - 200);
  return 20 + wave + (x * x * 7 + y * y * 13 + x * y) % 7;
}

double mean_error(Bytes pixels) {
  int channels = (int)(pixels.size / (WIDTH * HEIGHT));
  double sum = 0;
  for (int at = 0; at < (int)pixels.size; at++)
    sum += abs(pixels.data[at] -
               sample_at(at / channels % WIDTH, at / channels / WIDTH, at % channels));
  return sum / (double)pixels.size;
}

void open_encoder(j_compress_ptr cinfo, Bytes *file, J_COLOR_SPACE space, int channels) {
  cinfo->err = reset_trap();
  jpeg_create_compress(cinfo);
  if (file) {
    *file = (Bytes){NULL, 0};
    jpeg_mem_dest(cinfo, &file->data, LONG_SIZE(*file));
  }
  cinfo->image_width = WIDTH;
  cinfo->image_height = HEIGHT;
  cinfo->input_components = channels;
  cinfo->in_color_space = space;
  jpeg_set_defaults(cinfo);
}

bool write_row(j_compress_ptr cinfo) {
  JSAMPLE samples[WIDTH * 4], *row = samples;
  int channels = cinfo->input_components;
  for (int at = 0; at < WIDTH * channels; at++)
    row[at] = (JSAMPLE)sample_at(at / channels, (int)cinfo->next_scanline, at % channels);
  return jpeg_write_scanlines(cinfo, &row, 1);
}

void write_rest(j_compress_ptr cinfo) {
  while (cinfo->next_scanline < cinfo->image_height) CHECK(write_row(cinfo));
  jpeg_finish_compress(cinfo);
}

void write_and_close(j_compress_ptr cinfo, Bytes *file) {
  jpeg_start_compress(cinfo, TRUE);
  write_rest(cinfo);
  jpeg_destroy_compress(cinfo);
  keep(file->data);
}

void choose_options(j_compress_ptr cinfo, int options) {
  if (options & FINE) jpeg_set_quality(cinfo, 98, TRUE);
  if (options & PROGRESSIVE) jpeg_simple_progression(cinfo);
  cinfo->restart_interval = options & RESTARTS ? 3 : 0;
  cinfo->arith_code = !!(options & ARITHMETIC);
  cinfo->optimize_coding = !!(options & OPTIMIZED);
}

Bytes sample_file(int options) {
  struct jpeg_compress_struct cinfo;
  Bytes file;
  open_encoder(&cinfo, &file, JCS_RGB, 3);
  choose_options(&cinfo, options);
  write_and_close(&cinfo, &file);
  return file;
}

void create_decoder(j_decompress_ptr cinfo) {
  cinfo->err = reset_trap();
  jpeg_create_decompress(cinfo);
}

void open_decoder(j_decompress_ptr cinfo, Bytes file) {
  create_decoder(cinfo);
  jpeg_mem_src(cinfo, file.data, file.size);
  CHECK_EQUAL(jpeg_read_header(cinfo, TRUE), JPEG_HEADER_OK);
}

Bytes output_buffer(j_decompress_ptr cinfo) {
  size_t size =
      (size_t)cinfo->output_width * cinfo->output_height * (size_t)cinfo->output_components;
  return (Bytes){keep(calloc(size, 1)), size};
}

bool read_row(j_decompress_ptr cinfo, Bytes pixels) {
  JSAMPROW row = pixels.data + pixels.size / cinfo->output_height * cinfo->output_scanline;
  return jpeg_read_scanlines(cinfo, &row, 1);
}

Bytes read_rest(j_decompress_ptr cinfo) {
  Bytes pixels = output_buffer(cinfo);
  while (cinfo->output_scanline < cinfo->output_height) CHECK(read_row(cinfo, pixels));
  return pixels;
}

Bytes read_image(j_decompress_ptr cinfo) {
  CHECK(jpeg_start_decompress(cinfo));
  Bytes pixels = read_rest(cinfo);
  CHECK(jpeg_finish_decompress(cinfo));
  return pixels;
}

Bytes read_and_close(j_decompress_ptr cinfo) {
  Bytes pixels = read_image(cinfo);
  jpeg_destroy_decompress(cinfo);
  return pixels;
}

Bytes decode(Bytes file) {
  struct jpeg_decompress_struct cinfo;
  open_decoder(&cinfo, file);
  return read_and_close(&cinfo);
}

static void do_nothing(j_decompress_ptr cinfo) { (void)cinfo; }

static boolean suspend(j_decompress_ptr cinfo) {
  (void)cinfo;
  return FALSE;
}

static void skip(j_decompress_ptr cinfo, long count) {
  struct jpeg_source_mgr *source = cinfo->src;
  if (count <= 0) return;
  if ((size_t)count > source->bytes_in_buffer)
    feed_more((Feed *)source, (size_t)count - source->bytes_in_buffer);
  source->next_input_byte += count;
  source->bytes_in_buffer -= (size_t)count;
}

void attach_feed(j_decompress_ptr cinfo, Feed *feed, Bytes file) {
  *feed = (Feed){
      {file.data, 0, do_nothing, suspend, skip, jpeg_resync_to_restart, do_nothing}, file, 0};
  cinfo->src = &feed->manager;
}

void feed_more(Feed *feed, size_t count) {
  CHECK(feed->released < feed->file.size);
  if (count > feed->file.size - feed->released) count = feed->file.size - feed->released;
  feed->released += count;
  feed->manager.bytes_in_buffer += count;
}
