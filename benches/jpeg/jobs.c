/* The calls that are timed. */

#include "worker.h"

enum { MCU_HEIGHT = 16 };

/* Points `planes` at the 16 rows of 4:2:0 data that stand at `top` in a buffer of whole pixels. */
static void cut_planes(JSAMPROW planes[3][MCU_HEIGHT], Picture picture, size_t top) {
  for (size_t y = 0; y < MCU_HEIGHT; y++) {
    planes[0][y] = picture.samples + (top + y) * picture.stride;
    planes[1][y] = planes[0][y] + picture.stride / 2;
    planes[2][y] = planes[1][y] + picture.stride / 4;
  }
}

void encode(const Library *library, const Workload *load, Picture picture, Bytes *out) {
  struct jpeg_compress_struct c;
  struct jpeg_error_mgr err;
  const SampleCalls *calls = sample_calls(library, load->precision);
  c.err = library->std_error(&err);
  library->CreateCompress(&c, JPEG_LIB_VERSION, sizeof c);
  library->mem_dest(&c, &out->data, &out->size);
  c.image_width = (JDIMENSION)picture.width;
  c.image_height = (JDIMENSION)picture.height;
  c.input_components = load->channels;
  c.in_color_space = load->space;
  c.data_precision = load->precision;
  library->set_defaults(&c);
  library->set_quality(&c, load->quality, TRUE);
  if (c.jpeg_color_space == JCS_YCbCr) {
    c.comp_info[0].h_samp_factor = load->across;
    c.comp_info[0].v_samp_factor = load->down;
  }
  c.optimize_coding |= load->optimize;
  c.arith_code = load->arithmetic;
  c.restart_in_rows = load->restart_rows;
  c.dct_method = load->fast ? JDCT_IFAST : JDCT_ISLOW;
  c.raw_data_in = load->raw;
  if (load->progressive) library->simple_progression(&c);
  if (load->predictor) library->enable_lossless(&c, load->predictor, 0);
  library->start_compress(&c, TRUE);
  while (c.next_scanline < c.image_height) {
    JSAMPROW planes[3][MCU_HEIGHT], row = picture.samples + c.next_scanline * picture.stride;
    if (load->raw) {
      cut_planes(planes, picture, c.next_scanline);
      calls->write_raw_data(&c, (JSAMPARRAY[]){planes[0], planes[1], planes[2]}, MCU_HEIGHT);
    } else {
      calls->write_scanlines(&c, &row, 1);
    }
  }
  library->finish_compress(&c);
  library->destroy((j_common_ptr)&c);
}

/* What a memory source has not yet handed over, when it works in pieces. */
static Bytes unread;
static size_t piece;

static boolean next_piece(j_decompress_ptr d) {
  d->src->next_input_byte = unread.data;
  d->src->bytes_in_buffer = unread.size < piece ? unread.size : piece;
  unread.data += d->src->bytes_in_buffer;
  unread.size -= d->src->bytes_in_buffer;
  return TRUE;
}

static void open_file(const Library *library, j_decompress_ptr d, struct jpeg_error_mgr *err,
                      Bytes file, int piece_size) {
  d->err = library->std_error(err);
  library->CreateDecompress(d, JPEG_LIB_VERSION, sizeof *d);
  library->mem_src(d, file.data, file.size);
  if (piece_size) {
    unread = file;
    piece = (size_t)piece_size;
    d->src->fill_input_buffer = next_piece;
    d->src->bytes_in_buffer = 0;
  }
  library->read_header(d, TRUE);
}

void decode(const Library *library, const Workload *load, Bytes file, Bytes *out) {
  struct jpeg_decompress_struct d;
  struct jpeg_error_mgr err;
  const SampleCalls *calls = sample_calls(library, load->precision);
  open_file(library, &d, &err, file, load->piece);
  d.out_color_space = load->space;
  d.scale_denom = (unsigned)load->divisor;
  d.dct_method = load->fast ? JDCT_IFAST : JDCT_ISLOW;
  d.raw_data_out = load->raw;
  library->start_decompress(&d);
  JDIMENSION end = d.output_height;
  if (load->region) {
    JDIMENSION left = d.output_width / 4, width = d.output_width / 2;
    calls->crop_scanline(&d, &left, &width);
    calls->skip_scanlines(&d, end / 4);
    end -= end / 4;
  }
  size_t stride = (size_t)d.output_width * (size_t)load->channels * (load->precision > 8 ? 2 : 1);
  out->size = stride * end;
  while (d.output_scanline < end) {
    JSAMPROW planes[3][MCU_HEIGHT], row = out->data + d.output_scanline * stride;
    if (load->raw) {
      cut_planes(planes, (Picture){.samples = out->data, .stride = stride}, d.output_scanline);
      calls->read_raw_data(&d, (JSAMPARRAY[]){planes[0], planes[1], planes[2]}, MCU_HEIGHT);
    } else {
      calls->read_scanlines(&d, &row, 1);
    }
  }
  if (!load->region) library->finish_decompress(&d);
  library->destroy((j_common_ptr)&d);
}

void transcode(const Library *library, Bytes file, Bytes *out) {
  struct jpeg_decompress_struct d;
  struct jpeg_compress_struct c;
  struct jpeg_error_mgr err;
  open_file(library, &d, &err, file, 0);
  jvirt_barray_ptr *coefficients = library->read_coefficients(&d);
  c.err = &err;
  library->CreateCompress(&c, JPEG_LIB_VERSION, sizeof c);
  library->mem_dest(&c, &out->data, &out->size);
  library->copy_critical_parameters(&d, &c);
  c.optimize_coding = TRUE;
  library->write_coefficients(&c, coefficients);
  library->finish_compress(&c);
  library->destroy((j_common_ptr)&c);
  library->finish_decompress(&d);
  library->destroy((j_common_ptr)&d);
}
