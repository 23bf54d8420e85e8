/* libjpeg's calls in any order, on any file, with any numbers stored in the public fields, and
 * callbacks that suspend, leave, or abort or destroy the object: no panic, no bad access and no
 * leak.
 *
 * The settings are the script, and the end of the file, read backwards, is more of it. */

#include <setjmp.h>

#include "calls.h"

enum { MOST_CALLS = 40, MORE_SCRIPT = 112 };

Choices script;
struct jpeg_decompress_struct decoder;
struct jpeg_compress_struct encoder;
struct jpeg_progress_mgr progress;
jvirt_barray_ptr *arrays;

static jmp_buf escape;
static bool error_exit_returns;
static enum { LEAVE, ABORT, DESTROY, ABORT_AND_LEAVE, SPOIL, MISCHIEFS } mischief;
static int countdown;
static const uint8_t *file;
static size_t file_size;
static void *allocations[64];
static int allocation_count;

void *scratch(size_t size) {
  uint8_t *bytes = allocations[allocation_count++] = malloc(size + !size);
  for (size_t at = 0; at < size; at += file_size)
    memcpy(bytes + at, file, size - at < file_size ? size - at : file_size);
  return bytes;
}

JSAMPARRAY scratch_rows(size_t bytes, int count) {
  JSAMPARRAY rows = scratch(sizeof *rows * (size_t)count);
  /* Rows may be the same row, and few distinct ones are quicker. */
  for (int row = 0; row < count; row++) rows[row] = row < 2 ? scratch(bytes) : rows[row - 2];
  return rows;
}

size_t row_size(JDIMENSION width, int samples, int precision) {
  enum { LONGEST = 2 * MOST_PIXELS * MAX_COMPONENTS };
  return (size_t)MIN((uint64_t)width * (uint64_t)MAX(samples, 0), LONGEST) *
         (precision > 8 ? 2 : 1);
}

void *scratch_planes(const jpeg_component_info *components, int count, int precision) {
  count = components ? MIN(MAX(count, 0), MAX_COMPONENTS) : 0;
  JSAMPIMAGE planes = scratch(sizeof *planes * (size_t)count);
  for (int at = 0; at < count; at++) {
    const jpeg_component_info *it = &components[at];
    int64_t rows = (int64_t)MAX(it->v_samp_factor, 0) * MAX(it->DCT_scaled_size, 0);
    planes[at] = scratch_rows(row_size(it->width_in_blocks, it->DCT_scaled_size, precision),
                              (int)MIN(rows, MAX_SAMP_FACTOR * 16));
  }
  return planes;
}

void interfere(void *object) {
  if (!countdown || --countdown) return;
  if (mischief == SPOIL) return object == &decoder ? spoil_decoder() : spoil_encoder();
  if (mischief == DESTROY) jpeg_destroy(object);
  else if (mischief != LEAVE) jpeg_abort(object);
  if (mischief == LEAVE || mischief == ABORT_AND_LEAVE) longjmp(escape, 1);
}

static void on_error(j_common_ptr cinfo) {
  char text[JMSG_LENGTH_MAX];
  REQUIRE(cinfo->err->msg_code != JERR_VIRTUAL_BUG);
  cinfo->err->format_message(cinfo, text);
  interfere(cinfo);
  if (!error_exit_returns) longjmp(escape, 1);
}

static void on_message(j_common_ptr cinfo, int level) {
  (void)level;
  interfere(cinfo);
}

static void on_progress(j_common_ptr cinfo) {
  interfere(cinfo);
  if (cinfo == (j_common_ptr)&decoder && decoder.input_scan_number > MOST_SCANS) longjmp(escape, 1);
}

static void create_missing_objects(void) {
  static struct jpeg_error_mgr errors;
  if (decoder.mem && encoder.mem) return;
  decoder.err = encoder.err = jpeg_std_error(&errors);
  errors.error_exit = on_error;
  errors.emit_message = on_message;
  progress = (struct jpeg_progress_mgr){.progress_monitor = on_progress};
  countdown = 0;
  if (!decoder.mem) open_decoder(file, file_size);
  if (!encoder.mem) open_encoder();
}

static void take_step(void) {
  create_missing_objects();
  decoder.progress = encoder.progress = &progress;
  int choice = BELOW(16);
  if (choice < 9) call_decoder();
  else if (choice == 9) call_tintype(file, file_size);
  else if (choice < 14) call_encoder();
  else if (choice == 14) mischief = BELOW(MISCHIEFS), countdown = 1 + BELOW(64);
  else error_exit_returns ^= 1;
}

static void tidy_up(void) {
  while (allocation_count) free(allocations[--allocation_count]);
  /* The arrays go with the decoder's image, and the encoder must not be left holding them. */
  if (arrays && (!decoder.mem || decoder.global_state == DSTATE_START)) {
    arrays = NULL;
    jpeg_abort_compress(&encoder);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  static uint8_t steps[SETTINGS + MORE_SCRIPT];
  if (size < SETTINGS + MORE_SCRIPT) return 0;
  for (size_t at = 0; at < sizeof steps; at++)
    steps[at] = input[at < SETTINGS ? at : size - 1 - (at - SETTINGS)];
  script = (Choices){steps, steps + sizeof steps};
  file = input + SETTINGS, file_size = size - SETTINGS;
  error_exit_returns = false;
  for (volatile int call = 0; call < MOST_CALLS; call++) {
    if (!setjmp(escape)) take_step();
    tidy_up();
  }
  arrays = NULL;
  jpeg_destroy_compress(&encoder);
  jpeg_destroy_decompress(&decoder);
  return 0;
}
