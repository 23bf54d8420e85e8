/* Collects a decoder's rows, planes or coefficients. */

#include "compat.h"

static size_t sample_size(j_decompress_ptr cinfo) { return cinfo->data_precision > 8 ? 2 : 1; }

static void note_pixels(const Job *job, const char *what, long index, const void *bytes,
                        size_t size, size_t word_size) {
  /* JDCT_FLOAT is an agreed exception. */
  if (job->pixels_count && job->plan->inverse_dct != JDCT_FLOAT)
    note_words(what, index, bytes, size, word_size);
}

static void note_colormap(const Job *job, j_decompress_ptr cinfo) {
  size_t size = (size_t)cinfo->actual_number_of_colors * sample_size(cinfo);
  for (int channel = 0; channel < cinfo->out_color_components; channel++)
    note_pixels(job, "colormap", channel, cinfo->colormap[channel], size, sample_size(cinfo));
}

static void crop(const SampleCalls *calls, j_decompress_ptr cinfo, Random *random) {
  JDIMENSION left = (JDIMENSION)between(random, 0, (int)cinfo->output_width - 1);
  JDIMENSION width = (JDIMENSION)between(random, 1, (int)(cinfo->output_width - left));
  note("crop asked", left, width);
  calls->crop_scanline(cinfo, &left, &width);
  note("crop given", left, width);
  NOTE(cinfo, output_width);
}

/* Reads rows until `end`. */
static void read_until(const Job *job, j_decompress_ptr cinfo, JSAMPARRAY rows, JDIMENSION end) {
  const SampleCalls *calls = sample_calls(job->library, cinfo->data_precision);
  bool packed = cinfo->out_color_space == JCS_RGB565 && !cinfo->quantize_colors;
  size_t size =
      cinfo->output_width * (packed ? 2 : (size_t)cinfo->output_components * sample_size(cinfo));
  while (cinfo->output_scanline < end) {
    JDIMENSION first = cinfo->output_scanline, count = end - first;
    if (count > (JDIMENSION)job->plan->rows_per_read) count = (JDIMENSION)job->plan->rows_per_read;
    count = calls->read_scanlines(cinfo, rows, count);
    if (!count) resume_source(cinfo);
    for (JDIMENSION row = 0; row < count; row++) {
      /* RGB565 has its low byte first on every machine. */
      note_pixels(job, "row", first + row, rows[row], size, packed ? 1 : sample_size(cinfo));
      if (rows[row][size] != 0x55) note("wrote past the end of row", first + row, 0);
    }
  }
}

/* libjpeg-turbo loses its place when it skips from within a row of MCUs, so in its stead the rows
 * are read and dropped, which its manual says is the same. */
static JDIMENSION skip_by_reading(const SampleCalls *calls, j_decompress_ptr cinfo, JSAMPARRAY rows,
                                  JDIMENSION count) {
  if (cinfo->output_scanline + count >= cinfo->output_height)
    return calls->skip_scanlines(cinfo, count);
  calls->skip_scanlines(cinfo, 0); /* Raises the errors of a skip. */
  for (JDIMENSION row = 0; row < count; row++) calls->read_scanlines(cinfo, rows, 1);
  return count;
}

static void skip_about(const Job *job, j_decompress_ptr cinfo, JSAMPARRAY rows, Random *random) {
  const SampleCalls *calls = sample_calls(job->library, cinfo->data_precision);
  int height = (int)cinfo->output_height;
  /* Reading would move the dither on, so there is one true skip, from the top. */
  bool dithers =
      cinfo->dither_mode && (cinfo->quantize_colors || cinfo->out_color_space == JCS_RGB565);
  for (int skips = dithers ? 1 : between(random, 1, 3); skips; skips--) {
    int at = (int)cinfo->output_scanline;
    if (at == height) break;
    if (!dithers && chance(random, 70)) at = between(random, at, (at + height) / 2);
    read_until(job, cinfo, rows, (JDIMENSION)at);
    JDIMENSION count =
        (JDIMENSION)between(random, 0, chance(random, 80) ? (height - at) / 2 : height);
    note("skip asked", at, count);
    bool truly = dithers || job->library->is_tintype;
    note("skipped", -1,
         truly ? calls->skip_scanlines(cinfo, count) : skip_by_reading(calls, cinfo, rows, count));
    NOTE(cinfo, output_scanline);
  }
}

void read_scanlines(const Job *job, j_decompress_ptr cinfo, Random *random) {
  const SampleCalls *calls = sample_calls(job->library, cinfo->data_precision);
  JSAMPARRAY rows =
      new_rows((size_t)cinfo->output_width * MAX_COMPONENTS, job->plan->rows_per_read);
  if (cinfo->quantize_colors) note_colormap(job, cinfo);
  if (job->plan->crop && calls->crop_scanline) crop(calls, cinfo, random);
  if (job->plan->skip && calls->skip_scanlines) skip_about(job, cinfo, rows, random);
  read_until(job, cinfo, rows, cinfo->output_height);
}

void read_raw_data(const Job *job, j_decompress_ptr cinfo) {
  const SampleCalls *calls = sample_calls(job->library, cinfo->data_precision);
  JDIMENSION step = (JDIMENSION)(cinfo->max_v_samp_factor * cinfo->min_DCT_scaled_size);
  JSAMPARRAY planes[MAX_COMPONENTS];
  if (!calls->read_raw_data) calls = sample_calls(job->library, 8);
  for (int index = 0; index < cinfo->num_components; index++)
    planes[index] = new_rows((cinfo->comp_info[index].width_in_blocks + 4) * 16, 4 * 16);
  while (cinfo->output_scanline < cinfo->output_height) {
    while (!calls->read_raw_data(cinfo, planes, step)) resume_source(cinfo);
    NOTE(cinfo, output_scanline);
    for (int index = 0; index < cinfo->num_components; index++) {
      const jpeg_component_info *component = &cinfo->comp_info[index];
      size_t size =
          component->width_in_blocks * (size_t)component->DCT_scaled_size * sample_size(cinfo);
      for (int row = 0; row < component->v_samp_factor * component->DCT_scaled_size; row++)
        note_pixels(job, "raw row", index * 100 + row, planes[index][row], size,
                    sample_size(cinfo));
    }
  }
}

void transcode(const Job *job, j_decompress_ptr cinfo) {
  static struct jpeg_compress_struct target;
  const Library *library = job->library;
  jvirt_barray_ptr *arrays;
  while (!(arrays = library->read_coefficients(cinfo))) resume_source(cinfo);
  for (int index = 0; index < cinfo->num_components; index++) {
    const jpeg_component_info *component = &cinfo->comp_info[index];
    for (JDIMENSION y = 0; y < component->height_in_blocks; y++) {
      JBLOCKROW row =
          *cinfo->mem->access_virt_barray((j_common_ptr)cinfo, arrays[index], y, 1, FALSE);
      note_words("block row", index * 10000L + y, row, component->width_in_blocks * sizeof *row, 2);
    }
  }
  if (!job->pixels_count) return;

  Random random = random_for(job->plan->seed, FOR_PASSES);
  Plan coding = draw_plan(between(&random, 0, 1 << 30), false);
  Job recoding = {library, &coding, IN_MEMORY, IN_MEMORY, job->file, true};
  target.err = cinfo->err;
  library->CreateCompress(&target, JPEG_LIB_VERSION, sizeof target);
  attach_destination(&recoding, &target);
  library->copy_critical_parameters(cinfo, &target);
  note("coded as for seed", -1, coding.seed);
  choose_coding(&recoding, &target);
  library->write_coefficients(&target, arrays);
  library->finish_compress(&target);
  note_bytes("transcoded file", -1, destination_bytes().data, destination_bytes().size);
  library->destroy((j_common_ptr)&target);
}
