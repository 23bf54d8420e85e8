#include "jobs.h"

#include "heap.h"

enum { SIDE = 35, PIECE = 200, MOST_BYTES = 16384, DSTATE_START = 200 };
enum { PLAIN, RAW, TWELVE_BITS, LOSSLESS };
typedef enum {
  ENCODE,
  DECODE,
  DAMAGED,
  SCALED,
  CROPPED,
  FIXED_MAP,
  FITTED_MAP,
  BUFFERED,
  TRANSCODE
} Kind;

/* Those that need libjpeg-turbo 3 come last. */
static const struct {
  Kind kind;
  int options, samples;
} JOBS[] = {{ENCODE, RESTARTS, PLAIN},        {ENCODE, OPTIMIZED, PLAIN},
            {ENCODE, PROGRESSIVE, PLAIN},     {ENCODE, ARITHMETIC, PLAIN},
            {ENCODE, BASELINE, RAW},          {DECODE, RESTARTS, PLAIN},
            {DECODE, PROGRESSIVE, PLAIN},     {DECODE, ARITHMETIC, PLAIN},
            {DECODE, BASELINE, RAW},          {DAMAGED, RESTARTS, PLAIN},
            {SCALED, BASELINE, PLAIN},        {CROPPED, BASELINE, PLAIN},
            {FIXED_MAP, BASELINE, PLAIN},     {FITTED_MAP, BASELINE, PLAIN},
            {BUFFERED, PROGRESSIVE, PLAIN},   {TRANSCODE, OPTIMIZED, PLAIN},
            {ENCODE, OPTIMIZED, TWELVE_BITS}, {DECODE, OPTIMIZED, TWELVE_BITS},
            {ENCODE, OPTIMIZED, LOSSLESS},    {DECODE, OPTIMIZED, LOSSLESS}};
enum { VERSION3_JOBS = 4 };

typedef struct {
  JOCTET bytes[MOST_BYTES];
  size_t size;
} File;

Stage stage;
static j_compress_ptr const c = &stage.encoder;
static j_decompress_ptr const d = &stage.decoder;
static File inputs[COUNT(JOBS)], output;
static const File *input;
static size_t position;
static unsigned long digest;

static void hook(void) {
  if (stage.hook) stage.hook();
}

static void on_error(j_common_ptr cinfo) {
  if (!stage.error) stage.error = cinfo->err->msg_code;
  CHECK(stage.on_error || !stage.error);
  stage.on_error();
}

static void on_message(j_common_ptr cinfo, int level) { (void)cinfo, (void)level, hook(); }
static void on_either(j_common_ptr cinfo) { (void)cinfo, hook(); }
static void on_decoder(j_decompress_ptr cinfo) { (void)cinfo, hook(); }

static boolean fill(j_decompress_ptr cinfo) {
  hook();
  if (position == input->size) position -= 2; /* The marker that ends the image, once more. */
  cinfo->src->next_input_byte = input->bytes + position;
  cinfo->src->bytes_in_buffer = input->size - position < PIECE ? input->size - position : PIECE;
  position += cinfo->src->bytes_in_buffer;
  return TRUE;
}

static void skip(j_decompress_ptr cinfo, long count) {
  hook();
  position += (size_t)count - cinfo->src->bytes_in_buffer;
  cinfo->src->bytes_in_buffer = 0;
}

static boolean resync(j_decompress_ptr cinfo, int desired) {
  hook();
  return jpeg_resync_to_restart(cinfo, desired);
}

static boolean skip_comment(j_decompress_ptr cinfo) {
  skip(cinfo, 2 + sizeof "comment");
  return TRUE;
}

static void offer(j_compress_ptr cinfo) {
  hook();
  CHECK(output.size + PIECE <= MOST_BYTES);
  cinfo->dest->next_output_byte = output.bytes + output.size;
  cinfo->dest->free_in_buffer = PIECE;
}

static boolean take_all(j_compress_ptr cinfo) {
  output.size += PIECE;
  offer(cinfo);
  return TRUE;
}

static void take_used(j_compress_ptr cinfo) {
  hook();
  output.size += PIECE - cinfo->dest->free_in_buffer;
}

static struct jpeg_memory_mgr plain_memory;

static void *alloc_small(j_common_ptr cinfo, int pool, size_t size) {
  hook();
  return plain_memory.alloc_small(cinfo, pool, size);
}

static void realize(j_common_ptr cinfo) {
  hook();
  plain_memory.realize_virt_arrays(cinfo);
}

static JBLOCKARRAY access_blocks(j_common_ptr cinfo, jvirt_barray_ptr array, JDIMENSION row,
                                 JDIMENSION count, boolean writable) {
  int state = cinfo->global_state;
  hook();
  if (cinfo->global_state != state) return NULL; /* The hook ended the image, and the array. */
  return plain_memory.access_virt_barray(cinfo, array, row, count, writable);
}

static void install_hooks(j_common_ptr cinfo) {
  static struct jpeg_progress_mgr progress = {.progress_monitor = on_either};
  cinfo->progress = &progress;
  if (!cinfo->mem) return; /* Creation has failed. */
  plain_memory = *cinfo->mem;
  cinfo->mem->alloc_small = alloc_small;
  cinfo->mem->realize_virt_arrays = realize;
  cinfo->mem->access_virt_barray = access_blocks;
}

/* Makes a call, unless the job has stopped. */
#define STEP(call)                              \
  do {                                          \
    if (stage.error && !stage.heedless) return; \
    call;                                       \
  } while (0)

static void create_objects(void) {
  static struct jpeg_error_mgr err;
  static struct jpeg_source_mgr source;
  static struct jpeg_destination_mgr destination = {NULL, 0, offer, take_all, take_used};
  c->err = d->err = jpeg_std_error(&err);
  err.error_exit = on_error;
  err.emit_message = on_message;
  err.reset_error_mgr = on_either;
  if (!c->mem) STEP((jpeg_create_compress(c), install_hooks(COMMON(c))));
  if (!d->mem) STEP((jpeg_create_decompress(d), install_hooks(COMMON(d))));
  source = (struct jpeg_source_mgr){NULL, 0, on_decoder, fill, skip, resync, on_decoder};
  c->dest = &destination;
  d->src = &source;
  position = output.size = 0;
}

static void mix(const void *bytes, size_t size) {
  for (size_t at = 0; at < size; at++) digest = digest * 31 + ((const unsigned char *)bytes)[at];
}

/* Sixteen rows, which serve as every plane too. Each sample is in range at 8 and at 12 bits. */
static JSAMPARRAY fresh_rows(void) {
  static _Alignas(32) JSAMPLE samples[16][512];
  static JSAMPROW rows[16];
  for (int y = 0; y < 16; y++) {
    rows[y] = samples[y];
    for (int x = 0; x < SIDE * 6; x++) samples[y][x] = (JSAMPLE)((x / 2 * y) % 16);
  }
  return rows;
}

static void encode(int options, int samples) {
  JSAMPARRAY rows = fresh_rows(), planes[] = {rows, rows, rows};
  c->image_width = c->image_height = SIDE;
  c->input_components = 3;
  c->in_color_space = JCS_RGB;
  c->data_precision = samples == TWELVE_BITS ? 12 : 8;
  STEP(jpeg_set_defaults(c));
  STEP(choose_options(c, options | FINE));
  if (samples == LOSSLESS) STEP(jpeg_enable_lossless(c, 1, 0));
  c->raw_data_in = samples == RAW;
  STEP(jpeg_start_compress(c, TRUE));
  STEP(jpeg_write_marker(c, JPEG_COM, (const JOCTET *)"comment", sizeof "comment"));
  STEP(jpeg_write_marker(c, JPEG_APP0 + 1, rows[1], 20));
  STEP(jpeg_write_icc_profile(c, rows[2], 200));
  for (int y = 0; y < SIDE; y += 16) {
    if (samples == RAW) STEP(jpeg_write_raw_data(c, planes, 16));
    else if (samples == TWELVE_BITS) STEP(jpeg12_write_scanlines(c, (J12SAMPARRAY)rows, 16));
    else STEP(jpeg_write_scanlines(c, rows, 16));
  }
  STEP(jpeg_finish_compress(c));
}

static void read_rows(int samples) {
  JSAMPARRAY rows = fresh_rows(), planes[] = {rows, rows, rows};
  for (int call = 0; call < SIDE && d->output_scanline < d->output_height; call++) {
    JDIMENSION count;
    if (samples == RAW) STEP(count = jpeg_read_raw_data(d, planes, 16));
    else if (samples == TWELVE_BITS) STEP(count = jpeg12_read_scanlines(d, (J12SAMPARRAY)rows, 4));
    else STEP(count = jpeg_read_scanlines(d, rows, 4));
    while (count) mix(rows[--count], d->output_width);
  }
}

static void transcode(void) {
  jvirt_barray_ptr *arrays;
  STEP(arrays = jpeg_read_coefficients(d));
  STEP(jpeg_copy_critical_parameters(d, c));
  STEP(jpeg_simple_progression(c));
  if (!d->mem || d->global_state == DSTATE_START) arrays = NULL; /* A hook has freed them. */
  STEP(jpeg_write_coefficients(c, arrays));
  STEP(jpeg_finish_compress(c));
}

static void read_pixels(Kind kind, int samples) {
  JDIMENSION left = 17, width = 10;
  d->scale_denom = kind == SCALED ? 2 : 1;
  d->quantize_colors = kind == FIXED_MAP || kind == FITTED_MAP;
  d->two_pass_quantize = kind == FITTED_MAP;
  d->desired_number_of_colors = 8;
  d->buffered_image = kind == BUFFERED;
  d->raw_data_out = samples == RAW;
  STEP(jpeg_start_decompress(d));
  if (kind == CROPPED) STEP(jpeg_crop_scanline(d, &left, &width));
  if (kind == CROPPED) STEP(jpeg_skip_scanlines(d, 19));
  if (kind != BUFFERED) STEP(read_rows(samples));
  for (int scan = 1; kind == BUFFERED && scan <= 10; scan += 9) {
    STEP(jpeg_start_output(d, scan));
    STEP(read_rows(samples));
    STEP(jpeg_finish_output(d));
  }
}

static void read_file(Kind kind, int samples) {
  JOCTET *profile = NULL;
  unsigned size;
  STEP(jpeg_set_marker_processor(d, JPEG_COM, skip_comment));
  STEP(jpeg_save_markers(d, JPEG_APP0 + 2, 0xFFFF));
  STEP(jpeg_read_header(d, TRUE));
  STEP(if (jpeg_read_icc_profile(d, &profile, &size)) mix(profile, size));
  free(profile);
  STEP(kind == TRANSCODE ? transcode() : read_pixels(kind, samples));
  STEP(jpeg_finish_decompress(d));
}

unsigned long do_job(int job) {
  stage.error = 0;
  digest = 0;
  input = &inputs[job];
  create_objects();
  if (JOBS[job].kind == ENCODE) encode(JOBS[job].options, JOBS[job].samples);
  else read_file(JOBS[job].kind, JOBS[job].samples);
  mix(output.bytes, output.size);
  return digest;
}

void abort_objects(void) {
  jpeg_abort_compress(c);
  jpeg_abort_decompress(d);
}

void destroy_objects(void) {
  jpeg_destroy_compress(c);
  jpeg_destroy_decompress(d);
}

int prepare_jobs(void) {
  int count = COUNT(JOBS) - (is_version3() ? 0 : VERSION3_JOBS);
  stage = (Stage){0};
  for (int job = 0; job < count; job++) {
    create_objects();
    encode(JOBS[job].options, JOBS[job].samples);
    destroy_objects();
    inputs[job] = output;
    if (JOBS[job].kind == DAMAGED)
      inputs[job].bytes[find_marker((Bytes){output.bytes, output.size}, JPEG_RST0, 0) + 1] += 1;
  }
  return count;
}

static int calls_left;
static void (*leave)(void);

static void count_down(void) {
  if (!--calls_left) leave();
}

void escape_from_every_callback(void (*escape)(void), bool (*guard)(int job)) {
  leave = escape;
  for (int job = prepare_jobs() - 1; job >= 0; job--) {
    unsigned long expected = do_job(job);
    destroy_objects();
    long blocks = live_blocks;
    int call = 0;
    for (bool escaped = true; escaped;) {
      calls_left = ++call;
      stage.hook = count_down;
      escaped = guard(job);
      stage.hook = NULL;
      if (call % 2) { /* Otherwise it is destroyed as it was left. */
        abort_objects();
        CHECK_EQUAL(do_job(job), expected);
      }
      destroy_objects();
      CHECK_EQUAL(live_blocks, blocks);
    }
    CHECK(call > 10);
  }
}
