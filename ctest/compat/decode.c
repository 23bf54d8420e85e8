/* Takes a decoder through the planned calls, and notes its public fields on the way. */

#include "compat.h"

static void note_tables(j_decompress_ptr cinfo) {
  for (int slot = 0; slot < 4; slot++) {
    const JQUANT_TBL *quant = cinfo->quant_tbl_ptrs[slot];
    const JHUFF_TBL *dc = cinfo->dc_huff_tbl_ptrs[slot], *ac = cinfo->ac_huff_tbl_ptrs[slot];
    if (quant) note_words("quantval", slot, quant->quantval, sizeof quant->quantval, 2);
    if (dc) note_bytes("DC table", slot, dc->bits + 1, 16 + sizeof dc->huffval);
    if (ac) note_bytes("AC table", slot, ac->bits + 1, 16 + sizeof ac->huffval);
  }
}

static void note_scan(j_decompress_ptr cinfo) {
  NOTE(cinfo, input_scan_number), NOTE(cinfo, comps_in_scan), NOTE(cinfo, restart_interval);
  NOTE(cinfo, Ss), NOTE(cinfo, Se), NOTE(cinfo, Ah), NOTE(cinfo, Al);
  for (int place = 0; place < cinfo->comps_in_scan; place++) {
    const jpeg_component_info *component = cinfo->cur_comp_info[place];
    NOTE(component, component_index), NOTE(component, dc_tbl_no), NOTE(component, ac_tbl_no);
  }
}

static void note_markers(j_decompress_ptr cinfo) {
  for (jpeg_saved_marker_ptr saved = cinfo->marker_list; saved; saved = saved->next) {
    NOTE(saved, original_length);
    note_bytes("saved marker", saved->marker, saved->data, saved->data_length);
  }
}

static void note_header(const Library *library, j_decompress_ptr cinfo) {
  NOTE(cinfo, global_state), NOTE(cinfo, image_width), NOTE(cinfo, image_height);
  NOTE(cinfo, num_components), NOTE(cinfo, jpeg_color_space), NOTE(cinfo, out_color_space);
  NOTE(cinfo, data_precision), NOTE(cinfo, progressive_mode), NOTE(cinfo, arith_code);
  NOTE(cinfo, saw_JFIF_marker), NOTE(cinfo, JFIF_major_version), NOTE(cinfo, JFIF_minor_version);
  NOTE(cinfo, density_unit), NOTE(cinfo, X_density), NOTE(cinfo, Y_density);
  NOTE(cinfo, saw_Adobe_marker), NOTE(cinfo, Adobe_transform), NOTE(cinfo, total_iMCU_rows);
  NOTE(cinfo, max_h_samp_factor), NOTE(cinfo, max_v_samp_factor), NOTE(cinfo, min_DCT_scaled_size);
  NOTE(cinfo, scale_num), NOTE(cinfo, scale_denom), NOTE(cinfo, dct_method);
  NOTE(cinfo, do_fancy_upsampling), NOTE(cinfo, do_block_smoothing), NOTE(cinfo, dither_mode);
  NOTE(cinfo, two_pass_quantize), NOTE(cinfo, desired_number_of_colors), NOTE(cinfo, unread_marker);
  note("multiple scans", -1, library->has_multiple_scans(cinfo));
  note_bytes("arith_dc_L", -1, cinfo->arith_dc_L, NUM_ARITH_TBLS);
  note_bytes("arith_dc_U", -1, cinfo->arith_dc_U, NUM_ARITH_TBLS);
  note_bytes("arith_ac_K", -1, cinfo->arith_ac_K, NUM_ARITH_TBLS);
  for (int index = 0; index < cinfo->num_components; index++) {
    const jpeg_component_info *component = &cinfo->comp_info[index];
    NOTE(component, component_id), NOTE(component, quant_tbl_no), NOTE(component, h_samp_factor);
    NOTE(component, v_samp_factor), NOTE(component, width_in_blocks);
    NOTE(component, height_in_blocks), NOTE(component, downsampled_width);
  }
  note_scan(cinfo);
  note_tables(cinfo);
  note_markers(cinfo);
  JOCTET *profile;
  unsigned size;
  if (library->read_icc_profile(cinfo, &profile, &size)) note_bytes("profile", -1, profile, size);
}

static void note_output(j_decompress_ptr cinfo) {
  NOTE(cinfo, global_state), NOTE(cinfo, output_width), NOTE(cinfo, output_height);
  NOTE(cinfo, out_color_components), NOTE(cinfo, output_components);
  NOTE(cinfo, rec_outbuf_height), NOTE(cinfo, min_DCT_scaled_size);
  for (int index = 0; index < cinfo->num_components; index++) {
    const jpeg_component_info *component = &cinfo->comp_info[index];
    NOTE(component, DCT_scaled_size), NOTE(component, component_needed);
    NOTE(component, downsampled_width), NOTE(component, downsampled_height);
  }
}

static void note_progress(j_decompress_ptr cinfo) {
  NOTE(cinfo, input_scan_number), NOTE(cinfo, output_scan_number);
  if (cinfo->progressive_mode && cinfo->coef_bits)
    note_words("coef_bits", -1, cinfo->coef_bits,
               sizeof *cinfo->coef_bits * (size_t)cinfo->num_components, sizeof(int));
}

static int next_byte(j_decompress_ptr cinfo) {
  if (!cinfo->src->bytes_in_buffer) cinfo->src->fill_input_buffer(cinfo);
  cinfo->src->bytes_in_buffer--;
  return *cinfo->src->next_input_byte++;
}

static boolean process_marker(j_decompress_ptr cinfo) {
  int length = next_byte(cinfo) << 8;
  length |= next_byte(cinfo);
  note("processed marker", cinfo->unread_marker, length);
  cinfo->src->skip_input_data(cinfo, length - 2);
  return TRUE;
}

static void draw_colormap(j_decompress_ptr cinfo, int colors, Random *random) {
  cinfo->actual_number_of_colors = colors;
  cinfo->colormap = new_rows((size_t)colors, 4);
  for (int at = 0; at < 4 * colors; at++) {
    int sample = between(random, 0, cinfo->data_precision > 8 ? 4095 : 255);
    if (cinfo->data_precision > 8) ((uint16_t *)cinfo->colormap[at % 4])[at / 4] = (uint16_t)sample;
    else cinfo->colormap[at % 4][at / 4] = (JSAMPLE)sample;
  }
}

static void choose_output(const Plan *plan, j_decompress_ptr cinfo, Random *random) {
  if (plan->out_space >= 0) cinfo->out_color_space = plan->out_space;
  if (plan->eighths) cinfo->scale_num = (unsigned)plan->eighths, cinfo->scale_denom = 8;
  cinfo->dct_method = plan->inverse_dct;
  cinfo->do_fancy_upsampling = !plan->plain_upsampling;
  cinfo->do_block_smoothing = plan->block_smoothing;
  cinfo->raw_data_out = plan->mode == RAW_DATA;
  cinfo->buffered_image = plan->mode == BUFFERED;
  cinfo->quantize_colors = plan->palette != ALL_COLORS;
  cinfo->two_pass_quantize = plan->palette == FITTED_MAP;
  cinfo->desired_number_of_colors = plan->colors;
  cinfo->dither_mode = plan->dither;
  if (plan->palette == OWN_MAP) draw_colormap(cinfo, plan->colors, random);
  if (plan->palette && plan->mode == BUFFERED && chance(random, 50))
    cinfo->enable_1pass_quant = cinfo->enable_2pass_quant = cinfo->enable_external_quant = TRUE;
}

/* Changes what libjpeg lets a client change between the passes of buffered-image mode. */
static void change_between_passes(const Job *job, j_decompress_ptr cinfo, Random *random) {
  if (job->plan->block_smoothing && chance(random, 15)) cinfo->do_block_smoothing ^= 1;
  if (!cinfo->enable_external_quant || !chance(random, 50)) return;
  cinfo->dither_mode = between(random, JDITHER_NONE, JDITHER_FS);
  if (chance(random, 30)) {
    draw_colormap(cinfo, between(random, 1, 256), random);
    job->library->new_colormap(cinfo);
  } else {
    cinfo->two_pass_quantize = chance(random, 50);
    cinfo->colormap = NULL;
  }
}

static void show_passes(const Job *job, j_decompress_ptr cinfo, Random *random) {
  const Library *library = job->library;
  for (bool last = false; !last;) {
    int reach = chance(random, 50) ? 0 : (int)cinfo->total_iMCU_rows * 3;
    /* In a lossless image, libjpeg-turbo's jpeg_start_output resets the input's predictors, and it
     * cannot show what has not come. So all of that is read first. */
    int steps = between(random, 0, reach);
    while (job->plan->predictor ? !library->input_complete(cinfo) : steps--) {
      int status;
      while ((status = library->consume_input(cinfo)) == JPEG_SUSPENDED) resume_source(cinfo);
      note("consume_input", cinfo->input_iMCU_row, status);
      if (status == JPEG_REACHED_SOS) note_scan(cinfo);
    }
    last = library->input_complete(cinfo);
    change_between_passes(job, cinfo, random);
    while (!library->start_output(cinfo, cinfo->input_scan_number)) resume_source(cinfo);
    note_progress(cinfo);
    read_scanlines(job, cinfo, random);
    while (!library->finish_output(cinfo)) resume_source(cinfo);
    note_progress(cinfo);
  }
}

static void read_pixels(const Job *job, j_decompress_ptr cinfo, Random *random) {
  choose_output(job->plan, cinfo, random);
  if (chance(random, 30)) {
    job->library->calc_output_dimensions(cinfo);
    note_output(cinfo);
  }
  while (!job->library->start_decompress(cinfo)) resume_source(cinfo);
  note_output(cinfo);
  note_progress(cinfo);
  if (job->plan->mode == BUFFERED) show_passes(job, cinfo, random);
  else if (job->plan->mode == RAW_DATA) read_raw_data(job, cinfo);
  else read_scanlines(job, cinfo, random);
}

static void read_stream(const Job *job, j_decompress_ptr cinfo) {
  const Plan *plan = job->plan;
  const Library *library = job->library;
  Random random = random_for(plan->seed, FOR_PASSES);
  attach_source(job, cinfo);
  for (int marker = JPEG_APP0; marker <= JPEG_APP0 + 16; marker++) {
    int code = marker == JPEG_APP0 + 16 ? JPEG_COM : marker;
    if (plan->save_limit) library->save_markers(cinfo, code, (unsigned)plan->save_limit);
    if (plan->own_processor && chance(&random, 50))
      library->set_marker_processor(cinfo, code, process_marker);
  }
  for (int part = 0; part < plan->abbreviated + plan->images; part++) {
    int status;
    while ((status = library->read_header(cinfo, !plan->abbreviated)) == JPEG_SUSPENDED)
      resume_source(cinfo);
    note("read_header", -1, status);
    note("source position", -1, source_position(cinfo));
    if (status != JPEG_HEADER_OK) continue;
    note_header(library, cinfo);
    if ((int64_t)cinfo->image_width * cinfo->image_height > MAX_PIXELS) return;
    if (plan->mode == COEFFICIENTS) transcode(job, cinfo);
    else read_pixels(job, cinfo, &random);
    /* A skip to the last row declares the input complete wherever its read-ahead happens to be. */
    bool abandoned =
        plan->skip && library->input_complete(cinfo) && !library->has_multiple_scans(cinfo);
    while (!library->finish_decompress(cinfo)) resume_source(cinfo);
    NOTE(cinfo, global_state), NOTE(cinfo, input_scan_number);
    if (abandoned) {
      ((Listener *)cinfo->err)->message_count = 0;
      return;
    }
    note("source position", -1, source_position(cinfo));
  }
}

void decode(const Job *job) {
  static struct jpeg_decompress_struct cinfo;
  static Listener listener;
  cinfo.err = start_listening(&listener, job);
  if (!setjmp(listener.escape)) {
    job->library->CreateDecompress(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
    read_stream(job, &cinfo);
  }
  note_messages(&listener);
  job->library->destroy((j_common_ptr)&cinfo);
}
