/* Encodes the planned picture. */

#include "compat.h"

/* A sample from 0 to 65535. */
static int draw_sample(int content, int x, int y, int channel, int shade, Random *random) {
  int wave = abs((x * (shade % 23) + y * (shade % 17) + channel * 70) % 400 - 200);
  switch (content) {
    case FLAT: return shade * (channel + 1) % 65536;
    case GRADIENT: return wave * 327;
    case TEXTURE: return wave * 200 + (x / 11 + y / 7) % 2 * 19000 + between(random, 0, 6000);
    case NOISE: return between(random, 0, 65535);
    default:
      return (shade & 1 ? chance(random, 50) : (x / (1 + shade % 5) + y + channel) % 2) * 65535;
  }
}

static JSAMPARRAY draw_rows(const Plan *plan, int width, int height, int channels, Random *random) {
  JSAMPARRAY rows = new_rows((size_t)width * (size_t)channels, height);
  int shade = between(random, 0, 65535);
  for (int y = 0; y < height; y++) {
    for (int at = 0; at < width * channels; at++) {
      int sample = draw_sample(plan->content, at / channels, y, at % channels, shade, random);
      sample >>= 16 - plan->precision;
      if (plan->precision > 8) ((uint16_t *)rows[y])[at] = (uint16_t)sample;
      else rows[y][at] = (JSAMPLE)sample;
    }
  }
  return rows;
}

void choose_coding(const Job *job, j_compress_ptr cinfo) {
  const Plan *plan = job->plan;
  Random random = random_for(plan->seed, FOR_TABLES);
  if (plan->own_huffman) draw_huffman_tables(job->library, cinfo, &random);
  cinfo->optimize_coding |= plan->optimize;
  cinfo->arith_code = plan->arithmetic;
  cinfo->restart_interval = (unsigned)plan->restart_mcus;
  cinfo->restart_in_rows = plan->restart_rows;
  draw_script(job, cinfo, &random);
}

static void set_parameters(const Job *job, j_compress_ptr cinfo, Random *random) {
  const Plan *plan = job->plan;
  cinfo->image_width = (JDIMENSION)plan->width;
  cinfo->image_height = (JDIMENSION)plan->height;
  cinfo->input_components = plan->in_components;
  cinfo->in_color_space = plan->in_space;
  cinfo->data_precision = plan->precision;
  job->library->set_defaults(cinfo);
  if (plan->predictor) job->library->enable_lossless(cinfo, plan->predictor, plan->point_transform);
  if (plan->jpeg_space >= 0) job->library->set_colorspace(cinfo, plan->jpeg_space);
  for (int index = 0; plan->sampling && index < cinfo->num_components; index++) {
    cinfo->comp_info[index].h_samp_factor = plan->sampling >> 8 * index & 15;
    cinfo->comp_info[index].v_samp_factor = plan->sampling >> (8 * index + 4) & 15;
  }
  job->library->set_quality(cinfo, plan->quality, plan->baseline);
  if (plan->own_quant) draw_quant_tables(job->library, cinfo, random);
  cinfo->smoothing_factor = plan->smoothing;
  cinfo->dct_method = plan->forward_dct;
  cinfo->raw_data_in = plan->raw_in;
  if (plan->markers) {
    cinfo->write_JFIF_header = chance(random, 50);
    cinfo->write_Adobe_marker = chance(random, 50);
    cinfo->JFIF_major_version = (UINT8)(1 + chance(random, 10));
    cinfo->JFIF_minor_version = (UINT8)between(random, 0, 2);
    cinfo->density_unit = (UINT8)between(random, 0, 2);
    cinfo->X_density = (UINT16)between(random, 1, 65535);
    cinfo->Y_density = (UINT16)between(random, 1, 600);
    cinfo->comp_info[0].component_id += between(random, 0, 1) * 100;
  }
  choose_coding(job, cinfo);
}

static void write_markers(const Library *library, j_compress_ptr cinfo, Random *random) {
  static JOCTET data[70000];
  for (int at = 0; at < COUNT(data); at++) data[at] = (JOCTET)(at * 7 + at / 256);
  for (int count = between(random, 0, 3); count; count--) {
    int marker = chance(random, 30) ? JPEG_COM : JPEG_APP0 + between(random, 0, 15);
    unsigned size = (unsigned)between(random, 0, chance(random, 50) ? 20 : 700);
    if (chance(random, 70)) {
      library->write_marker(cinfo, marker, data, size);
    } else {
      library->write_m_header(cinfo, marker, size);
      while (size--) library->write_m_byte(cinfo, data[size]);
    }
  }
  if (chance(random, 20))
    library->write_icc_profile(cinfo, data, (unsigned)(chance(random, 80) ? 300 : COUNT(data)));
}

static void note_layout(j_compress_ptr cinfo) {
  NOTE(cinfo, global_state), NOTE(cinfo, num_components), NOTE(cinfo, jpeg_color_space);
  NOTE(cinfo, progressive_mode), NOTE(cinfo, optimize_coding), NOTE(cinfo, total_iMCU_rows);
  NOTE(cinfo, max_h_samp_factor), NOTE(cinfo, max_v_samp_factor), NOTE(cinfo, next_scanline);
  for (int index = 0; index < cinfo->num_components; index++) {
    const jpeg_component_info *component = &cinfo->comp_info[index];
    NOTE(component, component_index), NOTE(component, width_in_blocks);
    NOTE(component, height_in_blocks), NOTE(component, downsampled_width);
    NOTE(component, downsampled_height), NOTE(component, DCT_scaled_size);
  }
}

static void note_sent_tables(j_compress_ptr cinfo) {
  for (int slot = 0; slot < 4; slot++) {
    if (cinfo->quant_tbl_ptrs[slot])
      note("quant sent", slot, cinfo->quant_tbl_ptrs[slot]->sent_table);
    if (cinfo->dc_huff_tbl_ptrs[slot])
      note("DC sent", slot, cinfo->dc_huff_tbl_ptrs[slot]->sent_table);
    if (cinfo->ac_huff_tbl_ptrs[slot])
      note("AC sent", slot, cinfo->ac_huff_tbl_ptrs[slot]->sent_table);
  }
}

static void write_scanlines(const Job *job, j_compress_ptr cinfo, Random *random) {
  const Plan *plan = job->plan;
  JSAMPARRAY rows = draw_rows(plan, plan->width, plan->height, plan->in_components, random);
  const SampleCalls *calls = sample_calls(job->library, plan->precision);
  while (cinfo->next_scanline < cinfo->image_height) {
    JDIMENSION count = cinfo->image_height - cinfo->next_scanline;
    if (count > (JDIMENSION)plan->rows_per_write) count = (JDIMENSION)plan->rows_per_write;
    if (calls->write_scanlines(cinfo, rows + cinfo->next_scanline, count) < count)
      drain_destination(cinfo, true);
  }
}

static void write_raw_data(const Job *job, j_compress_ptr cinfo, Random *random) {
  JDIMENSION step = (JDIMENSION)cinfo->max_v_samp_factor * DCTSIZE;
  const SampleCalls *calls = sample_calls(job->library, job->plan->precision);
  while (cinfo->next_scanline < cinfo->image_height) {
    JSAMPARRAY planes[MAX_COMPONENTS];
    for (int index = 0; index < cinfo->num_components; index++) {
      const jpeg_component_info *component = &cinfo->comp_info[index];
      planes[index] = draw_rows(job->plan, (int)component->width_in_blocks * DCTSIZE,
                                component->v_samp_factor * DCTSIZE, 1, random);
    }
    while (!calls->write_raw_data(cinfo, planes, step)) drain_destination(cinfo, true);
  }
}

static Bytes stream;

static void collect(void) {
  Bytes part = destination_bytes();
  stream.data = realloc(stream.data, stream.size + part.size);
  memcpy(stream.data + stream.size, part.data, part.size);
  stream.size += part.size;
}

static void write_stream(const Job *job, j_compress_ptr cinfo) {
  const Plan *plan = job->plan;
  Random random = random_for(plan->seed, FOR_PIXELS);
  set_parameters(job, cinfo, &random);
  if (plan->abbreviated) {
    attach_destination(job, cinfo);
    job->library->write_tables(cinfo);
    collect();
  }
  for (int image = 0; image < plan->images; image++) {
    attach_destination(job, cinfo);
    job->library->start_compress(cinfo, !plan->abbreviated);
    note_layout(cinfo);
    if (plan->markers) write_markers(job->library, cinfo, &random);
    drain_destination(cinfo, true);
    (cinfo->raw_data_in ? write_raw_data : write_scanlines)(job, cinfo, &random);
    drain_destination(cinfo, false);
    job->library->finish_compress(cinfo);
    collect();
  }
  note_bytes("file", -1, stream.data, stream.size);
  NOTE(cinfo, global_state), NOTE(cinfo, next_scanline), NOTE(cinfo, restart_interval);
  note_sent_tables(cinfo);
}

void encode(const Job *job) {
  static struct jpeg_compress_struct cinfo;
  static Listener listener;
  stream.size = 0;
  cinfo.err = start_listening(&listener, job);
  if (!setjmp(listener.escape)) {
    job->library->CreateCompress(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
    write_stream(job, &cinfo);
  }
  note_messages(&listener);
  job->library->destroy((j_common_ptr)&cinfo);
}
